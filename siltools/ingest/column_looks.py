"""Whether a column that is not used looks as if it bears on the verdict."""

import re
from collections.abc import Callable

from siltools.ingest.cells import is_nothing, votings_in
from siltools.ingest.columns import Columns
from siltools.ingest.gates import casts_doubt, is_result_label
from siltools.ingest.headers import unit_in
from siltools.ingest.units import Dimension, Unit, parse_unit
from siltools.ingest.vocabulary import is_foreign
from siltools.ingest.words import plain, words
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

_HARMLESS = re.compile(
    r"\b(achieved|calculated|verified|results?|(un)?mitigated|intermediate|residual|after|total|sum"
    r"|gap|ratio|margin|share|contribution|mel|iel|sff|spurious|str|mttfs|mttfsp|safe|lambda (s|ne"
    r"|crit)|no effect|response|closing|stroke time|delay|set ?point|costs?|rev|revision|date|age"
    r"|mitigada|residuelle|with(out)? (the )?(sif|ipls?))\b"
)
_COUNT = re.compile(
    r"\b((no|number) of|qty|quantity|count|anzahl|nombre de|numero de|multiplier)\b"
)
_PEOPLE = re.compile(r"\b(people|persons|personnel|fatalities|actions|recommendations|ipls)\b")
_DETERMINED = re.compile(r"\b(lopa|graph|matrix|determination|classification)\b")
_NOT_LOW_DEMAND = re.compile(r"(high|continuous)( demand)?")
_LEVEL = re.compile(r"\b([seac]?il|integrity level)\b")
_SMALL = re.compile(r"[<≤ ]*(0?[.,]\d*[1-9]\d*|\d([.,]\d+)? ?(e|x ?10\^?)-\d+)")
_TINY = re.compile(r"[<≤ ]*(0?[.,]000\d+|\d([.,]\d+)? ?(e|x ?10\^?)-\d+)")
_FIGURE = re.compile(r"[<>≤ ]*[\d.,]")


def looks_like(header: str, cells: list[str], columns: Columns) -> str:
    """Return what a column seems to hold, such as "failure rates", or nothing."""
    name, host = " ".join(words(header)), columns.host
    typed = [plain(text) for text in cells[:200] if not is_nothing(text) and len(text) < 60]
    lopa = host is Layer or columns.has("initiating_frequency")
    hardware = host in (Device, ElementRow) or (host is Sif and bool(columns.parts))
    if lopa and name == "status" and any(map(casts_doubt, typed)):
        return "word that a layer is not in place"
    foreign = is_foreign(header.partition("(")[0]) or is_result_label(header)
    if host is not Scenario and _DETERMINED.search(name) and _are_levels(name, typed):
        return "target SILs"
    if hardware and "mode" in name and any(map(_NOT_LOW_DEMAND.fullmatch, typed)):
        return "demand modes"
    if not typed or foreign or _HARMLESS.search(name):
        return ""
    if host in (Sif, Scenario, ElementRow) and columns.has("sif_id") and _are_levels(name, typed):
        return "integrity levels"
    counts = _COUNT.search(name) and not _PEOPLE.search(name) and host is not Device
    if (hardware or lopa) and counts and any(re.match(r"[2-9]|1\d", text) for text in typed):
        return "a count, which may multiply a rate or frequency"
    unit = unit_in(header) or parse_unit(re.sub(r"^[\d.,]+(e-?\d+)? ?", "", typed[0]))
    unit = unit if _mostly(typed, _FIGURE.match) else None
    if hardware:
        return _of_hardware(name, typed, unit)
    return _of_a_lopa(name, typed, unit, columns) if lopa else ""


def _mostly(typed: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(text)) for text in typed) > len(typed)


def _are_levels(name: str, typed: list[str]) -> bool:
    level = r"([a-z]+ ?)?[0-4]" if _LEVEL.search(name) else r"[seac]?il[ -]?[1-4]"
    return _mostly(typed, re.compile(level).fullmatch)


def _of_hardware(name: str, typed: list[str], unit: Unit | None) -> str:
    if _mostly(typed, votings_in):
        return "votings"
    if unit and unit.dimension is Dimension.RATE:
        return "failure rates"
    if unit and unit.dimension is Dimension.TIME and unit.factor >= 1:
        return "test intervals or lifetimes"
    tested = re.search(r"\b(test|coverage|pst|pvst|ccf|mttf\w*)\b", name)
    filed = re.search(r"\b(last|next|due|procedure|no|ref)\b", name)
    if tested and not filed and _mostly(typed, _FIGURE.match):
        return "test or failure data"
    # A PFD beside the rates is a result, which is never used.
    small = not re.search(r"\bpf[dh]", name) and _mostly(typed, _TINY.fullmatch)
    return "failure rates or PFDs" if small else ""


def _of_a_lopa(name: str, typed: list[str], unit: Unit | None, columns: Columns) -> str:
    if unit and unit.dimension is Dimension.RATE:
        return "frequencies"
    if _mostly(typed, _SMALL.fullmatch):
        return "PFDs, probabilities or frequencies"
    rated = re.search(r"\bsev(erity)?\b|^(e|env|environment|a|asset)$", name)
    rated = None if columns.has("tolerable_frequency") else rated
    return "severities" if rated else ""
