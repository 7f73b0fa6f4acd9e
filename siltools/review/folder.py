"""All that the review pages write. It stays in the project's folder, and nothing is deleted."""

import datetime
import itertools
import re
import shutil
import threading
from collections.abc import Callable
from pathlib import Path

from siltools.ingest.limits import MAX_FILE_BYTES
from siltools.ingest.snapshot import LAYOUT_FILE, PROJECT_FILE, TABLE_SUFFIXES, toml_text
from siltools.model.errors import UnusableError
from siltools.model.reasons import is_put_off
from siltools.model.tables.answers import Answer
from siltools.reports.answers_table import with_answer
from siltools.reports.questions import Asked

EARLIER = ".earlier"
"""The folder for what was replaced or taken out. Its dot keeps it from being read."""

_PLAIN_NAME = re.compile(r'(?![. ]|~\$)[^\x00-\x1f<>:"/\\|?*]+')
_LONGEST_NAME = 200
_writing = threading.Lock()


class NameTakenError(UnusableError):
    """The folder has another file of this name."""


def input_files(folder: Path) -> list[Path]:
    """Return the files of a folder that may be replaced or taken out."""
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    return [path for path in entries if path.is_file() and _is_input(path.name)]


def add_file(folder: Path, name: str, data: bytes, *, replace: bool = False) -> None:
    """Save a file as it came. One that it replaces is kept among the earlier files.

    Raises:
        NameTakenError: Other bytes have this name, in any letter case, and ``replace`` is not set.
        UnusableError: It is no file that a project reads.
    """
    if not _is_input(name):
        kinds = ", ".join(sorted(TABLE_SUFFIXES))
        raise UnusableError(
            f"{name} was not added. A project reads {kinds} and .toml files, under plain names "
            "that do not start with a dot or ~$. Save it as .xlsx or .csv, and drop it again."
        )
    if len(data) > MAX_FILE_BYTES:
        raise UnusableError(f"{name} is larger than {MAX_FILE_BYTES // 10**6} MB: split it.")
    with _writing:
        same = [path for path in input_files(folder) if path.name.casefold() == name.casefold()]
        path = next((path for path in same if path.name == name), next(iter(same), folder / name))
        if same and path.read_bytes() == data:
            return
        if same and not replace:
            raise NameTakenError(f"The project has a different {path.name} already.")
        _write(path, data, keep=bool(same))


def take_out(folder: Path, name: str) -> None:
    """Move one of the input files to the earlier files."""
    with _writing:
        if (path := folder / name) not in input_files(folder):
            raise UnusableError(f"{name} is no longer in the project.")
        path.rename(_earlier(path))


def change_layout(folder: Path, change: Callable[[str], str], *, keep: bool = False) -> None:
    """Put layout.toml, as it is on disk now, through a change. ``keep`` saves a copy first."""
    with _writing:
        path = folder / LAYOUT_FILE
        try:
            before = toml_text(path.read_bytes()) if path.exists() else ""
            after = change(before)
        except ValueError as error:
            raise UnusableError(str(error)) from None
        if after != before:
            _write(path, after.encode(), keep=keep and bool(before))


def add_answer(folder: Path, asked: Asked, answer: str, answered_by: str) -> None:
    """Add a row, dated today, to the first CSV table of answers that can take it."""
    if is_put_off(answer):
        raise UnusableError("That leaves the question open. Say why the input may stand as it is.")
    if is_put_off(answered_by):
        raise UnusableError("Say who answers for it: a name or a role.")
    row = Answer(
        question_id=asked.first.question_id,
        answer=answer.strip(),
        answered_by=answered_by.strip(),
        date=datetime.date.today().isoformat(),
    )
    with _writing:
        for number in itertools.count(1):
            path = folder / (f"answers {number}.csv" if number > 1 else "answers.csv")
            if path.is_symlink() or path.is_dir():
                continue
            if data := with_answer(path.read_bytes() if path.exists() else b"", asked, row):
                _write(path, data)
                return


def _is_input(name: str) -> bool:
    """Any TOML file may be a risk graph's calibration."""
    kind = Path(name).suffix.lower() in {*TABLE_SUFFIXES, Path(PROJECT_FILE).suffix}
    plain = _PLAIN_NAME.fullmatch(name) and len(name.encode(errors="replace")) <= _LONGEST_NAME
    return bool(kind and plain and ".duckdb." not in name.lower())


def _write(path: Path, data: bytes, *, keep: bool = False) -> None:
    """Write a file whole or not at all, so that a run never reads half of it."""
    _refuse_link(path)
    draft = path.with_name(f".{path.name}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if keep:
            shutil.copy2(path, _earlier(path))
        draft.unlink(missing_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise UnusableError(
            f"{path} cannot be written: {error.strerror}. If another program has it open, close "
            "it there and try again."
        ) from None


def _earlier(path: Path) -> Path:
    """Return a free name for a file among the earlier ones."""
    _refuse_link(folder := path.with_name(EARLIER))
    folder.mkdir(exist_ok=True)
    names = (folder / f"{path.stem} ({number}){path.suffix}" for number in itertools.count(1))
    return next(name for name in names if not (name.exists() or name.is_symlink()))


def _refuse_link(path: Path) -> None:
    if path.is_symlink():
        raise UnusableError(f"{path} is a link to another place, so it was left as it is.")
