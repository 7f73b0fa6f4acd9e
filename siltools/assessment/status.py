"""Joins a SIF's target, hardware and doubt into its verdict."""

from collections.abc import Iterator

from siltools.assessment.doubt import Sampled
from siltools.assessment.hardware import Verified
from siltools.assessment.hardware_findings import trips_too_often
from siltools.assessment.response import response_findings, response_of
from siltools.assessment.risk import Risk, risk_of
from siltools.assessment.risk_questions import risk_questions
from siltools.assessment.targets import Determined
from siltools.assessment.verdict import judge
from siltools.assessment.verdict_questions import verdict_questions
from siltools.model.bands import DemandMode, level_label
from siltools.model.case import SifCase
from siltools.model.frozen import altered
from siltools.model.notation import rrf_text, scientific
from siltools.model.results.findings import Finding, finding
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.target import Target

# A file's own figure is rounded, and comes from another model: closer than this is agreement.
STATED_TOLERANCE = 0.1


def invalid_status(case: SifCase, errors: tuple[str, ...]) -> SifStatus:
    """Return the verdict on a SIF that rests on a bad row. It carries no figure."""
    more = f" (and {len(errors) - 1} more in findings)" if len(errors) > 1 else ""
    return _status(case, "invalid", errors[0] + more)


def verdict_rows(
    case: SifCase, determined: Determined, verified: Verified | None, sampled: Sampled | None
) -> tuple[Row, ...]:
    """Return all rows of a valid SIF. ``verified`` is None where it has no hardware yet."""
    status = _with_target(_status(case, "", ""), case, determined)
    if verified is None or sampled is None:
        reason = "No hardware is given yet: add its rows to the elements table."
        if determined.target is None:
            reason = "Neither hardware nor a target is given yet."
        return altered(status, status="no_design", reason=reason), *determined.rows
    verdict, response = judge(verified, determined.target), response_of(case)
    status = altered(
        status,
        status=verdict.status,
        reason=verdict.reason,
        margin=verdict.margin,
        model=verified.model,
        pfd_avg=verified.pfd_avg,
        pfh=verified.pfh,
        rrf=verified.rrf,
        sil_probabilistic=verified.sil_probabilistic,
        sil_architecture=verified.sil_architecture,
        sil_systematic=verified.sil_systematic,
        achieved_sil=verified.achieved_sil,
        p_meets_target=sampled.p_meets_target,
        p_meets_target_se=sampled.p_meets_target_se,
        spurious_trip_rate=verified.spurious_trip_rate,
        response_time=response.seconds if response.is_stated else None,
        response_limit=response.limit,
    )
    risk = risk_of(case, own_pfd=verified.pfd_avg if verified.model == "exact" else None)
    status = _with_confidence(_with_risk(status, risk, determined.target), case.settings.confidence)
    status = _with_caveats(status, case, determined)
    asked = verdict_questions(case, determined, verified, sampled, passes=status.status == "pass")
    on_risk = risk_questions(case, determined.target, risk) if determined.target else ()
    findings = (*_stated_results(case, verified), *asked, *on_risk, *response_findings(case))
    own = (altered(found, sif_id=status.sif_id) for found in findings)
    return status, *determined.rows, *verified.rows, *sampled.rows, *own


def _status(case: SifCase, status: str, reason: str) -> SifStatus:
    sif = case.sif
    return SifStatus(
        sif_id=sif.sif_id, description=sif.description, area=sif.area, status=status, reason=reason
    )


def _with_target(status: SifStatus, case: SifCase, determined: Determined) -> SifStatus:
    status = altered(status, demand_mode=str(case.sif.mode), needs_qra=determined.needs_qra)
    if (target := determined.target) is None:
        return status
    return altered(
        status,
        target_sil=target.sil,
        target_label=level_label(target.level),
        target_pfd=target.limit if target.mode is DemandMode.LOW else None,
        target_pfh=None if target.mode is DemandMode.LOW else target.limit,
        target_method=target.method,
    )


def _with_risk(status: SifStatus, risk: Risk, target: Target | None) -> SifStatus:
    status = altered(status, risk_ratio=risk.ratio)
    if failure := "; ".join(risk.failures(target) if target else ()):
        reason = f"Its own figures meet the target. Yet {failure}."
        if status.status == "fail":
            reason = f"{status.reason} Also, {failure}."
        return altered(status, status="fail", reason=reason)
    if risk.binds and risk.ratio is not None and not risk.is_too_high():
        left = f"With what it shares and credits, {risk.ratio:.1%} of the tolerable risk is left."
        return altered(status, reason=f"{status.reason} {left}")
    return status


def _with_confidence(status: SifStatus, confidence: float | None) -> SifStatus:
    share = status.p_meets_target
    if status.status != "pass" or confidence is None or share is None or share >= confidence:
        return status
    # A near miss gets the digits that show it.
    digits = next((d for d in range(1, 6) if f"{share:.{d}%}" != f"{confidence:.{d}%}"), 6)
    reason = (
        f"The point value meets the target, but only {share:.{digits}%} of the draws do, "
        f"and the project asks for {100 * confidence:g}%."
    )
    return altered(status, status="fail", reason=reason)


def _with_caveats(status: SifStatus, case: SifCase, determined: Determined) -> SifStatus:
    """Say beside a pass what it does not cover, as many readers never open the findings."""
    if status.status != "pass":
        return status
    sentences = [status.reason]
    if left_out := determined.unassessed:
        sentences.append(f"The target leaves out {', '.join(left_out)}, and may be too low.")
    if determined.justified:
        sentences.append("The assigned target alone counts, by its justification.")
    if trips_too_often(case, status.spurious_trip_rate or 0.0):
        sentences.append("It trips spuriously more often than max_str allows.")
    return altered(status, reason=" ".join(sentences))


def _stated_results(case: SifCase, verified: Verified) -> Iterator[Finding]:
    """Yield a warning for each result that the file states and that differs from ours."""
    sif = case.sif
    claims = (
        ("stated_pfd_differs", "PFDavg", sif.stated_pfd, verified.pfd_avg, scientific),
        ("stated_rrf_differs", "RRF", sif.stated_rrf, verified.rrf, rrf_text),
    )
    for code, name, stated, ours, text in claims:
        if stated is not None and ours and abs(stated - ours) > STATED_TOLERANCE * ours:
            message = (
                f"The file's own {name} of {text(stated)} is too "
                f"{'low' if stated < ours else 'high'}: it comes to {text(ours)}. "
                "The file's figure is not used."
            )
            yield finding(code, message, sif, code.removesuffix("_differs"))
    if sif.stated_sil not in (None, verified.achieved_sil):
        message = (
            f"The file claims SIL {sif.stated_sil}, but the SIF achieves SIL "
            f"{verified.achieved_sil}. The file's claim is not used."
        )
        yield finding("stated_sil_differs", message, sif, "stated_sil")
