"""Values that record the arithmetic done on them, so that a tree's own sums can be written out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from siltools.verification.timeline import Clock

_ROUNDING = 1e-12


class _Arithmetic:
    def __add__(self, other: "Value") -> "Value":
        return _add(self, other)

    def __mul__(self, other: "Value") -> "Value":
        return _multiply(self, other)

    def __neg__(self) -> "Value":
        return _multiply(self, -1.0)

    def __sub__(self, other: "Value") -> "Value":
        return _add(self, -other)

    def __rsub__(self, other: "Value") -> "Value":
        return _add(other, -self)

    __radd__, __rmul__ = __add__, __mul__

    def __array_ufunc__(self, function: np.ufunc, _: str, *values: "Value") -> "Value":
        return _FUNCTIONS[function.__name__](*values)


Value: TypeAlias = float | _Arithmetic


@dataclass(frozen=True, eq=False)
class Linear(_Arithmetic):
    """An exposure [-]: a constant, plus a rate [1/h] times the age of each clock."""

    rates: Mapping[Clock, float]
    constant: float = 0.0


@dataclass(frozen=True, eq=False)
class Formula(_Arithmetic):
    operation: str
    """``add``, ``mul``, ``min``, ``max`` or ``exp``."""
    operands: tuple[Value, ...]


def linear(value: Value) -> Linear | None:
    """Return a number or a linear exposure as the latter, and ``None`` for anything else."""
    if isinstance(value, _Arithmetic):
        return value if isinstance(value, Linear) else None
    return Linear({}, float(value))


def _add(first: Value, second: Value) -> Value:
    one, other = linear(first), linear(second)
    if not (one and other):
        return Formula("add", (first, second))
    clocks = {**one.rates, **other.rates}
    rates = {c: one.rates.get(c, 0.0) + other.rates.get(c, 0.0) for c in clocks}
    return Linear(rates, one.constant + other.constant)


def _multiply(first: Value, second: Value) -> Value:
    for value, factor in ((first, second), (second, first)):
        if not isinstance(factor, _Arithmetic):
            if factor == 0:
                return 0.0
            if line := linear(value):
                rates = {clock: rate * factor for clock, rate in line.rates.items()}
                return Linear(rates, line.constant * factor)
    return Formula("mul", (first, second))


def _extreme(name: str, first: Value, second: Value) -> Value:
    """Return the ``min`` or ``max``, which is one of the two if that holds at any age."""
    for low, high in ((first, second), (second, first)):
        if low is high or _never_above(linear(low), linear(high)):
            return low if name == "min" else high
    return Formula(name, (first, second))


def _never_above(low: Linear | None, high: Linear | None) -> bool:
    if not (low and high):
        return False
    pairs = [(low.rates.get(c, 0.0), high.rates.get(c, 0.0)) for c in {**low.rates, **high.rates}]
    return all(a <= b + _ROUNDING * abs(b) for a, b in [*pairs, (low.constant, high.constant)])


_FUNCTIONS: Mapping[str, Callable[..., Value]] = {
    "add": _add,
    "multiply": _multiply,
    "subtract": lambda first, second: _add(first, -second),
    "minimum": lambda first, second: _extreme("min", first, second),
    "maximum": lambda first, second: _extreme("max", first, second),
    "expm1": lambda value: Formula("exp", (value,)) - 1.0,
}
