"""A sheet or a text file as a person sees it, before anything is known of its layout."""

import datetime
import functools
import unicodedata
from dataclasses import dataclass, field
from typing import TypeAlias

Position: TypeAlias = tuple[int, int]
"""A cell's row and column, from 0."""


class Stored(str):
    """A number that the file stores as one, so that its point is surely a decimal mark."""

    __slots__ = ()


class Dated(str):
    """A date that the file stores as one, in ISO form, so that its day and month are sure."""

    __slots__ = ()


class Uncalculated(str):
    """A formula whose value the file does not store."""

    __slots__ = ()


@dataclass
class Markings:
    """What a workbook shows beside its values."""

    struck: set[Position] = field(default_factory=set)
    """The cells that are struck out, whole or in part."""
    maybe_struck: set[Position] = field(default_factory=set)
    """Those that a conditional format strikes out, by a rule that we cannot follow."""
    hidden_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    """Other than by a filter."""
    comments: dict[Position, str] = field(default_factory=dict)
    fills: dict[Position, str] = field(default_factory=dict)
    """Equal texts are one colour."""
    boxes: list[str] = field(default_factory=list)
    """The words in text boxes and shapes."""
    unseen: bool = False
    """Whether the format hides all this from us."""


@dataclass(frozen=True)
class Grid:
    """Cells are trimmed. Row ``i`` is row ``i + 1`` of a spreadsheet; rows may differ in length."""

    file: str
    sheet: str
    rows: list[list[str]]
    separator: str = ""
    """Between the cells of a text file."""
    ends_mid_line: bool = False
    merged: set[Position] = field(default_factory=set)
    """Each cell that holds a copy of the merged cell above it."""
    spread: set[Position] = field(default_factory=set)
    """Likewise, of a number that is merged across from the left."""
    spans: dict[Position, int] = field(default_factory=dict)
    """The last column of each cell that is merged across."""
    markings: Markings = field(default_factory=Markings)

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    @property
    def reference(self) -> str:
        """The sheet as project.toml and layout.toml name it."""
        return f"{self.file}#{self.sheet}" if self.sheet else self.file

    def text(self, row: int, column: int) -> str:
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if 0 <= column < len(cells) else ""

    def filled(self, row: int) -> dict[int, str]:
        """Return a row's filled cells by their columns, without the copies of merged ones."""
        cells = enumerate(self.rows[row] if 0 <= row < len(self.rows) else ())
        if not (self.merged or self.spread):
            return {c: text for c, text in cells if text}
        merged, spread = self.merged, self.spread
        return {c: t for c, t in cells if t and (row, c) not in merged and (row, c) not in spread}


def tidy(text: str) -> str:
    """Return text with plain spaces and composed accents, so that what looks alike is alike."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def cell_text(value: object) -> str:
    """Return a value from a workbook or a Parquet file as a grid's cell."""
    if isinstance(value, str):
        return value and tidy(value).strip()
    if isinstance(value, float):
        return Stored(f"{value:.15g}")
    if type(value) is int:
        return Stored(value)
    if isinstance(value, datetime.date):
        return Dated(value)
    if isinstance(value, datetime.timedelta):
        return Stored(f"{value.total_seconds() / 3600:.15g} h")
    if isinstance(value, list):
        return " | ".join(map(cell_text, value))
    return "" if value is None else str(value)


def column_letter(index: int) -> str:
    """Return a column's letter.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def cell_position(name: str) -> Position:
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]) - 1, _column_index(letters)


@functools.cache
def _column_index(letters: str) -> int:
    return functools.reduce(lambda total, letter: total * 26 + ord(letter) - 64, letters, 0) - 1
