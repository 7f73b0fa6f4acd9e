"""Regions that add to other tables' rows: a plan of proof tests, and a calculation's basis."""

import re
from dataclasses import replace

from siltools.ingest.cells.units import Dimension, Unit, parse_unit
from siltools.ingest.grid import Grid, Position
from siltools.ingest.layout import Fate, Meaning, Region, Role, Shape, is_figure
from siltools.ingest.limits import MAX_ROWS_ABOVE_HEADER
from siltools.ingest.recognising.assignment import Heading, blank_columns, pinned_columns
from siltools.ingest.recognising.form_columns import own_name
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header, find_header, read_headings
from siltools.ingest.recognising.headers import match_header, unit_in
from siltools.ingest.recognising.titles import BASIS_FIELDS, is_set, labelled_values
from siltools.ingest.recognising.vocabulary import holds, is_in
from siltools.ingest.recognising.wide_headers import names_hardware, part_named
from siltools.model.fields import Kind, Record
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.register import Sif

_IN_A_PLAN = (
    *("sif_id", "subsystem", "tag"),
    *("test_interval", "ptc", "beta", "mttr", "mrt", "response_time"),
)
_FILLER = re.compile(r"\b(default|assumed|standard|general|all|unless .*)\b", re.IGNORECASE)


def find_plan(
    grid: Grid, guide: Guide, rival: Header | None, named: type[Record] | None
) -> Header | None:
    """Return the header of a table that gives only how items or SIFs are tested."""
    read = rival.region if rival and (rival.is_whole or rival.is_nearly) else None
    others = (m for m in (read.meanings if read else ()) if m.name not in _IN_A_PLAN)
    if named or any(
        m.field.numeric or m.field.kind is Kind.RATING or m.name in ("cause", "voting")
        for m in others
    ):
        return None
    called = holds("plans", own_name(grid)) or holds("basis", own_name(grid))
    # With no design beside it, a list of SIFs and their intervals is the register.
    header = find_header(grid, 0, guide, hosts=[ElementRow]) if called or guide.designed else None
    if not (header := _by_plan_words(grid, guide, header) if called else header):
        return None
    region, columns = header.region, []
    for column in region.columns:
        meaning, name = column.meaning, re.sub(r"[(\[].*", "", column.header)
        if not region.has("tag") and is_in("plan_tags", name) and not region.has("subsystem"):
            meaning = Meaning(ElementRow, "tag")
        elif not region.has("test_interval") and is_in("plan_intervals", name):
            typed = grid.text(header.bottom + 1, column.index).lstrip("0123456789 ")
            unit = unit_in(column.header) or parse_unit(typed)
            if called or _is_time(unit):
                meaning = Meaning(ElementRow, "test_interval", unit=unit_in(column.header))
        elif called and (part := part_named(name)) and _is_time(unit := unit_in(column.header)):
            meaning = Meaning(ElementRow, "test_interval", part=part, unit=unit)
        elif (wide := match_header(column.header, Sif)) and wide.part and wide.name in BASIS_FIELDS:
            meaning = replace(wide, role=Role.WHOLE) if names_hardware(wide.part) else meaning
        elif meaning and meaning.name not in _IN_A_PLAN:
            worded = meaning.field.kind in (Kind.TEXT, Kind.ID)
            column, meaning = replace(column, fate=Fate.KEPT if worded else Fate.OPEN), None
        columns.append(replace(column, meaning=meaning))
    plan = replace(region, columns=tuple(columns), shape=Shape.PLAN)
    design = any(map(is_figure, region.meanings)) or (
        region.has("device_id") and region.has("subsystem")
    )
    keyed = any(map(plan.has, ("tag", "subsystem", "sif_id")))
    figures = plan.has("test_interval") or (called and any(m.field.numeric for m in plan.meanings))
    return replace(header, region=plan) if keyed and figures and not design else None


def _is_time(unit: Unit | None) -> bool:
    return bool(unit and unit.dimension is Dimension.TIME and unit.factor >= 1)


def _by_plan_words(grid: Grid, guide: Guide, header: Header | None) -> Header | None:
    """A plan's header may have none of our own words, as in ``Equipment | Frequency``."""
    for row, cells in enumerate(grid.rows[: header.top if header else MAX_ROWS_ABOVE_HEADER]):
        names = [re.sub(r"[(\[].*", "", text) for text in cells]
        if all(any(is_in(kind, n) for n in names) for kind in ("plan_tags", "plan_intervals")):
            headings = list(map(Heading, cells))
            return read_headings(headings, range(row, row + 1), guide, [ElementRow])[0]
    return header


def find_basis(grid: Grid, guide: Guide, rows: list[int], taken: set[Position]) -> Region | None:
    """Return the labelled values that fill other tables' blanks, such as a mission time."""
    values = [
        each for each in labelled_values(grid, rows) if not (each.value[:2] in taken or each.listed)
    ]
    columns = blank_columns([each.heading for each in values])
    if guide.pins:
        pins = guide.pinned(Shape.BASIS)
        columns = list(pinned_columns(columns, pins[0], Sif, guide).columns) if pins else []
    else:
        for index, each in enumerate(values):
            meaning = match_header(_FILLER.sub("", each.label), Sif)
            if meaning and meaning.name in BASIS_FIELDS and not meaning.loose and is_set(each):
                meaning = replace(meaning, role=Role.WHOLE)
                columns[index] = replace(columns[index], meaning=meaning)
    found = [column for column in columns if column.meaning or column.fate is not Fate.OPEN]
    if not found:
        return None
    top = min(spot.row for column in found for spot in column.spots if spot)
    numbered = tuple(replace(column, index=index) for index, column in enumerate(found))
    return Region(Sif, numbered, range(top, top + 1), (top,), Shape.BASIS)
