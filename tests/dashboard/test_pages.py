"""Each page, run by Streamlit's AppTest on a real database."""

import shutil

import duckdb
import pytest
from streamlit.testing.v1 import AppTest
from support.projects import ROOT, edit, write_project
from support.showcase import FORMULA, MARKUP, ODD_ID, has_live_markup, showcase, text_of

import siltools
from siltools.reports.queries import AUDIT_QUERIES
from siltools.store.attempts import record_attempt
from siltools.store.connection import DATABASE_VARIABLE

PAGES = sorted(path.stem for path in (ROOT / "dashboards" / "screens").glob("[a-z]*.py"))


@pytest.fixture
def visit(monkeypatch):
    def open_page(page, db=None, **address):
        monkeypatch.setenv(DATABASE_VARIABLE, str(db or showcase()))
        app = AppTest.from_file(str(ROOT / "dashboards" / "app.py"), default_timeout=120)
        app.query_params.update(address)
        return run(app.switch_page(f"screens/{page}.py"))

    return open_page


def run(app):
    app = app.run()
    assert not app.exception
    return app


def markup_of(app):
    return " ".join([*(h.proto.body for h in app.get("html")), *(m.value for m in app.markdown)])


def words(app):
    return text_of(markup_of(app))


def field(app, kind, name):
    (found,) = (each for each in app.get(kind) if (each.key or "").endswith(name))
    return found


def copy_of_showcase(tmp_path):
    return shutil.copytree(showcase().parent, tmp_path / "plant") / "results.duckdb"


def test_status_counts_every_verdict_and_links_to_the_failing_sif(visit):
    app = visit("status")
    shown = words(app)
    for count in ("SIFs 7", "Provisional 3", "Fail 1", "Invalid 1", "No target 1", "No design 1"):
        assert count in shown
    assert "Some input rows are bad" in shown
    assert "Machine functions 1" in shown
    assert 'href="sif?sif=C"' in markup_of(app)
    assert "S2 Leak 1,000 SIL 2" in shown


def test_a_table_is_searched_and_sorted(visit):
    app = visit("status")
    run(app.segmented_control[0].set_value("All"))
    run(field(app, "text_input", "search-sifs").input("north PROVISIONAL"))
    run(field(app, "selectbox", "sort-sifs").select("PFDavg or PFH"))
    run(field(app, "toggle", "descending-sifs").set_value(True))
    table = words(app).partition("the worst first")[2].partition("Machine functions")[0]
    assert table.index("8.76e-3") < table.index("4.38e-3")
    assert "4.38e-2" not in table


def test_the_sif_page_shows_the_verdict_and_all_that_it_rests_on(visit):
    shown = words(visit("sif", sif="a"))
    for part in (
        "PFDavg 4.38e-3 RRF 228",
        "1oo1 · tested every year valve",
        "PFD over time",
        "IEC 61508-6 (decides) 4.38e-3 SIL 2",
        "Risk graph, scenario S1",
        "Relief valve: × 0.1",
        "SIF: RRF 100",
        "PFDavg valve: lambda_du",
        "devices.csv, row 2, column B",
        "mission_time is blank",
        "Longest proof-test interval",
    ):
        assert part in shown


@pytest.mark.parametrize(
    ("sif_id", "expected", "absent"),
    [
        ("C", "What would mend it", "Longest proof-test"),
        ("C", "2 ✓ Pass ✕ Fail devices switch", "No run has changed"),
        ("BAD", "elements.csv, row 6", "PFDavg"),
        ("EMPTY", "No hardware is given yet", "The loop"),
        ("FREE", "No target.", "Margin"),
        (ODD_ID, "High demand", "PFD over time"),
        ("Z9", "This run has no SIF 'Z9'", "PFDavg"),
    ],
)
def test_the_sif_page_suits_each_kind_of_sif(visit, sif_id, expected, absent):
    shown = words(visit("sif", sif=sif_id))
    assert expected in shown
    assert absent not in shown


