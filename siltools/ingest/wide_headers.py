"""The headers of wide sheets, which name a layer, subsystem or category beside the field."""

import functools
import re
from dataclasses import replace

from siltools.ingest.glossary import sense
from siltools.ingest.measures import Form
from siltools.ingest.units import Dimension, Unit
from siltools.ingest.vocabulary import Meaning, Role, look_up
from siltools.ingest.words import words
from siltools.model.fields import Kind, Record, split_names
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import CATEGORIES, Layer, Scenario
from siltools.model.tables.machines import MachinePart
from siltools.model.tables.register import Sif

ANY_LAYER, ALL_LAYERS, OWN_LAYER = "IPL", "all IPLs", "SIF"
SUBSYSTEMS = {
    "sensor": "sensor; sensors; initiator; initiators; Sensorik; Sensoren; capteur; capteurs; "
    "sensores; iniciador",
    "logic": "logic solver; logic solvers; logic; LS; PLC; Logik; Steuerung; SSPS; automate; "
    "unité logique; logique; resolvedor lógico; solucionador lógico; lógica",
    "final element": "final elements; final element; final; FE; Aktor; Aktoren; Aktorik; "
    "actionneur; actionneurs; élément final; éléments finaux; elemento final; elementos finales",
}
_PARTS = {
    "subsystem": SUBSYSTEMS,
    "layer": {
        ALL_LAYERS: "IPL total; total IPL; total IPLs; all IPLs; combined IPL",
        "dikes and relief": "IPL additional mitigation dikes, pressure relief",
        "restricted access": "additional mitigation, restricted access; restricted access",
        ANY_LAYER: "IPL; IPLs; PL; independent protection layer; independent protection layers; "
        "protection layer; layer; safeguard; barrier; Schutzebene; barrière; capa de protección; "
        "capa; salvaguarda; CPI",
        OWN_LAYER: "SIF; SIS",
        "BPCS": "BPCS; DCS",
        "alarm": "alarms etc; alarm; alarms; operator response; alarme; alarma",
        "relief": "relief valve; relief device; pressure relief; relief; PSV; PRV",
        "design": "general process design; process design",
        "mitigation": "additional mitigation; other IPL; other IPLs; dike; bund",
    },
    "category": {
        name: "; ".join([name, *(word for word in split_names(others) if len(word) > 1)])
        for name, others in CATEGORIES.items()
    },
}
_EQUIPMENT = frozenset(
    words(
        "valve valves solenoid actuator barrier isolator transmitter transmitters switch relay "
        "contactor breaker detector Ventil Magnetventil vanne vannes électrovanne válvula válvulas "
        "solenoids SOV SOVs positioner ESDV SDV Antrieb"
    )
)
_WITHIN = {
    "sensor": words("transmitter detector"),
    "final element": words(
        "valve solenoid SOV actuator positioner ESDV SDV contactor breaker Ventil Magnetventil "
        "Antrieb vanne électrovanne válvula"
    ),
}
_COUNTED = re.compile(
    r"(?:(?:no|number|qty|quantity|count|anzahl) (?:of )?|(?=.+s to (?:close|open|trip)))"
    r"(.+?)(?: (?:to|that) .+)?"
)
_OPERATIONS = frozenset(words("cycles operations actuations Schaltspiele Zyklen"))
_TESTED = re.compile(
    r"(.+?) (?:(full stroke|proof|function(?:al)?) test(?:ing)?|(fst)|test(?:ing)?)"
)
_BY_CATEGORY = ("severity", "tolerable_frequency", "modifiers")
_RESULT = re.compile(
    r"\b(achieved|calculated|actual|verified|results?|mitigated|residual|after|proposed|partial)\b"
)
_UNSURE = 2000
_NOT_A_PART = {"total", "max", "maximum", "min", "minimum", "target", "required", "field", "trip"}
_WHOLE_SIF = sense("SIF overall common general full current test data maintenance")
_SUBSYSTEM_WORDS = ("subsystem", "subsystems", "teilsystem", "subsistema")


