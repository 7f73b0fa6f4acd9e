"""Logs of SIFs that share an item with their cause, or take credit for each other."""

import re

import pytest
from support.logged import PLANT, logged, operation

HAZOP = "scenario_id,sif_id,cause_tag,initiating_frequency,tolerable_frequency\n"
NO_TARGETS = "sif_id,mission_time\nS1,15 years\nS2,15 years"
# S1 takes a credit of 0.01 for S2, and together they must reach 1e-3.
CREDIT = {
    "sifs": NO_TARGETS,
    "hazop": f"{HAZOP}H1,S1,,0.1,1e-4",
    "layers": "scenario_id,layer,kind,tag,pfd\nH1,Second trip,sif,S2,0.01",
}
DAYS = 1247  # from in_service to as_of


def ratio_in(row):
    return float(re.search(r"is ([\d.]+) times the tolerable", row.reason)[1])


def test_a_channel_that_was_out_beside_the_cause_calls_for_action():
    tables = {"sifs": NO_TARGETS, "hazop": f"{HAZOP}H1,S2,PT-2A,0.1,0.02"}
    assert operation(logged(**tables), "S2").standing == "ok"
    row = operation(logged(**tables, bypasses="tag,start,end\nPT-2B,2021-01-01,2022-01-01"), "S2")
    assert (row.standing, row.meets_target) == ("act", False)
    assert row.pfd_operated < 0.002
    # Given the cause it is down for certain while bypassed, and else with about beta = 0.1.
    share = 365 / DAYS
    assert ratio_in(row) == pytest.approx(5 * (share + (1 - share) * 0.101), rel=0.01)


@pytest.mark.parametrize("out", ["XV-2", "S2"])
def test_a_credited_sif_that_was_out_counts_against_the_one_that_it_helps(out):
    row = operation(logged(**CREDIT, bypasses=f"tag,start,end\n{out},2021-01-01,2022-01-01"))
    # S1 alone has 5.5e-3. With S2 it has the shared solver's 5e-5, and 1e-5 for the rest.
    share = 365 / DAYS
    assert row.standing == "act"
    assert ratio_in(row) == pytest.approx(1e3 * (share * 5.53e-3 + (1 - share) * 6e-5), rel=0.01)


def test_a_credited_sif_in_high_demand_must_keep_the_pfd_that_it_is_credited_with():
    tables = CREDIT | {"sifs": "sif_id,demand_mode\nS1,low\nS2,high"}
    # 31 of 1,247 days are 2.5e-2. At one demand a year that is 2.8e-6 an hour, within SIL 1.
    run = logged(**tables, bypasses="tag,start,end\nXV-2,2021-01-01,2021-02-01")
    assert "misses its credit of 1e-2" in operation(run, "S2").reason


@pytest.mark.parametrize("end", ["", "ongoing"])
def test_a_sif_is_watched_while_one_that_it_credits_needs_action(end):
    row = operation(logged(**CREDIT, bypasses=f"tag,start,end\nXV-2,2023-05-31,{end}"))
    assert row.standing == "watch"
    assert "takes credit for S2" in row.reason


def test_advice_on_a_credited_sif_does_not_fail_the_sif_that_it_helps():
    # Given its cause S2 is down a tenth of the time, so S1 must stay under 8e-3, not its own 2e-2.
    tables = {
        "sifs": NO_TARGETS,
        "hazop": f"{HAZOP}H1,S2,PT-2A,0.1,8e-5",
        "layers": "scenario_id,layer,kind,tag,pfd\nH1,First trip,sif,S1,0.02",
    }
    run = logged(**tables)
    (remedy,) = run.view("remedies", sif_id="S1")
    (valve,) = run.view("interval_limits", tag="XV-1")
    assert "too much risk for S2" in remedy.change

    def helped(hours, *tags):
        rows = PLANT["elements.csv"].splitlines()
        own = (row.startswith("S1") and any(tag in row for tag in tags) for row in rows)
        eased = (
            r.replace("8760", f"{hours:g}") if o else r for r, o in zip(rows, own, strict=True)
        )
        return logged(**tables, elements="\n".join(eased)).view("sif_status", sif_id="S2")[0].status

    hours, days = remedy.test_interval, valve.longest_interval
    assert [helped(hours + more, "S1") for more in (0, 730)] == ["pass", "fail"]
    assert [helped(days + more, "XV-1") for more in (0, 24)] == ["pass", "fail"]
