"""The different ways to build one subsystem."""

from dataclasses import dataclass, replace

from siltools.assessment.hardware import structure_text
from siltools.model.case import SifCase, SubsystemOptions, SubsystemPlan
from siltools.model.options import Choice
from siltools.model.quantities import point
from siltools.optimisation import edits
from siltools.optimisation.cost import Bill, bill_of

_UNCHANGED = Choice()


@dataclass(frozen=True, eq=False)
class Variant:
    plan: SubsystemPlan
    text: str
    """Voting, devices, intervals and beta in words, which tell it from every other variant."""
    bill: Bill
    choice: Choice


def as_built(plan: SubsystemPlan, choice: Choice = _UNCHANGED) -> Variant:
    # Between a single channel and itself there is no common cause.
    betas = (max(map(point, g.betas)) for g in plan.groups if g.voting.n > 1 and g.betas)
    words = " and ".join(dict.fromkeys(f"{100 * beta:.6g}%" for beta in betas))
    text = structure_text(plan) + (f", beta {words}" if words else "")
    return Variant(plan, text, bill_of(plan, choice.extra_cost), choice)


def variants_of(case: SifCase, options: SubsystemOptions) -> list[Variant]:
    """Return each different subsystem that the options allow, at its lowest extra cost."""
    alone = replace(case, subsystems=(options.plan,))
    found: dict[str, Variant] = {}
    for choice in (choice for each in options.alternatives for choice in each.choices()):
        variant = as_built(_chosen(alone, choice).subsystems[0], choice)
        if choice.extra_cost < found.setdefault(variant.text, variant).choice.extra_cost:
            found[variant.text] = variant
    return [found[text] for text in sorted(found)]


def _chosen(case: SifCase, choice: Choice) -> SifCase:
    if choice.device:
        case = edits.with_device(case, choice.device, replaces=choice.replaces)
    if choice.test_interval:
        case = edits.with_test_interval(case, choice.test_interval)
    if choice.beta is not None:
        case = edits.with_beta(case, choice.beta)
    return edits.with_voting(case, choice.voting) if choice.voting else case
