"""The plant's hazards: the risk that is left in each scenario, and the items that SIFs rest on."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from siltools.assessment.risk import DOWN
from siltools.model.fields import fold
from siltools.model.notation import rrf_text, scientific
from siltools.model.results.inputs import SCENARIOS
from siltools.model.results.plant import Impairment, ScenarioRisk, SifCredit
from siltools.model.results.status import SifStatus
from siltools.model.results.terms import ElementTerms
from siltools.model.tags import tag_key, tags_in
from siltools.reports import blocks
from siltools.reports.blocks import SIF, Column, Figure, Panel, Table, notice, present, tile, tiles
from siltools.reports.charts import hazards as charts
from siltools.reports.charts.diagrams import grouped
from siltools.reports.content.overview import sif_table
from siltools.reports.content.words import factor_words
from siltools.reports.markup import tag
from siltools.reports.results import Results
from siltools.reports.text import counted

_TONES = {"too frequent": "fail", "tolerable": "pass", "invalid": "invalid"}
_OUTCOMES = ("invalid", "too frequent", "no figure", "tolerable", "no LOPA")


@dataclass(frozen=True)
class Hazard:
    row: Any
    """Its row of ``scenarios``."""
    risk: ScenarioRisk | None

    @property
    def scenario_id(self) -> str:
        return str(self.row.scenario_id or "")

    def statuses(self, results: Results) -> list[SifStatus]:
        names = self.risk.sifs if self.risk else (self.row.sif_id or "").split(" | ")
        return [results.by_id[fold(name)] for name in names if fold(name) in results.by_id]


@dataclass(frozen=True)
class ItemUse:
    tag: str
    losses: list[Impairment]
    """What each SIF that uses it achieves without it."""


def read_hazards(results: Results) -> list[Hazard]:
    """Return every scenario, the worst first."""
    views = results.read((SCENARIOS, ScenarioRisk))
    risks = {fold(risk.scenario_id): risk for risk in views[ScenarioRisk]}
    found = (
        Hazard(row, risks.get(fold(row.scenario_id or ""))) for row in views.untyped(SCENARIOS)
    )
    return sorted(
        found, key=lambda h: (_OUTCOMES.index(outcome_words(h)), -(_of(h, "risk_ratio") or 0))
    )


def read_items(results: Results) -> list[ItemUse]:
    """Return every tagged item, those that most SIFs rest on first."""
    losses: dict[str, list[Impairment]] = defaultdict(list)
    for row in results.read([Impairment])[Impairment]:
        losses[tag_key(row.tag)].append(row)
    found = (ItemUse(rows[0].tag, rows) for rows in losses.values())
    return sorted(found, key=lambda use: (-len(use.losses), -_down(use), use.tag))


def _of(hazard: Hazard, name: str) -> Any:
    return getattr(hazard.risk, name, None)


def outcome_words(hazard: Hazard) -> str:
    if hazard.risk is None:
        return "no LOPA" if hazard.row.valid else "invalid"
    return {True: "tolerable", False: "too frequent", None: "no figure"}[hazard.risk.tolerable]


def verdict_words(hazard: Hazard) -> str:
    if (risk := hazard.risk) is None:
        if not hazard.row.valid:
            return "It rests on a bad row, so it has no figures."
        return "It has no LOPA figures, or its run is from before they were worked out for it."
    if risk.mitigated_frequency is None:
        return risk.note or ""
    ratio = risk.risk_ratio or 0.0
    by = f"{rrf_text(ratio)} times" if ratio >= 1.5 else "within" if risk.tolerable else "above"
    sentences = (
        f"Its consequence comes {scientific(risk.mitigated_frequency)} times a year, which is {by} "
        f"the tolerable {scientific(risk.tolerable_frequency)}.",
        risk.note if risk.sifs else "No SIF guards it.",
    )
    return " ".join(filter(None, sentences))


def _badge(hazard: Hazard) -> Markup:
    words = outcome_words(hazard)
    return tag("span", f"badge {_TONES.get(words, '')}", words[0].upper() + words[1:])


def hazard_tiles(hazards: Sequence[Hazard]) -> Markup:
    def count(label: str, detail: str, tone: str, *outcomes: str, bare: bool = False) -> Markup:
        some = [
            h for h in hazards if outcome_words(h) in outcomes and not (bare and _of(h, "sifs"))
        ]
        return tile(label, f"{len(some):,}", detail, tone if some else "")

    return tiles(
        [
            tile("Scenarios", f"{len(hazards):,}", "in this run"),
            count("Tolerable", "with the SIFs as built", "pass", "tolerable"),
            count("Too frequent", "above what is tolerable", "fail", "too frequent"),
            count("Uncovered", "of those have no SIF", "fail", "too frequent", bare=True),
            count(
                "No figure", "a bad row, or a SIF with no PFD", "warning", "no figure", "invalid"
            ),
            count("No LOPA", "no frequencies given", "", "no LOPA"),
        ]
    )


def scenario_table(hazards: Sequence[Hazard], title: str = "Scenarios, the worst first") -> Table:
    columns = [
        blocks.name("Scenario", "scenario_id", links_to="scenario"),
        Column("Risk", outcome_words, draw=_badge),
        blocks.prose("Consequence", lambda h: h.row.consequence or h.row.cause),
        Column("SIFs", lambda h: _of(h, "sif_ids") or h.row.sif_id or "none"),
        Column("Shared", lambda h: _of(h, "shared_tags")),
        blocks.number("A year", lambda h: _of(h, "mitigated_frequency")),
        blocks.number("Tolerable", lambda h: _of(h, "tolerable_frequency")),
        blocks.number("Ratio", lambda h: _of(h, "risk_ratio"), factor_words),
    ]
    note = "Each by itself. A SIF adds up its scenarios, so it can fail where each is tolerable."
    return Table(title, columns, hazards, note, page_size=10)


def _down(use: ItemUse) -> int:
    return sum(row.pfd_avg >= DOWN for row in use.losses)


def overview(hazards: Sequence[Hazard], items: Sequence[ItemUse]) -> list[Panel]:
    risks = [h.risk for h in hazards if h.risk and h.risk.risk_ratio is not None]
    note = "Above the line, the consequence comes more often than the site accepts."
    columns = [
        blocks.name("Item", "tag", links_to="item"),
        blocks.count("SIFs", lambda use: len(use.losses)),
        blocks.count("Cannot act", _down),
        blocks.count("Miss target", lambda u: sum(row.meets_target is False for row in u.losses)),
    ]
    loss = "How many SIFs use each, and what becomes of them while it is out."
    return present(
        Figure("The risk that is left", charts.ranked_risks(risks), note) if risks else None,
        Table("Items that most SIFs rest on", columns, items, loss, wide=False, page_size=7),
        scenario_table(hazards),
    )


def scenario_notice(hazard: Hazard) -> Markup:
    # A tolerable scenario is no pass, as its SIF may fail on the sum of several.
    tone = _TONES.get(outcome_words(hazard), "note").replace("pass", "note")
    return notice(tone, verdict_words(hazard))


def scenario_panels(results: Results, hazard: Hazard) -> list[Panel]:
    statuses = hazard.statuses(results)
    credits = results.read([SifCredit], scenario_id=hazard.scenario_id)[SifCredit]
    figure = None
    if risk := hazard.risk:
        elements = results.read([ElementTerms], sif_id=risk.sifs)[ElementTerms] if risk.sifs else []
        steps = _steps(hazard, risk, statuses, grouped(elements, lambda row: row.sif_id))
        drawn = charts.chain(steps, has_shared=bool(risk.shared_tags))
        note = "Each box ends with how often the scenario gets past it."
        figure = Figure("From cause to consequence", drawn, note, wide=True)
    return present(figure, sif_table("Its SIFs", statuses), credit_table(credits))


def _steps(
    hazard: Hazard,
    risk: ScenarioRisk,
    statuses: Sequence[SifStatus],
    elements: dict[str, list[ElementTerms]],
) -> Iterator[Markup]:
    row, shared = hazard.row, tags_in(*(risk.shared_tags or "").split(", "))
    shared |= {re.sub(r"(?<=\d)[a-z]$|channel\d+$", "", key) for key in shared}  # their plain tags

    def item(cell: str, below: str = "") -> Markup:
        return charts.part(cell, below, shared=bool(shared & tags_in(cell)))

    def yearly(frequency: float | None) -> str:
        return "No figure" if frequency is None else f"{scientific(frequency)} a year"

    frequency = risk.cause_frequency * risk.factors
    aside = "" if risk.factors == 1 else f"× {scientific(risk.factors)} for conditions"
    cause = [tag("p", "", row.cause), row.cause_tag and tag("div", "channel", item(row.cause_tag))]
    yield charts.step("Cause", aside, cause, yearly(frequency))
    for name, pfd, note in zip(risk.layers, risk.layer_pfds, risk.layer_notes, strict=True):
        frequency *= pfd
        body = [tag("p", "", name), tag("small", "", note)]
        yield charts.step("Layer", f"× {scientific(pfd)}", body, yearly(frequency))
    if statuses:
        loops = (
            tag(
                "div",
                "group",
                tag(
                    "small",
                    "",
                    f"{s.sif_id}{f' · PFDavg {scientific(s.pfd_avg)}' if s.pfd_avg else ''}",
                ),
                tag(
                    "div",
                    "channel",
                    (
                        item(e.tag or e.device_id, "" if e.voting == "1oo1" else e.voting)
                        for e in elements.get(fold(s.sif_id), ())
                    ),
                ),
            )
            for s in statuses
        )
        aside = "" if risk.joint_pfd is None else f"× {scientific(risk.joint_pfd)}"
        if risk.note and risk.independent_pfd is not None:
            aside += f", not {scientific(risk.independent_pfd)}"
        title = "SIFs together" if len(statuses) > 1 else "SIF"
        yield charts.step(title, aside, loops, yearly(risk.mitigated_frequency), "broad")
    tolerable = f"{scientific(risk.tolerable_frequency)} a year is tolerable"
    body = [tag("p", "", row.consequence), tag("p", "", _badge(hazard))]
    yield charts.step("Consequence", risk.category, body, tolerable)


def credit_table(credits: Sequence[SifCredit]) -> Table:
    columns = [
        blocks.name("Scenario", "scenario_id", links_to="scenario"),
        blocks.name("Helps", "sif_id", links_to="sif"),
        blocks.name("Credited SIF", "credited_sif_id", links_to="sif"),
        blocks.number("Credited at", "credited_pfd"),
        blocks.number("Achieves", "pfd_avg"),
        blocks.status(get="status"),
    ]
    return Table("Credits for SIFs", columns, credits, "A credit is a target of that SIF's own.")


def loss_table(title: str, losses: Sequence[Impairment], first: Column = SIF) -> Table:
    columns = [
        first,
        blocks.number("PFDavg", "pfd_avg", lambda p: "cannot act" if p >= DOWN else scientific(p)),
        blocks.number("PFH [1/h]", "pfh"),
        blocks.flag("Meets its target", "meets_target"),
        blocks.number("PFDavg with one of them out", "pfd_one_out"),
    ]
    note = "While the item is out. For several items at once, run siltools bypass."
    return Table(title, columns, sorted(losses, key=lambda row: -row.pfd_avg), note, page_size=10)


def item_panels(use: ItemUse, hazards: Sequence[Hazard]) -> list[Panel]:
    users = {row.sif_id for row in use.losses}
    touched = [h for h in hazards if h.risk and not users.isdisjoint(h.risk.sifs)]
    return present(
        loss_table(f"Without {use.tag}: {counted(len(users), 'SIF')}", use.losses),
        scenario_table(touched, "The scenarios of those SIFs, as they are today"),
    )


def sif_panels(results: Results, status: SifStatus, hazards: Sequence[Hazard]) -> list[Panel]:
    """Return a SIF's scenarios, its credits, and what the loss of each of its items does."""
    name = status.sif_id
    credits = results.read([SifCredit])[SifCredit]
    losses = results.read([Impairment], sif_id=name)[Impairment]
    return present(
        scenario_table([h for h in hazards if h.risk and name in h.risk.sifs], "Its scenarios"),
        credit_table([row for row in credits if name in (row.sif_id, row.credited_sif_id)]),
        loss_table("With an item out", losses, blocks.name("Item", "tag", links_to="item")),
    )
