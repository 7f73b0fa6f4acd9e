"""The charts of one SIF."""

import itertools
from collections.abc import Sequence

from markupsafe import Markup

from siltools.model.bands import MAX_SIL, DemandMode, band_top
from siltools.model.notation import rrf_text, scientific
from siltools.model.quantities import HOURS_PER_YEAR
from siltools.model.results.doubt import Histogram
from siltools.model.results.hardware import PfdCurve
from siltools.model.results.targets import LopaStep
from siltools.reports.charts.plot import Axis, Plot, linear_axis, log_axis

Rule = tuple[float | None, str, str]
"""A value to mark, its line's class and its name."""

_LABEL_LENGTH = 38


def sil_bands(axis: Axis, mode: DemandMode) -> list[tuple[int, float, float]]:
    """Return each SIL whose band lies on a log axis, and its ends there."""
    ends = (
        (sil, band_top(sil + 1, mode) if sil < MAX_SIL else 0.0, band_top(sil, mode))
        for sil in range(1, MAX_SIL + 1)
    )
    shown = ((sil, max(low, axis.low), min(high, axis.high)) for sil, low, high in ends)
    return [(sil, low, high) for sil, low, high in shown if high > low * 1.01]


def _legend(rules: Sequence[Rule]) -> list[tuple[str, str]]:
    return [(css, f"{words} {scientific(value)}") for value, css, words in rules if value]


def sawtooth(
    curve: PfdCurve, average: float, limit: float | None, before: PfdCurve | None = None
) -> Markup:
    """Return PFD(t) over the SIL bands, and behind it the curve before a change."""
    peaks = [curve.peak_pfd, before.peak_pfd if before else None]
    y = log_axis([average / 5, limit and min(limit * 1.05, 1.0), *peaks], "PFD")
    years = linear_axis(0, curve.times[-1] / HOURS_PER_YEAR, "Years in service")
    plot = Plot(years, y)
    bands = sil_bands(y, DemandMode.LOW)
    for sil, low, high in bands:
        plot.box((years.low, years.high), (low, high), f"band{sil % 2}")
    for each, css in ((before, "before"), (curve, "curve")):
        if each:
            plot.line(zip((t / HOURS_PER_YEAR for t in each.times), each.pfds, strict=True), css)
    rules: list[Rule] = [(average, "average", "PFDavg"), (limit, "limit", "Limit")]
    for value, css, _ in rules:
        if value:
            plot.across(value, css)
    for sil, low, high in bands:
        plot.text(years.high, (low * high) ** 0.5, f"SIL {sil}", "band-name beside", dx=6)
    legend = [("curve", "PFD(t)"), *([("before", "Today")] if before else []), *_legend(rules)]
    return plot.markup(f"PFD over the mission, peaking at {scientific(curve.peak_pfd)}", legend)


def histogram(
    draws: Histogram, title: str, rules: Sequence[Rule], mode: DemandMode | None
) -> Markup:
    """Return the draws' distribution, over the SIL bands of a mode if it has one."""
    x = log_axis([*draws.edges, *(value for value, _, _ in rules)], title)
    y = Axis(0, 1.18 * max(*draws.counts, 1))
    plot = Plot(x, y, height=170)
    for sil, low, high in sil_bands(x, mode) if mode else ():
        plot.box((low, high), (y.low, y.high), f"band{sil % 2}")
        plot.text((low * high) ** 0.5, y.high, f"SIL {sil}", "band-name middle", dy=14)
    bins = zip(itertools.pairwise(draws.edges), draws.counts, strict=True)
    outline = [(edge, number) for edges, number in bins for edge in edges]
    plot.line([(draws.edges[0], 0), *outline, (draws.edges[-1], 0)], "draws")
    for value, css, _ in rules:
        if value:
            plot.upright(value, css)
    return plot.markup(f"Distribution of {title}", [("draws", "Draws"), *_legend(rules)])


def waterfall(steps: Sequence[LopaStep]) -> Markup:
    """Return how each layer lowers a scenario's frequency, and what is left to the SIF."""
    x = log_axis((step.frequency for step in steps), "Events a year")
    plot = Plot(x, Axis(0, len(steps)), height=38 * len(steps))
    before = x.low
    for row, step in zip(range(len(steps), 0, -1), steps, strict=True):
        needed = step.kind != "sif" or step.frequency < before
        ends = (before, step.frequency if needed else before)
        css = {"cause": "cause", "sif": "gap"}.get(step.kind, "layer")
        plot.box(ends, (row - 0.88, row - 0.52), css, f"{scientific(step.frequency)} a year")
        plot.rule((ends[1], ends[1]), (max(row - 1.52, 0), row - 0.52), "link")
        plot.text(x.low, row, _step_words(step), "label", dx=6, dy=14)
        before = step.frequency
    plot.upright(steps[-1].frequency, "limit")
    legend = [("cause", "Cause"), ("layer", "Credit"), ("gap", "Left to the SIF")]
    tolerable = ("limit", f"Tolerable {scientific(steps[-1].frequency)}")
    return plot.markup("; ".join(map(_step_words, steps)), [*legend, tolerable])


def _step_words(step: LopaStep) -> str:
    words = step.name if len(step.name) <= _LABEL_LENGTH else f"{step.name[: _LABEL_LENGTH - 1]}…"
    if step.kind == "cause":
        return f"{words}: {scientific(step.frequency)} a year"
    if step.kind == "sif":
        needs = step.credited is not None and step.credited < 1
        return f"SIF: RRF {rrf_text(1 / (step.credited or 1))}" if needs else "SIF: nothing needed"
    refused = step.credited == 1 and step.claimed != 1
    return f"{words}: {'no credit' if refused else '× ' + scientific(step.credited or 0.0)}"
