"""What stands around a table: titles, labelled values, and the units that a caption gives."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.parsing import Problem, parse_cell, says_no, votings_in
from siltools.ingest.cells.phrases import SIF_IN_WORDS, casts_doubt, is_number
from siltools.ingest.cells.units import Dimension, caption_units, parse_unit
from siltools.ingest.cells.words import plain, words
from siltools.ingest.grid import Dated, Grid, Position
from siltools.ingest.layout import Fate, Meaning, Region, Role, Spot
from siltools.ingest.recognising.assignment import Heading
from siltools.ingest.recognising.form_columns import own_name
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header
from siltools.ingest.recognising.headers import match_header
from siltools.ingest.recognising.vocabulary import holds, is_harmless, is_in, is_known_header
from siltools.ingest.recognising.wide_headers import names_hardware, part_named
from siltools.model.fields import Kind, Record, fold
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

BASIS_FIELDS = (
    "demand_mode",
    "mission_time",
    "test_interval",
    "ptc",
    "beta",
    "beta_d",
    "mttr",
    "mrt",
)
_CAPTIONED = {Kind.RATE: Dimension.RATE, Kind.INTERVAL: Dimension.TIME}
_DESCRIBED = re.compile(
    r"((?:SIF )?\S*\d\w*)(?: [-–]|:)? \(?(?![A-Z]{2,5}[- ]?\d|and |to )[^\W\d]{3}.*"
)
_DOCUMENT_NUMBER = re.compile(r"\b(doc|report|drawing)\w*\W+(no|n|ref)")
_OWNER: dict[type[Record], type[Record]] = {ElementRow: Sif, MachinePart: MachineFunction}
_NOT_FOR_ALL_ROWS = ("scenario_id", "node", "tag", "device_id", "subsystem")
_OF_A_DEVICE = ("device_id", "device_type", "systematic_capability", "hft", "ptc", "useful_life")
_FIGURE = re.compile(r"(?<![\w-])\d[\d.,]* ?(?:(?:e|x ?10\^?)-\d|-?([^\W\d]{3,}|yr|h\b))")
_STATES = re.compile(r"[=%*]|\bsil ?\d|(?<![\w.])(?<!rev )(?<!version )0[.,]\d+(?![\w.])|\bfit\b")
_NUMBERING = re.compile(r"\d\d?(\.\d\d?)*\.?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./-](\d\d?|\w{3})[./-]\d\d(\d\d)?")


class Labelled(NamedTuple):
    """A label and its value, such as ``SIF: 13-PAHH-1``."""

    label: str
    value: Spot
    cells: tuple[Position, ...] = ()
    """Those of the label and of a unit."""
    listed: bool = False
    """Whether it is one entry of a list, and so holds only for its own row."""

    @property
    def heading(self) -> Heading:
        return Heading(self.label, spots=(self.value,))


def labelled_values(grid: Grid, rows: Iterable[int]) -> Iterator[Labelled]:
    """Yield each label with the value beside it or, in a row of labels alone, those below it."""
    heads: dict[int, str] = {}
    sides: dict[int, Spot] = {}  # Over a list of parameters: a part's name, or "Source".
    top = last = -1
    for row in rows:
        cells = grid.filled(row)
        if sides and cells and row == last + 1 and min(cells) < min(sides):
            yield from _under_sides(row, cells, sides)
            cells = {c: text for c, text in cells.items() if c not in sides}
        else:
            sides = _sides(row, cells)
        texts = list(cells.values())
        worded = len(texts) > 1 and not re.search(r"[\d:]", "".join(texts))
        if heads and row == last + 1 and texts and not (texts[0][1:] and _is_label(texts[0])):
            named = (match_header(label, ElementRow) for label in heads.values())
            keyed = any(meaning and meaning.field.kind is Kind.ID for meaning in named)
            for c in sorted(cells.keys() & heads.keys()):
                yield Labelled(
                    heads[c], Spot(row, c, cells[c]), ((top, c),), row > top + 1 or keyed
                )
        elif worded and 2 * sum(map(_is_label, texts)) > len(texts):
            listing = any(is_in("no_devices", text) and "desc" not in plain(text) for text in texts)
            heads, top = {} if listing else cells, row
            yield from _pairs(row, cells) if len(texts) == 2 else ()
        else:
            heads = {}
            yield from _pairs(row, cells)
        last = row


def _sides(row: int, cells: Mapping[int, str]) -> dict[int, Spot]:
    spots = [Spot(row, c, text) for c, text in cells.items()]
    if len(spots) < 3 or not is_in("heads", spots[0].text):
        return {}
    listing = is_in("no_devices", spots[1].text) and "desc" not in plain(spots[1].text)
    sides = [s for s in spots[1:] if part_named(s.text) or is_in("sources", s.text)]
    across = all(part_named(spot.text) for spot in spots[1:3])
    return {spot.column: spot for spot in sides} if listing or across else {}


def _under_sides(row: int, cells: Mapping[int, str], sides: dict[int, Spot]) -> Iterator[Labelled]:
    first = min(cells)
    for c in sorted(cells.keys() & sides.keys()):
        head, value = sides[c], Spot(row, c, cells[c])
        if part_named(head.text):
            yield Labelled(f"{head.text} {cells[first]}", value, (head[:2], (row, first)))
        else:
            yield Labelled(head.text, value, (head[:2],), True)


def _is_label(text: str) -> bool:
    return is_known_header(text) or (is_harmless(text) and not re.search(r"\d", text))


def _pairs(row: int, cells: Mapping[int, str]) -> Iterator[Labelled]:
    spots = [Spot(row, c, text) for c, text in cells.items()]
    for spot, value, unit in zip(spots, [*spots[1:], None], [*spots[2:], None, None], strict=False):
        label, _, rest = spot.text.lstrip("# ").partition(":")
        if rest.strip():
            yield Labelled(label, spot._replace(text=rest.strip()))
        elif value and not is_number(label) and not value.text.endswith(":"):
            if unit and is_number(value.text) and parse_unit(unit.text):
                yield Labelled(f"{label} ({unit.text})", value, (spot[:2], unit[:2]))
            else:
                yield Labelled(label, value, (spot[:2],))


def values_for_all(
    grid: Grid, header: Header, guide: Guide, above: range, below: Iterable[int] = ()
) -> list[Labelled]:
    """Return the labelled values around a table that hold for each of its rows."""
    region, host = header.region, header.region.table
    pinned = {
        plain(n)
        for pin in guide.pins
        if pin.table is host and pin.shape is region.shape
        for n in pin.columns
    }
    modes = any(meaning.role is Role.MODE for meaning in region.meanings)
    found: dict[str, Labelled] = {}
    for each in labelled_values(grid, [*above, *below]):
        meaning = meaning_above(each.label, host)
        if (
            meaning
            and meaning.name == "sif_id"
            and (named := _DESCRIBED.fullmatch(each.value.text))
        ):
            each = each._replace(value=each.value._replace(text=named[1]))
        if header.pin:
            if plain(each.label) in pinned - {plain(column.name) for column in region.columns}:
                found.setdefault(meaning.name if meaning else each.label, each)
        elif modes and (device := match_header(each.label, Device)) and device.name == "device_id":
            found.setdefault(device.name, each) if not device.loose else None
        elif meaning and not region.has(meaning.name) and _fits(each, meaning, above):
            found.setdefault(meaning.name, each)
    if host is ElementRow and not region.has("sif_id") and "sif_id" not in found:
        found |= _sif_in_title(grid, above)
    if modes and not region.has("device_id"):
        found.setdefault("device_id", Labelled("Device", Spot(-1, 0, own_name(grid))))
    return [each for name, each in found.items() if header.pin or _holds(name, each, host, found)]


def meaning_above(label: str, host: type[Record]) -> Meaning | None:
    meaning = match_header(label, host)
    if not meaning or meaning.record_type is Device:
        meaning = match_header(label, _OWNER.get(host, host)) or meaning
    if not meaning or meaning.part or meaning.role is not Role.WHOLE:
        return None
    loose = meaning.loose and not (meaning.name.endswith("_id") and "func" in plain(label))
    loose = loose and not (host is MachinePart and meaning.field.kind is Kind.RATING)
    return None if loose or meaning.name in _NOT_FOR_ALL_ROWS else meaning


def _fits(each: Labelled, meaning: Meaning, above: range) -> bool:
    value = each.value.text
    if each.value.row not in above:
        return meaning.field.limit or meaning.name.startswith("stated_")
    if meaning.name == "sif_id":
        return bool(re.search(r"\d", value)) and len(value.split()) < 4
    return not is_known_header(value) or parse_cell(value, meaning.field).problem is None


def _holds(name: str, each: Labelled, host: type[Record], found: Mapping[str, object]) -> bool:
    if host is Sif:
        return name in BASIS_FIELDS and is_set(each)
    if host in (Scenario, ElementRow):
        return "sif_id" in found or "tolerable_frequency" in found
    return host is MachinePart or (host is Device and "device_id" in found and name in _OF_A_DEVICE)


def is_set(each: Labelled) -> bool:
    """Return whether a label has a value beside it, and not words that explain it."""
    mode = match_header("demand_mode", Sif)
    chosen = mode and parse_cell(each.value.text, mode.field).value in mode.field.choices
    return each.value.text[0].isdigit() or bool(chosen)


def _sif_in_title(grid: Grid, above: range) -> dict[str, Labelled]:
    """Return the one SIF that the titles, or else the sheet's name, speak of."""
    lines = (" ".join(grid.rows[row]) for row in above)
    titles = " ".join(line for line in lines if not _DOCUMENT_NUMBER.search(line.lower()))
    tags = SIF_IN_WORDS.findall(titles) or SIF_IN_WORDS.findall(grid.sheet)
    return (
        {"sif_id": Labelled("SIF", Spot(-1, 0, tags[0]))} if len(set(map(fold, tags))) == 1 else {}
    )


