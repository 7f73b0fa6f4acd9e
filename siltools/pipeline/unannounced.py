"""The changes that no flow has yet told Prefect of.

A flow may be killed between publishing and telling, and a run by hand may publish a change that
the schedule then finds nothing to do about. Neither may cost the alarm.
"""

import contextlib
import dataclasses
import json
from collections.abc import Iterator
from pathlib import Path

from siltools.store.beside import beside, write_record
from siltools.store.changes import compare_runs, stored_state
from siltools.store.connection import reading
from siltools.store.runs import read_runs
from siltools.store.summary import RunSummary

_RECORD = ".announced.json"


def _announced(db: Path) -> int | None:
    try:
        return int(json.loads(beside(db, _RECORD).read_text(encoding="utf-8"))["run_id"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def begin_announcing(db: Path) -> None:
    """Before a database's first flow publishes, note that the runs so far need no telling."""
    if _announced(db) is None and db.exists():
        with reading(db) as connection:
            write_record(db, _RECORD, {"run_id": len(read_runs(connection))})


@contextlib.contextmanager
def announcing(summary: RunSummary) -> Iterator[RunSummary]:
    """Yield the summary with all that moved since the run last told of; then count it as told."""
    told, latest = _announced(summary.db), summary.run_id
    if told and told < latest - (0 if summary.unchanged else 1):
        with reading(summary.db) as connection:
            missed = compare_runs(stored_state(connection, told), stored_state(connection, latest))
        # A function that stopped passing in this very run is told of, whatever it was before.
        own = {(c.kind, c.sif_id): c for c in summary.changes if c.stopped_passing}
        changes = {(change.kind, change.sif_id): change for change in missed} | own
        summary = dataclasses.replace(summary, changes=tuple(changes.values()))
    yield summary
    if told != latest:
        write_record(summary.db, _RECORD, {"run_id": latest})
