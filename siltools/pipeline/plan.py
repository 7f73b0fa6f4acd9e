"""Decides which SIFs must be computed, and which results still hold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from siltools.model.results.findings import Finding, finding
from siltools.model.results.reuse import Fingerprint
from siltools.model.results.row import Row
from siltools.pipeline.batch import Batch, owner_of
from siltools.pipeline.fingerprints import fingerprints_of
from siltools.pipeline.versions import method_hash
from siltools.pipeline.workers import cores
from siltools.store.history import Latest
from siltools.validate.project import Validated

T = TypeVar("T")

BATCHES = 16
"""Enough to share the work and move the progress bar."""


@dataclass(frozen=True)
class Plan:
    batches: tuple[Batch, ...]
    fingerprints: dict[str, str]
    """By owner, for every function of the project."""
    reused: dict[str, list[Row]]
    """By owner whose stored results still hold, its rows of the types that ``last_run`` reads."""
    findings: tuple[Finding, ...] = ()

    @property
    def to_compute(self) -> int:
        return sum(len(batch.cases) + len(batch.machines) for batch in self.batches)


def plan_work(
    validated: Validated,
    latest: Latest | None,
    *,
    force: bool = False,
    size: int | None = None,
    count: int = BATCHES,
) -> Plan:
    """Split the SIFs whose fingerprints are new into batches, and keep the rest.

    Without a ``size``, there are ``count`` batches, or two for each core if that is more.
    """
    fingerprints = fingerprints_of([*validated.cases, *validated.machines], method_hash())
    reused: dict[str, list[Row]] = {}
    findings = []
    if latest and not latest.intact:
        message = (
            f"The stored results of run {latest.run.run_id} were edited, so none is reused. "
            "See what was edited with: siltools audit"
        )
        findings.append(finding("edited_results", message))
    elif latest and not force:
        stored = (row for _, row in latest.loaded if isinstance(row, Fingerprint))
        reused = {f.owner: [] for f in stored if fingerprints.get(f.owner) == f.fingerprint}
        for owner, row in latest.loaded:
            if owner in reused:
                reused[owner].append(row)
    cases = [case for case in validated.cases if owner_of(case) not in reused]
    machines = [case for case in validated.machines if owner_of(case) not in reused]
    size = size or max(1, math.ceil((len(cases) + len(machines)) / max(count, 2 * cores())))
    batches = [
        *(Batch(method_hash(), cases=some) for some in _split(cases, size)),
        *(Batch(method_hash(), machines=some) for some in _split(machines, size)),
    ]
    return Plan(tuple(batches), fingerprints, reused, tuple(findings))


def _split(items: Sequence[T], size: int) -> Iterator[tuple[T, ...]]:
    return (tuple(items[start : start + size]) for start in range(0, len(items), size))
