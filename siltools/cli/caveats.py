"""Warns, on standard error, where the results that a command shows may not be today's truth."""

from pathlib import Path

from siltools.cli.terminal import complain
from siltools.reports.content.freshness import attempt_caveat, caveat_texts
from siltools.reports.results import Results, open_results
from siltools.store.attempts import last_attempt


def warn_if_stale(db: Path) -> None:
    """Warn where the last run failed or has not finished."""
    if caveat := attempt_caveat(last_attempt(db)):
        complain(f"{caveat.lead} {caveat.detail}", "Warning")


def checked_results(db: Path, run_id: int | None = None) -> Results:
    """Return a run, with a warning if it is stale or past, or if any of its rows was edited."""
    results = open_results(db, run_id, every_view=True)
    for text in caveat_texts(results, last_attempt(db)):
        complain(text, "Warning")
    return results
