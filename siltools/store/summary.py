"""What a run came to."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from duckdb import DuckDBPyConnection

from siltools.model.fields import fold
from siltools.model.results.changes import Change
from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.model.results.service import SifOperation
from siltools.model.results.status import STATUSES, SifStatus
from siltools.store.history import in_run, read_rows
from siltools.store.runs import Run, read_run


@dataclass(frozen=True)
class RunSummary:
    """The latest run. The rows have the attributes of the views of the same names."""

    db: Path
    run: Run = field(repr=False)
    unchanged: bool
    """True where nothing had changed, so no run was added and this is the last one."""
    sif_status: tuple[SifStatus, ...] = field(repr=False)
    machine_status: tuple[MachineStatus, ...] = field(repr=False)
    findings: tuple[Finding, ...] = field(repr=False)
    changes: tuple[Change, ...] = field(repr=False)
    scenarios: int = field(repr=False)
    """The number of hazard scenarios that were read."""
    questions: tuple[Question, ...] = field(default=(), repr=False)
    sif_operation: tuple[SifOperation, ...] = field(default=(), repr=False)
    came_to_need_action: tuple[SifOperation, ...] = field(default=(), repr=False)
    """Those whose standing is ``act``, and was not in the run before."""

    @property
    def run_id(self) -> int:
        return self.run.run_id

    @property
    def exit_status(self) -> int:
        """0, or 1 where some rows are bad."""
        return self.run.exit_status

    @property
    def counts(self) -> dict[str, int]:
        """The number of SIFs of each status."""
        found = Counter(row.status for row in self.sif_status)
        return {status: found[status] for status in STATUSES}

    @property
    def provisional(self) -> int:
        """The number of SIFs and machine functions that pass with an open question."""
        sifs, machines = self.sif_status, self.machine_status
        return [*(row.verdict for row in sifs), *(row.verdict for row in machines)].count(
            "provisional"
        )

    @property
    def misses_target(self) -> bool:
        """Whether any SIF or machine function fails."""
        sifs, machines = self.sif_status, self.machine_status
        return "fail" in {*(row.status for row in sifs), *(row.status for row in machines)}


def read_summary(
    connection: DuckDBPyConnection, db: Path, *, unchanged: bool = False
) -> RunSummary:
    run = read_run(connection)
    ((scenarios,),) = connection.execute(
        f"SELECT count(*) FROM stored.scenarios WHERE {in_run(run.run_id)}"
    ).fetchall()
    operation = tuple(read_rows(connection, SifOperation, run.run_id))
    before = read_rows(connection, SifOperation, run.run_id - 1, standing="act")
    known = {fold(row.sif_id) for row in (operation if unchanged else before)}
    return RunSummary(
        db,
        run,
        unchanged,
        tuple(read_rows(connection, SifStatus, run.run_id)),
        tuple(read_rows(connection, MachineStatus, run.run_id)),
        tuple(read_rows(connection, Finding, run.run_id)),
        () if unchanged else tuple(read_rows(connection, Change, run.run_id)),
        scenarios,
        tuple(read_rows(connection, Question, run.run_id)),
        operation,
        tuple(r for r in operation if r.standing == "act" and fold(r.sif_id) not in known),
    )
