"""Finds the project behind a database, and holds its files against those of the latest run."""

import dataclasses
import functools
import os
import posixpath
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import duckdb

from siltools.ingest.snapshot import TABLE_SUFFIXES, take_snapshot
from siltools.model.errors import UnusableError
from siltools.model.sources import Snapshot
from siltools.own_reports import is_own_workbook
from siltools.store.attempts import Places
from siltools.store.connection import FileStamp, database_stamp, file_stamp, reading
from siltools.store.history import read_snapshot
from siltools.store.runs import Run, read_run

# Some file systems keep times too coarsely to show every save, so the bytes are read this often.
_REREAD_SECONDS = 30


@dataclass(frozen=True)
class InputCheck:
    state: Literal["same", "changed", "unreadable", "away"]
    """``unreadable``: they should be at hand, and are not. ``away``: the database has left them."""
    project: Path | None = None
    details: tuple[str, ...] = ()
    """Each file that differs, and how; or why the files cannot be read."""
    run_id: int | None = None
    """The run that they were held against."""


def check_inputs(db: Path, places: Places | None) -> InputCheck:
    """Compare the project's files with those that the latest run read. It is cheap to repeat.

    ``places`` are those of the last run that succeeded, where a record of it is beside the file.
    """
    db = db.resolve()
    stamp = database_stamp(db)
    try:
        run, stored = _stored(db, stamp)
    except (UnusableError, duckdb.Error, ValueError, TypeError) as error:
        return InputCheck("unreadable", details=(str(error).splitlines()[0],))
    whole_folder = places is not None
    if places is None and run.project_path and run.database_path:
        places = Places(run.project_path, run.database_path)
    project = _find_project(db, stored, places, whole_folder=whole_folder)
    if project is None:
        return InputCheck("away", run_id=run.run_id)
    folder = _folder_of(project)
    watched = [project, *(folder / name for name in stored.files), *_entries(folder)]
    period = int(time.monotonic() // _REREAD_SECONDS)
    check = _compared(db, stamp, project, (file_stamp(*watched), period))
    return dataclasses.replace(check, run_id=run.run_id)


@functools.lru_cache(maxsize=1)
def _stored(db: Path, stamp: FileStamp) -> tuple[Run, Snapshot]:
    with reading(db) as connection:
        run = read_run(connection)
        return run, read_snapshot(connection, run)


def _find_project(
    db: Path, stored: Snapshot, places: Places | None, *, whole_folder: bool
) -> Path | None:
    """Return the project that the database now belongs to.

    ``whole_folder`` says that the database was not taken from its folder alone.
    """
    if places is None:  # Format 1 kept only the project's name.
        named = [db.parent / stored.name, db.parent.parent / stored.name]
        nearby = named if stored.name in stored.files else [db.parent, *named]
        return next((path for path in nearby if _holds_any(path, stored.files)), None)
    then, folder_then = Path(places.project), posixpath.dirname(places.db)
    if db.parent.as_posix() == folder_then:
        return then
    # A project that was moved or copied with its database comes before the original.
    along = Path(os.path.normpath(db.parent / posixpath.relpath(places.project, folder_then)))
    renamed = whole_folder and any(e.suffix.lower() in TABLE_SUFFIXES for e in _entries(along))
    if renamed or _holds_any(along, stored.files):
        return along
    return then if _holds_any(then, stored.files) else None


def _holds_any(project: Path, names: Collection[str]) -> bool:
    """Return whether this is a file, or a folder that itself holds a file of one of the names."""
    own = (name for name in names if not name.startswith("../") and not Path(name).is_absolute())
    if not _is_there(project):
        return False
    return project.is_file() or any(_is_there(project / name) for name in own)


def _is_there(path: Path) -> bool:
    """Unlike ``Path.exists``, this raises nothing in a folder that is closed to the reader."""
    return file_stamp(path) != (None,)


def _folder_of(project: Path) -> Path:
    return project if _is_there(project) and project.is_dir() else project.parent


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if ".duckdb" not in entry.name)
    except OSError:
        return []


@functools.lru_cache(maxsize=1)
def _compared(db: Path, stamp: FileStamp, project: Path, state: object) -> InputCheck:
    """``stamp`` and ``state`` say when the answer must be worked out again."""
    stored = _stored(db, stamp)[1].files
    try:
        differences = tuple(_differences(stored, take_snapshot(project).files))
    except (UnusableError, OSError) as error:
        # A handbook that is out of reach must not hide a change in the files that are not.
        present = dict(_readable(_folder_of(project), stored)) if _is_there(project) else {}
        differences = tuple(_differences({name: stored[name] for name in present}, present))
        if not differences:
            return InputCheck("unreadable", project, tuple(str(error).splitlines()))
    return InputCheck("changed" if differences else "same", project, differences)


def _readable(folder: Path, stored: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    for name, content in stored.items():
        try:
            if (folder / name).is_file():
                with (folder / name).open("rb") as file:
                    yield name, file.read(len(content) + 1)  # Enough to tell that it differs.
        except (OSError, ValueError):
            continue


def _differences(then: Mapping[str, bytes], now: Mapping[str, bytes]) -> Iterator[str]:
    for name in sorted({*then, *now}):
        old, new = then.get(name), now.get(name)
        if old != new and not all(_is_report(name, c) for c in (old, new) if c is not None):
            yield f"{name} {'is new' if old is None else 'is gone' if new is None else 'differs'}"


def _is_report(name: str, content: bytes) -> bool:
    """Return whether a file is a report of ours, which no run takes anything from."""
    return name.lower().endswith(".xlsx") and is_own_workbook(content)
