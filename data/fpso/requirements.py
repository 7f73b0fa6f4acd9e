"""Makes up the plant's safety requirements. Some are left out, as in a draft."""

from .study import Function

COLUMNS = "process_safety_time trip_point trip_action safe_state"
SHARED = """
[srs]  # made-up requirements, for each SIF that has none of its own
plant_modes = "Start-up, production and planned shutdown."
hazardous_combinations = "None is known."
test_procedure = "From the sensor to the final element, recording the state as found and the time."
manual_shutdown = "Push buttons in the control room act past the logic solver."
trip_principle = "De-energise to trip."
reset = "By hand in the control room, once the cause has cleared."
start_up = "A start-up override clears itself after 10 minutes."
bypass_rules = "By permit alone, with an alarm, and reviewed at each change of shift."
fault_response = "A faulty channel raises an alarm, and votes to trip."
interfaces = "The control system reads its state, and writes nothing to it."
application_program = "Only approved function blocks, under change control."
environmental_conditions = "Open deck, from -10 to 45 degrees Celsius, with salt spray."
"""
_TRIP_POINTS = {"HH": "{}% of the range, rising", "LL": "{}% of the range, falling"}
# The seconds that each kind of device takes.
_TIMES = {"TT": 4, "GD": 5, "FD": 5, "LT": 2, "PLC": 0.3, "LS": 0.02, "DV": 10, "XV": 18}


def response_time(device_id: str) -> float:
    return 2 if device_id == "XV-AXIAL" else _TIMES.get(device_id.split("-")[0], 0.5)


def requirements(function: Function) -> dict[str, object]:
    trip = function.trip
    level = 85 if trip.code.endswith("HH") else 15
    # Gas blows by quickly from the small scrubbers of one system, whose valves are too slow.
    hurried = trip.code == "LALL" and function.system == 24
    return {
        "process_safety_time": 15 if hurried else 8 if trip.final == "hipps" else 60,
        "trip_point": _TRIP_POINTS.get(trip.code[-2:], "").format(level),
        "trip_action": f"{trip.action[0].upper()}{trip.action[1:]}.",
        "safe_state": f"The {function.equipment} is cut off from the cause."
        if trip.final != "deluge"
        else "",
    }
