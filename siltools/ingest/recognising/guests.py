"""Columns of one table that stand in another's rows, as a SIF's target does beside its parts."""

from dataclasses import replace

from siltools.ingest.cells.words import words
from siltools.ingest.layout import Column, Fate, Meaning, Region, Shape
from siltools.ingest.recognising.assignment import assign_columns, blank_columns
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header
from siltools.model.fields import Kind, Record
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

_GUESTS: dict[type[Record], tuple[type[Record], ...]] = {
    Sif: (Scenario,),
    Scenario: (Sif,),
    ElementRow: (Sif, Scenario),
    MachinePart: (MachineFunction,),
}
_KEYS = ("sif_id", "function_id")


def with_guests(header: Header, guide: Guide) -> Region:
    """Return a header's region, with the columns that it leaves to other tables."""
    region, host = header.region, header.region.table
    columns = list(region.columns)
    for guest in _GUESTS.get(host, ()) if any(map(region.has, _KEYS)) else ():
        other = assign_columns(header.headings, blank_columns(header.headings), guest, guide)
        taken = [
            column
            for column, meaning in other.pairs
            if meaning.name not in _KEYS and _gives_way(columns[column.index], meaning, region)
        ]
        if _is_wanted(Region(guest, tuple(taken)), host):
            for column in taken:
                columns[column.index] = column
    return replace(region, columns=tuple(columns))


def _gives_way(column: Column, guest: Meaning, region: Region) -> bool:
    host, own, stated = region.table, column.meaning, guest.name.startswith("stated_")
    for_all = column.spots and region.shape is Shape.TABLE
    if host is ElementRow and guest.record_type in (ElementRow, Device):
        return False
    if host is ElementRow and guest.name == "stated_pfd" and not for_all:
        return False  # A result in an element's row is that element's, not the SIF's.
    if host is ElementRow and guest.name == "response_time":  # So is a limit on its time.
        return bool(for_all) or "sif" in words(column.header)
    if own and host is Sif:  # A risk graph's demand rate and a layer's PFD are the LOPA's.
        return own.name in ("demand_frequency", "stated_pfd") and not stated
    if own and for_all and own.record_type is Device:
        return True  # So is a PFD or a description above or below all the elements the SIF's.
    return not own and column.fate is Fate.OPEN and guest.name != "assessor"


def _is_wanted(guest: Region, host: type[Record]) -> bool:
    if guest.table is Scenario:
        return guest.has("initiating_frequency") or guest.has("exposure")
    if host is Scenario:
        return bool(guest.parts())
    rated = sum(m.name in ("s", "f", "p", "se", "fr", "pr", "av") for m in guest.meanings) > 2
    return rated or any(not m.loose and m.field.kind is not Kind.TEXT for m in guest.meanings)
