"""From parts to channels, by ISO 13849-1: wear, the parts count, unequal channels and DCavg."""

import numpy as np
from numpy.typing import ArrayLike

from siltools.machinery.arguments import fraction, positive
from siltools.model.quantities import Floats

WORN_SHARE = 0.1
"""The share of a batch that has failed at B10d operations."""


def operations_per_year(days: ArrayLike, hours: ArrayLike, cycle_time: ArrayLike) -> Floats:
    """Return nop [1/yr], from working days a year, hours a day and the time of a cycle [s].

    >>> float(operations_per_year(365, 8, 60))
    175200.0
    """
    seconds = positive("days", days) * positive("hours", hours) * 3600
    return np.asarray(seconds / positive("cycle_time", cycle_time))


def wear_mttfd(b10d: ArrayLike, nop: ArrayLike) -> Floats:
    """Return a wearing part's MTTFd [yr]: B10d / (0.1 nop), with nop in operations a year.

    It holds only if the part is replaced at T10d, a tenth of that time.

    >>> float(wear_mttfd(300_000, 20_000))
    150.0
    """
    return np.asarray(positive("b10d", b10d) / positive("nop", nop) / WORN_SHARE)


def channel_mttfd(mttfds: ArrayLike) -> float:
    """Return the MTTFd [yr] of parts in series, whose rates add. No cap is applied.

    >>> channel_mttfd([30, 60])
    20.0
    """
    return _settled(1 / np.sum(1 / positive("mttfds", mttfds)))


def symmetrised_mttfd(first: float, second: float) -> float:
    """Return the MTTFd [yr] of two like channels that stand for two unequal ones.

    >>> round(symmetrised_mttfd(3, 100), 1)
    66.7
    """
    positive("mttfd", [first, second])
    return _settled(2 / 3 * (first + second - 1 / (1 / first + 1 / second)))


def average_dc(dcs: ArrayLike, mttfds: ArrayLike) -> float:
    """Return DCavg [-]: the parts' coverages, weighted by their failure rates.

    >>> average_dc([0.99, 0.6], [20, 40])
    0.86
    """
    rates = 1 / positive("mttfds", mttfds)
    return _settled(np.average(fraction("dcs", dcs), weights=rates))


def _settled(value: float) -> float:
    """Drop rounding error, so that parts that are all at a band's edge stay in that band."""
    return float(f"{value:.12g}")
