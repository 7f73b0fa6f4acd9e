"""The required level, against Sohani (2013) and hand calculations."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.machines import assess

from siltools.machinery import matrix_sil, required_level
from siltools.uncertainty.fuzzy import FuzzySet

# Figure 2.11, both exercises of every group of both case studies: Se, Fr, Pr, Av, and the SIL.
WORKSHOP_SILS = """
    2321-0 3321-0 3523-1 3531-1 4343-2 4343-2 3521-1 3323-1 4523-2 4523-2 4433-2 3323-1
    4523-2 4523-2 4333-2 4333-2 3333-1 3333-1
    4533-3 4533-3 4533-3 4423-2 4423-2 3523-1 4223-2 4433-2 4435-3 4533-3 4533-3 4333-2
    4333-2 4225-2 4353-3 4433-2 4533-3
""".split()  # noqa: SIM905
# The same figure's distinct S, F, P, and the PL.
WORKSHOP_PLS = ["111-a", "211-c", "221-d", "222-e", "212-d"]


@pytest.mark.parametrize("row", WORKSHOP_SILS)
def test_the_workshop_rows_give_their_printed_sil(row):
    assert matrix_sil(*map(int, row[:4])) == int(row[-1])


@pytest.mark.parametrize("row", WORKSHOP_PLS)
def test_the_workshop_rows_give_their_printed_pl(row):
    assert required_level(f"S{row[0]}", f"F{row[1]}", f"P{row[2]}").pl == row[-1]


def test_every_cell_of_the_matrix():
    # Figure 2.9, written out for the classes 4 to 15.
    printed = {4: "222222233333", 3: "000011122233", 2: "000000011122", 1: "000000000011"}
    for se, fr, pr, av in itertools.product(printed, range(2, 6), range(1, 6), (1, 3, 5)):
        assert matrix_sil(se, fr, pr, av) == int(printed[se][fr + pr + av - 4])


def test_the_fuzzy_pfh_is_the_centre_of_rectangles_on_a_log_axis():
    need = required_level({"S1": 0.48, "S2": 0.71}, {"F1": 0.04, "F2": 1}, {"P1": 0.17, "P2": 1})
    edges = np.log10([1e-4, 1e-5, 3e-6, 1e-6, 1e-7, 1e-8])
    areas = np.array([0.04, 0.17, 0.48, 0.17, 0.71]) * -np.diff(edges)
    centre = np.average((edges[1:] + edges[:-1]) / 2, weights=areas)
    assert need.fuzzy_pfh == pytest.approx(10**centre)


@pytest.mark.parametrize(
    ("opinion", "low", "high"),
    [
        (0.3, 0.7, 0.3),
        (FuzzySet(0.2, 0.2, 0.6, 0.6), 0.8, 0.6),
        (FuzzySet(0.2, 0.7, 0.7, 0.9), 0.32, 0.7),  # (x - 0.2)(1 - x) / 0.5 peaks at 0.6
        (FuzzySet(0, 0.1, 0.2, 1), 0.9, 0.3125),  # x (1 - x) / 0.8 peaks at 0.5
        ({"S1": 3, "S2": 1}, 0.75, 0.25),
    ],
)
def test_an_opinion_ranks_both_levels(opinion, low, high):
    degrees = required_level(opinion, "F2", "P2").degrees
    assert (degrees["c"], degrees["e"]) == pytest.approx((low, high))


@pytest.mark.parametrize("tie", [0.5, FuzzySet(0.1, 0.5, 0.5, 0.9), {"S1": 0.4, "S2": 0.4}])
def test_a_tie_goes_upward(tie):
    assert required_level(tie, "F1", "P1").pl == "c"


@given(st.tuples(*[st.floats(0, 1)] * 3), st.integers(0, 2), st.floats(0, 1))
def test_a_graver_rating_never_needs_less(ratings, index, other):
    graver = [max(x, other) if i == index else x for i, x in enumerate(ratings)]
    assert required_level(*graver).pl >= required_level(*ratings).pl


@pytest.mark.parametrize("bad", ["S3", "F1", "S1/S2", "S1 - S2", "", 2, -0.1, math.nan, {"S1": 0}])
def test_what_is_no_rating_is_refused(bad):
    with pytest.raises(ValueError, match="s must be S1, S2"):
        required_level(bad, "F1", "P1")


def test_scores_alone_give_the_graph_and_the_higher_demand_holds():
    # Annex B, section II C: SIL 2 by the matrix, yet only PL c by equations 2 to 4.
    found = assess("function_id,se,fr,pr,av\nF,2,5,5,5\nG,3,3,5,1\nH,3,4,1,3")
    f, g, h = map(found.status, "FGH")
    assert (f.graph_pl, f.required_sil, f.standards_agree) == ("c", 2, False)
    assert (f.required_pl, f.required_by) == ("d", "iec62061")
    assert (g.graph_pl, g.required_sil, g.standards_agree) == ("c", 1, True)
    assert (h.graph_pl, h.required_sil, h.required_pl) == ("e", 1, "e")
    assert "standards_disagree" in found.codes("warning")


def test_an_assigned_level_raises_and_never_lowers():
    found = assess("function_id,s,f,p,PLr,required SIL\nF,S2,F1,P2,PL b,\nG,S1,F1,P1,d,\nH,,,,,3")
    assert [found.status(name).required_pl for name in "FGH"] == ["d", "d", "e"]
    assert "assigned_too_low" in found.codes("warning")


def test_the_fuzzy_level_never_lowers_the_requirement():
    status = assess(
        "function_id,s,f,p\nF,0.5,0.5,0.5", "function_id,subsystem,pfh,pl\nF,all,2e-7,d"
    ).status()
    assert (status.fuzzy_pl, status.required_pl, status.status) == ("c", "e", "fail")


PANEL = """
    function_id,assessor,weight,s,f,p
    F,first,3,S1,0.6,P2
    F,second,1,S2,0.8,P2
"""


def test_assessors_are_pooled_by_weight_and_the_outvoted_one_is_heard():
    found = assess(PANEL)
    pooled = {row.parameter: row for row in found.view("machine_parameters")}
    assert [pooled[name].high_degree for name in "sfp"] == pytest.approx([0.25, 0.65, 1])
    spread = 2 * math.sqrt(0.25 * 0.75)
    assert [pooled[name].disagreement for name in "sfp"] == pytest.approx([spread, spread / 5, 0])
    assert (found.status().required_pl, found.status().most_disputed) == ("c", "s")
    assert [row.graph_pl for row in found.view("machine_assessors")] == ["c", "e"]
    assert "assessor_outvoted" in found.codes("warning")


def test_of_several_matrix_ratings_the_highest_holds():
    status = assess("function_id,assessor,se,fr,pr,av\nF,A,4,5,1,3\nF,B,4,5,5,3").status()
    assert (status.required_sil, status.most_disputed) == (3, "pr")


def test_assessors_who_agree_have_no_dispute():
    found = assess("function_id,assessor,s,f,p\nF,A,0.1,F1,P1\nF,B,0.1,F1,P1\nF,C,0.1,F1,P1")
    assert (found.status().assessors, found.status().most_disputed) == (3, None)
