"""The first two steps: files to tables, and tables to cases."""

import dataclasses
from collections.abc import Iterable, Mapping
from datetime import date

from siltools.ingest.alternatives import parse_options
from siltools.ingest.calibration import read_calibration
from siltools.ingest.project import Ingested, read_project
from siltools.model.results.findings import Finding
from siltools.model.sources import Snapshot
from siltools.pipeline.progress import announce
from siltools.validate.checker import current_checker
from siltools.validate.project import Validated, validate


def ingest_files(snapshot: Snapshot, overrides: Mapping[str, int | str]) -> Ingested:
    announce("Reading the files")
    ingested = read_project(snapshot)
    settings, as_of = ingested.settings, overrides.get("as_of")
    settings = dataclasses.replace(
        settings,
        draws=int(overrides.get("draws", settings.draws)),
        seed=int(overrides.get("seed", settings.seed)),
        as_of=date.fromisoformat(str(as_of)) if as_of else settings.as_of,
    )
    tables, on_options = parse_options(ingested.tables)
    findings = (*ingested.findings, *on_options)
    return dataclasses.replace(ingested, settings=settings, tables=tables, findings=findings)


def validate_tables(snapshot: Snapshot, ingested: Ingested) -> Validated:
    announce("Validating")
    calibration = read_calibration(snapshot, ingested.settings.risk_graph)
    return validate(
        ingested.tables,
        ingested.settings,
        calibration,
        ingested.findings,
        judge=current_checker().judge,
    )


def exit_status(rows: Iterable[object]) -> int:
    """Return 1 where any of the rows is an error finding, else 0."""
    return int(any(isinstance(row, Finding) and row.severity == "error" for row in rows))
