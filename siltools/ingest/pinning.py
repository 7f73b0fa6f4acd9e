"""Writes and corrects ``layout.toml``. Each function returns its new text, and keeps the rest."""

import re
from collections.abc import Iterable
from dataclasses import replace

from siltools.ingest.grid import Grid
from siltools.ingest.layout import Fate
from siltools.ingest.layout_file import (
    PREFACE,
    TABLES,
    UNREAD,
    Pin,
    parse_notation,
    pin_of,
    pins_text,
    read_pins,
)
from siltools.ingest.project import Reading
from siltools.ingest.recognising import guess_region
from siltools.model.fields import fold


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
    """Pin a sheet as it was read, but for one column of its region with this number.

    ``to`` is in the file's notation, such as ``valve: lambda_du in FIT``. Raises ``ValueError``.
    """
    pins = [pin_of(grid.reference, r) for r in reading.layout[grid.file, grid.sheet].regions]
    chosen = pins[region]
    meaning = parse_notation(to, reading.layout[grid.file, grid.sheet].regions[region].table)
    words = {header: each for header, each in chosen.words.items() if header != name}
    mended = replace(chosen, columns={**chosen.columns, name: meaning}, words=words)
    return _replaced(text, grid, _distinct([mended if pin == chosen else pin for pin in pins]))


def with_sheet(text: str, grid: Grid, to: str, header_row: int = 0) -> str:
    """Pin a sheet as a table with its header in a row, from 0, or as kept, ignored or open.

    With ``to`` empty, the sheet is guessed afresh.
    """
    if to in UNREAD:
        return _replaced(text, grid, [Pin(grid.reference, Fate(to))])
    regions = [guess_region(grid, TABLES[to], header_row)] if to else []
    return _replaced(text, grid, [pin_of(grid.reference, region) for region in regions])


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


def _replaced(text: str, grid: Grid, pins: list[Pin]) -> str:
    preface, *regions = re.split(r"(?m)^(?=[ \t]*\[\[ *region *\]\])", text)
    others = (
        r for r in regions if fold(read_pins(r.encode())[0].reference) != fold(grid.reference)
    )
    return _appended("".join([preface, *others]), pins)
