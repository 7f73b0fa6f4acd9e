"""A design as exposures that are linear in the tiers' ages, and its PFD at any ages.

An exposure is a matrix with a row for each clock, a last row for its constant part, and a column
for each draw. A row of ages times that matrix is the exposure at one time.
"""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Numbers
from siltools.verification.annex_b import fixed_figure, group_figure, total
from siltools.verification.design import (
    Channel,
    Design,
    Element,
    Group,
    Subsystem,
    Tiers,
    is_any,
)
from siltools.verification.timeline import Clock, Timeline, timeline_of
from siltools.verification.votes import at_least, kth_largest

Reals: TypeAlias = NDArray[np.floating[Any]]
Pick: TypeAlias = Callable[[Reals], Reals]
_BLOCK = 32_768
_UNTHREADED = 262_144  # multiplications; OpenBLAS shares out any larger product
_SMALL_EXPOSURE = 0.6  # up to here, the series in _down is good to 1.2e-6
_ALMOST_ONE = 1 - 2.0**-53
# The 1oo2D formula can exceed 1. Stopping short leaves room for the group's PFH to show.
_MOST_SWITCHED_DOWN = 0.999


@dataclass(frozen=True, eq=False)
class Vote:
    """Redundant channels, of which ``failures`` defeat the group."""

    failures: int
    counts: tuple[int, ...]
    own: tuple[Reals, ...]
    """For each kind of channel, the exposure that it keeps to itself."""
    common: tuple[Reals, ...]
    """For each kind, the common exposure if it is the M-th smallest. Empty for like channels."""


@dataclass(frozen=True, eq=False)
class GroupVote:
    """Redundant groups, of which ``failures`` defeat the subsystem."""

    failures: int
    counts: tuple[int, ...]
    groups: tuple["Series", ...]
    beta: Reals


@dataclass(frozen=True, eq=False)
class Series:
    """Things in series: an exposure that defeats them all by itself, and the votes."""

    single: Reals
    votes: tuple[Vote, ...] = ()
    group_votes: tuple[GroupVote, ...] = ()

    def map(self, pick: Pick) -> "Series":
        """Return the same structure with ``pick`` applied to every matrix."""
        return Series(
            pick(self.single),
            tuple(
                Vote(v.failures, v.counts, tuple(map(pick, v.own)), tuple(map(pick, v.common)))
                for v in self.votes
            ),
            tuple(
                GroupVote(v.failures, v.counts, tuple(g.map(pick) for g in v.groups), pick(v.beta))
                for v in self.group_votes
            ),
        )

    def draws(self, which: slice | NDArray[np.intp]) -> "Series":
        if isinstance(which, slice):
            return self.map(lambda matrix: matrix[:, which])
        return self.map(lambda matrix: matrix.take(which, axis=1))

    @property
    def size(self) -> int:
        """The number of draws."""
        return int(self.single.shape[1])

    def pfd(self, ages: Reals, rivals: list[list[Reals]] | None = None) -> Reals:
        """Return the PFD [-] with a row for each row of ages and a column for each draw.

        Nothing here is a difference of nearly equal numbers, so a tiny PFD keeps its digits.
        To ``rivals`` is added, for each vote, what each kind would give as its common cause.
        """
        # Negated ages save a pass over every exposure.
        before = -ages
        exponent = product(before, self.single)
        parts = []
        rivals = [] if rivals is None else rivals
        for vote in self.votes:
            if vote.common:
                kinds = [product(before, matrix) for matrix in vote.common]
                rivals.append(kinds)
                common = _repeat(kinds, vote.counts)
                exponent += kth_largest(len(common) - vote.failures + 1, common)
            channels = [_down(product(before, matrix)) for matrix in vote.own]
            parts.append(at_least(vote.failures, _repeat(channels, vote.counts)))
        for voted in self.group_votes:
            groups = [group.pfd(ages) for group in voted.groups]
            rivals.append([voted.beta * group for group in groups])
            parts.append(at_least(voted.failures, _repeat(groups, voted.counts)))
            parts.append(kth_largest(voted.failures, _repeat(rivals[-1], voted.counts)))
        down = _down(exponent)
        for part in parts:
            part *= 1 - down
            down += part
        return down


