"""Sheets that give hardware beside something else: a wide register, or elements with rates."""

import re
from dataclasses import replace

from siltools.ingest.cells import Problem, parse_cell, votings_in
from siltools.ingest.columns import Column
from siltools.ingest.harvest import Draft
from siltools.ingest.rows import RowReader, check_count
from siltools.ingest.vocabulary import Meaning, Role
from siltools.model.fields import Cell, Kind, fields_of, fold
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif

_NO_SUBSYSTEM = (
    "The {} has no device or rate, though the SIF's other subsystems have. Fill it in, or type "
    "n/a if the SIF has none."
)
_SHARED_VOTING = Problem(
    "warning",
    "shared_voting",
    "One voting is given for the whole SIF, so each subsystem was given it. If they differ, "
    "give each a column, such as Sensor voting.",
)
_SIF_FROM_ABOVE = Problem(
    "note", "sif_from_above", "Each SIF is named in its first row only, so this row is that SIF's."
)
_ORPHAN_BELOW = Problem(
    "error",
    "element_without_sif",
    "The next row has no sif_id, so it may be more of this SIF. Give every row its SIF.",
)


def read_register(reader: RowReader) -> list[Draft]:
    """Return each row's SIF and, where the sheet is wide, its elements and devices."""
    own = reader.columns.of(Sif)
    parts = reader.columns.parts
    # "Sensor voting" beside "Sensor 1 λDU" and "Sensor 2 λDU" is theirs, and no part of its own.
    leaves = [
        part
        for part in parts
        if not any(_parent(other) == part != other for other in parts)
        or any(_is_source(meaning) for _, meaning in _own_columns(reader, part))
    ]
    plans = {part: _inherited(reader, part) for part in leaves}
    drafts, above = [], None
    for row in reader.rows:
        sif = reader.draft(Sif, row, own)
        reader.add_rest(sif, row)
        drafts.append(sif)
        if plans and "sif_id" in sif.values:
            drafts += _unfold(reader, row, sif, plans)
            above = sif
        elif above:
            above.report(_ORPHAN_BELOW, "sif_id")
    return drafts


def read_elements(reader: RowReader) -> list[Draft]:
    """Return each row's element, and the devices whose rates stand in those rows."""
    own, rates = reader.columns.of(ElementRow), reader.columns.of(Device)
    drafts: list[Draft] = []
    devices: dict[str, list[Draft]] = {}
    elements = [reader.draft(ElementRow, row, own) for row in reader.rows]
    _place_orphans(elements)
    for row, element in zip(reader.rows, elements, strict=True):
        reader.add_rest(element, row)
        drafts.append(element)
        device = reader.draft(Device, row, rates) if rates else None
        if device and _has_rate(device):
            names = (element.values.get(name) for name in ElementRow.identity)
            name = element.values.setdefault("device_id", " ".join(filter(None, names)))
            like = devices.setdefault(fold(name), [])
            if device.findings or all(device.values != other.values for other in like):
                like.append(device)
                device.cells["device_id"] = element.cells.get("device_id") or Cell(name)
        elif device:
            element.extra |= {cell.header: cell.text for cell in device.cells.values() if cell.text}
    for like in devices.values():
        for device in like if len({repr(d.values) for d in like}) > 1 else like[:1]:
            device.values["device_id"] = device.cells["device_id"].text
            drafts.append(device)
    return drafts


def _place_orphans(elements: list[Draft]) -> None:
    """A blank sif_id repeats the one above only where every SIF is written that way."""
    named = "".join("x" if element.cells["sif_id"].text else " " for element in elements)
    in_blocks = bool(re.fullmatch(r"(x +)+", named))
    above = None
    for element in elements:
        if "sif_id" in element.values:
            above = element
        elif above and in_blocks and not element.cells["sif_id"].text:
            element.values["sif_id"] = above.values["sif_id"]
            element.report(_SIF_FROM_ABOVE, "sif_id")
        elif above:
            above.report(_ORPHAN_BELOW, "sif_id")


def _parent(part: str) -> str:
    return re.sub(r" \d+$", "", part)


def _is_source(meaning: Meaning) -> bool:
    return meaning.name in (*Device.needs_one_of, "device_id")


def _own_columns(reader: RowReader, part: str) -> list[tuple[Column, Meaning]]:
    return reader.columns.of(ElementRow, part) + reader.columns.of(Device, part)


def _inherited(reader: RowReader, part: str) -> list[list[tuple[Column, Meaning]]]:
    """Return a part's own columns, then those that fill its blanks, the nearest first."""
    wider = [name for name in dict.fromkeys((_parent(part), "")) if name != part]
    shared = [[p for p in _own_columns(reader, name) if not _is_source(p[1])] for name in wider]
    return [_own_columns(reader, part), *shared]


def _has_rate(device: Draft) -> bool:
    broken = {finding.field for finding in device.findings if finding.severity == "error"}
    return any(name in device.values or name in broken for name in Device.needs_one_of)


def _unfold(
    reader: RowReader, row: int, sif: Draft, plans: dict[str, list[list[tuple[Column, Meaning]]]]
) -> list[Draft]:
    drafts, absent = [], []
    for part, levels in plans.items():
        element, device = _read_part(reader, row, part, levels)
        element.values |= {"sif_id": sif.values["sif_id"], "subsystem": _parent(part)}
        element.cells["sif_id"] = sif.cells["sif_id"]
        if _has_rate(device):
            if "device_id" in element.values:
                device.values.setdefault("description", element.values["device_id"])
            name = f"{sif.values['sif_id']} {part}"
            element.values["device_id"] = device.values["device_id"] = name
            drafts += [element, device]
        elif "device_id" in element.values or element.findings:
            drafts.append(element)
        elif part == _parent(part):
            absent.append((part, element.cells | device.cells))
    for part, cells in absent if drafts else ():
        cell = next((cells[n] for n in (*Device.needs_one_of, "device_id") if n in cells), None)
        if cell and cell.text and not parse_cell(cell.text, fields_of(Device)["lambda_du"]).problem:
            message = f"The SIF has no {part}, so its PFD holds nothing for one."
            sif.report(Problem("warning", "no_subsystem", message), cell=cell)
        else:
            sif.report(Problem("error", "blank_subsystem", _NO_SUBSYSTEM.format(part)), cell=cell)
    if drafts and len(plans) > 1:
        shared = [c for c, m in reader.columns.of(ElementRow) if m.field.kind is Kind.VOTING]
        for column in shared:
            users = (d for d in drafts if d.cells.get("voting", Cell("")).column == column.letter)
            if any(getattr(user.values.get("voting"), "n", 1) > 1 for user in users):
                sif.report(_SHARED_VOTING, cell=Cell(reader.text(row, column.index), column.letter))
    return drafts


def _read_part(
    reader: RowReader, row: int, part: str, levels: list[list[tuple[Column, Meaning]]]
) -> tuple[Draft, Draft]:
    chosen: dict[str, list[tuple[Column, Meaning]]] = {}
    counts = [pair for pair in levels[0] if pair[1].role is Role.COUNT]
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
    if part != _parent(part):
        voted = any(m.name == "voting" and m.part == _parent(part) for _, m in columns)
        element.values.setdefault("channel" if voted else "group", part.rpartition(" ")[2])
    return element, device
