"""Spurious trips."""

import functools

import numpy as np

from siltools.model.quantities import HOURS_PER_YEAR, Numbers
from siltools.verification.annex_b import total
from siltools.verification.design import Design, Group


def spurious_trip_rate(design: Design) -> Numbers:
    """Return the spurious trips a year: Lulu (2017) equation 9, widened to MooN. Groups add.

    >>> from siltools.verification import Element
    >>> round(spurious_trip_rate(Design(Group("1oo1", Element(0, 8760, lambda_su=4e-6)))), 9)
    0.03504
    """
    hourly = total(_group_rate(group) for group in design.groups)
    return design.shaped(hourly * HOURS_PER_YEAR)


def _group_rate(group: Group) -> Numbers:
    """For like channels this is N x C(N-1, M-1) x ((1-β)λS)^M x MTTR^(M-1) + βλS."""
    m = group.voting.m
    beta = group.beta if group.voting.n > 1 else 0.0
    rates = [total(e.lambda_su + e.lambda_sd for e in channel) for channel in group.channels]
    mttr: Numbers = functools.reduce(np.maximum, (element.mttr for element in group.elements))
    # products[j] sums, over every choice of j channels, the product of their own rates.
    products: list[Numbers] = [1.0, *[0.0] * m]
    for rate in rates:
        for j in range(m, 0, -1):
            products[j] = products[j] + products[j - 1] * (1 - beta) * rate * (mttr if j > 1 else 1)
    highest: Numbers = functools.reduce(np.maximum, rates)
    return m * products[m] + beta * highest
