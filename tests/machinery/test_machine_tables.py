"""From the user's tables to the verdict: structure, blanks, bad rows and wrong passes."""

import random

import pytest
from support.machines import assess

from siltools.ingest.project import read_project
from siltools.machinery import category_pfh
from siltools.model.sources import Snapshot

NEEDS_D = "function_id,required_pl\nF,d"


def parts(columns, *rows):
    return "\n".join([f"function_id,subsystem,{columns}", *(f"F,{row}" for row in rows)])


def built(*rows, columns="", functions=NEEDS_D, **more):
    table = parts(f"category,channel,mttfd,dc,ccf_score{columns}", *rows)
    return assess(functions, table, **more)


def test_channels_are_capped_and_then_evened():
    found = built("out,3,1,400,0.99,70", "out,3,2,40,0.6,70", "out,3,2,40,0.9,70").subsystem
    assert found.mttfd == pytest.approx(2 / 3 * (100 + 20 - 2000 / 120))
    assert found.dc_avg == pytest.approx((0.99 + 6 + 9) / 21)
    assert (found.pl, found.pfh_is_estimate) == ("d", True)


def test_a_row_for_all_channels_is_in_each():
    found = built("out,3,all,60,0.9,70", "out,3,1,60,0.6,70", "out,3,2,60,0.6,70").subsystem
    assert (found.mttfd, found.dc_avg) == (30, 0.75)


def test_parts_at_a_bands_edge_stay_in_it():
    rows = [f"out,4,{channel},{years},0.99,65" for channel in (1, 2) for years in (70, 52.5)]
    assert built(*rows).subsystem.pl == "e"


def test_the_sum_can_cost_a_level():
    found = assess(NEEDS_D, parts("pfh,pl", "in,5e-7,d", "out,5e-7,d")).status()
    assert (found.status, found.achieved_pl) == ("fail", "c")
    assert "add up to less than 1e-6" in found.reason


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (["out,4,all,100,0.9,70"], "category 4 needs a DCavg of 99%"),
        (["out,3,1,100,0.9,70"], "needs two channels"),
        (["out,3,2,100,0.9,70", "out,3,2,100,0.9,70"], "needs two channels"),
        (["out,3,1,100,0.9,70", "out,3,2,2,0.9,70"], "each channel needs an MTTFd of 3"),
        (["out,3,1,100,0.9,70", "out,3,2,100,0.9,60"], "CCF score of 65"),
        (["out,3,1,100,0.99,70", "out,3,2,100,,70"], "DCavg of 60%"),
        (["out,2,1,80,0.9,70", "out,2,test,40,,70"], "test channel with over half"),
        (["in,4,all,100,0.99,70", "out,1,1,20,,"], "in out, category 1 needs an MTTFd of 30"),
    ],
)
@pytest.mark.parametrize("functions", ["function_id,required_pl\nF,a", None])
def test_a_subsystem_below_its_category_fails_whatever_is_required(rows, why, functions):
    status = built(*rows, functions=functions).status()
    assert (status.status, status.achieved_pl, status.pfh) == ("fail", None, None)
    assert why in status.reason


