"""The second step, and the only one that guesses: grids to their layout."""

import posixpath
from collections.abc import Iterator, Sequence
from dataclasses import replace

from siltools.ingest.cells.words import nearest
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Fate, Layout, Region, Shape, SheetLayout
from siltools.ingest.layout_file import TABLES, Pin
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.recognising.assignment import Heading
from siltools.ingest.recognising.column_cells import cells_of, names_devices, settle_columns
from siltools.ingest.recognising.guests import with_guests
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import find_header, read_headings
from siltools.ingest.recognising.headers import match_header, unit_in
from siltools.ingest.recognising.sheets import recognise_sheet
from siltools.ingest.recognising.sif_links import with_sure_links
from siltools.ingest.recognising.vocabulary import is_known_header, table_named
from siltools.ingest.snapshot import IGNORE, PROJECT_FILE
from siltools.model.fields import Record, fields_of, fold
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import Device, ElementRow

__all__ = [
    "guess_region",
    "is_known_header",
    "recognise",
    "table_named",
    "unit_in",
    "unknown_names",
]


def recognise(grids: Sequence[Grid], project: ProjectFile, pins: Sequence[Pin] = ()) -> Layout:
    """Return each sheet's layout. What project.toml and the pins say is not guessed."""
    sheets = list(_guided(grids, project, pins))
    layouts = [
        recognise_sheet(grid, guide, only) if isinstance(guide, Guide) else guide
        for grid, guide, only in sheets
    ]
    read = [(g, region) for g, each in zip(grids, layouts, strict=True) for region in each.regions]
    designed = any(_is_design(region) for _, region in read)
    devices = frozenset(
        fold(text)
        for grid, region in read
        for column, meaning in (region.of(Device) if not designed else ())
        if meaning.name == "device_id"
        for text in cells_of(grid, region, column)
    )
    # What a list of intervals or of hardware is depends on what the other sheets give.
    for index, (grid, guide, only) in enumerate(sheets):
        checked = [region for region in layouts[index].regions if region.checks]
        unread = designed and (layouts[index].refusal or not layouts[index].regions)
        if isinstance(guide, Guide) and not guide.pins and (checked or unread):
            own = devices if any(names_devices(grid, r, devices) for r in checked) else frozenset()
            guide = replace(guide, designed=designed, devices=None if designed else own)
            layouts[index] = recognise_sheet(grid, guide, only)
    timed = any(
        region.shape in (Shape.PLAN, Shape.BASIS) and region.has("test_interval")
        for each in layouts
        for region in each.regions
    )
    for index, each in enumerate(layouts if timed else ()):
        if each.regions and all(set(r.missing) <= {"test_interval"} for r in each.regions):
            layouts[index] = replace(each, refusal="")
    layouts = with_sure_links(grids, layouts)
    return {(grid.file, grid.sheet): each for grid, each in zip(grids, layouts, strict=True)}


def guess_region(grid: Grid, table: type[Record], row: int) -> Region:
    """Return a sheet as a table that the user has chosen, with its header in a row, from 0."""
    headings = [Heading(text) for text in grid.rows[row]]
    (header,) = read_headings(headings, range(row, row + 1), Guide(), [table])
    rows = tuple(range(row + 1, len(grid.rows)))
    return settle_columns(grid, replace(with_guests(header, Guide()), rows=rows))


def _is_design(region: Region) -> bool:
    hardware = region.table is ElementRow or bool(region.parts(ElementRow, Device))
    return hardware and region.shape is not Shape.BASIS and "device_id" not in region.missing


def unknown_names(grids: Sequence[Grid], project: ProjectFile) -> Iterator[str]:
    """Yield a line for each column or sheet that project.toml names, and that does not exist."""
    for kind in RECORD_TYPES:
        for name in project.columns.get(kind.table, {}).values():
            if name != IGNORE and not match_header(name, kind):
                hint = nearest(name, [*fields_of(kind), IGNORE])
                yield f"{PROJECT_FILE}, [columns.{kind.table}]: There is no column {name!r}. {hint}"
    for (file, sheet), table in project.tables.items():
        own = [grid for grid in grids if grid.file == file]
        names = [grid.sheet for grid in own]
        whole = own and not sheet and table in TABLES and not _is_only(own)
        if own and sheet and fold(sheet) not in map(fold, names):
            yield f"{file} has no sheet {sheet!r}. {nearest(sheet, names)}"
        elif whole and not any(_holds(grid, TABLES[table], project) for grid in own):
            yield f"{file} has no sheet with the columns of the {table} table."


def _guided(
    grids: Sequence[Grid], project: ProjectFile, pins: Sequence[Pin]
) -> Iterator[tuple[Grid, Guide | SheetLayout, bool]]:
    """Yield each sheet with what the user says of it, or with its fate if that settles it."""
    told = {(file, fold(sheet)): table for (file, sheet), table in project.tables.items()}
    only = {grid.file: _is_only([g for g in grids if g.file == grid.file]) for grid in grids}
    for grid in grids:
        table = told.get((grid.file, fold(grid.sheet))) if grid.sheet else None
        kind, whole = TABLES.get(table or ""), TABLES.get(told.get((grid.file, ""), ""))
        if not kind and whole and (only[grid.file] or _holds(grid, whole, project)):
            kind = whole
        own = [pin for pin in pins if fold(pin.reference) == fold(grid.reference)]
        own = own if not kind or any(pin.table is kind for pin in own) else []
        fate = next((pin.table for pin in own if pin.table in (Fate.KEPT, Fate.IGNORED)), None)
        # From a workbook kept elsewhere, only what project.toml asks for is read.
        if table == IGNORE or (posixpath.dirname(grid.file) and not kind):
            fate = Fate.IGNORED
        logged = project.settings.in_service is not None
        guide = Guide(project.columns, kind, tuple(own), in_service=logged)
        yield grid, SheetLayout(rest=fate) if isinstance(fate, Fate) else guide, only[grid.file]


def _is_only(sheets: Sequence[Grid]) -> bool:
    return sum(any(map(any, grid.rows)) for grid in sheets) <= 1


def _holds(grid: Grid, kind: type[Record], project: ProjectFile) -> bool:
    if (named := table_named(grid.sheet)) is kind:
        return True
    header = find_header(grid, 0, Guide(project.columns), named)
    return bool(header and header.region.table is kind and header.is_telling)
