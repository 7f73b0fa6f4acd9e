"""Opens a results database. Readers never keep it open, and never see a stale copy."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from siltools.model.errors import UnusableError
from siltools.store.migrations import format_version, migrate
from siltools.store.views import literal

DEFAULT_NAME = "results.duckdb"
_MAGIC, _MAGIC_AT = b"DUCK", 8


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
            raise UnusableError(
                f"{db} cannot be opened: {str(error).splitlines()[0]}\nIf a program has it open "
                "for writing, close that or open it read-only. If it is damaged, restore a backup."
            ) from None
        if version > format_version():
            raise UnusableError(
                f"{db} was written by a newer siltools (format {version}; this one reads up to "
                f"{format_version()}), and is left as it is. Upgrade siltools."
            )
        yield connection, int(version)


def stored_version(db: Path) -> int:
    """Return a database's format version; refuse a file that is not ours, or is too new."""
    with _opened(db) as (_, version):
        return version


@contextmanager
def reading(db: Path) -> Iterator[DuckDBPyConnection]:
    """Open a database for reading. An older format is read through a migrated copy."""
    with _opened(db) as (connection, version):
        if version == format_version():
            yield connection
            return
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copyfile(db, Path(scratch, db.name)))
        with attached(copy, read_only=False) as connection:
            migrate(connection, version)
        with attached(copy, read_only=True) as connection:
            yield connection
