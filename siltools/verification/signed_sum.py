"""PFDavg and PFH in closed form, for series of groups whose channels are alike.

Such a SIF works with a probability that is a short signed sum of exp(-exposure). Over a span each
term averages to (1 - e^-x) / x, and over the span's repeats to a geometric sum.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import Floats
from siltools.verification.exposures import Exposures, Reals, Vote, blocks
from siltools.verification.repeats import Pattern, patterns_of

# Rounding in one term, generously. The terms are near 1, and cancel when the PFD is tiny.
_ROUNDING = 1e-14
# The constant exposure is at least this, and grows by this share, so that no ratio is 0 over 0.
_TINY = 1e-100


class Estimate(NamedTuple):
    """Each draw's figure, and how far from the truth it may be."""

    value: Floats
    error: Floats


def signed_sum(exposures: Exposures, pfh: bool = False) -> Estimate:
    """Return each draw's PFDavg [-], or its PFH [1/h] bar the failures of 1oo2D groups."""
    series = exposures.series
    patterns = [
        (pattern, _exponents(pattern))
        for pattern in patterns_of(exposures.clocks, exposures.mission_time)
    ]
    terms = list(itertools.product(*(_terms(vote) for vote in series.votes)))
    factors = np.array([math.prod(factor for factor, _ in term) for term in terms], dtype=float)
    multiples = np.array([[1.0, *(working for _, working in term)] for term in terms])
    value, size = np.empty(series.size), np.full(series.size, np.abs(factors).sum())
    widest = max(len(series.single), *(len(rows) for _, rows in patterns))
    for draws in blocks(series.size, len(terms) * widest / 2):
        lines = np.stack([series.single[:, draws], *(v.own[0][:, draws] for v in series.votes)])
        lines[0, -1] += _TINY
        rates = (multiples @ lines.reshape(len(lines), -1)).reshape(len(terms), *lines.shape[1:])
        means = sum(_mean_survival(pattern, rows @ rates) for pattern, rows in patterns)
        if pfh:
            means = means * rates[:, :-1].sum(axis=1)
            size[draws] = np.abs(factors) @ means
        value[draws] = factors @ means
    return Estimate(value if pfh else 1 - value, _ROUNDING * size)


def _terms(vote: Vote) -> Iterator[tuple[int, int]]:
    """Yield the factor on exp(-j x exposure), and j, in the probability that M of N work."""
    n = vote.counts[0]
    m = n - vote.failures + 1
    for j in range(m, n + 1):
        yield (-1) ** (j - m) * math.comb(j - 1, m - 1) * math.comb(n, j), j


def _exponents(pattern: Pattern) -> Floats:
    """Return negated rows of ages: a span's growth, each repeat's whole and step, the starts."""
    growth = (*[pattern.length] * (pattern.ages.shape[1] - 1), _TINY)
    steps = [
        np.multiply((*repeat.step, _TINY), times)
        for repeat in pattern.repeats
        for times in (repeat.times, 1)
    ]
    return -np.vstack([growth, *steps, pattern.ages])


def _mean_survival(pattern: Pattern, exponents: Reals) -> Reals:
    """Return a pattern's part in the mean of exp(-exposure), for each term and draw."""
    first_start = 1 + 2 * len(pattern.repeats)
    lost = np.expm1(exponents[:, :first_start])
    starts = np.exp(exponents[:, first_start:])
    shares = pattern.shares / math.prod(repeat.times for repeat in pattern.repeats)
    mean: Reals = shares @ starts if len(shares) > 1 else shares * starts[:, 0]
    mean *= lost[:, 0] / exponents[:, 0]
    for row in range(1, first_start, 2):
        mean *= lost[:, row] / lost[:, row + 1]
    return mean
