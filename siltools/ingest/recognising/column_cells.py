"""Settles a table's columns by their cells, and the fate of those that mean nothing to us."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import filterfalse, islice

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.measures import Convention
from siltools.ingest.cells.numerals import DECIMAL, CellError, parse_amount
from siltools.ingest.cells.parsing import (
    Problem,
    is_flag,
    is_nothing,
    parse_cell,
    says_no,
    votings_in,
)
from siltools.ingest.cells.phrases import names_lesser_task
from siltools.ingest.cells.units import PER_DEMAND, Dimension, Unit, parse_unit
from siltools.ingest.cells.words import key, plain, words
from siltools.ingest.grid import Grid
from siltools.ingest.layout import OWN_LAYER, RATES, Column, Fate, Meaning, Region, Role, Shape
from siltools.ingest.recognising.failure_modes import settle_mode_column
from siltools.ingest.recognising.form_columns import HEADS
from siltools.ingest.recognising.headers import match_header, unit_in
from siltools.ingest.recognising.logs import log_words, settle_log_column, without_contradictions
from siltools.ingest.recognising.titles import has_figure, is_date
from siltools.ingest.recognising.vocabulary import (
    holds,
    is_foreign,
    is_harmless,
    is_in,
    is_mitigated_frequency,
    sense,
)
from siltools.model.fields import Kind, fold
from siltools.model.tables.answers import Answer
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.logs import LOG_TYPES
from siltools.model.tables.register import Sif
from siltools.model.tags import tags_in_words

_SAMPLE = 1000
_MOST_WORDS = 30
_FACTORS = ("initiating_frequency", "enabling", "modifiers", "pfd")
_CODE = re.compile(r"[^\W\d][^\d]*(\d( ?[-–:].*)?)?|\d( ?[-–:] [^\d].*)?")
_SMALL = re.compile(r"0[.,]|[\d.,]+[eE]-")
_COUNTED = re.compile(r"\d|single|simplex|dual|double|triple|two|three|redundan|series|parallel")
_MENDS = 'If it is no part of the SIF, put "ignore" for it under [columns.sifs] in project.toml.'


def cells_of(grid: Grid, region: Region, column: Column) -> list[str]:
    """Return the first of a column's cells that hold anything."""
    if column.spots:
        return [spot.text for spot in column.spots if spot and spot.text]
    at, rows = column.index, map(grid.rows.__getitem__, region.rows)
    return list(islice((row[at] for row in rows if at < len(row) and row[at]), _SAMPLE))


def settle_columns(grid: Grid, region: Region) -> Region:
    """Return a table in which each column has its meaning or its fate."""
    columns: list[Column] = []
    for column in region.columns:
        cells = list(filterfalse(is_nothing, cells_of(grid, region, column)))
        if region.table in LOG_TYPES:
            column = settle_log_column(column, cells, region)
        elif counted := _counts_demands(grid, region, column):
            column = replace(column, meaning=counted)
        elif mitigated := _mitigated_frequency(region, column):
            column = replace(column, meaning=mitigated)
        elif classed := settle_mode_column(column, cells, region):
            column = classed
        elif (meaning := column.meaning) and meaning.rank >= 0:
            column = _second_look(column, meaning, cells, region)
        if not column.meaning and column.fate is Fate.OPEN:
            column = _unknown(column, cells, region, columns[-1] if columns else column)
            column = without_contradictions(grid, region, column)
        elif region.table in LOG_TYPES:
            column = replace(column, words=log_words(grid, region, column))
        elif column.meaning and (column.meaning.field.choices or column.meaning.field.synonyms):
            column = replace(column, words=_own_words(cells, column.meaning))
        columns.append(column)
    return replace(region, columns=tuple(columns))


def names_devices(grid: Grid, region: Region, devices: frozenset[str]) -> bool:
    """Return whether most cells of a register's plain ``Sensor`` columns are known devices."""
    mentions = (c for c in region.columns if c.meaning and c.meaning.name == "device_id")
    typed = {fold(t) for c in mentions for t in cells_of(grid, region, c) if not is_nothing(t)}
    return 2 * len(typed & devices) > len(typed)


def _counts_demands(grid: Grid, region: Region, column: Column) -> Meaning | None:
    """Match the demands in some time, beside a cause's probability for each demand."""
    unit = unit_in(column.header) if holds("demands", column.header) else None
    causes = (c for c, m in region.pairs if m.name == "initiating_frequency" and c is not column)
    typed = (plain(text) for c in causes for text in (c.header, *cells_of(grid, region, c)))
    if unit and unit.dimension is Dimension.RATE and any(map(PER_DEMAND.search, typed)):
        return Meaning(Scenario, "initiating_frequency", Role.DEMANDS, unit=unit)
    return None


