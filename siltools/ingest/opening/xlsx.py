"""The details of xlsx and xlsm sheets, from ECMA-376."""

import posixpath
from typing import NamedTuple
from zipfile import ZipFile

from siltools.ingest.grid import Markings, Position, Uncalculated, cell_position
from siltools.ingest.opening.conditions import StrikeRule
from siltools.ingest.opening.details import (
    BUILT_IN_FORMATS,
    Attributes,
    SheetDetails,
    unit_shown,
    walk_xml,
)

_WHITE = ({"theme": "0"}, {"rgb": "FFFFFFFF"}, {"rgb": "00FFFFFF"}, {"indexed": "9"})
_TRUE, _MOST_COLUMNS = ("1", "true"), 16_384


class _Style(NamedTuple):
    unit: str
    struck: bool
    fill: str


def xlsx_details(archive: ZipFile) -> dict[str, SheetDetails]:
    """Return the details of each sheet, by its name."""
    paths = related_parts(archive, "xl/workbook.xml")
    book = _elements(archive, "xl/workbook.xml")
    # Libraries that write formulas store 0 for each, and ask for a calculation on opening.
    stale = any(found.get("fullCalcOnLoad") in _TRUE for _, found in book)
    formats = _elements(archive, "xl/styles.xml")
    styles, struck = _styles(formats), _struck_strings(archive)
    details = {}
    for name, found in book:
        path = next((paths.get(value) for key, value in found.items() if key[-3:] == ":id"), None)
        if name == "sheet" and path:
            sheet = _Sheet(styles, struck, stale, _Rules(_striking_formats(formats)))
            walk_xml(archive, path, sheet.start, sheet.end)
            for part in related_parts(archive, path, ("/comments", "/drawing")).values():
                _add_words(archive, part, sheet.details.markings)
            details[found["name"]] = sheet.details
    return details


def related_parts(archive: ZipFile, part: str, kinds: tuple[str, ...] = ("",)) -> dict[str, str]:
    """Return the path of each part that another refers to, by its relation's id."""
    folder, name = posixpath.split(part)
    return {
        found["Id"]: posixpath.normpath(posixpath.join("/", folder, found["Target"])).lstrip("/")
        for tag, found in _elements(archive, f"{folder}/_rels/{name}.rels")
        if tag == "Relationship" and found.get("Type", "").endswith(kinds)
    }


def _elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    if part in archive.namelist():
        walk_xml(archive, part, lambda name, attributes: found.append((name, attributes)))
    return found


def _strikes(name: str, found: Attributes) -> bool:
    return name == "strike" and found.get("val") not in ("0", "false")


def _styles(formats: list[tuple[str, Attributes]]) -> dict[str, _Style]:
    """Return each cell style that shows a unit, a strike or a fill, by its number."""
    units = {str(number): unit for number, unit in BUILT_IN_FORMATS.items()}
    fonts: list[bool] = []
    fills: list[str] = []
    styles: list[Attributes] = []
    for name, found in formats:
        if name == "dxfs":  # Conditional formats have fonts and fills of their own.
            break
        if name == "numFmt":
            units[found["numFmtId"]] = unit_shown(found.get("formatCode", ""))
        elif name == "font":
            fonts.append(False)
        elif name == "fill":
            fills.append("")
        elif _strikes(name, found):
            fonts[-1] = True
        elif name == "fgColor" and found not in _WHITE:
            fills[-1] = " ".join(found.values())
        elif name in ("cellXfs", "xf"):
            styles = [*styles, found] if name == "xf" else []
    struck, filled = dict(enumerate(fonts)), dict(enumerate(fills))
    shown = (
        _Style(
            units.get(found.get("numFmtId", ""), ""),
            struck.get(int(found.get("fontId", 0)), False),
            filled.get(int(found.get("fillId", 0)), ""),
        )
        for found in styles
    )
    return {str(number): style for number, style in enumerate(shown) if any(style)}


def _striking_formats(formats: list[tuple[str, Attributes]]) -> set[str]:
    """Return the numbers of the conditional formats that strike out."""
    striking, number = set(), -1
    for name, found in formats:
        number += name == "dxf"
        if number >= 0 and _strikes(name, found):
            striking.add(str(number))
    return striking


def _struck_strings(archive: ZipFile) -> set[str]:
    """Return the numbers of the shared strings that have struck-out words."""
    part, struck, number = "xl/sharedStrings.xml", set(), -1
    if part in archive.namelist() and b"strike" in archive.read(part):
        for name, found in _elements(archive, part):
            number += name == "si"
            if _strikes(name, found):
                struck.add(str(number))
    return struck


