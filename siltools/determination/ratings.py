"""A rating's class on a calibrated scale, and its degree in each class."""

import math
from dataclasses import dataclass

from siltools.model.bands import JUST_BELOW
from siltools.model.calibration import Scale
from siltools.model.quantities import Distribution, Quantity, Rating, Shape, point
from siltools.uncertainty.fuzzy import FuzzySet, fuzzify


class RatingError(ValueError):
    """A cell that a method needs cannot be looked up. The message says how to mend it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Reading:
    """A rating on its scale."""

    chosen: str
    """The crisp class."""
    degrees: dict[str, float]
    """The membership of each class in which it is above 0."""
    number: float | None = None
    """The point value, where the cell is a number."""


def labels_of(rating: Rating) -> list[tuple[str, float]]:
    """Return a cell's labels with their weights. Weights above 1 are parts of their sum."""
    weights = [(label, weight) for label, weight in rating.weights if weight > 0]
    if any(weight > 1 for _, weight in weights):
        total = math.fsum(weight for _, weight in weights)
        return [(label, weight / total) for label, weight in weights]
    return weights or [(rating.text, 1.0)]


def read_rating(rating: Rating, scale: Scale, field: str, overlap: float) -> Reading:
    """Return the class and memberships of a label, a mix of labels, a number or an opinion.

    ``overlap`` is the decades on each side of an edge over which a number is in both classes.
    A number on an edge, and a mix of equal weights, take the worse class.
    """
    labels = labels_of(rating)
    named = [scale.named(label) for label, _ in labels]
    if None in named and rating.quantity is not None and scale.edges:
        return _read_number(rating.quantity, scale, field, overlap)
    degrees: dict[str, float] = {}
    for name, (label, weight) in zip(named, labels, strict=True):
        if name is None:
            choices = ", ".join(scale.classes) + (", or a number" if scale.edges else "")
            raise RatingError(
                field, f"The risk graph has no {field} class '{label}'. Use one of {choices}."
            )
        degrees[name] = min(degrees.get(name, 0.0) + weight, 1.0)
    return Reading(max(reversed(scale.classes), key=lambda c: degrees.get(c, 0.0)), degrees)


def _read_number(quantity: Quantity, scale: Scale, field: str, overlap: float) -> Reading:
    number = point(quantity)
    low, high = quantity.typed_range if isinstance(quantity, Distribution) else (number, number)
    if not 0 <= low <= high < math.inf:
        raise RatingError(field, f"A number in {field} must be finite and at least 0.")
    if field == "exposure" and high > 1:
        raise RatingError(
            field,
            "Exposure is a share of the time, so it is at most 1. "
            f"Type a percentage with its sign, or one of {', '.join(scale.classes)}.",
        )
    if isinstance(quantity, Distribution) and quantity.shape is Shape.MIX:
        number = max(quantity.heaviest)
    chosen = scale.classes[sum(number >= edge * JUST_BELOW for edge in scale.edges)]
    if overlap == 0 and not isinstance(quantity, Distribution):
        return Reading(chosen, {chosen: 1.0}, number)
    degrees = fuzzify(quantity, _class_sets(scale, overlap))
    return Reading(chosen, {c: round(d, 12) for c, d in degrees.items() if d > 1e-12}, number)


def _class_sets(scale: Scale, overlap: float) -> dict[str, FuzzySet]:
    """Return trapezoids on a log axis, of which neighbours cross at 0.5 on their edge."""
    edges = (-math.inf, *scale.edges, math.inf)
    # Where a class is narrower than the overlap, its flanks are steepened to meet in its middle.
    ratios = [1.0]
    for below, edge, above in zip(edges, edges[1:], edges[2:], strict=False):
        room = min(edge / below if below > 0 else math.inf, above / edge)
        ratios.append(min(10**overlap, math.sqrt(room)))
    ratios.append(1.0)
    flanks = [(edge / ratio, edge * ratio) for edge, ratio in zip(edges, ratios, strict=True)]
    return {
        name: FuzzySet(low, start, max(start, end), high, logarithmic=True)
        for name, (low, start), (end, high) in zip(scale.classes, flanks, flanks[1:], strict=False)
    }
