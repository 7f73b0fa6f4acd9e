"""Forms with a column for each SIF, cause, subsystem or device."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeAlias

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.phrases import is_number
from siltools.ingest.cells.units import Dimension
from siltools.ingest.cells.words import key
from siltools.ingest.grid import Grid
from siltools.ingest.layout import RATES, Meaning, Role, Spot
from siltools.ingest.recognising.headers import match_header, unit_in
from siltools.ingest.recognising.vocabulary import INDIRECT_RANK, holds, is_in, is_known_header
from siltools.ingest.recognising.wide_headers import part_named
from siltools.model.fields import Kind
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

_IDS = ("sif_id", "scenario_id")
_NAMES_A_COLUMN = (*_IDS, "cause", "tag", "device_id")
# A credit or a voting that is typed once is never handed on: that could flatter the result.
_HOLDS_FOR_ALL = frozenset(
    (*_IDS, "node", "deviation", "consequence", "severity", "category", "tolerable_frequency")
) | {"test_interval", "beta", "beta_d", "ptc", "mttr", "mrt"}
HEADS, _CORNER = "Column", "Attribute"
"""The labels of rows that only head a form's columns."""
_NUMBERED_CAUSE = re.compile(r"(cause|ie|initiating (event|cause)|ursache|causa) ?#?\d+", re.I)

Entry: TypeAlias = tuple[str, Spot]
"""A label and its value."""


@dataclass(frozen=True)
class Line:
    """A row of a form, less its units and remarks."""

    row: int
    label: str
    cells: dict[int, str]
    beside: bool = False
    """Whether its label and one value stand to the right of another's."""


def meaning_of(label: str) -> Meaning | None:
    """Return what a label means in any table that a form may be."""
    found = (match_header(label, host) for host in (Scenario, Sif, ElementRow, Device))
    meanings = [meaning for meaning in found if meaning]
    return min(meanings, key=lambda meaning: meaning.loose, default=None)


def is_gate(label: str) -> bool:
    """Return whether a label asks if a layer counts."""
    meaning = match_header(label, Scenario) or match_header(label, Layer)
    return bool(meaning and meaning.role is Role.GATE)


def label_of_heads(label: str, cells: list[str]) -> str:
    """Return a row's label, or one for a row of heads such as ``Sensor`` or ``Cause 1``."""
    meaning = meaning_of(label)
    if len(cells) < 2 or (meaning and not meaning.loose and meaning.field.kind is not Kind.TEXT):
        return label
    if all(map(_NUMBERED_CAUSE.fullmatch, cells)):
        return label if meaning and meaning.name == "cause" else HEADS
    parts = len(set(map(key, cells))) == len(cells) and all(map(part_named, cells))
    return "Subsystem" if parts and (not label or is_in("heads", label)) else label or _CORNER


def further_pairs(cells: list[tuple[int, str]]) -> Iterator[tuple[int, str, int, str]]:
    """Yield each label and figure, with their columns, that follows a row's first value."""
    for (left, text), (right, value) in pairwise(cells[1:]):
        meaning = meaning_of(label := text.rstrip(": "))
        figure = meaning and (meaning.field.numeric or meaning.name == "voting")
        if meaning and figure and not meaning.loose and re.match(r"\d|SIL ?\d", value):
            yield left, label, right, value


def records_across(lines: list[Line]) -> list[list[Entry]]:
    """Return a record for each column of each block; none if every block has one column."""
    blocks = [(block, _value_columns(block)) for block in _blocks(lines)]
    if all(len(columns) < 2 for _, columns in blocks):
        return []
    return [
        [(x.label, _spot(x, column, not index, _id_line(block))) for x in block]
        for block, columns in blocks
        for index, column in enumerate(columns or [min(c for x in block for c in x.cells)])
    ]


