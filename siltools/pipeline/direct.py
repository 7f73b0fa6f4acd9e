"""Runs the steps without Prefect."""

from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.freshness import unchanged_summary
from siltools.pipeline.progress import announce_wait
from siltools.pipeline.request import RunRequest
from siltools.pipeline.workers import local_workers
from siltools.store.attempts import attempt, utc_now
from siltools.store.summary import RunSummary


def run_direct(request: RunRequest) -> RunSummary:
    with attempt(request.db, announce_wait, request.places), local_workers() as workers:
        started_at = utc_now()
        snapshot = take_snapshot(request.project)
        if summary := unchanged_summary(request, snapshot):
            return summary
        # These take seconds to import, which a run with nothing to do is spared.
        from siltools.pipeline.compute import gather
        from siltools.pipeline.inputs import ingest_files, validate_tables
        from siltools.pipeline.publishing import prepare_job, publish_job

        ingested = ingest_files(snapshot, request.overrides)
        if request.force or not request.db.exists():
            workers.expect_all(ingested.tables)
        job = prepare_job(request, snapshot, ingested, validate_tables(snapshot, ingested))
        results = workers.start(job.plan)
        _ = job.inputs  # made while the workers compute
        computed = gather(job.plan.to_compute, results)
        workers.stop()  # their memory is free before publishing needs its own
        return publish_job(job, computed, "direct", started_at)