def test_a_test_channel_is_no_working_channel_and_a_weak_one_costs():
    alone, good, weak = (
        built("out,2,1,80,0.9,70", *rows).subsystem
        for rows in ([], ["out,2,test,900,0.99,70"], ["out,2,test,50,0.99,70"])
    )
    assert (good.mttfd, good.dc_avg, good.pfh) == (80, 0.9, alone.pfh)
    assert weak.pfh > alone.pfh


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (parts("category,channel,mttfd,dc", "out,3,all,50,0.9"), "missing_ccf_score"),
        (parts("mttfd", "out,50"), "missing_category"),
        (parts("category,mttfd", "out,1,"), "missing_figure"),
        (parts("category,mttfd", "out,1,50", "out,B,50"), "categories_disagree"),
        (parts("category,mttfd,dc,ccf_score", *["out,3,50,0.9,70"] * 2), "ambiguous_channel"),
        (parts("category,channel,mttfd,dc,ccf_score", "out,3,3,50,0.9,70"), "unknown_channel"),
        (parts("category,channel,mttfd,dc,ccf_score", "out,2,test,50,0.9,70"), "empty_channel"),
        (parts("category,b10d", "out,1,1e6"), "missing_nop"),
        (parts("category,mttfd", "out,1,87600"), "implausible_unit"),
        (parts("category,mttfd", "out,1,10..90"), "not_uncertain"),
        (parts("pfh", "out,1e-9"), "missing_claim"),
        (parts("pfh,pl", "out,1e-9,PLe/d"), "two_values"),
        (parts("pl", "out,e"), "missing_figure"),
        (parts("device_id", "out,X-1"), "unknown_device"),
        (parts("architecture,channel,mttfd", "out,B,all,50"), "missing_beta"),
    ],
)
def test_a_part_that_cannot_be_trusted_makes_its_function_invalid(table, code):
    found = assess(NEEDS_D, table)
    assert (found.status().status, found.codes("error")) == ("invalid", {code})
    assert found.status().reason.startswith("machine_parts.csv, row ")
    assert not found.view("machine_subsystems")


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("S2,,P1,,,,", "incomplete_rating"),
        ("S2,F1,P1,3,5,,3", "incomplete_rating"),
        ("2,F1,P1,,,,", "unknown_rating"),
        ("S1:0.5 | F2:0.5,F1,P1,,,,", "unknown_rating"),
        ("S1: 0.2,F1,P1,,,,", "unknown_rating"),
        ("0.5..1.5,F1,P1,,,,", "unknown_rating"),
        (",,,3,5,3,2", "unknown_rating"),
    ],
)
def test_a_bad_rating_makes_only_its_function_invalid(row, code):
    found = assess(f"function_id,s,f,p,se,fr,pr,av\nF,{row}\nG,S1,F1,P1,,,,")
    assert [found.status(name).status for name in "FG"] == ["invalid", "no_design"]
    assert found.codes("error") == {code}


def test_values_out_of_range_and_rows_that_have_lost_their_function():
    functions = "function_id,required_pl\nSF-1,a\nSF-2,a\nSF-3,a\nSF-4,a\nSF-5,a\nSF-5,e\nOK,a"
    table = """
        function_id,subsystem,category,mttfd,ccf_score
        SF-1,in,1,50,
        ,out,B,1,
        SF-2,in,1,50,
        SF-3,in,1,50,101
        SF-4,in,7,-50,
        OK,in,1,50,
        SF-02,out,B,1,
    """
    found = assess(functions, table, check_ranges=True)
    statuses = {row.function_id: row.status for row in found.view("machine_status")}
    assert statuses.pop("OK") == "pass"
    assert (len(statuses), set(statuses.values())) == (6, {"invalid"})


@pytest.mark.parametrize(
    ("columns", "cells", "mttfd", "code"),
    [
        ("b10,nop", "1e5,20000", 50, "assumed_rdf"),
        ("b10d,rdf,nop", "1e5,20%,20000", 50, None),
        ("b10d,nop,mttfd", "1e5,20000,80", 50, "figures_differ"),
        ("b10d,cycle_time", "525600,10 min", 100, "assumed_working_time"),
        ("b10d,days_per_year,hours_per_day,cycle_time", "4e5,300,16,240", 4e5 / 7200, None),
        ("b10d,nop", "438000,10 per hour", 50, None),
        ("b10d,nop (cycles/day)", "182500,100", 50, None),
        ("MTTFd (h)", "438000", 50, None),
        ("MTTFd (years)", "50000", 100, None),
        ("lambda D", "2e-6", 1 / (2e-6 * 8760), None),
    ],
)
def test_each_way_to_an_mttfd(columns, cells, mttfd, code):
    found = assess(NEEDS_D, parts(f"category,{columns}", f"out,Cat. 1,{cells}"))
    assert found.subsystem.mttfd == pytest.approx(mttfd)
    assert found.codes("warning") - {"replace_before_mission_ends"} == {code} - {None}


@pytest.mark.parametrize(("mission", "warned"), [("20 years", True), ("15 years", False)])
def test_a_part_that_wears_out_within_the_mission_is_named(mission, warned):
    functions = f"function_id,required_pl,mission_time\nF,c,{mission}"
    found = assess(functions, parts("category,tag,b10d,nop", "in,1,S1,300000,20000"))
    assert (found.subsystem.t10d, found.status().status) == (15, "pass")
    assert ("replace_before_mission_ends" in found.codes("warning")) is warned
    assert ("replaced in time: S1" in found.status().reason) is warned


