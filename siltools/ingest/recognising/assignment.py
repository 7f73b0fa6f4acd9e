"""Gives each column of a header its field, for one table that the sheet may be."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from siltools.ingest.cells.words import key, plain
from siltools.ingest.layout import (
    ANY_LAYER,
    RATES,
    WHOLE_FUNCTION,
    Column,
    Fate,
    Meaning,
    Region,
    Role,
    Spot,
    is_figure,
    subsystem_of,
    unnumbered,
)
from siltools.ingest.layout_file import Pin
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.headers import match_header, unit_in
from siltools.ingest.recognising.lopa_columns import settle_lopa, under_group
from siltools.ingest.recognising.vocabulary import DATA, holds, is_foreign, is_in, look_up
from siltools.ingest.recognising.wide_headers import names_hardware, subsystem_in
from siltools.ingest.snapshot import IGNORE
from siltools.model.fields import Kind, Record
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

_NAMES_NO_PART = re.compile(r"total|overall|sum|\bsif\b|fail|rate|data|reliab|ausfall|tasa|taux")


@dataclass(frozen=True)
class Heading:
    """A column's label, and in a two-row header that of its group."""

    label: str
    group: str = ""
    enclosed: bool = False
    """Whether the group surely reaches this far: it is merged, or another follows."""
    spots: tuple[Spot | None, ...] = ()
    over_subsystems: bool = False
    """Whether its cells are such as Sensor and Final element."""

    @cached_property
    def text(self) -> str:
        return " ".join(f"{self.group} {self.label}".split())


def blank_columns(headings: Sequence[Heading]) -> list[Column]:
    """Return a header's columns with their names, and no meaning yet."""
    labels, seen = Counter(key(heading.label) for heading in headings), Counter[str]()
    columns = []
    for index, heading in enumerate(headings):
        alone = heading.label and labels[key(heading.label)] == 1
        header = " ".join(heading.label.split()) if alone else heading.text
        seen[plain(name := heading.text)] += 1
        name = f"{name} #{number}" if name and (number := seen[plain(name)]) > 1 else name
        columns.append(Column(index, header, name, spots=heading.spots))
    return columns


def assign_columns(
    headings: Sequence[Heading], blank: Sequence[Column], host: type[Record], guide: Guide
) -> Region:
    """Return a header's columns as those of a table."""
    columns: list[Column] = []
    if host is Sif:
        headings = _without_idle_groups(headings)
    for heading, column in zip(headings, blank, strict=True):
        column = _as_told(column, host, guide)
        if heading.text and not column.meaning and column.fate is Fate.OPEN:
            meaning = _of_factor_before(heading, columns) or _match(heading, host)
            meaning = meaning or _of_layer_before(heading, columns)
            column = replace(column, meaning=meaning) if meaning else column
        columns.append(column)
    if host is Sif:
        columns = _settle_subsystems(_by_subsystem(_by_position(columns)), guide)
    if host is Scenario:
        columns = settle_lopa(columns)
    if host is ElementRow:
        columns = _with_subsystem(columns, headings)
    return Region(host, tuple(_settle_rivals(columns)))


def pinned_columns(blank: Sequence[Column], pin: Pin, host: type[Record], guide: Guide) -> Region:
    """Return a header's columns as layout.toml gives them. One that it lacks is open."""
    pinned = {plain(name): each for name, each in pin.columns.items()}
    words = {plain(name): each for name, each in pin.words.items()}
    columns = []
    for column in blank:
        found = pinned.get(plain(column.name), Fate.OPEN)
        fate, meaning = (found, None) if isinstance(found, Fate) else (Fate.OPEN, found)
        own = words.get(plain(column.name), {})
        columns.append(
            _as_told(replace(column, fate=fate, meaning=meaning, words=own), host, guide)
        )
    return Region(host, tuple(columns), shape=pin.shape)


def _as_told(column: Column, host: type[Record], guide: Guide) -> Column:
    for header, name in guide.own.get(host.table, {}).items():
        if column.name and plain(header) in (plain(column.name), plain(column.header)):
            if name == IGNORE:
                return replace(column, meaning=None, fate=Fate.IGNORED)
            if meaning := match_header(name, host):
                unit = meaning.unit or unit_in(column.header)
                return replace(column, meaning=replace(meaning, rank=-1, loose=False, unit=unit))
    return column


