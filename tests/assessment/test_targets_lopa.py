import itertools
import math

import pytest
from support.hazards import (
    codes,
    criteria,
    hazard,
    lognormal,
    mix,
    row_of,
    rows_of,
    sif_case,
    subsystem,
    uniform,
)

from siltools.assessment.targets import determine
from siltools.model.results.doubt import Sensitivity, SilShare, Spread
from siltools.model.results.targets import Determination, LopaStep
from siltools.validate.hazards import check_layers

LOOPS = [("bpcs", "FIC-1", 0.1), ("bpcs", "FIC-2", 0.2), ("bpcs", "FIC-3", 0.5)]
SITE = criteria(tolerable=[("", "CC", 1e-4), ("", "CD", 1e-5), ("Asset", "cc", 1e-2), ("", "3", 1)])


def lopa(*hazards, **details):
    return row_of(determine(sif_case(*hazards, **details)), Determination, method="lopa")


def test_causes_add_up_within_a_category_and_the_worst_category_counts():
    row = lopa(
        hazard("A", lopa=(0.006, 1e-4)),
        hazard("B", lopa=(0.03, 1e-4), enabling=0.5, modifiers=0.4, category="Safety"),
        hazard("C", lopa=(0.1, 1e-3), category="asset"),
    )
    assert (row.required_rrf, row.required_pfd) == pytest.approx((120, 1 / 120))
    assert row.sil == 2


@pytest.mark.parametrize(
    ("layers", "cells", "credit", "refusals"),
    [
        ([("relief", "P-1", 0.01), ("other", "p 1", 0.05)], {}, 0.05, ["layers_share_tag"]),
        ([("relief", "P-1-1", 0.01), ("relief", "P-11", 0.05)], {}, 5e-4, []),
        ([("relief", "", 0.01), ("relief", "", 0.05)], {}, 5e-4, []),
        ([("bpcs", "D", 0.01), ("other", "D", 0.05)], {}, 0.1, ["capped", "layers_share_tag"]),
        ([("other", "A, B", 0.1), ("other", "B; C", 0.2)], {}, 0.2, ["layers_share_tag"]),
        ([("bpcs", "LIC-7", 0.1)], {"cause_tag": "lic-7"}, 1, ["layer_is_cause"]),
        ([("bpcs", "PIC-2", 0.01, "proven")], {}, 0.1, ["capped"]),
        ([("alarm", "PAH-1", 0.01)], {}, 0.1, ["capped"]),
        ([("alarm", "PAH-1", 0.01, "an hour to act")], {}, 0.01, []),
        (LOOPS, {}, 0.02, ["too_many_bpcs_layers"]),
        (LOOPS, {"cause_kind": "BPCS"}, 0.1, ["too_many_bpcs_layers"] * 2),
    ],
)
def test_credit_is_refused_with_a_warning_in_any_row_order(layers, cells, credit, refusals):
    for order in itertools.permutations(layers):
        scenario = hazard(lopa=(1.0, 1.0), layers=order, **cells)
        assert lopa(scenario).required_rrf == pytest.approx(credit)
        found = [c.removeprefix("layer_credit_") for c in codes(check_layers(scenario, SITE))]
        assert found == refusals


def test_a_sifs_own_element_is_no_layer():
    scenario = hazard(lopa=(0.1, 1e-4), layers=[("alarm", "pt-1", 0.1), ("relief", "PSV", 0.5)])
    result = determine(sif_case(scenario, hardware=[subsystem("sensor", 1e-6, tag="PT-1")]))
    assert result.target.limit == pytest.approx(1 / 500)
    assert codes(result) == ["layer_is_own_element"]


@pytest.mark.parametrize(
    ("element", "layer", "shared"),
    [
        ("PT-101A/B/C", "PT-101B", True),
        ("PT-101 A / B", "pt101a", True),
        ("PT-101B", "PT-101A/B", True),
        ("XV-101/102", "XV-102", True),
        ("XV-101/2", "XV-102", True),
        ("XV-1A/2B", "XV-2B", True),
        ("XV-1/PV-2", "PV-2", True),
        ("PT-1 and PT-2", "LT-9 + PT-2", True),
        ("PT-101A/B", "PT-101C", False),
        ("PT-101A/B", "LT-101A/B", False),
        ("10/PT/101", "10/LT/101", False),
    ],
)
def test_a_tag_with_strokes_stands_for_each_instrument(element, layer, shared):
    scenario = hazard(lopa=(0.1, 1e-4), layers=[("other", layer, 0.1)])
    result = determine(sif_case(scenario, hardware=[subsystem("sensor", 1e-6, tag=element)]))
    assert result.target.limit == pytest.approx(1e-3 if shared else 1e-2)


def test_the_waterfall_shows_what_was_claimed_and_given():
    layers = [("bpcs", "PIC", 0.01), ("alarm", "FV", 0.1)]
    scenario = hazard(lopa=(0.2, 1e-5), enabling=0.5, modifiers=0.25, layers=layers, cause_tag="FV")
    steps = rows_of(determine(sif_case(scenario)), LopaStep)
    assert [(step.kind, step.claimed, bool(step.reason)) for step in steps] == [
        ("cause", None, False),
        ("enabling", 0.5, False),
        ("layer", 0.01, True),
        ("layer", 0.1, True),
        ("modifiers", 0.25, False),
        ("sif", None, True),
    ]
    assert [step.credited for step in steps[1:]] == pytest.approx([0.5, 0.1, 1, 0.25, 0.004])
    assert [step.frequency for step in steps] == pytest.approx([0.2, 0.1, 0.01, 0.01, 0.0025, 1e-5])


