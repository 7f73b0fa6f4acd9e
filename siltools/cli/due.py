"""``siltools due``."""

import math
from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.options import Results, as_typed, results_path
from siltools.model.errors import UnusableError

TESTS_SHOWN = 60


def due(
    within: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Only those due so soon: 30d, 6 weeks, 3 months."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="FILE.xlsx, or a calendar, FILE.ics.")
    ] = None,
    db: Results = None,
) -> None:
    """List each item's next test, the earliest first, and how far it can be put off."""
    from siltools.cli.caveats import checked_results
    from siltools.cli.files import write_whole
    from siltools.cli.terminal import complain, say, show_table
    from siltools.model.results.service import ScheduledTest
    from siltools.reports.content import service
    from siltools.reports.due_files import FORMS, is_due_file
    from siltools.reports.text import counted

    days = math.inf if within is None else _days(within)
    if out and out.suffix.lower() not in FORMS:
        raise UnusableError(f"--out must end in .xlsx or .ics, which {out.name} does not.")
    if out and out.exists() and not (out.is_file() and is_due_file(out.read_bytes())):
        raise UnusableError(
            f"{out} is not a list of tests due, and is left as it is. Name another."
        )
    results = checked_results(results_path(db))
    if (as_of := results.run.as_of) is None:
        raise UnusableError(
            f"Run {results.run.run_id} has no logs, so nothing is due. Add a table of tests, set "
            'in_service in project.toml, as in in_service = "2020-01-01", and run again.'
        )
    if results.run.follows_today and (warning := service.behind_today(results.run)):
        complain(warning, "Warning")
    tests = service.due_within(results.read([ScheduledTest])[ScheduledTest], as_of, days)
    shown = [] if out else tests if within else tests[:TESTS_SHOWN]
    if out:
        write_whole(out, FORMS[out.suffix.lower()](results.run, tests))
        say(f"Wrote {as_typed(out)}")
    elif shown:
        rows = [
            (
                *(test.tag, test.kind, test.status, str(test.due), str(test.days_overdue or "")),
                *(service.latest_words(test), str(test.last_test or ""), service.users_words(test)),
            )
            for test in shown
        ]
        columns = ("Tag", "Test", "Status", "Due", "Days late", "Latest", "Last test", "SIFs")
        show_table(columns, rows, prose=("SIFs",))
        if len(shown) < len(tests):
            say(f"and {len(tests) - len(shown):,} more: give --within or --out", "dim")
        say()
        say(service.LATEST_NOTE, "dim")
    overdue, late = (sum(test.status == each for test in tests) for each in ("overdue", "late"))
    soon = f" due within {within}" if within else ""
    say(
        f"As of {as_of}: {counted(len(tests), 'test')}{soon}, {overdue:,} overdue, {late:,} late.",
        "bold",
    )


def _days(typed: str) -> float:
    from siltools.ingest.cells.parsing import parse_cell
    from siltools.model.fields import Field, Kind

    hours = parse_cell(typed, Field(Kind.DURATION, "How soon")).value
    if not (isinstance(hours, float) and hours >= 0 and (typed.strip()[-1].isalpha() or not hours)):
        raise UnusableError(f"--within '{typed}' is not a time. Write 30d, 6 weeks or 3 months.")
    return hours / 24
