"""The layout: what each part of a sheet is. Recognising gives it, and extracting obeys it."""

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple, TypeAlias

from siltools.ingest.cells.measures import Form
from siltools.ingest.cells.parsing import Problem
from siltools.ingest.cells.units import Unit
from siltools.ingest.cells.words import words
from siltools.ingest.grid import Position, cell_name, column_letter
from siltools.model.fields import Field, Record, fields_of
from siltools.model.results.findings import Finding
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif

ANY_LAYER, ALL_LAYERS, OWN_LAYER, WHOLE_FUNCTION = "IPL", "all IPLs", "SIF", "function"
"""The parts of a wide sheet that extracting treats apart."""
RATES = ("lambda_du", "lambda_d")
_WITHIN = {
    "sensor": words("transmitter detector"),
    "final element": words(
        "valve solenoid SOV actuator positioner ESDV SDV contactor breaker Ventil Magnetventil "
        "Antrieb vanne électrovanne válvula"
    ),
}


class Fate(StrEnum):
    """What became of a filled cell."""

    USED = auto()  # went into a field
    LABEL = auto()  # a header, title, heading or unit
    COMPARED = auto()  # a result that the file states, held against ours
    KEPT = auto()  # known not to bear on a verdict
    IGNORED = auto()  # set aside by the user
    OPEN = auto()  # anything else, which raises a question


class Role(StrEnum):
    """How a column gives its field."""

    WHOLE = auto()
    GUIDE_WORD = auto()  # with the parameter, a deviation
    PARAMETER = auto()
    NUMBERING = auto()  # a row's number, which may start again at 1
    FACTOR = auto()  # one of several modifiers, which multiply
    DEMANDS = auto()  # a year, for a frequency that is typed for each demand
    GATE = auto()  # yes or no: whether a layer counts
    MENTION = auto()  # headed by a layer's or subsystem's name alone, so its cells must tell
    UNSPLIT = auto()  # a rate of all failures, taken as dangerous undetected
    COUNT = auto()  # how many devices a row stands for, which its voting must agree with
    LONGER = auto()  # a further test interval, which counts only where it is the longer
    MODE = auto()  # a failure mode: the rows of one device add up
    CLASS = auto()  # DU, DD, SU or SD: which rate a failure mode's figure is
    CHECKED = auto()  # a register's word on hardware that other tables give, held against them
    MITIGATED = auto()  # a LOPA's own product of a row's figures, held against ours
    UNIT = auto()  # the unit of the field's own column


class Shape(StrEnum):
    """How a region's cells make up records."""

    TABLE = auto()  # a header, and a record in each row
    FORM = auto()  # labels down a column, and a record in each block or column
    MATRIX = auto()  # a grid of SILs
    PLAN = auto()  # a table of test intervals, for elements that other tables give
    BASIS = auto()  # labelled values that fill other tables' blanks


@dataclass(frozen=True)
class Meaning:
    """What a column or a label stands for."""

    record_type: type[Record]
    name: str
    role: Role = Role.WHOLE
    form: Form = Form.DIRECT
    part: str = ""
    """The layer or subsystem, in a wide sheet."""
    category: str = ""
    """Where a sheet rates each row for safety, environment and so on."""
    unit: Unit | None = None
    unsure: bool = False
    """Whether the header says more than was understood, which is asked about."""
    unknown_unit: bool = False
    rank: int = field(default=0, compare=False)
    """Only for recognising: of two columns for one field, the lower rank is read."""
    loose: bool = field(default=False, compare=False)
    """Only for recognising: whether the header is too common a word to tell the table by."""

    @property
    def field(self) -> Field:
        return fields_of(self.record_type)[self.name]


class Spot(NamedTuple):
    """A value that stands in no table's row: its cell, and the part of the cell that counts."""

    row: int
    column: int
    text: str
    repeated: bool = False
    """Whether it is typed once, for an earlier record too."""

    @property
    def name(self) -> str:
        """Such as ``C7``. A value that is taken from the sheet's name or title has row -1."""
        return cell_name(self.row, self.column) if self.row >= 0 else ""


@dataclass(frozen=True, eq=False)
class Column:
    """A table's column, or a label with its values."""

    index: int
    """In a table, the sheet's column. Labelled values are numbered on from the last."""
    header: str
    name: str = ""
    """As layout.toml has it: with its group's label, and numbered where it comes again."""
    meaning: Meaning | None = None
    fate: Fate = Fate.OPEN
    """Of its cells, where it has no meaning."""
    words: Mapping[str, str] = field(default_factory=dict)
    """What the user's own words in it stand for; in an open column, their fate."""
    spots: tuple[Spot | None, ...] = ()
    """A label's value for each record of a form, or one that holds for all of a table's rows."""
    hint: Meaning | None = None
    """What an open column is likely to be."""
    problem: Problem | None = None
    """Why an open column is an error, and not just a question."""

    @functools.cached_property
    def letter(self) -> str:
        """The column's letter, or the cell of a label's first value."""
        spot = next(filter(None, self.spots), None)
        return spot.name if spot else column_letter(self.index)


