"""Reads one sheet or text file: which table it is, or why it is none."""

import json
import posixpath
import re
from dataclasses import replace

from siltools.ingest.body import Body, find_body
from siltools.ingest.column_findings import why_incomplete
from siltools.ingest.form_leftovers import report_leftovers
from siltools.ingest.forms import find_form, put_back
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Harvest
from siltools.ingest.layout import Header, find_header, is_number, table_named
from siltools.ingest.limits import MAX_SIFS
from siltools.ingest.matrix_sheet import read_matrix
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.table import read_table
from siltools.ingest.title_block import (
    TitleField,
    at_their_cells,
    check_demand_mode,
    names_its_sif,
    node_above,
    report_unused_titles,
    title_fields,
    with_caption_units,
    with_labels,
    with_values,
)
from siltools.model.errors import UnusableError
from siltools.model.fields import Record, fold
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import MatrixCell, Scenario
from siltools.model.tables.register import Sif

_MATRIX_FORMS = (
    "name the rows in the matrix's corner cell, as in Severity \\ Likelihood, or list it a cell a "
    "row, under severity, likelihood and sil."
)
_UNDER_A_SIF = {
    ElementRow: ("subsystem", "voting", "test_interval"),
    Scenario: ("initiating_frequency",),
}
_UNTITLED = re.compile(r"(Sheet|Tabelle|Feuil|Feuille|Hoja) ?\d+")
_ACTIONS = re.compile(r"\baction|recom+[ae]nd|maßnahmen|accion", re.IGNORECASE)


def read_sheet(
    grid: Grid, project: ProjectFile, harvest: Harvest, only: bool, told: type[Record] | None
) -> None:
    """Gather a sheet's tables. ``only`` is whether its file has no other, and ``told`` the table
    that project.toml says it is."""
    stem = posixpath.splitext(posixpath.basename(grid.file))[0]
    named = told or table_named(grid.sheet) or (table_named(stem) if only else None)
    header = find_header(grid, 0, project.columns, named, [told] if told else ())
    if header and named and not told and header.columns.score <= 1:
        # A sheet called "SIF 12" may hold that SIF's elements, under a title that names it.
        other = find_header(grid, 0, project.columns)
        if other and other.top > header.bottom and other.columns.score >= 3:
            header, named = other, None
    if not told and (titled := _under_a_sif(grid, project)):
        header = titled
        node = "" if only or named or _UNTITLED.fullmatch(grid.sheet) else grid.sheet
        _read_tables(grid, header, node, project, harvest)
        return
    complete = header and _with_title(grid, 0, header, project)[1]
    if complete and not only and not named and _lists_actions(grid, complete):
        harvest.tell("unused_sheet", "It was not read: it is a list of actions.", grid)
        return
    if not told and _read_form(grid, complete, project, harvest):
        return
    if complete and _is_table(complete, named):
        node = "" if only or named or _UNTITLED.fullmatch(grid.sheet) else grid.sheet
        _read_tables(grid, header, node, project, harvest)
    elif cells := read_matrix(grid):
        harvest.tables += 1
        harvest.drafts += cells
    else:
        exact = bool(named and named.table in (grid.sheet.lower(), only and stem.lower()))
        _report_no_table(grid, header, named, bool(told) or exact, project, harvest)


def _under_a_sif(grid: Grid, project: ProjectFile) -> Header | None:
    """Return the header of elements or causes below a title block that names their SIF.

    The block's own labels may look like a register's header, or like a form.
    """
    if not names_its_sif(grid):
        return None
    for host, needed in _UNDER_A_SIF.items():
        header = find_header(grid, 0, project.columns, hosts=[host])
        if not header or header.columns.score < 3 or any(map(is_number, grid.rows[header.bottom])):
            continue
        if any(map(header.columns.has, needed)):
            _, whole, fields = _with_title(grid, 0, header, project)
            if fields and whole.columns.has("sif_id"):
                return header
    return None


def _read_tables(
    grid: Grid, header: Header | None, node: str, project: ProjectFile, harvest: Harvest
) -> None:
    """Read a sheet's first table, and each that follows it."""
    start = 0
    while header:
        table, header, fields = _with_title(grid, start, header, project)
        report_unused_titles(grid, start, header, fields, harvest)
        if not fields:
            _report_rows_above(grid, start, header, harvest)
        if header.columns.missing:
            _doubt(grid, f"row {header.bottom + 1}: {why_incomplete(header.columns)}", harvest)
            return
        _check_count(grid, header)
        check_demand_mode(grid, header, harvest)
        header = with_caption_units(grid, header, start, harvest)
        titles = grid.rows[start : header.top] if fields else []
        body = find_body(grid, header, titles, project, harvest)
        table = with_values(table, body.rows, fields) if fields else grid
        node = node_above(grid, start, header) or node
        read_table(table, header, body, node, project, harvest)
        start = body.next_title or (body.rows[-1] if body.rows else header.bottom) + 1
        header = body.next_header


def _check_count(grid: Grid, header: Header) -> None:
    """Refuse too many SIFs before the time is spent to read them."""
    for column in header.columns.all if len(grid.rows) > MAX_SIFS else ():
        if column.meaning and column.meaning.name == "sif_id":
            cells = (row[column.index :][:1] for row in grid.rows[header.bottom + 1 :])
            if len({fold(text) for cell in cells for text in cell if text}) > MAX_SIFS:
                raise UnusableError(f"{grid.place} has more than the limit of {MAX_SIFS:,} SIFs.")


