"""A LOPA row that is rated for safety, environment and so on, as one scenario for each."""

import copy
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby

from siltools.ingest.cells import Problem
from siltools.ingest.columns import Column
from siltools.ingest.harvest import Draft
from siltools.ingest.vocabulary import Meaning
from siltools.ingest.words import words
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
_LETTERS = {
    "s": _SAFETY,
    "p": _SAFETY,
    "e": "environment",
    "a": "asset",
    "f": "asset",
    "r": "reputation",
}


def with_lettered_severities(columns: list[Column]) -> list[Column]:
    """Read a run of columns such as S, E, A, R as the severity in each category."""
    if any(c.meaning and c.meaning.name in ("tolerable_frequency", "avoidance") for c in columns):
        return columns
    for lettered, group in groupby(columns, key=lambda column: bool(_lettered(column))):
        run = list(group)
        names = [_lettered(column) for column in run]
        if lettered and {_SAFETY, "environment"} < set(names) and len(set(names)) == len(names):
            settled = list(columns)
            for column, name in zip(run, names, strict=True):
                meaning = Meaning(Scenario, "severity", 1, category=name)
                settled[column.index] = replace(column, meaning=meaning)
            return settled
    return columns


def _lettered(column: Column) -> str:
    told = column.ignored or (column.meaning and column.meaning.rank < 0)
    rest = [word for word in words(column.header) if not word.startswith(("sev", "cons"))]
    return "" if told else _LETTERS.get("".join(rest), "")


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
