"""What the lines above a table say for all its rows: the node, the SIF, the columns' units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from siltools.ingest.body import node_named
from siltools.ingest.cells import parse_cell
from siltools.ingest.columns import Column, Columns
from siltools.ingest.grid import Grid, column_letter
from siltools.ingest.harvest import Harvest
from siltools.ingest.headers import match_header
from siltools.ingest.layer_columns import SIF_IN_WORDS
from siltools.ingest.layout import Header, is_number
from siltools.ingest.units import Dimension, caption_units
from siltools.ingest.vocabulary import Meaning, Role, is_known_header
from siltools.model.fields import Kind, Record, fields_of, fold
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

_CAPTIONED = {Kind.RATE: Dimension.RATE, Kind.INTERVAL: Dimension.TIME}
_FOR_A_REGISTER = ("demand_mode", "mission_time", "test_interval", "ptc", "beta", "mttr")
_DESCRIBED = re.compile(
    r"((?:SIF )?\S*\d\w*)(?: [-–]|:)? \(?(?![A-Z]{2,5}[- ]?\d|and |to )[^\W\d]{3}.*"
)
_DOCUMENT_NUMBER = re.compile(r"\b(doc|report|drawing)\w*\W+(no|n|ref)")
_HIGH_DEMAND = re.compile(r"(?<!no )\b(high|continuous)[ -]demand", re.IGNORECASE)
_OWNER: dict[type[Record], type[Record]] = {ElementRow: Sif, MachinePart: MachineFunction}
_NOT_FOR_ALL_ROWS = ("scenario_id", "node", "tag", "device_id", "subsystem")


@dataclass(frozen=True)
class TitleField:
    """A label and its value, such as ``SIF: 13-PAHH-1``, above a table."""

    label: str
    value: str
    cell: str


def title_fields(grid: Grid, start: int, header: Header) -> list[TitleField]:
    """Return the labelled values above a table that no column gives."""
    host = header.columns.host
    found: dict[str, TitleField] = {}
    if grid.separator or host not in (Scenario, ElementRow, Sif, MachinePart):
        return []
    for each in _labelled(grid, start, header.top):
        if (meaning := _meaning(each.label, host)) and not header.columns.has(meaning.name):
            if meaning.name == "sif_id" and (described := _DESCRIBED.fullmatch(each.value)):
                each = replace(each, value=described[1])
            if _fits(each.value, meaning):
                found.setdefault(meaning.name, each)
    if host is MachinePart:
        return [each for name, each in found.items() if name == "required_pl"]
    if host is Sif:
        return [each for name, each in found.items() if name in _FOR_A_REGISTER and _is_set(each)]
    if host is ElementRow and not header.columns.has("sif_id") and "sif_id" not in found:
        titled = _sif_in_title(grid, start, header.top)
        found |= {"sif_id": titled} if titled else {}
    return list(found.values()) if "sif_id" in found or "tolerable_frequency" in found else []


def _is_set(each: TitleField) -> bool:
    """Return whether a label has a value beside it, and not words that explain it."""
    mode = fields_of(Sif)["demand_mode"]
    return each.value[0].isdigit() or parse_cell(each.value, mode).value in mode.choices


def _sif_in_title(grid: Grid, start: int, end: int) -> TitleField | None:
    """Return the one SIF that the titles, or else the sheet's name, speak of."""
    named = {
        fold(tag): TitleField("SIF", tag, f"{column_letter(column)}{row + 1}")
        for row in range(start, end)
        if not _DOCUMENT_NUMBER.search(" ".join(grid.rows[row]).lower())
        for column, text in enumerate(grid.rows[row])
        for tag in SIF_IN_WORDS.findall(text)
    }
    named = named or {t: TitleField("SIF", t, "A1") for t in SIF_IN_WORDS.findall(grid.sheet)}
    return named.popitem()[1] if len(named) == 1 else None


def report_unused_titles(
    grid: Grid, start: int, header: Header, fields: list[TitleField], harvest: Harvest
) -> None:
    """Warn of each figure of ours in a title block that does not hold for the rows below."""
    host = header.columns.host
    for each in _labelled(grid, start, header.top):
        meaning = match_header(each.label, host) or match_header(each.label, _OWNER.get(host, Sif))
        if each in fields or not meaning or meaning.loose or meaning.name.startswith("stated_"):
            continue
        figure = meaning.field.numeric or meaning.name in ("voting", "demand_mode")
        if (figure and _is_set(each)) or meaning.name == "required_pl":
            message = f"{each.label!r} above the table is not used. Give it in the table's rows."
            place = {"column_letter": each.cell, "typed": str(each.value)}
            harvest.tell("cell_not_read", message, grid, "titles", **place)


def check_demand_mode(grid: Grid, header: Header, harvest: Harvest) -> None:
    """Blank is low demand, which a register's title or one of its headings may contradict."""
    if header.columns.host is not Sif or header.columns.has("demand_mode"):
        return
    alone = (cells[0] for row in grid.rows if len(cells := [*filter(None, row)]) == 1)
    if text := next(filter(_HIGH_DEMAND.search, (grid.sheet, *alone)), ""):
        message = (
            "These words speak of high demand, but with no demand_mode column each SIF would be "
            "judged in low demand. Add that column."
        )
        code = "demand_mode_in_words" if len(text.split()) < 8 else "cell_not_read"
        harvest.tell(code, message, grid, typed=text, input_table=Sif.table)


