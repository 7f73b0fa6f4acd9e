"""Gives each column of a header its field, for one table that the sheet may be."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from siltools.ingest.categories import with_lettered_severities
from siltools.ingest.columns import Column, Columns, Heading, has_rate
from siltools.ingest.gate_columns import place_gates
from siltools.ingest.headers import match_header, unit_in
from siltools.ingest.snapshot import IGNORE
from siltools.ingest.vocabulary import Meaning, Role, is_foreign, look_up
from siltools.ingest.wide_headers import (
    ANY_LAYER,
    SUBSYSTEMS,
    names_a_result,
    subsystem_in,
    subsystem_of,
)
from siltools.ingest.words import key, plain
from siltools.model.fields import Kind, Record
from siltools.model.tables.hardware import Device
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

WHOLE_FUNCTION = "function"
_GRAPH_LETTERS = {"severity": "cs", "exposure": "fa", "avoidance": "pg", "demand_rate": "w"}
_FIGURE = frozenset({"probability", "prob", "p", "value", "factor"})
_NAMES_NO_PART = re.compile(r"total|overall|sum|\bsif\b|fail|rate|data|reliab|ausfall|tasa|taux")
_GENERIC = frozenset({"description", "text", "beschreibung", "descripcion", "details"})


def assign_columns(
    headings: Sequence[Heading], host: type[Record], own_headers: Mapping[str, str]
) -> Columns:
    """Return a header's columns as those of a table. ``own_headers`` is from project.toml."""
    given = {plain(header): name for header, name in own_headers.items()}
    labels = [key(heading.label) for heading in headings]
    columns: list[Column] = []
    for index, heading in enumerate(headings):
        alone = heading.label and labels.count(labels[index]) == 1
        header = " ".join(heading.label.split()) if alone else heading.text
        name = given.get(plain(heading.text)) or given.get(plain(header))
        if name == IGNORE:
            meaning = None
        elif name and (meaning := match_header(name, host)):
            meaning = replace(meaning, rank=-1, loose=False, unit=meaning.unit or unit_in(header))
        else:
            meaning = _of_factor_before(heading, columns) or _match(heading, host)
            meaning = meaning or _of_layer_before(heading, columns)
        columns.append(Column(index, header, meaning, ignored=name == IGNORE))
    if host is Sif:
        columns = _settle_subsystems(_by_subsystem(_by_position(columns)))
    if host is Scenario:
        columns = place_gates(_without_doubtful_pfd(_settle_methods(columns)))
        columns = with_lettered_severities(columns)
    return Columns(host, tuple(_settle_rivals(columns)))


def _match(heading: Heading, host: type[Record]) -> Meaning | None:
    if not heading.group or not heading.label:
        return match_header(heading.text, host) if heading.text else None
    if meaning := match_header(heading.text, host):
        return meaning
    if key(heading.label) in _GENERIC:
        meaning = match_header(heading.group, host)
        if meaning and meaning.field.kind is Kind.TEXT:
            return meaning
    if names_a_result(heading.group):
        return match_header(f"achieved {heading.label}", host)
    meaning = match_header(heading.label, host)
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
    if "prob" in plain(before[-1].header):
        return None
    if plain(heading.label).rstrip(".") not in _FIGURE:
        return None
    before[-1] = replace(before[-1], meaning=None, ignored=True)
    return previous


def _settle_methods(columns: list[Column]) -> list[Column]:
    """Give the words that a risk graph, a matrix and a LOPA share to the sheet's own method."""

    def named(name: str) -> Column | None:
        return next((c for c in columns if c.meaning and c.meaning.name == name), None)

    def lettered(letters: str) -> Column | None:
        return next((c for c in columns if key(c.header) in tuple(letters)), None)

    graph = {name: named(name) or lettered(letters) for name, letters in _GRAPH_LETTERS.items()}
    likelihood = named("likelihood")
    changes: dict[int, Meaning | None] = {}
    if likelihood and likelihood.meaning:
        if graph["exposure"] and graph["avoidance"] and likelihood.meaning.rank > 0:
            graph["demand_rate"] = graph["demand_rate"] or likelihood
        elif likelihood.meaning.unit and not named("initiating_frequency"):
            changes[likelihood.index] = replace(likelihood.meaning, name="initiating_frequency")
    if all(graph.values()):
        for name, column in graph.items():
            if column:
                known = column.meaning or Meaning(Scenario, name, 1)
                changes[column.index] = replace(known, name=name, loose=False)
    elif named("initiating_frequency") and not (graph["avoidance"] or graph["demand_rate"]):
        occupancy = named("exposure")
        if occupancy and occupancy.meaning and plain(occupancy.header).startswith("occupancy"):
            factor = look_up("occupancy factor", Scenario)
            # A remark in brackets may be a unit, now that the column is a figure.
            typed = match_header(f"occupancy factor {occupancy.header[9:]}", Scenario)
            unit, remark = occupancy.meaning.unit, typed.remark if typed else ""
            changes[occupancy.index] = replace(factor, unit=unit, remark=remark) if factor else None
    return [replace(c, meaning=changes.get(c.index, c.meaning)) for c in columns]


def _without_doubtful_pfd(columns: list[Column]) -> list[Column]:
    """In "Safeguards, PFD, SIL" the PFD may be the one that the SIF must reach."""
    settled = list(columns)
    for before, column, after in zip(columns, columns[1:], columns[2:], strict=False):
        around = [c.meaning.name if c.meaning else "" for c in (before, after)]
        if key(column.header) == "pfd" and around[0] == "safeguards" and "stated_" in around[1]:
            settled[column.index] = replace(column, meaning=None)
    return settled


