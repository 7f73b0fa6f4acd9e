"""Looks names up: among the fields' aliases, and in ``vocabulary.toml``."""

import functools
import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import resources
from typing import ParamSpec, TypeVar, cast

from siltools.ingest.cells.words import is_slip, key, words
from siltools.ingest.layout import Meaning, Role
from siltools.ingest.layout_file import parse_notation
from siltools.model.fields import Kind, Record, fields_of, split_names
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import Device
from siltools.model.tables.logs import LOG_TYPES
from siltools.model.tables.register import Sif

_P = ParamSpec("_P")
_R = TypeVar("_R")

INDIRECT_RANK = 1000
DATA = tomllib.loads(resources.files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))


def remembered(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Cache a function of a record type, which mypy wrongly takes to have no hash."""
    return cast("Callable[_P, _R]", functools.lru_cache(maxsize=50_000)(function))


@functools.cache
def listed(name: str) -> frozenset[str]:
    """Return the entries of one of the vocabulary's lists, each as its words."""
    return frozenset(" ".join(words(entry)) or entry for entry in split_names(DATA["lists"][name]))


def is_in(name: str, text: str) -> bool:
    """Return whether the whole of a text is in a list."""
    return len(text) < 60 and (" ".join(words(text)) or text) in listed(name)


def holds(name: str, text: str) -> bool:
    """Return whether an entry of a list stands among a text's words."""
    typed, entries = words(text[:300]), listed(name)
    runs = (typed[i : i + n] for i in range(len(typed)) for n in (1, 2, 3))
    return any(" ".join(run) in entries for run in runs)


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word


_MEANS = {_singular(word): means for means, same in DATA["same"].items() for word in words(same)}


@functools.lru_cache(maxsize=20_000)
def sense(text: str) -> frozenset[str]:
    """Return a header's words in English, in full and singular, without "of" and "the".

    >>> sense("Fréquence de l'événement initiateur") == sense("IE freq.")
    True
    """
    typed, fillers = words(text), listed("fillers")
    rate = not {"lambda", "rate", "failure", "failures"}.isdisjoint(typed)
    found: list[str] = []
    for index, word in enumerate(typed):
        # A last letter is a symbol, as in "beta D"; and "du" is French only between other words.
        inner = 0 < index < len(typed) - 1 and not rate
        if not ((word in fillers and (len(word) > 1 or inner)) or (word == "du" and inner)):
            found += _MEANS.get(_singular(word), _singular(word)).split()
    return frozenset(found)


def _spellings(table: type[Record]) -> Iterator[tuple[str, Meaning]]:
    fields = fields_of(table).values()
    yield from ((field.name, Meaning(table, field.name)) for field in fields)
    for field in fields:
        for rank, alias in enumerate((*field.aliases, *field.loose_aliases), 1):
            yield alias, Meaning(table, field.name, rank=rank, loose=alias in field.loose_aliases)
    indirect = DATA["indirect"].get(table.table, {}).items()
    for rank, (text, aliases) in enumerate(indirect, INDIRECT_RANK):
        meaning = cast(Meaning, parse_notation(text.removeprefix("loose "), table))
        meaning = replace(meaning, rank=rank, loose=text.startswith("loose "))
        yield from ((alias, meaning) for alias in split_names(aliases))


@remembered
def _names_of(table: type[Record]) -> dict[str, Meaning]:
    return {key(name): meaning for name, meaning in reversed(list(_spellings(table)))}


@remembered
def _senses_of(table: type[Record]) -> dict[frozenset[str], Meaning | None]:
    """Words that two fields share in another order, as "voting group" does, stand for neither."""
    senses: dict[frozenset[str], Meaning | None] = {}
    for name, meaning in _spellings(table):
        if typed := sense(name):
            first = senses.setdefault(typed, replace(meaning, rank=meaning.rank + 1))
            if first and first.name != meaning.name and not meaning.loose:
                senses[typed] = None
    return senses


def look_up(name: str, table: type[Record], slips: bool = False) -> Meaning | None:
    """Return what a name means in a table; with ``slips``, what it may be a misspelling of."""
    names, senses, typed = _names_of(table), _senses_of(table), sense(name)
    found = names.get(key(name)) or senses.get(typed)
    if not found and "description" in typed and typed not in senses:
        found = senses.get(typed - {"description"})
        found = (
            found if found and (found.field.kind, found.role) == (Kind.TEXT, Role.WHOLE) else None
        )
    if not found and not typed.isdisjoint(("failure", "rate")):  # as in "Safe detected failures"
        found = senses.get(typed - {"failure", "rate"})
        found = found if found and found.name.startswith("lambda_") and not found.loose else None
    if not found and (bare := typed - listed("before_safeguards")) != typed:
        found = senses.get(bare)
        found = found if found and found.field.kind is Kind.RATING else None
    if found or not slips or _all_words().issuperset(words(name)):  # as in "Required HFT"
        return found
    sure = ((known, meaning) for known, meaning in names.items() if not meaning.loose)
    return next((meaning for known, meaning in sure if is_slip(key(name), known)), None)


def is_foreign(name: str) -> bool:
    """Return whether a header is a usual one that stands for nothing of ours."""
    return key(name) in _foreign()


@functools.cache
def _foreign() -> frozenset[str]:
    return frozenset(map(key, listed("foreign")))


def is_mitigated_frequency(header: str) -> bool:
    """Return whether a header is that of one scenario's frequency, with its layers.

    >>> [is_mitigated_frequency(f"{word} freq. (/yr)") for word in ("Mitigated", "Unmitigated")]
    [True, False]
    """
    name = re.sub(r"[(\[,/].*", "", header)
    rest, found = _entries("mitigated").subn("", " ".join(words(name)))
    rated = not sense(name).isdisjoint(("frequency", "likelihood", "mel", "iel", "mef"))
    return bool(found) and rated and sense(rest) <= listed("beside_mitigated")


def is_known_header(text: str) -> bool:
    """Return whether a text, short of any brackets, is a header of some table."""
    name = text.partition("(")[0].partition("[")[0]
    return len(text) < 80 and not _all_names().isdisjoint((key(name), sense(name)))


@functools.cache
def _all_names() -> frozenset[object]:
    # A log's headers, such as Date and Status, are those of any title block too.
    kinds = (kind for kind in RECORD_TYPES if kind not in LOG_TYPES)
    return frozenset(n for kind in kinds for n in (*_names_of(kind), *_senses_of(kind)))


@functools.cache
def _all_words() -> frozenset[str]:
    spellings = (name for kind in (Sif, Device) for name, _ in _spellings(kind))
    return frozenset(word for name in spellings for word in words(name) if len(word) > 2)


def is_harmless(header: str) -> bool:
    """Return whether a header is known not to bear on a verdict.

    >>> [is_harmless(text) for text in ("Valve maker", "Rev", "Rev B interval", "LOPA result")]
    [True, True, False, False]
    """
    if "?" in header or len(header) > 80:
        return False
    typed = " ".join(words(re.sub(r"[(\[][^)\]]{0,12}[)\]]", " ", header)))
    rest, results = _entries("results").subn("", typed)
    rest, harmless = _entries("harmless").subn("", rest)
    beside = ["beside_harmless", "equipment", "fillers", *["beside_results"] * bool(results)]
    rest = _entries(*beside).sub("", rest)
    rest = re.sub(r"\b(sil|rrf)\b", "", rest) if "achieved" in sense(header) else rest
    return header == "#" or (bool(results or harmless) and not rest.strip(" 0123456789"))


@functools.cache
def _entries(*names: str) -> re.Pattern[str]:
    entries = sorted((entry for name in names for entry in listed(name)), key=len, reverse=True)
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, entries))})\b")


def table_named(name: str) -> type[Record] | None:
    """Return the table that a file or sheet is named after, as in ``02 SIF Register rev C``."""
    stem = key(
        re.sub(r"^\d+ | (rev|v|version|copy|final)\b.*$|( \d+)+$", "", " ".join(words(name)))
    )
    return next((k for k in RECORD_TYPES if stem in map(key, (k.table, *k.table_aliases))), None)
