"""Gives each row a key and each uncertain cell an id, neither of which depends on row order."""

import dataclasses
from collections import defaultdict
from typing import Any

from siltools.model.fields import Record, fields_of, fold, value_text
from siltools.model.frozen import altered
from siltools.model.quantities import Distribution, InputId
from siltools.model.tables import Tables


def identity_of(record: Record) -> tuple[str, ...]:
    return tuple(fold(value_text(getattr(record, name))) for name in record.identity)


def source_id(record: Record) -> str:
    """Return the name by which results refer to a row: its tag, else its id."""
    tag: str = getattr(record, "tag", "")
    if tag:
        return tag
    if record.table == "layers":
        return value_text(getattr(record, record.identity[0]))
    return "/".join(filter(None, (value_text(getattr(record, name)) for name in record.identity)))


def identify(tables: Tables) -> Tables:
    """Return the same rows in the same order, with keys and with their distributions' sources."""
    records = list(tables)
    namesakes: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, record in enumerate(records):
        namesakes[record.table, "/".join(identity_of(record)).rstrip("/")].append(index)
    for (_, key), indices in namesakes.items():
        if len(indices) > 1:
            indices.sort(key=lambda index: repr(records[index]))
        for count, index in enumerate(indices, 1):
            records[index] = _with_key(records[index], key if count == 1 else f"{key}#{count}")
    return Tables(records)


def _with_key(record: Record, key: str) -> Record:
    changes: dict[str, Any] = {"key": key}
    for name, field in fields_of(type(record)).items():
        value = getattr(record, name)
        if isinstance(value, Distribution):
            source = InputId(record.table, key, name, source_id(record))
            ceiling = value.ceiling if field.maximum is None else field.maximum
            changes[name] = dataclasses.replace(value, source=source, ceiling=ceiling)
    return altered(record, **changes)
