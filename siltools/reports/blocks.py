"""The parts that pages and reports are made of: tiles, notices, figures and tables."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from markupsafe import Markup

from siltools.model.notation import scientific
from siltools.reports.markup import BADGES, Content, badge, join, meter, percent, tag, unbroken
from siltools.reports.text import csv_text

Link: TypeAlias = Callable[[str, str], str | None]
"""Gives the address of a ``sif``, ``device`` or ``function`` by its id, if it has one."""
Getter: TypeAlias = str | Callable[[Any], Any]


@dataclass(frozen=True)
class Column:
    """A table's column. Its plain value is sorted and downloaded, and ``show`` writes it."""

    label: str
    get: Getter
    """A record's attribute, or a function of the record."""
    show: Callable[[Any], str] = str
    css: str = ""
    links_to: str | Callable[[Any], str] = ""
    """The kind of thing that the value names, or a function that gives it for a record."""
    draw: Callable[[Any], str] | None = None
    """Writes the cell from the whole record, in the place of ``show``."""

    def value(self, record: Any) -> Any:
        return getattr(record, self.get) if isinstance(self.get, str) else self.get(record)

    def shown(self, record: Any) -> str:
        if (value := self.value(record)) is None:
            return ""
        return self.draw(record) if self.draw else self.show(value)

    def cell(self, record: Any, link: Link, *, labelled: bool = False) -> Markup:
        shown = self.shown(record)
        if self.css == "prose":
            shown = unbroken(shown)
        kind = self.links_to if isinstance(self.links_to, str) else self.links_to(record)
        if shown and kind and (address := link(kind, self.value(record))):
            shown = tag("a", "", shown, href=address)
        return tag("td", self.css, shown, data_label=self.label if labelled and shown else None)


def name(label: str, get: Getter, links_to: str = "") -> Column:
    return Column(label, get, css="name", links_to=links_to)


def prose(label: str, get: Getter) -> Column:
    return Column(label, get, css="prose")


def number(label: str, get: Getter, show: Callable[[Any], str] = scientific) -> Column:
    return Column(label, get, show, "number")


def trips() -> Column:
    """A rate of 0 only says that no safe rates are given, and is left blank."""
    return number("Trips a year", lambda row: row.spurious_trip_rate or None)


def count(label: str, get: Getter) -> Column:
    return number(label, get, "{:,.0f}".format)


def share(label: str, get: Getter) -> Column:
    return Column(label, get, lambda value: meter(value, percent(value)))


def flag(label: str, get: Getter) -> Column:
    return Column(label, get, lambda value: "yes" if value else "no")


def status(label: str = "Status", get: Getter = "verdict") -> Column:
    return Column(label, get, badge)


SIF = name("SIF", "sif_id", links_to="sif")


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    records: Sequence[Any]
    note: str = ""
    empty: str = ""
    """What to say where there are no records. Without it, an empty table is left out."""
    wide: bool = True
    page_size: int = 15
    sortable: bool = True
    css: str = ""
    """``signatures`` for rows to write in, or ``crosses`` for a matrix with upright headers."""
    identity: Getter | None = None
    """Tells a row from the others, in any run. By default a name in its first columns does."""

    def strips(self, width: int = 26) -> list["Table"]:
        """Return a matrix as parts that fit a page, each with the rows that have a mark in it."""
        fixed = [column for column in self.columns if column.css != "cross"]
        marks = [column for column in self.columns if column.css == "cross"]
        if len(marks) <= width:
            return [self]
        width = math.ceil(len(marks) / math.ceil(len(marks) / width))
        bare = {id(r) for r in self.records if not any(c.shown(r) for c in marks)}
        parts: list[Table] = []
        for first in range(0, len(marks), width):
            some = marks[first : first + width]
            rows = [
                record
                for record in self.records
                if (not first and id(record) in bare) or any(c.shown(record) for c in some)
            ]
            title = f"{self.title}, part {len(parts) + 1} of {math.ceil(len(marks) / width)}"
            parts.append(dataclasses.replace(self, title=title, columns=fixed + some, records=rows))
        return parts

    def matching(self, search: str) -> "Table":
        """Return the rows that hold every word of a search, in any letter case."""
        words = search.casefold().split()
        if not words:
            return self
        kept = [r for r in self.records if all(map(self._text(r).__contains__, words))]
        return dataclasses.replace(self, records=kept, empty="No row matches the search.")

    def sorted_by(self, label: str, *, descending: bool = False) -> "Table":
        """Return the rows in the order of a column, with its blanks last."""
        value = next(column for column in self.columns if column.label == label).value
        filled = sorted(
            (r for r in self.records if value(r) is not None), key=value, reverse=descending
        )
        blank = [r for r in self.records if value(r) is None]
        return dataclasses.replace(self, records=filled + blank)

    def without_blanks(self) -> "Table":
        """Return the columns that have a value in some row."""
        filled = [
            c for c in self.columns if any(c.value(r) not in (None, "") for r in self.records)
        ]
        return dataclasses.replace(self, columns=filled)

    def csv(self) -> str:
        rows = ([column.value(record) for column in self.columns] for record in self.records)
        return csv_text([column.label for column in self.columns], rows)

    def html(self, link: Link, rows: slice = slice(None), *, stacks: bool = False) -> Markup:
        """Return some rows. One that ``stacks`` and has prose turns into cards on a phone."""
        stacks = stacks and any(column.css == "prose" for column in self.columns)
        if not self.records:
            return tag("p", "empty", self.empty)
        head = (tag("th", column.css, column.label, scope="col") for column in self.columns)
        body = (
            tag("tr", "", (c.cell(r, link, labelled=stacks) for c in self.columns))
            for r in self.records[rows]
        )
        parts = tag("thead", "", tag("tr", "", head)), tag("tbody", "", body)
        table = tag("table", self.css, parts)
        return tag("div", "scroll stacks" if stacks else "scroll", table)

    def _text(self, record: Any) -> str:
        cells = (column.shown(record) for column in self.columns)
        return "\n".join(c.striptags() if isinstance(c, Markup) else c for c in cells).casefold()


@dataclass(frozen=True)
class Figure:
    title: str
    markup: Markup
    note: str = ""
    wide: bool = False


Panel: TypeAlias = Table | Figure


def present(*panels: Panel | None) -> list[Panel]:
    """Return the panels that have something to show, without their tables' blank columns."""
    shown = (p for p in panels if isinstance(p, Figure) or (p and (p.records or p.empty)))
    return [panel.without_blanks() if isinstance(panel, Table) else panel for panel in shown]


def tile(label: str, value: str, detail: str = "", tone: str = "") -> Markup:
    """Return a headline figure. ``tone`` is a status, whose sign and colour it then takes."""
    sign = tag("b", "", BADGES[tone][0], aria_hidden="true") if tone else None
    parts = tag("dt", "", sign, label), tag("dd", "value", value), tag("dd", "", detail)
    return tag("div", f"tile {tone}".strip(), parts)


def tiles(each: Iterable[Markup | None]) -> Markup:
    return tag("dl", "tiles", each)


def notice(tone: str, *content: str) -> Markup:
    """Return a banner that opens with a status or severity."""
    return tag(
        "div", f"notice {tone}", badge(tone), tag("p", "", map(unbroken, content)), role="status"
    )


def lines(each: Iterable[Content]) -> Markup:
    """Return the lines of one cell."""
    return join(tag("div", "", line) for line in each if line)


def facts(pairs: Iterable[tuple[str, Content]]) -> Markup:
    return tag("dl", "facts", ((tag("dt", "", k), tag("dd", "", v)) for k, v in pairs if v))
