"""Runs the steps in this process, without Prefect."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.freshness import unchanged_summary
from siltools.pipeline.progress import announce_wait
from siltools.pipeline.request import RunRequest
from siltools.store.attempts import attempt, utc_now
from siltools.store.summary import RunSummary

if TYPE_CHECKING:
    from siltools.pipeline.compute import Results
    from siltools.pipeline.plan import Plan


def run_direct(request: RunRequest) -> RunSummary:
    with attempt(request.db, announce_wait):
        started_at = utc_now()
        snapshot = take_snapshot(request.project)
        if summary := unchanged_summary(request, snapshot):
            return summary
        # These take seconds to import, which a run with nothing to do is spared.
        from siltools.pipeline.inputs import ingest_files, validate_tables
        from siltools.pipeline.publishing import prepare_job, publish_job

        ingested = ingest_files(snapshot, request.overrides)
        job = prepare_job(request, snapshot, ingested, validate_tables(snapshot, ingested))
        return publish_job(job, compute_plan(job.plan), "direct", started_at)


def compute_plan(plan: "Plan") -> "Results":
    from siltools.pipeline.compute import compute_batch, gather
    from siltools.pipeline.plan import cores

    pool = ThreadPoolExecutor(cores())
    try:
        return gather(plan, pool.map(compute_batch, plan.batches))
    finally:
        pool.shutdown(cancel_futures=True)
