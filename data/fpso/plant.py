"""The made-up plant: its areas, equipment, and the trips that each kind of equipment has."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Trip:
    code: str
    """The instrument letters, such as PAHH."""
    deviation: str
    action: str
    consequence: str
    causes: tuple[str, ...]
    """The first is a control loop's failure."""
    sensor: str
    final: str
    sils: str
    """The SILs that it tends to need; each character is equally likely."""
    relief: bool = False
    category: str = "safety"


def _table(text: str) -> dict[str, list[Trip]]:
    trips: dict[str, list[Trip]] = {}
    for block in text.strip().split("\n\n"):
        head, consequence, causes = block.splitlines()
        kinds, code, deviation, action, sensor, final, sils, *flags = head.split(" | ")
        category = next((flag for flag in flags if flag != "relief"), "safety")
        details = (consequence, tuple(causes.split("; ")), sensor, final, sils)
        trip = Trip(code, deviation, action, *details, "relief" in flags, category)
        for kind in kinds.split():
            trips.setdefault(kind, []).append(trip)
    return trips


TRIPS = _table("""
separator scrubber | PAHH | High pressure | close the inlet | pressure | valve | 2 | relief
Vessel ruptures; hydrocarbon release and fire
Pressure control valve fails closed; Outlet valve closed in error; Downstream train trips

separator | PALL | Low pressure | close the inlet | pressure | valve | 1
A leak is fed from upstream; jet fire
Pressure control valve fails open; Flange leak

separator scrubber | LAHH | High level | close the inlet | level | valve | 112
Liquid carries over to the gas system; compressor casing fails
Level control valve fails closed; Slug arrives from the flowline; Liquid outlet blocked by sand

separator scrubber | LALL | Low level | close the liquid outlet | level | valve | 1222 | relief
Gas blows by to a vessel of lower rating
Level control valve fails open; Bypass left open after maintenance

separator | LDALL | Low interface level | close the water outlet | level | valve | 01 | environment
Oil reaches the produced water and the sea
Interface control valve fails open; Emulsion upsets the interface

compressor | PAHH | High discharge pressure | stop the driver | pressure | breaker | 2223 | relief
Discharge piping ruptures; gas cloud and explosion
Anti-surge valve fails closed; Discharge valve closed in error

compressor | PALL | Low suction pressure | stop the driver | pressure | breaker | 1
Air is drawn in; flammable mixture in the casing
Suction throttle valve fails closed; Strainer blocked

compressor | TAHH | High discharge temperature | stop the driver | temperature | breaker | 112
Seals fail; gas release in the module
Cooler control valve fails closed; Long running on recycle

compressor | VAHH | High vibration | stop the driver | vibration | breaker | 011 | asset
Rotor rubs; months of lost production
Surge control fails; Bearing wears out

compressor | PDALL | Low seal gas pressure | stop the driver | pressure | breaker | 12
Dry gas seal fails; gas release at the shaft
Seal gas regulator fails; Seal gas filter blocked

pump | PAHH | High discharge pressure | stop the pump | pressure | breaker | 122 | relief
Discharge piping ruptures; high-pressure spray
Flow control valve fails closed; Blocked outlet

pump | PALL | Low suction pressure | stop the pump | pressure | breaker | 011 | asset
Pump cavitates and its seal fails
Upstream level control fails; Strainer blocked

pump | FALL | Low flow | stop the pump | flow | breaker | 1
Pump overheats; seal leak and pool fire
Minimum flow valve fails closed; Discharge valve closed in error

heater | TAHH | High temperature | isolate the heat | temperature | valve | 112
Shell overheats; hot fluid release
Temperature control valve fails open; Process flow lost

heater | PAHH | High shell pressure | isolate the process side | pressure | valve | 12 | relief
Shell ruptures into the heating medium
Outlet control valve fails closed; Tube rupture

tank | LAHH | High level | close the filling valve | level | valve | 12 | environment
Tank overflows to the deck and the sea
Loading control fails; Wrong tank lined up

tank | PALL | Low pressure | stop offloading | pressure | breaker | 12 | relief
Air enters the tank; explosive atmosphere
Inert gas control fails; Inert gas generator trips

riser | PAHH | High pressure | close the HIPPS valves | pressure | hipps | 3
Topside piping sees shut-in pressure; major gas release
Choke control fails open; Choke collapses; Start-up against a packed flowline

riser | PALL | Low pressure | close the riser valve | pressure | valve | 22
A riser leak is fed from the wells
Choke control fails closed; Dropped object

turbine | SAHH | Overspeed | close the fuel valves | speed | valve | 23
Rotor bursts; missiles in the process area
Governor fails; Load is shed suddenly

turbine | BALL | Flame failure | close the fuel valves | flame | valve | 2
Unburnt fuel explodes in the exhaust
Fuel control valve fails; Liquid in the fuel gas

zone | GAHH | Confirmed gas | isolate ignition sources | gas | breaker | 2
Gas cloud ignites
Ventilation control fails; Small-bore fitting breaks; Flange leak

zone | FIRE | Confirmed fire | open the deluge valve | flame | deluge | 12
Fire spreads to other equipment
Drain control fails; Ignited leak
""")

