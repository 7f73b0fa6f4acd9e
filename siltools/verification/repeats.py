"""A timeline folded along its repeats, so that the work does not grow with the number of tests.

Between two proof tests each partial interval is like the one before, except that the slower
clocks are one interval older. The proof intervals repeat in the same way over the mission.
"""

import functools
import itertools
import math
import operator
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import Floats
from siltools.verification.timeline import Clock, timeline_of

_TICKS_AN_HOUR = 1_000_000  # times are compared as whole numbers


class Repeat(NamedTuple):
    """A span comes so many ``times``, and its ages grow by ``step`` [h] from each to the next."""

    times: int
    step: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Pattern:
    """Spans of one length that repeat in the same way. Patterns are cached: never write to one."""

    length: float
    repeats: tuple[Repeat, ...]
    ages: Floats
    """A row for each first span, as in a timeline."""
    shares: Floats
    """The share of the mission that each first span makes up with its repeats."""


class _Run(NamedTuple):
    start: int
    ages: tuple[int, ...]
    length: int
    repeats: tuple[tuple[int, tuple[int, ...]], ...] = ()


@functools.lru_cache(maxsize=1024)
def patterns_of(clocks: tuple[Clock, ...], mission_time: float) -> tuple[Pattern, ...]:
    timeline = timeline_of(clocks, mission_time)
    starts, lengths, ages = (
        np.rint(hours * _TICKS_AN_HOUR).astype(np.int64).tolist()
        for hours in (timeline.starts, timeline.lengths, timeline.ages[:, :-1])
    )
    runs = [
        _Run(start, tuple(row), max(length, 1))
        for start, row, length in zip(starts, ages, lengths, strict=True)
    ]
    intervals = sorted({max(_ticks(hours), 1) for clock in clocks for hours in clock.intervals})
    for period in sorted({*intervals, *itertools.accumulate(intervals, math.lcm)}):
        runs = _fold(runs, period)
    alike = defaultdict(list)
    for run in runs:
        # A repeat that ages nothing only adds weight.
        alike[run.length, tuple(repeat for repeat in run.repeats if any(repeat[1]))].append(run)
    whole = sum(map(_duration, runs))
    return tuple(
        Pattern(
            length / _TICKS_AN_HOUR,
            tuple(Repeat(times, _hours(step)) for times, step in repeats),
            np.array([(*_hours(run.ages), 1.0) for run in members]),
            np.array([_duration(run) / whole for run in members]),
        )
        for (length, repeats), members in alike.items()
    )


def _fold(runs: list[_Run], period: int) -> list[_Run]:
    """Join each run to those that follow at whole periods, with each clock reset or left alone."""
    waiting = {run.start: run for run in runs}
    folded = []
    for first in runs:
        if waiting.pop(first.start, None) is None:
            continue
        times, last, step = 1, first, None
        while (later := waiting.get(last.start + period)) is not None:
            growth = tuple(map(operator.sub, later.ages, last.ages))
            same = (later.length, later.repeats) == (first.length, first.repeats)
            if not (same and set(growth) <= {0, period} and step in (None, growth)):
                break
            times, last, step = times + 1, waiting.pop(later.start), growth
        repeats = first.repeats if step is None else (*first.repeats, (times, step))
        folded.append(first._replace(repeats=repeats))
    return folded


def _duration(run: _Run) -> int:
    return run.length * math.prod(times for times, _ in run.repeats)


def _ticks(hours: float) -> int:
    return round(hours * _TICKS_AN_HOUR)


def _hours(ticks: tuple[int, ...]) -> tuple[float, ...]:
    return tuple(tick / _TICKS_AN_HOUR for tick in ticks)
