"""The formulas of IEC 61508-6:2010 annex B for one group."""

import functools
import math
from collections.abc import Callable, Iterable

import numpy as np

from siltools.model.quantities import Numbers
from siltools.verification.design import Channel, Design, Element, Group, exposure_of, is_any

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


def fixed_figure(group: Group, design: Design, pfh: bool, with_p_tif: bool = False) -> Numbers:
    """Return what declared PFDs, and ``p_tif`` if asked, add to a group's PFDavg or PFH.

    No published formula has these terms. Where k failures defeat the group, a fixed exposure x on
    top of a channel's own q adds β·x + C(N, k)·((q + x)^k - q^k) to the PFD, and the rate at which
    that grows to the PFH. To be safe, q and x are the highest that any channel reaches.
    """

    def chances(element: Element) -> tuple[Numbers, ...]:
        return (element.pfd, element.p_tif) if with_p_tif else (element.pfd,)

    if not any(is_any(chance) for element in group.elements for chance in chances(element)):
        return 0.0
    if not group.voting.redundant:
        return 0.0 if pfh else total(p for c in group.channels for e in c for p in chances(e))

    def highest(channel: Channel) -> Numbers:
        waiting = total(e.lambda_du * e.repair_time + e.lambda_dd * e.mttr for e in channel)
        return tier_exposure(channel, design.mission_time) + waiting

    fixed = worst_channel(group, lambda c: total(exposure_of(p) for e in c for p in chances(e)))
    own = worst_channel(group, highest)
    k = group.voting.n - group.voting.m + 1
    ways = math.comb(group.voting.n, k)
    added: Numbers
    if pfh:
        rate = worst_channel(group, lambda channel: total(e.lambda_du for e in channel))
        added = rate * np.minimum(k * ways * _gain(own, fixed, k - 1), group.voting.n)
    else:
        added = np.minimum(group.beta * fixed + ways * _gain(own, fixed, k), 1.0)
    return added


def _gain(own: Numbers, fixed: Numbers, power: int) -> Numbers:
    """Return (own + fixed)^power - own^power, without the difference that would lose digits."""
    return total(math.comb(power, j) * fixed**j * own ** (power - j) for j in range(1, power + 1))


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
