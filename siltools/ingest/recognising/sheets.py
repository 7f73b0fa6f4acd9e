"""Recognises one sheet or text file: which tables it holds and where, or why it holds none."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.cells.phrases import is_number
from siltools.ingest.drafts import placed
from siltools.ingest.grid import Grid, Position
from siltools.ingest.layout import Fate, Region, Shape, SheetLayout
from siltools.ingest.layout_file import Pin
from siltools.ingest.recognising.body import Body, find_body, node_named
from siltools.ingest.recognising.column_cells import cells_of, settle_columns
from siltools.ingest.recognising.form_columns import own_name
from siltools.ingest.recognising.forms import Form, find_form
from siltools.ingest.recognising.guests import with_guests
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header, find_header
from siltools.ingest.recognising.matrix import find_matrix
from siltools.ingest.recognising.refusals import gone_headers, why_incomplete, why_no_table
from siltools.ingest.recognising.supplements import find_basis, find_plan
from siltools.ingest.recognising.titles import (
    harmless_cells,
    has_figure,
    labelled_values,
    meaning_above,
    values_for_all,
    with_caption_units,
)
from siltools.ingest.recognising.vocabulary import holds, table_named
from siltools.model.fields import Record
from siltools.model.results.findings import Finding
from siltools.model.tables.answers import Answer
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.logs import LOG_TYPES
from siltools.model.tables.machines import MachinePart
from siltools.model.tables.register import Sif

_UNDER_A_SIF = {
    ElementRow: ("subsystem", "voting", "test_interval"),
    Scenario: ("initiating_frequency",),
}
_UNTITLED = re.compile(r"(Sheet|Tabelle|Feuil|Feuille|Hoja) ?\d+")
_HIGH_DEMAND = re.compile(r"(?<!no )\b(high|continuous)[ -]demand", re.IGNORECASE)
_NO_MODE = Problem(
    "demand_mode_in_words",
    "These words speak of high demand, but with no demand_mode column each SIF would be judged in "
    "low demand. Add that column.",
)
_OUTDATED = Problem(
    "words_in_doubt",
    "Its name says that it is out of date, but it was read. If it is, set it aside or remove it.",
)
_MOST_LOOSE_ROWS = 2000


def recognise_sheet(grid: Grid, guide: Guide, only: bool) -> SheetLayout:
    """Return a sheet's layout. ``only`` is whether its file has no other sheet."""
    stem = posixpath.splitext(posixpath.basename(grid.file))[0]
    named = guide.told or table_named(grid.sheet) or (table_named(stem) if only else None)
    layout = _layout_as(grid, guide, only, named)
    if named is Layer and layout.refusal and not guide.told:
        # Layers that name only their SIF are read as more of its scenario.
        other = _layout_as(grid, guide, only, Scenario)
        layered = all(r.has("sif_id") and r.has("pfd") for r in other.regions)
        return other if other.regions and layered and not other.refusal else layout
    if named in LOG_TYPES and not guide.told and (layout.refusal or not layout.regions):
        # A sheet called "Tests" may as well be a plan of them, or none of our business.
        other = _layout_as(grid, guide, only, None)
        return other if (other.regions and not other.refusal) or not guide.in_service else layout
    return layout


def _layout_as(grid: Grid, guide: Guide, only: bool, named: type[Record] | None) -> SheetLayout:
    stem = posixpath.splitext(posixpath.basename(grid.file))[0]
    exact = bool(named and named.table in (grid.sheet.lower(), only and stem.lower()))
    node = "" if only or named or _UNTITLED.fullmatch(grid.sheet) else grid.sheet
    sheet = _Sheet(grid, guide, named, node)
    for part in _side_by_side(grid, guide):
        sheet.read(part, None if sheet.regions and not guide.told else named)
    return sheet.layout(bool(guide.told or exact))


