"""One scenario from its cause to the risk that is left, and a SIF's part in the plant's risk."""

from collections.abc import Iterator

from siltools.model.notation import scientific
from siltools.model.results.findings import Finding
from siltools.model.results.plant import Impairment, ScenarioRisk, SifCredit
from siltools.model.results.status import SifStatus
from siltools.reports.content.hazards import Hazard, outcome_words, verdict_words
from siltools.reports.content.words import factor_words, label_words, place_words
from siltools.reports.explanation.parts import Grid, Heading, Line, Part, section, shown
from siltools.reports.findings import said_once
from siltools.reports.results import Results


def scenario(results: Results, hazard: Hazard) -> list[Part]:
    row, name = hazard.row, hazard.scenario_id
    facts = {
        "Node": row.node,
        "Deviation": row.deviation,
        "Cause": " ".join(filter(None, (row.cause, row.cause_tag and f"({row.cause_tag})"))),
        "Consequence": row.consequence,
        "Risk graph": row.graph_label and label_words(row.graph_label),
        "Typed in": place_words(row),
    }
    credits = results.read([SifCredit], scenario_id=name)[SifCredit]
    findings = results.read([Finding], input_table=("hazop", "layers"))[Finding]
    own = (
        found
        for found in findings
        if found.record_key == row.record_key
        or (
            found.input_table == "layers" and f"{found.record_key}".startswith(f"{row.record_key}/")
        )
    )
    lines = (f"{each.first.level}: {each.line}" for each in said_once(own))
    return [
        Heading(f"Scenario {name}: {outcome_words(hazard)}"),
        Line(verdict_words(hazard)),
        *(Line(f"{label}: {text}") for label, text in facts.items() if text),
        *section("From cause to consequence", _chain(hazard.risk) if hazard.risk else ()),
        *section("Its SIFs", [_sifs(hazard.statuses(results), credits)]),
        *section("Findings and assumptions", map(Line, lines)),
    ]


def _chain(risk: ScenarioRisk) -> Iterator[Part]:
    frequency = risk.cause_frequency
    yield Line(f"{'':<10} The cause: {scientific(frequency)} a year")
    steps = list(zip(risk.layers, risk.layer_pfds, risk.layer_notes, strict=True))
    if risk.factors != 1:
        steps.insert(0, ("Enabling condition and modifiers", risk.factors, ""))
    if risk.sifs and risk.joint_pfd is not None:
        several = len(risk.sifs) > 1
        alone = f"{'the product of their own figures' if several else 'its own figure'} is "
        note = alone + shown(risk.independent_pfd) if risk.note else ""
        steps.append((f"{risk.sif_ids}{' together' * several}", risk.joint_pfd, note))
    for name, factor, note in steps:
        frequency *= factor
        text = f"{f'× {scientific(factor)}':<10} {name}: {scientific(frequency)} a year"
        yield Line(f"{text} ({note})" if note else text)
    yield Line(
        f"{'':<10} Tolerable for {risk.category}: {scientific(risk.tolerable_frequency)} a year"
    )


def _sifs(statuses: list[SifStatus], credits: list[SifCredit]) -> Grid:
    typed = {credit.credited_sif_id: credit.credited_pfd for credit in credits}
    rows = [
        (s.sif_id, s.verdict, shown(s.pfd_avg), shown(typed.get(s.sif_id)), s.reason)
        for s in statuses
    ]
    return Grid(("SIF", "Status", "PFDavg", "Credited at", "Why"), rows, ("Why",))


def in_the_plant(results: Results, status: SifStatus) -> list[Part]:
    """Return a SIF's scenarios with the risk that is left, and what the loss of each item does."""
    risks = [r for r in results.read([ScenarioRisk])[ScenarioRisk] if status.sif_id in r.sifs]
    rows = [
        (
            risk.scenario_id,
            *map(shown, (risk.joint_pfd, risk.mitigated_frequency, risk.tolerable_frequency)),
            shown(risk.risk_ratio, factor_words),
            risk.note or "",
        )
        for risk in risks
    ]
    columns = ("Scenario", "Joint PFD", "A year", "Tolerable", "Ratio", "Note")
    ratio = shown(status.risk_ratio, factor_words)
    summed = [Line(f"Its risk ratio, the worst category's sum, is {ratio}.")] if ratio else []
    losses = [
        (row.tag, scientific(row.pfd_avg), shown(row.pfd_one_out), _holds(row))
        for row in results.read([Impairment], sif_id=status.sif_id)[Impairment]
    ]
    return [
        *section("The risk that is left", [Grid(columns, rows, ("Note",)), *summed]),
        *section(
            "With an item out", [Grid(("Tag", "PFDavg", "With one of them", "Target"), losses)]
        ),
    ]


def _holds(row: Impairment) -> str:
    return "" if row.meets_target is None else "met" if row.meets_target else "missed"
