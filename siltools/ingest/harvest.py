"""What reading a project gathers, sheet by sheet."""

from dataclasses import dataclass, field, replace
from typing import Any

from siltools.ingest.cells import Parsed, Problem
from siltools.ingest.grid import Grid
from siltools.model.fields import Cell, Origin, Record
from siltools.model.results.findings import Finding, finding
from siltools.model.results.reading import ColumnReading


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
        found = placed(
            problem,
            self.origin.file,
            self.origin.sheet,
            cell.header if cell else "",
            row=self.origin.row,
            field=name,
            column_letter=(cell.column or None) if cell else None,
            typed=cell.text if cell else None,
            input_table=self.record_type.table,
        )
        self.findings.append(found)

    def record(self) -> Record:
        return self.record_type(
            origin=self.origin, cells=self.cells, extra=self.extra, **self.values
        )


@dataclass
class Harvest:
    drafts: list[Draft] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """Those that belong to no record."""
    readings: list[ColumnReading] = field(default_factory=list)
    unusable: list[str] = field(default_factory=list)
    doubtful: list[tuple[Grid, str]] = field(default_factory=list)
    """Sheets that look like a table and cannot be read, with why. No SIF may pass without them."""
    hints: list[str] = field(default_factory=list)
    """What each unread sheet lacks, for a project in which no table is found."""
    bare_devices: dict[str, tuple[str, set[str]]] = field(default_factory=dict)
    """By a register's header such as "Sensor": its subsystem and its cells."""
    tables: int = 0
    """How many were found, with rows or without."""

    def tell(self, code: str, message: str, grid: Grid, about: str = "", **place: Any) -> None:
        """Add a finding about a file or sheet. ``place`` is more of ``Finding``'s attributes."""
        self.findings.append(placed(Problem(code, message), grid.file, grid.sheet, about, **place))


def placed(problem: Problem, file: str, sheet: str, about: str = "", **place: Any) -> Finding:
    """Return a problem at its place. As a question, it is one for a sheet and what it is about."""
    subject = f"{file}#{sheet}: {about}"
    found = finding(problem.code, problem.message, subject=subject, values=[place.get("typed")])
    return replace(found, file=file, sheet=sheet or None, **place)
