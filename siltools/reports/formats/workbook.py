"""A document as a workbook. Text is written as text, so no cell is a formula.

Tables of one title become one sheet, whichever chapter they are from, so that it can be filtered.
"""

import io
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from siltools.model.fields import value_text
from siltools.own_reports import AUTHOR, REPORT_MARK
from siltools.reports.blocks import Panel, Table
from siltools.reports.documents.document import Chapter, Document
from siltools.reports.formats.pieces import (
    CHANGED_TINT,
    Cell,
    Grid,
    Piece,
    colours,
    pieces_of,
    plain,
    storable,
)

_MOST_CHARACTERS, _LONGEST_NAME, _WIDEST = 32_767, 31, 60
_FRONT_COLUMNS, _FRONT_WIDTH = 8, 26
_LINE, _TALLEST = 15, 409


def workbook(document: Document) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        title = storable(f"{document.title}: {document.run.project}")[:255]
        book.set_properties({"title": title, "author": AUTHOR, "keywords": REPORT_MARK})
        writer = Sheets(book)
        front, row = writer.front(document)
        run = document.run
        for place, (title, note, grid) in enumerate(_grids(document), row):
            sheet = writer.table(title, grid)
            sheet.set_footer(f"&L&7Run {run.run_id}, hash {run.run_hash}&R&7Page &P of &N")
            address = sheet.name.replace("'", "''")
            front.write_url(place, 0, f"internal:'{address}'!A1", string=sheet.name)
            writer.value(front, place, 1, storable(note or title), None)
    return out.getvalue()


def _grids(document: Document) -> list[tuple[str, str, Grid]]:
    """Return each sheet's title, note and cells: the chapters' first, then the summary's."""
    found: dict[object, tuple[str, str, list[tuple[Chapter, Grid]]]] = {}
    for chapter in (*document.chapters, document.summary):
        for panel in (p for p in chapter.panels if isinstance(p, Table) and p.records):
            apart = panel.css == "crosses" or chapter is document.summary
            title = chapter.title if panel.css == "crosses" else panel.title
            grids = found.setdefault(id(panel) if apart else title, (title, panel.note, []))[2]
            grids += [(chapter, grid) for grid in pieces_of(panel) if isinstance(grid, Grid)]
    sheets = [
        (title, note, _joined(document.chapter_of, each) if key == title else each[0][1])
        for key, (title, note, each) in found.items()
    ]
    notes = [
        (plain(chapter.title), piece)
        for chapter in document.chapters
        for piece in pieces_of(chapter.opening)
        if isinstance(piece, Cell)
    ]
    verdicts = Grid([document.chapter_of, "Verdict or note"], notes, ["name", "prose"])
    return sheets + [("Verdicts and notes", "", verdicts)] * bool(notes)


def _joined(about: str, grids: Sequence[tuple[Chapter, Grid]]) -> Grid:
    """Return the rows of all chapters' tables. A chapter may lack a column that was blank."""
    header: list[str] = []
    kinds: dict[str, str] = {}
    for _, grid in grids:
        for place, label in enumerate(grid.header):
            if label not in kinds:
                header.insert(header.index(grid.header[place - 1]) + 1 if place else 0, label)
                kinds[label] = grid.kinds[place]
    rows = []
    for chapter, grid in grids:
        for row in grid.rows:
            cells = dict(zip(grid.header, row, strict=True))
            rows.append([plain(chapter.title), *(cells.get(label, Cell()) for label in header)])
    return Grid([about, *header], rows, ["name", *map(kinds.__getitem__, header)])


def _height(cells: Sequence[Cell], widths: Sequence[int]) -> int:
    """Return the height of a row [pt], as not every program fits a row to its wrapped text."""
    lines = (
        sum(1 + (len(line) >= width) * int(1.15 * len(line) / width) for line in text.split("\n"))
        for text, width in zip((cell.text for cell in cells), widths, strict=True)
    )
    return min(_LINE * max(lines), _TALLEST)


