"""Pools the ratings of several assessors, and measures how far apart they are."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from siltools.machinery.required import (
    DERIVED_FROM,
    GRAPH_PARAMETERS,
    SCORES,
    Memberships,
    RequiredLevel,
    graph_level,
    matrix_sil,
    memberships,
)
from siltools.model.tables.machines import MachineFunction


@dataclass(frozen=True)
class View:
    """One assessor's rating, and what it would require by itself."""

    row: MachineFunction
    weight: float
    parameters: Mapping[str, Memberships]
    graph: RequiredLevel
    scores: Mapping[str, int]
    """Se, Fr, Pr and Av; empty where the assessor gave none."""

    @property
    def risk_class(self) -> int | None:
        return sum(self.scores.values()) - self.scores["se"] if self.scores else None

    @property
    def sil(self) -> int | None:
        return matrix_sil(**self.scores) if self.scores else None


@dataclass(frozen=True)
class Panel:
    """The assessors of one function."""

    views: tuple[View, ...]
    parameters: Mapping[str, Memberships]
    """The weighted mean of their memberships."""
    graph: RequiredLevel
    disagreement: Mapping[str, float]
    """For each parameter, twice the weighted standard deviation on a scale from 0 to 1."""

    @property
    def strictest(self) -> View | None:
        """The view with the highest SIL, which holds: the matrix's scores have no mean."""
        scored = (view for view in self.views if view.scores)
        return max(scored, key=lambda view: (view.sil, view.risk_class), default=None)

    @property
    def most_disputed(self) -> str | None:
        """Of equally disputed parameters, the first: severity moves the result most."""
        # One that was only derived from a score is not what anyone rated.
        rated = (n for n in self.disagreement if any(getattr(v.row, n) for v in self.views))
        name = max(rated, key=lambda name: self.disagreement[name])
        return name if self.disagreement[name] else None


def is_rated(row: MachineFunction) -> bool:
    return any(getattr(row, name) is not None for name in (*GRAPH_PARAMETERS, *SCORES))


def pool(rows: Sequence[MachineFunction]) -> Panel | None:
    """Return the panel of a function's valid rows, or ``None`` if none of them rates the risk."""
    rated = [row for row in rows if is_rated(row)]
    if not rated:
        return None
    total = math.fsum(row.weight or 1.0 for row in rated)
    views = tuple(_view(row, (row.weight or 1.0) / total) for row in rated)
    pooled, disagreement = {}, {}
    for name in GRAPH_PARAMETERS:
        pooled[name] = Memberships(
            _mean([(view.parameters[name].low, view.weight) for view in views]),
            _mean([(view.parameters[name].high, view.weight) for view in views]),
        )
        disagreement[name] = _spread([(v.parameters[name].position, v.weight) for v in views])
    if scored := [view for view in views if view.scores]:
        for name, scale in SCORES.items():
            span = scale[-1] - scale[0]
            disagreement[name] = _spread([(v.scores[name] / span, v.weight) for v in scored])
    graph = graph_level(*pooled.values())
    # Pooled one parameter at a time, ratings can come to less than any assessor's own.
    if (median := _median(views)).graph.pl > graph.pl:
        graph = replace(graph, pl=median.graph.pl, path=median.graph.path)
    return Panel(views, pooled, graph, disagreement)


def _median(views: Sequence[View]) -> View:
    """Return the view at the weighted median of the assessors' own PLs. A tie goes upward."""
    ranked = sorted(views, key=lambda view: view.graph.pl)
    reached = itertools.accumulate(view.weight for view in ranked)
    return next(view for view, weight in zip(ranked, reached, strict=True) if weight > 0.5 + 1e-9)


def _view(row: MachineFunction, weight: float) -> View:
    scores = {name: getattr(row, name) for name in SCORES} if row.se is not None else {}
    parameters = {}
    for name, (score, threshold) in DERIVED_FROM.items():
        rating = getattr(row, name)
        opinion = float(scores[score] >= threshold) if rating is None else rating
        parameters[name] = memberships(name, opinion)
    return View(row, weight, parameters, graph_level(*parameters.values()), scores)


def _mean(weighted: Sequence[tuple[float, float]]) -> float:
    return math.fsum(x * w for x, w in weighted) / math.fsum(w for _, w in weighted)


def _spread(weighted: Sequence[tuple[float, float]]) -> float:
    mean = _mean(weighted)
    return round(2 * math.sqrt(_mean([((x - mean) ** 2, w) for x, w in weighted])), 9)
