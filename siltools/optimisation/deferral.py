"""How long one item's test can be put off, with all else as planned, before a SIF fails."""

import functools
import math
from collections.abc import Callable, Hashable, Iterator, Set
from dataclasses import replace

import numpy as np

from siltools.assessment.risk import is_entangled
from siltools.model.case import GroupPlan, Part, SifCase, with_groups
from siltools.model.dates import HOURS_PER_DAY
from siltools.model.quantities import Floats, Numbers, point
from siltools.model.results.service import IntervalLimit
from siltools.model.results.status import SifStatus
from siltools.model.target import Target
from siltools.optimisation.dependants import longest_sparing
from siltools.optimisation.rough import rough_measure
from siltools.optimisation.trial import Trial, limit_of, sil_limit, try_tests
from siltools.service.inventory import logged_tags, tagged_parts

_INTERVALS = {"proof": "test_interval", "partial": "partial_interval"}
_MOST_DAYS = 36_500
_GUESSES = 6


def interval_limits(case: SifCase, target: Target, status: SifStatus) -> Iterator[IntervalLimit]:
    """Yield a row for each tag and kind of test of a SIF that has hardware and a verdict.

    The items of a plain tag for several channels are put off together, as are all with no tag.
    """
    items: dict[str, tuple[str, set[str], list[Part]]] = {}
    for tag, part in tagged_parts(case.subsystems):
        name = tag.family if tag.typed else tag.text and tag.key
        _, keys, parts = items.setdefault(name, (tag.typed or tag.text, set(), []))
        keys.add(tag.key)
        parts.append(part)
    known: dict[Hashable, float | None] = {}
    for text, keys, parts in items.values():
        deferred = _Deferred(case, keys)
        for kind, name in _INTERVALS.items():
            if any(getattr(part.row, name) for part in parts):
                if (alike := (name, deferred.likeness)) not in known:
                    known[alike] = deferred.longest(name, target, status)
                yield IntervalLimit(
                    sif_id=case.sif.sif_id,
                    tag=text or None,
                    kind=kind,
                    longest_interval=known[alike],
                    tag_keys=tuple(sorted(keys)),
                )


class _Deferred:
    """A SIF in which the parts of some items are objects of their own, to be known by."""

    def __init__(self, case: SifCase, keys: Set[str]) -> None:
        groups = [group for plan in case.subsystems for group in plan.groups]
        tags = dict(zip(map(id, groups), logged_tags(case.subsystems), strict=True))
        copies: dict[int, Part] = {}
        places: list[tuple[GroupPlan, int, int]] = []

        def marked(group: GroupPlan) -> GroupPlan:
            channels = [list(channel) for channel in group.channels]
            for number, (parts, own) in enumerate(zip(channels, tags[id(group)], strict=True)):
                for place, part in enumerate(parts):
                    if any(tag.key in keys for tag in own[place]):
                        parts[place] = copies.setdefault(id(part), replace(part))
                        places.append((group, number, place))
            return replace(group, channels=tuple(map(tuple, channels)))

        self.case = with_groups(case, marked)
        self.parts = {id(part): part for part in copies.values()}
        self.likeness: Hashable = frozenset(keys)
        """Equal for items whose tests can be put off equally long: those of like channels."""
        if len(places) == 1 and not (is_entangled(case) or case.dependants):
            ((group, number, place),) = places
            self.likeness = id(group), place, *map(_without_name, group.channels[number])

    def longest(self, name: str, target: Target, status: SifStatus) -> float | None:
        """Return the longest of the intervals called ``name`` [h], in whole days, that passes."""
        limit = sil_limit(status.sil_architecture, status.sil_systematic)
        if limit < target.sil:
            return None
        rows = [part.row for part in self.parts.values() if getattr(part.row, name)]
        planned = min(getattr(row, name) for row in rows)
        proof = min(row.test_interval or 0.0 for row in rows)
        top = self.case.mission if name == "test_interval" else max(proof, planned)
        hours = HOURS_PER_DAY * np.arange(1, min(max(top // HOURS_PER_DAY, 1), _MOST_DAYS) + 1)

        def attempt(interval: float) -> Trial:
            case = self._with(name, interval, planned)
            return try_tests(case, target, limit, status.spurious_trip_rate or 0.0)

        def guess(interval: Numbers) -> Numbers:
            if name != "test_interval":
                return interval
            return rough_measure(
                self.case,
                lambda p: interval if id(p) in self.parts else p.row.test_interval or 0.0,
            )

        guesses = np.maximum.accumulate(np.broadcast_to(guess(hours), hours.shape))
        measure = (status.pfd_avg if status.target_pfh is None else status.pfh) or 0.0
        today = float(np.interp(planned, hours, guesses)), measure
        place = int(hours.searchsorted(planned, "right"))
        ends = (place - 1, len(hours)) if status.status == "pass" else (-1, place)
        last = _last_passing(lambda n: attempt(hours[n]), guesses, today, limit_of(target), *ends)
        if last < 0:
            return None
        edit = functools.partial(self._with, name, planned=planned)
        return longest_sparing(self.case, hours[: last + 1], planned, edit)[0]

    def _with(self, name: str, interval: float, planned: float) -> SifCase:
        def changed(part: Part) -> Part:
            if not (own := getattr(part.row, name)):
                return part
            # A part that is tested more rarely than the rest of its item gains nothing.
            new = float(interval if own == planned else max(interval, own))
            return replace(part, row=replace(part.row, **{name: new}))  # type: ignore[arg-type]

        parts = {key: changed(part) for key, part in self.parts.items()}

        def swapped(group: GroupPlan) -> GroupPlan:
            channels = (tuple(parts.get(id(p), p) for p in channel) for channel in group.channels)
            return replace(group, channels=tuple(channels))

        return with_groups(self.case, swapped)


def _without_name(part: Part) -> Hashable:
    row = part.row
    shares = (row.ptc, row.partial_coverage, row.mttr, row.mrt)
    plan = (row.test_interval, row.partial_interval, row.test_offset)
    return part.device.key, *plan, *(None if cell is None else point(cell) for cell in shares)


def _last_passing(
    attempt: Callable[[int], Trial],
    guesses: Floats,
    known: tuple[float, float],
    limit: float,
    passing: int,
    failing: int,
) -> int:
    """Return a step that passes while the next does not, between two that are known to; or -1.

    ``guesses`` rise with the measure. The secant through the last two trials, each a guess and
    its measure, says which step to try; it only saves time.
    """
    before, trials = (0.0, 0.0), 0
    while failing - passing > 1:
        index = (passing + failing) // 2
        if trials < _GUESSES:
            run, rise = known[0] - before[0], known[1] - before[1]
            goal = known[0] + (limit - known[1]) * run / rise if run * rise > 0 else math.inf
            goal = -math.inf if goal == math.inf and known[1] > limit else goal
            index = min(max(int(guesses.searchsorted(goal, "right")) - 1, passing + 1), failing - 1)
        trial = attempt(index)
        passing, failing = (index, failing) if trial.passes else (passing, index)
        before, known, trials = known, (float(guesses[index]), trial.measure), trials + 1
    return passing
