"""A risk matrix that is drawn as a grid."""

import re

from siltools.ingest.grid import Grid
from siltools.ingest.layout import Column, Fate, Meaning, Region, Shape, SheetLayout, Spot
from siltools.ingest.recognising.vocabulary import look_up
from siltools.model.tables.hazards import MatrixCell

_AXES = ("severity", "likelihood")


def find_matrix(grid: Grid) -> SheetLayout | None:
    r"""Return a grid of SILs whose corner names its rows, or ``rows \ columns``.

    A grid of other ranks, such as High and Low, gives nothing.
    """
    for top in range(len(grid.rows)):
        (left, corner), *heads = [*grid.filled(top).items()] or [(0, "")]
        found = look_up(re.split(r"[\\/]", corner)[0], MatrixCell) if heads else None
        if not found or found.name not in _AXES:
            continue
        end = top + 1
        while end < len(grid.rows) and any(grid.rows[end][left + 1 :]):
            end += 1
        places = [((r, left), (top, c), (r, c)) for r in range(top + 1, end) for c, _ in heads]
        if any(grid.text(*at).upper().startswith("SIL") for _, _, at in places):
            names = (*_AXES[:: 1 if found.name == _AXES[0] else -1], "sil")
            spots = (tuple(Spot(*at[i], grid.text(*at[i])) for at in places) for i in range(3))
            columns = tuple(
                Column(index, name, meaning=Meaning(MatrixCell, name), spots=each)
                for index, (name, each) in enumerate(zip(names, spots, strict=True))
            )
            rows = tuple(row for _, _, (row, _) in places)
            region = Region(MatrixCell, columns, range(top, top + 1), rows, Shape.MATRIX)
            return SheetLayout((region,), {(top, left): Fate.LABEL})
    return None