class Sheets:
    def __init__(self, book: Any) -> None:
        self.book = book
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def format(self, **properties: object) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def front(self, document: Document) -> tuple[Any, int]:
        """Write the first sheet. Return it, and the row in which the list of sheets may start."""
        sheet = self.book.add_worksheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, _FRONT_COLUMNS - 1, _FRONT_WIDTH)
        sheet.set_row(1, 24)
        sheet.fit_to_pages(1, 0)
        sheet.set_landscape()
        # A run knows by this cell that the file is no input.
        self.value(sheet, 0, 0, f"{REPORT_MARK}: {storable(document.run.project)}", None)
        self.value(sheet, 1, 0, document.title, self.format(bold=True, font_size=16))
        self.value(sheet, 2, 0, document.issue, None)
        row = self._pieces(sheet, 4, pieces_of(document.cover.opening + document.summary.opening))
        row = self.panels(sheet, row + 1, document.cover.panels)
        self.value(sheet, row, 0, "Sheets", self.format(bold=True, font_size=12))
        return sheet, row + 1

    def panels(self, sheet: Any, row: int, panels: Iterable[Panel]) -> int:
        """Write panels one below the other. Return the next free row."""
        for panel in panels:
            self.value(sheet, row, 0, panel.title, self.format(bold=True, font_size=12))
            note = [plain(panel.note)] if panel.note else []
            row = self._pieces(sheet, row + 1, [*note, *pieces_of(panel)]) + 1
        return row

    def _pieces(self, sheet: Any, row: int, pieces: Iterable[Piece]) -> int:
        for piece in pieces:
            if isinstance(piece, Cell):
                style = self._style(piece, text_wrap=True)
                sheet.merge_range(row, 0, row, _FRONT_COLUMNS - 1, "", style)
                sheet.set_row(row, _height([piece], [_FRONT_COLUMNS * _FRONT_WIDTH]))
                self.value(sheet, row, 0, piece.text, style)
                row += 1
            elif isinstance(piece, Grid):
                widths, last = [_FRONT_WIDTH] * len(piece.kinds), len(piece.kinds) - 1
                if piece.header and piece.kinds[-1] == "prose":
                    widths[-1] *= _FRONT_COLUMNS - last
                    for number in range(row, row + len(piece.rows) + 1):
                        sheet.merge_range(number, last, number, _FRONT_COLUMNS - 1, "")
                row = self._grid(sheet, row, piece, widths)
        return row

    def table(self, title: str, grid: Grid) -> Any:
        """Write a sheet that holds one table."""
        sheet = self.book.add_worksheet(self._free_name(title))
        widths, widest = [], _WIDEST // 2 if len(grid.kinds) > 8 else _WIDEST
        for place, (label, kind) in enumerate(zip(grid.header, grid.kinds, strict=True)):
            lines = (line for row in grid.rows for line in row[place].text.split("\n"))
            longest = max(*map(len, lines), *(len(word) + 3 for word in label.split() or [""]))
            widths.append(3 if kind == "cross" else min(longest + 2, widest))
            sheet.set_column(place, place, widths[-1])
        fixed = [kind for kind in grid.kinds if kind != "cross"]
        if grid.css == "crosses":
            sheet.set_row(0, min(20 + 6 * max(map(len, grid.header)), 400))
            sheet.repeat_columns(0, 1)
            sheet.set_print_scale(55)
        else:
            sheet.set_row(0, _height(list(map(plain, grid.header)), widths))
            sheet.fit_to_pages(1, 0)
        sheet.freeze_panes(1, 1 + (grid.css == "crosses"))
        sheet.autofilter(0, 0, len(grid.rows), len(fixed) - 1)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.repeat_rows(0)
        self._grid(sheet, 0, grid, widths)
        return sheet

    def _free_name(self, title: str) -> str:
        stem = " ".join(re.sub(r"[\[\]:*?/\\]", " ", storable(title)).split())
        taken = {"history", *(sheet.name.lower() for sheet in self.book.worksheets())}
        names = (
            (stem[: _LONGEST_NAME - len(ending)].strip("' ") or "Sheet") + ending
            for ending in ("", *(f" ({number})" for number in range(2, len(taken) + 3)))
        )
        return next(name for name in names if name.lower() not in taken)

    def _style(self, cell: Cell, **more: object) -> Any:
        if cell.tone:
            changed = cell.tone == "changed"
            more["bg_color"] = (
                CHANGED_TINT if changed else colours("tint").get(cell.tone, "#eef1f5")
            )
        if cell.spans and all(span.style == "del" for span in cell.spans):
            more["font_strikeout"] = True
        return self.format(valign="top", **more)

    def _grid(self, sheet: Any, row: int, grid: Grid, widths: Sequence[int]) -> int:
        head = {"bold": True, "font_color": "white", "bg_color": "#14263f", "text_wrap": True}
        for place, label in enumerate(grid.header):
            turned = {"rotation": 90, "align": "center"} if grid.kinds[place] == "cross" else {}
            self.value(sheet, row, place, label, self.format(**head, **turned))
        row += bool(grid.header)
        boxed = {"text_wrap": True, "border": 1, "border_color": "#b9c4d2"} if grid.header else {}
        looks = [boxed | ({"align": "center"} if kind == "cross" else {}) for kind in grid.kinds]
        for number, cells in enumerate(grid.rows, row):
            if grid.header:
                sheet.set_row(number, 30 if grid.css == "signatures" else _height(cells, widths))
            for place, cell in enumerate(cells):
                self._cell(sheet, number, place, cell, looks[place])
        return row + len(grid.rows)

    def _cell(self, sheet: Any, row: int, place: int, cell: Cell, look: dict[str, Any]) -> None:
        figure = cell.number
        # A figure that is shown with a unit, or as a percentage, keeps those words.
        if figure is not None and math.isfinite(figure) and re.fullmatch(r"[-\d.,e]+", cell.text):
            shape = "0.00E+00" if "e" in cell.text else "General" if figure < 100 else "#,##0"
            shape = "0.0##" if shape == "General" and figure % 1 else shape
            sheet.write_number(row, place, figure, self._style(cell, num_format=shape, **look))
        elif cell.tone == "changed" and len({span.style == "del" for span in cell.spans}) > 1:
            text = "".join(f"(was: {t})" if style == "del" else t for t, style in cell.spans)
            self.value(sheet, row, place, text, self._style(cell, **look))
        else:
            self.value(sheet, row, place, cell.text, self._style(cell, **look))

    def value(self, sheet: Any, row: int, place: int, value: object, style: Any) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, place, value)
        elif isinstance(value, int):
            sheet.write_number(row, place, value)
        elif isinstance(value, float) and math.isfinite(value):
            shape = "0.00E+00" if 0 < abs(value) < 0.1 else "#,##0.00#"
            sheet.write_number(row, place, value, self.format(num_format=shape))
        elif not (text := value_text(value)):
            sheet.write_blank(row, place, None, style)
        else:
            text = text if len(text) <= _MOST_CHARACTERS else f"{text[: _MOST_CHARACTERS - 1]}…"
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for rich text of its own, and write it unescaped.
                parts = (text[:1], text[1:2], text[2:], *([style] if style else []))
                sheet.write_rich_string(row, place, *parts)
            else:
                sheet.write_string(row, place, text, style)
