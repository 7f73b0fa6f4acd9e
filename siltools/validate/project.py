"""Validates a whole project in one pass."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from siltools.machinery.checks.cases import build_machine_cases
from siltools.model.calibration import Calibration
from siltools.model.case import Criteria, Hazard, SifCase
from siltools.model.fields import Record, fold
from siltools.model.machine_case import MachineCase
from siltools.model.reasons import is_put_off
from siltools.model.results.checks import ExpectationResult
from siltools.model.results.findings import Finding, finding
from siltools.model.settings import Settings
from siltools.model.tables import Tables
from siltools.model.tables.answers import Answer
from siltools.model.tables.hardware import Device
from siltools.model.tables.hazards import Layer, MatrixCell, MinimumSil, Tolerable
from siltools.model.tables.operations import Option
from siltools.model.tables.register import Sif
from siltools.rules.ledger import Ledger
from siltools.validate.cases import CaseBuilder
from siltools.validate.checker import Judge, judge_here
from siltools.validate.columns import check_columns
from siltools.validate.credits import link_credits
from siltools.validate.devices import check_device, merge_handbooks
from siltools.validate.elements import needs_no_test
from siltools.validate.field_data import Handbook
from siltools.validate.hazards import check_hazard, check_layers, check_study, check_unguarded
from siltools.validate.identify import identify, source_id
from siltools.validate.links import link_layers, link_sifs
from siltools.validate.logbook import Service, read_logs, split_findings
from siltools.validate.options import link_options
from siltools.validate.rivals import link_rivals


@dataclass(frozen=True)
class Validated:
    """A project that is ready to compute."""

    tables: Tables
    settings: Settings
    calibration: Calibration
    handbook: Handbook
    cases: tuple[SifCase, ...]
    machines: tuple[MachineCase, ...]
    sif_records: Mapping[str, tuple[Record, ...]]
    """The input rows that each SIF or machine function rests on, by its id."""
    hazards: tuple[tuple[Hazard, Criteria], ...]
    """The scenarios that no error touches, whether or not a SIF guards them."""
    bad_rows: frozenset[tuple[str, str]]
    """The table and key of each row that an error touches."""
    findings: tuple[Finding, ...]
    expectations: tuple[ExpectationResult, ...]
    service: Service

    def is_valid(self, record: Record) -> bool:
        return (record.table, record.key) not in self.bad_rows

    @property
    def answers(self) -> list[Answer]:
        return list(filter(self.is_valid, self.tables[Answer]))


def validate(
    tables: Tables,
    settings: Settings,
    calibration: Calibration,
    earlier: Iterable[Finding] = (),
    *,
    columns_checked: bool = False,
    judge: Judge = judge_here,
) -> Validated:
    """Check every table and rule, and build each SIF's case.

    Args:
        tables: The rows as they were read.
        settings: The project's settings.
        calibration: The risk graph's calibration.
        earlier: The findings from reading the tables.
        columns_checked: Skip Great Expectations, which is slow to import, because ``earlier``
            holds its errors from a stored run of the same files.
        judge: Puts the columns to Great Expectations.
    """
    logs = tables.logs
    # A question that is listed, and not yet answered, is no bad row.
    tables = Tables(row for row in tables if not isinstance(row, Answer) or row.answer)
    tables, repeats = merge_handbooks(tables)
    tables, put_off = _without_placeholders(tables)
    tables = Tables(identify(tables), logs)
    ledger = Ledger(tables)
    earlier, on_logs = split_findings(earlier, logs)
    ledger.add([*earlier, *repeats, *put_off])
    expectations: list[ExpectationResult] = []
    if not columns_checked:
        failures, expectations = check_columns(tables, needs_no_test(tables), judge)
        failures, in_logs = split_findings(failures, logs)
        ledger.add(failures)
        on_logs += in_logs
    ledger.add([f for d in tables[Device] if ledger.sound(d) for f in check_device(d)])

    service = read_logs(tables, settings, ledger, on_logs)
    # A case holds in_service only where there are logs, and then gets what they are held against.
    for_cases = settings if service.logbook else replace(settings, in_service=None)
    builder = CaseBuilder(tables, for_cases, calibration, ledger, service.logbook)
    hazards = link_layers(tables, ledger)

    def sound_hazards() -> list[tuple[Hazard, Criteria]]:
        sound = (h for h in hazards if all(map(ledger.sound, builder.rows_behind([h]))))
        return [(hazard, builder.criteria([hazard.scenario])) for hazard in sound]

    ledger.add([f for pair in sound_hazards() for f in check_hazard(*pair)])
    usable = sound_hazards()
    sifs = link_sifs(tables, hazards, ledger)
    options = link_options(tables[Option], [rows.sif.sif_id for rows in sifs], ledger)
    built = [builder.build(rows, options[fold(rows.sif.sif_id)]) for rows in sifs]
    built, usable = link_credits(link_rivals(built), usable, ledger)
    ledger.add(found for pair in usable for found in check_layers(*pair))
    if study := [hazard for hazard, _ in usable]:
        ledger.add(check_study(study, builder.criteria([hazard.scenario for hazard in study])))
    ledger.add(check_unguarded(usable, (rows.sif.sif_id for rows in sifs)))
    sif_records = {case.sif.sif_id: records for case, records in built}
    machines = build_machine_cases(tables, settings, ledger)
    for machine, records in machines:
        sif_records[machine.function_id] = (*sif_records.get(machine.function_id, ()), *records)
    in_use = [*builder.rows_behind(hazards), *(r for _, records in built for r in records)]
    ledger.add(_unused_rows(tables, in_use))
    return Validated(
        tables=tables,
        settings=settings,
        calibration=calibration,
        handbook=builder.handbook,
        cases=tuple(case for case, _ in built),
        machines=tuple(machine for machine, _ in machines),
        sif_records=sif_records,
        hazards=tuple(usable),
        bad_rows=frozenset((r.table, r.key) for r in tables if not ledger.sound(r)),
        findings=(*ledger.findings(sif_records), *service.findings),
        expectations=tuple(expectations),
        service=service,
    )


def _without_placeholders(tables: Tables) -> tuple[Tables, list[Finding]]:
    """A justification lifts a limit, which ``TBD`` must not."""
    rows, findings = [], []
    for row in tables:
        if isinstance(row, Sif | Layer) and row.justification and is_put_off(row.justification):
            message = (
                f"'{row.justification}' gives no reason yet, so it counts as no justification."
            )
            findings.append(finding("justification_put_off", message, row, "justification"))
            row = replace(row, justification="")
        rows.append(row)
    return Tables(rows), findings


def _unused_rows(tables: Tables, in_use: Iterable[Record]) -> Iterator[Finding]:
    used = {(record.table, record.key.partition("#")[0]) for record in in_use}
    for record in tables:
        looked_up = isinstance(record, Device | MinimumSil | Tolerable | MatrixCell)
        if looked_up and (record.table, record.key.partition("#")[0]) not in used:
            message = f"No SIF or scenario uses '{source_id(record)}' from {record.table}."
            yield finding("unused_row", message, record)
