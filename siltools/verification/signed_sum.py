"""PFDavg and PFH in closed form, for series of groups whose channels are alike.

Such a SIF works with a probability that is a short signed sum of exp(-exposure). Over a span in
which the exposure grows by y, a term averages to its middle value times s(y) = sinh(y/2) / (y/2).
Over n repeats that are y apart, it averages to its middle value times s(ny) / s(y).

The logarithm of s(y) is y²/24 - y⁴/2880, plus something from 0 to y⁶/181440 that grows with y.
That series needs no logarithm or exponential, which are most of the cost of the full form.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats
from siltools.verification.exposures import Exposures, Reals, Vote, blocks, product
from siltools.verification.repeats import Pattern, patterns_of
from siltools.verification.timeline import Clock

# Rounding in one term, generously. The terms are near 1, and cancel when the PFD is tiny.
_ROUNDING = 1e-14
_SINGLE_ROUNDING = 2.4e-6  # 40 roundings in single precision
_LEAST_GROWTH = 1e-100  # so that no ratio is 0 over 0


class Estimate(NamedTuple):
    """Each draw's figure, and how far from the truth it may be."""

    value: Floats
    error: Floats


class _Stretch(NamedTuple):
    """A time [h] over which some clocks run and the others are reset."""

    running: tuple[bool, ...]
    hours: float


class _Plan(NamedTuple):
    """What the mean takes that is the same in every draw. A run is a span with its repeats."""

    rows: Floats
    """Ages: each set of running clocks over the whole mission, then each run's middle, negated."""
    shares: Floats
    """Of the mission, for each run."""
    sets: NDArray[np.intp]
    """For each stretch, its row."""
    lengths: Floats
    """For each stretch, its share of the mission."""
    powers: Floats
    """For each run and stretch, the power of s(y) in the mean: 1, -1 or 0."""
    series: tuple[Reals, ...]
    """For each run and set, the factors on the 2nd and 4th power of that set's growth."""
    slack: Reals
    """For each set, the factors on the 2nd and 6th power that bound the series' mean error."""


def signed_sum(exposures: Exposures, pfh: bool = False, by_series: bool = False) -> Estimate:
    """Return each draw's PFDavg [-], or its PFH [1/h] bar the failures of 1oo2D groups.

    ``by_series`` is several times faster, but its error is wide where an exposure nears 1.
    """
    series, plan = exposures.series, _plan(exposures.clocks, exposures.mission_time)
    terms = list(itertools.product(*(_terms(vote) for vote in series.votes)))
    factors = np.array([math.prod(factor for factor, _ in term) for term in terms], dtype=float)
    multiples = np.array([[1.0, *(working for _, working in term)] for term in terms])
    weights = np.outer(factors, plan.shares).reshape(1, -1)
    matrices = [series.single, *(vote.own[0] for vote in series.votes)]
    value, error = np.empty(series.size), np.empty(series.size)
    for draws in blocks(series.size, len(terms) * len(plan.rows) / 6):
        lines = [matrix[:, draws] for matrix in matrices]
        reached = np.empty((len(lines), len(plan.rows), lines[0].shape[1]))
        for line, out in zip(lines, reached, strict=True):
            product(plan.rows, line, out)
        growths, middles = reached[:, : -len(plan.shares)], reached[:, -len(plan.shares) :]
        average = _by_series if by_series else _in_full
        survivals, off = average(plan, multiples, growths, _of_terms(multiples, middles))
        size = np.abs(factors).sum()
        if pfh:
            rates = multiples @ np.array([line[:-1].sum(axis=0) for line in lines])
            survivals *= rates[:, None]
            size = np.abs(factors) @ rates
        value[draws] = product(weights, survivals.reshape(weights.size, -1))[0]
        error[draws] = (off + _ROUNDING) * size
    return Estimate(value if pfh else 1 - value, error)


def _terms(vote: Vote) -> Iterator[tuple[int, int]]:
    """Yield the factor on exp(-j x exposure), and j, in the probability that M of N work."""
    n = vote.counts[0]
    m = n - vote.failures + 1
    for j in range(m, n + 1):
        yield (-1) ** (j - m) * math.comb(j - 1, m - 1) * math.comb(n, j), j


