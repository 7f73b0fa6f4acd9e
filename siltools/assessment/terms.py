"""Records the numbers that a SIF's models were given, for whoever checks them by hand."""

from collections.abc import Iterator

from siltools.assessment.design import design_of
from siltools.model.case import GroupPlan, Part, SifCase
from siltools.model.results.terms import ElementTerms
from siltools.verification import Element, Group
from siltools.verification.annex_b import tier_exposure


def element_terms(case: SifCase) -> Iterator[ElementTerms]:
    design = design_of(case)
    for plan, subsystem in zip(case.subsystems, design.subsystems, strict=True):
        # One group's rows may stand for all of the voted groups.
        for group_plan, group in zip(plan.groups, subsystem.groups, strict=False):
            for part, element, channels in _elements(group_plan, group):
                yield ElementTerms(
                    sif_id=case.sif.sif_id,
                    subsystem=plan.name,
                    group_voting=str(subsystem.voting) if subsystem.voting else None,
                    group_beta=float(subsystem.beta) if subsystem.voting else None,
                    group_name=group_plan.name,
                    voting=str(group.voting),
                    beta=float(group.beta),
                    beta_d=float(group.beta_d),
                    channels=tuple(channels),
                    tag=part.row.tag,
                    device_id=part.device.device_id,
                    lambda_du=float(element.lambda_du),
                    partial_rate=float(element.tiers.partial),
                    partial_interval=element.partial_interval,
                    proof_rate=float(element.tiers.proof),
                    test_interval=element.test_interval,
                    test_offset=element.test_offset,
                    mission_rate=float(element.tiers.mission),
                    mission_time=design.mission_time,
                    exposure=float(tier_exposure((element,), design.mission_time)),
                    lambda_dd=float(element.lambda_dd),
                    lambda_s=float(element.lambda_su + element.lambda_sd),
                    mttr=float(element.mttr),
                    mrt=float(element.repair_time),
                    p_tif=float(element.p_tif),
                    declared_pfd=float(element.pfd) or None,
                )


def _elements(plan: GroupPlan, group: Group) -> list[tuple[Part, Element, list[int]]]:
    """Return each row of a group once, with the channels that it stands in."""
    found: dict[str, tuple[Part, Element, list[int]]] = {}
    for number, (parts, elements) in enumerate(zip(plan.channels, group.channels, strict=True), 1):
        for part, element in zip(parts, elements, strict=True):
            found.setdefault(part.row.key, (part, element, []))[2].append(number)
    return list(found.values())
