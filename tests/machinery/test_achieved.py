"""The formulas for what is achieved, against published cells and independent calculations."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from siltools.machinery import (
    architecture_pfh,
    category_level,
    category_pfh,
    channel_mttfd,
    fuzzy_pfh,
    operations_per_year,
    pl_of_pfh,
    wear_mttfd,
)


def reference(shared, name):
    with (shared / "reference" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_the_markov_pfh_is_within_a_tenth_of_each_annex_k_cell(shared):
    cells = reference(shared, "iso13849-annex-k.csv")
    assert len(cells) == 17
    for cell in cells:
        pfh = category_pfh(cell["category"], float(cell["mttfd_years"]), float(cell["dc_avg"]))
        assert pfh == pytest.approx(float(cell["pfh"]), rel=0.1, abs=0)


def test_the_simplified_table(shared):
    dcs, years = {"none": 0, "low": 0.6, "medium": 0.9, "high": 0.99}, {"low": 3, "medium": 10}
    for row in reference(shared, "iso13849-simplified-pl.csv"):
        mttfd = years.get(row["mttfd_band"], 30)
        level = category_level(row["category"], mttfd, dcs[row["dc_band"]], 65)
        above_the_top = (row["category"], row["mttfd_band"]) == ("B", "high")
        assert level.table_pl == ("b" if above_the_top else row["pl"])


@pytest.mark.parametrize(("category", "years"), [("2", 20), ("3", 20), ("4", 20), ("3", 35)])
@pytest.mark.parametrize(("mttfd", "dc"), [(3, 0.6), (25, 0.9), (100, 0.99)])
def test_the_closed_form_matches_the_integrated_chain(category, years, mttfd, dc):
    rate, beta = 1 / mttfd, 0.02
    degrading, direct = 2 * (1 - beta) * (1 - dc) * rate, beta * rate
    if category == "2":
        degrading, direct = (1 - beta) * rate, (beta + (1 - beta) * (1 - dc)) * rate

    def change(_, state):
        sound, degraded, _ = state
        flow = degrading * sound - rate * degraded
        return -flow, flow, direct * sound + rate * degraded

    failures = solve_ivp(change, (0, years), (1, 0, 0), rtol=1e-9, atol=1e-13).y[2, -1]
    pfh = category_pfh(category, mttfd, dc, mission_time=years * 8760)
    assert pfh == pytest.approx(failures / (years * 8760), rel=1e-6, abs=0)


def test_a_short_mission_earns_no_credit():
    assert category_pfh("3", 30, 0.6, mission_time=8760) == category_pfh("3", 30, 0.6)


def test_the_mttfd_caps():
    assert category_pfh("1", 5000) == pytest.approx(1 / (100 * 8760), abs=0)
    assert category_pfh("3", 5000, 0.9) == category_pfh("3", 100, 0.9)
    at_100, at_2500, beyond = category_pfh("4", [100, 2500, 5000], 0.99)
    assert at_100 > at_2500 == beyond


def test_the_band_of_the_pfh_caps_the_table():
    level = category_level("1", 30)  # 1 / (30 x 8760) is 3.8e-6
    assert (level.table_pl, level.pl) == ("c", "b")
    assert [pl_of_pfh(x) for x in (1e-7, 1e-6, 3e-6, 1e-5, 1e-4)] == ["d", "c", "b", "a", ""]


def test_a_published_example_of_wear():
    # 300 days of 16 hours, a cycle of 240 s: 2778 and 56 years, and 55 from those.
    mttfds = wear_mttfd([2e7, 4e5], operations_per_year(300, 16, 240))
    assert mttfds.round().tolist() == [2778, 56]
    assert round(channel_mttfd(mttfds.round())) == 55


@pytest.mark.parametrize(
    ("category", "mttfd", "dc", "ccf", "why"),
    [
        ("B", 2.99, 0, 0, "MTTFd of 3 years or more, and it is 2.99"),
        ("1", 29.999, 0.99, 100, "MTTFd of 30 years or more, and it is 29.999"),
        ("2", 100, 0.59, 100, "DCavg of 60% or more, and it is 59%"),
        ("3", 100, 0.5999, 100, "DCavg of 60% or more, and it is 59.99%"),
        ("3", 100, 0.99, 64, "CCF score of 65 or more, and it is 64"),
        ("4", 2500, 0.9899, 100, "DCavg of 99% or more, and it is 98.99%"),
        ("4", 29, 0.99, 100, "MTTFd of 30 years or more, and it is 29"),
    ],
)
def test_less_than_the_category_needs_is_never_rounded_up(category, mttfd, dc, ccf, why):
    level = category_level(category, mttfd, dc, ccf)
    assert (level.pl, level.pfh) == ("", None)
    assert [need.endswith(why) for need in level.shortfalls] == [True]
    assert fuzzy_pfh(category, mttfd, dc) is None or "CCF" in why


@given(st.sampled_from("B1234"), *[st.floats(1, 3000)] * 2, *[st.floats(0, 1)] * 2)
def test_better_parts_never_achieve_less(category, mttfd, other_mttfd, dc, other_dc):
    level = category_level(category, mttfd, dc, 65)
    better = category_level(category, max(mttfd, other_mttfd), max(dc, other_dc), 65)
    assert better.pl >= level.pl
    assert level.pfh is None or better.pfh <= level.pfh * (1 + 1e-12)


def test_fuzzy_validation_by_hand():
    # At 89%, DC is low to 0.6 (PL a) and medium to 0.4 (PL b).
    width = np.log10(1e-5 / 3e-6)
    centre = np.average([-4.5, -5 - width / 2], weights=[0.6, 0.4 * width])
    assert fuzzy_pfh("2", 6.8, 0.89) == pytest.approx(10**centre)


@pytest.mark.parametrize("category", "23")
def test_fuzzy_validation_never_jumps(category):
    along_dc = [fuzzy_pfh(category, 6.8, dc) for dc in np.linspace(0.6, 1, 201)]
    along_mttfd = [fuzzy_pfh(category, years, 0.7) for years in np.geomspace(3, 100, 401)]
    for figures in (along_dc, along_mttfd):
        steps = np.diff(np.log(figures))
        assert steps.min() > np.log(0.85)
        assert steps.max() < 1e-9
    assert 1 < fuzzy_pfh(category, 6.8, 0.899) / fuzzy_pfh(category, 6.8, 0.901) < 1.05


@pytest.mark.parametrize(
    ("architecture", "pfh"),
    [
        ("A", 1e-6),
        ("C", 1e-7),
        ("B", 0.81 * 2e-12 * 1e5 + 0.1 * 1.5e-6),
        ("D", 0.81 * 2e-12 * (1.5 * 10 / 2 + 0.5 * 1e5 / 2) + 0.1 * 1.5e-6),
    ],
)
def test_the_architectures_by_hand(architecture, pfh):
    found = architecture_pfh(architecture, 1e-6, 2e-6, dc_1=0.9, dc_2=0.6, beta=0.1, t1=1e5, t2=10)
    assert found == pytest.approx(pfh, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "call",
    [
        lambda: category_pfh("5", 30),
        lambda: category_pfh("3", -1, 0.9),
        lambda: category_pfh("3", 30, 90),
        lambda: category_level("3", 30, 0.9, 101),
        lambda: category_level("3", float("nan"), 0.9, 70),
        lambda: architecture_pfh("D", 1e-6, 1e-6, t1=1e5),
        lambda: wear_mttfd(1e6, 0),
        lambda: pl_of_pfh(float("nan")),
    ],
)
def test_meaningless_arguments_are_refused(call):
    with pytest.raises(ValueError, match=r"must be|needs"):
        call()
