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

T = TypeVar("T")


class Sealed(Generic[T]):
    """A value that Prefect and Dask pass on whole, and do not search, row by row, for futures."""

    def __init__(self, value: T) -> None:
        self.value = value


def _step(function: Callable[..., T], name: str) -> Task[..., Sealed[T]]:
    """Return a task that opens its sealed arguments, and seals its result."""

    @functools.wraps(function, assigned=("__doc__",))
    def step(*arguments: Any, **named: Any) -> Sealed[T]:
        return Sealed(function(*map(_open, arguments), **{k: _open(v) for k, v in named.items()}))

    step.__qualname__ = step.__name__ = name
    # The database's fingerprints do the caching, and no plant data is stored in Prefect.
    return task(name=name, cache_policy=NO_CACHE, persist_result=False)(step)


def _open(argument: Any) -> Any:
    return argument.value if isinstance(argument, Sealed) else argument


read = _step(take_snapshot, "read")
ingest = _step(ingest_files, "ingest")
validate = _step(validate_tables, "validate")
plan = _step(prepare_job, "plan")
determine = _step(determine_batch, "determination")
verify = _step(verify_batch, "verification")
sample = _step(sample_batch, "uncertainty")
machinery = _step(machinery_batch, "machinery")
publish = _step(publish_job, "publish")
