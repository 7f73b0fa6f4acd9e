"""Turns a row's cells into a record's values."""

import contextlib
import functools
import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.dates import Order, order_named, settle_order
from siltools.ingest.cells.measures import Convention
from siltools.ingest.cells.numerals import CellError, marks_shown_by
from siltools.ingest.cells.parsing import Parsed, Problem, is_ditto, parse_cell
from siltools.ingest.cells.phrases import is_number
from siltools.ingest.cells.quantities import UNREADABLE
from siltools.ingest.cells.words import key
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.credit import apply_gate
from siltools.ingest.extracting.several_devices import check_count, check_part_count
from siltools.ingest.grid import Grid, Position
from siltools.ingest.layout import Column, Meaning, Pair, Region, Role, Shape
from siltools.model.bands import LevelA
from siltools.model.fields import Cell, Field, Kind, Origin, Record, fields_of
from siltools.model.logs import Indices
from siltools.model.quantities import Distribution
from siltools.model.tables.machines import MachinePart

_WHOLE = Role.WHOLE
_KEYS = ("sif_id", "function_id")
_FIELDS = {
    Role.COUNT: Field(Kind.INTEGER, "Number of devices"),
    Role.GATE: Field(Kind.TEXT, "Yes or no"),
}
_LISTS = re.compile(r"[A-Z]{2}-?\d|^\d{1,2} ?(x|off|pcs)\.?$")
CREDITS = ("enabling", "modifiers")
_FACTOR_IN_WORDS = Problem(
    "factor_in_words", "The cell gives no probability, so it earns no credit."
)
_COLUMNS_DISAGREE = Problem(
    "columns_disagree",
    "Two columns give this value, and they differ. Remove one, or rename it.",
)
_TOO_MANY_CELLS = Problem(
    "too_many_cells",
    "The row has more cells than the header, so its values may be in the wrong columns. Put "
    "quotes round any cell that holds the separator, such as a decimal comma.",
)
_CUT_SHORT = Problem(
    "row_cut_short",
    "The last row has fewer cells than all the others, so the file may be cut short. Save it "
    "again, or add the missing separators.",
)
_STRICTER = Problem(
    "targets_differ", "Two columns give this target. The more demanding one was taken."
)
_UNSPLIT = Problem(
    "unsplit_rate",
    "The rate is not split into safe and dangerous failures, so all of it was taken as lambda_du, "
    "the safe side. Give lambda_du if you know it.",
)
_UNCERTAIN_FACTORS = Problem(
    "uncertain_factors",
    "Several modifiers multiply here, and one is uncertain. Give their product in one column.",
)
_LONGER = Problem("longer_interval", "Two test intervals are given, so the longer was taken.")
_convention = functools.lru_cache(maxsize=256)(Convention)


