import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.hazards import calibration, lognormal, mix, uniform

from siltools.determination import risk_graph
from siltools.model.quantities import Distribution, Shape

OFFSHORE = calibration("offshore")


@pytest.mark.parametrize(
    ("name", "demands", "beyond"), [("offshore", (0, 1, 2, 3), 4), ("iec61511", (1, 2, 3), 5)]
)
def test_labels_give_the_graphs_level_crisp_and_fuzzy_alike(name, demands, beyond):
    for c, f, p, w in itertools.product(range(4), range(2), range(2), demands):
        level = (1 + c + f + p if c else 1) + w - 4
        label = "-" if level < 0 else "a" if level == 0 else "b" if level >= beyond else str(level)
        path = risk_graph(f"C{'ABCD'[c]}", f"F{'AB'[f]}", f"P{'AB'[p]}", f"W{w}", calibration(name))
        assert (path.label, path.fuzzy_label, list(path.shares.values())) == (label, label, [1])


def test_the_offshore_graph_has_the_papers_52_rules():
    assert len(OFFSHORE.rules) == 52


@pytest.mark.parametrize(
    "cells", [("C_C", "Fa", "p b", "W₂"), ("cc", "F-A", "PB: none", "W2 - likely")]
)
def test_labels_as_people_write_them(cells):
    assert risk_graph(*cells, OFFSHORE).path == ("CC", "FA", "PB", "W2")


def test_a_number_on_an_edge_takes_the_worse_class():
    assert risk_graph(0.1, 0.3 / 3, "PA", 1.0, OFFSHORE).path == ("CC", "FB", "PA", "W3")
    assert risk_graph(0.0999, 0.0, "PA", 0.0, OFFSHORE).path == ("CB", "FA", "PA", "W0")
    assert risk_graph("CB", "FA", "PA", 0.03, calibration("iec61511")).path[-1] == "W2"


@pytest.mark.parametrize(
    ("demand", "shares", "label"),
    [
        (0.1, {1: 0.5, 2: 0.5}, "2"),
        (10**-0.875, {1: 0.25, 2: 0.75}, "2"),
        (10**-1.125, {1: 0.75, 2: 0.25}, "1"),
        (10**-0.75, {2: 1}, "2"),
        (uniform(0.03, 10**-1.125), {1: 0.8, 2: 0.2}, "1"),
        (uniform(0.03, 0.3), {1: 0.5, 2: 0.5}, "2"),
        (mix({0.03: 0.6, 0.3: 0.4}), {1: 0.6, 2: 0.4}, "1"),
        ({"W1": 30, "W2": 70}, {1: 0.3, 2: 0.7}, "2"),
        (Distribution(Shape.TRIANGULAR, (0.2, 0.3, 0.5)), {2: 1}, "2"),
        (lognormal(0.3, 1.5), {2: 1}, "2"),
    ],
)
def test_shares_of_an_uncertain_demand(demand, shares, label):
    path = risk_graph("CC", "FA", "PB", demand, OFFSHORE)
    assert path.shares == pytest.approx(shares)
    assert path.fuzzy_label == label


def test_rules_fire_by_minimum_and_combine_by_maximum():
    path = risk_graph({"CB": 0.3, "CC": 0.7}, "FA", "PB", {"W2": 0.6, "W3": 0.4}, OFFSHORE)
    assert path.degrees == pytest.approx({1: 0.3, 2: 0.6, 3: 0.4})
    assert path.label == "2"


def test_equal_weights_take_the_worse_class():
    assert risk_graph({"CC": 0.5, "CB": 0.5}, "FA", "PB", "W2", OFFSHORE).path[0] == "CC"


def test_b_lies_next_to_the_graphs_highest_sil():
    assert risk_graph("CD", "FB", "PB", {"W1": 0.7, "W2": 0.3}, OFFSHORE).fuzzy_label == "3"
    assert risk_graph("CD", "FB", "PB", {"W1": 0.5, "W2": 0.5}, OFFSHORE).fuzzy_label == "b"


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("CE", "FA", "PA", "W1"), "no severity class 'CE'"),
        (("CB", 25.0, "PA", "W1"), "at most 1"),
        (("CB", "FA", 0.5, "W1"), "PA, PB\\."),
        (("CB", "FA", "PA", "W0"), "W1, W2, W3"),
        (("CB", "FA", "PA", -1.0), "at least 0"),
    ],
)
def test_a_cell_with_no_class_is_refused(cells, said):
    with pytest.raises(ValueError, match=said):
        risk_graph(*cells, calibration("iec61511"))


@given(st.floats(1e-4, 30), st.sampled_from([0, 0.1, 0.25, 0.5, 3]))
def test_a_numbers_memberships_add_up_to_one_and_peak_in_its_class(number, overlap):
    reading = risk_graph(number, "FA", "PA", "W1", OFFSHORE, overlap).readings[0]
    assert sum(reading.degrees.values()) == pytest.approx(1)
    assert reading.degrees[reading.chosen] >= 0.5 - 1e-6