def _of_terms(multiples: Reals, exposures: Reals) -> Reals:
    """Return each term's exposures, from those of the series part and of each vote's channel."""
    if len(exposures) == 1:
        return exposures
    combined = product(multiples.astype(exposures.dtype), exposures.reshape(len(exposures), -1))
    return combined.reshape(len(multiples), *exposures.shape[1:])


def _by_series(
    plan: _Plan, multiples: Reals, growths: Reals, middles: Reals
) -> tuple[Reals, Reals]:
    """Return the mean of exp(-exposure) for each term, run and draw, and each draw's error."""
    # The growths only correct the middle value, so single precision will do.
    powers = _of_terms(multiples, growths.astype(np.float32))
    powers *= powers
    # The last term has every channel in it, and so the largest growth and the lowest middle.
    widest, lowest = powers[-1], middles[-1].min(axis=0).astype(np.float32)
    lowest *= lowest
    off = plan.slack[0] @ widest + plan.slack[1] @ (widest * widest * widest)
    off += lowest * lowest * lowest * (1 / 90000)
    spread = plan.series[0] @ powers
    powers *= powers
    spread += plan.series[1] @ powers
    middles += spread
    # Below 0, Padé's (3, 3) ratio is within x⁶/90000 of exp(x), and takes a third of the time.
    even = middles * middles
    odd = even * (1 / 120)
    odd += 0.5
    odd *= middles
    even *= 0.1
    even += 1
    survivals = np.add(even, odd, out=middles)
    survivals /= np.subtract(even, odd, out=even)
    return survivals, off.astype(np.float64)


def _in_full(plan: _Plan, multiples: Reals, growths: Reals, middles: Reals) -> tuple[Reals, Reals]:
    y = _of_terms(multiples, growths)[:, plan.sets] * plan.lengths[:, None] + _LEAST_GROWTH
    log_s = y / 2 + np.log(np.expm1(-y) / -y)
    return np.exp(middles + plan.powers @ log_s), _ROUNDING * y[-1].max(axis=0)


@functools.lru_cache(maxsize=1024)
def _plan(clocks: tuple[Clock, ...], mission_time: float) -> _Plan:
    patterns = patterns_of(clocks, mission_time)
    factors = [list(_factors(pattern)) for pattern in patterns]
    stretches = {stretch: None for pairs in factors for stretch, _ in pairs}
    columns = {stretch: column for column, stretch in enumerate(stretches)}
    powers = np.zeros((len(patterns), len(stretches)))
    for row, pairs in zip(powers, factors, strict=True):
        for stretch, power in pairs:
            row[columns[stretch]] += power
    powers = powers.repeat([len(pattern.shares) for pattern in patterns], axis=0)
    running = sorted({stretch.running for stretch in stretches})
    sets = np.array([running.index(stretch.running) for stretch in stretches])
    lengths = np.array([stretch.hours for stretch in stretches]) / mission_time
    shares = np.concatenate([pattern.shares for pattern in patterns])
    second, fourth, sixth = (
        (powers * lengths**order / divisor) @ np.eye(len(running))[sets]
        for order, divisor in ((2, 24), (4, -2880), (6, 181440))
    )
    # The remainder of a ratio s(ny) / s(y) is at most that of s(ny), which is 64/63 of this.
    slack = np.array([shares @ second * _SINGLE_ROUNDING, shares @ sixth * 64 / 63], np.float32)
    rows = np.vstack([np.multiply(running, mission_time), *(-_middles(p) for p in patterns)])
    series = second.astype(np.float32), fourth.astype(np.float32)
    return _Plan(rows, shares, sets, lengths, powers, series, slack)


def _factors(pattern: Pattern) -> Iterator[tuple[_Stretch, int]]:
    """Yield each stretch whose s(y) is in the pattern's mean, with its power."""
    yield _Stretch((*[True] * (pattern.ages.shape[1] - 1), False), pattern.length), 1
    for times, step in pattern.repeats:
        running = (*(hours > 0 for hours in step), False)
        yield _Stretch(running, times * max(step)), 1
        yield _Stretch(running, max(step)), -1


def _middles(pattern: Pattern) -> Floats:
    """Return the mean ages over each first span and its repeats."""
    middles = pattern.ages.copy()
    middles[:, :-1] += pattern.length / 2
    for times, step in pattern.repeats:
        middles[:, :-1] += np.multiply(step, (times - 1) / 2)
    return middles
