"""Shared items and credited SIFs, from a project's files to its views."""

import math

import pytest
from support.projects import edit, results_of, select, write_project
from support.quick import quick_run
from support.sharing import PAIR, elements, sharing

import siltools
from siltools.pipeline import what_if
from siltools.pipeline.replay import replay, stored_project


def mean_down(rate):
    """Return the PFDavg of items in series that are tested yearly."""
    return 1 + math.expm1(-rate * 8760) / (rate * 8760)


def both_down(shared, first, second):
    """Return the mean of P(A and B), from P(A) + P(B) - P(A or B)."""
    return (
        mean_down(shared + first) + mean_down(shared + second) - mean_down(shared + first + second)
    )


def one(sql, db=None):
    (row,) = select(db or sharing(), sql)
    return row


def questions(name):
    sql = f"SELECT code FROM questions WHERE sif_id = '{name}' AND answer IS NULL ORDER BY code"
    return [code for (code,) in select(sharing(), sql)]


@pytest.mark.parametrize(
    ("name", "status", "asked"),
    [
        ("APART", "pass", []),
        ("HELPS-APART", "pass", []),
        ("TIED", "fail", ["credits_not_kept"]),
        ("HELPS-TIED", "pass", ["credits_not_kept"]),
        ("BLIND", "fail", []),
        ("VOTED", "pass", []),
        ("POOR", "fail", []),
        ("ON-POOR", "pass", ["credited_sif_not_passing"]),
        ("ON-PAPER", "pass", ["credited_sif_not_passing"]),
        ("ON-HIGH", "pass", ["joint_pfd_unknown"]),
        ("EAST", "pass", ["sifs_credit_each_other"]),
        ("WEST", "pass", ["sifs_credit_each_other"]),
        ("JUSTIFIED", "pass", ["risk_above_tolerable"]),
        ("GRAPHED", "fail", []),
        ("UNRATED", "fail", []),
        ("IN-WORDS", "pass", ["cause_may_be_own_item"]),
        ("ON-WORDS", "pass", ["layer_may_be_sif"]),
    ],
)
def test_each_verdict_and_its_questions(name, status, asked):
    assert one(f"SELECT status FROM sif_status WHERE sif_id = '{name}'") == (status,)
    assert questions(name) == asked


@pytest.mark.parametrize(
    ("name", "ratio"),
    [
        ("APART", 8000 * both_down(0, 7.1e-7, 7.1e-7)),
        ("TIED", 8000 * both_down(6e-7, 1.1e-7, 1.1e-7)),
        ("BLIND", 50),
        ("ON-WORDS", 50 * mean_down(7.1e-7)),
        ("DOUBLED", 5000 * both_down(0, 7.1e-7, 7.1e-7)),
        ("ON-PAPER", None),
        ("ON-HIGH", None),
        ("GRAPHED", None),
    ],
)
def test_the_risk_ratio(name, ratio):
    found = one(f"SELECT risk_ratio FROM sif_status WHERE sif_id = '{name}'")
    assert found == (ratio and pytest.approx(ratio, rel=1e-6),)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("TIED", "in scenario H3, TIED and HELPS-TIED share XV-3"),
        ("BLIND", "the cause, LT-5, is part of BLIND, which then cannot act"),
        ("GRAPHED", "scenario H16 needs SIL 2, but the cause, PT-16B, is part of GRAPHED"),
    ],
)
def test_the_reason_names_the_item(name, words):
    assert words in one(f"SELECT reason FROM sif_status WHERE sif_id = '{name}'")[0]


def test_a_layer_that_is_an_item_of_a_credited_sif_earns_nothing():
    need = "SELECT required_rrf FROM determinations WHERE sif_id = 'DOUBLED' AND method = 'lopa'"
    assert one(need) == (pytest.approx(50),)
    assert one("SELECT sif_id FROM findings WHERE code = 'layer_in_credited_sif'") == ("DOUBLED",)


def test_a_credit_is_a_target_even_before_there_is_hardware():
    sql = "SELECT status, target_pfd, target_method FROM sif_status WHERE sif_id = 'PAPER'"
    assert one(sql) == ("no_design", 0.01, "credited")


def test_every_scenario_with_lopa_figures_has_its_risk():
    sql = "SELECT scenario_id, sif_ids, shared_tags, joint_pfd, tolerable FROM scenario_risks"
    rows = {row[0]: row[1:] for row in select(sharing(), sql)}
    assert len(rows) == 15
    assert rows["H20"] == (None, None, 1, False)
    assert rows["H9"] == ("ON-PAPER, PAPER", None, None, None)
    assert rows["H21"][1:] == ("XV-3", pytest.approx(both_down(6e-7, 1.1e-7, 1.1e-7)), False)


