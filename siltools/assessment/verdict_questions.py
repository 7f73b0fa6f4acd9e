"""The questions that take both a SIF's target and what its hardware achieves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from siltools.assessment.doubt import Sampled
from siltools.assessment.drift import figure_basis, rate_basis
from siltools.assessment.hardware import Achieved, Verified, achieve
from siltools.assessment.hardware_doubts import hardware_doubts, implied_detected_rate
from siltools.assessment.lopa_doubts import lopa_doubts, tolerance_doubts
from siltools.assessment.risk_questions import sharing_doubts
from siltools.assessment.second_readings import deciding_doubts
from siltools.assessment.targets import Determined
from siltools.assessment.verdict import figure_words, judge, pfh_while_working
from siltools.determination.policy import Answer, choose_target
from siltools.model.bands import DemandMode, level_words
from siltools.model.calibration import PARAMETERS
from siltools.model.case import Part, SifCase, detected_rate
from siltools.model.fields import Record
from siltools.model.notation import scientific
from siltools.model.results.doubt import Sensitivity
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hardware import Device
from siltools.model.target import Target

USUAL_CONFIDENCE = 0.7
"""The confidence that IEC 61511-1:2016, 11.4.9, asks of failure data."""
_CAPABILITY_FROM_SIL = 2


def verdict_questions(
    case: SifCase, determined: Determined, verified: Verified, sampled: Sampled, *, passes: bool
) -> Iterator[Finding]:
    """Yield a SIF's questions. Those that turn on its margin are asked only where it passes."""
    if (target := determined.target) is None:
        return
    yield from _on_capability(case, target)
    if case.sif.mode is not DemandMode.LOW:
        yield from _on_pfh(case, target, verified, passes)
    if not passes:
        return
    models: list[Achieved] = [verified]
    if verified.model != "exact":
        exact = achieve(replace(case, settings=replace(case.settings, model="exact")))
        if judge(exact, target).status == "pass":
            models.append(exact)
        else:
            yield _on_model(case, target, verified, exact)
    doubts = [
        *hardware_doubts(case),
        *lopa_doubts(determined.counted_sheets, [part.row.tag for part in case.parts]),
        *tolerance_doubts(determined.counted_sheets, case.criteria),
        *sharing_doubts(case),
    ]
    yield from deciding_doubts(case, target, models, doubts)
    yield from _on_confidence(case, target, verified, sampled)
    yield from _on_stated_results(case, target)
    yield from _on_stated_needs(case, determined, verified)
    yield from _on_undecided(case, determined, verified)
    if determined.lopa and not (target.lopa_counts or determined.justified):
        yield from _on_lopa_set_aside(case, determined.lopa, verified)


def _on_lopa_set_aside(case: SifCase, lopa: Answer, verified: Verified) -> Iterator[Finding]:
    verdict = judge(verified, choose_target([lopa], case.sif.mode, case.settings.policy))
    if verdict.status == "fail":
        message = (
            f"Under the staged policy the risk graph decides for {case.sif.sif_id}, which would "
            f"fail by its LOPA. {verdict.reason} Mark it as disputed, so that the LOPA decides, "
            "or confirm the policy."
        )
        values = (case.sif.key, lopa.point.level)
        yield finding("lopa_set_aside", message, case.sif, subject="policy", values=values)


def _on_capability(case: SifCase, target: Target) -> Iterator[Finding]:
    devices = {part.device.key: part.device for part in case.parts}
    for key, device in devices.items() if target.sil >= _CAPABILITY_FROM_SIL else ():
        if device.systematic_capability is None:
            message = (
                f"Device {device.device_id} states no systematic capability. Below SIL "
                f"{target.sil} it would fail {case.sif.sif_id}. Enter it from the certificate or "
                "a prior-use assessment."
            )
            field, values = "systematic_capability", (key, target.sil)
            yield finding("capability_unknown", message, device, field, values=values)


def _on_model(case: SifCase, target: Target, verified: Verified, exact: Achieved) -> Finding:
    message = (
        f"The {verified.model} model passes {case.sif.sif_id} with "
        f"{figure_words(verified.measure, target.mode)}, but the exact model fails it with "
        f'{figure_words(exact.measure, target.mode)}. Set model = "exact" in project.toml, unless '
        "the difference is justified."
    )
    values = (case.sif.key, figure_basis([case], exact.measure), target.limit)
    return finding("exact_model_fails", message, case.sif, subject=verified.model, values=values)


def _single_points(case: SifCase) -> Iterator[Part]:
    """Yield a part for each channel whose failure alone defeats its subsystem."""
    for plan in case.subsystems:
        for group in plan.groups:
            if not (group.voting.redundant or (plan.voting and plan.voting.redundant)):
                yield from (p for channel in group.channels for p in channel if not p.device.hft)


