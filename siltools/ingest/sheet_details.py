"""What python-calamine leaves out of xlsx and ods sheets, though a safe reading needs it.

It gives an error cell and a formula with no stored value as blanks, and 5% as 0.05, which under a
header "β (%)" would be a hundred times too low.
"""

import functools
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.parsers import expat
from zipfile import ZipFile

from siltools.ingest.grid import Uncalculated
from siltools.ingest.limits import MAX_NESTING
from siltools.ingest.units import Dimension, parse_unit

Position: TypeAlias = tuple[int, int]
Attributes: TypeAlias = dict[str, str]


@dataclass
class SheetDetails:
    """Positions are row and column, from 0."""

    faults: dict[Position, str] = field(default_factory=dict)
    """The text of each error cell and of each formula that has no value."""
    percent: list[Position] = field(default_factory=list)
    units: dict[Position, str] = field(default_factory=dict)
    """The unit that a cell's number format shows after it."""
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Widen the sheet to hold a filled cell."""
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


def walk_xml(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str, str], None] | None = None,
) -> None:
    """Call ``start`` with each element's local name and attributes, and ``end`` with its text.

    Raises ``ValueError`` for a document type, which could define entities, and for deep nesting.
    """
    depth, text = 0, ""

    def opened(name: str, attributes: Attributes) -> None:
        nonlocal depth, text
        depth, text = depth + 1, ""
        if depth > MAX_NESTING:
            raise ValueError("XML is nested too deeply")
        start(name.rpartition(":")[2], attributes)

    def closed(name: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(name.rpartition(":")[2], text)

    def characters(data: str) -> None:
        nonlocal text
        text = data

    def refuse(*_: object) -> None:
        raise ValueError("XML has a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse
    with archive.open(part) as stream:
        parser.ParseFile(stream)


def part_paths(archive: ZipFile, relations: str) -> dict[str, str]:
    """Return the path in the archive of each part of a workbook, by its relation's id."""
    return {
        found["Id"]: posixpath.join("/xl", found["Target"]).lstrip("/")
        for name, found in _elements(archive, relations)
        if name == "Relationship"
    }


def xlsx_details(archive: ZipFile) -> dict[str, SheetDetails]:
    """Return the details of each sheet of an xlsx or xlsm workbook, by its name."""
    paths = part_paths(archive, "xl/_rels/workbook.xml.rels")
    book = _elements(archive, "xl/workbook.xml")
    # Libraries that write formulas store 0 for each, and ask for a calculation on opening.
    stale = any(found.get("fullCalcOnLoad") in ("1", "true") for _, found in book)
    formats = _style_formats(archive)
    details = {}
    for name, found in book:
        path = next((paths.get(value) for key, value in found.items() if key[-3:] == ":id"), None)
        if name == "sheet" and path:
            sheet = _XlsxSheet(formats, stale)
            walk_xml(archive, path, sheet.start, sheet.end)
            details[found["name"]] = sheet.details
    return details


def ods_details(archive: ZipFile) -> dict[str, SheetDetails]:
    """Return the details of each sheet of an OpenDocument workbook, by its name."""
    book = _OdsBook()
    walk_xml(archive, "content.xml", book.start, book.end)
    return book.sheets


def is_percent_format(code: str) -> bool:
    """Return whether a number format shows a hundred times the stored value."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", code)


@functools.lru_cache(maxsize=1024)
def unit_shown(code: str) -> str:
    """Return the unit that a number format, or a number as it is shown, ends in.

    >>> unit_shown('#,##0 "days"'), unit_shown("0.0E+00"), unit_shown('0 "bar"')
    ('days', '', '')
    """
    bare = re.sub(r'\[[^]]*]|_.|["\\]', "", code.partition(";")[0])
    match = re.fullmatch(r"(?:General|[-\d#?., ]*[\d#](?:[eE][-+]?\d+)?) *(\D.*)", bare.strip())
    unit = parse_unit(match[1]) if match else None
    return unit.text if unit and unit.dimension not in (Dimension.MONEY, Dimension.SCALE) else ""


PERCENT_FORMAT_IDS = frozenset({9, 10})


def _elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    walk_xml(archive, part, lambda name, attributes: found.append((name, attributes)))
    return found


def _style_formats(archive: ZipFile) -> dict[str, str]:
    """Return the number format of each style that shows a percentage or a unit."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    formats = dict.fromkeys(map(str, PERCENT_FORMAT_IDS), "0%")
    styles: list[str] = []
    for name, found in _elements(archive, "xl/styles.xml"):
        if name == "numFmt":
            formats[found["numFmtId"]] = found.get("formatCode", "")
        elif name == "cellXfs":
            styles.clear()
        elif name == "xf":
            styles.append(formats.get(found.get("numFmtId", ""), ""))
    return {str(i): code for i, code in enumerate(styles) if "%" in code or unit_shown(code)}


