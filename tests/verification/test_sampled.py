"""The sampled exact model against the point algorithm, draw by draw."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.designs import YEAR, random_design, with_elements, with_fixed_chances

from siltools.verification import Design, Element, Group, Subsystem, exact, sampled_exact

RATES = np.logspace(-13, -3.5, 60)


def assert_just_above_exact(design):
    for measure in ("pfd", "pfh"):
        point, sampled = exact(design, measure), sampled_exact(design, measure)
        assert (point <= sampled).all(), measure
        assert (sampled <= 1.01 * point).all(), measure


@pytest.mark.parametrize("seed", range(48))
def test_random_designs(seed):
    assert_just_above_exact(random_design(seed, draws=16, scale=(1, 1e-2, 1e-6, 10)[seed % 4]))


@pytest.mark.parametrize("seed", range(24))
def test_random_designs_with_fixed_chances(seed):
    design = random_design(seed, draws=16, scale=(1, 1e-2, 10)[seed % 3])
    assert_just_above_exact(with_fixed_chances(design, seed, draws=(16, None)[seed % 2]))


@pytest.mark.parametrize("voting", ["1oo1", "2oo2", "1oo2", "2oo3", "1oo2D"])
@pytest.mark.parametrize("beta", [0, 0.1, 1])
def test_p_tif_from_none_to_certain(voting, beta):
    blind = Element(1e-6, YEAR, ptc=0.9, p_tif=np.append(np.logspace(-9, -0.01, 30), [0, 1]))
    unlike = [blind, *[Element(2e-6, 5000)] * (int(voting[3]) - 1)]
    for channels in (blind, unlike):
        group = Group(voting, channels, beta=beta)
        assert_just_above_exact(Design(group))
        assert_just_above_exact(Design([group, Group("1oo1", Element(1e-6, YEAR))]))


@pytest.mark.parametrize("voting", ["1oo1", "1oo2", "2oo3", "1oo4", "1oo8", "30oo32", "8oo16"])
@pytest.mark.parametrize("beta", [0, 0.1])
def test_like_channels_from_tiny_pfds_to_certain_failure(voting, beta):
    valve = Element(RATES, YEAR, ptc=0.9, partial_interval=2190, partial_coverage=0.6)
    assert_just_above_exact(Design(Group(voting, valve, beta=beta), 10 * YEAR))


@pytest.mark.parametrize("partial_interval", [730, 1000])
@pytest.mark.parametrize("beta", [0, 0.05])
def test_several_votes_on_both_sides_of_the_series_limit(partial_interval, beta):
    rng = np.random.default_rng(2)

    def group(voting, interval, **tests):
        rates, ptc = 10 ** rng.uniform(-8, -4.5, 300), rng.uniform(0.6, 1, 300)
        return Group(voting, Element(rates, interval, ptc=ptc, **tests), beta=beta)

    valves = group("1oo2", YEAR, partial_interval=partial_interval, partial_coverage=0.5)
    groups = [group("2oo3", 2 * YEAR), group("1oo3", 3 * YEAR), valves]
    assert_just_above_exact(Design(groups, 12 * YEAR))


@pytest.mark.parametrize("stagger", [0, YEAR / 4])
def test_covariance_between_comparable_subsystems(stagger):
    rates = np.linspace(1e-7, 6e-6, 40)
    singles = [Group("1oo1", Element(rates, YEAR, test_offset=i * stagger)) for i in range(3)]
    pair = [Element(k * rates, YEAR, test_offset=3 * stagger) for k in (4, 6)]
    assert_just_above_exact(Design(singles))
    assert_just_above_exact(Design([*singles, Group("1oo2", pair, beta=0.1)]))


def test_exposures_that_cross_anywhere_between_tests():
    rng = np.random.default_rng(1)
    channels = [
        Element(rng.lognormal(-15, 1.5, 1500), YEAR, ptc=0.9999, test_offset=offset, mttr=0)
        for offset in (0, 2000, 5000)
    ]
    assert_just_above_exact(Design(Group("2oo3", channels, beta=0.1), 4 * YEAR))


@pytest.mark.parametrize("partial_interval", [None, 730])
@pytest.mark.parametrize("offset", [0, 1000, YEAR / 2])
@pytest.mark.parametrize("beta", [0, 0.02, 0.3])
def test_an_unlike_pair_alone_and_beside_another(partial_interval, offset, beta):
    rng = np.random.default_rng(3)

    def valve(test_offset):
        rates, ptc = 10 ** rng.uniform(-7.5, -4.3, 100), rng.uniform(0.7, 1, 100)
        partial = {"partial_interval": partial_interval, "partial_coverage": 0.6}
        tests = partial if partial_interval else {}
        return Element(rates, YEAR, ptc=ptc, test_offset=test_offset, lambda_dd=1e-6, **tests)

    first, second = (Group("1oo2", [valve(0), valve(offset)], beta=beta) for _ in range(2))
    assert_just_above_exact(Design(first, 12 * YEAR))
    assert_just_above_exact(Design([first, second], 3 * YEAR))


def test_a_draw_does_not_depend_on_the_others():
    def design(rates):
        pair = [Element(rates, YEAR, ptc=0.9), Element(1e-6, YEAR, ptc=0.7)]
        return Design([Group("1oo2", pair, beta=0.1), Group("1oo1", Element(rates, 5000))])

    together = sampled_exact(design(RATES))
    alone = [sampled_exact(design(RATES[i : i + 1]))[0] for i in range(len(RATES))]
    np.testing.assert_allclose(together, alone, rtol=1e-5)


def test_draws_without_undetected_failures():
    rates = np.array([0, 1e-6])
    for element in (Element(rates, YEAR), Element(0, YEAR, lambda_dd=rates)):
        for voting in ("1oo1", "2oo3", "1oo2D"):
            assert_just_above_exact(Design(Group(voting, element, beta=0.1)))


def test_arrays_keep_their_shape_where_only_some_parts_are_uncertain():
    like = Group("2oo3", Element(RATES[30:33, None], YEAR), beta=0.1)
    voted = Subsystem(like, voting="1oo2", beta=np.array([0.01, 0.1]))
    certain = Group("1oo2", [Element(1e-6, YEAR), Element(2e-6, 5000)], beta=0.1)
    assert sampled_exact(Design([like, voted])).shape == (3, 2)
    assert_just_above_exact(Design([like, voted]))
    assert_just_above_exact(Design([like, certain]))


def test_single_numbers_give_the_point_figure():
    design = random_design(3)
    assert sampled_exact(design) == exact(design)


def test_threads_give_the_same_figures():
    designs = [
        with_elements(random_design(7), lambda e, k=k: dataclasses.replace(e, lambda_du=k * RATES))
        for k in np.linspace(0.01, 0.1, 6)
    ]
    with ThreadPoolExecutor(3) as pool:
        threaded = list(pool.map(sampled_exact, designs))
    np.testing.assert_array_equal(threaded, [sampled_exact(design) for design in designs])
