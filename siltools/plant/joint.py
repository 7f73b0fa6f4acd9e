"""Time averages of a fault tree, with the tests as they are planned."""

import functools
import itertools
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats
from siltools.plant.diagram import solution_of
from siltools.plant.equipment import Equipment
from siltools.plant.gates import is_defeated
from siltools.plant.tree import FaultTree, tree_of
from siltools.verification import exact
from siltools.verification.time_average import Integrand, integral
from siltools.verification.timeline import Clock, Timeline, timeline_of

Outage: TypeAlias = frozenset[int]
"""Items that are out together."""
_MOST_VALUES = 8_000_000  # held at once
_MOST_CAUSES = 32


class Joint(NamedTuple):
    """The time average of the probability that all of some SIFs are down at once."""

    pfds: tuple[float, ...]
    """[-], for each outage that was asked about."""
    is_exact: bool
    """False where the tree is too large, and the figures are upper bounds."""


def joint_pfd(
    equipment: Equipment, cause: str = "", outages: Sequence[Collection[int]] = ((),)
) -> Joint:
    """Return the joint PFD of the SIFs, given that what the cell ``cause`` names has just failed.

    Two SIFs that close one valve are down together about as often as the valve is:

    >>> from siltools.plant.equipment import equipment_of
    >>> from siltools.plant.tagging import Tag, TaggedDesign
    >>> from siltools.verification import Design, Element, Group
    >>> def sif(*tags):
    ...     groups = [Group("1oo1", Element(1e-6, 8760, mttr=0)) for _ in tags]
    ...     return TaggedDesign(tags[0], Design(groups), tuple((((Tag(t, t),),),) for t in tags))
    >>> both = equipment_of([sif("pt1", "xv1"), sif("lt2", "xv1")])
    >>> [f"{joint_pfd(both, cause).pfds[0]:.2e}" for cause in ("", "LT-2")]
    ['4.39e-03', '8.71e-03']
    """
    asked = tuple(map(frozenset, outages))
    trees = [tree_of(equipment, failed) for failed in causes(equipment, cause)]
    worst = np.max([mean_pfds(tree, asked) for tree in trees], axis=0)
    if any(vote.switched is not None for common in trees[0].commons for vote in common.votes):
        # The 1oo2D formula takes the worse channel twice, so losing that one could seem to help.
        worst = np.maximum(worst, mean_pfds(tree_of(equipment), (frozenset(),)))
    return Joint(tuple(worst.tolist()), all(tree.is_exact for tree in trees))


def causes(equipment: Equipment, cell: str) -> list[Outage]:
    """Return what a cause may have taken down: each tag that it lists, and one of each family."""
    named = equipment.named(cell)
    if math.prod(map(len, named)) > _MOST_CAUSES:
        return [frozenset(item for items in named for item in items)]
    return list(map(frozenset, itertools.product(*named)))


@functools.lru_cache(maxsize=1024)
def mean_pfds(tree: FaultTree, outages: tuple[Outage, ...]) -> tuple[float, ...]:
    """Return the tree's PFDavg [-] with each of these sets of items out for the whole time."""
    pfds = dict.fromkeys(outages, 1.0)
    if open_cases := [out for out in pfds if not _is_lost(tree, out)]:
        timeline = _timeline(tree)
        areas = integral(_curves(tree, timeline, open_cases), timeline.lengths, len(open_cases))
        pfds.update(zip(open_cases, np.minimum(areas / tree.horizon, 1.0).tolist(), strict=True))
    return tuple(pfds[out] for out in outages)


def mean_pfhs(equipment: Equipment, outages: Sequence[Outage]) -> list[float | None]:
    """Return one SIF's PFH [1/h] with each of these sets of items out; None where it is down.

    As in ``exact``, it is the sum of the rises of PFD(t) between tests. A 1oo2D group shows no
    rise while it is whole, so its own PFH is added, which errs on the safe side.
    """
    tree, design = tree_of(equipment), equipment.sifs[0].design
    timeline = _timeline(tree)
    spans, ends = np.arange(len(timeline.lengths)), np.outer([0.0, 1.0], timeline.lengths)
    first, last = _curves(tree, timeline, outages)(spans, ends).reshape(2, len(spans), -1)
    switched = [group for group in design.groups if group.voting.diagnostic]
    added = sum(float(exact(design.only([group]), "pfh")) for group in switched)
    pfhs = np.maximum((last - first).sum(axis=0), 0.0) / tree.horizon + added
    return [None if _is_lost(tree, o) else float(p) for o, p in zip(outages, pfhs, strict=True)]


def _timeline(tree: FaultTree) -> Timeline:
    # An overhaul at the very end changes nothing, and without it ``exact`` has made this timeline.
    end = tree.horizon
    clocks = (Clock(c.intervals, c.offset) if c.overhaul >= end else c for c in tree.clocks)
    return timeline_of(tuple(clocks), end)


def _is_lost(tree: FaultTree, out: Outage) -> bool:
    down = out | tree.failed
    return bool(down and is_defeated(tree.top, dict.fromkeys(down, True)))


def _curves(tree: FaultTree, timeline: Timeline, outages: Sequence[Outage]) -> Integrand:
    clocks = tree.clocks
    masks = {n: np.array([[n in out] for out in outages]) for n in frozenset().union(*outages)}
    held = (solution_of(tree.top).size + 4 * len(tree.wears)) * len(outages)
    step = max(_MOST_VALUES // held, 16)

    def at(ages: Floats) -> Floats:
        by_clock = dict(zip(clocks, ages, strict=False))
        pfd = tree.pfd(lambda _, tier: by_clock[tier.clock], masks)
        return np.broadcast_to(pfd, (len(outages), ages.shape[1])).T

    def curves(spans: NDArray[np.intp], elapsed: Floats) -> Floats:
        ages = np.ascontiguousarray(timeline.ages_at(spans, elapsed).T)
        return np.concatenate([at(ages[:, n : n + step]) for n in range(0, ages.shape[1], step)])

    return curves
