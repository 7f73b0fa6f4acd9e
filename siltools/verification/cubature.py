"""PFDavg of any design for many draws, on grids that are refined only for the draws that need it.

A grid has an axis along the span and one along each repeat. Every axis is cut into panels of five
points. Simpson's rule on all five, less that on three of them, is the panel's error: that far
overstates it for a smooth curve, and still bounds it for a line with a kink, which is what the
crossing of two channels' exposures gives. Several kinks could hide each other's error, so each pair
that can cross is also looked at alone. A 1oo2 pair starts with no panels along the span, whose mean
it has in closed form.
"""

import functools
import itertools
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats
from siltools.verification.exposures import Exposures, Reals, Series, blocks
from siltools.verification.pairs import is_pair, span_means
from siltools.verification.repeats import Pattern, patterns_of
from siltools.verification.signed_sum import Estimate
from siltools.verification.time_average import mean_pfd
from siltools.verification.timeline import Clock

_TOLERANCE = 2.5e-3
# Added to every error, for single precision and for kinks in lines that are not quite straight.
_ALLOWANCE = 1.5e-3
_MOST_PANELS = 64
_FEWEST_POINTS = 40
_LEAST_SINGLE = 1e-25  # below this, single precision comes near its underflow


class _Axis(NamedTuple):
    positions: Floats
    """From 0 to 1 along a span, or from the first repeat at 0 to the last."""
    rules: Floats
    """The first row gives the mean; each other row gives a panel's error."""


@dataclass(frozen=True, eq=False)
class _Grid:
    """The points of all patterns that repeat equally often: by first span, repeats, then span."""

    ages: Floats
    shares: Floats
    axes: tuple[_Axis, ...]
    length: float | None
    """Of every span [h], in a grid that has only their middles."""


def cubature(exposures: Exposures) -> Estimate:
    """Return each draw's PFDavg [-], with an error of at most 0.4% of it."""
    panels = 0 if is_pair(exposures.series) else 1
    while panels and _points(exposures, panels) < _FEWEST_POINTS:
        panels *= 2
    value, error = _refine(exposures, panels, 1, np.float32)
    if (tiny := np.flatnonzero(value < _LEAST_SINGLE)).size:
        value[tiny], error[tiny] = _refine(exposures.draws(tiny), panels, 1, np.float64)
    return Estimate(value, error + _ALLOWANCE * value)


def _refine(exposures: Exposures, in_span: int, in_repeats: int, precision: type[Any]) -> Estimate:
    """Try so many panels, and pass each draw that needs more to the axis of its larger error."""
    if max(in_span, in_repeats) > _MOST_PANELS:
        return Estimate(mean_pfd(exposures), np.zeros(exposures.series.size))
    series = exposures.series.map(lambda matrix: matrix.astype(precision, copy=False))
    grids = _grids(exposures.clocks, exposures.mission_time, in_span, in_repeats)
    value, span_error, repeat_error = np.sum([_apply(grid, series) for grid in grids], axis=0)
    error = span_error + repeat_error
    rough = ~(error <= _TOLERANCE * value)
    if precision is np.float32:
        rough &= ~(value < _LEAST_SINGLE)
    along_span = ~(span_error < repeat_error)
    for chosen, panels in (
        (rough & along_span, (2 * in_span or 1, in_repeats)),
        (rough & ~along_span, (in_span, 2 * in_repeats)),
    ):
        if (draws := np.flatnonzero(chosen)).size:
            value[draws], error[draws] = _refine(exposures.draws(draws), *panels, precision)
    return Estimate(value, error)


