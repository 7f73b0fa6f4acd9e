"""The action list and the LOPA worksheets of a plant whose figures are worked out by hand."""

import itertools

import docx
import pytest
from support.documents import sheet_rows, words_in, written
from support.projects import write_project

import siltools
from siltools.reports.content import sif
from siltools.reports.content.actions import read_actions
from siltools.reports.results import open_results

NINE = [f"N{number}" for number in range(1, 10)]
# A valve of 3e-6 an hour, tested yearly, has a PFD of 1.3e-2, which is 1.3 times SIL 2's limit.
# WORST's 5e-6 gives 2.2e-2, 22 times SIL 3's. GOOD's 1e-7 gives 4.4e-4.
FILES = {
    "project.toml": "draws = 100",
    "sifs.csv": "sif_id,target_sil\nWORST,3\nBAD,1\nEMPTY,1\nGOOD,1\n"
    + "".join(f"{name},2\n" for name in NINE),
    "devices.csv": "device_id,lambda_du,ptc,systematic_capability,hft\n"
    "ball,3e-6,1,3,0\ngate,5e-6,1,3,1\nfine,1e-7,1,3,0",
    "elements.csv": "sif_id,subsystem,tag,device_id,test_interval\n"
    "WORST,final,XV-20,gate,8760\nBAD,final,XV-21,unknown,8760\nGOOD,final,XV-22,fine,8760\n"
    + "".join(f"{name},final,XV-{name[1]},ball,8760\n" for name in NINE),
    "hazop.csv": """
        scenario_id,sif_id,node,cause,cause_tag,consequence,initiating_frequency,modifiers,tolerable_frequency
        H1,,Tank,Overfill,LIC-1,Pool fire,0.2,0.5,1e-4
        H2,,Tank,Wrong line-up,,Pool fire,0.01,,1e-4
        H3,GOOD,Pump,Blocked outlet,,Leak,0.1,,1e-4
        H4,,Pump,Seal wear,,Drip,,,
    """,
    "layers.csv": """
        scenario_id,layer,kind,tag,pfd
        H1,Level control,bpcs,LIC-1,0.1
        H1,High alarm,alarm,LA-7,0.01
        H3,Relief valve,relief,PSV-3,0.01
    """,
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return siltools.run(write_project(tmp_path_factory.mktemp("actions"), FILES)).db


def test_one_cause_is_one_line_and_the_greatest_risk_is_first(db):
    actions = read_actions(open_results(db))
    assert [(a.kind, a.functions or a.scenarios) for a in actions[:5]] == [
        ("invalid", ("BAD",)),
        ("hazard", ("H1", "H2")),
        ("fail", ("WORST",)),
        ("fail", tuple(NINE)),
        ("no_design", ("EMPTY",)),
    ]
    # H1 is 0.2 x 0.5 x 0.1 / 1e-4 = 100 times too frequent, and H2 0.01 / 1e-4 = 100 times.
    assert [a.risk for a in actions[1:4]] == pytest.approx([200, 21.6, 1.30], rel=0.01)
    assert actions[1].todo == ("Add a SIF or another layer, with an RRF of 200.",)
    # 3e-6 x 9 months x 730 h / 2 = 9.9e-3.
    # With a coverage of 70%, the 20 years alone would give 7.9e-2.
    assert actions[3].todo == (
        "Proof test every element at least every 9 months. The pass would be provisional, as it "
        "rests on a test coverage, rate or mission that is in doubt.",
    )
    assert {action.kind for action in actions[5:]} == {"question"}


def test_chosen_sifs_keep_only_their_own_actions(tmp_path, db):
    path = written(tmp_path / "a.xlsx", db, kind="actions", sif=["n1", "n2"])
    rows = sheet_rows(path, "Actions")
    assert {row["For"] for row in rows} == {"N1, N2"}


def test_a_worksheet_follows_each_scenario_and_gives_the_reason_for_a_refusal(tmp_path, db):
    path = written(tmp_path / "l.xlsx", db, kind="lopa")
    rows = {row["Scenario"]: row for row in sheet_rows(path, "Worksheet")}
    figures = ("Cause [1/yr]", "With no SIF [1/yr]", "RRF needed", "Mitigated [1/yr]")
    assert [rows["H1"][name] for name in figures] == pytest.approx([0.2, 0.01, 100, 0.01])
    assert [rows["H3"][name] for name in figures] == pytest.approx([0.1, 1e-3, 10, 4.38e-7], 0.01)
    assert [(row["Node"], row["Risk"]) for row in rows.values()] == [
        ("Tank", "Too frequent"),
        ("Tank", "Too frequent"),
        ("Pump", "Tolerable"),
    ]
    refused = {row["Layer or cause"]: row for row in sheet_rows(path, "Refused credits")}
    assert {name: (row["Claimed"], row["Counts as"]) for name, row in refused.items()} == {
        "Level control": (0.1, 1),
        "High alarm": (0.01, 0.1),
    }
    assert "LIC-1" in refused["Level control"]["Reason"]
    assert [row["Scenario"] for row in sheet_rows(path, "Scenarios with no worksheet")] == ["H4"]
    assert "Level control: no credit" in words_in(written(tmp_path / "l.docx", db, kind="lopa"))


def test_an_open_bypass_an_overdue_test_and_a_failed_demand_are_each_one_line(tmp_path):
    files = {
        "project.toml": "draws = 100\nin_service = 2024-01-01\nas_of = 2026-01-01",
        "sifs.csv": "sif_id,target_sil\nA,2\nB,1\nC,1\nD,1\nE,1",
        "devices.csv": FILES["devices.csv"],
        "elements.csv": "sif_id,subsystem,tag,device_id,test_interval\n"
        + "".join(f"{s},final,XV-{n},fine,8760\n" for s, n in zip("ABCDE", "11234", strict=True)),
        "tests.csv": "tag,date,kind,result\nXV-1,2025-06-01,proof,pass\nXV-4,2025-06-01,proof,pass",
        "bypasses.csv": "tag,start,end,reason\nXV-1,2025-12-30,,\nXV-4,2025-01-01,2025-01-02,",
        "demands.csv": "sif_id,date,kind,result\nE,2025-03-01,real,fail",
    }
    db = siltools.run(write_project(tmp_path / "plant", files)).db
    actions = [action for action in read_actions(open_results(db)) if action.kind != "question"]
    found = {action.kind: action for action in actions}
    assert {a.kind: a.functions for a in actions} == {
        "out": ("A", "B"),
        "overdue": ("C", "D"),
        "operation": ("E",),
    }
    # With its only valve bypassed, A has a PFD of 1 where SIL 2 allows 0.01.
    assert (actions[0].todo, actions[0].risk) == (("End the bypass of XV-1.",), pytest.approx(100))
    assert found["overdue"].todo == ("Do the proof test of XV-2 and XV-3.",)
    assert "failed on 1 demand" in found["operation"].why


def test_no_empty_line_ends_a_chapter_where_it_could_make_a_blank_page(tmp_path, db):
    written(tmp_path / "lopa.docx", db, kind="lopa")
    parts = list(docx.Document(tmp_path / "lopa.docx").iter_inner_content())
    before = [a for a, b in itertools.pairwise(parts) if b.style.name == "Heading 1"]
    assert len(before) > 1
    assert all(getattr(part, "text", "a table") for part in before)


def test_no_safe_rates_give_no_count_of_trips(db):
    results = open_results(db)
    (sheet,) = sif.read_sheets(results, [results.status_of("N1")])
    assert "Trips a year" not in [c.label for c in sif.remedies(sheet).without_blanks().columns]
