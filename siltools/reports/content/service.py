"""The plant in service: what needs action, what is out, and what is due."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from markupsafe import Markup

from siltools.model.codes.service import CODES
from siltools.model.dates import hours_of, moment_text
from siltools.model.notation import interval_text, scientific
from siltools.model.results.hardware import PfdCurve
from siltools.model.results.questions import Question
from siltools.model.results.service import (
    LoggedRate,
    OperatedCurve,
    ScheduledTest,
    SifOperation,
    SifOutage,
)
from siltools.model.results.status import SifStatus
from siltools.model.wording import listed
from siltools.reports import blocks
from siltools.reports.blocks import SIF, Column, Figure, Panel, Table, notice, present, tile, tiles
from siltools.reports.charts.service import operated
from siltools.reports.content.sif import limit_of
from siltools.reports.markup import BADGES, join, percent, tag, unbroken
from siltools.reports.results import Results
from siltools.reports.summary import most_pressing
from siltools.reports.text import counted
from siltools.store.runs import Run

COMING_DAYS = 90
_TONES = {"act": "fail", "overdue": "fail", "watch": "warning", "late": "warning", "ok": "pass"}
LATEST_NOTE = (
    "Latest is the last day to which that one test can be put off with every SIF still passing. "
    "It holds while the SIF's other tests keep to their plan."
)


def _badge(state: str) -> Markup:
    sign = tag("b", "", BADGES[_TONES[state]][0], aria_hidden="true")
    return tag("span", f"badge {_TONES[state]}", sign, "OK" if state == "ok" else state.title())


@dataclass(frozen=True)
class InService:
    run: Run
    as_of: date
    statuses: dict[str, SifStatus]
    operations: list[SifOperation]
    """The most pressing first."""
    open_outages: list[SifOutage]
    tests: list[ScheduledTest]
    rates: list[LoggedRate]
    doubts: list[str]
    """The open questions on the logs."""


def read_service(results: Results) -> InService | None:
    """Return ``None`` for a run with no logs."""
    if (as_of := results.run.as_of) is None:
        return None
    views = results.read((SifOperation, SifOutage, ScheduledTest, LoggedRate, Question))
    codes = {code.name for code in CODES}
    asked = (row for row in views[Question] if row.code in codes and row.answer is None)
    return InService(
        results.run,
        as_of,
        {row.sif_id: row for row in results.statuses},
        most_pressing(views[SifOperation], results.statuses),
        [row for row in views[SifOutage] if row.ended is None],
        views[ScheduledTest],
        views[LoggedRate],
        list({row.question_id: f"{row.question_id}: {row.message}" for row in asked}.values()),
    )


def behind_today(run: Run) -> str:
    """Return a warning where a run's review is of a day that is past."""
    if run.as_of is None or (days := (date.today() - run.as_of).days) <= 0:
        return ""
    mend = "Run the project again" if run.follows_today else "It is fixed by as_of"
    return f"The logs were reviewed to {run.as_of}, which is {counted(days, 'day')} ago. {mend}."


def due_within(tests: Iterable[ScheduledTest], as_of: date, days: float) -> list[ScheduledTest]:
    return [test for test in tests if (test.due - as_of).days <= days]


def service_tiles(service: InService) -> Markup:
    standings = Counter(row.standing for row in service.operations)
    tests = Counter(test.status for test in service.tests)
    coming = (
        len(due_within(service.tests, service.as_of, COMING_DAYS))
        - len(service.tests)
        + tests["ok"]
    )
    figures = (
        ("Act", standings["act"], "SIFs need action", "fail"),
        ("Watch", standings["watch"], "SIFs", "warning"),
        ("OK", standings["ok"], "SIFs", "pass"),
        ("Out now", len(_outages(service)), "bypasses and repairs", "fail"),
        ("Overdue", tests["overdue"], f"tests, and {tests['late']:,} late", "fail"),
        ("Coming", coming, f"tests in {COMING_DAYS} days", ""),
    )
    shown = tiles(
        tile(name, f"{n:,}", detail, tone if n else "") for name, n, detail, tone in figures
    )
    warning = behind_today(service.run)
    age = warning and notice("warning" if service.run.follows_today else "note", warning)
    return join([age, (notice("question", doubt) for doubt in service.doubts), shown])


