"""The ``exact`` model of some SIFs as one fault tree, in which an item is one event.

The events are each item's own failure, then the common cause of each set of redundant groups that
share items, then that of each such set of voted groups, and last the spread of a cause. The values
may be numbers, arrays that broadcast, or formulas.
"""

import functools
import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from siltools.model.voting import Voting
from siltools.plant.diagram import solution_of
from siltools.plant.equipment import Channels, Equipment, Wear, connected
from siltools.plant.gates import Node, any_of, at_least_of, is_defeated
from siltools.verification import Design, Group
from siltools.verification.design import exposure_of
from siltools.verification.exposures import Tier, switched_pfd
from siltools.verification.timeline import Clock
from siltools.verification.votes import kth_largest

Ages: TypeAlias = Callable[[int, Tier], Any]
"""Gives the age [h] of a tier of an item: by the plan in its clock, or from a log of tests."""
Outages: TypeAlias = Mapping[int, Any]
"""By item, whether it is down for certain: a bool, or an array of them."""


class Vote(NamedTuple):
    """A group of channels, of which ``failures`` defeat it."""

    failures: int
    channels: Channels
    beta: float
    beta_d: float
    switched: float | None = None
    """For 1oo2D, the constant exposure [-] with which it is down while it has both channels."""


class CommonCause(NamedTuple):
    """Redundant groups that share items, and so their common cause, at the largest β."""

    votes: tuple[Vote, ...]
    items: tuple[int, ...]
    beta: float
    beta_d: float


class GroupsCause(NamedTuple):
    """Subsystems of voted groups that share items, each as its failures and its groups' gates."""

    votes: tuple[tuple[int, tuple[Node, ...]], ...]
    items: tuple[int, ...]
    beta: float


class Spread(NamedTuple):
    """The chance that what has just failed has taken these items with it."""

    items: tuple[int, ...]
    chance: float


@dataclass(frozen=True)
class FaultTree:
    """It holds no names, so that identical designs give equal trees."""

    wears: tuple[tuple[Wear, ...], ...]
    """For each item."""
    in_series: frozenset[int]
    """The items that stand in a group with no redundancy."""
    commons: tuple[CommonCause, ...]
    groups_commons: tuple[GroupsCause, ...]
    spreads: tuple[Spread, ...]
    failed: frozenset[int]
    """The items that are the cause."""
    top: Node
    """All the SIFs are down."""
    horizon: float
    """The longest mission [h]."""

    @functools.cached_property
    def clocks(self) -> tuple[Clock, ...]:
        return tuple(sorted({t.clock for wears in self.wears for w in wears for t in w.tiers}))

    @property
    def is_exact(self) -> bool:
        """False where it is too large, so that its PFD is an upper bound."""
        groups = (g for cause in self.groups_commons for _, gates in cause.votes for g in gates)
        return all(solution_of(node).is_exact for node in (self.top, *groups))

    def pfd(self, ages: Ages, out: Outages) -> Any:
        """Return the probability [-] that all the SIFs are down."""
        return solution_of(self.top)(self.chances(self.exposures(ages, out), out))

    def exposures(self, ages: Ages, out: Outages) -> list[Any]:
        """Return the exposure [-] of each item's own failure, and then of each common cause."""
        out = self._with_failed(out)
        kinds: dict[tuple[Wear, ...], tuple[Wear, ...]] = {}
        accounts = [kinds.setdefault(wears, wears) for wears in self.wears]
        undetected = _each_once(
            _undetected,
            [(w, *[ages(n, t) for wear in w for t in wear.tiers]) for n, w in enumerate(accounts)],
        )
        detected = [max(wear.detected for wear in wears) for wears in accounts]
        own = {item: undetected[item] + detected[item] for item in self.in_series}
        commons = []
        for cause in self.commons:
            common, kept = _divide(cause, undetected, detected, out)
            commons.append(common)
            for item, exposure in kept.items():
                # Where it stands alone, it is down no less often than by its own row.
                own[item] = np.maximum(exposure, own[item] - common) if item in own else exposure
        return [own[item] for item in range(len(accounts))] + commons

    def chances(self, exposures: Sequence[Any], out: Outages) -> list[Any]:
        """Return the probability [-] of every event."""
        out = self._with_failed(out)
        chances = _each_once(lambda exposure: -np.expm1(-exposure), zip(exposures))
        for item, is_out in out.items():
            chances[item] = _where(is_out, 1.0, chances[item])

        def together(failures: int, gates: Sequence[Node]) -> Any:
            defeated = [is_defeated(gate, out) for gate in gates]
            pairs = zip(gates, defeated, strict=True)
            downs = [_where(lost, 0.0, solution_of(gate)(chances)) for gate, lost in pairs]
            return _lasting(failures, downs, defeated)

        voted = [c.beta * _worst(together(*vote) for vote in c.votes) for c in self.groups_commons]
        return [*chances, *voted, *(spread.chance for spread in self.spreads)]

    def _with_failed(self, out: Outages) -> Outages:
        return {**out, **dict.fromkeys(self.failed, True)}


