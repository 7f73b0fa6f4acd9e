"""A cause that is given as a probability for each demand, and the demands in a year."""

import re
from dataclasses import replace

from siltools.ingest.cells import Problem, parse_cell
from siltools.ingest.columns import Column, Columns
from siltools.ingest.harvest import Draft
from siltools.ingest.headers import unit_in
from siltools.ingest.measures import PER_DEMAND_CODE, Convention
from siltools.ingest.rows import RowReader
from siltools.ingest.units import PER_DEMAND, Dimension
from siltools.ingest.words import plain
from siltools.model.fields import Field, Kind

_FIELD = "initiating_frequency"
_OPPORTUNITIES = re.compile(
    r"((no\.?|number) of )?(demands|opportunities|operations|batches|tasks|start-?ups)\b"
)
_CHANCE, _FREQUENCY = Field(Kind.PROBABILITY, "For each demand"), Field(Kind.FREQUENCY, "Demands")


def opportunities(columns: Columns) -> Column | None:
    """Return the one column that counts the demands in some time."""
    found = [
        column
        for column in columns.all
        if _OPPORTUNITIES.match(plain(column.header))
        and (unit := unit_in(column.header))
        and unit.dimension is Dimension.RATE
    ]
    return found[0] if len(found) == 1 and columns.has(_FIELD) else None


def without_opportunities(columns: Columns) -> Columns:
    """Set that column aside where the frequency's header calls for it."""
    headers = (c.header for c in columns.all if c.meaning and c.meaning.name == _FIELD)
    counted = opportunities(columns)
    if not counted or not any(PER_DEMAND.search(plain(header)) for header in headers):
        return columns
    aside = replace(counted, meaning=None, ignored=True)
    return Columns(columns.host, tuple(aside if c is counted else c for c in columns.all))


def multiply_out(scenario: Draft, reader: RowReader, row: int, counted: Column) -> None:
    """Replace the error of a figure for each demand by its product with the demands."""
    errors = [f for f in scenario.findings if (f.code, f.field) == (PER_DEMAND_CODE, _FIELD)]
    if not errors:
        return
    typed = reader.text(row, counted.index)
    chance = parse_cell(scenario.cells[_FIELD].text, _CHANCE).value
    demands = parse_cell(typed, _FREQUENCY, Convention(unit_in(counted.header))).value
    if isinstance(chance, float) and isinstance(demands, float) and 0 <= chance <= 1:
        scenario.findings.remove(errors[0])
        scenario.values[_FIELD] = chance * demands
        message = f"The figure is for each demand, so it was multiplied by column {counted.letter}."
        scenario.report(Problem("demands_multiplied", message), _FIELD)
