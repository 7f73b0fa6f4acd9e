"""First-order Sobol indices, from the draws that were made anyway."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siltools.model.quantities import Floats
from siltools.uncertainty.strata import Binning, binning_of

# A spread this far below the mean is rounding, which no input explains.
_LEAST_CV = 1e-12


def sobol_indices(output: ArrayLike, inputs: Mapping[str, ArrayLike]) -> dict[str, float]:
    """Return each independent input's first-order Sobol index [-], from its draws and the output's.

    >>> a, b = np.random.default_rng(1).random((2, 100_000))
    >>> indices = sobol_indices(a + 2 * b, {"a": a, "b": b})
    >>> round(indices["a"], 2), round(indices["b"], 2)
    (0.2, 0.8)
    """
    values = np.asarray(output, dtype=np.float64)
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise ValueError("output must be a list of finite numbers")
    if any(np.shape(draws) != values.shape for draws in inputs.values()):
        raise ValueError("inputs must each have as many draws as the output")
    # Equal draws get one rank, so that the order of the draws cannot leak into the bins.
    ranks = (np.searchsorted(np.sort(draws), draws) for draws in map(np.asarray, inputs.values()))
    indices = first_order_indices(values, map(binning_of, ranks))
    return dict(zip(inputs, indices, strict=True))


def first_order_indices(output: Floats, inputs: Iterable[Binning]) -> list[float]:
    """Return for each input Var(E[output | input]) / Var(output), from 0 to 1 [-].

    That is the share of the variance that would go, on average, if the input were known. It is
    the correlation ratio over the input's bins, less what chance alone puts between that many
    bins (Kelley's epsilon squared). An output that does not vary has indices of 0.
    """
    mean = float(output.mean())
    centred = output - mean
    total = float(np.square(centred).sum())
    if total <= output.size * (_LEAST_CV * mean) ** 2:
        return [0.0 for _ in inputs]
    return [_index(centred, total, bins, counts) for bins, counts in inputs]


def _index(
    centred: Floats, total: float, bins: NDArray[np.uint8], counts: NDArray[np.intp]
) -> float:
    filled = counts > 0
    between = float((np.bincount(bins, centred)[filled] ** 2 / counts[filled]).sum())
    freedom = centred.size - int(filled.sum())
    if freedom < 1:
        return 0.0
    unexplained = (total - between) / freedom / (total / (centred.size - 1))
    return min(max(1 - unexplained, 0.0), 1.0)
