"""What can be said of scenarios before anything is sampled."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from siltools.assessment.scenarios import scenario_need
from siltools.determination.credit import BEST_UNPROVEN_PFD, claimed_pfd, credit_layers, layer_name
from siltools.determination.credit_doubts import credit_questions
from siltools.determination.inputs import all_inputs, graph_inputs, lopa_inputs, matrix_inputs
from siltools.determination.lopa import cause_frequency
from siltools.determination.ratings import RatingError, read_rating
from siltools.determination.site_tables import matrix_cell, stricter_tolerance, tolerance_of
from siltools.model.bands import JUST_ABOVE, level_words
from siltools.model.calibration import PARAMETERS
from siltools.model.case import Criteria, Hazard
from siltools.model.notation import rrf_text, scientific
from siltools.model.quantities import point
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hazards import Scenario
from siltools.model.tags import tag_key, tags_in, tags_in_words

# Both are our own: a cause [1/yr], and a product of enabling and modifiers, taken on trust.
_RAREST_CAUSE, _LEAST_FACTOR = 1e-5, 1e-3
_COLUMNS_NEEDED = (
    "The risk graph needs severity, exposure, avoidance and demand_rate. "
    "LOPA needs initiating_frequency, and tolerable_frequency or a severity that a tolerable "
    "table lists. The risk matrix needs severity, likelihood and a risk_matrix table."
)


def check_hazard(hazard: Hazard, criteria: Criteria) -> list[Finding]:
    """Return the findings about one scenario. Without an error, every method can read it."""
    findings = list(_unfilled(hazard, criteria))
    if graph_inputs(hazard, criteria).complete:
        findings += _check_graph(hazard.scenario, criteria)
    if matrix_inputs(hazard, criteria).complete:
        try:
            matrix_cell(hazard.scenario, criteria.matrix)
        except RatingError as error:
            findings.append(_not_found(hazard.scenario, error))
    if lopa_inputs(hazard, criteria).complete:
        findings += _check_lopa(hazard, criteria)
    return findings


def check_study(hazards: Sequence[Hazard], criteria: Criteria) -> list[Finding]:
    """Return the findings about all scenarios: that none gives a SIL, or that some lack a SIF."""
    findings: list[Finding] = []
    for hazard in hazards:
        if not hazard.scenario.sif_id:
            findings += _without_sif(hazard, criteria)
    if hazards and not any(i.complete for h in hazards for i in all_inputs(h, criteria)):
        message = f"No scenario has the columns to determine a SIL. {_COLUMNS_NEEDED}"
        if not any(hazard.scenario.sif_id for hazard in hazards):
            message += " A sif_id column then says which SIF guards each scenario."
        findings.append(finding("no_sil_determined", message))
    return findings


def check_unguarded(
    hazards: Iterable[tuple[Hazard, Criteria]], sif_ids: Iterable[str]
) -> Iterator[Finding]:
    """Ask where a scenario that needs a SIF, and has none, names one among its safeguards."""
    known = {tag_key(name): name for name in sif_ids}
    for hazard, criteria in hazards:
        scenario = hazard.scenario
        if scenario.sif_id:
            continue
        named = tags_in(scenario.safeguards) | tags_in_words(scenario.safeguards).keys()
        named -= tags_in(*(layer.tag for layer in hazard.layers))
        for name in sorted(known[key] for key in named & known.keys()):
            if (level := scenario_need(hazard, criteria).level) is not None and level >= 0:
                message = (
                    f"Scenario {scenario.scenario_id} needs {level_words(level)} and has {name} "
                    "among its safeguards, yet adds nothing to its target. Name it in sif_id."
                )
                code, values = "scenario_may_be_guarded", (scenario.key, name, level)
                found = finding(code, message, scenario, "sif_id", subject="sif_id", values=values)
                yield replace(found, sif_id=name)


def _unfilled(hazard: Hazard, criteria: Criteria) -> Iterator[Finding]:
    scenario = hazard.scenario
    methods = all_inputs(hazard, criteria)
    for method in methods:
        if method.begun and method.blanks:
            message = (
                f"Scenario {scenario.scenario_id} is left out of {method.name}, which also needs "
                f"{' and '.join(method.blanks)}."
            )
            yield finding("inputs_partly_filled", message, scenario, method.blanks[0])
    if scenario.sif_id and not any(method.begun for method in methods):
        message = f"Scenario {scenario.scenario_id} adds nothing to its SIF's target. "
        yield finding("scenario_not_assessed", message + _COLUMNS_NEEDED, scenario)


def _not_found(scenario: Scenario, error: RatingError) -> Finding:
    # A study that names no SIF may use the same headers for its own codes, and is not wrong.
    code = "rating_not_found" if scenario.sif_id else "rating_not_used"
    return finding(code, str(error), scenario, error.field)


def _check_graph(scenario: Scenario, criteria: Criteria) -> Iterator[Finding]:
    for parameter, scale in zip(PARAMETERS, criteria.calibration.scales, strict=True):
        if (rating := getattr(scenario, parameter)) is None:
            continue
        try:
            number = read_rating(rating, scale, parameter, 0.0).number
        except RatingError as error:
            yield _not_found(scenario, error)
            continue
        if number is not None and scale.top is not None and number > scale.top * JUST_ABOVE:
            message = (
                f"A {parameter} of {scientific(number)} is beyond the risk graph, whose worst "
                f"class ends at {scale.top:g}. It is taken as {scale.classes[-1]}, which may "
                "understate the SIL: use LOPA."
            )
            yield finding("above_top_class", message, scenario, parameter)


def _check_lopa(hazard: Hazard, criteria: Criteria) -> Iterator[Finding]:
    scenario = hazard.scenario
    try:
        tolerance_of(scenario, criteria, 0.0)
    except RatingError as error:
        yield _not_found(scenario, error)
    if stricter := stricter_tolerance(scenario, criteria):
        message = (
            f"Scenario {scenario.scenario_id} has a tolerable_frequency of its own, which counts. "
            f"The tolerable table gives its severity only {scientific(stricter)} a year."
        )
        yield finding("tolerable_laxer", message, scenario, "tolerable_frequency")
    yield from _check_frequency(scenario)


def _check_frequency(scenario: Scenario) -> Iterator[Finding]:
    name, stated = scenario.scenario_id, point(scenario.initiating_frequency or 0.0)
    cause = float(cause_frequency(scenario))
    if cause > stated:
        message = (
            f"The cause of scenario {name} is a control loop, which fails at 1e-5 an hour at "
            f"least. It counts at {scientific(cause)} a year, in place of {scientific(stated)}."
        )
        yield finding("cause_frequency_raised", message, scenario, "initiating_frequency")
    factors = {
        n: point(c) for n in ("enabling", "modifiers") if (c := getattr(scenario, n)) is not None
    }
    product = math.prod(factors.values())
    if cause * JUST_ABOVE < _RAREST_CAUSE:
        column, doubt = "initiating_frequency", f"a cause of {scientific(cause)} a year"
    elif product * JUST_ABOVE < _LEAST_FACTOR:
        column, doubt = min(factors, key=factors.__getitem__), f"factors of {scientific(product)}"
    else:
        return
    message = (
        f"With {doubt}, scenario {name} {'all but ' * bool(cause * product)}never happens, and "
        "needs little or nothing. Check the figure and its unit; a factor that is not used stays "
        "blank."
    )
    values = (scenario.key, cause, product)
    yield finding(
        "scenario_never_happens", message, scenario, column, subject=column, values=values
    )


def check_layers(hazard: Hazard, criteria: Criteria) -> Iterator[Finding]:
    """Yield the findings about a scenario's layers, once it knows the SIFs that they credit."""
    if not lopa_inputs(hazard, criteria).complete:
        return
    scenario, credit = hazard.scenario, credit_layers(hazard)
    yield from (refusal.warning(scenario) for refusal in credit.refusals)
    yield from credit_questions(scenario, credit)
    for layer in (barrier.layers[0] for barrier in credit.barriers):
        if not layer.kind and point(claimed_pfd(layer)) < BEST_UNPROVEN_PFD:
            message = (
                f"Layer '{layer_name(layer)}' of scenario {scenario.scenario_id} has no kind, so "
                f"its full credit is taken. A control loop or alarm would earn {BEST_UNPROVEN_PFD}."
            )
            yield finding("layer_kind_assumed", message, layer, "kind")


def _without_sif(hazard: Hazard, criteria: Criteria) -> Iterator[Finding]:
    need = scenario_need(hazard, criteria)
    if need.level is None or need.level < 0:
        return
    rrf = need.required_rrf
    by_lopa = f" (RRF {rrf_text(rrf)} by LOPA)" if rrf and rrf > JUST_ABOVE else ""
    message = (
        f"Scenario {hazard.scenario.scenario_id} needs {level_words(need.level)}{by_lopa} and has "
        "no SIF. Name one in sif_id, or add a layer."
    )
    yield finding("scenario_without_sif", message, hazard.scenario, "sif_id")
