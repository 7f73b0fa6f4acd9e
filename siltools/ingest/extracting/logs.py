"""Reads a log by its columns. Each distinct cell is parsed once, and no row gets a record."""

from collections.abc import Sequence

import numpy as np

from siltools.ingest.cells.choices import choice_of
from siltools.ingest.cells.dates import is_no_date, parse_date
from siltools.ingest.cells.numerals import CellError
from siltools.ingest.cells.parsing import BLANK, Parsed, Problem, is_nothing, parse_cell
from siltools.ingest.drafts import Harvest
from siltools.ingest.extracting.rows import RowReader
from siltools.ingest.grid import Uncalculated
from siltools.ingest.layout import Column, Fate
from siltools.model.fields import Field, Kind
from siltools.model.logs import SET_ASIDE, Indices, Log, LogColumn
from siltools.model.results.findings import Finding

_AS_TYPED = Field(Kind.ID, "A word or a tag")


def read_log(reader: RowReader, harvest: Harvest) -> None:
    grid, region = reader.grid, reader.region
    columns: dict[str, LogColumn] = {}
    extra: dict[str, LogColumn] = {}
    problems: list[tuple[str, Problem, Indices | None]] = []
    for column in region.columns:
        codes, cells = reader.distinct(column)
        field = region.fields.get(column.index)
        if field is None or field.name in columns:
            name = column.header or f"column {column.letter}"
            name = f"{name} ({column.letter})" if name in extra else name
            extra[name] = LogColumn(codes, values=tuple(map(str, cells)))
            continue
        parsed = [_word(cell, field, column.words.get(cell)) for cell in cells]
        if field.kind is Kind.DATE:
            parsed, refusal = _dates(reader, column, parsed)
            problems += [(field.name, refusal, None)] if refusal else []
        for problem in dict.fromkeys(each.problem for each in parsed if each.problem):
            has = np.array([each.problem == problem for each in parsed])
            problems.append((field.name, problem, np.flatnonzero(has[codes])))
        typed = (
            "" if each is BLANK else str(cell) for cell, each in zip(cells, parsed, strict=True)
        )
        values = tuple(each.value for each in parsed)
        columns[field.name] = LogColumn(codes, tuple(typed), values, column.header, column.letter)
    rows = np.array(list(map(reader.line, reader.rows)), dtype=np.intp)
    harvest.logs.append(log := Log(region.table, grid.file, grid.sheet, rows, columns, extra))
    lengths: dict[Problem, list[int]] = {}
    for index, row in enumerate(reader.rows) if grid.separator else ():
        if misfit := reader.length_problem(row):
            lengths.setdefault(misfit, []).append(index)
    problems += [("", problem, np.array(indices)) for problem, indices in lengths.items()]
    harvest.findings += (found for each in problems for found in _findings(log, *each))


def _findings(log: Log, name: str, problem: Problem, rows: Indices | None) -> list[Finding]:
    if rows is None:
        return [log.finding(problem.code, problem.message, None, name)]
    return log.errors(problem.code, lambda _: problem.message, rows.tolist(), name or None)


def _word(text: str, field: Field, told: str | None) -> Parsed:
    """Return a cell as one of its field's choices, or else as it is typed.

    ``told`` is what the layout says of it.
    """
    if told == Fate.OPEN:
        return Parsed(str(text))
    if told in (Fate.KEPT, Fate.IGNORED, "ignore"):
        return Parsed(
            "other" if "other" in field.choices else SET_ASIDE if field.kind is Kind.ID else None
        )
    text = text if told is None else told
    if text[:1] == "#" or isinstance(text, Uncalculated):
        return parse_cell(text, _AS_TYPED)
    if not text or (not text[-1].isdigit() and is_nothing(text)):
        return BLANK
    if field.kind is Kind.DATE and is_no_date(text):
        return BLANK
    return Parsed(choice_of(text, field) or str(text) if field.choices else str(text))


def _dates(
    reader: RowReader, column: Column, parsed: Sequence[Parsed]
) -> tuple[list[Parsed], Problem | None]:
    """Return a column's dates, and why none is read if their order cannot be told."""
    try:
        order = reader.date_order(column)
    except CellError as error:
        unread = [each if each is BLANK else Parsed() for each in parsed]
        return unread, Problem(error.code, str(error))

    def dated(each: Parsed) -> Parsed:
        try:
            return Parsed(parse_date(each.value, order)) if isinstance(each.value, str) else each
        except CellError as error:
            return Parsed(None, Problem(error.code, str(error)))

    return list(map(dated, parsed)), None
