"""The design search: screen many designs by their bounds, then compute the few that may matter."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats
from siltools.model.target import Target
from siltools.optimisation.cost import Cost
from siltools.optimisation.pareto import front_of, unbeaten
from siltools.optimisation.space import Bounds, Picks, Space
from siltools.optimisation.trial import Trial, shortfall, try_design
from siltools.optimisation.variants import Variant

MOST_ENUMERATED = 1_000_000
MOST_VERIFIED = 3_000


@dataclass(frozen=True, eq=False)
class Candidate:
    """A design that was computed in full, as a real SIF is."""

    design: tuple[Variant, ...]
    trial: Trial
    cost: Cost

    @property
    def objectives(self) -> tuple[float, float, float]:
        return self.trial.measure, self.trial.spurious_trip_rate, float(self.cost.total)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    front: tuple[Candidate, ...]
    """Of the designs that meet the target; of all, where there is none."""
    nearest: Candidate | None
    """Given only where the front is empty."""
    method: str
    screened: int
    verified: int
    exact: bool
    """Whether no design can be missing from the front."""


def verified(space: Space, design: tuple[Variant, ...], target: Target | None) -> Candidate:
    trial = try_design(space.case_of(design), target)
    return Candidate(design, trial, space.cost(design, trial))


def search(space: Space, target: Target | None, *, genetic: bool = False) -> Outcome:
    """Return the Pareto front: by enumeration, or by NSGA-II if asked or the space is large."""
    genetic = genetic or space.size > MOST_ENUMERATED
    if genetic:
        from siltools.optimisation.genetic import evolve  # pymoo is slow to import

        picks = evolve(space, target)
    else:
        picks = space.everything()
    bounds = space.bounds(picks)
    computed, complete = _verify_contenders(space, target, picks, bounds)
    allowed = [c for c in computed.values() if c.trial.passes or target is None]
    objectives = np.reshape([candidate.objectives for candidate in allowed], (-1, 3))
    front = tuple(allowed[row] for row in front_of(objectives))
    nearest = None
    if target and not allowed:
        measure, _, cost = bounds.high.T
        row = int(np.lexsort((cost, measure, shortfall(measure, bounds.sil_limit, target)))[0])
        nearest = computed[row] = computed.get(row) or verified(
            space, space.design(picks[row]), target
        )
        if nearest.trial.passes:  # The search was cut short before it came to this one.
            front, nearest = (nearest,), None
    return Outcome(
        front=front,
        nearest=nearest,
        method="nsga2" if genetic else "enumeration",
        screened=len(picks),
        verified=len(computed),
        exact=complete and not genetic,
    )


def _verify_contenders(
    space: Space, target: Target | None, picks: Picks, bounds: Bounds
) -> tuple[dict[int, Candidate], bool]:
    """Return every design that may be on the front, by its row, and whether none was left out.

    A contender that fails after all, as under a confidence, lets in those that it kept out.
    """
    may_pass, should_pass = np.ones((2, len(picks)), dtype=bool)
    if target:
        may_pass = (bounds.sil_limit >= target.sil) & target.met_by(bounds.low[:, 0])
        should_pass = target.met_by(bounds.high[:, 0])
    computed: dict[int, Candidate] = {}
    while (rows := np.flatnonzero(may_pass)).size:
        contenders = rows[unbeaten(bounds.low[rows], bounds.high[rows], should_pass[rows])]
        new = contenders[~np.isin(contenders, list(computed))]
        room = MOST_VERIFIED - len(computed)
        failed = False
        for row in _thinned(new, bounds.high, room, space.case.sif.max_str).tolist():
            computed[row] = verified(space, space.design(picks[row]), target)
            if target and not computed[row].trial.passes:
                may_pass[row] = False
                failed |= bool(should_pass[row])
        if len(new) > room or not failed:
            return computed, len(new) <= room
    return computed, True


def _thinned(
    rows: NDArray[np.intp], objectives: Floats, room: int, max_str: float | None
) -> NDArray[np.intp]:
    """Return as many rows as there is room for: the cheapest, and an even spread of the rest."""
    if len(rows) <= room:
        return rows
    _, trips, cost = objectives[rows].T
    rows = rows[np.lexsort((cost, trips > (np.inf if max_str is None else max_str)))]
    spread = np.linspace(room // 2, len(rows) - 1, room - room // 2).astype(np.intp)
    return np.concatenate([rows[: room // 2], rows[spread]])
