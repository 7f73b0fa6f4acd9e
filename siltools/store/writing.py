"""Writes a run's rows as their difference from the run before."""

import dataclasses
import json
import operator
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from queue import SimpleQueue
from typing import NamedTuple, TypeAlias

import pyarrow as pa
from duckdb import DuckDBPyConnection

from siltools.model.results.row import Row
from siltools.store.connection import tune_for_small_statements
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
_HASHING_THREADS = 3
_FEW_ROWS = 5000


class _Difference(NamedTuple):
    """One view in a run, against the run before."""

    view: View
    hashes: list[str]
    """Of all its rows in this run."""
    gone: list[int]
    """The ids of the stored rows that it no longer has."""
    added: pa.Table | None


_Compare: TypeAlias = Callable[[DuckDBPyConnection, View], _Difference]
_Differences: TypeAlias = Generator[_Difference, None, None]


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

    def compare(cursor: DuckDBPyConnection, view: View) -> _Difference:
        stored = latest.rows[view.name] if latest else []
        return _difference(cursor, view, by_view.get(view.name, []), stored, kept)

    hashes = {}
    each_view = _in_turn if sum(map(len, by_view.values())) < _FEW_ROWS else _side_by_side
    with closing(each_view(connection, compare)) as differences:
        for found in differences:
            _update(connection, found, run_id)
            hashes[found.view.name] = found.hashes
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


def _in_turn(connection: DuckDBPyConnection, compare: _Compare) -> _Differences:
    tune_for_small_statements(connection)
    return (compare(connection, view) for view in all_views().values())


def _side_by_side(connection: DuckDBPyConnection, compare: _Compare) -> _Differences:
    """DuckDB hashes without Python's lock, so each of a few threads has a cursor."""
    idle: SimpleQueue[DuckDBPyConnection] = SimpleQueue()

    def on_a_cursor(view: View) -> _Difference:
        cursor = idle.get()
        try:
            return compare(cursor, view)
        finally:
            idle.put(cursor)

    with ExitStack() as stack:
        for _ in range(_HASHING_THREADS):
            cursor = stack.enter_context(connection.cursor())
            idle.put(cursor.execute("SET enable_progress_bar = false"))
        threads = stack.enter_context(ThreadPoolExecutor(_HASHING_THREADS))
        yield from threads.map(on_a_cursor, all_views().values())


def _difference(
    connection: DuckDBPyConnection,
    view: View,
    rows: list[OwnedRow],
    stored: list[StoredRow],
    kept: Set[str],
) -> _Difference:
    standing = kept - {owner for owner, _ in rows}
    hashes = [row.hash for row in stored if row.owner in standing]
    unmatched: dict[str, list[int]] = defaultdict(list)
    for row in stored:
        if row.owner not in standing:
            unmatched[row.hash].append(row.row_id)
    added = None
    if rows:
        table, places = _numbered(view, rows), []
        connection.register("fresh", table)
        found = connection.execute(f"SELECT {row_hash_sql(view)} FROM fresh").fetchall()
        for place, (row_hash,) in zip(range(len(rows)), found, strict=True):
            hashes.append(row_hash)
            if same := unmatched.get(row_hash):
                same.pop()
            else:
                places.append(place)
        if len(places) == len(rows):
            added = table
        elif places:
            added = _numbered(view, [rows[place] for place in places])
    return _Difference(view, hashes, [n for row_ids in unmatched.values() for n in row_ids], added)


def _update(connection: DuckDBPyConnection, difference: _Difference, run_id: int) -> None:
    """Close the stored rows that went, and add the new ones."""
    view = difference.view
    if gone := ",".join(map(str, difference.gone)):
        connection.execute(
            f"UPDATE {view.stored} SET _last_run = {run_id - 1} "
            f"WHERE _row_id IN (SELECT unnest(string_split('{gone}', ','))::BIGINT)"
        )
    if difference.added is not None:
        connection.register("fresh", difference.added)
        names = f"{view.select_list}, _owner"
        connection.execute(
            f"INSERT INTO {view.stored} ({names}, _first_run, _row_id) SELECT {names}, {run_id}, "
            f"_n + (SELECT coalesce(max(_row_id), 0) FROM {view.stored}) FROM fresh"
        )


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
