"""What must hold for any design, on seeded random ones."""

import contextlib
import dataclasses

import numpy as np
import pytest
from support.designs import YEAR, random_design, with_elements

from siltools.verification import (
    MODELS,
    Design,
    Element,
    Group,
    NotApplicable,
    exact,
    spurious_trip_rate,
)

WORSENINGS = {
    "lambda_du": lambda e: dataclasses.replace(e, lambda_du=e.lambda_du * 1.5),
    "lambda_dd": lambda e: dataclasses.replace(e, lambda_dd=e.lambda_dd + 1e-5),
    "ptc": lambda e: dataclasses.replace(e, ptc=max(e.ptc * 0.9, e.partial_coverage)),
    "partial_coverage": lambda e: dataclasses.replace(e, partial_coverage=e.partial_coverage / 2),
    "mttr": lambda e: dataclasses.replace(e, mttr=e.mttr + 24),
}
MOON = ("1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4")


@pytest.mark.parametrize("worsen", WORSENINGS.values(), ids=WORSENINGS)
def test_pfd_never_falls_when_one_element_gets_worse(worsen):
    for seed in range(30):
        design = random_design(seed, votings=MOON)
        chosen = design.elements[seed % len(design.elements)]
        worse = with_elements(design, lambda e, chosen=chosen: worsen(e) if e is chosen else e)
        assert exact(worse) >= exact(design) * (1 - 1e-7), seed


@pytest.mark.parametrize("name", MODELS)
def test_no_model_falls_when_every_rate_rises(name):
    compared = 0
    for seed in range(60):
        design = random_design(seed, votings=("1oo1", "1oo2", "2oo3"))
        with contextlib.suppress(NotApplicable):
            before = MODELS[name](design)
            assert MODELS[name](with_elements(design, WORSENINGS["lambda_du"])) > before, seed
            compared += 1
    assert compared >= 5


@pytest.mark.parametrize("seed", range(30))
def test_order_does_not_matter(seed):
    design = with_elements(
        random_design(seed), lambda e: dataclasses.replace(e, lambda_su=e.lambda_du)
    )
    backward = with_elements(design, lambda e: e, order=lambda items: list(items)[::-1])
    assert exact(backward, "pfh") == pytest.approx(exact(design, "pfh"), rel=1e-7, abs=0)
    for model in (*MODELS.values(), spurious_trip_rate):
        with contextlib.suppress(NotApplicable):
            assert model(backward) == pytest.approx(model(design), rel=1e-7, abs=0)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(("voting", "beta"), [("1oo1", 0), ("1oo2", 0), ("1oo2", 0.1), ("2oo3", 0)])
def test_every_model_tends_to_exact_for_small_rates_and_perfect_tests(name, voting, beta):
    exposures = np.array([1e-2, 1e-3, 1e-4, 1e-5])
    design = Design(Group(voting, Element(exposures / YEAR, YEAR, mttr=0), beta=beta))
    assert (np.abs(MODELS[name](design) / exact(design) - 1) < 2 * exposures).all()


@pytest.mark.parametrize("name", ["iec61508", "vdi2180", "pds_ptc"])
@pytest.mark.parametrize("voting", ["1oo1", "1oo2"])
def test_tiered_models_tend_to_exact_where_single_failures_dominate(name, voting):
    valve = Element(1e-12, YEAR, ptc=0.9, partial_interval=2190, partial_coverage=0.6, mttr=0)
    design = Design(Group(voting, valve, beta=0.1))
    assert MODELS[name](design) == pytest.approx(exact(design), rel=1e-6, abs=0)


@pytest.mark.parametrize("voting", ["1oo1", "2oo2", "1oo3", "2oo4", "3oo4", "2oo6"])
@pytest.mark.parametrize("measure", ["pfd", "pfh"])
def test_annex_b_tends_to_exact_for_any_voting(voting, measure):
    design = Design(Group(voting, Element(1e-11, YEAR, mttr=0), beta=0))
    assert MODELS["iec61508"](design, measure) / exact(design, measure) == pytest.approx(1)
