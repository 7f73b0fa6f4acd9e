"""Puts each SIF to its logs: its PFD as operated, its outages, and its standing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from siltools.assessment.design import design_of
from siltools.assessment.operated_risk import risk_shortfall
from siltools.assessment.schedule import Schedule
from siltools.model.bands import LEVEL_LABELS, DemandMode
from siltools.model.case import GroupPlan, Part, SifCase, with_groups
from siltools.model.dates import HOURS_PER_DAY, day_of, moment_of, moment_text
from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.quantities import HOURS_PER_YEAR, Floats
from siltools.model.results.row import Row
from siltools.model.results.service import LoggedFailure, OperatedCurve, SifOperation, SifOutage
from siltools.model.results.status import SifStatus
from siltools.model.target import Target
from siltools.plant.equipment import equipment_of
from siltools.plant.tagging import TaggedDesign
from siltools.plant.tree import tree_of
from siltools.service.demands import tally
from siltools.service.history import Depth, History, Periods
from siltools.service.inventory import logged_tags
from siltools.service.logbook import Logbook, Outage
from siltools.service.operated import Operation
from siltools.service.standing import Review, standing_of


def operation_rows(
    case: SifCase, status: SifStatus, per_year: float | None, logbook: Logbook, schedule: Schedule
) -> Iterator[Row]:
    """Yield one SIF's rows. ``per_year`` is the demand rate that its design assumes."""
    key, end = fold(status.sif_id), logbook.as_of
    origin = logbook.origin_of(key)
    start = min(max(end - case.settings.review_period, origin), end)
    outages = [outage for outage in logbook.outages_of.get(key, ()) if outage.end > start]
    flaws = logbook.flaws.get(key, ())
    is_known = status.pfd_avg is not None and not any(flaw.flatters for flaw in flaws)
    average = now = meets = None
    shortfall = unseen = ""
    if is_known and origin <= end:
        operation = _operation(case, logbook, origin, start)
        average, now = operation.average(start, end), operation.at(end)
        if target := _target(status):
            shortfall = _shortfall(operation, status, target, average, per_year, start, end)
            shortfall = shortfall or _broken_promise(case, average)
            shortfall = shortfall or risk_shortfall(case, target, logbook, start, end)
            meets = not shortfall
            if meets:
                unseen = _unseen(outages, status, target, average, end - start)
        yield from _curves(status.sif_id, operation, start, end)
    demands = tally(logbook.demands.get(key, ()), start, end, per_year)
    years, most_trips = (end - start) / HOURS_PER_YEAR, case.sif.max_str
    # With no rate given, low demand still assumes one a year at most.
    is_unrated = per_year is None and case.sif.mode is DemandMode.LOW
    at_most = tally(logbook.demands.get(key, ()), start, end, 1.0) if is_unrated else None
    standing, reason = standing_of(
        Review(
            demands=demands,
            low_demand=at_most,
            shortfall=shortfall,
            unseen=unseen,
            down=[_down_words(outage, logbook) for outage in outages if outage.end > end],
            tests=schedule.tests_of(key),
            worn=schedule.worn_in(key),
            trips_allowed=None if most_trips is None else most_trips * years,
            flaws=flaws,
            design=status.status,
            has_hardware=bool(case.subsystems),
            provisional=bool(status.open_questions),
        )
    )
    bypassed = Periods.of(outage[:2] for outage in outages if outage.cause == "bypass")
    yield SifOperation(
        sif_id=status.sif_id,
        standing=standing,
        reason="It is not in service yet." if origin > end and standing == "ok" else reason,
        pfd_operated=average,
        pfd_now=now,
        meets_target=meets,
        out_now=any(outage.end > end for outage in outages),
        bypass_hours=bypassed.hours(start, end),
        demands=demands.real,
        expected_demands=demands.expected,
        demand_p=demands.chance,
        failed_demands=demands.failed,
        spurious_trips=demands.spurious,
        in_service=day_of(origin),
        period_start=day_of(start),
    )
    for outage in outages:
        yield SifOutage(
            sif_id=status.sif_id,
            tag=logbook.inventory.name_of(outage.named.assets) or None,
            cause=outage.cause,
            started=moment_of(outage.start),
            ended=moment_of(outage.end) if outage.end <= end else None,
            reason=outage.reason or None,
            approved_by=outage.approved_by or None,
            work_order=outage.work_order or None,
            file=outage.origin.file,
            sheet=outage.origin.sheet or None,
            row=outage.origin.row,
        )


def failure_rows(logbook: Logbook) -> Iterator[LoggedFailure]:
    for failure in logbook.failures:
        yield LoggedFailure(
            tag=failure.tag,
            device_id=failure.device_id or None,
            found=None if math.isnan(failure.time) else moment_of(failure.time),
            failure_class=failure.failure_class,
            counts=failure.counts,
            work_order=failure.work_order or None,
            file=failure.origin.file,
            sheet=failure.origin.sheet or None,
            row=failure.origin.row,
        )


