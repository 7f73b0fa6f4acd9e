"""The pipeline's steps as Prefect tasks."""

import functools
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from prefect import Task, task
from prefect.cache_policies import NO_CACHE

from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.compute import determine_batch, machinery_batch, sample_batch, verify_batch
from siltools.pipeline.inputs import ingest_files, validate_tables
from siltools.pipeline.publishing import prepare_job, publish_job
from siltools.pipeline.workers import Workers

T = TypeVar("T")


class Sealed(Generic[T]):
    """A value that Prefect and Dask pass on whole, and do not search, row by row, for futures."""

    def __init__(self, value: T) -> None:
        self.value = value


def _task(step: Callable[..., Sealed[T]], name: str) -> Task[..., Sealed[T]]:
    step.__qualname__ = step.__name__ = name
    # The database's fingerprints do the caching, and no plant data is stored in Prefect.
    return task(name=name, cache_policy=NO_CACHE, persist_result=False)(step)


def _step(function: Callable[..., T], name: str) -> Task[..., Sealed[T]]:
    """Return a task that opens its sealed arguments, and seals its result."""

    @functools.wraps(function, assigned=("__doc__",))
    def step(*arguments: Any) -> Sealed[T]:
        return Sealed(function(*(a.value if isinstance(a, Sealed) else a for a in arguments)))

    return _task(step, name)


def _batch_step(function: Callable[..., T], name: str) -> Task[..., Sealed[T]]:
    """Return a task that computes in one of the ``workers``, or without them where it runs."""

    def step(inputs: list[Sealed[Any]], workers: Workers | None) -> Sealed[T]:
        call = functools.partial(function, *(sealed.value for sealed in inputs))
        return Sealed(workers.call(call) if workers else call())

    return _task(step, name)


read = _step(take_snapshot, "read")
ingest = _step(ingest_files, "ingest")
validate = _step(validate_tables, "validate")
plan = _step(prepare_job, "plan")
determine = _batch_step(determine_batch, "determination")
verify = _batch_step(verify_batch, "verification")
sample = _batch_step(sample_batch, "uncertainty")
machinery = _batch_step(machinery_batch, "machinery")
publish = _step(publish_job, "publish")
