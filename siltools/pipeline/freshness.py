"""Finds that nothing changed. It imports nothing slow, since most scheduled runs end here."""

import json
from datetime import date

from siltools.ingest.snapshot import take_snapshot
from siltools.model.results.status import SifStatus
from siltools.model.sources import Snapshot
from siltools.pipeline.progress import announce_wait
from siltools.pipeline.request import RunRequest
from siltools.pipeline.versions import method_hash
from siltools.store.attempts import attempt
from siltools.store.connection import reading
from siltools.store.history import is_as_published
from siltools.store.runs import read_run
from siltools.store.summary import RunSummary, read_summary


def unchanged_summary(request: RunRequest, snapshot: Snapshot) -> RunSummary | None:
    """Return the last run, if it had these very files, settings, methods and day."""
    if request.force or not request.db.exists():
        return None
    with reading(request.db) as connection:
        last = read_run(connection)
        before = last.input_hash, last.method_hash, json.loads(last.overrides)
        if before != (snapshot.digest(), method_hash(), request.overrides):
            return None
        if last.follows_today and last.as_of != date.today():
            return None
        # Hashing every view would take too long here, but an edited verdict must not be repeated.
        if not is_as_published(connection, SifStatus, last):
            return None
        return read_summary(connection, request.db, unchanged=True)


def skip_if_unchanged(request: RunRequest) -> RunSummary | None:
    """Do the whole of a run that has nothing to do, so that Prefect need not be started for it."""
    if request.force or not request.db.exists():
        return None
    with attempt(request.db, announce_wait, request.places) as outcome:
        summary = unchanged_summary(request, take_snapshot(request.project))
        outcome.finished = summary is not None
        return summary
