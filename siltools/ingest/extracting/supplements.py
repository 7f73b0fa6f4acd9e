"""What adds to other tables' rows, or is held against them: test plans, a basis, a summary."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from siltools.ingest.cells.counts import count_in
from siltools.ingest.cells.parsing import Problem, votings_in
from siltools.ingest.cells.phrases import hedges, is_not_there, names_lesser_task
from siltools.ingest.cells.words import key, plain
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.functions import cell_from, sifs_of
from siltools.ingest.extracting.rows import RowReader, take_twin
from siltools.ingest.layout import Fate, Meaning, Pair, Role, subsystem_of, unnumbered
from siltools.model.fields import Origin, fold
from siltools.model.quantities import point
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif
from siltools.model.tags import listed_tags, tag_key, tags_in, tags_in_words
from siltools.model.voting import Voting

_FROM_BASIS = Problem("from_basis", "The blank was filled from the basis of calculation.")
_UNTESTED = Problem(
    "words_in_doubt",
    "The test plan gives this item no test, but the interval in its own row was used. If it is "
    "never tested, give the mission time as its interval.",
)


class Hardware:
    """A project's elements, by what other sheets know them by."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self.drafts = drafts
        self.devices = {_id(d, "device_id"): d for d in drafts if d.record_type is Device}
        self.by_sif: dict[str, list[Draft]] = defaultdict(list)
        self.by_tag: dict[str, list[Draft]] = defaultdict(list)
        for element in (draft for draft in drafts if draft.record_type is ElementRow):
            self.by_sif[_id(element, "sif_id")].append(element)
            for tag in self.names(element):
                self.by_tag[tag].append(element)

    def names(self, element: Draft) -> set[str]:
        """Return the keys of an element's tags, or else of those in its device's name."""
        device = element.cells.get("device_id")
        typed = element.values.get("tag") or (device.text if device else "")
        return tags_in(typed) | tags_in_words(typed).keys()

    def named(self, tags: str, sif: str, part: str) -> list[list[Draft]]:
        """Return the elements of each item that a plan's row names, whichever SIFs they serve."""
        if tags:
            each = listed_tags(tags)
            return [self.by_tag.get(tag_key(t)) or self.by_sif.get(fold(t), []) for t in each] or [
                []
            ]
        sifs = [self.by_sif.get(sif, [])] if sif or not part else self.by_sif.values()
        return [[element for elements in sifs for element in elements if _is_part(part, element)]]

    def can_fail(self, element: Draft) -> bool:
        """Return whether an element has a rate, of failures that only a test would find."""
        device = self.devices.get(_id(element, "device_id"))
        rates = device.values if device else {}
        return bool(rates.get("lambda_du", rates.get("lambda_d")))

    def value(self, record: Draft, name: str) -> object:
        """Return a record's value, or its device's where that fills a blank."""
        shared = name in ("ptc", "response_time")
        device = self.devices.get(_id(record, "device_id")) if shared else None
        return record.values.get(name, device.values.get(name) if device else None)


def apply_plan(reader: RowReader, account: Account, hardware: Hardware) -> None:
    """Of two figures for one item the worse counts. A row that names no item stays open."""
    own = [pair for pair in reader.region.pairs if pair[1].role is not Role.UNIT]
    names = [pair for pair in own if not pair[1].field.numeric]
    sif = ""
    entries = []
    for row in reader.rows:
        entry = reader.draft(ElementRow, row, names)
        sif = _id(entry, "sif_id") or sif
        tasks = (names_lesser_task(c.header, reader.text(row, c)) for c in reader.region.columns)
        entries.append((any(tasks), row, entry, sif))
    # An inspection may show that an interval is longer, but gives none to an item that has none.
    for lesser, row, entry, sif in sorted(entries, key=lambda each: each[:2]):
        items = hardware.named(entry.values.get("tag", ""), sif, entry.values.get("subsystem", ""))
        heeded = names if all(items) else []
        for column, meaning in (pair for pair in own if pair not in names):
            cell, parsed = reader.parse(row, column, meaning)
            found = [each for item in items for each in item if _is_part(meaning.part, each)]
            found = [each for each in found if meaning.name in each.values] if lesser else found
            heeded = [*heeded, (column, meaning)] if found and all(items) else heeded
            untested = not (lesser or parsed.problem) and _is_untested(reader, row, meaning)
            for element in found if cell.text else ():
                if untested and meaning.name in element.values and hardware.can_fail(element):
                    entry.report(_UNTESTED, meaning.name, cell)
                    element.absorb(replace(entry, read=[], findings=entry.findings[-1:]))
                moved = cell_from(cell, entry.origin, element)
                if meaning.name == "test_interval":
                    take_twin(element, meaning, moved, parsed)
                elif _flatters(hardware.value(element, meaning.name), parsed.value, meaning):
                    element.take(meaning.name, moved, parsed)
        account.reopen((row, column.index) for column, _ in own)
        account.claim(reader, [row], heeded)


def _is_untested(reader: RowReader, row: int, meaning: Meaning) -> bool:
    """Return whether a plan's row has only such words as "n/a" for a part's interval."""
    twins = (c for c, m in reader.region.pairs if (m.name, m.part) == (meaning.name, meaning.part))
    if meaning.name != "test_interval" or any(
        reader.parse(row, c, meaning)[1].value for c in twins
    ):
        return False
    # A "not tested" beside it is asked about already.
    return not any(is_not_there(reader.text(row, column)) for column in reader.region.columns)


