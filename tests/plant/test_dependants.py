"""Advice on a credited SIF, which must not fail the SIF that takes the credit.

FIRST and SECOND share their solver, and may be down together 1.25e-4 of the time. The solver is
down 4.38e-5 for each year between its tests, and the rest of both 4/3 x (3.07e-3)^2 = 1.25e-5.
So FIRST's risk ratio is 0.45 with yearly tests, 0.8 with two years, and 1.85 with five.
"""

import pytest
from support.projects import write_project
from support.quick import quick_run
from support.sharing import PAIR, elements
from support.showcase import text_of

import siltools
from siltools.pipeline import what_if
from siltools.pipeline.replay import stored_project
from siltools.reports.content import trials

HEADER, *DEVICES = PAIR["devices.csv"].strip().splitlines()
TIED = PAIR | {
    "sifs.csv": "sif_id\nFIRST\nSECOND",
    "elements.csv": elements({"FIRST": "PT-1 UC-1 XV-1", "SECOND": "LT-2 UC-1 XV-2"}),
    "devices.csv": "\n".join([f"{HEADER},test_cost", *(f"{row},1000" for row in DEVICES)]),
}


def with_solver_tested(years, files=TIED):
    row = "SECOND,logic,1oo1,UC-1,solver,"
    return files | {"elements.csv": files["elements.csv"].replace(f"{row}8760", f"{row}{years} y")}


def search(intervals, files=TIED):
    run = quick_run(files, options=f"sif_id,subsystem,test_interval\nSECOND,logic,{intervals}")
    chosen = [row.structures[1] for row in run.view("designs", recommended=True)]
    return chosen, run.view("design_searches")[0].outcome


@pytest.mark.parametrize(("years", "ratio"), [(1, 0.45), (2, 0.8), (5, 1.85)])
def test_the_credited_sif_passes_while_the_other_one_comes_to_fail(years, ratio):
    first, second = quick_run(with_solver_tested(years)).view("sif_status")
    assert first.risk_ratio == pytest.approx(ratio, rel=0.01)
    assert (first.status, second.status) == ("pass" if ratio < 1 else "fail", "pass")


def test_the_cheapest_design_is_passed_over_where_it_fails_the_other_sif():
    (chosen,), outcome = search("1 year | 2 years | 5 years")
    assert "2 years" in chosen
    assert "leaves too much risk for FIRST" in outcome


def test_no_design_is_recommended_where_each_fails_the_other_sif():
    chosen, outcome = search("4 years | 5 years")
    assert chosen == []
    assert "leaves too much risk for FIRST" in outcome


def test_a_design_that_adds_no_risk_stands_although_the_other_sif_fails_today():
    (chosen,), outcome = search("4 years | 5 years", with_solver_tested(5))
    assert "5 years" in chosen
    assert "FIRST" not in outcome


def test_the_longest_interval_spares_the_other_sif():
    (remedy,) = quick_run(TIED).view("remedies", sif_id="SECOND")
    assert "too much risk for FIRST" in remedy.change
    # With T years for all of SECOND, the joint PFD is at most 5.63e-5 x T, and at least 5.3e-5 x T.
    assert 2.1 < remedy.test_interval / 8760 < 2.36


def test_what_if_names_the_sif_that_a_change_would_fail(tmp_path):
    project = stored_project(siltools.run(write_project(tmp_path, TIED)).db, 1)
    case = what_if.case_of(project, "SECOND")

    def said(interval):
        change = what_if.Edit(subsystem="logic", test_interval=interval)
        tried = what_if.assess(what_if.edited(project, case, [change]))
        return text_of(trials.verdict(what_if.assess(case), tried))

    assert "FIRST" not in said("2 years")
    assert "too much risk for FIRST" in said("5 years")
    assert "from 0.45 to 1.85" in said("5 years")


@pytest.mark.parametrize("valves", [("XV-1", "XV-2"), ("XV-2", "XV-1")])
def test_of_two_channels_the_one_that_the_other_sif_uses_is_the_last_to_go(valves):
    """With XV-1 alone, both are down at least 2.6e-3 of the time, so the ratio is over 20."""
    header, *rows, _ = TIED["elements.csv"].splitlines()
    pair = [
        f"SECOND,final element,1oo2,{tag},valve,8760,0.05,{n}" for n, tag in enumerate(valves, 1)
    ]
    table = "\n".join([f"{header},channel", *(f"{row}," for row in rows), *pair])
    options = "sif_id,subsystem,voting\nSECOND,final element,1oo1"
    run = quick_run(TIED, elements=table, options=options)
    assert not run.view("designs", recommended=True)
    assert "too much risk for FIRST" in run.view("design_searches")[0].outcome