class RowReader:
    """Reads the records of one region. A column's cells repeat, so each is parsed once.

    A record is known by its ``row``: in a table the sheet's, from 0, and else its number.
    """

    def __init__(self, grid: Grid, region: Region) -> None:
        self.grid, self.region = grid, region
        self._tabular = region.shape in (Shape.TABLE, Shape.PLAN)
        self.rows: Sequence[int] = region.rows if self._tabular else range(len(region.rows))
        self.settled: set[Position] = set()
        """The struck-out cells that were heeded."""
        self._cells = self._table_cells() if self._tabular else self._form_cells()
        self._add_units()
        figures = [index for index, field in region.fields.items() if field.numeric]
        typed = {c[i] for c in self._cells.values() for i in figures if type(c[i]) is str}
        self._marks = marks_shown_by(typed, commas_separate=grid.separator == ",")
        self._parsed: dict[tuple[int, str, type, type, str], tuple[Cell, Parsed]] = {}
        self._orders: dict[int, Order | None] = {}
        self._others = [column for column in region.columns if column.index not in region.fields]
        self._width = max((len(grid.rows[row]) for row in region.header), default=0)

    def own(self, table: type[Record]) -> list[Pair]:
        """Return a table's columns. One that stands in another's rows shares that one's key."""
        own = [pair for pair in self.region.of(table) if pair[1].role is not Role.UNIT]
        keyed = [(c, m) for c, m in self.region.pairs if m.name in _KEYS and (c, m) not in own]
        return [
            (c, replace(m, record_type=table)) for c, m in keyed if m.name in fields_of(table)
        ] + own

    def text(self, row: int, column: Column) -> str:
        return self._cells[row][column.index]

    def distinct(self, column: Column) -> tuple[Indices, list[str]]:
        """Return which of a column's distinct cells each record has, and those cells."""
        cells = [texts[column.index] for texts in self._cells.values()]
        codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        return np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells)), list(codes)

    def date_order(self, column: Column) -> Order | None:
        """Return whether a column's dates have the day first, or raise ``CellError``."""
        if column.index not in self._orders:
            dated = [index for index, each in self.region.fields.items() if each.kind is Kind.DATE]
            self._orders[column.index] = settle_order(
                {texts[column.index] for texts in self._cells.values()},
                order_named(column.words.get("order") or column.header),
                (texts[index] for texts in self._cells.values() for index in dated),
            )
        return self._orders[column.index]

    def position(self, row: int, column: Column) -> Position | None:
        if not column.spots:
            return row, column.index
        spot = column.spots[0 if self._tabular else row]
        return spot[:2] if spot and spot.row >= 0 else None

    def line(self, row: int) -> int:
        """Return a record's row as a spreadsheet program numbers it."""
        return (row if self._tabular else self.region.rows[row]) + 1

    def is_for_all(self, column: Column) -> bool:
        return self._tabular and bool(column.spots)

    def is_copy(self, row: int, column: Column) -> bool:
        """Return whether a value is typed once for several records, as in a merged cell."""
        if not column.spots:
            return (row, column.index) in self.grid.merged
        return self._tabular or bool((spot := column.spots[row]) and spot.repeated)

    def is_spread(self, row: int, column: Column) -> bool:
        return not column.spots and (row, column.index) in self.grid.spread

    def is_own(self, row: int, column: Column) -> bool:
        return bool(self._cells[row][column.index]) and not self.is_copy(row, column)

    def settle_strikes(self, row: int, columns: Sequence[Pair]) -> bool:
        """Return whether any of these cells is struck out, which the caller then heeds."""
        if not (struck := self.grid.markings.struck):
            return False
        places = (self.position(row, column) for column, _ in columns if self.text(row, column))
        self.settled |= (found := {place for place in places if place and place in struck})
        return bool(found)

    def parse(self, row: int, column: Column, meaning: Meaning) -> tuple[Cell, Parsed]:
        text = self._cells[row][column.index]
        entry = (column.index, meaning.name, meaning.record_type, type(text), text)
        if found := self._parsed.get(entry):
            return found
        convention = _convention(meaning.unit, self._marks, meaning.form)
        if meaning.field.kind is Kind.DATE:
            with contextlib.suppress(CellError):  # Then each cell that needs an order says so.
                convention = replace(convention, order=self.date_order(column))
        field = _FIELDS.get(meaning.role, meaning.field)
        parsed = parse_cell(column.words.get(text, text), field, convention)
        if (
            meaning.name in CREDITS
            and _is_words(text, parsed)
            and key(column.header) != meaning.name
        ):
            counted = count_in(text) > 1
            parsed = Parsed(
                None,
                replace(_FACTOR_IN_WORDS, code="remark_ignored") if counted else _FACTOR_IN_WORDS,
            )
        if meaning.role is Role.COUNT and parsed.problem and _LISTS.search(text):
            parsed = Parsed(count_in(text))
        if not self._tabular:
            spot = column.spots[row]
            return Cell(str(text), spot.name if spot else "", column.header), parsed
        found = self._parsed[entry] = Cell(str(text), column.letter, column.header), parsed
        return found

    def draft(self, table: type[Record], row: int, columns: Sequence[Pair]) -> Draft:
        """Return the record that these columns of a row give."""
        origin = Origin(self.grid.file, self.grid.sheet, self.line(row))
        draft = Draft(table, origin, row=row, read=[(row, columns)])
        cells, values, texts, known = draft.cells, draft.values, self._cells[row], self._parsed
        others = []
        for column, meaning in columns:
            # This loop runs for every cell of a project, so the usual case calls nothing.
            name, text = meaning.name, texts[column.index]
            found = known.get((column.index, name, table, type(text), text))
            cell, parsed = found or self.parse(row, column, meaning)
            if meaning.role is not _WHOLE or name in cells or parsed.problem:
                others.append((meaning, cell, parsed))
                continue
            cells[name] = cell
            if parsed.value is not None:
                values[name] = parsed.value
        if others:
            _take_others(draft, others)
        return draft

    def lengthen(self, element: Draft, columns: Sequence[Pair]) -> None:
        """Give an element each further test interval in its row that is longer than its own."""
        for column, meaning in columns:
            take_twin(element, meaning, *self.parse(element.row, column, meaning))
            element.read.append((element.row, columns))

    def add_rest(self, draft: Draft, row: int) -> None:
        """Keep the cells of a row's other columns, and check its length."""
        for column in self._others:
            if text := self.text(row, column):
                name = column.header or f"column {column.letter}"
                name = f"{name} ({column.letter})" if name in draft.extra else name
                draft.extra[name] = str(text)
        if problem := self.length_problem(row):
            draft.report(problem, cell=Cell(self.grid.separator.join(self.grid.rows[row])))

    def length_problem(self, row: int) -> Problem | None:
        """Return what is wrong with the number of cells in a text file's row."""
        if not (self.grid.separator and self._tabular):
            return None
        rows, width = self.grid.rows, self._width
        last = len(cells := rows[row]) < width and row == len(rows) - 1 and self.grid.ends_mid_line
        if len(cells) > width and any(cells[width:]):
            return _TOO_MANY_CELLS
        is_cut = last and all(len(rows[other]) >= width for other in self.rows[:-1])
        return _CUT_SHORT if is_cut else None

    def _form_cells(self) -> dict[int, list[str]]:
        cells = {row: [""] * (self.region.columns[-1].index + 1) for row in self.rows}
        for column in self.region.columns:
            for row, spot in enumerate(column.spots):
                cells[row][column.index] = spot.text if spot else ""
        return cells

    def _table_cells(self) -> dict[int, list[str]]:
        """Return each row with the values that hold for all, and the cell above for each ditto."""
        rows, columns = self.grid.rows, self.region.columns
        shared = [spot.text for column in columns for spot in column.spots if spot]
        width = columns[-1].index + 1 - len(shared)
        marks = set(filter(is_ditto, {text for row in self.rows for text in rows[row]}))
        # Under "Independent?", a plain "same" is no ditto.
        ids = [c.index for c, meaning in self.region.pairs if meaning.name == "sif_id"]
        padded: dict[int, list[str]] = {}
        above = last = [""] * (width + len(shared))
        for row in self.rows:
            cells = rows[row][:width] + [""] * (width - len(rows[row])) + shared
            for index in ids:
                if cells[index].lower() == "same":
                    cells[index] = last[index] or cells[index]
            if marks:
                cells = [
                    a if a and new in marks else new for a, new in zip(above, cells, strict=True)
                ]
                above = [new or old for old, new in zip(above, cells, strict=True)]
            padded[row] = last = cells
        return padded

    def _add_units(self) -> None:
        """Give each bare number the unit in its row. One column of units serves all the rates."""
        units = [(c, m) for c, m in self.region.pairs if m.role is Role.UNIT]
        for column, meaning in self.region.pairs if units else ():
            own = [c for c, m in units if (m.name, m.part) == (meaning.name, meaning.part)]
            if meaning.field.kind is Kind.RATE and not meaning.unit:
                own = own or [c for c, m in units if m.field.kind is Kind.RATE]
            if own and meaning.role is not Role.UNIT:
                nearest = min(own, key=lambda each: abs(each.index - column.index))
                for cells in self._cells.values():
                    if (unit := cells[nearest.index]) and is_number(text := cells[column.index]):
                        cells[column.index] = type(text)(f"{text} {unit}")


