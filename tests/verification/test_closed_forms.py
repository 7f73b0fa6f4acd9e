import csv
import dataclasses
from collections import defaultdict

import pytest
from support.designs import YEAR

from siltools.verification import (
    MODELS,
    Design,
    Element,
    Group,
    NotApplicable,
    Subsystem,
    iec61508,
    isa,
    pds,
    pds_ptc,
    vdi2180,
)


def annex_b(voting, lambda_d, dc, beta, beta_d, test_interval=YEAR, ptc=1, t2=10 * YEAR, **times):
    element = Element(lambda_d * (1 - dc), test_interval, lambda_dd=lambda_d * dc, ptc=ptc, **times)
    return Design(Group(voting, element, beta=beta, beta_d=beta_d), t2)


def table(shared, name):
    with (shared / "reference" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def design_of_row(row):
    names = ("lambda_d", "dc", "beta", "beta_d", "test_interval", "mttr", "mrt", "ptc", "t2")
    return annex_b(row["voting"], **{name: float(row[name]) for name in names if name in row})


def rounds_to(value, printed):
    """A figure that is a tie at two digits may have been printed either way."""
    if not printed:
        return value > 0.1
    return float(printed) in {float(f"{value * (1 + nudge):.1e}") for nudge in (-1e-9, 1e-9)}


@pytest.mark.parametrize(
    ("name", "measure", "count"),
    [("pfd", "pfd", 600), ("imperfect-test", "pfd", 8), ("pfh", "pfh", 248)],
)
def test_iec_61508_6_tables(shared, name, measure, count):
    rows = [row for row in table(shared, f"iec61508-6-{name}.csv") if row["agrees"] == "1"]
    wrong = [r for r in rows if not rounds_to(iec61508(design_of_row(r), measure), r[measure])]
    assert (len(rows), wrong) == (count, [])


def test_iec_61508_6_worked_example(shared):
    subsystems = defaultdict(list)
    for row in table(shared, "iec61508-6-example.csv"):
        if row["part"] == "total":
            design = Design(subsystems[row["case"]])
        else:
            design = design_of_row(row)
            subsystems[row["case"]] += design.subsystems
        assert rounds_to(iec61508(design), row["pfd"]) == (row["agrees"] == "1"), row


@pytest.mark.parametrize(
    ("design", "measure", "printed"),
    [
        (annex_b("2oo3", 2.5e-6, 0.9, 0.2, 0.1), "pfd", "2.3e-4"),  # B.3.2.4, sensors
        (annex_b("1oo1", 5e-6, 0.6, 0, 0), "pfd", "8.8e-3"),  # B.3.2.4, shutdown valve
        (annex_b("1oo2", 5e-6, 0, 0.1, 0.05), "pfd", "2.7e-3"),  # table B.9
        (annex_b("1oo2", 5e-6, 0, 0.1, 0.05, ptc=0.9), "pfd", "6.0e-3"),  # table B.9
        (annex_b("1oo2", 5e-6, 0.9, 0.1, 0.05, ptc=0.9), "pfd", "4.4e-4"),  # table B.9
        (annex_b("1oo1", 5e-7, 0, 0, 0, 730), "pfh", "5.0e-7"),  # table B.10
    ],
)
def test_figures_printed_in_iec_61508_6(design, measure, printed):
    assert rounds_to(iec61508(design, measure), printed)


def test_1oo2d_by_hand():
    logic = annex_b("1oo2D", 5e-6, 0.99, 0.02, 0.01)
    down = (5e-8 * 4388 + 2 * 4.95e-6 * 8) / 9.95e-6
    both = 2 * 4.9e-8 * (4.9e-8 + 0.99 * 4.95e-6 + 4.95e-6) * down
    missed = 2 * 0.02 * 4.95e-6
    common = 0.01 * 4.95e-6 * 8 + 0.02 * 5e-8 * 4388
    for model in MODELS.values():
        assert model(logic) == pytest.approx(both * 2928 + missed * down + common)
    assert iec61508(logic, "pfh") == pytest.approx(both + missed + 1e-9, rel=1e-9, abs=0)
    perfect = Design(logic.subsystems, switchover_coverage=1)
    assert iec61508(perfect) == pytest.approx(both * 2928 + common)


def stroked(rate, ptc, partial):
    return Element(rate, YEAR, ptc=ptc, partial_interval=2190, partial_coverage=partial, mttr=0)


A, B, C = stroked(2e-6, 0.9, 0.6), stroked(5e-7, 0.8, 0.3), stroked(1e-6, 0.95, 0.5)
PLAIN = Element(2e-6, YEAR, ptc=0.9, mttr=0)
X, Y = 0.9 * 2e-6 * YEAR, 0.1 * 2e-6 * 15 * YEAR


def design(voting, channels):
    return Design(Group(voting, channels, beta=0.05), 15 * YEAR)


@pytest.mark.parametrize(
    ("model", "voting", "channels", "expected"),
    [
        # Gabriel's equations 10, 4 and 11, as in tests/cases/voting.
        (vdi2180, "1oo1", A, 0.017082),
        (vdi2180, "1oo2", [A, B], 0.000463426646),
        (vdi2180, "2oo3", [A, B, C], 0.000692544751),
        (isa, "1oo1", PLAIN, (X + Y) / 2),
        (isa, "1oo2", PLAIN, 0.95**2 * (X**2 + Y**2) / 3 + 0.05 * (X + Y) / 2),
        (
            isa,
            "2oo3",
            dataclasses.replace(PLAIN, lambda_dd=1e-5, mttr=8),
            0.95**2 * (X**2 + Y**2) + 3 * 2e-6 * 1e-5 * 8 * YEAR + 0.05 * (X + Y) / 2,
        ),
        (pds, "2oo2", dataclasses.replace(PLAIN, p_tif=1e-3), 2 * (0.00876 + 1e-3)),
        (pds, "2oo3", dataclasses.replace(PLAIN, p_tif=1e-3), 0.1 * 0.00976 + 0.01752**2),
        (pds_ptc, "1oo3", PLAIN, 0.5 * 0.05 * (X + Y) / 2 + (X + Y) ** 3 / 4),
        (pds_ptc, "1oo1", [[A, PLAIN]], 0.017082 + (X + Y) / 2),
    ],
)
def test_formulas_by_hand(model, voting, channels, expected):
    assert model(design(voting, channels)) == pytest.approx(expected, rel=1e-8)


def test_pds_factors(shared):
    for row in table(shared, "pds-c-moon.csv"):
        only_p_tif = Group(row["voting"], Element(0, YEAR, p_tif=0.1), beta=0.1)
        assert pds(Design(only_p_tif)) == pytest.approx(float(row["c_moon"]) / 100)


@pytest.mark.parametrize("model", [iec61508, isa, pds, pds_ptc])
def test_diverse_channels_take_the_worst(model):
    assert model(design("2oo3", [B, A, C])) == model(design("2oo3", A))


@pytest.mark.parametrize(
    ("model", "hardware", "why"),
    [
        (vdi2180, design("2oo2", A), "none for 2oo2"),
        (isa, design("1oo3", A), "none for 1oo3"),
        (pds, design("2oo7", A), "stop at 6"),
        (vdi2180, design("1oo1", Element(1e-6, 2 * YEAR)), r"mission time \(15 years\)"),
        (vdi2180, design("1oo1", dataclasses.replace(A, partial_interval=6570)), "9 months"),
        (vdi2180, design("1oo1", dataclasses.replace(A, partial_interval=2 * YEAR)), "multiple"),
        (vdi2180, design("1oo2", [A, Element(1e-6, 4380)]), "same test intervals"),
        (iec61508, Design(Subsystem(Group("1oo1", A), voting="1oo2", beta=0)), "voted groups"),
    ],
)
def test_a_model_that_does_not_fit_says_why(model, hardware, why):
    with pytest.raises(NotApplicable, match=why):
        model(hardware)


@pytest.mark.parametrize("model", [vdi2180, isa, pds, pds_ptc])
def test_low_demand_models_give_no_pfh(model):
    with pytest.raises(NotApplicable, match="no PFH"):
        model(design("1oo1", A), "pfh")
