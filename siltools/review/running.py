"""A run that goes on behind the page, so that no click and no closed tab cuts it short."""

import threading
from pathlib import Path

import siltools
from siltools.model.errors import UnusableError
from siltools.pipeline.progress import listening


class Running(threading.Thread):
    def __init__(self, project: Path) -> None:
        super().__init__(daemon=True)
        self.project = project
        self.progress: tuple[float, str] = 0.0, "Starting"
        """The share of the functions that is done [-], and the step in words."""
        self.failure = ""
        """Why nothing was published, once it has ended."""

    def run(self) -> None:
        try:
            with listening(self._note):
                siltools.run(self.project)
        except (UnusableError, OSError) as error:
            self.failure = str(error)
        except Exception as error:
            self.failure = f"siltools itself failed ({type(error).__name__}: {error})."
            raise

    def _note(self, step: str, done: int, total: int | None) -> None:
        counted = (done / total, f"{step}: {done:,} of {total:,}") if total else None
        self.progress = counted or (self.progress[0], step)
