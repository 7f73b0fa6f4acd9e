"""The PFD as operated: the exact model's PFD(t), with the ages and outages that the logs give."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import HOURS_PER_MONTH, HOURS_PER_YEAR, Floats
from siltools.plant.gates import is_defeated
from siltools.plant.tree import FaultTree
from siltools.service.history import Depth, History, Periods
from siltools.verification.time_average import integral

_RESET_BY = {"partial": Depth.PARTIAL, "proof": Depth.PROOF, "mission": Depth.REPLACEMENT}
_UNSEEN = 0.02  # of the PFD: a smaller step is left out of a drawn curve


class Piece(NamedTuple):
    """A year of PFD(t). A step's time comes twice: just before it, and just after."""

    times: Floats
    pfds: Floats


class Operation:
    """One SIF's hardware, and what has happened to it.

    Args:
        tree: The SIF alone.
        histories: For each item of the tree, the history of each tag that it stands for. It is as
            old as the oldest of them, and down while any is.
        down: While the whole SIF is out.
        origin: When the SIF came into service.

    A valve of 1e-6 an hour, tested after one year and not after the second:

    >>> from siltools.plant.equipment import equipment_of
    >>> from siltools.plant.tagging import TaggedDesign
    >>> from siltools.plant.tree import tree_of
    >>> from siltools.verification import Design, Element, Group
    >>> valve = TaggedDesign("S", Design(Group("1oo1", Element(1e-6, 8760, mttr=0))), ((((),),),))
    >>> past = History(0.0, np.array([8760.0]), np.array([Depth.PROOF]))
    >>> sif = Operation(tree_of(equipment_of([valve])), [[past]], Periods(), 0.0)
    >>> f"{sif.average(0, 3 * 8760):.2e}", f"{sif.at(3 * 8760):.2e}"
    ('7.26e-03', '1.74e-02')
    """

    def __init__(
        self, tree: FaultTree, histories: Sequence[Sequence[History]], down: Periods, origin: float
    ) -> None:
        self.tree, self.histories, self.down, self.origin = tree, histories, down, origin
        pasts = [past for own in histories for past in own]
        outages = [down, *(past.down for past in pasts)]
        self._steps = np.unique(
            np.concatenate(
                [
                    [past.installed for past in pasts],
                    *(past.tests for past in pasts),
                    *(edges for each in outages for edges in (each.starts, each.ends)),
                ]
            )
        )

    def at(self, time: float) -> float:
        """Return the PFD [-] at a moment, after whatever was done at that moment."""
        return float(_Spans(self, np.array([time])).pfd(np.zeros(1, np.intp), np.zeros(1))[0])

    def average(self, start: float, end: float) -> float:
        """Return the mean PFD [-] between two moments, to a relative 1e-6."""
        if end <= start:
            return self.at(end)
        edges = self._edges(start, end)
        spans = _Spans(self, edges[:-1])
        (area,) = integral(lambda n, hours: spans.pfd(n, hours).reshape(-1, 1), np.diff(edges), 1)
        return min(float(area) / (end - start), 1.0)

    def defeated_hours(self, start: float, end: float) -> float:
        """Return for how long between two moments the SIF could not act at all [h]."""
        edges = self._edges(start, end)
        out = self.out_at(edges[:-1])
        lost = self.down.hold_at(edges[:-1]) | is_defeated(self.tree.top, out)
        return float(np.diff(edges)[lost].sum())

    def out_at(self, times: Floats) -> dict[int, NDArray[np.bool_]]:
        """Return whether each item is down, for those that are at any of these times."""
        out = {}
        for item, pasts in enumerate(self.histories):
            masks = [past.down.hold_at(times) for past in pasts if len(past.down.starts)]
            if masks and (mask := np.any(masks, axis=0)).any():
                out[item] = mask
        return out

    def curve(self, start: float, end: float) -> list[Piece]:
        """Return PFD(t) in years that are fixed in time, so a later day changes only the last."""
        start = max(start - start % HOURS_PER_YEAR, self.origin)
        if end <= start:
            return []
        months = HOURS_PER_MONTH * np.arange(start // HOURS_PER_MONTH + 1, end / HOURS_PER_MONTH)
        edges = np.union1d(self._edges(start, end), months)
        times = np.stack([edges[:-1], edges[1:]])
        pfds = _Spans(self, edges[:-1]).pfd(np.arange(times.shape[1]), times - edges[:-1])
        years = edges[:-1] // HOURS_PER_YEAR
        steps = np.abs(pfds[0, 1:] - pfds[1, :-1]) > _UNSEEN * pfds[1, :-1]
        kept = np.ones(times.shape, dtype=bool)
        kept[0, 1:] = steps | (np.diff(years) > 0)
        kept[1, :-1] = steps | (edges[1:-1] % HOURS_PER_MONTH == 0)
        times, pfds, years = times.T[kept.T], pfds.T[kept.T], np.repeat(years, kept.sum(axis=0))
        cuts = np.flatnonzero(np.diff(years)) + 1
        return list(map(Piece, np.split(times, cuts), np.split(pfds, cuts)))

    def _edges(self, start: float, end: float) -> Floats:
        inner = self._steps[(self._steps > start) & (self._steps < end)]
        return np.concatenate([[start], inner, [end]])


class _Spans:
    """Stretches of time in which every age grows steadily, and nothing goes down or comes back."""

    def __init__(self, operation: Operation, starts: Floats) -> None:
        self._tree = tree = operation.tree
        self._ages = {
            (item, name): functools.reduce(
                np.maximum, (past.ages(_RESET_BY[name], starts, operation.origin) for past in pasts)
            )
            for item, pasts in enumerate(operation.histories)
            for name in {tier.name for wear in tree.wears[item] for tier in wear.tiers}
        }
        self._out = operation.out_at(starts)
        self._down = operation.down.hold_at(starts)

    def pfd(self, spans: NDArray[np.intp], elapsed: Floats) -> Floats:
        """Return the PFD [-] so many hours into some spans, which are the columns."""

        def given(out: dict[int, NDArray[np.bool_]]) -> Any:
            return self._tree.pfd(lambda n, tier: self._ages[n, tier.name][spans] + elapsed, out)

        pfd = given({item: mask[spans] for item, mask in self._out.items()})
        votes = (vote for common in self._tree.commons for vote in common.votes)
        if self._out and any(vote.switched is not None for vote in votes):
            # The 1oo2D formula is constant, so losing a freshly tested channel could seem to help.
            pfd = np.maximum(pfd, given({}))
        return np.where(self._down[spans], 1.0, np.broadcast_to(pfd, elapsed.shape))
