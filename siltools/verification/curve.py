"""PFD(t) over the mission, which an average hides."""

from dataclasses import dataclass

import numpy as np

from siltools.model.bands import MAX_SIL, band_top, sil_of
from siltools.model.quantities import Floats
from siltools.verification.design import Design
from siltools.verification.exposures import Exposures, blocks, exposures_of

_SEARCH_POINTS = 17
_SEARCH_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Curve:
    """PFD(t) by the ``exact`` model."""

    times: Floats
    """[h], never falling. A test's time comes twice: just before it, and just after."""
    pfd: Floats
    peak: float
    peak_time: float
    """[h]; the first time that the peak is reached."""
    band_shares: tuple[float, ...]
    """The share of the mission spent in the PFD band of SIL 0, 1, 2, 3 and 4."""


def pfd_curve(design: Design, points: int = 400) -> Curve:
    """Return PFD(t) for a design of single numbers, in at most ``points`` points.

    Where the tests are too many to show, each tooth of the curve stands for several, and keeps
    their highest value. The peak and the shares do not depend on ``points``.

    >>> from siltools.verification import Element, Group
    >>> curve = pfd_curve(Design(Group("1oo1", Element(2e-6, 8760, mttr=0))))
    >>> round(curve.peak, 5), [round(share, 3) for share in curve.band_shares]
    (0.01737, [0.0, 0.426, 0.517, 0.051, 0.006])
    """
    if design.shape:
        raise ValueError("design must hold single numbers, not arrays, to have one curve")
    if points < 2:
        raise ValueError("points must be at least 2")
    exposures = exposures_of(design)
    starts, lengths = exposures.timeline.starts, exposures.timeline.lengths
    spans = np.arange(len(starts))
    each = min(max(points // len(spans), 2), 9)
    elapsed = np.outer(np.linspace(0, 1, each), lengths)
    values = _pfd_at(exposures, spans, elapsed)
    times = np.minimum(starts + elapsed, np.append(starts[1:], design.mission_time))
    lows, highs = values[0], values[-1]
    peak_time = times[-1, np.argmax(highs >= highs.max() * (1 - 1e-9))]
    if values.size > points:
        tooth = spans * (points // 2) // len(spans)
        firsts = np.flatnonzero(np.diff(tooth, prepend=-1))
        tops = np.lexsort((-highs, tooth))[firsts]
        times = np.stack([starts[firsts], times[-1, tops]])
        times[-1, -1] = design.mission_time
        values = np.stack([lows[firsts], highs[tops]])
    return Curve(
        times.T.ravel(),
        values.T.ravel(),
        float(highs.max()),
        float(peak_time),
        _band_shares(exposures, lows, highs),
    )


def _pfd_at(exposures: Exposures, spans: np.ndarray, elapsed: Floats) -> Floats:
    ages = exposures.timeline.ages_at(spans, elapsed)
    values = [exposures.series.pfd(ages[rows]) for rows in blocks(len(ages), 1)]
    return np.concatenate(values, dtype=np.float64).reshape(elapsed.shape)


def _band_shares(exposures: Exposures, lows: Floats, highs: Floats) -> tuple[float, ...]:
    """PFD(t) only rises within a span, so it leaves each band there at most once."""
    lengths = exposures.timeline.lengths
    sils = np.arange(1, MAX_SIL + 1)[:, None]
    throughout = sil_of(highs) >= sils
    hours = np.where(throughout, lengths, 0.0)
    bands, spans = np.nonzero((sil_of(lows) >= sils) & ~throughout)
    if len(spans):
        tops = np.array([band_top(sil) for sil in range(1, MAX_SIL + 1)])
        hours[bands, spans] = _time_to_reach(exposures, spans, tops[bands])
    reached = np.concatenate([[lengths.sum()], hours.sum(axis=1), [0.0]]) / lengths.sum()
    return tuple(np.maximum(reached[:-1] - reached[1:], 0.0).tolist())


def _time_to_reach(exposures: Exposures, spans: np.ndarray, levels: Floats) -> Floats:
    start, width = np.zeros(len(spans)), exposures.timeline.lengths[spans]
    columns = np.arange(len(spans))
    for _ in range(_SEARCH_ROUNDS):
        width = width / (_SEARCH_POINTS - 1)
        values = _pfd_at(exposures, spans, start + np.outer(np.arange(_SEARCH_POINTS), width))
        last_below = (values[1:-1] < levels).sum(axis=0)
        start = start + last_below * width
    below, above = values[last_below, columns], values[last_below + 1, columns]
    rise = np.maximum(above - below, np.finfo(float).tiny)
    return np.asarray(start + width * np.clip(levels - below, 0, rise) / rise)
