"""What an engineer should know about how a SIF's target came about."""

import math
from collections.abc import Iterator, Mapping, Sequence

from siltools.determination.answers import assigned_levels
from siltools.determination.credit import OWN_ELEMENT
from siltools.determination.credit_doubts import own_layer_questions
from siltools.determination.inputs import all_inputs
from siltools.determination.policy import (
    Answer,
    calls_for_lopa,
    choose_target,
    counting_answers,
    is_justified,
)
from siltools.determination.study import Study
from siltools.model.bands import (
    BEYOND_ONE_SIF,
    JUST_ABOVE,
    DemandMode,
    band_top,
    level_sil,
    level_words,
)
from siltools.model.case import SifCase
from siltools.model.notation import scientific
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.register import Sif
from siltools.model.target import Target

_NAMES = {
    "risk_graph": "the risk graph",
    "fuzzy_risk_graph": "the fuzzy risk graph",
    "risk_matrix": "the risk matrix",
    "lopa": "LOPA",
    "minimum_sil": "the minimum SIL",
}


def target_findings(
    case: SifCase,
    study: Study,
    answers: Sequence[Answer],
    target: Target | None,
    demands: float | None,
) -> Iterator[Finding]:
    """Yield the findings that need the whole SIF. ``demands`` are LOPA's, a year."""
    by_method = {answer.method: answer for answer in answers}
    for sheet in study.sheets.values():
        own = (refusal for refusal in sheet.credit.refusals if refusal.code == OWN_ELEMENT)
        yield from (refusal.warning(sheet.scenario) for refusal in own)
        yield from own_layer_questions(sheet.scenario, sheet.credit, study.own_tags)
    if target and not is_justified(answers, case.sif):
        yield from _left_out(case, study, target.lopa_counts)
        yield from _stated_sils(case, target)
    yield from _between_methods(case, by_method, target)
    yield from _demand_mode(case, study, demands)
    if "assigned" in by_method:
        yield from _assigned_columns(case.sif)
        yield from _assigned_below_others(case, by_method)
    if case.sif.function_type and "minimum_sil" not in by_method:
        message = (
            f"The minimum_sil table has no row for '{case.sif.function_type}', so no minimum "
            "applies. Mend the function type, or add its row."
        )
        yield finding("no_minimum_sil", message, case.sif, "function_type")


def _left_out(case: SifCase, study: Study, lopa_counts: bool) -> Iterator[Finding]:
    """A study in which no scenario has any figures is not meant to set the target."""
    assessed = {*study.paths, *study.cells, *study.sheets}
    for place, hazard in enumerate(case.hazards):
        scenario, name = hazard.scenario, case.sif.sif_id
        begun = [m for m in all_inputs(hazard, case.criteria) if m.begun and m.blanks]
        for method in begun:
            blanks = " and ".join(method.blanks)
            message = (
                f"Scenario {scenario.scenario_id} is left out of {method.name}, so the target of "
                f"{name} may be too low. Fill in its {blanks}."
            )
            code, field = "target_leaves_out_scenario", method.blanks[0]
            yield finding(code, message, scenario, field, subject=blanks, values=[scenario.key])
        if begun or not assessed or place in study.sheets:
            continue
        if place not in assessed:
            code = "target_leaves_out_scenario"
            message = (
                f"The target of {name} leaves out scenario {scenario.scenario_id}, so it may be "
                "too low. Fill in that scenario's risk graph, matrix or LOPA."
            )
        elif lopa_counts:
            code = "lopa_leaves_out_scenario"
            message = (
                f"The LOPA of {name} does not add in scenario {scenario.scenario_id}, so its "
                "required RRF may be too low. Give that scenario its frequencies."
            )
        else:
            continue
        yield finding(code, message, scenario, subject="hazop", values=[scenario.key])


def _stated_sils(case: SifCase, target: Target) -> Iterator[Finding]:
    for scenario in (hazard.scenario for hazard in case.hazards):
        if (stated := scenario.stated_sil or 0) > target.sil:
            message = (
                f"The study gives scenario {scenario.scenario_id} SIL {stated}, but the target of "
                f"{case.sif.sif_id} is {level_words(target.level)}. Check the scenario's inputs, "
                "or assign the higher target in the register."
            )
            field, values = "stated_sil", (scenario.key, stated, target.sil)
            code = "stated_need_is_higher"
            yield finding(code, message, scenario, field, subject=field, values=values)