@pytest.mark.parametrize(
    ("cells", "pl", "sil"),
    [
        (",2e-9,c,,", "c", 1),
        (",5e-7,e,,", "d", 2),
        (",2e-9,,2,", "d", 2),
        (",2e-9,e,2,", "e", 2),
        ("2,2e-9,e,,", "d", 2),
        ("4,2e-9,e,,0.9", None, 0),
        (",2e-4,a,,", None, 0),
    ],
)
def test_a_bought_subsystem_has_the_least_of_its_claims(cells, pl, sil):
    status = assess(
        "function_id,se,fr,pr,av\nF,4,5,5,5", parts("category,pfh,pl,SIL CL,dc", f"logic,{cells}")
    ).status()
    assert (status.achieved_pl, status.achieved_sil, status.status) == (pl, sil, "fail")


def test_what_is_bought_adds_to_the_channels_beside_it():
    found = built("out,1,1,50,,,,", "out,,,,,,1e-6,d", columns=",pfh,pl").subsystem
    assert (found.pfh, found.pl) == (pytest.approx(1 / (50 * 8760) + 1e-6), "b")


@pytest.mark.parametrize(
    ("cells", "pfh", "sil"),
    [
        ("A,1,,0.6,,,", 1e-6, 1),
        ("A,1,0.99,,,,", None, 0),
        ("C,1,0.95,,,,", 5e-8, 2),
        ("B,all,,,10%,,", 0.81e-12 * 175200 + 1e-7, 1),
        ("D,all,0.9,,2%,1 year,1 h", 0.98**2 * 1e-12 * (0.9 + 876) + 2e-8, 3),
        ("D,all,0.9,,2%,1 year,", 0.98**2 * 1e-12 * 8760 + 2e-8, 3),
        ("D,1,0.9,,2%,1 year,1 h", None, 0),
    ],
)
def test_an_architecture_is_limited_by_its_pfh_and_its_safe_failure_fraction(cells, pfh, sil):
    table = parts("lambda_d,architecture,channel,dc,sff,beta,T1,T2", f"out,1e-6,{cells}")
    found = assess(NEEDS_D, table).subsystem
    assert (found.pfh, found.sil) == (pfh and pytest.approx(pfh, rel=1e-9, abs=0), sil)


# Made-up figures, in the layout of table K.1.
ANNEX = {"Table K.1.csv": "category,dc_avg,mttfd,pfh,pl\n3,0.9,50,1.2e-7,d\n3,0.9,60,9e-8,e"}


@pytest.mark.parametrize(("mttfd", "pfh", "pl"), [(59.9, 1.2e-7, "d"), (60, 9e-8, "e")])
def test_the_users_table_k1_gives_both_and_is_read_downward(mttfd, pfh, pl):
    found = built(f"out,3,all,{mttfd},0.98,70", files=ANNEX).subsystem
    assert (found.method, found.pfh, found.pl, found.pfh_is_estimate) == ("annex_k", pfh, pl, False)


def test_table_k1_lifts_no_subsystem_that_it_does_not_cover():
    below = built("out,3,all,100,0.89,70", files=ANNEX)
    assert below.subsystem.pfh == category_pfh("3", 100, 0.89)
    longer = "function_id,mission_time\nF,30 years"
    for found in (below, built("out,3,all,100,0.9,70", files=ANNEX, functions=longer)):
        assert (found.subsystem.method, found.codes("warning")) == ("markov", {"annex_k_not_used"})
    assert built("out,3,all,100,0.9,60", files=ANNEX).status().status == "fail"


def test_an_estimate_near_the_limit_is_flagged():
    rows = ("in,3,all,30,0.9,70,,", "out,,,,,,7.2e-7,d")  # Table K.1 has 2.65e-7 for the first.
    found = built(*rows, columns=",pfh,pl")
    assert (found.status().status, found.codes("warning")) == ("pass", {"estimate_near_limit"})


