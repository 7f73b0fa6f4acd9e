"""Reads one sheet or text file: which table it is, or why it is none."""

import json
import posixpath
import re
from dataclasses import replace

from siltools.ingest.body import NODE_HEADING, Body, find_body
from siltools.ingest.column_findings import report_columns, why_incomplete
from siltools.ingest.columns import Column, Columns
from siltools.ingest.grid import Grid
from siltools.ingest.hardware_sheet import read_elements, read_register
from siltools.ingest.harvest import Draft, Harvest
from siltools.ingest.hazard_sheet import read_scenarios
from siltools.ingest.layout import Header, find_header, is_number, table_named
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.rows import RowReader
from siltools.ingest.units import Dimension, caption_units
from siltools.model.fields import Kind, Record
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import MatrixCell, Scenario
from siltools.model.tables.register import Sif

_CAPTIONED = {Kind.RATE: Dimension.RATE, Kind.INTERVAL: Dimension.TIME}
_LOPA_INPUTS = ("initiating_frequency", "exposure")


def read_sheet(
    grid: Grid, project: ProjectFile, harvest: Harvest, only: bool, told: type[Record] | None
) -> None:
    """Gather a sheet's tables. ``only`` is whether its file has no other, and ``told`` the table
    that project.toml says it is."""
    stem = posixpath.splitext(posixpath.basename(grid.file))[0]
    named = told or table_named(grid.sheet) or (table_named(stem) if only else None)
    header = find_header(grid, 0, project.columns, named, [told] if told else ())
    if not header or not _is_table(header, named):
        exact = bool(named and named.table in (grid.sheet.lower(), only and stem.lower()))
        _report_no_table(grid, header, named, bool(told) or exact, project, harvest)
        return
    node = "" if only or named else grid.sheet
    start = 0
    while header:
        if header.columns.missing:
            _doubt(grid, f"row {header.bottom + 1}: {why_incomplete(header.columns)}", harvest)
            return
        header = _with_caption_units(grid, header, start, harvest)
        body = find_body(grid, header, project, harvest)
        _read_table(grid, header, body, _node_above(grid, header) or node, project, harvest)
        start = (body.rows[-1] if body.rows else header.bottom) + 1
        header = body.next_header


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
        harvest.tell("note", "unused_sheet", "It is empty.", grid)
        return
    if named and not (header and header.is_nearly):
        header = find_header(grid, 0, project.columns, named, [named])
    why = why_incomplete(header.columns) if header and header.columns.missing else ""
    if named and not why:
        why = f"it is named as the {named.table} table, but no row has that table's headers."
    figures = header and any(meaning.field.numeric for meaning in header.columns.meanings)
    if surely:
        harvest.unusable.append(f"{grid.place}: {why}")
    elif (named and figures) or (header and header.is_nearly):
        _doubt(grid, why, harvest)
    elif named is MatrixCell and sum(cell[:3] == "SIL" for row in grid.rows for cell in row) > 2:
        _doubt(grid, "list the matrix a cell a row, under severity, likelihood and sil.", harvest)
    elif turned := _turned_table(grid, project):
        why = f"it looks like the {turned.table} table with its headers down a column. Give each "
        _doubt(grid, why + "a column of its own (Paste Special, Transpose).", harvest)
    elif named:
        harvest.tell("warning", "unread_table", f"It was not read: {why}", grid)
    else:
        harvest.tell("note", "unused_sheet", "It was not read: it has no table of ours.", grid)


def _doubt(grid: Grid, why: str, harvest: Harvest) -> None:
    entry = json.dumps(f"{grid.file}#{grid.sheet}" if grid.sheet else grid.file, ensure_ascii=False)
    leave = f"To leave it out, put ignore = [{entry}] under [tables]."
    harvest.doubtful.append((grid, f"{why} {leave}"))


def _turned_table(grid: Grid, project: ProjectFile) -> type[Record] | None:
    """Return the table that a form of labels and values would be, were it turned."""
    rows = [row for row in grid.rows[:200] if any(row)]
    for column in range(2):
        labels = [row[column] for row in rows if any(map(bool, row[column + 1 :]))]
        labels = [label for label in labels if not is_number(label)]
        header = find_header(Grid(grid.file, "", [labels]), 0, project.columns)
        if header and header.columns.score >= 3 and not header.columns.missing:
            if any(m.field.numeric and not m.loose for m in header.columns.meanings):
                return header.columns.host
    return None


def _node_above(grid: Grid, header: Header) -> str:
    for row in grid.rows[: header.top]:
        cells = [cell for cell in row if cell]
        if cells and (match := NODE_HEADING.match(cells[0])):
            if not match[1] and len(cells) > 1:
                return cells[1]
            return match[1] if re.match(r"\w+ ?:", cells[0]) else cells[0]
    return ""


