"""One run at a time, and a record of how the last one ended.

The record is a small file beside the database, so that it can be written when the database cannot.
"""

import contextlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, TypeAlias

from filelock import FileLock, Timeout

from siltools.model.errors import UnusableError
from siltools.store.connection import stored_version

State: TypeAlias = Literal["unfinished", "succeeded", "failed"]
LOCK_WAIT_SECONDS = 3600


@dataclass(frozen=True)
class Attempt:
    """The last try to bring a database up to date. One that was killed stays ``unfinished``."""

    state: State
    at: datetime
    """[UTC]"""
    message: str = ""


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def _record_path(db: Path) -> Path:
    return db.with_name(db.name + ".attempt.json")


def last_attempt(db: Path) -> Attempt | None:
    """Return how the last run ended, or None where there is no record."""
    path = _record_path(db)
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        return Attempt(record["state"], datetime.fromisoformat(record["at"]), record["message"])
    except FileNotFoundError:
        return None
    except (OSError, ValueError, KeyError, TypeError):
        # Half written, as on a full disk: that must not pass for success.
        return Attempt("unfinished", utc_now(), f"{path.name} cannot be read.")


def record_attempt(db: Path, state: State, message: str = "") -> None:
    text = json.dumps({"state": state, "at": utc_now().isoformat(), "message": message})
    # A full disk must not hide the run's own outcome from the caller.
    with contextlib.suppress(OSError):
        _record_path(db).write_text(text, encoding="utf-8")


@dataclass
class Outcome:
    finished: bool = True
    """Set to False by a caller that leaves the rest of the work to another attempt."""


@contextlib.contextmanager
def attempt(db: Path, on_wait: Callable[[], None] = lambda: None) -> Iterator[Outcome]:
    """Hold the database's lock for a whole run, and record how the run ends.

    The lock covers the reading of the inputs too, or a slow run could publish older data over a
    quick one's newer data.
    """
    if db.exists():
        stored_version(db)
    lock = FileLock(db.with_name(db.name + ".lock"), thread_local=False)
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
        raise UnusableError(message) from None
    try:
        record_attempt(db, "unfinished")
        outcome = Outcome()
        yield outcome
        if outcome.finished:
            record_attempt(db, "succeeded")
    except BaseException as error:
        unsaid = "It was stopped." if isinstance(error, KeyboardInterrupt) else type(error).__name__
        record_attempt(db, "failed", str(error) or unsaid)
        raise
    finally:
        lock.release()
