"""No command shows a stale result in silence, and ``status`` tells a monitor."""

import gzip
import json
import shutil
from datetime import timedelta

import duckdb
import pytest
from support.projects import ROOT, edit, write_project

import siltools
from siltools.store.attempts import attempt, record_attempt, utc_now
from siltools.store.heartbeat import beat, scheduling

CHANGED = "files have changed"
CURRENT, STALE, UNUSABLE, UNKNOWN = range(4)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A site with a handbook beside the project, and a database both in it and outside it."""
    site = tmp_path_factory.mktemp("site")
    plant = write_project(site / "plant")
    (plant / "devices.csv").rename(site / "handbook.csv")
    with (plant / "project.toml").open("a") as settings:
        settings.write('[tables]\ndevices = "../handbook.csv"\n')
    siltools.run(plant)
    siltools.run(plant, site / "out/results.duckdb")
    return site


@pytest.fixture
def site(original, tmp_path):
    """A copy, whose original stays as it was run."""
    return shutil.copytree(original, tmp_path / "site")


@pytest.fixture
def db(site):
    return site / "plant/results.duckdb"


@pytest.fixture
def status(call):
    def ask(db, *words):
        code, line = call("status", "--db", db, *words)
        assert line.count("\n") == 1
        assert line.startswith(("current: ", "stale: ", "unusable: ", "unknown: ")[code])
        return code, line

    return ask


def worsen(site):
    edit(site / "handbook.csv", "pump,2e-6", "pump,3e-6")


@pytest.mark.parametrize(
    "words",
    [["query", "FROM sif_status"], ["explain", "B"], ["diff"], ["audit"], ["optimise"]],
    ids=lambda words: words[0],
)
def test_every_command_that_reads_results_warns(call, site, db, words):
    assert "Warning" not in call(*words, "--db", db)[1]
    worsen(site)
    code, output = call(*words, "--db", db)
    assert code == 0
    assert "Warning: The results are stale" in output
    assert "../handbook.csv differs" in output


def test_reports_carry_the_warning_and_do_not_cause_it(call, status, site, db):
    import openpyxl

    assert call("report", "--db", db, "--out", site / "plant/report.xlsx")[0] == 0
    assert status(db)[0] == CURRENT
    worsen(site)
    for name in ("report.html", "report.xlsx"):
        assert CHANGED in call("report", "--db", db, "--out", site / name)[1]
    assert CHANGED in (site / "report.html").read_text(encoding="utf-8")
    assert CHANGED in str(list(openpyxl.load_workbook(site / "report.xlsx").worksheets[0].values))


@pytest.mark.parametrize("folder", ["plant", "out"])
@pytest.mark.parametrize("records", [True, False], ids=["with records", "without"])
def test_a_copy_is_held_against_its_own_files(status, original, site, folder, records):
    for record in [] if records else list(site.glob("*/results.duckdb.*")):
        record.unlink()
    code, line = status(site / folder)
    assert code == CURRENT
    assert "3 SIFs: 2 provisional, 1 fail" in line
    worsen(site)
    assert (status(site / folder)[0], status(original / folder)[0]) == (STALE, CURRENT)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda plant: (plant / "sifs.csv").unlink(), "sifs.csv is gone"),
        (lambda plant: (plant / "hazop.csv").write_text("sif_id\nA"), "hazop.csv is new"),
        (lambda plant: edit(plant / "project.toml", "handbook", "lost"), "project.toml differs"),
    ],
)
def test_any_change_is_named(status, db, change, told):
    change(db.parent)
    code, line = status(db)
    assert code == STALE
    assert told in line


def test_a_file_that_is_saved_as_it_was_or_is_no_input_changes_nothing(status, db):
    edit(db.with_name("sifs.csv"), "A,2", "A,2")
    for name in ("minutes.pdf", "~$register.xlsx"):
        db.with_name(name).write_text("x")
    assert status(db)[0] == CURRENT


def test_a_handbook_out_of_reach_is_said_and_hides_no_other_change(call, status, site, db):
    (site / "handbook.csv").unlink()
    code, line = status(db)
    assert code == UNKNOWN
    assert "handbook.csv does not exist" in line
    assert "out of reach" in call("query", "FROM runs", "--db", db)[1]
    edit(db.with_name("sifs.csv"), "A,2", "A,3")
    assert status(db)[0] == STALE


def test_a_database_taken_away_follows_its_project_for_as_long_as_that_is_there(
    call, status, tmp_path
):
    project = write_project(tmp_path / "plant")
    (tmp_path / "audit/copies").mkdir(parents=True)
    copy = shutil.copy(siltools.run(project).db, tmp_path / "audit/copies/plant.duckdb")
    assert status(copy)[0] == CURRENT
    edit(project / "sifs.csv", "A,2", "A,3")
    assert status(copy)[0] == STALE
    shutil.rmtree(project)
    code, line = status(copy)
    assert code == UNKNOWN
    assert "out of reach" in line
    assert "Warning" not in call("query", "FROM runs", "--db", copy)[1]


def test_a_project_that_moved_alone_is_found_again_by_a_run_that_adds_nothing(status, site):
    db, moved = site / "out/results.duckdb", (site / "plant").rename(site / "unit 2")
    shutil.copytree(moved, site / "plant")
    assert siltools.run(moved, db).unchanged
    edit(moved / "sifs.csv", "A,2", "A,3")
    assert status(db)[0] == STALE
    shutil.rmtree(moved)
    assert status(db)[0] == UNKNOWN


def test_links_are_followed(status, site):
    db, link = site / "out/results.duckdb", site / "current"
    link.symlink_to("plant")
    (site / "linked.duckdb").symlink_to(db)
    assert siltools.run(link, db).unchanged
    assert status(site / "linked.duckdb")[0] == CURRENT
    edit(shutil.copytree(site / "plant", site / "rev B") / "sifs.csv", "A,2", "A,3")
    link.unlink()
    link.symlink_to("rev B")
    assert status(site / "linked.duckdb")[0] == STALE


def test_a_one_file_project_minds_that_file_alone(status, tmp_path):
    project = write_project(tmp_path / "plant")
    siltools.run(project / "sifs.csv")
    project = project.rename(tmp_path / "moved")
    edit(project / "devices.csv", "2e-6", "3e-6")
    assert status(project)[0] == CURRENT
    edit(project / "sifs.csv", "A,2", "A,3")
    assert status(project)[0] == STALE


def test_a_database_of_format_1_finds_the_project_that_it_lies_in(status, tmp_path):
    db = tmp_path / "renamed/results.duckdb"
    db.parent.mkdir()
    db.write_bytes(gzip.decompress((ROOT / "tests/store/formats/version-1.duckdb.gz").read_bytes()))
    assert status(db)[0] == UNKNOWN
    with duckdb.connect(str(db), read_only=True) as connection:
        files = "SELECT file, content FROM source_files JOIN source_contents USING (sha256)"
        for name, content in connection.execute(files).fetchall():
            db.with_name(name).write_bytes(content)
    assert status(db)[0] == CURRENT
    edit(db.with_name("devices.csv"), "pump,3e-6", "pump,4e-6")
    assert status(db)[0] == STALE


def test_max_age_counts_from_the_last_check(status, db, monkeypatch):
    later = utc_now() + timedelta(days=1)
    for module in ("reports.status_line", "store.attempts"):
        monkeypatch.setattr(f"siltools.{module}.utc_now", lambda: later)
    ages = [status(db, "--max-age", age)[0] for age in ("23h", "2 days")]
    assert ages == [STALE, CURRENT]
    assert siltools.run(db.parent).unchanged
    assert status(db, "--max-age", "1m")[0] == CURRENT


def test_a_routine_check_is_no_alarm_but_a_run_that_died_or_failed_is(status, db):
    with attempt(db) as outcome:
        assert status(db)[0] == CURRENT
        outcome.finished = False
    assert "has not finished" in status(db)[1]
    record_attempt(db, "failed", "The disk\nis full.")
    code, line = status(db)
    assert code == STALE
    assert "The disk is full." in line


def test_a_missed_heartbeat_is_shown(call, status, db):
    beat(db, utc_now())
    assert status(db)[0] == CURRENT
    beat(db, utc_now() - timedelta(minutes=3))
    assert status(db)[0] == STALE
    assert "The schedule missed the check" in call("explain", "B", "--db", db)[1]
    siltools.run(db.parent)
    assert status(db)[0] == STALE


def test_a_schedule_that_died_is_shown_before_its_next_check_is_due(status, db):
    with scheduling(db):
        beat(db, utc_now() + timedelta(days=1))
        assert status(db)[0] == CURRENT
    assert "The schedule has died" in status(db)[1]


@pytest.mark.parametrize(("hours", "expected"), [(1, CURRENT), (-1, STALE)])
def test_a_stopped_schedule_is_missed_until_a_run_by_hand(status, db, hours, expected):
    def serve():
        with scheduling(db):
            beat(db, utc_now() + timedelta(hours=hours))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        serve()
    assert status(db)[0] == expected
    siltools.run(db.parent)
    assert status(db)[0] == CURRENT


@pytest.mark.parametrize("record", ["attempt", "schedule"])
@pytest.mark.parametrize("text", ["", "[]", json.dumps({"state": "succeeded", "at": 1, "due": 1})])
def test_a_broken_record_never_passes_for_a_good_one(status, db, record, text):
    db.with_name(f"results.duckdb.{record}.json").write_text(text)
    assert status(db)[0] == STALE


def test_an_edited_verdict_is_not_current(status, db):
    with duckdb.connect(str(db)) as connection:
        connection.execute("UPDATE stored.sif_status SET status = 'pass'")
    assert status(db)[0] == STALE


def test_no_database_and_a_bad_age_are_unusable(call, status, db, tmp_path):
    assert status(tmp_path / "none.duckdb")[0] == UNUSABLE
    assert call("status", "--db", db, "--max-age", "soon")[0] == UNUSABLE
