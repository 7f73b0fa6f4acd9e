"""Tells a function's sensor, logic and final element apart, by the words that name them."""

import functools
import re
from collections.abc import Iterable

from siltools.model.fields import fold
from siltools.model.tags import tag_letters

ROLES = ("sensor", "logic", "final element")
"""In the order of the signal. Machinery calls them input, logic and output."""

# These serve one of the three, and cannot stand in for it.
_AUXILIARY = re.compile(
    r"(input|output|i/?o|sensor|valve) "
    r"(card|module|board|relay|barrier|cable|driver|isolator|positioner)s?|"
    r"(digital|analog|analogue|relay) (in|out)puts?|(solenoid|pilot)( valves?| drivers?)?|"
    r"magnetventil\w*|électrovanne"
)
_PILOT = re.compile(r"solenoid|pilot|magnetventil|électrovanne|\bsov\b")
_OUTRIGHT = (
    r"sensor|initiator|input|eing[aä]ng|capteur|entrée|entrada",
    r"logi[ckq]|lógic|solver",
    r"final|output|aktor|ausg[aä]ng|actionneur|actuador|sortie|salida",
)
_BY_KIND = (
    r"sens|transmi|d[eé]tect|messu|geber|switch(?!gear)|schalter|guard|door|curtain|e-?stop|"
    r"emergency stop|not-?(halt|aus)|light grid|safety mat|two-hand|"
    r"button|scanner|probe|meter|thermocouple|encoder|^(se?|i)$",
    r"plc|sps|controller|steuerung|automate|cpu|(safety|trip) relay|sicherheitsrelais|auswert|"
    r"evaluation|processing|trip amp|^(ls?|sis|esd|psd|interlock)$",
    r"actuat|valve|ventil|vanne|v[aá]lvula|contactor|schütz|breaker|switchgear|drive|antrieb|"
    r"motor|pump|damper|brake|stellglied|starter|\b(fe|mcc|vfd|sto)\b|^(o|f)$",
)
_BY_LETTERS = (
    r"(?!ut)[a-z]{1,3}t|[abfltpsv]d?z?(e|s[hl]{0,2})|[fg]d",
    r"plc|cpu|sis|esd|psd|u[cyz]",
    r"(?!(so?|p[sr])v)[a-z]{1,3}v|xb|cb|mcc|vfd",
)


@functools.lru_cache(maxsize=2**14)
def roles_named(words: str) -> tuple[int, ...]:
    """Return the places in ``ROLES`` of what some words name.

    Of several kinds of thing, the last is the noun that the others describe.

    >>> [roles_named(name) for name in ("Sensors", "ESD valve", "Valve position switch")]
    [(0,), (2,), (0,)]
    >>> [roles_named(name) for name in ("Logic with outputs", "Output card", "Solenoid valve")]
    [(1,), (), ()]
    """
    text = _AUXILIARY.sub("", fold(words).replace("_", " "))
    if re.search(_OUTRIGHT[1], text):
        text = re.sub("(in|out)put", "", text)  # Those of the logic solver.
    if outright := tuple(role for role, names in enumerate(_OUTRIGHT) if re.search(names, text)):
        return outright
    ends = [(m.end(), role) for role, kind in enumerate(_BY_KIND) for m in re.finditer(kind, text)]
    return (max(ends)[1],) if ends else ()


def roles_of(subsystem: str, parts: Iterable[tuple[str, str]]) -> set[int]:
    """Return a subsystem's roles: by its name, else by each part's words, else by its tag."""
    if named := roles_named(subsystem):
        return set(named)
    return {role for words, tag in parts for role in roles_named(words) or _roles_tagged(tag)}


def is_pilot(words: str, tag: str) -> bool:
    """Return whether a part is a solenoid, which in a process plant only works a valve.

    >>> is_pilot("SOV-3WAY", ""), is_pilot("", "13-XY-7"), is_pilot("Ball valve with solenoid", "")
    (True, True, False)
    """
    named = _PILOT.search(fold(words)) or tag_letters(tag) in ("sov", "xy")
    return (
        bool(named) and 2 not in roles_named(words) and not tag_letters(tag).endswith(("xv", "dv"))
    )


def _roles_tagged(tag: str) -> Iterable[int]:
    letters = tag_letters(tag)
    found = [role for role, kinds in enumerate(_BY_LETTERS) if re.fullmatch(kinds, letters)]
    return found or roles_named(tag)
