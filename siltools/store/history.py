"""Reads stored rows back, for any run."""

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

from duckdb import DuckDBPyConnection

from siltools.model.results.inputs import SourceContent, SourceFile
from siltools.model.results.row import Row
from siltools.model.sources import Snapshot
from siltools.store.connection import FileStamp, database_stamp, reading
from siltools.store.hashes import row_hash_sql, view_hash
from siltools.store.runs import Run, read_run
from siltools.store.views import OwnedRow, View, all_views, literal, quoted

R = TypeVar("R", bound=Row)


def in_run(run_id: int) -> str:
    """Return the SQL condition that a stored row is part of a run."""
    return f"_first_run <= {int(run_id)} AND coalesce(_last_run >= {int(run_id)}, true)"


def read_rows(
    connection: DuckDBPyConnection, row_type: type[R], run_id: int, **equal: str | Collection[str]
) -> list[R]:
    """Return a view's rows in a run; ``equal`` gives a column's value, or those it may have."""
    view = all_views()[row_type.view]
    where = [in_run(run_id)]
    for name, wanted in equal.items():
        values = map(literal, [wanted] if isinstance(wanted, str) else wanted)
        where.append(f"{quoted(name)} IN ({', '.join(['NULL', *values])})")
    order = [quoted(name) for name in row_type.order if name in view.names]
    rows = connection.execute(
        f"SELECT {view.select_list} FROM {view.stored} WHERE {' AND '.join(where)} "
        f"ORDER BY {', '.join([*order, '_row_id'])}"
    ).fetchall()
    return cast(list[R], [view.row(values) for values in rows])


def read_snapshot(connection: DuckDBPyConnection, run: Run) -> Snapshot:
    """Return the files that a run read."""
    contents = {row.sha256: row.content for row in read_rows(connection, SourceContent, run.run_id)}
    files = read_rows(connection, SourceFile, run.run_id)
    return Snapshot(
        run.source_name,
        {row.file: contents.get(row.sha256, b"") for row in files if row.sha256},
        tuple(row.file for row in files if not row.sha256),
    )


class StoredRow(NamedTuple):
    """A stored row's bookkeeping, and its hash as it stands now."""

    row_id: int
    first_run: int
    last_run: int | None
    owner: str | None
    hash: str


def stored_rows(connection: DuckDBPyConnection, view: View, where: str) -> list[StoredRow]:
    # Most views of most projects are empty, and the SQL of a hash is slow to plan.
    if not connection.execute(f"SELECT {view.select_list} FROM {view.stored} LIMIT 1").fetchall():
        return []
    rows = connection.execute(
        f"SELECT _row_id, _first_run, _last_run, _owner, {row_hash_sql(view)} "
        f"FROM {view.stored} WHERE {where} ORDER BY _row_id"
    ).fetchall()
    return list(map(StoredRow._make, rows))


def view_hashes(hashes: dict[str, list[str]]) -> dict[str, str]:
    """Return what a run records of its views. Empty ones are left out, so a new one is too."""
    return {name: view_hash(rows) for name, rows in hashes.items() if rows}


def is_as_published(connection: DuckDBPyConnection, row_type: type[Row], run: Run) -> bool:
    """Return whether one view's rows in a run still have the hash that the run recorded."""
    rows = stored_rows(connection, all_views()[row_type.view], in_run(run.run_id))
    found = view_hashes({row_type.view: [row.hash for row in rows]})
    return bool(found.get(row_type.view) == json.loads(run.view_hashes).get(row_type.view))


@dataclass(frozen=True)
class Latest:
    """The latest run, which the next one builds on."""

    run: Run
    rows: dict[str, list[StoredRow]]
    """By view."""
    loaded: list[OwnedRow]
    """The rows of the views that were asked for."""
    stamp: FileStamp
    """The state of the file that all this was read from."""

    @property
    def intact(self) -> bool:
        """Whether the rows are those that the run published."""
        found = view_hashes({name: [r.hash for r in rows] for name, rows in self.rows.items()})
        recorded = self.run.run_hash == self.run.computed_hash()
        return recorded and found == json.loads(self.run.view_hashes)


def read_latest(db: Path, load: Iterable[type[Row]]) -> Latest | None:
    """Return the latest run, or None where there is no database yet."""
    if not db.exists():
        return None
    current, views = "_last_run IS NULL", all_views()
    with reading(db) as connection:
        rows = {name: stored_rows(connection, view, current) for name, view in views.items()}
        loaded = [
            (owner, view.row(values))
            for view in (views[row_type.view] for row_type in load)
            for owner, *values in connection.execute(
                f"SELECT _owner, {view.select_list} FROM {view.stored} WHERE {current} "
                "ORDER BY _row_id"
            ).fetchall()
        ]
        return Latest(read_run(connection), rows, loaded, database_stamp(db))
