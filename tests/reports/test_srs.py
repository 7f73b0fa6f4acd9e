import gzip
from pathlib import Path

import pytest
from support.documents import ENDINGS, headings, sheet_rows, words_in, written
from support.projects import edit, select, write_project
from support.quick import TIDY, quick_run

import siltools
from siltools.model.fields import fields_of
from siltools.model.srs import ITEMS, SHARED_ITEMS
from siltools.model.tables.register import Sif
from siltools.reports.issuing import KINDS

FILES = TIDY | {
    "project.toml": 'draws = 100\n[srs]\nreset = "By hand."\nmanual_shutdown = "Button."\n'
    'bypass_rules = "By permit."',
    "sifs.csv": "sif_id,description,Safe state,Manual shutdown,Bypass rules,process_safety_time\n"
    "S1,High pressure,Open,None,TBD,1 min\nS2,,,,,",
    "hazop.csv": "scenario_id,sif_id,cause,initiating_frequency,tolerable_frequency\n"
    "H1,S1,Blocked outlet,0.5,1e-3",
    "layers.csv": "scenario_id,layer,kind,tag,pfd\nH1,Alarm,alarm,TA-7,0.1",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return siltools.run(write_project(tmp_path_factory.mktemp("srs"), FILES)).db.parent


def test_each_text_is_a_column_that_no_fingerprint_holds():
    assert all(fields_of(Sif)[name].wording for name in SHARED_ITEMS)


def test_what_is_known_is_filled_in_and_the_rest_is_missing(tmp_path, folder):
    rows = sheet_rows(written(tmp_path / "s.xlsx", folder, kind="srs"), "Requirements")
    names = {item.label: name for name, item in ITEMS.items()}
    said = {(row["SIF"], names[row["Item"]]): row["Requirement"] for row in rows}
    assert len(said) == 2 * len(ITEMS)
    for item, words in {
        "sensors": "1oo1 of PT-1 (PT)",
        "demand_sources": "Blocked outlet (scenario H1)",
        "demand_rate": "5e-2 a year by LOPA",  # 0.5 x 0.1
        "target": "SIL 1, in low demand mode. The PFDavg may be 2e-2 at most (RRF 50).",
        "test_intervals": "every year, finding 99%",
        "repair_time": "8 h",
        "response": "within 60 s",
        "safe_state": "Open",
        "reset": "By hand. (for all SIFs)",
        "manual_shutdown": "None",
        "bypass_rules": "Missing",
        "trip_point": "Missing",
    }.items():
        assert words in said["S1", item]
    assert said["S2", "bypass_rules"].startswith("By permit.")
    view = select(folder / "results.duckdb", "SELECT completeness, missing FROM srs_completeness")
    for sif, (share, missing) in zip(("S1", "S2"), view, strict=True):
        assert missing == [item for item in ITEMS if "Missing" in said[sif, item]]
        assert share == pytest.approx(1 - len(missing) / 28)
    assert headings(written(tmp_path / "s.docx", folder, kind="srs")) == ["Summary", "S1", "S2"]


def test_new_wording_computes_nothing_and_is_in_the_results(tmp_path):
    folder = write_project(tmp_path / "plant", FILES)
    siltools.run(folder)
    edit(folder / "sifs.csv", "High pressure,Open", "Overpressure,Vented")
    edit(folder / "project.toml", "By hand.", "By key.")
    summary = siltools.run(folder)
    assert select(summary.db, "SELECT sifs_computed FROM runs ORDER BY run_id") == [(2,), (0,)]
    assert (summary.changes, summary.sif_status[0].description) == ((), "Overpressure")
    words = words_in(written(tmp_path / "s.xlsx", folder, kind="srs", since=1))
    assert all(part in words for part in ("Vented (was: Open)", "By key. (was: By hand.)"))

    # Kept in the project, even under a table's name, no document is read or asked about.
    for ending in ENDINGS:
        written(folder / f"lopa.{ending}", folder, kind="lopa")
    written(folder / "sifs.xlsx", folder, kind="srs")
    again = siltools.run(folder)
    assert (again.sif_status, again.changes) == (summary.sif_status, ())


@pytest.mark.parametrize(
    ("section", "message"),
    [("rest = 'x'", "no such item.*reset"), ("reset = 3", "must be text"), ("seed = 2", "Move")],
)
def test_a_slip_under_srs_is_refused(section, message):
    with pytest.raises(siltools.UnusableError, match=message):
        quick_run(TIDY | {"project.toml": f"[srs]\n{section}"})


@pytest.fixture(scope="module")
def first_release(tmp_path_factory):
    stored = Path(__file__).parents[1] / "store" / "formats" / "version-1.duckdb.gz"
    db = tmp_path_factory.mktemp("old") / "old.duckdb"
    db.write_bytes(gzip.decompress(stored.read_bytes()))
    return db


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "verification"])
def test_a_run_of_the_first_release_gives_each_document(tmp_path, first_release, kind):
    words = words_in(written(tmp_path / "d.html", first_release, kind=kind))
    assert ("Run the project again." in words) == (kind == "srs")
    assert "Approved" in words
