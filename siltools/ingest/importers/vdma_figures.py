"""The figures of one use case in a VDMA 66413 library."""

import re
from typing import Any

from siltools.ingest.importers.markup import Node
from siltools.model.fields import fields_of
from siltools.model.quantities import HOURS_PER_YEAR
from siltools.model.tables.machines import CATEGORIES, PLS, MachineDevice

_NUMBERS = {"PFH_d": "pfh", "MTTF_d": "mttfd", "B10d": "b10d", "TM_T1": "service_life"}
# What a type 2 device may give in place of MTTF_d: a rate per hour, or a mean time in years.
_MEAN_TIMES = ("Lambda_d", "Lambda", "MTTF", "MTBF")
_SPELLINGS = {tag.replace("_", "").lower(): tag for tag in _MEAN_TIMES}
_KNOWN = (*_NUMBERS, "B10", "RDF", "PL", "SILCL", *_MEAN_TIMES)
_MOST_YEARS = 1e5
"""A mean time above it is more likely in hours."""
_NEEDS = {1: "PFH_d", 2: "MTTF_d", 3: "B10d"}
_NUMBER = re.compile(r"\+?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")


def read_figures(use_case: Node) -> tuple[dict[str, Any], list[str]]:
    """Return a use case's fields of ``MachineDevice``, and the tags of figures that are unknown.

    If any figure is in doubt there are none, only a ``problem``.
    """
    types = use_case.all("Parameter", "*")
    if len(types) != 1 or not re.fullmatch("DeviceType[1-4]", types[0].tag):
        return {"problem": "it must have one of DeviceType1 to DeviceType4."}, []
    kind, filled = int(types[0].tag[-1]), [node for node in types[0].children if node.text]
    tags = [_SPELLINGS.get(node.tag.replace("_", "").lower(), node.tag) for node in filled]
    typed = {tag: node.text for tag, node in zip(tags, filled, strict=True)}
    try:
        if any(typed[tag] != node.text for tag, node in zip(tags, filled, strict=True)):
            raise ValueError("it gives two values for one figure")
        figures = _figures(kind, typed)
        figures["category"] = _code(
            "InfoConfig", use_case.first("InfoConfig").text, "CAT", CATEGORIES
        )
    except ValueError as error:
        figures = {"problem": f"{error}."}
    return figures | {"device_type": kind}, [tag for tag in typed if tag not in _KNOWN]


def _figures(kind: int, typed: dict[str, str]) -> dict[str, Any]:
    figures: dict[str, Any] = {
        name: _number(tag, typed[tag]) for tag, name in _NUMBERS.items() if tag in typed
    }
    # B10d is the dangerous figure already, even where an RDF stands beside it.
    if "B10" in typed and "B10d" not in typed:
        figures["b10d"] = _number("B10", typed["B10"]) / _dangerous_share(typed)
    given = next((tag for tag in _MEAN_TIMES if tag in typed), "")
    if kind == 2 and given and "mttfd" not in figures:
        if not (number := _number(given, typed[given])):
            raise ValueError(f"its {given} is 0")
        years = 1 / (number * HOURS_PER_YEAR) if given.startswith("Lambda") else number
        if years > _MOST_YEARS:
            raise ValueError(f"its {given}, {number:g}, seems to be in another unit")
        figures["mttfd"] = years / (1 if given == "Lambda_d" else _dangerous_share(typed))
    for name, value in figures.items():
        field = fields_of(MachineDevice)[name]
        if not field.minimum <= value <= (field.maximum or value):
            raise ValueError(f"its {name}, {value:g}, is out of range")
    if kind in _NEEDS and _NUMBERS[_NEEDS[kind]] not in figures:
        raise ValueError(f"it is of type {kind}, but has no {_NEEDS[kind]}")
    pl = _code("PL", typed.get("PL", ""), "PL", PLS)
    sil = _code("SILCL", typed.get("SILCL", ""), "SIL", ("1", "2", "3", "4"))
    return figures | {"pl": pl, "sil_cl": int(sil) if sil else None}


def _dangerous_share(typed: dict[str, str]) -> float:
    """Without an RDF, every failure is taken as dangerous."""
    percent = _number("RDF", typed.get("RDF", "100"))
    if not 1 < percent <= 100:
        raise ValueError(f"its RDF, {percent:g}, is no percentage above 1")
    return percent / 100


def _number(tag: str, text: str) -> float:
    """A comma or a point is the decimal mark, so a number with both has two readings."""
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"its {tag}, '{text[:40]}', cannot be read as one number")
    return float(text.replace(",", "."))


def _code(tag: str, text: str, prefix: str, choices: tuple[str, ...]) -> str:
    """Return ``d`` for ``PL_d``, and nothing for ``PL_na``, which is no claim."""
    value = re.sub(rf"^{prefix}[_ ]?", "", text, flags=re.IGNORECASE).lower()
    known = {"": "", "na": "", **{choice.lower(): choice for choice in choices}}
    if value not in known:
        raise ValueError(f"its {tag}, '{text[:40]}', is not known")
    return known[value]
