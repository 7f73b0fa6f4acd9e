"""Reads a snapshot into typed tables: opens its files, recognises their layout, and extracts."""

import dataclasses
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass

from siltools.ingest.cells.words import plain
from siltools.ingest.drafts import Draft, Harvest
from siltools.ingest.extracting import extract, sifs_of
from siltools.ingest.grid import Grid
from siltools.ingest.importers.open_pha import read_open_pha
from siltools.ingest.importers.vdma import read_library
from siltools.ingest.layout import Layout
from siltools.ingest.layout_file import Pin, quoted, read_pins
from siltools.ingest.limits import MAX_SIFS
from siltools.ingest.opening import open_file
from siltools.ingest.opening.delimited import decode
from siltools.ingest.project_file import ProjectFile, read_project_file
from siltools.ingest.recognising import is_known_header, recognise, table_named, unknown_names
from siltools.ingest.snapshot import (
    IGNORE,
    LAYOUT_FILE,
    PROJECT_FILE,
    TABLE_SUFFIXES,
    split_reference,
)
from siltools.model.errors import UnusableError
from siltools.model.fields import fields_of, fold
from siltools.model.results.findings import Finding
from siltools.model.results.reading import CellFate, ColumnReading
from siltools.model.results.specifications import SharedRequirement
from siltools.model.settings import Settings
from siltools.model.sources import Snapshot
from siltools.model.tables import Tables
from siltools.model.tables.machines import MachineDevice
from siltools.own_reports import REPORT_MARK


@dataclass(frozen=True)
class Ingested:
    """A project as its files give it, not yet validated."""

    name: str
    settings: Settings
    tables: Tables
    findings: tuple[Finding, ...]
    readings: tuple[ColumnReading, ...]
    fates: tuple[CellFate, ...] = ()
    shared_requirements: tuple[SharedRequirement, ...] = ()


@dataclass(frozen=True)
class Reading:
    """What each step gave, whether or not the project is usable."""

    project: ProjectFile
    pins: tuple[Pin, ...]
    grids: tuple[Grid, ...]
    layout: Layout
    harvest: Harvest


def read_project(snapshot: Snapshot) -> Ingested:
    """Return the settings and tables in a snapshot. It reads nothing from disk.

    Raises:
        UnusableError: The settings, a file or a whole table cannot be used; a line for each.
    """
    reading = read_steps(snapshot)
    project, harvest = reading.project, reading.harvest
    if harvest.unusable:
        raise UnusableError("\n".join(harvest.unusable))
    drafts = [each for draft in harvest.drafts for each in (draft, *draft.layers)]
    findings = [*harvest.findings, *(found for draft in drafts for found in draft.findings)]
    findings += _unplaceable(findings)
    stem, suffix = posixpath.splitext(snapshot.name)
    return Ingested(
        name=project.name or (stem if suffix.lower() in TABLE_SUFFIXES else snapshot.name),
        settings=project.settings,
        tables=Tables((draft.record() for draft in drafts), harvest.logs),
        findings=tuple(dict.fromkeys(findings)),
        readings=tuple(harvest.readings),
        fates=tuple(harvest.fates),
        shared_requirements=tuple(
            SharedRequirement(item=item, text=text) for item, text in project.srs.items()
        ),
    )


def read_steps(snapshot: Snapshot) -> Reading:
    """Take a snapshot through the three steps. Only a bad TOML file raises ``UnusableError``."""
    project = read_project_file(snapshot.files.get(PROJECT_FILE, b""))
    pins = read_pins(snapshot.files.get(LAYOUT_FILE, b""))
    calibration = project.settings.risk_graph
    settings = (PROJECT_FILE, LAYOUT_FILE, calibration, split_reference(calibration)[0])
    imported, grids = Harvest(findings=list(project.findings)), []
    for file, data in snapshot.files.items():
        try:
            grids += _open(file, data, imported) if file not in settings else []
        except UnusableError as error:
            imported.unusable.append(str(error))
    imported.unusable += unknown_names(grids, project)
    layout = recognise(grids, project, pins)
    harvest = extract(grids, layout, imported)
    _note_leftovers(snapshot, project, harvest)
    _note_gone_sheets(snapshot, pins, grids, harvest)
    _check_usable(snapshot, grids, layout, harvest)
    return Reading(project, pins, tuple(grids), layout, harvest)


