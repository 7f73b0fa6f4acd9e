import io
import math
import pickle

import numpy as np
import pytest
from scipy import stats

from siltools.model.quantities import Distribution, Shape

SHARES = np.linspace(0.001, 0.999, 41)


@pytest.mark.parametrize(
    ("shape", "parameters", "reference"),
    [
        (Shape.UNIFORM, (2, 5), stats.uniform(2, 3)),
        (Shape.LOGUNIFORM, (1e-7, 1e-5), stats.loguniform(1e-7, 1e-5)),
        (Shape.LOGNORMAL, (1e-6, 3), stats.lognorm(math.log(3) / 1.645, scale=1e-6)),
        (Shape.TRIANGULAR, (1, 2, 5), stats.triang(0.25, 1, 4)),
        (Shape.TRIANGULAR, (1, 1, 5), stats.triang(0, 1, 4)),
        (Shape.TRAPEZOID, (1, 2, 3, 6), stats.trapezoid(0.2, 0.4, 1, 5)),
        (Shape.GAMMA, (2.5, 1e6), stats.gamma(2.5, scale=1e-6)),
        (Shape.BETA, (9, 1.5), stats.beta(9, 1.5)),
    ],
)
def test_quantiles_agree_with_scipy(shape, parameters, reference):
    distribution = Distribution(shape, parameters, scale=0.5)
    np.testing.assert_allclose(distribution.quantile(SHARES), reference.ppf(SHARES) / 2, rtol=1e-9)
    assert distribution.point == pytest.approx(reference.median() / 2, rel=1e-9)


def test_a_mix_is_its_heaviest_entry_and_draws_each_by_weight():
    mix = Distribution(Shape.MIX, (5.0, 1.0, 3.0), (2.0, 3.0, 5.0))
    assert mix.point == 3.0
    assert mix.quantile(np.array([0.29, 0.31, 0.79, 0.81])).tolist() == [1, 3, 3, 5]


def test_draws_stop_at_the_ceiling():
    assert Distribution(Shape.LOGNORMAL, (0.5, 10), ceiling=1).quantile(SHARES).max() == 1


def test_a_cell_is_pickled_whole_while_its_point_value_is_first_asked_for():
    cell = Distribution(Shape.UNIFORM, (0.2, 0.4))

    class Interrupted(pickle.Pickler):
        """As by another thread, in the midst of the cell's attributes."""

        def reducer_override(self, value):
            if value is Shape.UNIFORM:
                assert cell.point == pytest.approx(0.3)
            return NotImplemented

    Interrupted(file := io.BytesIO()).dump(cell)
    assert pickle.loads(file.getvalue()) == cell
