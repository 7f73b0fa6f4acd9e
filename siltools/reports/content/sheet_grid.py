"""A sheet as a grid in which each cell shows its fate, and the places that point into it."""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from siltools.ingest.display import ShownCell, shown_cells, stored_grid
from siltools.ingest.grid import Grid, Position, cell_name, column_letter
from siltools.ingest.layout import Fate
from siltools.ingest.snapshot import TABLE_SUFFIXES
from siltools.model.results.inputs import SourceContent, SourceFile
from siltools.model.results.reading import CellFate, ColumnReading
from siltools.reports.markup import tag
from siltools.reports.results import Results, Views

VIEWS = (CellFate, ColumnReading, SourceFile)
PAGE_ROWS = 100
PAGE_COLUMNS = 60
_LONGEST_TEXT = 600
_LONG_LINE = 25
"""A row's only cell runs on over the empty ones beside it from this length, as a title does."""
_IMPORTED = (".opha", ".xml")
_POINTER = re.compile(
    r"(?:, row (?P<row>\d{1,9}))?(?:, column (?:(?P<sheet>.+?)!)?"
    r"(?P<letter>[A-Z]{1,3})(?P<own_row>\d{1,9})?(?= \(| and |$))?"
)


class Look(NamedTuple):
    sign: str
    meaning: str


FATES = {
    Fate.USED: Look("✓", "as an input"),
    Fate.COMPARED: Look("=", "with our result"),
    Fate.LABEL: Look("#", "header, title"),
    Fate.KEPT: Look("○", "bears on no verdict"),
    Fate.IGNORED: Look("–", "by you"),
    Fate.OPEN: Look("?", "not read: a question"),
}


class Pointer(NamedTuple):
    """A sheet, by its place in words, and a row and a column in it, from 0."""

    sheet: str
    row: int | None = None
    column: int | None = None

    @property
    def letter(self) -> str:
        return "" if self.column is None else column_letter(self.column)

    @property
    def name(self) -> str:
        """Such as ``C7``; for a whole column, ``C``."""
        return self.letter + ("" if self.row is None else str(self.row + 1))


def link_kind(file: str | None) -> str:
    """Return what a place in this file links to: a cell, unless the file has no sheets."""
    suffix = posixpath.splitext(file or "")[1].lower()
    return "cell" if suffix in TABLE_SUFFIXES and suffix not in _IMPORTED else ""


def locate(place: str, sheets: Collection[str]) -> Pointer | None:
    """Return where a place, as findings and inputs word it, is among these sheets.

    >>> sheets = ["a.xlsx, sheet SIFs", "a.xlsx, sheet Plan"]
    >>> locate("a.xlsx, sheet SIFs, row 7, column C (ptc)", sheets)
    Pointer(sheet='a.xlsx, sheet SIFs', row=6, column=2)
    >>> locate("a.xlsx, sheet SIFs, row 7, column Plan!AB2", sheets)
    Pointer(sheet='a.xlsx, sheet Plan', row=1, column=27)
    """
    starts = (
        s for s in sheets if re.match(rf"{re.escape(s)}($|, row |, column |: | and \d)", place)
    )
    if not (sheet := max(starts, key=len, default="")):
        return next((Pointer(s) for s in sheets if s.startswith(f"{place}, sheet ")), None)
    found = _POINTER.match(place, len(sheet))
    assert found
    if other := found["sheet"]:
        beside = f"{sheet.partition(', sheet ')[0]}, sheet {other}"
        named = [s for s in sheets if s == other or s.endswith(f", sheet {other}")]
        if beside not in named and len(named) != 1:
            return Pointer(sheet, int(found["row"]) - 1 if found["row"] else None)
        sheet = beside if beside in named else named[0]
    row, letters = found["own_row"] or found["row"], reversed(found["letter"] or "")
    column = sum(26**power * (ord(letter) - ord("@")) for power, letter in enumerate(letters))
    return Pointer(sheet, int(row) - 1 if row else None, column - 1 if column else None)


def stored_sheets(views: Views) -> dict[str, tuple[str, str]]:
    """Return the file and the name of each sheet of a run, by its place in words."""
    rows: list[CellFate | ColumnReading] = [*views[CellFate], *views[ColumnReading]]
    keys = dict.fromkeys((row.file, row.sheet or "") for row in rows if link_kind(row.file))
    return {Grid(file, sheet, []).place: (file, sheet) for file, sheet in keys}


def stored_sheet(results: Results, views: Views, file: str, sheet: str) -> "SheetGrid | None":
    """Return a sheet as a run read it, from the bytes that the run stored."""
    digests = [row.sha256 for row in views[SourceFile] if row.file == file and row.sha256]
    contents = results.read([SourceContent], sha256=digests)[SourceContent]
    if not (grid := stored_grid(file, sheet, contents[0].content) if contents else None):
        return None
    fates = [row for row in views[CellFate] if (row.file, row.sheet or "") == (file, sheet)]
    return SheetGrid(grid, fates)


