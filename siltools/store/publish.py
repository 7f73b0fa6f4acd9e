"""Publishes a run whole or not at all: it is written to a copy, which then replaces the file."""

import dataclasses
import json
import os
import shutil
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from siltools.model.errors import UnusableError
from siltools.model.results.row import Row
from siltools.store.connection import attached, stored_version
from siltools.store.hashes import row_hash
from siltools.store.history import Latest, StoredRow, view_hashes
from siltools.store.migrations import migrate
from siltools.store.runs import Run, append_run
from siltools.store.views import Values, View, all_views, quoted

OwnedRow: TypeAlias = tuple[str | None, Row]
"""A row, and the function whose calculation made it, if one did."""

_REPLACE_WAITS = (0.1, 0.2, 0.5, 1.0, 2.0, 4.0)
_ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "BOOLEAN": pa.bool_(),
    "BLOB": pa.large_binary(),
}


def publish(db: Path, run: Run, rows: Iterable[OwnedRow], latest: Latest | None) -> Run:
    """Add a run with all of its rows, storing only those that the run before lacks.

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
            run = _write(connection, run, rows, latest)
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


def _write(
    connection: DuckDBPyConnection, run: Run, rows: Iterable[OwnedRow], latest: Latest | None
) -> Run:
    run_id = latest.run.run_id + 1 if latest else 1
    by_view: dict[str, list[OwnedRow]] = defaultdict(list)
    for owned in rows:
        by_view[owned[1].view].append(owned)
    hashes = {
        name: _update(connection, view, run_id, by_view[name], latest.rows[name] if latest else [])
        for name, view in all_views().items()
    }
    run = dataclasses.replace(
        run,
        run_id=run_id,
        view_hashes=json.dumps(view_hashes(hashes), sort_keys=True),
        previous_hash=latest.run.run_hash if latest else "",
    )
    run = dataclasses.replace(run, run_hash=run.computed_hash())
    append_run(connection, run)
    return run


def stored_values(view: View, rows: Iterable[Row]) -> list[Values]:
    """Return rows' values as the database gives them back: 1 in a DOUBLE column is 1.0."""
    table = _arrow(view, [view.values(row) for row in rows])
    return list(zip(*(column.to_pylist() for column in table.columns), strict=True))


def _update(
    connection: DuckDBPyConnection,
    view: View,
    run_id: int,
    rows: list[OwnedRow],
    current: list[StoredRow],
) -> list[bytes]:
    """Close the stored rows that went, add the new ones, and return the hashes of all."""
    unmatched: dict[bytes, list[int]] = defaultdict(list)
    for stored in current:
        unmatched[stored.hash].append(stored.row_id)
    hashes, owners, added = [], [], []
    for (owner, _), values in zip(rows, stored_values(view, (r for _, r in rows)), strict=True):
        hashes.append(row_hash(view.names, owner, values))
        if same := unmatched.get(hashes[-1]):
            same.pop()
        else:
            owners.append(owner)
            added.append(values)

    if gone := [row_id for row_ids in unmatched.values() for row_id in row_ids]:
        connection.register("gone", pa.table({"id": gone}))
        connection.execute(
            f"UPDATE {view.stored} SET _last_run = {run_id - 1} WHERE _row_id IN (FROM gone)"
        )
    if added:
        table = _arrow(view, added).append_column("_owner", pa.array(owners, pa.string()))
        connection.register("added", table.append_column("_n", pa.array(range(1, len(added) + 1))))
        names = ", ".join(map(quoted, (*view.names, "_owner")))
        connection.execute(
            f"INSERT INTO {view.stored} ({names}, _first_run, _row_id) SELECT {names}, {run_id}, "
            f"_n + (SELECT coalesce(max(_row_id), 0) FROM {view.stored}) FROM added"
        )
    return hashes


def _arrow(view: View, rows: list[Values]) -> pa.Table:
    arrays = {}
    for index, column in enumerate(view.columns):
        item = _ARROW_TYPES[column.sql_type.removesuffix("[]")]
        kind = pa.list_(item) if column.sql_type.endswith("[]") else item
        arrays[column.name] = pa.array([values[index] for values in rows], kind)
    return pa.table(arrays)
