"""A register, which may give each SIF's hardware in its columns."""

from bisect import bisect_left
from collections.abc import Sequence

from siltools.ingest.cells.parsing import (
    SIL_WITH_FIGURE,
    Problem,
    is_nothing,
    parse_cell,
)
from siltools.ingest.cells.words import plain
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.devices import gives_figure, settle_pfd
from siltools.ingest.extracting.elements import ORPHAN_BELOW
from siltools.ingest.extracting.parts import Part, parts_of
from siltools.ingest.extracting.rows import RowReader, take_twin
from siltools.ingest.extracting.several_devices import arrange_rows
from siltools.ingest.layout import Meaning, Pair, Role, subsystem_of
from siltools.model.fields import Cell, Kind, fold
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif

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
_SURE_PARTS = ("sensor", "logic", "final element")


def read_register(reader: RowReader, rows: Sequence[int], alone: bool) -> list[Draft]:
    """Return each row's SIF and, where the sheet is wide, its elements and devices.

    ``alone`` is whether the rows are the register's only, and not also a LOPA's causes.
    """
    own, parts = reader.own(Sif), parts_of(reader.region)
    drafts: list[Draft] = []
    above: Draft | None = None
    designs: list[list[Draft]] = []
    for row in rows:
        sif = read_sif(reader, row, own)
        if reader.region.table is Sif:
            reader.add_rest(sif, row)
        if not parts or "sif_id" not in sif.values:
            drafts.append(sif)
            if above:
                above.report(ORPHAN_BELOW, "sif_id")
        elif above and designs[-1] and _is_more_of(sif, above, reader):
            more = _further(reader, row, sif, parts, designs[-1], alone)
            said = {(found.code, found.typed) for found in above.findings}
            sif.findings = [f for f in sif.findings if (f.code, f.typed) not in said]
            above.absorb(sif)
            designs[-1] += more
            drafts += more
        else:
            designs.append(_unfold(reader, row, sif, parts))
            drafts += [sif, *designs[-1]]
            above = sif
    for design in designs:
        if design and design[0].row != design[-1].row:
            arrange_rows([draft for draft in design if draft.record_type is ElementRow])
    return drafts if alone else _without_repeats(drafts)


def read_sif(reader: RowReader, row: int, columns: list[Pair]) -> Draft:
    """Return a row's SIF, with the 500 of ``SIL 2 (RRF 500)``, which asks more than the SIL."""
    sif = reader.draft(Sif, row, columns)
    for column, meaning in columns:
        text = reader.text(row, column) if meaning.name == "target_sil" else ""
        if len(text) > 6 and (found := SIL_WITH_FIGURE.fullmatch(plain(text))):
            target = Meaning(Sif, f"target_{found[2]}")
            cell, _ = reader.parse(row, column, meaning)
            take_twin(sif, target, cell, parse_cell(found[3], target.field))
    return sif


def _without_repeats(drafts: list[Draft]) -> list[Draft]:
    """Keep one copy of what a SIF's several causes repeat. Rows that differ stay, as duplicates."""
    by_row: dict[int, list[Draft]] = {}
    for draft in drafts:
        by_row.setdefault(draft.row, []).append(draft)
    kept: dict[str, list[Draft]] = {}
    for row in by_row.values():
        row[0].guest = True
        if "sif_id" in row[0].values:
            first = kept.setdefault(repr([(d.values, d.broken) for d in row]), row)
            first[0].read += [read for draft in row if first is not row for read in draft.read]
    return [draft for row in kept.values() for draft in row]


def _is_more_of(sif: Draft, above: Draft, reader: RowReader) -> bool:
    """Return whether a row goes on with the SIF above: its id is merged, or it has a new tag."""
    if any(above.values.get(name) != value for name, value in sif.values.items()):
        return False
    rows = reader.rows[bisect_left(reader.rows, above.row) : bisect_left(reader.rows, sif.row)]
    for column, meaning in reader.region.pairs:
        if meaning.name == "sif_id" and reader.is_copy(sif.row, column):
            return True
        text = reader.text(sif.row, column) if meaning.name == "tag" else ""
        if text and fold(text) not in (fold(reader.text(row, column)) for row in rows):
            return True
    return False


