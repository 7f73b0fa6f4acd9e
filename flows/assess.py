"""The main job as a Prefect flow."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from prefect import flow
from prefect.exceptions import UnfinishedRun
from prefect.task_runners import ThreadPoolTaskRunner

from siltools.pipeline.compute import Results, gather
from siltools.pipeline.freshness import unchanged_summary
from siltools.pipeline.plan import BATCHES, Plan
from siltools.pipeline.progress import announce_wait
from siltools.pipeline.publishing import Job
from siltools.pipeline.request import RunRequest
from siltools.pipeline.unannounced import announcing, begin_announcing
from siltools.pipeline.workers import Workers, cores, local_workers
from siltools.store.attempts import attempt, utc_now
from siltools.store.summary import RunSummary

from . import tasks
from .notices import leave_notices
from .tasks import Sealed
from .ticks import tick

_LOCAL_BATCHES = 4
"""Few, since recording a task costs Prefect as much as computing five SIFs."""


@flow(name="siltools", persist_result=False)
def assess_project(
    project: str,
    db: str | None = None,
    draws: int | None = None,
    seed: int | None = None,
    force: bool = False,
    batch_size: int | None = None,
    dask: str | None = None,
    as_of: str | None = None,
) -> RunSummary:
    """Work out every SIF's target SIL, achieved SIL and uncertainty, and publish them.

    Args:
        project: Absolute path of a folder of tables, a workbook, a table or an Open-PHA study.
        db: Absolute path of the results database; by default in the project's folder.
        draws: Overrides the project's number of draws.
        seed: Overrides the project's seed.
        force: Recompute every SIF, even if nothing changed.
        batch_size: SIFs in each task.
        dask: A Dask scheduler's address, or "local" to start a cluster.
        as_of: Overrides the day to which the logs are reviewed, as 2026-12-24.
    """
    request = RunRequest.of(
        project, db, draws=draws, seed=seed, force=force, batch_size=batch_size, as_of=as_of
    )
    with (
        attempt(request.db, announce_wait, request.places),
        tick(request.db),
        local_workers() as workers,
    ):
        started_at = utc_now()
        begin_announcing(request.db)
        snapshot = tasks.read(request.project)
        summary = unchanged_summary(request, snapshot.value)
        if summary is None:
            ingested = tasks.ingest(snapshot, request.overrides)
            if dask is None and (request.force or not request.db.exists()):
                workers.expect_all(ingested.value.tables)
            validated = tasks.validate(snapshot, ingested)
            batches = BATCHES if dask else _LOCAL_BATCHES
            job = tasks.plan(request, snapshot, ingested, validated, None, batches)
            with job.value.draft:
                computed = _compute(job.value, dask, workers) if job.value.plan.batches else {}
                workers.stop()  # their memory is free before publishing needs its own
                runner = "dask" if dask else "prefect"
                summary = tasks.publish(job, Sealed(computed), runner, started_at).value
    with announcing(summary) as news:
        leave_notices(news)
    return summary


@contextmanager
def _task_runner(
    plan: Plan, dask: str | None, workers: Workers
) -> Iterator[tuple[Any, Workers | None]]:
    """Yield the runner, and the processes that its tasks are to use, if it has none itself."""
    if dask is not None:
        from .cluster import dask_runner

        with dask_runner(dask) as runner:
            yield runner, None
        return
    # A thread for each of a batch's three tasks, as the last only waits at first.
    threads: ThreadPoolTaskRunner[Any] = ThreadPoolTaskRunner(max_workers=3 * cores())
    with threads:
        workers.expect(plan.to_compute)
        yield threads, workers


def _compute(job: Job, dask: str | None, local: Workers) -> Results:
    plan = job.plan
    # The runner starts only now, so a scheduled run with nothing to do starts no cluster.
    with _task_runner(plan, dask, local) as (runner, workers):

        def submit(step: object, *inputs: object) -> Any:
            return runner.submit(step, {"inputs": list(inputs), "workers": workers})

        futures, upstream = [], []
        for batch in map(Sealed, plan.batches):
            if batch.value.machines:
                futures.append(submit(tasks.machinery, batch))
                continue
            determined, verified = submit(tasks.determine, batch), submit(tasks.verify, batch)
            upstream += [determined, verified]
            futures.append(submit(tasks.sample, batch, determined, verified))
        job.get_ready()
        try:
            return gather(plan.to_compute, (future.result().value for future in futures))
        except UnfinishedRun:
            for future in upstream:
                future.result()  # raises the failure that held the later task back
            raise
