"""What one header means in a table: its field, its unit and, in a wide sheet, its part."""

import functools
import re
from collections.abc import Iterator
from dataclasses import replace

from siltools.ingest.cells import votings_in
from siltools.ingest.units import Dimension, Unit, parse_unit
from siltools.ingest.vocabulary import Meaning, Role, is_foreign, look_up
from siltools.ingest.words import key, words
from siltools.model.fields import Kind, Record, split_names
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

MAX_HEADER_LENGTH = 120
ANY_LAYER, ALL_LAYERS, OWN_LAYER = "IPL", "all IPLs", "SIF"
SUBSYSTEMS = {
    "sensor": "sensor; sensors; initiator; initiators; Sensorik; capteur; capteurs; sensores",
    "logic": "logic solver; logic; LS; PLC; Logik; Steuerung; automate; logique; lógica",
    "final element": "final element; final elements; final; FE; Aktor; Aktorik; actionneur; "
    "élément final; elemento final",
}
_LAYERS = {
    ALL_LAYERS: "IPL total; total IPL; total IPLs; all IPLs; combined IPL",
    ANY_LAYER: "IPL; IPLs; PL; independent protection layer; protection layer; layer; "
    "safeguard; barrier; Schutzebene; barrière; capa",
    OWN_LAYER: "SIF; SIS",
    "BPCS": "BPCS; DCS",
    "alarm": "alarms etc; alarm; alarms; operator response",
    "relief": "relief valve; relief device; relief; PSV; PRV",
    "design": "general process design; process design",
    "mitigation": "additional mitigation; other IPL; other IPLs; dike; bund",
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT_START = re.compile(r"[\s_,]+|(?=[/%])|(?<=[a-z])(?=[A-Z])")
_FILLER = re.compile(r"[\s_]+(typical|value|assumed|used)\s*$", re.IGNORECASE)
_RESULT = re.compile(
    r"\b(achieved|calculated|actual|verified|results?|mitigated|residual|after|proposed|partial)\b"
)
_HARMLESS = re.compile(r"[a-z]{0,4}|typical|optional|required|average|ifany|peryear|\d+(to)?\d")
_NOT_A_PART = {"total", "max", "maximum", "min", "minimum", "target", "required", "field"}


@functools.lru_cache(maxsize=20_000)
def match_header(header: str, host: type[Record], slips: bool = False) -> Meaning | None:
    """Return what a header means in a sheet of this table.

    >>> found = match_header("Sensor λDU (FIT)", Sif)
    >>> found.part, found.name, found.unit.text
    ('sensor', 'lambda_du', 'FIT')
    """
    if len(header) > MAX_HEADER_LENGTH:
        return None
    name, unit, remarks = _without_brackets(header)
    remark = " ".join(remarks)
    if is_foreign(name) or is_foreign(f"{remark} {name}"):
        return None
    for whole in (f"{name} {remark}", f"{remark} {name}") if remark else ():
        if (meaning := _match_name(whole, host, False)) and not votings_in(remark):
            return _with_unit(meaning, unit)
    for stem, typed in _stems(name):
        if meaning := _match_name(stem, host, slips):
            return _with_remarks(_with_unit(meaning, typed or unit), remarks, host)
    return None


def names_a_result(text: str) -> bool:
    """Return whether a label marks its columns as outcomes, as "Residual risk" does."""
    return bool(_RESULT.search(" ".join(words(text))))


def unit_in(header: str) -> Unit | None:
    """Return the unit of a header that may be unknown."""
    name, unit, _ = _without_brackets(header)
    return unit or next((u for _, u in _stems(name) if u and len(u.text.strip("%")) != 1), None)


def _without_brackets(header: str) -> tuple[str, Unit | None, list[str]]:
    unit, remarks = None, []
    for inside in _BRACKETS.findall(header):
        for piece in [inside] if parse_unit(inside) else re.split(r"[,;] ", inside):
            if (found := parse_unit(piece)) and (unit is None or len(unit.text) == 1):
                unit = found
            else:
                remarks.append(piece.strip())
    return _FILLER.sub("", _BRACKETS.sub(" ", header).strip(" *:\n")), unit, remarks


def _stems(name: str) -> Iterator[tuple[str, Unit | None]]:
    """Yield the name whole, then short of each ending that is a unit."""
    if "%" not in name:
        yield name, parse_unit("FIT") if key(name) in ("fit", "basefit") else None
    for gap in _UNIT_START.finditer(name):
        if unit := parse_unit(name[gap.end() :].replace("_", " ")):
            yield name[: gap.start()], unit


def _with_unit(meaning: Meaning, unit: Unit | None) -> Meaning:
    timed = meaning.field.unit in ("s", "h", "yr") or meaning.role is Role.UNSPLIT
    # In "Severity (S)" and "Demand rate (W)" the letter is a symbol, not seconds or weeks.
    symbol = unit and unit.dimension is Dimension.TIME and len(unit.text) == 1 and not timed
    wordy = not meaning.field.numeric and meaning.field.kind is not Kind.RATING
    return meaning if symbol or wordy or unit is None else replace(meaning, unit=unit)


def _with_remarks(meaning: Meaning, remarks: list[str], host: type[Record]) -> Meaning | None:
    if any(map(names_a_result, remarks)) and meaning.field.kind is not Kind.TEXT:
        return None
    if not meaning.field.numeric or meaning.field.kind is Kind.SIL:
        return meaning
    for remark in remarks:
        same = _match_name(remark, host, False)
        united = meaning.field.unit and (re.search(r"[\d/]", remark) or len(key(remark)) == 1)
        harmless = _HARMLESS.fullmatch(key(remark)) and not united
        if not harmless and not (same and same.name == meaning.name):
            return replace(meaning, remark=remark)
    return meaning


def _match_name(name: str, host: type[Record], slips: bool) -> Meaning | None:
    if meaning := look_up(name, host):
        return meaning
    guest = _GUESTS.get(host)
    meaning = guest(words(name), False) if guest else None
    if meaning or not slips:
        return meaning
    return look_up(name, host, True) or (guest(words(name), True) if guest else None)


def _split_part(typed: tuple[str, ...], parts: dict[str, str]) -> tuple[str, str] | None:
    """Return the part that a header starts or ends with, numbered if it is, and the rest."""
    numbers = [word for word in typed if word.isdecimal()]
    if len(numbers) == 1 and typed[-2:] != ("t", "1"):
        typed = tuple(word for word in typed if word not in (*numbers, "no"))
    else:
        numbers = []
    for part, names in parts.items():
        for name in map(words, split_names(names)):
            if name in (typed[: len(name)], typed[-len(name) :]):
                rest = typed[len(name) :] if name == typed[: len(name)] else typed[: -len(name)]
                return " ".join([part, *numbers]), " ".join(rest)
    return None


def _layer_column(typed: tuple[str, ...], slips: bool) -> Meaning | None:
    """Match ``IPL 2 PFD`` or ``BPCS``, in a LOPA sheet."""
    if not (found := _split_part(typed, _LAYERS)):
        return None
    part, rest = found
    if not rest:
        return Meaning(Layer, "layer", 1, role=Role.MENTION, part=part)
    meaning = look_up(rest, Layer, slips)
    if not meaning or meaning.name == "scenario_id":
        return None
    if meaning.name != "pfd" and (part == OWN_LAYER or typed[:2] == ("safeguard", "description")):
        return None
    return replace(meaning, part=part, loose=False)


def _hardware(name: str, slips: bool) -> Meaning | None:
    meaning = look_up(name, ElementRow) or look_up(name, Device)
    if not meaning and slips:
        meaning = look_up(name, ElementRow, True) or look_up(name, Device, True)
    return None if meaning and meaning.name in ("sif_id", "subsystem") else meaning


def _subsystem_column(typed: tuple[str, ...], slips: bool) -> Meaning | None:
    """Match ``Sensor λDU``, or a ``Test interval`` for all subsystems, in a register."""
    if found := _split_part(typed, SUBSYSTEMS):
        part, rest = found
        if not rest:
            return Meaning(ElementRow, "device_id", 99, role=Role.MENTION, part=part)
        if meaning := _hardware("device" if rest == "type" else rest, slips):
            return replace(meaning, part=part, loose=False)
    # Any other word before a rate names a further part in series, such as a solenoid.
    for length in range(min(len(typed), 3)):
        part = " ".join(typed[:length])
        meaning = _hardware(" ".join(typed[length:]), slips and not length)
        if meaning and not meaning.loose and meaning.field.kind not in (Kind.TEXT, Kind.ID):
            if _NOT_A_PART & {*typed[:length]} or names_a_result(part) or "trip" in typed:
                return None
            return replace(meaning, part="" if part in ("sif", "overall") else part)
    return None


def _device_column(typed: tuple[str, ...], slips: bool) -> Meaning | None:
    """Match a rate that stands in the element's own row."""
    meaning = look_up(" ".join(typed), Device, slips)
    return meaning if meaning and not meaning.loose else None


_GUESTS = {Scenario: _layer_column, Sif: _subsystem_column, ElementRow: _device_column}