def with_caption_units(
    grid: Grid, region: Region, rows: Iterable[int]
) -> tuple[Region, list[tuple[str, Problem]]]:
    """Give a column that has no unit the one that a title, comment or footnote states."""
    lines = [text for row in rows for text in grid.filled(row).values()]
    if len(region.header) > 1:
        lines += [
            cell for cell in grid.rows[region.header[0]] if re.search(r"rates\b|data\b", cell)
        ]
    units = [unit for line in lines if 2 < len(line) < 500 for unit in caption_units(line)]
    columns, problems = list(region.columns), []
    for place, column in enumerate(columns if units else ()):
        if (
            (m := column.meaning)
            and not m.unit
            and m.name != "mission_time"
            and m.record_type is not Sif
        ):
            found = [
                *{
                    u.factor: u for u in units if u.dimension is _CAPTIONED.get(m.field.kind)
                }.values()
            ]
            named = ", ".join(unit.text for unit in found)
            if len(found) == 1:
                columns[place] = replace(column, meaning=replace(m, unit=found[0]))
                message = f"The column's unit, {named}, was taken from a title or comment."
                problems.append((column.letter, Problem("caption_unit", message)))
            elif found:
                message = f"The titles give several units ({named}). Put the unit in the header."
                problems.append((column.letter, Problem("ambiguous_unit", message)))
    return replace(region, columns=tuple(columns)), problems


