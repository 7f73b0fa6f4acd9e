"""One run at a time, and a record of how the last one ended."""

import contextlib
import dataclasses
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from filelock import Timeout

from siltools.model.errors import UnusableError
from siltools.store.beside import beside, is_locked, lock_of, share_lock, write_record
from siltools.store.connection import CannotOpenError, stored_version, wait_for_writers
from siltools.store.heartbeat import forget_stopped_schedule

State: TypeAlias = Literal["unfinished", "succeeded", "failed"]
LOCK_WAIT_SECONDS = 3600
_RECORD, _LOCK = ".attempt.json", ".lock"


class Places(NamedTuple):
    """Where a run found its project and its database: absolute, with forward slashes."""

    project: str
    db: str


@dataclass(frozen=True)
class Attempt:
    """The last try to bring a database up to date. One that was killed stays ``unfinished``."""

    state: State
    at: datetime
    """[UTC]"""
    message: str = ""
    checked_at: datetime | None = None
    """When the last one that succeeded ended [UTC], even if it found nothing to do."""
    places: Places | None = None
    """Those of that one. A project that was only moved adds no run, so no run can tell of it."""


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text).replace(tzinfo=None)


def last_attempt(db: Path) -> Attempt | None:
    """Return how the last run ended, or None where there is no record."""
    path = beside(db, _RECORD)
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        state, at, places = record["state"], _moment(record["at"]), record.get("places")
        checked = record["at"] if state == "succeeded" else record.get("checked_at")
        return Attempt(
            state,
            at,
            record["message"],
            _moment(checked) if checked else None,
            Places(*map(str, places)) if places else None,
        )
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError):
        # Half written, as on a full disk: that must not pass for success.
        return Attempt("failed", datetime.min, f"{path.name} cannot be read.")


def record_attempt(db: Path, state: State, message: str = "", places: Places | None = None) -> None:
    now = utc_now()
    before = last_attempt(db) or Attempt(state, now)
    checked_at = now if state == "succeeded" else before.checked_at
    record = Attempt(state, now, message, checked_at, places or before.places)
    write_record(db, _RECORD, dataclasses.asdict(record))


def record_failure(db: Path, error: BaseException) -> None:
    unsaid = "It was stopped." if isinstance(error, KeyboardInterrupt) else type(error).__name__
    record_attempt(db, "failed", str(error) or unsaid)


def is_running(db: Path) -> bool:
    """Return whether a run is seen to be at work on the database now."""
    return bool(is_locked(db, _LOCK))


def refuse_foreign(db: Path) -> None:
    """Refuse a file that is not ours, or is too new, before anything is put beside it.

    Every other failure is left for the run to meet, and so to record.
    """
    if db.exists() and last_attempt(db) is None:
        with contextlib.suppress(CannotOpenError):
            stored_version(db)


@dataclass
class Outcome:
    finished: bool = True
    """Set to False by a caller that leaves the rest of the work to another attempt."""


@contextlib.contextmanager
def attempt(
    db: Path, on_wait: Callable[[], None] = lambda: None, places: Places | None = None
) -> Iterator[Outcome]:
    """Hold the database's lock for a whole run, and record how the run ends.

    The lock covers the reading of the inputs too, or a slow run could publish older data over a
    quick one's newer data.
    """
    refuse_foreign(db)
    lock = lock_of(db, _LOCK)
    try:
        db.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            on_wait()
            lock.acquire(timeout=LOCK_WAIT_SECONDS)
    except Timeout:
        raise UnusableError(f"Another run has held {db} for an hour. Stop it, and retry.") from None
    except OSError as error:
        message = f"Nothing can be written to {db.parent}: {error.strerror}. Name another --db."
        record_attempt(db, "failed", message)
        raise UnusableError(message) from None
    try:
        share_lock(db, _LOCK)
        record_attempt(db, "unfinished")
        if db.exists():
            wait_for_writers(db)
        outcome = Outcome()
        yield outcome
        if outcome.finished:
            record_attempt(db, "succeeded", places=places)
            forget_stopped_schedule(db)
    except BaseException as error:
        record_failure(db, error)
        raise
    finally:
        lock.release()
