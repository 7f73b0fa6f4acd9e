"""A pass is asked about where another cell or row of the project speaks against it.

The tidy SIF has a PFDavg of 5.5e-3, and so an RRF of 180.
"""

import pytest
from support.quick import quick_run, swapped

VALVE = "S1,final element,1oo1,,XV-1,XV,8760 h,0.99,"
LOPA = "scenario_id,sif_id,initiating_frequency,tolerable_frequency\n"
LAYERS = "scenario_id,layer,kind,tag,pfd\n"


def with_row(*rows):
    return swapped("elements", VALVE, "\n".join([VALVE, *rows]))


def two_sifs(valve, rate="1e-5", **more):
    return quick_run(
        sifs="sif_id,target_sil,mission_time\nS1,2,15 years\nS2,1,15 years",
        devices=swapped("devices", "SOV,made up,2e-7", f"OLD,made up,{rate}"),
        elements=with_row(
            "S2,sensor,1oo1,,PT-2,PT,8760 h,0.99,",
            "S2,logic,1oo1,,PLC-1,PLC,8760 h,0.99,",
            f"S2,final element,1oo1,,{valve},OLD,8760 h,0.99,",
        ),
        **more,
    )


# S1 fails above a valve's rate of 1e-2 / (1.14 x 4380 h) - 1.1e-7 = 1.9e-6.
@pytest.mark.parametrize(
    ("valve", "rate", "asked"),
    [("xv 1", "1e-5", [("S1", "item_data_decide")]), ("XV-1", "1.5e-6", []), ("XV-2", "1e-5", [])],
)
def test_one_item_with_two_devices(valve, rate, asked):
    assert [(q.sif_id, q.code) for q in two_sifs(valve, rate).view("questions")] == asked


@pytest.mark.parametrize(("pfd", "asked"), [(4.4e-3, []), (0.2, ["part_pfd_higher"])])
def test_a_listed_pfd_that_the_rate_cannot_explain_is_asked_about(pfd, asked):
    # By hand, 1e-6 an hour gives 4.4e-3 if tested yearly, and 0.2 would take 45 years.
    devices = swapped("devices", "capability", "capability,pfd").replace("1e-6,3", f"1e-6,3,{pfd}")
    assert quick_run(devices=devices).asked == asked


@pytest.mark.parametrize(
    ("layer", "asked"),
    [
        ("Inlet closes,other,XV-2,0.01", ["layer_may_be_sif"]),
        ("Inlet closes,other,XV-3,0.01", []),
        ("Relief,relief,PSV-2,0.01", []),
    ],
)
def test_a_layer_that_is_an_item_of_another_sif(layer, asked):
    run = two_sifs("XV-2", hazop=f"{LOPA}H1,S1,0.1,1e-5", layers=f"{LAYERS}H1,{layer}")
    assert run.asked == asked


# Without the alarm, an RRF of 0.1 / tolerable is needed.
@pytest.mark.parametrize(
    ("tag", "tolerable", "asked"),
    [
        ("PAH-1", 1e-4, ["alarm_from_own_sensor"]),
        ("PAH-1", 1e-3, []),
        ("PAH-8", 1e-4, []),
        ("LAH-1", 1e-4, []),
        ('"PAH-1, PT-8"', 1e-4, []),
    ],
)
def test_an_alarm_in_the_loop_of_the_sifs_sensor(tag, tolerable, asked):
    run = quick_run(hazop=f"{LOPA}H1,S1,0.1,{tolerable}", layers=f"{LAYERS}H1,High,alarm,{tag},0.1")
    assert (run.status.status, run.asked) == ("pass", asked)


@pytest.mark.parametrize(
    ("principle", "rows", "asked"),
    [
        ("Energise to trip", [], ["power_left_out"]),
        ("ETT", [], ["power_left_out"]),
        ("Energise to trip", ["S1,power supply,1oo1,,UPS-1,SOV,8760 h,0.99,"], []),
        ("De-energise to trip", [], []),
        ("Energised in normal operation", [], []),
    ],
)
def test_energise_to_trip(principle, rows, asked):
    sifs = f"sif_id,target_sil,trip_principle\nS1,2,{principle}"
    assert quick_run(sifs=sifs, elements=with_row(*rows)).asked == asked


@pytest.mark.parametrize(("tag", "asked"), [("DCS-1", ["bpcs_in_sif"]), ("SIS-1", [])])
def test_the_control_system_as_logic_solver(tag, asked):
    assert quick_run(elements=swapped("elements", "PLC-1", tag)).asked == asked


# Each valve is down for 1e-4 x 500 h = 5% of the time, and the SIF has about 4e-3. A common tenth
# of that 5% makes it 8.4e-3, which is an RRF of 119.
@pytest.mark.parametrize(("rrf", "asked"), [(150, ["beta_d_decides"]), (101, [])])
def test_no_common_cause_of_detected_failures(rrf, asked):
    valves = "S1,final element,1oo2,,XV-1A/B,XV,8760 h,0.99,0.1,0,500 h"
    run = quick_run(
        sifs=f"sif_id,target_rrf,mission_time\nS1,{rrf},15 years",
        devices=swapped("devices", "1e-6,3", "1e-6,3,1e-4").replace("lity", "lity,lambda_dd"),
        elements=swapped("elements", VALVE, valves).replace(",beta", ",beta,beta_d,mttr"),
    )
    assert (run.status.status, run.asked) == ("pass", asked)
