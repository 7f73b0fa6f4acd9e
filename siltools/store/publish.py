"""Publishes a run whole or not at all: it is written to a copy, which then replaces the file."""

import os
import shutil
import time
from collections.abc import Iterable, Set
from pathlib import Path

import duckdb

from siltools.model.errors import UnusableError
from siltools.store.connection import attached, stored_version
from siltools.store.history import Latest
from siltools.store.migrations import migrate
from siltools.store.runs import Run
from siltools.store.views import OwnedRow
from siltools.store.writing import write_run

_REPLACE_WAITS = (0.1, 0.2, 0.5, 1.0, 2.0, 4.0)


def publish(
    db: Path, run: Run, rows: Iterable[OwnedRow], latest: Latest | None, kept: Set[str]
) -> Run:
    """Add a run, storing only the rows that the run before lacks.

    The ``kept`` owners' stored rows stand, in each view in which ``rows`` has none of theirs.
    The caller holds the database's lock, and has held it since it read ``latest``.
    """
    draft = db.with_name(db.name + ".draft")
    try:
        _discard(draft)
        version = stored_version(db) if latest else 0
        if latest:
            shutil.copyfile(db, draft)
        with attached(draft, read_only=False) as connection:
            connection.execute("BEGIN")
            migrate(connection, version)
            connection.execute("COMMIT; BEGIN")
            run = write_run(connection, run, rows, latest, kept)
            connection.execute("COMMIT; CHECKPOINT results")
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if latest:
            shutil.copymode(db, draft)
        _replace(draft, db)
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise UnusableError(
            f"The results could not be written to {db}: {str(error).splitlines()[0]}\nThe last "
            "results stand. Check that the folder is writable and has room for a second copy."
        ) from None
    finally:
        _discard(draft)
    return run


def _discard(draft: Path) -> None:
    draft.unlink(missing_ok=True)
    draft.with_name(draft.name + ".wal").unlink(missing_ok=True)


def _replace(draft: Path, db: Path) -> None:
    # Windows refuses while any program has the file open, and our own readers do so briefly.
    for wait in _REPLACE_WAITS:
        try:
            draft.replace(db)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    raise UnusableError(
        f"{db} could not be replaced, because another program holds it open. The last results "
        "stand. Close the DuckDB client, notebook or BI tool that reads it, and run again."
    )
