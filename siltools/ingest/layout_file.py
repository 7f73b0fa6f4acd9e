"""``layout.toml``: a layout that names columns by their headers, and is not guessed again."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from siltools.ingest.cells.measures import Form
from siltools.ingest.cells.units import parse_unit
from siltools.ingest.cells.words import nearest
from siltools.ingest.layout import Fate, Meaning, Region, Role, Shape
from siltools.ingest.snapshot import LAYOUT_FILE, load_toml, split_reference
from siltools.model.errors import UnusableError
from siltools.model.fields import Record, fields_of
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

PREFACE = """\
# How siltools reads this project's sheets. What stands here is not guessed again.
# A column is "field", "part: field" or "field in unit"; or "kept" (harmless), "ignored" (set
# aside) or "open" (asked about). A closing ? asks whether the reading is right: remove it if so.
# To have a sheet guessed afresh, delete its [[region]].
"""
TABLES = {kind.table: kind for kind in RECORD_TYPES}
UNREAD = (Fate.KEPT, Fate.IGNORED, Fate.OPEN)
GUESTS: dict[type[Record], tuple[type[Record], ...]] = {
    Sif: (ElementRow, Device, Scenario, Layer),
    Scenario: (Layer, Sif, ElementRow, Device),
    ElementRow: (Device, Sif, Scenario, Layer),
    MachinePart: (MachineFunction,),
}
"""The other tables whose fields may stand in a table's rows."""
_NOTATION = re.compile(
    r"(?:(?P<part>.+): *)?(?:(?P<table>\w+)\.)?(?P<name>\w+)(?: for (?P<category>\w+))?"
    r"(?: as (?P<ways>\w+(?: and \w+)?))?(?: in (?P<unit>.+?))?(?P<unsure> \?)?"
)
_WAYS: dict[str, Role | Form] = {
    **{role: role for role in Role},
    **{f.name.lower(): f for f in Form},
}
_FOR: dict[str, list[str]] = {
    **{role: ["deviation"] for role in (Role.GUIDE_WORD, Role.PARAMETER)},
    **{role: ["lambda_du"] for role in (Role.UNSPLIT, Role.CLASS)},
    Role.NUMBERING: ["scenario_id"],
    Role.FACTOR: ["modifiers", "enabling"],
    **{role: ["initiating_frequency"] for role in (Role.DEMANDS, Role.MITIGATED)},
    Role.GATE: ["pfd"],
    Role.MENTION: ["layer", "device_id"],
    Role.COUNT: ["voting", "channel", "description"],  # the last, in an FMEDA
    Role.LONGER: ["test_interval"],
    Role.MODE: ["description"],
}
"""The fields that each role is for."""
_KEYS = ("sheet", "table", "shape", "header_rows", "columns", "words")


@dataclass(frozen=True)
class Pin:
    """One region of a sheet, or the fate of a whole sheet."""

    reference: str
    """The file, and its sheet after a ``#``."""
    table: type[Record] | Fate
    shape: Shape = Shape.TABLE
    header_rows: int = 1
    columns: Mapping[str, Meaning | Fate] = field(default_factory=dict)
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def pin_of(reference: str, region: Region) -> Pin:
    """Return a region without its rows and positions."""
    columns = {c.name: c.meaning or c.fate for c in region.columns if c.name}
    words = {c.name: c.words for c in region.columns if c.words}
    return Pin(reference, region.table, region.shape, len(region.header), columns, words)


def notation(m: Meaning | Fate, table: type[Record]) -> str:
    """Return what a column is in a table, as layout.toml writes it."""
    if isinstance(m, Fate):
        return str(m)
    ways = [way.name.lower() for way in (m.role, m.form) if way not in (Role.WHOLE, Form.DIRECT)]
    pieces = (
        m.part and f"{m.part}: ",
        "" if _owner(m.name, table, m.part) is m.record_type else f"{m.record_type.table}.",
        m.name,
        m.category and f" for {m.category}",
        f" as {' and '.join(ways)}" if ways else "",
        " in ?" if m.unknown_unit else f" in {' '.join(m.unit.text.split())}" if m.unit else "",
        " ?" * m.unsure,
    )
    return "".join(pieces)


