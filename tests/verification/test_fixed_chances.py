"""``p_tif`` and a declared ``pfd``, against calculations by hand."""

import contextlib
import dataclasses
import math

import pytest
from support.designs import YEAR, random_design, with_elements

from siltools.verification import MODELS, Design, Element, Group, NotApplicable, exact, iec61508

both_keywords = pytest.mark.parametrize("name", ["p_tif", "pfd"])


@both_keywords
@pytest.mark.parametrize("chance", [1e-12, 0.05, 1.0])
def test_a_part_with_no_rate_is_down_with_its_chance(name, chance):
    design = Design(Group("1oo1", Element(0, YEAR, **{name: chance})))
    assert exact(design) == pytest.approx(chance, rel=1e-9, abs=0)


@both_keywords
def test_a_pair_shares_beta_of_it(name):
    design = Design(Group("1oo2", Element(0, YEAR, **{name: 0.05}), beta=0.1))
    assert exact(design) == pytest.approx(1 - 0.95**0.1 * (1 - (1 - 0.95**0.9) ** 2))


def test_a_channel_that_is_certain_to_fail_leaves_its_twin_alone():
    sound = Element(1e-6, YEAR, mttr=0)
    pair = Design(Group("1oo2", [Element(0, YEAR, p_tif=1), sound], beta=0.9))
    assert exact(pair) == pytest.approx(1 + math.expm1(-0.00876) / 0.00876)


@both_keywords
def test_diagnostic_voting_keeps_it(name):
    solver = Element(5e-8, YEAR, lambda_dd=5e-6, mttr=0)
    plain, fixed = (
        Design(Group("1oo2D", element, beta=0.02))
        for element in (solver, dataclasses.replace(solver, **{name: 0.01}))
    )
    x = -math.log(0.99)
    assert exact(fixed) - exact(plain) == pytest.approx(0.02 * x + x**2 + 2 * x * 5e-8 * YEAR)
    assert exact(fixed, "pfh") - exact(plain, "pfh") == pytest.approx(2 * 5e-8 * x, rel=1e-4, abs=0)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_model_gives_a_single_part_its_declared_pfd(model):
    assert model(Design(Group("1oo1", Element(0, YEAR, pfd=2e-3)))) == pytest.approx(2e-3)


@pytest.mark.parametrize("name", [name for name in MODELS if name != "exact"])
def test_a_closed_form_adds_at_least_what_exact_does(name):
    compared = 0
    for seed in range(60):
        plain = random_design(seed, votings=("1oo1", "1oo2", "2oo3", "1oo2D", "1oo3", "2oo2"))
        declared = with_elements(plain, lambda e: dataclasses.replace(e, pfd=3e-3))
        with contextlib.suppress(NotApplicable):
            added = MODELS[name](declared) - MODELS[name](plain)
            assert added >= (exact(declared) - exact(plain)) * (1 - 1e-5), seed
            compared += 1
    assert compared >= 3


def test_a_pfh_counts_the_twin_that_is_down_by_its_declared_pfd():
    pair = [Element(0, YEAR, pfd=0.01), Element(1e-7, YEAR, mttr=0)]
    design = Design(Group("1oo2", pair, beta=0))
    assert exact(design, "pfh") == pytest.approx(1e-9, rel=1e-3, abs=0)
    assert iec61508(design, "pfh") >= 1e-9
