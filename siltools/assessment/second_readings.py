"""Asks about an assumption only where the other reading of it would fail a SIF that passes."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from siltools.assessment.hardware import Achieved, achieve
from siltools.assessment.risk import risk_failure
from siltools.assessment.verdict import figure_words, judge
from siltools.determination.answers import lopa_requirement
from siltools.determination.lopa import lopa_need
from siltools.determination.study import study_of
from siltools.model.case import SifCase
from siltools.model.results.findings import Finding
from siltools.model.target import Target


@dataclass(frozen=True)
class Doubt:
    """An assumption, and the case as it would be if that were wrong."""

    question: Finding
    """Its message says what is assumed, and what the other reading is."""
    otherwise: Callable[[SifCase], SifCase]
    advice: str


def deciding_doubts(
    case: SifCase, target: Target, passes: Sequence[Achieved], doubts: Sequence[Doubt]
) -> Iterator[Finding]:
    """Yield the doubts that fail the SIF alone, and the others if they fail it together.

    ``passes`` has what the SIF achieves by each model that passes it today.
    """

    def outcome(some: Sequence[Doubt]) -> str:
        other = functools.reduce(lambda edited, doubt: doubt.otherwise(edited), some, case)
        return _failure(case, other, target, passes) if some else ""

    if not (together := outcome(doubts)):
        return
    alone = [outcome([doubt]) for doubt in doubts] if len(doubts) > 1 else [together]
    if any(alone):
        together = outcome([doubt for doubt, fails in zip(doubts, alone, strict=True) if not fails])
    for doubt, fails in zip(doubts, alone, strict=True):
        if fails or together:
            lead = "Then" if fails else "Then, with its other doubts,"
            words = f"{lead} {case.sif.sif_id} would fail: {fails or together}. {doubt.advice}"
            yield replace(doubt.question, message=f"{doubt.question.message} {words}")


def _failure(case: SifCase, other: SifCase, target: Target, passes: Sequence[Achieved]) -> str:
    """Return in words how the other reading fails, or nothing if it passes."""
    if other.hazards is not case.hazards:
        sheets = list(study_of(other).sheets.values())
        need = lopa_requirement(lopa_need(sheets, mode=target.mode))
        limits = [limit for limit in (target.limit, need.limit(target.mode)) if limit is not None]
        target = replace(
            target, level=max(target.level, need.level), limit=min(limits, default=None)
        )
    for achieved in passes:
        if other.subsystems is not case.subsystems or other.mission_time != case.mission_time:
            settings = replace(case.settings, model=achieved.model)
            achieved = achieve(replace(other, settings=settings))
        if judge(achieved, target).status == "fail":
            limit = f" and {figure_words(target.limit, target.mode)}" if target.limit else ""
            has = f"SIL {achieved.achieved_sil} and {figure_words(achieved.measure, target.mode)}"
            return f"it would need SIL {target.sil}{limit}, and have {has}"
    return risk_failure(other, target)