def test_row_order_changes_no_fingerprint():
    rows = ["in,3,1,50,0.9,70", "in,3,2,60,0.6,70", "in,3,2,70,0.9,70", "out,1,1,50,,"]
    assert repr(built(*rows).cases) == repr(built(*rows[::-1]).cases)
    assert repr(built(*rows).cases) != repr(built(*rows[:-1], "out,1,1,51,,").cases)


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("Function ID,Description,Required SIL\nA,Trip,2", "sifs"),
        ("Function ID,Description,SIL,Mission time\nA,Trip,2,20 years", "sifs"),
        ("Device,Maker,Part number,Category,MTTFd,PFH,PL,λDU\nA,B,C,3,50,1e-8,d,1e-7", "devices"),
        (
            "SIF,Subsystem,Channel,Tag,Device,T1,Beta,Architecture\nA,s,1,t,d,8760,0.1,1oo1",
            "elements",
        ),
        ("Function ID,Description,S,F,P\nA,Guard,S1,F1,P1", "machine_functions"),
        ("Safety function,Description,Se,Fr,Pr,Av,SIL\nA,Guard,3,3,3,3,1", "machine_functions"),
        ("Function ID,Subsystem,Category,MTTFd,DC\nA,in,1,50,0", "machine_parts"),
    ],
)
def test_headers_alone_tell_machines_from_sifs(text, table):
    read = read_project(Snapshot("plant", {"export.csv": text.encode()}))
    assert {record.table for record in read.tables} == {table}


def test_an_unknown_unit_in_a_header_is_not_taken_for_years():
    status = assess(NEEDS_D, parts("category,MTTFd (kh)", "out,1,400")).status()
    assert status.status == "invalid"
    assert status.reason.startswith("machine_parts.csv, column D (mttfd)")


def test_a_first_row_that_reads_like_units_is_still_a_row():
    assert assess("function_id,required_pl\nA,d\nB,a").status("A").required_pl == "d"


# For each column, what it usually holds, and then what it may hold.
FUNCTION_CELLS = {
    "weight": ("", "0;1e300;1e-300;2"),
    "s": ("S1;S2;0.3;0.2..0.9", "beta(2, 3);lognormal(0.5, 3);S1:1e-320 | S2:0;0.2:1 | 0.9:3;1;x"),
    "f": ("F1;F2", ";F1:1e308 | F2:1e307;triangular(0, 0, 1e-300);beta(1e-9, 1e-9);50%"),
    "p": ("P1;P2", ";-1;trapezoid(0, 0, 1, 1);loguniform(1e-9, 1)"),
    "required_pl": (";a;c", "f;TBD"),
    "mission_time": ("", "1e300 years;1e-300 h;0"),
}
PART_CELLS = {
    "channel": ("all", ";1;2;test;9"),
    "category": ("B;1;2;3;4", ""),
    "architecture": ("", "A;B;C;D"),
    "mttfd": ("5;40;900", ";0;1e-300;1e300 years;0.001;1e12 years"),
    "b10d": ("", "1;1e15;1e300"),
    "nop": ("1000", ";0;1e12;1e-300"),
    "dc": ("0.6;0.95;0.99", ";0;1;150"),
    "ccf_score": ("70", ";0;1e9"),
    "beta": ("0.05", ";0;1"),
    "pfh": ("", "0;1e-8;1 /h;1e300 /h"),
    "pl": (";d", "a"),
    "sil_cl": ("", "0;4;9"),
}


def test_any_cells_get_a_verdict_and_a_pass_is_within_its_band():
    chance = random.Random(1)

    def cells(columns):
        picks = (chance.choice(pair[chance.random() < 0.1].split(";")) for pair in columns.values())
        return ",".join(f'"{pick}"' for pick in picks)

    names = [f"F{number}" for number in range(600)]
    functions = [f"function_id,{','.join(FUNCTION_CELLS)}"]
    functions += [f"{name},{cells(FUNCTION_CELLS)}" for name in names]
    table = [f"function_id,subsystem,{','.join(PART_CELLS)}"]
    table += [f"{name},{chance.randrange(9)},{cells(PART_CELLS)}" for name in names + names[:200]]
    found = assess("\n".join(functions), "\n".join(table), check_ranges=True)
    statuses = found.view("machine_status")
    assert {row.function_id for row in statuses} == set(names)
    assert {row.status for row in statuses} == {"pass", "fail", "invalid"}
    limits = {"a": 1e-4, "b": 1e-5, "c": 3e-6, "d": 1e-6, "e": 1e-7}
    for row in (row for row in statuses if row.status == "pass"):
        assert row.pfh < limits[row.achieved_pl] <= limits[row.required_pl] <= limits[row.graph_pl]
