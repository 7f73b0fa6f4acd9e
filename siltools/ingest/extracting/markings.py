"""The cells that a sheet casts doubt on without changing them: by colour, by hiding, in words."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence

from siltools.ingest.cells.phrases import is_not_final, is_not_there, is_unsettled
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.rows import CREDITS
from siltools.ingest.grid import Position
from siltools.ingest.layout import Column, Fate, Region, Shape
from siltools.model.fields import Kind, fold
from siltools.model.tables.answers import Answer
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.logs import LOG_TYPES

_UNHEEDED = (Fate.KEPT, Fate.LABEL, Fate.OPEN)
_FIGURE = re.compile(r"[.,]\d|\d\d|[2-9]|\de-")
"""Any but 0 and 1, which earn nothing."""


def open_coloured(accounts: Sequence[Account]) -> None:
    """Open the used cells whose fill a legend in their file explains."""
    legends = [list(_legends(account)) for account in accounts]
    # Above another sheet's table, a title may well have the colour of this one's cells.
    shared = {
        (account.grid.file, fill)
        for account, own in zip(accounts, legends, strict=True)
        for fill, cell in own
        if not account.layout.regions
        or account.of(*cell).fate is Fate.OPEN
        or cell not in account.grid.markings.fills
    }
    for account, own in zip(accounts, legends, strict=True):
        grid, fills = account.grid, account.grid.markings.fills
        known = {fill for file, fill in shared if file == grid.file} | {fill for fill, _ in own}
        used = [cell for cell, fill in fills.items() if fill in known and grid.text(*cell)]
        used = [cell for cell in used if account.of(*cell).fate is Fate.USED]
        marked = {fills[cell] for cell in used}
        account.reopen([*used, *(cell for fill, cell in own if fill in marked)])


def _legends(account: Account) -> Iterator[tuple[str, Position]]:
    """A legend has its fill, or stands beside an empty cell that has it."""
    grid, regions = account.grid, account.layout.regions
    if not grid.markings.fills or account.layout.rest is not Fate.OPEN:
        return
    tabled = {row for region in regions for row in (*region.header, *region.rows)}
    tabled |= {s.row for region in regions for c in region.columns for s in c.spots if s}
    for (row, column), fill in grid.markings.fills.items():
        cell = (row, column) if grid.text(row, column) else (row, column + 1)
        heading = (not row or cell in grid.spans) and cell in grid.markings.fills
        if grid.text(*cell) and row not in tabled and not heading:
            fate, last = account.of(*cell).fate, max(grid.filled(row), default=0)
            if fate is Fate.OPEN or (fate is Fate.LABEL and cell[1] == last):
                yield fill, cell


def hidden_credits(account: Account) -> dict[Position, str]:
    """Return the credits that the sheet does not show: hiding one may be meant to take it back.

    A hidden scenario or part only asks more of a SIF, so a row counts only if it is one credit.
    """
    markings, found = account.grid.markings, {}
    for reader in account.readers if markings.hidden_columns or markings.hidden_rows else ():
        pairs, form = reader.region.pairs, reader.region.shape is Shape.FORM
        causes = [c for c, m in pairs if m.name == "initiating_frequency" and not form]
        for column in (c for c, m in pairs if m.name in CREDITS or m.record_type is Layer):
            for row in reader.rows:
                if not (cell := reader.position(row, column)):
                    continue
                alone = not any(reader.is_own(row, each) for each in causes)
                hidden = cell[1] in markings.hidden_columns
                if hidden or (alone and cell[0] in markings.hidden_rows):
                    found[cell] = reader.text(row, column)
    return {
        cell: text
        for cell, text in sorted(found.items())
        if account.of(*cell).field in ("pfd", *CREDITS) and _FIGURE.search(text)
    }


def unlinked_sifs(account: Account, sifs: Collection[str]) -> dict[Position, str]:
    """Return the unused cells that are a SIF's id, in a study that was read with no SIFs."""
    grid = account.grid
    cells = ((r, c, text) for r in range(len(grid.rows)) for c, text in grid.filled(r).items())
    named = {(r, c): text for r, c, text in cells if not text.isdigit() and fold(text) in sifs}
    return {cell: text for cell, text in named.items() if account.of(*cell).fate in _UNHEEDED}


def unsettled_words(account: Account) -> dict[Position, str]:
    """Return the cells of a record's words that put its figures in doubt, as "rate TBC" does."""
    found = {}
    for reader in (r for r in account.readers if r.region.table not in (*LOG_TYPES, Answer)):
        for column in (c for c in reader.region.columns if _describes(c, reader.region)):
            texts = set(
                filter(_test_for(column), {reader.text(row, column) for row in reader.rows})
            )
            for row in reader.rows if texts else ():
                cell, text = reader.position(row, column), reader.text(row, column)
                if cell and text in texts:
                    found[cell] = text
    return dict(sorted(found.items()))


def _test_for(column: Column) -> Callable[[str], bool]:
    if column.meaning and column.meaning.record_type is Scenario:
        return is_not_final  # That a blind is not installed is a cause like any other.
    if column.meaning and column.meaning.name == "justification":
        return is_not_there  # One that is put off counts as none.
    return is_unsettled


def _describes(column: Column, region: Region) -> bool:
    """A layer's name is judged with its credit, and an SRS lists its own open items."""
    if not (meaning := column.meaning):
        return column.fate is Fate.KEPT and region.table is not Scenario
    of_an_srs = meaning.field.wording and meaning.name != "description"
    worded = meaning.field.kind in (Kind.TEXT, Kind.ID)
    return worded and not (of_an_srs or meaning.name in ("layer", "safeguards"))