def service_panels(service: InService) -> list[Panel]:
    coming = due_within(service.tests, service.as_of, COMING_DAYS)
    until = service.as_of + timedelta(days=COMING_DAYS)
    return present(
        standing_table("What needs action", service.operations, service.statuses),
        _open_outages(service),
        schedule_table(f"Tests due by {until}", coming, "No test is due."),
        _demands(service),
        _devices(service.rates),
    )


def standing_table(
    title: str, operations: Iterable[SifOperation], statuses: Mapping[str, SifStatus]
) -> Table:
    columns = [
        SIF,
        Column("Standing", "standing", _badge),
        blocks.number("PFD as operated", "pfd_operated"),
        blocks.number("Designed", lambda row: statuses[row.sif_id].pfd_avg),
        blocks.number("Limit", lambda row: statuses[row.sif_id].target_pfd),
        blocks.prose("Why", "reason"),
    ]
    rows = [row for row in operations if row.standing != "ok"]
    return Table(title, columns, rows, "", "Nothing is amiss.", page_size=10)


def _outages(service: InService) -> dict[tuple[object, ...], list[SifOutage]]:
    """Return each open outage once, with its row for each SIF."""
    found: dict[tuple[object, ...], list[SifOutage]] = defaultdict(list)
    for row in sorted(service.open_outages, key=lambda row: row.started):
        found[row.file, row.sheet, row.row].append(row)
    return dict(found)


