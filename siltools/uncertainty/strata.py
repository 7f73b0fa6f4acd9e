"""Where each of an input's draws falls in its distribution, from the input's id and the seed.

Only the raw stream of a bit generator is used. NumPy keeps that the same in every release, which
it does not promise of its shuffles, so an old run can be repeated draw for draw.
"""

import functools
import hashlib
import json
import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats, InputId
from siltools.model.settings import Settings

Strata: TypeAlias = NDArray[np.intp]
"""For each draw, which it falls in of as many equally likely intervals as there are draws."""

_MOST_EVEN_BINS = 64
_LEAST_DRAWS_IN_A_BIN = 10
# Two inputs get the same shuffle with a chance of about 2 to the minus this.
_OFFSET_BITS = 31


class Binning(NamedTuple):
    """An input's draws, grouped by value for a sensitivity index."""

    bins: NDArray[np.uint8]
    """Each draw's bin."""
    counts: NDArray[np.intp]
    """The number of draws in each bin."""


def random_shares(source: InputId, settings: Settings) -> Floats:
    """Return an input's Monte Carlo draws, as shares of its distribution."""
    return _shares(_stream(settings.seed, source.table, source.key, source.field), settings.draws)


@functools.lru_cache(maxsize=4)
def stratum_shares(draws: int, seed: int) -> Floats:
    """Return a random point in each stratum, in rising order, as shares of a distribution."""
    shares = (np.arange(draws) + _shares(_stream(seed, "points"), draws)) / draws
    return np.minimum(shares, 1 - 2.0**-53)


def hypercube_strata(source: InputId, settings: Settings) -> Strata:
    """Return an input's column of a Latin hypercube (McKay, Beckman and Conover 1979).

    Each input has its own shuffle, so the inputs form a hypercube whichever of them are drawn,
    and in whatever order. To shuffle afresh would take most of a run's time. So the seed fixes
    a few shuffles, and each input passes through them all, turned by offsets of its own.
    """
    draws = settings.draws
    digest = _digest(settings.seed, source.table, source.key, source.field)
    strata = None
    for twice_over in _shuffles(draws, settings.seed):
        digest, offset = divmod(digest, draws)
        turned = twice_over[offset : offset + draws]
        strata = turned if strata is None else turned.take(strata, mode="wrap")
    return np.asarray(strata, dtype=np.intp)


def strata_of(shares: Floats) -> Strata:
    return (shares * shares.size).astype(np.intp)


def binning_of(strata: Strata, one_in_each: bool = False) -> Binning:
    """Return the draws' bins. A hypercube has ``one_in_each`` stratum, which saves counting."""
    table = _bins_of_strata(strata.size)
    bins = table.bins.take(strata, mode="clip")
    return Binning(bins, table.counts if one_in_each else np.bincount(bins))


def input_binning(source: InputId, settings: Settings) -> Binning:
    """Return the bins of an input's draws, which do not depend on its distribution."""
    if settings.sampling == "lhs":
        return binning_of(hypercube_strata(source, settings), one_in_each=True)
    return binning_of(strata_of(random_shares(source, settings)))


def _digest(*name: object) -> int:
    return int.from_bytes(hashlib.sha256(json.dumps(name).encode()).digest())


def _stream(*name: object) -> np.random.PCG64:
    return np.random.PCG64(_digest(*name))


def _shares(stream: np.random.PCG64, count: int) -> Floats:
    """Return uniform numbers strictly between 0 and 1."""
    halves = stream.random_raw((count + 1) // 2).astype("<u8", copy=False).view("<u4")
    return np.asarray((halves[:count] + 0.5) * 2.0**-32)


@functools.lru_cache(maxsize=4)
def _shuffles(draws: int, seed: int) -> tuple[NDArray[np.int32], ...]:
    """Return shuffles of the strata, each twice over, so that a slice of it is a rotation."""
    rounds = max(2, math.ceil(_OFFSET_BITS / math.log2(draws + 1)))
    noise = _stream(seed, "shuffles").random_raw((rounds, draws))
    return tuple(np.tile(row.argsort(kind="stable").astype(np.int32), 2) for row in noise)


@functools.lru_cache(maxsize=4)
def _bins_of_strata(draws: int) -> Binning:
    """Return equal bins, the two outer ones halved again and again.

    Most of a wide lognormal's variance lies within its top hundredth, which one bin would hide.
    """
    even = max(2, min(_MOST_EVEN_BINS, int(draws**0.5 / 2)))
    edges = {draws * step // even for step in range(1, even)}
    tail = draws // even // 2
    while tail >= _LEAST_DRAWS_IN_A_BIN:
        edges |= {tail, draws - tail}
        tail //= 2
    bins = np.searchsorted(sorted(edges), np.arange(draws), side="right").astype(np.uint8)
    return Binning(bins, np.bincount(bins))
