"""Runs the steps without Prefect."""

from concurrent.futures import ThreadPoolExecutor

from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.freshness import unchanged_summary
from siltools.pipeline.last_run import last_run
from siltools.pipeline.progress import announce_wait
from siltools.pipeline.request import RunRequest
from siltools.pipeline.workers import local_workers
from siltools.store.attempts import attempt, utc_now
from siltools.store.summary import RunSummary
from siltools.store.views import all_views

_BATCHES = 64
"""Many, so that no core waits long for the last."""


def run_direct(request: RunRequest) -> RunSummary:
    with attempt(request.db, announce_wait, request.places), local_workers(helps=True) as workers:
        started_at = utc_now()
        snapshot = take_snapshot(request.project)
        if summary := unchanged_summary(request, snapshot):
            return summary
        all_views()  # It imports modules, which two threads at once can deadlock on.
        with ThreadPoolExecutor(1) as aside:  # DuckDB hashes the stored rows without Python's lock.
            latest = aside.submit(last_run, request)
            # These take seconds to import, which a run with nothing to do is spared.
            from siltools.assessment.doubt import forget_draws
            from siltools.pipeline.compute import gather
            from siltools.pipeline.inputs import ingest_files, validate_tables
            from siltools.pipeline.publishing import prepare_job, publish_job

            ingested = ingest_files(snapshot, request.overrides)
            if request.force or not request.db.exists():
                workers.expect_all(ingested.tables)
            validated = validate_tables(snapshot, ingested)
            job = prepare_job(request, snapshot, ingested, validated, latest, _BATCHES)
        with job.draft:
            results = workers.start(job.plan)
            job.get_ready()
            computed = gather(job.plan.to_compute, results)
            workers.stop()  # their memory, and ours, is free before publishing needs its own
            forget_draws()
            return publish_job(job, computed, "direct", started_at)