@dataclass
class _Sheet:
    grid: Grid
    guide: Guide
    named: type[Record] | None
    node: str
    regions: list[Region] = field(default_factory=list)
    marks: dict[Position, Fate] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    """Those that were found."""
    header: Header | None = None
    """The best there is, where no table was found."""
    rest: Fate = Fate.OPEN

    def read(self, grid: Grid, named: type[Record] | None) -> None:
        guide = self.guide
        header = find_header(grid, 0, guide, named, [guide.told] if guide.told else ())
        if guide.pins:
            self._read_pinned(grid, header)
            return
        if header and named and not guide.told and header.score <= 1:
            # A sheet called "SIF 12" may hold that SIF's elements, under a title that names it.
            other = find_header(grid, 0, guide)
            if other and other.top > header.bottom and other.score >= 3:
                header, named = other, None
        if not guide.told and (titled := _under_a_sif(grid, guide)):
            self._add_tables(grid, titled)
            return
        whole = header and _with_titles(grid, header, guide)
        if not guide.told and (plan := find_plan(grid, guide, whole, named)):
            self._add_tables(grid, plan)
        elif holds("actions", grid.sheet) and self.node and not (whole and _has_figures(whole)):
            self.rest = Fate.KEPT  # A study's list of actions repeats its worksheet.
        elif not guide.told and (form := _better_form(grid, guide, whole)):
            self._add_form(form)
        elif whole and _is_table(whole, named):
            self._add_tables(grid, header)
        elif header and (parts := _under_a_machine_function(grid, guide)):
            self._add_tables(grid, parts)
        elif not self._add_matrix(grid):
            self.header = header

    def _read_pinned(self, grid: Grid, header: Header | None) -> None:
        if self.guide.pinned(Shape.MATRIX) and self._add_matrix(grid):
            self.pins += self.guide.pinned(Shape.MATRIX)
        elif self.guide.pinned(Shape.FORM) and (form := find_form(grid, self.guide)):
            self._add_form(form)
        elif header and header.score:
            self._add_tables(grid, header)

    def _add_matrix(self, grid: Grid) -> bool:
        if found := find_matrix(grid):
            self.regions += found.regions
            self.marks |= found.marks
        return bool(found)

    def _add_form(self, form: Form) -> None:
        if form.header and (form.has_figures or form.header.pin):
            self.marks |= form.marks
            self.regions.append(self._settled(self.grid, form.header, form.header.region.rows))

    def _settled(self, grid: Grid, header: Header, rows: tuple[int, ...]) -> Region:
        guessed = not header.pin and header.region.shape is not Shape.PLAN
        region = replace(with_guests(header, self.guide) if guessed else header.region, rows=rows)
        filled = (c for c in region.columns if c.header or cells_of(grid, region, c))
        region = replace(region, columns=tuple(filled))
        if not header.pin:
            return settle_columns(grid, region)
        self.pins.append(header.pin)
        self.findings += gone_headers(grid, header.pin, region)
        return region

    def _add_tables(self, grid: Grid, header: Header | None) -> None:
        """Add a sheet's first table, and each that follows it."""
        start = 0
        while header:
            above, plan = range(start, header.top), header.region.shape is Shape.PLAN
            values = [] if plan else values_for_all(grid, header, self.guide, above)
            body = find_body(
                grid, header, grid.rows[start : header.top] if values else [], self.guide
            )
            others = sorted(set(range(header.bottom + 1, body.end)) - {*body.rows, *body.marks})
            last = body.rows[-1] if body.rows else header.bottom
            # With no block of its own, what follows this table's rows heads the next table.
            titled = body.next_header and body.next_header.top > body.end
            end = body.end if titled or not body.next_header else last + 1
            if others and not plan:
                values = values_for_all(
                    grid, header, self.guide, above, [r for r in others if last < r < end]
                )
            header = header.widened([each.heading for each in values], self.guide)
            region = self._settled(grid, header, tuple(body.rows))
            if not header.pin:
                region, problems = with_caption_units(grid, region, [*above, *others])
                for letter, problem in problems:
                    self._tell(problem, region, column_letter=letter)
            self._add_table(grid, region, body, above)
            self.guide = self.guide.after(header.pin)
            start, header = end, body.next_header

    def _add_table(self, grid: Grid, region: Region, body: Body, above: range) -> None:
        for row, fate in (dict.fromkeys(region.header, Fate.LABEL) | body.marks).items():
            self.marks |= {(row, column): fate for column in grid.filled(row)}
        for cell in _more_than_headings(grid, region):
            self.marks.pop(cell, None)
        for row, problem in body.problems:
            self._tell(problem, region, row=None if problem.severity == "error" else row + 1)
        for row in above if region.has("cause") else ():
            if node := node_named(list((cells := grid.filled(row)).values())):
                self.marks |= {(row, column): Fate.LABEL for column in list(cells)[:2]}
                self.node = node
        first = dict.fromkeys(
            body.rows[:1] if self.node and not region.has("node") else (), self.node
        )
        self.regions.append(replace(region, nodes=first | body.nodes))
        if region.table is Sif and not region.has("demand_mode"):
            lone = (texts[0] for row in grid.rows if len(texts := [*filter(None, row)]) == 1)
            for text in filter(_HIGH_DEMAND.search, (grid.sheet, *lone)):
                if len(text.split()) < 8:
                    self._tell(_NO_MODE, region, typed=text)

    def _tell(self, problem: Problem, region: Region, **place: Any) -> None:
        file, sheet = self.grid.file, self.grid.sheet
        self.findings.append(placed(problem, file, sheet, input_table=region.table.table, **place))

    def layout(self, claimed: bool) -> SheetLayout:
        grid, regions = self.grid, self.regions
        tabled = {
            r for each in regions if not each.columns[0].spots for r in (*each.header, *each.rows)
        }
        loose = [r for r, cells in enumerate(grid.rows) if r not in tabled and any(cells)]
        taken = {s[:2] for each in regions for c in each.columns for s in c.spots if s and s.text}
        loose = loose[:_MOST_LOOSE_ROWS]
        if self.rest is Fate.OPEN and (basis := find_basis(grid, self.guide, loose, taken)):
            regions.append(basis)
            self.pins += self.guide.pinned(Shape.BASIS)
            taken |= {spot[:2] for column in basis.columns for spot in column.spots if spot}
        marks = harmless_cells(grid, loose, regions, taken)
        if not regions and Fate.KEPT not in marks.values() and not holds("covers", grid.sheet):
            marks = {}  # Lines that head nothing are no titles.
        rest = Fate.KEPT if regions and regions[0].table is Answer else self.rest
        for pin in (pin for pin in self.guide.pins if not any(pin is each for each in self.pins)):
            self.findings += gone_headers(grid, pin, None)
        if regions and holds("outdated", name := own_name(grid)):
            self._tell(_OUTDATED, regions[0], typed=name)
        layout = SheetLayout(tuple(regions), marks | self.marks, rest, tuple(self.findings))
        if incomplete := next((region for region in regions if region.missing), None):
            why = why_incomplete(incomplete, bool(self.guide.pins))
            return replace(layout, refusal=why, claimed=claimed)
        if regions or self.guide.pins or rest is not Fate.OPEN:
            return layout
        return why_no_table(grid, layout, self.header, self.named, claimed, self.guide)


