"""Reads a snapshot into typed tables, with a finding for whatever was not read as it stands."""

import dataclasses
import posixpath
from dataclasses import dataclass

from siltools.ingest.bare_devices import with_bare_devices
from siltools.ingest.categories import check_categories
from siltools.ingest.delimited import decode, read_delimited
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Draft, Harvest
from siltools.ingest.headers import match_header
from siltools.ingest.layout import find_header, table_named
from siltools.ingest.limits import MAX_SIFS
from siltools.ingest.machine_levels import with_levels_placed
from siltools.ingest.open_pha import read_open_pha
from siltools.ingest.project_file import ProjectFile, read_project_file
from siltools.ingest.register_rows import without_echoes
from siltools.ingest.scenario_ids import name_scenarios
from siltools.ingest.sheets import read_sheet
from siltools.ingest.snapshot import IGNORE, PROJECT_FILE, TABLE_SUFFIXES, WORKBOOK_SUFFIXES
from siltools.ingest.vdma import read_library
from siltools.ingest.words import nearest, plain
from siltools.ingest.workbook import (
    OLE_MAGIC,
    PARQUET_MAGIC,
    ZIP_MAGIC,
    read_parquet,
    read_workbook,
)
from siltools.model.errors import UnusableError
from siltools.model.fields import Record, fields_of, fold
from siltools.model.results.findings import Finding
from siltools.model.results.reading import ColumnReading
from siltools.model.settings import Settings
from siltools.model.sources import Snapshot
from siltools.model.tables import RECORD_TYPES, Tables
from siltools.model.tables.machines import MachineDevice

REPORT_MARK = "siltools report"


@dataclass(frozen=True)
class Ingested:
    """A project as its files give it, not yet validated."""

    name: str
    settings: Settings
    tables: Tables
    findings: tuple[Finding, ...]
    readings: tuple[ColumnReading, ...]


def read_project(snapshot: Snapshot) -> Ingested:
    """Return the settings and tables in a snapshot. It reads nothing from disk.

    Raises:
        UnusableError: The settings, a file or a whole table cannot be used; a line for each.
    """
    project = read_project_file(snapshot.files.get(PROJECT_FILE, b""))
    harvest = _read_files(snapshot, project)
    if again := with_bare_devices(project, harvest):
        harvest = _read_files(snapshot, again)
    _note_leftovers(snapshot, project, harvest)
    _check_usable(snapshot, harvest)

    harvest.drafts = without_echoes(with_levels_placed(harvest.drafts))
    name_scenarios(harvest.drafts)
    check_categories(harvest.drafts)
    drafts = [each for draft in harvest.drafts for each in (draft, *draft.layers)]
    findings = [*harvest.findings, *(found for draft in drafts for found in draft.findings)]
    findings += _unplaceable(findings)
    stem, suffix = posixpath.splitext(snapshot.name)
    return Ingested(
        name=project.name or (stem if suffix.lower() in TABLE_SUFFIXES else snapshot.name),
        settings=project.settings,
        tables=Tables(draft.record() for draft in drafts),
        findings=tuple(dict.fromkeys(findings)),
        readings=tuple(harvest.readings),
    )


def _read_files(snapshot: Snapshot, project: ProjectFile) -> Harvest:
    harvest = Harvest(findings=list(project.findings), unusable=_unknown_columns(project))
    for file, data in snapshot.files.items():
        calibration = posixpath.normpath(project.settings.risk_graph.replace("\\", "/"))
        if file not in (PROJECT_FILE, project.settings.risk_graph, calibration):
            try:
                _read_file(file, data, project, harvest)
            except UnusableError as error:
                harvest.unusable.append(str(error))
    return harvest


def _record_type(table: str | None) -> type[Record] | None:
    return next((kind for kind in RECORD_TYPES if kind.table == table), None)


def _unknown_columns(project: ProjectFile) -> list[str]:
    return [
        f"{PROJECT_FILE}, [columns.{kind.table}]: There is no column {name!r}. "
        + nearest(name, [*fields_of(kind), IGNORE])
        for kind in RECORD_TYPES
        for name in project.columns.get(kind.table, {}).values()
        if name != IGNORE and not match_header(name, kind)
    ]


def _read_file(file: str, data: bytes, project: ProjectFile, harvest: Harvest) -> None:
    """Go by a file's content where it can: exports often carry the wrong suffix."""
    stem, suffix = posixpath.splitext(posixpath.basename(file).lower())
    if suffix == ".xml":
        _read_library(file, data, harvest)
        return
    if data.startswith((ZIP_MAGIC, OLE_MAGIC)):
        grids = read_workbook(file, data)
    elif data.startswith(PARQUET_MAGIC):
        grids = [read_parquet(file, data)]
    else:
        text, guess = decode(file, data)
        if not text.strip() and (suffix != ".txt" or table_named(stem)):
            raise UnusableError(f"{file} is empty: save it again, or remove it.")
        if suffix == ".opha" or (suffix == ".json" and text.lstrip().startswith("{")):
            read_open_pha(file, text, harvest)
            return
        if suffix == ".parquet" or (suffix in WORKBOOK_SUFFIXES and "\t" not in text[:1000]):
            raise UnusableError(f"{file} is not a {suffix} file: open it and save it again.")
        grids = [read_delimited(file, text)]
        if guess:
            message = f"It is not UTF-8, and was read as {guess}. Check its accented letters."
            harvest.tell("code_page", message, grids[0])
    corner = next((grid.rows[0][0] for grid in grids[:1] if grid.rows and grid.rows[0]), "")
    if corner.lower().startswith(REPORT_MARK):
        harvest.tell("own_report", "It is a report of ours.", Grid(file, "", []))
    else:
        _read_sheets(file, grids, project, harvest)


