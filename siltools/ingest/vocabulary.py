"""The names that a header may have, for each table: the fields' own aliases, and those that need
more than a look-up."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import ParamSpec, TypeVar, cast

from siltools.ingest.glossary import sense
from siltools.ingest.measures import Form
from siltools.ingest.units import Unit
from siltools.ingest.words import is_slip, key
from siltools.model.fields import Field, Kind, Record, fields_of, split_names
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.machines import MachinePart

_P = ParamSpec("_P")
_R = TypeVar("_R")


def remembered(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Cache a function of a record type, which mypy wrongly takes to have no hash."""
    return cast("Callable[_P, _R]", functools.lru_cache(maxsize=50_000)(function))


class Role(Enum):
    """How a column gives its field."""

    WHOLE = auto()
    GUIDE_WORD = auto()  # with the parameter, a deviation
    PARAMETER = auto()
    FACTOR = auto()  # one of several modifiers, which multiply
    UNSPLIT = auto()  # a rate of all failures, taken as dangerous undetected
    COUNT = auto()  # how many devices a row stands for, which its voting must agree with
    GATE = auto()  # yes or no: whether a layer counts
    MENTION = auto()  # headed by a layer's or subsystem's name alone, so its cells must tell


@dataclass(frozen=True)
class Meaning:
    """What a header stands for."""

    record_type: type[Record]
    name: str
    rank: int = 0
    """Of two columns for one field, the lower rank is read."""
    loose: bool = False
    """Whether the header is too common a word to tell the table by."""
    form: Form = Form.DIRECT
    role: Role = Role.WHOLE
    part: str = ""
    """The layer or subsystem, in a wide sheet."""
    category: str = ""
    """Where a sheet rates each row for safety, environment and so on."""
    unit: Unit | None = None
    remark: str = ""
    """What the header has in brackets that is not understood."""

    @property
    def field(self) -> Field:
        return fields_of(self.record_type)[self.name]


_LAST = 1000
_COUNTS = "quantity; qty; count; no of; number of devices; Anzahl; Stückzahl; quantité; cantidad"
_INDIRECT = {
    Meaning(Scenario, "deviation", _LAST, role=Role.GUIDE_WORD): (
        "guide word; GW; guide words; Leitwort; mot guide; mot-clé; palabra guía"
    ),
    Meaning(Scenario, "deviation", _LAST, role=Role.PARAMETER): (
        "parameter; process parameter; paramètre; parámetro"
    ),
    Meaning(Scenario, "modifiers", _LAST, role=Role.FACTOR): (
        "probability of ignition; ignition probability; P ignition; ignition; occupancy factor; "
        "probability of presence; presence probability; probability of occupancy; occupancy "
        "probability; probability of fatality; fatality probability; probability of injury; "
        "vulnerability factor; vulnerability; fatality; P fatality; P occupancy; P presence; "
        "probability of personnel present; probability of personnel presence; personnel present; "
        "probability of personnel in affected area; probability of fatal injury; "
        "factor de ocupación; factor de presencia; facteur de présence; taux de présence; "
        "presence; personnel presence; time at risk; Zündwahrscheinlichkeit; "
        "Anwesenheit; Anwesenheitswahrscheinlichkeit; "
        "Aufenthaltswahrscheinlichkeit; probabilité d'inflammation; probabilité de présence; "
        "probabilidad de ignición; probabilidad de presencia; "
        + "; ".join(f"{name} {n}" for name in ("CM", "modifier") for n in range(1, 7))
    ),
    Meaning(Layer, "pfd", _LAST, form=Form.RECIPROCAL): "RRF; IPL RRF; risk reduction factor",
    Meaning(Layer, "pfd", _LAST + 1, form=Form.CREDIT): "credit; credits; IPL credit; IPL credits",
    Meaning(Layer, "pfd", _LAST, loose=True, role=Role.GATE): (
        "independent; is IPL; valid; valid IPL; credited; credit taken; unabhängig; indépendante; "
        "independiente; independence; is independent; independent of cause; independent of IE; "
        "independent of initiating event; independent of SIF; IPL valid; valid as IPL; "
        "qualifies as IPL; IPL criteria met; meets IPL criteria; creditable; effective; auditable; "
        "installed; in service; in place; status"
    ),
    Meaning(Device, "lambda_du", _LAST, role=Role.UNSPLIT): (
        "failure rate; lambda; total failure rate; base FIT; FIT; Ausfallrate; "
        "taux de défaillance; tasa de fallos; tasa de falla"
    ),
    Meaning(Device, "lambda_du", _LAST + 1, form=Form.RECIPROCAL, role=Role.UNSPLIT): "MTBF; MTTF",
    Meaning(ElementRow, "voting", _LAST, loose=True, role=Role.COUNT): _COUNTS,
    Meaning(MachinePart, "channel", _LAST, loose=True, role=Role.COUNT): _COUNTS,
}

