"""Reads one run's views for the dashboard and the reports. The database is never held open."""

import difflib
import functools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import duckdb

from siltools.model.errors import UnusableError
from siltools.model.fields import fold
from siltools.model.results.machines import MachineStatus
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.pipeline.staleness import Standing, standing_of
from siltools.store.attempts import Attempt
from siltools.store.connection import FileStamp, database_stamp, reading
from siltools.store.history import is_as_published, read_rows
from siltools.store.runs import Run, read_run, read_runs
from siltools.store.views import all_views

R = TypeVar("R", bound=Row)

_VERDICTS: list[type[Row]] = [SifStatus, MachineStatus]

_TREND = """
    SELECT run_id, if(status = 'pass' AND open_questions > 0, 'provisional', status), count(*)
    FROM (
        SELECT run_id, status, open_questions FROM history.sif_status
        UNION ALL SELECT run_id, status, open_questions FROM history.machine_status
    ) GROUP BY ALL
"""


_MOVES = """
    SELECT sif_id, run_id, old_status, new_status, cause FROM history.changes
    WHERE run_id <= ? AND kind = 'sif' AND old_status IS DISTINCT FROM new_status
    ORDER BY run_id DESC
"""


class Move(NamedTuple):
    run_id: int
    old_status: str | None
    new_status: str | None
    cause: str


@dataclass(frozen=True)
class Views:
    """Rows, looked up by their type: ``views[SifStatus]``."""

    rows: Mapping[type[Row], list[Row]]

    def __getitem__(self, kind: type[R]) -> list[R]:
        return cast(list[R], self.rows.get(kind, []))

    def untyped(self, kind: type[Row]) -> list[Any]:
        """Return the rows of a view whose columns are made from an input table's fields."""
        return self[kind]

    def split(self, column: str) -> dict[str, "Views"]:
        """Return the rows of each folded value in a column, which all the views must have."""
        found: dict[str, dict[type[Row], list[Row]]] = defaultdict(lambda: defaultdict(list))
        for kind, rows in self.rows.items():
            for row in rows:
                found[fold(getattr(row, column) or "")][kind].append(row)
        return {key: Views(dict(rows)) for key, rows in found.items()}


@dataclass(frozen=True)
class Results:
    """One run of a database, and its place among the others."""

    db: Path
    run: Run
    runs: tuple[Run, ...]
    statuses: tuple[SifStatus, ...]
    trend: Mapping[int, Mapping[str, int]]
    """For each run, the number of SIFs and machine functions of each verdict."""
    moves: Mapping[str, list[Move]]
    """The runs up to this one that changed each SIF's status, by its folded id; latest first."""
    intact: bool
    """Whether the rows that were checked still have the hashes that the run recorded."""
    audit_faults: tuple[str, ...] | None = ()
    """What an audit of the whole history found, where one was made; None while it is going on."""

    @property
    def is_latest(self) -> bool:
        return self.run.run_id == self.runs[-1].run_id

    @functools.cached_property
    def by_id(self) -> dict[str, SifStatus]:
        """Each SIF's verdict, by its folded id."""
        return {fold(row.sif_id): row for row in self.statuses}

    def status_of(self, sif_id: str) -> SifStatus:
        if found := self.by_id.get(fold(sif_id)):
            return found
        near = difflib.get_close_matches(fold(sif_id), self.by_id, n=1)
        hint = f" Is it {self.by_id[near[0]].sif_id}?" if near else ""
        raise UnusableError(f"Run {self.run.run_id} has no SIF '{sif_id}'.{hint}")

    def read(self, kinds: Iterable[type[Row]], **equal: str | Collection[str]) -> Views:
        """Return these views' rows; ``equal`` keeps those with these values in these columns."""
        with _reading(self.db) as connection:
            return Views({k: read_rows(connection, k, self.run.run_id, **equal) for k in kinds})


@contextmanager
def _reading(db: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    try:
        with reading(db) as connection:
            yield connection
    except duckdb.Error as error:
        why = str(error).splitlines()[0]
        raise UnusableError(f"{db} cannot be read: {why} Check it with: siltools audit") from None


def open_results(db: Path, run_id: int | None = None, *, every_view: bool = False) -> Results:
    """Return a run, by default the latest. Raises ``UnusableError`` where there is none.

    Its verdicts are checked for edits, and with ``every_view``, which is slower, all its rows.
    """
    with _reading(db) as connection:
        run, runs = read_run(connection, run_id), read_runs(connection)
        trend: dict[int, dict[str, int]] = {each.run_id: {} for each in runs}
        for number, status, count in connection.execute(_TREND).fetchall():
            trend[number][status] = count
        moves: dict[str, list[Move]] = {}
        for sif_id, *move in connection.execute(_MOVES, [run.run_id]).fetchall():
            moves.setdefault(fold(sif_id), []).append(Move(*move))
        statuses = tuple(read_rows(connection, SifStatus, run.run_id))
        kinds = [view.row_type for view in all_views().values()] if every_view else _VERDICTS
        intact = run.run_hash == run.computed_hash()
        intact = intact and all(is_as_published(connection, kind, run) for kind in kinds)
    return Results(db, run, tuple(runs), statuses, trend, moves, intact)


@dataclass(frozen=True)
class Stamp:
    """What changes when a run starts, fails or is published, or its results go stale."""

    file: FileStamp
    standing: Standing

    @property
    def attempt(self) -> Attempt | None:
        return self.standing.attempt


def stamp_of(db: Path) -> Stamp:
    return Stamp(database_stamp(db), standing_of(db))
