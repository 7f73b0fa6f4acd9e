"""The ``exact`` model of some SIFs as one fault tree, in which an item is one event.

The values may be numbers, arrays that broadcast, or formulas.
"""

import functools
import operator
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from siltools.plant.diagram import solution_of
from siltools.plant.equipment import Equipment, Wear
from siltools.plant.gates import Node, is_defeated
from siltools.plant.logic import CommonCause, Logic, Vote, logic_of
from siltools.verification.exposures import Tier
from siltools.verification.timeline import Clock
from siltools.verification.votes import kth_largest

Ages: TypeAlias = Callable[[int, Tier], Any]
"""Gives the age [h] of a tier of an item: by the plan in its clock, or from a log of tests."""
Outages: TypeAlias = Mapping[int, Any]
"""By item, whether it is down for certain: a bool, or an array of them."""


@dataclass(frozen=True)
class FaultTree(Logic):
    """The logic, with its items' rates and tests."""

    wears: tuple[tuple[Wear, ...], ...]
    """For each item."""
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


def tree_of(equipment: Equipment, failed: Collection[int] = ()) -> FaultTree:
    """Return the tree of all the SIFs being down at once, given that these items just failed."""
    return FaultTree(
        **vars(logic_of(equipment, failed)),
        wears=tuple(item.wears for item in equipment.items),
        horizon=max(sif.design.mission_time for sif in equipment.sifs),
    )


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