# These look like ours and are not, so that no near miss is seen in them.
_FOREIGN = frozenset(
    map(
        key,
        split_names(
            "lambda s; lambda safe; lambda crit; lambda DU 70; lambda NE; SFF; MEL; "
            "mitigated frequency; mitigated freq; unmitigated frequency; unmitigated freq; "
            "intermediate frequency; intermediate freq; intermediate event likelihood; "
            "mitigated event likelihood; suggested safeguards; proposed safeguards; "
            "potential safeguards; potencial safeguards; recommendation; recommendations; "
            "action; actions; note; notes; comment; comments; remarks; date; status; "
            "SIF integrity level; frecuencia mitigada; fréquence résiduelle; "
            "spurious trip rate; risk; risk rank; risk ranking; overall risk"
        ),
    )
)


def _spellings(record_type: type[Record]) -> Iterator[tuple[str, Meaning]]:
    fields = fields_of(record_type).values()
    yield from ((field.name, Meaning(record_type, field.name)) for field in fields)
    for field in fields:
        for rank, alias in enumerate((*field.aliases, *field.loose_aliases), 1):
            yield alias, Meaning(record_type, field.name, rank, alias in field.loose_aliases)
    for meaning, aliases in _INDIRECT.items():
        if meaning.record_type is record_type:
            yield from ((alias, meaning) for alias in split_names(aliases))


@remembered
def names_of(record_type: type[Record]) -> dict[str, Meaning]:
    """Return what each header of a table means, by its key."""
    return {key(name): meaning for name, meaning in reversed(list(_spellings(record_type)))}


def look_up(name: str, record_type: type[Record], slips: bool = False) -> Meaning | None:
    """Return what a name means in a table; with ``slips``, what it may be a misspelling of."""
    names, typed = names_of(record_type), key(name)
    found = names.get(typed) or _by_sense(sense(name), record_type)
    if found or not slips:
        return found
    sure = ((known, meaning) for known, meaning in names.items() if not meaning.loose)
    return next((meaning for known, meaning in sure if is_slip(typed, known)), None)


def _by_sense(typed: frozenset[str], record_type: type[Record]) -> Meaning | None:
    senses = _senses_of(record_type)
    if typed in senses or "description" not in typed:
        return senses.get(typed)
    described = senses.get(typed - {"description"})
    worded = described and described.field.kind is Kind.TEXT and described.role is Role.WHOLE
    return described if worded else None


@remembered
def _senses_of(record_type: type[Record]) -> dict[frozenset[str], Meaning | None]:
    """Words that two fields share in another order, as "voting group" does, stand for neither."""
    senses: dict[frozenset[str], Meaning | None] = {}
    for name, meaning in _spellings(record_type):
        if words := sense(name):
            first = senses.setdefault(words, replace(meaning, rank=meaning.rank + 1))
            if first and first.name != meaning.name and not meaning.loose:
                senses[words] = None
    return senses


def is_foreign(name: str) -> bool:
    """Return whether a header is a usual one that stands for nothing of ours."""
    return key(name) in _FOREIGN


def is_known_header(text: str) -> bool:
    """Return whether a text, short of any brackets, is a header of some table."""
    name = text.partition("(")[0].partition("[")[0]
    return len(text) < 80 and not _all_names().isdisjoint((key(name), sense(name)))


@functools.cache
def _all_names() -> frozenset[object]:
    known = (name for kind in RECORD_TYPES for name in (*names_of(kind), *_senses_of(kind)))
    return frozenset(known)
