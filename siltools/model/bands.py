"""SIL bands of IEC 61508-1:2010, tables 2 and 3."""

import functools
import operator
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siltools.model.quantities import Floats, edges_reached

MAX_SIL = 4
LEVEL_LABELS = ("-", "a", "1", "2", "3", "4", "b")
"""Required levels -1 to 5: nothing needed, below SIL 1, a SIL, or more than one SIF can give."""
BEYOND_ONE_SIF = 5

# Half a unit in the ninth significant digit, below and above a power of ten. Comparing with
# these equals rounding to nine digits first, so RRF 100 is SIL 1 however it was multiplied out.
JUST_BELOW = 1 - 5e-10
JUST_ABOVE = 1 + 5e-9
_RRF_EDGES = tuple(10.0**decade * JUST_ABOVE for decade in range(BEYOND_ONE_SIF + 1))


class DemandMode(StrEnum):
    LOW = "low"
    HIGH = "high"
    CONTINUOUS = "continuous"

    @property
    def measure(self) -> str:
        """The quantity that a SIF in this mode is judged by: ``pfd`` or ``pfh``."""
        return "pfd" if self is DemandMode.LOW else "pfh"


def band_top(sil: int, mode: DemandMode = DemandMode.LOW) -> float:
    """Return the PFDavg [-] or PFH [1/h] at which a SIL's band ends.

    >>> band_top(2), band_top(2, DemandMode.HIGH)
    (0.01, 1e-06)
    """
    return float(f"1e-{sil if mode is DemandMode.LOW else sil + 4}")


def sil_of(measure: ArrayLike, mode: DemandMode = DemandMode.LOW) -> NDArray[np.int8]:
    """Return the SIL, 0 to 4, whose band holds a PFDavg [-] or, in high demand, a PFH [1/h].

    >>> sil_of([0.1, 0.01, 0.00999, 1e-9]).tolist()
    [0, 1, 2, 4]
    """
    values: Floats = np.asarray(measure, dtype=np.float64)
    return edges_reached(values, _sil_edges(mode), operator.lt)


@functools.cache
def _sil_edges(mode: DemandMode) -> tuple[float, ...]:
    return tuple(band_top(sil, mode) * JUST_BELOW for sil in range(1, MAX_SIL + 1))


def level_of_rrf(rrf: ArrayLike) -> NDArray[np.int8]:
    """Return the level, -1 to 5, that a required risk reduction factor [-] calls for.

    >>> level_of_rrf([1, 10, 100, 101, 2e5]).tolist()
    [-1, 0, 1, 2, 5]
    """
    values: Floats = np.asarray(rrf, dtype=np.float64)
    if not (values >= 0).all():
        raise ValueError("rrf must be a number, at least 0")
    levels = edges_reached(values, _RRF_EDGES, operator.gt)
    levels -= 1
    return levels


def level_label(level: int) -> str:
    """Return ``-``, ``a``, ``1`` to ``4`` or ``b`` for a level from -1 to 5."""
    if not -1 <= level <= BEYOND_ONE_SIF:
        raise ValueError(f"level must be from -1 to {BEYOND_ONE_SIF}, not {level}")
    return LEVEL_LABELS[level + 1]


def level_sil(level: int) -> int:
    """Return the SIL that a level is stored as: ``-`` and ``a`` are 0, and ``b`` is 4."""
    return min(max(level, 0), MAX_SIL)


def level_of_pfh(pfh: ArrayLike) -> NDArray[np.int8]:
    """Return the level, -1 to 5, that a required PFH [1/h] calls for.

    >>> level_of_pfh([1e-5, 1e-6, 9e-7, 1e-9, 9e-10]).tolist()
    [0, 1, 2, 4, 5]
    """
    # Each SIL's PFH band is its PFD band moved by the same factor.
    return level_of_rrf(band_top(0, DemandMode.HIGH) / np.asarray(pfh, dtype=np.float64))


class LevelA(int):
    """SIL 0 as a table states it by ``a``: some risk reduction is needed, but less than SIL 1."""

    def __repr__(self) -> str:
        return "a"


def level_of_sil(sil: int | None) -> int:
    """Return the level of a SIL that a table states, where 0 means that nothing is needed.

    >>> level_of_sil(2), level_of_sil(0), level_of_sil(LevelA())
    (2, -1, 0)
    """
    return 0 if isinstance(sil, LevelA) else sil or -1


def level_words(level: int) -> str:
    """Return a required level as a sentence would have it.

    >>> level_words(2), level_words(0)
    ('SIL 2', 'level a (below SIL 1)')
    """
    words = {-1: "no SIL", 0: "level a (below SIL 1)", BEYOND_ONE_SIF: "level b (beyond one SIF)"}
    return words.get(level, f"SIL {level}")
