"""A sheet with each cell's fate, for a page to draw."""

from collections.abc import Iterable
from dataclasses import dataclass

from siltools.ingest.grid import Grid, Position
from siltools.ingest.layout import Fate, Meaning, Region, Role
from siltools.ingest.layout_file import GUESTS, UNREAD, notation
from siltools.ingest.opening import open_file
from siltools.ingest.recognising import is_known_header, unit_in
from siltools.model.fields import fields_of
from siltools.model.results.reading import CellFate
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif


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


def choices(region: Region, name: str) -> list[str]:
    """Return what a column may be set to, in layout.toml's notation; first, what it is now."""
    column = next(column for column in region.columns if column.name == name)
    table, unit = region.table, unit_in(column.header)
    guests = GUESTS.get(table, ())
    layers, parts = region.parts(Layer), region.parts(ElementRow, Device)
    offered = [(table, ""), *((kind, "") for kind in guests[:2] if kind is not Layer)]
    if table is Scenario:
        offered += [(Layer, part) for part in (*layers, f"IPL {len(layers) + 1}")]
    if table is Sif:
        named = dict.fromkeys((*parts, "sensor", "logic", "final element"))
        offered += [(kind, part) for part in named for kind in (ElementRow, Device)]
    meanings = [
        Meaning(kind, field.name, part=part, unit=unit if field.numeric else None)
        for kind, part in offered
        for field in fields_of(kind).values()
        if kind is table or field.name not in ("sif_id", "scenario_id", "function_id", "subsystem")
    ]
    meanings += [Meaning(Scenario, "modifiers", Role.FACTOR, unit=unit)] * (table is Scenario)
    first: list[Meaning | Fate] = [column.meaning or column.fate]
    first += [*filter(None, [column.hint]), *UNREAD, *meanings]
    return list(dict.fromkeys(notation(each, table) for each in first))
