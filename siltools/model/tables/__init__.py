"""The input tables. A record type listed in ``RECORD_TYPES`` is read, validated and stored."""

from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

from siltools.model.fields import Record
from siltools.model.logs import Log
from siltools.model.tables.answers import Answer
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, MatrixCell, MinimumSil, Scenario, Tolerable
from siltools.model.tables.logs import LOG_TYPES
from siltools.model.tables.machines import MACHINE_RECORD_TYPES
from siltools.model.tables.operations import OPERATIONS_RECORD_TYPES
from siltools.model.tables.register import Sif

RECORD_TYPES: tuple[type[Record], ...] = (
    Sif,
    Scenario,
    Layer,
    Device,
    ElementRow,
    MinimumSil,
    Tolerable,
    MatrixCell,
    *OPERATIONS_RECORD_TYPES,
    *MACHINE_RECORD_TYPES,
    *LOG_TYPES,
    Answer,
)
MACHINE_TABLES = frozenset(kind.table for kind in MACHINE_RECORD_TYPES)

R = TypeVar("R", bound=Record)


class Tables:
    """A project's rows, looked up by their type: ``tables[Device]``. Rows keep their order.

    The logs are too long for a record in each row, and are held by their columns in ``logs``.
    """

    def __init__(self, records: Iterable[Record] = (), logs: Iterable[Log] = ()) -> None:
        self.logs = tuple(logs)
        rows: dict[type[Record], list[Record]] = {kind: [] for kind in RECORD_TYPES}
        for record in records:
            rows[type(record)].append(record)
        self._rows = {kind: tuple(found) for kind, found in rows.items()}

    def __getitem__(self, record_type: type[R]) -> tuple[R, ...]:
        return cast(tuple[R, ...], self._rows[record_type])

    def __iter__(self) -> Iterator[Record]:
        for rows in self._rows.values():
            yield from rows
