"""Has Great Expectations judge the columns: in this process, or in one that works beside it.

It takes as long to import as a small rerun takes in all. So the command starts it in a process of
its own, and where every value plainly holds, the run goes on meanwhile. Nothing is published
before Great Expectations has agreed, and every error in a column is one that it found.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeAlias


class Expectation(NamedTuple):
    kind: str
    """Its name in Great Expectations."""
    values: Any
    """A list or array with a value for each row. None or NaN is a blank."""
    arguments: dict[str, Any]

    def plainly_holds(self) -> bool:
        filled = [value for value in self.values if value is not None and value == value]
        given = self.arguments
        match self.kind.removeprefix("expect_column_values_to_"):
            case "not_be_null":
                return len(filled) == len(self.values)
            case "be_unique":
                return len(filled) == len(set(filled))
            case "be_in_set":
                return all(value in given["value_set"] for value in filled)
            case "be_between":
                low, high = given["min_value"], given.get("max_value", sys.float_info.max)
                touches = given.get("strict_min") and low in filled
                return not touches and all(low <= value <= high for value in filled)
        return False


Suites: TypeAlias = dict[str, list[Expectation]]
"""By table."""
Failures: TypeAlias = dict[str, list[list[int]]]
"""By table, the rows that fail each expectation."""
Judge: TypeAlias = Callable[[Suites], Failures]


def judge_here(suites: Suites) -> Failures:
    from siltools.validate.expectations import failing_rows

    return failing_rows(suites)


class Checker:
    """Judges one project's columns, with the help of a process if it is given one."""

    def __init__(self, process: "subprocess.Popen[bytes] | None" = None) -> None:
        self._process = process
        self._unconfirmed: tuple[Suites, Future[tuple[bytes, bytes]]] | None = None

    def judge(self, suites: Suites) -> Failures:
        process, self._process = self._process, None
        if process is None:
            return judge_here(suites)
        thread = ThreadPoolExecutor(1)
        reply = thread.submit(process.communicate, pickle.dumps(suites))
        thread.shutdown(wait=False)
        if not all(each.plainly_holds() for suite in suites.values() for each in suite):
            return _verdict(suites, reply)
        self._unconfirmed = suites, reply
        return {table: [[] for _ in suite] for table, suite in suites.items()}

    def confirm(self) -> None:
        """Wait until Great Expectations has passed all that was taken to hold."""
        if self._unconfirmed and any(map(any, _verdict(*self._unconfirmed).values())):
            raise RuntimeError("Great Expectations refused a value that seemed to hold")


def _verdict(suites: Suites, reply: "Future[tuple[bytes, bytes]]") -> Failures:
    # A process that failed gives nothing, and whatever stopped it then shows itself here.
    answer = reply.result()[0]
    failures: Failures = pickle.loads(answer) if answer else judge_here(suites)
    return failures


_CHECKER: ContextVar[Checker] = ContextVar("checker")


def current_checker() -> Checker:
    return _CHECKER.get(Checker())


@contextlib.contextmanager
def checking_aside() -> Iterator[None]:
    """Start Great Expectations in a process, for the first validation within the block."""
    if "great_expectations" in sys.modules:
        yield
        return
    # With -P, no file in the current folder can stand in for a module.
    command = [sys.executable, "-P", "-c", f"import {__name__} as checker; checker.serve()"]
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere)
    token = _CHECKER.set(Checker(process))
    try:
        yield
    finally:
        _CHECKER.reset(token)
        process.kill()
        process.wait()


def serve() -> None:
    """In the process: answer once. If the parent dies, its input ends, and so does it."""
    gc.disable()
    if sys.platform != "win32":
        os.nice(5)  # The run needs the answer only at its end, and its other work sooner.
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # Great Expectations and pandas load these where they find them, and need neither.
    sys.modules.update(dict.fromkeys(("sqlalchemy", "pyarrow")))  # type: ignore[arg-type]
    from siltools.validate.expectations import failing_rows

    reply.write(pickle.dumps(failing_rows(pickle.load(sys.stdin.buffer))))
    reply.close()
    os._exit(0)