def _open_outages(service: InService) -> Table:
    def sifs(rows: Sequence[SifOutage]) -> str:
        return rows[0].sif_id if len(rows) == 1 else counted(len(rows), "SIF")

    columns = [
        blocks.name("Out", lambda rows: rows[0].tag or "the whole SIF"),
        Column("SIF", sifs, css="name", links_to=lambda rows: "sif" * (len(rows) == 1)),
        Column("Cause", lambda rows: rows[0].cause),
        Column("Since", lambda rows: rows[0].started, moment_text, "name"),
        blocks.count("Days", lambda r: (hours_of(service.as_of) - hours_of(r[0].started)) // 24),
        blocks.prose("Reason", lambda rows: rows[0].reason),
        Column("Approved by", lambda rows: rows[0].approved_by),
        Column("Work order", lambda rows: rows[0].work_order),
    ]
    rows = list(_outages(service).values())
    return Table("Open bypasses and repairs", columns, rows, "", "Nothing is out.")


def users_words(test: ScheduledTest) -> str:
    first, *others = test.sif_ids.split("; ")
    return listed([first, *others]) if len(others) < 2 else f"{first} and {len(others)} more"


def latest_words(test: ScheduledTest) -> str:
    return str(test.latest or ("none passes" if test.limited_by else ""))


def schedule_table(title: str, tests: Sequence[ScheduledTest], empty: str = "") -> Table:
    columns = [
        blocks.name("Tag", "tag"),
        Column("Test", "kind"),
        Column("Status", "status", _badge),
        blocks.name("Due", "due"),
        blocks.count("Days late", lambda test: test.days_overdue or None),
        blocks.name("Latest", lambda test: latest_words(test) or None),
        blocks.name("Last test", "last_test"),
        Column("Every", "test_interval", interval_text, "name"),
        blocks.name("Replace by", "replace_by"),
        Column("SIFs", users_words, links_to=lambda test: "sif" * (";" not in test.sif_ids)),
    ]
    return Table(title, columns, tests, LATEST_NOTE, empty, page_size=10)


def _demands(service: InService) -> Table:
    columns = [
        SIF,
        blocks.count("Demands", "demands"),
        blocks.number("Assumed", "expected_demands", "{:.2g}".format),
        blocks.number("Chance", "demand_p", percent),
        blocks.count("Failed", lambda row: row.failed_demands or None),
        blocks.count("Spurious", lambda row: row.spurious_trips or None),
    ]
    rows = [row for row in service.operations if row.demands or row.spurious_trips]
    rows.sort(key=lambda row: (-row.failed_demands, 1.0 if row.demand_p is None else row.demand_p))
    note = "In the review period. The chance is of that many or more, at the rate assumed."
    empty = "No demand is logged in the review period."
    return Table("Demands against those assumed", columns, rows, note, empty, False, 8)


def _devices(rates: Sequence[LoggedRate]) -> Table:
    columns = [
        blocks.name("Device", "device_id", links_to="device"),
        blocks.count("Items", "items"),
        blocks.count("Failures", "du_failures"),
        blocks.number("Expected", "expected_failures", "{:.2g}".format),
        blocks.number("New λDU [1/h]", lambda row: row.logged_lambda_du if row.used else None),
    ]
    rows = [row for row in rates if row.du_failures]
    rows.sort(key=lambda row: row.expected_failures / row.du_failures)
    note = "Undetected failures in the whole log, against what the handbook predicts."
    return Table(
        "The devices that fail most", columns, rows, note, "No failure is logged.", False, 8
    )


@dataclass(frozen=True)
class SifService:
    """One SIF in service."""

    notice: Markup | None
    panels: list[Panel]


def standing_notice(operation: SifOperation) -> Markup:
    words = tag("p", "", unbroken(f"In service: {operation.reason}"))
    css = f"notice {_TONES[operation.standing]}"
    return tag("div", css, _badge(operation.standing), words, role="status")


def read_sif_service(results: Results, status: SifStatus) -> SifService:
    if results.run.as_of is None:
        return SifService(None, [])
    views = results.read((SifOperation, SifOutage, OperatedCurve, PfdCurve), sif_id=status.sif_id)
    (operation,), outages = views[SifOperation], views[SifOutage]
    tests = results.read([ScheduledTest])[ScheduledTest]
    own = [test for test in tests if status.sif_id in test.sif_ids.split("; ")]
    chart = None
    if pieces := views[OperatedCurve]:
        plan = next(iter(views[PfdCurve]), None)
        limit = limit_of(status) if status.demand_mode == "low" else None
        note = (
            f"From {operation.period_start} to {results.run.as_of}, by the exact model. The "
            f"average is {scientific(operation.pfd_operated or 0.0)}, and the PFD is now "
            f"{scientific(operation.pfd_now or 0.0)}."
        )
        chart = Figure(
            "PFD as operated", operated(operation, pieces, plan, outages, limit), note, True
        )
    return SifService(
        standing_notice(operation) if operation.standing != "ok" else None,
        present(
            chart,
            schedule_table("Its next tests", own),
            _past_outages(outages),
            _own_demands(operation),
        ),
    )


def _past_outages(outages: Sequence[SifOutage]) -> Table:
    columns = [
        blocks.name("Out", lambda row: row.tag or "the whole SIF"),
        Column("Cause", "cause"),
        Column("From", "started", moment_text, "name"),
        blocks.name("To", lambda row: moment_text(row.ended) if row.ended else "still out"),
        blocks.prose("Reason", "reason"),
        Column("Approved by", "approved_by"),
        Column("Work order", "work_order"),
    ]
    return Table("Bypasses and failures", columns, outages[::-1], page_size=10)


def _own_demands(row: SifOperation) -> Figure:
    assumed = row.expected_demands
    return Figure(
        "Demands in the review period",
        blocks.facts(
            [
                ("Real", f"{row.demands:,}"),
                ("Assumed", "no rate is given" if assumed is None else f"{assumed:.2g}"),
                (
                    "Chance of that many",
                    percent(row.demand_p) if row.demand_p is not None else None,
                ),
                ("Failed", f"{row.failed_demands:,}"),
                ("Spurious trips", f"{row.spurious_trips:,}"),
            ]
        ),
    )