def _between_methods(
    case: SifCase, answers: Mapping[str, Answer], target: Target | None
) -> Iterator[Finding]:
    sif, policy = case.sif, case.settings.policy
    levels = {name: answers[m].under(policy).level for m, name in _NAMES.items() if m in answers}
    # A floor that lies below every risk-based answer agrees with them all.
    sils = {m: level_sil(answers[m].under(policy).level) for m in _NAMES if m in answers}
    floor = sils.pop("minimum_sil", 0)
    if sils and min(sils.values()) < max(floor, *sils.values()):
        said = "; ".join(f"{name} gives {level_words(level)}" for name, level in levels.items())
        yield finding("methods_disagree", f"The methods disagree: {said}.", sif)
    if undecided := [_NAMES[method] for method, answer in answers.items() if answer.undecided]:
        message = (
            f"No SIL has more than half of the share in {' or in '.join(undecided)}. "
            "Settle the target by a quantitative risk assessment."
        )
        yield finding("needs_qra", message, sif)
    if target and target.level == BEYOND_ONE_SIF:
        message = "One SIF cannot give the risk reduction needed. Add layers, or lessen the hazard."
        yield finding("beyond_one_sif", message, sif)
    graph = answers.get("fuzzy_risk_graph")
    if policy == "staged" and graph and "lopa" not in answers and calls_for_lopa(graph, sif):
        message = (
            "The staged policy asks for a LOPA where a SIF is disputed or its graph gives SIL 3 "
            "or more. There is none, so the graph's answer stands. Add the LOPA."
        )
        yield finding("lopa_wanted", message, sif, subject="policy", values=[sif.key])


def _demand_mode(case: SifCase, study: Study, demands: float | None) -> Iterator[Finding]:
    if case.sif.mode is not DemandMode.LOW:
        return
    typed = (path.readings[-1].number for path in study.paths.values())
    most = max(rate or 0.0 for rate in (demands, case.sif.demand_frequency, *typed))
    scale = case.criteria.calibration.scale("demand_rate")
    frequent = {
        name for name, edge in zip(scale.classes[1:], scale.edges, strict=False) if edge >= 1
    }
    named = (path.readings[-1] for path in study.paths.values())
    classes = sorted(frequent & {reading.chosen for reading in named if reading.number is None})
    if most > JUST_ABOVE or classes:
        seen = (
            f"{scientific(most)} demands a year" if most > JUST_ABOVE else classes[-1] + " demands"
        )
        message = (
            f"{case.sif.sif_id} sees {seen}, and low demand ends at one a year. "
            "Set demand_mode to high, so that it is judged by its PFH."
        )
        values = (case.sif.key, seen)
        yield finding("demand_above_low_mode", message, case.sif, "demand_mode", values=values)


def _assigned_columns(sif: Sif) -> Iterator[Finding]:
    levels = assigned_levels(sif)
    sils = {column: level_sil(level) for column, level in levels.items()}
    # A figure on the edge of its SIL's band, such as SIL 2 with RRF 100, is the usual way to
    # write that SIL, so only one that is past that edge, or in a higher band, is at odds with it.
    loosest = max(sif.target_pfd or 0.0, 1 / (sif.target_rrf or math.inf))
    looser = sif.target_sil and loosest > band_top(sif.target_sil, DemandMode.LOW) * JUST_ABOVE
    if looser or max(sils.values()) > sils.get("target_sil", min(sils.values())):
        said = "; ".join(f"{column} gives {level_words(level)}" for column, level in levels.items())
        message = f"The assigned targets differ: {said}. The strictest holds."
        yield finding("assigned_targets_differ", message, sif, next(iter(levels)))
    low = sif.mode is DemandMode.LOW
    for column in ("target_pfh",) if low else ("target_pfd", "target_rrf"):
        if column in levels:
            message = (
                f"A SIF in {sif.mode} demand is judged by its {sif.mode.measure.upper()}, so only "
                f"the SIL of {column} is used. Mend demand_mode, or give target_{sif.mode.measure}."
            )
            yield finding("target_of_other_mode", message, sif, column)


def _assigned_below_others(case: SifCase, answers: Mapping[str, Answer]) -> Iterator[Finding]:
    sif, policy = case.sif, case.settings.policy
    others = [answer for method, answer in answers.items() if method in _NAMES]
    theirs = choose_target(counting_answers(others, sif, policy), sif.mode, policy)
    if theirs is None:
        return
    own = answers["assigned"].point
    justified = bool(sif.justification.strip())
    # A SIL alone claims no figure, so a tighter one within its band only matters if it is lost.
    figure = own.limit(sif.mode) if justified or own.pfd or own.pfh else None
    if max(own.level, 0) < theirs.level:
        gap = f"is {level_words(own.level)}, below the {level_words(theirs.level)}"
    elif figure and theirs.limit and figure > theirs.limit * JUST_ABOVE:
        measure = sif.mode.measure.upper()
        gap = f"allows a {measure} of {scientific(figure)}, above the {scientific(theirs.limit)}"
    else:
        return
    message = f"The assigned target {gap} of {_NAMES[theirs.method]}. " + (
        f"It alone counts, by its justification: {sif.justification.strip()}"
        if justified
        else "The stricter holds, unless the register gives a justification."
    )
    code = "assigned_target_justified" if justified else "assigned_target_overruled"
    yield finding(code, message, sif, next(iter(assigned_levels(sif))))
