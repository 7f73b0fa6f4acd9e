"""The details of OpenDocument sheets."""

import re
from zipfile import ZipFile

from siltools.ingest.grid import Position, Uncalculated
from siltools.ingest.opening.conditions import StrikeRule
from siltools.ingest.opening.details import (
    PERCENT,
    Attributes,
    SheetDetails,
    unit_shown,
    walk_xml,
)

_CELLS = ("table-cell", "covered-table-cell")
_STRIKE, _FILL = "style:text-line-through-style", "fo:background-color"
_SHEET_NAME = re.compile(r"\$?('[^']*'|[^\s':.]*)\.")


def ods_details(archive: ZipFile) -> dict[str, SheetDetails]:
    """Return the details of each sheet, by its name."""
    book = _Book()
    for part in ("styles.xml", "content.xml"):
        if part in archive.namelist():
            walk_xml(archive, part, book.start, book.end)
    return book.sheets


class _Book:
    def __init__(self) -> None:
        self.sheets: dict[str, SheetDetails] = {}
        self._sheet = SheetDetails()
        self._styles: dict[str, Attributes] = {}
        self._style: Attributes = {}
        self._defaults: list[str] = []
        """Each column's style, for its cells that name none."""
        self._row = self._column = 0
        self._ranges = ""
        """Of the conditional format that is being read."""
        self._rows = 1
        self._cell: Position = (0, 0)
        self._numbers: list[Position] = []
        self._words: list[str] | None = None
        """Of the comment or text box that is being read."""

    def start(self, name: str, found: Attributes) -> None:
        columns = int(found.get("table:number-columns-repeated", 1))
        if name in _CELLS:
            self._cell = self._row, self._column
            default = "".join(self._defaults[self._column :][:1])
            self._mark(found.get("table:style-name", default))
            if "office:value-type" in found or "table:formula" in found:
                self._filled(found, columns)
            self._column += columns
        elif name == "table-row":
            self._column, self._rows = 0, int(found.get("table:number-rows-repeated", 1))
            if found.get("table:visibility") == "collapse":
                hidden = range(self._row, self._row + min(self._rows, 1024))
                self._sheet.markings.hidden_rows.update(hidden)
        elif name == "table":
            self._sheet = self.sheets[found.get("table:name", "")] = SheetDetails()
            self._row, self._defaults = 0, []
        elif name == "table-column":
            first = len(self._defaults)
            self._defaults += [found.get("table:default-cell-style-name", "")] * min(columns, 1024)
            if found.get("table:visibility") == "collapse":
                self._sheet.markings.hidden_columns.update(range(first, len(self._defaults)))
        elif name in ("annotation", "text-box", "custom-shape"):
            self._words = []
        else:
            self._start_style(name, found)

    def _start_style(self, name: str, found: Attributes) -> None:
        if name == "conditional-format":
            self._ranges = _SHEET_NAME.sub("", found.get("calcext:target-range-address", "?"))
        elif name == "condition":
            style = self._styles.get(found.get("calcext:apply-style-name", ""), {})
            if style.get(_STRIKE, "none") != "none":
                self._sheet.strike_rules.append(StrikeRule(self._ranges))
        elif name == "span" and self._words is None:
            self._mark(found.get("text:style-name", ""))
        elif name == "style":
            parent = self._styles.get(found.get("style:parent-style-name", ""), {})
            self._style = self._styles[found.get("style:name", "")] = dict(parent)
            self._styles[found.get("style:display-name", found.get("style:name", ""))] = self._style
        elif name in ("text-properties", "table-cell-properties"):
            self._style |= found

    def end(self, name: str, text: str) -> None:
        if self._words is not None:
            if name in ("p", "span") and text not in self._words:
                self._words.append(text)
            elif name in ("annotation", "text-box", "custom-shape"):
                words, self._words = " ".join(self._words).strip(), None
                if name == "annotation":
                    self._sheet.markings.comments[self._cell] = words
                elif words:
                    self._sheet.markings.boxes.append(words)
        elif name == "p" and self._numbers and not text[-1:].isdigit():
            if unit := unit_shown(text.replace("%", '"%"')):
                self._sheet.units.update(dict.fromkeys(self._numbers, unit))
        elif name in _CELLS:
            self._numbers = []
        elif name == "table-row":
            self._row += self._rows
        elif name == "style":
            self._style = {}

    def _mark(self, name: str) -> None:
        style = self._styles.get(name, {})
        if style.get(_STRIKE, "none") != "none":
            self._sheet.markings.struck.add(self._cell)
        if style.get(_FILL, "transparent") not in ("transparent", "#ffffff"):
            self._sheet.markings.fills[self._cell] = style[_FILL]

    def _filled(self, found: Attributes, columns: int) -> None:
        sheet, row, column = self._sheet, self._row, self._column
        sheet.reach(row + self._rows - 1, column + columns - 1)
        if self._rows * columns > 10**6:
            raise ValueError("a cell is repeated a million times")
        positions = [(row + r, column + c) for r in range(self._rows) for c in range(columns)]
        if self._cell in sheet.markings.struck:
            sheet.markings.struck.update(positions)
        kind = found.get("office:value-type")
        if found.get("calcext:value-type") == "error":
            sheet.faults.update(dict.fromkeys(positions, "#VALUE!"))
        elif kind is None:
            formula = Uncalculated(found["table:formula"].removeprefix("of:"))
            sheet.faults.update(dict.fromkeys(positions, formula))
        elif kind == "percentage":
            sheet.units.update(dict.fromkeys(positions, PERCENT))
        elif kind == "float":
            self._numbers = positions
        bottom = row + int(found.get("table:number-rows-spanned", 1)) - 1
        right = column + int(found.get("table:number-columns-spanned", 1)) - 1
        if (bottom, right) != (row, column):
            sheet.merged.append(((row, column), (bottom, right)))
