"""A register, which may give each SIF's hardware in its columns."""

import re
from dataclasses import replace
from typing import TypeAlias

from siltools.ingest.cells import Parsed, Problem, is_nothing, parse_cell, votings_in
from siltools.ingest.columns import Column
from siltools.ingest.element_sheet import ORPHAN_BELOW, gives_rate
from siltools.ingest.harvest import Draft
from siltools.ingest.register_rows import add_bracketed_targets, fold_into, is_more_of
from siltools.ingest.rows import RowReader
from siltools.ingest.several_devices import arrange_rows, check_count, count_devices
from siltools.ingest.vocabulary import Meaning, Role
from siltools.ingest.wide_headers import subsystem_of
from siltools.model.fields import Cell, Kind, fields_of
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif
from siltools.model.tags import listed_tags, may_be_range

_NO_SUBSYSTEM = (
    "The {} has no device or rate, though the SIF's other subsystems have. Fill it in, or type "
    "n/a if the SIF has none. If other columns give its parts' rates, name those parts in its "
    "headers, as in Valve voting."
)
_SHARED_VOTING = Problem(
    "shared_voting",
    "One voting is given for the whole SIF, so each subsystem was given it. If they differ, "
    "give each a column, such as Sensor voting.",
)
_IN_EACH_CHANNEL = Problem(
    "part_in_each_channel",
    "Each channel of this voting was given one of each of the subsystem's parts. If the channels "
    "share one, such as a solenoid, give each part a voting column of its own.",
)
_FOR_NO_PART = Problem(
    "rows_disagree",
    "The SIF's rows differ here, and this one names no device of its own. Make them agree.",
)
_ONE_FOR_SEVERAL = Problem(
    "part_counted_once",
    "This part is counted once, though several of another part of its subsystem must work. If "
    "each has its own, give it their voting.",
)
_LONGER_INTERVAL = Problem(
    "test_may_be_partial",
    "This may be a partial test, so the SIF's longer interval was taken. If it is the proof test, "
    "say so in the header.",
)

_Levels: TypeAlias = list[list[tuple[Column, Meaning]]]


def read_register(reader: RowReader, alone: bool) -> list[Draft]:
    """Return each row's SIF and, where the sheet is wide, its elements and devices.

    ``alone`` is whether the rows are the register's only, and not also a LOPA's causes.
    """
    own = reader.columns.of(Sif)
    parts = reader.columns.parts
    # "Sensor voting" beside "Sensor 1 λDU" and "Sensor 2 λDU" is theirs, and no part of its own.
    leaves = [
        part
        for part in parts
        if not any(_whole(reader, other) == part != other for other in parts)
        or any(_is_source(meaning) for _, meaning in _own_columns(reader, part))
    ]
    plans = {(part, _whole(reader, part)): _inherited(reader, part) for part in leaves}
    drafts: list[Draft] = []
    above: Draft | None = None
    designs: list[list[Draft]] = []
    for row in reader.rows:
        sif = reader.draft(Sif, row, own)
        reader.add_rest(sif, row)
        add_bracketed_targets(sif, reader, row)
        if not plans or "sif_id" not in sif.values:
            drafts.append(sif)
            if above:
                above.report(ORPHAN_BELOW, "sif_id")
        elif above and designs[-1] and is_more_of(sif, above, reader, row):
            more = _further(reader, row, sif, plans, designs[-1], alone)
            fold_into(above, sif)
            designs[-1] += more
            drafts += more
        else:
            designs.append(_unfold(reader, row, sif, plans))
            drafts += [sif, *designs[-1]]
            above = sif
    for design in designs:
        if design and design[0].origin.row != design[-1].origin.row:
            arrange_rows([draft for draft in design if draft.record_type is ElementRow])
    return drafts


