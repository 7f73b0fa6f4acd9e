"""The ``exact`` model: PFD(t), averaged over the mission."""

import numpy as np
from numpy.polynomial import legendre

from siltools.model.quantities import Floats, Numbers
from siltools.verification.convention import is_pfh
from siltools.verification.design import Design
from siltools.verification.exposures import Exposures, Series, exposures_of
from siltools.verification.timeline import Timeline

BLOCK = 32_768
"""Values of PFD(t) worked on at once, so that the arrays stay in the processor's cache."""
_TOLERANCE = 1e-7
_PIECES = 4
_DEEPEST = 16
_DRAWS_TOGETHER = 16
_SWITCHED_LEAD = 0.01  # hours


def _lobatto(count: int) -> tuple[Floats, Floats]:
    """Return Lobatto nodes on 0 to 1, and rows that give the mean and the top two coefficients.

    The ends are nodes, so that a crossing of two exposures just after a test is not missed.
    """
    inner = legendre.legroots(legendre.legder([0] * (count - 1) + [1]))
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
    figures = _pfh(design) if is_pfh(measure) else mean_pfd(exposures_of(design))
    return design.shaped(figures.reshape(design.shape))


def mean_pfd(exposures: Exposures) -> Floats:
    """Return each draw's PFDavg [-], by adaptive quadrature between the tests."""
    means = np.empty(exposures.series.size)
    for first in range(0, len(means), _DRAWS_TOGETHER):
        draws = slice(first, first + _DRAWS_TOGETHER)
        means[draws] = _integral(exposures.series.draws(draws), exposures.timeline)
    return np.minimum(means / exposures.mission_time, 1.0)


def mean_rise(exposures: Exposures) -> Floats:
    """Return each draw's mean rate of going down [1/h].

    Between tests PFD(t) rises through undetected failures alone, so their rate integrates to the
    sum of those rises.
    """
    timeline, rises = exposures.timeline, np.zeros(exposures.series.size)
    for first in range(0, len(timeline.lengths), BLOCK // 2):
        spans = slice(first, first + BLOCK // 2)
        ages = timeline.ages_at(spans, np.outer([0.0, 1.0], timeline.lengths[spans]))
        step = BLOCK // len(ages)
        for start in range(0, len(rises), step):
            draws = slice(start, start + step)
            before, after = np.split(exposures.series.draws(draws).pfd(ages), 2)
            rises[draws] += (after - before).sum(axis=0)
    return np.maximum(rises, 0.0) / exposures.mission_time


def _pfh(design: Design) -> Floats:
    exposures = exposures_of(design)
    pfh = mean_rise(exposures)
    if any(group.voting.diagnostic for s in design.subsystems for group in s.groups):
        # A 1oo2D group's PFD is constant, so its failures show in no rise. Letting them run on
        # for a moment shows how many of them take the SIF down.
        gained = mean_pfd(exposures_of(design, _SWITCHED_LEAD)) - mean_pfd(exposures)
        pfh += np.maximum(gained, 0.0) / _SWITCHED_LEAD
    return pfh


def _integral(series: Series, timeline: Timeline) -> Floats:
    spans = np.arange(len(timeline.lengths))
    starts, lengths = np.zeros(len(spans)), timeline.lengths
    settled = np.zeros(series.size)
    for depth in range(_DEEPEST + 1):
        areas, errors = _panels(series, timeline, spans, starts, lengths)
        # The smallest normal float keeps an underflowing PFD from being refined for its noise.
        allowed = _TOLERANCE * (settled + areas.sum(axis=0)) / len(spans) + np.finfo(float).tiny
        rough = (errors > allowed).any(axis=1) & (depth < _DEEPEST)
        settled += areas[~rough].sum(axis=0)
        if not rough.any():
            break
        piece = lengths[rough] / _PIECES
        starts = (starts[rough, None] + piece[:, None] * np.arange(_PIECES)).ravel()
        spans, lengths = np.repeat(spans[rough], _PIECES), np.repeat(piece, _PIECES)
    return settled


def _panels(
    series: Series, timeline: Timeline, spans: np.ndarray, starts: Floats, lengths: Floats
) -> tuple[Floats, Floats]:
    """Return the area under PFD(t) and its error, for each piece of a span and each draw."""
    moments = np.empty((len(_RULES), len(spans), series.size))
    step = BLOCK // (len(_NODES) * series.size)
    for first in range(0, len(spans), step):
        part = slice(first, first + step)
        ages = timeline.ages_at(spans[part], starts[part] + np.outer(_NODES, lengths[part]))
        values = series.pfd(ages).reshape(len(_NODES), -1)
        moments[:, part] = (_RULES @ values).reshape(len(_RULES), -1, series.size)
    moments *= lengths[:, None]
    return moments[0], np.abs(moments[1:]).sum(axis=0)
