"""Whether the hardware meets its target, and why, in words."""

import math
from dataclasses import dataclass
from typing import Literal

from siltools.assessment.hardware import Achieved
from siltools.assessment.hardware_findings import OFTEN_DOWN
from siltools.model.bands import BEYOND_ONE_SIF, DemandMode, band_top
from siltools.model.notation import rrf_text, scientific
from siltools.model.target import Target


@dataclass(frozen=True)
class Verdict:
    status: Literal["pass", "fail", "no_target"]
    reason: str
    margin: float | None
    """The target's limit over the achieved PFDavg or PFH [-]; under 1 falls short."""


def judge(achieved: Achieved, target: Target | None) -> Verdict:
    """Return the verdict. A failure names every limit that falls short."""
    verdict = _against_target(achieved, target)
    if not achieved.slowness:
        return verdict
    rest = verdict.reason if verdict.status != "pass" else f"{_attainment(achieved)}."
    return Verdict("fail", f"Too slow: {achieved.slowness}. {rest}", verdict.margin)


def _against_target(achieved: Achieved, target: Target | None) -> Verdict:
    if target is None:
        return Verdict("no_target", f"No target. {_attainment(achieved)}.", None)
    limit = _limit(target)
    margin = limit / achieved.measure if limit is not None and achieved.measure > 0 else None
    margin = margin if margin is not None and math.isfinite(margin) else None
    if target.level >= BEYOND_ONE_SIF:
        reason = (
            "The hazard needs more than SIL 4, which one SIF cannot give: add protection layers "
            f"or change the process. {_attainment(achieved)}."
        )
        return Verdict("fail", reason, margin)
    goal = f"SIL {target.sil}" if target.sil else "its target (below SIL 1)"
    if shortfalls := _shortfalls(achieved, target, limit):
        lead = f"Misses {goal}" if achieved.achieved_sil < target.sil else "Misses its target"
        return Verdict("fail", f"{lead}: {'; '.join(shortfalls)}.", margin)
    room = ""
    if limit is not None and margin is not None:
        room = f" with a margin of {rrf_text(margin)} on {figure_words(limit, achieved.mode)}"
    return Verdict("pass", f"Meets {goal}{room}. {_attainment(achieved)}.", margin)


def _limit(target: Target) -> float | None:
    """Return the tighter of the stated limit and the top of the target's band."""
    top = band_top(target.sil, target.mode) if target.sil else None
    return min((limit for limit in (target.limit, top) if limit is not None), default=None)


def figure_words(value: float, mode: DemandMode, digits: int = 3) -> str:
    if mode is not DemandMode.LOW:
        return f"PFH {scientific(value, digits)}/h"
    rrf = f" (RRF {rrf_text(1 / value)})" if value > 1e-300 else ""
    return f"PFDavg {scientific(value, digits)}{rrf}"


def _shortfalls(achieved: Achieved, target: Target, limit: float | None) -> list[str]:
    found = []
    often_down = achieved.mode is not DemandMode.LOW and achieved.pfd_avg > OFTEN_DOWN
    if not target.met_by(achieved.measure):
        found.append(_excess(achieved, limit or 0.0))
    elif often_down and not target.met_by(working := pfh_while_working(achieved)):
        found.append(
            f"{figure_words(achieved.measure, achieved.mode)} is low only because the SIF is down "
            f"for {achieved.pfd_avg:.0%} of the mission, and while it works it fails at "
            f"{scientific(working)}/h"
        )
    if achieved.sil_architecture < target.sil:
        found.append(_architecture(achieved))
    if achieved.sil_systematic is not None and achieved.sil_systematic < target.sil:
        found.append(_capability(achieved))
    return found


def pfh_while_working(achieved: Achieved) -> float:
    """Return the failures for each working hour [1/h], some of which the exact PFH hides.

    Without this figure, a SIF in high demand could pass by never being tested.
    """
    down = achieved.pfd_avg if achieved.model == "exact" else 0.0
    # One that is always down has no working hour, and meets no target.
    return achieved.measure / (1 - down) if down < 1 - 1e-12 else 1.0


def _excess(achieved: Achieved, limit: float) -> str:
    measure, mode = achieved.measure, achieved.mode
    # A near miss gets the digits that show it.
    digits = next((d for d in range(3, 10) if scientific(measure, d) != scientific(limit, d)), None)
    if digits is None:
        return f"{figure_words(measure, mode)} is on the band's edge, and must be below it"
    ratio = measure / limit if limit else math.inf
    by = f"{rrf_text(ratio)} times" if ratio >= 1.5 else f"{100 * (ratio - 1):.2g}% above"
    has, may = (figure_words(value, mode, digits) for value in (measure, limit))
    return f"{has} is {by} the limit, {may}"


def _architecture(achieved: Achieved) -> str:
    where = f" ({', '.join(achieved.least_tolerant)})" if achieved.least_tolerant else ""
    return f"the architecture allows only SIL {achieved.sil_architecture}{where}"


def _capability(achieved: Achieved) -> str:
    where = f" ({', '.join(achieved.least_capable)})" if achieved.least_capable else ""
    return f"systematic capability allows only SIL {achieved.sil_systematic}{where}"


def _attainment(achieved: Achieved) -> str:
    """Say which SIL is achieved, and which limit keeps it from being higher."""
    sil, figure = achieved.achieved_sil, figure_words(achieved.measure, achieved.mode)
    if sil == achieved.sil_probabilistic:
        return f"{figure} achieves {f'SIL {sil}' if sil else 'no SIL'}"
    binding = [
        words(achieved)
        for limit, words in (
            (achieved.sil_architecture, _architecture),
            (achieved.sil_systematic, _capability),
        )
        if limit == sil
    ]
    return f"{figure} is in the SIL {achieved.sil_probabilistic} band, but {' and '.join(binding)}"
