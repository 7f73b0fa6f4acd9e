"""NSGA-II (Deb et al. 2002) by pymoo, for spaces too large to enumerate.

A gene is the variant of one subsystem. Subsystems add up, so a child takes each whole from either
parent, and a mutation changes one trait of one: its device, voting, interval or beta.
"""

import functools
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.evaluator import Evaluator
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.sampling.rnd import IntegerRandomSampling

from siltools.model.target import Target
from siltools.optimisation.space import Picks, Space
from siltools.optimisation.trial import shortfall
from siltools.optimisation.variants import Variant

POPULATION = 200
SHARE_OF_SPACE = 0.08
MOST_EVALUATIONS = 30_000
_MUTATED = 0.3
_LEAP = 0.2
"""The share of mutations that go to any variant, and not to a neighbour."""
_MOST_STEPS = 8


def evolve(space: Space, target: Target | None) -> Picks:
    """Return every design that the search evaluated, once each. The project's seed decides them."""
    seed = space.case.settings.seed
    budget = min(max(int(SHARE_OF_SPACE * space.size), POPULATION), MOST_EVALUATIONS)
    problem = _Designs(space, target)
    algorithm = NSGA2(
        pop_size=POPULATION,
        sampling=IntegerRandomSampling(),
        crossover=UniformCrossover(),
        mutation=_OneTrait(space, np.random.default_rng(seed)),
        eliminate_duplicates=False,  # The mutation does, against all generations.
    )
    algorithm.setup(problem, termination=("n_gen", budget // POPULATION), seed=seed)
    evaluated = []
    while algorithm.has_next():
        population = algorithm.ask()
        Evaluator().eval(problem, population)
        algorithm.tell(population)
        evaluated.append(population.get("X").astype(np.intp))
    return np.unique(np.concatenate(evaluated), axis=0)


class _Designs(Problem):  # type: ignore[misc]
    def __init__(self, space: Space, target: Target | None) -> None:
        highest = np.subtract(space.shape, 1)
        super().__init__(n_var=len(highest), n_obj=3, n_ieq_constr=1, xl=0, xu=highest, vtype=int)
        self.space, self.target = space, target

    def _evaluate(self, picks: Picks, out: dict[str, Any], *_: Any, **__: Any) -> None:
        bounds = self.space.bounds(picks.astype(np.intp))
        # Each objective spans decades, and the population should spread evenly over them.
        out["F"] = np.log(np.maximum(bounds.high, 1e-30))
        out["G"] = np.zeros(len(picks))
        if self.target:
            out["G"] = shortfall(bounds.low[:, 0], bounds.sil_limit, self.target)


class _OneTrait(Mutation):  # type: ignore[misc]
    """Mutates some children, and any that was seen before until it is new."""

    def __init__(self, space: Space, random: np.random.Generator) -> None:
        super().__init__()
        self.random = random
        self.traits = [_traits(variants) for variants in space.variants]
        self.free = [gene for gene, count in enumerate(space.shape) if count > 1] or [0]
        self.seen: set[tuple[int, ...]] = set()
        self.neighbours = functools.cache(self._neighbours)

    def _do(self, problem: Problem, picks: Picks, **_: Any) -> Picks:
        children = picks.astype(np.intp).tolist()
        for child in children:
            if self.random.random() < _MUTATED:
                self._mutate(child)
            for _step in range(_MOST_STEPS):
                if tuple(child) not in self.seen:
                    break
                self._mutate(child)
            self.seen.add(tuple(child))
        return np.array(children)

    def _mutate(self, child: list[int]) -> None:
        which, leap, where = self.random.random(3)
        gene = self.free[int(which * len(self.free))]
        near = self.neighbours(gene, child[gene])
        variants = near if near and leap > _LEAP else range(len(self.traits[gene]))
        child[gene] = variants[int(where * len(variants))]

    def _neighbours(self, gene: int, variant: int) -> list[int]:
        traits = self.traits[gene]
        differing = (traits != traits[variant]) & (traits >= 0) & (traits[variant] >= 0)
        return list(np.flatnonzero(differing.sum(axis=1) == 1).tolist())


def _traits(variants: list[Variant]) -> Picks:
    """Return a number for each variant's device, voting, interval and beta; -1 for no beta."""
    numbers: dict[object, int] = {}
    rows = []
    for variant in variants:
        choice = variant.choice
        traits = (choice.device and choice.device.key, choice.voting, choice.test_interval)
        single = all(group.voting.n == 1 for group in variant.plan.groups)
        row = [numbers.setdefault(trait, len(numbers)) for trait in (*traits, choice.beta)]
        rows.append([*row[:-1], -1 if single else row[-1]])
    return np.array(rows)
