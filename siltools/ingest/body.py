"""Tells a table's data rows from the rest: comments, headings, totals and repeated headers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from siltools.ingest.cells import is_nothing, is_sheet_error
from siltools.ingest.gates import is_result_label
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Harvest
from siltools.ingest.layout import Header, find_header, is_number
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.units import parse_unit
from siltools.ingest.vocabulary import is_known_header
from siltools.ingest.words import plain
from siltools.model.fields import Kind
from siltools.model.tables.hazards import Layer

_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|somme|suma|average|count)"
    r"( (of )?(sifs?|rows|devices|général|general|pfd))?:?( \(?\d+( \w+)?\)?)?"
)
_LAYER_TOTAL = re.compile(r"^(sub-? ?)?total\b|\btotal$|^(summe|gesamt|combined)\b|^product( of|$)")
_LABELLED = re.compile(r"[^\W\d][\w ]{2,20}: ")
_SIGNATURE = re.compile(r"(prepared|checked|reviewed|approved|issued)( by)?:?", re.IGNORECASE)
_NOTES = re.compile(r"(notes?|legend|remarks|anmerkungen|hinweise|remarques|notas):?", re.I)
_FOOTNOTE: tuple[str, str] = "cell_not_read", "is a heading or a footnote"
_NODE_HEADING = re.compile(r"(?:node|knoten|nœud|noeud|nodo)\b[ :]*(.*)", re.IGNORECASE | re.DOTALL)


@dataclass
class Body:
    """A table's rows, counted from 0."""

    rows: list[int] = field(default_factory=list)
    node_headings: dict[int, str] = field(default_factory=dict)
    """For a data row, the node that a heading just above it names."""
    next_header: Header | None = None
    """Of another table on the same sheet."""
    next_title: int | None = None
    """Where its title block starts, so that this table's footer is not taken for it."""


def find_body(
    grid: Grid, header: Header, titles: list[list[str]], project: ProjectFile, harvest: Harvest
) -> Body:
    """Return the data rows below a header. Each other row that holds anything gets a finding.

    ``titles`` are the rows of a title block that holds for this table alone.
    """
    body, node = Body(), ""
    repeats = [_folded(row) for row in grid.rows[header.top : header.bottom + 1]]
    figures = [c.index for c in header.columns.all if c.meaning and c.meaning.field.numeric]
    merged_rows = {row for row, _ in grid.merged}
    labels = {_label(row) for row in titles if any(row)}
    for index, footnote in _rows_below(grid, header):
        row = grid.rows[index]
        cells = {c: text for c, text in enumerate(row) if text}
        if index in merged_rows:
            cells = {c: text for c, text in cells.items() if (index, c) not in grid.merged}
        if not cells:
            continue
        if labels and (following := _next_block(grid, index, labels, header, project)):
            body.next_header, body.next_title = following, index
            break
        if not any(cells.get(c, " ")[0].isdigit() for c in figures):
            empty = _folded(row) in repeats or all(map(is_nothing, cells.values()))
            if empty or _changes_units(grid, index, header, harvest):
                continue
            if following := _another_header(grid, index, project):
                body.next_header = following
                break
        first = next(iter(cells.values()))
        alone = len(cells) == 1 and index not in merged_rows
        banner = alone and _is_banner(grid, index)
        if 0 in cells and (named := _node_heading(list(cells.values()), alone, header)):
            node = named
        elif reason := (
            _FOOTNOTE if footnote else _why_no_data(cells, header, alone, banner, not body.rows)
        ):
            code, why = reason
            message = f"The row was not read as data: it {why}."
            harvest.tell(code, message, grid, "rows", row=index + 1, typed=first)
        elif not _is_comment(first, cells):
            body.rows.append(index)
            if node:
                body.node_headings[index], node = node, ""
    return body


def is_layer_total(text: str) -> bool:
    """Return whether a layer's name says that it is the product of the others."""
    return len(text) < 40 and bool(_LAYER_TOTAL.search(plain(text)))


