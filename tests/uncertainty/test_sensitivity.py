import math

import numpy as np
import pytest
from support.hazards import lognormal, mix, uniform

from siltools.uncertainty import draw, sobol_indices


@pytest.mark.parametrize("sampling", ["lhs", "mc"])
def test_the_ishigami_function(sampling):
    x = {name: draw(uniform(-math.pi, math.pi), name, sampling=sampling) for name in "123"}
    output = np.sin(x["1"]) * (1 + 0.1 * x["3"] ** 4) + 7 * np.sin(x["2"]) ** 2
    first, second = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 7**2 / 8
    total = first + second + 0.1**2 * math.pi**8 * (1 / 18 - 1 / 50)
    expected = {"1": first / total, "2": second / total, "3": 0}
    assert sobol_indices(output, x) == pytest.approx(expected, abs=0.012)


def test_a_product_of_lognormals():
    factors = {"wide": 3.0, "narrow": 2.0}
    x = {name: draw(lognormal(1, factor), name) for name, factor in factors.items()}
    variances = {name: (math.log(factor) / 1.645) ** 2 for name, factor in factors.items()}
    total = math.expm1(sum(variances.values()))
    expected = {name: math.expm1(variance) / total for name, variance in variances.items()}
    assert sobol_indices(x["wide"] * x["narrow"], x) == pytest.approx(expected, abs=0.02)


def test_a_long_tail_still_explains_itself():
    rate = draw(lognormal(1e-6, 10), "rate")
    assert sobol_indices(rate, {"rate": rate})["rate"] > 0.9


def test_a_mix_explains_itself_whatever_the_order_of_the_draws():
    value = np.sort(draw(mix({1.0: 0.17, 2.0: 0.83}), "mix"))
    assert sobol_indices(value, {"mix": value})["mix"] == pytest.approx(1)
    assert sobol_indices(np.arange(value.size), {"same": np.ones(value.size)})["same"] < 1e-9


def test_an_input_that_does_not_matter_gets_next_to_nothing_from_few_draws():
    output = draw(uniform(0, 1), "output", 400)
    idle = {str(number): draw(uniform(0, 1), str(number), 400) for number in range(50)}
    assert np.mean(list(sobol_indices(output, idle).values())) < 0.01


def test_an_output_that_does_not_vary_has_no_index():
    x = draw(uniform(1, 2), "x", 1000)
    assert sobol_indices(0.1 * x / x, {"x": x}) == {"x": 0}
