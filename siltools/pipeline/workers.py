"""Computes on all of this machine's cores, which threads alone would not use."""

import functools
import importlib
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from threadpoolctl import threadpool_limits

from siltools.model.errors import UnusableError
from siltools.pipeline.garbage import collect_garbage_rarely

if TYPE_CHECKING:
    from siltools.model.tables import Tables
    from siltools.pipeline.compute import Results
    from siltools.pipeline.plan import Plan

T = TypeVar("T")

# Fewer functions than this are done in the time that a process takes to start.
FEW = 48
_MOST_PROCESSES = 16
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def cores() -> int:
    """Return the cores that this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


@contextmanager
def children_deaf_to_ctrl_c() -> Iterator[None]:
    """Keep Ctrl-C from the processes that start here, from their first moment. We end them."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # Its start would lift the mask.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _load_methods(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C, the parent ends us
    if sys.platform != "win32":  # A parent that is killed cannot.
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    collect_garbage_rarely()
    importlib.import_module("siltools.pipeline.compute")


class Workers:
    """Processes, which start only where there is enough to do.

    A caller that ``helps`` computes too, and so takes the place of one of them.
    """

    def __init__(self, *, helps: bool) -> None:
        self._count = min(cores(), _MOST_PROCESSES) - helps
        self._pool: Executor | None = None
        # Two for each process, so that its next batch is there when it has done one.
        self._porters = ThreadPoolExecutor(max(2 * self._count, 1))

    def expect(self, functions: int) -> None:
        """Start the processes in the background, if so many functions are worth it."""
        if self._pool is None and functions >= FEW and cores() > 1:
            # Unlike multiprocessing, loky does not run the caller's script again in each process.
            from loky import ProcessPoolExecutor

            self._pool = ProcessPoolExecutor(
                self._count, initializer=_load_methods, initargs=(os.getpid(),), env=_ONE_THREAD
            )
            with children_deaf_to_ctrl_c():
                self._pool.submit(int)

    def expect_all(self, tables: "Tables") -> None:
        """Start them while the tables are validated, for a run that will compute every SIF."""
        from siltools.model.tables.hardware import ElementRow

        self.expect(len({row.sif_id for row in tables[ElementRow]}))

    def start(self, plan: "Plan") -> Iterator["Results"]:
        """Hand out the batches, and return their results as they are waited for."""
        from siltools.pipeline.compute import compute_batch

        self.expect(plan.to_compute)
        if self._pool is None:
            return map(compute_batch, plan.batches)
        calls = (functools.partial(compute_batch, batch) for batch in plan.batches)
        return _shared(deque((call, self._porters.submit(self.call, call)) for call in calls))

    def call(self, function: Callable[[], T]) -> T:
        """Return a function's result, from one of the processes if they have started."""
        return self._pool.submit(function).result() if self._pool else function()

    def stop(self) -> None:
        self._porters.shutdown(wait=False, cancel_futures=True)
        if self._pool:
            self._pool.shutdown(kill_workers=True)  # type: ignore[call-arg]
            self._pool = None


def _shared(jobs: "deque[tuple[Callable[[], T], Future[T]]]") -> Iterator[T]:
    """Yield the results that are in, and meanwhile do the last job that no process has begun."""
    while jobs:
        if not jobs[0][1].done() and jobs[-1][1].cancel():
            yield jobs.pop()[0]()
        else:
            yield jobs.popleft()[1].result()


@contextmanager
def local_workers(*, helps: bool = False) -> Iterator[Workers]:
    """Yield the workers. Meanwhile BLAS has one thread here too, or last digits would differ."""
    importlib.import_module("numpy")  # Only a library that is loaded can be limited.
    workers = Workers(helps=helps)
    try:
        with threadpool_limits(1, "blas"):
            yield workers
    except BrokenExecutor:
        raise UnusableError(
            "A process that was computing ended, perhaps for lack of memory. The last results "
            "stand. Run again, with fewer --draws if it happens again."
        ) from None
    finally:
        workers.stop()