def _mitigated_frequency(region: Region, column: Column) -> Meaning | None:
    """Match a LOPA's own product. One that stands before some of its factors lacks those."""
    if column.meaning or column.fate is not Fate.OPEN or not is_mitigated_frequency(column.header):
        return None
    factors = (c for c, m in region.pairs if m.name in _FACTORS and m.part != OWN_LAYER)
    last = max((c.index for c in factors if not c.spots or column.spots), default=-1)
    if not region.has("initiating_frequency") or last > column.index:
        return None
    return Meaning(Scenario, "initiating_frequency", Role.MITIGATED, unit=unit_in(column.header))


def _own_words(cells: list[str], meaning: Meaning) -> dict[str, str]:
    typed = (
        sorted(set(cells)) if meaning.role is Role.WHOLE and len(set(cells)) <= _MOST_WORDS else []
    )
    read = {text: parse_cell(text, meaning.field) for text in typed}
    return {
        str(text): parsed.value
        for text, parsed in read.items()
        if isinstance(parsed.value, str) and not parsed.problem and len(text) < 60
        if not any(
            key(text) == key(v) for v in (*meaning.field.choices, *dict(meaning.field.synonyms))
        )
    }


def _second_look(column: Column, meaning: Meaning, cells: list[str], region: Region) -> Column:
    """Return a column as what its cells show it to be, if that is not what its header says."""
    header, theirs = column.header, bool(cells) and meaning.rank > 0
    aside = replace(column, meaning=None, fate=Fate.KEPT)
    if meaning.role is Role.CLASS:
        return replace(column, meaning=None)
    if meaning.part and "configuration" in sense(header):  # It may be "fail closed".
        return column if any(votings_in(t) or _COUNTED.search(t.lower()) for t in cells) else aside
    if holds("units", header) and _mostly(cells, _is_unit):
        return replace(column, meaning=None)
    if meaning.record_type is not Scenario:
        return column
    if meaning.name == "sif_id" and theirs:
        # It may say whether there is a SIF, or give its PFD, which earns no credit.
        if all((is_flag(t) and not t.isdigit()) or _SMALL.match(t) for t in cells):
            return replace(column, meaning=None)
        if meaning.loose and not all(len(t.split()) < 3 and re.search(r"\d", t) for t in cells):
            return aside
    if meaning.name == "scenario_id":
        worded = all(len(text) > 5 and not re.search(r"\d", text) for text in cells)
        repeated = theirs and worded and max(Counter(cells).values()) > 1
        if repeated or (theirs and _mostly(cells, lambda text: len(text.split()) > 4)):
            return aside
        return (
            replace(column, meaning=replace(meaning, role=Role.NUMBERING))
            if meaning.loose
            else column
        )
    if meaning.name == "initiating_frequency" and theirs and _are_classes(column, cells, region):
        free = not region.has("likelihood")
        return replace(column, meaning=Meaning(Scenario, "likelihood") if free else None)
    return column


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(text)) for text in cells) > len(cells)


def _is_unit(text: str) -> bool:
    return bool(parse_unit(text)) and text not in "-ADSWY"


def _are_classes(column: Column, cells: list[str], region: Region) -> bool:
    """A HAZOP's plain "Frequency" is a class, such as F2, 3 or "Rare"."""
    if len(words(column.header)) > 2 or (column.meaning and column.meaning.unit):
        return False
    lopa = region.parts(Layer) or region.has("tolerable_frequency")
    # As a count a year, whole numbers ask the most of a SIF.
    counts = region.has("sif_id") and all(map(str.isdigit, cells))
    return not (lopa or counts) and all(map(_CODE.fullmatch, cells))


def _unknown(column: Column, cells: list[str], region: Region, before: Column) -> Column:
    header = column.header
    if meaning := _by_unit(column, cells, region):
        return replace(column, meaning=meaning, hint=None)
    heads = header == HEADS or (is_in("heads", header) and not holds("verdicts", header))
    if region.shape is Shape.FORM and heads and not any(map(has_figure, cells)):
        return replace(column, fate=Fate.KEPT)
    hint, designed = column.hint, bool(region.parts(Device, ElementRow))
    if hint and not designed and not holds("results", header):
        return replace(column, meaning=replace(hint, role=Role.CHECKED), hint=None)
    settled = holds("results", header) or holds("actions", header) or is_foreign(header)
    telling = (has_figure(t) or says_no(t) or count_in(t) > 1 for t in set(cells))
    harmless = is_harmless(header) and (settled or not any(telling))
    if region.table is not Scenario and not settled:  # A sentence is a remark, wherever it stands.
        harmless = harmless and not any(
            len(t.split()) > 4 and holds("statements", t) for t in set(cells)
        )
    if region.table in (Sif, ElementRow) and is_in("items", header):  # They may be further parts.
        harmless = harmless and not any(map(tags_in_words, cells))
    if holds("tasks", header) and region.table is not Scenario:  # A plan heeds a lesser task.
        lesser = region.shape is not Shape.PLAN and any(names_lesser_task(header, t) for t in cells)
        harmless = harmless and not (lesser or any(holds("task_doubts", t) for t in set(cells)))
    dated = header and cells and all(map(is_date, cells)) and not holds("figure_names", header)
    of_action = before.fate is Fate.KEPT and is_in("verdicts", header) and _is_action(before.header)
    if harmless or dated or region.table is Answer or (of_action and "stat" in plain(header)):
        return replace(column, fate=Fate.KEPT, hint=None)
    if holds("verdicts", header):
        asks = holds("approvals", header) and "not" not in words(header)
        yes = {text for text in cells if asks and key(text) in ("yes", "y", "ja", "oui", "si")}
        clear = sorted(yes | {text for text in set(cells) if is_in("all_clear", text)})
        return replace(column, words=dict.fromkeys(map(str, clear), str(Fate.KEPT)))
    hint = hint or _hint(header, cells, region)
    problem = _problem(column, hint, region) if hint and cells else None
    return replace(column, hint=None if column.hint else hint, problem=problem)


