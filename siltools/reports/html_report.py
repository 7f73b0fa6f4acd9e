"""One self-contained, printable HTML file: the project's summary, then a sheet for each SIF."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import jinja2
from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.results.designs import DesignRow
from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.reports.blocks import Figure, Panel, Table, notice, present
from siltools.reports.content import (
    designs,
    history,
    machines,
    overview,
    quality,
    questions,
    sif,
    sif_basis,
)
from siltools.reports.content.freshness import caveats, time_text
from siltools.reports.markup import asset, join, tag, unbroken
from siltools.reports.results import Results, Views
from siltools.store.attempts import last_attempt, utc_now

MARK = '<meta name="generator" content="siltools report">'


@dataclass(frozen=True)
class Chapter:
    anchor: str
    kind: str
    title: str
    lead: str
    opening: Markup
    panels: list[Panel]


def html_report(results: Results, sif_ids: Sequence[str] = ()) -> str:
    """Return the report, with the sheets of these SIFs, or of all SIFs and machine functions."""
    chosen = list(dict.fromkeys(map(results.status_of, sif_ids))) or list(results.statuses)
    chapters = [_sif_chapter(n, sheet) for n, sheet in enumerate(sif.read_sheets(results, chosen))]
    if not sif_ids:
        sheets = machines.read_machines(results)
        chapters += [_machine_chapter(number, sheet) for number, sheet in enumerate(sheets)]
    anchors = {(chapter.kind, fold(chapter.title)): f"#{chapter.anchor}" for chapter in chapters}
    views = results.read((*overview.VIEWS, *quality.VIEWS))

    def body(panel: Panel) -> Markup:
        if isinstance(panel, Figure):
            return panel.markup
        return panel.html(lambda kind, name: anchors.get((kind, fold(name))))

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(asset("report.html.jinja")).render(
        mark=Markup(MARK),
        style=Markup(asset("style.css") + asset("report.css")),
        run=results.run,
        started=time_text(results.run.started_at),
        written=time_text(utc_now()),
        opening=join(_opening(results, views, len(chosen))),
        summary=_summary(results, views) if not sif_ids else _short_summary(results, chosen),
        chapters=chapters,
        body=body,
        unbroken=unbroken,
    )


def _opening(results: Results, views: Views, sheets: int) -> Iterator[Markup | None]:
    yield caveats(results, last_attempt(results.db))
    yield overview.error_notice(results)
    if results.statuses:
        yield overview.sif_tiles(results.statuses)
    if functions := views[MachineStatus]:
        yield machines.machine_tiles(functions)
    if sheets < len(results.statuses):
        words = f"This report has the sheets of {sheets:,} of the {len(results.statuses):,} SIFs."
        yield notice("note", words)


def _record(results: Results) -> Figure:
    check = tag("p", "caption", "siltools audit checks these hashes against the database.")
    return Figure("Record of the run", history.run_facts(results.run) + check, wide=True)


def _short_summary(results: Results, chosen: list[SifStatus]) -> list[Panel]:
    return present(
        _record(results), overview.sif_table("SIFs in this report", chosen, reasons=False)
    )


def _summary(results: Results, views: Views) -> list[Panel]:
    statuses = results.statuses
    lists = overview.selections(statuses)
    # A finding with no SIF is on no sheet, so it stands here.
    general = [f for f in views[Finding] if not f.sif_id and f.code != "unused_row"]
    doubt = [
        dataclasses.replace(panel, records=panel.records[: panel.page_size])
        if isinstance(panel, Table)
        else panel
        for panel in overview.plant_doubt(views)
    ]
    return present(
        _record(results),
        overview.target_matrix(statuses),
        overview.by_area(statuses),
        overview.thinnest(statuses),
        overview.trend(results),
        *doubt,
        overview.reason_table("SIFs that do not pass", lists.get("Not passing", [])),
        overview.reason_table("Provisional passes", lists.get("Provisional", [])),
        *questions.tables(views[Question]),
        machines.function_table(views[MachineStatus]),
        overview.unguarded(views),
        dataclasses.replace(quality.by_kind(views[Finding]), title="Findings by kind"),
        dataclasses.replace(quality.files(views), title="Files and their findings"),
        quality.finding_table("Findings that touch no SIF", general, with_sifs=False),
        overview.sif_table("All SIFs", statuses, reasons=False),
    )


def _sif_chapter(number: int, sheet: sif.Sheet) -> Chapter:
    status = sheet.status
    panels = present(
        *sif.hardware(sheet),
        *sif_basis.target(sheet),
        *sif_basis.doubt(sheet),
        *designs.comparison(status, sheet.views[DesignRow]),
        sif_basis.assumptions(sheet.views),
        sif_basis.inputs_by_row(sheet.views),
    )
    opening = join([sif.verdict(status, sheet.views[Question]), sif.figures(status)])
    return Chapter(f"sif-{number}", "sif", status.sif_id, sif.subtitle(status), opening, panels)


def _machine_chapter(number: int, sheet: machines.MachineSheet) -> Chapter:
    status = sheet.status
    opening = join([machines.verdict(sheet), machines.figures(status)])
    panels = present(
        *machines.required(sheet),
        *machines.achieved(sheet),
        *machines.account(sheet),
        sif_basis.assumptions(sheet.sources),
        sif_basis.inputs_by_row(sheet.sources),
    )
    anchor = f"function-{number}"
    return Chapter(anchor, "function", status.function_id, status.description, opening, panels)
