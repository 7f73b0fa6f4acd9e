import dataclasses
import itertools
import math

import numpy as np
import pytest
from support.designs import YEAR, random_design, with_fixed_chances
from support.plants import PLAIN, group, joint_by_listing, random_plant, sif, voted

from siltools.plant.diagram import solution_of
from siltools.plant.equipment import equipment_of
from siltools.plant.gates import any_of, at_least_of, is_defeated
from siltools.plant.joint import joint_pfd, mean_pfhs
from siltools.plant.outages import bypassed, impaired_pfds, removals
from siltools.plant.tagging import TaggedDesign
from siltools.plant.tree import tree_of
from siltools.verification import Design, Element, Group, exact

X = 1e-6 * YEAR
ONE = 1 + math.expm1(-X) / X
"""The PFDavg of one plain item."""


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


def joint(*sifs, cause="", out=()):
    equipment = equipment_of(sifs)
    return joint_pfd(equipment, cause, [bypassed(equipment, out)]).pfds[0]


def untagged(design):
    tags = tuple(tuple(((),) * len(c) for c in group.channels) for group in design.groups)
    return TaggedDesign("S", design, tags)


@pytest.mark.parametrize("seed", range(60))
def test_random_plants_agree_with_listing_every_state(seed):
    sifs, cause, out = random_plant(seed)
    assert joint(*sifs, cause=cause, out=out) == close(joint_by_listing(sifs, cause, out), 1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_one_sif_gives_its_exact_figures(seed):
    design = with_fixed_chances(random_design(seed), seed) if seed % 2 else random_design(seed)
    assert joint(untagged(design)) == close(exact(design))
    (pfh,) = mean_pfhs(equipment_of([untagged(design)]), [frozenset()])
    if any(group.voting.diagnostic for group in design.groups):
        assert pfh >= exact(design, "pfh") * (1 - 1e-6)
    else:
        assert pfh == close(exact(design, "pfh"))


@pytest.mark.parametrize("seed", range(20))
def test_a_bypass_or_a_cause_never_helps(seed):
    sifs, _, _ = random_plant(seed)
    for tag in ("X1", "X2", "X3"):
        figures = [joint(*sifs), joint(*sifs, out=[tag]), joint(*sifs, cause=tag)]
        assert all(a <= b * (1 + 1e-6) for a, b in itertools.pairwise(figures)), tag


def test_sifs_tested_on_one_day_fail_together_more_than_the_product_says():
    square = 1 + 2 * math.expm1(-X) / X - math.expm1(-2 * X) / (2 * X)
    assert joint(sif("A", "V1"), sif("B", "V2")) == close(square)
    assert square / ONE**2 == pytest.approx(4 / 3, rel=0.01)


def test_rows_without_a_tag_are_shared_with_nothing():
    assert joint(sif("A", "-"), sif("B", "-")) == close(joint(sif("A", "V1"), sif("B", "V2")))


def test_tags_are_one_item_however_they_are_spelt():
    assert joint(sif("A", "XV-1"), sif("B", "xv01")) == close(ONE)


def test_one_item_of_a_pair_carries_the_common_cause():
    pair = sif("A", group("1oo2", "V1", "V2"))
    assert joint(pair, sif("B", "V1"), sif("C", "V2")) == close(exact(pair.design))


def test_groups_that_share_an_item_take_the_largest_beta():
    low, high = (sif(n, group("1oo2", "V1", "V2", beta=b)) for n, b in (("A", 0.02), ("B", 0.1)))
    assert joint(low, high) == close(exact(high.design))


@pytest.mark.parametrize("twin", [1e-8, 1e-5])
def test_what_is_left_of_an_unlike_pair_is_a_single_channel(twin):
    pair = sif("A", group("1oo2", "V1", "V2", data={"V2": Element(twin, 5000)}))
    assert joint(pair, out=["V2"]) == close(ONE)
    assert joint(pair, cause="V2") == close(0.1 + 0.9 * ONE)


def test_what_is_left_of_a_1oo2d_group_is_a_single_channel():
    solver = Element(5e-8, YEAR, lambda_dd=5e-6)
    logic = group("1oo2D", "L1", "L2", beta=0.02, data={"L1": solver, "L2": solver})
    assert joint(sif("A", logic), out=["L1"]) == close(exact(Design(Group("1oo1", solver))))
    assert joint(sif("A", logic), sif("B", logic)) == close(exact(Design(logic[0])))


def test_voted_groups_that_two_sifs_use_fail_together_once():
    both = voted("1oo2", group("1oo2", "V1", "V2"), group("1oo1", "V3"))
    assert joint(sif("A", both), sif("B", both)) == close(exact(Design(both[0], 10 * YEAR)))


def test_a_cause_spreads_between_voted_groups_as_between_channels():
    both = sif("A", voted("1oo2", group("1oo1", "V1"), group("1oo1", "V2"), beta=0.1))
    assert joint(both, cause="V1") == pytest.approx(0.1 + 0.9 * ONE, rel=0.005)


def test_the_worse_of_differing_data_holds():
    slow = dataclasses.replace(PLAIN, test_interval=2 * YEAR)
    sifs = [sif("A", "V1"), sif("B", group("1oo1", "V1", data={"V1": slow}))]
    assert joint(*sifs) == close(1 + math.expm1(-2 * X) / (2 * X))
    assert equipment_of(sifs).items[0].disputed


def test_each_sif_is_overhauled_after_its_own_mission():
    untested = {"V1": Element(1e-10, YEAR, ptc=0, mttr=0)}
    short = sif("A", group("1oo1", "V1", data=untested), mission=5 * YEAR)
    always_down = sif("B", "V2", mission=15 * YEAR)
    assert joint(short, always_down, out=["V2"]) == close(exact(short.design))
    assert (
        not equipment_of([short, sif("C", (short.design.groups[0], *short.tags))]).items[0].disputed
    )


def test_the_rows_of_one_sif_with_one_tag_are_its_parts():
    racks = sif("A", "PLC", "PLC", group("1oo1", "PLC V1"))
    assert joint(racks) == close(exact(racks.design))
    assert joint(racks, sif("B", "PLC")) == close(1 + math.expm1(-3 * X) / (3 * X))


def test_an_item_never_backs_itself_up():
    assert joint(sif("A", group("1oo2", "V1", "V1"))) == close(ONE)


def test_a_plain_tag_is_one_of_its_family_as_a_cause_and_all_of_it_as_a_bypass():
    worse = {"PT-1C": Element(5e-6, YEAR)}
    three = sif("A", group("2oo3", "PT-1A", "PT-1B", "PT-1C", data=worse))
    assert joint(three, cause="PT-1") == joint(three, cause="PT-1A") > joint(three, cause="PT-1C")
    assert joint(three, out=["PT-1"]) == joint(three, cause="PT-1A/B") == 1
    assert joint(three, sif("B", "PT-1")) == joint(three, sif("B", "PT-1A"))
    assert joint(sif("B", "PT-1A"), cause="PT-1") == close(ONE)


def test_five_sifs_that_share_much_are_exact():
    def one(n):
        sensors = group("2oo3", *(f"P{(n + k) % 6}" for k in range(3)))
        valves = [group("1oo2", f"V{(n + k) % 7} S{n}{k}", f"V{(n + k + 3) % 7}") for k in (0, 1)]
        return sif(f"S{n}", sensors, group("1oo2D", "L1", "L2"), *valves, f"M{n % 2}")

    assert joint_pfd(equipment_of([one(n) for n in range(5)]), "P1").is_exact


def test_a_tangle_past_the_limit_gets_a_bound():
    rng = np.random.default_rng(0)

    def one(n):
        tags = rng.permutation(60)[:12].reshape(3, 4)
        return sif(f"S{n}", *(group("2oo4", *(f"X{t}" for t in four), beta=0) for four in tags))

    sifs = [one(n) for n in range(40)]
    found = joint_pfd(equipment_of(sifs))
    assert not found.is_exact
    assert 0 < found.pfds[0] <= exact(sifs[0].design)


@pytest.mark.parametrize("seed", range(40))
def test_a_diagram_equals_listing_and_its_bound_is_never_below(seed):
    rng = np.random.default_rng(seed)

    def node(depth):
        if not depth:
            return any_of(rng.integers(9, size=rng.integers(1, 3)).tolist())
        inputs = [node(depth - 1) for _ in range(rng.integers(2, 5))]
        return at_least_of(int(rng.integers(1, len(inputs) + 1)), inputs)

    top, chances = node(2 + seed % 2), rng.uniform(0, 0.4, 9)
    states = np.array(list(itertools.product([False, True], repeat=9)))
    weights = np.where(states, chances, 1 - chances).prod(axis=1)
    listed = weights @ is_defeated(top, dict(enumerate(states.T)))
    assert solution_of(top)(chances) == close(listed, 1e-12)
    for steps in (0, 20, 100):
        assert solution_of(top, steps)(chances) >= listed * (1 - 1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_impairments_agree_with_listing_every_state(seed):
    one = random_plant(seed)[0][0]
    equipment = equipment_of([one])
    tags, outages = zip(*removals(equipment), strict=True)
    listed = [joint_by_listing([one], bypassed=[tag]) for tag in tags]
    assert impaired_pfds(equipment, outages) == close(listed, 1e-5)


def test_the_pfh_of_a_pair_with_one_out_is_that_of_a_single_channel():
    equipment = equipment_of([sif("A", group("1oo2", "V1", "V2"))])
    single, lost = mean_pfhs(equipment, [frozenset({0}), frozenset({0, 1})])
    assert (single, lost) == (close(-math.expm1(-X) / YEAR), None)


def test_identical_designs_give_one_tree():
    trees = {tree_of(equipment_of([sif(n, group("1oo2", f"{n}1", f"{n}2"))])) for n in "AB"}
    assert len(trees) == 1


def test_a_caller_may_supply_the_ages_and_the_outages():
    tree = tree_of(equipment_of([sif("A", group("1oo2", "V1", "V2", beta=0))]))
    ages = {0: np.array([1e4, 1e4]), 1: np.array([2e4, 3e4])}
    pfd = tree.pfd(lambda item, _: ages[item], {0: np.array([False, True])})
    assert pfd == close([math.expm1(-0.01) * math.expm1(-0.02), -math.expm1(-0.03)])
