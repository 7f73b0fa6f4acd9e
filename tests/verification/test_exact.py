import dataclasses
import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import binom
from support.designs import VOTINGS, YEAR, pick, random_design, random_element, with_fixed_chances
from support.independent import dense_average, markov, pfd_at

from siltools.model.bands import sil_of
from siltools.verification import Design, Element, Group, Subsystem, exact, iec61508, pfd_curve

PLAIN_VOTINGS = tuple(voting for voting in VOTINGS if voting != "1oo2D")


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


def small_design(seed):
    """Return a design of at most four components, which a Markov chain can list."""
    rng = np.random.default_rng(seed)
    a, b, c = (
        dataclasses.replace(random_element(rng, scale=3), lambda_dd=0, mttr=0) for _ in range(3)
    )
    beta = rng.uniform(0.01, 0.2)
    shapes = [
        Group("1oo1", [[a, b]]),
        Group(pick(rng, "1oo2", "2oo2"), a, beta=beta),
        Group(pick(rng, "1oo3", "2oo3"), a, beta=beta),
        Group(pick(rng, "1oo3", "2oo3"), [a, b, c], beta=0),
        Group("1oo2", [[a, b], c], beta=0),
        [Group("1oo2", a, beta=beta), Group("1oo1", b)],
        Subsystem([Group("2oo2", [a, b]), Group("1oo1", c)], voting="1oo2", beta=0),
    ]
    return Design(shapes[seed % len(shapes)], pick(rng, 4, 6.5) * YEAR)


@pytest.mark.parametrize("seed", range(21))
def test_agrees_with_a_markov_chain(seed):
    design = small_design(seed)
    assert (exact(design), exact(design, "pfh")) == close(markov(design))


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_its_definition_on_a_dense_grid(seed):
    design = random_design(seed, votings=PLAIN_VOTINGS)
    assert exact(design) == close(dense_average(design))


@pytest.mark.parametrize("seed", range(14))
def test_fixed_chances_agree_with_a_markov_chain(seed):
    design = with_fixed_chances(small_design(seed), seed)
    assert (exact(design), exact(design, "pfh")) == close(markov(design))


@pytest.mark.parametrize("seed", range(16))
def test_fixed_chances_agree_with_the_definition(seed):
    design = with_fixed_chances(random_design(seed, votings=PLAIN_VOTINGS), seed)
    assert exact(design) == close(dense_average(design))
    curve = pfd_curve(design)
    assert curve.peak == close(pfd_at(design, np.array([curve.peak_time - 1e-6]))[0])


@pytest.mark.parametrize(
    ("voting", "rate", "pfd", "pfh"),
    [
        ("1oo1", 2e-16, 1e-12, 2e-16),  # λT/2 and λ
        ("1oo2", 3**0.5 * 1e-10, 1e-12, 3e-16),  # (λT)²/3 and λ²T
        ("1oo3", 1e-14, 2.5e-31, 1e-34),  # (λT)³/4 and λ³T²
    ],
)
def test_a_tiny_figure_keeps_its_digits(voting, rate, pfd, pfh):
    design = Design(Group(voting, Element(rate, 1e4, mttr=0), beta=0), 1e5)
    assert (exact(design), exact(design, "pfh")) == close((pfd, pfh), rel=3e-6)


@pytest.mark.parametrize("m", [1, 16, 30, 32])
def test_thirty_two_channels_follow_the_binomial_law(m):
    design = Design(Group(f"{m}oo32", Element(2e-5, YEAR, mttr=0), beta=0))
    area, _ = quad(lambda t: binom.sf(32 - m, 32, -math.expm1(-2e-5 * t)), 0, YEAR, epsabs=0)
    assert exact(design) == close(area / YEAR)


@pytest.mark.parametrize("exposure", [0.01, 1, 50, 5000])
def test_one_channel_at_any_exposure(exposure):
    design = Design(Group("1oo1", Element(exposure / YEAR, YEAR, mttr=0)))
    assert exact(design) == close(1 + math.expm1(-exposure) / exposure)


def test_weekly_partial_tests_over_thirty_years():
    valve = Element(2e-6, YEAR, ptc=0.9, partial_interval=168, partial_coverage=0.6)
    design = Design(Group("1oo2", [valve, dataclasses.replace(valve, test_offset=84)], beta=0.1))
    design = Design(design.subsystems, 30 * YEAR)
    assert exact(design) == close(dense_average(design))


