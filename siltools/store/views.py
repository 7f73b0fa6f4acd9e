"""The stored form of each view, derived from its row type."""

import dataclasses
import functools
import inspect
import types
import typing
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeAlias

from siltools.model.frozen import made
from siltools.model.results import row_types
from siltools.model.results.row import Row

Values: TypeAlias = tuple[Any, ...]
OwnedRow: TypeAlias = tuple[str | None, Row]
"""A row, and the function whose calculation made it, if one did."""

_SQL_TYPES: dict[object, str] = {
    str: "VARCHAR",
    int: "BIGINT",
    float: "DOUBLE",
    bool: "BOOLEAN",
    bytes: "BLOB",
    date: "DATE",
    datetime: "TIMESTAMP",
}


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


@dataclass(frozen=True)
class Column:
    name: str
    sql_type: str
    comment: str


def columns_of(record_type: type[Any]) -> tuple[Column, ...]:
    """Return the columns of a dataclass whose attributes are declared with ``output``."""
    hints = typing.get_type_hints(record_type)
    return tuple(
        Column(field.name, _sql_type(hints[field.name]), field.metadata["comment"])
        for field in dataclasses.fields(record_type)
    )


def _sql_type(annotation: Any) -> str:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType):
        return _sql_type(next(a for a in arguments if a is not types.NoneType))
    if origin is typing.Literal:
        return _SQL_TYPES[type(arguments[0])]
    if origin is tuple:
        return _sql_type(arguments[0]) + "[]"
    return _SQL_TYPES[annotation]


@dataclass(frozen=True)
class View:
    """A public view, its twin in ``history``, and the table in ``stored`` behind both."""

    name: str
    """``sif_status``, or ``inputs.devices``."""
    row_type: type[Row]
    columns: tuple[Column, ...]

    @property
    def table(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def stored(self) -> str:
        return f"stored.{quoted(self.table)}"

    @property
    def comment(self) -> str:
        return " ".join(inspect.cleandoc(self.row_type.__doc__ or "").split())

    @functools.cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def select_list(self) -> str:
        return ", ".join(map(quoted, self.names))

    def row(self, values: Sequence[Any]) -> Row:
        """Return the row that these stored values stand for."""
        plain = [tuple(value) if type(value) is list else value for value in values]
        return made(self.row_type, zip(self.names, plain, strict=True))


@functools.cache
def all_views() -> dict[str, View]:
    return {name: View(name, kind, columns_of(kind)) for name, kind in row_types().items()}
