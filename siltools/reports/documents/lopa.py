"""The LOPA worksheets: for each node, a row for each scenario, from its cause to what is left."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.notation import rrf_text, scientific
from siltools.model.results.inputs import INPUT_VIEWS
from siltools.model.results.plant import SifCredit
from siltools.model.results.status import SifStatus
from siltools.model.results.targets import Determination, LopaStep
from siltools.model.tables.hazards import Layer
from siltools.reports import blocks
from siltools.reports.blocks import SIF, Column, Figure, Panel, Table, lines, present
from siltools.reports.charts.diagrams import grouped
from siltools.reports.content import hazards
from siltools.reports.content.words import label_words, place_words
from siltools.reports.documents.document import Chapter, Document, Scope
from siltools.reports.markup import badge, join, tag
from siltools.reports.results import Views
from siltools.reports.text import counted

_LAYERS = INPUT_VIEWS[Layer]
_OUTCOMES = {
    True: tag("span", "badge pass", "Tolerable"),
    False: tag("span", "badge fail", "Too frequent"),
}


class _Credit(NamedTuple):
    scenario_id: str
    name: str
    claimed: float | None
    credited: float | None
    reason: str


@dataclass(frozen=True)
class _Scenario:
    hazard: hazards.Hazard
    sifs: list[SifStatus]
    layers: list[_Credit]
    cause: float | None
    """The frequency that it counts at [1/yr]."""
    tolerable: float | None

    @property
    def row(self) -> Any:
        return self.hazard.row

    @property
    def scenario_id(self) -> str:
        return self.hazard.scenario_id

    def built(self, name: str) -> Any:
        """Return a figure with the SIFs as built, if there is one."""
        return getattr(self.hazard.risk, name, None)


def lopa_worksheets(scope: Scope) -> Document:
    results = scope.results
    every = hazards.read_hazards(results)
    ours = [h for h in every if scope.covers(*(s.sif_id for s in h.statuses(results)))]
    views = results.read((_LAYERS, LopaStep, SifCredit)).split("scenario_id")
    in_order = sorted(ours, key=lambda h: (h.row.file or "", h.row.sheet or "", h.row.row or 0))
    worked = [
        _scenario(hazard, hazard.statuses(results), views.get(fold(hazard.scenario_id), Views({})))
        for hazard in in_order
        if hazard.row.required_rrf is not None
    ]
    chapters = [
        Chapter(
            some[0].row.node or "No node", counted(len(some), "scenario"), Markup(), _node(some)
        )
        for some in grouped(worked, lambda scenario: scenario.row.node).values()
    ]
    panels = present(
        *(panel for panel in hazards.overview(ours, ()) if isinstance(panel, Figure)),
        hazards.scenario_table(
            [hazard for hazard in ours if hazard.risk and hazard.risk.tolerable is False],
            "Scenarios that are too frequent",
        ),
        _without_lopa([hazard for hazard in in_order if hazard.row.required_rrf is None]),
        *scope.provisional(),
        _needs(scope),
    )
    none = blocks.notice("note", "No scenario here has the frequencies that a LOPA needs.")
    opening = join([hazards.hazard_tiles(ours) if ours else None, None if worked else none])
    return scope.document("LOPA worksheets", opening, panels, chapters, "Node", landscape=True)


def _scenario(hazard: hazards.Hazard, sifs: list[SifStatus], views: Views) -> _Scenario:
    cause, tolerable = hazard.row.initiating_frequency, hazard.row.tolerable_frequency
    steps = [step for step in views[LopaStep] if step.sif_id == views[LopaStep][0].sif_id]
    earned: list[tuple[str, float | None, str]] = []
    if risk := hazard.risk:
        cause, tolerable = risk.cause_frequency, risk.tolerable_frequency
        earned += zip(risk.layers, risk.layer_pfds, risk.layer_notes, strict=True)
    elif steps:  # A run of format 1 has only the steps of its SIFs.
        cause, tolerable = steps[0].frequency, steps[-1].frequency
        earned += [(s.name, s.credited, s.reason) for s in steps if s.kind == "layer"]
    layers = list(_credits(hazard.scenario_id, views, earned))
    return _Scenario(hazard, sifs, layers, cause, tolerable)


def _credits(
    scenario_id: str, views: Views, earned: list[tuple[str, float | None, str]]
) -> Iterator[_Credit]:
    """Yield each layer that the file lists, with what it earns. Both are in the order of keys."""
    sifs = {fold(row.credited_sif_id): row.credited_pfd for row in views[SifCredit]}
    for row in sorted(views.untyped(_LAYERS), key=lambda row: row.record_key or ""):
        name = row.layer or row.tag or row.kind or "unnamed"
        place = next((at for at, each in enumerate(earned) if each[0] == name), None)
        own = (name, sifs.get(fold(row.tag or "")), "") if place is None else earned.pop(place)
        yield _Credit(scenario_id, name, row.pfd, *own[1:])


def _layer_words(layer: _Credit) -> Markup:
    if layer.credited is None:
        return join(f"{layer.name}: claims {scientific(layer.claimed or 1.0)}")
    words = "no credit" if layer.credited == 1 else scientific(layer.credited)
    less = layer.claimed is not None and layer.claimed < layer.credited
    claim = tag("small", "", f"(claimed {scientific(layer.claimed or 0.0)})") if less else None
    return join([f"{layer.name}: ", tag("strong", "", words), claim and " ", claim])


def _sif_words(scenario: _Scenario) -> Markup:
    named = (join([status.sif_id, " ", badge(status.verdict)]) for status in scenario.sifs)
    return lines(named) or join("none")


def _event(scenario: _Scenario) -> Markup:
    row = scenario.row
    severity = row.severity and f"severity {row.severity}"
    aside = ", ".join(filter(None, (scenario.built("category") or row.category, severity)))
    return lines([row.consequence, aside and tag("small", "", aside)])


def _cause(scenario: _Scenario) -> Markup:
    row = scenario.row
    aside = ", ".join(filter(None, (row.deviation, row.cause_tag)))
    return lines([row.cause, aside and tag("small", "", aside)])


def _node(scenarios: Sequence[_Scenario]) -> list[Panel]:
    def drawn(label: str, draw: Any, css: str = "prose") -> Column:
        return Column(label, "scenario_id", css=css, draw=draw)

    columns = [
        blocks.name("Scenario", "scenario_id"),
        drawn("Consequence", _event),
        drawn("Initiating cause", _cause),
        blocks.number("Cause [1/yr]", "cause"),
        blocks.number("Enabling", lambda s: s.row.enabling),
        blocks.number("Modifiers", lambda s: s.row.modifiers),
        drawn("Protection layers, PFD", lambda s: lines(map(_layer_words, s.layers)) or "none"),
        blocks.number("With no SIF [1/yr]", lambda s: s.row.mitigated_frequency),
        blocks.number("Tolerable [1/yr]", "tolerable"),
        blocks.number("RRF needed", lambda s: s.row.required_rrf, rrf_text),
        drawn("SIFs", _sif_words, ""),
        blocks.number("PFD as built", lambda s: s.built("joint_pfd") if s.sifs else None),
        blocks.number("Mitigated [1/yr]", lambda s: s.built("mitigated_frequency")),
        Column("Risk", lambda s: s.built("tolerable"), _OUTCOMES.__getitem__),
    ]
    refusals = [
        blocks.name("Scenario", "scenario_id"),
        Column("Layer or cause", "name"),
        blocks.number("Claimed", "claimed"),
        blocks.number("Counts as", "credited"),
        blocks.prose("Reason", "reason"),
    ]
    notes = [blocks.name("Scenario", "scenario_id"), blocks.prose("Note", _note)]
    return present(
        Table("Worksheet", columns, scenarios),
        Table("Refused credits", refusals, [c for s in scenarios for c in _refused(s)]),
        Table("Notes", notes, [scenario for scenario in scenarios if _note(scenario)]),
    )


def _refused(scenario: _Scenario) -> Iterator[_Credit]:
    typed = scenario.row.initiating_frequency
    if scenario.cause and typed is not None and scenario.cause > typed * (1 + 1e-9):
        why = "a control loop fails at 1e-5 an hour at least"
        yield _Credit(scenario.scenario_id, scenario.row.cause or "", typed, scenario.cause, why)
    yield from (layer for layer in scenario.layers if layer.reason)


def _note(scenario: _Scenario) -> str:
    listed = {fold(name) for name in (scenario.row.sif_id or "").split(" | ")}
    credited = [status.sif_id for status in scenario.sifs if fold(status.sif_id) not in listed]
    joint = f"The PFD as built takes the place of the credit for {', '.join(credited)}."
    return " ".join(filter(None, (scenario.built("note"), joint if credited else "")))


def _without_lopa(left_out: Sequence[hazards.Hazard]) -> Table:
    def why(hazard: hazards.Hazard) -> str:
        lack = "It lacks the cause's frequency, or the tolerable one."
        return lack if hazard.row.valid else "It rests on a bad row."

    columns = [
        blocks.name("Scenario", "scenario_id"),
        blocks.prose("Cause", lambda hazard: hazard.row.cause),
        blocks.prose("Consequence", lambda hazard: hazard.row.consequence),
        Column("SIFs", lambda hazard: hazard.row.sif_id),
        blocks.prose("Why", why),
        Column("Source", lambda hazard: place_words(hazard.row)),
    ]
    return Table("Scenarios with no worksheet", columns, left_out)


def _needs(scope: Scope) -> Table:
    results = scope.results
    rows = results.read([Determination], method="lopa")[Determination]

    def of_sif(name: str) -> Any:
        return lambda row: getattr(results.status_of(row.sif_id), name)

    columns = [
        SIF,
        blocks.prose("Function", of_sif("description")),
        blocks.number("RRF needed", "required_rrf", rrf_text),
        Column("By LOPA", "label", label_words, "name"),
        Column("Target", of_sif("target_label"), label_words, "name"),
        blocks.number("RRF as built", of_sif("rrf"), rrf_text),
        blocks.status(get=of_sif("verdict")),
        blocks.prose("Basis", "basis"),
    ]
    note = "A SIF's scenarios add up within a category, and the worst category counts."
    return Table(
        "What each SIF must give", columns, [r for r in rows if scope.covers(r.sif_id)], note
    )
