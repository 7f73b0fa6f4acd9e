"""Tells a table's data rows from the rest: comments, headings, totals and repeated headers."""

import contextlib
import functools
import re
from dataclasses import dataclass, field, replace

from siltools.ingest.cells.parsing import Problem, is_nothing, is_sheet_error
from siltools.ingest.cells.phrases import is_layer_total, is_number, is_result_label
from siltools.ingest.cells.units import parse_unit
from siltools.ingest.cells.words import plain
from siltools.ingest.grid import Grid
from siltools.ingest.layout import Fate, Region, is_figure
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header, find_header, is_units
from siltools.ingest.recognising.vocabulary import is_harmless, is_known_header
from siltools.model.fields import Kind
from siltools.model.tables.hazards import Layer

_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|gesamtsumme|zwischensumme|somme|suma|average|count)"
    r"( (of )?(sifs?|rows|devices|général|general|pfd|pfdavg|pfhd?))?:?( \(?\d+( \w+)?\)?)?"
)
_LABELLED = re.compile(r"[^\W\d][\w ]{2,20}: ")
_SIGNATURE = re.compile(r"(prepared|checked|reviewed|approved|issued)( by)?:?", re.IGNORECASE)
_NOTES = r"(notes?|legend|key|remarks?|assumptions|anmerkung(en)?|hinweise?|remarques?|notas?|nb)"
_NOTES_HEADING = re.compile(rf"{_NOTES}:?", re.IGNORECASE)
_NOTE = re.compile(rf"{_NOTES}( \d+)? ?[:.-]|[*†]|\(?\d\)", re.IGNORECASE)
_NODE_HEADING = re.compile(r"(?:node|knoten|nœud|noeud|nodo)\b[ :]*(.*)", re.IGNORECASE | re.DOTALL)
_PLAIN_ID = re.compile(r"(?!k?n[oœ])[a-z\d][\w.-]*\d[a-z]?", re.IGNORECASE)
_MOST_SUMMED = 500
_TOTAL_ROW = Problem("row_skipped", "The row is a total, and was not read as data.")


@dataclass
class Body:
    """A table's rows, counted from 0. Those that are in neither list are not understood."""

    end: int
    """Where the next table or its title block starts."""
    rows: list[int] = field(default_factory=list)
    marks: dict[int, Fate] = field(default_factory=dict)
    nodes: dict[int, str] = field(default_factory=dict)
    """For a data row, the node that a heading just above it names."""
    problems: list[tuple[int, Problem]] = field(default_factory=list)
    next_header: Header | None = None


def find_body(grid: Grid, header: Header, titles: list[list[str]], guide: Guide) -> Body:
    """Return the rows below a header. ``titles`` are a block that holds for this table alone."""
    body, node, region = Body(len(grid.rows)), "", header.region
    notes = aside = False
    repeats = [_folded(grid.rows[row]) for row in region.header]
    figures = [index for index, each in region.fields.items() if each.numeric]
    names = [index for index, each in region.fields.items() if each.name in ("layer", "subsystem")]
    labels = {_label(row) for row in titles if any(row)}
    merged_rows = {row for row, _ in grid.merged}
    dated = [
        index for index, each in region.fields.items() if each.kind is Kind.DATE and each.required
    ]
    for index in range(header.bottom + 1, len(grid.rows)):
        row = grid.rows[index]
        follows = body.rows[-1:] == [index - 1] and not (labels or node or notes or aside)
        is_plain = follows and not (grid.merged or grid.spread) and _is_plain(row, figures, names)
        if is_plain or (dated and _is_log_entry(row, dated[0])):
            body.rows.append(index)
            continue
        if not (cells := grid.filled(index)):
            continue
        following = _next_block(grid, index, labels, header, guide) if labels else None
        if not following and not any(cells.get(c, " ")[0].isdigit() for c in figures):
            if _folded(grid.rows[index]) in repeats or _gives_units(grid, index, region, body):
                body.marks[index] = Fate.LABEL
            if index in body.marks or all(map(is_nothing, cells.values())):
                continue
            following = _another_header(grid, index, guide)
        if following:
            body.next_header, body.end = following, index
            break
        alone = len(cells) == 1 and index not in merged_rows
        first = next(iter(cells.values()))
        notes = (notes and len(cells) <= 2) or bool(alone and _NOTES_HEADING.fullmatch(first))
        # A list of revisions or signatures runs from one blank row to the next.
        if not any(grid.rows[index - 1]):
            aside = (
                bool(figures) and len(cells) > 1 and all(map(_is_harmless_label, cells.values()))
            )
        if 0 in cells and (named := _node_heading(list(cells.values()), alone, region)):
            node, body.marks[index] = named, Fate.LABEL
        elif _is_total(cells, first, region):
            own = not _TOTAL.fullmatch(plain(first))  # It is then that of the id beside it.
            rows = [r for r in body.rows[-_MOST_SUMMED:] if first in grid.rows[r]] if own else []
            short = _exceeds_its_rows(grid, cells, region, rows or body.rows)
            body.marks[index] = Fate.OPEN if short else Fate.KEPT
            body.problems.append((index, _TOTAL_ROW))
        elif not (notes or aside) and _is_data(grid, index, cells, region, alone, body.rows):
            body.rows.append(index)
            body.nodes |= {index: node} if node else {}
            node = ""
    return body