def _open(file: str, data: bytes, imported: Harvest) -> list[Grid]:
    """Return a file's sheets, or import it if its format needs no layout."""
    stem, suffix = posixpath.splitext(posixpath.basename(file).lower())
    if suffix == ".xml":
        devices, findings = read_library(file, data)
        for device in devices:
            values = {name: getattr(device, name) for name in fields_of(MachineDevice)}
            imported.drafts.append(Draft(MachineDevice, device.origin, values))
        imported.findings += findings
        imported.tables += bool(devices)
        return []
    if not data.strip() and (suffix != ".txt" or table_named(stem)):
        raise UnusableError(f"{file} is empty: save it again, or remove it.")
    if suffix in (".opha", ".json") and not data.startswith(b"PK"):
        text = decode(file, data)[0]
        if suffix == ".opha" or text.lstrip().startswith("{"):
            read_open_pha(file, text, imported)
            return []
    grids, page = open_file(file, data, is_known_header)
    if page:
        message = f"It is not UTF-8, and was read as {page}. Check its accented letters."
        imported.tell("code_page", message, file)
    if grids and grids[0].text(0, 0).lower().startswith(REPORT_MARK):
        imported.tell("own_report", "It is a report of ours.", file)
        return []
    return grids


def _note_leftovers(snapshot: Snapshot, project: ProjectFile, harvest: Harvest) -> None:
    for name in snapshot.unread:
        if project.tables.get((name, "")) == IGNORE:
            harvest.tell("unused_file", f"It is left out by {PROJECT_FILE}.", name)
            continue
        message = "This kind of file is not read. If it holds a table, save it as xlsx or CSV."
        if name.endswith("/"):
            message = "Sub-folders are not read. Name any table in it under [tables]."
        named = table_named(posixpath.splitext(name.rstrip("/"))[0])
        harvest.tell("unread_table" if named else "unused_file", message, name)
    seen = {plain(reading.header) for reading in harvest.readings if reading.header}
    for table, headers in project.columns.items():
        for header in (header for header in headers if not plain(header).endswith(tuple(seen))):
            message = f"No {table} table has this header of [columns.{table}]."
            harvest.tell("header_not_found", message, PROJECT_FILE, typed=header)


def _note_gone_sheets(
    snapshot: Snapshot, pins: Sequence[Pin], grids: Sequence[Grid], harvest: Harvest
) -> None:
    """A run of one file alone does not miss the others of its folder."""
    there = {fold(grid.reference) for grid in grids}
    for pin in (pin for pin in pins if isinstance(pin.table, type)):
        file = split_reference(pin.reference)[0]
        wanted = file in snapshot.files or snapshot.name not in snapshot.files
        if wanted and file not in snapshot.unread and fold(pin.reference) not in there:
            message = (
                f"It reads {pin.reference}, which is not there. If that was renamed, rename it "
                "here too; if it is gone for good, remove its [[region]]."
            )
            harvest.tell(
                "header_gone", message, LAYOUT_FILE, about=pin.reference, typed=pin.reference
            )


def _check_usable(snapshot: Snapshot, grids: list[Grid], layout: Layout, harvest: Harvest) -> None:
    sifs = sifs_of(harvest.drafts)
    if len(sifs) > MAX_SIFS:
        harvest.unusable.append(f"The project has more than the limit of {MAX_SIFS:,} SIFs.")
    judged = sifs or any("function_id" in draft.values for draft in harvest.drafts)
    sheets = [(grid, layout[grid.file, grid.sheet]) for grid in grids]
    for grid, sheet in (pair for pair in sheets if pair[1].refusal):
        leave = f" To leave it out, put ignore = [{quoted(grid.reference)}] under [tables]."
        why = sheet.refusal + leave * (not sheet.claimed)
        if sheet.claimed or judged or not harvest.tables:
            harvest.unusable.append(f"{grid.place}: {why}")
        else:
            harvest.tell("unread_table", f"It was not read: {why}", grid.file, grid.sheet)
    if not harvest.unusable and not harvest.tables:
        hints = [f" In {grid.place}, {sheet.hint}" for grid, sheet in sheets if sheet.hint]
        harvest.unusable.append(
            f"{snapshot.name} holds no table that siltools knows. A table needs a header row with "
            "columns such as sif_id, device_id or cause; `siltools init` writes a template."
            + "".join(hints[:3])
        )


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