def names_its_sif(grid: Grid) -> bool:
    """Return whether a label near the top of a workbook's sheet has a SIF's id beside it."""
    rows = [] if grid.separator else grid.rows[:30]
    return any(
        (meaning := _meaning(each.label, ElementRow)) and meaning.name == "sif_id"
        for index, row in enumerate(rows)
        for each in _pairs(row, index)
        if re.search(r"\d", each.value) and is_known_header(each.label)
    )


def _meaning(label: str, host: type[Record]) -> Meaning | None:
    meaning = match_header(label, host) or match_header(label, _OWNER.get(host, host))
    if not meaning or meaning.loose or meaning.part or meaning.role is not Role.WHOLE:
        return None
    return None if meaning.name in _NOT_FOR_ALL_ROWS else meaning


def _fits(value: str, meaning: Meaning) -> bool:
    if meaning.name == "sif_id":
        return bool(re.search(r"\d", value)) and len(value.split()) < 4
    return not is_known_header(value) or parse_cell(value, meaning.field).problem is None


def _labelled(grid: Grid, start: int, end: int) -> Iterator[TitleField]:
    """Yield each label with the value beside it or, in a row of labels alone, below it."""
    for index in range(start, end):
        row = grid.rows[index]
        labels = [text for text in row if text]
        below = grid.rows[index + 1] if index + 1 < end else []
        worded = not any(re.search(r"[\d:]", text) for text in labels)
        if worded and any(below) and 2 * sum(map(is_known_header, labels)) > max(len(labels), 2):
            for column, (label, value) in enumerate(zip(row, below, strict=False)):
                if label and value:
                    yield TitleField(label, value, f"{column_letter(column)}{index + 2}")
        else:
            yield from _pairs(row, index)


def _pairs(row: list[str], index: int) -> Iterator[TitleField]:
    filled = [(column, text) for column, text in enumerate(row) if text]
    for (column, text), (beside, value) in zip(filled, [*filled[1:], (0, "")], strict=False):
        label, _, rest = text.partition(":")
        if rest.strip():
            yield TitleField(label, rest.strip(), f"{column_letter(column)}{index + 1}")
        elif value and not is_number(text) and not value.endswith(":"):
            yield TitleField(label, value, f"{column_letter(beside)}{index + 1}")


def with_labels(grid: Grid, header: Header, fields: list[TitleField]) -> Grid:
    """Return a sheet whose header has a further column for each field of its title block."""
    width, rows = max(map(len, grid.rows)), list(grid.rows)
    for index in range(header.top, header.bottom + 1):
        rows[index] = _extended(rows[index], width, [each.label for each in fields])
    return replace(grid, rows=rows)


def with_values(grid: Grid, body: list[int], fields: list[TitleField]) -> Grid:
    """Return such a sheet with the fields' values, as if merged down its rows."""
    width, rows = max(map(len, grid.rows)) - len(fields), list(grid.rows)
    for index in body:
        rows[index] = _extended(rows[index], width, [each.value for each in fields])
    added = {(row, width + offset) for row in body for offset in range(len(fields))}
    return replace(grid, rows=rows, merged=grid.merged | added)


def at_their_cells(header: Header, fields: list[TitleField]) -> Header:
    """Return a header whose added columns point to the cells that they came from."""
    columns = list(header.columns.all)
    for index, each in enumerate(fields, len(columns) - len(fields)):
        columns[index] = replace(columns[index], cell=each.cell)
    return replace(header, columns=Columns(header.columns.host, tuple(columns)))


def _extended(row: list[str], width: int, more: list[str]) -> list[str]:
    return [*row, *[""] * (width - len(row)), *more]


def node_above(grid: Grid, start: int, header: Header) -> str:
    """Return the node that a title names."""
    named = (node_named([cell for cell in row if cell]) for row in grid.rows[start : header.top])
    return next(filter(None, named), "")


def with_caption_units(grid: Grid, header: Header, start: int, harvest: Harvest) -> Header:
    """Give a column that has no unit the one that a title, comment or footnote states."""
    below = (row for row in grid.rows[header.bottom + 1 :] if row and row[0] and not any(row[1:]))
    lines = [cell for row in (*grid.rows[start : header.top], *below) for cell in row if cell]
    if header.bottom > header.top:
        lines += [cell for cell in grid.rows[header.top] if re.search(r"rates\b|data\b", cell)]
    units = [unit for line in lines if 2 < len(line) < 500 for unit in caption_units(line)]
    columns = []
    for column in header.columns.all:
        meaning = column.meaning
        if meaning and not meaning.unit and meaning.name != "mission_time" and units:
            wanted = _CAPTIONED.get(meaning.field.kind) if meaning.record_type is not Sif else None
            found = list({u.factor: u for u in units if u.dimension is wanted}.values())
            if len(found) == 1:
                column = replace(column, meaning=replace(meaning, unit=found[0]))
            if found:
                _report_caption(grid, header, column, [unit.text for unit in found], harvest)
        columns.append(column)
    return replace(header, columns=Columns(header.columns.host, tuple(columns)))


def _report_caption(
    grid: Grid, header: Header, column: Column, units: list[str], harvest: Harvest
) -> None:
    sure = len(units) == 1
    harvest.tell(
        "caption_unit" if sure else "ambiguous_unit",
        f"The column's unit, {units[0]}, was taken from a title or comment."
        if sure
        else f"The titles give several units ({', '.join(units)}). Put the unit in the header.",
        grid,
        column_letter=column.letter,
        typed=column.header,
        input_table=header.columns.host.table,
    )