def _more_than_headings(grid: Grid, region: Region) -> Iterator[tuple[int, int]]:
    """Yield the header's cells that hold a statement, or a figure over an empty column."""
    for row in region.header[:-1]:
        for index, text in grid.filled(row).items():
            if len(text.split()) > 3 and (has_figure(text) or holds("statements", text)):
                yield row, index
    for column in (c for c in region.columns if not c.meaning and c.fate is Fate.OPEN):
        figure = is_number(column.header) or has_figure(column.header)
        if figure and not cells_of(grid, region, column):
            yield region.header[-1], column.index


def _is_table(header: Header, named: type[Record] | None) -> bool:
    """A table that lacks one column is one too: it is refused, unless another sheet gives that."""
    region = header.region
    return header.is_nearly or (not region.missing and (region.table is named or header.is_telling))


def _has_figures(header: Header) -> bool:
    return header.is_whole and any(
        m.field.numeric or m.name == "sif_id" for m in header.region.meanings
    )


def _with_titles(grid: Grid, header: Header, guide: Guide) -> Header:
    values = values_for_all(grid, header, guide, range(header.top))
    return header.widened([each.heading for each in values], guide)


def _under_a_sif(grid: Grid, guide: Guide) -> Header | None:
    """Return the header of elements or causes below a title block that names their SIF.

    The block's own labels may look like a register's header, or like a form.
    """
    if not any(
        (meaning := meaning_above(each.label, ElementRow)) and meaning.name == "sif_id"
        for row in range(min(len(grid.rows), 30))
        for each in labelled_values(grid, [row])
        if re.search(r"\d", each.value.text) and guide.is_header(each.label)
    ):
        return None
    for host, needed in _UNDER_A_SIF.items():
        header = find_header(grid, 0, guide, hosts=[host])
        if not header or header.score < 3 or any(map(is_number, grid.rows[header.bottom])):
            continue
        whole = _with_titles(grid, header, guide)
        if (
            any(map(header.region.has, needed))
            and whole is not header
            and whole.region.has("sif_id")
        ):
            return header
    return None