def _of_layer_before(heading: Heading, before: list[Column]) -> Meaning | None:
    """Match a plain ``PFD`` or ``Tag`` that follows a layer's column or the safeguards."""
    previous = before[-1].meaning if before else None
    if not previous or not (previous.record_type is Layer or previous.name == "safeguards"):
        return None
    meaning = None if is_foreign(heading.label) else look_up(heading.label, Layer)
    if not meaning or meaning.name == "scenario_id" or not (previous.part or _is_own(previous)):
        return None
    part = previous.part or ANY_LAYER
    known = [(m.part, m.name, m.role) for column in before if (m := column.meaning)]
    if meaning.role is Role.GATE:
        return replace(meaning, part=part if heading.group else ANY_LAYER)
    return None if (part, "pfd", Role.WHOLE) in known else replace(meaning, part=part)


def _is_own(meaning: Meaning) -> bool:
    return meaning.record_type is Scenario


def _by_position(columns: list[Column]) -> list[Column]:
    """Give a plain header to the subsystem before it, where it cannot be meant for them all.

    That is so where each subsystem repeats it, and for a voting that stands between two.
    """
    hardware = {c.index: m for c in columns if (m := c.meaning) and m.record_type is not Sif}
    plain_ones = [(index, m) for index, m in hardware.items() if not m.part]
    placed = list(columns)
    for index, meaning in plain_ones:
        twins = [i for i, m in plain_ones if (m.name, m.role) == (meaning.name, meaning.role)]
        before = [m.part for i, m in hardware.items() if m.part and i < index]
        after = [m.part for i, m in hardware.items() if m.part and i > index]
        repeated = len(twins) > 1 and any(m.part for i, m in hardware.items() if i < twins[0])
        if before and (repeated or (meaning.name == "voting" and set(after) - {before[-1]})):
            placed[index] = replace(columns[index], meaning=replace(meaning, part=before[-1]))
    return placed


def _by_subsystem(columns: list[Column]) -> list[Column]:
    """Beside "Final element λDU" and no rate of the valve's own, "Valve voting" is the former's."""
    rated = {m.part for c in columns if (m := c.meaning) and has_rate([m])}
    own = {(m.part, m.name, m.role) for c in columns if (m := c.meaning)}
    settled = list(columns)
    for column in columns:
        if (m := column.meaning) and m.part in ("valve", "transmitter") and m.part not in rated:
            whole = subsystem_of(m.part)
            alone = not any(subsystem_of(part) == whole for part in rated)
            if whole in rated and alone and (whole, m.name, m.role) not in own:
                settled[column.index] = replace(column, meaning=replace(m, part=whole))
    return settled


def _settle_subsystems(columns: list[Column]) -> list[Column]:
    """Keep a register's hardware columns only where they are enough to describe a design."""
    hardware = [c.meaning for c in columns if c.meaning and c.meaning.record_type is not Sif]
    rated = {m.part for m in hardware if has_rate([m])}
    named = any(m.name == "device_id" and m.role is Role.WHOLE for m in hardware)
    designed = rated or (named and any(m.name == "test_interval" for m in hardware))
    settled = []
    for column in columns:
        meaning = column.meaning
        if meaning and meaning.record_type is not Sif:
            known = re.sub(r" \d+$", "", meaning.part) in SUBSYSTEMS
            if rated == {""} and not named and not meaning.part:
                column = replace(column, meaning=replace(meaning, part=WHOLE_FUNCTION))
            elif not designed or not _fits_design(meaning, known, rated, named):
                column = replace(column, meaning=None, passed_over=meaning)
        settled.append(column)
    return settled


def _fits_design(meaning: Meaning, known: bool, rated: set[str], named: bool) -> bool:
    if not meaning.part:
        return not has_rate([meaning])  # Beside the subsystems' rates, this is their total.
    return (known and (rated != {""} or named)) or meaning.part in rated


def _settle_rivals(columns: list[Column]) -> list[Column]:
    """Leave each field its best column. Numeric columns of one name all stay, to be compared."""
    best: dict[tuple[object, ...], Column] = {}

    def slot(meaning: Meaning) -> tuple[object, ...]:
        role = Role.WHOLE if meaning.role is Role.UNSPLIT else meaning.role
        return meaning.record_type, meaning.part, meaning.category, meaning.name, role

    mapped = [(column.meaning, column) for column in columns if column.meaning]
    for ranked, column in sorted(mapped, key=lambda pair: pair[0].rank):
        best.setdefault(slot(ranked), column)
    split = {m.part for m, _ in mapped if m.name == "lambda_d"}
    settled = []
    for column in columns:
        if meaning := column.meaning:
            winner = best[slot(meaning)]
            twin = winner.meaning and winner.meaning.rank == meaning.rank
            compared = twin and (meaning.field.numeric or meaning.field.kind is Kind.VOTING)
            # Beside a target, a plain "SIL" or "RRF" is likely the one achieved.
            compared = compared or (
                meaning.field.limit and key(column.header) not in ("sil", "rrf")
            )
            compared = compared or meaning.role is Role.GATE
            compared = compared or meaning.name == "systematic_capability"
            outdone = meaning.role is Role.UNSPLIT and meaning.part in split
            if outdone or not (winner is column or compared):
                column = replace(column, meaning=None, passed_over=meaning)
        settled.append(column)
    return settled
