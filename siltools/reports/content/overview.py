"""The state of a whole project."""

from collections import Counter
from collections.abc import Iterable, Sequence

from markupsafe import Markup

from siltools.model.bands import LEVEL_LABELS, MAX_SIL
from siltools.model.notation import rrf_text
from siltools.model.results.doubt import PlantMisses, PlantSensitivity, PlantSpread
from siltools.model.results.inputs import SCENARIOS
from siltools.model.results.machines import MachineStatus
from siltools.model.results.status import VERDICTS, SifStatus
from siltools.reports import blocks
from siltools.reports.blocks import SIF, Column, Figure, Panel, Table, present, tile, tiles
from siltools.reports.charts import plant
from siltools.reports.content.words import factor_words, label_words, place_words, sil_words
from siltools.reports.markup import percent, status_words
from siltools.reports.results import Results, Views
from siltools.reports.summary import measure_text

VIEWS = (PlantMisses, PlantSpread, PlantSensitivity, MachineStatus, SCENARIOS)
THINNEST = 8

_MEANINGS = {
    "provisional": "pass, with open questions",
    "fail": "short of their target",
    "invalid": "rest on a bad row",
    "no_target": "nothing to judge by",
    "no_design": "no hardware yet",
}
URGENCY = ("invalid", "fail", "no_design", "no_target", "provisional", "pass")
_TARGET = Column("Target", "target_label", label_words, "name")
_MEASURE = Column(
    "PFDavg or PFH",
    lambda row: row.pfd_avg if row.demand_mode == "low" else row.pfh,
    css="number",
    draw=measure_text,
)
_MARGIN = blocks.number("Margin", "margin", factor_words)


def status_tiles(noun: str, statuses: Sequence[str], *more: Markup) -> Markup:
    """Return the number of functions, and of each status."""
    counts = Counter(statuses)
    meanings = {"pass": f"{percent(counts['pass'] / max(len(statuses), 1))} of all", **_MEANINGS}
    each = (
        tile(status_words(s), f"{counts[s]:,}", meanings[s], s if counts[s] else "")
        for s in VERDICTS
    )
    return tiles([tile(noun, f"{len(statuses):,}", "in this run"), *each, *more])


def sif_tiles(statuses: Sequence[SifStatus]) -> Markup:
    in_doubt = sum(bool(row.needs_qra) for row in statuses)
    qra = tile("Need QRA", f"{in_doubt:,}", "target in doubt", "warning" if in_doubt else "")
    return status_tiles("SIFs", [row.verdict for row in statuses], qra)


def error_notice(results: Results) -> Markup | None:
    if not results.run.exit_status:
        return None
    words = "Some input rows are bad. Whatever rests on them is invalid, and has no result."
    return blocks.notice("error", words)


def worst_first(statuses: Iterable[SifStatus]) -> list[SifStatus]:
    return sorted(statuses, key=lambda row: (URGENCY.index(row.verdict), row.margin or 1e300))


def selections(statuses: Sequence[SifStatus]) -> dict[str, list[SifStatus]]:
    """Return the lists of SIFs that are worth looking at, by name. Empty ones are left out."""
    ordered = worst_first(statuses)
    found = {
        "Not passing": [row for row in ordered if row.status != "pass"],
        "Provisional": [row for row in ordered if row.verdict == "provisional"],
        "Need QRA": [row for row in ordered if row.needs_qra],
        "Passing": [row for row in ordered if row.verdict == "pass"],
        "All": ordered,
    }
    return {name: rows for name, rows in found.items() if rows}


def sif_table(title: str, statuses: Sequence[SifStatus], *, reasons: bool = True) -> Table:
    columns = [
        SIF,
        blocks.status(),
        blocks.prose("Function", "description"),
        Column("Area", "area"),
        _TARGET,
        Column("Achieved", "achieved_sil", sil_words, "name"),
        _MEASURE,
        _MARGIN,
        *([blocks.prose("Why", "reason")] if reasons else []),
    ]
    return Table(title, columns, statuses, page_size=10).without_blanks()


def reason_table(title: str, statuses: Sequence[SifStatus]) -> Table:
    columns = [SIF, blocks.status(), blocks.prose("Function", "description")]
    return Table(title, [*columns, blocks.prose("Why", "reason")], statuses)


