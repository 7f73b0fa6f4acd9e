"""The safety requirements specification: a chapter for each SIF."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.results.hardware import Contribution, PfdCurve, TimeInBand, Verification
from siltools.model.results.inputs import SifInput
from siltools.model.results.questions import Question
from siltools.model.results.specifications import SharedRequirement, Specification
from siltools.model.results.status import SifStatus
from siltools.model.results.terms import ElementTerms
from siltools.model.srs import ITEMS
from siltools.reports import blocks
from siltools.reports.blocks import SIF, Column, Figure, Panel, Table, notice, present
from siltools.reports.charts.plot import Axis, Plot, linear_axis
from siltools.reports.content import sif
from siltools.reports.content.words import label_words
from siltools.reports.documents.document import Chapter, Document, Scope
from siltools.reports.markup import badge, join, percent, tag
from siltools.reports.results import Views
from siltools.reports.text import counted

_VIEWS = (Specification, Contribution, ElementTerms, PfdCurve, TimeInBand, Question)


class _Requirement(NamedTuple):
    name: str
    text: str | None
    is_shared: bool = False


def requirements_specification(scope: Scope) -> Document:
    results, names = scope.results, {status.sif_id for status in scope.statuses}
    # The cells of the elements give the subsystems their order.
    cells = results.read([SifInput], sif_id=names, field=("subsystem", "device_id"))
    exact = results.read([Verification], sif_id=names, model="exact")
    views = Views({**results.read(_VIEWS, sif_id=names).rows, **cells.rows, **exact.rows})
    own = views.split("sif_id")
    sheets = [sif.Sheet(row, own.get(fold(row.sif_id), Views({}))) for row in scope.statuses]
    specified = views[Specification]
    shared = {row.item: row.text for row in results.read([SharedRequirement])[SharedRequirement]}
    for_all = [_Requirement(name, shared[name]) for name in ITEMS if name in shared]
    note = "Each holds for every SIF that has no text of its own."
    panels = present(
        _gaps(specified),
        Table("Requirements for all SIFs", _COLUMNS, for_all, note),
        *scope.provisional(),
        _register(sheets),
    )
    return scope.document(
        "Safety requirements specification",
        join([_completeness(specified, len(sheets)), scope.tiles()]),
        panels,
        list(map(_chapter, sheets)),
        "SIF",
    )


def _completeness(specified: Sequence[Specification], sifs: int) -> Markup:
    if not sifs:
        return notice("note", "This run has no SIFs.")
    if not specified:
        words = "This run is from before siltools kept the requirements. Run the project again."
        return notice("warning", words)
    if not (lacking := [row for row in specified if row.missing]):
        return notice("note", f"All {len(ITEMS)} items are given for each SIF.")
    gaps = counted(sum(len(row.missing) for row in lacking), "item")
    return notice(
        "missing", f"This is a draft. It lacks {gaps}, in {counted(len(lacking), 'SIF')}."
    )


def _gaps(specified: Sequence[Specification]) -> Figure | None:
    if not (gaps := Counter(name for row in specified for name in row.missing).most_common()):
        return None
    x = linear_axis(0, len(specified), "SIFs that lack it", least_step=1)
    plot = Plot(x, Axis(0, len(gaps)), height=21 * len(gaps))
    words = [f"{ITEMS[name].label}: {count:,}" for name, count in gaps]
    for row, (_, count), label in zip(range(len(gaps), 0, -1), gaps, words, strict=True):
        plot.box((0, count), (row - 0.9, row - 0.1), "partly")
        plot.text(0, row - 0.5, label, dx=6)
    note = "Add the columns to sifs, or give one text for all SIFs under [srs] in project.toml."
    return Figure("What is missing", plot.markup("; ".join(words)), note, wide=True)


def _register(sheets: Sequence[sif.Sheet]) -> Table:
    found = {s.status.sif_id: row for s in sheets for row in s.views[Specification]}
    columns = [
        SIF,
        blocks.prose("Function", "description"),
        Column("Target", "target_label", label_words, "name"),
        blocks.status(),
        blocks.number(
            "Complete", lambda s: getattr(found.get(s.sif_id), "completeness", None), percent
        ),
    ]
    return Table("SIFs and their completeness", columns, [sheet.status for sheet in sheets])


def _requirement(row: _Requirement) -> str:
    if row.text is None:
        return join([badge("missing"), " ", tag("small", "", f"(input: {ITEMS[row.name].source})")])
    return join([row.text, " ", tag("small", "", "(for all SIFs)")]) if row.is_shared else row.text


_COLUMNS = [
    blocks.name("Item", lambda row: ITEMS[row.name].label),
    Column("Requirement", lambda row: row.text or "", css="prose", draw=_requirement),
]


def _chapter(sheet: sif.Sheet) -> Chapter:
    status: SifStatus = sheet.status
    opening = sif.verdict(status, sheet.views[Question])
    panels: list[Panel] = []
    for own in sheet.views[Specification]:
        texts = dict(zip(own.items, own.texts, strict=True))
        rows = [_Requirement(name, texts.get(name), name in own.from_project) for name in ITEMS]
        subject = Column("Subject", lambda row: ITEMS[row.name].subject)
        columns = [subject, *_COLUMNS]
        note = f"{len(own.items)} of the {len(ITEMS)} items are given."
        panels.append(Table("Requirements", columns, rows, note))
    return Chapter(
        status.sif_id,
        sif.subtitle(status),
        opening,
        panels + sif.hardware(sheet, models=False),
        "sif",
    )
