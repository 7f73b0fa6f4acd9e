"""Recomputes a stored run from its stored files alone."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from siltools.ingest.calibration import read_calibration
from siltools.model.results.changes import Change
from siltools.model.results.findings import Finding
from siltools.model.results.reuse import Fingerprint
from siltools.model.results.row import Row
from siltools.pipeline.compute import gather
from siltools.pipeline.input_rows import input_rows
from siltools.pipeline.inputs import ingest_files, validate_tables
from siltools.pipeline.plan import plan_work
from siltools.pipeline.rows import run_rows
from siltools.pipeline.versions import method_hash
from siltools.pipeline.workers import local_workers
from siltools.store.connection import reading
from siltools.store.history import read_rows, read_snapshot
from siltools.store.runs import Run, read_run
from siltools.store.views import Values, View, all_views
from siltools.store.writing import stored_values
from siltools.validate.project import Validated, validate

# Another processor rounds exp and log differently in the last digits.
RELATIVE_TOLERANCE = 1e-9
# These tell of the run before and of the software, which the stored files do not hold.
_NOT_REPLAYED = (Change, Fingerprint)


@dataclass(frozen=True)
class Replay:
    run: Run
    rows_compared: int
    same_software: bool
    differences: tuple[str, ...]


def stored_project(db: Path, run_id: int | None = None) -> Validated:
    """Return the cases that a run computed, to try changes on."""
    with reading(db) as connection:
        run = read_run(connection, run_id)
        snapshot = read_snapshot(connection, run)
        errors = read_rows(connection, Finding, run.run_id, severity="error")
    ingested = ingest_files(snapshot, run.overrides_to_repeat)
    calibration = read_calibration(snapshot, ingested.settings.risk_graph)
    return validate(ingested.tables, ingested.settings, calibration, errors, columns_checked=True)


def replay(db: Path, run_id: int) -> Replay:
    """Compute a run again, and compare every row with the stored one."""
    views = [view for view in all_views().values() if view.row_type not in _NOT_REPLAYED]
    with reading(db) as connection:
        run = read_run(connection, run_id)
        snapshot = read_snapshot(connection, run)
        stored = {view.name: read_rows(connection, view.row_type, run_id) for view in views}
    same_software = run.method_hash == method_hash()
    if snapshot.digest() != run.input_hash:
        return Replay(run, 0, same_software, ("The stored files are not those that were read.",))
    ingested = ingest_files(snapshot, run.overrides_to_repeat)
    validated = validate_tables(snapshot, ingested)
    plan = plan_work(validated, None)
    with local_workers() as workers:
        computed = gather(plan.to_compute, workers.start(plan))
    fresh: dict[str, list[Row]] = defaultdict(list)
    for _, row in run_rows(validated, input_rows(snapshot, ingested, validated), plan, computed):
        fresh[row.view].append(row)
    differences = (d for view in views for d in _compare(view, stored[view.name], fresh[view.name]))
    return Replay(run, sum(map(len, stored.values())), same_software, tuple(differences))


def _compare(view: View, stored: list[Row], fresh: list[Row]) -> Iterator[str]:
    was, now = (
        Counter(tuple(map(_hashable, values)) for values in stored_values(view, rows))
        for rows in (stored, fresh)
    )
    candidates: dict[Values, list[Values]] = defaultdict(list)
    for values in (now - was).elements():
        candidates[_key(view, values)].append(values)
    for values in (was - now).elements():
        others = candidates[_key(view, values)]
        if not others:
            yield f"{view.name} {_key(view, values)}: a stored row is not computed again."
            continue
        nearest = min(others, key=lambda other: len(_differing(view, values, other)))
        others.remove(nearest)
        if differing := _differing(view, values, nearest):
            yield f"{view.name} {_key(view, values)}: {'; '.join(differing)}."
    for key in (key for key, others in candidates.items() if others):
        yield f"{view.name} {key}: a computed row is not stored."


def _hashable(value: object) -> object:
    return tuple(value) if isinstance(value, list) else value


def _key(view: View, values: Values) -> Values:
    return tuple(
        v for name, v in zip(view.names, values, strict=True) if name in view.row_type.order
    )


def _differing(view: View, stored: Values, fresh: Values) -> list[str]:
    return [
        f"{name} is stored as {was!s:.60} and comes to {now!s:.60}"
        for name, was, now in zip(view.names, stored, fresh, strict=True)
        if not _close(was, now)
    ]


def _close(was: object, now: object) -> bool:
    if isinstance(was, float) and isinstance(now, float):
        return math.isclose(was, now, rel_tol=RELATIVE_TOLERANCE)
    if isinstance(was, tuple) and isinstance(now, tuple):
        return len(was) == len(now) and all(map(_close, was, now))
    return was == now
