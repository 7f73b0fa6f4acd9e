"""What a run is asked to do."""

import numbers
import os
from dataclasses import dataclass
from datetime import date, datetime
from os import PathLike
from pathlib import Path

from siltools.ingest.limits import MAX_DRAWS
from siltools.ingest.snapshot import PROJECT_FILE
from siltools.model.errors import UnusableError
from siltools.store.attempts import Places
from siltools.store.connection import DEFAULT_NAME

DRAWS_RANGE = (100, MAX_DRAWS)
_SEEDS = (0, 2**63 - 1)


@dataclass(frozen=True)
class RunRequest:
    """The paths are absolute, since a worker runs a flow in a folder of its own."""

    project: Path
    db: Path
    overrides: dict[str, int | str]
    """Settings that the call gives, in place of the project's."""
    force: bool = False
    batch_size: int | None = None
    """SIFs in each task; by default there are a few tasks for each core."""

    @property
    def places(self) -> Places:
        """Return where later readers are to look for the project.

        Links are followed as far as the folder that holds both, so that the way from one to the
        other outlasts a move. Any link below that stays, since it may be pointed elsewhere.
        """
        project = self.project.parent if self.project.name == PROJECT_FILE else self.project
        if (plain := Path(os.path.normpath(project))).resolve() == project.resolve():
            project = plain
        for folder in (project, *project.parents):
            if self.db.is_relative_to(real := folder.resolve()):
                project = real / project.relative_to(folder)
                break
        return Places(project.as_posix(), self.db.as_posix())

    @property
    def looks_due(self) -> bool:
        """Guess from the files' times whether there is work to do. It only gives a head start."""
        try:
            published = self.db.stat().st_mtime
            files = self.project.iterdir() if self.project.is_dir() else [self.project]
            inputs = (file for file in files if self.db.name not in file.name)
            return self.force or any(file.stat().st_mtime > published for file in inputs)
        except OSError:
            return True

    @classmethod
    def of(
        cls,
        project: str | PathLike[str],
        db: str | PathLike[str] | None = None,
        *,
        draws: int | None = None,
        seed: int | None = None,
        force: bool = False,
        batch_size: int | None = None,
        as_of: date | str | None = None,
    ) -> "RunRequest":
        """Check a call's arguments, and fill in the default database."""
        path = Path(project).absolute()
        for name, value, (least, most) in (("draws", draws, DRAWS_RANGE), ("seed", seed, _SEEDS)):
            whole = isinstance(value, numbers.Real) and value % 1 == 0
            if value is not None and not (whole and least <= value <= most):
                raise UnusableError(f"{name} must be a whole number from {least} to {most:,}.")
        if batch_size is not None and batch_size < 1:
            raise UnusableError("The batch size must be 1 or more.")
        # Resolved, so that two names for one database share a lock and a link is not replaced.
        results = Path(db or (path if path.is_dir() else path.parent)).resolve()
        if results.is_dir():
            results /= DEFAULT_NAME
        # With a database there, the run goes ahead so that its failure is recorded.
        if not path.exists() and not (db and results.exists()):
            raise UnusableError(
                f"There is no project at {project}. Check the path, or start one: siltools init DIR"
            )
        given = {"draws": draws, "seed": seed}
        overrides: dict[str, int | str] = {k: int(v) for k, v in given.items() if v is not None}
        if as_of is not None:
            overrides["as_of"] = _day(as_of)
        return cls(path, results, overrides, force, batch_size)


def _day(typed: date | str) -> str:
    try:
        return datetime.fromisoformat(str(typed).strip()).date().isoformat()
    except ValueError:
        raise UnusableError(f"as_of '{typed}' is no date. Write it as 2026-12-24.") from None
