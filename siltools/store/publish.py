"""Publishes a run whole or not at all: it is written to a copy, which then replaces the file."""

import logging
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from siltools.model.errors import UnusableError
from siltools.store.beside import beside, copy_access, sync_folder
from siltools.store.connection import (
    LOGS,
    attached,
    copy_database,
    database_stamp,
    tune_for_small_statements,
    without_writers,
)
from siltools.store.history import Latest
from siltools.store.migrations import format_version, migrate

_REPLACE_WAITS = (0.1, 0.2, 0.5, 1.0, 2.0, 4.0)
_EMPTY: dict[int, bytes] = {}
"""A database with no run, by format. Its views take as long to make as a small project's run."""


class Draft:
    """The copy that a run is written to.

    The caller holds the database's lock, and has held it since it read ``latest``.
    """

    def __init__(self, db: Path, latest: Latest | None) -> None:
        self._db, self._latest, self._path = db, latest, beside(db, ".draft")
        self._begun = False

    def __enter__(self) -> "Draft":
        return self

    def __exit__(self, *_: object) -> None:
        _discard(self._path)

    def begin(self) -> None:
        """Do what needs none of the run's rows, so that it can be done while they are computed."""
        if self._begun:
            return
        with _explained(self._db):
            _discard(self._path)
            if self._latest is None:
                _create(self._path)
            else:
                self._path.touch(0o600)
                with without_writers(self._db) as version:
                    copy_database(self._db, self._path)
                if version != format_version():
                    _migrate(self._path, version)
        self._begun = True

    @contextmanager
    def publishing(self, confirm: Callable[[], None]) -> Iterator[DuckDBPyConnection]:
        """Yield the copy to add a run to, and then put it in the file's place.

        ``confirm`` is called once all is written, and may still stop the run by raising.
        """
        db, latest, draft = self._db, self._latest, self._path
        self.begin()
        with _explained(db):
            with attached(draft, read_only=False) as connection:
                connection.execute("BEGIN")
                yield connection
                connection.execute("COMMIT; CHECKPOINT results")
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            confirm()
            with ExitStack() as stack:
                if latest:
                    stack.enter_context(_as_it_was_read(db, latest))
                    _keep_access(db, draft)
                stack.enter_context(_logs_set_aside(db, copied=latest is not None))
                _replace(draft, db)
                sync_folder(db.parent)


def _migrate(path: Path, version: int) -> None:
    with attached(path, read_only=False) as connection:
        tune_for_small_statements(connection)
        connection.execute("BEGIN")
        migrate(connection, version)
        connection.execute("COMMIT; CHECKPOINT results")


def prepare_empty() -> None:
    """Make ahead of time what a first run would wait for."""
    # If it cannot be done here, the run does it beside the database.
    with suppress(OSError, duckdb.Error), tempfile.TemporaryDirectory() as folder:
        _create(Path(folder, "empty.duckdb"))


def _create(path: Path) -> None:
    if empty := _EMPTY.get(format_version()):
        path.write_bytes(empty)
    else:
        _migrate(path, 0)
        _EMPTY[format_version()] = path.read_bytes()


@contextmanager
def _explained(db: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise UnusableError(
            f"The results could not be written to {db}: {str(error).splitlines()[0]}\nThe last "
            "results stand. Check that the folder is writable and has room for a second copy."
        ) from None


def _discard(draft: Path) -> None:
    for suffix in ("", *LOGS):
        beside(draft, suffix).unlink(missing_ok=True)


@contextmanager
def _as_it_was_read(db: Path, latest: Latest) -> Iterator[None]:
    """Refuse a database that a client holds or has written to, and let none begin to.

    A client that outlived the file would go on writing its log under the new file's name.
    """
    with ExitStack() as stack:
        stack.enter_context(without_writers(db))
        if sys.platform == "win32":  # Windows itself refuses to replace a file that is open.
            stack.close()
        if database_stamp(db) != latest.stamp:
            raise UnusableError(
                f"Another program changed {db} during the run. The last results stand. Open it "
                "read-only in that program, and run again."
            )
        yield


def _keep_access(db: Path, draft: Path) -> None:
    if not copy_access(db, draft):
        logging.getLogger(__name__).warning(
            "%s has lost its group, which may lock out its readers. Add the user who runs "
            "siltools to that group, and give the file to it again.",
            db,
        )


@contextmanager
def _logs_set_aside(db: Path, *, copied: bool) -> Iterator[None]:
    """Take a killed client's logs away before the new file gets the name that they follow.

    Those that were not ``copied`` into the new file, since their own file is gone, are kept.
    """
    logs = [log for log in LOGS if beside(db, log).exists()]
    aside = {beside(db, log): beside(db, ".set-aside" + log) for log in logs}
    for log, kept in aside.items():
        log.replace(kept)
    sync_folder(db.parent)
    old = database_stamp(db)[0]
    try:
        yield
    finally:
        replaced = database_stamp(db)[0] != old
        for log, kept in aside.items():
            if not replaced:
                kept.replace(log)
            elif copied:
                kept.unlink()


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
