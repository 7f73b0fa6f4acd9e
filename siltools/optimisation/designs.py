"""The rows of a design search: the front, today's design, and the recommendation."""

import dataclasses
from collections.abc import Mapping

from siltools.assessment.hardware_findings import trips_too_often
from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.notation import scientific
from siltools.model.results.designs import DesignRow, DesignSearch
from siltools.model.results.findings import finding
from siltools.model.results.row import Row
from siltools.model.target import Target
from siltools.model.wording import listed
from siltools.optimisation.dependants import overruns
from siltools.optimisation.pricing import devices_in, missing_costs, pricing_findings
from siltools.optimisation.search import Candidate, Outcome, search, verified
from siltools.optimisation.space import Space


def design_rows(case: SifCase, target: Target | None, demands: float) -> list[Row]:
    """Search a SIF's options. ``demands`` is its hazardous events if it never worked [1/yr]."""
    space = Space(case, demands)
    outcome = search(space, target)
    shown = {c.design: c for c in (*outcome.front, outcome.nearest) if c}
    if (today := space.today()) and today not in shown:
        shown[today] = verified(space, today, target)
    keeping = [c for c in outcome.front if target and _keeps_max_str(case, c)]
    best, harmed = _cheapest_sparing(space, keeping)
    missing, front = missing_costs(space), set(outcome.front)
    rows: list[Row] = [
        _row(
            case,
            candidate,
            missing,
            meets_target=candidate.trial.passes if target else None,
            on_front=candidate in front,
            recommended=candidate is best,
            today=design == today,
            nearest=candidate is outcome.nearest,
        )
        for design, candidate in shown.items()
    ]
    words = _in_words(case, target, outcome, best, harmed)
    findings = list(dict.fromkeys(pricing_findings(space)))
    if best is None:
        findings.append(finding("no_recommended_design", words, case.sif))
    summary = DesignSearch(
        sif_id=case.sif.sif_id,
        method=outcome.method,
        designs=float(space.size),
        screened=outcome.screened,
        verified=outcome.verified,
        exact=outcome.exact,
        outcome=words,
    )
    return [*rows, summary, *(dataclasses.replace(f, sif_id=case.sif.sif_id) for f in findings)]


def _cheapest_sparing(space: Space, allowed: list[Candidate]) -> tuple[Candidate | None, list[str]]:
    """Return the cheapest design that spares the dependants, and those that cheaper ones do not."""
    harmed: set[str] = set()
    for candidate in sorted(allowed, key=lambda c: c.objectives[::-1]):
        if not (found := overruns(space.case, space.case_of(candidate.design))):
            return candidate, sorted(harmed)
        harmed.update(each.sif_id for each in found)
    return None, sorted(harmed)


def _keeps_max_str(case: SifCase, candidate: Candidate) -> bool:
    return not trips_too_often(case, candidate.trial.spurious_trip_rate)


def _row(
    case: SifCase,
    candidate: Candidate,
    missing: Mapping[str, list[str]],
    meets_target: bool | None,
    **flags: bool,
) -> DesignRow:
    design, trial, cost = candidate.design, candidate.trial, candidate.cost
    blanks = ((d.device_id, name) for d in devices_in(design) for name in missing.get(d.key, ()))
    return DesignRow(
        sif_id=case.sif.sif_id,
        design="; ".join(f"{variant.plan.name}: {variant.text}" for variant in design),
        pfd_avg=trial.pfd_avg,
        pfh=trial.pfh,
        spurious_trip_rate=trial.spurious_trip_rate,
        lifecycle_cost=float(cost.total),
        procurement_cost=float(cost.procurement),
        operation_cost=float(cost.operation),
        trip_cost=float(cost.trips),
        hazard_cost=float(cost.hazards),
        achieved_sil=trial.achieved_sil,
        p_meets_target=trial.p_meets_target,
        meets_target=meets_target,
        keeps_max_str=_keeps_max_str(case, candidate),
        subsystems=tuple(variant.plan.name for variant in design),
        structures=tuple(variant.text for variant in design),
        missing_costs=tuple(f"{name} of {device}" for device, name in blanks),
        **flags,
    )


def _in_words(
    case: SifCase,
    target: Target | None,
    outcome: Outcome,
    best: Candidate | None,
    harmed: list[str],
) -> str:
    searched = "that the options allow" if outcome.exact else "that was searched"
    if outcome.nearest:
        trial = outcome.nearest.trial
        name = "PFDavg" if case.sif.mode is DemandMode.LOW else "PFH"
        return (
            f"No design {searched} meets the target. The nearest has {name} "
            f"{scientific(trial.measure)} and achieves SIL {trial.achieved_sil}"
            f"{', but leaves too much risk' * trial.too_risky}"
            f"{', but is too slow' * trial.too_slow}."
        )
    if target is None:
        return "The SIF has no target, so no design is recommended. Give it one."
    also = "" if case.sif.max_str is None else " and keeps max_str"
    if harmed:
        take = "takes" if len(harmed) == 1 else "take"
        harm = f"leaves too much risk for {listed(harmed)}, which {take} credit for this SIF"
        if best is None:
            return f"Each design of the front that meets the target{also} {harm}."
        return f"Each design of the front that is cheaper than the recommended one{also} {harm}."
    if best is None:
        fewest = min(candidate.trial.spurious_trip_rate for candidate in outcome.front)
        return (
            f"No design {searched} meets the target and keeps max_str. Of those that meet the "
            f"target, the steadiest trips {scientific(fewest)} times a year."
        )
    among = "Of all the options" if outcome.exact else "Of the designs searched"
    return f"{among}, the recommended design is the cheapest that meets the target{also}."