def cell_counts(fates: Iterable[CellFate]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for each in fates:
        counts[each.fate] += each.cells
    return counts


def legend(fates: Iterable[CellFate]) -> Markup:
    """Return each fate's colour, sign and meaning, with its number of cells."""
    counts = cell_counts(fates)
    keys = (
        tag(
            "span",
            "",
            tag("span", f"fate-{fate}", f"{fate} {counts[fate]:,}", data_sign=look.sign),
            tag("small", "", look.meaning),
        )
        for fate, look in FATES.items()
    )
    return tag("div", "fates", keys)


@dataclass(frozen=True)
class SheetGrid:
    grid: Grid
    fates: Sequence[CellFate]
    captions: Mapping[int, str] = field(default_factory=dict)
    """What each column is read as. By default, the field of its cells, where that is one."""
    faults: Mapping[Position, str] = field(default_factory=dict)
    """What is wrong with each cell that cannot be read."""

    @property
    def size(self) -> tuple[int, int]:
        """The number of rows and of columns."""
        return len(self.grid.rows), max(map(len, self.grid.rows), default=0)

    def html(
        self,
        rows: range,
        columns: range,
        marked: Pointer | None = None,
        link: Callable[[str], str] | None = None,
    ) -> Markup:
        """Return some rows and columns. ``link`` gives an address for a column's place."""
        cells, captions = shown_cells(self.grid, self.fates, rows), self.captions or self._fields()
        at = marked or Pointer("")

        def head(column: int) -> Markup:
            letter = column_letter(column)
            words = tag("span", "", letter), tag("small", "", captions.get(column, ""))
            place = f"{self.grid.place}, column {letter}"
            address = link(place) if link and column in captions else None
            shown = tag("a", "", words, href=address) if address else words
            css = "pointed" * (column == at.column) + " marked" * (at[1:] == (None, column))
            return tag("th", css, shown, scope="col")

        def line(row: int) -> Markup:
            css = "pointed" * (row == at.row) + " marked" * (at[1:] == (row, None))
            own = (
                self._cell(row, column, span, cells.get((row, column)), at)
                for column, span in self._spans(row, columns)
            )
            return tag("tr", "", tag("th", css, str(row + 1), scope="row"), own)

        top = tag("thead", "", tag("tr", "", tag("th"), map(head, columns)))
        table = tag(
            "table", "", top, tag("tbody", "", map(line, rows)), style=f"--columns:{len(columns)}"
        )
        return tag(
            "div", "sheet-grid", table, tabindex=0, role="region", aria_label=self.grid.place
        )

    def _fields(self) -> dict[int, str]:
        found: dict[int, set[str]] = {}
        for each in (each for each in self.fates if each.field):
            found.setdefault(each.position - 1, set()).add(each.field or "")
        return {column: min(names) for column, names in found.items() if len(names) == 1}

    def _spans(self, row: int, columns: range) -> Iterator[tuple[int, int]]:
        """Yield the first column and the width of each cell of a row."""
        filled, column = self.grid.filled(row), columns.start
        while column < columns.stop:
            last = self.grid.spans.get((row, column), column)
            if len(filled) == 1 and len(filled.get(column, "")) >= _LONG_LINE:
                last = columns.stop
            last = min(last, columns.stop - 1, *(c - 1 for c in filled if column < c <= last))
            yield column, last - column + 1
            column = last + 1

    def _cell(
        self, row: int, column: int, span: int, cell: ShownCell | None, at: Pointer
    ) -> Markup:
        marks, text = self.grid.markings, self.grid.text(row, column)
        comment = marks.comments.get((row, column), "")
        css = [f"fate-{cell.fate}"] if cell else []
        css += ["struck"] * ((row, column) in marks.struck) + ["commented"] * bool(comment)
        css += ["marked"] * (at.row == row and at.column in range(column, column + span))
        if (row, column) in self.grid.merged:
            text, css = "", [*css, "merged"]
        text = text[:_LONGEST_TEXT] + "…" * (len(text) > _LONGEST_TEXT)
        said = " as ".join(filter(None, (cell.fate, cell.field))) if cell else ""
        fault = self.faults.get((row, column), "")
        tip = [said and f"{cell_name(row, column)}: {said}", text, fault]
        tip.append(comment and f"Comment: {comment}")
        sign = "✕" if fault else FATES[cell.fate].sign if cell and text else None
        return tag(
            "td",
            " ".join([*css, "fate-fault"] if fault else css),
            tag("div", "", text) if text else None,
            title="\n".join(filter(None, tip)) or None,
            colspan=span if span > 1 else None,
            data_sign=sign,
        )