def _without_idle_groups(headings: Sequence[Heading]) -> list[Heading]:
    """A group's label names a part only if it is known as one, or stands over a plain rate."""
    read = [(each, match_header(each.label, Sif)) for each in headings if each.group]
    parts = {each.group for each, m in read if m and m.name in RATES and not m.part}
    idle = {
        each
        for each, meaning in read
        if meaning and each.group not in parts and not names_hardware(each.group)
        if (whole := match_header(each.text, Sif)) and whole.part not in ("", meaning.part)
    }
    return [replace(each, group="") if each in idle else each for each in headings]


def _match(heading: Heading, host: type[Record]) -> Meaning | None:
    if (meaning := match_header(heading.text, host)) or not (heading.group and heading.label):
        return meaning
    if is_in("descriptions", heading.label):
        meaning = match_header(heading.group, host)
        if meaning and meaning.field.kind is Kind.TEXT:
            return meaning
    meaning = match_header(heading.label, host)
    # A label that is not merged seems to reach over the safeguards beside its ratings.
    beside = host is Scenario and meaning and meaning.name in ("safeguards", "sif_id")
    if holds("outcomes", heading.group) and not beside:
        return match_header(f"achieved {heading.label}", host)
    if host is Scenario and not meaning:
        return under_group(heading.label, heading.group, heading.enclosed)
    if not meaning or (host is Sif and meaning.record_type is Sif and subsystem_in(heading.group)):
        return None
    if meaning.field.kind is not Kind.RATE:
        return meaning
    unit = unit_in(heading.group)
    if host is Sif and meaning.record_type is Device and not meaning.part:
        if part := subsystem_in(heading.group):
            meaning = replace(meaning, part=part)
        elif not unit and not _NAMES_NO_PART.search(plain(heading.group)):
            meaning = replace(meaning, part=plain(heading.group))
    return replace(meaning, unit=meaning.unit or unit)


def _of_factor_before(heading: Heading, before: list[Column]) -> Meaning | None:
    """Match a plain ``Probability`` after a modifier's column, which then holds only words."""
    previous = before[-1].meaning if before else None
    if not previous or previous.name not in ("enabling", "modifiers") or previous.rank < 1:
        return None
    if "prob" in plain(before[-1].header) or not is_in("figures", heading.label):
        return None
    before[-1] = replace(before[-1], meaning=None, fate=Fate.KEPT)
    return previous


def _of_layer_before(heading: Heading, before: list[Column]) -> Meaning | None:
    """Match a plain ``PFD`` or ``Tag`` that follows a layer's column or the safeguards."""
    previous = before[-1].meaning if before else None
    if not previous or not (previous.part or previous.name == "safeguards"):
        return None
    meaning = None if is_foreign(heading.label) else look_up(heading.label, Layer)
    if (
        not meaning
        or meaning.name == "scenario_id"
        or previous.record_type not in (Layer, Scenario)
    ):
        return None
    part = previous.part or ANY_LAYER
    known = [(m.part, m.name, m.role) for column in before if (m := column.meaning)]
    if meaning.role is Role.GATE:
        return replace(meaning, part=part if heading.group else ANY_LAYER)
    return None if (part, "pfd", Role.WHOLE) in known else replace(meaning, part=part)


def _with_subsystem(columns: list[Column], headings: Sequence[Heading]) -> list[Column]:
    """Beside a SIF, a column of subsystems is known by its cells, whatever it is called."""
    names = {column.meaning.name for column in columns if column.meaning}
    for column in columns if "sif_id" in names and "subsystem" not in names else ():
        free = column.meaning.loose if column.meaning else column.fate is Fate.OPEN
        if free and headings[column.index].over_subsystems:
            meaning = Meaning(ElementRow, "subsystem", rank=1)
            columns[column.index] = replace(column, meaning=meaning)
            break
    return columns


def _by_position(columns: list[Column]) -> list[Column]:
    """Give a plain header to the subsystem before it, where it cannot be meant for them all.

    That is so where each subsystem repeats it, and for a voting that stands between two.
    """
    hardware = {c.index: m for c in columns if (m := c.meaning) and m.record_type is not Sif}
    plain_ones = [(index, m) for index, m in hardware.items() if not m.part]
    for index, meaning in plain_ones:
        twins = [i for i, m in plain_ones if (m.name, m.role) == (meaning.name, meaning.role)]
        before = [m.part for i, m in hardware.items() if m.part and i < index]
        after = [m.part for i, m in hardware.items() if m.part and i > index]
        repeated = len(twins) > 1 and any(m.part for i, m in hardware.items() if i < twins[0])
        if meaning.name == "test_interval":  # Side by side, they are two intervals for them all.
            repeated &= any(m.part for i, m in hardware.items() if twins[0] < i < twins[-1])
        if before and (repeated or (meaning.name == "voting" and set(after) - {before[-1]})):
            columns[index] = replace(columns[index], meaning=replace(meaning, part=before[-1]))
    return columns


