"""The blanks that would make a design look better than it is."""

from collections.abc import Iterator, Sequence

from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.notation import scientific
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hardware import Device
from siltools.optimisation.cost import DEVICE_COSTS
from siltools.optimisation.space import Space
from siltools.optimisation.variants import Variant


def devices_in(variants: Sequence[Variant]) -> list[Device]:
    found = {part.device.key: part.device for variant in variants for part in variant.plan.parts}
    return [found[key] for key in sorted(found)]


def missing_costs(space: Space) -> dict[str, list[str]]:
    """Return, by a device's key, its blank costs that bear on the choice between designs.

    Those are the costs that a rival states, and the price of whatever the search varies.
    """
    missing: dict[str, set[str]] = {}
    for variants in (own for own in space.variants if len(own) > 1):
        devices = devices_in(variants)
        needed = {n for n in DEVICE_COSTS if any(getattr(d, n) is not None for d in devices)}
        choices = [variant.choice for variant in variants]
        if len({(c.device and c.device.key, c.voting) for c in choices}) > 1:
            needed.add("purchase_cost")
        if len({choice.test_interval for choice in choices}) > 1:
            needed.add("test_cost")
        for device in devices:
            missing.setdefault(device.key, set()).update(
                name for name in needed if getattr(device, name) is None
            )
    return {key: [n for n in DEVICE_COSTS if n in names] for key, names in missing.items() if names}


def pricing_findings(space: Space) -> Iterator[Finding]:
    missing = missing_costs(space)
    for device in devices_in([variant for own in space.variants for variant in own]):
        if names := missing.get(device.key):
            message = (
                f"Device {device.device_id} has no {', '.join(names)}, so the designs that use it "
                "look cheaper than they are. Fill in each, with 0 where it is free."
            )
            yield finding("missing_cost", message, device, names[0])
    for variants in (own for own in space.variants if len(own) > 1):
        yield from _on_rivals(space.case, variants)
    yield from _on_risks(space.case, space.demands)


def _on_rivals(case: SifCase, variants: Sequence[Variant]) -> Iterator[Finding]:
    def has_safe_rate(device: Device) -> bool:
        return device.lambda_su is not None or device.lambda_sd is not None

    devices, name = devices_in(variants), variants[0].plan.name
    today = {part.device.key for part in case.parts}
    untested = {p.device.key for v in variants for p in v.plan.parts if not p.ptc_stated}
    for device in devices:
        lead = f"The design search takes device {device.device_id} to"
        if not has_safe_rate(device) and any(map(has_safe_rate, devices)):
            message = f"{lead} never trip, unlike its rivals. Give its lambda_su or lambda_sd."
            yield finding("no_safe_rates", message, device, "lambda_su")
        if device.key in today:  # Today's hardware has these two warnings already.
            continue
        if device.ptc is None and device.key in untested:
            message = f"{lead} have perfect proof tests, which flatters it. Give its ptc."
            yield finding("assumed_ptc", message, device, "ptc")
        if device.systematic_capability is None:
            message = f"{lead} be fit for any SIL. Give its systematic_capability."
            field = "systematic_capability"
            yield finding("no_systematic_capability", message, device, field)
    redundant = [v.choice for v in variants if any(g.voting.redundant for g in v.plan.groups)]
    if len({c.beta for c in redundant}) > 1 and len({c.extra_cost for c in redundant}) == 1:
        message = (
            f"In {name} a lower beta costs nothing, though separation and diversity do. Price "
            "each beta in the options' extra_cost."
        )
        yield finding("missing_cost", message, case.sif)


def _on_risks(case: SifCase, demands: float) -> Iterator[Finding]:
    sif = case.sif
    if blank := [name for name in ("trip_loss", "trip_downtime") if getattr(sif, name) is None]:
        message = (
            f"With no {' or '.join(blank)}, the life-cycle cost leaves out the production that "
            "spurious trips lose, and designs that trip often look cheap."
        )
        yield finding("missing_cost", message, sif, blank[0])
    from_lopa = sif.mode is DemandMode.LOW and sif.demand_frequency is None
    if sif.hazard_cost is None or (from_lopa and not demands):
        field = "hazard_cost" if sif.hazard_cost is None else "demand_frequency"
        message = (
            f"With no {field}, the life-cycle cost leaves out the hazardous events that the SIF "
            "lets through, and weak designs look cheap."
        )
        yield finding("missing_cost", message, sif, field)
    elif from_lopa:
        message = (
            f"demand_frequency is blank, so the hazard's cost uses LOPA's {scientific(demands)} a "
            "year: the events that would pass all other layers and modifiers."
        )
        yield finding("assumed_demand_frequency", message, sif, "demand_frequency")
