"""As ``sitecustomize``, holds a run at the stage that the file in HOLD_AT names, while it does."""

import os
import sys
import time
from pathlib import Path

from siltools.pipeline import progress

_ORDER = Path(os.environ.get("HOLD_AT", "none"))
_replaced = []


def _reach(stage, *_):
    def is_ordered():
        try:
            return _ORDER.read_text() == stage
        except FileNotFoundError:
            return False

    if is_ordered():
        _ORDER.with_name("held").write_text(str(os.getpid()))
        while is_ordered():
            time.sleep(0.1)


def _watch_files(event, arguments):
    if event == "os.rename" and str(arguments[0]).endswith(".draft"):
        _reach("Replacing")
        _replaced.append(True)
    elif event == "os.remove" and _replaced:
        _replaced.clear()
        _reach("Replaced")


if __name__ == "sitecustomize":
    progress.announce = _reach
    sys.addaudithook(_watch_files)
