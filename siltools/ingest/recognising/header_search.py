"""Finds a sheet's header, and which table it is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest

from siltools.ingest.cells.phrases import is_number
from siltools.ingest.cells.units import parse_unit
from siltools.ingest.cells.words import plain
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Region, Shape
from siltools.ingest.layout_file import Pin
from siltools.ingest.limits import MAX_ROWS_ABOVE_HEADER
from siltools.ingest.recognising.assignment import (
    Heading,
    assign_columns,
    blank_columns,
    pinned_columns,
)
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.logs import logs_headed
from siltools.ingest.recognising.vocabulary import DATA, holds, is_known_header, look_up
from siltools.ingest.recognising.wide_headers import names_hardware
from siltools.model.fields import Kind, Record, fields_of, split_names
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

_HEADER_COMMENT = re.compile(r"#+ *(?:(?:format|columns?|header|fields) *:)? *(?=\S)", re.I)
_OF_A_HAZARD = ("sif_id", "scenario_id", "deviation", "cause", "consequence")
_SUBSYSTEMS = {
    name.lower(): part
    for part, names in DATA["parts"]["subsystem"].items()
    for name in split_names(names)
}
# What a row of units has under the columns that have none.
_NO_UNIT = re.compile(r"[mkx]oo[ny]|text|[01] ?(-|\.+) ?[34]|y(es)?/no?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """Headings, read as one table."""

    headings: tuple[Heading, ...]
    region: Region
    pin: Pin | None = None

    @property
    def top(self) -> int:
        return self.region.header[0]

    @property
    def bottom(self) -> int:
        return self.region.header[-1]

    @cached_property
    def score(self) -> int:
        """How many columns speak for this table."""
        if self.pin:
            pinned = set(map(plain, self.pin.columns))
            return sum(plain(column.name) in pinned for column in self.region.columns)
        return len({(m.part, m.name, m.role) for m in self.region.meanings if not m.loose})

    @cached_property
    def is_telling(self) -> bool:
        """Whether it is surely this table's, with nothing but the headers to go by."""
        region, meanings = self.region, self.region.meanings
        host, labelled = region.table, sum(bool(column.header) for column in region.columns)
        if self.pin:
            return 2 * self.score > labelled
        required = sum(field.required for field in fields_of(host).values())
        if len(fields_of(host)) <= 3 and len(meanings) <= labelled * 2 / 3:
            # Legends of severities and likelihoods share such tables' few words, but not "TMEL".
            return any(m.field.limit and m.rank > 0 and not m.loose for m in meanings)
        if host is Scenario and not any(m.name in _OF_A_HAZARD for m in meanings):
            return False
        if self.score == 1 and len(meanings) > 1:
            rates = (m for m in meanings if m.name in host.needs_one_of and m.name != "pfd")
            return any(m.field.numeric for m in rates)
        if not required and region.has("cause") and region.has("consequence"):
            return True
        return self.score >= (2 if required else 3)

    @property
    def is_whole(self) -> bool:
        return self.is_telling and not self.region.missing

    @property
    def is_nearly(self) -> bool:
        """Whether it lacks one required column, and has too many others to be chance."""
        figures = any(m.field.numeric and not m.loose for m in self.region.meanings)
        return len(self.region.missing) == 1 and figures and self.score >= 3

    def widened(self, more: Sequence[Heading], guide: Guide) -> "Header":
        """Return this header with further headings, for values that stand outside the table."""
        hosts = [self.region.table]
        found = read_headings((*self.headings, *more), self.region.header, guide, hosts)
        return max(found, key=lambda header: _merit(header, False)) if more else self


def find_header(
    grid: Grid,
    start: int,
    guide: Guide,
    named: type[Record] | None = None,
    hosts: Sequence[type[Record]] = (),
) -> Header | None:
    """Return the best header at or below a row, complete or not, as the table that fits it best.

    ``named`` is the table that the sheet's name suggests, and ``hosts`` those that it may be.
    """
    best: tuple[tuple[int, ...], Header] | None = None
    for rows, headings in _candidates(grid, start, guide):
        if best and best[0][0] and _holds_data(grid, best[1], rows[0]):
            break
        below = grid.rows[rows.stop : rows.stop + 20]
        for index in _subsystem_columns(below[:8], len(headings)):
            headings[index] = replace(headings[index], over_subsystems=True)
        read = read_headings(headings, rows, guide, hosts, named, below)
        if not (hosts or guide.pins):
            read = _parts_first(grid, {header.region.table: header for header in read})
        for header in read:
            # A lone word above a header is a group's label only if it tells more.
            lone = len(rows) > 1 and len(grid.filled(rows[0])) == 1
            merit = (*_merit(header, header.region.table is named), not lone)
            if (header.score or header.region.meanings) and (best is None or merit > best[0]):
                best = merit, header
    return best[1] if best else None


