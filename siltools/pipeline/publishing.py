"""The last step: a run's rows and record go into the database."""

import dataclasses
import functools
import json
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime

import siltools
from siltools.ingest.project import Ingested
from siltools.model.dates import day_of
from siltools.model.results.row import Row
from siltools.model.sources import Snapshot
from siltools.pipeline.compute import Results
from siltools.pipeline.input_rows import input_rows
from siltools.pipeline.inputs import exit_status
from siltools.pipeline.last_run import last_run
from siltools.pipeline.plan import BATCHES, Plan, plan_work
from siltools.pipeline.progress import announce
from siltools.pipeline.request import RunRequest
from siltools.pipeline.rows import run_rows
from siltools.pipeline.versions import method_hash, package_versions
from siltools.store.changes import compare_runs, new_state, stored_state
from siltools.store.history import Latest
from siltools.store.publish import Draft
from siltools.store.runs import Run
from siltools.store.summary import RunSummary, read_summary
from siltools.store.writing import write_run
from siltools.validate.checker import current_checker
from siltools.validate.project import Validated


@dataclass(frozen=True, repr=False)
class Job:
    """A run that is ready to compute."""

    request: RunRequest
    snapshot: Snapshot
    ingested: Ingested
    validated: Validated
    latest: Latest | None
    plan: Plan
    draft: Draft
    """To be entered before the run goes on, so that it is removed however the run ends."""
    inputs: Callable[[], list[Row]]
    """Gives the rows that show what was read, and makes them only once."""

    def get_ready(self) -> None:
        """Do what publishing needs and the results do not bear on, while they are computed."""
        self.inputs()
        self.draft.begin()


def prepare_job(
    request: RunRequest,
    snapshot: Snapshot,
    ingested: Ingested,
    validated: Validated,
    read_ahead: "Future[Latest | None] | None" = None,
    batches: int = BATCHES,
) -> Job:
    announce("Comparing with the last run")
    inputs = functools.cache(functools.partial(input_rows, snapshot, ingested, validated))
    if read_ahead and not read_ahead.done():
        inputs()
    latest = read_ahead.result() if read_ahead else last_run(request)
    plan = plan_work(validated, latest, force=request.force, size=request.batch_size, count=batches)
    draft = Draft(request.db, latest)
    return Job(request, snapshot, ingested, validated, latest, plan, draft, inputs)


def publish_job(job: Job, computed: Results, runner: str, started_at: datetime) -> RunSummary:
    announce("Publishing")
    owned = run_rows(job.validated, job.inputs(), job.plan, computed)
    rows = [row for _, row in owned]
    settings = job.validated.settings
    calibration = job.validated.calibration
    run = Run(
        started_at=started_at,
        project=job.ingested.name,
        source_name=job.snapshot.name,
        input_hash=job.snapshot.digest(),
        version=siltools.__version__,
        method_hash=method_hash(),
        seed=settings.seed,
        draws=settings.draws,
        settings=json.dumps(
            {**dataclasses.asdict(settings), "calibration": repr(calibration)}, default=str
        ),
        overrides=json.dumps(job.request.overrides),
        packages=json.dumps(package_versions()),
        runner=runner,
        sifs_computed=len(computed),
        sifs_reused=len(job.plan.reused),
        exit_status=exit_status(rows),
        project_path=job.request.places.project,
        database_path=job.request.places.db,
        as_of=day_of(logbook.as_of) if (logbook := job.validated.service.logbook) else None,
    )
    with job.draft.publishing(current_checker().confirm) as connection:
        if job.latest:
            old = stored_state(connection, job.latest.run.run_id)
            owned += [(None, change) for change in compare_runs(old, new_state(run, rows))]
        write_run(connection, run, owned, job.latest, job.plan.reused.keys())
        return read_summary(connection, job.request.db)