def _further(
    reader: RowReader,
    row: int,
    sif: Draft,
    parts: list[Part],
    earlier: list[Draft],
    alone: bool,
) -> list[Draft]:
    """Return the hardware that a further row adds to its SIF's."""
    merged = any(reader.is_copy(row, c) for c, m in reader.own(Sif))
    more: list[Draft] = []
    for part in parts:
        own = [c for c, m in part.columns if m.part and reader.is_own(row, c)]
        drafts = _unfold(reader, row, sif, [part]) if own else []
        if own and not drafts:
            if not all(is_nothing(reader.text(row, column)) for column in own):
                problem = Problem("blank_subsystem", _NO_SUBSYSTEM.format(part.name))
                sif.report(problem, cell=Cell(reader.text(row, own[0]), own[0].letter))
            continue
        # What each row repeats, tag and all, is one device. With no tag, a merged SIF tells.
        repeats = all(any(_is_like(draft, other) for other in earlier) for draft in drafts)
        if repeats and not (drafts and merged and alone and "tag" not in drafts[0].values):
            sif.read += [read for draft in drafts for read in draft.read]
            continue
        if len(drafts) > 1:
            taken = sum(draft.record_type is Device for draft in earlier)
            for draft in drafts:
                draft.values["device_id"] += f" ({taken + 1})"
        more += drafts
    first = earlier[0].row
    for column, _ in () if more else reader.region.of(ElementRow):
        if (text := reader.text(row, column)) not in ("", reader.text(first, column)):
            sif.report(_FOR_NO_PART, cell=Cell(text, column.letter))
    sif.read.append((row, [] if more else reader.region.of(ElementRow)))
    return more


def _is_like(draft: Draft, other: Draft) -> bool:
    return draft.values == other.values and not draft.broken


def _unfold(reader: RowReader, row: int, sif: Draft, parts: list[Part]) -> list[Draft]:
    drafts, absent = [], []
    for part in parts:
        element, device = part.read(reader, row)
        element.values |= {"sif_id": sif.values["sif_id"], "subsystem": part.subsystem}
        if part.subsystem != part.kind:
            element.values.setdefault("channel", "all")
            if getattr(element.values.get("voting"), "redundant", False) and gives_figure(device):
                element.report(_IN_EACH_CHANNEL, "voting")
        element.cells["sif_id"] = sif.cells["sif_id"]
        if gives_figure(device):
            settle_pfd(element, device)
            name = f"{sif.values['sif_id']} {part.name}"
            if "device_id" in element.values:
                device.values.setdefault("description", element.values["device_id"])
                # A device that is named may be a handbook's, of which a PFD is only the result.
                named = any(m.name == "device_id" and m.role is Role.WHOLE for _, m in part.own)
                name = element.values["device_id"] if device.guest and named else name
            element.values["device_id"] = device.values["device_id"] = name
            drafts += [element, device]
        elif "device_id" in element.values or element.findings:
            drafts.append(element)
        elif part.name == part.kind:
            headers = {column.header for column, _ in part.own}
            typed = (element.cells | device.cells).items()
            absent.append(
                (part.name, {name: cell for name, cell in typed if cell.header in headers})
            )
    for name, cells in absent if drafts else ():
        _report_absent(sif, name, cells)
    if drafts and len(parts) > 1:
        _report_shared_voting(reader, row, sif, drafts)
        _report_single_parts([draft for draft in drafts if draft.record_type is ElementRow])
    return drafts


def _report_absent(sif: Draft, part: str, cells: dict[str, Cell]) -> None:
    """A part with no rate is left out only where nothing else says that the SIF has it."""
    cell = next((cells[n] for n in (*Device.needs_one_of, "device_id") if n in cells), None)
    named = not all(is_nothing(cells[n].text) for n in ("tag", "voting") if n in cells)
    usual = part in _SURE_PARTS or subsystem_of(part)
    if cell and is_nothing(cell.text) and (cell.text or not usual) and not named:
        message = (
            f"The {part} has no rate, so the PFD holds nothing for it. Give its rate, or answer "
            f"that the SIF has no {part}."
        )
        sif.report(Problem("no_subsystem", message), cell=cell)
    else:
        sif.report(Problem("blank_subsystem", _NO_SUBSYSTEM.format(part)), cell=cell)


def _report_single_parts(elements: list[Draft]) -> None:
    """Two valves that must both close may have a solenoid each."""
    wholes = [(subsystem_of(element.values["subsystem"]), element) for element in elements]
    several = {whole for whole, each in wholes if getattr(each.values.get("voting"), "m", 1) > 1}
    for whole, element in wholes:
        if whole and whole in several and "voting" not in element.values:
            element.report(_ONE_FOR_SEVERAL, "voting")


def _report_shared_voting(reader: RowReader, row: int, sif: Draft, drafts: list[Draft]) -> None:
    for column in (c for c, m in reader.region.of(ElementRow) if m.field.kind is Kind.VOTING):
        users = (d for d in drafts if d.cells.get("voting", Cell("")).column == column.letter)
        if any(getattr(user.values.get("voting"), "n", 1) > 1 for user in users):
            sif.report(_SHARED_VOTING, cell=Cell(reader.text(row, column), column.letter))