def test_impairments():
    sql = "SELECT tag, sif_id, pfd_avg, pfh, meets_target, pfd_one_out FROM impairments"
    rows = {row[:2]: row[2:] for row in select(sharing(), sql)}
    assert rows["UC-5", "BLIND"] == rows["UC-5", "VOTED"] == (1, None, False, None)
    # Two channels in series, which share a twentieth of their failures.
    assert rows["PT-6", "VOTED"] == (1, None, False, pytest.approx(mean_down(6.1e-7 + 1.95e-7)))
    single = (
        mean_down(7.1e-7),
        -math.expm1(-7.1e-7 * 8760) / 8760,
    )
    assert rows["XV-11A", "HIGH"] == (
        *(pytest.approx(x, abs=0, rel=1e-6) for x in single),
        True,
        None,
    )


def test_the_remedy_is_an_item_of_its_own_and_no_test_mends_a_blind_sensor():
    sql = "SELECT sif_id, kind, change FROM remedies WHERE sif_id IN ('TIED', 'BLIND')"
    rows = select(sharing(), sql)
    assert ("TIED", "own_item", "Give TIED its own valve, in place of XV-3.") in rows
    assert {kind for name, kind, _ in rows if name == "BLIND"} == {"own_item"}


def test_what_if_fails_a_design_on_its_risk():
    case = what_if.case_of(stored_project(sharing()), "TIED")
    tested = what_if.edited(None, case, [what_if.Edit(subsystem="sensor", test_interval="1 month")])
    assert what_if.assess(tested).status.status == "fail"


def test_a_change_to_a_credited_sif_recomputes_those_that_lean_on_it(tmp_path):
    pair = write_project(tmp_path / "pair", PAIR)
    assert one("SELECT count(*) FROM questions", siltools.run(pair).db) == (0,)
    edit(pair / "devices.csv", "poor,1e-5", "poor,3e-5")
    summary = siltools.run(pair)
    assert (summary.run.sifs_computed, summary.run.sifs_reused) == (2, 1)
    first = next(change for change in summary.changes if change.sif_id == "FIRST")
    assert first.cause.startswith("credited SIF SECOND: devices poor: lambda_du from 1e-05 1/h to")
    assert results_of(summary.db) == results_of(siltools.run(pair, tmp_path / "new.duckdb").db)
    assert replay(summary.db, 2).differences == ()
    edit(pair / "layers.csv", "0.01", "0.02")
    second = next(change for change in siltools.run(pair).changes if change.sif_id == "SECOND")
    assert "pfd from 0.01 to 0.02" in second.cause


def pair_run(*edits, **tables):
    """Return a run of the pair, with each of some texts replaced wherever it stands."""
    files = PAIR
    for old, new in edits:
        assert any(old in text for text in files.values())
        files = {name: text.replace(old, new) for name, text in files.items()}
    return quick_run(files, **tables)


def asked_of(run, name):
    return [row.code for row in run.view("questions", sif_id=name, answer=None)]


def test_a_question_on_a_credited_sif_is_asked_once_and_holds_for_both():
    edits = ("poor,1e-5,1,3", "poor,1e-5,1,"), ("SECOND,0.01", "SECOND,0.009")
    run = pair_run(*edits)
    assert asked_of(run, "FIRST") == asked_of(run, "SECOND") == ["capability_unknown"]
    (name,) = {row.question_id for row in run.view("questions")}
    answers = f"question_id,answer,answered_by\n{name},Proven in use,Example"
    assert pair_run(*edits, answers=answers).status.verdict == "pass"


def test_a_doubt_on_a_credited_sif_is_asked_where_it_fails_only_the_one_that_it_helps():
    """The shared solver leaves a ratio of 0.9, and only the poor valve's test is in doubt."""
    devices = PAIR["devices.csv"].replace(",1,3", ",0.999,3").replace("1e-5,0.999", "3e-6,1")
    edits = [("UC-2", "UC-1"), ("1oo2,SDV-2", "1oo1,SDV-2"), ("SECOND,0.01", "SECOND,0.09")]
    edits += [("doubtful_coverage = 1", ""), ("1.25e-5", "3e-5"), ("0.05", "")]
    run = pair_run(*edits, devices=devices.replace("6e-7", "5e-7").replace("1e-8", "5e-8"))
    assert run.status.status == "pass"
    assert (asked_of(run, "FIRST"), asked_of(run, "SECOND")) == (["coverage_decides"], [])


def test_an_invalid_credited_sif_leaves_a_question_and_hides_no_blind_sensor():
    invalid = ("poor,1e-5", "poor,words")
    run = pair_run(invalid)
    assert (run.status.status, run.status.risk_ratio) == ("pass", None)
    assert asked_of(run, "FIRST") == ["credited_sif_not_passing"]
    assert pair_run(invalid, ("H1,FIRST,,", "H1,FIRST,PT-1,")).status.status == "fail"


def test_a_credit_needs_no_justification_once_both_sifs_have_hardware():
    better = ("SECOND,0.01", "SECOND,0.008")
    assert pair_run(better).asked == []
    on_paper = pair_run(better, elements=elements({"FIRST": "PT-1 UC-1 XV-1"}))
    assert on_paper.asked == ["credit_unjustified", "credited_sif_not_passing"]


