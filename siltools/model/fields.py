"""The one definition of an input field, and the typed row that a table's fields make up.

Parsing, expectations, templates, column comments and the reference page all derive from it.
"""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, cast


class Kind(Enum):
    """What a cell holds. The comments give the Python type that it is parsed into."""

    TEXT = auto()  # str
    ID = auto()  # str, trimmed; compare through ``fold``
    ID_LIST = auto()  # tuple[str, ...]
    CHOICE = auto()  # str: one of the field's choices, or as typed where none fits
    FLAG = auto()  # bool
    INTEGER = auto()  # int
    SIL = auto()  # int
    VOTING = auto()  # Voting
    RATING = auto()  # Rating
    NUMBER = auto()  # Quantity, with no unit to convert
    RATE = auto()  # Quantity, per hour
    FREQUENCY = auto()  # Quantity, per year
    INTERVAL = auto()  # float, hours between tests or of a mission
    DURATION = auto()  # Quantity, hours, where a short time is plausible
    SHARE = auto()  # Quantity, a coverage or beta: a bare number above 1 is percent
    PROBABILITY = auto()  # Quantity, 0 to 1
    DATE = auto()  # datetime, with no time zone


_UNITS = {Kind.RATE: "1/h", Kind.FREQUENCY: "1/yr", Kind.INTERVAL: "h", Kind.DURATION: "h"}
_MAXIMA = {Kind.SHARE: 1.0, Kind.PROBABILITY: 1.0, Kind.SIL: 4.0}
_BLANKS: dict[Kind, object] = {Kind.TEXT: "", Kind.ID: "", Kind.CHOICE: "", Kind.ID_LIST: ()}


@dataclass(frozen=True)
class Field:
    """One input column. Every number is finite and at least ``minimum``."""

    kind: Kind
    meaning: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    """Other headers for it, the surest first. Case, spaces, accents and units do not matter."""
    loose_aliases: tuple[str, ...] = ()
    """Headers, such as ``ID``, that mean it only in a sheet already known to be its table."""
    required: bool = False
    uncertain: bool = False
    """Whether a cell may hold a distribution."""
    unit: str = ""
    minimum: float = 0.0
    positive: bool = False
    """Whether the minimum itself is refused."""
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    synonyms: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Values, each with the other words that a cell may use for it."""
    repeats: bool = False
    """Whether a blank cell means the same as the one above."""
    low_is_cautious: bool = False
    """Whether the smaller of two values is the safe side, as for a coverage."""
    limit: bool = False
    """Whether it is a bound to be met, so that a cell may read ``< 1e-4``."""
    wording: bool = False
    """Whether it is text that no calculation reads, and so is no part of a fingerprint."""

    @property
    def is_time_to_act(self) -> bool:
        return self.unit == "s" and self.limit

    @functools.cached_property
    def numeric(self) -> bool:
        return self.kind not in (*_BLANKS, Kind.FLAG, Kind.VOTING, Kind.RATING, Kind.DATE)


def split_names(text: str) -> tuple[str, ...]:
    """Return the names in a list that is split by semicolons."""
    return tuple(name.strip() for name in text.split(";"))


def column(kind: Kind, meaning: str, **details: Any) -> Any:
    """Declare a record's attribute as an input column.

    ``details`` are those of ``Field``. Aliases may be one text, split by semicolons, and synonyms
    a mapping from each value to such a text.
    """
    for key in ("aliases", "loose_aliases"):
        if isinstance(details.get(key), str):
            details[key] = split_names(details[key])
    if isinstance(synonyms := details.get("synonyms"), Mapping):
        details["synonyms"] = tuple((key, split_names(text)) for key, text in synonyms.items())
    defaults = {
        "unit": _UNITS.get(kind, ""),
        "maximum": _MAXIMA.get(kind),
        "positive": kind is Kind.INTERVAL,
    }
    field = Field(kind, meaning, **{**defaults, **details})
    default = _BLANKS.get(kind)
    return dataclasses.field(default=default, repr=not field.wording, metadata={"field": field})


def wording(meaning: str, aliases: str = "", **details: Any) -> Any:
    """Declare a column of text that only documents show."""
    return column(Kind.TEXT, meaning, wording=True, aliases=aliases or (), **details)


def seconds(meaning: str, aliases: str, **details: Any) -> Any:
    """Declare a column of times to act, in which a bare number is seconds."""
    return column(Kind.NUMBER, meaning, unit="s", limit=True, aliases=aliases, **details)


@dataclass(frozen=True, order=True)
class Origin:
    """Where a row came from. ``row`` is as a spreadsheet program numbers it."""

    file: str = ""
    sheet: str = ""
    row: int | None = None


@dataclass(frozen=True)
class Cell:
    """A value as it was typed, with its column's letter and header."""

    text: str
    column: str = ""
    header: str = ""


@dataclass(frozen=True, kw_only=True)
class Record:
    """One row of an input table, in the columns' own units.

    A blank cell is ``None``, or empty for text. So is one that could not be read, which has an
    error finding at its origin.
    """

    table: ClassVar[str]
    table_aliases: ClassVar[tuple[str, ...]] = ()
    """Other names for the table's file or sheet."""
    identity: ClassVar[tuple[str, ...]]
    """The fields that tell one row from another."""
    unique: ClassVar[bool] = False
    """Whether two rows of one identity are an error."""
    needs_one_of: ClassVar[tuple[str, ...]] = ()
    """Columns of which the table must have at least one, beside the required ones."""
    only_by_name: ClassVar[bool] = False
    """Whether its headers are too common to tell it by, so that its file or sheet must name it."""

    key: str = ""
    """Names the row within its table, whatever the row order. Validation sets it."""
    # These three are out of repr and ==, so that moving a row changes no SIF's fingerprint.
    origin: Origin = dataclasses.field(default=Origin(), repr=False, compare=False)
    cells: Mapping[str, Cell] = dataclasses.field(default_factory=dict, repr=False, compare=False)
    """For each field that the file has a column for, the cell as typed."""
    extra: Mapping[str, str] = dataclasses.field(default_factory=dict, repr=False, compare=False)
    """The filled cells of columns that are not ours, by header."""


def fields_of(record_type: type[Record]) -> dict[str, Field]:
    """Return a table's fields by name, in column order."""
    # To mypy, a dataclass itself is not Hashable, though a plain type is.
    return _declared_fields(cast(type, record_type))


@functools.cache
def _declared_fields(record_type: type) -> dict[str, Field]:
    return {
        attribute.name: dataclasses.replace(attribute.metadata["field"], name=attribute.name)
        for attribute in dataclasses.fields(record_type)
        if "field" in attribute.metadata
    }


def fold(identifier: str) -> str:
    """Return the form in which ids are compared: any letter case, outer spaces ignored."""
    return identifier.strip().casefold()


def value_text(value: object) -> str:
    """Return a parsed value as it would be typed in its column's own unit."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, tuple):
        return " | ".join(value_text(item) for item in value)
    return str(value)