def match_wide(typed: tuple[str, ...], host: type[Record], slips: bool) -> Meaning | None:
    """Return what a header's words mean, where they are no field of the sheet's own table."""
    if host is Scenario:
        return _layer_column(typed, slips) or _category_column(typed)
    if host is Sif:
        return _subsystem_column(tuple(w for w in typed if w not in _SUBSYSTEM_WORDS), slips)
    # A rate may stand in the element's own row.
    meaning = look_up(" ".join(typed), Device, slips) if host is ElementRow else None
    return meaning if meaning and not meaning.loose else None


def match_by_unit(name: str, unit: Unit | None, host: type[Record]) -> Meaning | None:
    """Match ``Solenoid (FIT)`` or ``Valve test (months)``, in which the unit tells the field."""
    typed = " ".join(words(name))
    if host is MachinePart and typed in _OPERATIONS and unit and unit.dimension is Dimension.RATE:
        return Meaning(MachinePart, "nop", _UNSURE)
    if host is not Sif:
        return None
    # A figure a year beside a valve may as well be its strokes.
    rate = unit and unit.dimension is Dimension.RATE and not 1e-5 < unit.factor < 1
    if rate and (part := part_named(typed)):
        return Meaning(Device, "lambda_du", _UNSURE, role=Role.UNSPLIT, part=part)
    if not unit or unit.dimension is not Dimension.TIME or unit.factor < 1:
        return None
    if typed.endswith((" mttfd", " mttf d")) and (part := part_named(typed.split(" mttf")[0])):
        return Meaning(Device, "lambda_du", _UNSURE, False, Form.RECIPROCAL, Role.UNSPLIT, part)
    if (test := _TESTED.fullmatch(typed)) and (part := part_named(test[1])):
        # A plain "Valve test" may be a partial one.
        return Meaning(ElementRow, "test_interval", _UNSURE, not any(test.groups()[1:]), part=part)
    return None


def subsystem_of(part: str) -> str:
    """Return the subsystem that a kind of device belongs to, if that is sure."""
    last = re.sub(r" \d+$", "", part).rpartition(" ")[2]
    return next((whole for whole, kinds in _WITHIN.items() if last in kinds), "")


def part_named(text: str) -> str:
    """Return the subsystem or kind of device that the whole of a text names."""
    typed = words(text)
    if found := _split_part(typed, "subsystem"):
        return "" if found[1] else found[0]
    if typed and _EQUIPMENT.issuperset(typed):
        return " ".join(word.removesuffix("s") for word in typed)
    return ""


def names_a_result(text: str) -> bool:
    """Return whether a label marks its columns as outcomes, as "Residual risk" does."""
    return bool(_RESULT.search(" ".join(words(text))))


def subsystem_in(text: str) -> str:
    """Return the subsystem that a text starts or ends with, if any."""
    found = _split_part(words(text), "subsystem")
    return found[0] if found else ""


def names_hardware(text: str) -> bool:
    """Return whether a text names a subsystem, or a kind of device such as a solenoid."""
    return bool(subsystem_in(text) or _EQUIPMENT.intersection(words(text)[-1:]))


@functools.cache
def _spellings(kind: str) -> list[tuple[str, tuple[str, ...]]]:
    parts = _PARTS[kind].items()
    spellings = [(part, words(name)) for part, names in parts for name in split_names(names)]
    return sorted(spellings, key=lambda pair: -len(pair[1]))


