"""Strike-through that a conditional format sets, which a file stores as a rule and not a result."""

import re
from typing import NamedTuple

from siltools.ingest.grid import Grid, Position, cell_position

_EQUALS = re.compile(r'(\$?)([A-Z]{1,3})(\$?)(\d+) ?= ?"([^"]*)"')
_CORNER = re.compile(r"\$?([A-Z]{1,3})?\$?(\d+)?")
_FAR = 2**20


class StrikeRule(NamedTuple):
    ranges: str
    """Such as ``A2:K50 M:M``."""
    formula: str = ""
    """For the first cell of the ranges."""


def apply_rule(grid: Grid, rule: StrikeRule) -> None:
    """Follow a rule such as ``$K2="Deleted"``. Any other leaves its cells in doubt."""
    areas, test = list(map(_area, rule.ranges.split())), _EQUALS.fullmatch(rule.formula)
    for (top, left), (bottom, right) in areas:
        for row in range(top, min(bottom + 1, len(grid.rows))):
            for column in (c for c in grid.filled(row) if left <= c <= right):
                if not test:
                    grid.markings.maybe_struck.add((row, column))
                    continue
                r, c = cell_position(test[2] + test[4])
                r += 0 if test[3] else row - areas[0][0][0]
                c += 0 if test[1] else column - areas[0][0][1]
                if grid.text(r, c).casefold() == test[5].strip().casefold():
                    grid.markings.struck.add((row, column))


def _area(text: str) -> tuple[Position, Position]:
    """Return a range's corners. One that cannot be read is the whole sheet."""
    first, last = (_CORNER.fullmatch(text.split(":")[end]) for end in (0, -1))
    if not (first and last):
        return (0, 0), (_FAR, _FAR)
    return (
        cell_position(f"{first[1] or 'A'}{first[2] or 1}"),
        cell_position(f"{last[1] or 'XFD'}{last[2] or _FAR}"),
    )
