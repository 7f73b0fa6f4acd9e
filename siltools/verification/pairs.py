"""The mean PFD of an unlike or staggered 1oo2 pair over a span, from its middle alone.

Between two tests every exposure is a straight line. So the mean of the smaller common exposure is
known exactly, kink and all, and that of the channels' product follows from their slopes.
"""

import numpy as np

from siltools.verification.exposures import Reals, Series, product


def is_pair(series: Series) -> bool:
    """Return whether a series is one 1oo2 group of two kinds of channel, and nothing else."""
    alone = len(series.votes) == 1 and not (series.group_votes or series.single.any())
    return alone and series.votes[0].counts == (1, 1)


def span_means(pair: Series, middles: Reals, length: float) -> tuple[Reals, Reals]:
    """Return the mean PFD [-] for each span and draw, and each draw's relative error.

    ``middles`` has a row of ages [h] for the middle of each span, and all are ``length`` [h] long.
    """
    (vote,) = pair.votes
    first, second, rise, other_rise = (
        matrix[:-1].sum(axis=0) * length for matrix in (*vote.own, *vote.common)
    )
    # The mean of |d| for d within h of its middle is |d| + (h - |d|)² / 2h, where that is nearer.
    reach = np.abs(rise - other_rise) / 2
    common, other = (product(middles, matrix) for matrix in vote.common)
    crossing = np.abs(common - other)
    np.subtract(reach, crossing, out=crossing)
    np.maximum(crossing, 0, out=crossing)
    crossing *= crossing / (4 * reach + np.finfo(reach.dtype).tiny)
    np.minimum(common, other, out=common)
    common -= crossing

    one, two = (product(middles, matrix) for matrix in vote.own)
    one -= first * first / 24
    two -= second * second / 24
    oldest = middles.max(axis=0)
    largest = np.maximum(oldest @ vote.own[0], oldest @ vote.own[1])
    largest = np.maximum(largest, common.max(axis=0))
    down, one, two = map(_down, (common, one, two))
    both = (1 - one) * (first * second / 12)  # the covariance of the two
    both *= 1 - two
    one *= two
    both += one
    both *= 1 - down
    down += both
    curvature = 0.3 * np.maximum(rise, other_rise) + np.maximum(first, second) ** 2 / 10
    return down, curvature + largest**4 / 300


def _down(exposure: Reals) -> Reals:
    """Return 1 - exp(-x), low by at most x⁴/720 of it, in the place of the argument."""
    divisor = exposure * (1 / 12)
    divisor += 0.5
    divisor *= exposure
    divisor += 1
    exposure /= divisor
    return exposure
