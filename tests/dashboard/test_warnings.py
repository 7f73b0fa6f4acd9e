"""The pages warn of stale results, and of all that ``audit`` finds."""

import shutil
from datetime import timedelta

import duckdb
import pytest
from streamlit.testing.v1 import AppTest
from support.projects import ROOT, edit, write_project
from support.services import eventually

import siltools
from siltools.reports.results import stamp_of
from siltools.store.attempts import utc_now
from siltools.store.connection import DATABASE_VARIABLE
from siltools.store.heartbeat import beat


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return siltools.run(write_project(tmp_path_factory.mktemp("plant"))).db.parent


@pytest.fixture
def db(original, tmp_path, monkeypatch):
    db = shutil.copytree(original, tmp_path / "plant") / "results.duckdb"
    monkeypatch.setenv(DATABASE_VARIABLE, str(db))
    return db


def page_once_audited():
    app = AppTest.from_file(str(ROOT / "dashboards" / "app.py"), default_timeout=120)

    def drawn():
        assert not app.run().exception
        text = " ".join(
            html.proto.body for html in app.get("html") if "<style>" not in html.proto.body
        )
        return "still going on" not in text and text

    return eventually(drawn)


def test_changed_files_and_a_missed_heartbeat_redraw_the_page_and_are_shown(db):
    assert "notice error" not in page_once_audited()
    stamps = [stamp_of(db)]
    assert stamp_of(db) == stamps[0]
    edit(db.with_name("devices.csv"), "pump,2e-6", "pump,3e-6")
    stamps.append(stamp_of(db))
    beat(db, utc_now() - timedelta(hours=1))
    assert len({*stamps, stamp_of(db)}) == 3
    text = page_once_audited()
    assert "devices.csv differs" in text
    assert "The schedule missed the check" in text


@pytest.mark.parametrize(
    "sql",
    ["UPDATE stored.devices SET lambda_du = 1e-9", "CREATE OR REPLACE VIEW findings AS SELECT 1"],
)
def test_an_edit_that_leaves_the_verdicts_alone_is_shown(db, sql):
    with duckdb.connect(str(db)) as connection:
        connection.execute(sql)
    assert "fails the audit" in page_once_audited()
