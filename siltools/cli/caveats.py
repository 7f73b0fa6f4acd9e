"""Warns, on standard error, where the results that a command shows may not be today's truth."""

import dataclasses
from pathlib import Path

from siltools.cli.terminal import complain
from siltools.pipeline.input_check import InputCheck
from siltools.pipeline.staleness import standing_of
from siltools.reports.content.freshness import caveat_texts, stale_caveats
from siltools.reports.results import Results, open_results
from siltools.store.attempts import last_attempt


def warn_if_stale(db: Path) -> None:
    """Warn where the files have changed, the last run failed, or the schedule has lapsed.

    Call it before reading, so that a run that is published in between cannot vouch for old rows.
    """
    standing = standing_of(db)
    if standing.inputs.run_id is None:
        standing = dataclasses.replace(standing, inputs=InputCheck("away"))  # Reading says why.
    for caveat in stale_caveats(db, standing):
        complain(caveat.text, "Warning")


def checked_results(db: Path, run_id: int | None = None) -> Results:
    """Return a run, with a warning if it is stale or past, or if any of its rows was edited."""
    results = open_results(db, run_id, every_view=True)
    for text in caveat_texts(results, last_attempt(db)):
        complain(text, "Warning")
    return results