def apply_basis(reader: RowReader, account: Account, hardware: Hardware) -> None:
    """Fill the blanks of the SIFs on the basis's sheet, else in its file, else of all.

    A value that fills none stays open, unless every row's own is as cautious.
    """
    grid, source = reader.grid, Origin(reader.grid.file, reader.grid.sheet)
    in_file = [draft for draft in hardware.drafts if draft.origin.file == grid.file]
    sifs = sifs_of([draft for draft in in_file if draft.origin.sheet == grid.sheet]) or sifs_of(
        in_file
    )
    for pair in sorted(reader.region.pairs, key=lambda pair: not pair[1].part):
        (cell, parsed), meaning = reader.parse(0, *pair), pair[1]
        records = [
            (draft, hardware.value(draft, meaning.name))
            for draft in hardware.drafts
            if draft.record_type is meaning.record_type and _is_part(meaning.part, draft)
            if not sifs or _id(draft, "sif_id") in sifs
        ]
        blank = [d for d, own in records if own is None and not d.has_error(meaning.name)]
        for draft in blank:
            draft.take(meaning.name, cell_from(cell, source, draft), parsed)
            draft.report(_FROM_BASIS, meaning.name)
        if blank:
            account.claim(reader, [0], [pair])
        elif records and not any(_flatters(own, parsed.value, meaning) for _, own in records):
            account.claim(reader, [0], [pair], Fate.COMPARED)


def check_summary(reader: RowReader, account: Account, hardware: Hardware) -> None:
    """Hold a register's word on its SIFs' hardware against their elements. What differs is open."""
    ids = next(column for column, meaning in reader.region.pairs if meaning.name == "sif_id")
    for row in reader.rows:
        elements = hardware.by_sif.get(fold(reader.text(row, ids)), [])
        for column, meaning in reader.region.checks:
            parts = [element for element in elements if _is_part(meaning.part, element)]
            if not elements or meaning.name in ("pfd", "description", "source"):
                account.claim(reader, [row], [(column, meaning)], Fate.KEPT)
            elif _agrees(reader, row, (column, meaning), parts, hardware):
                account.claim(reader, [row], [(column, meaning)], Fate.COMPARED)


def check_descriptions(drafts: Sequence[Draft]) -> None:
    """Ask where a SIF is said to close three valves, and none of its subsystems has three."""
    sifs = (draft for draft in drafts if draft.record_type is Sif)
    counts = [(sif, count_in(sif.values.get("description", ""))) for sif in sifs]
    by_sif = Hardware(drafts).by_sif if any(count > 1 for _, count in counts) else {}
    for sif, count in counts:
        devices = Counter[str]()
        for values in (element.values for element in by_sif.get(_id(sif, "sif_id"), ())):
            part = plain(values.get("subsystem", ""))
            devices[subsystem_of(part) or part] += (values.get("voting") or Voting()).n
        if devices and count > max(devices.values()):
            message = f"The description speaks of {count} like devices, and the design has fewer."
            sif.report(Problem("described_devices", message), "description")


def _agrees(
    reader: RowReader, row: int, pair: Pair, parts: list[Draft], hardware: Hardware
) -> bool:
    (cell, parsed), meaning = reader.parse(row, *pair), pair[1]
    if meaning.name in ("tag", "device_id"):
        known = {name for part in parts for name in hardware.names(part)}
        typed = {tag for item in listed_tags(cell.text) for tag in tags_in_words(item)}
        votings = {(v.m, v.n) for v in (part.values.get("voting") or Voting() for part in parts)}
        stated = {(m, n) for m, n, _ in votings_in(cell.text)}
        counted = count_in(cell.text) <= sum(n for _, n in votings) + len(parts) - len(votings)
        return (
            bool(parts)
            and typed <= known
            and stated <= votings
            and counted
            and not hedges(cell.text)
        )
    if meaning.name == "voting":
        return any((part.values.get("voting") or Voting()) == parsed.value for part in parts)
    owners = [
        hardware.devices.get(_id(p, "device_id")) if meaning.record_type is Device else p
        for p in parts
    ]
    values = [
        own for each in owners if each and (own := hardware.value(each, meaning.name)) is not None
    ]
    return bool(values) and not any(_flatters(own, parsed.value, meaning) for own in values)


def _flatters(own: Any, other: Any, meaning: Meaning) -> bool:
    """Return whether a value may give a better result than another would."""
    if own is None or other is None or not meaning.field.numeric:
        return bool(own != other)
    return bool(
        point(own) > point(other) if meaning.field.low_is_cautious else point(own) < point(other)
    )


def _is_part(part: str, record: Draft) -> bool:
    if not part:
        return True
    names = unnumbered(plain(part)), plain(record.values.get("subsystem", ""))
    first, second = sorted(
        (key(subsystem_of(name.rstrip("s")) or name).rstrip("s") for name in names), key=len
    )
    return bool(first) and second.startswith(first)


def _id(draft: Draft, name: str) -> str:
    value = draft.values.get(name, "")
    return fold(value) if isinstance(value, str) else ""
