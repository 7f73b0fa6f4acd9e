"""What a bypass does, for the supervisor who is to sign it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from siltools.assessment.bypass import ScenarioEffect, SifEffect
from siltools.assessment.risk import DOWN
from siltools.model.notation import scientific
from siltools.model.wording import listed
from siltools.pipeline.stored_plant import Bypass
from siltools.reports.content.words import factor_words
from siltools.reports.explanation.parts import Grid, Heading, Line, Part, section, shown
from siltools.reports.text import counted

_SIF_OUTCOMES = (
    "cannot act",
    "misses its target",
    "leaves too much risk",
    "fails already",
    "has no figures",
    "has no target",
    "holds, provisionally",
    "holds",
)
_SCENARIO_OUTCOMES = ("too frequent", "too frequent already", "no figure", "tolerable")
_BASIS = (
    "The figures are by the exact model, and hold while the bypass lasts. An item that is out "
    "never trips. Lost fault tolerance is not counted, and nor are measures that make up for it."
)


def explain_bypass(tags: Sequence[str], bypass: Bypass) -> list[Part]:
    """Return the outcome in a sentence, and then each SIF and scenario, the worst first."""
    sifs = sorted(bypass.sifs, key=lambda effect: _SIF_OUTCOMES.index(_sif_outcome(effect)))
    scenarios = sorted(bypass.scenarios, key=lambda e: -(e.bypassed.risk_ratio or 1.0))
    before = "None out" if bypass.out_already else "Today"
    sif_columns = ("SIF", "With the bypass", "Out", before, "Bypassed", "Limit", "Function")
    columns = ("Scenario", "With the bypass", before, "Bypassed", "Tolerable", "Ratio", "SIFs")
    return [
        Heading(f"With {listed(tags or bypass.out_already)} out"),
        *_summary(bypass),
        *section("SIFs", [Grid(sif_columns, list(map(_sif_row, sifs)), ("Function",))]),
        *section("Scenarios, a year", [Grid(columns, list(map(_row, scenarios)), ("SIFs",))]),
        *section("Basis", [Line(_BASIS)]),
    ]


def _summary(bypass: Bypass) -> Iterator[Line]:
    for noun, outcomes, order in (
        ("SIF", list(map(_sif_outcome, bypass.sifs)), _SIF_OUTCOMES),
        ("scenario", list(map(_scenario_outcome, bypass.scenarios)), _SCENARIO_OUTCOMES),
    ):
        counts = Counter(outcomes)
        words = "; ".join(f"{outcome}: {counts[outcome]:,}" for outcome in order if counts[outcome])
        lopa = " with LOPA figures" if noun == "scenario" else ""
        yield Line(f"It touches {counted(len(outcomes), noun)}{lopa}{f' ({words})' * bool(words)}.")
    if bypass.out_already:
        yield Line(f"Out already by the logs, and so counted too: {listed(bypass.out_already)}.")
    if bypass.near:
        yield Line(f"{listed(bypass.near)} may be the same, but stayed in service. If so, add it.")


def _measure(effect: SifEffect) -> float | None:
    low, row = effect.today.demand_mode == "low", effect.impaired
    return None if row is None else row.pfd_avg if low else row.pfh


def _sif_outcome(effect: SifEffect) -> str:
    row, today, target = effect.impaired, effect.today, effect.target
    if row is None:
        return "has no figures"
    if row.pfd_avg >= DOWN:
        return "cannot act"
    if target is None:
        return "has no target"
    if row.meets_target:
        return "holds, provisionally" if today.open_questions else "holds"
    if today.status != "pass":
        return "fails already"
    return "leaves too much risk" if target.met_by(_measure(effect) or 0.0) else "misses its target"


def _sif_row(effect: SifEffect) -> tuple[str, ...]:
    today, low = effect.today, effect.today.demand_mode == "low"
    figures = (today.pfd_avg if low else today.pfh, _measure(effect))
    limit = effect.target.limit if effect.target else None
    return (
        today.sif_id,
        _sif_outcome(effect),
        effect.impaired.tag if effect.impaired else "",
        *(
            shown(x, lambda value: scientific(value) + ("" if low else "/h"))
            for x in (*figures, limit)
        ),
        today.description if effect.impaired else today.reason,
    )


def _scenario_outcome(effect: ScenarioEffect) -> str:
    if effect.bypassed.tolerable is None:
        return "no figure"
    if effect.bypassed.tolerable:
        return "tolerable"
    return "too frequent already" if effect.today.tolerable is False else "too frequent"


def _row(effect: ScenarioEffect) -> tuple[str, ...]:
    today, bypassed = effect.today, effect.bypassed
    return (
        today.scenario_id,
        _scenario_outcome(effect),
        *map(shown, (today.mitigated_frequency, bypassed.mitigated_frequency)),
        scientific(today.tolerable_frequency),
        shown(bypassed.risk_ratio, factor_words),
        today.sif_ids or "",
    )
