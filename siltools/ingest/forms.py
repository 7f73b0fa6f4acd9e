"""Forms, whose labels run down a column: an SRS sheet, or a LOPA with a block for each scenario.

A form is turned into an ordinary table and read as one. Its records stand at the form's first
row, and their cells are named in full, such as C7.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from siltools.ingest.body import is_layer_total
from siltools.ingest.cells import is_nothing, parse_cell
from siltools.ingest.form_columns import (
    Entry,
    Line,
    further_pairs,
    is_gate,
    label_of_heads,
    records_across,
    with_device_names,
)
from siltools.ingest.grid import Grid, column_letter
from siltools.ingest.harvest import Draft, Harvest
from siltools.ingest.headers import match_header
from siltools.ingest.layout import Header, find_header, is_number
from siltools.ingest.measures import Convention
from siltools.ingest.project_file import ProjectFile
from siltools.ingest.units import parse_unit
from siltools.ingest.vocabulary import Role, is_known_header
from siltools.ingest.wide_headers import ALL_LAYERS, OWN_LAYER, names_hardware
from siltools.ingest.words import key, plain
from siltools.model.results.findings import Finding
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

_MOST_ROWS, _LABEL_COLUMNS = 20_000, 3
_SIDE_NOTES = re.compile(r"units?|einheit|unité|unidad|notes?|comments?|remarks?|source|ref\w*")
_FIGURE = re.compile(r"[<>=≤ (]*[-+.,]?\d[^a-df-z]*( ?(/|per|in|x) ?.{1,18})?|[#=].*", re.I)
_LAYER_FIGURE = re.compile(r"((?!SIF).+ \d+) (?:PFD|credit)")
_WORKED_OUT = re.compile(r"total|mitigated|\bmet\b|non-? ?ipl|not ipl|action|\bnotes?\b|\bgap\b")


@dataclass
class Form:
    """A form as a table. ``places`` are the sheet's cells, by the table's row and column."""

    table: Grid
    header: Header
    first_rows: list[int]
    places: dict[tuple[int, str], str] = field(default_factory=dict)
    labels: int = 0
    """The sheet's column of labels."""
    taken: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each value that was read."""
    remarks: set[int] = field(default_factory=set)
    """The columns of units and notes."""
    worked_out: set[int] = field(default_factory=set)
    """The rows of a LOPA's subtotals and results."""
    across: bool = False
    """Whether it has a column for each record."""

    @property
    def has_figures(self) -> bool:
        """Whether it holds a number of ours, as a glossary of the same labels does not."""
        return any(
            parse_cell(row[c.index], m.field, Convention(m.unit)).value is not None
            for c in self.header.columns.all
            if (m := c.meaning) and (m.field.numeric or m.name == "demand_rate") and not m.loose
            for row in self.table.rows[1:]
            if len(row[c.index]) < 40
        )


def find_form(grid: Grid, project: ProjectFile) -> Form | None:
    """Return a sheet as the table that it would be, were its labels a header."""
    if len(grid.rows) > _MOST_ROWS:
        return None
    known = [
        len({row[c] for row in grid.rows[:200] if any(row[c + 1 :]) and is_known_header(row[c])})
        for c in range(_LABEL_COLUMNS)
    ]
    if max(known) < 2:
        return None
    labels = known.index(max(known))
    as_lopa = any(_names(row[labels], "tolerable_frequency") for row in grid.rows if row[labels:])
    worked_out: set[int] = set()
    across = _across(grid, labels)
    records = across or list(_blocks(_entries(grid, labels, as_lopa, worked_out)))
    headers = list(dict.fromkeys(entry.label for record in records for entry in record))
    rows, places, merged = [headers], {}, set()
    for record in records:
        rows.append([""] * len(headers))
        for entry in record:
            index = headers.index(entry.label)
            rows[-1][index] = entry.value
            if entry.handed_on:
                merged.add((len(rows) - 1, index))
            places[len(rows), column_letter(index)] = (
                f"{column_letter(entry.column)}{entry.row + 1}"
            )
    table = Grid(grid.file, grid.sheet, rows, merged=merged)
    header = find_header(replace(table, rows=rows[:1]), 0, project.columns)
    if not header or header.columns.missing or not header.is_telling:
        return None
    taken = {(entry.row, entry.column) for record in records for entry in record}
    first_rows, remarks = [record[0].row + 1 for record in records], _unit_columns(grid, labels)[1]
    return Form(table, header, first_rows, places, labels, taken, remarks, worked_out, bool(across))


