"""The ``exact`` model for many draws at once.

Each path gives a figure with a bound on its error, and the bound is added. A draw whose bound is
too wide goes on to a slower path, so what happens to it does not depend on the other draws.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import Floats, Numbers
from siltools.verification.convention import is_pfh
from siltools.verification.cubature import cubature
from siltools.verification.design import Design, Group, Subsystem
from siltools.verification.exposures import Exposures, exposures_of
from siltools.verification.signed_sum import Estimate, signed_sum
from siltools.verification.time_average import (
    SWITCHED_LEAD,
    exact,
    has_mixed_vote,
    led_exposures,
    mean_pfh,
)

_WIDEST_ERROR = 4.5e-3  # twice this is how far above the truth a result can be
_POINT_ERROR = 1e-5  # the point algorithm may itself be a little above the truth
_SERIES_ERROR = 5e-4
_MOST_TERMS = 36

# glibc keeps freed memory up to twice the largest block that it has seen freed. Without this block,
# which is never touched, most of sampling's time goes on faulting the same pages back in.
np.empty(31 * 2**20, dtype=np.uint8)


class _Part(NamedTuple):
    value: Floats
    error: Floats
    ceiling: Floats


def sampled_exact(design: Design, measure: str = "pfd") -> Numbers:
    """Return ``exact`` for each draw, much faster: never below it, and at most 1% above.

    A design of single numbers gets the ``exact`` figure itself.

    >>> from siltools.verification import Element
    >>> valves = Group("1oo2", Element(np.array([1e-7, 1e-6, 1e-5]), 8760, ptc=0.9), beta=0.1)
    >>> (sampled_exact(Design(valves)) / exact(Design(valves))).round(4).tolist()
    [1.0, 1.0, 1.0]
    """
    if not design.shape:
        return exact(design, measure)
    if is_pfh(measure):
        return _pfh(design).reshape(design.shape) * (1 + _POINT_ERROR)
    return np.minimum(_pfd(design) * (1 + _POINT_ERROR), 1.0).reshape(design.shape)


def _split(design: Design) -> tuple[list[Group], list[Subsystem | Group]]:
    """Return the groups that the signed sum can take, and the rest of the design."""
    simple: list[Group] = []
    rest: list[Subsystem | Group] = [part for part in design.subsystems if part.voting]
    terms = 1
    for group in (group for part in design.subsystems if not part.voting for group in part.groups):
        voting = group.voting
        own_terms = 1 if voting.diagnostic else voting.n - voting.m + 1
        if own_terms == 1 or (len(group.kinds) == 1 and terms * own_terms <= _MOST_TERMS):
            simple.append(group)
            terms *= own_terms
        else:
            rest.append(group)
    return simple, rest


def _pfd(design: Design) -> Floats:
    simple, rest = _split(design)
    if not simple and len(rest) == 1:
        return np.add(*cubature(exposures_of(design)))
    if rest:
        parts = [_apart(design, [member], lambda _, each: cubature(each)) for member in rest]
        parts += [_apart(design, simple, lambda _, each: _closed_form(each))] if simple else []
        estimate = Estimate(*functools.reduce(_pfd_in_series, parts)[:2])
    else:
        estimate = _closed_form(exposures_of(design))
    upper: Floats = np.add(*estimate)
    if (draws := _too_wide(estimate)).size:
        upper[draws] = np.add(*cubature(exposures_of(design, draws)))
    return upper


def _pfh(design: Design) -> Floats:
    simple, rest = _split(design)
    if not simple or has_mixed_vote(design):
        return mean_pfh(design, exposures_of(design))
    if rest:
        estimate = _pfh_in_series(
            _apart(design, simple, _simple_pfh),
            _apart(design, rest, _any_pfh),
        )
    else:
        estimate = _simple_pfh(design, exposures_of(design))
    upper: Floats = np.add(*estimate)
    if (draws := _too_wide(estimate)).size:
        upper[draws] = mean_pfh(design, exposures_of(design, draws), draws)
    return upper


def _closed_form(exposures: Exposures, pfh: bool = False) -> Estimate:
    """Return the signed sum: by its series, and in full for the draws where that is rough."""
    with np.errstate(all="ignore"):  # a draw that overflows the series is one of the rough ones
        value, error = signed_sum(exposures, pfh, by_series=True)
    if (draws := np.flatnonzero(~(error <= _SERIES_ERROR * np.minimum(value, 1)))).size:
        value[draws], error[draws] = signed_sum(exposures.draws(draws), pfh)
    return Estimate(value, error)


def _simple_pfh(design: Design, exposures: Exposures) -> Estimate:
    pfh, error = _closed_form(exposures, pfh=True)
    if led := led_exposures(design):
        # 1oo2D groups in series take the SIF down whenever it is working.
        added = -np.expm1(exposures.series.single[-1] - led.series.single[-1])
        pfd, rounding = _closed_form(exposures)
        pfh, error = pfh + added / SWITCHED_LEAD * (1 - pfd), error + rounding * added
    return Estimate(pfh, error)


def _any_pfh(design: Design, exposures: Exposures) -> Estimate:
    return Estimate(mean_pfh(design, exposures), np.zeros(exposures.series.size))


def _apart(
    design: Design,
    members: Sequence[Subsystem | Group],
    average: Callable[[Design, Exposures], Estimate],
) -> _Part:
    """Average some of a design on their own tests alone, which are often far fewer."""
    part = design.only(members)
    exposures = exposures_of(part)
    value, error, ceiling = (
        np.broadcast_to(np.reshape(values, part.shape), design.shape).astype(float).ravel()
        for values in (*average(part, exposures), exposures.ceiling())
    )
    return _Part(value, error, ceiling)


def _pfd_in_series(one: _Part, other: _Part) -> _Part:
    """The mean of a product is the product of the means plus the covariance, of either sign.

    That is at most the product of the standard deviations, and a PFD(t) between 0 and a ceiling
    has a variance of at most mean x (ceiling - mean).
    """
    first, second = (
        np.abs(part.value + part.error) * (np.abs(part.ceiling - part.value) + part.error)
        for part in (one, other)
    )
    error = one.error + other.error + np.sqrt(first) * np.sqrt(second)
    return _Part(one.value + other.value * (1 - one.value), error, one.ceiling + other.ceiling)


def _pfh_in_series(one: _Part, other: _Part) -> Estimate:
    """A part's failure counts unless the other is down, whose chance is at most its ceiling."""
    half_masked = (one.value * other.ceiling + other.value * one.ceiling) / 2
    return Estimate(one.value + other.value - half_masked, one.error + other.error + half_masked)


def _too_wide(estimate: Estimate) -> NDArray[np.intp]:
    return np.flatnonzero(~(estimate.error <= _WIDEST_ERROR * estimate.value))