def test_a_test_every_second_is_taken_as_a_slower_one():
    # 100,000 tests in the mission: one every 1.752 h.
    element = Element(1e-6, YEAR, partial_interval=1 / 3600, partial_coverage=1, mttr=0)
    assert exact(Design(Group("1oo1", element))) == close(1e-6 * 1.752 / 2, rel=1e-5)


def test_no_test_falls_before_the_offset():
    late = Element(1e-12, YEAR, test_offset=3 * YEAR, mttr=0)
    mean_age = (3 * 1.5 + 0.5) / 4 * YEAR
    assert exact(Design(Group("1oo1", late), 4 * YEAR)) == close(1e-12 * mean_age)


def test_nothing_fails_where_every_rate_is_zero():
    design = Design(Group("2oo3", Element(0, YEAR), beta=0.1))
    assert (exact(design), exact(design, "pfh")) == (0, 0)


def test_arrays_broadcast_and_match_single_numbers():
    def design(rate, beta):
        return Design(Group("1oo2", [Element(rate, YEAR), Element(1e-6, 5000)], beta=beta))

    rates, betas = np.array([[1e-7], [1e-6], [1e-5]]), np.linspace(0, 0.2, 7)
    for measure in ("pfd", "pfh"):
        singly = [[exact(design(rate, beta), measure) for beta in betas] for (rate,) in rates]
        assert exact(design(rates, betas), measure) == close(np.array(singly))


class TestDiagnosticVoting:
    logic = Group("1oo2D", Element(5e-8, YEAR, lambda_dd=4.95e-6), beta=0.02, beta_d=0.01)

    @pytest.mark.parametrize("measure", ["pfd", "pfh"])
    def test_takes_the_annex_b_formula(self, measure):
        assert exact(Design(self.logic), measure) == close(iec61508(Design(self.logic), measure))

    def test_in_series_it_counts_while_the_rest_works(self):
        valve = Group("1oo1", Element(5e-6, YEAR))
        (q1, w1), (q2, w2), both = (
            (exact(Design(parts)), exact(Design(parts), "pfh"))
            for parts in (self.logic, valve, [self.logic, valve])
        )
        assert both == close((q1 + q2 - q1 * q2, w1 * (1 - q2) + w2 * (1 - q1)))

    def test_voted_groups_keep_their_common_cause(self):
        voted = Design(Subsystem(self.logic, voting="1oo2", beta=0.1))
        assert exact(voted, "pfh") == close(0.1 * exact(Design(self.logic), "pfh"), rel=1e-3)

    def test_a_formula_above_one_still_gives_its_pfh(self):
        design = Design(Group("1oo2D", Element(1e-4, 3 * YEAR), beta=0.1))
        assert exact(design, "pfh") == close(iec61508(design, "pfh"))


@pytest.mark.parametrize("seed", range(12))
def test_curve_peak_and_band_shares_match_dense_sampling(seed):
    design = random_design(seed, scale=0.5, votings=PLAIN_VOTINGS)
    values = pfd_at(design, (np.arange(30_011) + 0.5) / 30_011 * design.mission_time)
    curve = pfd_curve(design)
    assert curve.band_shares == pytest.approx(
        np.bincount(sil_of(values), minlength=5) / len(values), abs=1e-3
    )
    assert values.max() <= curve.peak * (1 + 1e-9)
    assert curve.peak == close(pfd_at(design, np.array([curve.peak_time - 1e-6]))[0])


@pytest.mark.parametrize("partial_interval", [168, 2190])
def test_a_thinned_curve_keeps_its_peak_and_its_order(partial_interval):
    valve = Element(2e-6, YEAR, ptc=0.9, partial_interval=partial_interval, partial_coverage=0.6)
    curve = pfd_curve(Design(Group("1oo1", valve), 30 * YEAR))
    assert len(curve.times) == len(curve.pfd) <= 400
    assert (curve.times[0], curve.times[-1], curve.pfd.max()) == (0, 30 * YEAR, curve.peak)
    assert (np.diff(curve.times) >= 0).all()