def _by_subsystem(columns: list[Column]) -> list[Column]:
    """Beside "Final element λDU" and no rate of the valve's own, "Valve voting" is the former's."""
    rated = {m.part for c in columns if (m := c.meaning) and m.name in RATES}
    own = {(m.part, m.name, m.role) for c in columns if (m := c.meaning)}
    for column in columns:
        if (m := column.meaning) and m.part in ("valve", "transmitter") and m.part not in rated:
            whole = subsystem_of(m.part)
            alone = not any(subsystem_of(part) == whole for part in rated)
            if whole in rated and alone and (whole, m.name, m.role) not in own:
                columns[column.index] = replace(column, meaning=replace(m, part=whole))
    return columns


def _settle_subsystems(columns: list[Column], guide: Guide) -> list[Column]:
    """Keep a register's hardware columns only where they are enough to describe a design."""
    hardware = [(c, m) for c in columns if (m := c.meaning) and m.record_type is not Sif]
    rated = {m.part for _, m in hardware if m.name in RATES}
    sources = (Role.WHOLE, Role.MENTION) if guide.devices else (Role.WHOLE,)
    named = any(m.name == "device_id" and m.role in sources for _, m in hardware)
    designed = bool(rated or (named and any(m.name == "test_interval" for _, m in hardware)))
    declared = {m.part for _, m in hardware if is_figure(m) and m.name == "pfd" and m.part}
    # With no rate, subsystems' PFDs are results, unless no other sheet has a design.
    designed = designed or bool(declared and guide.devices is not None)
    for column, meaning in hardware:
        known = unnumbered(meaning.part) in DATA["parts"]["subsystem"]
        # Beside the subsystems' rates, one that names no part is their total.
        fits = (known and (rated != {""} or named)) or meaning.part in rated | declared
        if rated == {""} and not named and not meaning.part:
            column = replace(column, meaning=replace(meaning, part=WHOLE_FUNCTION))
        elif not designed or not (fits if meaning.part else not is_figure(meaning)):
            column = replace(column, meaning=None, hint=meaning)
        columns[column.index] = column
    return columns


def _settle_rivals(columns: list[Column]) -> list[Column]:
    """Leave each field its best column. Those that are compared or combined all stay."""

    def slot(meaning: Meaning) -> tuple[object, ...]:
        role = Role.WHOLE if meaning.role is Role.UNSPLIT else meaning.role
        return meaning.record_type, meaning.part, meaning.category, meaning.name, role

    best: dict[tuple[object, ...], tuple[Column, Meaning]] = {}
    mapped = [(column, column.meaning) for column in columns if column.meaning]
    for column, meaning in sorted(mapped, key=lambda pair: pair[1].rank):
        best.setdefault(slot(meaning), (column, meaning))
    split = {m.part for _, m in mapped if m.name == "lambda_d"}
    for column, meaning in mapped:
        winner, won = best[slot(meaning)]
        field = meaning.field
        stays = (
            winner is column
            or (won.rank == meaning.rank and (field.numeric or field.kind is Kind.VOTING))
            # Beside a target, a plain "SIL" or "RRF" is likely the one achieved.
            or (field.limit and key(column.header) not in ("sil", "rrf"))
            or meaning.role in (Role.GATE, Role.FACTOR, Role.LONGER)
            or meaning.name == "systematic_capability"
            or (field.numeric and meaning.name == "test_interval" and not meaning.loose)
        )
        if not stays or (meaning.role is Role.UNSPLIT and meaning.part in split):
            idle = meaning.role is Role.UNSPLIT or meaning.name.startswith("stated_")
            named = field.kind in (Kind.ID, Kind.ID_LIST) and meaning.loose
            idle = idle or named or field.kind is Kind.TEXT
            fate = Fate.KEPT if idle and meaning.record_type is not Layer else Fate.OPEN
            columns[column.index] = replace(column, meaning=None, fate=fate)
    return columns
