"""The answer to an auditor's query, and the views that can be asked."""

import operator

from siltools.model.notation import scientific
from siltools.reports import blocks
from siltools.reports.blocks import Column, Table
from siltools.reports.text import counted
from siltools.store.query import Answer
from siltools.store.runs import Run
from siltools.store.views import all_views, columns_of

_LONGEST_CELL = 400
_LINKS = {"sif_id": "sif"}


def answer_table(answer: Answer) -> Table:
    columns = []
    for place, label in enumerate(answer.columns):
        first = next((row[place] for row in answer.rows if row[place] is not None), None)
        longest = max((len(str(row[place])) for row in answer.rows[:50]), default=0)
        css = "number" if isinstance(first, int | float) else "prose" if longest > 30 else "name"
        link = _LINKS.get(label, "") if isinstance(first, str) else ""
        columns.append(Column(label, operator.itemgetter(place), _cell, css, link))
    note = counted(len(answer.rows), "row")
    if answer.truncated:
        note = f"Only the first {note}: there are more. Narrow the query, or use siltools query."
    return Table("Answer", columns, answer.rows, note, "No rows.", page_size=15, sortable=False)


def _cell(value: object) -> str:
    if isinstance(value, bytes):
        return f"({len(value):,} bytes)"
    text = scientific(value, 6) if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"


def dictionary() -> Table:
    views = {name: view.columns for name, view in all_views().items()} | {"runs": columns_of(Run)}
    rows = [(name, column) for name in sorted(views) for column in views[name]]
    columns = [
        blocks.name("View", lambda row: row[0]),
        blocks.name("Column", lambda row: row[1].name),
        blocks.name("Type", lambda row: row[1].sql_type),
        blocks.prose("Meaning", lambda row: row[1].comment),
    ]
    note = "A view shows the latest run. Its twin in the schema history has every run, by run_id."
    return Table("Views and columns", columns, rows, note, page_size=10)
