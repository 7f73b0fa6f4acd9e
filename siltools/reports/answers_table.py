"""Writes the open questions as an ``answers`` table to fill in. No answer in the file is lost."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from siltools.ingest.project import read_project
from siltools.model.errors import UnusableError
from siltools.model.fields import fields_of, fold
from siltools.model.sources import Snapshot
from siltools.model.tables.answers import Answer
from siltools.reports.questions import Asked
from siltools.reports.text import csv_text

_WIDTHS = {"question_id": 13, "answer": 50, "question": 80, "functions": 28, "place": 36}
_Line = dict[str, str]


def answers_table(path: Path, questions: Sequence[Asked]) -> bytes:
    """Return the file's new bytes: its answers so far, and a blank row for each open question."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise UnusableError(
            f"The answers table is a .csv or .xlsx file, and {path.name} is neither."
        )
    lines = _lines_so_far(path) if path.exists() else []
    listed = {fold(line["question_id"]) for line in lines}
    lines += (_line(asked) for asked in questions if fold(asked.first.question_id) not in listed)
    columns = list(dict.fromkeys([*fields_of(Answer), *(name for line in lines for name in line)]))
    rows = [[line.get(name, "") for name in columns] for line in lines]
    if path.suffix.lower() == ".csv":
        return csv_text(columns, rows).encode("utf-8-sig")
    return _workbook(columns, rows)


def _line(asked: Asked) -> _Line:
    row = asked.first
    about = {"question": row.message, "code": row.code, "functions": asked.functions}
    return {"question_id": row.question_id, **about, "place": row.place}


def _lines_so_far(path: Path) -> list[_Line]:
    """Return the rows in which somebody has typed anything."""
    data = path.read_bytes()
    refusal = UnusableError(
        f"{path} holds more than an answers table that can be read, and is left as it is. "
        "Name another file."
    )
    try:
        ingested = read_project(Snapshot(path.name, {path.name: data}))
    except UnusableError:
        raise refusal from None
    sheets = (
        CalamineWorkbook.from_filelike(io.BytesIO(data)).sheet_names if data[:2] == b"PK" else ()
    )
    doubtful = any(found.severity != "note" for found in ingested.findings)
    if doubtful or len(sheets) > 1 or any(c.input_table != Answer.table for c in ingested.readings):
        raise refusal
    ours = {"question_id", "question", "code", "functions", "place"}
    lines = (
        {**{name: getattr(row, name) for name in fields_of(Answer)}, **row.extra}
        for row in ingested.tables[Answer]
    )
    return [line for line in lines if any(line[name] for name in line.keys() - ours)]


def _workbook(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet(Answer.table)
        sheet.freeze_panes(1, 1)
        text = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
        for place, name in enumerate(columns):
            sheet.set_column(place, place, _WIDTHS.get(name, 18), text)
            sheet.write_string(0, place, name, book.add_format({"bold": True, "bottom": 1}))
        for number, row in enumerate(rows, 1):
            for place, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, place, cell, text)
    return out.getvalue()
