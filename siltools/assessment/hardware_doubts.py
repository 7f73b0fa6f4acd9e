"""What is assumed of a SIF's hardware, each with the reading that would be worse."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from siltools.assessment.drift import rate_basis
from siltools.assessment.second_readings import Doubt
from siltools.model.case import (
    GroupPlan,
    Part,
    Rival,
    SifCase,
    undetected_rate,
    with_groups,
    with_parts,
)
from siltools.model.notation import interval_text, scientific
from siltools.model.quantities import HOURS_PER_YEAR, point
from siltools.model.results.findings import finding
from siltools.model.settings import Settings
from siltools.model.tables.hardware import Device
from siltools.rules.branches import LEAST_BETA

_PERFECT = 0.999
_SHORT_MISSION = 3 * HOURS_PER_YEAR


def hardware_doubts(case: SifCase) -> Iterator[Doubt]:
    by_device: dict[str, list[Part]] = {}
    for part in case.parts:
        by_device.setdefault(part.device.key, []).append(part)
    for parts in by_device.values():
        yield from _on_coverage(parts, case.settings.doubtful_coverage)
        yield from _on_rates(parts[0].device)
    for rival in case.rivals:
        yield from _on_rival(case, rival)
    yield from _on_detected_beta(case)
    if case.mission_time < _SHORT_MISSION:
        message = (
            f"A mission of {interval_text(case.mission_time)} means an overhaul that often, which "
            f"finds all that the tests miss. A usual one is {interval_text(Settings.mission_time)}."
        )
        subject, values = "mission_time", [case.mission_time]
        yield Doubt(
            finding("mission_decides", message, case.sif, subject, subject=subject, values=values),
            lambda other: replace(other, mission_time=Settings.mission_time),
            "Give the time until the elements are replaced or overhauled.",
        )


def _changing(device: Device, change: Callable[[Part], Part]) -> Callable[[SifCase], SifCase]:
    return lambda case: with_parts(case, lambda p: change(p) if p.device.key == device.key else p)


def _on_coverage(parts: list[Part], doubtful: float) -> Iterator[Doubt]:
    device = parts[0].device
    own = 1.0 if device.ptc is None else point(device.ptc)

    def lower(part: Part) -> float | None:
        """Return the coverage that may hold in place of a perfect one, or a row's better one."""
        used = point(part.row.ptc or 0.0)
        other = own if own <= _PERFECT else doubtful if used > _PERFECT else used
        return other if other < used else None

    def change(part: Part) -> Part:
        other = lower(part)
        return part if other is None else replace(part, row=replace(part.row, ptc=other))

    doubted = [part for part in parts if lower(part) is not None]
    if not (doubted and undetected_rate(device)):
        return
    first = doubted[0]
    taken = f"{point(first.row.ptc or 0.0):.0%}"
    why = "" if first.ptc_stated or device.ptc is not None else ", since no coverage is given"
    message = (
        f"The proof test of {device.device_id} is taken to find {taken} of its faults{why}. "
        f"It may find {lower(first):.0%}{', as the device states' if own <= _PERFECT else ''}."
    )
    values = [device.key, *rate_basis(device, float(undetected_rate(device))), own]
    values += sorted({f"{part.row.ptc} {part.row.test_interval}" for part in doubted})
    record = device if device.ptc is not None and not first.ptc_stated else first.row
    question = finding(
        "coverage_decides", message, record, "ptc", subject=device.key, values=values
    )
    yield Doubt(
        question, _changing(device, change), "Give the ptc that the test procedure reaches."
    )


def _on_rates(device: Device) -> Iterator[Doubt]:
    rate = float(undetected_rate(device))
    if (rival := device.rival_rate) is not None:
        records = "logged tests" if device.logged else "field records"
        message = (
            f"Handbook and {records} together give {device.device_id} a lambda_du of "
            f"{scientific(rate)} per hour. One of them alone gives {scientific(rival)}."
        )
        values = (device.key, *rate_basis(device, rate, rival))
        yield Doubt(
            finding("field_data_decide", message, device, "device_id", values=values),
            _changing(device, lambda p: replace(p, device=replace(p.device, lambda_du=rival))),
            "Check that the records are complete, and that the handbook fits this service.",
        )
    if detected := implied_detected_rate(device):
        field = "dc" if device.lambda_d is None else "lambda_d"
        message = (
            f"{device.device_id} has no lambda_dd, so its detected failures are left out. By its "
            f"{field} they come to {scientific(detected)} per hour."
        )
        values = (*device.logged, getattr(device, field)) if device.logged else (rate, detected)
        yield Doubt(
            finding("implied_rate_decides", message, device, field, values=values),
            _changing(device, lambda p: replace(p, device=replace(p.device, lambda_dd=detected))),
            "Give its lambda_dd.",
        )


def _on_rival(case: SifCase, rival: Rival) -> Iterator[Doubt]:
    def change(part: Part) -> Part:
        worse = part.row.key == rival.row_key and rival.rate > undetected_rate(part.device)
        return replace(part, device=replace(part.device, lambda_du=rival.rate)) if worse else part

    for part in (part for part in case.parts if part.row.key == rival.row_key):
        message = (
            f"{part.row.tag} is a {part.device.device_id} here, but {rival.sif_id} lists it as a "
            f"{rival.device_id}, with a lambda_du of {scientific(rival.rate)} per hour. That may "
            "be the right one."
        )
        subject = f"{part.device.key} {rival.device_id}"
        rates = rate_basis(part.device, float(undetected_rate(part.device)), rival.rate)
        values = (rival.item_key, *rates)
        yield Doubt(
            finding(
                "item_data_decide", message, part.row, "device_id", subject=subject, values=values
            ),
            lambda other: with_parts(other, change),
            "Give one item one device, or two items a tag each.",
        )


def _on_detected_beta(case: SifCase) -> Iterator[Doubt]:
    def is_doubted(group: GroupPlan) -> bool:
        detected, undetected = (max(map(point, b), default=0) for b in (group.betas_d, group.betas))
        return group.voting.redundant and detected < LEAST_BETA <= undetected

    def change(group: GroupPlan) -> GroupPlan:
        return replace(group, betas_d=group.betas) if is_doubted(group) else group

    groups = [group for plan in case.subsystems for group in plan.groups if is_doubted(group)]
    if rows := [group.channels[0][0].row for group in groups]:
        message = "beta_d counts next to no common cause of detected failures. It may equal beta."
        values = [(row.key, row.beta_d) for row in rows]
        yield Doubt(
            finding("beta_d_decides", message, rows[0], "beta_d", subject="beta_d", values=values),
            lambda other: with_groups(other, change),
            "Give a beta_d of 0.5% or more, or leave it blank.",
        )


def implied_detected_rate(device: Device) -> float:
    """Return the lambda_DD [1/h] that follows from lambda_DU and one of lambda_D and DC."""
    if device.lambda_dd is not None or (device.lambda_d is None) == (device.dc is None):
        return 0.0
    undetected = float(undetected_rate(device))
    if device.lambda_d is not None:
        return max(point(device.lambda_d) - undetected, 0.0)
    dc = point(device.dc or 0.0)
    return undetected * dc / (1 - dc) if dc < 1 else 0.0