def _is_words(text: str, parsed: Parsed) -> bool:
    unreadable = parsed.problem and parsed.problem.code == UNREADABLE
    return (
        bool(unreadable) and text[0].isalpha() and not re.search(r"\d[.,]\d|\de-|%", text.lower())
    )


def _take_others(draft: Draft, others: list[tuple[Meaning, Cell, Parsed]]) -> None:
    """Take the cells that have a problem, a twin, or only a share in their field."""
    for meaning, cell, parsed in others:
        if meaning.role not in (Role.FACTOR, Role.COUNT, Role.GATE):
            take_twin(draft, meaning, cell, parsed)
        if meaning.role is Role.UNSPLIT and parsed.value is not None:
            draft.report(_UNSPLIT, meaning.name)
    factors = [(m.name, cell, parsed) for m, cell, parsed in others if m.role is Role.FACTOR]
    if factors and factors[0][0] not in draft.values:
        _multiply(draft, factors)
    elif factors and not _agree(draft.values[factors[0][0]], factors):
        ((row, columns),) = draft.read  # Factors that ask more than their stated product stay open.
        draft.read = [(row, [pair for pair in columns if pair[1].role is not Role.FACTOR])]
    for meaning, cell, parsed in others:
        if meaning.role is Role.COUNT:
            check = check_part_count if draft.record_type is MachinePart else check_count
            check(draft, cell, parsed)
        elif meaning.role is Role.GATE:
            apply_gate(draft, cell)


