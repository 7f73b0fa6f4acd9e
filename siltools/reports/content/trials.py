"""What a change to a SIF would do, and what a risk graph's answers require."""

import itertools

from markupsafe import Markup

from siltools.assessment.questions import with_open_questions
from siltools.determination import GraphPath
from siltools.model.bands import level_label
from siltools.model.calibration import Calibration
from siltools.model.notation import rrf_text
from siltools.model.results.findings import Finding
from siltools.model.results.hardware import Contribution, PfdCurve, Verification
from siltools.model.results.targets import RiskGraphStep
from siltools.optimisation.dependants import Overrun, overruns
from siltools.pipeline.what_if import Outcome
from siltools.reports import blocks
from siltools.reports.blocks import Column, Figure, Panel, Table, notice, present, tile, tiles
from siltools.reports.charts.diagrams import graph_path
from siltools.reports.charts.sif import sawtooth
from siltools.reports.content import sif
from siltools.reports.content.words import label_words
from siltools.reports.markup import join, percent, status_words, tag, unbroken

QUESTIONS = {
    "severity": ("Consequence (C)", "How many would die, on average?", "deaths"),
    "exposure": ("Exposure (F)", "What share of the time are people there?", "of the time"),
    "avoidance": ("Avoidance (P)", "Could they avoid the harm if the SIF failed?", ""),
    "demand_rate": ("Demand rate (W)", "How often would it happen with no SIF?", "a year"),
}
"""For each parameter its name, its question and the unit of a number."""


def verdict(today: Outcome, tried: Outcome, open_questions: int = 0) -> Markup:
    """Return the verdict on the changed SIF, its figures, and any harm or warning that is new.

    Only a run can tell that one of today's open questions no longer arises.
    """
    known = {found.code for found in today.of(Finding)}
    new = [f for f in tried.of(Finding) if f.severity != "note" and f.code not in known]
    raised = len({(f.code, f.subject) for f in new if f.level == "question"})
    was = with_open_questions(today.status, open_questions)
    now = with_open_questions(tried.status, open_questions + raised)
    before = f"Today: {status_words(was.verdict).lower()}. {was.reason}"
    if tried is today:
        before = "This is today's design. Its values stand in grey below: replace any of them."
    return join(
        [
            notice(now.verdict, now.reason),
            map(_overrun, overruns(today.case, tried.case)),
            (notice(*said) for said in dict.fromkeys((f.level, f.message) for f in new)),
            sif.figures(now),
            tag("p", "caption", unbroken(before)),
        ]
    )


def _overrun(found: Overrun) -> Markup:
    return notice(
        "fail",
        f"This leaves too much risk for {found.sif_id}, which takes credit for this SIF. Its risk "
        f"ratio would rise from {rrf_text(found.today)} to {rrf_text(found.ratio)}.",
    )


def comparison(today: Outcome, tried: Outcome) -> list[Panel]:
    low = tried.status.demand_mode == "low"
    field, label = ("pfd_avg", "PFDavg") if low else ("pfh", "PFH")
    before = {row.subsystem: getattr(row, field) for row in today.of(Contribution)}
    columns = [
        Column("Subsystem", "subsystem"),
        Column("Structure", "structure"),
        blocks.number("Today", lambda row: before.get(row.subsystem)),
        blocks.number("Tried", field),
    ]
    chart = None
    if low:
        exact = next(row for row in tried.of(Verification) if row.model == "exact")
        was = None if tried is today else today.of(PfdCurve)[0]
        drawn = sawtooth(
            tried.of(PfdCurve)[0], exact.pfd_avg or 0.0, sif.limit_of(tried.status), was
        )
        chart = Figure("PFD over time", drawn, "By the exact model.")
    return present(
        chart, Table(f"{label} by subsystem", columns, tried.of(Contribution), wide=False)
    )


def class_words(calibration: Calibration, parameter: str) -> dict[str, str]:
    """Return what each class of a parameter stands for."""
    scale, unit = calibration.scale(parameter), QUESTIONS[parameter][2]
    if not scale.edges:
        ends = (
            ("yes: they are warned, and have time and a way out", "no, or not sure")
            if parameter == "avoidance"
            else ("mildest", "worst")
        )
        return dict.fromkeys(scale.classes, "") | {
            scale.classes[0]: ends[0],
            scale.classes[-1]: ends[1],
        }
    edges = [percent(edge) if parameter == "exposure" else f"{edge:g}" for edge in scale.edges]
    between = (f"{low} to {high}" for low, high in itertools.pairwise(edges))
    spans = [f"under {edges[0]}", *between, f"{edges[-1]} or more"]
    return {name: f"{span} {unit}" for name, span in zip(scale.classes, spans, strict=True)}


def graph_answer(path: GraphPath, steps: list[RiskGraphStep]) -> tuple[Markup, Figure]:
    """Return the crisp and the fuzzy level, and the way to them."""
    shares = (f"{label_words(level_label(n))} {percent(s)}" for n, s in sorted(path.shares.items()))
    each = [
        tile("Crisp graph", label_words(path.label), ", ".join(filter(None, path.path))),
        tile("Fuzzy graph", label_words(path.fuzzy_label), ", ".join(shares)),
    ]
    return tiles(each), Figure("The path through the graph", graph_path(steps), wide=True)
