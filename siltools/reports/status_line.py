"""Whether a database's results are current, in one line and one number."""

from datetime import timedelta
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from siltools.model.errors import UnusableError
from siltools.pipeline.staleness import standing_of
from siltools.pipeline.versions import method_hash
from siltools.reports.content.freshness import (
    age_text,
    attempt_caveat,
    edit_caveat,
    stale_caveats,
    time_text,
)
from siltools.reports.results import open_results
from siltools.reports.summary import headline
from siltools.store.attempts import utc_now
from siltools.store.connection import reading
from siltools.store.summary import read_summary


class State(IntEnum):
    """The exit statuses of ``siltools status``."""

    CURRENT = 0
    STALE = 1
    UNUSABLE = 2
    UNKNOWN = 3


class Status(NamedTuple):
    state: State
    sentences: list[str]

    @property
    def line(self) -> str:
        return " ".join(f"{self.state.name.lower()}: {' '.join(self.sentences)}".split())


def status_of(db: Path, max_age: timedelta | None = None) -> Status:
    """Judge a database. With ``max_age``, some run must have succeeded within that time."""
    standing = standing_of(db)
    attempt, inputs = standing.attempt, standing.inputs
    try:
        results = open_results(db)
        with reading(db) as connection:
            counts = headline(read_summary(connection, db))
    except UnusableError as error:
        failure = attempt_caveat(attempt)
        return Status(State.UNUSABLE, [str(error), *([failure.text] if failure else [])])
    run = results.run
    checked_at = max(run.started_at, (attempt and attempt.checked_at) or run.started_at)
    facts = [f"Run {run.run_id} of {time_text(run.started_at)}: {counts}."]
    if run.method_hash != method_hash():
        facts.append("It was made by other software than this, so the next run recomputes it.")

    caveats = [edit_caveat(results), *stale_caveats(db, standing)]
    reasons = [caveat.text for caveat in caveats if caveat]
    if max_age is not None and utc_now() - checked_at > max_age:
        reasons.append(f"No run has succeeded since {time_text(checked_at)}, which is too long.")
    if inputs.state == "away":
        reasons.append("The project's files are out of reach, so the results cannot be checked.")
    if not reasons:
        same = f"The files in {inputs.project} are unchanged."
        return Status(State.CURRENT, [*facts, same, f"Last run or check: {age_text(checked_at)}."])
    unknown = inputs.state in ("away", "unreadable") and len(reasons) == 1
    return Status(State.UNKNOWN if unknown else State.STALE, [*reasons, *facts])
