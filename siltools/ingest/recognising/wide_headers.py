"""The headers of wide sheets, which name a layer, subsystem or category beside the field."""

import functools
import re
from dataclasses import replace

from siltools.ingest.cells.measures import Form
from siltools.ingest.cells.units import Dimension, Unit
from siltools.ingest.cells.words import words
from siltools.ingest.layout import OWN_LAYER, Meaning, Role
from siltools.ingest.recognising.vocabulary import DATA, holds, is_in, listed, look_up, sense
from siltools.model.fields import Kind, Record, split_names
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import CATEGORIES, Layer, Scenario
from siltools.model.tables.machines import MachinePart
from siltools.model.tables.register import Sif

_PARTS = {
    **DATA["parts"],
    "category": {
        name: "; ".join([name, *(word for word in split_names(others) if len(word) > 1)])
        for name, others in CATEGORIES.items()
    },
}
_EQUIPMENT = listed("equipment")
_COUNTED = re.compile(
    r"(?:(?:no|number|qty|quantity|count|anzahl) (?:of )?|(?=.+s to (?:close|open|trip)))"
    r"(.+?)(?: (?:to|that) .+)?"
)
_TESTED = re.compile(
    r"(.+?) (?:(full stroke|proof|function(?:al)?) test(?:ing)?|(fst)|test(?:ing)?)"
)
_BY_CATEGORY = ("severity", "tolerable_frequency", "modifiers")
_UNSURE = 2000
_WHOLE_SIF = sense(" ".join(listed("whole_sif")))


def match_wide(typed: tuple[str, ...], host: type[Record], slips: bool) -> Meaning | None:
    """Return what a header's words mean, where they are no field of the sheet's own table."""
    if host is Scenario:
        return _layer_column(typed, slips) or _category_column(typed)
    if host is Sif:
        return _subsystem_column(tuple(w for w in typed if w not in listed("subsystem")), slips)
    # A rate may stand in the element's own row.
    meaning = look_up(" ".join(typed), Device, slips) if host is ElementRow else None
    return meaning if meaning and (not meaning.loose or meaning.role is Role.MODE) else None


def match_by_unit(name: str, unit: Unit | None, host: type[Record]) -> Meaning | None:
    """Match ``Solenoid (FIT)`` or ``Valve test (months)``, in which the unit tells the field."""
    typed = " ".join(words(name))
    if (
        host is MachinePart
        and is_in("operations", typed)
        and unit
        and unit.dimension is Dimension.RATE
    ):
        return Meaning(MachinePart, "nop", rank=_UNSURE)
    if host is Device and typed == "rate" and unit and unit.text == "FIT":
        return Meaning(Device, "lambda_du", Role.UNSPLIT, rank=_UNSURE)
    if host is not Sif:
        return None
    if typed == "pst" and unit and unit.dimension is Dimension.TIME and unit.factor < 1:
        return Meaning(Sif, "process_safety_time", rank=_UNSURE)  # and no partial-stroke test
    # A figure a year beside a valve may as well be its strokes.
    rate = unit and unit.dimension is Dimension.RATE and not 1e-5 < unit.factor < 1
    if rate and (part := part_named(typed)):
        return Meaning(Device, "lambda_du", Role.UNSPLIT, part=part, rank=_UNSURE)
    if not unit or unit.dimension is not Dimension.TIME or unit.factor < 1:
        return None
    if typed.endswith((" mttfd", " mttf d")) and (part := part_named(typed.split(" mttf")[0])):
        return Meaning(Device, "lambda_du", Role.UNSPLIT, Form.RECIPROCAL, part, rank=_UNSURE)
    if (test := _TESTED.fullmatch(typed)) and (part := part_named(test[1])):
        # A plain "Valve test" may be a partial one.
        role = Role.WHOLE if any(test.groups()[1:]) else Role.LONGER
        return Meaning(ElementRow, "test_interval", role, part=part, rank=_UNSURE)
    return None


def part_named(text: str) -> str:
    """Return the subsystem or kind of device that the whole of a text names."""
    typed = words(text)
    if found := _split_part(typed, "subsystem"):
        return "" if found[1] else found[0]
    if typed and _EQUIPMENT.issuperset(typed):
        return " ".join(word.removesuffix("s") for word in typed)
    return ""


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
        return Meaning(Layer, "layer", Role.MENTION, part=part, rank=1)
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
        return Meaning(ElementRow, "voting", Role.COUNT, part=part, rank=_UNSURE)
    if found := _split_part(typed, "subsystem"):
        part, rest = found
        if not rest:
            return Meaning(ElementRow, "device_id", Role.MENTION, part=part, rank=99)
        if meaning := _hardware("device" if rest == "type" else rest, slips):
            return replace(meaning, part=part, loose=False)
    own = _hardware(" ".join(typed[1:]), False) if _EQUIPMENT.intersection(typed[:1]) else None
    if own and own.name in ("voting", "tag", "systematic_capability"):
        return replace(own, part=typed[0].removesuffix("s"), loose=False)
    if listed("not_a_part").intersection(typed):
        return None
    # Any other word before a rate names a further part in series, such as a solenoid.
    splits = [(typed[:length], typed[length:]) for length in range(min(len(typed), 4))]
    if typed and typed[-1] in _EQUIPMENT:
        splits += [(typed[-length:], typed[:-length]) for length in (1, 2)]
    for names, others in splits:
        part = " ".join(word.removesuffix("s") if word in _EQUIPMENT else word for word in names)
        meaning = _hardware(" ".join(others), slips and not part)
        counts = meaning and meaning.role is Role.COUNT and _EQUIPMENT.intersection(names)
        if (
            meaning
            and (counts or not meaning.loose)
            and meaning.field.kind not in (Kind.TEXT, Kind.ID)
        ):
            figure = part.isdecimal() or not {"lambda", "du", "rate"}.isdisjoint(names)
            if figure or holds("outcomes", part):
                return None
            if meaning.name == "pfd" and not (part and names_hardware(part)):
                return None
            whole = sense(part) <= _WHOLE_SIF
            # A closing time is not each subsystem's.
            every = "final element" * (meaning.name == "response_time")
            return replace(meaning, part=every if whole else part)
    return None
