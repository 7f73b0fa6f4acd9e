"""Machine functions: what each needs, what it achieves, and who disagrees."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from siltools.machinery import RequiredLevel, matrix_sil, sil_of_pl
from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.results.findings import Finding
from siltools.model.results.inputs import SifInput
from siltools.model.results.machines import (
    MachineAssessor,
    MachineBlock,
    MachineDegree,
    MachineParameter,
    MachineStatus,
    MachineStep,
    MachineSubsystem,
)
from siltools.model.results.questions import Question
from siltools.model.tables.machines import PLS
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, present, tile, tiles
from siltools.reports.charts import machines as charts
from siltools.reports.charts.plant import level_matrix
from siltools.reports.content.overview import URGENCY, status_tiles
from siltools.reports.content.questions import beside_verdict
from siltools.reports.content.words import method_words, sil_words
from siltools.reports.markup import percent
from siltools.reports.results import Results, Views

_VIEWS = (MachineStatus, MachineDegree, MachineParameter, MachineAssessor)
_HARDWARE = (MachineSubsystem, MachineBlock, MachineStep)
_PARAMETERS = {
    "s": "severity",
    "f": "exposure",
    "p": "avoidance",
    "se": "severity",
    "fr": "frequency",
    "pr": "probability",
    "av": "avoidance",
}
_FUNCTION = blocks.name("Function", "function_id", links_to="function")


@dataclass(frozen=True)
class MachineSheet:
    """All that a run holds of one machine function."""

    status: MachineStatus
    views: Views
    sources: Views
    """Its findings, its questions and its input cells."""


def read_machines(results: Results) -> list[MachineSheet]:
    """Return the machine functions, the worst first."""
    whole = results.read((*_VIEWS, *_HARDWARE))
    if not (statuses := worst_first(whole[MachineStatus])):
        return []
    ids = {row.function_id for row in statuses}
    views = whole.split("function_id")
    sources = results.read((Finding, Question, SifInput), sif_id=ids).split("sif_id")
    keys = ((row, fold(row.function_id)) for row in statuses)
    return [MachineSheet(row, views[key], sources.get(key, Views({}))) for row, key in keys]


def worst_first(statuses: Sequence[MachineStatus]) -> list[MachineStatus]:
    return sorted(statuses, key=lambda row: URGENCY.index(row.verdict))


def _pl(pl: str | None) -> str:
    return f"PL {pl}" if pl else "No PL"


def _parameter(name: str) -> str:
    return f"{name.capitalize()}, {_PARAMETERS[name]}"


def machine_tiles(statuses: Sequence[MachineStatus]) -> Markup:
    return status_tiles("Machine functions", [row.verdict for row in statuses])


def function_table(statuses: Sequence[MachineStatus]) -> Table:
    columns = [
        _FUNCTION,
        blocks.status(),
        blocks.prose("Description", "description"),
        Column("Required", "required_pl", _pl, "name"),
        Column("Achieved", "achieved_pl", _pl, "name"),
        blocks.number("PFH [1/h]", "pfh"),
        blocks.prose("Why", "reason"),
    ]
    return Table("Machine functions", columns, worst_first(statuses), page_size=10)


def overview(statuses: Sequence[MachineStatus]) -> list[Panel]:
    judged = [(_pl(r.required_pl), _pl(r.achieved_pl), r.verdict) for r in statuses]
    matrix = level_matrix(judged, list(map(_pl, PLS)), list(map(_pl, ("", *PLS))))
    columns = [
        _FUNCTION,
        Column("ISO 13849-1", "graph_pl", _pl, "name"),
        Column("IEC 62061", "required_sil", sil_words, "name"),
        Column("Standards", "standards_agree", lambda agree: "agree" if agree else "▲ differ"),
        Column("Assessors differ on", "most_disputed", _parameter),
    ]
    disputed = [row for row in statuses if row.standards_agree is False or row.most_disputed]
    title, note = "Where they disagree", "The higher demand of the two standards holds."
    nothing = "Neither the standards nor the assessors disagree."
    return present(
        Figure("Required against achieved PL", matrix, "✓ pass, ? provisional, ✕ fail."),
        Table(title, columns, disputed, note, nothing, wide=False, page_size=7),
        function_table(statuses),
    )


def verdict(sheet: MachineSheet) -> Markup:
    status = sheet.status
    return blocks.notice(status.verdict, status.reason) + beside_verdict(sheet.sources[Question])


def figures(status: MachineStatus) -> Markup | None:
    found = []
    if status.required_pl:
        found.append(
            tile("Required", _pl(status.required_pl), method_words(status.required_by or ""))
        )
    if status.fuzzy_pl and status.fuzzy_pfh:
        detail = f"PFH {scientific(status.fuzzy_pfh)}/h; informs only"
        found.append(tile("Fuzzy graph", _pl(status.fuzzy_pl), detail))
    if status.required_sil is not None:
        differ = status.standards_agree is False
        detail, tone = ("differs from ISO 13849-1", "warning") if differ else ("", "")
        found.append(tile("IEC 62061", sil_words(status.required_sil), detail, tone))
    if status.achieved_sil is not None:
        found.append(tile("Achieved", _pl(status.achieved_pl), sil_words(status.achieved_sil)))
    if status.pfh is not None:
        detail = "an hour; an estimate" if status.pfh_is_estimate else "an hour"
        found.append(tile("PFH", scientific(status.pfh), detail))
    return tiles(found) if found else None


def _degrees(each: dict[str, float], crisp: str | None) -> Figure:
    note = "By the fuzzy graph, which informs and never lowers the requirement."
    return Figure("The degree of each PL", charts.degrees(each, crisp), note)


def required(sheet: MachineSheet) -> list[Panel]:
    two_places = "{:.2f}".format
    parameters = [
        Column("Parameter", "parameter", _parameter),
        Column("Taken as", "chosen"),
        blocks.number("Level 1", "low_degree", two_places),
        blocks.number("Level 2", "high_degree", two_places),
        blocks.share(
            "Disagreement", lambda r: r.disagreement if sheet.status.assessors > 1 else None
        ),
    ]
    assessors = [
        Column("Assessor", "assessor"),
        blocks.number("Weight", "weight", percent),
        *(blocks.number(name.upper(), name, two_places) for name in "sfp"),
        Column("Crisp", "graph_pl", _pl, "name"),
        Column("Fuzzy", "fuzzy_pl", _pl, "name"),
        Column("IEC 62061", "sil", sil_words, "name"),
    ]
    each, panel = {r.pl: r.degree for r in sheet.views[MachineDegree]}, sheet.views[MachineAssessor]
    ratings = sorted(sheet.views[MachineParameter], key=lambda r: [*_PARAMETERS].index(r.parameter))
    note = "What each would require alone. S, F and P run from 0 (level 1) to 1 (level 2)."
    return present(
        _degrees(each, sheet.status.graph_pl) if each else None,
        Table("Risk parameters", parameters, ratings, wide=False),
        Table("Assessors", assessors, panel, note) if len(panel) > 1 else None,
    )


def achieved(sheet: MachineSheet) -> list[Panel]:
    if not (rows := sheet.views[MachineSubsystem]):
        return []
    columns = [
        Column("Subsystem", "subsystem"),
        Column("Category", lambda row: row.category or row.architecture),
        blocks.number("MTTFd [yr]", "mttfd"),
        blocks.number("DCavg", "dc_avg", "{:.1%}".format),
        blocks.count("CCF score", "ccf_score"),
        blocks.number("T10d [yr]", "t10d"),
        blocks.name("Reaches", lambda row: _pl(row.pl)),
        blocks.number("PFH [1/h]", "pfh"),
        blocks.flag("Estimate", "pfh_is_estimate"),
        blocks.number("Fuzzy PFH", "fuzzy_pfh"),
    ]
    chain = charts.chain(rows, sheet.views[MachineBlock])
    note = "In series. The bars give each subsystem's share of the PFH."
    return present(
        Figure("The subsystems", chain, note, wide=True), Table("Figures", columns, rows)
    )


def account(sheet: MachineSheet) -> list[Panel]:
    columns = [Column("Step", "subject"), blocks.prose("Account", "account")]
    return present(Table("From the ratings to the verdict", columns, sheet.views[MachineStep]))


def answer(need: RequiredLevel, se: int, fr: int, pr: int, av: int) -> tuple[Markup, Figure]:
    """Return what the questionnaire's answers require, by both standards."""
    sil = matrix_sil(se, fr, pr, av)
    agree = sil == sil_of_pl(need.pl)
    each = [
        tile("ISO 13849-1", _pl(need.pl), ", ".join(need.path)),
        tile("Fuzzy graph", _pl(need.fuzzy_pl), f"PFH {scientific(need.fuzzy_pfh)}/h"),
        tile("IEC 62061", sil_words(sil), f"Se {se}, class {fr + pr + av}"),
        tile("The standards", "Agree", f"{_pl(need.pl)} goes with it", "pass")
        if agree
        else tile("The standards", "Differ", "the higher demand holds", "warning"),
    ]
    return tiles(each), _degrees(dict(need.degrees), need.pl)
