"""What python-calamine leaves out of a sheet, though a safe reading needs it.

It gives an error cell and a formula with no stored value as blanks, and 5% as 0.05, which under a
header "β (%)" would be a hundred times too low. It gives no strike-through, comment or fill.
"""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.parsers import expat
from zipfile import ZipFile

from siltools.ingest.cells.units import Dimension, parse_unit
from siltools.ingest.grid import Markings, Position
from siltools.ingest.limits import MAX_NESTING
from siltools.ingest.opening.conditions import StrikeRule

Attributes: TypeAlias = dict[str, str]
PERCENT = "x 100%"
"""As a format's unit: the cell shows a hundred times its stored value."""
BUILT_IN_FORMATS = {9: PERCENT, 10: PERCENT}


@dataclass
class SheetDetails:
    faults: dict[Position, str] = field(default_factory=dict)
    """The text of each error cell and of each formula that has no value."""
    units: dict[Position, str] = field(default_factory=dict)
    """The unit that a cell's number format shows after it."""
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    markings: Markings = field(default_factory=Markings)
    strike_rules: list[StrikeRule] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Widen the sheet to hold a filled cell."""
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


def walk_xml(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str, str], None] | None = None,
) -> None:
    """Call ``start`` with each element's local name and attributes, and ``end`` with its text.

    Raises ``ValueError`` for a document type, which could define entities, and for deep nesting.
    """
    depth, text = 0, ""

    def opened(name: str, attributes: Attributes) -> None:
        nonlocal depth, text
        depth, text = depth + 1, ""
        if depth > MAX_NESTING:
            raise ValueError("XML is nested too deeply")
        start(name.rpartition(":")[2] if ":" in name else name, attributes)

    def closed(name: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(name.rpartition(":")[2] if ":" in name else name, text)

    def characters(data: str) -> None:
        nonlocal text
        text = data

    def refuse(*_: object) -> None:
        raise ValueError("XML has a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse
    with archive.open(part) as stream:
        parser.ParseFile(stream)


@functools.lru_cache(maxsize=1024)
def unit_shown(code: str) -> str:
    """Return the unit that a number format, or a number as it is shown, ends in.

    >>> unit_shown('#,##0 "days"'), unit_shown("0.0E+00"), unit_shown('0 "bar"')
    ('days', '', '')
    """
    if "%" in re.sub(r'"[^"]*"|\\.', "", code):
        return PERCENT
    bare = re.sub(r'\[[^]]*]|_.|["\\]', "", code.partition(";")[0])
    match = re.fullmatch(r"(?:General|[-\d#?., ]*[\d#](?:[eE][-+]?\d+)?) *(\D.*)", bare.strip())
    unit = parse_unit(match[1]) if match else None
    return unit.text if unit and unit.dimension not in (Dimension.MONEY, Dimension.SCALE) else ""
