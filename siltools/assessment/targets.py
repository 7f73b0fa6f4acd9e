"""A SIF's target: each method's answer, the policy's choice, and the rows that show them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from siltools.assessment.doubt_rows import DoubtRows
from siltools.assessment.targets_findings import target_findings
from siltools.assessment.targets_steps import graph_steps, lopa_steps
from siltools.determination.answers import (
    assigned_answer,
    credited_answer,
    graph_answers,
    lopa_answer,
    matrix_answer,
    minimum_answer,
)
from siltools.determination.lopa import (
    TINY,
    Worksheet,
    lopa_need,
    mitigated_frequency,
    over_causes,
)
from siltools.determination.policy import (
    Answer,
    choose_target,
    counting_answers,
    is_justified,
    shares_by_sil,
)
from siltools.determination.study import study_of
from siltools.model.bands import level_label, level_sil
from siltools.model.case import SifCase
from siltools.model.frozen import altered
from siltools.model.results.row import Row
from siltools.model.results.targets import Determination
from siltools.model.target import Target
from siltools.uncertainty.sampling import Sampler


@dataclass(frozen=True)
class Determined:
    target: Target | None
    needs_qra: bool
    demand_frequency: float | None
    """Demands on the SIF by LOPA, past the control loops and alarms [1/yr]."""
    rows: tuple[Row, ...]
    hazard_frequency: float | None = None
    """Hazardous events if the SIF never worked, past all layers and modifiers [1/yr]."""
    unassessed: tuple[str, ...] = ()
    """Scenarios of the SIF that no method could evaluate, so that the target may be too low."""
    counting: tuple[Answer, ...] = ()
    """The answers that count towards the target."""
    counted_sheets: tuple[Worksheet, ...] = ()
    """The scenarios' worksheets, if LOPA counts."""
    justified: bool = False
    """Whether an assigned target puts the other methods aside."""
    lopa: Answer | None = None
    """Whether it counts or not."""


def determine(case: SifCase) -> Determined:
    """Return the target of a valid SIF, with the rows and findings behind it."""
    sif, policy = case.sif, case.settings.policy
    study = study_of(case)
    answers: list[Answer] = []
    rows: list[Row] = []
    if study.paths:
        crisp, fuzzy = graph_answers(case, study.paths)
        answers += [crisp, fuzzy]
        rows += DoubtRows(sif.sif_id, fuzzy.method, 0).shares(shares_by_sil(fuzzy.shares or {}))
        rows += graph_steps(case, study.paths)
    if study.cells:
        answers.append(matrix_answer(case, study.cells))
    demands = events = None
    if sheets := list(study.sheets.values()):
        answer, sampled = _hybrid_lopa(case, study.sheets)
        answers.append(answer)
        rows += [*sampled, *(step for sheet in sheets for step in lopa_steps(case, sheet))]
        demands = over_causes(sheets, Worksheet.demands)
        events = over_causes(sheets, lambda s: mitigated_frequency(s.scenario, s.credit))
    if case.criteria.minimum:
        answers.append(minimum_answer(case.criteria.minimum))
    if assigned := assigned_answer(sif):
        answers.append(assigned)
    if case.promises:
        answers.append(credited_answer(case.promises))
    counting = counting_answers(answers, sif, policy)
    target = choose_target(counting, sif.mode, policy)
    rows += [_determination(case, answer, answer in counting) for answer in answers]
    findings = target_findings(case, study, answers, target, demands)
    rows += [altered(found, sif_id=sif.sif_id) for found in findings]
    needs_qra = any(answer.undecided for answer in answers)
    unassessed = tuple(scenario.scenario_id for scenario in study.unassessed)
    return Determined(
        target,
        needs_qra,
        demands,
        tuple(rows),
        events,
        unassessed,
        counting=tuple(counting),
        counted_sheets=tuple(sheets) if target and target.lopa_counts else (),
        lopa=next((answer for answer in answers if answer.method == "lopa"), None),
        justified=is_justified(answers, sif) and len(answers) > len(counting),
    )


def _hybrid_lopa(case: SifCase, sheets: Mapping[int, Worksheet]) -> tuple[Answer, list[Row]]:
    """Return LOPA's answer and, where anything in it is uncertain, the rows of its draws."""
    sampler = Sampler(case.settings)
    need = lopa_need(list(sheets.values()), mode=case.sif.mode)
    drawn = lopa_need(list(sheets.values()), sampler, case.sif.mode)
    if not isinstance(drawn.rrf, np.ndarray):
        return lopa_answer(case, sheets, need, None), []
    answer = lopa_answer(case, sheets, need, drawn)
    # A draw that needs no risk reduction at all has no required PFD.
    finite = drawn.rrf.min() > TINY
    quantity, figure = ("required_pfd", 1 / drawn.rrf) if finite else ("required_rrf", drawn.rrf)
    maker = DoubtRows(case.sif.sif_id, answer.method, figure.size)
    return answer, [
        *maker.of_figure(quantity, figure),
        *maker.of_sil("required_sil", shares_by_sil(answer.shares or {})),
        *maker.sensitivities(quantity, figure, sampler.drawn),
    ]


def _determination(case: SifCase, answer: Answer, counts: bool) -> Determination:
    need = answer.point
    nothing_needed = 0.0 if answer.method == "lopa" else None
    return Determination(
        sif_id=case.sif.sif_id,
        method=answer.method,
        sil=level_sil(need.level),
        label=level_label(need.level),
        required_pfd=need.pfd,
        required_rrf=1 / need.pfd if need.pfd else nothing_needed,
        required_pfh=need.pfh,
        basis=answer.basis,
        counts=counts,
        policy_label=level_label(answer.under(case.settings.policy).level),
    )