def test_choosing_a_sif_puts_it_in_the_address(visit):
    app = run(visit("sif").selectbox(key="sif-list").select("B"))
    assert "8.76e-3" in words(app)
    assert app.query_params["sif"] in ("B", ["B"])


def test_what_if_recomputes_and_saves_nothing(visit):
    before = showcase().read_bytes()
    app = visit("what_if", sif="C")
    assert "✕ Fail Misses SIL 2" in words(app)
    run(field(app, "selectbox", "/test_interval").select("1 month"))
    assert "? Provisional Provisional, with 3 open questions. Meets SIL 2" in words(app)
    assert "PFDavg 3.65e-3" in words(app)  # 1e-5 x 730 / 2
    run(field(app, "selectbox", "/voting").select("1oo2"))
    assert "needs a common-cause factor" in words(app)
    assert "Meets SIL" not in words(app)
    run(app.button[0].click())
    assert "PFDavg 4.38e-2" in words(app)
    assert showcase().read_bytes() == before


def test_the_questionnaire_follows_the_graph_crisp_and_fuzzy(visit):
    app = visit("what_if", sif="BAD")
    assert "no valid hardware" in words(app)
    # Chang et al. (2015), table 3: CC, FB, PB, W2 gives SIL 3, and CB in its place SIL 2.
    assert "Crisp graph SIL 3 CC, FB, PB, W2" in words(app)
    run(app.radio(key="class-severity").set_value("CB"))
    run(app.slider(key="doubt-severity").set_value(30))
    assert "Crisp graph SIL 2" in words(app)
    assert "SIL 2 70%, SIL 3 30%" in words(app)


def test_devices_show_their_headroom_and_field_records(visit):
    # B has 8.76e-3 against 1e-2, so the pump's rate may rise by 1.14, rounded down.
    assert "pump 2e-6 made up 2 × 1.1 B" in words(visit("devices"))
    assert "Seen 0 failures in 1,000,000 h" in words(visit("devices", device="<s>relay"))


def test_machinery_shows_required_against_achieved_and_who_disagrees(visit):
    app = visit("machinery")
    assert "GATE PL e SIL 2 ▲ differ P, avoidance" in words(app)
    run(app.slider(key="rating-s").set_value(0.0))
    assert "ISO 13849-1 PL c S1, F2, P2" in words(app)
    shown = words(visit("machinery", function="GATE"))
    assert "Achieved PL c" in shown
    assert "PFH 2.28e-6" in shown  # 1 / (50 x 8760)
    assert "The degree of each PL" in shown


def test_designs_marks_todays_and_the_recommended_one(visit):
    shown = words(visit("designs"))
    for part in (
        "Today",
        "Recommended",
        "Cost against PFDavg",
        "Cost breakdown",
        "mend the failing",
    ):
        assert part in shown


def test_changes_name_their_cause(visit):
    shown = words(visit("changes"))
    assert "Stopped passing 1" in shown
    assert "PFDavg 8.76e-3 to 4.38e-2" in shown
    assert "switch: lambda_du" in shown


def test_data_quality_places_each_finding(visit):
    shown = words(visit("quality"))
    assert "Errors 1" in shown
    assert "elements.csv, row 6, column C (device_id)" in shown


def test_sql_answers_each_example_and_refuses_all_but_a_select(visit):
    app = visit("sql")
    for query in AUDIT_QUERIES:
        run(app.main.selectbox[0].select(query.question))
        assert "Answer" in words(app), query.question
    for sql, expected in {
        "SELECT pfd_avg AS p, [1, 2] AS p FROM sif_status WHERE sif_id = 'C'": "4.38e-2 [1, 2]",
        "FROM range(20000)": "Only the first 10,000 rows",
        "DROP VIEW sif_status": "exactly one SELECT",
        f"FROM read_csv('{showcase().with_name('sifs.csv')}')": "The query failed",
    }.items():
        app.text_area[0].input(sql)
        run(app.button[0].click())
        assert expected in words(app)


