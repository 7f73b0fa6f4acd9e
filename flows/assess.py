"""The main job as a Prefect flow."""

from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from siltools.pipeline.compute import Results, gather
from siltools.pipeline.freshness import unchanged_summary
from siltools.pipeline.progress import announce_wait
from siltools.pipeline.publishing import Job
from siltools.pipeline.request import RunRequest, cores
from siltools.store.attempts import attempt, utc_now
from siltools.store.summary import RunSummary

from . import tasks
from .notices import leave_notices

T = TypeVar("T")


def _whole(value: T) -> T:
    """Stop Prefect from searching an argument, row by row, for futures."""
    return cast(T, quote(value))


@flow(name="siltools", persist_result=False)
def assess_project(
    project: str,
    db: str | None = None,
    draws: int | None = None,
    seed: int | None = None,
    force: bool = False,
    batch_size: int | None = None,
    dask: str | None = None,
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
    """
    request = RunRequest.of(project, db, draws=draws, seed=seed, force=force, batch_size=batch_size)
    with attempt(request.db, announce_wait):
        started_at = utc_now()
        snapshot = tasks.read(request.project)
        summary = unchanged_summary(request, snapshot)
        if summary is None:
            ingested = tasks.ingest(_whole(snapshot), request.overrides)
            validated = tasks.validate(_whole(snapshot), _whole(ingested))
            job = tasks.plan(request, _whole(snapshot), _whole(ingested), _whole(validated))
            computed = _compute(job, dask) if job.plan.batches else {}
            runner = "dask" if dask else "prefect"
            summary = tasks.publish(_whole(job), _whole(computed), runner, started_at)
    leave_notices(summary)
    return summary


def _task_runner(dask: str | None) -> AbstractContextManager[Any]:
    if dask is None:
        return ThreadPoolTaskRunner(max_workers=cores())
    from .cluster import dask_runner

    return dask_runner(dask)


def _compute(job: Job, dask: str | None) -> Results:
    # The runner starts only now, so a scheduled run with nothing to do starts no cluster.
    with _task_runner(dask) as runner:
        futures = []
        for plain in job.plan.batches:
            batch = _whole(plain)
            if plain.machines:
                futures.append(runner.submit(tasks.machinery, {"batch": batch}))
                continue
            determined = runner.submit(tasks.determine, {"batch": batch})
            verified = runner.submit(tasks.verify, {"batch": batch})
            inputs = {"batch": batch, "determined": determined, "verified": verified}
            futures.append(runner.submit(tasks.sample, inputs))
        return gather(job.plan, (future.result() for future in futures))
