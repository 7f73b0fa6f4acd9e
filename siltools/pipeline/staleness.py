"""All that says whether a database's results still hold: its files, last run and schedule."""

from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Literal

from siltools.pipeline.input_check import InputCheck, check_inputs
from siltools.store.attempts import LOCK_WAIT_SECONDS, Attempt, is_running, last_attempt, utc_now
from siltools.store.heartbeat import GRACE, Heartbeat, has_died, last_heartbeat

Lapse = Literal["died", "stopped", "late"]


@dataclass(frozen=True)
class Standing:
    inputs: InputCheck
    attempt: Attempt | None
    running: bool
    """Whether a run is at work, and has not been for so long that it must be stuck."""
    heartbeat: Heartbeat | None
    lapse: Lapse | None
    """Why the schedule cannot be counted on, if there is one and it cannot."""


def standing_of(db: Path) -> Standing:
    # The lock is tried before and after, since a run may start or end while the record is read.
    held, attempt = is_running(db), last_attempt(db)
    running = (
        attempt is not None
        and attempt.state == "unfinished"
        and utc_now() - attempt.at < timedelta(seconds=LOCK_WAIT_SECONDS)
        and (held or is_running(db))
    )
    heartbeat = last_heartbeat(db)
    lapse = _lapse(db, heartbeat, running=running) if heartbeat else None
    inputs = check_inputs(db, attempt.places if attempt else None)
    return Standing(inputs, attempt, running, heartbeat, lapse)


def _lapse(db: Path, heartbeat: Heartbeat, *, running: bool) -> Lapse | None:
    overdue = utc_now() - heartbeat.due
    if has_died(db, heartbeat):
        return "died"
    if heartbeat.stopped:
        return "stopped" if overdue >= timedelta(0) else None
    return "late" if overdue > GRACE and not running else None