@pytest.mark.parametrize(
    ("page", "address", "typed"),
    [
        ("status", {}, "Plant <u>7</u>"),
        ("sif", {"sif": "A"}, MARKUP),
        ("sif", {"sif": ODD_ID}, "<em>logic"),
        ("what_if", {"sif": ODD_ID}, "<em>logic"),
        ("devices", {}, FORMULA),
        ("sheets", {"cell": "sifs.csv, row 3, column C"}, MARKUP),
        ("machinery", {"function": "GATE"}, MARKUP),
    ],
)
def test_users_text_stays_text(visit, page, address, typed):
    app = visit(page, **address)
    assert typed in words(app)
    assert not has_live_markup(markup_of(app))


def test_inputs_findings_and_questions_link_to_their_cells_in_the_run_on_show(visit):
    link = "sheets?cell=devices.csv%2C+row+4%2C+column+B&amp;run=1"
    assert link in markup_of(visit("sif", sif="C", run="1"))
    assert "sheets?cell=machine_functions.csv" in markup_of(visit("machinery", function="GATE"))
    assert "sheets?cell=elements.csv%2C+row+6" in markup_of(visit("quality"))
    assert "There is no sheet at 'gone.csv'" in words(visit("sheets", cell="gone.csv"))


def test_a_past_run_says_that_it_is_past(visit):
    app = visit("sif", sif="C", run="1")
    assert "This is run 1, a past run" in words(app)
    assert "PFDavg 8.76e-3" in words(app)
    run(app.selectbox(key="run-list").select(""))
    assert "past run" not in words(app)
    assert "PFDavg 4.38e-2" in words(app)


def test_a_new_run_and_a_failed_one_show_without_a_restart(visit, tmp_path):
    db = copy_of_showcase(tmp_path)
    app = visit("status", db)
    edit(db.with_name("devices.csv"), "switch,1e-5", "switch,1e-6")
    siltools.run(db.parent)
    assert "Run 3 of" in words(run(app))
    assert "Provisional 4" in words(app)
    db.with_name("project.toml").write_text("modle = 1")
    with pytest.raises(siltools.UnusableError):
        siltools.run(db.parent)
    assert "The last run failed" in words(run(app))
    assert "last checked" not in words(app)
    record_attempt(db, "unfinished")
    assert "has not finished" in words(run(app))


def test_an_edited_verdict_is_called_out(visit, tmp_path):
    db = copy_of_showcase(tmp_path)
    with duckdb.connect(str(db)) as connection:
        connection.execute("UPDATE stored.sif_status SET status = 'pass'")
    assert "The results were edited" in words(visit("status", db))


@pytest.mark.parametrize("content", [None, b"", b"not a database"])
def test_without_a_database_the_page_says_what_to_do(visit, tmp_path, content):
    db = tmp_path / "results.duckdb"
    if content is not None:
        db.write_bytes(content)
    shown = words(visit("status", db))
    assert "No results to show" in shown
    assert "siltools run" in shown


@pytest.mark.parametrize(
    ("files", "advice"),
    [
        ({"sifs.csv": "sif_id,target_sil\n"}, "no SIFs or machine functions yet"),
        ({"sifs.csv": "sif_id,target_sil\nA,9\n"}, "Some input rows are bad"),
        ({"hazop.csv": "cause,initiating_frequency,tolerable_frequency\nLeak,0.1,1e-4\n"}, "1,000"),
        ({"machine_functions.csv": "function_id,s,f,p\nGATE,S2,F1,P1\n"}, "Machine functions 1"),
    ],
    ids=["empty", "invalid", "hazards", "machines"],
)
def test_every_page_copes_with_a_sparse_project(visit, tmp_path, files, advice):
    app = visit("status", siltools.run(write_project(tmp_path / "p", files)).db)
    assert advice in words(app)
    for page in PAGES:
        assert "No results to show" not in words(run(app.switch_page(f"screens/{page}.py")))
