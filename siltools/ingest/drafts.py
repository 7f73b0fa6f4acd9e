"""Records that are still being put together, and all else that reading a project gathers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from siltools.ingest.cells.parsing import Parsed, Problem
from siltools.ingest.layout import Pair
from siltools.model.fields import Cell, Origin, Record, value_text
from siltools.model.frozen import made
from siltools.model.logs import Log
from siltools.model.results.findings import Finding, finding
from siltools.model.results.reading import CellFate, ColumnReading
from siltools.model.tables import RECORD_TYPES

_BLANK_RECORDS = {kind: vars(kind()) for kind in RECORD_TYPES}


@dataclass
class Draft:
    """A record that is still being put together."""

    record_type: type[Record]
    origin: Origin
    values: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)
    extra: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    layers: list["Draft"] = field(default_factory=list)
    """Of a scenario: those that its own row gives, which get its id once it has one."""
    shares_id: bool = False
    """Of a scenario: whether its id is in a cell that is merged with the row above."""
    own_numbering: bool = False
    """Of a scenario: whether its id is under a header such as "No", which may start again at 1."""
    guest: bool = False
    """Of a function: whether it stands in the rows of its parts, and so may stand there again."""
    row: int = 0
    """The record of its region that it was read from."""
    read: list[tuple[int, Sequence[Pair]]] = field(default_factory=list)
    """The records and columns whose cells went into it. Any that no draft has stays open."""

    @property
    def broken(self) -> bool:
        return any(found.severity == "error" for found in self.findings)

    def has_error(self, name: str) -> bool:
        return any(f.field == name and f.severity == "error" for f in self.findings)

    def absorb(self, other: "Draft") -> None:
        """Take over the cells and findings of a row that is more of this record."""
        self.read += other.read
        for found in other.findings:
            # It must stand at this record's row, to reach the functions that rest on it.
            if found.level in ("error", "question") and found.input_table == self.record_type.table:
                if other.origin != self.origin:
                    where = f"{other.origin.sheet or other.origin.file}, row {found.row}"
                    found = replace(found, message=f"{found.message} The cell is in {where}.")
                place = self.origin
                found = replace(found, file=place.file, sheet=place.sheet or None, row=place.row)
            self.findings.append(found)
        for header, text in other.extra.items():
            self.extra[header] = joined(self.extra.get(header, ""), text)

    def take(self, name: str, cell: Cell, parsed: Parsed) -> None:
        """Set a field from a cell."""
        self.cells[name] = cell
        if parsed.value is not None:
            self.values[name] = parsed.value
        if parsed.problem:
            self.report(parsed.problem, name)

    def report(self, problem: Problem, name: str | None = None, cell: Cell | None = None) -> None:
        """Add a finding at this row, and at a field's cell if one is named."""
        cell = cell or self.cells.get(name or "")
        # An answer is for these rows, and not for another that comes to have the same cell.
        names = (value_text(self.values.get(each)) for each in ("sif_id", "tag", "layer"))
        found = placed(
            problem,
            self.origin.file,
            self.origin.sheet,
            cell.header if cell else "",
            asked=" ".join(filter(None, (*names, cell.text if cell else ""))),
            row=self.origin.row,
            field=name,
            column_letter=(cell.column or None) if cell else None,
            typed=cell.text if cell else None,
            input_table=self.record_type.table,
        )
        self.findings.append(found)

    def record(self) -> Record:
        place = {"origin": self.origin, "cells": self.cells, "extra": self.extra}
        return made(self.record_type, _BLANK_RECORDS[self.record_type], **place, **self.values)


@dataclass
class Harvest:
    drafts: list[Draft] = field(default_factory=list)
    logs: list[Log] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """Those that belong to no record."""
    readings: list[ColumnReading] = field(default_factory=list)
    unusable: list[str] = field(default_factory=list)
    fates: list[CellFate] = field(default_factory=list)
    tables: int = 0
    """How many were found, with rows or without."""

    def tell(self, code: str, message: str, file: str, sheet: str = "", **place: Any) -> None:
        """Add a finding about a file or sheet. ``place`` is more of ``Finding``'s attributes."""
        self.findings.append(placed(Problem(code, message), file, sheet, **place))


def joined(text: str, more: str) -> str:
    return text if not more or f"; {more}; " in f"; {text}; " else f"{text}; {more}".lstrip("; ")


def placed(problem: Problem, file: str, sheet: str, about: str = "", **place: Any) -> Finding:
    """Return a problem at its place. As a question, it is one for a sheet and what it is about.

    An answer holds for what is ``asked``, or else ``typed``.
    """
    subject = f"{file}#{sheet}: {about}"
    values = [place.pop("asked", None) or place.get("typed")]
    found = finding(problem.code, problem.message, subject=subject, values=values)
    return replace(found, file=file, sheet=sheet or None, **place)