def _with_caption_units(grid: Grid, header: Header, start: int, harvest: Harvest) -> Header:
    """Give a column that has no unit the one that a title, comment or footnote states."""
    below = (row for row in grid.rows[header.bottom + 1 :] if row and row[0] and not any(row[1:]))
    lines = [cell for row in (*grid.rows[start : header.top], *below) for cell in row if cell]
    if header.bottom > header.top:
        lines += [cell for cell in grid.rows[header.top] if re.search(r"rates\b|data\b", cell)]
    units = [unit for line in lines if 2 < len(line) < 500 for unit in caption_units(line)]
    columns = []
    for column in header.columns.all:
        meaning = column.meaning
        if meaning and not meaning.unit and meaning.name != "mission_time" and units:
            wanted = _CAPTIONED.get(meaning.field.kind) if meaning.record_type is not Sif else None
            found = list({u.factor: u for u in units if u.dimension is wanted}.values())
            if len(found) == 1:
                column = replace(column, meaning=replace(meaning, unit=found[0]))
            if found:
                _report_caption(grid, header, column, [unit.text for unit in found], harvest)
        columns.append(column)
    return replace(header, columns=Columns(header.columns.host, tuple(columns)))


def _report_caption(
    grid: Grid, header: Header, column: Column, units: list[str], harvest: Harvest
) -> None:
    sure = len(units) == 1
    harvest.tell(
        "note" if sure else "error",
        "caption_unit" if sure else "ambiguous_unit",
        f"The column's unit, {units[0]}, was taken from a title or comment."
        if sure
        else f"The titles give several units ({', '.join(units)}). Put the unit in the header.",
        grid,
        column_letter=column.letter,
        typed=column.header,
        input_table=header.columns.host.table,
    )


def _read_table(
    grid: Grid, header: Header, body: Body, node: str, project: ProjectFile, harvest: Harvest
) -> None:
    harvest.tables += 1
    headers = [header, *filter(None, [_second_table(grid, header, project)])]
    taken = {column.index for each in headers for column in each.columns.all if column.meaning}
    for each in headers:
        others = taken if each is header else set(range(len(each.columns.all)))
        report_columns(grid, each, body.rows, harvest, others)
        drafts = _drafts(RowReader(grid, each.columns, body.rows), body, node)
        harvest.drafts += _merge_like_sifs(drafts) if len(headers) > 1 else drafts


def _second_table(grid: Grid, header: Header, project: ProjectFile) -> Header | None:
    """Return the other half of a sheet that holds both a SIF's LOPA and its target or design."""
    host = header.columns.host
    other = {Sif: Scenario, Scenario: Sif, ElementRow: Sif}.get(host)
    if other is None or not header.columns.has("sif_id"):
        return None
    part = Grid(grid.file, grid.sheet, grid.rows[: header.bottom + 1])
    second = find_header(part, header.top, project.columns, other, [other])
    if not second or second.columns.missing:
        return None
    taken = {c.index for c in header.columns.all if c.meaning and c.meaning.name != "sif_id"}
    if other is Scenario:
        # Results that the sheet works out are the LOPA's to state, not targets.
        return second if any(map(second.columns.has, _LOPA_INPUTS)) else None
    kept = tuple(Column(c.index, c.header) if c.index in taken else c for c in second.columns.all)
    columns = Columns(Sif, kept)
    wanted = columns.parts if host is Scenario else any(m.field.limit for m in columns.meanings)
    return replace(second, columns=columns) if wanted and not columns.missing else None


def _merge_like_sifs(drafts: list[Draft]) -> list[Draft]:
    """Keep one copy of what a SIF's several rows repeat. Rows that differ stay, as duplicates."""
    by_row: dict[int | None, list[Draft]] = {}
    for draft in drafts:
        by_row.setdefault(draft.origin.row, []).append(draft)
    if not drafts or drafts[0].record_type is not Sif:
        return drafts
    filled = {rows[0].values.get("sif_id") for rows in by_row.values() if _says_more(rows)}
    kept: dict[str, list[Draft]] = {}
    for rows in by_row.values():
        name = rows[0].values.get("sif_id")
        if name and (_says_more(rows) or name not in filled):
            kept.setdefault(repr([(d.values, bool(d.findings)) for d in rows]), rows)
    return [draft for rows in kept.values() for draft in rows]


def _says_more(rows: list[Draft]) -> bool:
    return len(rows) > 1 or len(rows[0].values) > 1 or bool(rows[0].findings)


def _drafts(reader: RowReader, body: Body, node: str) -> list[Draft]:
    host = reader.columns.host
    if host is Scenario:
        return read_scenarios(reader, "" if reader.columns.has("node") else node, body.node_headings)
    if host is Sif:
        return read_register(reader)
    if host is ElementRow:
        return read_elements(reader)
    own, drafts = reader.columns.of(host), []
    for row in reader.rows:
        drafts.append(reader.draft(host, row, own))
        reader.add_rest(drafts[-1], row)
    return drafts
