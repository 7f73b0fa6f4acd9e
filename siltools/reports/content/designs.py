"""The Pareto front of a SIF's designs, with today's and the recommended one marked."""

from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from siltools.model.notation import scientific
from siltools.model.results.designs import DesignRow, DesignSearch, Remedy
from siltools.model.results.status import SifStatus
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, notice, present, tile, tiles
from siltools.reports.charts.plot import Axis, Plot, linear_axis, log_axis
from siltools.reports.content.overview import worst_first
from siltools.reports.content.sif import limit_of
from siltools.reports.content.words import sil_words
from siltools.reports.markup import join, meter
from siltools.reports.results import Results
from siltools.reports.text import counted

_COSTS = {
    "Procurement": "procurement_cost",
    "Operation": "operation_cost",
    "Spurious trips": "trip_cost",
    "Hazardous events": "hazard_cost",
    "Life-cycle cost": "lifecycle_cost",
}


class Marked(NamedTuple):
    name: str
    css: str
    design: DesignRow


def money(amount: float) -> str:
    """Return an amount in few characters.

    >>> money(950), money(12_500), money(1_234_567)
    ('950', '12.5k', '1.235M')
    """
    size, suffix = next(
        (s for s in ((1e9, "G"), (1e6, "M"), (1e3, "k")) if amount >= s[0]), (1, "")
    )
    return f"{amount / size:.4g}{suffix}"


def marked(designs: Sequence[DesignRow]) -> list[Marked]:
    roles = (("today", "today"), ("recommended", "pass"), ("nearest", "fail"))
    return [Marked(r.capitalize(), css, d) for r, css in roles for d in designs if getattr(d, r)]


def _measure(status: SifStatus) -> tuple[str, str]:
    return ("pfd_avg", "PFDavg") if status.demand_mode == "low" else ("pfh", "PFH [1/h]")


def _outcome(design: DesignRow) -> str:
    return {None: "no_target", True: "pass", False: "fail"}[design.meets_target]


def opening(status: SifStatus, designs: Sequence[DesignRow], search: DesignSearch) -> Markup:
    """Return what the search found, and the headline figures."""
    field, label = _measure(status)
    found = any(design.recommended for design in designs)
    each = [
        tile(
            f"{name}: life-cycle cost",
            f"{design.lifecycle_cost:,.0f}",
            f"{label} {scientific(getattr(design, field) or 0.0)}; "
            + (
                "misses the target"
                if design.meets_target is False
                else sil_words(design.achieved_sil)
            ),
            "" if design.meets_target is None else _outcome(design),
        )
        for name, _, design in marked(designs)
    ]
    how = "none is missing" if search.exact else "by genetic search; some may be missing"
    each.append(tile("On the front", f"{sum(d.on_front for d in designs):,}", how))
    each.append(tile("Designs allowed", f"{search.designs:,.0f}", f"{search.verified:,} verified"))
    missing = dict.fromkeys(cost for each in marked(designs) for cost in each.design.missing_costs)
    blank = f"Blank costs were counted as 0, so designs look cheaper: {', '.join(missing)}."
    return join(
        [
            search.outcome and notice("note" if found else "warning", search.outcome),
            notice("warning", blank) if missing else None,
            tiles(each),
        ]
    )


def comparison(status: SifStatus, designs: Sequence[DesignRow]) -> list[Panel]:
    """Return the marked designs side by side, the three pairwise plots and the costs."""
    if not designs:
        return []
    field, label = _measure(status)
    measures = [getattr(design, field) for design in designs]
    measure = field, log_axis([*measures, limit_of(status)], label)
    trips = "spurious_trip_rate", _axis([d.spurious_trip_rate for d in designs], "Trips a year")
    cost = "lifecycle_cost", _axis([d.lifecycle_cost for d in designs], "Life-cycle cost")
    return present(
        _structures(marked(designs)),
        Figure(f"Cost against {label}", _pair(designs, measure, cost, limit_of(status))),
        Figure(f"Spurious trips against {label}", _pair(designs, measure, trips, limit_of(status))),
        Figure("Cost against spurious trips", _pair(designs, trips, cost, None)),
        _breakdown(marked(designs)),
    )