def test_a_credit_counts_beside_a_justified_target():
    sifs = "sif_id,target_sil,justification\nFIRST,,\nSECOND,1,By a QRA\nTHIRD,,"
    (second,) = pair_run(("SECOND,0.01", "SECOND,0.001"), sifs=sifs).view(
        "sif_status", sif_id="SECOND"
    )
    assert (second.status, second.target_method, second.target_pfd) == ("fail", "credited", 0.001)


def test_a_layer_of_the_kind_sif_that_names_none_earns_nothing():
    status = pair_run(("sif,SECOND", "sif,FOURTH")).status
    assert (status.status, status.target_sil) == ("fail", 3)


@pytest.mark.parametrize(
    ("sifs", "code"),
    [
        ({"FIRST": "PT-1 UC-1 13-XV-2", "SECOND": "LT-2 UC-2 XV-2"}, "items_may_be_one"),
        (
            {
                "FIRST": "PT-1 UC-1 XV-2A",
                "SECOND": "LT-2 UC-2 XV-2B",
                "THIRD": "PT-3 UC-3 1oo2:XV-2",
            },
            "common_cause_elsewhere",
        ),
    ],
)
def test_what_may_tie_two_sifs_is_asked(sifs, code):
    assert asked_of(pair_run(elements=elements(sifs)), "FIRST") == [code]


def test_differing_data_for_one_tag_get_a_warning():
    run = pair_run(("UC-2,solver,8760", "UC-1,solver,17520"))
    found = run.view("findings", code="shared_item_differs")
    assert [(row.sif_id, row.row) for row in found] == [("FIRST", 3), ("SECOND", 6)]


def test_advice_stops_where_the_risk_ratio_would_fail_the_sif():
    """With the solver shared the ratio is 0.5, and binds long before the SIF's own target does."""
    shared = ("UC-2", "UC-1")
    options = "sif_id,subsystem,test_interval\nFIRST,logic,1 year | 2 years | 5 years"
    run = pair_run(shared, options=options)
    (room,) = run.view("headrooms", sif_id="FIRST", device_id="solver")
    (remedy,) = run.view("remedies", sif_id="FIRST")
    passing = run.view("designs", meets_target=True)
    assert passing
    assert not any("5 years" in row.design for row in passing)

    def with_rate(factor):
        return pair_run(shared, ("solver,1e-8", f"solver,{factor * 1e-8}")).status.status

    def tested(hours):
        rows = (row for row in PAIR["elements.csv"].splitlines() if row.startswith("FIRST"))
        return pair_run(shared, *((r, r.replace("8760", str(hours))) for r in rows)).status.status

    assert [with_rate(room.factor + step) for step in (0, 0.1)] == ["pass", "fail"]
    assert [tested(remedy.test_interval + step) for step in (0, 730)] == ["pass", "fail"]


@pytest.mark.parametrize(("second", "rrf"), [("LT-2 UC-2 XV-2", 80), (None, 8000)])
def test_a_worksheet_credits_a_sif_once_both_have_hardware(second, rrf):
    hazop = (
        "scenario_id,sif_id,initiating_frequency,tolerable_frequency,IPL 1,IPL 1 tag,IPL 1 PFD\n"
        "H1,FIRST,0.1,1.25e-5,Level SIF,SECOND,0.01"
    )
    sifs = {"FIRST": "PT-1 UC-1 XV-1"} | ({"SECOND": second} if second else {})
    run = pair_run(hazop=hazop, layers=None, elements=elements(sifs))
    assert run.view("determinations", method="lopa")[0].required_rrf == pytest.approx(rrf)


@pytest.mark.parametrize(
    ("last", "asked"),
    [("", "credited_sif_not_passing"), ("H4,Trip,sif,S1,0.01", "sifs_credit_each_other")],
)
def test_no_sif_along_a_chain_of_credits_passes_cleanly_on_an_open_question(last, asked):
    sifs = {f"S{n}": f"PT-{n} UC-{n} XV-{n}" for n in range(1, 5 if last else 4)}
    scenarios = (f"H{n},S{n},,0.1,2e-5" for n in range(1, 5))
    layers = (f"H{n},Trip,sif,S{n + 1},0.01" for n in range(1, 4))
    run = pair_run(
        sifs=None,
        elements=elements(sifs),
        hazop="\n".join([PAIR["hazop.csv"].splitlines()[0], *scenarios]),
        layers="\n".join(["scenario_id,layer,kind,tag,pfd", *layers, last]),
    )
    assert [asked_of(run, name) for name in sifs] == [[asked]] * len(sifs)


@pytest.mark.parametrize(
    ("bad", "status"),
    [(("SECOND,0.001", "SECOND,words"), "invalid"), (("0.1,1.25e-5", "words,1.25e-5"), "fail")],
)
def test_a_bad_row_does_not_free_a_credited_sif(bad, status):
    sifs = "sif_id,target_sil\nFIRST,\nSECOND,1\nTHIRD,"
    run = pair_run(("SECOND,0.01", "SECOND,0.001"), bad, sifs=sifs)
    assert [row.status for row in run.view("sif_status")] == ["invalid", status, "no_target"]
