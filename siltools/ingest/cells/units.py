"""Units, as cells, headers and captions write them."""

import functools
import math
import re
from dataclasses import dataclass
from enum import Enum

from siltools.ingest.cells.words import plain
from siltools.model.quantities import HOURS_PER_MONTH, HOURS_PER_YEAR


class Dimension(Enum):
    """What a unit measures. The values complete the sentence "It is ..."."""

    TIME = "a time"
    RATE = "a rate or frequency"
    PERCENT = "a percentage"
    SCALE = "a multiple"
    MONEY = "an amount of money"


@dataclass(frozen=True)
class Unit:
    """``factor`` turns a number into hours, a rate per hour or a fraction."""

    dimension: Dimension
    factor: float
    text: str


_HOURS = {
    name: hours
    for hours, names in {
        1 / 3_600_000: "ms",
        1 / 3600: "s sec secs second seconds",
        1 / 60: "min mins minute minutes minuten minutos",
        1.0: "h hr hrs hour hours std stunde stunden heure heures hora horas",
        24.0: "d day days tag tage tagen jour jours dia dias día días",
        168.0: "w wk wks week weeks woche wochen semaine semaines semana semanas",
        HOURS_PER_MONTH: "mo mos mon mth mths month months monat monate monaten mois mes meses",
        HOURS_PER_YEAR: "a y yr yrs year years annum jahr jahre jahren an ans année années "
        "annee año años ano anos",
    }.items()
    for name in names.split()
}
_NAMED = {
    **dict.fromkeys(("fit", "fits"), (Dimension.RATE, 1e-9)),
    "fpmh": (Dimension.RATE, 1e-6),
    **dict.fromkeys(("pa", "p.a"), (Dimension.RATE, 1 / HOURS_PER_YEAR)),
    **dict.fromkeys(
        ("%", "percent", "per cent", "pct", "prozent", "pourcent"), (Dimension.PERCENT, 0.01)
    ),
    **dict.fromkeys(("-", "fraction", "0-1", "0..1"), (Dimension.SCALE, 1.0)),
    **dict.fromkeys(("$", "€", "£", "usd", "eur", "gbp", "nok", "chf"), (Dimension.MONEY, 1.0)),
}
_MULTIPLES = {"thousand": 1e3, "million": 1e6, "mio": 1e6, "mill": 1e6, "billion": 1e9}
_POWER = r"(?:1 ?[x*] ?)?(?:10 ?(?:\^|\*\*) ?|1?e|10(?=-))([-+]?\d{1,2})"
_COUNT = rf"{_POWER}|[1-9]\d{{0,2}}(?:[ ,.']\d{{3}})+|\d{{1,12}}(?:[.,]\d{{1,2}})?|" + "|".join(
    _MULTIPLES
)
_PER = r"(?:/|per|pro|par|por|je|in|en|every|alle|cada|al|tous les|toutes les)"
_EVENTS = (
    r"(?:failures?|events?|demands?|occurrences?|occ|times?|trips?|ausfälle|f|x|1"
    r"|fois|vez|veces|mal"
    r"|cycles?|operations?|ops|zyklen|schaltspiele)"
)
_TIME = r"(?P<time>[^\W\d]+)"
_RATE = re.compile(rf"{_EVENTS}? ?{_PER} ?(?P<count>{_COUNT})? ?{_TIME}")
_RECIPROCAL = re.compile(rf"{_TIME} ?\^?-1")
_TIMES = re.compile(rf"[x*]? ?(?P<count>{_POWER}) ?(?P<rest>.*)")
_OVER = re.compile(rf"{_PER} ?(?P<count>{_COUNT}) ?(?P<rest>.*)")
_CAPTION = re.compile(
    rf"\bfits?\b|\bfpmh\b|(?:{_POWER} ?)?(?:/|\b(?:per|pro|par|por)) ?(?:{_COUNT})? ?[^\W\d]+"
)
PER_DEMAND = re.compile(
    r"(?:per |1? ?/ ?|pro |par |por )"
    r"(?:demand[ae]?|opportunity|operation|batch|task|start-?up|anforderung|sollicitation)\b"
)
_SHARE_OF_TIME = re.compile(r"(h|d|[^\W\d]{2,}) ?(?:/|per |pro |par |por |a ) ?(d|a|[^\W\d]{2,})")


@functools.lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that the whole of a text names, if it does.

    >>> parse_unit("per 10⁶ h").factor, parse_unit("Monate").factor, parse_unit("typical")
    (1e-06, 730.0, None)
    """
    name = plain(text).rstrip(".")
    measure = _measure(name) or _measure(name.removeprefix("in ").removeprefix("en "))
    return Unit(*measure, text.strip()) if measure and 0 < measure[1] < math.inf else None


def caption_units(caption: str) -> list[Unit]:
    """Return the units that a title or comment gives for failure rates or for test intervals."""
    found: list[Unit | None] = []
    for clause in re.split(r"[;,.] ", plain(caption)):
        if re.search(r"failure|\brates?\b|λ|lambda|ausfall|défaillance|fallo|unit|values", clause):
            units = (parse_unit(match[0]) for match in _CAPTION.finditer(clause))
            # "Demand rates per year" and "must fit" say nothing of failure rates.
            if not re.search(r"demand|trip|frequenc|\bfits? (?:for|to|the)\b", clause):
                found += [unit for unit in units if unit and unit.dimension is Dimension.RATE]
        elif clause.strip("()[] ") == "fit" or re.match(r"[(\[]?per (10\^|1e|million)", clause):
            found.append(parse_unit(clause.strip("()[] ")))
        if match := re.search(r"interval\w*(?: are| is)? (?:in |en |[(\[])(\w+)", clause):
            found.append(parse_unit(match[1]))
    return [unit for unit in found if unit]


def _measure(name: str) -> tuple[Dimension, float] | None:
    if name in _NAMED:
        return _NAMED[name]
    if name in _HOURS:
        return Dimension.TIME, _HOURS[name]
    if PER_DEMAND.fullmatch(name):
        return Dimension.SCALE, 1.0
    if (match := _SHARE_OF_TIME.fullmatch(name)) and set(match.groups()) <= _HOURS.keys():
        share = _HOURS[match[1]] / _HOURS[match[2]]
        return (Dimension.PERCENT, share) if share < 1 else None
    if (match := _RECIPROCAL.fullmatch(name)) and match["time"] in _HOURS:
        return Dimension.RATE, 1 / _HOURS[match["time"]]
    if (match := _RATE.fullmatch(name)) and match["time"] in _HOURS:
        count = _count(match["count"] or "1")
        return (Dimension.RATE, 1 / (count * _HOURS[match["time"]])) if count else None
    for pattern, power in ((_TIMES, 1), (_OVER, -1)):
        if (match := pattern.fullmatch(name)) and (count := _count(match["count"])):
            rest = _measure(match["rest"]) if match["rest"] else (Dimension.SCALE, 1.0)
            return (rest[0], rest[1] * count**power) if rest else None
    return None


def _count(text: str) -> float:
    if text in _MULTIPLES:
        return _MULTIPLES[text]
    if power := re.fullmatch(_POWER, text):
        return float(f"1e{power[1]}")
    # Nobody writes "1 in 10.000" for one in ten, so three digits here are always thousands.
    return float(re.sub(r"[ ,.'](?=\d{3})", "", text).replace(",", "."))