@pytest.mark.parametrize(
    ("cells", "tolerable"),
    [
        ({"severity": "C_C"}, 1e-4),
        ({"severity": "CC", "category": "asset"}, 1e-2),
        ({"severity": "CD", "category": "asset"}, 1e-5),
        ({"severity": "CD", "tolerable_frequency": 1e-3}, 1e-3),
        ({"severity": 0.11}, 1e-4),
        ({"severity": 1.0}, 1e-5),
        ({"severity": 3}, 1),
        ({"severity": {"CC": 0.6, "CD": 0.4}}, 1e-4),
        ({"severity": {"CC": 0.5, "CD": 0.5}}, 1e-5),
        ({"tolerable_frequency": mix({1e-4: 0.5, 1e-5: 0.5})}, 1e-5),
    ],
)
def test_where_the_tolerable_frequency_comes_from(cells, tolerable):
    row = lopa(hazard(lopa=(1.0,), **cells), site=SITE, settings={"draws": 100})
    assert row.required_pfd == pytest.approx(tolerable)


@pytest.mark.parametrize(
    "cells",
    [{"tolerable_frequency": mix({1e-4: 0.17, 1e-5: 0.83})}, {"severity": {"CC": 17, "CD": 83}}],
)
def test_changs_table_8(cells):
    layers = [("relief", "", uniform(2e-3, 2e-2))]
    result = determine(
        sif_case(hazard(lopa=(uniform(0.01, 0.1),), layers=layers, **cells), site=SITE)
    )
    pfd = row_of(result, Spread, quantity="required_pfd")
    by_hand = (0.17e-4 + 0.83e-5) * (math.log(10) / 0.09) * (math.log(10) / 0.018)
    assert pfd.mean == pytest.approx(by_hand, rel=0.02)
    assert (pfd.p10, pfd.p50, pfd.p90) == pytest.approx((8.43e-3, 2.58e-2, 0.187), rel=0.03)
    sil = row_of(result, Spread, quantity="required_sil")
    assert (sil.p10, sil.p50, sil.p90) == (0, 1, 2)
    assert max(rows_of(result, Sensitivity), key=lambda row: row.first_order).field in cells
    assert not result.needs_qra


def test_a_severity_near_an_edge_is_drawn_by_its_memberships():
    result = determine(sif_case(hazard(lopa=(0.005,), severity=10**-0.125), site=SITE))
    shares = {row.sil: row.share for row in rows_of(result, SilShare)}
    assert shares == pytest.approx({1: 0.75, 2: 0.25}, abs=1e-4)


def test_no_draw_of_a_control_loop_earns_more_than_the_limit():
    result = determine(sif_case(hazard(lopa=(1.0, 1.0), layers=[("bpcs", "", uniform(0.0, 0.2))])))
    # Half of the draws are held at 0.1; 1 / x over the others averages 10 ln 2.
    assert row_of(result, Spread, quantity="required_pfd").mean == pytest.approx(
        5 + 5 * math.log(2), rel=1e-4
    )


def test_a_lopa_with_no_dominant_sil_needs_a_qra():
    result = determine(sif_case(hazard(lopa=(lognormal(0.01, 10), 1e-4))))
    assert result.needs_qra
    assert "needs_qra" in codes(result)


def test_crisp_inputs_are_not_sampled():
    result = determine(sif_case(hazard(lopa=(0.1, 1e-4))))
    assert rows_of(result, (Spread, SilShare, Sensitivity)) == []


def test_a_cause_that_may_never_happen_gives_finite_figures():
    result = determine(sif_case(hazard(lopa=(mix({0.0: 0.6, 0.1: 0.4}), 1e-4))))
    row = row_of(result, Determination)
    assert (row.label, row.required_rrf, row.required_pfd) == ("-", 0, None)
    assert row_of(result, Spread, quantity="required_rrf").mean == pytest.approx(400)


def test_demands_pass_only_the_layers_before_the_sif_and_a_cause_counts_once():
    cells = {"layers": [("alarm", "", 0.5), ("relief", "", 0.01)], "modifiers": 0.1}
    result = determine(
        sif_case(
            hazard("A", lopa=(2.0, 1e-4), cause="Trip", **cells),
            hazard("B", lopa=(2.0, 1e-2), cause="Trip", category="asset", **cells),
            hazard("C", lopa=(0.4, 1e-2), cause="Slip", category="asset", **cells),
        )
    )
    assert (result.demand_frequency, result.hazard_frequency) == pytest.approx((1.2, 1.2e-3))
    assert codes(result) == ["demand_above_low_mode"]


@pytest.mark.parametrize(
    ("frequency", "sil", "limit"),
    [
        (10.0, 2, 1e-3 / 0.1 / 8760 / 4),  # the PFH binds within the RRF's band
        (0.1, 2, 1e-3 / 0.1 / 8760 / 4),  # the PFH asks for more than the RRF of 40
        (100.0, 4, 1e-8),
        (1e-3, 0, None),
    ],
)
def test_in_high_demand_lopa_limits_the_pfh(frequency, sil, limit):
    # The alarm thins the demands, but a failed SIF is still failed at the next one.
    layers = [("alarm", "", 1.0 if frequency != 10 else 0.1), ("relief", "", 0.1)]
    scenario = hazard(lopa=(frequency, 2.5e-4), layers=layers)
    target = determine(sif_case(scenario, demand_mode="high")).target
    assert (target.sil, target.limit) == (sil, pytest.approx(limit))