LETTERS = {"compressor": "K", "pump": "P", "heater": "H", "tank": "T", "riser": "R", "zone": "Z"}
LETTERS |= {"separator": "V", "scrubber": "V", "turbine": "G"}

# System number, area, and each piece of equipment with its kind and number of trains.
AREAS: tuple[tuple[int, str, tuple[tuple[str, str, int], ...]], ...] = (
    (13, "Risers and turret", (("production riser", "riser", 10), ("gas lift riser", "riser", 4))),
    (
        20,
        "Separation",
        (
            ("HP separator", "separator", 2),
            ("MP separator", "separator", 2),
            ("LP separator", "separator", 2),
            ("test separator", "separator", 1),
            ("coalescer", "separator", 2),
            ("crude heater", "heater", 4),
            ("crude transfer pump", "pump", 3),
        ),
    ),
    (
        23,
        "Gas compression",
        (
            ("LP scrubber", "scrubber", 2),
            ("LP compressor", "compressor", 2),
            ("MP scrubber", "scrubber", 2),
            ("MP compressor", "compressor", 2),
            ("HP scrubber", "scrubber", 3),
            ("HP compressor", "compressor", 3),
        ),
    ),
    (
        24,
        "Gas treatment",
        (
            ("glycol contactor", "scrubber", 2),
            ("glycol flash drum", "separator", 1),
            ("glycol reboiler", "heater", 2),
            ("glycol pump", "pump", 2),
        ),
    ),
    (
        26,
        "Gas injection",
        (("injection scrubber", "scrubber", 2), ("injection compressor", "compressor", 2)),
    ),
    (29, "Water injection", (("booster pump", "pump", 3), ("injection pump", "pump", 3))),
    (33, "Cargo and offloading", (("cargo tank", "tank", 16), ("offloading pump", "pump", 3))),
    (40, "Heating and cooling", (("waste heat unit", "heater", 4), ("medium pump", "pump", 7))),
    (42, "Chemical injection", (("MEG pump", "pump", 3), ("methanol pump", "pump", 2))),
    (43, "Flare and drains", (("flare drum", "scrubber", 2), ("closed drain pump", "pump", 2))),
    (44, "Produced water", (("degasser", "separator", 2), ("produced water pump", "pump", 3))),
    (
        80,
        "Power and fuel gas",
        (
            ("fuel gas scrubber", "scrubber", 2),
            ("fuel gas heater", "heater", 2),
            ("turbine generator", "turbine", 4),
        ),
    ),
    (70, "Fire and gas", (("fire zone", "zone", 33),)),
)
