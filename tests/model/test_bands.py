import numpy as np
import pytest

from siltools.model.bands import DemandMode, level_label, level_of_pfh, level_of_rrf, sil_of
from siltools.model.target import Target


@pytest.mark.parametrize(
    ("rrf", "label"),
    [
        (0, "-"),
        (1, "-"),
        (1.01, "a"),
        (10, "a"),
        (0.1 * 0.1 * 0.1 / 1e-5, "1"),
        (100.000001, "2"),
        (1e4, "3"),
        (1e5, "4"),
        (100_001, "b"),
    ],
)
def test_level_of_a_required_rrf(rrf, label):
    assert level_label(int(level_of_rrf(rrf))) == label


def test_banding_is_rounding_to_nine_digits():
    values = 1e-2 * (1 + np.arange(-40, 41) * 0.37e-10)
    expected = [2 if float(f"{value:.9g}") < 1e-2 else 1 for value in values]
    assert sil_of(values).tolist() == expected


def test_a_required_pfh_lies_in_its_sils_band():
    pfh = 10 ** np.linspace(-8.99, -5.01, 57)
    assert level_of_pfh(pfh).tolist() == sil_of(pfh, DemandMode.HIGH).tolist()


def test_a_target_needs_both_its_band_and_its_limit():
    target = Target(level=2, limit=0.002, mode=DemandMode.LOW, method="lopa")
    assert target.met_by([0.001, 0.002, 0.0021]).tolist() == [True, True, False]
    band = Target(level=2, limit=0.01, mode=DemandMode.LOW, method="risk_graph")
    assert band.met_by([0.00999, 0.01]).tolist() == [True, False]


def test_level_b_is_never_met():
    assert not Target(level=5, limit=1e-4, mode=DemandMode.LOW, method="lopa").met_by(1e-9)