def _is_action(header: str) -> bool:
    return holds("actions", header) or not {"due", "owner", "responsible", "by"}.isdisjoint(
        words(header)
    )


def _by_unit(column: Column, cells: list[str], region: Region) -> Meaning | None:
    """Match a column of units, or of a further part's rates."""
    header = column.header
    if holds("units", header) and _mostly(cells, _is_unit):
        earlier = [m for c, m in region.pairs if c.index < column.index][-1:]
        later = [m for c, m in region.pairs if c.index > column.index][:1]
        measured = next((m for m in (*earlier, *later) if m.field.unit and m.field.numeric), None)
        return measured and Meaning(
            measured.record_type, measured.name, Role.UNIT, part=measured.part
        )
    own = unit_in(header)
    unit = own or (_unit_of(cells[0]) if cells and all(map(_unit_of, cells)) else None)
    if not unit or unit.dimension is not Dimension.RATE:
        return None
    name = " ".join(words(re.sub(r"[(\[].*", "", header).removesuffix(unit.text)))
    # A figure a year beside a valve may as well be its strokes.
    hourly = not 1e-5 < unit.factor < 1 and any(m.part and m.name in RATES for m in region.meanings)
    other = holds("no_rate_of_a_part", name) or holds("results", name) or is_foreign(name)
    if hourly and name and not (other or column.hint or match_header(name, Device)):
        return Meaning(Device, "lambda_du", Role.UNSPLIT, part=name, unit=own)
    return None


def _unit_of(text: str) -> Unit | None:
    try:
        amount = parse_amount(plain(text), DECIMAL)
    except CellError:
        return None
    return amount.unit if amount else None


def _hint(header: str, cells: list[str], region: Region) -> Meaning | None:
    """Return the field that a header misspells, or ends or starts with if the cells fit it too."""
    if is_foreign(header.partition("(")[0]) or match_header(header, region.table):
        return None
    if slip := match_header(header, region.table, slips=True):
        return slip
    typed = words(re.sub(r"[(\[].*", "", header))[:8]
    runs = (run for n in range(len(typed) - 1, 0, -1) for run in (typed[:n], typed[-n:]))
    for found in (match_header(" ".join(run), region.table) for run in runs):
        if found and not found.loose and found.role is Role.WHOLE and "stated_" not in found.name:
            figure = found.field.numeric or found.field.kind is Kind.VOTING
            read = [
                parse_cell(text, found.field, Convention(unit_in(header))) for text in cells[:20]
            ]
            if figure and read and all(each.value is not None for each in read):
                asked_for = not found.field.limit and not {"required", "target"}.isdisjoint(typed)
                return None if asked_for or _is_taken(found, region) else found
    return None


def _is_taken(meaning: Meaning, region: Region) -> bool:
    return any(
        (m.part, m.name) == (meaning.part, meaning.name) and m.role is not Role.UNSPLIT
        for m in region.meanings
    )


def _problem(column: Column, hint: Meaning, region: Region) -> Problem | None:
    """Return the error of a column that is almost surely an input."""
    parts = region.parts(Device, ElementRow)
    if parts and hint.name in RATES and not holds("no_rate_of_a_part", column.header):
        message = 'This rate belongs to no subsystem. Name one before it, as in "Valve λDU".'
        return Problem("part_left_out", f"{message} {_MENDS}")
    if parts and hint.name in ("voting", "ptc", "test_interval") and hint.part not in ("", *parts):
        message = (
            f"No column gives the rate of the {hint.part}. Name the same part in both headers."
        )
        return Problem("part_left_out", f"{message} {_MENDS}")
    slip = not column.hint and match_header(column.header, region.table, slips=True)
    decides = hint.field.kind is not Kind.TEXT and not hint.name.startswith("stated_")
    if slip and decides and not _is_taken(hint, region):
        message = f"The header is not known, but seems to misspell {hint.name}. Correct it."
        return Problem("near_miss_header", message)
    return None
