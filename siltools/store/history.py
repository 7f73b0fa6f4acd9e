"""Reads stored rows back, for any run."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

from duckdb import DuckDBPyConnection

from siltools.model.results.inputs import SourceContent, SourceFile
from siltools.model.results.row import Row
from siltools.model.sources import Snapshot
from siltools.store.connection import reading
from siltools.store.hashes import row_hash, view_hash
from siltools.store.runs import Run, read_run
from siltools.store.views import Values, View, all_views, literal, quoted

R = TypeVar("R", bound=Row)


def in_run(run_id: int) -> str:
    """Return the SQL condition that a stored row is part of a run."""
    return f"_first_run <= {int(run_id)} AND coalesce(_last_run >= {int(run_id)}, true)"


def read_rows(
    connection: DuckDBPyConnection, row_type: type[R], run_id: int, **equal: str
) -> list[R]:
    """Return a view's rows in a run; ``equal`` keeps those with these values in these columns."""
    view = all_views()[row_type.view]
    where = [in_run(run_id), *(f"{quoted(n)} = {literal(value)}" for n, value in equal.items())]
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
    row_id: int
    first_run: int
    last_run: int | None
    owner: str | None
    values: Values
    hash: bytes


def stored_rows(connection: DuckDBPyConnection, view: View, where: str) -> list[StoredRow]:
    """Return stored rows, each hashed as it stands now."""
    rows = connection.execute(
        f"SELECT _row_id, _first_run, _last_run, _owner, {view.select_list} "
        f"FROM {view.stored} WHERE {where} ORDER BY _row_id"
    ).fetchall()
    return [
        StoredRow(row[0], row[1], row[2], row[3], row[4:], row_hash(view.names, row[3], row[4:]))
        for row in rows
    ]


def view_hashes(hashes: dict[str, list[bytes]]) -> dict[str, str]:
    """Return what a run records of its views. Empty ones are left out, so a new one is too."""
    return {name: view_hash(rows) for name, rows in hashes.items() if rows}


def is_as_published(connection: DuckDBPyConnection, row_type: type[Row], run: Run) -> bool:
    """Return whether one view's rows in a run still have the hash that the run recorded."""
    rows = stored_rows(connection, all_views()[row_type.view], in_run(run.run_id))
    found = view_hashes({row_type.view: [row.hash for row in rows]})
    return bool(found.get(row_type.view) == json.loads(run.view_hashes).get(row_type.view))


@dataclass(frozen=True)
class Latest:
    """The latest run and all of its rows, which the next run builds on."""

    run: Run
    rows: dict[str, list[StoredRow]]

    @property
    def intact(self) -> bool:
        """Whether the rows are those that the run published."""
        found = view_hashes({name: [r.hash for r in rows] for name, rows in self.rows.items()})
        recorded = self.run.run_hash == self.run.computed_hash()
        return recorded and found == json.loads(self.run.view_hashes)

    def of(self, row_type: type[R]) -> list[R]:
        view = all_views()[row_type.view]
        return cast(list[R], [view.row(stored.values) for stored in self.rows[view.name]])

    def by_owner(self, owners: set[str]) -> dict[str, list[Row]]:
        """Return the rows that these functions' calculations made."""
        found: dict[str, list[Row]] = defaultdict(list)
        for name, rows in self.rows.items():
            view = all_views()[name]
            for stored in rows:
                if stored.owner is not None and stored.owner in owners:
                    found[stored.owner].append(view.row(stored.values))
        return found


def read_latest(db: Path) -> Latest | None:
    """Return the latest run, or None where there is no database yet."""
    if not db.exists():
        return None
    with reading(db) as connection:
        views = all_views().items()
        rows = {name: stored_rows(connection, view, "_last_run IS NULL") for name, view in views}
        return Latest(read_run(connection), rows)