def read_headings(
    headings: Sequence[Heading],
    rows: range,
    guide: Guide,
    hosts: Sequence[type[Record]] = (),
    named: type[Record] | None = None,
    below: Sequence[Sequence[str]] = (),
) -> list[Header]:
    """Return headings as each table that they may be. A form's have no ``rows``."""
    blank, shapes = blank_columns(headings), (Shape.TABLE, Shape.PLAN) if rows else (Shape.FORM,)
    told = [named, *(() if hosts else logs_headed([each.text for each in headings], below))]
    kinds = hosts or [kind for kind in RECORD_TYPES if kind in told or not kind.only_by_name]
    read: list[tuple[Region, Pin | None]] = [
        (pinned_columns(blank, pin, pin.table, guide), pin)
        for pin in guide.pinned(*shapes)
        if isinstance(pin.table, type) and (not hosts or pin.table in hosts)
        if not rows or len(rows) == pin.header_rows
    ]
    read += [(assign_columns(headings, blank, k, guide), None) for k in kinds if not guide.pins]
    return [Header(tuple(headings), replace(region, header=rows), pin) for region, pin in read]


def best_of(headers: Sequence[Header]) -> Header | None:
    return max(headers, key=lambda header: _merit(header, False), default=None)


def _subsystem_columns(rows: Sequence[Sequence[str]], width: int) -> Iterator[int]:
    """Yield the columns that name two kinds of subsystem, in no other words."""
    for index, cells in zip(range(width), zip_longest(*rows, fillvalue=""), strict=False):
        if len({_SUBSYSTEMS.get(text.lower()) for text in cells} - {None}) > 1:
            yield index


def _parts_first(grid: Grid, read: dict[type[Record], Header]) -> list[Header]:
    """With a row for each part, the columns of its function come second, however many they are."""
    if _lists_elements(grid, read[ElementRow], read[Sif]):
        del read[Sif]
        if read[ElementRow].is_whole:
            del read[Scenario]
    parts = read[MachinePart]
    if parts.is_whole and any(m.field.numeric for m in parts.region.meanings):
        del read[MachineFunction]
    return list(read.values())


def _lists_elements(grid: Grid, elements: Header, register: Header) -> bool:
    columns = elements.region
    if register.region.parts()[1:] or not columns.has("subsystem"):
        return False
    if columns.has("sif_id"):
        return set(columns.missing) <= {"test_interval"}
    # On the sheet of one SIF, a plain "Tag" or "No" is an instrument's, and names no SIF.
    at = next(c.index for c, meaning in columns.pairs if meaning.name == "subsystem")
    return any(names_hardware(grid.text(elements.bottom + n, at)) for n in range(1, 20))


def _merit(header: Header, named: bool) -> tuple[int, ...]:
    if header.pin:
        return header.is_telling, header.score, -len(header.pin.columns)
    meanings = header.region.meanings
    complete = not header.region.missing and (named or header.is_telling)
    counts = complete or header.is_nearly or (named and header.score > 1)
    # A name outweighs one column: sif_id and a description alone also fit the register.
    score = len(meanings) + 1 if named else header.score
    required = sum(meaning.field.required for meaning in meanings)
    units = sum(meaning.unit is not None for meaning in meanings)
    return counts, score + complete, named, complete, required, len(meanings), units


def _holds_data(grid: Grid, header: Header, end: int) -> bool:
    """Return whether rows are a table's body, so that a later header starts another table."""
    region = header.region
    # Under a header that is known throughout, a row with a figure needs no second look.
    known = end > header.bottom and header.is_whole and len(region.fields) == len(region.columns)
    figures = (grid.text(end, c) for c, each in region.fields.items() if each.numeric)
    if known and any(text[:1].isdigit() for text in figures):
        return True
    rows = [row for row in grid.rows[header.bottom + 1 : end] if any(row)]
    if any(sum(map(bool, row)) > 1 and any(map(is_number, row)) for row in rows):
        return True
    worded = (sum(map(bool, row)) > 2 and not _continues_header(row) for row in rows)
    return header.score >= 3 and any(worded)


