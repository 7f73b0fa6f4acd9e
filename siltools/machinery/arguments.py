"""Refuses the arguments that would give a figure with no meaning."""

import numpy as np
from numpy.typing import ArrayLike

from siltools.model.quantities import Floats


def positive(name: str, value: ArrayLike) -> Floats:
    values = np.asarray(value, dtype=np.float64)
    if not values.size or not np.all(np.isfinite(values) & (values > 0)):
        raise ValueError(f"{name} must be finite and more than 0")
    return values


def fraction(name: str, value: ArrayLike) -> Floats:
    values = np.asarray(value, dtype=np.float64)
    if not np.all((values >= 0) & (values <= 1)):
        raise ValueError(f"{name} must be a fraction from 0 to 1")
    return values


def one_of(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
