"""A small Mamdani engine: fuzzy sets, rules by minimum and maximum, and the centre of area."""

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from siltools.model.quantities import Distribution, Floats, Quantity, Shape

Term = TypeVar("Term", bound=Hashable)
Outcome = TypeVar("Outcome", bound=Hashable)
Rule: TypeAlias = tuple[Sequence[Term | None], Outcome]
"""A term for each input, or ``None`` where the input does not matter, and what follows."""

_GRID = np.linspace(0.0, 1.0, 65)
_REFINEMENTS = 3


@dataclass(frozen=True)
class FuzzySet:
    """A trapezoid: 0 up to ``low``, 1 from ``start`` to ``end``, and 0 again from ``high``.

    Equal corners make a triangle or a rectangle, and two infinite ones a shoulder.
    """

    low: float
    start: float
    end: float
    high: float
    logarithmic: bool = False
    """Whether the flanks are straight on a log axis."""

    def __post_init__(self) -> None:
        if not self.low <= self.start <= self.end <= self.high:
            raise ValueError("a fuzzy set's corners must not fall")

    @property
    def corners(self) -> tuple[float, float, float, float]:
        return self.low, self.start, self.end, self.high

    def membership(self, x: ArrayLike) -> Floats:
        """Return the degree, 0 to 1, to which each value belongs.

        >>> FuzzySet(0, 2, 3, 4).membership([1, 2.5, 3.75, 5]).tolist()
        [0.5, 1.0, 0.25, 0.0]
        """
        values = np.asarray(x, dtype=np.float64)
        rising = self._flank(values, self.low, self.start, values >= self.start)
        falling = self._flank(values, self.high, self.end, values <= self.end)
        return np.asarray(np.minimum(rising, falling))

    def _flank(self, values: Floats, foot: float, top: float, inside: ArrayLike) -> Floats:
        if foot == top:
            return np.asarray(inside, dtype=np.float64)
        on_flank = np.clip(values, min(foot, top), max(foot, top))
        if self.logarithmic:
            return np.asarray(np.abs(np.log(on_flank / foot) / np.log(top / foot)))
        return np.asarray(np.abs((on_flank - foot) / (top - foot)))


def opinion_of(distribution: Distribution) -> FuzzySet:
    """Return a range, triangle or trapezoid as a fuzzy set of the same shape.

    Any other distribution becomes the triangle on its 5th, 50th and 95th percentiles.
    """
    values = [value * distribution.scale for value in distribution.parameters]
    match distribution.shape:
        case Shape.UNIFORM | Shape.LOGUNIFORM:
            return FuzzySet(values[0], values[0], values[1], values[1])
        case Shape.TRAPEZOID:
            return FuzzySet(values[0], values[1], values[2], values[3])
        case Shape.TRIANGULAR:
            low, mode, high = values
        case _:
            low, mode, high = distribution.quantile(np.array([0.05, 0.5, 0.95])).tolist()
    return FuzzySet(low, mode, mode, high)


def rank_opinion(opinion: FuzzySet, term: FuzzySet) -> float:
    """Return the degree of a term under an opinion ζ: the largest ζ(x) μ(x) (Sohani 2013).

    >>> severe = FuzzySet(0, 1, math.inf, math.inf)
    >>> round(rank_opinion(FuzzySet(0, 0.2, 0.2, 1), severe), 9)  # x (1 - x) / 0.8 at a half
    0.3125
    """
    low, high = max(opinion.low, term.low), min(opinion.high, term.high)
    if low > high:
        return 0.0
    # Both sets are concave where they are above 0, or nearly so on a log axis, so between two
    # corners the product has one peak, which a shrinking grid finds.
    knots = sorted({x for x in (*opinion.corners, *term.corners) if low <= x <= high})
    best = float((opinion.membership(knots) * term.membership(knots)).max())
    for left, right in itertools.pairwise(knots):
        for _ in range(_REFINEMENTS):
            grid = left + (right - left) * _GRID
            product = opinion.membership(grid) * term.membership(grid)
            peak = int(product.argmax())
            best = max(best, float(product[peak]))
            left, right = grid[max(peak - 1, 0)], grid[min(peak + 1, grid.size - 1)]
    return best


