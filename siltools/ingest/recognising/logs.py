"""What is special about a log: how it is told by its headers, and what its other columns are."""

from collections.abc import Sequence
from dataclasses import replace

from siltools.ingest.cells.choices import choice_of
from siltools.ingest.cells.parsing import is_nothing
from siltools.ingest.cells.words import key
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Column, Fate, Meaning, Region
from siltools.ingest.recognising.headers import match_header
from siltools.ingest.recognising.vocabulary import is_in
from siltools.model.fields import Kind, Record, fields_of
from siltools.model.tables.logs import LOG_TYPES, LoggedBypass, LoggedDemand, LoggedTest

_LEAST_COLUMNS = 3
_MOST_WORDS = 100


def logs_headed(labels: Sequence[str], below: Sequence[Sequence[str]]) -> list[type[Record]]:
    """Return the logs that a header over these rows is surely of, whatever its sheet is called.

    A tag and a date stand in many a table. A log's date has a header that no other table uses,
    such as ``Actual Finish``; or else all its headers are our own names.
    """
    filled, found = sum(map(bool, labels)), []
    for kind in LOG_TYPES if below and filled >= _LEAST_COLUMNS else ():
        meanings = {at: m for at, label in enumerate(labels) if (m := match_header(label, kind))}
        places = {meaning.name: at for at, meaning in meanings.items()}
        dates = [m for m in meanings.values() if m.field.kind is Kind.DATE and m.field.required]
        telling = any(m.rank and not m.loose for m in dates)
        if len(meanings) == filled and not any(meaning.rank for meaning in meanings.values()):
            # Tests of whole SIFs and demands have the same headers, and differ in their kinds.
            at = places.get("kind")
            kinds = (cell for row in below for cell in row[at : at + 1]) if at is not None else ()
            telling = not places.keys().isdisjoint(("tag", "start"))
            telling = telling or any(choice_of(cell, fields_of(kind)["kind"]) for cell in kinds)
        known = len(meanings) + sum(is_in("log_details", label) for label in labels)
        if dates and telling and len(places) > 1 and known >= max(_LEAST_COLUMNS, filled / 3):
            found.append(kind)
    return found


def settle_log_column(column: Column, cells: Sequence[str], region: Region) -> Column:
    """Return a log's column as its cells show it to be, or as kept if it is harmless."""
    meaning, table = column.meaning, region.table
    if key(column.header) == "status" and table in (LoggedTest, LoggedDemand) and cells:
        result = fields_of(table)["result"]
        is_told = meaning and meaning.rank < 0
        if not (region.has("result") or is_told) and all(choice_of(c, result) for c in cells):
            return replace(column, meaning=Meaning(table, "result"))
    if not meaning and column.fate is Fate.OPEN and is_in("log_details", column.header):
        # A column such as "As left" is harmless only while it tells of no failure.
        result = fields_of(LoggedTest)["result"]
        if not any(len(cell) > 1 and choice_of(cell, result) == "fail" for cell in set(cells)):
            return replace(column, fate=Fate.KEPT)
    return column


def without_contradictions(grid: Grid, region: Region, column: Column) -> Column:
    """Ask about a status that has a bypass still on, in a row that gives its end."""
    if region.table is not LoggedBypass or not column.words:
        return column
    ends = [each for each, meaning in region.pairs if meaning.name == "end"]
    rows = (r for r in region.rows if not all(is_nothing(grid.text(r, e.index)) for e in ends))
    ended = {grid.text(row, column.index) for row in rows}
    on = {text for text in ended if is_in("still_on", text)}
    return replace(column, words={t: fate for t, fate in column.words.items() if t not in on})


def log_words(grid: Grid, region: Region, column: Column) -> dict[str, str]:
    """Return a column's words that are not known, as open, for the user to say what each is."""
    if not (column.meaning and column.meaning.field.choices) or column.spots:
        return {}
    typed = sorted({grid.text(row, column.index) for row in region.rows})
    unknown = [t for t in typed if not (is_nothing(t) or choice_of(t, column.meaning.field))]
    return dict.fromkeys(map(str, unknown[:_MOST_WORDS]), str(Fate.OPEN))
