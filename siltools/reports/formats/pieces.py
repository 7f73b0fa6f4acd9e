"""Reads the tables and markup of a description as notes, grids and charts, for Word and Excel."""

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias
from xml.etree.ElementTree import Element, fromstring

from markupsafe import Markup

from siltools.reports.blocks import Column, Figure, Panel, Table
from siltools.reports.markup import BADGES, asset
from siltools.reports.text import printable

_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_LINES = ("div", "p", "dd", "dt", "li")
_STYLES = {"small": "small", "strong": "strong", "ins": "ins", "del": "del"}
CHANGED_TINT = "#d6e9ff"


class Span(NamedTuple):
    text: str
    style: str = ""
    """``small``, ``strong``, ``ins``, ``del``, a tone, or nothing."""


class Cell(NamedTuple):
    spans: tuple[Span, ...] = ()
    tone: str = ""
    number: float | None = None
    """The figure that the text rounds."""

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    """Empty where the first column names the rows."""
    rows: Sequence[Sequence[Cell]]
    kinds: Sequence[str]
    """Each column's class, such as ``number``."""
    css: str = ""


@dataclass(frozen=True)
class Chart:
    element: Element
    summary: str


Piece: TypeAlias = Cell | Grid | Chart
"""A cell by itself is a paragraph."""


@functools.cache
def colours(variable: str) -> dict[str, str]:
    """Return the ``tone``, ``tint`` or ``fill`` that the style sheet gives each class.

    >>> colours("tone")["fail"], colours("fill")["limit"]
    ('#b42a23', '#c9372f')
    """
    rules = re.findall(rf"([^{{}}]+){{[^}}]*--{variable}: (#\w{{6}})", asset("style.css"))
    return {
        name: colour for classes, colour in rules for name in re.findall(r"\.([\w-]+)", classes)
    }


def storable(text: str) -> str:
    r"""Return text without the characters that XML cannot hold.

    >>> storable("a\x0bb\uffff")
    'a\\x0bb\\uffff'
    """
    return _NOT_XML.sub(lambda match: ascii(match[0])[1:-1], printable(text))


def plain(text: str, style: str = "") -> Cell:
    return Cell((Span(storable(text), style),) if text else ())


def words_of(shown: str) -> str:
    """Return what a cell says."""
    return " ".join(_shown(shown).text.split()) if isinstance(shown, Markup) else shown


def paragraphs_of(markup: Markup) -> list[str]:
    """Return what each notice, paragraph and tile says."""
    parts = (each if "tiles" in classes(each) else [each] for each in _parsed(markup))
    return [" ".join(_cell(element).text.split()) for some in parts for element in some]


def pieces_of(part: Panel | Markup) -> Iterator[Piece]:
    if isinstance(part, Table):
        yield _table(part) if part.records else plain(part.empty)
    else:
        for element in _parsed(part.markup if isinstance(part, Figure) else part):
            yield from _pieces(element)


def classes(element: Element) -> list[str]:
    return element.get("class", "").split()


def within(element: Element, css: str) -> list[Element]:
    return [each for each in element.iter() if css in classes(each)]


def _parsed(markup: str) -> Element:
    """All markup is made by ``tag``, which closes each element and escapes all text."""
    return fromstring(f"<div>{storable(str(markup))}</div>")


def _table(table: Table) -> Grid:
    def cell(column: Column, record: object) -> Cell:
        shown = column.shown(record)
        found = _shown(shown) if shown else Cell()
        if column.css in ("number", "ordinal") or (shown and not found.spans):
            value = column.value(record)
            if isinstance(value, int | float):
                return Cell(found.spans or plain(f"{value:,}").spans, found.tone, value)
        return found

    rows = [[cell(column, record) for column in table.columns] for record in table.records]
    header = [storable(column.label) for column in table.columns]
    return Grid(header, rows, [column.css for column in table.columns], table.css)


@functools.lru_cache(maxsize=2**13, typed=True)
def _shown(shown: str) -> Cell:
    return _cell(_parsed(shown)) if isinstance(shown, Markup) else plain(shown)


def _tone(element: Element) -> str:
    return next((name for name in classes(element) if name in BADGES), "")


def _cell(*elements: Element) -> Cell:
    spans: list[Span] = []
    for span in (span for element in elements for span in _spans(element, "")):
        if span.text in ("\n", " "):  # A gap between elements, of which one is enough.
            if not spans or spans[-1].text[-1] in ("\n", span.text):
                continue
        elif not span.text:
            continue
        spans.append(span)
    while spans and spans[-1].text.isspace():
        spans.pop()
    tones = {_tone(each) for element in elements for each in element.iter()} - {""}
    changed = any(span.style in ("ins", "del") for span in spans)
    return Cell(tuple(spans), "changed" if changed else tones.pop() if len(tones) == 1 else "")


def _spans(element: Element, style: str) -> Iterator[Span]:
    names = classes(element)
    if style not in ("ins", "del"):
        own = _tone(element) if "badge" in names else "strong" if "value" in names else ""
        style = own or _STYLES.get(element.tag, style)
    edge = "\n" if element.tag in _LINES else " " if element.tag in ("small", "b") else ""
    yield from (Span(edge), Span(element.text or "", style))
    for place, child in enumerate(element):
        if place and "part" in classes(child):
            yield Span(" → ", style)
        if len(child) or child.text:
            yield from _spans(child, style)
        yield Span(child.tail or "", style)
    yield Span(" " if element.tag == "b" or _tone(element) else edge.strip(" "))


def _pieces(element: Element) -> Iterator[Piece]:
    names = classes(element)
    if "notice" in names:
        badge, *rest = element
        words = (*_cell(badge).spans, Span("  "), *_cell(*rest).spans)
        yield Cell(words, _tone(element))
    elif "tiles" in names:
        cells = [_cell(*tile[1:])._replace(tone=_tone(tile)) for tile in element]
        yield Grid([_cell(tile[0]).text for tile in element], [cells], [""] * len(cells), "even")
    elif "facts" in names:
        cells = [_cell(each) for each in element]
        yield Grid([], list(zip(cells[::2], cells[1::2], strict=True)), ["name", "prose"])
    elif "loop" in names and len(element):
        header, *rows = zip(*([_cell(part) for part in stage] for stage in element), strict=True)
        yield Grid([cell.text for cell in header], rows, [""] * len(header), "even")
    elif "chart" in names and (svg := element.find(".//svg")) is not None:
        yield Chart(element, svg.get("aria-label", ""))
    elif "chart" in names and (matrix := element.find("table")) is not None:
        yield _matrix(element, matrix)
    elif element.tag == "div" and not element.text:
        yield from (piece for child in element for piece in _pieces(child))
    elif (cell := _cell(element)).spans:
        yield Cell(cell.spans)


def _matrix(chart: Element, table: Element) -> Grid:
    """A matrix has its columns' names below it, as an axis."""
    *rows, foot = ([_cell(cell) for cell in row] for row in table.iter("tr"))
    down, across = (_cell(*within(chart, name)).text for name in ("y-title", "x-title"))
    header = [f"{down} ↓ {across} →", *(cell.text for cell in foot[1:])]
    return Grid(header, rows, [""] * len(header), "even")
