"""Tells the documents that siltools wrote from a user's own files.

A run in which nothing changed needs this, so it imports the standard library alone.
"""

import io
import re
import zipfile
import zlib
from pathlib import Path

REPORT_MARK = "siltools report"
"""It opens a workbook's first cell, and is a Word file's keyword."""
PAGE_MARK = f'<meta name="generator" content="{REPORT_MARK}">'
AUTHOR = "siltools"
CALENDAR_MARK = "PRODID:-//siltools//tests due//EN"
_TEXT_MARKS = {
    ".html": PAGE_MARK,
    ".htm": PAGE_MARK,
    ".ics": CALENDAR_MARK,
    ".xml": "<label>Fault trees written by siltools.",
}


def is_own_document(path: Path) -> bool:
    """Return whether a file is a web page, Word file, calendar or fault tree of ours."""
    if path.suffix.lower() == ".docx":
        return REPORT_MARK in _properties(path).get("keywords", "")
    try:
        if (mark := _TEXT_MARKS.get(path.suffix.lower())) and path.is_file():
            with path.open("rb") as file:
                return mark.encode() in file.read(1000)
    except OSError:
        pass  # What cannot be read is taken for the user's.
    return False


def is_own_workbook(content: bytes) -> bool:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            rows = book.get_sheet_by_index(0).to_python(nrows=1)
    except CalamineError:
        return False
    return bool(rows and rows[0]) and str(rows[0][0]).startswith(REPORT_MARK)


def was_saved_again(path: Path) -> bool:
    """Return whether somebody has saved a document of ours, perhaps with their comments in it."""
    found = _properties(path)
    return found.get("creator") == AUTHOR and found.get("created") != found.get("modified")


def _properties(path: Path) -> dict[str, str]:
    """Return the author, keywords and dates of a Word file or a workbook."""
    if not path.is_file():
        return {}
    try:
        with zipfile.ZipFile(path) as package, package.open("docProps/core.xml") as file:
            text = file.read(100_000).decode(errors="replace")
    except (OSError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return {}
    return dict(re.findall(r"<\w+:(creator|keywords|created|modified)\b[^<>]*>([^<]*)", text))