def take_twin(draft: Draft, meaning: Meaning, cell: Cell, parsed: Parsed) -> None:
    """Take a cell for a field that another column may have given already."""
    name, field, old = meaning.name, meaning.field, draft.values.get(meaning.name)
    if old is None:
        if not draft.has_error(name):
            draft.take(name, cell, parsed)
    elif not _differs(parsed, old):
        if isinstance(parsed.value, LevelA):  # It equals SIL 0, but asks for more.
            draft.take(name, cell, parsed)
    elif field.limit and isinstance(old, int | float) and isinstance(parsed.value, int | float):
        if (parsed.value < old) == field.low_is_cautious:
            draft.take(name, cell, parsed)
        draft.report(_STRICTER, name)
    elif name == "test_interval" and isinstance(parsed.value, float):
        if parsed.value > old:
            draft.take(name, cell, parsed)
        draft.report(_LONGER, name)
    elif name == "systematic_capability" and isinstance(parsed.value, int):
        if parsed.value < old:
            draft.take(name, cell, parsed)
    else:
        del draft.values[name]
        problem = parsed.problem if parsed.value is None and parsed.problem else _COLUMNS_DISAGREE
        stated = name.startswith("stated_")
        draft.report(replace(problem, code="result_not_read") if stated else problem, name, cell)


def _differs(parsed: Parsed, value: object) -> bool:
    broken = parsed.problem and parsed.problem.severity == "error"
    return bool(broken) or parsed.value not in (None, value)


def _agree(product: object, factors: list[tuple[str, Cell, Parsed]]) -> bool:
    numbers = [parsed.value for _, _, parsed in factors if isinstance(parsed.value, float)]
    return isinstance(product, float) and math.prod(numbers) <= 1.05 * product


def _multiply(draft: Draft, factors: list[tuple[str, Cell, Parsed]]) -> None:
    for name, cell, parsed in factors:
        if parsed != Parsed():
            draft.take(name, cell, parsed)
    filled = [each for each in factors if _differs(each[2], None)]
    if len(filled) < 2:
        return
    name = filled[0][0]
    values = [parsed.value for _, _, parsed in filled]
    numbers = [value for value in values if isinstance(value, float)]
    draft.values.pop(name, None)
    if len(numbers) == len(values):
        # A factor that is out of range stays as it is, for validation to find.
        wrong = [number for number in numbers if not 0 <= number <= 1]
        draft.values[name] = wrong[0] if wrong else math.prod(numbers)
        cells = [cell for _, cell, _ in filled]
        text = " x ".join(cell.text for cell in cells)
        draft.cells[name] = Cell(text, cells[0].column, cells[0].header)
    elif any(isinstance(value, Distribution) for value in values):
        draft.report(_UNCERTAIN_FACTORS, name)
