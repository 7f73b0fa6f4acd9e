"""Writes the ``answers`` table: open questions to fill in, or one answer. No answer is lost."""

import codecs
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import xlsxwriter

from siltools.model.errors import UnusableError
from siltools.model.fields import fields_of
from siltools.model.tables.answers import Answer
from siltools.reports.questions import Asked
from siltools.reports.text import csv_text

_WIDTHS = {"question_id": 13, "answer": 50, "question": 80, "functions": 28, "place": 36}
_COLUMNS = (*fields_of(Answer), "question", "code", "functions", "place")


def answers_table(path: Path, questions: Sequence[Asked]) -> bytes:
    """Return the file's new bytes. A CSV table of ours gains the questions that it lacks."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise UnusableError(
            f"The answers table is a .csv or .xlsx file, and {path.name} is neither."
        )
    if not path.exists():
        rows = list(map(_row, questions))
        return csv_text(_COLUMNS, rows).encode("utf-8-sig") if suffix == ".csv" else _workbook(rows)
    data = path.read_bytes()
    if not _is_ours(data):
        raise UnusableError(
            f"{path} is there already, and is left as it is so that nothing in it is lost. Name "
            "another file: a project may have several tables of answers."
        )
    new = (_row(asked) for asked in questions if asked.first.question_id.encode() not in data)
    added = csv_text(_COLUMNS, new).partition("\n")[2]
    # Without its mark, a spreadsheet may have saved the file in a code page of its own.
    encoding = "utf-8" if data.startswith(codecs.BOM_UTF8) else "ascii"
    return data + b"\n" * (not data.endswith(b"\n")) + added.encode(encoding, "replace")


def with_answer(data: bytes, asked: Asked, answer: Answer) -> bytes | None:
    """Return a CSV table of ours, or a new one, with one more row. None if it cannot take it."""
    given = [getattr(answer, name) for name in fields_of(Answer)]
    whole = csv_text(_COLUMNS, [given + _row(asked)[len(given) :]])
    if not data:
        return whole.encode("utf-8-sig")
    # After an unclosed quote, the row would become part of another's cell.
    if not (data.startswith(codecs.BOM_UTF8) and _is_ours(data)) or data.count(b'"') % 2:
        return None
    return data + b"\n" * (not data.endswith(b"\n")) + whole.partition("\n")[2].encode()


def _is_ours(data: bytes) -> bool:
    return data.removeprefix(codecs.BOM_UTF8).splitlines()[:1] == [",".join(_COLUMNS).encode()]


def _row(asked: Asked) -> list[str]:
    row = asked.first
    blanks = [""] * (len(fields_of(Answer)) - 1)
    return [row.question_id, *blanks, row.message, row.code, asked.functions, row.place]


def _workbook(rows: Iterable[Sequence[str]]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet(Answer.table)
        sheet.freeze_panes(1, 1)
        text = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
        for place, name in enumerate(_COLUMNS):
            sheet.set_column(place, place, _WIDTHS.get(name, 18), text)
            sheet.write_string(0, place, name, book.add_format({"bold": True, "bottom": 1}))
        for number, row in enumerate(rows, 1):
            for place, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, place, cell, text)
    return out.getvalue()
