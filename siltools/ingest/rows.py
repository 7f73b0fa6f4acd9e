"""Turns a row's cells into a record's values."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from siltools.ingest.cells import Parsed, Problem, is_ditto, parse_cell
from siltools.ingest.columns import Column, Columns
from siltools.ingest.counts import count_in
from siltools.ingest.gates import apply_gate
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Draft
from siltools.ingest.measures import Convention
from siltools.ingest.numerals import marks_shown_by
from siltools.ingest.quantities import UNREADABLE
from siltools.ingest.several_devices import check_count, check_part_count
from siltools.ingest.vocabulary import Meaning, Role
from siltools.model.fields import Cell, Field, Kind, Origin, Record
from siltools.model.quantities import Distribution
from siltools.model.tables.machines import MachinePart

_WHOLE = Role.WHOLE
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


class RowReader:
    """Reads the rows of one table. A column's cells repeat, so each is parsed once."""

    def __init__(self, grid: Grid, columns: Columns, rows: Sequence[int]) -> None:
        self.grid, self.columns, self.rows = grid, columns, rows
        self._cells = _padded(grid, columns, rows)
        figures = [index for index, field in columns.fields.items() if field.numeric]
        typed = {
            cells[index]
            for cells in self._cells.values()
            for index in figures
            if type(cells[index]) is str
        }
        self._marks = marks_shown_by(typed, commas_separate=grid.separator == ",")
        self._parsed: dict[tuple[int, str, type, str], tuple[Cell, Parsed]] = {}
        self._unknown = [column for column in columns.all if not column.meaning]

    def text(self, row: int, column: int) -> str:
        return self._cells[row][column]

    def is_own(self, row: int, column: Column) -> bool:
        """Return whether a cell is filled, and not by a merge with the one above."""
        return bool(self.text(row, column.index)) and (row, column.index) not in self.grid.merged

    def parse(self, row: int, column: Column, meaning: Meaning) -> tuple[Cell, Parsed]:
        text = self._cells[row][column.index]
        entry = (column.index, meaning.name, type(text), text)
        if (found := self._parsed.get(entry)) is None:
            convention = Convention(meaning.unit, self._marks, meaning.form)
            parsed = parse_cell(text, _FIELDS.get(meaning.role, meaning.field), convention)
            if meaning.name in CREDITS and meaning.rank > 0 and _is_words(text, parsed):
                parsed = Parsed(None, _FACTOR_IN_WORDS)
            if meaning.role is Role.COUNT and parsed.problem and _LISTS.search(text):
                parsed = Parsed(count_in(text))
            found = self._parsed[entry] = Cell(str(text), column.letter, column.header), parsed
        return found

    def draft(
        self, record_type: type[Record], row: int, columns: Sequence[tuple[Column, Meaning]]
    ) -> Draft:
        """Return the record that these columns of a row give."""
        draft = Draft(record_type, Origin(self.grid.file, self.grid.sheet, row + 1))
        cells, values, texts, known = draft.cells, draft.values, self._cells[row], self._parsed
        others = []
        for column, meaning in columns:
            # This loop runs for every cell of a project, so the usual case calls nothing.
            name, text = meaning.name, texts[column.index]
            found = known.get((column.index, name, type(text), text))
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

    def add_rest(self, draft: Draft, row: int) -> None:
        """Keep the cells of a row's other columns, and check its length."""
        cells, width = self.grid.rows[row], len(self.columns.all)
        for column in self._unknown:
            if text := self.text(row, column.index):
                name = column.header or f"column {column.letter}"
                name = f"{name} ({column.letter})" if name in draft.extra else name
                draft.extra[name] = str(text)
        if not self.grid.separator:
            return
        if len(cells) > width and any(cells[width:]):
            draft.report(_TOO_MANY_CELLS, cell=Cell(self.grid.separator.join(cells)))
        elif len(cells) < width and self._is_cut_short(row):
            draft.report(_CUT_SHORT, cell=Cell(self.grid.separator.join(cells)))

    def _is_cut_short(self, row: int) -> bool:
        rows, width = self.grid.rows, len(self.columns.all)
        last = row == len(rows) - 1 and self.grid.ends_mid_line
        return last and all(len(rows[other]) >= width for other in self.rows[:-1])


def _padded(grid: Grid, columns: Columns, rows: Sequence[int]) -> dict[int, list[str]]:
    """Return each row at the header's full width, with the cell above for each ditto mark."""
    width = len(columns.all)
    padded: dict[int, list[str]] = {}
    marks = {text for text in {text for row in rows for text in grid.rows[row]} if is_ditto(text)}
    # Under "Independent?", a plain "same" is no ditto.
    ids = [c.index for c in columns.all if c.meaning and c.meaning.name == "sif_id"]
    above: list[str] = []
    for row in rows:
        cells = grid.rows[row] + [""] * (width - len(grid.rows[row]))
        for index in (index for index in ids if cells[index].lower() == "same" and padded):
            cells[index] = next(reversed(padded.values()))[index] or cells[index]
        if marks:
            above += [""] * (len(cells) - len(above))
            cells = [
                old if old and new in marks else new for old, new in zip(above, cells, strict=False)
            ]
            above = [new or old for old, new in zip(above, cells, strict=False)]
        padded[row] = cells
    return padded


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
        if not any(f.field == name and f.severity == "error" for f in draft.findings):
            draft.take(name, cell, parsed)
    elif not _differs(parsed, old):
        return
    elif field.limit and isinstance(old, int | float) and isinstance(parsed.value, int | float):
        if (parsed.value < old) == field.low_is_cautious:
            draft.take(name, cell, parsed)
        draft.report(_STRICTER, name)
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
