"""Keeps the findings, and works out which rows and SIFs each one touches."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from siltools.model.fields import Record
from siltools.model.frozen import altered
from siltools.model.results.findings import Finding
from siltools.model.tables import Tables

_Place: TypeAlias = tuple[str | None, str | None, str | None, int | None]
_EVERYWHERE: _Place = (None, None, None, None)


def _row_of(record: Record) -> _Place:
    origin = record.origin
    return record.table, origin.file or None, origin.sheet or None, origin.row


def _scopes(record: Record) -> tuple[_Place, ...]:
    table, file, sheet, _ = row = _row_of(record)
    return row, (table, file, sheet, None), _EVERYWHERE


class Ledger:
    """An error that cannot be pinned to a row counts against its whole sheet, or the project."""

    def __init__(self, tables: Tables) -> None:
        self._scopes = {scope for record in tables for scope in _scopes(record)}
        self._findings: dict[_Place, list[Finding]] = defaultdict(list)
        self._unplaced: list[Finding] = []
        self._questions: list[Finding] = []
        self._bad: set[_Place] = set()
        self._bad_cells: set[tuple[_Place, str | None, str | None]] = set()

    def add(self, findings: Iterable[Finding]) -> None:
        """Record findings. A cell that already has an error gets no second one."""
        earlier = set(self._bad_cells)
        for found in findings:
            place = found.input_table, found.file, found.sheet, found.row
            if found.level == "question" and not found.sif_id:
                self._questions.append(found)
            elif found.severity != "error":
                on_a_row = found.row is not None and place in self._scopes
                (self._findings[place] if on_a_row else self._unplaced).append(found)
            elif (cell := (place, found.field, found.column_letter)) not in earlier:
                wider = (place, (*place[:3], None), _EVERYWHERE)
                scope = next((s for s in wider if s in self._scopes), _EVERYWHERE)
                self._findings[scope].append(found)
                self._bad.add(scope)
                self._bad_cells.add(cell)

    def sound(self, record: Record) -> bool:
        """Return whether no error so far touches a row."""
        return self._bad.isdisjoint(_scopes(record))

    def errors(self, records: Iterable[Record]) -> list[Finding]:
        scopes = dict.fromkeys(s for record in records for s in _scopes(record) if s in self._bad)
        return [f for scope in scopes for f in self._findings[scope] if f.severity == "error"]

    def findings(self, rows_by_sif: Mapping[str, Sequence[Record]]) -> tuple[Finding, ...]:
        """Return every finding, once for each SIF that rests on its row."""
        sifs: dict[_Place, dict[str, None]] = defaultdict(dict)
        for sif_id, records in rows_by_sif.items():
            for record in records:
                for scope in _scopes(record):
                    sifs[scope][sif_id] = None
        spread = []
        for scope, findings in self._findings.items():
            for found in findings:
                if found.sif_id or not sifs[scope]:
                    spread.append(found)
                else:
                    spread += [altered(found, sif_id=name) for name in sifs[scope]]
        return tuple(dict.fromkeys([*self._unplaced, *spread, *self._asked(sifs)]))

    def _asked(self, sifs: Mapping[_Place, Iterable[str]]) -> Iterator[Finding]:
        """Yield each question for the functions of its row, else its sheet, its file, or all.

        A row of a table that nothing uses touches no function. A sheet or file with no function
        is no such proof, since what was not read in it may belong to any.
        """
        if not self._questions:
            return
        reach: dict[tuple[object, ...], dict[str, None]] = defaultdict(dict)
        for scope in self._scopes:
            _, file, sheet, row = scope
            names = dict.fromkeys(sifs.get(scope, ()))
            for place in (
                [(file, sheet, row)] if row else [(file, sheet), (file,)] if file else [()]
            ):
                reach[place] |= names
        for found in self._questions:
            at = found.file, found.sheet, found.row
            touched: Iterable[str] | None = reach.get(at)
            if found.record_key:
                touched = sifs.get((found.input_table, *at), ())
            if touched is None:
                touched = reach.get(at[:2]) or reach.get(at[:1]) or reach[()]
            yield from [altered(found, sif_id=n) for n in sorted(touched)] or [found]
