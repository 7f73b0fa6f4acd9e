"""Finds a sheet's header, and which table it is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from siltools.ingest.assignment import assign_columns
from siltools.ingest.columns import Columns, Heading
from siltools.ingest.grid import Grid
from siltools.ingest.units import parse_unit
from siltools.ingest.vocabulary import is_known_header
from siltools.ingest.wide_headers import names_hardware
from siltools.ingest.words import key, words
from siltools.model.fields import Record, fields_of
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.register import Sif

MAX_ROWS_ABOVE_HEADER = 100
_HEADER_COMMENT = re.compile(r"#+ *(?:(?:format|columns?|header|fields) *:)? *(?=\S)", re.I)
_OF_A_HAZARD = ("sif_id", "scenario_id", "deviation", "cause", "consequence")
# What a row of units has under the columns that have none.
_NO_UNIT = re.compile(r"[mkx]oo[ny]|text|[01] ?(-|\.+) ?[34]|y(es)?/no?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+<>]? ?[\d.,]+(?:[eE][-+]?\d+)? ?%?")


@dataclass(frozen=True)
class Header:
    """A header in rows ``top`` to ``bottom``, counted from 0, read as one table."""

    top: int
    bottom: int
    columns: Columns

    @property
    def is_telling(self) -> bool:
        """Whether it is surely this table's, with nothing but the headers to go by."""
        columns = self.columns
        host, labelled = columns.host, sum(bool(column.header) for column in columns.all)
        required = sum(field.required for field in fields_of(host).values())
        if len(fields_of(host)) <= 3 and len(columns.meanings) <= labelled * 2 / 3:
            # Legends of severities and likelihoods share such tables' few words, but not "TMEL".
            return any(m.field.limit and m.rank > 0 and not m.loose for m in columns.meanings)
        if host is Scenario and not any(m.name in _OF_A_HAZARD for m in columns.meanings):
            return False
        if columns.score == 1 and len(columns.meanings) > 1:
            return any(m.name in host.needs_one_of and m.field.numeric for m in columns.meanings)
        if not required and columns.has("cause") and columns.has("consequence"):
            return True
        return columns.score >= (2 if required else 3)

    @property
    def is_nearly(self) -> bool:
        """Whether it lacks one required column, and has too many others to be chance."""
        columns = self.columns
        figures = sum(m.field.numeric and not m.loose for m in columns.meanings)
        return len(columns.missing) == 1 and figures > 0 and columns.score >= 3


def table_named(name: str) -> type[Record] | None:
    """Return the table that a file or sheet is named after, as in ``02 SIF Register rev C``."""
    typed = " ".join(words(name))
    stem = re.sub(r"^\d+ | (rev|v|version|copy|final)\b.*$|( \d+)+$", "", typed)
    for kind in RECORD_TYPES:
        if key(stem) in map(key, (kind.table, *kind.table_aliases)):
            return kind
    return None


def find_header(
    grid: Grid,
    start: int,
    own_headers: Mapping[str, Mapping[str, str]],
    named: type[Record] | None = None,
    hosts: Sequence[type[Record]] = (),
) -> Header | None:
    """Return the best header at or below a row, complete or not, as the table that fits it best.

    ``named`` is the table that the sheet's name suggests, and ``hosts`` those that it may be.
    """
    best: tuple[tuple[int, ...], Header] | None = None
    for top, bottom, headings in _candidates(grid, start):
        if best and best[0][0] and _holds_data(grid, best[1], top):
            break
        kinds = hosts or [kind for kind in RECORD_TYPES if kind is named or not kind.only_by_name]
        read = {k: assign_columns(headings, k, own_headers.get(k.table, {})) for k in kinds}
        if len(read) > 1 and _lists_elements(grid, bottom, read[ElementRow], read[Sif]):
            del read[Sif]  # With a row for each subsystem, the SIF's own columns come second.
        for host, columns in read.items():
            header = Header(top, bottom, columns)
            merit = _merit(header, host is named)
            if columns.meanings and (best is None or merit > best[0]):
                best = merit, header
    return best[1] if best else None