def _split_part(typed: tuple[str, ...], kind: str) -> tuple[str, str] | None:
    """Return the part that a header starts or ends with, numbered if it is, and the rest."""
    numbers = [word for word in typed if word.isdecimal()]
    if len(numbers) == 1 and typed[-2:] != ("t", "1"):
        typed = tuple(word for word in typed if word not in (*numbers, "no"))
    else:
        numbers = []
    for part, name in _spellings(kind):
        if name in (typed[: len(name)], typed[-len(name) :]):
            rest = typed[len(name) :] if name == typed[: len(name)] else typed[: -len(name)]
            return " ".join([part, *numbers]), " ".join(rest)
    return None


def _layer_column(typed: tuple[str, ...], slips: bool) -> Meaning | None:
    """Match ``IPL 2 PFD``, ``PFD 2`` or ``BPCS``, in a LOPA sheet."""
    if typed[:1] == ("existing",):
        typed = typed[1:]
    if len(typed) == 2 and typed[0] in ("pfd", "credit") and typed[1].isdecimal():
        typed = ("ipl", *typed)
    if not (found := _split_part(typed, "layer")):
        return None
    part, rest = found
    if not rest:
        return Meaning(Layer, "layer", 1, role=Role.MENTION, part=part)
    meaning = look_up(rest, Layer, slips)
    if not meaning or meaning.name == "scenario_id":
        return None
    if part == OWN_LAYER and (meaning.name != "pfd" or meaning.role is Role.GATE):
        return None
    return replace(meaning, part=part, loose=False)


def _category_column(typed: tuple[str, ...]) -> Meaning | None:
    """Match ``Safety TMEL`` or ``Severity (environment)``."""
    found = _split_part(typed, "category")
    meaning = look_up(found[1], Scenario) if found else None
    if found and meaning and meaning.name in _BY_CATEGORY and found[0] in CATEGORIES:
        return replace(meaning, category=found[0])
    return None


def _hardware(name: str, slips: bool) -> Meaning | None:
    meaning = look_up(name, ElementRow) or look_up(name, Device)
    if not meaning and slips:
        meaning = look_up(name, ElementRow, True) or look_up(name, Device, True)
    return None if meaning and meaning.name in ("sif_id", "subsystem") else meaning


def _subsystem_column(typed: tuple[str, ...], slips: bool) -> Meaning | None:
    """Match ``Sensor λDU``, or a ``Test interval`` for all subsystems, in a register."""
    if (count := _COUNTED.fullmatch(" ".join(typed))) and (part := part_named(count[1])):
        return Meaning(ElementRow, "voting", _UNSURE, role=Role.COUNT, part=part)
    if found := _split_part(typed, "subsystem"):
        part, rest = found
        if not rest:
            return Meaning(ElementRow, "device_id", 99, role=Role.MENTION, part=part)
        if meaning := _hardware("device" if rest == "type" else rest, slips):
            return replace(meaning, part=part, loose=False)
    own = _hardware(" ".join(typed[1:]), False) if _EQUIPMENT.intersection(typed[:1]) else None
    if own and own.name in ("voting", "tag", "systematic_capability"):
        return replace(own, part=typed[0].removesuffix("s"), loose=False)
    if _NOT_A_PART.intersection(typed):
        return None
    # Any other word before a rate names a further part in series, such as a solenoid.
    splits = [(typed[:length], typed[length:]) for length in range(min(len(typed), 4))]
    if typed and typed[-1] in _EQUIPMENT:
        splits += [(typed[-length:], typed[:-length]) for length in (1, 2)]
    for names, others in splits:
        part = " ".join(word.removesuffix("s") if word in _EQUIPMENT else word for word in names)
        meaning = _hardware(" ".join(others), slips and not part)
        counts = meaning and meaning.role is Role.COUNT and _EQUIPMENT.intersection(names)
        if meaning and (counts or not meaning.loose) and meaning.field.kind not in _WORDED:
            if names_a_result(part) or not {"lambda", "du", "rate"}.isdisjoint(names):
                return None
            whole = sense(part) <= _WHOLE_SIF
            return replace(meaning, part="" if whole else part)
    return None


_WORDED = (Kind.TEXT, Kind.ID)
