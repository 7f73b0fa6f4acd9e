"""A sheet with each cell's fate, for a page to draw, and what its columns may be set to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count, islice

from siltools.ingest.cells.measures import Form
from siltools.ingest.grid import Grid, Position
from siltools.ingest.layout import RATES, Column, Fate, Meaning, Region, Role
from siltools.ingest.layout_file import GUESTS, UNREAD, notation
from siltools.ingest.opening import open_file
from siltools.ingest.recognising import is_known_header, unit_in
from siltools.model.fields import Kind, fields_of
from siltools.model.results.reading import CellFate
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario

_LINKS = ("sif_id", "function_id", "subsystem")
"""What a row gives once, for every table that stands in it."""
_TIMES = ("hours", "days", "weeks", "months", "years")
_UNITS = {
    Kind.RATE: ("per hour", "FIT", "per million hours", "per year"),
    Kind.FREQUENCY: ("per year", "per hour"),
    Kind.INTERVAL: _TIMES,
    Kind.DURATION: ("seconds", "minutes", *_TIMES),
    Kind.SHARE: ("%", "fraction"),
    Kind.PROBABILITY: ("%", "fraction"),
}


@dataclass(frozen=True)
class ShownCell:
    text: str
    fate: Fate
    field: str | None
    struck: bool
    comment: str


def stored_grid(file: str, sheet: str | None, data: bytes) -> Grid | None:
    """Return a sheet of a file that a run stored."""
    grids, _ = open_file(file, data, is_known_header)
    return next((grid for grid in grids if grid.sheet == (sheet or "")), None)


def shown_cells(grid: Grid, fates: Iterable[CellFate], rows: range) -> dict[Position, ShownCell]:
    """Return the filled cells in some rows, from 0. ``fates`` may be the whole project's."""
    own = (each for each in fates if (each.file, each.sheet or "") == (grid.file, grid.sheet))
    marks = grid.markings
    return {
        at: ShownCell(
            str(text), Fate(each.fate), each.field, at in marks.struck, marks.comments.get(at, "")
        )
        for each in own
        for row in range(max(rows.start, each.first_row - 1), min(rows.stop, each.last_row))
        if (text := grid.text(*(at := (row, each.position - 1))))
    }


def choices(region: Region, name: str) -> dict[str, Meaning | Fate]:
    """Return what a column may be set to, by layout.toml's notation, with no part or unit.

    What it is now comes first, then what it is likely to be, then what the table lacks. The
    failure rates lead the rest, since other fields are described by them.
    """
    column = next(column for column in region.columns if column.name == name)
    table = region.table
    meanings = [
        Meaning(kind, field)
        for kind in (table, *GUESTS.get(table, ()))
        for field in fields_of(kind)
        if kind is table or field not in _LINKS
    ]
    meanings += [Meaning(Scenario, "modifiers", Role.FACTOR)] * (table is Scenario)
    lacking = [meaning for meaning in meanings if meaning.name in region.missing]
    rates = [meaning for meaning in meanings if meaning.name in RATES]
    first: list[Meaning | Fate] = [
        replace(each, part="", unit=None, unsure=False, unknown_unit=False)
        for each in (column.meaning, column.hint)
        if each
    ]
    first = first if column.meaning else [column.fate, *first]
    return {notation(each, table): each for each in (*first, *lacking, *UNREAD, *rates, *meanings)}


def part_choices(region: Region, meaning: Meaning) -> list[str]:
    """Return the layers or subsystems that a column may describe. Blank is all of a row's."""
    kind, table = meaning.record_type, region.table
    if kind is table or table not in GUESTS or kind not in (Layer, ElementRow, Device):
        return []
    if kind is Layer:
        layers = region.parts(Layer)
        return [*layers, *islice((n for i in count(1) if (n := f"IPL {i}") not in layers), 1)]
    parts = region.parts(ElementRow, Device)
    if table is ElementRow:
        return ["", *parts] if parts else []
    for_all = [""] * (kind is ElementRow or bool(region.of(Device)))
    return list(dict.fromkeys((*for_all, *parts, "sensor", "logic", "final element")))


def unit_choices(column: Column, meaning: Meaning) -> list[str]:
    """Return the units that a column's bare numbers may have; first, any that is known."""
    if not meaning.field.numeric or meaning.field.kind in (Kind.SIL, Kind.INTEGER):
        return []
    usual = _UNITS.get(meaning.field.kind, ()) if meaning.form is Form.DIRECT else ()
    now = column.meaning.unit if column.meaning and column.meaning.name == meaning.name else None
    own = [unit.text for unit in (now, unit_in(column.header)) if unit]
    return list(dict.fromkeys((*own[:1], "", *usual)))