Pair: TypeAlias = tuple[Column, Meaning]


@dataclass(frozen=True, eq=False)
class Region:
    """A part of a sheet that gives records. Its columns may also give those of other tables."""

    table: type[Record]
    columns: tuple[Column, ...]
    header: range = range(1)
    """The header's rows, from 0."""
    rows: tuple[int, ...] = ()
    """Each record's row; in a form, its first."""
    shape: Shape = Shape.TABLE
    nodes: Mapping[int, str] = field(default_factory=dict)
    """The node that a heading or the sheet's name gives, from a row on."""

    @functools.cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """The columns that go into the region's own records."""
        aside = (Role.CHECKED, Role.MITIGATED)
        return tuple((c, m) for c in self.columns if (m := c.meaning) and m.role not in aside)

    @functools.cached_property
    def checks(self) -> tuple[Pair, ...]:
        return tuple((c, m) for c in self.columns if (m := c.meaning) and m.role is Role.CHECKED)

    @functools.cached_property
    def results(self) -> tuple[Pair, ...]:
        return tuple((c, m) for c in self.columns if (m := c.meaning) and m.role is Role.MITIGATED)

    @functools.cached_property
    def meanings(self) -> tuple[Meaning, ...]:
        return tuple(meaning for _, meaning in self.pairs)

    @functools.cached_property
    def fields(self) -> dict[int, Field]:
        """The field of each column that has one, by the column's index."""
        return {column.index: meaning.field for column, meaning in self.pairs}

    @functools.cached_property
    def missing(self) -> tuple[str, ...]:
        """The required columns that it lacks."""
        if self.shape not in (Shape.TABLE, Shape.FORM):
            return ()
        table, meanings = self.table, self.meanings
        have = {m.name for m in meanings if m.record_type is table and m.role is not Role.UNIT}
        if table is ElementRow and any(map(is_figure, meanings)):
            have |= {"device_id"} if any(map(self.has, RATES)) else {"device_id", "test_interval"}
        lacking = [f.name for f in fields_of(table).values() if f.required and f.name not in have]
        whole = {m.name for m in meanings if m.role in (Role.WHOLE, Role.UNSPLIT, Role.NUMBERING)}
        if table.needs_one_of and whole.isdisjoint(table.needs_one_of):
            lacking.append(table.needs_one_of[0])
        rated = any(m.part and (m.name in RATES or m.name == "device_id") for m in meanings)
        if table is Sif and rated and not self.has("test_interval"):
            lacking.append("test_interval")
        return tuple(lacking)

    def parts(self, *record_types: type[Record]) -> tuple[str, ...]:
        """Return the layers or subsystems of a wide sheet."""
        wanted = (m for m in self.meanings if not record_types or m.record_type in record_types)
        return tuple(dict.fromkeys(meaning.part for meaning in wanted if meaning.part))

    def has(self, name: str) -> bool:
        return any(meaning.name == name for meaning in self.meanings)

    def of(self, record_type: type[Record], part: str = "") -> list[Pair]:
        """Return the columns of one record in a row."""
        return [(c, m) for c, m in self.pairs if m.record_type is record_type and m.part == part]


@dataclass(frozen=True)
class SheetLayout:
    regions: tuple[Region, ...] = ()
    marks: Mapping[Position, Fate] = field(default_factory=dict)
    """The labels and the harmless cells outside the regions' records."""
    rest: Fate = Fate.OPEN
    """The fate of every other cell."""
    findings: tuple[Finding, ...] = ()
    refusal: str = ""
    """Why a sheet that looks like one of our tables cannot be read. No function is judged then."""
    claimed: bool = False
    """Whether its name or the user says that it is such a table, so that nothing is published."""
    hint: str = ""
    """What a sheet that was not read lacks."""


Layout: TypeAlias = Mapping[tuple[str, str], SheetLayout]
"""Each sheet's layout, by its file and its name."""


def is_figure(meaning: Meaning) -> bool:
    """Return whether a column gives a device's dangerous failure rate, or its declared PFD."""
    figure = meaning.name in (*RATES, "pfd") and meaning.role not in (Role.UNIT, Role.CLASS)
    return figure and meaning.record_type is Device


def unnumbered(part: str) -> str:
    return re.sub(r" \d+$", "", part)


@functools.lru_cache(maxsize=1024)
def subsystem_of(part: str) -> str:
    """Return the subsystem that a kind of device belongs to, if that is sure."""
    last = unnumbered(part).rpartition(" ")[2]
    return next((whole for whole, kinds in _WITHIN.items() if last in kinds), "")
