"""A SIF's longest proof-test interval, and the single changes that mend one that fails."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from siltools.assessment.hardware_findings import trips_too_often
from siltools.assessment.joint import tied_keys, tied_parts
from siltools.assessment.response import added, response_of
from siltools.model.bands import BEYOND_ONE_SIF, DemandMode
from siltools.model.case import GroupPlan, Part, SifCase, SubsystemPlan, with_parts
from siltools.model.notation import every_text, scientific, seconds_text
from siltools.model.quantities import HOURS_PER_MONTH, Floats, Numbers, point
from siltools.model.results.designs import Remedy
from siltools.model.results.status import SifStatus
from siltools.model.roles import ROLES, roles_of
from siltools.model.tags import tag_letters
from siltools.model.target import Target
from siltools.model.voting import MAX_CHANNELS, Voting
from siltools.model.wording import listed
from siltools.optimisation import edits
from siltools.optimisation.dependants import longest_sparing
from siltools.optimisation.intervals import WEEKS, Found, calendar, longest_passing
from siltools.optimisation.provisional import why_provisional
from siltools.optimisation.rough import rough_measure
from siltools.optimisation.trial import (
    Trial,
    limit_of,
    shortfall,
    sil_limit,
    try_design,
    try_tests,
)

_PARTIAL_INTERVALS = np.array([*WEEKS[:2], *HOURS_PER_MONTH * np.array([1, 2, 3, 4, 6, 12])])
# Proof tests more often than this upset a plant more than new hardware does.
_BEARABLE_INTERVAL = 3 * HOURS_PER_MONTH
_KINDS = ("shorter_interval", "longest_interval", "partial_test", "own_item", "add_channel")
_FINAL_ELEMENT = re.compile(r"final|act|output|aktor|\bfe\b", re.IGNORECASE)
_VALVE = re.compile(r"valve|ventil\b|vanne|válvula|solenoid", re.IGNORECASE)
_SWITCHGEAR = re.compile(r"breaker|contactor|relay|relais|schütz|motor|drive\b", re.IGNORECASE)


@dataclass(frozen=True)
class _Change:
    kind: str
    words: str
    case: SifCase
    """With the change made."""
    trial: Trial
    subsystem: str | None = None
    hours: float | None = None
    assumption: str = ""

    @property
    def intrusion(self) -> tuple[bool, int, float, float]:
        hours = self.hours or 0.0
        frequent = self.kind.endswith("interval") and hours < _BEARABLE_INTERVAL
        return frequent, _KINDS.index(self.kind), -hours, self.trial.measure


def remedies(case: SifCase, target: Target, status: SifStatus) -> list[Remedy]:
    """Return the remedies of a SIF that passes or fails. Each was recomputed, and passes."""
    changes = [] if target.level >= BEYOND_ONE_SIF else list(_Search(case, target, status).all())
    passing = sorted((c for c in changes if c.trial.passes), key=lambda change: change.intrusion)
    if status.status == "fail":
        passing = [_with_caveat(change, target) for change in passing]
    if passing:
        return [_row(case, rank, change) for rank, change in enumerate(passing, 1)]
    words = _no_remedy(case, target, status, changes)
    return [Remedy(sif_id=case.sif.sif_id, rank=1, kind="none", change=words)]


def _with_caveat(change: _Change, target: Target) -> _Change:
    caveat = why_provisional(change.case, target)
    return replace(change, assumption=f"{change.assumption} {caveat}".strip())


def for_slowness(case: SifCase, target: Target | None) -> Remedy:
    """Return what a SIF that is too slow needs. No test or added channel mends it."""
    response = response_of(case)
    subsystem, seconds = response.slowest
    unhurried = replace(case, sif=replace(case.sif, response_time=None, process_safety_time=None))
    words = (
        f"It must act {seconds_text(added(response.seconds, -(response.limit or 0.0)))} sooner, "
        f"which takes faster devices. The slowest subsystem is {subsystem}, with "
        f"{seconds_text(seconds)}."
    )
    if target and not try_design(unhurried, target).passes:
        words += " It misses its target too."
    return Remedy(sif_id=case.sif.sif_id, rank=1, kind="none", subsystem=subsystem, change=words)


class _Search:
    """Tries each kind of change. Where no size of it passes, it gives the strongest."""

    def __init__(self, case: SifCase, target: Target, status: SifStatus) -> None:
        self.case, self.target, self.status = case, target, status
        self.limit = sil_limit(status.sil_architecture, status.sil_systematic)
        self.fails = status.status != "pass"

    def all(self) -> Iterator[_Change]:
        plans = self.case.subsystems
        if self.limit >= self.target.sil:  # No test lifts these limits.
            yield from self._longest_interval()
            for plan in plans if self.fails else ():
                yield from self._shorter_interval(plan) if len(plans) > 1 else ()
                yield from self._partial_test(plan)
        for plan in plans if self.fails else ():
            yield from (
                self._add_channel(plan, g) for g in plan.groups if g.voting.n < MAX_CHANNELS
            )
        if self.fails and (tied := tied_keys(self.case)):
            yield from self._own_items(tied)

    def _own_items(self, tied: set[str]) -> Iterator[_Change]:
        """Try each subsystem's shared items, and all of them if no subsystem's are enough."""
        plans = [plan for plan in self.case.subsystems if tied_parts(plan, tied)]
        singly = [self._own_item([plan], tied) for plan in plans]
        yield from singly
        if len(plans) > 1 and not any(change.trial.passes for change in singly):
            yield self._own_item(plans, tied)

    def _own_item(self, plans: list[SubsystemPlan], tied: set[str]) -> _Change:
        parts = {plan.name: tied_parts(plan, tied) for plan in plans}
        case = edits.with_own_items(self.case, [part for some in parts.values() for part in some])
        nouns = listed(dict.fromkeys(_noun(name, some) for name, some in parts.items()))
        tags = listed(dict.fromkeys(part.row.tag for some in parts.values() for part in some))
        return _Change(
            "own_item",
            f"Give {case.sif.sif_id} its own {nouns}, in place of {tags}",
            case,
            try_design(case, self.target),
            plans[0].name if len(plans) == 1 else None,
            assumption="What is new is like today's, and has no common cause with it.",
        )

    def _longest_interval(self) -> Iterator[_Change]:
        case, today = self.case, {_interval(part) for part in self.case.parts}
        hours = calendar(
            max(today) if self.fails else case.mission_time, {*today, case.mission_time}
        )
        edit = functools.partial(edits.with_test_interval, case)
        found = self._longest(hours, edit, lambda _: hours)
        limiting = ""
        if case.dependants and found.trial.passes:
            spared, limiting = longest_sparing(case, hours[hours <= found.hours], min(today), edit)
            found = self._longest(np.array([spared]), edit, None) if limiting else found
        words = f"Proof test every element at least {every_text(found.hours)}"
        if limiting:
            words += f". Any longer leaves too much risk for {limiting}, which takes credit for it"
        if found.hours == case.mission_time:
            words += ", which is the whole mission"
        assumption = ""
        if found.hours > min(today):
            assumption = "The makers' manuals allow the longer interval, and rates stay constant."
        changed = edit(found.hours)
        yield _Change(
            "longest_interval", words, changed, found.trial, None, found.hours, assumption
        )

    def _shorter_interval(self, plan: SubsystemPlan) -> Iterator[_Change]:
        own = {id(part) for part in plan.parts}
        today = max(map(_interval, plan.parts))
        hours = calendar(today, {today})

        def edit(longest: float) -> SifCase:
            def shorten(part: Part) -> Part:
                return edits.retimed(part, longest) if _interval(part) > longest else part

            return with_parts(self.case, shorten, plan.name)

        def intervals(part: Part) -> Numbers:
            return np.minimum(hours, _interval(part)) if id(part) in own else _interval(part)

        found = self._longest(hours, edit, intervals)
        words = f"Proof test {plan.name} {every_text(found.hours)}, in place of {every_text(today)}"
        yield _Change(
            "shorter_interval", words, edit(found.hours), found.trial, plan.name, found.hours
        )

    def _partial_test(self, plan: SubsystemPlan) -> Iterator[_Change]:
        parts = [part for part in plan.parts if _can_be_stroked(part, plan)]
        today = max((part.row.partial_interval or _interval(part) for part in parts), default=0.0)
        hours = _PARTIAL_INTERVALS[today > _PARTIAL_INTERVALS]
        if not hours.size:
            return

        def edit(longest: float) -> SifCase:
            def stroke(part: Part) -> Part:
                row = part.row
                if part not in parts or longest >= (row.partial_interval or _interval(part)):
                    return part
                coverage = row.partial_coverage or _assumed_coverage(part, self.case)
                row = replace(row, partial_interval=longest, partial_coverage=coverage)
                return replace(part, row=row)

            return with_parts(self.case, stroke, plan.name)

        found = self._longest(hours, edit, None)
        names = " and ".join(dict.fromkeys(part.device.device_id for part in parts))
        words = f"Partial-stroke test {names} in {plan.name} {every_text(found.hours)}"
        assumed = {
            f"{100 * _assumed_coverage(part, self.case):.3g}% of the undetected failures of "
            f"{part.device.device_id}": None
            for part in parts
            if not part.row.partial_coverage
        }
        assumption = f"A partial stroke is possible, and finds {' and '.join(assumed)}."
        yield _Change(
            "partial_test",
            words,
            edit(found.hours),
            found.trial,
            plan.name,
            found.hours,
            assumption if assumed else "",
        )

    def _add_channel(self, plan: SubsystemPlan, group: GroupPlan) -> _Change:
        case, voting = self.case, Voting(group.voting.m, group.voting.n + 1)
        beta = max(map(point, group.betas), default=0.0)
        # The beta of a group with no redundancy is often a placeholder.
        if not beta and not group.voting.redundant:
            beta = case.settings.beta or case.settings.remedy_beta
            case = edits.with_beta(case, beta, plan.name, group.name)
        case = edits.with_voting(case, voting, plan.name, group.name)
        place = f"group {group.name} of {plan.name}" if group.name else plan.name
        like = "the others" if group.voting.n > 1 else "today's"
        like = like if len(set(map(_identity, group.channels))) == 1 else "the weakest"
        return _Change(
            "add_channel",
            f"Add a channel to {place}, so that {group.voting} becomes {voting}",
            case,
            try_design(case, self.target),
            plan.name,
            assumption=f"The new channel is like {like}, and beta is {100 * beta:.3g}%.",
        )

    def _longest(
        self,
        hours: Floats,
        edit: Callable[[float], SifCase],
        intervals: Callable[[Part], Numbers] | None,
    ) -> Found:
        def attempt(interval: float) -> Trial:
            trips = self.status.spurious_trip_rate or 0.0
            return try_tests(edit(interval), self.target, self.limit, trips)

        guesses = None
        # The guess is of the point value, which a confidence makes no guide.
        if intervals and self.case.settings.confidence is None:
            guesses = np.broadcast_to(rough_measure(self.case, intervals), hours.shape)
        return longest_passing(hours, attempt, guesses, limit_of(self.target))


def _noun(subsystem: str, parts: list[Part]) -> str:
    """Return what the parts are, in a word that an engineer would use."""
    words = [(f"{p.device.device_id} {p.device.description}", p.row.tag) for p in parts]
    if any(_VALVE.search(text) or tag_letters(tag).endswith("v") for text, tag in words):
        return "valve"
    roles = roles_of(subsystem, words)
    return ROLES[min(roles)].replace("logic", "logic solver") if len(roles) == 1 else subsystem


def _interval(part: Part) -> float:
    return part.row.test_interval or 0.0


def _identity(channel: tuple[Part, ...]) -> tuple[tuple[str, float], ...]:
    return tuple((part.device.key, _interval(part)) for part in channel)


def _assumed_coverage(part: Part, case: SifCase) -> float:
    return min(case.settings.remedy_partial_coverage, point(part.row.ptc or 0.0))


def _can_be_stroked(part: Part, plan: SubsystemPlan) -> bool:
    """Return whether an element has a partial test, or is a valve for all that its names tell."""
    names = f"{part.device.device_id} {part.device.description}"
    if part.row.partial_interval or _VALVE.search(names):
        return True
    final = _FINAL_ELEMENT.search(plan.name) or _VALVE.search(plan.name)
    return bool(final) and not _SWITCHGEAR.search(names)


def _row(case: SifCase, rank: int, change: _Change) -> Remedy:
    trial, words = change.trial, f"{change.words}."
    if change.kind == "add_channel" and trips_too_often(case, trial.spurious_trip_rate):
        words += " It then trips spuriously more often than max_str allows."
    return Remedy(
        sif_id=case.sif.sif_id,
        rank=rank,
        kind=change.kind,
        subsystem=change.subsystem,
        change=words,
        assumption=change.assumption or None,
        test_interval=change.hours,
        pfd_avg=trial.pfd_avg,
        pfh=None if case.sif.mode is DemandMode.LOW else trial.pfh,
        achieved_sil=trial.achieved_sil,
        spurious_trip_rate=trial.spurious_trip_rate,
        p_meets_target=trial.p_meets_target,
    )


def _no_remedy(case: SifCase, target: Target, status: SifStatus, changes: list[_Change]) -> str:
    if status.status == "pass":
        return "No interval is offered: the PFH passes only as a failed SIF cannot fail again."
    lead = "No single change meets the target"
    if target.level >= BEYOND_ONE_SIF:
        return f"{lead}, which is beyond one SIF: add protection layers or change the process."
    if status.sil_systematic is not None and status.sil_systematic < target.sil:
        return f"{lead}: it needs devices with a systematic capability of SIL {target.sil}."
    more = "List alternatives in the options table to search for a design."
    if case.options:
        more = "The design search tries several changes at once."
    if not changes:
        return f"{lead}. {more}"
    nearest = min(
        changes,
        key=lambda c: (float(shortfall(c.trial.measure, c.trial.sil_limit, target)), c.intrusion),
    )
    trial = nearest.trial
    figure = f"{'PFDavg' if case.sif.mode is DemandMode.LOW else 'PFH'} {scientific(trial.measure)}"
    if trial.too_risky:
        figure += ", which still leaves too much risk"
    if trial.p_meets_target is not None:
        figure += f", with {trial.p_meets_target:.1%} of the draws meeting the target"
    return (
        f"{lead}. The nearest, which is not enough: {nearest.words[0].lower()}{nearest.words[1:]} "
        f"({figure}, SIL {trial.achieved_sil}). {more}"
    )