def _further(
    reader: RowReader,
    row: int,
    sif: Draft,
    plans: dict[tuple[str, str], _Levels],
    earlier: list[Draft],
    alone: bool,
) -> list[Draft]:
    """Return the hardware that a further row adds to its SIF's."""
    merged = any((row, c.index) in reader.grid.merged for c, m in reader.columns.of(Sif))
    more: list[Draft] = []
    for names, levels in plans.items():
        own = [c for level in levels for c, m in level if m.part and reader.is_own(row, c)]
        drafts = _unfold(reader, row, sif, {names: levels}) if own else []
        if own and not drafts:
            if not all(is_nothing(reader.text(row, column.index)) for column in own):
                problem = Problem("blank_subsystem", _NO_SUBSYSTEM.format(names[0]))
                sif.report(problem, cell=Cell(reader.text(row, own[0].index), own[0].letter))
            continue
        # What each row repeats, tag and all, is one device. With no tag, a merged SIF tells.
        repeats = all(any(_is_like(draft, other) for other in earlier) for draft in drafts)
        if repeats and not (drafts and merged and alone and "tag" not in drafts[0].values):
            continue
        if len(drafts) > 1:
            taken = sum(draft.record_type is Device for draft in earlier)
            for draft in drafts:
                draft.values["device_id"] += f" ({taken + 1})"
        more += drafts
    first = (earlier[0].origin.row or 1) - 1
    for column, _ in () if more else reader.columns.of(ElementRow):
        if (text := reader.text(row, column.index)) not in ("", reader.text(first, column.index)):
            sif.report(_FOR_NO_PART, cell=Cell(text, column.letter))
    return more


def _is_like(draft: Draft, other: Draft) -> bool:
    return draft.values == other.values and not any(f.severity == "error" for f in draft.findings)


def _parent(part: str) -> str:
    return re.sub(r" \d+$", "", part)


def _whole(reader: RowReader, part: str) -> str:
    """Return a part's subsystem. A solenoid is the final element's, if that has only a voting."""
    whole, parts = subsystem_of(part), reader.columns.parts
    if whole not in parts or any(_is_source(m) for _, m in _own_columns(reader, whole)):
        return _parent(part)
    members = [other for other in parts if subsystem_of(other) == whole]
    voted = any(m.name == "voting" for each in members for _, m in _own_columns(reader, each))
    return _parent(part) if voted or any(each != _parent(each) for each in members) else whole


def _is_source(meaning: Meaning) -> bool:
    return meaning.name in (*Device.needs_one_of, "device_id")


def _own_columns(reader: RowReader, part: str) -> list[tuple[Column, Meaning]]:
    return reader.columns.of(ElementRow, part) + reader.columns.of(Device, part)


def _inherited(reader: RowReader, part: str) -> _Levels:
    """Return a part's own columns, then those that fill its blanks, the nearest first."""
    wider = [name for name in dict.fromkeys((_whole(reader, part), "")) if name != part]
    shared = [[p for p in _own_columns(reader, name) if not _is_source(p[1])] for name in wider]
    return [_own_columns(reader, part), *shared]


def _unfold(
    reader: RowReader, row: int, sif: Draft, plans: dict[tuple[str, str], _Levels]
) -> list[Draft]:
    drafts, absent = [], []
    for (part, whole), levels in plans.items():
        element, device = _read_part(reader, row, part, levels)
        element.values |= {"sif_id": sif.values["sif_id"], "subsystem": whole}
        if whole != _parent(part):
            element.values.setdefault("channel", "all")
            if getattr(element.values.get("voting"), "redundant", False) and gives_rate(device):
                element.report(_IN_EACH_CHANNEL, "voting")
        element.cells["sif_id"] = sif.cells["sif_id"]
        if gives_rate(device):
            if "device_id" in element.values:
                device.values.setdefault("description", element.values["device_id"])
            name = f"{sif.values['sif_id']} {part}"
            element.values["device_id"] = device.values["device_id"] = name
            drafts += [element, device]
        elif "device_id" in element.values or element.findings:
            drafts.append(element)
        elif part == _parent(part):
            headers = {column.letter for column, _ in levels[0]}
            typed = (element.cells | device.cells).items()
            absent.append((part, {name: cell for name, cell in typed if cell.column in headers}))
    for part, cells in absent if drafts else ():
        cell = next((cells[n] for n in (*Device.needs_one_of, "device_id") if n in cells), None)
        named = not all(is_nothing(cells[n].text) for n in ("tag", "voting") if n in cells)
        if cell and cell.text and is_nothing(cell.text) and not named:
            message = (
                f"The {part} has no rate, so the PFD holds nothing for it. Give its rate, or "
                f"answer that the SIF has no {part}."
            )
            sif.report(Problem("no_subsystem", message), cell=cell)
        else:
            sif.report(Problem("blank_subsystem", _NO_SUBSYSTEM.format(part)), cell=cell)
    if drafts and len(plans) > 1:
        _report_shared_voting(reader, row, sif, drafts)
        _report_single_parts([draft for draft in drafts if draft.record_type is ElementRow])
    return drafts


