"""How old the results are, and whatever makes them unfit to rely on."""

import dataclasses
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from siltools.pipeline.input_check import InputCheck
from siltools.pipeline.staleness import Standing, standing_of
from siltools.reports.blocks import notice
from siltools.reports.markup import join, tag
from siltools.reports.results import Results
from siltools.reports.text import counted
from siltools.store.attempts import Attempt, utc_now
from siltools.store.beside import beside
from siltools.store.heartbeat import RECORD

_FILES_NAMED = 5
_UNITS = (("day", 86400), ("hour", 3600), ("minute", 60))


def time_text(moment: datetime) -> str:
    return "an unknown time" if moment == datetime.min else f"{moment:%Y-%m-%d %H:%M} UTC"


def age_text(moment: datetime, now: datetime | None = None) -> str:
    """Return how long ago a moment [UTC] was.

    >>> age_text(datetime(2026, 1, 1), datetime(2026, 1, 3, 5))
    '2 days ago'
    """
    seconds = int(((now or utc_now()) - moment).total_seconds())
    ages = (f"{counted(seconds // size, unit)} ago" for unit, size in _UNITS if seconds >= size)
    return next(ages, "just now")


def freshness_line(results: Results, attempt: Attempt | None) -> str:
    run = results.run
    line = f"Run {run.run_id} of {time_text(run.started_at)}, {age_text(run.started_at)}"
    if results.is_latest and standing_of(results.db).inputs.state == "away":
        line += " · the project's files are out of reach, so a change would not show here"
    elif results.is_latest and attempt and attempt.state == "succeeded":
        line += f" · files last checked {age_text(attempt.at)}"
    return line


class Caveat(NamedTuple):
    tone: str
    lead: str
    detail: str

    @property
    def text(self) -> str:
        return f"{self.lead} {self.detail}"

    def banner(self) -> Markup:
        return notice(self.tone, tag("strong", "", self.lead), " ", self.detail)


def attempt_caveat(attempt: Attempt | None) -> Caveat | None:
    """Return what to say where the last run failed or has not finished."""
    if attempt is None or attempt.state == "succeeded":
        return None
    when = time_text(attempt.at)
    stale = f"Any results here are from before it. {attempt.message}".strip()
    if attempt.state == "failed":
        return Caveat("error", f"The last run failed, at {when}.", stale)
    lead = f"A run that started at {when} has not finished."
    return Caveat("warning", lead, f"It is still going, or was stopped. {stale}")


def _inputs_caveat(inputs: InputCheck, *, running: bool = False) -> Caveat | None:
    """Return what to say where the files have changed, or should be at hand and are not."""
    named, more = inputs.details[:_FILES_NAMED], len(inputs.details) - _FILES_NAMED
    if inputs.state == "changed":
        files = ", ".join(named) + (f" and {more:,} more" if more > 0 else "")
        advice = "A run is going on." if running else "Run the project again."
        lead = "The results are stale: the project's files have changed since the last run."
        return Caveat("error", lead, f"In {inputs.project}, {files}. {advice}")
    if inputs.state == "unreadable":
        lead = "The project's files are out of reach, so the results cannot be checked."
        return Caveat("warning", lead, " ".join(named))
    return None


def _schedule_caveat(db: Path, standing: Standing) -> Caveat | None:
    if standing.heartbeat is None or standing.lapse is None:
        return None
    missed = f"missed the check that was due at {time_text(standing.heartbeat.due)}."
    if standing.lapse == "stopped":
        advice = "Start it again, or run the project by hand to do without it."
        return Caveat("warning", f"The schedule was stopped, and {missed}", advice)
    lead = {"died": "has died, and its heartbeat with it.", "late": missed}[standing.lapse]
    advice = f"Start it again. If it is no longer wanted, delete {beside(db, RECORD).name}."
    return Caveat("error", f"The schedule {lead}", f"Changes are not being published. {advice}")


def stale_caveats(db: Path, standing: Standing) -> list[Caveat]:
    """Return each reason why the latest run may no longer hold, or a change may go unseen."""
    found = (
        _inputs_caveat(standing.inputs, running=standing.running),
        # A schedule's routine look at files that are as they were is no cause for alarm.
        None
        if standing.running and standing.inputs.state == "same"
        else attempt_caveat(standing.attempt),
        _schedule_caveat(db, standing),
    )
    return [caveat for caveat in found if caveat]


def edit_caveat(results: Results) -> Caveat | None:
    """Return what to say where the database is not, or not yet known to be, as published."""
    advice = "Do not rely on them, and run: siltools audit"
    if not results.intact:
        return Caveat("error", "The results were edited after this run was published.", advice)
    if results.audit_faults is None:
        lead = "The audit of the history is still going on."
        return Caveat("note", lead, "So far, only this run's verdicts were checked for edits.")
    if results.audit_faults:
        lead = "The results were edited: their history fails the audit."
        return Caveat("error", lead, f"{results.audit_faults[0]} {advice}")
    return None


def _caveats(results: Results, attempt: Attempt | None) -> Iterator[Caveat]:
    standing = dataclasses.replace(standing_of(results.db), attempt=attempt)
    yield from stale_caveats(results.db, standing)
    if edited := edit_caveat(results):
        yield edited
    if not results.is_latest:
        lead = f"This is run {results.run.run_id}, a past run."
        yield Caveat("warning", lead, f"The latest is run {results.runs[-1].run_id}.")
    elif (standing.inputs.run_id or 0) > results.run.run_id:
        lead = f"Run {standing.inputs.run_id} was published a moment ago."
        yield Caveat("warning", lead, f"This is still run {results.run.run_id}.")


def caveats(results: Results, attempt: Attempt | None) -> Markup:
    """Return a banner for each reason why the results may not be today's truth."""
    return join(caveat.banner() for caveat in _caveats(results, attempt))


def caveat_texts(results: Results, attempt: Attempt | None) -> list[str]:
    return [caveat.text for caveat in _caveats(results, attempt)]
