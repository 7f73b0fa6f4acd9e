"""The items of a safety requirements specification, after IEC 61511-1:2016, clause 10.3.2."""

from typing import NamedTuple


class Item(NamedTuple):
    subject: str
    label: str
    source: str
    """The input that gives it."""


def _items(subject: str, **each: tuple[str, str]) -> dict[str, Item]:
    return {name: Item(subject, label, source or name) for name, (label, source) in each.items()}


ITEMS = {
    **_items(
        "Function",
        description=("What it does", ""),
        sensors=("Sensors and their voting", "elements"),
        logic=("Logic solver", "elements"),
        final_elements=("Final elements and their voting", "elements"),
        trip_point=("Measurement, range and trip point", ""),
        trip_action=("Action, and what counts as success", ""),
    ),
    **_items(
        "Process",
        safe_state=("Safe state", ""),
        hazardous_combinations=("States or outputs that are hazardous together", ""),
        demand_sources=("Sources of demand", "hazop, or demand_sources"),
        demand_rate=("Demand rate", "hazop, or demand_frequency"),
        response=("Response time", "response_time or process_safety_time"),
        plant_modes=("Plant modes, normal and abnormal", ""),
    ),
    **_items(
        "Integrity",
        target=("SIL and mode of operation", "hazop, or target_sil"),
        common_cause=("Common cause", "elements"),
        test_intervals=("Proof-test intervals", "elements"),
        test_procedure=("How it is proof tested", ""),
        repair_time=("Repair time", "elements"),
        spurious_trips=("Spurious trips", "max_str, or the devices' safe rates"),
    ),
    **_items(
        "Operation",
        manual_shutdown=("Manual shutdown", ""),
        trip_principle=("Energise or de-energise to trip", ""),
        reset=("Reset", ""),
        start_up=("Start-up and restart", ""),
        bypass_rules=("Bypasses", ""),
        fault_response=("Failure modes, and the action on a detected fault", ""),
    ),
    **_items(
        "Context",
        interfaces=("Interfaces", ""),
        application_program=("Application program", ""),
        environmental_conditions=("Extremes of the environment", ""),
        survivability=("Surviving a major accident", ""),
    ),
}
SHARED_ITEMS = tuple(n for n, item in ITEMS.items() if item.source == n and n != "description")
"""The texts that are a column of ``sifs``, and that a project may give once for all its SIFs."""