def _axis(values: Sequence[float], title: str) -> Axis:
    low, high = min(values), max(values)
    if low > 0 and high > 20 * low:
        return log_axis(values, title)
    room = 0.08 * ((high - low) or high)
    return linear_axis(max(low - room, 0), high + room, title, money if high >= 1e3 else scientific)


def _pair(
    designs: Sequence[DesignRow], x: tuple[str, Axis], y: tuple[str, Axis], limit: float | None
) -> Markup:
    def place(design: DesignRow) -> tuple[float, float]:
        return getattr(design, x[0]) or 0.0, getattr(design, y[0]) or 0.0

    plot = Plot(x[1], y[1], height=230)
    legend = [("front", "Front"), *([("limit", f"Limit {scientific(limit)}")] if limit else [])]
    if limit:
        plot.upright(limit, "limit")
    for design in designs:
        if design.on_front:
            plot.dot(*place(design), "front", design.design)
    for number, (name, css, design) in enumerate(marked(designs)):
        plot.dot(*place(design), css, design.design, radius=7)
        right = x[1].place(place(design)[0]) > 60
        css, dx = ("label strong end", -10) if right else ("label strong", 10)
        plot.text(*place(design), name, css, dx=dx, dy=14 if number else -6)
    return plot.markup(
        f"{y[1].title} against {x[1].title}, for {counted(len(designs), 'design')}", legend
    )


def _structures(shown: Sequence[Marked]) -> Table:
    def column(name: str, design: DesignRow) -> Column:
        return blocks.prose(name, dict(zip(design.subsystems, design.structures, strict=True)).get)

    names = dict.fromkeys(name for each in shown for name in each.design.subsystems)
    columns = [Column("Subsystem", str), *(column(each.name, each.design) for each in shown)]
    return Table("The designs side by side", columns, list(names))


def _breakdown(shown: Sequence[Marked]) -> Table | None:
    most = max((each.design.lifecycle_cost for each in shown), default=0.0) or 1.0

    def column(name: str, css: str, design: DesignRow) -> Column:
        return Column(
            name,
            lambda cost: getattr(design, _COSTS[cost]),
            lambda amount: meter(amount / most, f"{amount:,.0f}", css),
        )

    columns = [Column("Cost", str), *(column(*each) for each in shown)]
    note = "Present values over the mission, in the project's currency."
    return Table("Cost breakdown", columns, list(_COSTS), note, wide=False) if shown else None


def remedy_table(results: Results, remedies: Sequence[Remedy]) -> Table:
    """Return the least intrusive change for each failing SIF. It needs no cost data."""
    first = {remedy.sif_id: remedy for remedy in reversed(remedies)}
    failing = (row for row in worst_first(results.statuses) if row.status == "fail")
    columns = [
        blocks.SIF,
        blocks.flag("Mends it", lambda remedy: remedy.kind != "none"),
        blocks.prose("Change", "change"),
        blocks.number("PFDavg then", "pfd_avg"),
        blocks.prose("Assumes", "assumption"),
    ]
    rows = [first[row.sif_id] for row in failing if row.sif_id in first]
    note = "The least intrusive single change for each. The SIF's page has the others."
    return Table("What would mend the failing SIFs", columns, rows, note, page_size=10)


def front(status: SifStatus, designs: Sequence[DesignRow]) -> Table:
    field, label = _measure(status)
    columns = [
        Column("Role", lambda design: ", ".join(each.name for each in marked([design])) or None),
        blocks.status("Target", _outcome),
        blocks.prose("Design", "design"),
        blocks.number(label, field),
        blocks.trips(),
        blocks.flag("Within max_str", "keeps_max_str"),
        blocks.count("Life-cycle cost", "lifecycle_cost"),
        Column("Costs left blank", lambda design: ", ".join(design.missing_costs)),
    ]
    return Table("The designs, the cheapest first", columns, designs, page_size=10)
