"""The tests that are due, as a workbook or a calendar."""

import hashlib
import io
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta

from siltools.model.notation import interval_text
from siltools.model.results.service import ScheduledTest
from siltools.own_reports import CALENDAR_MARK, REPORT_MARK
from siltools.reports.content.service import LATEST_NOTE, latest_words
from siltools.reports.text import printable
from siltools.store.runs import Run

_SHEET = "Tests due"
_WIDTHS = {"tag": 22, "sif_ids": 40, "limited_by": 18}
_COLUMNS = (
    *("tag", "kind", "status", "due", "days_overdue", "latest", "limited_by"),
    *("last_test", "test_interval", "replace_by", "sif_ids"),
)
_LINE_BYTES = 75
_MOST_CHARACTERS = 32_000  # in a cell


def is_due_file(content: bytes) -> bool:
    """Return whether a file is empty or one of these, and so may be replaced."""
    from python_calamine import CalamineError, CalamineWorkbook

    if not content or CALENDAR_MARK.encode() in content[:200]:
        return True
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            rows = book.get_sheet_by_index(0).to_python()
            # A column or a sheet that somebody added is their work.
            return book.sheet_names == [_SHEET] and rows[2:3] == [list(_COLUMNS)]
    except CalamineError:
        return False


def due_workbook(run: Run, tests: Sequence[ScheduledTest]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet(_SHEET)
        # The mark keeps a run from reading this file as a log, if it is saved in the project.
        title = f"{REPORT_MARK}: tests due in {run.project} as of {run.as_of} (run {run.run_id})"
        sheet.write_string(0, 0, title, book.add_format({"bold": True}))
        sheet.write_string(1, 0, LATEST_NOTE)
        head, day = book.add_format({"bold": True, "bottom": 1}), {"num_format": "yyyy-mm-dd"}
        dates = book.add_format({**day, "align": "left"})
        for place, name in enumerate(_COLUMNS):
            sheet.set_column(place, place, _WIDTHS.get(name, 15))
            sheet.write_string(2, place, name, head)
            for row, test in enumerate(tests, 3):
                value = getattr(test, name)
                if isinstance(value, date):
                    sheet.write_datetime(row, place, value, dates)
                elif isinstance(value, int):
                    sheet.write_number(row, place, value)
                elif value:
                    text = interval_text(value) if isinstance(value, float) else value
                    sheet.write_string(row, place, text[:_MOST_CHARACTERS])
        sheet.freeze_panes(3, 1)
        sheet.autofilter(2, 0, 2 + len(tests), len(_COLUMNS) - 1)
    return out.getvalue()


def due_calendar(run: Run, tests: Sequence[ScheduledTest]) -> bytes:
    """Return an all-day event for each test (RFC 5545). A later import moves the same events."""
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", CALENDAR_MARK]
    lines += (line for test in tests for line in _event(run, test))
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _event(run: Run, test: ScheduledTest) -> Iterator[str]:
    name = hashlib.sha256(f"{run.project}\0{test.tag}\0{test.kind}".encode()).hexdigest()[:32]
    facts = {
        "SIFs": test.sif_ids,
        "Every": interval_text(test.test_interval),
        "Last test": str(test.last_test or "none"),
        "Latest": latest_words(test),
        f"Days late on {run.as_of}": str(test.days_overdue or ""),
    }
    yield "BEGIN:VEVENT"
    yield f"UID:{name}@siltools"
    yield f"DTSTAMP:{run.started_at:%Y%m%dT%H%M%SZ}"
    yield f"SEQUENCE:{run.run_id}"
    yield f"DTSTART;VALUE=DATE:{test.due:%Y%m%d}"
    yield f"DTEND;VALUE=DATE:{test.due + timedelta(days=1):%Y%m%d}"
    yield f"SUMMARY:{_text(f'{test.kind.title()} test of {test.tag}')}"
    yield "DESCRIPTION:" + _text("\n".join(f"{k}: {v}" for k, v in facts.items() if v))
    yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _text(words: str) -> str:
    return re.sub(r"([\\;,])", r"\\\1", printable(words)).replace("\n", r"\n")


def _folded(line: str) -> bytes:
    """Return a line in pieces of 75 bytes at most, none of which ends within a character."""
    pieces = [b""]
    for character in map(str.encode, line):
        if len(pieces[-1]) + len(character) > _LINE_BYTES:
            pieces.append(b" ")
        pieces[-1] += character
    return b"\r\n".join([*pieces, b""])


FORMS: dict[str, Callable[[Run, Sequence[ScheduledTest]], bytes]] = {
    ".xlsx": due_workbook,
    ".ics": due_calendar,
}
