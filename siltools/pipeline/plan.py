"""Decides which SIFs must be computed, and which results still hold."""

import hashlib
import math
import os
from dataclasses import dataclass, field

from siltools.model.case import SifCase
from siltools.model.fields import fold
from siltools.model.results.findings import Finding, finding
from siltools.model.results.reuse import Fingerprint
from siltools.model.results.row import Row
from siltools.pipeline.versions import method_hash
from siltools.store.history import Latest
from siltools.validate.project import Validated

# Enough batches to share the work and move the progress bar; few enough that Prefect's cost
# for each task stays small.
BATCHES = 16


@dataclass(frozen=True)
class Batch:
    """The unit of work. It is all that a worker needs, so workers share no disk."""

    cases: tuple[SifCase, ...] = field(repr=False)
    method_hash: str


@dataclass(frozen=True)
class Plan:
    batches: tuple[Batch, ...]
    fingerprints: dict[str, str]
    """By owner, for every function of the project."""
    reused: dict[str, list[Row]]
    """By owner, the rows that still hold."""
    findings: tuple[Finding, ...] = ()

    @property
    def to_compute(self) -> int:
        return sum(len(batch.cases) for batch in self.batches)


def owner_of(case: SifCase) -> str:
    return f"sif:{fold(case.sif.sif_id)}"


def cores() -> int:
    return os.cpu_count() or 1


def plan_work(
    validated: Validated, latest: Latest | None, *, force: bool = False, size: int | None = None
) -> Plan:
    """Split the SIFs whose fingerprints are new into batches of ``size``, and keep the rest."""
    fingerprints = {
        owner_of(case): hashlib.sha256(f"{method_hash()}{case!r}".encode()).hexdigest()
        for case in validated.cases
    }
    reused: dict[str, list[Row]] = {}
    findings = []
    if latest and not latest.intact:
        message = (
            f"The stored results of run {latest.run.run_id} were edited, so none is reused. "
            "See what was edited with: siltools audit"
        )
        findings.append(finding("warning", "edited_results", message))
    elif latest and not force:
        same = (f for f in latest.of(Fingerprint) if fingerprints.get(f.owner) == f.fingerprint)
        reused = latest.by_owner({stored.owner for stored in same})
    cases = [case for case in validated.cases if owner_of(case) not in reused]
    size = size or max(1, math.ceil(len(cases) / max(BATCHES, 2 * cores())))
    batches = (Batch(tuple(cases[i : i + size]), method_hash()) for i in range(0, len(cases), size))
    return Plan(tuple(batches), fingerprints, dict(reused), tuple(findings))
