"""Which events take some SIFs down together, whatever their items' rates and tests.

The events are each item's own failure, then the common cause of each set of redundant groups that
share items, then that of each such set of voted groups, and last the spread of a cause.
"""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from siltools.model.voting import Voting
from siltools.plant.equipment import Channels, Equipment, connected
from siltools.plant.gates import Node, any_of, at_least_of
from siltools.verification import Design, Group
from siltools.verification.design import exposure_of
from siltools.verification.exposures import switched_pfd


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
class Logic:
    """It holds no names, so that identical designs give equal logic."""

    in_series: frozenset[int]
    """The items that stand in a group with no redundancy."""
    commons: tuple[CommonCause, ...]
    groups_commons: tuple[GroupsCause, ...]
    spreads: tuple[Spread, ...]
    failed: frozenset[int]
    """The items that are the cause."""
    top: Node
    """All the SIFs are down."""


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


def logic_of(equipment: Equipment, failed: Collection[int]) -> Logic:
    """Return the logic of all the SIFs being down at once, given that these items just failed."""
    sifs = tuple(tuple(_stages(equipment, place)) for place in range(len(equipment.sifs)))
    return _logic(sifs, len(equipment.items), frozenset(failed))


@functools.lru_cache(maxsize=256)
def _logic(sifs: tuple[tuple[_Stage, ...], ...], count: int, failed: frozenset[int]) -> Logic:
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
    return Logic(in_series, commons, voted, spreads, failed, top)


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
