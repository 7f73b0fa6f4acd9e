"""A header's columns, each with what it stands for in one table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from siltools.ingest.grid import column_letter
from siltools.ingest.vocabulary import Meaning, Role
from siltools.model.fields import Field, Record, fields_of
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif


@dataclass(frozen=True)
class Heading:
    """A column's label, and in a two-row header that of its group."""

    label: str
    group: str = ""

    @property
    def text(self) -> str:
        return " ".join(f"{self.group} {self.label}".split())


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    meaning: Meaning | None = None
    ignored: bool = False
    """Whether project.toml says that it is not ours."""
    passed_over: Meaning | None = None
    """What it would stand for, were it not for another column."""

    cell: str = ""
    """Where its one value stands, if that is above the table and holds for every row."""

    @cached_property
    def letter(self) -> str:
        return self.cell or column_letter(self.index)


@dataclass(frozen=True)
class Columns:
    """A header, read as one table."""

    host: type[Record]
    all: tuple[Column, ...]

    @cached_property
    def meanings(self) -> tuple[Meaning, ...]:
        return tuple(column.meaning for column in self.all if column.meaning)

    @cached_property
    def fields(self) -> dict[int, Field]:
        """The field of each column that has one, by the column's index."""
        return {column.index: column.meaning.field for column in self.all if column.meaning}

    @cached_property
    def score(self) -> int:
        """How many columns speak for this table."""
        return len({(m.part, m.name, m.role) for m in self.meanings if not m.loose})

    @cached_property
    def missing(self) -> tuple[str, ...]:
        """The required columns that it lacks."""
        have = {m.name for m in self.meanings if m.record_type is self.host}
        if self.host is ElementRow and has_rate(self.meanings):
            have.add("device_id")
        lacking = [f.name for f in fields_of(self.host).values() if f.required]
        lacking = [name for name in lacking if name not in have]
        whole = {m.name for m in self.meanings if m.role in (Role.WHOLE, Role.UNSPLIT)}
        if self.host.needs_one_of and not whole.intersection(self.host.needs_one_of):
            lacking.append(self.host.needs_one_of[0])
        if self.host is Sif and self.parts and not self.has("test_interval"):
            lacking.append("test_interval")
        return tuple(lacking)

    @cached_property
    def parts(self) -> tuple[str, ...]:
        """The layers or subsystems of a wide sheet."""
        return tuple(dict.fromkeys(meaning.part for meaning in self.meanings if meaning.part))

    def has(self, name: str) -> bool:
        return any(meaning.name == name for meaning in self.meanings)

    def of(self, record_type: type[Record], part: str = "") -> list[tuple[Column, Meaning]]:
        """Return the columns of one record in a row."""
        pairs = ((column, column.meaning) for column in self.all)
        return [(c, m) for c, m in pairs if m and m.record_type is record_type and m.part == part]


def has_rate(meanings: Sequence[Meaning]) -> bool:
    """Return whether any of these columns gives a dangerous failure rate."""
    return any(meaning.name in Device.needs_one_of for meaning in meanings)
