"""Prints a design search, and remedies."""

from collections.abc import Sequence

from siltools.cli.terminal import say, show_table
from siltools.model.notation import scientific
from siltools.model.results.designs import DesignRow, DesignSearch, Remedy
from siltools.model.results.findings import Finding
from siltools.model.results.status import SifStatus
from siltools.reports.text import counted

DESIGNS_SHOWN = 12
_FLATTERING = (
    "missing_cost",
    "no_safe_rates",
    "assumed_ptc",
    "zero_beta",
    "no_systematic_capability",
    "new_subsystem",
)
_METHODS = {"enumeration": "by enumeration", "nsga2": "by a genetic search (NSGA-II)"}


def print_search(
    status: SifStatus,
    search: DesignSearch,
    designs: Sequence[DesignRow],
    warnings: Sequence[Finding],
    *,
    whole: bool,
) -> None:
    """Print the front, then the chosen design beside today's. ``designs`` come cheapest first."""
    front = [row for row in designs if row.on_front]
    low_demand = status.demand_mode == "low"
    say(
        f"Searched {search.screened:,} of {counted(int(search.designs), 'design')} "
        f"{_METHODS[search.method]}, and computed {search.verified:,} in full."
    )
    if front:
        caveat = "" if search.exact else " Others may belong to it."
        say(f"\nThe Pareto front has {counted(len(front), 'design')}.{caveat}", "bold")
        _print_front(front if whole else _excerpt(front), low_demand)
        if len(front) > DESIGNS_SHOWN and not whole:
            say("These are a spread from the cheapest to the dearest. Add --all for all.", "dim")
    chosen = {_role(row): row for row in designs if row.recommended or row.nearest}
    say(f"\n{search.outcome}", "green" if "recommended" in chosen else "yellow")
    today, best = next((row for row in designs if row.today), None), chosen.get("recommended")
    if compared := ({"today": today} if today else {}) | chosen:
        _print_beside(compared, low_demand)
    sound = today and today.meets_target and today.keeps_max_str
    if sound and today and best and today.lifecycle_cost < best.lifecycle_cost:
        say("Today's design is not among the options, and is cheaper than any of them.", "yellow")
    for message in dict.fromkeys(row.message for row in warnings if row.code in _FLATTERING):
        say(f"Warning: {message}", "yellow")


def print_remedies(remedies: Sequence[Remedy]) -> None:
    for remedy in remedies:
        figure = ""
        if remedy.pfd_avg is not None:
            name, value = ("PFDavg", remedy.pfd_avg) if remedy.pfh is None else ("PFH", remedy.pfh)
            figure = f" That gives {name} {scientific(value)} and SIL {remedy.achieved_sil}."
        assumed = f" Assumed: {remedy.assumption}" if remedy.assumption else ""
        say(f"{remedy.change}{figure}{assumed}", indent=2)


def _role(row: DesignRow) -> str:
    return "recommended" if row.recommended else "nearest" if row.nearest else ""


def _excerpt(front: Sequence[DesignRow]) -> list[DesignRow]:
    last = len(front) - 1
    spread = {round(last * step / (DESIGNS_SHOWN - 1)) for step in range(DESIGNS_SHOWN)}
    return [row for at, row in enumerate(front) if at in spread or row.recommended or row.today]


def _measure(row: DesignRow, low_demand: bool) -> str:
    return scientific(row.pfd_avg if low_demand else row.pfh or 0.0)


def _print_front(front: Sequence[DesignRow], low_demand: bool) -> None:
    def marks(row: DesignRow) -> str:
        words = (_role(row), "today" * row.today, "over max_str" * (not row.keeps_max_str))
        return ", ".join(filter(None, (*words, "costs missing" * bool(row.missing_costs))))

    show_table(
        ("cost", "PFDavg" if low_demand else "PFH", "trips/yr", "design", ""),
        (
            (
                f"{row.lifecycle_cost:,.0f}",
                _measure(row, low_demand),
                scientific(row.spurious_trip_rate),
                "\n".join(map(": ".join, zip(row.subsystems, row.structures, strict=True))),
                marks(row),
            )
            for row in front
        ),
        prose=("design", ""),
    )


def _print_beside(compared: dict[str, DesignRow], low_demand: bool) -> None:
    def column(row: DesignRow) -> dict[tuple[str, str], str]:
        trips = scientific(row.spurious_trip_rate) + (" (over max_str)" * (not row.keeps_max_str))
        figures = {
            "meets target": {True: "yes", False: "no", None: "no target"}[row.meets_target],
            "achieved SIL": str(row.achieved_sil),
            "PFDavg" if low_demand else "PFH": _measure(row, low_demand),
            "trips/yr": trips,
            "life-cycle cost": f"{row.lifecycle_cost:,.0f}",
            "  procurement": f"{row.procurement_cost:,.0f}",
            "  operation": f"{row.operation_cost:,.0f}",
            "  spurious trips": f"{row.trip_cost:,.0f}",
            "  hazard": f"{row.hazard_cost:,.0f}",
            "counted as 0": ", ".join(row.missing_costs),
        }
        hardware = zip(row.subsystems, row.structures, strict=True)
        return {("hardware", name): text for name, text in hardware} | {
            ("figure", name): text for name, text in figures.items() if text
        }

    columns = [column(row) for row in compared.values()]
    lines = sorted({key: None for c in columns for key in c}, key=lambda key: key[0] == "figure")
    show_table(
        ("", *compared),
        ((key[1], *(c.get(key, "") for c in columns)) for key in lines),
        prose=tuple(compared),
    )
