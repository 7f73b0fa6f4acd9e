"""A sheet or a text file as rows of text, before anything is known of its layout."""

import unicodedata
from dataclasses import dataclass, field


class Stored(str):
    """A number that the file stores as one, so that its point is surely a decimal mark."""

    __slots__ = ()


class Uncalculated(str):
    """A formula whose value the file does not store."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """Cells are trimmed. Row ``i`` is row ``i + 1`` of a spreadsheet; rows may differ in length."""

    file: str
    sheet: str
    rows: list[list[str]]
    separator: str = ""
    """Between the cells of a text file."""
    ends_mid_line: bool = False
    merged: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each cell that holds a copy of the merged cell above it."""
    spread: set[tuple[int, int]] = field(default_factory=set)
    """Likewise, of a number that is merged across from the left."""
    banners: set[int] = field(default_factory=set)
    """The rows in which a cell is merged across several columns."""

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


def tidy(text: str) -> str:
    """Return text with plain spaces and composed accents, so that what looks alike is alike."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def cell_text(value: object) -> str:
    """Return a value from a workbook or a Parquet file as a grid's cell."""
    if isinstance(value, str):
        return tidy(value).strip()
    if isinstance(value, float):
        return Stored(f"{value:.15g}")
    if type(value) is int:
        return Stored(value)
    return "" if value is None else str(value)


def column_letter(index: int) -> str:
    """Return a column's letter.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