def is_date(text: str) -> bool:
    return isinstance(text, Dated) or bool(_DATE.fullmatch(text))


def has_figure(text: str) -> bool:
    """Return whether words hold a rate, a long time or a voting, or say that a thing is out."""
    found = _FIGURE.findall(plain(text))
    units = (unit for name in found if (unit := parse_unit(name.removesuffix("ly"))))
    long = any(unit.dimension is Dimension.RATE or unit.factor >= 1 for unit in units)
    return "" in found or long or ("oo" in text and bool(votings_in(text))) or casts_doubt(text)


def harmless_cells(
    grid: Grid, rows: list[int], regions: list[Region], taken: set[Position]
) -> dict[Position, Fate]:
    """Return the labels and harmless values in rows outside the tables, less those ``taken``."""
    marks: dict[Position, Fate] = {}
    for each in labelled_values(grid, rows):
        free = not any(cell in taken or marks.get(cell) is Fate.KEPT for cell in each.cells)
        if each.value[:2] in taken:
            marks |= dict.fromkeys(each.cells, Fate.LABEL)
        elif free and _is_harmless(each):
            marks |= dict.fromkeys(each.cells, Fate.LABEL) | {each.value[:2]: Fate.KEPT}
    factors = {m.unit.factor if m.unit else 1.0 for region in regions for m in region.meanings}
    first = next((row for row, cells in enumerate(grid.rows) if any(cells)), 0)
    records = [row for region in regions for row in (*region.header, *region.rows)]
    records += [row for row, _ in taken]
    top, bottom = min(records, default=len(grid.rows)), max(records, default=len(grid.rows))
    for row in rows:
        filled = grid.filled(row)
        cells = {c: text for c, text in filled.items() if (row, c) not in marks}
        start = min(filled, default=0)
        beside = len(cells) == 2 or any((row, column) in taken for column in filled)
        if (
            beside
            and _NUMBERING.fullmatch(cells.get(start, ""))
            and row <= bottom
            and (row, start) not in taken
        ):
            marks[row, start] = Fate.LABEL
            del filled[start], cells[start]
        heads = all(is_in("heads", text) for text in filled.values())
        for column, text in cells.items():
            alone, bare = len(filled) == 1, text.endswith(":") and column + 1 not in cells
            place = (
                "first"
                if (row, column) == (first, min(filled))
                else "below"
                if row > bottom
                else "above"
            )
            if is_date(text):
                marks[row, column] = Fate.KEPT
                continue
            label = heads or ((bare or (alone and row < bottom)) and _is_bare_label(text))
            if label or ((alone or row < top) and _is_title(text, place, factors)):
                marks[row, column] = Fate.LABEL
    return marks


