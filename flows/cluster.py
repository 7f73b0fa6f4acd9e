"""Runs the batches on Dask."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from prefect_dask.task_runners import DaskTaskRunner

from siltools.model.errors import UnusableError
from siltools.pipeline.request import cores


@contextmanager
def dask_runner(address: str) -> Iterator[DaskTaskRunner]:
    """Connect to a scheduler, or start a cluster on this machine where ``address`` is ``local``."""
    if address == "local":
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
        runner = DaskTaskRunner(cluster_kwargs=options)
    else:
        runner = DaskTaskRunner(address=address, client_kwargs={"timeout": 15})
    with ExitStack() as stack:
        stack.enter_context(runner)
        try:
            runner.client.wait_for_workers(1, timeout=120)
        except (OSError, ValueError) as error:
            raise UnusableError(
                f"No Dask cluster with a worker answers at {address}: {error}\n"
                "Give the scheduler's address, such as tcp://127.0.0.1:8786, or 'local'."
            ) from None
        yield runner