def _with_title(
    grid: Grid, start: int, header: Header, project: ProjectFile
) -> tuple[Grid, Header, list[TitleField]]:
    """Return a sheet and its header with a column for each value in the title block."""
    if fields := title_fields(grid, start, header):
        wider, host = with_labels(grid, header, fields), header.columns.host
        top = replace(wider, rows=wider.rows[: header.bottom + 1])
        if again := find_header(top, header.top, project.columns, hosts=[host]):
            return wider, at_their_cells(again, fields), fields
    return grid, header, []


def _read_form(grid: Grid, header: Header | None, project: ProjectFile, harvest: Harvest) -> bool:
    """Read a sheet as a form if its labels say more than any header does; return whether so."""
    form = find_form(grid, project)
    rival = (
        header.columns.score if header and (header.is_nearly or not header.columns.missing) else 0
    )
    if form and form.across and header:
        rival -= sum(bool(column.cell) for column in header.columns.all)  # the form's own labels
    if form and header and rival > 1:
        # Ids such as C, F and W down a table's first column are no risk graph's labels.
        rival += sum(len(c.header) == 1 for c in form.header.columns.all if c.meaning)
    if not form or form.header.columns.score <= rival:
        return False
    if form.has_figures:
        read, rows = Harvest(), list(range(1, len(form.table.rows)))
        read_table(form.table, form.header, Body(rows), "", project, read)
        put_back(form, read, harvest)
        report_leftovers(grid, form, harvest)
        return True
    if header and header.columns.score >= 3:
        return False
    message = "It was not read: it has labels of ours down a column, but no figure beside them."
    harvest.tell("unused_sheet", message, grid)
    return True


def _report_rows_above(grid: Grid, start: int, header: Header, harvest: Harvest) -> None:
    """Titles are sparse. A row that is as full as the table's own may be data."""
    width = sum(bool(column.header) for column in header.columns.all)
    for index in range(start, header.top):
        cells = [cell for cell in grid.rows[index] if cell]
        numbering = all(map(str.isdigit, cells[1:])) and len(cells) > 4
        if len(cells) >= max(2, 0.75 * width) and any(map(is_number, cells)) and not numbering:
            message = "The row was not read as data: it stands above the header."
            harvest.tell("cell_not_read", message, grid, "rows", row=index + 1, typed=cells[0])


def _lists_actions(grid: Grid, header: Header) -> bool:
    """A study's list of actions repeats the causes and consequences of its worksheet."""
    figures = any(m.field.numeric or m.name == "sif_id" for m in header.columns.meanings)
    return not figures and bool(_ACTIONS.search(grid.sheet))


def _is_table(header: Header, named: type[Record] | None) -> bool:
    return not header.columns.missing and (header.columns.host is named or header.is_telling)


def _report_no_table(
    grid: Grid,
    header: Header | None,
    named: type[Record] | None,
    surely: bool,
    project: ProjectFile,
    harvest: Harvest,
) -> None:
    if not any(map(any, grid.rows)):
        harvest.tell("unused_sheet", "It is empty.", grid)
        return
    if named and not (header and header.is_nearly):
        header = find_header(grid, 0, project.columns, named, [named])
    why = why_incomplete(header.columns) if header and header.columns.missing else ""
    if named and not why:
        why = f"it is named as the {named.table} table, but no row has that table's headers."
    figures = header and any(meaning.field.numeric for meaning in header.columns.meanings)
    # A workbook may call its drop-down lists "Options"; a sheet called "devices" is ours.
    if surely and (header or not grid.sheet or named in (Sif, Scenario, Device, ElementRow)):
        harvest.unusable.append(f"{grid.place}: {why}")
    elif (named and figures) or (header and header.is_nearly):
        _doubt(grid, why, harvest)
    elif named is MatrixCell and sum(cell[:3] == "SIL" for row in grid.rows for cell in row) > 2:
        _doubt(grid, _MATRIX_FORMS, harvest)
    elif named or (why and header and _bears_on_sifs(header)):
        harvest.tell("unread_table", f"It was not read: {why}", grid)
    else:
        harvest.tell("unused_sheet", "It was not read: it has no table of ours.", grid)
        harvest.hints.append(_hint(grid, header, why))


def _bears_on_sifs(header: Header) -> bool:
    """Return whether a sheet gives figures for SIFs, as a plan of proof tests does."""
    sure = [meaning for meaning in header.columns.meanings if not meaning.loose]
    return any(m.name == "sif_id" for m in sure) and any(m.field.numeric for m in sure)


def _hint(grid: Grid, header: Header | None, why: str) -> str:
    if header and any(map(is_number, grid.rows[header.bottom])):
        header, why = None, ""
    row = header.bottom if header else next(i for i, cells in enumerate(grid.rows) if any(cells))
    labels = ", ".join(repr(cell[:60]) for cell in [*filter(None, grid.rows[row])][:8])
    return f"In {grid.place}, row {row + 1} has {labels}{f': {why}' if why else '.'}"


def _doubt(grid: Grid, why: str, harvest: Harvest) -> None:
    entry = json.dumps(f"{grid.file}#{grid.sheet}" if grid.sheet else grid.file, ensure_ascii=False)
    leave = f"To leave it out, put ignore = [{entry}] under [tables]."
    harvest.doubtful.append((grid, f"{why} {leave}"))