def _add_words(archive: ZipFile, part: str, markings: Markings) -> None:
    """Gather a part's comments or text boxes."""
    pieces: list[str] = []
    cell = ""

    def start(name: str, found: Attributes) -> None:
        nonlocal cell
        cell = found["ref"] if name == "comment" else cell

    def end(name: str, text: str) -> None:
        if name in ("t", "p"):
            pieces.append(text if name == "t" else " ")
        elif name in ("comment", "txBody"):
            if (words := " ".join("".join(pieces).split())) and cell:
                markings.comments[cell_position(cell.partition(":")[0])] = words
            elif words:
                markings.boxes.append(words)
            pieces.clear()

    if part in archive.namelist():
        walk_xml(archive, part, start, end)


class _Rules:
    """What follows a sheet's cells. Newer rules hold their format, and end in their range."""

    def __init__(self, striking: set[str]) -> None:
        self.found: list[StrikeRule] = []
        self.filtered = False
        self._striking, self._ranges = striking, ""
        self._rules: list[Attributes] = []

    def start(self, name: str, found: Attributes) -> None:
        self.filtered |= name == "filterColumn"
        if name == "conditionalFormatting":
            self._ranges, self._rules = found.get("sqref", ""), []
        elif name == "cfRule":
            self._rules.append(found | {"strikes": "y" * (found.get("dxfId") in self._striking)})
        elif self._rules and _strikes(name, found):
            self._rules[-1]["strikes"] = "y"

    def end(self, name: str, text: str) -> None:
        if name == "sqref":
            self._ranges = text
        elif name in ("formula", "f") and self._rules:
            self._rules[-1]["formula"] = text
        elif name == "conditionalFormatting":
            for rule in (rule for rule in self._rules if rule["strikes"]):
                formula = rule.get("formula", "")
                if (rule.get("type"), rule.get("operator")) == ("cellIs", "equal"):
                    formula = f"{self._ranges.partition(' ')[0].partition(':')[0]}={formula}"
                self.found.append(StrikeRule(self._ranges, formula))
            self._rules = []


class _Sheet:
    def __init__(
        self, styles: dict[str, _Style], struck: set[str], stale: bool, rules: _Rules
    ) -> None:
        self.details = SheetDetails(strike_rules=rules.found)
        self._rules, self._past_cells = rules, False
        self._styles, self._struck, self._stale = styles, struck, stale
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._formula: str | None = None
        self._value: str | None = None

    def start(self, name: str, found: Attributes) -> None:
        if name == "c":
            self._cell, self._formula, self._value = found, None, None
            cell = found.get("r")
            self._row, self._column = cell_position(cell) if cell else (self._row, self._column + 1)
        elif name == "row":
            self._row, self._column = int(found.get("r", self._row + 2)) - 1, -1
            if found.get("hidden") in _TRUE:
                self.details.markings.hidden_rows.add(self._row)
        elif self._past_cells:
            self._rules.start(name, found)
        elif name == "col" and found.get("hidden") in _TRUE:
            hidden = range(int(found["min"]) - 1, min(int(found["max"]), _MOST_COLUMNS))
            self.details.markings.hidden_columns.update(hidden)
        elif name == "strike" and _strikes(name, found):
            self.details.markings.struck.add((self._row, self._column))

    def end(self, name: str, text: str) -> None:
        if name in ("v", "t"):
            self._value = text
        elif self._past_cells:
            self._rules.end(name, text)
            if self._rules.filtered:
                self.details.markings.hidden_rows.clear()
        elif name == "f":
            self._formula = text
        elif name == "c":
            position, style = (self._row, self._column), self._styles.get(self._cell.get("s", ""))
            if style and style.fill:
                self.details.markings.fills[position] = style.fill
            if self._value or self._formula is not None:
                self._close_cell(position, self._cell.get("t"), style)
        elif name == "sheetData":
            self._past_cells = True

    def _close_cell(self, position: Position, kind: str | None, style: _Style | None) -> None:
        self.details.reach(*position)
        if (style and style.struck) or (kind == "s" and self._value in self._struck):
            self.details.markings.struck.add(position)
        missing = self._value is None or (not self._value and kind != "str")
        if kind == "e":
            self.details.faults[position] = self._value or "#VALUE!"
        elif self._formula is not None and (missing or (self._stale and self._value == "0")):
            self.details.faults[position] = Uncalculated(f"={self._formula}")
        elif style and style.unit:
            self.details.units[position] = style.unit