def _is_harmless(each: Labelled) -> bool:
    label, text = each.label, each.value.text
    if holds("verdicts", label) and is_in("all_clear", text):
        return True
    meaning = match_header(label, Sif) or match_header(label, Scenario)
    worded = meaning and meaning.field.kind is Kind.TEXT and meaning.name != "safeguards"
    stated = meaning and meaning.name.startswith("stated_")
    worded = worded or (each.listed and is_in("sources", label))
    if stated or re.search(r"\d", label) or not (worded or is_harmless(label)):
        return False
    if holds("results", label) or holds("actions", label):
        return True
    # Under its heading, as in a list of revisions, a description may tell of a change.
    under = each.cells and each.cells[0][0] < each.value.row and holds("changes", label)
    return not (has_figure(text) or says_no(text) or (under and _states(text)))


def _is_bare_label(text: str) -> bool:
    """Return whether a text is one of a form's labels or headings, with no value to it."""
    short = len(text) > 2 and len(text.split()) <= 3 and not (_states(text) or text[0].isdigit())
    return short and (is_known_header(text) or names_hardware(text) or is_harmless(text))


def _is_title(text: str, place: str, factors: set[float]) -> bool:
    """A title names the sheet or gives the units that its columns have, and states nothing."""
    clauses = re.split(r"[;,.] ", text.lstrip("#/` ")) if len(text) < 300 else []
    units = {clause: {unit.factor for unit in caption_units(clause)} for clause in clauses}
    rest = [c for c in clauses if not (units[c] and units[c] <= factors and len(c.split()) < 12)]
    # A name has few words, or starts each with a capital.
    name = len(text.split()) < 3 or not re.search(r"\b[a-zà-ÿ]{4}", text)
    ends = (*words(text)[:2], *words(text)[-1:]) if len(text.split()) > 3 and not name else [text]
    named = (
        (name and (place == "first" or _DOCUMENT_NUMBER.match(text.lower())))
        or text.startswith("#")
        or any(holds("titles", w) for w in ends)
    )
    if holds("test_figures", text) and not (holds("plans", text) and len(text.split()) < 5):
        named = False
    named = len(rest) < len(clauses) or (holds("footers", text) if place == "below" else named)
    worded = not is_number(text) and len(" ".join(rest).split()) <= 14
    return text[:3] == "```" or (bool(clauses) and named and worded and not any(map(_states, rest)))


def _states(text: str) -> bool:
    counted = has_figure(text) or count_in(text) > 1
    return holds("statements", text) or counted or bool(_STATES.search(plain(text)))
