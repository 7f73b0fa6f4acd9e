"""A schedule's promise of its next check, by which any reader can tell that one was missed."""

import contextlib
import dataclasses
import json
import platform
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from filelock import Timeout

from siltools.model.errors import UnusableError
from siltools.store.beside import beside, is_locked, lock_of, share_lock, write_record

RECORD = ".schedule.json"
GRACE = timedelta(minutes=2)
"""How late a check may start: Prefect polls for it, and then starts a process."""
_LOCK = ".schedule.lock"
_HANDOVER_SECONDS = 5


@dataclass(frozen=True)
class Heartbeat:
    due: datetime
    """When the next check is to start [UTC]."""
    host: str | None = None
    """The machine on which ``siltools schedule`` holds its lock; None for a work pool."""
    stopped: bool = False
    """Whether the schedule was asked to stop."""


def last_heartbeat(db: Path) -> Heartbeat | None:
    """Return the heartbeat, or None where no schedule serves the database."""
    try:
        record = json.loads(beside(db, RECORD).read_text(encoding="utf-8"))
        due = datetime.fromisoformat(record["due"]).replace(tzinfo=None)
        return Heartbeat(due, record["host"], record["stopped"])
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError):
        return Heartbeat(datetime.min)  # One that cannot be read promises nothing.


def beat(db: Path, due: datetime) -> None:
    host = platform.node() if is_locked(db, _LOCK) else None
    write_record(db, RECORD, dataclasses.asdict(Heartbeat(due, host)))


def has_died(db: Path, heartbeat: Heartbeat) -> bool:
    """Return whether the schedule ended unasked. Only its own machine is sure to see its lock."""
    here = heartbeat.host == platform.node()
    return here and not heartbeat.stopped and is_locked(db, _LOCK) is False


def forget_stopped_schedule(db: Path) -> None:
    """Expect no more of a schedule that was stopped, now that the project is run without it."""
    if (heartbeat := last_heartbeat(db)) and heartbeat.stopped:
        with contextlib.suppress(OSError):
            beside(db, RECORD).unlink()


@contextlib.contextmanager
def scheduling(db: Path) -> Iterator[None]:
    """Be the database's only schedule. An interrupt counts as being asked to stop."""
    lock = lock_of(db, _LOCK)
    try:
        db.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=_HANDOVER_SECONDS)
    except Timeout:
        raise UnusableError(f"Another schedule already serves {db}. Stop that first.") from None
    except OSError as error:
        message = f"Nothing can be written to {db.parent}: {error.strerror}. Name another --db."
        raise UnusableError(message) from None
    try:
        share_lock(db, _LOCK)
        yield
    except KeyboardInterrupt:
        if heartbeat := last_heartbeat(db):
            write_record(db, RECORD, dataclasses.asdict(heartbeat) | {"stopped": True})
        raise
    finally:
        lock.release()
