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
_WIDEST_GROWTH = 4.0  # squared; the series is of no use beyond
_LEAST_GROWTH = 1e-100  # so that no ratio is 0 over 0


class Estimate(NamedTuple):
    """Each draw's figure, and how far from the truth it may be."""

    value: Floats
    error: Floats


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
    for draws in blocks(series.size, len(terms) * max(len(plan.rows) for plan in plans) / 4):
        lines = [matrix[:, draws] for matrix in matrices]
        rates = multiples @ np.array([line[:-1].sum(axis=0) for line in lines]) if pfh else None
        size = np.abs(factors).sum() if rates is None else np.abs(factors) @ rates
        for plan in plans:
            ages = np.empty((len(lines), len(plan.rows), lines[0].shape[1]))
            for line, out in zip(lines, ages, strict=True):
                product(plan.rows, line, out)
            if len(lines) > 1:
                ages = product(multiples, ages.reshape(len(lines), -1))
            exponents = ages.reshape(len(terms), len(plan.rows), -1)
            means, short = (_by_series if by_series else _in_full)(plan, exponents)
            value[draws] += np.einsum("t,td->d", factors, means if rates is None else means * rates)
            error[draws] += (short + _ROUNDING) * (size * plan.shares.sum())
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


def _by_series(plan: _Plan, exponents: Reals) -> tuple[Reals, Reals | float]:
    """Return a pattern's part in each term's mean, and by what share any of them may be off."""
    powers, middles = exponents[:, : len(plan.squares)], exponents[:, len(plan.squares) :]
    powers *= powers
    # The last term has every channel in it, and so the largest growth.
    widest = powers[-1].sum(axis=0)
    spread = plan.squares @ powers
    powers *= powers
    spread += plan.fourths @ powers
    middles = middles + spread[:, None]
    lowest = middles.min(axis=(0, 1))
    # Padé's (3, 3) ratio is within |x|⁷/90000 of exp(x) down to -1, and takes a third of the time.
    square = middles * middles
    odd = square * (1 / 120)
    odd += 0.5
    odd *= middles
    square *= 0.1
    square += 1
    means = np.add(square, odd, out=middles)
    means /= np.subtract(square, odd, out=square)
    cube = lowest * lowest * lowest
    short = widest * widest * widest * (1 / 181440) + cube * cube * (1 / 90000)
    return _mean(plan, means), np.where((lowest > -1) & (widest < _WIDEST_GROWTH), short, 1.0)


def _in_full(plan: _Plan, exponents: Reals) -> tuple[Reals, Reals | float]:
    growths, middles = np.split(exponents, [len(plan.squares)], axis=1)
    spread = _log_s(growths).sum(axis=1) - _log_s(growths[:, 1:] / plan.times).sum(axis=1)
    return _mean(plan, np.exp(middles + spread[:, None])), _ROUNDING * growths[-1].sum(axis=0)


def _log_s(growth: Reals) -> Reals:
    growth = np.maximum(growth, _LEAST_GROWTH)
    logarithm: Reals = growth / 2 + np.log(np.expm1(-growth) / -growth)
    return logarithm


def _mean(plan: _Plan, middles: Reals) -> Reals:
    return plan.shares @ middles if len(plan.shares) > 1 else plan.shares[0] * middles[:, 0]
