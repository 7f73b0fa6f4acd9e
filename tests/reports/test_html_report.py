import re
import shutil

import pytest
from support.projects import select
from support.showcase import MARKUP, ODD_ID, has_live_markup, showcase, text_of

from siltools import UnusableError
from siltools.cli.report import report
from siltools.store.attempts import record_attempt


def written(tmp_path, db=None, **options):
    report(tmp_path / "new" / "r.html", db=db or showcase(), **options)
    return (tmp_path / "new" / "r.html").read_text(encoding="utf-8")


def sheets_of(page):
    return [text_of(title) for title in re.findall("<h2>(.*?)</h2>", page)]


def test_it_has_a_sheet_for_each_function_with_the_hash_of_the_run(tmp_path):
    page = written(tmp_path)
    assert sheets_of(page) == ["A", "B", "BAD", "C", ODD_ID, "EMPTY", "FREE", "GATE"]
    ((run_hash,),) = select(showcase(), "SELECT run_hash FROM runs WHERE run_id = 2")
    assert page.count(run_hash) == 1 + 8
    for part in (
        "devices.csv, row 2",
        "lambda_du (B) lognormal(1e-06, 3)",
        "mission_time is blank",
    ):
        assert part in text_of(page)


def test_it_refers_to_nothing_outside_itself_and_keeps_text_as_text(tmp_path):
    page = written(tmp_path)
    assert MARKUP in text_of(page)
    assert not has_live_markup(page)
    assert not re.search(r"<script|<link|url\(|@import|https?:", page)
    links = set(re.findall(r'href="([^"]*)"', page))
    assert links == {f"#{anchor}" for anchor in re.findall(r' id="([^"]*)"', page)}


def test_chosen_sifs_of_a_past_run_are_marked_as_such(tmp_path):
    page = written(tmp_path, sif=[" c", "C"], run=1)
    assert sheets_of(page) == ["C"]
    for part in ("PFDavg 8.76e-3", "a past run", "the sheets of 1 of the 7 SIFs"):
        assert part in text_of(page)


def test_a_failed_run_is_told_in_the_report_and_the_terminal(tmp_path, capsys):
    db = shutil.copy(showcase(), tmp_path / "results.duckdb")
    record_attempt(db, "failed", "The disk is full.")
    assert "The disk is full." in text_of(written(tmp_path, db))
    assert "The last run failed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("r.pdf", {}, "must end in .html or .xlsx"),
        ("r.html", {"sif": ["EMTPY"]}, "no SIF 'EMTPY'. Is it EMPTY"),
        ("r.xlsx", {"run": 9}, "There is no run 9"),
    ],
)
def test_a_bad_call_writes_nothing(tmp_path, name, options, message):
    with pytest.raises(UnusableError, match=message):
        report(tmp_path / name, db=showcase(), **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["r.html", "r.xlsx"])
def test_only_a_report_is_overwritten(tmp_path, name):
    out = tmp_path / name
    for _ in range(2):
        report(out, sif=["C"], db=showcase())
    out.write_text("my own work")
    with pytest.raises(UnusableError, match="left as it is"):
        report(out, db=showcase())
    assert out.read_text() == "my own work"