@functools.cache
def _column_index(letters: str) -> int:
    return functools.reduce(lambda total, letter: total * 26 + ord(letter) - 64, letters, 0) - 1


class _XlsxSheet:
    def __init__(self, formats: dict[str, str], stale: bool) -> None:
        self.details = SheetDetails()
        self._formats, self._stale = formats, stale
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._formula: str | None = None
        self._value: str | None = None

    def start(self, name: str, found: Attributes) -> None:
        if name == "c":
            self._cell, self._formula, self._value = found, None, None
            letters = found.get("r", "").rstrip("0123456789")
            self._column = _column_index(letters) if letters else self._column + 1
            if letters:
                self._row = int(found["r"][len(letters) :]) - 1
        elif name == "row":
            self._row, self._column = int(found.get("r", self._row + 2)) - 1, -1

    def end(self, name: str, text: str) -> None:
        if name in ("v", "t"):
            self._value = text
        elif name == "f":
            self._formula = text
        elif name == "c" and (self._value or self._formula is not None):
            self._close_cell((self._row, self._column), self._cell.get("t"))

    def _close_cell(self, position: Position, kind: str | None) -> None:
        self.details.reach(*position)
        missing = self._value is None or (not self._value and kind != "str")
        if kind == "e":
            self.details.faults[position] = self._value or "#VALUE!"
        elif self._formula is not None and (missing or (self._stale and self._value == "0")):
            self.details.faults[position] = Uncalculated(f"={self._formula}")
        elif code := self._formats.get(self._cell.get("s", "")):
            if is_percent_format(code):
                self.details.percent.append(position)
            else:
                self.details.units[position] = unit_shown(code)


class _OdsBook:
    def __init__(self) -> None:
        self.sheets: dict[str, SheetDetails] = {}
        self._sheet = SheetDetails()
        self._row = self._column = 0
        self._rows = 1
        self._numbers: list[Position] = []

    def start(self, name: str, found: Attributes) -> None:
        if name == "table":
            self._sheet = self.sheets[found.get("table:name", "")] = SheetDetails()
            self._row = 0
        elif name == "table-row":
            self._column, self._rows = 0, int(found.get("table:number-rows-repeated", 1))
        elif name in ("table-cell", "covered-table-cell"):
            columns = int(found.get("table:number-columns-repeated", 1))
            if "office:value-type" in found or "table:formula" in found:
                self._filled(found, columns)
            self._column += columns

    def end(self, name: str, text: str) -> None:
        if name == "p" and self._numbers and not text[-1:].isdigit() and (unit := unit_shown(text)):
            self._sheet.units.update(dict.fromkeys(self._numbers, unit))
        elif name in ("table-cell", "covered-table-cell"):
            self._numbers = []
        elif name == "table-row":
            self._row += self._rows

    def _filled(self, found: Attributes, columns: int) -> None:
        sheet, row, column = self._sheet, self._row, self._column
        sheet.reach(row + self._rows - 1, column + columns - 1)
        if self._rows * columns > 10**6:
            raise ValueError("a cell is repeated a million times")
        positions = [(row + r, column + c) for r in range(self._rows) for c in range(columns)]
        kind = found.get("office:value-type")
        if found.get("calcext:value-type") == "error":
            sheet.faults.update(dict.fromkeys(positions, "#VALUE!"))
        elif kind is None:
            formula = Uncalculated(found["table:formula"].removeprefix("of:"))
            sheet.faults.update(dict.fromkeys(positions, formula))
        elif kind == "percentage":
            sheet.percent += positions
        elif kind == "float":
            self._numbers = positions
        bottom = row + int(found.get("table:number-rows-spanned", 1)) - 1
        right = column + int(found.get("table:number-columns-spanned", 1)) - 1
        if (bottom, right) != (row, column):
            sheet.merged.append(((row, column), (bottom, right)))