def node_named(cells: list[str]) -> str:
    """Return the node of a row such as ``Node 3``, ``Node: Tank`` or ``Node | Tank``."""
    if not cells or not (match := _NODE_HEADING.match(cells[0])):
        return ""
    if not match[1] and len(cells) > 1:
        return cells[1]
    return match[1] if re.match(r"\w+ ?:", cells[0]) else cells[0]


def _node_heading(cells: list[str], alone: bool, header: Header) -> str:
    if not (named := node_named(cells)) or not header.columns.has("cause"):
        return ""
    labelled = len(cells) <= 4 and not named.startswith(cells[0])
    return named if alone or (labelled and not header.columns.has("node")) else ""


def _label(row: list[str]) -> str:
    return re.sub(r"[\d\W]+", "", next(filter(None, row)).partition(":")[0].casefold())


def _next_block(
    grid: Grid, index: int, labels: set[str], header: Header, project: ProjectFile
) -> Header | None:
    """Return the header of the next table, if a row starts another title block."""
    if not (label := _label(grid.rows[index])) or label not in labels:
        return None
    own = _folded(grid.rows[header.bottom])
    below = range(index + 1, min(index + len(labels) + 10, len(grid.rows)))
    bottom = next((row for row in below if _folded(grid.rows[row]) == own), None)
    if bottom is None:
        return find_header(grid, index + 1, project.columns, hosts=[header.columns.host])
    block = Grid(grid.file, grid.sheet, grid.rows[: bottom + 1])
    top = bottom - (header.bottom - header.top)
    return find_header(block, top, project.columns, hosts=[header.columns.host])


def _folded(row: list[str]) -> list[str]:
    return [cell.casefold() for cell in row if cell]


def _another_header(grid: Grid, index: int, project: ProjectFile) -> Header | None:
    cells = [cell for cell in grid.rows[index] if cell]
    known = sum(map(is_known_header, cells))
    if known < 2 or known * 2 < len(cells) or any(map(is_number, cells)):
        return None
    header = find_header(grid, index, project.columns)
    if header and header.top == index:
        return (
            header
            if header.is_nearly or (header.is_telling and not header.columns.missing)
            else None
        )
    return None


def _changes_units(grid: Grid, index: int, header: Header, harvest: Harvest) -> bool:
    """Return whether a row holds units. Other units than the header's make its table unsure."""
    typed = [
        (meaning, unit, text)
        for column, text in zip(header.columns.all, grid.rows[index], strict=False)
        if (meaning := column.meaning) and meaning.field.kind in (Kind.RATE, Kind.INTERVAL)
        if len(text) > 1 and (unit := parse_unit(text.strip("()[] "))) and unit.text != "-"
    ]
    # A bare "month" may be one row's interval.
    if not any(m.field.kind is Kind.RATE or text[0] in "([" for m, _, text in typed):
        return False
    if all(m.unit and unit.factor == m.unit.factor for m, unit, _ in typed):
        message = "The row was not read as data: it repeats the units."
        harvest.tell("row_skipped", message, grid, row=index + 1)
    else:
        message = f"Row {index + 1} gives units that were not taken. Put them in the header."
        table = header.columns.host.table
        harvest.tell("ambiguous_unit", message, grid, input_table=table)
    return True


def _rows_below(grid: Grid, header: Header) -> Iterator[tuple[int, bool]]:
    """Yield each row's index, and whether it is a numbered line under a heading like ``Notes``."""
    listing = False
    for index in range(header.bottom + 1, len(grid.rows)):
        row = grid.rows[index]
        footnote = listing and len(cells := [*filter(None, row)]) == 2 and len(cells[0]) < 4
        listing = footnote or bool(row and _NOTES.fullmatch(row[0]) and not any(row[1:]))
        yield index, footnote