def _lists_elements(grid: Grid, bottom: int, elements: Columns, register: Columns) -> bool:
    if register.parts[1:] or not elements.has("subsystem"):
        return False
    if elements.has("sif_id"):
        return not elements.missing
    # On the sheet of one SIF, a plain "Tag" or "No" is an instrument's, and names no SIF.
    at = next(c.index for c, meaning in elements.of(ElementRow) if meaning.name == "subsystem")
    below = (text for row in grid.rows[bottom + 1 : bottom + 20] for text in row[at : at + 1])
    return any(map(names_hardware, below))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def _merit(header: Header, named: bool) -> tuple[int, ...]:
    columns = header.columns
    complete = not columns.missing and (named or header.is_telling)
    counts = complete or header.is_nearly or (named and columns.score > 1)
    # A name outweighs one column: sif_id and a description alone also fit the register.
    score = len(columns.meanings) + 1 if named else columns.score
    required = sum(meaning.field.required for meaning in columns.meanings)
    units = sum(meaning.unit is not None for meaning in columns.meanings)
    return counts, score + complete, named, complete, required, len(columns.meanings), units


def _holds_data(grid: Grid, header: Header, end: int) -> bool:
    """Return whether rows are a table's body, so that a later header starts another table."""
    rows = [row for row in grid.rows[header.bottom + 1 : end] if any(row)]
    if any(sum(map(bool, row)) > 1 and any(map(is_number, row)) for row in rows):
        return True
    worded = (sum(map(bool, row)) > 2 and not _continues_header(row) for row in rows)
    return header.columns.score >= 3 and any(worded)


def _candidates(grid: Grid, start: int) -> Iterator[tuple[int, int, list[Heading]]]:
    filled = (index for index in range(start, len(grid.rows)) if any(grid.rows[index]))
    for index in islice(filled, MAX_ROWS_ABOVE_HEADER):
        row = _labels(grid.rows[index])
        if sum(map(is_number, row)) * 2 > sum(map(bool, row)):
            continue
        yield index, index, [Heading(label) for label in row]
        lower = grid.rows[index + 1] if index + 1 < len(grid.rows) else []
        if _continues_header(lower) and not _is_title(row):
            yield index, index + 1, _two_rows(row, lower)
            if index + 2 < len(grid.rows) and _is_units(third := grid.rows[index + 2]):
                joined = [_with_unit(a, b) for a, b in zip_longest(lower, third, fillvalue="")]
                yield index, index + 2, _two_rows(row, joined)


def _is_title(row: list[str]) -> bool:
    """Return whether a row is a title, or a label with its value, and so heads no groups."""
    cells = [cell for cell in row if cell]
    if any(":" in cell or (is_number(cell) and not cell.isdigit()) for cell in cells):
        return True
    labelled = len(cells) == 2 and is_known_header(cells[0]) and re.match(r"[^(\[]*\d", cells[1])
    return bool(row[0]) and (len(cells) == 1 or bool(labelled and row[1]))


def _labels(row: list[str]) -> list[str]:
    return [_HEADER_COMMENT.sub("", row[0], 1), *row[1:]] if row[0].startswith("#") else row


def _is_units(row: list[str]) -> bool:
    units = [cell.strip("()[] ") for cell in row if cell.strip("()[] -")]
    units = [text for text in units if not _NO_UNIT.fullmatch(text)]
    return bool(units) and all(map(parse_unit, units))


def _continues_header(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    if any(map(is_number, cells)):
        return False
    known = sum(is_known_header(cell) or _is_units([cell]) for cell in cells)
    return _is_units(row) or (known >= 2 and known * 3 >= len(cells))


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit.strip('()[] ')})" if unit else label


def _two_rows(upper: list[str], lower: list[str]) -> list[Heading]:
    """A group's label stands over its first column, and holds until the next label."""
    headings, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        placeholder = _NO_UNIT.fullmatch(below.strip("()[] ")) and _is_units(lower)
        if not below.strip("()[] -") or above == below or placeholder:
            headings.append(Heading(above))
            group = ""
        elif above and _is_units([below]) and (len(below) > 1 or _is_units(lower)):
            headings.append(Heading(_with_unit(above, below)))
            group = ""
        else:
            group = above or group
            headings.append(Heading(below, group))
    return headings