def _is_log_entry(row: list[str], date: int) -> bool:
    """Return whether a row is plainly a log's, which spares a long log all the other tests."""
    is_dated = date < len(row) and row[date][:1].isdigit()
    return is_dated and len(row) - row.count("") > 2 and row[0][:1] not in ("#", "/")


def _is_plain(row: list[str], figures: list[int], names: list[int]) -> bool:
    """Return whether a row has an id and a figure, and is no total, as most rows are."""
    if len(row) - row.count("") < 3 or not _PLAIN_ID.fullmatch(row[0]):
        return False
    has_figure = any(row[c][:1].isdigit() for c in figures if c < len(row))
    return has_figure and not any(_may_be_total(row[c]) for c in names if c < len(row))


@functools.lru_cache(maxsize=1000)
def _may_be_total(name: str) -> bool:
    return is_layer_total(name) or bool(_TOTAL.fullmatch(plain(name)))


def node_named(cells: list[str]) -> str:
    """Return the node of a row such as ``Node 3``, ``Node: Tank`` or ``Node | Tank``."""
    if not cells or not (match := _NODE_HEADING.match(cells[0])):
        return ""
    if not match[1] and len(cells) > 1:
        return cells[1]
    return match[1] if re.match(r"\w+ ?:", cells[0]) else cells[0]


def _node_heading(cells: list[str], alone: bool, region: Region) -> str:
    if not (named := node_named(cells)) or not region.has("cause"):
        return ""
    labelled = len(cells) <= 4 and not named.startswith(cells[0])
    return named if alone or (labelled and not region.has("node")) else ""


def _is_harmless_label(text: str) -> bool:
    return not re.search(r"\d", text) and is_harmless(text)


def _label(row: list[str]) -> str:
    return re.sub(r"[\d\W]+", "", next(filter(None, row)).partition(":")[0].casefold())


def _folded(row: list[str]) -> list[str]:
    return [cell.casefold() for cell in row if cell]


def _next_block(
    grid: Grid, index: int, labels: set[str], header: Header, guide: Guide
) -> Header | None:
    """Return the header of the next table, if a row starts another title block."""
    if not (label := _label(grid.rows[index])) or label not in labels:
        return None
    own, hosts = _folded(grid.rows[header.bottom]), [header.region.table]
    below = range(index + 1, min(index + len(labels) + 10, len(grid.rows)))
    bottom = next((row for row in below if _folded(grid.rows[row]) == own), None)
    if bottom is None:
        return find_header(grid, index + 1, guide, hosts=hosts)
    block = replace(grid, rows=grid.rows[: bottom + 1])
    return find_header(block, bottom - (header.bottom - header.top), guide, hosts=hosts)


def _another_header(grid: Grid, index: int, guide: Guide) -> Header | None:
    cells = [cell for cell in grid.rows[index] if cell]
    known = sum(map(guide.is_header, cells))
    if known < 2 or known * 2 < len(cells) or any(map(is_number, cells)):
        return None
    header = find_header(grid, index, guide)
    return (
        header if header and header.top == index and (header.is_nearly or header.is_whole) else None
    )


def _gives_units(grid: Grid, index: int, region: Region, body: Body) -> bool:
    """Return whether a row holds units. Other units than the header's make its table unsure."""
    typed = [
        (meaning, unit, text)
        for column, meaning in region.pairs
        if meaning.field.kind in (Kind.RATE, Kind.INTERVAL)
        if len(text := grid.text(index, column.index)) > 1 or text == "h"
        if (unit := parse_unit(text.strip("()[] "))) and unit.text != "-"
    ]
    # A bare "month" may be one row's interval.
    alone = typed and len(grid.filled(index)) > 1 and is_units(grid.rows[index])
    if not (alone or any(m.field.kind is Kind.RATE or text[0] in "([" for m, _, text in typed)):
        return False
    if not all(m.unit and unit.factor == m.unit.factor for m, unit, _ in typed):
        message = f"Row {index + 1} gives units that were not taken. Put them in the header."
        body.problems.append((index, Problem("ambiguous_unit", message)))
    return True