def _read_library(file: str, data: bytes, harvest: Harvest) -> None:
    devices, findings = read_library(file, data)
    for device in devices:
        values = {name: getattr(device, name) for name in fields_of(MachineDevice)}
        harvest.drafts.append(Draft(MachineDevice, device.origin, values))
    harvest.findings += findings
    harvest.tables += bool(devices)


def _read_sheets(file: str, grids: list[Grid], project: ProjectFile, harvest: Harvest) -> None:
    told = {fold(sheet): table for (name, sheet), table in project.tables.items() if name == file}
    sheets = [grid.sheet for grid in grids]
    for name, sheet in project.tables:
        if name == file and sheet and fold(sheet) not in map(fold, sheets):
            raise UnusableError(f"{file} has no sheet {sheet!r}. {nearest(sheet, sheets)}")
    only = sum(any(map(any, grid.rows)) for grid in grids) <= 1
    whole = _record_type(told.get(""))
    fitting = [grid for grid in grids if whole and (only or _holds(grid, whole, project))]
    if whole and not fitting:
        raise UnusableError(f"{file} has no sheet with the columns of the {whole.table} table.")
    # From a workbook kept elsewhere, only what project.toml asks for is read.
    elsewhere = "/" in file
    for grid in grids:
        table = told.get(fold(grid.sheet)) if grid.sheet else None
        kind = _record_type(table) or (whole if any(grid is g for g in fitting) else None)
        if table == IGNORE or (elsewhere and not kind):
            harvest.tell("unused_sheet", f"It is left out by {PROJECT_FILE}.", grid)
        else:
            read_sheet(grid, project, harvest, only, kind)


def _holds(grid: Grid, kind: type[Record], project: ProjectFile) -> bool:
    header = find_header(grid, 0, project.columns, table_named(grid.sheet))
    if table_named(grid.sheet) is kind:
        return True
    return bool(header and header.columns.host is kind and header.is_telling)


def _note_leftovers(snapshot: Snapshot, project: ProjectFile, harvest: Harvest) -> None:
    for name in snapshot.unread:
        place, stem = Grid(name, "", []), posixpath.splitext(name.rstrip("/"))[0]
        if project.tables.get((name, "")) == IGNORE:
            harvest.tell("unused_file", f"It is left out by {PROJECT_FILE}.", place)
        elif name.endswith("/"):
            message = "Sub-folders are not read. Name any table in it under [tables]."
            harvest.tell("unread_table" if table_named(stem) else "unused_file", message, place)
        else:
            message = "This kind of file is not read. If it holds a table, save it as xlsx or CSV."
            harvest.tell("unread_table" if table_named(stem) else "unused_file", message, place)
    seen = {(reading.input_table, plain(reading.header)) for reading in harvest.readings}
    for table, headers in project.columns.items():
        for header in headers:
            if not any(t == table and plain(header).endswith(h) and h for t, h in seen):
                message = f"No {table} table has this header of [columns.{table}]."
                place = Grid(PROJECT_FILE, "", [])
                harvest.tell("header_not_found", message, place, typed=header)


def _check_usable(snapshot: Snapshot, harvest: Harvest) -> None:
    named = (draft.values.get("sif_id") or () for draft in harvest.drafts)
    sifs = {fold(name) for ids in named for name in ((ids,) if isinstance(ids, str) else ids)}
    if len(sifs) > MAX_SIFS:
        harvest.unusable.append(f"The project has more than the limit of {MAX_SIFS:,} SIFs.")
    judged = sifs or any("function_id" in draft.values for draft in harvest.drafts)
    for grid, why in harvest.doubtful:
        if judged or not harvest.tables:
            harvest.unusable.append(f"{grid.place}: {why}")
        else:
            harvest.tell("unread_table", f"It was not read: {why}", grid)
    if not harvest.unusable and not harvest.tables:
        harvest.unusable.append(
            f"{snapshot.name} holds no table that siltools knows. A table needs a header row with "
            "columns such as sif_id, device_id or cause; `siltools init` writes a template."
            + "".join(f" {hint}" for hint in harvest.hints[:3])
        )
    if harvest.unusable:
        raise UnusableError("\n".join(harvest.unusable))


def _unplaceable(findings: list[Finding]) -> list[Finding]:
    """A row whose SIF cannot be read may be any SIF's, so none of its table's may pass."""
    message = "A row's sif_id cannot be read, so any SIF of this table may lack that row."
    return [
        dataclasses.replace(found, code="unknown_sif", message=message, row=None, typed=None)
        for found in findings
        if found.field == "sif_id"
        and found.code in ("error_cell", "formula_without_value")
        and found.input_table != "sifs"
    ]
