"""One part of a register's row, such as its valve: from its own columns, and those for all."""

from dataclasses import replace
from typing import NamedTuple

from siltools.ingest.cells.parsing import Parsed, parse_cell, votings_in
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.devices import gives_figure
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.extracting.several_devices import check_count, count_devices
from siltools.ingest.layout import Meaning, Pair, Region, Role, is_figure, subsystem_of, unnumbered
from siltools.model.fields import fields_of
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tags import listed_tags, may_be_range


class _Choice(NamedTuple):
    """The columns that a part is read from, where a row fills these and not others."""

    element: list[Pair]
    device: list[Pair]
    mentions: list[Pair]
    listing: list[Pair]
    """Those whose cells may list its devices."""
    voted: bool
    """Whether it has a voting of its own."""


class Part:
    def __init__(self, region: Region, name: str) -> None:
        self.name, self.kind, self.subsystem = name, unnumbered(name), _subsystem(region, name)
        self.own = _columns(region, name)
        wider = [each for each in dict.fromkeys((self.subsystem, "")) if each != name]
        shared = [[p for p in _columns(region, each) if not _is_source(p[1])] for each in wider]
        self._levels = [self.own, *shared]
        """Its own columns, then those that fill its blanks, the nearest first."""
        self.columns = [pair for level in self._levels for pair in level]
        self._counts = [(c, m) for c, m in self.columns if m.role is Role.COUNT and m.part]
        self._further = [(c, m) for c, m in self.columns if m.role is Role.LONGER]
        self._choices: dict[tuple[bool, ...], _Choice] = {}

    def read(self, reader: RowReader, row: int) -> tuple[Draft, Draft]:
        """Return the part's element and device in a row."""
        filled = tuple([bool(reader.text(row, column)) for column, _ in self.columns])
        if not (choice := self._choices.get(filled)):
            choice = self._choices[filled] = self._choose(reader, row)
        element = reader.draft(ElementRow, row, choice.element)
        device = reader.draft(Device, row, choice.device)
        for column, meaning in () if choice.voted else choice.mentions:
            # As in the cell "3 detectors (2oo3)", or the header "Sensor (2oo3)".
            cell, _ = reader.parse(row, column, meaning)
            text = cell.text if votings_in(cell.text) else column.header
            if cell.text and votings_in(text):
                voting = parse_cell(text, fields_of(ElementRow)["voting"])
                element.take("voting", replace(cell, text=text), voting)
        for pair in self._counts:
            check_count(element, *reader.parse(row, *pair))
        reader.lengthen(element, self._further)
        element.read += [(row, choice.mentions), (row, self._counts)]
        listing = [reader.parse(row, *pair)[0] for pair in choice.listing]
        if listing and (gives_figure(device) or "device_id" in element.values):
            count_devices(element, listing, element.values.get("voting"))
        for cell in listing if "tag" not in element.values and gives_figure(device) else ():
            if len(listed_tags(cell.text)) > 1 or may_be_range(cell.text):
                element.take("tag", cell, Parsed(cell.text))  # for validation to count
        if self.name != self.kind:
            voted = any(m.name == "voting" and m.part == self.kind for _, m in choice.element)
            element.values.setdefault("channel" if voted else "group", self.name.split()[-1])
        return element, device

    def _choose(self, reader: RowReader, row: int) -> _Choice:
        chosen: dict[str, list[Pair]] = {}
        for each in self._levels:
            level = [p for p in each if p[1].role not in (Role.COUNT, Role.LONGER, Role.UNIT)]
            for name in {meaning.name for _, meaning in level}:
                if not any(reader.text(row, column) for column, _ in chosen.get(name, ())):
                    chosen[name] = [(c, m) for c, m in level if m.name == name]
        columns = sorted((p for pairs in chosen.values() for p in pairs), key=lambda p: p[0].index)
        mentions = [pair for pair in columns if pair[1].role is Role.MENTION]
        # A numbered part is one of the devices that its subsystem's tags list.
        listing = [(c, m) for c, m in columns if m.name == "tag" or m.role is Role.MENTION]
        listing = [(c, m) for c, m in listing if self.name in (m.part, self.kind)]
        if len(chosen.get("device_id", ())) > len(mentions):
            columns = [pair for pair in columns if pair not in mentions]
        return _Choice(
            [(c, m) for c, m in columns if m.record_type is ElementRow],
            [(c, m) for c, m in columns if m.record_type is Device],
            mentions,
            listing,
            any(m.name == "voting" and m.part and reader.text(row, c) for c, m in columns),
        )


def parts_of(region: Region) -> list[Part]:
    """Beside "Sensor 1 λDU" and "Sensor 2 λDU", "Sensor voting" is theirs, and no further part."""
    parts = [Part(region, name) for name in region.parts(ElementRow, Device)]
    wholes = {part.subsystem for part in parts if part.subsystem != part.name}
    return [p for p in parts if p.name not in wholes or any(_is_source(m) for _, m in p.own)]


def _subsystem(region: Region, part: str) -> str:
    """Return a part's subsystem. A solenoid is the final element's, if that has only a voting."""
    whole, parts = subsystem_of(part), region.parts(ElementRow, Device)
    if whole not in parts or any(_is_source(meaning) for _, meaning in _columns(region, whole)):
        return unnumbered(part)
    members = [other for other in parts if subsystem_of(other) == whole]
    voted = any(m.name == "voting" for each in members for _, m in _columns(region, each))
    return unnumbered(part) if voted or any(m != unnumbered(m) for m in members) else whole


def _is_source(meaning: Meaning) -> bool:
    return is_figure(meaning) or meaning.name == "device_id"


def _columns(region: Region, part: str) -> list[Pair]:
    return region.of(ElementRow, part) + region.of(Device, part)
