"""A formatted workbook of a run's views. Text is written as text, so no cell is a formula."""

import io
import math
import operator
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter

from siltools.ingest.project import REPORT_MARK
from siltools.model.fields import fold, value_text
from siltools.model.results.machines import MachineStatus
from siltools.model.results.status import VERDICTS, verdict_of
from siltools.reports.content.freshness import caveat_texts, time_text
from siltools.reports.markup import status_words
from siltools.reports.results import Results
from siltools.store.attempts import last_attempt
from siltools.store.views import Column, Values, View, all_views

_FIRST = (
    "sif_status",
    "machine_status",
    "questions",
    "findings",
    "changes",
    "determinations",
    "verifications",
)
# Bytes and plotting points, which mean nothing in a cell.
_LEFT_OUT = ("fingerprints", "histograms", "missed_draws", "pfd_curves", "source_contents")
_MOST_ROWS, _MOST_CHARACTERS, _LONGEST_NAME = 1_048_575, 32_767, 31
_FILLS = {
    "pass": "#e6f4ec",
    "provisional": "#fbf6d5",
    "fail": "#fcd9d5",
    "error": "#fcd9d5",
    "invalid": "#ead9f7",
    "warning": "#fdf3df",
}


def workbook_report(results: Results, sif_ids: Sequence[str] = ()) -> bytes:
    """Return the workbook. With ``sif_ids``, the rows of other SIFs are left out."""
    chosen = {fold(results.status_of(sif_id).sif_id) for sif_id in sif_ids}
    views = [view for view in all_views().values() if view.name not in _LEFT_OUT]
    views.sort(
        key=lambda v: (_FIRST.index(v.name) if v.name in _FIRST else len(_FIRST), "." in v.name)
    )
    stored = results.read(view.row_type for view in views)
    sheets: list[tuple[str, View, list[Values]]] = []
    for view in views:
        values = operator.attrgetter(*view.names)
        rows = [values(r) for r in stored[view.row_type] if not chosen or _concerns(r, chosen)]
        for part, first in enumerate(range(0, len(rows), _MOST_ROWS), 1):
            name = view.name[: _LONGEST_NAME - 3] + (f" {part}" if first else "")
            sheets.append((name, view, rows[first : first + _MOST_ROWS]))
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        writer = _Writer(book)
        statuses: dict[str, list[str]] = {
            "SIFs": [row.verdict for row in results.statuses],
            "Machine functions": [row.verdict for row in stored[MachineStatus]],
        }
        facts = _facts(results, statuses, sif_ids)
        writer.summary(f"{REPORT_MARK}: {results.run.project}", facts, sheets)
        for name, view, rows in sheets:
            writer.view(name, view.columns, rows)
    return out.getvalue()


def _concerns(row: object, chosen: set[str]) -> bool:
    """Return whether a row names one of these SIFs, or names none. A scenario may name several."""
    named = getattr(row, "sif_id", None)
    return not named or not chosen.isdisjoint(map(fold, (named, *named.split(" | "))))


def _facts(
    results: Results, statuses: dict[str, list[str]], sif_ids: Sequence[str]
) -> list[tuple[str, str]]:
    run = results.run
    facts = [("Take care", text) for text in caveat_texts(results, last_attempt(results.db))]
    facts.append(("Run", f"{run.run_id}, started {time_text(run.started_at)}"))
    for noun, each in statuses.items():
        counts = Counter(each)
        words = (f"{counts[s]:,} {status_words(s).lower()}" for s in VERDICTS if counts[s])
        facts += [(noun, f"{len(each):,}: {', '.join(words)}")] if each else []
    facts += [("Only these SIFs", ", ".join(sif_ids))] if sif_ids else []
    hashes = [("Input hash", run.input_hash), ("Run hash", run.run_hash)]
    return [*facts, ("Software", f"siltools {run.version}"), *hashes]


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.bold = book.add_format({"bold": True})
        self.head = book.add_format({"bold": True, "font_color": "white", "bg_color": "#14263f"})
        self.small = book.add_format({"num_format": "0.00E+00"})
        self.plain = book.add_format({"num_format": "#,##0.00#"})
        self.fills = {word: book.add_format({"bg_color": fill}) for word, fill in _FILLS.items()}

    def summary(
        self,
        title: str,
        facts: Sequence[tuple[str, str]],
        sheets: Iterable[tuple[str, View, list[Values]]],
    ) -> None:
        sheet = self.book.add_worksheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, 100)
        sheet.write_string(0, 0, title, self.book.add_format({"bold": True, "font_size": 16}))
        for row, (label, words) in enumerate(facts, 2):
            sheet.write_string(row, 0, label, self.bold)
            self._cell(
                sheet, row, 1, words, self.fills["warning"] if label == "Take care" else None
            )
        sheet.write_row(len(facts) + 3, 0, ("Sheet", "What it holds", "Rows"), self.head)
        for row, (name, view, rows) in enumerate(sheets, len(facts) + 4):
            sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            sheet.write_string(row, 1, view.comment)
            sheet.write_number(row, 2, len(rows))

    def view(self, name: str, columns: Sequence[Column], rows: Sequence[Values]) -> None:
        sheet = self.book.add_worksheet(name)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        sheet.set_landscape()
        sheet.repeat_rows(0)
        asked = next((at for at, c in enumerate(columns) if c.name == "open_questions"), None)
        for place, column in enumerate(columns):
            texts = (len(row[place]) for row in rows[:200] if isinstance(row[place], str))
            sheet.set_column(place, place, min(max(len(column.name) + 3, 9, *texts) + 1, 70))
            sheet.write_string(0, place, column.name, self.head)
            sheet.write_comment(0, place, column.comment, {"x_scale": 2})
            fills = self.fills if column.name.endswith(("status", "severity")) else {}
            for number, row in enumerate(rows, 1):
                if (value := row[place]) is not None:
                    doubted = column.name == "status" and asked is not None and row[asked]
                    shown = verdict_of(value, doubted) if doubted else value
                    self._cell(sheet, number, place, value, fills.get(shown))

    def _cell(self, sheet: Any, row: int, place: int, value: object, style: Any) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, place, value)
        elif isinstance(value, int):
            sheet.write_number(row, place, value)
        elif isinstance(value, float) and math.isfinite(value):
            sheet.write_number(
                row, place, value, self.small if 0 < abs(value) < 0.1 else self.plain
            )
        else:
            text = value_text(value)
            text = text if len(text) <= _MOST_CHARACTERS else f"{text[: _MOST_CHARACTERS - 1]}…"
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take this for rich text of its own, and write it unescaped.
                sheet.write_rich_string(row, place, text[:1], text[1:2], text[2:])
            else:
                sheet.write_string(row, place, text, style)