def _is_banner(grid: Grid, index: int) -> bool:
    """Return whether a row is merged across, or stands between a blank row and a header."""
    if index in grid.banners:
        return True
    below = grid.rows[index + 1] if index + 1 < len(grid.rows) else []
    return not any(grid.rows[index - 1]) and sum(map(is_known_header, below)) > 1


def _is_comment(first: str, cells: dict[int, str]) -> bool:
    """Return whether a row starts with ``#``, other than as in the id ``#12`` or in ``#REF!``."""
    marked = 0 in cells and first.startswith(("#", "//", "```"))
    return marked and not is_sheet_error(first) and not first[1:2].isdigit()


def _why_no_data(
    cells: dict[int, str], header: Header, alone: bool, banner: bool, is_first: bool
) -> tuple[str, str] | None:
    position, first = next(iter(cells.items()))
    if _is_comment(first, cells):
        data = any(map(is_number, cells.values())) or len(cells) > 1 + first.startswith("# ")
        return ("cell_not_read", "is commented out") if data else None
    fields = header.columns.fields
    if len(first) < 40 and _TOTAL.fullmatch(plain(first)):
        named = [c for c in cells if c != position and c in fields and fields[c].kind is Kind.ID]
        if not (_names_something(named, cells) or _is_scenario(cells, header)):
            return "row_skipped", "is a total"
    if header.columns.host is Layer and any(
        is_layer_total(text)
        for c, text in cells.items()
        if c in fields and fields[c].name == "layer"
    ):
        return "layer_subtotal", "is a total"
    if header.columns.has("initiating_frequency") and _is_result(list(cells.values())):
        code = "cell_not_read" if "tmel" in plain(first) else "row_skipped"
        return code, "is a result, and earns no credit"
    if fields.keys().isdisjoint(cells):
        code = "cell_not_read" if header.columns.parts else "row_skipped"
        return None if header.columns.has("cause") else (code, "fills no column of ours")
    if alone and len(header.columns.all) > 1:
        prose = len(first.split()) > 3 or ": " in first or first.endswith((":", "."))
        # Handbooks group their devices under headings such as "Final elements".
        group = bool(re.fullmatch(r"[^\W\d]+( [^\W\d]+)+", first)) and len(fields) > 3
        if banner or ((prose or group) and fields[position].kind is not Kind.TEXT):
            return _FOOTNOTE
    labelled = all(map(_LABELLED.match, cells.values())) or _SIGNATURE.fullmatch(first)
    if len(cells) > 1 and position == 0 and labelled:
        return _FOOTNOTE
    if is_first:
        strict = [t for c, t in cells.items() if c in fields and fields[c].kind is not Kind.TEXT]
        if len(strict) > 1 and all(map(_explains, strict)):
            return "cell_not_read", "explains the columns"
    return None


def _is_result(cells: list[str]) -> bool:
    """Return whether a row holds only labels such as ``Required PFD`` and their figures."""
    figures = (is_number(text) or re.fullmatch(r"SIL ?\d", text) for text in cells[1:])
    labels = map(is_result_label, cells[1:])
    return is_result_label(cells[0]) and all(map(any, zip(figures, labels, strict=True)))


def _is_scenario(cells: dict[int, str], header: Header) -> bool:
    """A consequence may be "Total". Unlike a sum, its row has a SIF and the figures to judge it."""
    filled = [m for c in header.columns.all if (m := c.meaning) and c.index in cells]
    figures = [m for m in filled if m.field.kind in (Kind.FREQUENCY, Kind.RATING)]
    return len(figures) > 1 and any(m.name == "sif_id" for m in filled)


def _names_something(columns: list[int], cells: dict[int, str]) -> bool:
    return any(not is_number(cells[c]) and not is_nothing(cells[c]) for c in columns)


def _explains(text: str) -> bool:
    worded = len(text.split()) > 2 and not re.search(r"\d", text)
    return worded or text.startswith(("(", "[", "e.g"))
