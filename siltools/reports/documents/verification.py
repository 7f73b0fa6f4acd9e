"""The verification report: the project's summary, then a sheet for each function."""

import dataclasses

from siltools.model.results.designs import DesignRow
from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.model.results.service import SifOperation
from siltools.reports.blocks import Panel, Table, notice, present
from siltools.reports.content import designs, machines, overview, quality, service, sif, sif_basis
from siltools.reports.documents.document import Chapter, Document, Scope
from siltools.reports.markup import join
from siltools.reports.results import Views
from siltools.reports.summary import most_pressing, service_headline


def verification_report(scope: Scope) -> Document:
    results = scope.results
    statuses = {status.sif_id: status for status in scope.statuses}
    logged = results.read([SifOperation], sif_id=statuses.keys())[SifOperation]
    operations = {row.sif_id: row for row in most_pressing(logged, scope.statuses)}
    sheets = sif.read_sheets(results, list(scope.statuses))
    chapters = [_sif_chapter(sheet, operations.get(sheet.status.sif_id)) for sheet in sheets]
    views = results.read((*overview.VIEWS, *quality.VIEWS))
    title = "SIFs that need action or watching in service"
    running = service.standing_table(title, operations.values(), statuses) if logged else None
    if scope.is_whole:
        chapters += map(_machine_chapter, machines.read_machines(results))
        panels = _summary(scope, views, running)
    else:
        listed = overview.sif_table("SIFs in this report", scope.statuses, reasons=False)
        panels = present(listed, running, *scope.provisional())
    functions = views[MachineStatus]
    opening = [scope.tiles(), machines.machine_tiles(functions) if functions else None]
    if operations and (as_of := results.run.as_of):
        calm = all(row.standing == "ok" for row in logged)
        words = f"The verdicts are on the design. {service_headline(as_of, logged)}"
        opening.append(notice("note" if calm else "warning", words))
    return scope.document("Functional safety report", join(opening), panels, chapters)


def _summary(scope: Scope, views: Views, running: Table | None) -> list[Panel]:
    results, statuses = scope.results, scope.statuses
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
        overview.target_matrix(statuses),
        overview.by_area(statuses),
        overview.thinnest(statuses),
        overview.trend(results),
        *doubt,
        overview.reason_table("SIFs that do not pass", lists.get("Not passing", [])),
        running,
        *scope.provisional(),
        machines.function_table(views[MachineStatus]),
        overview.unguarded(views),
        dataclasses.replace(quality.by_kind(views[Finding]), title="Findings by kind"),
        dataclasses.replace(quality.files(views), title="Files and their findings"),
        quality.finding_table("Findings that touch no SIF", general, with_sifs=False),
        overview.sif_table("All SIFs", statuses, reasons=False),
    )


def _sif_chapter(sheet: sif.Sheet, operation: SifOperation | None) -> Chapter:
    status = sheet.status
    panels = present(
        *sif.hardware(sheet),
        *sif_basis.target(sheet),
        *sif_basis.doubt(sheet),
        *designs.comparison(status, sheet.views[DesignRow]),
        sif_basis.assumptions(sheet.views),
        sif_basis.inputs_by_row(sheet.views),
    )
    standing = service.standing_notice(operation) if operation else None
    opening = join([sif.verdict(status, sheet.views[Question]), standing, sif.figures(status)])
    return Chapter(status.sif_id, sif.subtitle(status), opening, panels, "sif")


def _machine_chapter(sheet: machines.MachineSheet) -> Chapter:
    status = sheet.status
    opening = join([machines.verdict(sheet), machines.figures(status)])
    panels = present(
        *machines.required(sheet),
        *machines.achieved(sheet),
        *machines.account(sheet),
        sif_basis.assumptions(sheet.sources),
        sif_basis.inputs_by_row(sheet.sources),
    )
    return Chapter(status.function_id, status.description, opening, panels, "function")
