"""Turns a row's cells into a record's values."""

import math
from collections.abc import Sequence

from siltools.ingest.cells import Parsed, Problem, parse_cell
from siltools.ingest.columns import Column, Columns
from siltools.ingest.grid import Grid, Stored
from siltools.ingest.harvest import Draft
from siltools.ingest.measures import Convention
from siltools.ingest.numerals import marks_shown_by
from siltools.ingest.vocabulary import Meaning, Role
from siltools.model.fields import Cell, Origin, Record
from siltools.model.quantities import Distribution

_COLUMNS_DISAGREE = Problem(
    "error",
    "columns_disagree",
    "Two columns give this value, and they differ. Remove one, or rename it.",
)
_TOO_MANY_CELLS = Problem(
    "error",
    "too_many_cells",
    "The row has more cells than the header, so its values may be in the wrong columns. Put "
    "quotes round any cell that holds the separator, such as a decimal comma.",
)
_CUT_SHORT = Problem(
    "error",
    "row_cut_short",
    "The last row has fewer cells than all the others, so the file may be cut short. Save it "
    "again, or add the missing separators.",
)
_UNSPLIT = Problem(
    "warning",
    "unsplit_rate",
    "The rate is not split into safe and dangerous failures, so all of it was taken as lambda_du, "
    "the safe side. Give lambda_du if you know it.",
)
_UNCERTAIN_FACTORS = Problem(
    "error",
    "uncertain_factors",
    "Several modifiers multiply here, and one is uncertain. Give their product in one column.",
)


class RowReader:
    """Reads the rows of one table. A column's cells repeat, so each is parsed once."""

    def __init__(self, grid: Grid, columns: Columns, rows: Sequence[int]) -> None:
        self.grid, self.columns, self.rows = grid, columns, rows
        figures = [c.index for c in columns.all if c.meaning and c.meaning.field.numeric]
        typed = {
            text
            for row in rows
            for column in figures
            if not isinstance(text := self.text(row, column), Stored)
        }
        self._marks = marks_shown_by(typed, commas_separate=grid.separator == ",")
        self._parsed: dict[tuple[int, str, type, str], tuple[Cell, Parsed]] = {}
        self._unknown = [column for column in columns.all if not column.meaning]

    def text(self, row: int, column: int) -> str:
        cells = self.grid.rows[row]
        return cells[column] if column < len(cells) else ""

    def is_own(self, row: int, column: Column) -> bool:
        """Return whether a cell is filled, and not by a merge with the one above."""
        return bool(self.text(row, column.index)) and (row, column.index) not in self.grid.merged

    def parse(self, row: int, column: Column, meaning: Meaning) -> tuple[Cell, Parsed]:
        text = self.text(row, column.index)
        entry = (column.index, meaning.name, type(text), text)
        if (found := self._parsed.get(entry)) is None:
            convention = Convention(meaning.unit, self._marks, meaning.form)
            cell = Cell(str(text), column.letter, column.header)
            found = self._parsed[entry] = cell, parse_cell(text, meaning.field, convention)
        return found

    def draft(
        self, record_type: type[Record], row: int, columns: Sequence[tuple[Column, Meaning]]
    ) -> Draft:
        """Return the record that these columns of a row give."""
        draft = Draft(record_type, Origin(self.grid.file, self.grid.sheet, row + 1))
        factors = []
        for column, meaning in columns:
            cell, parsed = self.parse(row, column, meaning)
            if meaning.role is Role.FACTOR:
                factors.append((meaning.name, cell, parsed))
            elif meaning.name not in draft.values:
                draft.take(meaning.name, cell, parsed)
            elif parsed.problem or parsed.value not in (None, draft.values[meaning.name]):
                del draft.values[meaning.name]
                draft.report(_COLUMNS_DISAGREE, meaning.name, cell)
            if meaning.role is Role.UNSPLIT and parsed.value is not None:
                draft.report(_UNSPLIT, meaning.name)
        if factors and factors[0][0] not in draft.values:
            _multiply(draft, factors)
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
        elif row == len(self.grid.rows) - 1 and len(cells) < width and self.grid.ends_mid_line:
            if all(len(self.grid.rows[other]) >= width for other in self.rows[:-1]):
                draft.report(_CUT_SHORT, cell=Cell(self.grid.separator.join(cells)))


def _multiply(draft: Draft, factors: list[tuple[str, Cell, Parsed]]) -> None:
    filled = [(name, cell, parsed) for name, cell, parsed in factors if parsed != Parsed()]
    for name, cell, parsed in filled:
        draft.take(name, cell, parsed)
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
