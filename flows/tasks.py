"""The pipeline's steps as Prefect tasks."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE

from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.compute import determine_batch, machinery_batch, sample_batch, verify_batch
from siltools.pipeline.inputs import ingest_files, validate_tables
from siltools.pipeline.publishing import prepare_job, publish_job

P = ParamSpec("P")
R = TypeVar("R")


def _step(function: Callable[P, R], name: str) -> Task[P, R]:
    # The database's fingerprints do the caching, and no plant data is stored in Prefect.
    return task(name=name, cache_policy=NO_CACHE, persist_result=False)(function)


read = _step(take_snapshot, "read")
ingest = _step(ingest_files, "ingest")
validate = _step(validate_tables, "validate")
plan = _step(prepare_job, "plan")
determine = _step(determine_batch, "determination")
verify = _step(verify_batch, "verification")
sample = _step(sample_batch, "uncertainty")
machinery = _step(machinery_batch, "machinery")
publish = _step(publish_job, "publish")
