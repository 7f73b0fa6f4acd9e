import pickle

import pytest
from support.hazards import codes, criteria, hazard, row_of, rows_of, sif_case, uniform

from siltools.assessment.targets import determine
from siltools.model.results.doubt import SilShare
from siltools.model.results.targets import Determination, RiskGraphStep

SIL_1, SIL_2, SIL_3 = (("CC", "FA", "PB", demand) for demand in ("W1", "W2", "W3"))
CHANGS_SHARES = ({"CB": 0.3, "CC": 0.63, "CD": 0.07}, "FA", "PB", "W2")
RRF_50, RRF_500 = (0.005, 1e-4), (0.05, 1e-4)


def target(*hazards, policy="conservative", percentile=90, **details):
    settings = {"policy": policy, "percentile": percentile}
    chosen = determine(sif_case(*hazards, settings=settings, **details)).target
    return chosen.sil, pytest.approx(chosen.limit, rel=1e-3), chosen.method


def test_nothing_to_go_by_gives_no_target():
    result = determine(sif_case(hazard(severity="S1", likelihood="P3")))
    assert (result.target, result.needs_qra, result.rows) == (None, False, ())


def test_conservative_takes_the_highest_sil_and_the_tightest_figure():
    assert target(hazard(graph=SIL_2, lopa=RRF_50)) == (2, 0.01, "risk_graph")
    assert target(hazard(graph=SIL_2, lopa=RRF_500)) == (2, 0.002, "lopa")
    assert target(hazard(graph=SIL_1), site=criteria(minimum=3)) == (3, 0.001, "minimum_sil")
    assert target(hazard("A", graph=SIL_1), hazard("B", graph=SIL_3)) == (3, 0.001, "risk_graph")


def test_the_matrix_takes_the_worst_scenario():
    site = criteria(matrix=[("S1", "P3", 0), ("S2", "P3", 2), ("S2", "P1", 1)])
    mild, grave = (hazard(code, severity=code, likelihood="p3") for code in ("S1", "S2"))
    assert target(mild, grave, site=site) == (2, 0.01, "risk_matrix")
    assert target(mild, site=site) == (0, 1, "risk_matrix")
    assert target(hazard(severity={"S1": 1, "S2": 1}, likelihood="P3"), site=site)[0] == 2


def test_percentile_reads_each_uncertain_method_there():
    lopa = hazard(lopa=(uniform(0.0, 0.015), 1e-4))
    assert target(lopa) == (1, 1 / 75, "lopa")
    assert target(lopa, policy="percentile") == (2, 1 / 135, "lopa")
    graph = hazard(graph=CHANGS_SHARES)
    assert target(graph, policy="percentile", percentile=93)[0] == 2
    assert target(graph, policy="percentile", percentile=95) == (3, 0.001, "fuzzy_risk_graph")


def test_percentile_reads_a_mix_in_the_matrix():
    site = criteria(matrix=[("S1", "P3", 1), ("S2", "P3", 3)])
    mixed = hazard(severity={"S1": 0.6, "S2": 0.4}, likelihood="P3")
    assert target(mixed, site=site)[0] == 1
    assert target(mixed, site=site, policy="percentile")[0] == 3


def test_a_sure_scenario_hides_no_other_ones_doubt():
    doubtful = hazard("A", graph=({"CB": 0.4, "CC": 0.3, "CD": 0.3}, "FA", "PB", "W2"))
    result = determine(sif_case(doubtful, hazard("B", graph=SIL_2)))
    assert {row.sil: row.share for row in rows_of(result, SilShare)} == {2: 0.7, 3: 0.3}


@pytest.mark.parametrize(("pfd", "differ"), [(0.05, True), (0.01, False), (5e-4, True)])
def test_an_assigned_figure_outside_its_sil_is_warned_of(pfd, differ):
    found = codes(determine(sif_case(target_sil=2, target_pfd=pfd)))
    assert ("assigned_targets_differ" in found) == differ


def test_percentile_in_high_demand_takes_the_stricter_tail_of_the_pfh():
    lopa = hazard(lopa=(2.0, 2e-3), modifiers=uniform(0.0, 1.0))
    assert target(lopa, policy="percentile", demand_mode="high") == (2, 2e-3 / 0.9 / 8760, "lopa")


@pytest.mark.parametrize(
    ("hazards", "details", "expected"),
    [
        ([hazard(graph=SIL_1, lopa=RRF_500)], {}, (1, 0.1, "fuzzy_risk_graph")),
        ([hazard(graph=SIL_1, lopa=RRF_500)], {"disputed": True}, (2, 0.002, "lopa")),
        ([hazard(graph=SIL_3, lopa=RRF_50)], {}, (1, 0.02, "lopa")),
        (
            [hazard(graph=SIL_3, lopa=RRF_50)],
            {"site": criteria(minimum=2)},
            (2, 0.01, "minimum_sil"),
        ),
        ([hazard(graph=SIL_1)], {"target_sil": 2}, (2, 0.01, "assigned")),
        ([hazard(graph=SIL_3)], {}, (3, 0.001, "fuzzy_risk_graph")),
        ([hazard(lopa=RRF_500)], {}, (2, 0.002, "lopa")),
        # No scenario is lost by setting aside the only method that saw it.
        ([hazard("A", graph=SIL_1), hazard("B", lopa=RRF_500)], {}, (2, 0.002, "lopa")),
        ([hazard("A", graph=SIL_3), hazard("B", lopa=RRF_50)], {}, (3, 0.001, "fuzzy_risk_graph")),
    ],
)
def test_the_staged_guideline(hazards, details, expected):
    assert target(*hazards, policy="staged", **details) == expected


