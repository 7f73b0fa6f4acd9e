"""Writes a run's rows as their difference from the run before."""

import dataclasses
import json
import operator
from collections import defaultdict
from collections.abc import Iterable, Sequence, Set

import pyarrow as pa
from duckdb import DuckDBPyConnection

from siltools.model.results.row import Row
from siltools.store.hashes import row_hash_sql
from siltools.store.history import Latest, StoredRow, view_hashes
from siltools.store.runs import Run, append_run
from siltools.store.views import OwnedRow, Values, View, all_views

_ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "BOOLEAN": pa.bool_(),
    "BLOB": pa.large_binary(),
    "DATE": pa.date32(),
    "TIMESTAMP": pa.timestamp("us"),
}


def write_run(
    connection: DuckDBPyConnection,
    run: Run,
    rows: Iterable[OwnedRow],
    latest: Latest | None,
    kept: Set[str],
) -> None:
    """Write the rows that the run before lacks, then the run's record, which seals them.

    The ``kept`` owners' stored rows stand, in each view in which ``rows`` has none of theirs.
    """
    run_id = latest.run.run_id + 1 if latest else 1
    by_view: dict[str, list[OwnedRow]] = defaultdict(list)
    for owned in rows:
        by_view[owned[1].view].append(owned)
    hashes = {}
    for name, view in all_views().items():
        standing = kept - {owner for owner, _ in by_view[name]}
        current = latest.rows[name] if latest else []
        replaced = [row for row in current if row.owner not in standing]
        hashes[name] = [row.hash for row in current if row.owner in standing]
        hashes[name] += _update(connection, view, run_id, by_view[name], replaced)
    run = dataclasses.replace(
        run,
        run_id=run_id,
        view_hashes=json.dumps(view_hashes(hashes), sort_keys=True),
        previous_hash=latest.run.run_hash if latest else "",
    )
    append_run(connection, dataclasses.replace(run, run_hash=run.computed_hash()))


def stored_values(view: View, rows: Sequence[Row]) -> list[Values]:
    """Return rows' values as the database gives them back: 1 in a DOUBLE column is 1.0."""
    return list(zip(*(column.to_pylist() for column in _arrow(view, rows).columns), strict=True))


def _update(
    connection: DuckDBPyConnection,
    view: View,
    run_id: int,
    rows: list[OwnedRow],
    replaced: list[StoredRow],
) -> list[str]:
    """Close the stored rows that went, add the new ones, and return the hashes of ``rows``."""
    unmatched: dict[str, list[int]] = defaultdict(list)
    for stored in replaced:
        unmatched[stored.hash].append(stored.row_id)
    hashes, added = [], []
    if rows:
        connection.register("fresh", _numbered(view, rows))
        found = connection.execute(f"SELECT {row_hash_sql(view)} FROM fresh").fetchall()
        hashes = [row_hash for (row_hash,) in found]
    for row, row_hash in zip(rows, hashes, strict=True):
        if same := unmatched.get(row_hash):
            same.pop()
        else:
            added.append(row)

    if gone := ",".join(str(row_id) for row_ids in unmatched.values() for row_id in row_ids):
        connection.execute(
            f"UPDATE {view.stored} SET _last_run = {run_id - 1} "
            f"WHERE _row_id IN (SELECT unnest(string_split('{gone}', ','))::BIGINT)"
        )
    if added:
        if len(added) < len(rows):
            connection.register("fresh", _numbered(view, added))
        names = f"{view.select_list}, _owner"
        connection.execute(
            f"INSERT INTO {view.stored} ({names}, _first_run, _row_id) SELECT {names}, {run_id}, "
            f"_n + (SELECT coalesce(max(_row_id), 0) FROM {view.stored}) FROM fresh"
        )
    return hashes


def _numbered(view: View, rows: Sequence[OwnedRow]) -> pa.Table:
    table = _arrow(view, [row for _, row in rows])
    table = table.append_column("_owner", pa.array([owner for owner, _ in rows], pa.string()))
    return table.append_column("_n", pa.array(range(1, len(rows) + 1), pa.int64()))


def _arrow(view: View, rows: Sequence[Row]) -> pa.Table:
    arrays = {}
    for column in view.columns:
        item = _ARROW_TYPES[column.sql_type.removesuffix("[]")]
        kind = pa.list_(item) if column.sql_type.endswith("[]") else item
        arrays[column.name] = pa.array(list(map(operator.attrgetter(column.name), rows)), kind)
    return pa.Table.from_pydict(arrays)
