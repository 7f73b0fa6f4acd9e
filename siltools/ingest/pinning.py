"""Writes and corrects ``layout.toml``. Each function returns its new text, and keeps the rest."""

import re
import tomllib
from collections.abc import Container, Iterable
from dataclasses import replace
from typing import Any

from siltools.ingest.cells.words import plain
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Fate, Meaning
from siltools.ingest.layout_file import (
    PREFACE,
    TABLES,
    UNREAD,
    Pin,
    notation,
    parse_notation,
    pin_of,
    pins_text,
    quoted,
    read_pins,
)
from siltools.ingest.project import Reading
from siltools.ingest.recognising import guess_region
from siltools.model.fields import fold

_COMMENTED = re.compile(r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|[^#"'])*?(\s*#.*)""")
"""A line of TOML with a comment, which is the group."""
_BY_HAND = (
    "layout.toml is written in a form that cannot be changed a line at a time, so it was left as "
    "it is. Make this change in the file itself."
)


def with_new_sheets(text: str, reading: Reading) -> tuple[str, list[str]]:
    """Add each sheet that the text lacks, as it was read. Return those sheets too."""
    pinned = {fold(pin.reference) for pin in reading.pins}
    asked = {(row.file, row.sheet or "") for row in reading.harvest.fates if row.fate == Fate.OPEN}
    pins = []
    for grid in (grid for grid in reading.grids if fold(grid.reference) not in pinned):
        unread = [Pin(grid.reference, Fate.OPEN)] * ((grid.file, grid.sheet) in asked)
        refused = reading.layout[grid.file, grid.sheet].refusal
        pins += _pins_of(reading, grid) or ([] if refused else unread)
    return _appended(text, pins), list(dict.fromkeys(pin.reference for pin in pins))


def with_column(text: str, reading: Reading, grid: Grid, region: int, name: str, to: str) -> str:
    """Set one column of a sheet's region with this number. A sheet not yet pinned is, as read.

    ``to`` is in the file's notation, such as ``valve: lambda_du in FIT``. Only that column's line
    changes, or is added; a line for the same field under a header that has gone becomes a comment.

    Raises:
        ValueError: ``to`` is no notation, or the text is in a form that cannot be edited by line.
    """
    chosen = reading.layout[grid.file, grid.sheet].regions[region]
    meaning, now = parse_notation(to, chosen.table), pin_of(grid.reference, chosen)

    def likeness(pin: Pin) -> tuple[bool, int, int]:
        own = (fold(pin.reference), pin.table, pin.shape)
        shared = [header for header in pin.columns if header in now.columns]
        same = sum(pin.columns[header] == now.columns[header] for header in shared)
        return own == (fold(grid.reference), now.table, now.shape), len(shared), same

    if not any(likeness(pin)[0] for pin in read_pins(text.encode())):
        text = _appended(text, _pins_of(reading, grid))
    preface, regions = _split(text)
    best, there = max((pin for pin, _ in regions), key=likeness), set(map(plain, now.columns))
    gone = [h for h, each in best.columns.items() if each == meaning and plain(h) not in there]
    return preface + "".join(
        _with_line(lines, pin, name, meaning, [] if isinstance(meaning, Fate) else gone)
        if pin == best
        else lines
        for pin, lines in regions
    )


def with_sheet(text: str, grid: Grid, to: str, header_row: int = 0) -> str:
    """Pin a sheet as a table with its header in a row, from 0, or as kept, ignored or open.

    With ``to`` empty, the sheet is guessed afresh. Raises ``ValueError`` if that row is empty.
    """
    if to in TABLES and not grid.filled(header_row):
        raise ValueError(f"Row {header_row + 1} is empty. Choose the row that has the headers.")
    pins = [Pin(grid.reference, Fate(to))] if to in UNREAD else []
    if to in TABLES:
        pins = [pin_of(grid.reference, guess_region(grid, TABLES[to], header_row))]
    return _appended(without_sheet(text, grid.reference), pins)


def without_sheet(text: str, reference: str) -> str:
    """Remove a sheet's regions. Their comments stay, since one may be about the next region."""
    preface, regions = _split(text)
    return preface + "".join(
        "".join(_as_comment(line) for line in lines.split("\n") if _COMMENTED.match(line))
        if fold(pin.reference) == fold(reference)
        else lines
        for pin, lines in regions
    )


def _pins_of(reading: Reading, grid: Grid) -> list[Pin]:
    regions = reading.layout[grid.file, grid.sheet].regions
    return _distinct([pin_of(grid.reference, region) for region in regions])


def _distinct(pins: list[Pin]) -> list[Pin]:
    """Blocks that are all alike share a pin. Of those that differ, each takes the next."""
    texts = [(pin.columns.keys(), pins_text([replace(pin, words={})])) for pin in pins]
    kept: list[Pin] = []
    for index, (pin, (names, text)) in enumerate(zip(pins, texts, strict=True)):
        alike = all(other == text for same, other in texts if same == names)
        if not alike or texts.index((names, text)) == index:
            kept.append(pin)
    return kept


def _appended(text: str, pins: Iterable[Pin]) -> str:
    return (text.rstrip("\n") + "\n" if text.strip() else PREFACE) + pins_text(pins)


def _split(text: str) -> tuple[str, list[tuple[Pin, str]]]:
    """Return what stands before the first region, and each region with its lines."""
    preface, *regions = re.split(r"(?m)^(?=[ \t]*\[\[ *region *\]\])", text)
    pins = read_pins(text.encode())
    if len(pins) != len(regions):
        raise ValueError(_BY_HAND)
    return preface, list(zip(pins, regions, strict=True))


def _as_comment(line: str) -> str:
    return f"{line}\n" if line.lstrip().startswith("#") else f"# {line}\n"


def _with_line(region: str, pin: Pin, name: str, to: Meaning | Fate, gone: Container[str]) -> str:
    """Return a region's lines with one column set. The words of another field become comments."""
    key = next((header for header in pin.columns if plain(header) == plain(name)), name)
    assert not isinstance(pin.table, Fate)
    value = notation(to, pin.table)
    new, lines = f"{quoted(key)} = {quoted(value)}", region.rstrip("\n").split("\n")
    same_field = key in pin.columns and pin.columns[key].name == to.name
    section: object = None
    end = None
    for number, line in enumerate(lines):
        said = _parsed(line)
        section = said.get("region") if line.lstrip().startswith("[") else section
        if section == {"columns": {}} and said:
            end = number + 1
            if key in said:
                lines[number] = new + (found[1] if (found := _COMMENTED.match(line)) else "")
            elif next(iter(said)) in gone:
                lines[number] = f"# {line}"
        elif section == {"words": {key: {}}} and said and not same_field:
            lines[number] = f"# {line}"
    if key not in pin.columns:
        at = end or len(lines)
        lines[at:at] = [new] if end else ["[region.columns]", new]
    text = "\n".join(lines) + "\n" * max(1, len(region) - len(region.rstrip("\n")))
    written = _parsed(text).get("region", [{}])[0].get("columns", {})
    if written.get(key) != value:
        raise ValueError(_BY_HAND)
    return text


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError:
        return {}