def with_device_names(grid: Grid, lines: list[Line]) -> list[Line] | None:
    """Return a certificate's lines, with its columns' heads as the devices' names.

    A single column of rates with no name above it is called after its sheet or file.
    """
    meanings = [match_header(line.label, Device) for line in lines]
    split = (m and m.name == "lambda_du" and m.rank < INDIRECT_RANK for m in meanings)
    rates = [index for index, found in enumerate(split) if found]
    if not rates or any(m and m.name == "device_id" and not m.loose for m in meanings):
        return None
    if any(_is_id(line) and key(line.label) != "item" for line in lines):
        return None
    columns = lines[rates[0]].cells.keys()
    for index, line in enumerate(lines[: rates[0]]):
        if line.cells.keys() != columns:
            continue
        first = next(iter(line.cells.values()))
        unit = unit_in(first)
        if len(columns) == 1 and unit and unit.dimension is Dimension.RATE:
            rest = [
                replace(each, label=f"{each.label} ({unit.text})")
                if m and m.field.kind is Kind.RATE and not m.unit
                else each
                for each, m in zip(lines[index + 1 :], meanings[index + 1 :], strict=True)
            ]
            return [Line(line.row, "Device", dict.fromkeys(columns, own_name(grid))), *rest]
        names = (not holds("no_devices", text) and len(text) > 2 for text in line.cells.values())
        if is_in("heads", line.label) and all(names):
            return [replace(line, label="Device"), *lines[index + 1 :]]
    return None


def with_sif_names(lines: list[Line]) -> list[Line]:
    """Take the tags that head a register's columns for its SIFs, where no line names them."""
    meanings = [match_header(line.label, Sif) for line in lines]
    if any(map(_is_id, lines)) or not any(m and (m.field.limit or m.part) for m in meanings):
        return lines
    tags = all(
        re.fullmatch(r"(SIF )?\S*\d\S*", t) and not is_number(t) for t in lines[0].cells.values()
    )
    return (
        [replace(lines[0], label="SIF"), *lines[1:]]
        if tags and is_in("heads", lines[0].label)
        else lines
    )


def own_name(grid: Grid) -> str:
    return grid.sheet or posixpath.splitext(posixpath.basename(grid.file))[0]


def _is_id(line: Line) -> bool:
    meaning = match_header(line.label, Scenario)
    return bool(meaning and meaning.name in _IDS) or key(line.label) == "device"


def _id_line(block: list[Line]) -> Line | None:
    return next(filter(_is_id, block), None)


def _blocks(lines: list[Line]) -> Iterator[list[Line]]:
    """A block ends where the first of its labels that we know comes again."""
    known = [line for line in lines if is_known_header(line.label)]
    starts = [line.row for line in known[1:] if key(line.label) == key(known[0].label)]
    for start, end in zip([-1, *starts], [*starts, None], strict=True):
        if block := [x for x in lines if start <= x.row and (end is None or x.row < end)]:
            yield block


def _value_columns(block: list[Line]) -> list[int]:
    """Return the columns that have an id, or a figure together with what it is the figure of."""
    ids = _id_line(block)
    named = ids and all(re.search(r"\d", text) for text in ids.cells.values())
    columns = set(ids.cells) if ids and named else set()
    figures = {
        column
        for line in block
        if (m := meaning_of(line.label)) and m.name in (*RATES, "initiating_frequency")
        if not line.beside
        for column, text in line.cells.items()
        if re.match(r"[<≤ ]*[\d.,#=]|\w+\(|tb[acd]", text.lower())
    }
    for line in block:
        meaning = meaning_of(line.label)
        if line.label == HEADS:
            columns |= line.cells.keys() & figures
        if not meaning or len(line.cells) < 2:
            continue
        tags = meaning.name == "tag" and count_in(", ".join(line.cells.values())) == len(line.cells)
        if tags or (meaning.name == "subsystem" and not meaning.loose):
            columns |= line.cells.keys()
        elif meaning.name in _NAMES_A_COLUMN and len(figures & line.cells.keys()) > 1:
            columns |= figures | line.cells.keys()
    return sorted(columns)


def _spot(line: Line, column: int, first: bool, ids: Line | None) -> Spot:
    """A column with no id of its own takes what holds for all from the one before it."""
    meaning = meaning_of(line.label)
    shared = meaning and (
        meaning.name in _HOLDS_FOR_ALL or (meaning.record_type is Sif and not meaning.part)
    )
    place, value = next(iter(line.cells.items()))
    if is_gate(line.label) and len(line.cells) == 1:  # A no may be merged over the next columns.
        return Spot(line.row, place, value if place <= column else "", place < column)
    if line.beside:
        return Spot(line.row, place, value if shared or first else "", not first)
    if shared and meaning and not meaning.part and column not in line.cells:
        start = max((c for c in (ids.cells if ids else ()) if c <= column), default=0)
        before = [c for c in line.cells if start <= c < column]
        # A blank among several figures is missing, and is not its neighbour's.
        if before and (meaning.record_type is not ElementRow or len(line.cells) == 1):
            return Spot(line.row, before[-1], line.cells[before[-1]], True)
    return Spot(line.row, column, line.cells.get(column, ""))
