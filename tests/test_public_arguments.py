"""The public functions refuse what has no meaning, by the argument's name."""

import math

import pytest

import siltools
from siltools.determination import level_label, level_of_rrf, required_rrf
from siltools.uncertainty import Distribution, Shape, draw, sobol_indices, summarise
from siltools.verification import Element, Group


@pytest.mark.parametrize(
    ("function", "arguments", "named"),
    [
        (level_of_rrf, [math.nan], "rrf"),
        (level_of_rrf, [[10, -5]], "rrf"),
        (level_label, [-2], "level"),
        (required_rrf, [-1, 1e-5], "frequency"),
        (required_rrf, [0.1, 0], "tolerable_frequency"),
        (required_rrf, [0.1, 1e-5, [math.nan]], "factors"),
        (draw, [Distribution(Shape.LOGNORMAL, (1e-6, 0.5)), "x"], "distribution"),
        (draw, [Distribution(Shape.UNIFORM, (2, 1)), "x"], "distribution"),
        (draw, [Distribution(Shape.MIX, (2, 1)), "x"], "distribution"),
        (summarise, [[]], "draws"),
        (summarise, [[math.nan, 1]], "draws"),
        (sobol_indices, [[1, 1, 1], {"x": [1, 2]}], "inputs"),
        (Group, [2, Element(1e-6, 8760)], "voting"),
    ],
)
def test_a_bad_argument_is_named(function, arguments, named):
    with pytest.raises(ValueError, match=named):
        function(*arguments)


@pytest.mark.parametrize("draws", [100.5, "100", 10, math.inf])
def test_a_run_takes_only_a_whole_number_of_draws(draws, tmp_path):
    with pytest.raises(siltools.UnusableError, match="draws must be a whole number"):
        siltools.run(tmp_path, draws=draws)