def _under_a_machine_function(grid: Grid, guide: Guide) -> Header | None:
    """Return the header of a machine's parts, whose common words tell only with their title."""
    header = None if guide.told else find_header(grid, 0, guide, hosts=[MachinePart])
    if not header or not any(m.field.numeric for m in header.region.meanings):
        return None
    whole = _with_titles(grid, header, guide)
    return header if whole is not header and not whole.region.missing else None


def _better_form(grid: Grid, guide: Guide, header: Header | None) -> Form | None:
    """Return a sheet as a form if its labels say more than any header does."""
    form = find_form(grid, guide)
    if not form or not form.header:
        return None
    rival = header.score if header and (header.is_nearly or not header.region.missing) else 0
    if form.across and header:
        rival -= sum(bool(c.spots) for c in header.region.columns)  # the form's own labels
    if rival > 1:  # Ids such as C, F and W down a table's first column are no risk graph's labels.
        rival += sum(len(column.header) == 1 for column, _ in form.header.region.pairs)
    glossary = not form.has_figures and header and header.score >= 3
    return form if form.header.score > rival and not glossary else None


def _side_by_side(grid: Grid, guide: Guide) -> list[Grid]:
    """Return a grid for each table, where an empty column parts two that stand alone."""
    sample = grid.rows[:200]
    used = sorted({c for row in sample if sum(map(bool, row)) > 1 for c, t in enumerate(row) if t})
    for gap in (after for before, after in pairwise(used) if after > before + 1):
        left = replace(grid, rows=[row[:gap] for row in grid.rows])
        right = replace(grid, rows=[[""] * gap + row[gap:] for row in grid.rows])
        first, second = (find_header(each, 0, guide) for each in (left, right))
        if first and second and first.is_whole and second.is_whole and _are_two(first, second):
            return [left, *_side_by_side(right, guide)]
    return [grid]


def _are_two(first: Header, second: Header) -> bool:
    """Columns past a gap go on with the rows before it, unless they surely name their own."""
    keys = [m for m in second.region.meanings if m.field.required or m.name == "sif_id"]
    again = {h.text for h in first.headings if h.text} & {
        column.name for column, meaning in second.region.pairs if meaning in keys
    }
    sure = keys and (again or not any(meaning.loose for meaning in keys))
    if first.bottom == second.bottom and not sure:
        return False
    unnamed = first.region.table is Scenario and not first.region.has("sif_id")
    return not (unnamed and second.region.has("sif_id"))