@dataclass(frozen=True, eq=False)
class Exposures:
    """A whole design, with its draws flattened."""

    series: Series
    clocks: tuple[Clock, ...]
    mission_time: float

    @property
    def timeline(self) -> Timeline:
        return timeline_of(self.clocks, self.mission_time)

    def ceiling(self) -> Reals:
        """Return a PFD [-] that each draw never exceeds: that with every tier at its oldest."""
        ends = self.timeline.ages_at(slice(None), self.timeline.lengths)
        oldest = ends.max(axis=0, keepdims=True)
        return self.series.pfd(oldest).ravel()

    def draws(self, which: slice | NDArray[np.intp]) -> "Exposures":
        return Exposures(self.series.draws(which), self.clocks, self.mission_time)


def blocks(count: int, values_each: float) -> Iterator[slice]:
    """Cut ``count`` items into runs with few enough values to stay in the processor's cache."""
    step = max(int(_BLOCK / values_each), 1)
    return (slice(first, first + step) for first in range(0, count, step))


def product(ages: Reals, exposure: Reals, out: Reals | None = None) -> Reals:
    """Return the matrix product, in pieces too small for BLAS to start threads.

    Where other work keeps the cores busy, BLAS's threads are slower by a factor of ten.
    """
    if len(ages) * exposure.size <= _UNTHREADED:
        return np.matmul(ages, exposure, out=out)
    found = np.empty((len(ages), exposure.shape[1]), exposure.dtype) if out is None else out
    if len(ages) > exposure.shape[1]:
        step = max(_UNTHREADED // exposure.size, 1)
        for first in range(0, len(ages), step):
            np.matmul(ages[first : first + step], exposure, out=found[first : first + step])
        return found
    step = max(_UNTHREADED // ages.size, 1)
    for first in range(0, exposure.shape[1], step):
        np.matmul(ages, exposure[:, first : first + step], out=found[:, first : first + step])
    return found


def exposures_of(
    design: Design, draws: NDArray[np.intp] | None = None, switched_lead: float = 0.0
) -> Exposures:
    """Return a design's exposures, for all its draws or for some.

    A 1oo2D group is down with the constant probability of its annex B formula, plus what its PFH
    adds in ``switched_lead`` hours.
    """
    if design.shape or draws is not None:
        return _Builder(design, draws, switched_lead).exposures()
    return _point_exposures(design, switched_lead)


@functools.lru_cache(maxsize=32)
def _point_exposures(design: Design, switched_lead: float) -> Exposures:
    """A design's PFDavg, PFH and curve are asked for one after another."""
    return _Builder(design, None, switched_lead).exposures()


class _Builder:
    def __init__(
        self, design: Design, draws: NDArray[np.intp] | None, switched_lead: float
    ) -> None:
        self.design = design
        self.draws = draws
        self.switched_lead = switched_lead
        self.tiers = {
            element: clocked_tiers(element)
            for group in design.groups
            if not group.voting.diagnostic
            for element in group.elements
        }
        self.clocks = tuple(sorted({t.clock for tiers in self.tiers.values() for t in tiers}))

    def exposures(self) -> Exposures:
        return Exposures(self.series(self.design.subsystems), self.clocks, self.design.mission_time)

    def series(self, subsystems: Sequence[Subsystem]) -> Series:
        single = self._blank()
        groups = [group for s in subsystems if not s.voting for group in s.groups]
        votes = [self._add_group(single, group) for group in groups]
        group_votes = []
        for subsystem in subsystems:
            if voting := subsystem.voting:
                kinds = _kinds_of_group(subsystem.groups)
                members = tuple(self.series([Subsystem(group)]) for group in kinds)
                beta = self._blank()[:1]
                self._add(beta, 0, subsystem.beta)
                failures = voting.n - voting.m + 1
                group_votes.append(GroupVote(failures, tuple(kinds.values()), members, beta))
        return Series(single, tuple(vote for vote in votes if vote), tuple(group_votes))

    def _add_group(self, single: Reals, group: Group) -> Vote | None:
        """Add to ``single`` what defeats the group by itself, and return the rest."""
        if group.voting.diagnostic:
            down = switched_pfd(group, self.design)
            if self.switched_lead:
                down = down + self.switched_lead * _switched(group, self.design, pfh=True)
            self._add(single, -1, -np.log1p(-np.minimum(down, _ALMOST_ONE)))
            return None
        channels, counts = zip(*group.kinds, strict=True)
        detected = [total(e.detected_exposure for e in channel) for channel in channels]
        if not group.voting.redundant:
            for channel, count, constant in zip(channels, counts, detected, strict=True):
                self._add_channel(single, channel, float(count), count * constant)
            return None
        failures = group.voting.n - group.voting.m + 1
        shared = group.beta_d * kth_largest(failures, _repeat(detected, counts))
        own, common = [], []
        for channel, constant in zip(channels, detected, strict=True):
            own.append(self._blank())
            self._add_channel(own[-1], channel, 1 - group.beta, (1 - group.beta_d) * constant)
            if len(channels) > 1:
                common.append(self._blank())
            self._add_channel(common[-1] if common else single, channel, group.beta, shared)
        return Vote(failures, counts, tuple(own), tuple(common))

    def _add_channel(
        self, matrix: Reals, channel: Channel, share: Numbers, constant: Numbers
    ) -> None:
        whole = isinstance(share, float) and share == 1
        for element in channel:
            for _, clock, rate in self.tiers[element]:
                self._add(matrix, self.clocks.index(clock), rate if whole else share * rate)
            constant = constant + share * element.fixed_exposure
        self._add(matrix, -1, constant)

    def _add(self, matrix: Reals, row: int, values: Numbers) -> None:
        if isinstance(values, np.ndarray):
            if values.shape != self.design.shape:
                values = np.broadcast_to(values, self.design.shape)
            values = values.ravel() if self.draws is None else values.take(self.draws)
        if matrix.shape[1] == 1 and not isinstance(values, np.ndarray):
            matrix[row, 0] += values  # several times faster than through a view of the row
        else:
            matrix[row] += values

    def _blank(self) -> Reals:
        count = math.prod(self.design.shape) if self.draws is None else len(self.draws)
        return np.zeros((len(self.clocks) + 1, count))


def switched_pfd(group: Group, design: Design) -> Numbers:
    """Return the constant probability [-] with which a 1oo2D group is down."""
    down: Numbers = np.minimum(_switched(group, design, pfh=False), _MOST_SWITCHED_DOWN)
    return down


def _switched(group: Group, design: Design, pfh: bool) -> Numbers:
    fixed = fixed_figure(group, design, pfh, with_p_tif=True)
    return group_figure(group, design, pfh) + fixed


class Tier(NamedTuple):
    """The failures of an element that one kind of test finds."""

    name: str
    """``partial``, ``proof`` or ``mission``."""
    clock: Clock
    rate: Numbers
    """[1/h]"""


def clocked_tiers(element: Element) -> list[Tier]:
    """Return each tier that has any failures, with the clock that it ages by."""
    proof, partial = element.test_interval, element.partial_interval or element.test_interval
    resets = (partial,) if proof % partial == 0 else (partial, proof)
    clocks = (Clock(resets, element.test_offset), Clock((proof,), element.test_offset), Clock())
    tiers = map(Tier, Tiers._fields, clocks, element.tiers)
    return [tier for tier in tiers if is_any(tier.rate)]


def _kinds_of_group(groups: Sequence[Group]) -> dict[Group, int]:
    return {group: groups.count(group) for group in groups}


def _down(exponent: Reals) -> Reals:
    """Return 1 - exp(exponent). It may overwrite its argument."""
    if exponent.dtype != np.float32:
        return np.negative(np.expm1(exponent, out=exponent), out=exponent)
    # x / (1 - e^-x) = 1 + x/2 + x²/12 - x⁴/720 + ..., and NumPy's expm1 takes six times as long.
    large = exponent < -_SMALL_EXPOSURE if exponent.min(initial=0) < -_SMALL_EXPOSURE else None
    if large is not None:
        beyond = -np.expm1(exponent[large])
        exponent[large] = 0
    square = exponent * exponent
    divisor: Reals = square * (1 / 720)
    divisor -= 1 / 12
    divisor *= square
    divisor -= 1
    divisor += np.multiply(exponent, 0.5, out=square)
    exponent /= divisor
    if large is not None:
        exponent[large] = beyond
    return exponent


def _repeat(values: Sequence[Any], counts: Sequence[int]) -> list[Any]:
    return [value for value, count in zip(values, counts, strict=True) for _ in range(count)]
