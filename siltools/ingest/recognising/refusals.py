"""Why a sheet is not read, and how to mend it."""

from dataclasses import replace

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.cells.phrases import is_number
from siltools.ingest.cells.words import plain
from siltools.ingest.drafts import placed
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Fate, Region, SheetLayout
from siltools.ingest.layout_file import Pin, quoted
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header, find_header
from siltools.ingest.recognising.headers import match_header
from siltools.ingest.snapshot import LAYOUT_FILE
from siltools.model.fields import Record
from siltools.model.results.findings import Finding
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import MatrixCell, Scenario
from siltools.model.tables.register import Sif

_MATRIX_FORMS = (
    "name the rows in the matrix's corner cell, as in Severity \\ Likelihood, or list it a cell a "
    "row, under severity, likelihood and sil."
)


def why_incomplete(region: Region, pinned: bool = False) -> str:
    """Return what a table lacks, and how to mend it."""
    table, missing = region.table.table, region.missing
    text = f"it looks like the {table} table, but has no column {', '.join(missing)}."
    if pinned:
        return f"{text} If its header has changed, change it in {LAYOUT_FILE} too."
    for column in (column for column in region.columns if not column.meaning):
        guess = column.hint or match_header(column.header, region.table, slips=True)
        if guess and guess.name in missing:
            line = f'{quoted(column.header)} = "{f"{guess.part} {guess.name}".strip()}"'
            return (
                f"{text} If column {column.letter}, {column.header!r}, is it, rename it or put "
                f"{line} under [columns.{table}] in project.toml."
            )
    return f"{text} Add it, or name your header for it under [columns.{table}] in project.toml."


def why_no_table(
    grid: Grid,
    layout: SheetLayout,
    header: Header | None,
    named: type[Record] | None,
    claimed: bool,
    guide: Guide,
) -> SheetLayout:
    """Return the layout of a sheet in which no table was found: refused, or just open."""
    filled = [row for row, cells in enumerate(grid.rows) if any(cells)]
    if not filled:
        return layout
    if named:
        header = find_header(grid, 0, guide, named, [named])
    why = why_incomplete(header.region) if header and header.region.missing else ""
    if named and not why:
        why = f"it is named as the {named.table} table, but no row has that table's headers."
    # A workbook may call its drop-down lists "Options"; a sheet called "devices" is ours.
    if claimed and (header or not grid.sheet or named in (Sif, Scenario, Device, ElementRow)):
        return replace(layout, refusal=why, claimed=True)
    if named and header and any(meaning.field.numeric for meaning in header.region.meanings):
        return replace(layout, refusal=why)
    if named is MatrixCell and sum(cell[:3] == "SIL" for row in grid.rows for cell in row) > 2:
        return replace(layout, refusal=_MATRIX_FORMS)
    if header and any(map(is_number, grid.rows[header.bottom])):
        header, why = None, ""
    why = why if named or (header and header.score > 1) else ""
    row = header.bottom if header else filled[0]
    labels = ", ".join(repr(cell[:60]) for cell in [*filter(None, grid.rows[row])][:8])
    return replace(layout, hint=f"row {row + 1} has {labels}{f': {why}' if why else '.'}")


def gone_headers(grid: Grid, pin: Pin, region: Region | None) -> list[Finding]:
    """Return a question on the headers that layout.toml reads, and that a sheet has no more."""
    found = {plain(column.name) for column in region.columns} if region else set()
    read = (name for name, each in pin.columns.items() if not isinstance(each, Fate))
    if not (gone := ", ".join(repr(name) for name in read if plain(name) not in found)):
        return []
    message = (
        f"{LAYOUT_FILE} reads {gone}, which the sheet does not have. If a header was renamed, "
        "rename it there too; if its column is gone for good, remove its line."
    )
    return [placed(Problem("header_gone", message), grid.file, grid.sheet, typed=gone)]
