"""The account of a sheet: what became of each filled cell. What nothing claims is open."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple

from siltools.ingest.cells.parsing import is_nothing
from siltools.ingest.cells.units import parse_unit
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.grid import Grid, Position, cell_name
from siltools.ingest.layout import Column, Fate, Pair, Region, Role, SheetLayout
from siltools.model.results.reading import CellFate


class Claim(NamedTuple):
    fate: Fate
    field: str | None = None
    column: Column | None = None
    """Of an open cell: the column that it stands in."""
    region: Region | None = None


_HARMLESS = Claim(Fate.KEPT)


class Account:
    def __init__(self, grid: Grid, layout: SheetLayout) -> None:
        self.grid, self.layout = grid, layout
        self.readers: list[RowReader] = []
        self.lines: dict[int, int] = {}
        """For a row that is more of a record above, that record's row."""
        self._rest = Claim(layout.rest)
        self._claims: dict[int, dict[int, Claim]] = defaultdict(dict)
        for (row, column), fate in layout.marks.items():
            self._claims[column][row] = Claim(fate)

    def open_region(self, region: Region) -> RowReader:
        """Return a region's reader. Each of its cells is open or set aside until it is claimed."""
        self.readers.append(reader := RowReader(self.grid, region))
        for column in region.columns:
            fate = Fate.OPEN if column.meaning else column.fate
            asked = fate is Fate.OPEN and self.layout.rest is Fate.OPEN
            claim = (
                Claim(fate, None, column, region)
                if asked
                else Claim(max(fate, self.layout.rest, key=_is_settled))
            )
            self._set(reader, reader.rows, column, claim)
            if column.meaning and column.meaning.role is Role.UNIT:
                units = [row for row in reader.rows if parse_unit(reader.text(row, column))]
                self._set(reader, units, column, Claim(Fate.LABEL))
            for word, named in column.words.items() if asked and not column.meaning else ():
                rows = [row for row in reader.rows if reader.text(row, column) == word]
                if named in (Fate.KEPT, Fate.IGNORED):
                    self._set(reader, rows, column, Claim(Fate(named)))
        return reader

    def claim(
        self,
        reader: RowReader,
        rows: Sequence[int],
        columns: Iterable[Pair],
        fate: Fate | None = None,
    ) -> None:
        for column, meaning in columns:
            own = fate or (Fate.COMPARED if meaning.name.startswith("stated_") else Fate.USED)
            self._set(reader, rows, column, Claim(own, None if own is Fate.KEPT else meaning.name))

    def claim_for(self, reader: RowReader, drafts: Iterable[Draft]) -> None:
        """Claim the cells that went into records."""
        rows: dict[int, tuple[Sequence[Pair], list[int]]] = {}
        for draft in drafts:
            for row, columns in draft.read:
                rows.setdefault(id(columns), (columns, []))[1].append(row)
                if row != draft.row:
                    self.lines[reader.line(row) - 1] = reader.line(draft.row) - 1
        for columns, numbers in rows.values():
            self.claim(reader, numbers, columns)

    def _set(self, reader: RowReader, rows: Sequence[int], column: Column, claim: Claim) -> None:
        if not column.spots:
            self._claims[column.index].update(dict.fromkeys(rows, claim))
            return
        for row in rows:
            if (place := reader.position(row, column)) and reader.text(row, column):
                self._claims[place[1]][place[0]] = claim

    def of(self, row: int, column: int) -> Claim:
        claim = self._claims[column].get(row, self._rest)
        return (
            _HARMLESS
            if claim.fate is Fate.OPEN and is_nothing(self.grid.text(row, column))
            else claim
        )

    def unclaim(self, reader: RowReader, row: int, column: Column) -> None:
        self._set(reader, [row], column, Claim(Fate.OPEN, None, column, reader.region))

    def reopen(self, cells: Iterable[Position]) -> None:
        for row, column in cells:
            self._claims[column][row] = Claim(Fate.OPEN)

    def runs(self) -> Iterator[tuple[int, list[int], Claim]]:
        """Yield each column's runs of filled cells that share a claim."""
        copies = self.grid.merged | self.grid.spread
        for column, texts in enumerate(zip_longest(*self.grid.rows, fillvalue="")):
            rows = [row for row, text in enumerate(texts) if text]
            rows = [row for row in rows if (row, column) not in copies] if copies else rows
            for claim, run in groupby(rows, self._claims[column].get):
                if (claim or self._rest).fate is Fate.OPEN:
                    for each, part in groupby(run, lambda row: self.of(row, column)):  # noqa: B023
                        yield column, list(part), each
                else:
                    yield column, list(run), claim or self._rest


def _is_settled(fate: Fate) -> bool:
    return fate is not Fate.OPEN


def fate_row(grid: Grid, column: int, rows: list[int], claim: Claim) -> CellFate:
    corners = dict.fromkeys(cell_name(row, column) for row in (rows[0], rows[-1]))
    return CellFate(
        file=grid.file,
        sheet=grid.sheet or None,
        range=":".join(corners),
        cells=len(rows),
        fate=str(claim.fate),
        field=claim.field,
        position=column + 1,
        first_row=rows[0] + 1,
        last_row=rows[-1] + 1,
    )