def target_matrix(statuses: Sequence[SifStatus]) -> Figure | None:
    judged = [row for row in statuses if row.status in ("pass", "fail")]
    if not judged:
        return None
    labels = {row.target_label for row in judged} | {"1", "2", "3"}
    pairs = [
        (label_words(row.target_label or "-"), sil_words(row.achieved_sil or 0), row.verdict)
        for row in judged
    ]
    required = [label_words(label) for label in LEVEL_LABELS if label in labels]
    matrix = plant.level_matrix(pairs, required, [sil_words(s) for s in range(MAX_SIL + 1)])
    note = "✓ pass, ? provisional, ✕ fail. A SIF in the right band can still miss its hazard's PFD."
    return Figure("Target against achieved SIL", matrix, note)


def by_area(statuses: Sequence[SifStatus]) -> Table | None:
    if not any(row.area for row in statuses):
        return None
    areas: dict[str, Counter[str]] = {}
    for row in statuses:
        areas.setdefault(row.area or "No area", Counter())[row.verdict] += 1
    most = max(counts.total() for counts in areas.values())

    def counter(status: str) -> Column:
        return blocks.number(status_words(status), lambda area: area[1][status] or None, str)

    columns = [
        Column("Area", lambda area: area[0]),
        Column("SIFs", lambda a: a[1].total(), draw=lambda a: plant.stacked_bar(a[1], most)),
        *(counter(s) for s in VERDICTS if any(counts[s] for counts in areas.values())),
    ]
    ordered = sorted(areas.items(), key=lambda a: (-a[1]["invalid"] - a[1]["fail"], a[0]))
    return Table("By area", columns, ordered, wide=False, page_size=7)


def thinnest(statuses: Sequence[SifStatus]) -> Table:
    passing = worst_first(row for row in statuses if row.status == "pass" and row.margin)
    columns = [SIF, _TARGET, _MARGIN, blocks.share("Draws that meet it", "p_meets_target")]
    note = "Passing SIFs that are closest to their limit."
    return Table("Thinnest margins", columns, passing[:THINNEST], note, wide=False)


def trend(results: Results) -> Figure | None:
    if not any(results.trend.values()) or not (results.statuses or results.runs[1:]):
        return None
    note = "Each later run adds a bar." if len(results.runs) == 1 else ""
    return Figure("Trend over runs", plant.trend(results.trend, results.run.run_id), note)


def plant_doubt(views: Views) -> list[Panel]:
    """Return how many SIFs may miss their target, and the data that would settle it."""
    spread = next((row for row in views[PlantSpread] if row.basis == "shared"), None)
    if spread is None or not spread.sifs_in_doubt or not views[PlantMisses]:
        return []
    note = (
        f"With the doubt in the data, {spread.p10:,.0f} to {spread.p90:,.0f} of {spread.sifs:,} "
        f"SIFs miss their figure (10th to 90th percentile). The chance that none does is "
        f"{percent(spread.p_none_miss)}."
    )
    columns = [
        blocks.name("Device", "source_id", links_to="device"),
        Column("Input", "field"),
        blocks.count("SIFs in doubt", "sifs_in_doubt"),
        blocks.share("Share of the doubt", "first_order"),
    ]
    why = "Knowing these inputs would settle most about how many SIFs miss."
    return present(
        Figure("How many could miss", plant.misses(views[PlantMisses]), note),
        Table("Data worth improving", columns, views[PlantSensitivity], why, "", False, 7),
    )


def unguarded(views: Views) -> Table:
    """Return the scenarios that name no SIF, those that need one most first."""
    rows = [row for row in views.untyped(SCENARIOS) if not row.sif_id]
    columns = [
        blocks.name("Scenario", "scenario_id"),
        blocks.prose("Cause", "cause"),
        blocks.prose("Consequence", "consequence"),
        blocks.number("RRF needed", "required_rrf", rrf_text),
        Column("Risk graph", "graph_label", label_words, "name"),
        blocks.flag("Valid", "valid"),
        Column("Source", place_words),
    ]
    note = "What each needs from a SIF, by LOPA and the risk graph. An RRF above 1 is a gap."
    ordered = sorted(rows, key=lambda row: (row.valid, -(row.required_rrf or 0.0)))
    return Table("Scenarios with no SIF", columns, ordered, note, page_size=10)
