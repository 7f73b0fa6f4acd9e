"""The words of a log, which count only as whole cells: "Repair after proof test" is no test."""

import functools

from siltools.ingest.cells.words import key, words
from siltools.model.fields import Field


def choice_of(text: str, field: Field) -> str:
    """Return the choice that a cell is, or nothing. An order's status may list several codes."""
    typed = {key(text), *map(key, words(text) if field.name == "status" else ())}
    return "" if "?" in text else next((c for c, names in _names(field) if typed & names), "")


@functools.cache
def _names(field: Field) -> list[tuple[str, set[str]]]:
    synonyms = dict(field.synonyms)
    return [(each, set(map(key, (each, *synonyms.get(each, ()))))) for each in field.choices]
