"""The first step: a file's bytes to grids."""

import posixpath
from collections.abc import Callable

from siltools.ingest.grid import Grid
from siltools.ingest.opening.delimited import decode, read_delimited
from siltools.ingest.opening.workbook import OLE_MAGIC, read_parquet, read_workbook
from siltools.ingest.snapshot import WORKBOOK_SUFFIXES
from siltools.model.errors import UnusableError


def open_file(file: str, data: bytes, is_header: Callable[[str], bool]) -> tuple[list[Grid], str]:
    """Return a file's sheets, and its code page if it names none and is not UTF-8.

    The content tells the format, since exports often carry the wrong suffix. ``is_header`` helps
    to tell a text file's separator.

    Raises:
        UnusableError: The file is damaged, encrypted or too large.
    """
    if data.startswith((b"PK\x03\x04", OLE_MAGIC)):
        return read_workbook(file, data), ""
    if data.startswith(b"PAR1"):
        return [read_parquet(file, data)], ""
    suffix = posixpath.splitext(file.lower())[1]
    text, page = decode(file, data)
    if not text.strip() and suffix != ".txt":
        raise UnusableError(f"{file} is empty: save it again, or remove it.")
    if suffix == ".parquet" or (suffix in WORKBOOK_SUFFIXES and "\t" not in text[:1000]):
        raise UnusableError(f"{file} is not a {suffix} file: open it and save it again.")
    return [read_delimited(file, text, is_header)], page or ""
