"""Numbers that may be uncertain, and the ratings that a hazard study gives in words."""

import functools
import math
import operator
from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

HOURS_PER_YEAR = 8760.0
HOURS_PER_MONTH = 730.0
# An error factor is the 95th percentile over the median, 1.645 standard deviations apart.
ERROR_FACTOR_Z = 1.645

Floats: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Floats
"""One value, or one for each draw."""


class Shape(StrEnum):
    """A distribution's family. The comments name its parameters, in order."""

    UNIFORM = "uniform"  # low, high
    LOGUNIFORM = "loguniform"  # low, high
    LOGNORMAL = "lognormal"  # median, error factor
    TRIANGULAR = "triangular"  # low, mode, high
    TRAPEZOID = "trapezoid"  # low, start of the top, end of the top, high
    GAMMA = "gamma"  # shape, rate
    BETA = "beta"  # a, b
    MIX = "mix"  # the values, with a weight for each


@dataclass(frozen=True, order=True)
class InputId:
    """Names an uncertain cell. It seeds the cell's draws, so it never depends on row order."""

    table: str
    key: str
    field: str
    source_id: str
    """The device, scenario or tag, as results show it."""


@dataclass(frozen=True)
class Distribution:
    """An uncertain number, in its column's unit once multiplied by ``scale``."""

    shape: Shape
    parameters: tuple[float, ...]
    weights: tuple[float, ...] = ()
    scale: float = 1.0
    ceiling: float = math.inf
    """Draws stop here: 1 for a probability."""
    central: float | None = None
    """A point value other than the median, such as a posterior's mean."""
    source: InputId | None = None

    def quantile(self, probability: Floats) -> Floats:
        """Return the values that these shares of the distribution lie below."""
        values = _QUANTILES[self.shape](probability, *self.parameters, *self.weights)
        if self.scale != 1:
            values = values * self.scale
        return np.asarray(values if self.ceiling == math.inf else np.minimum(values, self.ceiling))

    @functools.cached_property
    def point(self) -> float:
        """The median; for a mix, the heaviest entry, and the first of equally heavy ones."""
        if self.central is not None:
            return self.central
        if self.shape is Shape.MIX:
            return self.heaviest[0]
        if self.shape is Shape.LOGNORMAL:  # Its quantile would import scipy.
            return min(self.parameters[0] * self.scale, self.ceiling)
        return float(self.quantile(np.array(0.5)))

    def __getstate__(self) -> dict[str, object]:
        """Return a copy, since one thread may note ``point`` while another pickles the cell."""
        return vars(self).copy()

    @property
    def heaviest(self) -> tuple[float, ...]:
        """The entries of a mix that have its greatest weight."""
        entries = zip(self.parameters, self.weights, strict=True)
        return tuple(value * self.scale for value, weight in entries if weight == max(self.weights))

    @property
    def typed_range(self) -> tuple[float, float]:
        """The least and greatest value that the cell states; the median where it states no end."""
        if self.shape in (Shape.LOGNORMAL, Shape.GAMMA, Shape.BETA):
            return self.point, self.point
        return min(self.parameters) * self.scale, max(self.parameters) * self.scale

    def __str__(self) -> str:
        """Return the cell as it would be typed in its column's own unit."""
        values = [f"{value * self.scale:.12g}" for value in self.parameters]
        match self.shape:
            case Shape.UNIFORM:
                return "..".join(values)
            case Shape.MIX:
                pairs = zip(values, self.weights, strict=True)
                return " | ".join(f"{value}:{weight:.12g}" for value, weight in pairs)
            case Shape.LOGNORMAL:
                values[1] = f"{self.parameters[1]:.12g}"
            case Shape.GAMMA:
                values = [f"{self.parameters[0]:.12g}", f"{self.parameters[1] / self.scale:.12g}"]
            case Shape.BETA:
                scale = "" if self.scale == 1 else f" x {self.scale:.12g}"
                return f"beta({self.parameters[0]:.12g}, {self.parameters[1]:.12g}){scale}"
        return f"{self.shape}({', '.join(values)})"


Quantity: TypeAlias = float | Distribution
Resolve: TypeAlias = Callable[[Quantity], Numbers]
"""Turns a cell into numbers: ``point`` for the point value, or a sampler for its draws."""


def point(quantity: Quantity) -> float:
    """Return a cell's point value."""
    return quantity.point if isinstance(quantity, Distribution) else quantity


@dataclass(frozen=True)
class Rating:
    """A cell that holds a label (``CC``), a mix of labels, or a number.

    ``3`` may be a site's code or three fatalities, so a number keeps its text and the method
    that reads it decides.
    """

    text: str
    weights: tuple[tuple[str, float], ...] = ()
    """Each label of a mix with its weight as typed; empty unless the cell is a mix."""
    quantity: Quantity | None = None
    """The cell as a number in the field's unit, where it reads as one."""

    def __str__(self) -> str:
        return self.text


def edges_reached(
    values: Floats, edges: Collection[float], reaches: Callable[[Any, float], Any] = operator.ge
) -> NDArray[np.int8]:
    """Return how many edges each value reaches. For a few, this beats a binary search."""
    kind = np.min_scalar_type(-1 - len(edges))  # int8, or wider for more than 127
    if not np.ndim(values):  # For one number, Python's own comparisons are ten times as fast.
        value = float(values)
        return np.array(sum(reaches(value, edge) for edge in edges), dtype=kind)
    reached = np.zeros(values.shape, dtype=kind)
    for edge in edges:
        reached += reaches(values, edge).view(np.int8)
    return reached


def _trapezoid(u: Floats, low: float, start: float, end: float, high: float) -> Floats:
    width = (high - low + end - start) / 2
    area = u * width
    rising, falling = (start - low) / 2, (high - end) / 2
    values = np.select(
        [area < rising, area > width - falling],
        [low + 2 * np.sqrt(area * rising), high - 2 * np.sqrt((width - area) * falling)],
        start + area - rising,
    )
    return np.asarray(values)


def _mix(u: Floats, *values_then_weights: float) -> Floats:
    values, weights = np.reshape(values_then_weights, (2, -1))
    order = np.argsort(values)
    edges = np.cumsum(weights[order])[:-1] / weights.sum()
    return np.asarray(values[order].take(edges_reached(u, edges)))


def _lognormal(u: Floats, median: float, error_factor: float) -> Floats:
    from scipy.special import ndtri  # scipy is slow to import, and most commands never need it

    return np.asarray(median * np.exp(ndtri(u) * math.log(error_factor) / ERROR_FACTOR_Z))


def _gamma(u: Floats, shape: float, rate: float) -> Floats:
    from scipy.special import gammaincinv

    return np.asarray(gammaincinv(shape, u) / rate)


def _beta(u: Floats, a: float, b: float) -> Floats:
    from scipy.special import betaincinv

    return np.asarray(betaincinv(a, b, u))


_QUANTILES: dict[Shape, Callable[..., Floats]] = {
    Shape.UNIFORM: lambda u, low, high: low + u * (high - low),
    Shape.LOGUNIFORM: lambda u, low, high: low * np.exp(u * math.log(high / low)),
    Shape.LOGNORMAL: _lognormal,
    Shape.TRIANGULAR: lambda u, low, mode, high: _trapezoid(u, low, mode, mode, high),
    Shape.TRAPEZOID: _trapezoid,
    Shape.GAMMA: _gamma,
    Shape.BETA: _beta,
    Shape.MIX: _mix,
}
