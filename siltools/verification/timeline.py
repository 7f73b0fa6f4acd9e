"""The mission, cut at every test into spans in which all ages grow steadily."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import Floats

# A test more frequent than this is taken at this frequency, which errs on the safe side.
MOST_TESTS = 100_000
_SAME_TIME = 1e-11  # of the mission: tests closer than this differ by rounding alone


class Clock(NamedTuple):
    """The age of a tier: the time since the start, or the last test that finds its failures."""

    intervals: tuple[float, ...] = ()
    """Of the tests that reset it; none for the tier that only the overhaul finds."""
    offset: float = 0.0
    overhaul: float = math.inf
    """After this time the element is as new, and its tests start over."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """Spans in order of time [h]. Timelines are cached and shared, so never write to one."""

    starts: Floats
    lengths: Floats
    ages: Floats
    """A row for each span: each clock's age at its start, then a 1 for constant exposures."""

    def ages_at(self, spans: np.ndarray | slice, elapsed: Floats) -> Floats:
        """Return a row of ages for each time in ``elapsed``, which has a column for each span."""
        ages = self.ages[spans] + elapsed[..., None]
        ages[..., -1] = 1.0
        return ages.reshape(-1, ages.shape[-1])


@functools.lru_cache(maxsize=512)
def timeline_of(clocks: tuple[Clock, ...], mission_time: float) -> Timeline:
    tests = [_test_times(clock, mission_time) for clock in clocks]
    edges = np.sort(np.concatenate([[0.0, mission_time], *tests]))
    starts = edges[:-1][np.diff(edges) > _SAME_TIME * mission_time]
    ages = np.ones((len(starts), len(clocks) + 1))
    for column, times in enumerate(tests):
        ages[:, column] = starts - times[np.searchsorted(times, starts, side="right") - 1]
    return Timeline(starts, np.diff(starts, append=mission_time), ages)


def _test_times(clock: Clock, mission_time: float) -> Floats:
    """Return the start, and the times in the mission at which the clock is reset."""
    shortest = mission_time / MOST_TESTS
    life = min(max(clock.overhaul, shortest), mission_time)
    series = [np.arange(clock.offset, life, max(hours, shortest)) for hours in clock.intervals]
    times = np.add.outer(np.arange(0.0, mission_time, life), np.concatenate([[0.0], *series]))
    return np.sort(np.minimum(times, mission_time), axis=None)
