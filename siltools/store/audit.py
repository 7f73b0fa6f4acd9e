"""Checks that a database still holds what its runs published."""

import functools
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from siltools.store.connection import connect, reading
from siltools.store.hashes import view_hash
from siltools.store.history import stored_rows
from siltools.store.migrations import migrate
from siltools.store.runs import Run, read_runs
from siltools.store.views import View, all_views

_VIEWS = (
    "SELECT schema_name || '.' || view_name, sql FROM system.main.duckdb_views() "
    "WHERE database_name = current_database() AND NOT internal"
)


@dataclass(frozen=True)
class Audit:
    runs: int
    head_hash: str
    """The latest run's hash. Kept elsewhere, it vouches for every run up to that one."""
    faults: tuple[str, ...]


def audit(db: Path, kept_hash: str | None = None) -> Audit:
    """Check the chain of runs, every stored row of every run, and the views that show them.

    ``kept_hash`` is a head hash from an earlier audit. Only it can show that the whole chain was
    rewritten, or the file swapped for an older copy.
    """
    with reading(db) as connection:
        runs: list[Run] = []
        faults = list(_edited_views(connection))
        try:
            runs = read_runs(connection)
            faults += _broken_links(runs)
            for view in all_views().values():
                faults += _edited_rows(connection, view, runs)
        except (duckdb.Error, ValueError, TypeError) as error:
            faults.append(f"The stored tables are damaged: {str(error).splitlines()[0]}")
    if kept_hash is not None and kept_hash.strip().lower() not in [run.run_hash for run in runs]:
        faults.append("No run has the hash that you kept: the history was rewritten or cut short.")
    return Audit(len(runs), runs[-1].run_hash if runs else "", tuple(faults))


def _broken_links(runs: list[Run]) -> Iterator[str]:
    if not runs:
        yield "The database holds no run."
    previous = None
    for run in runs:
        if run.run_hash != run.computed_hash():
            yield f"Run {run.run_id}: its record was edited."
        follows = (previous.run_id + 1, previous.run_hash) if previous else (1, "")
        if (run.run_id, run.previous_hash) != follows:
            yield f"Run {run.run_id}: the run before it was removed or replaced."
        previous = run


def _edited_rows(connection: DuckDBPyConnection, view: View, runs: list[Run]) -> Iterator[str]:
    rows = stored_rows(connection, view, "true")
    head = runs[-1].run_id if runs else 0
    spans = [(row.first_run, head if row.last_run is None else row.last_run, row) for row in rows]
    if any(not 1 <= first <= last <= head or row.last_run == head for first, last, row in spans):
        yield f"{view.name} holds rows that belong to no run."
    edited = []
    for run in runs:
        hashes = [row.hash for first, last, row in spans if first <= run.run_id <= last]
        if json.loads(run.view_hashes).get(view.name) != (view_hash(hashes) if hashes else None):
            edited.append(str(run.run_id))
    if edited:
        yield f"{view.name}: rows were edited, added or removed in run {', '.join(edited)}."


def _edited_views(connection: DuckDBPyConnection) -> Iterator[str]:
    """Yield the views that no longer show the stored rows as they are."""
    found = dict(connection.execute(_VIEWS).fetchall())
    with connect() as plain:
        for name, definition in _definitions().items():
            if name not in found or not _is_same(plain, found[name], definition):
                yield f"The view {name.removeprefix('main.')} was redefined or removed."
    # A macro can take a built-in function's name, and so change a view's rows or their hashes.
    macros = "SELECT DISTINCT function_name FROM system.main.duckdb_functions() WHERE NOT internal"
    for (name,) in connection.execute(macros).fetchall():
        yield f"The macro {name} was added."


@functools.cache
def _definitions() -> dict[str, str]:
    with connect() as fresh:
        migrate(fresh, 0)
        return dict(fresh.execute(_VIEWS).fetchall())


def _is_same(connection: DuckDBPyConnection, one: str, other: str) -> bool:
    return one == other or _parsed(connection, one) == _parsed(connection, other)


def _parsed(connection: DuckDBPyConnection, view: str) -> list[tuple[object, ...]]:
    """Return a view's definition in one spelling: DuckDB writes a stored one out differently."""
    head, _, query = view.partition(" AS ")
    sql = "SELECT ?, try(json_deserialize_sql(json_serialize_sql(?::VARCHAR)))"
    return connection.execute(sql, [head, query]).fetchall()
