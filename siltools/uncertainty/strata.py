"""Where each of an input's draws falls in its distribution, from the input's id and the seed."""

import functools
import hashlib
import json

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats, InputId
from siltools.model.settings import Settings

_MOST_EVEN_BINS = 64
_LEAST_DRAWS_IN_A_BIN = 10


def uniforms(source: InputId, settings: Settings) -> Floats:
    """Return an input's draws as shares of its distribution, strictly between 0 and 1.

    A Latin hypercube (McKay, Beckman and Conover 1979) has one draw in each of ``draws`` equal
    strata, in random order. Each input is shuffled by its own generator, so the inputs form a
    hypercube whichever of them are drawn, and in whatever order.
    """
    name = json.dumps([settings.seed, source.table, source.key, source.field])
    # NumPy keeps a bit generator's stream the same in every release, which it does not promise of
    # its shuffles. So an old run can be repeated, draw for draw.
    stream = np.random.PCG64(int.from_bytes(hashlib.sha256(name.encode()).digest()))
    draws = settings.draws
    shares = stream.random_raw((draws + 1) // 2).astype("<u8", copy=False).view("<u4")[:draws] + 0.5
    shares *= 2.0**-32
    if settings.sampling == "lhs":
        shares += _shuffled(stream.random_raw(draws))
        shares /= draws
    return np.asarray(np.minimum(shares, 1 - 2.0**-53, out=shares))


def _shuffled(noise: NDArray[np.uint64]) -> NDArray[np.int64]:
    """Return 0 to n - 1 in random order: each is put in the low bits of a number, to be sorted."""
    low_bits = np.uint64(2 ** noise.size.bit_length() - 1)
    noise &= ~low_bits
    noise |= np.arange(noise.size, dtype=np.uint64)
    noise.sort()
    noise &= low_bits
    return noise.view(np.int64)


def bin_numbers(shares: Floats) -> NDArray[np.uint8]:
    """Return the bin of each draw, for a sensitivity index, given the draws as ``uniforms``."""
    strata = (shares * shares.size).astype(np.intp)
    return _bin_of_each_stratum(shares.size).take(strata, mode="clip")


@functools.lru_cache(maxsize=4)
def _bin_of_each_stratum(draws: int) -> NDArray[np.uint8]:
    """Return equal bins, the two outer ones halved again and again.

    Most of a wide lognormal's variance lies within its top hundredth, which one bin would hide.
    """
    even = max(2, min(_MOST_EVEN_BINS, int(draws**0.5 / 2)))
    edges = {draws * step // even for step in range(1, even)}
    tail = draws // even // 2
    while tail >= _LEAST_DRAWS_IN_A_BIN:
        edges |= {tail, draws - tail}
        tail //= 2
    return np.searchsorted(sorted(edges), np.arange(draws), side="right").astype(np.uint8)