def _each_once(function: Callable[..., Any], arguments: Iterable[tuple[Any, ...]]) -> list[Any]:
    """Map a function, calling it once for the very same objects, such as like channels have."""
    found, results = {}, []
    for call in list(arguments):  # which keeps them alive, and so their ids their own
        if (key := tuple(map(id, call))) not in found:
            found[key] = function(*call)
        results.append(found[key])
    return results


def _undetected(wears: Sequence[Wear], *ages: Any) -> Any:
    age = iter(ages)
    return _worst([sum([tier.rate * next(age) for tier in w.tiers], w.fixed) for w in wears])


def _total(*values: Any) -> Any:
    return functools.reduce(operator.add, values)


def _divide(
    cause: CommonCause, undetected: Sequence[Any], detected: Sequence[float], out: Outages
) -> tuple[Any, dict[int, Any]]:
    """Return the exposure of a common cause, and what each of its items keeps to itself."""
    lasting = [_vote_exposures(vote, undetected, detected, out) for vote in cause.votes]

    def rest(betas: Vote | CommonCause) -> dict[int, Any]:
        calls = [(undetected[item], detected[item]) for item in cause.items]
        kept = _each_once(lambda du, dd: (1 - betas.beta) * du + (1 - betas.beta_d) * dd, calls)
        return dict(zip(cause.items, kept, strict=True))

    common = _worst(
        [
            _where(intact, vote.switched, cause.beta * du + cause.beta_d * dd)
            for vote, (du, dd, intact) in zip(cause.votes, lasting, strict=True)
        ]
    )
    usual = rest(cause)
    kept: dict[int, Any] = {}
    for vote, (du, dd, intact) in zip(cause.votes, lasting, strict=True):
        claims = usual
        if (vote.beta, vote.beta_d) != (cause.beta, cause.beta_d):
            # By its own group's lower β an item may be down more often, which then holds.
            lacking = vote.beta * du + vote.beta_d * dd - common
            claims = {n: np.maximum(usual[n], own + lacking) for n, own in rest(vote).items()}
        for item in {item for channel in vote.channels for item in channel}:
            claim = _where(intact, 0.0, claims[item])
            kept[item] = _worst((kept[item], claim)) if item in kept else claim
    return common, kept


def _vote_exposures(
    vote: Vote, undetected: Sequence[Any], detected: Sequence[float], out: Outages
) -> tuple[Any, Any, Any]:
    """Return the exposures behind a group's common cause, and whether it is a whole 1oo2D."""
    lost: list[Any] = [False] * len(vote.channels)
    for place, channel in enumerate(vote.channels):
        for item in out.keys() & channel:
            lost[place] = lost[place] | out[item]

    def lasting(values: Sequence[Any]) -> Any:
        channels = [tuple(map(values.__getitem__, channel)) for channel in vote.channels]
        return _lasting(vote.failures, _each_once(_total, channels), lost)

    return lasting(undetected), lasting(detected), vote.switched is not None and sum(lost) == 0


def _lasting(failures: int, values: Sequence[Any], lost: Sequence[Any]) -> Any:
    """Return the M-th smallest value: a common failure lasts until M members are back.

    A member that is out does not come back, so it ranks last.
    """
    if all(value is values[0] for value in values):
        return values[0]
    if any(each is not False for each in lost):
        last = _worst(values)
        values = [_where(each, last, value) for each, value in zip(lost, values, strict=True)]
    return kth_largest(failures, values)


def _worst(values: Iterable[Any]) -> Any:
    worst, *others = values
    for other in others:
        worst = worst if other is worst else np.maximum(worst, other)
    return worst


def _where(test: Any, yes: Any, no: Any) -> Any:
    if isinstance(test, np.ndarray):
        return np.where(test, yes, no)
    return yes if test else no


class _Member(NamedTuple):
    """A group in its place in one of the SIFs."""

    voting: Voting
    channels: Channels
    beta: float
    beta_d: float
    switched: tuple[Group, Design] | None
    """For 1oo2D, whose rates bear on the logic."""

    @property
    def items(self) -> set[int]:
        return {item for channel in self.channels for item in channel}

    @property
    def failures(self) -> int:
        return self.voting.n - self.voting.m + 1

    def gate(self, events: Mapping[int, list[int]]) -> Node:
        channels = (any_of(e for item in c for e in events[item]) for c in self.channels)
        return at_least_of(self.failures, channels)


