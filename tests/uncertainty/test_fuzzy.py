import math

import numpy as np
import pytest
from support.hazards import mix, uniform

from siltools.uncertainty.fuzzy import FuzzySet, centre_of_area, fuzzify, rank_opinion

TERMS = {"low": FuzzySet(-math.inf, -math.inf, 0, 1), "high": FuzzySet(0, 1, math.inf, math.inf)}


@pytest.mark.parametrize(
    ("quantity", "low", "high"),
    [
        (0.76, 0.24, 0.76),  # Sohani (2013), figure 3.1
        (uniform(0.2, 0.7), 0.8, 0.7),
        (mix({0.0: 0.25, 0.8: 0.75}), 0.4, 0.6),
    ],
)
def test_degrees_of_a_number_a_range_and_a_mix(quantity, low, high):
    assert fuzzify(quantity, TERMS) == pytest.approx({"low": low, "high": high})


@pytest.mark.parametrize("seed", range(20))
def test_an_opinions_rank_is_the_highest_product_on_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    opinion, term = np.sort(rng.uniform(0.1, 3, (2, 4)))
    x = np.linspace(0.1, 3, 400_001)
    axis = np.log if seed % 2 else np.asarray
    product = np.interp(x, opinion, [0, 1, 1, 0]) * np.interp(axis(x), axis(term), [0, 1, 1, 0])
    ranked = rank_opinion(FuzzySet(*opinion), FuzzySet(*term, logarithmic=bool(seed % 2)))
    assert ranked == pytest.approx(product.max(), abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_centre_of_area_is_that_of_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    corners, degrees = np.sort(rng.uniform(0, 5, (4, 4))), rng.uniform(0, 1, 4)
    x = np.linspace(0, 5, 100_001)
    sets = np.array([np.interp(x, each, [0, 1, 1, 0]) for each in corners])
    outline = np.minimum(sets, degrees[:, None]).max(axis=0)
    shapes = {place: FuzzySet(*each) for place, each in enumerate(corners)}
    centre = centre_of_area(dict(enumerate(degrees)), shapes)
    assert centre == pytest.approx(np.average(x, weights=outline), abs=1e-6)


def test_no_fired_rule_has_no_centre():
    with pytest.raises(ValueError, match="no rule fires"):
        centre_of_area({"low": 0.0}, TERMS)
