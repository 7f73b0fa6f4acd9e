"""The tutorial's commands print what its page shows."""

import re

import openpyxl
import pytest
from support.projects import SILTOOLS, select
from support.services import eventually, free_port, running, runs
from support.tutorial import WORKBOOK, as_entered, follow, sheets


def test_the_page_shows_the_workbook_that_is_shipped():
    shipped = {
        sheet.title: [list(row) for row in sheet.values]
        for sheet in openpyxl.load_workbook(WORKBOOK)
    }
    shown = {name: [[*map(as_entered, row)] for row in rows] for name, rows in sheets().items()}
    assert shipped == shown, "run: make pictures"


def assert_shows(shown, printed):
    """Lines may be broken anywhere, and an ellipsis stands for anything."""
    rest = f" {' '.join(printed.split())}"
    for piece in filter(None, (" ".join(part.split()) for part in shown.split("…"))):
        found = re.search(rf"{re.escape(piece)}(?!\d)", rest)
        assert found, f"The page shows\n{piece}\nbut the command printed\n{printed}"
        rest = rest[found.end() :]


def run_one_tick(words, db, home):
    before = runs(db)
    env = {"PREFECT_HOME": str(home), "PREFECT_API_URL": "", "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with running([SILTOOLS, *words, "--port", free_port()], env) as schedule:
        eventually(lambda: runs(db) > before or schedule.poll() is not None)
        assert schedule.poll() is None


@pytest.mark.slow
def test_following_the_page_gives_what_it_shows(call, tmp_path):
    db, printed = tmp_path / "separator/results.duckdb", ""
    for kind, step in follow(db.parent):
        if kind == "output":
            assert_shows(step, printed)
        elif kind == "command" and step[0] == "schedule":
            run_one_tick(step, db, tmp_path / "prefect")
        elif kind == "command" and step[0] != "dashboard":  # It has tests of its own.
            status, printed = call(*step)
            assert status == (step[0] == "status"), (step, printed)
            assert "--out" not in step or (tmp_path / step[-1]).stat().st_size
    history = "SELECT list(status ORDER BY run_id) FROM history.sif_status GROUP BY sif_id"
    assert select(db, f"{history} ORDER BY sif_id") == [
        (["pass", "pass", "pass", "pass"],),
        (["pass", "pass", "pass", "fail"],),
        (["fail", "fail", "pass", "pass"],),
    ]
