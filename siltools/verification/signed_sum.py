"""PFDavg and PFH in closed form, for series of groups whose channels are alike.

Such a SIF works with a probability that is a short signed sum of exp(-exposure). Over a span in
which the exposure grows by y, a term averages to its middle value times s(y) = sinh(y/2) / (y/2).
Over n repeats that are y apart, it averages to its middle value times s(ny) / s(y).

The logarithm of s(y) is y²/24 - y⁴/2880, plus something from 0 to y⁶/181440. That series needs one
exponential for each term, where s itself needs one for each span and two for each repeat.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import Floats
from siltools.verification.exposures import Exposures, Reals, Vote, blocks, product
from siltools.verification.repeats import Pattern, patterns_of

# Rounding in one term, generously. The terms are near 1, and cancel when the PFD is tiny.
_ROUNDING = 1e-14
_SINGLE_ROUNDING = 1e-7  # of a squared growth: 40 roundings in single precision, over 24
_LEAST_GROWTH = 1e-100  # so that no ratio is 0 over 0


class Estimate(NamedTuple):
    """Each draw's figure, and how far from the truth it may be."""

    value: Floats
    error: Floats


class _Survivals(NamedTuple):
    means: Reals
    """Of exp(-exposure), for each term, middle and draw."""
    off: Reals
    """For each draw, how far any of them may be off."""


class _Plan(NamedTuple):
    """What a pattern's mean takes that is the same in every draw."""

    rows: Floats
    """Ages: the growth over a span and over each whole repeat, then each middle, negated."""
    shares: Floats
    """Of the mission, for each middle."""
    times: Floats
    """A column: how often each repeat comes."""
    squares: Floats
    fourths: Floats
    """The series' factors on the second and fourth power of each growth."""


def signed_sum(exposures: Exposures, pfh: bool = False, by_series: bool = False) -> Estimate:
    """Return each draw's PFDavg [-], or its PFH [1/h] bar the failures of 1oo2D groups.

    ``by_series`` is several times faster, but its error is wide where an exposure nears 1.
    """
    series = exposures.series
    plans = [_plan(pattern) for pattern in patterns_of(exposures.clocks, exposures.mission_time)]
    terms = list(itertools.product(*(_terms(vote) for vote in series.votes)))
    factors = np.array([math.prod(factor for factor, _ in term) for term in terms], dtype=float)
    multiples = np.array([[1.0, *(working for _, working in term)] for term in terms])
    matrices = [series.single, *(vote.own[0] for vote in series.votes)]
    value, error = np.zeros(series.size), np.zeros(series.size)
    weigh = _by_series if by_series else _in_full
    for draws in blocks(series.size, len(terms) * max(len(plan.rows) for plan in plans) / 8):
        lines = [matrix[:, draws] for matrix in matrices]
        rates = multiples @ np.array([line[:-1].sum(axis=0) for line in lines]) if pfh else None
        size = np.abs(factors).sum() if rates is None else np.abs(factors) @ rates
        for plan in plans:
            reached = np.empty((len(lines), len(plan.rows), lines[0].shape[1]))
            for line, out in zip(lines, reached, strict=True):
                product(plan.rows, line, out)
            growths, middles = reached[:, : len(plan.squares)], reached[:, len(plan.squares) :]
            survivals, off = weigh(plan, multiples, growths, _of_terms(multiples, middles))
            if rates is not None:
                survivals *= rates[:, None]
            weights = np.outer(factors, plan.shares).reshape(1, -1)
            value[draws] += product(weights, survivals.reshape(weights.size, -1))[0]
            error[draws] += (off + _ROUNDING) * (size * plan.shares.sum())
    return Estimate(value if pfh else 1 - value, error)


def _terms(vote: Vote) -> Iterator[tuple[int, int]]:
    """Yield the factor on exp(-j x exposure), and j, in the probability that M of N work."""
    n = vote.counts[0]
    m = n - vote.failures + 1
    for j in range(m, n + 1):
        yield (-1) ** (j - m) * math.comb(j - 1, m - 1) * math.comb(n, j), j


@functools.lru_cache(maxsize=1024)
def _plan(pattern: Pattern) -> _Plan:
    times = np.array([repeat.times for repeat in pattern.repeats], dtype=float)[:, None]
    span = np.append(np.full(pattern.ages.shape[1] - 1, pattern.length), 0.0)
    steps = np.reshape([(*repeat.step, 0.0) for repeat in pattern.repeats], (-1, len(span)))
    middles = pattern.ages + (span + ((times - 1) * steps).sum(axis=0)) / 2
    step_shares = np.append(0.0, 1 / times)
    return _Plan(
        np.vstack([span, times * steps, -middles]),
        pattern.shares,
        times,
        (1 - step_shares**2) / 24,
        (1 - step_shares**4) / -2880,
    )


def _of_terms(multiples: Reals, exposures: Reals) -> Reals:
    """Return each term's exposures, from those of the series part and of each vote's channel."""
    if len(exposures) == 1:
        return exposures
    combined = product(multiples.astype(exposures.dtype), exposures.reshape(len(exposures), -1))
    return combined.reshape(len(multiples), *exposures.shape[1:])


def _by_series(plan: _Plan, multiples: Reals, growths: Reals, middles: Reals) -> _Survivals:
    # The growths only correct the middle value, so single precision will do.
    powers = _of_terms(multiples, growths.astype(np.float32))
    powers *= powers
    # The last term has every channel in it, and so the largest growth and the lowest middle.
    widest, deepest = powers[-1].sum(axis=0), -middles[-1].min(axis=0).astype(np.float32)
    spread = plan.squares.astype(np.float32) @ powers
    powers *= powers
    spread += plan.fourths.astype(np.float32) @ powers
    middles += spread[:, None]
    # Padé's (3, 3) ratio is within x⁶/90000 of exp(x) down to -1, and takes a third of the time.
    even = middles * middles
    odd = even * (1 / 120)
    odd += 0.5
    odd *= middles
    even *= 0.1
    even += 1
    survivals = np.add(even, odd, out=middles)
    survivals /= np.subtract(even, odd, out=even)
    cube = deepest * deepest * deepest
    off = widest * (widest * widest * (1 / 181440) + _SINGLE_ROUNDING) + cube * cube * (1 / 90000)
    off[~(deepest < 1)] = 2.0
    return _Survivals(survivals, off.astype(np.float64))


def _in_full(plan: _Plan, multiples: Reals, growths: Reals, middles: Reals) -> _Survivals:
    growths = _of_terms(multiples, growths)
    spread = _log_s(growths).sum(axis=1) - _log_s(growths[:, 1:] / plan.times).sum(axis=1)
    return _Survivals(np.exp(middles + spread[:, None]), _ROUNDING * growths[-1].sum(axis=0))


def _log_s(growth: Reals) -> Reals:
    growth = np.maximum(growth, _LEAST_GROWTH)
    logarithm: Reals = growth / 2 + np.log(np.expm1(-growth) / -growth)
    return logarithm
