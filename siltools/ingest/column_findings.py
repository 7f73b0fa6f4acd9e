"""Says how each column was read, and what is wrong with those that were not."""

import json
import re
from difflib import get_close_matches

from siltools.ingest.column_looks import looks_like
from siltools.ingest.columns import Column, Columns
from siltools.ingest.grid import Grid
from siltools.ingest.harvest import Harvest
from siltools.ingest.headers import looks_like_unit, match_header
from siltools.ingest.layout import Header, find_header
from siltools.ingest.measures import Form
from siltools.ingest.vocabulary import Meaning, Role, is_foreign
from siltools.ingest.wide_headers import subsystem_in
from siltools.ingest.words import key, words
from siltools.model.fields import Kind, fields_of
from siltools.model.results.reading import ColumnReading
from siltools.model.tables.hardware import Device
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.register import Sif


def report_columns(
    grid: Grid, header: Header, rows: list[int], harvest: Harvest, elsewhere: set[int]
) -> None:
    """Add a reading for each column. ``elsewhere`` are those that another table took."""
    columns, unused = header.columns, []
    for column in columns.all:
        filled = any(column.index < len(r := grid.rows[i]) and r[column.index] for i in rows)
        meaning = column.meaning
        if not meaning and (column.index in elsewhere or not (column.header or filled)):
            continue
        guess = None if meaning or column.ignored else _guess(column, columns)
        problem = _problem(column, columns, guess)
        if not (problem or meaning or column.ignored):
            cells = [text for i in rows[:1000] for text in grid.rows[i][column.index :][:1] if text]
            problem = _may_matter(looks_like(column.header, cells, columns), columns)
        if problem:
            code, message = problem
            harvest.tell(
                code if filled else "column_not_used",
                message,
                grid,
                column.header,
                field=found.name if (found := meaning or column.passed_over or guess) else None,
                column_letter=column.letter,
                typed=column.header,
                input_table=columns.host.table,
            )
        elif not meaning and not column.ignored:
            unused.append(column.header or f"column {column.letter}")
        harvest.readings.append(
            ColumnReading(
                file=grid.file,
                sheet=grid.sheet or None,
                input_table=columns.host.table,
                header_row=header.bottom + 1,
                position=column.index + 1,
                column_letter=column.letter,
                header=column.header,
                field=_field(meaning) if meaning else None,
                part=(meaning.part or None) if meaning else None,
                unit=_unit(meaning) if meaning else None,
                suggestion=_suggestion(column, columns, guess),
            )
        )
    beside = Grid(grid.file, "", [unused])
    if len(unused) > 1 and (other := find_header(beside, 0, {})) and _stands_alone(other, columns):
        message = (
            f"The sheet also has the columns of the {other.columns.host.table} table, which were "
            "not read. Give that table a sheet of its own."
        )
        harvest.tell("unread_table", message, grid)
    if unused:
        message = f"These columns are kept and shown, but not used: {', '.join(unused)}."
        harvest.tell("unused_columns", message, grid, input_table=columns.host.table)


def _may_matter(looks: str, columns: Columns) -> tuple[str, str] | None:
    message = (
        f"The column is not used, but seems to hold {looks}. If it bears on the result, give it a "
        f'header that is known; if not, put "ignore" for it under [columns.{columns.host.table}] '
        "in project.toml."
    )
    return ("column_may_matter", message) if looks else None


def _field(meaning: Meaning) -> str:
    return "credit" if meaning.role is Role.GATE else meaning.name


def _stands_alone(other: Header, columns: Columns) -> bool:
    figures = any(m.field.numeric and not m.loose for m in other.columns.meanings)
    whole = other.is_telling and not other.columns.missing
    return figures and whole and other.columns.host is not columns.host


def why_incomplete(columns: Columns) -> str:
    """Return what a table lacks, and how to mend it."""
    table, missing = columns.host.table, columns.missing
    text = f"it looks like the {table} table, but has no column {', '.join(missing)}."
    for column in columns.all:
        guess = None if column.meaning else _guess(column, columns)
        if guess and guess.name in missing:
            return (
                f"{text} If column {column.letter}, {column.header!r}, is it, rename it or put "
                f"{_line(column, guess)} under [columns.{table}] in project.toml."
            )
    return f"{text} Add it, or name your header for it under [columns.{table}] in project.toml."


def _unit(meaning: Meaning) -> str | None:
    if meaning.role is Role.GATE:
        return "yes or no"
    if meaning.unit:
        return meaning.unit.text
    if meaning.form is not Form.DIRECT:
        return "PFD or RRF" if meaning.form is Form.CREDIT else "reciprocal"
    return meaning.field.unit or None


def _line(column: Column, meaning: Meaning) -> str:
    name = f"{meaning.part} {meaning.name}".strip()
    return f'{json.dumps(column.header, ensure_ascii=False)} = "{name}"'


