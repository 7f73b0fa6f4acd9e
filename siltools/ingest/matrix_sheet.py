"""A risk matrix that is drawn as a grid, as the table of its cells."""

import re

from siltools.ingest.cells import parse_cell
from siltools.ingest.grid import Grid, column_letter
from siltools.ingest.harvest import Draft
from siltools.ingest.vocabulary import look_up
from siltools.model.fields import Cell, Origin, fields_of
from siltools.model.tables.hazards import MatrixCell

_AXES = ("severity", "likelihood")


def read_matrix(grid: Grid) -> list[Draft]:
    r"""Return the cells of a grid of SILs whose corner names its rows, or ``rows \ columns``.

    A grid of other ranks, such as High and Low, gives nothing.
    """
    for top, row in enumerate(grid.rows):
        left = next((column for column, text in enumerate(row) if text), 0)
        corner = (
            look_up(re.split(r"[\\/]", row[left])[0], MatrixCell) if any(row[left + 1 :]) else None
        )
        if corner and corner.name in _AXES:
            drafts = _cells(grid, top, left, _AXES[:: 1 if corner.name == _AXES[0] else -1])
            if any(draft.cells["sil"].text.upper().startswith("SIL") for draft in drafts):
                return drafts
    return []


def _cells(grid: Grid, top: int, left: int, axes: tuple[str, ...]) -> list[Draft]:
    drafts, fields = [], fields_of(MatrixCell)
    for index, row in enumerate(grid.rows[top + 1 :], top + 1):
        if not any(row[left + 1 :]):
            break
        for column, label in enumerate(grid.rows[top][left + 1 :], left + 1):
            if label:
                draft = Draft(MatrixCell, Origin(grid.file, grid.sheet, index + 1))
                texts = (row[left], label, row[column] if column < len(row) else "")
                for name, text in zip((*axes, "sil"), texts, strict=True):
                    cell = Cell(str(text), column_letter(column), str(label))
                    draft.take(name, cell, parse_cell(text, fields[name]))
                drafts.append(draft)
    return drafts