def _is_total(cells: dict[int, str], first: str, region: Region) -> bool:
    fields = region.fields
    if region.table is Layer:
        names = (t for c, t in cells.items() if c in fields and fields[c].name == "layer")
        if any(map(is_layer_total, names)):
            return True
    if len(cells) > 2 and (key := fields.get(min(cells))) and key.name in ("sif_id", "function_id"):
        own = dict(list(cells.items())[1:])  # One function's total stands beside its id.
        part = fields.get(min(own))
        if part and part.name == "subsystem" and _is_total(own, own[min(own)], region):
            return True
    if len(first) >= 40 or not _TOTAL.fullmatch(plain(first)):
        return False
    _, *rest = cells
    ids = (cells[c] for c in rest if c in fields and fields[c].kind is Kind.ID)
    # A consequence may be "Total". Unlike a sum, its row has a SIF and the figures to judge it.
    filled = [fields[c] for c in cells if c in fields]
    rated = sum(each.kind in (Kind.FREQUENCY, Kind.RATING) for each in filled) > 1
    scenario = rated and any(each.name == "sif_id" for each in filled)
    return not scenario and all(is_number(text) or is_nothing(text) for text in ids)


def _exceeds_its_rows(grid: Grid, cells: dict[int, str], region: Region, rows: list[int]) -> bool:
    """A total that is well above the sum of its rows may hold a part that has no row."""
    summed = (c.index for c, m in region.pairs if is_figure(m) or m.name == "pfh")
    for index in summed if len(rows) <= _MOST_SUMMED else ():
        typed = [cells.get(index, ""), *(grid.text(row, index) for row in rows)]
        with contextlib.suppress(ValueError):
            total, *parts = (0.0 if is_nothing(t) else float(t.replace(",", ".")) for t in typed)
            if total > 1.2 * sum(parts) > 0:
                return True
    return False


def _is_data(
    grid: Grid, index: int, cells: dict[int, str], region: Region, alone: bool, rows: list[int]
) -> bool:
    (position, first), fields = next(iter(cells.items())), region.fields
    # A row that starts with # is a comment, other than as in the id #12 or in #REF!.
    marked = position == 0 and first.startswith(("#", "//", "```"))
    if marked and not is_sheet_error(first) and not first[1:2].isdigit():
        return False
    if is_result_label(first) and (len(fields) > len(cells) or region.has("initiating_frequency")):
        rest = list(cells.values())[1:]
        if all(is_number(t) or re.fullmatch(r"SIL ?\d", t) or is_result_label(t) for t in rest):
            return False
    if fields.keys().isdisjoint(cells):
        return bool(rows) and rows[-1] == index - 1 and region.has("cause")
    if alone and len(region.columns) > 1:
        return not _is_heading(grid, index, position, region, rows)
    detached = bool(rows) and rows[-1] < index - 1
    labelled = all(map(_LABELLED.match, cells.values())) or _SIGNATURE.fullmatch(first)
    label = detached and len(cells) <= 3 < len(fields) and is_known_header(first) and len(first) > 3
    if len(cells) > 1 and position == 0 and (labelled or label or first.endswith(":")):
        return False
    if rows:
        return True
    strict = [t for c, t in cells.items() if c in fields and fields[c].kind is not Kind.TEXT]
    return len(strict) < 2 or not all(map(_explains, strict))


def _is_heading(grid: Grid, index: int, column: int, region: Region, rows: list[int]) -> bool:
    """Return whether a row's only cell is a heading or a footnote."""
    text, below = grid.rows[index][column], grid.filled(index + 1).values()
    before_header = not any(grid.rows[index - 1]) and sum(map(is_known_header, below)) > 1
    if (index, column) in grid.spans or before_header or _NOTE.match(text):
        return True
    prose = len(text.split()) > 3 or re.search(": | = ", text) or text.endswith((":", "."))
    if region.fields[column].kind is Kind.TEXT:  # Only a HAZOP has rows of words alone.
        detached = bool(rows) and rows[-1] < index - 1
        return detached and any(each.numeric for each in region.fields.values())
    # Handbooks group their devices under headings, and a bare word is none of numbered ids.
    above = grid.text(rows[-1] if rows else index - 1, column)
    numbered = re.search(r"\d", above) and not re.search(r"\d", text)
    return (
        bool(prose)
        or bool(numbered and len(region.fields) > 3)
        or (bool(re.fullmatch(r"[^\W\d]+( [^\W\d]+)+", text)) and len(region.fields) > 3)
    )


def _explains(text: str) -> bool:
    worded = len(text.split()) > 2 and not re.search(r"\d", text)
    return worded or text.startswith(("(", "[", "e.g"))