def test_rows_say_which_methods_count():
    case = sif_case(hazard(graph=SIL_3, lopa=RRF_50), settings={"policy": "staged"})
    result = determine(case)
    counts = {row.method: row.counts for row in rows_of(result, Determination)}
    assert counts == {"risk_graph": False, "fuzzy_risk_graph": False, "lopa": True}
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    ("register", "expected", "found"),
    [
        ({"target_sil": 2}, (2, 0.01), []),
        ({"target_sil": 0}, (0, 1), []),
        ({"target_rrf": 250.0}, (2, 0.004), []),
        ({"target_sil": 2, "target_rrf": 100.0}, (2, 0.01), []),
        ({"target_sil": 1, "target_pfd": 5e-3}, (2, 5e-3), ["assigned_targets_differ"]),
        ({"target_sil": 2, "demand_mode": "high"}, (2, 1e-6), []),
        ({"target_pfh": 3e-8, "demand_mode": "continuous"}, (3, 3e-8), []),
        ({"target_pfh": 3e-8}, (3, 1e-3), ["target_of_other_mode"]),
        ({"target_pfd": 5e-3, "demand_mode": "high"}, (2, 1e-6), ["target_of_other_mode"]),
        ({"target_sil": 1, "function_type": "ESD"}, (1, 0.1), ["no_minimum_sil"]),
        ({"target_sil": 1, "demand_frequency": 3.0}, (1, 0.1), ["demand_above_low_mode"]),
    ],
)
def test_assigned_targets(register, expected, found):
    assert target(**register) == (*expected, "assigned")
    assert codes(determine(sif_case(**register))) == found


@pytest.mark.parametrize(
    ("register", "limit", "found"),
    [
        ({"target_sil": 1}, 0.002, ["assigned_target_overruled"]),
        ({"target_sil": 2}, 0.002, []),
        ({"target_rrf": 200.0}, 0.002, ["assigned_target_overruled"]),
        ({"target_sil": 1, "justification": "QRA 12"}, 0.1, ["assigned_target_justified"]),
        ({"target_sil": 2, "justification": "QRA 12"}, 0.01, ["assigned_target_justified"]),
        ({"justification": "QRA 12"}, 0.002, []),
    ],
)
def test_a_lower_assigned_target_stands_only_with_a_justification(register, limit, found):
    result = determine(sif_case(hazard(lopa=RRF_500), **register))
    assert (result.target.limit, codes(result)) == (pytest.approx(limit), found)


@pytest.mark.parametrize(
    ("weights", "needs_qra"), [((0.3, 0.63, 0.07), False), ((0.35, 0.35, 0.3), True)]
)
def test_changs_two_cases_for_a_qra(weights, needs_qra):
    severity = dict(zip(("CB", "CC", "CD"), weights, strict=True))
    result = determine(sif_case(hazard(graph=(severity, "FA", "PB", "W2"))))
    assert (result.target.sil, result.needs_qra) == (2, needs_qra)
    assert [row.share for row in rows_of(result, SilShare)] == pytest.approx(weights)
    assert row_of(result, RiskGraphStep, parameter="severity").degrees == (0, *weights)


def test_levels_below_sil_1_are_one_sil():
    result = determine(sif_case(hazard(graph=("CA", None, None, {"W2": 0.5, "W3": 0.5}))))
    assert not result.needs_qra
    assert [step.chosen for step in rows_of(result, RiskGraphStep)] == ["CA", None, None, "W3", "a"]


@pytest.mark.parametrize(
    ("hazards", "details", "found"),
    [
        ([hazard(graph=SIL_2, lopa=RRF_500)], {"site": criteria(minimum=1)}, []),
        ([hazard(graph=SIL_2, lopa=RRF_50)], {}, ["methods_disagree"]),
        ([hazard(lopa=(1.0, 1e-6))], {}, ["beyond_one_sif"]),
        (
            [hazard(graph=("CD", "FB", "PB", "W1"))],
            {"settings": {"policy": "staged"}},
            ["lopa_wanted"],
        ),
        ([hazard(graph=SIL_3)], {}, ["demand_above_low_mode"]),
        ([hazard(graph=SIL_3)], {"demand_mode": "high"}, []),
        ([hazard("A", lopa=RRF_50), hazard("B", graph=SIL_1)], {}, ["lopa_leaves_out_scenario"]),
    ],
)
def test_findings_about_the_whole_sif(hazards, details, found):
    assert codes(determine(sif_case(*hazards, **details))) == found


def test_a_scenario_that_no_method_can_read_is_not_lost_behind_another():
    result = determine(sif_case(hazard("A", lopa=RRF_50), hazard("B", lopa=(5.0,))))
    assert (result.unassessed, codes(result)) == (("B",), ["target_leaves_out_scenario"])
    assert {row.sif_id for row in result.rows} == {"SIF"}
