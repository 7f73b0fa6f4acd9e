"""Reads the cells of the options table, which list alternatives as ``a | b``."""

import dataclasses
import re
from typing import Any

from siltools.ingest.cells.measures import Convention
from siltools.ingest.cells.numerals import DECIMAL, CellError, marks_shown_by, parse_amount
from siltools.ingest.cells.parsing import Problem, parse_cell
from siltools.ingest.cells.units import Dimension, Unit
from siltools.ingest.cells.words import plain
from siltools.ingest.recognising import unit_in
from siltools.model.fields import Field, fields_of
from siltools.model.results.findings import Finding, finding
from siltools.model.tables import Tables
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.operations import Option

_ELEMENT = fields_of(ElementRow)
_LISTS: dict[str, tuple[str, Field]] = {
    "device_id": ("device_ids", _ELEMENT["device_id"]),
    "voting": ("votings", _ELEMENT["voting"]),
    "test_interval": ("test_intervals", _ELEMENT["test_interval"]),
    "beta": ("betas", dataclasses.replace(_ELEMENT["beta"], uncertain=False)),
    "extra_cost": ("extra_costs", fields_of(Device)["purchase_cost"]),
}
"""For each column of lists: where its values go, and the field that reads one of them."""


def parse_options(tables: Tables) -> tuple[Tables, list[Finding]]:
    """Return the tables with each option's lists parsed, and the findings on those cells."""
    findings: list[Finding] = []

    def parsed(option: Option) -> Option:
        lists: dict[str, Any] = {}
        for column, (attribute, field) in _LISTS.items():
            header = cell.header if (cell := option.cells.get(column)) else ""
            lists[attribute], problem = _parse_list(getattr(option, column), field, header)
            if problem:
                about, typed = f"options {column}", [getattr(option, column)]
                findings.append(
                    finding(
                        problem.code, problem.message, option, column, subject=about, values=typed
                    )
                )
        return dataclasses.replace(option, **lists)

    rows = [parsed(r) if isinstance(r, Option) else r for r in tables]
    return Tables(rows, tables.logs), findings


def _parse_list(text: str, field: Field, header: str) -> tuple[tuple[Any, ...], Problem | None]:
    """Return a cell's values, or none where one has an error, and its gravest problem."""
    entries = [entry.strip() for entry in re.split(r"[|\n]", text) if entry.strip()]
    unit = (_last_unit(entries) or unit_in(header)) if field.numeric else None
    convention = Convention(unit, marks_shown_by(entries, commas_separate=False))
    values, warning = [], None
    for entry in entries:
        parsed = parse_cell(entry, field, convention)
        problem = parsed.problem
        if parsed.value is None and not (problem and problem.severity == "error"):
            problem = Problem("blank_alternative", "This is no value. Remove it.")
        if problem:
            hint = " Put | between alternatives." if re.search(r"([;/] ?|, )\d", entry) else ""
            which = f"In '{entry}': " if len(entries) > 1 else ""
            problem = dataclasses.replace(problem, message=f"{which}{problem.message}{hint}")
            if problem.severity == "error":
                return (), problem
        values.append(parsed.value)
        warning = warning or problem
    return tuple(values), warning


def _last_unit(entries: list[str]) -> Unit | None:
    """Return the unit of ``6 | 12 months``: one that only the last entry has holds for all."""
    try:
        amounts = [parse_amount(plain(entry), DECIMAL) for entry in entries]
    except CellError:
        return None
    *others, last = [amount.unit if amount else None for amount in amounts] or [None]
    return last if last and last.dimension is not Dimension.SCALE and not any(others) else None
