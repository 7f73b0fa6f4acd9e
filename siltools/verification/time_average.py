"""The ``exact`` model: PFD(t), averaged over the mission."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from siltools.model.quantities import Floats, Numbers
from siltools.verification.convention import is_pfh
from siltools.verification.design import Design
from siltools.verification.exposures import Exposures, Reals, Series, blocks, exposures_of
from siltools.verification.timeline import Timeline

Integrand: TypeAlias = Callable[[NDArray[np.intp], Floats], Reals]
"""From some spans, and hours into them with a column for each, to a row of PFDs for each time."""
_TOLERANCE = 1e-7
_LEAST_NORMAL = float(np.finfo(float).tiny)
_PIECES = 4
_DEEPEST = 16
_DRAWS_TOGETHER = 16
_MIXED_PIECES = 16
SWITCHED_LEAD = 1.0
"""Hours for which the failures of 1oo2D groups run on, to see what they add to the PFD."""


def _lobatto(count: int) -> tuple[Floats, Floats]:
    """Return Lobatto nodes on 0 to 1, and rows that give the mean and the top two coefficients.

    The ends are nodes, so that a crossing of two exposures just after a test is not missed.
    """
    # The roots are real, but from NumPy 2.5 they come as complex numbers.
    inner = legendre.legroots(legendre.legder([0] * (count - 1) + [1])).real
    nodes = np.concatenate([[-1.0], inner, [1.0]])
    return (nodes + 1) / 2, np.linalg.inv(legendre.legvander(nodes, count - 1))[[0, -2, -1]]


_NODES, _RULES = _lobatto(9)


def exact(design: Design, measure: str = "pfd") -> Numbers:
    """Return the PFDavg [-] or PFH [1/h] without simplification, to a relative 1e-6.

    For one channel with perfect tests, PFDavg is 1 - (1 - exp(-λT)) / λT:

    >>> from siltools.verification import Element, Group
    >>> f"{exact(Design(Group('1oo1', Element(2e-6, 8760, mttr=0)))):.6e}"
    '8.709065e-03'
    """
    exposures = exposures_of(design)
    figures = mean_pfh(design, exposures) if is_pfh(measure) else mean_pfd(exposures)
    return design.shaped(figures.reshape(design.shape))


def mean_pfd(exposures: Exposures) -> Floats:
    """Return each draw's PFDavg [-], by adaptive quadrature between the tests."""
    means, timeline = np.empty(exposures.series.size), exposures.timeline
    for first in range(0, len(means), _DRAWS_TOGETHER):
        draws = slice(first, first + _DRAWS_TOGETHER)
        series = exposures.series if len(means) == 1 else exposures.series.draws(draws)
        means[draws] = integral(_along(series, timeline), timeline.lengths, series.size)
    return np.minimum(means / exposures.mission_time, 1.0)


def led_exposures(design: Design, draws: NDArray[np.intp] | None = None) -> Exposures | None:
    """Return the exposures with 1oo2D groups ``SWITCHED_LEAD`` ahead, if there are such groups."""
    switched = any(group.voting.diagnostic for group in design.groups)
    return exposures_of(design, draws, SWITCHED_LEAD) if switched else None


def has_mixed_vote(design: Design) -> bool:
    """Return whether a 1oo2D group is voted with other kinds, whose PFD(t) may cross its own.

    The common cause then changes hands between tests, so what the group adds to the PFH jumps.
    """
    voted = (part.groups for part in design.subsystems if part.voting)
    return any(len({group.voting.diagnostic for group in groups}) > 1 for groups in voted)


def mean_pfh(design: Design, exposures: Exposures, draws: NDArray[np.intp] | None = None) -> Floats:
    """Return the PFH [1/h] of each draw in the exposures, which hold all or these ``draws``.

    Between tests PFD(t) rises through undetected failures alone, so their rate integrates to the
    sum of those rises. A 1oo2D group's PFD is constant and shows no rise: what its lead adds to the
    PFD shows how many of its failures take the SIF down.
    """
    timeline = exposures.timeline
    ends, rise = np.array([0.0, 1.0]), np.array([-1.0, 1.0])
    events = _sum_over_spans(exposures, ends, rise, np.ones_like(timeline.lengths))
    if led := led_exposures(design, draws):
        pieces = _MIXED_PIECES if has_mixed_vote(design) else 1
        nodes = np.add.outer(np.arange(pieces), _NODES).ravel() / pieces
        rule = np.tile(_RULES[0], pieces) / pieces
        ahead, level = (
            _sum_over_spans(each, nodes, rule, timeline.lengths) for each in (led, exposures)
        )
        events += (ahead - level) / SWITCHED_LEAD
    return np.maximum(events, 0.0) / exposures.mission_time


def _sum_over_spans(exposures: Exposures, nodes: Floats, rule: Floats, weights: Floats) -> Floats:
    """Apply a rule to PFD(t) at the same shares of every span, and return the weighted sum."""
    timeline, sums = exposures.timeline, np.zeros(exposures.series.size)
    for spans in blocks(len(weights), len(nodes)):
        ages = timeline.ages_at(spans, nodes[:, None] * timeline.lengths[spans])
        for draws in blocks(len(sums), len(ages)):
            values = exposures.series.draws(draws).pfd(ages).reshape(len(nodes), -1)
            sums[draws] += weights[spans] @ (rule @ values).reshape(len(weights[spans]), -1)
    return sums


def _along(series: Series, timeline: Timeline) -> Integrand:
    return lambda spans, elapsed: series.pfd(timeline.ages_at(spans, elapsed))


def integral(pfd: Integrand, lengths: Floats, size: int) -> Floats:
    """Return the areas [h] under ``size`` curves that jump only between spans of these lengths."""
    spans = np.arange(len(lengths))
    starts, settled = np.zeros(len(spans)), np.zeros(size)
    for _ in range(_DEEPEST + 1):
        areas, errors = _panels(pfd, size, spans, starts, lengths)
        whole: Floats = settled + areas.sum(axis=0)
        # The smallest normal float keeps an underflowing PFD from being refined for its noise.
        allowed = whole * (_TOLERANCE / len(spans)) + _LEAST_NORMAL
        rough = (errors > allowed).any(axis=1)
        if not rough.any():
            break
        settled += areas[~rough].sum(axis=0)
        piece = lengths[rough] / _PIECES
        starts = (starts[rough, None] + piece[:, None] * np.arange(_PIECES)).ravel()
        spans, lengths = np.repeat(spans[rough], _PIECES), np.repeat(piece, _PIECES)
    return whole


def _panels(
    pfd: Integrand, size: int, spans: NDArray[np.intp], starts: Floats, lengths: Floats
) -> tuple[Floats, Floats]:
    """Return the area under PFD(t) and its error, for each piece of a span and each draw."""
    moments = np.empty((len(_RULES), len(spans), size))
    for part in blocks(len(spans), len(_NODES) * size):
        values = pfd(spans[part], starts[part] + _NODES[:, None] * lengths[part])
        moments[:, part] = (_RULES @ values.reshape(len(_NODES), -1)).reshape(len(_RULES), -1, size)
    moments *= lengths[:, None]
    return moments[0], np.abs(moments[1:]).sum(axis=0)
