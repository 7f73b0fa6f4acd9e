"""Forms, whose labels run down a column: an SRS sheet, or a LOPA with a block for each scenario."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from siltools.ingest.cells.measures import Convention
from siltools.ingest.cells.parsing import is_nothing, parse_cell
from siltools.ingest.cells.phrases import hedges, is_layer_total, is_number
from siltools.ingest.cells.units import parse_unit
from siltools.ingest.cells.words import key, plain
from siltools.ingest.grid import Grid, Position
from siltools.ingest.layout import ALL_LAYERS, OWN_LAYER, Fate, Meaning, Role, Shape, Spot
from siltools.ingest.recognising.assignment import Heading
from siltools.ingest.recognising.form_columns import (
    Entry,
    Line,
    further_pairs,
    is_gate,
    label_of_heads,
    records_across,
    with_device_names,
    with_sif_names,
)
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header, best_of, read_headings
from siltools.ingest.recognising.headers import match_header
from siltools.ingest.recognising.vocabulary import is_mitigated_frequency
from siltools.ingest.recognising.wide_headers import names_hardware
from siltools.model.fields import fields_of
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

_MOST_ROWS, _LABEL_COLUMNS = 20_000, 3
_SIDE_NOTES = re.compile(r"units?|einheit|unité|unidad|notes?|comments?|remarks?|(source|ref\w*)")
_FIGURE = re.compile(r"[<>=≤ (]*[-+.,]?\d[^a-df-z]*( ?(/|per|in|x) ?.{1,18})?|[#=].*", re.I)
_LAYER_FIGURE = re.compile(r"((?!SIF).+ \d+) (?:PFD|credit)")
_WORKED_OUT = re.compile(r"(total|mitigated|non-? ?ipl|not ipl|action)|\b(met|notes?|gap)\b")
_NAMED_FACTOR = re.compile(r"(.+?)(?: ?: ?| [-–] | \()(.+?)\)?")


class Form:
    """A sheet as the table that it would be, were its labels a header."""

    def __init__(self, grid: Grid, guide: Guide, labels: int) -> None:
        self._grid, self._guide, self._labels = grid, guide, labels
        self.marks: dict[Position, Fate] = {}
        self._lines = [
            (row, "" if (row, labels) in grid.merged else cells[labels].rstrip(": "), beside)
            for row, cells in enumerate(grid.rows)
            if any(cells[labels:])
            for beside in [{c: text for c, text in enumerate(cells) if text and c > labels}]
        ]
        cells = [pair for _, _, row in self._lines for pair in row.items()]
        heads = ((c, _SIDE_NOTES.fullmatch(plain(text))) for c, text in cells if len(text) < 12)
        self._aside = {c: bool(found[1]) for c, found in heads if found}
        """The columns of units and remarks, and whether each only names sources."""
        self._units = {c for c, text in cells if c in self._aside and parse_unit(text)}
        self._layers = 0
        records = self._across()
        self.across = bool(records)
        """Whether it has a column for each record."""
        self.header = self._header(records or list(self._blocks()))

    @property
    def has_figures(self) -> bool:
        """Whether it holds a number of ours, as a glossary of the same labels does not."""
        return any(
            parse_cell(spot.text, m.field, Convention(m.unit)).value is not None
            for column, m in (self.header.region.pairs if self.header else ())
            if (m.field.numeric or m.name == "demand_rate") and not m.loose
            for spot in column.spots
            if spot and len(spot.text) < 40
        )

    def _header(self, records: list[list[Entry]]) -> Header | None:
        """A label that comes twice gives two columns, which are compared like any such pair."""
        columns: dict[tuple[str, int], list[Spot | None]] = {}
        for number, record in enumerate(records):
            seen = Counter[str]()
            for label, spot in record:
                seen[label] += 1
                columns.setdefault((label, seen[label]), [None] * len(records))[number] = spot
                if spot.text:
                    self._mark_line(spot.row)
        headings = [Heading(label, spots=tuple(spots)) for (label, _), spots in columns.items()]
        header = best_of(read_headings(headings, range(0), self._guide)) if records else None
        if not header or not (header.is_whole or header.pin):
            return None
        rows = tuple(record[0][1].row for record in records)
        region = replace(header.region, shape=Shape.FORM, header=range(rows[0], rows[0] + 1))
        return replace(header, region=replace(region, rows=rows))

    def _mark_line(self, row: int) -> None:
        for c, text in self._grid.filled(row).items():
            numbering = c < self._labels and re.fullmatch(r"[\d.]+", text)
            if c == self._labels or numbering or (c in self._units and parse_unit(text)):
                self.marks.setdefault((row, c), Fate.LABEL)
            elif self._aside.get(c):
                self.marks[row, c] = Fate.KEPT

    def _with_unit(self, label: str, row: dict[int, str]) -> str:
        unit = next((row[c] for c in self._units if c in row and not is_nothing(row[c])), "")
        return f"{label} ({unit})" if unit and not _SIDE_NOTES.fullmatch(plain(unit)) else label

    def _across(self) -> list[list[Entry]]:
        """Return a record for each column, where the form has several."""
        lines, section = [], ""
        for index, label, row in self._lines:
            cells = {c: text for c, text in row.items() if c not in self._aside}
            label = label_of_heads(label, list(cells.values()))
            if label and not row:
                section = label
            elif label and cells:
                pairs = list(further_pairs(list(cells.items())))
                own = {c: text for c, text in cells.items() if not pairs or c < pairs[0][0]}
                lines.append(Line(index, _in_section(section, self._with_unit(label, row)), own))
                lines += [Line(index, name, {c: value}, True) for _, name, c, value in pairs]
                self.marks |= {(index, left): Fate.LABEL for left, *_ in pairs}
        if not (named := with_device_names(self._grid, lines)):
            return records_across(with_sif_names(lines))
        return [
            [(line.label, Spot(line.row, c, line.cells.get(c, ""))) for line in named]
            for c in named[0].cells
        ]

    def _blocks(self) -> Iterator[list[Entry]]:
        """A block ends where the first of its labels that we know comes again."""
        block: list[Entry] = []
        first = ""
        for label, spot in self._entries():
            if block and key(label) == first:
                yield block
                block, self._layers = [], 0
            if not first and self._guide.is_header(label):
                first = key(label)
            if first and plain(spot.text) not in ("description", "value"):  # the block's own head
                block.append((label, spot))
        if block:
            yield block

    def _entries(self) -> Iterator[Entry]:
        as_lopa = any(_names(label, "tolerable_frequency") for _, label, _ in self._lines)
        above, section = "", ""
        layers: list[str] = []  # those that no row such as "Independent?" has answered for yet
        for index, label, row in self._lines:
            above = label or above
            cells = [Spot(index, c, text) for c, text in row.items() if c not in self._aside]
            if as_lopa and cells and is_gate(label):
                yield from ((f"{name} valid", cells[0]) for name in layers)
                layers = []
            elif as_lopa and (entries := self._factor(above, cells, not label)) is not None:
                layers = [] if _names(label, "cause") else layers
                layers += [found[1] for e in entries if (found := _LAYER_FIGURE.fullmatch(e[0]))]
                yield from entries
            elif label and not row:
                section = label
            elif label and cells:
                name = self._with_unit(label, row)
                if cells[1:] and parse_unit(cells[1].text):
                    name, self.marks[cells[1][:2]] = f"{label} ({cells[1].text})", Fate.LABEL
                yield _in_section(section, name), cells[0]
                for _, further, column, value in further_pairs([spot[1:3] for spot in cells]):
                    yield _in_section(section, further), Spot(index, column, value)

    def _factor(self, label: str, cells: list[Spot], goes_on: bool) -> list[Entry] | None:
        """Return the entries of a LOPA's row that gives a factor in words and as a figure."""
        named = _NAMED_FACTOR.fullmatch(label) if cells and not goes_on else None
        head = match_header(named[1], Scenario) if named else None
        if named and head and head.name in ("layer", "modifiers") and not parse_unit(named[2]):
            label, cells = named[1], [Spot(cells[0].row, self._labels, named[2]), *cells]
        meaning = match_header(label, Scenario)
        own = meaning and meaning.record_type is Scenario
        if is_mitigated_frequency(label) and len(cells) == 1:
            return [(label, cells[0])]
        if not own and (worked := _WORKED_OUT.search(plain(label))):
            return self._set_aside(cells if worked[1] else [])
        if not meaning or meaning.category:
            return None
        figures = [spot for spot in cells if _is_figure(spot.text, meaning)]
        worded = [spot for spot in cells if spot not in figures]
        credited = meaning.record_type is Layer or meaning.name in ("enabling", "modifiers")
        subtotal = is_layer_total(worded[0].text) if worded else goes_on
        if credited and (subtotal or meaning.part == ALL_LAYERS):
            return self._set_aside(cells)
        if not (names := self._names(label, meaning)):
            return None
        if not (names[0] or credited):  # A figure that is needed and is none must be refused.
            figures = figures or worded[-1:]
        if not names[0] and worded and not (figures and hedges(worded[0].text)):
            self.marks[worded[0][:2]] = Fate.LABEL
            self._mark_line(worded[0].row)
        pairs = zip(names, (worded[:1], figures[:1]), strict=True)
        return [(name, spot) for name, found in pairs for spot in found if name]

    def _names(self, label: str, meaning: Meaning) -> tuple[str, str] | None:
        """Return the labels for a factor's words and for its figure."""
        if meaning.record_type is Layer:
            self._layers += 1
            name = f"{meaning.part.rstrip('0123456789 ')} {self._layers}"
            figure = "credit" if meaning.name == "pfd" and "credit" in plain(label) else "PFD"
            return ("", f"{name} PFD") if meaning.part == OWN_LAYER else (name, f"{name} {figure}")
        if meaning.name == "cause":
            return label, "initiating frequency"
        if meaning.name == "modifiers" or meaning.role is Role.FACTOR:
            return "", "modifier 1"
        return ("", label) if meaning.field.numeric and "stated_" not in meaning.name else None

    def _set_aside(self, cells: Iterable[Spot]) -> list[Entry]:
        for spot in cells:
            self.marks[spot[:2]] = Fate.KEPT
            self._mark_line(spot.row)
        return []


def find_form(grid: Grid, guide: Guide) -> Form | None:
    """Return a sheet as a form, if its labels make up one of our tables."""
    known = [
        len({row[c] for row in grid.rows[:200] if any(row[c + 1 :]) and guide.is_header(row[c])})
        for c in range(_LABEL_COLUMNS)
    ]
    if max(known) < 2 or len(grid.rows) > _MOST_ROWS:
        return None
    form = Form(grid, guide, known.index(max(known)))
    return form if form.header else None


def _names(label: str, name: str) -> bool:
    meaning = match_header(label, Scenario) if label else None
    return bool(meaning and meaning.name == name)


def _is_figure(text: str, meaning: Meaning) -> bool:
    if is_number(text) or _FIGURE.fullmatch(text):
        return True
    field = fields_of(Layer)["pfd"] if meaning.record_type is Layer else meaning.field
    return field.numeric and parse_cell(text, field).value is not None


def _in_section(section: str, label: str) -> str:
    """Under the heading "Sensor", "Voting" is the sensor's."""
    meaning = match_header(f"{section} {label}", Sif) if names_hardware(section) else None
    return f"{section} {label}" if meaning and meaning.part else label
