"""Reads a project's files from disk, once.

A run in which nothing changed ends right after this, so it imports the standard library alone.
"""

import errno
import posixpath
import time
import tomllib
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from siltools.ingest.limits import MAX_FILE_BYTES
from siltools.model.errors import UnusableError
from siltools.model.sources import Snapshot
from siltools.own_reports import is_own_document

PROJECT_FILE = "project.toml"
LAYOUT_FILE = "layout.toml"
SHIPPED_CALIBRATIONS = ("offshore", "iec61511")
IGNORE = "ignore"
"""In ``[tables]``, the files and sheets to leave out; in ``[columns]``, a column to leave out."""

TEXT_SUFFIXES = frozenset({".csv", ".tsv", ".tab", ".psv", ".txt"})
WORKBOOK_SUFFIXES = frozenset({".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"})
TABLE_SUFFIXES = TEXT_SUFFIXES | WORKBOOK_SUFFIXES | {".parquet", ".opha", ".xml"}

_NEVER_INPUT = ("~$*", ".*", "*.duckdb", "*.duckdb.*", "thumbs.db", "desktop.ini", "__macosx")
_RETRY_SECONDS = (0.05, 0.2, 0.6)
_LASTING_FAULTS = (errno.ENOENT, errno.EISDIR, errno.ENOTDIR, errno.ELOOP, errno.ENAMETOOLONG)


def take_snapshot(project: Path) -> Snapshot:
    """Return the bytes of every file that a run of this folder, workbook or table reads.

    A single file takes its ``project.toml`` and ``layout.toml`` from beside it.

    Raises:
        UnusableError: A file is missing, unreadable or too large.
    """
    project, folder = project.absolute(), folder_of(project)
    if project.name in (PROJECT_FILE, LAYOUT_FILE) and project.is_file():
        project = folder
    names, unread = _list_folder(project) if project.is_dir() else ([project.name], [])

    files: dict[str, bytes] = {}
    for name in (PROJECT_FILE, LAYOUT_FILE):
        if (folder / name).exists():
            files[name] = _read(folder / name)
    named, ignored = _named_files(files.get(PROJECT_FILE, b""))
    unread += [name for name in names if name in ignored]

    problems = []
    for name in dict.fromkeys([*(name for name in names if name not in ignored), *named]):
        try:
            files[name] = _read(folder / name)
        except UnusableError as error:
            problems.append(f"{error} It is named in {PROJECT_FILE}." if name in named else error)
    if problems:
        raise UnusableError("\n".join(map(str, problems)))
    used = {posixpath.normpath(name).partition("/")[0] for name in files}
    left = tuple(sorted(name for name in unread if name.rstrip("/") not in used))
    return Snapshot(project.resolve().name, dict(sorted(files.items())), left)


def folder_of(project: Path) -> Path:
    """Return the folder that holds a project's settings and layout."""
    return project.absolute() if project.is_dir() else project.absolute().parent


def split_reference(reference: str) -> tuple[str, str]:
    """Return the file and the sheet (or nothing) that an entry of ``[tables]`` names.

    >>> split_reference("./rates #2.xlsx#Valves")
    ('rates #2.xlsx', 'Valves')
    """
    file, sheet = reference, ""
    for position, character in enumerate(reference):
        suffix = posixpath.splitext(reference[:position])[1].lower()
        if character == "#" and suffix in TABLE_SUFFIXES:
            file, sheet = reference[:position], reference[position + 1 :]
            break
    return posixpath.normpath(file.replace("\\", "/")), sheet


def toml_text(data: bytes) -> str:
    """Return a TOML file's text, as Windows editors save it too. Raises ``ValueError``."""
    wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError("it is not UTF-8 text; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def load_toml(data: bytes) -> dict[str, Any]:
    """Parse such a file. Raises ``ValueError`` where it is not valid."""
    try:
        return tomllib.loads(toml_text(data))
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def _list_folder(folder: Path) -> tuple[list[str], list[str]]:
    """Return the names of the files that may hold tables, and of everything else."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise UnusableError(f"{folder} cannot be listed: {error.strerror}.") from None
    tables, others = [], []
    for entry in entries:
        if any(fnmatch(entry.name.lower(), pattern) for pattern in _NEVER_INPUT):
            continue
        if is_own_document(entry):
            continue
        if entry.is_dir():
            others.append(f"{entry.name}/")
        elif entry.suffix.lower() in TABLE_SUFFIXES:
            tables.append(entry.name)
        else:
            others.append(entry.name)
    return tables, others


def _named_files(project_file: bytes) -> tuple[list[str], set[str]]:
    """Return the files that project.toml asks for, and those that it leaves out whole."""
    try:
        document = load_toml(project_file)
    except ValueError:
        return [], set()  # Reading the settings reports it.
    named, ignored = [], set()
    tables = document.get("tables")
    for table, entries in tables.items() if isinstance(tables, dict) else ():
        for entry in entries if isinstance(entries, list) else [entries]:
            if not isinstance(entry, str):
                continue
            file, sheet = split_reference(entry)
            if table != IGNORE:
                named.append(file)
            elif not sheet:
                ignored.add(file)
    calibration = document.get("risk_graph")
    if isinstance(calibration, str) and calibration not in SHIPPED_CALIBRATIONS:
        named.append(calibration)
    return named, ignored


def _read(path: Path) -> bytes:
    """Return a file's bytes, waiting out a network share's hiccup or a save in progress."""
    pauses = iter(_RETRY_SECONDS)
    while True:
        try:
            if path.stat().st_size > MAX_FILE_BYTES:
                limit = MAX_FILE_BYTES // 10**6
                raise UnusableError(f"{path} is larger than the limit of {limit} MB: split it.")
            if not path.is_file():
                raise UnusableError(f"{path} is not a file.")
            return path.read_bytes()
        except (FileNotFoundError, ValueError):
            raise UnusableError(f"{path} does not exist: check the path.") from None
        except OSError as error:
            pause = next(pauses, None)
            if pause is None or error.errno in _LASTING_FAULTS:
                raise UnusableError(f"{path} cannot be read: {error.strerror}.") from None
            time.sleep(pause)
