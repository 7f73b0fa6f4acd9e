"""Everything that a run publishes, as rows."""

import hashlib
from collections.abc import Iterator

from siltools.assessment.plant import plant_rows
from siltools.assessment.scenarios import scenario_need
from siltools.ingest.project import Ingested
from siltools.model.case import undetected_rate
from siltools.model.fields import Record, fields_of, value_text
from siltools.model.results.findings import Finding
from siltools.model.results.inputs import (
    DEVICE_RATES,
    INPUT_VIEWS,
    SCENARIOS,
    SifInput,
    SourceContent,
    SourceFile,
    record_row,
)
from siltools.model.results.reuse import Fingerprint
from siltools.model.results.row import Row
from siltools.model.sources import Snapshot
from siltools.model.tables.hardware import Device
from siltools.model.tables.hazards import Scenario
from siltools.pipeline.compute import Results
from siltools.pipeline.plan import Plan
from siltools.store.publish import OwnedRow
from siltools.validate.devices import with_error_factor
from siltools.validate.identify import source_id
from siltools.validate.project import Validated


def run_rows(
    snapshot: Snapshot, ingested: Ingested, validated: Validated, plan: Plan, computed: Results
) -> list[OwnedRow]:
    """Return a run's rows, bar its changes. They are the same whether reused or computed."""
    records = {(record.table, record.key): record for record in validated.tables}

    def placed(row: Row) -> Row:
        # A reused finding's row may have moved in its file.
        if isinstance(row, Finding):
            record = records.get((row.input_table or "", row.record_key or ""))
            return row.at(record) if record else row
        return row

    results = plan.reused | computed
    owned = [(owner, placed(row)) for owner in plan.fingerprints for row in results[owner]]
    project = [
        *validated.findings,
        *plan.findings,
        *validated.expectations,
        *ingested.readings,
        *_source_rows(snapshot),
        *_input_rows(validated),
        *_scenario_rows(validated),
        *_cell_rows(validated),
        *(Fingerprint(owner=owner, fingerprint=f) for owner, f in plan.fingerprints.items()),
        *plant_rows([row for _, row in owned], validated.settings),
    ]
    return [*owned, *((None, row) for row in project)]


def _source_rows(snapshot: Snapshot) -> Iterator[Row]:
    contents = {}
    for name, data in snapshot.files.items():
        digest = hashlib.sha256(data).hexdigest()
        contents[digest] = data
        yield SourceFile(file=name, sha256=digest, size=len(data))
    yield from (SourceFile(file=name, sha256=None, size=None) for name in snapshot.unread)
    yield from (SourceContent(sha256=digest, content=data) for digest, data in contents.items())


def _input_rows(validated: Validated) -> Iterator[Row]:
    for record in validated.tables:
        valid = validated.is_valid(record)
        yield record_row(INPUT_VIEWS[type(record)], record, valid=valid)
        if isinstance(record, Device):
            rate = float(undetected_rate(record)) if valid else None
            yield record_row(DEVICE_RATES, with_error_factor(record), valid=valid, lambda_du=rate)


def _scenario_rows(validated: Validated) -> Iterator[Row]:
    needs = {h.scenario.key: scenario_need(h, criteria) for h, criteria in validated.hazards}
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
    for sif_id, records in validated.sif_records.items():
        for record in records:
            yield from _cells(sif_id, record)


def _cells(sif_id: str, record: Record) -> Iterator[SifInput]:
    name_in_results = source_id(record)
    for name, field in fields_of(type(record)).items():
        value = value_text(getattr(record, name))
        if not value or name == "sif_id":
            continue
        cell = record.cells.get(name)
        yield SifInput(
            sif_id=sif_id,
            input_table=record.table,
            record_key=record.key,
            source_id=name_in_results,
            field=name,
            value=value,
            unit=field.unit if field.numeric else "",
            typed=cell.text if cell else None,
            file=record.origin.file or None,
            sheet=record.origin.sheet or None,
            row=record.origin.row,
            column_letter=(cell.column or None) if cell else None,
        )
