"""The formulas of IEC 61508-6:2010 annex B for one group."""

import functools
import math
from collections.abc import Callable, Iterable

import numpy as np

from siltools.model.quantities import Numbers
from siltools.verification.design import Channel, Design, Group

_TINY = 1e-300  # keeps a channel with no failures from dividing 0 by 0


def total(terms: Iterable[Numbers]) -> Numbers:
    return sum(terms, 0.0)


def worst_channel(group: Group, formula: Callable[[Channel], Numbers]) -> Numbers:
    """Return a formula for like channels at the channel that makes it largest."""
    return functools.reduce(np.maximum, (formula(channel) for channel, _ in group.kinds))


def tier_exposure(channel: Channel, mission_time: float) -> Numbers:
    """Return L [-], the sum of each tier's rate times the interval at which it is found."""
    return total(
        element.tiers.partial * min(element.partial_interval or math.inf, element.test_interval)
        + element.tiers.proof * element.test_interval
        + element.tiers.mission * mission_time
        for element in channel
    )


def group_figure(group: Group, design: Design, pfh: bool) -> Numbers:
    """Return a group's PFDavg [-] (B.3.2.2 and B.3.2.5) or its PFH [1/h] (B.3.3.2)."""
    return worst_channel(group, lambda channel: _like_channels(channel, group, design, pfh))


def _like_channels(channel: Channel, group: Group, design: Design, pfh: bool) -> Numbers:
    m, n = group.voting.m, group.voting.n
    undetected = total(element.lambda_du for element in channel)
    if pfh and m == n:
        return n * undetected
    exposure = tier_exposure(channel, design.mission_time)
    in_repair = total(element.lambda_du * element.repair_time for element in channel)
    in_restoration = total(element.lambda_dd * element.mttr for element in channel)

    def down(k: int) -> Numbers:
        """λD·t(k)."""
        return exposure / k + in_repair + in_restoration

    if m == n:
        return n * down(2)
    detected = total(element.lambda_dd for element in channel)
    own_undetected = (1 - group.beta) * undetected
    own = own_undetected + (1 - group.beta_d) * detected
    common = (
        group.beta * undetected
        if pfh
        else group.beta * (exposure / 2 + in_repair) + group.beta_d * in_restoration
    )
    if group.voting.diagnostic:
        # The standard's tables take λS = λD, and so λSD = λDD.
        down_time = (down(2) + in_restoration) / (undetected + 2 * detected + _TINY)
        both = 2 * (1 - group.beta) * (own + detected) * down_time
        missed = 2 * (1 - design.switchover_coverage) * detected
        if pfh:
            return both * undetected + missed + common
        return both * (exposure / 3 + in_repair) + missed * down_time + common
    own_share = own / (undetected + detected + _TINY)
    independent: Numbers = float(math.perm(n, n - m + 1))
    for k in range(2, n - m + 2):
        independent = independent * own_share * down(k)
    return independent * (own_undetected if pfh else own_share * down(n - m + 2)) + common
