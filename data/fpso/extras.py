"""Made-up prices and options for two failing SIFs, and the functions of two machines on board."""

COST_COLUMNS = (
    "purchase_cost,design_cost,install_cost,consumption_cost,maintenance_cost,test_cost,"
    "repair_cost,spares_cost"
)
SIF_COLUMNS = "startup_cost trip_loss trip_downtime hazard_cost"
SIF_COSTS = dict(zip(SIF_COLUMNS.split(), (20_000, 9_000, "12 h", 200_000_000), strict=True))
_PRICES = {"XV-AXIAL": 34_000, "XV-BALL": 16_000, "XV-BUTTERFLY": 7_000, "LS-SOLID": 20_000}
DESIGNED = ("13-PAHH-1005", "13-PALL-1012")
OPTIONS = f"""\
sif_id,subsystem,device_id,replaces,voting,test_interval,beta
{DESIGNED[0]},sensor,PT-SMART | PT-SEAL,,1oo2 | 2oo3,6 months | 1 year,5%
{DESIGNED[0]},final element,XV-AXIAL,XV-AXIAL,1oo2 | 1oo3,6 months | 1 year,3%
{DESIGNED[1]},sensor,PT-SMART | PT-SEAL,,1oo2 | 2oo3,6 months | 1 year,5%
{DESIGNED[1]},final element,XV-BALL | XV-AXIAL,XV-BALL,1oo2 | 1oo3,6 months | 1 year,5%
"""
MACHINE_FUNCTIONS = """\
function_id,description,s,f,p,se,fr,pr,av
HOSE-REEL-STOP,The emergency stop halts the offloading hose reel,S2,F1,P1,3,3,3,1
HOSE-REEL-GATE,Opening the gate stops the hose reel,S2,F1,P2,3,4,3,3
LATHE-GUARD,Lifting the chuck guard stops the workshop lathe,S2,F2,P1,3,5,3,3
"""
MACHINE_PARTS = """\
function_id,subsystem,category,channel,tag,mttfd,dc,ccf_score,pfh,pl
HOSE-REEL-STOP,button,1,1,HS-901,100,,,,
HOSE-REEL-STOP,safety relay,,,KS-901,,,,2e-8,e
HOSE-REEL-STOP,contactors,3,all,KM-901,90,99%,70,,
HOSE-REEL-GATE,gate switches,3,all,ZS-902,80,99%,70,,
HOSE-REEL-GATE,safety relay,,,KS-902,,,,2e-8,e
HOSE-REEL-GATE,contactors,3,all,KM-901,90,99%,70,,
LATHE-GUARD,guard switch,1,1,ZS-903,60,,,,
LATHE-GUARD,safety relay,,,KS-903,,,,2e-8,e
LATHE-GUARD,contactor,1,1,KM-903,90,,,,
"""
FILES = {"options": OPTIONS, "machine_functions": MACHINE_FUNCTIONS, "machine_parts": MACHINE_PARTS}


def costs(device_id: str) -> str:
    """Return a device's cells under ``COST_COLUMNS``, which all follow from its price."""
    price = _PRICES.get(device_id, 15_000 if device_id.startswith("PLC") else 2_500)
    shares = (1, 0.1, 0.2, 0.004, 0.03, 0.05, 0.01, 0.1)
    return ",".join(f"{price * share:.0f}" for share in shares)