def _is_taken(meaning: Meaning, columns: Columns) -> bool:
    return any(
        (m.part, m.name) == (meaning.part, meaning.name) and m.role is not Role.UNSPLIT
        for m in columns.meanings
    )


def _guess(column: Column, columns: Columns) -> Meaning | None:
    """Return the field that an unknown header misspells, or else holds among other words."""
    if column.passed_over or is_foreign(column.header.partition("(")[0]):
        return None
    if slip := match_header(column.header, columns.host, slips=True):
        return slip
    typed = words(column.header)[:12]
    for length in range(len(typed), 0, -1):
        for start in range(len(typed) - length + 1):
            found = match_header(" ".join(typed[start : start + length]), columns.host)
            if found and not found.loose and found.role is Role.WHOLE:
                return None if _is_taken(found, columns) and not found.part else found
    return None


def _suggestion(column: Column, columns: Columns, guess: Meaning | None) -> str | None:
    if column.meaning or column.ignored or column.passed_over or not column.header:
        return None
    if guess is None and not is_foreign(column.header):
        free = {key(name): name for name in fields_of(columns.host) if not columns.has(name)}
        if close := get_close_matches(key(column.header), free, n=1, cutoff=0.65):
            guess = Meaning(columns.host, free[close[0]])
    return _line(column, guess) if guess else None


def _problem(column: Column, columns: Columns, guess: Meaning | None) -> tuple[str, str] | None:
    section = f"under [columns.{columns.host.table}] in project.toml"
    if left_out := _part_left_out(column, columns, guess):
        message = f'{left_out} If it is no part of the SIF, put "ignore" for it {section}.'
        return "part_left_out", message
    if (meaning := column.meaning) and meaning.remark:
        if re.match(r"-?(log|ln|lg|exp)", meaning.remark.lower()):
            return "unknown_unit", "Logarithms are not read. Type the value itself."
        if meaning.field.unit and not meaning.unit and looks_like_unit(meaning.remark):
            message = (
                f"The unit {meaning.remark!r} is not known. Use one such as FIT, /h or months."
            )
            return "unknown_unit", message
        message = f"The column was read as {meaning.name}; {meaning.remark!r} was not understood."
        return "header_remark", message
    if (rival := column.passed_over) and rival.field.kind not in (Kind.TEXT, Kind.ID):
        why = "another column gives it"
        if columns.host is Sif and rival.record_type is not Sif and not _is_taken(rival, columns):
            why = "it belongs to no subsystem that has a device or a failure rate"
        idle = rival.name.startswith("stated_") or not (columns.parts or _is_taken(rival, columns))
        return (
            "column_not_used" if idle else "column_may_matter",
            f"The column is not used as {rival.name}: {why}.",
        )
    if columns.host is Scenario and _is_stray_pfd(column):
        message = (
            'It is not clear whose PFD this is, so it earns no credit. A layer\'s is "IPL PFD".'
        )
        return "column_may_matter", message
    if guess is None or (guess.name.startswith("stated_") and subsystem_in(column.header)):
        return None
    slip = match_header(column.header, columns.host, slips=True) is not None
    decides = guess.field.kind is not Kind.TEXT and not guess.name.startswith("stated_")
    if not slip and not guess.field.numeric and guess.field.kind is not Kind.VOTING:
        return None
    message = (
        f"The header is not known, so the column is not used. If it is {guess.name}, rename it or "
        f'put {_line(column, guess)} {section}; if not, put "ignore" there.'
    )
    stops = slip and decides and not _is_taken(guess, columns)
    return "near_miss_header" if stops else "column_may_matter", message


def _part_left_out(column: Column, columns: Columns, guess: Meaning | None) -> str:
    """Return why a column of a wide register may be hardware that the PFD would lack."""
    if columns.host is not Sif or not columns.parts or column.meaning or column.ignored:
        return ""
    lost, typed = column.passed_over or guess, words(column.header)
    part = subsystem_in(column.header)
    if "pfd" in key(column.header) and part and part not in columns.parts:
        return f"A stated PFD is never used, so the {part} would count for nothing. Give its λDU."
    if not lost or {"total", "overall", "sum"}.intersection(typed) or is_foreign(column.header):
        return ""
    if lost.name in Device.needs_one_of and not (column.passed_over and _is_rated(lost, columns)):
        return 'This rate belongs to no subsystem. Name one before it, as in "Valve λDU".'
    if lost.name in ("voting", "ptc", "test_interval") and lost.part not in ("", *columns.parts):
        return f"No column gives the rate of the {lost.part}. Name the same part in both headers."
    return ""


def _is_stray_pfd(column: Column) -> bool:
    return not (column.meaning or column.ignored) and key(column.header) in ("pfd", "totalpfd")


def _is_rated(meaning: Meaning, columns: Columns) -> bool:
    return any(m.part == meaning.part and m.name in Device.needs_one_of for m in columns.meanings)
