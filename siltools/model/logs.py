"""A log as it was read. It may have a million rows, so it is held by its columns."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.model.dates import hours_of
from siltools.model.fields import Origin, Record
from siltools.model.quantities import Floats
from siltools.model.results.findings import Finding, finding

Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
SET_ASIDE = "(set aside)"
"""In the place of a tag that the layout says is of other equipment."""
MOST_ERRORS = 100
"""Past so many errors of one kind in a column, the rest are one error, of the whole log."""


@dataclass(frozen=True, eq=False)
class LogColumn:
    """A column's distinct cells, and which of them each row has."""

    codes: Indices
    typed: tuple[str, ...] = ("",)
    """Empty for a cell that is blank, or says that it is."""
    values: tuple[Any, ...] = (None,)
    """``None`` for a cell that is blank or has an error."""
    header: str = ""
    letter: str = ""

    def __getitem__(self, index: int) -> Any:
        return self.values[self.codes[index]]

    def each(self, function: Callable[[Any], object], dtype: type = bool) -> NDArray[Any]:
        """Return a function of each row's value. It is called once for each distinct cell."""
        return np.array(list(map(function, self.values)), dtype=dtype)[self.codes]

    def is_in(self, *values: object) -> Mask:
        return self.each(values.__contains__)

    @property
    def filled(self) -> Mask:
        return np.array(list(map(bool, self.typed)), dtype=bool)[self.codes]

    @property
    def hours(self) -> Floats:
        """Each row's date as a moment [h], or NaN."""
        return self.each(lambda when: hours_of(when) if when else math.nan, float)

    def words(self, rows: Mask) -> list[str]:
        """Return the distinct cells of some rows, as they were typed."""
        return sorted({self.typed[code] for code in np.unique(self.codes[rows])})

    def tolist(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.codes.tolist()))


@dataclass(frozen=True, eq=False)
class Log:
    """One table of tests, demands or bypasses. A row is known by its index in ``rows``."""

    record_type: type[Record]
    file: str
    sheet: str
    rows: Indices
    """As a spreadsheet program numbers them, in order."""
    columns: Mapping[str, LogColumn]
    """By field, for those that it has."""
    extra: Mapping[str, LogColumn] = field(default_factory=dict)
    """The columns that are not ours, by header."""

    def __getitem__(self, name: str) -> LogColumn:
        return self.columns.get(name) or LogColumn(np.zeros(len(self.rows), np.intp))

    @property
    def table(self) -> str:
        return self.record_type.table

    @property
    def unfinished(self) -> Mask:
        """The work orders that were not carried out, or not yet."""
        ordered = self["work_order"].filled | self["status"].filled
        told = self["result"].filled | self["failure_class"].filled
        undated = ordered & ~self["date"].filled & ~told & ~self["kind"].is_in("failure")
        return np.asarray(undated | self["status"].is_in("unfinished", "cancelled"))

    def origin(self, index: int) -> Origin:
        return Origin(self.file, self.sheet, int(self.rows[index]))

    def finding(
        self,
        code: str,
        message: str,
        index: int | None = None,
        name: str | None = None,
        values: Iterable[object] = (),
    ) -> Finding:
        """Return a finding about the log, a column or a cell. A question is one for its table."""
        column = self.columns.get(name or "")
        return dataclasses.replace(
            finding(code, message, field=name, subject=self.table, values=values),
            file=self.file,
            sheet=self.sheet or None,
            row=None if index is None else int(self.rows[index]),
            column_letter=column.letter if column else None,
            typed=column.typed[column.codes[index]] if column and index is not None else None,
            input_table=self.table,
        )

    def errors(
        self, code: str, message: Callable[[int], str], indices: Iterable[int], name: str | None
    ) -> list[Finding]:
        """Return an error at each of these rows, up to ``MOST_ERRORS``."""
        rows = list(indices)
        found = [self.finding(code, message(index), index, name) for index in rows[:MOST_ERRORS]]
        if rest := rows[MOST_ERRORS:]:
            lead = f"{len(rest):,} more rows, from row {self.rows[rest[0]]} on, have this error."
            found.append(self.finding(code, f"{lead} {message(rest[0])}", None, name))
        return found
