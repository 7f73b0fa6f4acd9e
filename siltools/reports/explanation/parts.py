"""The parts of an explanation, and the sections that SIFs and machine functions share."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from siltools.model.notation import scientific
from siltools.model.results.findings import Finding
from siltools.model.results.inputs import SifInput
from siltools.model.tables import MACHINE_TABLES, RECORD_TYPES
from siltools.reports.content.words import place_words
from siltools.reports.findings import said_once, without_questions
from siltools.reports.results import Views


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Line:
    text: str
    depth: int = 0


@dataclass(frozen=True)
class Grid:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    prose: Sequence[str] = ()
    """The columns that may be wrapped."""


Part: TypeAlias = Heading | Line | Grid


def section(title: str, parts: Iterable[Part]) -> list[Part]:
    """Return a section, or nothing where it has nothing to say."""
    body = [part for part in parts if not isinstance(part, Grid) or part.rows]
    return [Heading(title), *body] if body else []


def shown(value: Any, write: Callable[[Any], str] = scientific) -> str:
    return "" if value is None else write(value)


def basis(views: Views, *, machine: bool) -> list[Part]:
    """Return the findings and source cells, of a SIF or of a machine function of the same id."""

    def belongs(table: str | None) -> bool:
        return table is None or (table in MACHINE_TABLES) == machine

    findings = (found for found in views[Finding] if belongs(found.input_table))
    cells = (cell for cell in views[SifInput] if belongs(cell.input_table))
    return [*_assumptions(findings), *_source_cells(cells)]


def _assumptions(findings: Iterable[Finding]) -> list[Part]:
    said = said_once(without_questions(findings))
    lines = (Line(f"{each.first.level}: {each.line}") for each in said)
    return section("Findings and assumptions", lines)


def _source_cells(cells: Iterable[SifInput]) -> list[Part]:
    tables = [kind.table for kind in RECORD_TYPES]

    def place(cell: SifInput) -> tuple[object, ...]:
        letter = cell.column_letter or "~~~~"
        table = tables.index(cell.input_table)
        return table, cell.row or 0, cell.record_key, len(letter), letter

    def rows() -> Iterator[Part]:
        ordered = sorted(cells, key=place)
        for _, group in itertools.groupby(ordered, lambda c: (c.input_table, c.record_key)):
            first, *others = group
            name = f"{first.input_table} {first.source_id}"
            yield Line(": ".join(filter(None, (name, place_words(first)))))
            yield from (Line(_cell(cell), 1) for cell in (first, *others))

    return section("Source cells", rows())


def _cell(cell: SifInput) -> str:
    address = f"{cell.column_letter}{cell.row}" if cell.column_letter and cell.row else ""
    value = " ".join(f"{cell.value} {cell.unit}".split())
    typed = " ".join((cell.typed or "").split())
    differs = f"  (typed '{typed}')" if typed and typed not in (value, cell.value) else ""
    return f"{address:<6} {cell.field} = {value}{differs}"
