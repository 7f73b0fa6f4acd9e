"""The small files beside a database: records, which are written when it cannot be, and locks."""

import contextlib
import json
import os
import stat
import sys
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

_ACCESS_LIST = "system.posix_acl_access"


def beside(db: Path, suffix: str) -> Path:
    """Return the path of a file that belongs to a database, by whichever link that was named."""
    real = db.resolve()
    return real.with_name(real.name + suffix)


def copy_access(source: Path, target: Path, extra_mode: int = 0) -> bool:
    """Give a file the owner, group, mode and access list of another, as far as this user may.

    Returns whether it has the group. Only root can give a file to another owner.
    """
    wanted = source.stat()
    if sys.platform != "win32":
        for owner in (wanted.st_uid, -1):
            with contextlib.suppress(OSError):
                os.chown(target, owner, wanted.st_gid)
                break
    if sys.platform == "linux":
        with contextlib.suppress(OSError):  # It has no list, or the file system has none.
            os.setxattr(target, _ACCESS_LIST, os.getxattr(source, _ACCESS_LIST))
    with contextlib.suppress(PermissionError):  # Some network shares fix the mode themselves.
        target.chmod(stat.S_IMODE(wanted.st_mode) | extra_mode)
    return target.stat().st_gid == wanted.st_gid


def share_lock(db: Path, suffix: str) -> None:
    """Open a lock to those who may use the database, and close it to nobody."""
    with contextlib.suppress(OSError):
        path = beside(db, suffix)
        copy_access(db, path, stat.S_IMODE(path.stat().st_mode))


def sync_folder(folder: Path) -> None:
    """Make a renaming outlast a power cut. Windows and some shares cannot be asked to."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_record(db: Path, suffix: str, record: Mapping[str, object]) -> None:
    """Write a record as JSON, whole and durably. A failure must not hide the run's own outcome."""
    path, draft = beside(db, suffix), beside(db, suffix + ".new")
    text = json.dumps(record, default=datetime.isoformat)
    try:
        draft.unlink(missing_ok=True)
        with draft.open("x", encoding="utf-8") as file:
            with contextlib.suppress(OSError):  # Its readers are those of the database.
                copy_access(db, draft, stat.S_IRUSR | stat.S_IWUSR)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
        sync_folder(path.parent)
    except OSError:
        # On a full disk, half a record is better than an old one that tells of success.
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            path.write_text(text, encoding="utf-8")


def lock_of(db: Path, suffix: str) -> FileLock:
    """Return a lock that the system frees when its holder dies, so none is ever left behind."""
    return FileLock(beside(db, suffix), thread_local=False)


def is_locked(db: Path, suffix: str) -> bool | None:
    """Return whether a live process holds a lock, or None where this user cannot tell."""
    try:
        with beside(db, suffix).open("rb") as file:
            if sys.platform == "win32":
                with lock_of(db, suffix).acquire(timeout=0):
                    return False
            else:
                import fcntl

                # Unlike filelock, this needs no right to write.
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                return False
    except FileNotFoundError:
        return False
    except (BlockingIOError, Timeout):
        return True
    except OSError:
        return None
