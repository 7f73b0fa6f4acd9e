"""Columns of one table that stand in another's rows, as a SIF's target does beside its parts."""

from dataclasses import replace

from siltools.ingest.cells.words import words
from siltools.ingest.layout import Column, Fate, Meaning, Region, Shape
from siltools.ingest.recognising.assignment import assign_columns, blank_columns
from siltools.ingest.recognising.guide import Guide
from siltools.ingest.recognising.header_search import Header
from siltools.model.fields import Record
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
_RATINGS = ("s", "f", "p", "se", "fr", "pr", "av")
_OF_THE_PART = ((ElementRow, "stated_pfd"), (MachinePart, "mission_time"))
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
        for column in _wanted(Region(guest, tuple(taken)), host):
            columns[column.index] = column
    return replace(region, columns=tuple(columns))


def _gives_way(column: Column, guest: Meaning, region: Region) -> bool:
    host, own = region.table, column.meaning
    for_all = column.spots and region.shape is Shape.TABLE
    if host is ElementRow and guest.record_type in (ElementRow, Device):
        return False
    if host is ElementRow and guest.name == "response_time":  # Only its header makes it the SIF's.
        return bool(for_all) or "sif" in words(column.header)
    # In a part's row, a result or a life is that part's.
    if not for_all and (host, guest.name) in _OF_THE_PART:
        return False
    if host is MachinePart and not _is_requirement(column, guest):
        return False
    if own and host is Sif:  # A risk graph's demand rate and a layer's PFD are the LOPA's.
        return (own.name, guest.name) in (
            ("demand_frequency", "demand_rate"),
            ("stated_pfd", "pfd"),
        )
    if own and for_all and own.record_type is Device:
        return True  # A PFD or a description above or below all the elements is the SIF's.
    return not own and column.fate is Fate.OPEN


def _is_requirement(column: Column, meaning: Meaning) -> bool:
    if meaning.name == "mission_time":
        return "mission" in words(column.header)
    bound = meaning.field.limit or meaning.field.is_time_to_act
    return bound or meaning.name in (*_RATINGS, "required_pl", "demand_mode", "stated_sil")


def _wanted(guest: Region, host: type[Record]) -> list[Column]:
    """Return a guest's columns, if they are enough to be its."""
    pairs = list(guest.pairs)
    if guest.table is Scenario:
        if host is Sif and not guest.has("exposure"):  # With no risk graph, demands are the SIF's.
            pairs = [pair for pair in pairs if pair[1].name != "demand_rate"]
        enough = guest.has("initiating_frequency") or guest.has("exposure")
    elif host is Scenario:
        enough = bool(guest.parts())
    else:
        rated = sum(meaning.name in _RATINGS for _, meaning in pairs) > 2
        pairs = [pair for pair in pairs if rated or pair[1].name not in _RATINGS]
        enough = any(_is_requirement(*pair) for pair in pairs)
    return [column for column, _ in pairs] if enough else []
