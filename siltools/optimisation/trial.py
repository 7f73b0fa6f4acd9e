"""Judges a changed SIF as a run would."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siltools.assessment.design import design_of
from siltools.assessment.doubt import sample
from siltools.assessment.hardware import achieve
from siltools.assessment.response import slowness
from siltools.assessment.risk import is_entangled, risk_of
from siltools.assessment.verdict import judge
from siltools.model.bands import MAX_SIL, DemandMode, sil_of
from siltools.model.case import SifCase
from siltools.model.quantities import Floats, Numbers
from siltools.model.target import Target
from siltools.verification import MODELS, Design, NotApplicable


@dataclass(frozen=True, kw_only=True)
class Trial:
    """What a design achieves, and whether a run would pass it."""

    pfd_avg: float
    pfh: float | None
    """[1/h]"""
    measure: float
    """The PFDavg, or the PFH in high or continuous demand."""
    sil_limit: int
    """The lesser of the architectural and the systematic limit."""
    achieved_sil: int
    spurious_trip_rate: float
    """[1/yr]"""
    passes: bool
    """False where there is no target."""
    p_meets_target: float | None = None
    """Sampled only where the project sets a confidence, and the point value passes."""
    too_risky: bool = False
    """Whether it meets the target, and fails by the risk that is left."""
    too_slow: bool = False
    risk_ratio: float | None = None
    """Worked out only where it could fail a design that meets the target."""


def try_design(case: SifCase, target: Target | None) -> Trial:
    """Return the trial of any hardware."""
    achieved = achieve(case)
    passes = judge(achieved, target).status == "pass"
    too_risky, ratio = _risk(case, target) if passes and target else (False, None)
    passes = passes and not too_risky
    share = _share_meeting(case, achieved.model, target) if passes and target else None
    return Trial(
        pfd_avg=achieved.pfd_avg,
        pfh=achieved.pfh,
        measure=achieved.measure,
        sil_limit=sil_limit(achieved.sil_architecture, achieved.sil_systematic),
        achieved_sil=achieved.achieved_sil,
        spurious_trip_rate=achieved.spurious_trip_rate,
        passes=passes and _is_confident(case, share),
        p_meets_target=share,
        too_risky=too_risky,
        too_slow=bool(achieved.slowness),
        risk_ratio=ratio,
    )


def try_tests(case: SifCase, target: Target, limit: int, spurious_trip_rate: float) -> Trial:
    """Return the trial of a new test plan, which leaves the SIL limit and the trips as they are."""
    if case.sif.mode is not DemandMode.LOW:  # There the verdict needs the PFDavg too.
        return try_design(case, target)
    model, measure = deciding_measure(case, design_of(case))
    passes = limit >= target.sil and bool(target.met_by(measure)) and not slowness(case)
    too_risky, ratio = _risk(case, target) if passes else (False, None)
    passes = passes and not too_risky
    share = _share_meeting(case, model, target) if passes else None
    return Trial(
        pfd_avg=float(measure),
        pfh=None,
        measure=float(measure),
        sil_limit=limit,
        achieved_sil=min(limit, int(sil_of(measure))),
        spurious_trip_rate=spurious_trip_rate,
        passes=passes and _is_confident(case, share),
        p_meets_target=share,
        too_risky=too_risky,
        risk_ratio=ratio,
    )


def deciding_measure(case: SifCase, design: Design) -> tuple[str, Numbers]:
    """Return the model that decides, and its PFDavg [-] or, in high demand, its PFH [1/h]."""
    model, measure = case.settings.model, case.sif.mode.measure
    try:
        return model, MODELS[model](design, measure)
    except NotApplicable:
        return "exact", MODELS["exact"](design, measure)


def sil_limit(architecture: int | None, systematic: int | None) -> int:
    return min(MAX_SIL if sil is None else sil for sil in (architecture, systematic))


def limit_of(target: Target) -> float:
    return math.inf if target.limit is None else target.limit


def shortfall(measure: ArrayLike, limit: ArrayLike, target: Target) -> Floats:
    """Return how far designs are from a target: decades over its limit, plus SILs under it."""
    decades = np.log10(np.maximum(np.divide(measure, max(limit_of(target), 1e-300)), 1.0))
    return np.asarray(decades + np.maximum(np.subtract(target.sil, limit), 0))


def _risk(case: SifCase, target: Target) -> tuple[bool, float | None]:
    if not is_entangled(case):
        return False, None
    risk = risk_of(case)
    return any(risk.failures(target)), float(risk.ratios[0])


def _share_meeting(case: SifCase, model: str, target: Target) -> float | None:
    return None if case.settings.confidence is None else sample(case, model, target).p_meets_target


def _is_confident(case: SifCase, share: float | None) -> bool:
    return share is None or share >= (case.settings.confidence or 0.0)