def _report_single_parts(elements: list[Draft]) -> None:
    """Two valves that must both close may have a solenoid each."""
    wholes = [(subsystem_of(element.values["subsystem"]), element) for element in elements]
    several = {whole for whole, each in wholes if getattr(each.values.get("voting"), "m", 1) > 1}
    for whole, element in wholes:
        if whole and whole in several and "voting" not in element.values:
            element.report(_ONE_FOR_SEVERAL, "voting")


def _report_shared_voting(reader: RowReader, row: int, sif: Draft, drafts: list[Draft]) -> None:
    for column in (c for c, m in reader.columns.of(ElementRow) if m.field.kind is Kind.VOTING):
        users = (d for d in drafts if d.cells.get("voting", Cell("")).column == column.letter)
        if any(getattr(user.values.get("voting"), "n", 1) > 1 for user in users):
            sif.report(_SHARED_VOTING, cell=Cell(reader.text(row, column.index), column.letter))


def _read_part(reader: RowReader, row: int, part: str, levels: _Levels) -> tuple[Draft, Draft]:
    chosen: dict[str, list[tuple[Column, Meaning]]] = {}
    counts = [(c, m) for level in levels for c, m in level if m.role is Role.COUNT and m.part]
    for level in ([pair for pair in each if pair[1].role is not Role.COUNT] for each in levels):
        open_names = {
            meaning.name
            for _, meaning in level
            if not any(reader.text(row, c.index) for c, _ in chosen.get(meaning.name, ()))
        }
        for name in open_names:
            chosen[name] = [(c, m) for c, m in level if m.name == name]
    columns = sorted(
        (pair for pairs in chosen.values() for pair in pairs), key=lambda p: p[0].index
    )
    mentions = [pair for pair in columns if pair[1].role is Role.MENTION]
    if len(chosen.get("device_id", ())) > len(mentions):
        columns = [pair for pair in columns if pair not in mentions]
    element, device = (
        reader.draft(kind, row, [(c, m) for c, m in columns if m.record_type is kind])
        for kind in (ElementRow, Device)
    )
    own_voting = any(
        m.name == "voting" and m.part and reader.text(row, c.index) for c, m in columns
    )
    for column, meaning in mentions if not own_voting else ():
        # As in the cell "3 detectors (2oo3)", or the header "Sensor (2oo3)".
        cell, _ = reader.parse(row, column, meaning)
        text = cell.text if votings_in(cell.text) else column.header
        if cell.text and votings_in(text):
            voting = parse_cell(text, fields_of(ElementRow)["voting"])
            element.take("voting", replace(cell, text=text), voting)
    for column, meaning in counts:
        check_count(element, *reader.parse(row, column, meaning))
    _keep_longer_interval(element, reader, row, levels)
    # A numbered part is one of the devices that its subsystem's tags list.
    listing = [
        reader.parse(row, c, m)[0]
        for c, m in (*columns, *mentions)
        if (m.name == "tag" or m.role is Role.MENTION) and (m.part == part or part == _parent(part))
    ]
    if gives_rate(device) or "device_id" in element.values:
        count_devices(element, listing, element.values.get("voting"))
    for cell in listing if gives_rate(device) and "tag" not in element.values else ():
        if len(listed_tags(cell.text)) > 1 or may_be_range(cell.text):
            element.take("tag", cell, Parsed(cell.text))  # for validation to count
    if part != _parent(part):
        voted = any(m.name == "voting" and m.part == _parent(part) for _, m in columns)
        element.values.setdefault("channel" if voted else "group", part.rpartition(" ")[2])
    return element, device


def _keep_longer_interval(element: Draft, reader: RowReader, row: int, levels: _Levels) -> None:
    """A plain "Valve test" overrides the SIF's interval only to lengthen it."""
    own = element.values.get("test_interval")
    if own is None or not any(m.name == "test_interval" and m.loose for _, m in levels[0]):
        return
    for pair in (p for level in levels[1:] for p in level if p[1].name == "test_interval"):
        cell, parsed = reader.parse(row, *pair)
        if isinstance(parsed.value, float) and parsed.value > element.values["test_interval"]:
            element.report(_LONGER_INTERVAL, "test_interval")
            element.take("test_interval", cell, parsed)
