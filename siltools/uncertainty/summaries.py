"""What is kept of a quantity's draws: its statistics, its shares and a histogram."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siltools.model.quantities import Floats

# Shares that were summed or divided are equal if they differ by less than this.
SHARE_TOLERANCE = 1e-9
_BINS_IN_A_DECADE = (1000, 500, 200, 100, 50, 20, 10, 5, 2, 1)
_MOST_BINS = 60
_MOST_DECADES = 12


@dataclass(frozen=True)
class Summary:
    """A distribution's statistics, in its own unit. Each percentile is a value that occurs."""

    mean: float
    sd: float
    p10: float
    p50: float
    p90: float

    @property
    def cv(self) -> float | None:
        """The coefficient of variation, sd / mean [-]."""
        return self.sd / self.mean if self.mean else None


def percentile_of_draws(ordered: Floats, percent: float) -> float:
    """Return the least of some sorted draws that this percentage of them do not exceed."""
    return float(ordered[_rank(ordered.size, percent)])


def _rank(draws: int, percent: float) -> int:
    return max(math.ceil(draws * (percent / 100 - SHARE_TOLERANCE)), 1) - 1


def percentile_of_shares(shares: Mapping[int, float], percent: float) -> int:
    """Return the least whole number at which the shares add up to this percentage of them all.

    >>> [percentile_of_shares({1: 0.3, 2: 0.63, 3: 0.07}, percent) for percent in (30, 90, 95)]
    [1, 2, 3]
    """
    values = sorted(value for value, share in shares.items() if share > 0)
    reached = np.cumsum([shares[value] for value in values])
    return values[int(np.searchsorted(reached, reached[-1] * (percent / 100 - SHARE_TOLERANCE)))]


def summarise(draws: ArrayLike) -> Summary:
    """Return the statistics of a quantity's draws.

    >>> summarise([9, 4, 4, 4, 5, 5, 7, 2])
    Summary(mean=5.0, sd=2.0, p10=2.0, p50=4.0, p90=9.0)
    """
    values = np.asarray(draws, dtype=np.float64)
    if not values.size or not np.isfinite(values).all():
        raise ValueError("draws must hold at least one number, and only finite ones")
    return Ranked(values.ravel()).summary()


class Ranked:
    """A quantity's draws in order.

    They are sorted in single precision, which takes half as long. Rounding keeps their order, and
    those that it makes equal are told apart where that matters.
    """

    def __init__(self, draws: Floats) -> None:
        self._draws, self._rounded = draws, _rounded(draws)
        self._ordered = np.sort(self._rounded)

    def summary(self) -> Summary:
        draws = self._draws
        return Summary(float(draws.mean()), float(draws.std()), *map(self._at, (10, 50, 90)))

    def log_histogram(self) -> tuple[tuple[float, ...], tuple[int, ...]]:
        """Return the edges and counts of bins of equal width on a log axis.

        Each power of ten is an edge, so no bin straddles two SILs. The first bin also holds zeros,
        and draws more than twelve decades below the largest. Draws that are all zero have no bins.
        """
        draws = self._draws
        least, most = draws.min(), draws.max()
        if most <= 0:
            return (), ()
        top = math.log10(most)
        bottom = math.log10(least if least > 0 else draws[draws > 0].min())
        bottom = max(bottom, top - _MOST_DECADES)
        steps = next(n for n in _BINS_IN_A_DECADE if (top - bottom) * n <= _MOST_BINS)
        edges = 10 ** (np.arange(math.floor(bottom * steps), math.floor(top * steps) + 2) / steps)
        counts = np.diff([0, *self._below(edges[1:-1]).tolist(), draws.size])
        return tuple(edges.tolist()), tuple(counts.tolist())

    def _at(self, percent: float) -> float:
        rank = _rank(self._draws.size, percent)
        equal = self._draws[self._rounded == self._ordered[rank]]
        place = rank - self._ordered.searchsorted(self._ordered[rank])
        return float(np.partition(equal, place)[place])

    def _below(self, edges: Floats) -> NDArray[np.intp]:
        rounded = _rounded(edges)
        counts = self._ordered.searchsorted(rounded)
        for tied in np.flatnonzero(counts < self._ordered.searchsorted(rounded, "right")):
            counts[tied] = np.count_nonzero(self._draws < edges[tied])
        return counts


def _rounded(values: Floats) -> NDArray[np.float32]:
    with np.errstate(over="ignore", under="ignore"):
        return values.astype(np.float32)


def summarise_shares(shares: Mapping[int, float]) -> Summary:
    """Return the statistics of a whole number, such as a SIL, from shares that add up to 1."""
    mean = math.fsum(value * share for value, share in shares.items())
    variance = math.fsum((value - mean) ** 2 * share for value, share in shares.items())
    percentiles = (float(percentile_of_shares(shares, percent)) for percent in (10, 50, 90))
    return Summary(mean, math.sqrt(variance), *percentiles)


def shares_of(levels: NDArray[np.int8]) -> dict[int, float]:
    """Return the share of draws at each level that occurs.

    >>> shares_of(np.array([1, 3, 3, 3], dtype=np.int8))
    {1: 0.25, 3: 0.75}
    """
    occurring = range(int(levels.min()), int(levels.max()) + 1)
    counts = {level: int(np.count_nonzero(levels == level)) for level in occurring}
    return {level: count / levels.size for level, count in counts.items() if count}
