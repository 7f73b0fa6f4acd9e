"""What only a column's cells can show: that it holds units, or is not what its header suggests."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from siltools.ingest.cells import is_flag, is_nothing, votings_in
from siltools.ingest.columns import Column, Columns
from siltools.ingest.glossary import sense
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Harvest
from siltools.ingest.layout import is_number
from siltools.ingest.units import parse_unit
from siltools.ingest.vocabulary import Meaning
from siltools.ingest.words import words
from siltools.model.fields import Kind
from siltools.model.tables.hazards import Scenario

_UNIT_HEADERS = frozenset(words("unit units UoM Einheit unité unités unidad unidades"))
_CODE = re.compile(r"[^\W\d][^\d]*(\d( ?[-–:].*)?)?|\d( ?[-–:] [^\d].*)?")


def second_look(grid: Grid, columns: Columns, rows: list[int], harvest: Harvest) -> Columns:
    """Return a HAZOP's columns, less those that only share a header with one of ours."""
    if columns.host is not Scenario:
        return Columns(columns.host, tuple(_unless_worded(c, grid, rows) for c in columns.all))
    settled = []
    for column in columns.all:
        meaning = column.meaning
        if meaning and meaning.rank > 0 and meaning.name in _LOOKS:
            typed = (row[column.index] for r in rows if column.index < len(row := grid.rows[r]))
            cells = [text for text in typed if not is_nothing(text)]
            if cells and (found := _LOOKS[meaning.name](cells, column, columns)):
                other, why = found
                harvest.tell(
                    "column_may_matter" if meaning.name == "sif_id" else "column_not_used",
                    f"The column is not read as {meaning.name}: {why}.",
                    grid,
                    column.header,
                    column_letter=column.letter,
                    typed=column.header,
                    input_table=Scenario.table,
                )
                column = replace(column, meaning=other, ignored=other is None)
        settled.append(column)
    return Columns(Scenario, tuple(settled))


def _unless_worded(column: Column, grid: Grid, rows: list[int]) -> Column:
    """A valve's "configuration" may be "fail closed", which is no voting."""
    if not (column.meaning and column.meaning.part and "configuration" in sense(column.header)):
        return column
    cells = [text for row in rows for text in grid.rows[row][column.index :][:1] if text]
    counted = r"\d|single|simplex|dual|double|triple|two|three|redundan|series|parallel"
    voted = any(votings_in(text) or re.search(counted, text.lower()) for text in cells)
    return column if voted else replace(column, meaning=None)


def with_unit_columns(grid: Grid, columns: Columns, rows: list[int]) -> tuple[Grid, Columns]:
    """Return a table in which each bare number has the unit that a column beside it gives."""
    settled, cells = list(columns.all), grid.rows
    for column in columns.all:
        if not _UNIT_HEADERS.intersection(words(column.header)) or column.ignored:
            continue
        units = {r: row[column.index] for r in rows if any((row := cells[r])[column.index :][:1])}
        known = [text for text in units.values() if parse_unit(text) and text not in "-ADSWY"]
        measured = _measured_by(column, columns)
        if not measured or 2 * len(known) <= len(units):
            continue
        cells = list(cells)
        for r, unit in units.items():
            cells[r] = [
                type(text)(f"{text} {unit}") if c in measured and is_number(text) else text
                for c, text in enumerate(cells[r])
            ]
        settled[column.index] = Column(column.index, column.header, ignored=True)
    return replace(grid, rows=cells), Columns(columns.host, tuple(settled))


def _measured_by(units: Column, columns: Columns) -> list[int]:
    """Return the column before a column of units, or else after it; of rates, all that adjoin."""
    fields = columns.fields
    for step in (-1, 1):
        indices = range(units.index + step, len(columns.all) if step > 0 else -1, step)
        near = [index for index in indices if index in fields]
        if near and fields[near[0]].unit and fields[near[0]].numeric:
            rates = takewhile(lambda index: fields[index].kind is Kind.RATE, near)
            return list(rates) or near[:1]
    return []


def _sifs(cells: list[str], *_: object) -> tuple[None, str] | None:
    if all(is_flag(text) and not text.isdigit() for text in cells):
        return None, "it says yes or no, and names no SIF"
    if all(is_number(text) and re.match(r"0[.,]|.*[eE]-", text) for text in cells):
        return None, "it holds PFDs, and names no SIF. A SIF's own PFD earns no credit"
    return None


def _ids(cells: list[str], *_: object) -> tuple[None, str] | None:
    worded = all(len(text) > 5 and not re.search(r"\d", text) for text in cells)
    repeated = max(Counter(cells).values()) > 1
    if (worded and repeated) or 2 * sum(len(text.split()) > 4 for text in cells) > len(cells):
        return None, "it holds words, not ids"
    return None


def _frequencies(
    cells: list[str], column: Column, columns: Columns
) -> tuple[Meaning | None, str] | None:
    """A HAZOP's plain "Frequency" is a class, such as F2, 3 or "Rare"."""
    if len(words(column.header)) > 2 or (column.meaning and column.meaning.unit):
        return None
    if columns.parts or columns.has("tolerable_frequency") or not all(map(_CODE.fullmatch, cells)):
        return None
    if columns.has("sif_id") and all(map(str.isdigit, cells)):
        return None  # As a count a year, they ask the most of the SIF.
    other = None if columns.has("likelihood") else Meaning(Scenario, "likelihood")
    return other, "it holds classes, not events a year"


_LOOKS: dict[str, Callable[[list[str], Column, Columns], tuple[Meaning | None, str] | None]] = {
    "sif_id": _sifs,
    "scenario_id": _ids,
    "initiating_frequency": _frequencies,
}
