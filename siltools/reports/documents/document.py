"""The shape of a document, and the parts that all documents have."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.reports.blocks import Column, Figure, Panel, Table, notice, present
from siltools.reports.content import history, overview, questions
from siltools.reports.content.freshness import caveats, time_text
from siltools.reports.markup import join, tag
from siltools.reports.results import Results
from siltools.store.attempts import last_attempt, utc_now
from siltools.store.runs import Run


@dataclass(frozen=True)
class Chapter:
    title: str
    lead: str
    opening: Markup
    panels: list[Panel]
    kind: str = ""
    """``sif`` or ``function``, where the title is the id of one, so that tables can link to it."""


@dataclass(frozen=True)
class Document:
    title: str
    run: Run
    issue: str
    """Which run it is from, and when it was written."""
    cover: Chapter
    """What belongs to this issue alone: warnings, the run's record and the signatures."""
    summary: Chapter
    chapters: Sequence[Chapter]
    chapter_of: str = "Function"
    """What each chapter is about."""
    landscape: bool = False


@dataclass(frozen=True)
class Scope:
    """A run, and which of its SIFs a document covers."""

    results: Results
    only: tuple[str, ...] | None = None
    """Their folded ids. Without them, it covers the whole project."""

    @property
    def is_whole(self) -> bool:
        return self.only is None

    @functools.cached_property
    def statuses(self) -> tuple[SifStatus, ...]:
        if self.only is None:
            return self.results.statuses
        return tuple(filter(None, map(self.results.by_id.get, self.only)))

    def covers(self, *sif_ids: str | None) -> bool:
        """Return whether what belongs to these SIFs belongs in the document."""
        return self.only is None or any(fold(name or "") in self.only for name in sif_ids)

    @functools.cached_property
    def questions(self) -> list[Question]:
        return [row for row in self.results.read([Question])[Question] if self.covers(row.sif_id)]

    def tiles(self) -> Markup | None:
        return overview.sif_tiles(self.results.statuses) if self.results.statuses else None

    def provisional(self) -> list[Panel]:
        """Return the provisional passes, and all questions with their answers."""
        passes = [
            row for row in overview.worst_first(self.statuses) if row.verdict == "provisional"
        ]
        table = overview.reason_table("Provisional passes", passes)
        return present(table, *questions.tables(self.questions))

    def document(
        self,
        title: str,
        opening: Markup,
        panels: list[Panel],
        chapters: Sequence[Chapter] = (),
        chapter_of: str = "Function",
        *,
        landscape: bool = False,
    ) -> Document:
        run = self.results.run
        issue = (
            f"Run {run.run_id} of {time_text(run.started_at)} · "
            f"written {time_text(utc_now())} by siltools"
        )
        check = tag("p", "caption", "siltools audit checks these hashes against the database.")
        record = Figure("Record of the run", history.run_facts(run) + check, wide=True)
        cover = Chapter("", "", join(self._warnings()), [record, SIGNATURES])
        summary = Chapter("Summary", "", opening, panels)
        return Document(title, run, issue, cover, summary, chapters, chapter_of, landscape)

    def _warnings(self) -> Iterator[Markup | None]:
        yield caveats(self.results, last_attempt(self.results.db))
        yield overview.error_notice(self.results)
        some, every = len(self.statuses), len(self.results.statuses)
        if some < every:
            yield notice("note", f"This report has the sheets of {some:,} of the {every:,} SIFs.")


SIGNATURES = Table(
    "Sign-off",
    [Column("Role", str), *(Column(c, lambda _: None) for c in ("Name", "Signature", "Date"))],
    ["Prepared", "Checked", "Approved"],
    css="signatures",
)


def on_paper(panels: Iterable[Panel]) -> list[Panel]:
    """Return the panels, with each matrix that is wider than a page in parts."""
    parts = (panel.strips() if isinstance(panel, Table) else [panel] for panel in panels)
    return [part for some in parts for part in some]
