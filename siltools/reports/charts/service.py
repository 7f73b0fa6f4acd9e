"""A SIF's PFD as it was operated, over the one that was planned."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from markupsafe import Markup

from siltools.model.bands import DemandMode
from siltools.model.dates import day_of, hours_of, moment_text
from siltools.model.notation import scientific
from siltools.model.results.hardware import PfdCurve
from siltools.model.results.service import OperatedCurve, SifOperation, SifOutage
from siltools.reports.charts.plot import Axis, Plot, linear_axis, log_axis
from siltools.reports.charts.sif import sil_bands

_Point = tuple[float, float]
_PLACES = 400  # across the chart: marks that are closer than one are drawn once


def operated(
    operation: SifOperation,
    pieces: Sequence[OperatedCurve],
    planned: PfdCurve | None,
    outages: Sequence[SifOutage],
    limit: float | None,
) -> Markup:
    """Return PFD(t) over the review period, with tests at its foot and outages as bands."""
    whole = [
        p for piece in pieces for p in zip(_moments(piece, piece.times), piece.pfds, strict=True)
    ]
    start, end = hours_of(operation.period_start), whole[-1][0]
    real = _between(whole, start, end)
    plan = _between(_repeated(planned, hours_of(operation.in_service), end), start, end)
    # An outage's PFD of 1 runs off the top, and leaves the rest room to be seen.
    working = [pfd for _, pfd in (*real, *plan) if pfd < 1] or [1.0]
    typical = sorted(working)[len(working) // 2]
    tops = (max(working), operation.pfd_operated, limit and min(limit * 1.05, 1.0))
    y = log_axis([typical / 5, *tops], "PFD")
    plot = Plot(_years(start, end), y, height=250)
    for sil, low, high in sil_bands(y, DemandMode.LOW):
        plot.box((start, end), (low, high), f"band{sil % 2}")
        plot.text(end, (low * high) ** 0.5, f"SIL {sil}", "band-name beside", dx=6)
    least = (end - start) / _PLACES
    for outage in outages:
        first, last = hours_of(outage.started), hours_of(outage.ended) if outage.ended else end
        first = min(first, end - 2 * least)
        css = "gap" if outage.cause == "bypass" else "fail"
        plot.box((first, max(last, first + 2 * least)), (y.low, y.high), css, _words(outage))
    plot.line(plan, "before")
    plot.line(real, "curve")
    marks = (("partly", "Partial test", "partial_tests"), ("layer", "Proof test", "proof_tests"))
    legend = [("curve", "As operated"), *[("before", "As planned")] * bool(plan)]
    for css, name, column in marks:
        times = (t for piece in pieces for t in _moments(piece, getattr(piece, column)))
        shown = {round(time / least): time for time in times if time >= start}
        for time in shown.values():
            plot.dot(time, y.low, css, f"{name}, {day_of(time)}", radius=3)
        legend += [(css, name)] * bool(shown)
    causes = {outage.cause for outage in outages}
    legend += [("gap", "Bypass")] * ("bypass" in causes) + [("fail", "Failed")] * (
        "failure" in causes
    )
    for value, css, name in (
        (operation.pfd_operated, "average", "Average"),
        (limit, "limit", "Limit"),
    ):
        if value:
            plot.across(value, css)
            legend.append((css, f"{name} {scientific(value)}"))
    return plot.markup(f"PFD as operated since {operation.period_start}", legend)


def _moments(piece: OperatedCurve, hours: Iterable[float]) -> list[float]:
    start = hours_of(piece.started)
    return [start + each for each in hours]


def _repeated(curve: PfdCurve | None, origin: float, end: float) -> Iterator[_Point]:
    """The plan starts over after each mission, with an overhaul."""
    while curve and origin < end:
        yield from zip((origin + time for time in curve.times), curve.pfds, strict=True)
        origin += curve.times[-1]


def _between(points: Iterable[_Point], start: float, end: float) -> list[_Point]:
    """Return a curve cut to a period, in steps that are short enough for a log axis."""
    found, step = [], (end - start) / _PLACES * 4
    for (t0, p0), (t1, p1) in itertools.pairwise(points):
        first, last = max(t0, start), min(t1, end)
        if first < last:
            count = int((last - first) / step) + 1
            times = (first + (last - first) * n / count for n in range(count + 1))
            found += [(t, p0 + (p1 - p0) * (t - t0) / (t1 - t0)) for t in times]
    return found


def _years(start: float, end: float) -> Axis:
    first, last = day_of(start), day_of(end)
    years = linear_axis(first.year + 0.001, last.year + 0.001, least_step=1).ticks
    days = [date(int(year), 1, 1) for year, _ in years if year <= last.year]
    ticks = [(hours_of(day), str(day.year)) for day in days]
    return Axis(
        start, end, tuple(ticks if len(ticks) > 1 else [(start, f"{first}"), (end, f"{last}")])
    )


def _words(outage: SifOutage) -> str:
    until = f"to {moment_text(outage.ended)}" if outage.ended else "to this day"
    state = "bypassed" if outage.cause == "bypass" else "failed"
    return f"{outage.tag or 'The SIF'} {state}, {moment_text(outage.started)} {until}"
