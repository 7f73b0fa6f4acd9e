"""Starts the ``siltools`` command, and sees to it that Ctrl-C ends it quietly at any moment."""

import os
import signal
import sys
import threading
from collections.abc import Callable

INTERRUPTED = 130
_TIDYING_SECONDS = 30
_SHOW_CURSOR = b"\x1b[?25h\n"

_interrupted = threading.Event()


def interrupt(*_: object) -> None:
    """Raise ``KeyboardInterrupt``, and drop whatever a library then has to say about it."""
    if not _interrupted.is_set():
        _interrupted.set()
        if os.isatty(2):
            os.write(2, _SHOW_CURSOR)
        if not os.environ.get("SILTOOLS_DEBUG"):
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        sys.unraisablehook = _raise_again
        _later(_TIDYING_SECONDS, lambda: os._exit(INTERRUPTED))
    raise KeyboardInterrupt


def _raise_again(dropped: "sys.UnraisableHookArgs") -> None:
    """Python drops an interrupt that falls in a finaliser or a callback, as imports have many."""
    if dropped.exc_type is KeyboardInterrupt:
        _later(0.05, lambda: signal.raise_signal(signal.SIGINT))


def _later(seconds: float, act: Callable[[], None]) -> None:
    timer = threading.Timer(seconds, act)
    timer.daemon = True
    timer.start()


def main() -> None:
    # A background job is started with Ctrl-C ignored, and must stay so.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    # BLAS's threads would spin on a core as they start, and move the last digits of a result.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    try:
        from siltools.cli.app import main as run_command

        run_command()
    except BaseException as error:
        # A library may have turned the interrupt into an error of its own.
        if _interrupted.is_set() and not (isinstance(error, SystemExit) and not error.code):
            sys.exit(INTERRUPTED)
        raise