def _names(label: str, name: str) -> bool:
    meaning = match_header(label, Scenario) if label else None
    return bool(meaning and meaning.name == name)


def _labelled(grid: Grid, labels: int) -> Iterator[tuple[int, str, dict[int, str]]]:
    for index, row in enumerate(grid.rows):
        if any(row[labels:]):
            label = "" if (index, labels) in grid.merged else row[labels].rstrip(": ")
            yield index, label, {c: text for c, text in enumerate(row) if text and c > labels}


def _unit_columns(grid: Grid, labels: int) -> tuple[set[int], set[int]]:
    """Return the columns of units, and those of any remark beside the values."""
    cells = [pair for _, _, row in _labelled(grid, labels) for pair in row.items()]
    aside = {c for c, text in cells if len(text) < 12 and _SIDE_NOTES.fullmatch(plain(text))}
    units = {c for c, text in cells if c in aside and parse_unit(text)}
    return units, aside


def _with_unit(label: str, row: dict[int, str], units: set[int]) -> str:
    unit = next((row[c] for c in units if c in row and not is_nothing(row[c])), "")
    unit = "" if _SIDE_NOTES.fullmatch(plain(unit)) else unit  # the column's own head
    return f"{label} ({unit})" if unit else label


def _across(grid: Grid, labels: int) -> list[list[Entry]]:
    """Return a record for each column, where the form has several."""
    units, aside = _unit_columns(grid, labels)
    lines, section = [], ""
    for index, label, row in _labelled(grid, labels):
        cells = {c: text for c, text in row.items() if c not in aside}
        label = label_of_heads(label, list(cells.values()))
        if label and not row:
            section = label
        elif label and cells:
            pairs = list(further_pairs(list(cells.items())))
            own = {c: text for c, text in cells.items() if not pairs or c < pairs[0][0]}
            lines.append(Line(index, _in_section(section, _with_unit(label, row, units)), own))
            lines += [Line(index, name, {c: value}, True) for _, name, c, value in pairs]
    if named := with_device_names(grid, lines):
        records = [
            [Entry(line.label, line.cells.get(c, ""), line.row, c) for line in named]
            for c in named[0].cells
        ]
    else:
        records = records_across(lines)
    return [list(_numbered(iter(record))) for record in records]


def _numbered(entries: Iterator[Entry]) -> Iterator[Entry]:
    """Keep a label that comes twice as two columns, which are compared like any such pair."""
    seen: set[str] = set()
    for entry in entries:
        while entry.label in seen:
            entry = replace(entry, label=f"{entry.label} ")
        seen.add(entry.label)
        yield entry


def _entries(grid: Grid, labels: int, as_lopa: bool, worked_out: set[int]) -> Iterator[Entry]:
    units, aside = _unit_columns(grid, labels)
    above, section = "", ""
    layers: list[str] = []  # those that no row such as "Independent?" has answered for yet
    for index, label, row in _labelled(grid, labels):
        above = label or above
        cells = [(c, text) for c, text in row.items() if c not in aside]
        if as_lopa and cells and is_gate(label):
            yield from (Entry(f"{name} valid", cells[0][1], index, cells[0][0]) for name in layers)
            layers = []
        elif as_lopa and (entries := _lopa_entries(above, index, cells, not label)) is not None:
            worked_out.update(() if entries else [index])
            layers = [] if _names(label, "cause") else layers
            layers += [
                found[1] for each in entries if (found := _LAYER_FIGURE.fullmatch(each.label))
            ]
            yield from entries
        elif label and not row:
            section = label
        elif label and cells:
            column, value = cells[0]
            unit = next((text for _, text in cells[1:2] if parse_unit(text)), "")
            name = f"{label} ({unit})" if unit else _with_unit(label, row, units)
            yield Entry(_in_section(section, name), value, index, column)
            for _, further, column, value in further_pairs(cells):
                yield Entry(_in_section(section, further), value, index, column)