class _Stage(NamedTuple):
    """A subsystem of one of the SIFs."""

    failures: int
    members: tuple[_Member, ...]
    beta: float | None
    """``None`` for groups in series."""

    @property
    def items(self) -> set[int]:
        return {item for member in self.members for item in member.items}


def tree_of(equipment: Equipment, failed: Collection[int] = ()) -> FaultTree:
    """Return the tree of all the SIFs being down at once, given that these items just failed."""
    sifs = tuple(tuple(_stages(equipment, place)) for place in range(len(equipment.sifs)))
    return replace(
        _logic(sifs, len(equipment.items), frozenset(failed)),
        wears=tuple(item.wears for item in equipment.items),
        horizon=max(sif.design.mission_time for sif in equipment.sifs),
    )


@functools.lru_cache(maxsize=256)
def _logic(sifs: tuple[tuple[_Stage, ...], ...], count: int, failed: frozenset[int]) -> FaultTree:
    """Return the tree of so many items, without what a change of rates or tests would move."""
    stages = [stage for sif in sifs for stage in sif]
    members = [member for stage in stages for member in stage.members]
    # The events that take each item down.
    events = {item: [item] for item in range(count)}

    def add(causes: Iterable[CommonCause | GroupsCause | Spread]) -> None:
        nonlocal count
        for cause in causes:
            for item in cause.items:
                events[item].append(count)
            count += 1

    add(commons := tuple(_common_causes([m for m in members if m.voting.redundant])))
    add(voted := tuple(_groups_causes([s for s in stages if s.beta is not None], events)))
    add(spreads := tuple(s for n in sorted(failed) for s in _spreads(n, members, commons, voted)))
    tops = [
        any_of(at_least_of(s.failures, (m.gate(events) for m in s.members)) for s in sif)
        for sif in sifs
    ]
    in_series = frozenset(item for m in members if not m.voting.redundant for item in m.items)
    top = at_least_of(len(tops), tops)
    return FaultTree((), in_series, commons, voted, spreads, failed, top, 0.0)


def _stages(equipment: Equipment, place: int) -> Iterator[_Stage]:
    design, channels = equipment.sifs[place].design, iter(equipment.channels[place])
    for part in design.subsystems:
        members = tuple(_member(group, next(channels), design) for group in part.groups)
        if part.voting:
            yield _Stage(part.voting.n - part.voting.m + 1, members, float(part.beta))
        else:
            yield _Stage(1, members, None)


def _member(group: Group, channels: Channels, design: Design) -> _Member:
    switched = (group, design) if group.voting.diagnostic else None
    return _Member(group.voting, channels, float(group.beta), float(group.beta_d), switched)


def _common_causes(members: Sequence[_Member]) -> Iterator[CommonCause]:
    for items in connected(member.items for member in members):
        joined = [member for member in members if not member.items.isdisjoint(items)]
        beta = max(member.beta for member in joined)
        beta_d = max(member.beta_d for member in joined)
        votes = dict.fromkeys(_vote(member, beta, beta_d) for member in joined)
        yield CommonCause(tuple(votes), tuple(sorted(items)), beta, beta_d)


def _vote(member: _Member, beta: float, beta_d: float) -> Vote:
    switched = None
    if member.switched:
        group, design = member.switched
        raised = Group(group.voting, group.channels, beta=beta, beta_d=beta_d)
        switched = max(float(exposure_of(switched_pfd(g, design))) for g in (group, raised))
    return Vote(member.failures, member.channels, member.beta, member.beta_d, switched)


def _groups_causes(
    stages: Sequence[_Stage], events: Mapping[int, list[int]]
) -> Iterator[GroupsCause]:
    for items in connected(stage.items for stage in stages):
        joined = [stage for stage in stages if not stage.items.isdisjoint(items)]
        votes = ((s.failures, tuple(member.gate(events) for member in s.members)) for s in joined)
        beta = max(stage.beta or 0.0 for stage in joined)
        yield GroupsCause(tuple(dict.fromkeys(votes)), tuple(sorted(items)), beta)


def _spreads(
    item: int,
    members: Sequence[_Member],
    commons: Sequence[CommonCause],
    voted: Sequence[GroupsCause],
) -> Iterator[Spread]:
    """Yield what a cause may take down with it: its group, and the groups voted with that."""
    own = [member for member in members if item in member.items]
    circles = [(c.items, c.beta) for c in commons if item in c.items]
    circles += [(tuple(m.items), m.beta) for m in own if m.voting.n > 1]
    beta = max((beta for _, beta in circles), default=0.0)
    if beta:
        yield Spread(tuple(sorted({each for items, _ in circles for each in items})), beta)
    group_down = 1.0 if any(member.failures == 1 for member in own) else beta
    for cause in voted:
        if item in cause.items and group_down * cause.beta:
            yield Spread(cause.items, group_down * cause.beta)
