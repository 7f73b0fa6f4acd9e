"""Child processes that Ctrl-C does not reach, and that end with their parent however it ends.

The tether is the child's standard input. A byte on it asks the child to stop, and the system
closes it when the parent dies. So no orphan keeps a port or a lock from the next start.
"""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import IO, Any, NoReturn

STOP_SECONDS = 10


@contextlib.contextmanager
def tethered(
    module: str, *arguments: str, stdout: int | None = None, stderr: IO[bytes] | None = None
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run a module that calls ``follow_parent``. Leaving asks it to stop, and then sees to that."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    # With -P, no file in the current folder can stand in for a module.
    command = [sys.executable, "-P", "-m", module, *arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, 0, stdin=pipe, stdout=stdout, stderr=stderr, **apart) as child:
        try:
            yield child
        finally:
            try:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    child.communicate(b".", STOP_SECONDS)
            finally:
                kill(child)


def kill(child: "subprocess.Popen[bytes]") -> None:
    """End a tethered process, and all that it started."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.wait()


def follow_parent(on_stop: Callable[[], None]) -> None:
    """In the child: call ``on_stop`` if the parent asks, and end at once if the parent dies."""
    tether = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        if not os.read(tether, 1):
            end_all()
        threading.Thread(target=on_stop, daemon=True).start()
        time.sleep(STOP_SECONDS)  # The parent may not live to insist.
        end_all()

    threading.Thread(target=watch, daemon=True).start()


def end_all() -> NoReturn:
    """In the child: end it, and all that it started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)
