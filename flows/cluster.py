"""Runs the batches on Dask."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import dask
from prefect.client.orchestration import get_client
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect_dask.task_runners import DaskTaskRunner

from siltools.model.errors import UnusableError
from siltools.pipeline.garbage import collect_garbage_rarely
from siltools.pipeline.workers import children_deaf_to_ctrl_c, cores

_LOCAL_CONFIG = {
    # With Dask's own value, every array of draws is fetched from the kernel and given back.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    "distributed.worker.profile.enabled": False,
}


@contextmanager
def dask_runner(address: str) -> Iterator[DaskTaskRunner]:
    """Connect to a scheduler, or start a cluster on this machine where ``address`` is ``local``."""
    with ExitStack() as stack:
        if address == "local":
            runner = stack.enter_context(_local_runner())
        else:
            runner = DaskTaskRunner(address=address, client_kwargs={"timeout": 15})
        try:
            with children_deaf_to_ctrl_c():
                stack.enter_context(runner)
                client = runner.client  # The first use starts a local cluster.
            client.wait_for_workers(1, timeout=120)
        except (OSError, ValueError) as error:
            raise UnusableError(
                f"No Dask cluster with a worker answers at {address}: {error}\n"
                "Give the scheduler's address, such as tcp://127.0.0.1:8786, or 'local'."
            ) from None
        if address == "local":
            client.run(collect_garbage_rarely)
        yield runner


@contextmanager
def _local_runner() -> Iterator[DaskTaskRunner]:
    options = {
        "n_workers": cores(),
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        # Even with no dashboard, the scheduler serves HTTP, by default on every interface.
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
        "worker_dashboard_address": "127.0.0.1:0",
        "silence_logs": logging.CRITICAL,
    }
    # Unless it is told of the flow's temporary server, each worker starts one of its own.
    api_url = str(get_client(sync_client=True).api_url)
    with dask.config.set(_LOCAL_CONFIG), temporary_settings({PREFECT_API_URL: api_url}):
        yield DaskTaskRunner(cluster_kwargs=options)
