"""A handbook's failure rate, updated by Bayes from the failures that a plant has seen."""

import math
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import ERROR_FACTOR_Z, Distribution, Quantity, Shape

_STRATA = 20_000
UNLIKELY = 0.05
"""The two-sided p-value under which records are at odds with the handbook."""


class Belief(NamedTuple):
    """A gamma distribution of a rate: it is worth so many failures in so many hours."""

    failures: float
    hours: float

    def updated(self, failures: float, hours: float) -> "Belief":
        """Return the posterior after so many failures in so many hours of service.

        >>> prior_of(1e-6).updated(5, 2e6).mean
        2e-06
        """
        if not (failures >= 0 and hours >= 0):
            raise ValueError("failures and hours must be at least 0")
        return Belief(self.failures + failures, self.hours + hours)

    @property
    def mean(self) -> float:
        """[1/h]"""
        return self.failures / self.hours

    @property
    def distribution(self) -> Distribution:
        """The rate [1/h] as an uncertain cell, whose point value is its mean."""
        return Distribution(Shape.GAMMA, (self.failures, self.hours), central=self.mean)


NO_HANDBOOK = Belief(0.5, 0.0)
"""Jeffreys' prior, for records that stand alone."""


def prior_of(rate: Quantity, detected: Quantity = 0.0) -> Belief:
    """Return the gamma with the mean and variance of rate x (1 - detected), a rate [1/h].

    A certain rate gets shape 1, so that the handbook weighs as much as one failure.
    """
    rate_mean, rate_variance = _moments(rate)
    detected_mean, share_variance = _moments(detected)
    share = 1 - detected_mean
    mean = rate_mean * share
    if not mean > 1e-100:
        raise ValueError("a rate of 0 cannot be updated")
    variance = rate_variance * (share**2 + share_variance) + share_variance * rate_mean**2
    shape = mean**2 / variance if variance > 1e-12 * mean**2 else 1.0
    return Belief(shape, shape / mean)


def refutes(failures: int, expected: float) -> bool:
    """Return whether so many failures have a chance under 2.5% where so many are expected.

    >>> refutes(3, 0.7), refutes(3, 0.6)
    (False, True)
    """
    return failures > expected and count_p_value(failures, expected) < UNLIKELY


def count_p_value(failures: int, expected: float) -> float:
    """Return twice the smaller tail of a Poisson count, at most 1.

    No failure where three are expected has the chance exp(-3):

    >>> round(count_p_value(0, 3.0), 4)
    0.0996
    """
    from scipy.special import pdtr, pdtrc  # slow to import, and most commands never need it

    at_least = pdtrc(failures - 1, expected) if failures else 1.0
    return min(1.0, 2 * float(min(pdtr(failures, expected), at_least)))


def _moments(cell: Quantity) -> tuple[float, float]:
    """Return a cell's mean and variance."""
    if not isinstance(cell, Distribution):
        return cell, 0.0
    if cell.shape is Shape.MIX:
        values = np.multiply(cell.parameters, cell.scale)
        mean = float(np.average(values, weights=cell.weights))
        return mean, float(np.average((values - mean) ** 2, weights=cell.weights))
    # These two have tails that no table of quantiles reaches.
    if cell.shape is Shape.LOGNORMAL and cell.ceiling == math.inf:
        median, error_factor = cell.parameters
        log_variance = (math.log(error_factor) / ERROR_FACTOR_Z) ** 2
        mean = cell.scale * median * math.exp(log_variance / 2)
        return mean, mean**2 * math.expm1(log_variance)
    if cell.shape is Shape.GAMMA and cell.ceiling == math.inf:
        shape, rate = cell.parameters
        mean = cell.scale * shape / rate
        return mean, mean**2 / shape
    values = cell.quantile((np.arange(_STRATA) + 0.5) / _STRATA)
    return float(values.mean()), float(values.var())
