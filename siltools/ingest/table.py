"""Reads the rows of a table whose header and extent are known."""

from dataclasses import replace

from siltools.ingest.bare_devices import note_bare_devices
from siltools.ingest.body import Body
from siltools.ingest.cells import Parsed
from siltools.ingest.column_findings import report_columns
from siltools.ingest.columns import Column, Columns
from siltools.ingest.counts import machine_parts_in
from siltools.ingest.element_sheet import read_elements
from siltools.ingest.gates import check_name
from siltools.ingest.grid import Grid
from siltools.ingest.hardware_sheet import read_register
from siltools.ingest.harvest import Draft, Harvest
from siltools.ingest.hazard_sheet import read_scenarios
from siltools.ingest.layer_columns import guess_kind
from siltools.ingest.layout import Header, find_header
from siltools.ingest.machine_levels import required_levels
from siltools.ingest.per_demand import without_opportunities
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.rows import RowReader
from siltools.ingest.second_look import second_look, with_unit_columns
from siltools.ingest.several_devices import check_part_count
from siltools.model.fields import Record
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

_LOPA_INPUTS = ("initiating_frequency", "exposure")


def read_table(
    grid: Grid, header: Header, body: Body, node: str, project: ProjectFile, harvest: Harvest
) -> None:
    """Gather a table's records. ``node`` holds for scenarios that name none."""
    harvest.tables += 1
    headers = [header, *filter(None, [_second_table(grid, header, project)])]
    taken = {column.index for each in headers for column in each.columns.all if column.meaning}
    for each in headers:
        others = taken if each is header else set(range(len(each.columns.all)))
        table, columns = with_unit_columns(grid, each.columns, body.rows)
        columns = without_opportunities(second_look(grid, columns, body.rows, harvest))
        each = replace(each, columns=columns)
        note_bare_devices(grid, columns, body.rows, harvest)
        report_columns(grid, each, body.rows, harvest, others)
        drafts = _drafts(RowReader(table, each.columns, body.rows), body, node, len(headers) == 1)
        harvest.drafts += _merge_like_sifs(drafts) if len(headers) > 1 else drafts


def _second_table(grid: Grid, header: Header, project: ProjectFile) -> Header | None:
    """Return the other half of a sheet that holds both a SIF's LOPA and its target or design."""
    host = header.columns.host
    if host is MachinePart:
        functions = _read_as(MachineFunction, grid, header, project)
        return required_levels(functions) if functions else None
    other = {Sif: Scenario, Scenario: Sif, ElementRow: Sif}.get(host)
    if other is None or not header.columns.has("sif_id"):
        return None
    if not (second := _read_as(other, grid, header, project)):
        return None
    taken = {c.index for c in header.columns.all if c.meaning and c.meaning.name != "sif_id"}
    placed = second.columns.all
    if host is ElementRow:  # A result in an element's row is that element's, not the SIF's.
        taken |= {
            c.index for c in placed if c.meaning and c.meaning.name == "stated_pfd" and not c.cell
        }
    if other is Scenario:
        # Results that the sheet works out are the LOPA's to state, not targets.
        return second if any(map(second.columns.has, _LOPA_INPUTS)) else None
    kept = tuple(Column(c.index, c.header) if c.index in taken else c for c in placed)
    columns = Columns(Sif, kept)
    wanted = columns.parts if host is Scenario else any(m.field.limit for m in columns.meanings)
    return replace(second, columns=columns) if wanted and not columns.missing else None


def _read_as(
    other: type[Record], grid: Grid, header: Header, project: ProjectFile
) -> Header | None:
    """Return the same header as another table's, if it has all that table's required columns."""
    part = Grid(grid.file, grid.sheet, grid.rows[: header.bottom + 1])
    second = find_header(part, header.top, project.columns, other, [other])
    if not second or second.columns.missing:
        return None
    cells = {c.index: c.cell for c in header.columns.all}
    placed = tuple(replace(c, cell=cells.get(c.index, "")) for c in second.columns.all)
    return replace(second, columns=Columns(other, placed))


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


def _drafts(reader: RowReader, body: Body, node: str, alone: bool) -> list[Draft]:
    host = reader.columns.host
    if host is Scenario:
        return read_scenarios(
            reader, "" if reader.columns.has("node") else node, body.node_headings
        )
    if host is Sif:
        return read_register(reader, alone)
    if host is ElementRow:
        return read_elements(reader)
    own, drafts = reader.columns.of(host), []
    for row in reader.rows:
        drafts.append(reader.draft(host, row, own))
        reader.add_rest(drafts[-1], row)
        if host is MachinePart and (tag := drafts[-1].cells.get("tag")):
            check_part_count(drafts[-1], tag, Parsed(machine_parts_in(tag.text)))
        if host is Layer:
            known = not {"tag", "kind"}.isdisjoint(drafts[-1].values)
            check_name(drafts[-1], drafts[-1].cells.get("layer"), known)
            guess_kind(drafts[-1], drafts[-1].values.get("layer", ""))
    return drafts