def _candidates(grid: Grid, start: int, guide: Guide) -> Iterator[tuple[range, list[Heading]]]:
    filled = (index for index in range(start, len(grid.rows)) if any(grid.rows[index]))
    pinned = max((pin.header_rows for pin in guide.pins), default=0)
    bound = None
    for index in islice(filled, MAX_ROWS_ABOVE_HEADER):
        row, lower, third = (*grid.rows[index : index + 3], [], [])[:3]
        row = [_HEADER_COMMENT.sub("", row[0], 1), *row[1:]] if row[0].startswith("#") else row
        if index == bound or sum(map(is_number, row)) * 2 > sum(map(bool, row)):
            continue
        yield range(index, index + 1), [Heading(label) for label in row]
        grouped = not pinned and (_continues_header(lower) or _fills_gaps(row, lower))
        if pinned > 1 or (grouped and not _is_title(row)):
            ends = {c: grid.spans[index, c] for c in range(len(row)) if (index, c) in grid.spans}
            yield range(index, index + 2), _two_rows(row, lower, ends)
            bound = index + 1 if not pinned and _marks_results(row, lower) else None
            if pinned > 2 or is_units(third):
                joined = [_with_unit(a, b) for a, b in zip_longest(lower, third, fillvalue="")]
                yield range(index, index + 3), _two_rows(row, joined, ends)


def _marks_results(upper: list[str], lower: list[str]) -> bool:
    """Return whether only the upper row tells which of two like ratings is the residual one."""
    pairs = zip(upper, lower, strict=False)
    twice = (b for a, b in pairs if a and b and lower.count(b) > 1 and holds("outcomes", a))
    return any((m := look_up(b, Scenario)) and m.field.kind is Kind.RATING for b in twice)


def _is_title(row: list[str]) -> bool:
    """Return whether a row is a title, or a label with its value, and so heads no groups."""
    cells = [cell for cell in row if cell]
    if any(re.search(r":(?!\d{4})", c) or (is_number(c) and not c.isdigit()) for c in cells):
        return True
    labelled = len(cells) == 2 and is_known_header(cells[0]) and re.match(r"[^(\[]*\d", cells[1])
    return bool(row[0]) and (len(cells) == 1 or bool(labelled and row[1]))


def is_units(row: list[str]) -> bool:
    units = [cell.strip("()[] ") for cell in row if cell.strip("()[] -")]
    units = [text for text in units if not _NO_UNIT.fullmatch(text)]
    return bool(units) and all(map(parse_unit, units))


def _continues_header(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    if any(map(is_number, cells)):
        return False
    known = sum(is_known_header(cell) or is_units([cell]) for cell in cells)
    return is_units(row) or (known >= 2 and known * 3 >= len(cells))


def _fills_gaps(upper: list[str], lower: list[str]) -> bool:
    """Return whether a row names the columns of a group, in words that may all be unknown."""
    gaps = any(below and not above for above, below in zip(upper[1:], lower[1:], strict=False))
    return gaps and lower[0] in ("", upper[0]) and not any(map(is_number, lower))


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit.strip('()[] ')})" if unit else label


def _two_rows(upper: list[str], lower: list[str], ends: dict[int, int]) -> list[Heading]:
    """A group's label stands over its first column, and holds to its merge's end or the next."""
    headings, group, start = [], "", 0
    for index, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        placeholder = _NO_UNIT.fullmatch(below.strip("()[] ")) and is_units(lower)
        if not below.strip("()[] -") or above == below or placeholder:
            headings.append(Heading(above))
            group = ""
        elif above and is_units([below]) and (len(below) > 1 or is_units(lower)):
            headings.append(Heading(_with_unit(above, below)))
            group = ""
        else:
            group, start = (above, index) if above else (group, start)
            group = group if index <= ends.get(start, index) else ""
            headings.append(Heading(below, group, start in ends or any(upper[index + 1 :])))
    return headings
