"""A first-order guess at a SIF's figure, for many intervals or rates at once.

It tells a search where to look first, so that the models run two or three times in place of ten.
No result comes from it.
"""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from siltools.model.bands import DemandMode
from siltools.model.case import Part, SifCase, undetected_rate
from siltools.model.quantities import Numbers, Quantity, point
from siltools.model.voting import Voting

# A sawtooth peaks at twice its mean, and a sum of unlike ones counts as a little flatter.
_PEAK = 1.85
_Figures = tuple[Numbers, Numbers]
"""The mean share of time down [-], and the rate of going down [1/h]."""


def rough_measure(
    case: SifCase,
    interval: Callable[[Part], Numbers] = lambda part: part.row.test_interval or 0.0,
    factor: Callable[[Part], Numbers] = lambda _: 1.0,
) -> Numbers:
    """Return about the PFDavg [-] or PFH [1/h] at these intervals [h] and factors on lambda_DU."""

    def channel(parts: Sequence[Part]) -> _Figures:
        return _in_series([_element(case, part, interval(part), factor(part)) for part in parts])

    subsystems = []
    for plan in case.subsystems:
        groups = []
        for group in plan.groups:
            kinds = {tuple(map(id, parts)): parts for parts in group.channels}
            groups.append(_voted(group.voting, list(map(channel, kinds.values())), group.betas))
        voted = plan.voting and _voted(plan.voting, groups, plan.betas)
        subsystems.append(voted or _in_series(groups))
    down, rate = _in_series(subsystems)
    if case.sif.mode is not DemandMode.LOW:
        return rate
    if case.settings.model != "exact":
        return down
    top = 2 * down + 1e-7
    return 1 + np.expm1(-top) / top  # the mean of 1 - exp(-x) along a sawtooth


def _element(case: SifCase, part: Part, interval: Numbers, factor: Numbers) -> _Figures:
    row, mission = part.row, case.mission_time
    ptc = 1.0 if case.settings.model == "pds" else point(row.ptc or 0.0)
    age = interval / 2
    if case.settings.model == "exact":  # The mission's last interval is cut short.
        whole, rest = divmod(mission, interval)
        age = (whole * interval**2 + rest**2) / (2 * mission)
    repair = point(row.mttr or 0.0)
    hours = ptc * age + ((1 - ptc) * mission / 2 + repair)
    if row.partial_interval and row.partial_coverage and case.settings.model not in ("pds", "isa"):
        found_sooner = np.maximum(age - row.partial_interval / 2, 0.0)
        hours = hours - min(point(row.partial_coverage), ptc) * found_sooner
    rate = undetected_rate(part.device) * factor
    return rate * hours + point(part.device.lambda_dd or 0.0) * repair, rate


def _in_series(members: Sequence[_Figures]) -> _Figures:
    down, rate = members[0]
    for other_down, other_rate in members[1:]:
        down, rate = down + other_down, rate + other_rate
    return down, rate


def _voted(voting: Voting, kinds: Sequence[_Figures], betas: Sequence[Quantity]) -> _Figures:
    """Unlike members count at their mean, or where one is enough, as their product does."""
    down, rate = common = tuple(total / len(kinds) for total in _in_series(kinds))
    if not voting.redundant:
        return voting.n * down, voting.n * rate
    if voting.m == 1 and len(kinds) > 1:
        down, rate = (math.prod(each) ** (1 / len(kinds)) for each in zip(*kinds, strict=True))
        common = tuple(functools.reduce(np.minimum, each) for each in zip(*kinds, strict=True))
    beta, failures = max(map(point, betas), default=0.0), voting.n - voting.m + 1
    own = math.comb(voting.n, failures) * (1 - beta) ** failures * (_PEAK * down) ** (failures - 1)
    return beta * common[0] + down * 2 * own / (failures + 1), beta * common[1] + rate * own