def _in_section(section: str, label: str) -> str:
    """Under the heading "Sensor", "Voting" is the sensor's."""
    meaning = match_header(f"{section} {label}", Sif) if names_hardware(section) else None
    return f"{section} {label}" if meaning and meaning.part else label


def _lopa_entries(
    label: str, row: int, cells: list[tuple[int, str]], goes_on: bool
) -> list[Entry] | None:
    """Return the entries of a row that gives a factor in words and as a figure."""
    meaning = match_header(label, Scenario)
    if _WORKED_OUT.search(plain(label)) and not (meaning and meaning.record_type is Scenario):
        return []
    if not meaning or meaning.category:
        return None
    figures = [(c, text) for c, text in cells if is_number(text) or _FIGURE.fullmatch(text)]
    worded = [(c, text) for c, text in cells if (c, text) not in figures]
    credited = meaning.record_type is Layer or meaning.name in ("enabling", "modifiers")
    subtotal = is_layer_total(worded[0][1]) if worded else goes_on
    if credited and (subtotal or meaning.part == ALL_LAYERS):
        return []
    if meaning.record_type is Layer:
        name = f"{meaning.part.rstrip('0123456789 ')} {row + 1}"
        figure = "credit" if meaning.name == "pfd" and "credit" in plain(label) else "PFD"
        names = ("", f"{name} PFD") if meaning.part == OWN_LAYER else (name, f"{name} {figure}")
    elif meaning.name == "cause":
        names = (label, "initiating frequency")
    elif meaning.name == "modifiers" or meaning.role is Role.FACTOR:
        names = ("", "modifier 1")
    elif meaning.field.numeric and not meaning.name.startswith("stated_"):
        names = ("", label)
        # A required figure that is none must be refused, not left out.
        figures = figures or ([] if meaning.name == "enabling" else worded[-1:])
    else:
        return None
    pairs = zip(names, (worded[:1], figures[:1]), strict=True)
    return [Entry(name, text, row, c) for name, found in pairs for c, text in found if name]


def _blocks(entries: Iterator[Entry]) -> Iterator[list[Entry]]:
    """A block ends where the first of its labels that we know comes again."""
    block: list[Entry] = []
    first = ""
    for entry in entries:
        if block and key(entry.label) == first:
            yield list(_numbered(iter(block)))
            block = []
        if not first and is_known_header(entry.label):
            first = key(entry.label)
        if first and plain(entry.value) not in ("description", "value"):  # the block's own header
            block.append(entry)
    if block:
        yield list(_numbered(iter(block)))


def put_back(form: Form, read: Harvest, harvest: Harvest) -> None:
    """Gather what was read from a form's table, at the places that it has in the sheet."""

    def moved(found: Finding) -> Finding:
        row = found.row or 2
        letter = form.places.get((row, found.column_letter or ""))
        first = form.first_rows[row - 2] if found.row else None
        return replace(found, row=first, column_letter=letter)

    def move(draft: Draft) -> None:
        row = draft.origin.row or 2
        draft.origin = replace(draft.origin, row=form.first_rows[row - 2])
        draft.findings = [moved(found) for found in draft.findings]
        draft.cells = {
            name: replace(cell, column=form.places.get((row, cell.column), ""))
            for name, cell in draft.cells.items()
        }

    for draft in read.drafts:
        for each in (draft, *draft.layers):
            move(each)
    harvest.drafts += read.drafts
    harvest.findings += map(moved, read.findings)
    harvest.readings += [
        replace(
            reading,
            header_row=form.first_rows[0],
            column_letter=form.places.get((2, reading.column_letter), ""),
        )
        for reading in read.readings
    ]
    harvest.tables += read.tables
