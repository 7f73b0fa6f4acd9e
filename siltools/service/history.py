"""What has happened to one item: when it was tested, and when it was down."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats


class Depth(IntEnum):
    """How much a piece of work renews. Each kind covers those before it."""

    NONE = 0
    PARTIAL = 1
    PROOF = 2
    REPLACEMENT = 3


@dataclass(frozen=True, eq=False)
class Periods:
    """Times [h] that do not overlap, in order. Each holds from its start until before its end."""

    starts: Floats = field(default_factory=lambda: np.empty(0))
    ends: Floats = field(default_factory=lambda: np.empty(0))
    """Infinite for one that has not ended."""

    @classmethod
    def of(cls, pairs: Iterable[tuple[float, float]]) -> "Periods":
        """Return the union, so that periods that overlap do not add.

        >>> Periods.of([(5, 9), (0, 2), (1, 3), (6, 7)]).hours(1, 8)
        5.0
        """
        starts: list[float] = []
        ends: list[float] = []
        for start, end in sorted(pairs):
            if ends and start <= ends[-1]:
                ends[-1] = max(ends[-1], end)
            elif end > start:
                starts.append(start)
                ends.append(end)
        return cls(np.array(starts, dtype=float), np.array(ends, dtype=float))

    def hours(self, start: float, end: float) -> float:
        """Return how long they last between two moments [h]."""
        return float((np.clip(self.ends, start, end) - np.clip(self.starts, start, end)).sum())

    def hold_at(self, times: Floats) -> NDArray[np.bool_]:
        begun, ended = (edges.searchsorted(times, "right") for edges in (self.starts, self.ends))
        return np.asarray(begun > ended)


@dataclass(frozen=True, eq=False)
class History:
    """One item's past, up to the day of the review."""

    installed: float
    tests: Floats = field(default_factory=lambda: np.empty(0))
    """When each piece of work was done, in order."""
    depths: NDArray[np.int8] = field(default_factory=lambda: np.empty(0, np.int8))
    down: Periods = field(default_factory=Periods)
    """While it was bypassed, or failed and not yet restored."""

    def covering(self, depth: Depth) -> Floats:
        """Return the work that renews at least so much."""
        return self.tests[self.depths >= depth]

    def last(self, depth: Depth) -> float | None:
        """Return the last such work since the item was installed."""
        times = self.covering(depth)
        return float(times[-1]) if len(times) and times[-1] >= self.installed else None

    def renewed(self, depth: Depth) -> float:
        last = self.last(depth)
        return self.installed if last is None else last

    def ages(self, depth: Depth, times: Floats, origin: float) -> Floats:
        """Return the time since the last such work [h], at moments from ``origin`` on.

        Before the item was installed, its forerunner is taken to have been new at ``origin``.
        """
        resets = self._resets(depth, origin)
        return np.asarray(times - resets[resets.searchsorted(times, "right") - 1])

    def greatest_age(self, depth: Depth, start: float, end: float, origin: float) -> float:
        """Return the greatest of those ages [h] between two moments."""
        resets = self._resets(depth, origin)
        resets = np.append(resets[resets <= end], end)
        return float(np.diff(resets)[resets[1:] > start].max(initial=0.0))

    def _resets(self, depth: Depth, origin: float) -> Floats:
        news = (self.installed, min(origin, self.installed))
        return np.sort(np.append(self.covering(depth), news))


def next_pass(passes: Floats, depths: NDArray[np.int8], failed: float, depth: Depth) -> float:
    """Return when an item that failed is next shown to work, or infinity if it has not been.

    ``passes`` are in order. A partial test says nothing of a failure that took a proof test to
    find. Nor does a pass at the very moment of the failure, which may have come before it.
    """
    first = int(passes.searchsorted(failed))
    needed = Depth.PARTIAL if depth is Depth.PARTIAL else Depth.PROOF
    for time, kind in zip(passes[first:], depths[first:], strict=True):
        if kind == Depth.REPLACEMENT or (kind >= needed and time > failed):
            return float(time)
    return math.inf
