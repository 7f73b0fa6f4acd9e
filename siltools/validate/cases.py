"""Gathers each SIF's rows into the case that it is computed from."""

import dataclasses
import re
from collections.abc import Iterable, Iterator, Sequence

from siltools.model.calibration import Calibration
from siltools.model.case import Criteria, Hazard, SifCase, SubsystemPlan
from siltools.model.fields import Record, fold
from siltools.model.notation import interval_text
from siltools.model.results.findings import Finding, finding
from siltools.model.settings import Settings
from siltools.model.tables import Tables
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import MatrixCell, MinimumSil, Scenario, Tolerable
from siltools.model.tables.operations import Option
from siltools.model.tables.register import Sif
from siltools.rules.completeness import check_sif_parts
from siltools.rules.ledger import Ledger
from siltools.rules.near_ids import mistyping
from siltools.rules.trip_means import check_trip_means
from siltools.service.logbook import Logbook
from siltools.validate.elements import check_element, fill_blanks
from siltools.validate.field_data import unknown_device, update_handbook
from siltools.validate.links import SifRows
from siltools.validate.options import OptionPlanner
from siltools.validate.structure import plan_subsystems


class CaseBuilder:
    """Looks up what SIFs share: devices and the site's criteria."""

    def __init__(
        self,
        tables: Tables,
        settings: Settings,
        calibration: Calibration,
        ledger: Ledger,
        logbook: Logbook | None = None,
    ) -> None:
        self.settings, self.calibration, self.ledger = settings, calibration, ledger
        self.tolerable = sorted(tables[Tolerable], key=lambda row: row.key)
        self.matrix = sorted(tables[MatrixCell], key=lambda row: row.key)
        self.minima = {fold(row.function_type): row for row in tables[MinimumSil]}
        self.handbook = update_handbook(tables, ledger, logbook, settings.learn_from_tests)
        self.devices = self.handbook.devices
        self.minima.pop("", None)

    def criteria(self, scenarios: Sequence[Scenario], function_type: str = "") -> Criteria:
        """Return the sound rows of the tables that these scenarios look up."""
        looks_up = any(r.tolerable_frequency is None or r.severity is not None for r in scenarios)
        ranked = any(row.likelihood is not None for row in scenarios)
        return Criteria(
            self.calibration,
            tuple(filter(self.ledger.sound, self.tolerable)) if looks_up else (),
            tuple(filter(self.ledger.sound, self.matrix)) if ranked else (),
            self.minima.get(fold(function_type)),
        )

    def rows_behind(self, hazards: Iterable[Hazard]) -> list[Record]:
        """Return the rows that hazards rest on, bad ones too."""
        rows: list[Record] = []
        for hazard in hazards:
            scenario = hazard.scenario
            rows += [scenario, *hazard.layers]
            if scenario.severity is None:
                continue
            if scenario.tolerable_frequency is None and scenario.initiating_frequency is not None:
                categories = ("", fold(scenario.category) or "safety")
                rows += [row for row in self.tolerable if fold(row.category) in categories]
            if scenario.likelihood is not None:
                rows += self.matrix
        return rows

    def build(self, rows: SifRows, options: Sequence[Option]) -> tuple[SifCase, tuple[Record, ...]]:
        """Return a SIF's case, and every input row that it rests on."""
        sif = rows.sif
        mission_time = sif.mission_time or self.settings.mission_time
        subsystems = self._hardware(rows, mission_time)
        hazards = tuple(sorted(rows.hazards, key=lambda hazard: hazard.scenario.key))
        criteria = self.criteria([hazard.scenario for hazard in hazards], sif.function_type)
        if sif.function_type and criteria.minimum is None:
            self.ledger.add(self._near_minima(sif))
        planner = OptionPlanner(self.handbook, self.settings, self.ledger)
        # Against broken hardware, sound options would seem to have errors of their own.
        planned = () if self.ledger.errors(rows.elements) else planner.plan(options, subsystems)
        names = [row.device_id for row in rows.elements]
        names += [name for option in options for name in option.device_ids]
        hardware = [*rows.elements, *options, *self.handbook.rows_behind(names)]
        found = [sif, *self.rows_behind(hazards), criteria.minimum, *hardware]
        records = tuple({id(r): r for r in (*found, *rows.suspects) if r is not None}.values())
        errors = sorted({f"{e.place}: {e.message}" for e in self.ledger.errors(records)})
        case = SifCase(
            sif=sif,
            mission_time=mission_time,
            settings=self.settings,
            criteria=criteria,
            hazards=hazards,
            subsystems=subsystems,
            options=planned,
            errors=tuple(errors),
        )
        return case, records

    def _near_minima(self, sif: Sif) -> Iterator[Finding]:
        words = set(re.findall(r"\w+", fold(sif.function_type)))
        for name, row in self.minima.items():
            listed = set(re.findall(r"\w+", name))
            if words <= listed or listed <= words or mistyping(sif.function_type, name) == "likely":
                message = (
                    f"No minimum SIL applies to '{sif.function_type}', yet it may mean "
                    f"'{row.function_type}', which needs SIL {row.sil}. Spell them alike."
                )
                code, subject = "function_type_mistyped", fold(sif.function_type)
                yield finding(
                    code, message, sif, "function_type", subject=subject, values=[row.sil]
                )

    def _hardware(self, rows: SifRows, mission_time: float) -> tuple[SubsystemPlan, ...]:
        if not rows.elements:
            return ()
        found: list[Finding] = []
        if rows.sif.mission_time is None:
            message = (
                f"mission_time is blank, so the project's {interval_text(mission_time)} is used."
            )
            note = finding("assumed_mission_time", message, rows.sif, "mission_time")
            found.append(dataclasses.replace(note, sif_id=rows.sif.sif_id))
        parts = []
        for row in rows.elements:
            if row.test_interval is None:  # It is an error too, unless a test has nothing to find.
                row = dataclasses.replace(row, test_interval=mission_time)
            device = self.devices.get(fold(row.device_id))
            if device is None and row.device_id:
                found.append(self._unknown_device(row))
            elif device and self.ledger.sound(row) and self.ledger.sound(device):
                found += check_element(row, device, self.settings, mission_time)
            # A stand-in lets the structure be checked in the same pass; the SIF is invalid anyway.
            parts.append(fill_blanks(row, device or Device(), self.settings))
        structural = ("subsystem", "group", "voting", "group_voting", "channel")
        subsystems: tuple[SubsystemPlan, ...] = ()
        if not any(error.field in structural for error in self.ledger.errors(rows.elements)):
            subsystems, structure_findings = plan_subsystems(parts, self.settings)
            found += structure_findings
            if not any(each.severity == "error" for each in found):
                found += check_sif_parts(rows.sif.sif_id, subsystems)
                found += check_trip_means(rows.sif, subsystems)
        self.ledger.add(found)
        return subsystems

    def _unknown_device(self, row: ElementRow) -> Finding:
        message = unknown_device(row.device_id, self.devices)
        return finding("unknown_device", message, row, "device_id")
