"""Cells that are harmless as a rule, but contradict the figures in their row."""

import contextlib

from siltools.ingest.cells.dates import Order, parse_date
from siltools.ingest.cells.numerals import CellError
from siltools.ingest.cells.parsing import parse_cell
from siltools.ingest.cells.words import words
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.grid import Position
from siltools.ingest.layout import Column, Fate
from siltools.model.tables.machines import PLS

_LAST_AND_NEXT = ({"last", "previous", "letzte"}, {"next", "due", "nachste"})
_LATENESS = 1.25
"""More than any usual grace."""


def late_dates(account: Account) -> dict[Position, str]:
    """Return the dates of next tests that are well over their row's interval after the last."""
    found = {}
    for reader in account.readers:
        ends = [_kept(reader, end) for end in _LAST_AND_NEXT]
        intervals = [pair for pair in reader.region.pairs if pair[1].name == "test_interval"]
        for row in reader.rows if intervals and all(ends) else ():
            hours = [h for p in intervals if isinstance(h := reader.parse(row, *p)[1].value, float)]
            last, due = (reader.text(row, columns[0]) for columns in ends)
            cell = reader.position(row, ends[1][0])
            if cell and hours and _hours_between(last, due) > _LATENESS * max(hours):
                found[cell] = due
    return found


def _hours_between(first: str, second: str) -> float:
    """Return the least that two dates can be apart, whichever of day and month comes first."""
    spans = []
    for order in Order:
        with contextlib.suppress(CellError):
            spans.append(parse_date(second, order) - parse_date(first, order))
    return min(spans).total_seconds() / 3600 if spans else 0.0


def missed_levels(account: Account) -> dict[Position, str]:
    """Return the sheet's own results that are below the PL that it requires."""
    found = {}
    for reader in account.readers:
        for pair in (pair for pair in reader.region.pairs if pair[1].name == "required_pl"):
            required, results = "", _kept(reader, {"pl"})
            for row, column in ((row, column) for row in reader.rows for column in results):
                required = str(reader.parse(row, *pair)[1].value or required)
                text, cell = reader.text(row, column), reader.position(row, column)
                stated = parse_cell(text, pair[1].field).value
                if cell and stated in PLS and str(stated) < required:
                    found[cell] = text
    return found


def _kept(reader: RowReader, names: set[str]) -> list[Column]:
    kept = (c for c in reader.region.columns if c.fate is Fate.KEPT and not c.meaning)
    return [column for column in kept if not names.isdisjoint(words(column.header))]