def _on_pfh(case: SifCase, target: Target, verified: Verified, passes: bool) -> Iterator[Finding]:
    """The PFH counts only the undetected failures of a SIF that works."""
    for key, device in {part.device.key: part.device for part in case.parts}.items():
        if device.p_tif:
            message = (
                f"{case.sif.sif_id} is judged by its PFH, which leaves out the p_tif of "
                f"{device.device_id}: a chance to miss every demand. Give it as a rate."
            )
            yield finding("p_tif_not_in_pfh", message, device, "p_tif", values=(key, device.p_tif))
    rates = [
        (part.device, float(detected_rate(part.device)) or implied_detected_rate(part.device))
        for part in _single_points(case)
    ]
    working = pfh_while_working(verified)
    whole = working + sum(rate for _, rate in rates)
    for device, rate in dict(rates).items() if not target.met_by(whole) else ():
        if rate:
            message = (
                f"{device.device_id} has nothing to back it up, and the PFH leaves out its "
                f"{scientific(rate)} detected failures an hour. With all such failures "
                f"{case.sif.sif_id} has {figure_words(whole, target.mode)}, and fails. Show that "
                "something else brings the process to its safe state in time."
            )
            yield finding("detected_failures_decide", message, device, "device_id", values=[rate])
    if passes and not target.met_by(working):
        message = (
            f"{case.sif.sif_id} passes only because a SIF that is down cannot fail again. While it "
            f"works it has {figure_words(working, target.mode)}, which misses the target."
        )
        values = (figure_basis([case], working), target.limit)
        yield finding("pfh_flattered", message, case.sif, values=values)


def _on_confidence(
    case: SifCase, target: Target, verified: Verified, sampled: Sampled
) -> Iterator[Finding]:
    share = sampled.p_meets_target
    if case.settings.confidence is not None or share is None or share >= USUAL_CONFIDENCE:
        return
    record, field = _most_doubtful(case, [r for r in sampled.rows if isinstance(r, Sensitivity)])
    name = getattr(record, "device_id", "")
    source = f", mostly by the doubt in the {field} of {name}" if field else ""
    message = (
        f"The point value of {case.sif.sif_id} meets its target, but only {share:.1%} of the draws "
        f"do{source}. The usual confidence is {USUAL_CONFIDENCE:.0%}. Improve the data or the "
        "design, or set confidence in project.toml to what the site accepts."
    )
    spread: tuple[object, ...] = (getattr(record, field or "", None),)
    if isinstance(record, Device) and field == "lambda_du":
        spread = rate_basis(record, *spread)
    values = (case.sif.key, figure_basis([case], verified.measure), target.limit, *spread)
    yield finding("low_confidence", message, record, field, values=values)


def _most_doubtful(case: SifCase, indices: Sequence[Sensitivity]) -> tuple[Record, str | None]:
    records = {(r.table, r.key): r for part in case.parts for r in (part.device, part.row)}
    for row in sorted(indices, key=lambda row: -row.first_order):
        if record := records.get((row.input_table, row.record_key)):
            return record, row.field
    return case.sif, None


def _on_stated_results(case: SifCase, target: Target) -> Iterator[Finding]:
    sif, low = case.sif, target.mode is DemandMode.LOW
    short = {
        "stated_pfd": low and sif.stated_pfd is not None and not target.met_by(sif.stated_pfd),
        # An RRF on its band's edge is the usual way to write that band.
        "stated_rrf": low and sif.stated_rrf and not target.met_by(0.999999 / sif.stated_rrf),
        "stated_sil": sif.stated_sil is not None and sif.stated_sil < target.sil,
    }
    if field := next(filter(short.get, short), None):
        stated = getattr(sif, field)
        message = (
            f"{sif.sif_id} passes here, but the file's own result ({field} {scientific(stated)}) "
            "misses the target. Its authors may have counted something that these tables lack. "
            "Add that, or bring the file's result up to date."
        )
        values = (sif.key, stated)
        yield finding("stated_result_fails", message, sif, field, subject=field, values=values)


def _on_stated_needs(
    case: SifCase, determined: Determined, verified: Verified
) -> Iterator[Finding]:
    if determined.justified or case.sif.mode is not DemandMode.LOW:
        return
    for scenario in (hazard.scenario for hazard in case.hazards):
        rrf = scenario.stated_rrf
        for field, pfd in (("stated_rrf", rrf and 1 / rrf), ("stated_pfd", scenario.stated_pfd)):
            if pfd and verified.pfd_avg > pfd:
                message = (
                    f"The study says that scenario {scenario.scenario_id} needs "
                    f"{figure_words(pfd, DemandMode.LOW)}, which {case.sif.sif_id} does not reach. "
                    "Its inputs ask for less. Check them, or assign the target in the register."
                )
                code, values = "stated_need_is_higher", (scenario.key, pfd)
                yield finding(code, message, scenario, field, subject=field, values=values)
                break


def _on_undecided(case: SifCase, determined: Determined, verified: Verified) -> Iterator[Finding]:
    for answer in determined.counting:
        shares = answer.shares or {}
        above = {level: s for level, s in shares.items() if level > verified.achieved_sil}
        if answer.undecided and (share := sum(above.values())) > 1 - USUAL_CONFIDENCE + 1e-9:
            message = (
                f"No SIL has more than half of the share in {answer.method}, and {share:.0%} of it "
                f"is at {level_words(min(above))} or above, which {case.sif.sif_id} does not "
                "achieve. Settle the target by a quantitative risk assessment."
            )
            names = (*PARAMETERS, "initiating_frequency", "tolerable_frequency")
            cells = (getattr(hazard.scenario, name) for hazard in case.hazards for name in names)
            yield finding("target_in_doubt", message, case.sif, values=(min(above), *cells))
            return
