"""Changes to a SIF's hardware. Each returns the case that editing the elements table would give.

``subsystem`` and ``group`` name what changes, in any letter case; ``None`` means all of them.
A name that matches nothing, or a change that validation would refuse, raises ``ValueError``.
"""

from collections.abc import Sequence

from siltools.assessment.joint import item_keys, tied_keys
from siltools.assessment.response import time_of
from siltools.model.case import GroupPlan, Part, SifCase, undetected_rate, with_groups, with_parts
from siltools.model.fields import fold
from siltools.model.frozen import altered
from siltools.model.quantities import Quantity, point
from siltools.model.tables.hardware import Device
from siltools.model.tags import tags_in
from siltools.model.voting import Voting


def with_test_interval(
    case: SifCase, hours: float, subsystem: str | None = None, group: str | None = None
) -> SifCase:
    """Set the proof-test interval [h].

    Staggered tests keep their place within the interval. A partial test that would be no more
    frequent than the proof test is dropped.
    """
    if not hours > 0:
        raise ValueError("the proof-test interval must be more than 0 hours")
    return with_parts(case, lambda part: retimed(part, hours), subsystem, group)


def retimed(part: Part, hours: float) -> Part:
    """Return one element with this proof-test interval [h]."""
    row = altered(part.row, test_interval=float(hours))
    if row.test_offset and part.row.test_interval:
        row = altered(row, test_offset=row.test_offset * hours / part.row.test_interval)
    if row.partial_interval and row.partial_interval >= hours:
        row = altered(row, partial_interval=None, partial_coverage=None)
    return altered(part, row=row)


def with_coverage(
    case: SifCase, ptc: float, subsystem: str | None = None, group: str | None = None
) -> SifCase:
    """Set the proof-test coverage [-]. A partial test then finds no more than that."""
    _require_share("the proof-test coverage", ptc)

    def change(part: Part) -> Part:
        return altered(part, row=altered(part.row, ptc=float(ptc)), ptc_stated=True)

    return with_parts(case, change, subsystem, group)


def with_partial_test(
    case: SifCase,
    hours: float | None,
    coverage: Quantity | None,
    subsystem: str | None = None,
    group: str | None = None,
) -> SifCase:
    """Set the partial test's interval [h] and coverage [-], or remove it if either is ``None``.

    It finds no more than the proof test does. An element that is proof tested as often gets none.
    """
    if hours is not None and not hours > 0:
        raise ValueError("the partial-test interval must be more than 0 hours")
    _require_share("the partial-test coverage", point(coverage or 0.0))

    def change(part: Part) -> Part:
        if hours is None or not coverage or hours >= (part.row.test_interval or 0.0):
            row = altered(part.row, partial_interval=None, partial_coverage=None)
        else:
            row = altered(part.row, partial_interval=float(hours), partial_coverage=coverage)
        return altered(part, row=row)

    return with_parts(case, change, subsystem, group)


def with_device(
    case: SifCase,
    device: Device,
    subsystem: str | None = None,
    group: str | None = None,
    *,
    replaces: str | None = None,
) -> SifCase:
    """Put a device in the place of the one whose id is ``replaces``, or of every one.

    It brings its own proof-test coverage, unless the element's row states one. It brings its own
    response time too, unless it has none or the row states a longer one.
    """

    def change(part: Part) -> Part:
        if replaces is not None and fold(part.device.device_id) != fold(replaces):
            return part
        own_ptc = 1.0 if device.ptc is None else device.ptc
        ptc = part.row.ptc if part.ptc_stated else own_ptc
        row = altered(part.row, device_id=device.device_id, ptc=ptc)
        if device.key != part.device.key and (today := time_of(part)) is not None:
            own = device.response_time
            kept = own is None or (row.response_time is not None and today > own)
            row = altered(row, response_time=today if kept else None)
        return altered(part, row=row, device=device)

    return with_parts(case, change, subsystem, group)


def with_own_items(case: SifCase, parts: Sequence[Part]) -> SifCase:
    """Put a like item that is shared with nothing in the place of each of these."""
    keys = {part.row.key for part in parts}
    return with_parts(
        case, lambda p: altered(p, row=altered(p.row, tag="")) if p.row.key in keys else p
    )


def with_beta(
    case: SifCase, beta: float, subsystem: str | None = None, group: str | None = None
) -> SifCase:
    """Set the common-cause factor [-] between channels. ``beta_d`` follows where it is blank."""
    _require_share("beta", beta)
    return with_groups(case, lambda plan: _common_cause(plan, float(beta)), subsystem, group)


def with_voting(
    case: SifCase, voting: Voting, subsystem: str | None = None, group: str | None = None
) -> SifCase:
    """Set how channels are voted. To make a group with no beta redundant, give it one first.

    Of unlike channels the weakest is copied and the strongest removed, which is the safe side.
    One that is a cause, or is shared across a credit either way, is the last to go.
    """

    def change(plan: GroupPlan) -> GroupPlan:
        if voting.redundant and not plan.betas:
            if case.settings.beta is None:
                raise ValueError(f"a {voting} group needs a common-cause factor: give it a beta")
            plan = _common_cause(plan, case.settings.beta)
        channels = plan.channels
        if voting.n != len(channels):
            ranked = sorted(channels, key=_exposure, reverse=True)
            weakest, tied = ranked[0], tied_keys(case).union(*map(item_keys, case.dependants))
            ranked.sort(key=lambda channel: tied.isdisjoint(tags_in(*(p.row.tag for p in channel))))
            channels = (*ranked, *[weakest] * voting.n)[: voting.n]
        return altered(plan, voting=voting, channels=channels)

    return with_groups(case, change, subsystem, group)


def _common_cause(plan: GroupPlan, beta: float) -> GroupPlan:
    stated = (part.row.beta_d for channel in plan.channels for part in channel)
    betas_d = dict.fromkeys(beta if cell is None else cell for cell in stated)
    return altered(plan, betas=(beta,), betas_d=tuple(betas_d))


def _exposure(channel: tuple[Part, ...]) -> float:
    return sum(float(undetected_rate(p.device)) * (p.row.test_interval or 0.0) for p in channel)


def _require_share(name: str, value: float) -> None:
    if not 0 <= value <= 1:
        raise ValueError(f"{name} must be from 0 to 1, not {value}")