def _apply(grid: _Grid, series: Series) -> NDArray[Any]:
    """Return three rows: a grid's part in the mean, and its errors along spans and repeats."""
    precision = series.single.dtype
    sizes = [len(axis.positions) for axis in grid.axes]
    found = np.zeros((3, series.size))
    for spans in blocks(len(grid.shares), math.prod(sizes)):
        ages = grid.ages[spans].reshape(-1, grid.ages.shape[-1]).astype(precision)
        weights = [grid.shares[spans], *(axis.rules[0] for axis in grid.axes)]
        # For each axis, the weight of each line that runs along it.
        lines = [
            functools.reduce(np.kron, weights[: depth + 1]).astype(precision)
            for depth in range(len(sizes))
        ]
        rules = [axis.rules.astype(precision) for axis in grid.axes]
        for draws in blocks(series.size, len(ages) * precision.itemsize / 16):
            if grid.length is not None:
                means, error = span_means(series.draws(draws), ages, grid.length)
                whole = _contract(means, rules, lines)
                whole[1] = error * whole[0]
                found[:, draws] += whole
                continue
            rivals: list[list[Reals]] = []
            whole = _contract(series.draws(draws).pfd(ages, rivals), rules, lines)
            pairs = [pair for kinds in rivals for pair in itertools.combinations(kinds, 2)]
            if len(pairs) > 1:
                kinks = sum(_contract(np.minimum(*pair), rules, lines)[1:] for pair in pairs)
                whole[1:] = np.maximum(whole[1:], kinks)
            found[:, draws] += whole
    return found


def _contract(values: Reals, rules: list[Reals], lines: list[Reals]) -> Reals:
    """Apply each axis's rules in turn, from the span outwards."""
    count = values.shape[-1]
    found = np.zeros((3, count), values.dtype)
    for depth in reversed(range(len(rules))):
        moments = rules[depth] @ values.reshape(-1, rules[depth].shape[1], count)
        if len(rules[depth]) > 1:
            errors = np.abs(moments[:, 1:]).sum(axis=1)
            found[1 if depth == len(rules) - 1 else 2] += lines[depth] @ errors
        values = moments[:, 0]
    found[0] = lines[0] @ values
    return found


def _points(exposures: Exposures, panels: int) -> int:
    grids = _grids(exposures.clocks, exposures.mission_time, panels, 1)
    return sum(math.prod(grid.ages.shape[:-1]) for grid in grids)


@functools.lru_cache(maxsize=256)
def _grids(
    clocks: tuple[Clock, ...], mission_time: float, in_span: int, in_repeats: int
) -> tuple[_Grid, ...]:
    alike: dict[tuple[tuple[int, ...], float | None], list[Pattern]] = defaultdict(list)
    for pattern in patterns_of(clocks, mission_time):
        counts = tuple(repeat.times for repeat in reversed(pattern.repeats))
        alike[counts, None if in_span else pattern.length].append(pattern)
    grids = []
    for (counts, length), patterns in alike.items():
        axes = (*(_repeat_axis(count, in_repeats) for count in counts), _span_axis(in_span))
        ages = np.concatenate([_grid_ages(pattern, axes) for pattern in patterns])
        shares = np.concatenate([pattern.shares for pattern in patterns])
        grids.append(_Grid(ages, shares, axes, length))
    return tuple(grids)


def _grid_ages(pattern: Pattern, axes: tuple[_Axis, ...]) -> Floats:
    along_span = (pattern.length,) * (pattern.ages.shape[1] - 1)
    steps = [*(repeat.step for repeat in reversed(pattern.repeats)), along_span]
    ages = pattern.ages
    for axis, step in zip(axes, steps, strict=True):
        ages = ages[..., None, :] + np.outer(axis.positions, (*step, 0.0))
    return ages


def _span_axis(panels: int) -> _Axis:
    if not panels:
        return _Axis(np.array([0.5]), np.ones((1, 1)))
    rules = np.zeros((1 + panels, 4 * panels + 1))
    for panel in range(panels):
        points = slice(4 * panel, 4 * panel + 5)
        rules[0, points] += (1, 4, 2, 4, 1)
        rules[1 + panel, points] = (1, -4, 6, -4, 1)
    return _Axis(np.linspace(0, 1, 4 * panels + 1), rules / (12 * panels))


def _repeat_axis(count: int, panels: int) -> _Axis:
    """Return every repeat if they are few, else the mean over them of parabolas through points."""
    if count <= 5 * panels + 1:
        return _Axis(np.arange(count, dtype=float), np.full((1, count), 1 / count))
    positions, rules = _span_axis(panels)
    place = np.linspace(0, 4 * panels, count)
    middle = np.minimum(place // 2, 2 * panels - 1).astype(int) * 2 + 1
    s = place - middle
    rules[0] = 0.0
    for neighbour, weight in ((-1, s * (s - 1) / 2), (0, 1 - s * s), (1, s * (s + 1) / 2)):
        np.add.at(rules[0], middle + neighbour, weight / count)
    return _Axis(positions * (count - 1), rules)
