"""A plant in service from day to day, through the real database and the command."""

import dataclasses
from datetime import date, timedelta
from unittest import mock

import pytest
from python_calamine import CalamineWorkbook
from streamlit.testing.v1 import AppTest
from support.logged import ON_PLAN, PLANT
from support.projects import ROOT, select, write_project
from support.showcase import text_of
from typer.testing import CliRunner

import siltools
from siltools.cli.app import app
from siltools.cli.dashboard import DATABASE_VARIABLE
from siltools.model.errors import UnusableError
from siltools.pipeline.replay import replay
from siltools.reports.content.devices import read_devices
from siltools.reports.documents.document import Scope
from siltools.reports.documents.verification import verification_report
from siltools.reports.due_files import due_calendar
from siltools.reports.queries import AUDIT_QUERIES
from siltools.reports.results import open_results
from siltools.store.views import all_views

FOLLOWING = PLANT | {"project.toml": "draws = 200\nin_service = 2020-01-01"}
LAST_DAY_OF_GRACE = date(2023, 12, 31) + timedelta(36)


def run_on(day, folder):
    class Clock(date):
        today = classmethod(lambda _: day)

    with (
        mock.patch("siltools.pipeline.freshness.date", Clock),
        mock.patch("siltools.validate.logbook.date", Clock),
    ):
        return siltools.run(folder)


def said(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).output


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """Return the runs of one day, the same day, the next, and the next with a failure logged."""
    bypass = "tag,start\nPT-2A,2024-01-20"
    folder = write_project(tmp_path_factory.mktemp("plant"), FOLLOWING, bypasses=bypass)
    later = LAST_DAY_OF_GRACE + timedelta(1)
    runs = [run_on(day, folder) for day in (LAST_DAY_OF_GRACE, LAST_DAY_OF_GRACE, later)]
    failure = "XV-1,,2024-02-01,proof,fail,,2024-02-02,WO-4711"
    write_project(folder, FOLLOWING, tests=ON_PLAN + failure)
    return [*runs, run_on(later, folder)]


def test_a_new_day_is_a_run_that_samples_nothing_and_stores_only_what_moved(days):
    _, again, later, _ = days
    assert (again.unchanged, later.unchanged, later.run.sifs_computed) == (True, False, 0)
    assert later.run.as_of == LAST_DAY_OF_GRACE + timedelta(1)
    added = "SELECT count(*) FROM {} WHERE _first_run = 2"
    union = " UNION ALL ".join(
        f"SELECT '{n}', ({added.format(v.stored)})" for n, v in all_views().items()
    )
    stored = {name: count for name, count in select(later.db, union) if count}
    assert stored == {"sif_operation": 2, "operated_curves": 2, "test_schedule": 5}


def test_a_sif_is_told_of_once_when_it_comes_to_need_action(days):
    assert [[row.sif_id for row in run.came_to_need_action] for run in days] == [
        ["S2"],
        [],
        ["S1"],
        [],
    ]


def test_a_change_of_rate_is_traced_to_its_work_order(days):
    (change,) = days[-1].changes
    assert (change.sif_id, days[-1].run.sifs_computed) == ("S1", 1)
    assert "XV-1 failed on 2024-02-01 (work order WO-4711)" in change.cause


def test_a_replay_takes_the_day_of_its_run(days):
    assert replay(days[0].db, 1).differences == ()


def test_the_auditors_queries_find_the_bypass_and_the_failure(days):
    found = repr(
        [
            select(days[0].db, query.sql)
            for query in AUDIT_QUERIES
            if "outages" in query.sql or "logged_" in query.sql
        ]
    )
    assert "PT-2A" in found
    assert "WO-4711" in found


def test_explain_and_the_report_give_the_standing_beside_the_pass(days):
    results, out = open_results(days[0].db), "Out now: PT-2A (bypassed since 2024-01-20)"
    assert "S2: pass; in service: needs action" in said("explain", "S2", "--db", days[0].db)
    report = verification_report(Scope(results, ("s2",)))
    assert out in text_of(report.chapters[0].opening)
    assert "1 to act on" in text_of(report.summary.opening)


def test_a_learnt_rate_is_put_down_to_the_test_log(days):
    uses = read_devices(open_results(days[-1].db))
    assert {use.device_id: use.evidence for use in uses if use.update} == {"XV": "test log"}


def test_a_bypass_starts_from_what_is_out(days):
    output = said("bypass", "PT-2B", "--db", days[0].db)
    assert "cannot act: 1" in output
    assert "Today" not in output  # The design's figure is not today's.


def test_due_lists_the_tests_and_writes_them(days, tmp_path):
    db = days[0].db
    assert "4 tests due within 3 months, 4 overdue" in said(
        "due", "--within", "3 months", "--db", db
    )
    for _ in range(2):
        said("due", "--out", tmp_path / "due.xlsx", "--db", db)
        said("due", "--out", tmp_path / "due.ics", "--db", db)
    rows = CalamineWorkbook.from_path(tmp_path / "due.xlsx").get_sheet_by_index(0).to_python()
    assert rows[-1][:4] == ["XV-1", "proof", "ok", date(2025, 1, 31)]
    assert (tmp_path / "due.ics").read_bytes().count(b"DTSTART;VALUE=DATE:20231231\r\n") == 4
    (tmp_path / "mine.ics").write_text("BEGIN:VCALENDAR")
    for words in (["--out", tmp_path / "mine.ics"], ["--within", "30"], ["--out", "due.pdf"]):
        with pytest.raises(UnusableError):
            said("due", *words, "--db", db)


def test_a_tag_stays_text_in_a_calendar(days):
    kind = all_views()["test_schedule"].row_type
    test = open_results(days[0].db).read([kind])[kind][0]
    data = due_calendar(days[0].run, [dataclasses.replace(test, tag="ü" * 80 + ";,\nEND:VEVENT")])
    assert max(map(len, data.split(b"\r\n"))) <= 75
    assert "ü" * 80 + r"\;\,\nEND:VEVENT" in data.decode().replace("\r\n ", "")


def test_the_page_shows_what_needs_action_and_the_questions_on_the_logs(tmp_path, monkeypatch):
    bypasses = "tag,start,reason\nPT-2A,2023-01-20,<img src=x>\nQQ-9,2023-01-20,"
    db = siltools.run(write_project(tmp_path, PLANT, bypasses=bypasses)).db
    monkeypatch.setenv(DATABASE_VARIABLE, str(db))

    def shown(page, **address):
        pages = AppTest.from_file(str(ROOT / "dashboards" / "app.py"), default_timeout=120)
        pages.query_params.update(address)
        pages.switch_page(f"screens/{page}.py").run()
        assert not pages.exception
        parts = [*(h.proto.body for h in pages.get("html")), *(m.value for m in pages.markdown)]
        markup = " ".join(parts)
        assert "<img" not in markup
        return text_of(markup)

    plant = shown("service")
    assert "Out now: PT-2A (bypassed since 2023-01-20)" in plant
    assert "A bypass is logged for 'QQ-9'" in plant
    assert "PT-2A bypassed, 2023-01-20 to this day" in shown("sif", sif="S2")
