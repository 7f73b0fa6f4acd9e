"""What a SIF's risk leaves open."""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import replace

from siltools.assessment.drift import figure_basis
from siltools.assessment.hardware_doubts import hardware_doubts
from siltools.assessment.joint import item_keys, uses, why_no_pfd
from siltools.assessment.risk import DOWN, Left, Risk, given_cause
from siltools.assessment.second_readings import Doubt
from siltools.model.bands import DemandMode
from siltools.model.case import Hazard, SifCase, with_credited
from siltools.model.results.findings import Finding, finding
from siltools.model.tags import listed_tags, may_be_one, tag_key, tags_in_words
from siltools.model.target import Target


def risk_questions(case: SifCase, target: Target, risk: Risk) -> Iterator[Finding]:
    name = case.sif.sif_id
    for hazard in case.hazards:
        yield from _on_high_demand(case, hazard)
    if risk.is_too_high() and not target.lopa_counts:
        message = (
            f"LOPA does not count towards the target of {name}, but by it {risk.excess()}. "
            "Separate what is shared, or say why that risk may stand."
        )
        values = (case.sif.key, figure_basis([case], float(risk.ratios[0]), 2))
        yield finding("risk_above_tolerable", message, case.sif, values=values)
    for left in risk.scenarios:
        yield from _on_near_tags(left)
        unrated = left.sheet is None and left.level is None
        if unrated and left.pfds[0] < DOWN and not target.met_by(left.pfds[0]):
            scenario = left.scenario
            message = (
                f"In scenario {scenario.scenario_id} {given_cause(left)}. That misses the target "
                f"of {name}. Give the scenario a LOPA or risk graph, or the SIF its own item."
            )
            values = (scenario.key, figure_basis([case], float(left.pfds[0]), 2))
            yield finding("cause_weakens_sif", message, scenario, "cause_tag", values=values)


def _on_high_demand(case: SifCase, hazard: Hazard) -> Iterator[Finding]:
    scenario = hazard.scenario
    credited = [sif.case for sif in hazard.credited if sif.case.sif.key != case.sif.key]
    if not (credited or uses(case, scenario.cause_tag)):
        return
    for sif in (case, *credited):
        if sif.sif.mode is not DemandMode.LOW and sif.subsystems and not sif.errors:
            tie = "credits a SIF" if credited else f"has its item {scenario.cause_tag} as cause"
            message = (
                f"Scenario {scenario.scenario_id} of {case.sif.sif_id} {tie}, but "
                f"{why_no_pfd(sif)}, so the risk that is left cannot be worked out. Show by other "
                "means that it is tolerable."
            )
            values = (scenario.key, scenario.cause_tag, *(each.sif.key for each in credited))
            yield finding(
                "joint_pfd_unknown", message, scenario, subject=sif.sif.key, values=values
            )


def _on_near_tags(left: Left) -> Iterator[Finding]:
    if left.joint is None or len(left.joint.equipment.sifs) < 2:
        return
    items = left.joint.equipment.items
    for one, other in itertools.combinations(items, 2):
        if set(one.sifs).isdisjoint(other.sifs):
            for a, b in itertools.product(one.tags, other.tags):
                first, second = a.typed or a.text, b.typed or b.text
                if tag_key(first) != tag_key(second) and may_be_one(first, second):
                    message = (
                        f"'{first}' of {one.sifs[0]} and '{second}' of {other.sifs[0]} count as "
                        f"two items in scenario {left.scenario.scenario_id}. If they are one, its "
                        "risk is far higher: spell them alike."
                    )
                    keys = sorted(map(tag_key, (first, second)))
                    subject = " ".join(keys)
                    yield finding("items_may_be_one", message, left.scenario, subject=subject)


def sharing_doubts(case: SifCase) -> Iterator[Doubt]:
    """Yield what is assumed of a SIF's causes, and of the hardware of the SIFs that it credits."""
    yield from _cause_doubts(case)
    credited = {sif.case.sif.key: sif.case for hazard in case.hazards for sif in hazard.credited}
    for key, sif in credited.items():
        for doubt in () if key == case.sif.key or why_no_pfd(sif) else hardware_doubts(sif):
            otherwise = functools.partial(with_credited, change=doubt.otherwise, key=key)
            yield replace(doubt, otherwise=otherwise)


def _cause_doubts(case: SifCase) -> Iterator[Doubt]:
    """Yield a doubt for each cause that seems to be an item of its SIFs, but is not tagged so."""
    for hazard in case.hazards if case.sif.mode is DemandMode.LOW else ():
        scenario = hazard.scenario
        named = [*listed_tags(scenario.cause_tag), *tags_in_words(scenario.cause).values()]
        sifs = [case, *(sif.case for sif in hazard.credited)]
        if not named or any(uses(sif, scenario.cause_tag) for sif in sifs):
            continue
        own = [tag for sif in sifs for part in sif.parts for tag in listed_tags(part.row.tag)]
        keys = set().union(*map(item_keys, sifs))
        seeming = [tag for tag in named if tag_key(tag) in keys]
        seeming += [tag for tag in own if any(may_be_one(tag, each) for each in named)]
        for tag in seeming[:1]:
            message = (
                f"The cause of scenario {scenario.scenario_id} seems to be {tag}, which its "
                "protection needs too."
            )
            code, values = "cause_may_be_own_item", (scenario.key, tag_key(tag))
            yield Doubt(
                finding(code, message, scenario, "cause_tag", values=values),
                functools.partial(_with_cause, scenario.key, tag),
                f"If it is, type {tag} as its cause_tag.",
            )


def _with_cause(key: str, tag: str, case: SifCase) -> SifCase:
    hazards = (
        replace(h, scenario=replace(h.scenario, cause_tag=tag)) if h.scenario.key == key else h
        for h in case.hazards
    )
    return replace(case, hazards=tuple(hazards))
