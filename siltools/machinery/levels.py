"""Performance levels, their PFH bands and the SILs that they answer to.

PLs are the letters a to e, so that ``min`` and ``max`` order them. No PL at all is ``""``.
"""

import math
from collections.abc import Mapping

from siltools.machinery.arguments import one_of
from siltools.model.bands import JUST_BELOW
from siltools.model.tables.machines import PLS
from siltools.uncertainty.fuzzy import FuzzySet, centre_of_area

PFH_LIMITS = {"a": 1e-4, "b": 1e-5, "c": 3e-6, "d": 1e-6, "e": 1e-7}
"""A PL's PFH [1/h] is below its limit."""
_SILS = {"": 0, "a": 0, "b": 1, "c": 1, "d": 2, "e": 3}
_EDGES = [math.log10(pfh) for pfh in (*PFH_LIMITS.values(), 1e-8)]
_BANDS = {
    pl: FuzzySet(low, low, high, high)
    for pl, high, low in zip(PLS, _EDGES, _EDGES[1:], strict=False)
}


def pl_of_pfh(pfh: float) -> str:
    """Return the PL whose band holds a PFH [1/h], or ``""`` from 1e-4 up.

    >>> [pl_of_pfh(pfh) for pfh in (1e-4, 3e-6, 2.9e-6, 0)]
    ['', 'b', 'c', 'e']
    """
    if not pfh >= 0:
        raise ValueError("pfh must be at least 0 per hour")
    return max((pl for pl, limit in PFH_LIMITS.items() if pfh < limit * JUST_BELOW), default="")


def sil_of_pl(pl: str) -> int:
    """Return the SIL whose PFH band holds a PL's (Sohani 2013, figure 2.10).

    >>> [sil_of_pl(pl) for pl in "abcde"]
    [0, 1, 1, 2, 3]
    """
    one_of("pl", pl, tuple(_SILS))
    return _SILS[pl]


def least_pl_for(sil: int) -> str:
    """Return the lowest PL that meets a SIL, 0 to 3."""
    return min(pl for pl in PLS if _SILS[pl] >= sil)


def best_pl_within(sil: int) -> str:
    """Return the highest PL that a SIL claim limit allows."""
    return max(pl for pl in PLS if _SILS[pl] <= sil)


def pl_words(pl: str) -> str:
    return f"PL {pl}" if pl else "no PL"


def defuzzify(degrees: Mapping[str, float]) -> float:
    """Return the PFH [1/h] at the centre of area of the PL bands, each cut off at its degree.

    The bands are rectangles on a log axis, and e starts at 1e-8: both are our choice.
    """
    return float(10 ** centre_of_area(degrees, _BANDS))
