"""Tries changes on a stored SIF, by the steps of a real run. Nothing is saved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from siltools.assessment.doubt import sample
from siltools.assessment.hardware import verify
from siltools.assessment.status import verdict_rows
from siltools.assessment.targets import determine
from siltools.assessment.targets_steps import graph_steps
from siltools.determination.graph import GraphPath, Judgement, risk_graph
from siltools.ingest.cells import parse_cell
from siltools.model.calibration import PARAMETERS
from siltools.model.case import Criteria, GroupPlan, Hazard, Part, SifCase, with_parts
from siltools.model.fields import fields_of, fold
from siltools.model.notation import interval_text
from siltools.model.quantities import Quantity, point
from siltools.model.results.findings import Finding
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.results.targets import RiskGraphStep
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.register import Sif
from siltools.model.voting import Voting
from siltools.optimisation import edits
from siltools.validate.elements import check_element
from siltools.validate.project import Validated

R = TypeVar("R", bound=Row)

NO_PARTIAL_TEST = "none"


@dataclass(frozen=True, kw_only=True)
class Edit:
    """Changes to one voted group. ``None`` keeps today's value. Shares are fractions."""

    subsystem: str
    group: str = ""
    test_interval: str | None = None
    """As it would be typed in a cell, such as ``6 months``."""
    ptc: float | None = None
    partial_interval: str | None = None
    """Likewise, or ``NO_PARTIAL_TEST``."""
    partial_coverage: float | None = None
    voting: str | None = None
    beta: float | None = None
    devices: Mapping[str, str] = field(default_factory=dict)
    """The id of each device that goes, with the id of the one that takes its place."""


@dataclass(frozen=True)
class Outcome:
    """A SIF, and the rows that a run would publish for it."""

    case: SifCase
    rows: tuple[Row, ...]

    def of(self, kind: type[R]) -> list[R]:
        return [row for row in self.rows if isinstance(row, kind)]

    @property
    def status(self) -> SifStatus:
        return self.of(SifStatus)[0]


def case_of(project: Validated, sif_id: str) -> SifCase | None:
    """Return a SIF's case, if it is valid and has hardware."""
    cases = (case for case in project.cases if fold(case.sif.sif_id) == fold(sif_id))
    return next((case for case in cases if case.subsystems and not case.errors), None)


def usable_devices(project: Validated) -> list[str]:
    devices = map(project.handbook.usable, project.handbook.devices)
    return sorted((device.device_id for device in devices if device), key=fold)


def devices_of(group: GroupPlan) -> list[str]:
    return list(dict.fromkeys(p.device.device_id for channel in group.channels for p in channel))


def todays_values(group: GroupPlan) -> dict[str, str]:
    """Return in words what a group has today, for each field of ``Edit`` but its devices."""
    rows = [part.row for channel in group.channels for part in channel]

    def hours(values: Iterable[float | None]) -> str:
        return " or ".join(map(interval_text, sorted(set(filter(None, values))))) or "none"

    def shares(values: Iterable[Quantity | None]) -> str:
        points = sorted({point(value) for value in values if value is not None})
        return " or ".join(f"{100 * share:.4g}" for share in points) or "none"

    return {
        "test_interval": hours(row.test_interval for row in rows),
        "ptc": shares(row.ptc for row in rows),
        "partial_interval": hours(row.partial_interval for row in rows),
        "partial_coverage": shares(row.partial_coverage for row in rows),
        "voting": str(group.voting),
        "beta": shares(group.betas),
    }


def edited(project: Validated, case: SifCase, changes: Iterable[Edit]) -> SifCase:
    """Return the case with the changes made. ``ValueError`` says why one cannot be."""
    for edit in changes:
        where = edit.subsystem, edit.group
        case = _with_devices(project, case, edit)
        if edit.test_interval is not None:
            case = edits.with_test_interval(case, _hours(edit.test_interval), *where)
        if edit.ptc is not None:
            case = edits.with_coverage(case, edit.ptc, *where)
        case = _with_partial_test(case, edit)
        if edit.beta is not None:
            case = edits.with_beta(case, edit.beta, *where)
        if edit.voting is not None:
            case = edits.with_voting(case, Voting.parse(edit.voting), *where)
    return case


def assess(case: SifCase) -> Outcome:
    """Return the verdict on a SIF with hardware. ``ValueError`` says why a run would refuse it."""
    findings: list[Finding] = []
    for part in case.parts:
        typed = part.row if part.ptc_stated else replace(part.row, ptc=None)
        findings += check_element(typed, part.device, case.settings, case.mission_time)
    if error := next((found for found in findings if found.severity == "error"), None):
        raise ValueError(error.message)
    determined, verified = determine(case), verify(case)
    sampled = sample(case, verified.model, determined.target)
    return Outcome(case, (*verdict_rows(case, determined, verified, sampled), *findings))


def follow_answers(
    project: Validated, answers: Mapping[str, Judgement]
) -> tuple[GraphPath, list[RiskGraphStep]]:
    """Return the way through the project's risk graph, for an answer to each parameter."""
    severity, exposure, avoidance, demand_rate = (answers[name] for name in PARAMETERS)
    calibration, settings = project.calibration, project.settings
    path = risk_graph(
        severity, exposure, avoidance, demand_rate, calibration, settings.fuzzy_overlap
    )
    case = SifCase(
        sif=Sif(),
        mission_time=settings.mission_time,
        settings=settings,
        criteria=Criteria(calibration),
        hazards=(Hazard(Scenario()),),
    )
    return path, list(graph_steps(case, {0: path}))


def _hours(text: str) -> float:
    parsed = parse_cell(text, fields_of(ElementRow)["test_interval"])
    if parsed.problem or not isinstance(parsed.value, float):
        why = parsed.problem.message if parsed.problem else "Give a time, such as 6 months."
        raise ValueError(f"'{text}' is not taken as an interval. {why}")
    return parsed.value


def _with_devices(project: Validated, case: SifCase, edit: Edit) -> SifCase:
    # Each row is swapped once, so that A for B beside B for C does not turn A into C.
    swaps: dict[str, Part] = {}
    for old, new in edit.devices.items():
        if (device := project.handbook.usable(new)) is None:
            raise ValueError(f"the devices table has no usable '{new}'")
        swapped = edits.with_device(case, device, edit.subsystem, edit.group, replaces=old)
        swaps |= {
            now.row.key: now
            for was, now in zip(case.parts, swapped.parts, strict=True)
            if was != now
        }
    if not swaps:
        return case
    return with_parts(case, lambda p: swaps.get(p.row.key, p), edit.subsystem, edit.group)


def _with_partial_test(case: SifCase, edit: Edit) -> SifCase:
    """With only its interval or its coverage given, change the partial tests that there are."""
    where = edit.subsystem, edit.group
    if edit.partial_interval == NO_PARTIAL_TEST:
        return edits.with_partial_test(case, None, None, *where)
    if edit.partial_interval is None and edit.partial_coverage is None:
        return case
    hours = None if edit.partial_interval is None else _hours(edit.partial_interval)
    changed: list[Part] = []

    def change(part: Part) -> Part:
        row = part.row
        interval = hours or row.partial_interval
        coverage = row.partial_coverage if edit.partial_coverage is None else edit.partial_coverage
        if interval is None or coverage is None:
            return part
        changed.append(part)
        return replace(part, row=replace(row, partial_interval=interval, partial_coverage=coverage))

    case = with_parts(case, change, *where)
    if not changed:
        raise ValueError("A new partial test needs both its interval and its coverage.")
    return case