def fuzzify(quantity: Quantity, terms: Mapping[Term, FuzzySet]) -> dict[Term, float]:
    """Return each term's degree for a number, a mix of numbers or an opinion."""
    if not isinstance(quantity, Distribution):
        return {term: float(shape.membership(quantity)) for term, shape in terms.items()}
    if quantity.shape is Shape.MIX:
        values = np.multiply(quantity.parameters, quantity.scale)
        return {
            term: float(np.average(shape.membership(values), weights=quantity.weights))
            for term, shape in terms.items()
        }
    opinion = opinion_of(quantity)
    return {term: rank_opinion(opinion, shape) for term, shape in terms.items()}


def infer(
    rules: Iterable[Rule[Term, Outcome]], memberships: Sequence[Mapping[Term, float]]
) -> dict[Outcome, float]:
    """Return the degree of each outcome that some rule fires for.

    A rule fires at the least of its memberships, and an outcome takes the best of its rules.

    >>> rules = [(("mild", None), "a"), (("grave", "rare"), "b"), (("grave", "often"), "c")]
    >>> infer(rules, [{"mild": 0.3, "grave": 0.7}, {"rare": 0.6}])
    {'a': 0.3, 'b': 0.6}
    """
    degrees: dict[Outcome, float] = {}
    for terms, outcome in rules:
        firing = 1.0
        for term, membership in zip(terms, memberships, strict=True):
            if term is not None and (firing := min(firing, membership.get(term, 0.0))) == 0:
                break
        if firing > degrees.get(outcome, 0.0):
            degrees[outcome] = firing
    return degrees


def normalised(degrees: Mapping[Term, float]) -> dict[Term, float]:
    """Return the degrees that are above 0 as shares of their sum."""
    total = math.fsum(degrees.values())
    return {term: degree / total for term, degree in degrees.items() if degree > 0}


def centre_of_area(degrees: Mapping[Outcome, float], shapes: Mapping[Outcome, FuzzySet]) -> float:
    """Return the centre of the union of the outcomes' sets, each cut off at its degree.

    The sets are finite and on a linear axis: for a log axis, give their corners as logarithms.

    >>> bands = {"low": FuzzySet(0, 0, 1, 1), "high": FuzzySet(1, 1, 3, 3)}
    >>> round(centre_of_area({"low": 1.0, "high": 0.5}, bands), 9)
    1.25
    """
    cut = [(shapes[outcome], degree) for outcome, degree in degrees.items() if degree > 0]
    if not cut:
        raise ValueError("no rule fires, so there is no area")
    knots = np.unique(_bends(cut))
    # The outline is straight between bends, so two Gauss points a piece integrate it exactly.
    middles, widths = (knots[1:] + knots[:-1]) / 2, np.diff(knots)
    x = middles + np.array([[-1.0], [1.0]]) * widths / math.sqrt(12)
    outline = np.max([np.minimum(shape.membership(x), degree) for shape, degree in cut], axis=0)
    return float((outline * widths * x).sum() / (outline * widths).sum())


def _bends(cut: Sequence[tuple[FuzzySet, float]]) -> list[float]:
    """Return every x at which the outline may bend: corners, cuts and crossings of flanks."""
    flanks = [(s.low, s.start - s.low) for s, _ in cut] + [(s.high, s.end - s.high) for s, _ in cut]
    heights = [0.0, *(degree for _, degree in cut)]
    bends = [foot + run * height for foot, run in flanks for height in heights]
    for (foot, run), (other_foot, other_run) in itertools.combinations(flanks, 2):
        if run != other_run and 0 < (height := (other_foot - foot) / (run - other_run)) < 1:
            bends.append(foot + run * height)
    return bends
