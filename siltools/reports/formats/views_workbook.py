"""The verification report as a workbook: a sheet for each of a run's views."""

import io
import operator
from collections import Counter
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from siltools.model.fields import fold
from siltools.model.results.machines import MachineStatus
from siltools.model.results.status import VERDICTS, verdict_of
from siltools.own_reports import REPORT_MARK
from siltools.reports.blocks import Panel
from siltools.reports.content.freshness import caveat_texts, time_text
from siltools.reports.formats.workbook import Sheets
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
_MOST_ROWS, _LONGEST_NAME = 1_048_575, 31
_FILLS = {
    "pass": "#e6f4ec",
    "provisional": "#fbf6d5",
    "fail": "#fcd9d5",
    "error": "#fcd9d5",
    "invalid": "#ead9f7",
    "warning": "#fdf3df",
}


def views_workbook(results: Results, sif_ids: Sequence[str], front: Sequence[Panel]) -> bytes:
    """Return the workbook. With ``sif_ids``, the rows of other SIFs are left out.

    The panels of ``front`` stand on the first sheet, below the list of the others.
    """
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
        writer.summary(f"{REPORT_MARK}: {results.run.project}", facts, sheets, front)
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


class _Writer(Sheets):
    def __init__(self, book: Any) -> None:
        super().__init__(book)
        self.bold = book.add_format({"bold": True})
        self.head = book.add_format({"bold": True, "font_color": "white", "bg_color": "#14263f"})
        self.fills = {word: book.add_format({"bg_color": fill}) for word, fill in _FILLS.items()}

    def summary(
        self,
        title: str,
        facts: Sequence[tuple[str, str]],
        sheets: Sequence[tuple[str, View, list[Values]]],
        front: Sequence[Panel],
    ) -> None:
        sheet = self.book.add_worksheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 26)
        sheet.set_column(1, 1, 100)
        sheet.set_column(2, 3, 24)
        sheet.write_string(0, 0, title, self.book.add_format({"bold": True, "font_size": 16}))
        for row, (label, words) in enumerate(facts, 2):
            sheet.write_string(row, 0, label, self.bold)
            self.value(
                sheet, row, 1, words, self.fills["warning"] if label == "Take care" else None
            )
        sheet.write_row(len(facts) + 3, 0, ("Sheet", "What it holds", "Rows"), self.head)
        for row, (name, view, rows) in enumerate(sheets, len(facts) + 4):
            sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            sheet.write_string(row, 1, view.comment)
            sheet.write_number(row, 2, len(rows))
        self.panels(sheet, len(facts) + len(sheets) + 5, front)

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
                    self.value(sheet, number, place, value, fills.get(shown))