def _operation(case: SifCase, logbook: Logbook, origin: float, start: float) -> Operation:
    tags, numbers = logged_tags(case.subsystems), logbook.inventory.numbers
    groups = (group for plan in case.subsystems for group in plan.groups)
    switched = {id(g): own for g, own in zip(groups, tags, strict=True) if g.voting.diagnostic}

    def as_tested(group: GroupPlan) -> GroupPlan:
        """The 1oo2D formula knows no ages, so it takes the longest that its items reached."""
        if id(group) not in switched:
            return group
        keys = (tag.key for channel in switched[id(group)] for own in channel for tag in own)
        pasts = [logbook.histories[numbers[key]] for key in keys]
        oldest = {
            depth: max(past.greatest_age(depth, start, logbook.as_of, origin) for past in pasts)
            for depth in (Depth.PARTIAL, Depth.PROOF)
        }
        channels = (tuple(_stretched(part, oldest) for part in c) for c in group.channels)
        return replace(group, channels=tuple(channels))

    design = design_of(with_groups(case, as_tested) if switched else case)
    equipment = equipment_of([TaggedDesign(case.sif.sif_id, design, tags)])
    histories = [[logbook.histories[numbers[t.key]] for t in item.tags] for item in equipment.items]
    outages = logbook.outages_of.get(fold(case.sif.sif_id), ())
    down = Periods.of(outage[:2] for outage in outages if outage.named.sif)
    return Operation(tree_of(equipment), histories, down, origin)


def _stretched(part: Part, oldest: dict[Depth, float]) -> Part:
    row = part.row
    proof = max(row.test_interval or 0.0, oldest[Depth.PROOF])
    partial = row.partial_interval and max(row.partial_interval, oldest[Depth.PARTIAL])
    return replace(part, row=replace(row, test_interval=proof, partial_interval=partial))


def _target(status: SifStatus) -> Target | None:
    if status.target_label is None:
        return None
    return Target(
        level=LEVEL_LABELS.index(status.target_label) - 1,
        limit=status.target_pfh if status.target_pfd is None else status.target_pfd,
        mode=DemandMode(status.demand_mode or DemandMode.LOW),
        method=status.target_method or "",
    )


def _shortfall(
    operation: Operation,
    status: SifStatus,
    target: Target,
    average: float,
    per_year: float | None,
    start: float,
    end: float,
) -> str:
    """Return in words how a SIF misses its target as operated, or nothing if it does not."""
    if status.is_too_slow:
        return "Its design is too slow, however it is operated"
    low = target.mode is DemandMode.LOW
    if low and target.met_by(average):
        return ""
    hours = operation.defeated_hours(start, end)
    figure = average
    if not low:
        # Each demand that comes while it cannot act is a dangerous failure.
        least = HOURS_PER_YEAR if target.mode is DemandMode.CONTINUOUS else 1.0
        missed = hours * max(per_year or 0.0, least) / HOURS_PER_YEAR
        figure = (status.pfh or 0.0) + (missed / (end - start) if hours else 0.0)
        if target.met_by(figure):
            return ""
    limit = f" of {scientific(target.limit)}" if target.limit else ""
    name = "PFD" if low else "PFH"
    words = f"As operated, its {name} of {scientific(figure)} misses the target{limit}"
    words += ", as its design does" * (status.status == "fail" and (status.margin or 1) < 1)
    return words + f". It could not act at all for {math.ceil(hours):,} h" * bool(hours)


def _broken_promise(case: SifCase, average: float) -> str:
    """In high demand the target is a PFH, which says nothing of a PFD that others count on."""
    credit = min((promise.pfd for promise in case.promises), default=1.0)
    if case.sif.mode is DemandMode.LOW or average <= credit:
        return ""
    return (
        f"As operated, its PFD of {scientific(average)} misses its credit of {scientific(credit)}"
    )


def _unseen(
    outages: Sequence[Outage], status: SifStatus, target: Target, average: float, period: float
) -> str:
    """A bypass that starts and ends on one date counts for nothing, yet may have lasted the day."""
    days = {o.start for o in outages if o.cause == "bypass" and o.start == o.end}
    days = {start for start in days if start % HOURS_PER_DAY == 0}
    if status.demand_mode != "low" or not (days and period):
        return ""
    if target.met_by(min(average + len(days) * HOURS_PER_DAY / period, 1.0)):
        return ""
    return (
        f"Its bypasses on {len(days)} day{'s' * (len(days) > 1)} have no times and count for "
        "nothing, but whole days could lose its target"
    )


def _down_words(outage: Outage, logbook: Logbook) -> str:
    name = logbook.inventory.name_of(outage.named.assets) or "the whole SIF"
    state = "bypassed" if outage.cause == "bypass" else "failed"
    return f"{name} ({state} since {moment_text(moment_of(outage.start))})"


def _curves(sif_id: str, operation: Operation, start: float, end: float) -> Iterator[OperatedCurve]:
    pasts: Sequence[History] = [past for own in operation.histories for past in own]
    proofs = np.unique(np.concatenate([past.covering(Depth.PROOF) for past in pasts]))
    partials = np.unique(np.concatenate([p.tests[p.depths == Depth.PARTIAL] for p in pasts]))

    def between(tests: Floats, first: float, last: float) -> tuple[float, ...]:
        low, high = tests.searchsorted([first, last], "right")
        return tuple((tests[low:high] - first).tolist())

    for times, pfds in operation.curve(start, end):
        first, last = times[0], times[-1]
        yield OperatedCurve(
            sif_id=sif_id,
            started=moment_of(float(first)),
            times=tuple((times - first).tolist()),
            pfds=tuple(pfds.tolist()),
            proof_tests=between(proofs, first, last),
            partial_tests=between(partials, first, last),
        )
