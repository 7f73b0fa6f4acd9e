"""The cells that a sheet casts doubt on without changing them: by colour, by hiding, in words."""

from collections.abc import Collection, Iterator, Sequence

from siltools.ingest.cells.phrases import is_unsettled
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.rows import CREDITS
from siltools.ingest.grid import Position
from siltools.ingest.layout import Fate, Shape
from siltools.model.fields import Kind, fold
from siltools.model.tables.answers import Answer
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.logs import LOG_TYPES

_UNHEEDED = (Fate.KEPT, Fate.LABEL, Fate.OPEN)
_WORDED = (Kind.TEXT, Kind.ID)
# A layer's name is judged with its credit, and an SRS lists its own open items.
_JUDGED_ELSEWHERE = ("layer", "safeguards")


def open_coloured(accounts: Sequence[Account]) -> None:
    """Open the used cells whose fill a legend in their file explains, and that legend."""
    legends: dict[tuple[str, str], list[tuple[Account, Position]]] = {}
    for account in accounts:
        for fill, cell in _legends(account):
            legends.setdefault((account.grid.file, fill), []).append((account, cell))
    for account in accounts if legends else ():
        grid, marked = account.grid, set()
        for cell, fill in grid.markings.fills.items():
            known = (grid.file, fill) in legends and grid.text(*cell)
            if known and account.of(*cell).fate is Fate.USED:
                account.reopen([cell])
                marked.add(fill)
        for sheet, cell in (each for fill in marked for each in legends[grid.file, fill]):
            if sheet is account:  # On another sheet it would be a second question.
                account.reopen([cell])


def _legends(account: Account) -> Iterator[tuple[str, Position]]:
    """A legend has its fill, or stands beside an empty cell that has it."""
    grid, regions = account.grid, account.layout.regions
    if not grid.markings.fills or account.layout.rest is not Fate.OPEN:
        return
    tabled = {row for region in regions for row in (*region.header, *region.rows)}
    tabled |= {s.row for region in regions for c in region.columns for s in c.spots if s}
    for (row, column), fill in grid.markings.fills.items():
        swatch = not grid.text(row, column)
        cell = (row, column + swatch)
        if not grid.text(*cell) or row in tabled:
            continue
        # Beside a swatch any words are a legend, unless the same fill runs on under them.
        if swatch and cell not in grid.markings.fills:
            yield fill, cell
        elif row and cell not in grid.spans:
            fate, last = account.of(*cell).fate, max(grid.filled(row), default=0)
            if fate is Fate.OPEN or (fate is Fate.LABEL and cell[1] == last and regions):
                yield fill, cell


def hidden_credits(account: Account) -> dict[Position, str]:
    """Return the credits that the sheet does not show: hiding one may be meant to take it back.

    A hidden scenario or part only asks more of a SIF, so a row counts only if it is one credit.
    """
    markings, found = account.grid.markings, {}
    for reader in account.readers if markings.hidden_columns or markings.hidden_rows else ():
        region = reader.region
        credits = [c for c, m in region.pairs if m.name in CREDITS or m.record_type is Layer]
        ids = [c for c, m in region.pairs if m.name == "initiating_frequency"]
        for column in (c for c in credits if region.fields[c.index].numeric or not c.spots):
            for row in reader.rows:
                cell, text = reader.position(row, column), reader.text(row, column)
                if not cell or account.of(*cell).field not in ("pfd", *CREDITS):
                    continue
                alone = region.shape is Shape.FORM or not any(reader.is_own(row, c) for c in ids)
                hidden = cell[1] in markings.hidden_columns
                if (hidden or (alone and cell[0] in markings.hidden_rows)) and text[:1].isdigit():
                    found[cell] = text
    return {cell: text for cell, text in sorted(found.items()) if text not in ("0", "1")}


def unlinked_sifs(account: Account, sifs: Collection[str]) -> dict[Position, str]:
    """Return the unused cells that are a SIF's id, in a study that was read with no SIFs."""
    grid, regions = account.grid, account.layout.regions
    rated = any(r.has("initiating_frequency") or r.has("demand_rate") for r in regions)
    if not (rated and sifs) or any(region.has("sif_id") for region in regions):
        return {}
    cells = ((r, c, text) for r in range(len(grid.rows)) for c, text in grid.filled(r).items())
    named = {(r, c): text for r, c, text in cells if not text.isdigit() and fold(text) in sifs}
    return {cell: text for cell, text in named.items() if account.of(*cell).fate in _UNHEEDED}


def unsettled_words(account: Account) -> dict[Position, str]:
    """Return the cells of a record's words that say its figures are not final, as "rate TBC" does.

    What a HAZOP keeps, such as its actions, is about other things than its figures.
    """
    found = {}
    for reader in (r for r in account.readers if r.region.table not in (*LOG_TYPES, Answer)):
        for column in reader.region.columns:
            if meaning := column.meaning:
                worded = meaning.field.kind in _WORDED and meaning.name not in _JUDGED_ELSEWHERE
                worded = worded and (not meaning.field.wording or meaning.name == "description")
            else:
                worded = column.fate is Fate.KEPT and reader.region.table is not Scenario
            if not worded or not any(map(is_unsettled, reader.distinct(column)[1])):
                continue
            for row in reader.rows:
                text, cell = reader.text(row, column), reader.position(row, column)
                if cell and is_unsettled(text):
                    found[cell] = text
    return dict(sorted(found.items()))