def parse_notation(text: str, table: type[Record]) -> Meaning | Fate:
    """Return what ``notation`` wrote. Raises ``ValueError`` with how to mend it.

    >>> meaning = parse_notation("valve: lambda_du in FIT", Sif)
    >>> meaning.part, meaning.record_type.table, meaning.name, meaning.unit.factor
    ('valve', 'devices', 'lambda_du', 1e-09)
    """
    if text in (*UNREAD, "ignore"):
        return Fate.IGNORED if text == "ignore" else Fate(text)
    if not (found := _NOTATION.fullmatch(text.strip())):
        raise ValueError('Write it as "field", "part: field" or "field in unit".')
    name, part, unit = found["name"], found["part"] or "", found["unit"]
    kinds = (table, *GUESTS.get(table, ()))
    owner = TABLES.get(found["table"]) if found["table"] else _owner(name, table, part)
    if owner is None or owner not in kinds or name not in fields_of(owner):
        known = dict.fromkeys(each for kind in kinds for each in fields_of(kind))
        raise ValueError(f"There is no field {name} here. {nearest(name, [*known, *UNREAD])}")
    if (part and owner not in (Layer, ElementRow, Device)) or (part and table not in GUESTS):
        raise ValueError(f"{name} belongs to no part: remove '{part}:'.")
    ways = found["ways"].split(" and ") if found["ways"] else []
    if unknown := next((way for way in ways if way not in _WAYS), ""):
        raise ValueError(f"'as {unknown}' is not known. {nearest(unknown, _WAYS)}")
    if wrong := next((way for way in ways if name not in _FOR.get(way, [name])), ""):
        raise ValueError(f"'as {wrong}' is only for {' or '.join(_FOR[wrong])}.")
    if unit and unit != "?" and not parse_unit(unit):
        raise ValueError(f"The unit {unit!r} is not known. Use one such as FIT, /h or months.")
    return Meaning(
        owner,
        name,
        next((way for way in map(_WAYS.get, ways) if isinstance(way, Role)), Role.WHOLE),
        next((way for way in map(_WAYS.get, ways) if isinstance(way, Form)), Form.DIRECT),
        part,
        found["category"] or "",
        parse_unit(unit or ""),
        bool(found["unsure"]),
        unit == "?",
    )


def _owner(name: str, table: type[Record], part: str) -> type[Record] | None:
    kinds = GUESTS.get(table, ()) if part else (table, *GUESTS.get(table, ()))
    parted = [kind for kind in kinds if not part or kind in (Layer, ElementRow, Device)]
    return next((kind for kind in parted if name in fields_of(kind)), None)


def read_pins(data: bytes) -> tuple[Pin, ...]:
    """Parse ``layout.toml``. Raises ``UnusableError`` with a line for each problem."""
    try:
        document = load_toml(data)
    except ValueError as error:
        raise UnusableError(f"{LAYOUT_FILE} is not valid TOML: {error}.") from None
    entries = document.pop("region", [])
    if document or not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
        raise UnusableError(f"{LAYOUT_FILE}: Each part must start with a line [[region]].")
    pins, problems = [], []
    for entry in entries:
        try:
            pins.append(_pin(entry))
        except ValueError as error:
            problems.append(f"{LAYOUT_FILE}, {entry.get('sheet', 'a region')}: {error}")
    if problems:
        raise UnusableError("\n".join(problems))
    return tuple(pins)


def _pin(entry: dict[str, Any]) -> Pin:
    if unknown := next((key for key in entry if key not in _KEYS), ""):
        raise ValueError(f"There is no key {unknown}. {nearest(unknown, _KEYS)}")
    reference, name, shape = (
        entry.get("sheet"),
        str(entry.get("table")),
        entry.get("shape", "table"),
    )
    if not isinstance(reference, str):
        raise ValueError('Name its sheet, as in sheet = "book.xlsx#Rates".')
    reference = "#".join(filter(None, split_reference(reference)))
    if name in (*UNREAD, "ignore"):
        return Pin(reference, Fate.IGNORED if name == "ignore" else Fate(name))
    if name not in TABLES:
        raise ValueError(f"There is no table {name}. {nearest(name, [*TABLES, *UNREAD])}")
    if shape not in list(Shape) or entry.get("header_rows", 1) not in (1, 2, 3):
        raise ValueError(f"Its shape is one of {', '.join(Shape)}, and header_rows is 1, 2 or 3.")
    typed, words = entry.get("columns", {}), entry.get("words", {})
    for lines in (typed, *(words.values() if isinstance(words, dict) else [None])):
        if not isinstance(lines, dict) or not all(isinstance(v, str) for v in lines.values()):
            raise ValueError('Each line of its columns and words must read "Yours" = "ours".')
    columns = {}
    for header, text in typed.items():
        try:
            columns[header] = parse_notation(text, TABLES[name])
        except ValueError as error:
            raise ValueError(f"{header!r}: {error}") from None
    rows = int(entry.get("header_rows", 1))
    return Pin(reference, TABLES[name], Shape(shape), rows, columns, words)


def pins_text(pins: Iterable[Pin]) -> str:
    """Return pins as the regions of ``layout.toml``."""
    lines = []
    for pin in pins:
        lines += ["", "[[region]]", _line("sheet", pin.reference)]
        if isinstance(pin.table, Fate):
            lines.append(_line("table", pin.table))
            continue
        lines.append(_line("table", pin.table.table))
        lines += [_line("shape", pin.shape)] * (pin.shape is not Shape.TABLE)
        lines += [f"header_rows = {pin.header_rows}"] * (pin.header_rows > 1)
        lines += ["[region.columns]"] * bool(pin.columns)
        lines += [_line(quoted(h), notation(each, pin.table)) for h, each in pin.columns.items()]
        for header, words in pin.words.items():
            lines.append(f"[region.words.{quoted(header)}]")
            lines += [_line(quoted(word), value) for word, value in words.items()]
    return "".join(f"{line}\n" for line in lines)


def quoted(text: str) -> str:
    """Return a text as a TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _line(key: str, value: str) -> str:
    return f"{key} = {quoted(value)}"
