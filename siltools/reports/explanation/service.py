"""What the logs say of one SIF."""

from collections.abc import Iterator

from siltools.model.notation import scientific
from siltools.model.results.service import ScheduledTest, SifOperation
from siltools.reports.content.service import latest_words
from siltools.reports.explanation.parts import Grid, Line, Part
from siltools.reports.results import Results
from siltools.reports.text import counted

STANDING_WORDS = {"act": "needs action", "watch": "to be watched", "ok": "ok"}


def operation_of(results: Results, sif_id: str) -> SifOperation | None:
    if results.run.as_of is None:
        return None
    return next(iter(results.read([SifOperation], sif_id=sif_id)[SifOperation]), None)


def in_service(results: Results, row: SifOperation) -> Iterator[Part]:
    yield Line(f"As of {results.run.as_of}: {STANDING_WORDS[row.standing]}. {row.reason}")
    if row.pfd_operated is not None and row.pfd_now is not None:
        yield Line(
            f"Since {row.period_start} its PFD has been {scientific(row.pfd_operated)} on average, "
            f"and it is now {scientific(row.pfd_now)}."
        )
    demands, trips = counted(row.demands, "demand"), counted(row.spurious_trips, "spurious trip")
    yield Line(f"It had {demands}, {trips} and {row.bypass_hours:,.0f} h with a bypass on.")
    rows = [
        (t.tag, t.kind, t.status, str(t.due), latest_words(t), str(t.last_test or ""))
        for t in results.read([ScheduledTest])[ScheduledTest]
        if row.sif_id in t.sif_ids.split("; ")
    ]
    yield Grid(("Tag", "Test", "Status", "Due", "Latest", "Last test"), rows)
