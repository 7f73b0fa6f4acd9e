"""One SIF's verification sheet: its verdict, its hardware and what would mend it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from siltools.model.bands import DemandMode, band_top
from siltools.model.fields import fold
from siltools.model.notation import interval_text, rrf_text, scientific, seconds_text
from siltools.model.results.designs import DesignRow, Remedy
from siltools.model.results.doubt import Histogram, Sensitivity, SilShare, Spread
from siltools.model.results.findings import Finding
from siltools.model.results.hardware import Contribution, PfdCurve, TimeInBand, Verification
from siltools.model.results.inputs import SifInput
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.model.results.targets import Determination, LopaStep, RiskGraphStep
from siltools.model.results.terms import ElementTerms
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, notice, present, tile, tiles
from siltools.reports.charts import diagrams
from siltools.reports.charts.sif import sawtooth
from siltools.reports.content.overview import worst_first
from siltools.reports.content.questions import beside_verdict
from siltools.reports.content.words import factor_words, label_words, method_words, sil_words
from siltools.reports.markup import join, percent, status_words
from siltools.reports.results import Results, Views

VIEWS = (
    *(Determination, RiskGraphStep, LopaStep),
    *(Verification, Contribution, PfdCurve, TimeInBand, ElementTerms, Remedy),
    *(Spread, SilShare, Sensitivity, Histogram),
    *(Finding, Question, SifInput, DesignRow),
)


@dataclass(frozen=True)
class Sheet:
    """All that a run holds of one SIF."""

    status: SifStatus
    views: Views

    @property
    def mode(self) -> DemandMode:
        return DemandMode(self.status.demand_mode or DemandMode.LOW)


def read_sheets(results: Results, statuses: list[SifStatus]) -> list[Sheet]:
    rows = results.read(VIEWS, sif_id={row.sif_id for row in statuses}).split("sif_id")
    return [Sheet(row, rows.get(fold(row.sif_id), Views({}))) for row in statuses]


def limit_of(status: SifStatus) -> float | None:
    """Return the PFDavg [-] or PFH [1/h] that a SIF must stay within."""
    mode = DemandMode(status.demand_mode or DemandMode.LOW)
    top = band_top(status.target_sil, mode) if status.target_sil else None
    return min(filter(None, (status.target_pfd, status.target_pfh, top)), default=None)


def choices(statuses: Iterable[SifStatus]) -> dict[str, str]:
    """Return a line for each SIF in a list, by its id, the worst first."""
    return {
        row.sif_id: " · ".join(
            filter(None, (row.sif_id, status_words(row.verdict), row.description))
        )
        for row in worst_first(statuses)
    }


def subtitle(status: SifStatus) -> str:
    modes = {"low": "Low demand", "high": "High demand", "continuous": "Continuous"}
    parts = (status.description, status.area, modes.get(status.demand_mode or ""))
    return " · ".join(filter(None, parts))


def verdict(status: SifStatus, questions: Sequence[Question] = ()) -> Markup:
    qra = "No SIL has more than half of a method's share. Settle the target by a QRA."
    doubt = notice("warning", qra) if status.needs_qra else None
    return join([notice(status.verdict, status.reason), beside_verdict(questions), doubt])


def figures(status: SifStatus) -> Markup | None:
    """Return the headline figures. An invalid SIF has none."""
    found = []
    low, limit = status.demand_mode == "low", limit_of(status)
    if status.target_label is not None:
        most = f"; at most {scientific(limit)}{'' if low else '/h'}" if limit else ""
        by = method_words(status.target_method or "")
        found.append(tile("Target", label_words(status.target_label), by + most))
    if status.achieved_sil is not None:
        limits = (
            ("PFD" if low else "PFH", status.sil_probabilistic),
            ("architecture", status.sil_architecture),
            ("systematic", status.sil_systematic),
        )
        detail = ", ".join(f"{name} {sil}" for name, sil in limits if sil is not None)
        found.append(tile("Achieved", sil_words(status.achieved_sil), f"by {detail}"))
    if low and status.pfd_avg is not None:
        rrf = f"RRF {rrf_text(status.rrf)}" if status.rrf else ""
        found.append(tile("PFDavg", scientific(status.pfd_avg), rrf))
    elif status.pfh is not None:
        found.append(tile("PFH", scientific(status.pfh), "an hour"))
    if status.margin is not None:
        found.append(
            tile(
                "Margin",
                factor_words(status.margin),
                f"on the {'PFD' if low else 'PFH'}; under 1 is short",
            )
        )
    if status.risk_ratio is not None:
        found.append(
            tile("Risk ratio", factor_words(status.risk_ratio), "of the tolerable is left")
        )
    if status.p_meets_target is not None:
        detail = f"of draws meet the {'PFD' if low else 'PFH'} target"
        found.append(tile("Confidence", percent(status.p_meets_target), detail))
    if status.spurious_trip_rate == 0:
        found.append(tile("Spurious trips", "–", "no safe rates are given"))
    elif status.spurious_trip_rate is not None:
        found.append(tile("Spurious trips", scientific(status.spurious_trip_rate), "a year"))
    if status.response_time is not None:
        most = f"of {seconds_text(status.response_limit)} allowed" if status.response_limit else ""
        tone = "fail" if status.is_too_slow else ""
        found.append(tile("Response time", seconds_text(status.response_time), most, tone))
    return tiles(found) if found else None


def measure_column(mode: DemandMode) -> Column:
    if mode is DemandMode.LOW:
        return blocks.number("PFDavg", "pfd_avg")
    return blocks.number("PFH [1/h]", "pfh")


def remedies(sheet: Sheet) -> Table:
    failing = sheet.status.status == "fail"
    rows = sheet.views[Remedy]
    columns = [
        blocks.prose("Change", "change"),
        measure_column(sheet.mode),
        Column("Achieves", "achieved_sil", sil_words, "name"),
        blocks.trips(),
        *([blocks.prose("Assumes", "assumption")] if any(r.assumption for r in rows) else []),
    ]
    title = "What would mend it" if failing else "Longest proof-test interval"
    return Table(title, columns, rows, "Each change by itself, checked by recomputing the SIF.")


def hardware(sheet: Sheet, *, models: bool = True) -> list[Panel]:
    if not sheet.views[Contribution]:
        return []
    low = sheet.mode is DemandMode.LOW
    loop = diagrams.loop(_parts_in_order(sheet), _elements_in_order(sheet), not low)
    note = f"Below each subsystem is its share of the {'PFDavg' if low else 'PFH'}."
    return present(
        Figure("The loop", loop, note, wide=True),
        remedies(sheet) if sheet.status.status == "fail" else None,
        _over_time(sheet) if low else None,
        _models(sheet) if models else None,
        _subsystems(sheet),
        _elements(sheet),
        remedies(sheet) if sheet.status.status != "fail" else None,
    )


def _first_rows(sheet: Sheet, field: str) -> dict[str, int]:
    """Return the row of the elements table in which each folded value of a column first comes."""
    cells = [c for c in sheet.views[SifInput] if (c.input_table, c.field) == ("elements", field)]
    return {fold(c.value): c.row or 0 for c in sorted(cells, key=lambda c: -(c.row or 0))}


def _parts_in_order(sheet: Sheet) -> list[Contribution]:
    """Return the subsystems as the file lists them, or by their names where one row has all."""
    rows = _first_rows(sheet, "subsystem")

    def place(part: Contribution) -> tuple[int, bool, bool]:
        name = fold(part.subsystem)
        return rows.get(name, 0), "sensor" not in name, "logic" not in name

    return sorted(sheet.views[Contribution], key=place)


def _elements_in_order(sheet: Sheet) -> list[ElementTerms]:
    parts = {part.subsystem: place for place, part in enumerate(_parts_in_order(sheet))}
    rows = _first_rows(sheet, "device_id")
    return sorted(
        sheet.views[ElementTerms],
        key=lambda row: (parts.get(row.subsystem, 0), rows.get(fold(row.device_id), 0)),
    )


def _over_time(sheet: Sheet) -> Figure | None:
    exact = next((row for row in sheet.views[Verification] if row.model == "exact"), None)
    if not sheet.views[PfdCurve] or exact is None:
        return None
    curve = sheet.views[PfdCurve][0]
    note = f"By the exact model. It peaks at {scientific(curve.peak_pfd)}"
    note += f" after {interval_text(round(curve.peak_time))}"
    target = sheet.status.target_sil or 0
    if worse := sum(row.share for row in sheet.views[TimeInBand] if row.sil < target):
        note += f", and is worse than SIL {target} for {percent(worse)} of the time"
    chart = sawtooth(curve, exact.pfd_avg or 0.0, limit_of(sheet.status))
    return Figure("PFD over time", chart, f"{note}.")


def _models(sheet: Sheet) -> Table:
    rows = sorted(sheet.views[Verification], key=lambda row: (not row.decides, bool(row.note)))
    columns = [
        Column("Model", lambda r: method_words(r.model) + (" (decides)" if r.decides else "")),
        measure_column(sheet.mode),
        Column("Band", "sil", sil_words, "name"),
        blocks.number("Against exact", "ratio_to_exact", "× {:.2f}".format),
        *([Column("Note", "note")] if any(row.note for row in rows) else []),
    ]
    return Table("The models side by side", columns, rows, wide=False)


def _subsystems(sheet: Sheet) -> Table:
    columns = [
        Column("Subsystem", "subsystem"),
        blocks.prose("Structure", "structure"),
        measure_column(sheet.mode),
        blocks.number("Share", "share", percent),
        blocks.count("HFT", "hft"),
        blocks.number("SFF", "sff", "{:.1%}".format),
        Column("Architecture", "sil_architecture", sil_words, "name"),
        Column("Systematic", "sil_systematic", sil_words, "name"),
        blocks.trips(),
    ]
    return Table("Subsystems and their limits", columns, _parts_in_order(sheet))


def _elements(sheet: Sheet) -> Table:
    def found(rate: float, row: ElementTerms) -> float | None:
        return rate / row.lambda_du if row.lambda_du else None

    columns = [
        Column("Subsystem", "subsystem"),
        blocks.name("Tag", "tag"),
        blocks.name("Device", "device_id", links_to="device"),
        blocks.number("λDU [1/h]", "lambda_du"),
        blocks.number("λDD [1/h]", "lambda_dd"),
        blocks.number("Proof test", "test_interval", interval_text),
        blocks.number("Finds", lambda r: found(r.lambda_du - r.mission_rate, r), "{:.1%}".format),
        blocks.number("Partial test", "partial_interval", interval_text),
        blocks.number("Partial finds", lambda r: found(r.partial_rate, r) or None, percent),
        blocks.number("β", lambda row: row.beta or None, "{:.1%}".format),
        blocks.number("MTTR", "mttr", interval_text),
        blocks.number("Mission", "mission_time", interval_text),
    ]
    rows = _elements_in_order(sheet)
    return Table("Elements", columns, rows, "The point values that the models took.")
