"""How old the results are, and whatever makes them unfit to rely on."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from markupsafe import Markup

from siltools.reports.blocks import notice
from siltools.reports.markup import join, tag
from siltools.reports.results import Results
from siltools.reports.text import counted
from siltools.store.attempts import Attempt, utc_now

_UNITS = (("day", 86400), ("hour", 3600), ("minute", 60))


def time_text(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"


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
    if results.is_latest and attempt and attempt.state == "succeeded":
        line += f" · files last checked {age_text(attempt.at)}"
    return line


class Caveat(NamedTuple):
    tone: str
    lead: str
    detail: str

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


def _caveats(results: Results, attempt: Attempt | None) -> Iterator[Caveat]:
    if unfinished := attempt_caveat(attempt):
        yield unfinished
    if not results.intact:
        lead = "The results were edited after this run was published."
        yield Caveat("error", lead, "Do not rely on them, and run: siltools audit")
    if not results.is_latest:
        lead = f"This is run {results.run.run_id}, a past run."
        yield Caveat("warning", lead, f"The latest is run {results.runs[-1].run_id}.")


def caveats(results: Results, attempt: Attempt | None) -> Markup:
    """Return a banner for each reason why the results may not be today's truth."""
    return join(caveat.banner() for caveat in _caveats(results, attempt))


def caveat_texts(results: Results, attempt: Attempt | None) -> list[str]:
    return [f"{caveat.lead} {caveat.detail}" for caveat in _caveats(results, attempt)]
