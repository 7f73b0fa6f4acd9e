"""A LOPA row that is rated for safety, environment and so on, as one scenario for each."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Draft
from siltools.model.fields import fold
from siltools.model.tables.hazards import CATEGORIES, Scenario

_SAFETY = "safety"
_SAFETY_MODIFIERS = Problem(
    "modifiers_for_safety",
    "Modifiers that name no category, such as occupancy, earn credit for safety alone.",
)
_SUMMED_APART = Problem(
    "unknown_category",
    "This category is not known, so its scenarios are added up apart from the SIF's others. If it "
    "is another name for one of theirs, such as safety, spell them alike.",
)


def check_categories(drafts: list[Draft]) -> None:
    """Two names for one category would split a SIF's sum, and so lower its target."""
    rows = [d for d in drafts if d.record_type is Scenario and "initiating_frequency" in d.values]
    named = [(row, fold(row.values.get("category") or _SAFETY)) for row in rows]
    used: dict[str, set[str]] = defaultdict(set)
    for row, category in named:
        for sif in row.values.get("sif_id", ()):
            used[fold(sif)].add(category)
    for row, category in named:
        sifs = row.values.get("sif_id", ())
        if category not in CATEGORIES and any(len(used[fold(sif)]) > 1 for sif in sifs):
            row.report(_SUMMED_APART, "category")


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
        each = _copied(scenario)
        each.read = scenario.read + [read for draft in ratings.values() for read in draft.read]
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


def _copied(draft: Draft) -> Draft:
    return replace(
        draft,
        values=dict(draft.values),
        cells=dict(draft.cells),
        findings=list(draft.findings),
        layers=list(map(_copied, draft.layers)),
    )
