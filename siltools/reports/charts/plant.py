"""The charts of a whole project."""

from collections import Counter
from collections.abc import Mapping, Sequence

from markupsafe import Markup

from siltools.model.results.doubt import PlantMisses
from siltools.model.results.status import VERDICTS
from siltools.reports.charts.plot import Axis, Plot, linear_axis
from siltools.reports.markup import BADGES, percent, status_words, tag

RUNS_SHOWN = 20


def level_matrix(
    pairs: Sequence[tuple[str, str, str]], required: Sequence[str], achieved: Sequence[str]
) -> Markup:
    """Return how many functions pass and fail at each required and achieved level.

    Each function is given as its required level, its achieved level and its status.
    """
    counts = Counter(pairs)

    def cell(row: str, column: str) -> Markup:
        found = [
            (status, n)
            for status in ("fail", "provisional", "pass")
            if (n := counts[row, column, status])
        ]
        marks = (
            tag("span", status, f"{BADGES[status][0]} {n:,}", title=f"{n:,} {status}")
            for status, n in found
        )
        return tag("td", found[0][0] if found else "", marks)

    head = tag("tr", "", tag("td"), (tag("th", "", column, scope="col") for column in achieved))
    rows = (
        tag("tr", "", tag("th", "", row, scope="row"), (cell(row, column) for column in achieved))
        for row in reversed(required)
    )
    table = tag("table", "matrix", tag("tbody", "", rows, head))
    return tag(
        "div", "chart", tag("div", "y-title", "Required"), table, tag("div", "x-title", "Achieved")
    )


def stacked_bar(counts: Mapping[str, int], most: int) -> Markup:
    """Return a bar of statuses, on a scale that ends at ``most``."""
    parts = (
        tag("i", status, style=f"width:{100 * n / most:.1f}%", title=f"{n} {status_words(status)}")
        for status in VERDICTS
        if (n := counts.get(status))
    )
    return tag("span", "stack", parts)


def trend(counts: Mapping[int, Mapping[str, int]], shown_run: int) -> Markup:
    """Return the functions with no clean pass in each of the runs around the one shown."""
    last = min(max(counts), shown_run + RUNS_SHOWN // 2)
    runs = [run for run in counts if run <= last][-RUNS_SHOWN:]
    kinds = [s for s in VERDICTS[1:] if any(counts[run].get(s) for run in runs)]
    totals = {run: sum(counts[run].get(status, 0) for status in kinds) for run in runs}
    ticks = tuple((run, str(run)) for run in runs[:: -(1 + len(runs) // 11)])
    x = Axis(runs[0] - 0.6, max(runs[-1], runs[0] + 4) + 0.6, ticks, "Run")
    y = linear_axis(0, 1.15 * max(*totals.values(), 4), "No clean pass", least_step=1)
    plot = Plot(x, y, height=190)
    for run in runs:
        base = 0
        for status in kinds:
            if n := counts[run].get(status, 0):
                tip = f"Run {run}: {n} {status_words(status).lower()}"
                plot.box((run - 0.3, run + 0.3), (base, base + n), status, tip)
                base += n
        plot.text(run, base, str(base), "middle strong" if run == shown_run else "middle", dy=-5)
    summary = "; ".join(f"run {run}: {total} with no clean pass" for run, total in totals.items())
    legend = [(status, " ".join(BADGES[status])) for status in kinds]
    return plot.markup(summary, legend)


def misses(rows: Sequence[PlantMisses]) -> Markup:
    """Return the chance that at least so many SIFs miss their target."""
    tails: dict[str, list[tuple[float, float]]] = {"curve": [], "before": []}
    shared = independent = 1.0
    for row in rows:
        if max(shared, independent) < 0.005:
            break
        tails["curve"] += [(row.misses - 1, shared), (row.misses, shared)]
        tails["before"] += [(row.misses - 1, independent), (row.misses, independent)]
        shared, independent = shared - row.share, independent - row.share_if_independent
    most = tails["curve"][-1][0] + 1
    x = linear_axis(0, most, "SIFs that miss their PFD or PFH target", least_step=1)
    plot = Plot(x, linear_axis(0, 1, "Chance of at least so many", percent), height=190)
    for css in ("before", "curve"):
        plot.line([(0, 1.0), *tails[css], (most - 1, 0.0), (most, 0.0)], css)
    legend = [("curve", "As sampled"), ("before", "If SIFs shared no device")]
    return plot.markup("Chance that at least so many SIFs miss their target", legend)
