"""A LOPA row that is rated for safety, environment and so on, as one scenario for each."""

import copy
from collections.abc import Mapping

from siltools.ingest.cells import Problem
from siltools.ingest.harvest import Draft

_SAFETY = "safety"
_SAFETY_MODIFIERS = Problem(
    "note",
    "modifiers_for_safety",
    "Modifiers that name no category, such as occupancy, earn credit for safety alone.",
)


def by_category(scenario: Draft, ratings: Mapping[str, Draft]) -> list[Draft]:
    """Return the scenarios of a row. ``ratings`` are what its columns for each category give."""
    filled = {name: draft for name, draft in ratings.items() if draft.values or draft.findings}
    judged = scenario.values.get("sif_id") or "initiating_frequency" in scenario.values
    if not judged:
        # No SIL follows from the row, so it stays one row.
        for name in list(filled)[1:]:
            rest = filled.pop(name)
            scenario.extra |= {cell.header: cell.text for cell in rest.cells.values() if cell.text}
    common = {"severity", "tolerable_frequency"}.intersection(scenario.values)
    if judged and common and (own := scenario.values.get("category") or _SAFETY) not in filled:
        filled = {own: Draft(scenario.record_type, scenario.origin), **filled}
    scenarios = []
    for name, rating in filled.items():
        each = copy.deepcopy(scenario)
        if name != _SAFETY and len(ratings) > 1 and "modifiers" in each.values:
            each.report(_SAFETY_MODIFIERS, "modifiers")
            del each.values["modifiers"]
        each.values |= rating.values | {"category": name}
        each.cells |= {field: cell for field, cell in rating.cells.items() if cell.text}
        each.findings += rating.findings
        if len(filled) > 1 and "scenario_id" in each.values:
            each.values["scenario_id"] += f" {name}"
        scenarios.append(each)
    return scenarios or [scenario]
