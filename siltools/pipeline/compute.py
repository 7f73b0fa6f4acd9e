"""The calculating steps, each for a batch. Any runner may run them anywhere."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from siltools.assessment.doubt import sample
from siltools.assessment.hardware import Verified, verify
from siltools.assessment.impairments import impairments
from siltools.assessment.status import invalid_status, verdict_rows
from siltools.assessment.targets import Determined, determine
from siltools.assessment.terms import element_terms
from siltools.machinery.verdict.status import assess_machine
from siltools.model.case import SifCase
from siltools.model.errors import UnusableError
from siltools.model.machine_case import MachineCase
from siltools.model.results.findings import finding
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.optimisation.advice import advise
from siltools.pipeline.batch import Batch, owner_of
from siltools.pipeline.progress import announce
from siltools.pipeline.service import service_basis
from siltools.pipeline.versions import method_hash

T = TypeVar("T")

Results: TypeAlias = dict[str, list[Row]]
"""Each function's rows, by owner."""


@dataclass(frozen=True)
class Refusal:
    """A method refused one SIF's values. That SIF is invalid, and the plant's others go on."""

    message: str


def _try(step: Callable[..., T], case: SifCase | MachineCase, *more: object) -> T | Refusal:
    try:
        return step(case, *more)
    except (ValueError, ArithmeticError) as error:
        return Refusal(f"It cannot be computed: {error}. Check its inputs.")


def _checked(batch: Batch) -> Batch:
    if batch.method_hash != method_hash():
        raise UnusableError(
            "A worker has another version of siltools, NumPy or SciPy than this run, and could "
            "give other numbers. Install the same versions on every worker."
        )
    return batch


def determine_batch(batch: Batch) -> list[Determined | Refusal | None]:
    return [None if case.errors else _try(determine, case) for case in _checked(batch).cases]


def verify_batch(batch: Batch) -> list[Verified | Refusal | None]:
    return [
        _try(verify, case) if case.subsystems and not case.errors else None
        for case in _checked(batch).cases
    ]


def sample_batch(
    batch: Batch,
    determined: list[Determined | Refusal | None],
    verified: list[Verified | Refusal | None],
) -> Results:
    """Sample each SIF's hardware against its target, and give its verdict."""
    results = {}
    for case, targets, hardware in zip(_checked(batch).cases, determined, verified, strict=True):
        refusals = (step for step in (targets, hardware) if isinstance(step, Refusal))
        if case.errors:
            rows: list[Row] | Refusal = [invalid_status(case, case.errors)]
        else:
            rows = next(refusals, None) or _try(_conclude, case, targets, hardware)
        if isinstance(rows, Refusal):
            error = finding("not_computable", rows.message, case.sif)
            rows = [
                invalid_status(case, (rows.message,)),
                dataclasses.replace(error, sif_id=case.sif.sif_id),
            ]
        results[owner_of(case)] = rows
    return results


def _conclude(case: SifCase, determined: Determined, verified: Verified | None) -> list[Row]:
    sampled = sample(case, verified.model, determined.target) if verified else None
    rows = verdict_rows(case, determined, verified, sampled)
    status = next(row for row in rows if isinstance(row, SifStatus))
    terms = element_terms(case) if verified else ()
    target = determined.target
    losses = impairments(case, target, passes=status.status == "pass") if verified else ()
    basis = service_basis(case, determined, status) if case.settings.in_service else ()
    return [
        *rows,
        *terms,
        *losses,
        *basis,
        *advise(case, target, determined.hazard_frequency, status),
    ]


def machinery_batch(batch: Batch) -> Results:
    results = {}
    for case in _checked(batch).machines:
        rows = _try(assess_machine, case)
        if isinstance(rows, Refusal):
            error = finding("not_computable", rows.message)
            rows = [
                *assess_machine(dataclasses.replace(case, errors=(rows.message,))),
                dataclasses.replace(error, sif_id=case.function_id),
            ]
        results[owner_of(case)] = rows
    return results


def compute_batch(batch: Batch) -> Results:
    if batch.machines:
        return machinery_batch(batch)
    return sample_batch(batch, determine_batch(batch), verify_batch(batch))


def gather(expected: int, finished: Iterable[Results]) -> Results:
    """Collect the batches' results, for so many functions, as they finish."""
    results: Results = {}
    announce("Computing", 0, expected)
    for batch in finished:
        results |= batch
        announce("Computing", len(results), expected)
    return results
