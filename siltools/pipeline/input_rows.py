"""The rows that show what a run read. They need none of its results."""

import hashlib
from collections.abc import Iterator
from typing import Any

from siltools.assessment.scenarios import scenario_need
from siltools.ingest.project import Ingested
from siltools.machinery.checks.cases import library_rows
from siltools.model.case import detected_rate, undetected_rate
from siltools.model.fields import Record, fields_of, value_text
from siltools.model.frozen import altered, made
from siltools.model.results.field_data import RateUpdate
from siltools.model.results.inputs import (
    DEVICE_RATES,
    INPUT_VIEWS,
    SCENARIOS,
    SifInput,
    SourceContent,
    SourceFile,
    log_rows,
    record_row,
)
from siltools.model.results.row import Row
from siltools.model.sources import Snapshot
from siltools.model.tables.hardware import Device
from siltools.model.tables.hazards import Scenario
from siltools.validate.devices import with_error_factor
from siltools.validate.identify import source_id
from siltools.validate.project import Validated


def input_rows(snapshot: Snapshot, ingested: Ingested, validated: Validated) -> list[Row]:
    return [
        *validated.findings,
        *validated.expectations,
        *ingested.readings,
        *ingested.shared_requirements,
        *ingested.fates,
        *_source_rows(snapshot),
        *_table_rows(validated),
        *_log_rows(validated),
        *library_rows(validated.tables),
        *validated.handbook.updates.values(),
        *_scenario_rows(validated),
        *_cell_rows(validated),
    ]


def _source_rows(snapshot: Snapshot) -> Iterator[Row]:
    contents = {}
    for name, data in snapshot.files.items():
        digest = hashlib.sha256(data).hexdigest()
        contents[digest] = data
        yield SourceFile(file=name, sha256=digest, size=len(data))
    yield from (SourceFile(file=name, sha256=None, size=None) for name in snapshot.unread)
    yield from (SourceContent(sha256=digest, content=data) for digest, data in contents.items())


def _table_rows(validated: Validated) -> Iterator[Row]:
    for record in validated.tables:
        valid = validated.is_valid(record)
        yield record_row(INPUT_VIEWS[type(record)], record, valid=valid)
        if isinstance(record, Device):
            used = validated.handbook.usable(record.device_id) if valid else None
            rate = float(undetected_rate(used)) if used else None
            device = used or with_error_factor(record)
            detected = (
                {"lambda_dd": float(detected_rate(used))} if used and detected_rate(used) else {}
            )
            yield record_row(DEVICE_RATES, device, valid=bool(used), lambda_du=rate, **detected)


def _log_rows(validated: Validated) -> Iterator[Row]:
    for log, bad in zip(validated.tables.logs, validated.service.bad_rows, strict=False):
        yield from log_rows(log, (~bad).tolist())


def _scenario_rows(validated: Validated) -> Iterator[Row]:
    tags: dict[str, list[str]] = {}
    for case in validated.cases:
        for hazard in case.hazards:
            tags.setdefault(hazard.scenario.key, []).extend(part.row.tag for part in case.parts)
    needs = {
        hazard.scenario.key: scenario_need(hazard, criteria, tags.get(hazard.scenario.key, ()))
        for hazard, criteria in validated.hazards
    }
    for scenario in validated.tables[Scenario]:
        if (need := needs.get(scenario.key)) is None:
            yield record_row(SCENARIOS, scenario, valid=False)
            continue
        yield from need.findings
        yield record_row(
            SCENARIOS,
            scenario,
            valid=True,
            required_rrf=need.required_rrf,
            mitigated_frequency=need.mitigated_frequency,
            graph_label=need.graph_label,
        )


def _cell_rows(validated: Validated) -> Iterator[SifInput]:
    cells: dict[int, list[SifInput]] = {}  # One device's cells serve many SIFs.
    for sif_id, records in validated.sif_records.items():
        for record in records:
            if id(record) in cells:
                yield from (altered(cell, sif_id=sif_id) for cell in cells[id(record)])
            else:
                yield from cells.setdefault(id(record), list(_cells(sif_id, record)))
            if isinstance(record, Device) and record.key in validated.handbook.updates:
                yield _updated_rate(sif_id, record, validated.handbook.updates[record.key])


def _place(sif_id: str, record: Record) -> dict[str, Any]:
    """Return what all the inputs from one row have in common."""
    return {
        "sif_id": sif_id,
        "input_table": record.table,
        "record_key": record.key,
        "source_id": source_id(record),
        "file": record.origin.file or None,
        "sheet": record.origin.sheet or None,
        "row": record.origin.row,
    }


def _updated_rate(sif_id: str, device: Device, update: RateUpdate) -> SifInput:
    """No cell holds this rate, but it is the input that field records move."""
    return SifInput(
        **_place(sif_id, device),
        field="updated_lambda_du",
        value=f"{update.lambda_du:.6g}",
        unit="1/h",
        typed=None,
        column_letter=None,
    )


def _cells(sif_id: str, record: Record) -> Iterator[SifInput]:
    place = _place(sif_id, record)
    for name, field in fields_of(type(record)).items():
        value = getattr(record, name)
        if value is None or value in ("", ()) or name in ("sif_id", "function_id"):
            continue
        cell = record.cells.get(name)
        yield made(
            SifInput,
            place,
            field=name,
            value=value_text(value),
            unit=field.unit if field.numeric else "",
            typed=cell.text if cell else None,
            column_letter=(cell.column or None) if cell else None,
        )
