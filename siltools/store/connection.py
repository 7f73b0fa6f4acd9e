"""Opens a results database. Readers never keep it open, and never see a stale copy."""

import functools
import shutil
import tempfile
import time
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from siltools.model.errors import UnusableError
from siltools.store.beside import beside
from siltools.store.migrations import format_version, migrate
from siltools.store.views import literal

DEFAULT_NAME = "results.duckdb"
DATABASE_VARIABLE = "SILTOOLS_DASHBOARD_DB"
"""Tells the dashboard's pages which database to show."""
LOGS = (".wal", ".wal.checkpoint", ".wal.recovery")
"""Where a client that writes keeps its changes at first. DuckDB replays such a log onto whatever
file has the name before the suffix."""
_MAGIC, _MAGIC_AT = b"DUCK", 8
_WRITER_WAITS = (0.2, 0.5, 1.0, 2.0)

FileStamp = tuple[tuple[int, ...] | None, ...]


class CannotOpenError(UnusableError):
    """The file may well be ours, but is held by a writer, closed to this user, or damaged."""


def connect() -> DuckDBPyConnection:
    """Return an in-memory connection that downloads nothing and writes no scratch files."""
    return duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
            # So that older DuckDB clients open the file too.
            "storage_compatibility_version": "v1.0.0",
            "temp_directory": "",
        }
    )


@contextmanager
def attached(path: Path, *, read_only: bool) -> Iterator[DuckDBPyConnection]:
    # A direct connection would be served from a cache of the file that a run has since replaced.
    with connect() as connection:
        options = " (READ_ONLY)" if read_only else ""
        connection.execute(f"ATTACH {literal(str(path))} AS results{options}; USE results")
        connection.execute("SET enable_progress_bar = false")
        yield connection


def tune_for_small_statements(connection: DuckDBPyConnection) -> None:
    """Do without threads and planning, which take longer than a small statement itself."""
    connection.execute("SET threads = 1; PRAGMA disable_optimizer")


@contextmanager
def _opened(db: Path) -> Iterator[tuple[DuckDBPyConnection, int]]:
    """Open a database read-only, with its format version; refuse one not ours, or too new."""
    not_ours = UnusableError(
        f"{db} is not a siltools results database, and is left as it is. Name another with --db."
    )
    with ExitStack() as stack:
        try:
            with db.open("rb") as file:
                if file.read(_MAGIC_AT + len(_MAGIC))[_MAGIC_AT:] != _MAGIC:
                    raise not_ours
            connection = stack.enter_context(attached(db, read_only=True))
            ((version,),) = connection.execute("FROM stored.siltools_format").fetchall()
        except FileNotFoundError:
            message = f"There is no results database at {db}. Name it with --db, or make it with: "
            raise UnusableError(message + "siltools run PROJECT") from None
        except (duckdb.CatalogException, duckdb.BinderException, ValueError):
            raise not_ours from None
        except (OSError, duckdb.Error) as error:
            raise CannotOpenError(_why_not_opened(db, error)) from None
        if version > format_version():
            raise UnusableError(
                f"{db} was written by a newer siltools (format {version}; this one reads up to "
                f"{format_version()}), and is left as it is. Upgrade siltools."
            )
        yield connection, int(version)


def _why_not_opened(db: Path, error: Exception) -> str:
    cause = str(error).splitlines()[0]
    if isinstance(error, PermissionError):
        advice = "Ask its owner to let you read it, and close any program that holds it."
    elif "Conflicting lock" in cause:
        advice = "A program has it open for writing. Close that, or open it read-only there."
    elif "WAL" in cause:
        advice = f"{db.name}.wal is a log that another program left. Move that away."
    else:
        advice = "If a program has it open, close that. If it is damaged, restore a backup."
    return f"{db} cannot be opened: {cause}\n{advice}"


def stored_version(db: Path) -> int:
    """Return a database's format version; refuse a file that is not ours, or is too new."""
    with _opened(db) as (_, version):
        return version


@contextmanager
def without_writers(db: Path) -> Iterator[int]:
    """Keep clients from opening the database for writing, as any reader does; yield its format.

    A client that has it open for writing is given a few seconds to close it.
    """
    with ExitStack() as stack:
        for wait in (*_WRITER_WAITS, None):
            try:
                _, version = stack.enter_context(_opened(db))
                break
            except CannotOpenError:
                if wait is None:
                    raise
                time.sleep(wait)
        yield version


def wait_for_writers(db: Path) -> None:
    with without_writers(db):
        pass


def file_stamp(*paths: Path) -> FileStamp:
    """Return what changes when any of these files is written, replaced, made or removed."""

    def stamp(path: Path) -> tuple[int, ...] | None:
        try:
            found = path.stat()
        except (OSError, ValueError):
            return None
        return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns

    return tuple(map(stamp, paths))


def database_stamp(db: Path) -> FileStamp:
    """Return what changes with a database's content, and not with its owner or mode."""
    stamps = file_stamp(db, *(beside(db, log) for log in LOGS))
    return tuple(stamp and stamp[:-1] for stamp in stamps)


def copy_database(db: Path, copy: Path) -> None:
    """Copy all that a reader sees: the file, and any log that a killed client left."""
    shutil.copyfile(db, copy)
    for log in LOGS:
        if beside(db, log).exists():
            shutil.copyfile(beside(db, log), beside(copy, log))


@contextmanager
def reading(db: Path) -> Iterator[DuckDBPyConnection]:
    """Open a database for reading. An older format is read through a migrated copy."""
    with _opened(db) as (connection, version):
        if version == format_version():
            yield connection
            return
    copy = _migrated(db.resolve(), version, database_stamp(db))
    with attached(copy.path, read_only=True) as connection:
        yield connection


class _Scratch:
    """A file in a temporary folder, which goes when nothing refers to this any more."""

    def __init__(self, name: str) -> None:
        self.path = Path(tempfile.mkdtemp(), name)
        weakref.finalize(self, shutil.rmtree, self.path.parent, ignore_errors=True)


@functools.lru_cache(maxsize=1)
def _migrated(db: Path, version: int, stamp: FileStamp) -> _Scratch:
    """Migrating takes a second, and one command reads several times."""
    copy = _Scratch(db.name)
    copy_database(db, copy.path)
    with attached(copy.path, read_only=False) as connection:
        migrate(connection, version)
    return copy
