import dataclasses
import math

import pytest
from scipy import stats
from support.hazards import codes, lognormal, row_of, rows_of, sif_case, subsystem, uniform

from siltools.assessment.doubt import sample
from siltools.assessment.plant import plant_rows
from siltools.model.bands import DemandMode
from siltools.model.results.doubt import (
    Histogram,
    PlantMisses,
    PlantSensitivity,
    PlantSpread,
    Sensitivity,
    SilShare,
    Spread,
)
from siltools.model.results.status import SifStatus
from siltools.model.settings import Settings
from siltools.model.target import Target
from siltools.verification import MODELS

SIL_2 = Target(level=2, limit=0.01, mode=DemandMode.LOW, method="assigned")
SIGMA = math.log(3) / 1.645
MEG_PUMP = [
    subsystem(name, lognormal(rate, 3), interval=hours, ptc=uniform(0.8, 0.99), p_tif=uniform(*tif))
    for name, rate, hours, tif in (
        ("transmitter", 3e-7, 8760.0, (4e-4, 6e-4)),
        ("logic", 1e-6, 8760.0, (3e-5, 7e-5)),
        ("breaker", 2e-7, 17520.0, (3e-5, 7e-5)),
    )
]


@pytest.mark.parametrize("sampling", ["lhs", "mc"])
@pytest.mark.parametrize(
    ("model", "printed", "sil"),
    [
        ("pds", (9.94e-3, 5.42e-3, 8.93e-3, 1.56e-2), (1.61, 1, 2, 2)),
        ("pds_ptc", (1.27e-2, 6.35e-3, 1.12e-2, 2.07e-2), (1.40, 1, 1, 2)),
    ],
)
def test_changs_table_5(model, printed, sil, sampling):
    settings = {"sample_models": ("pds_ptc", "pds"), "sampling": sampling}
    result = sample(sif_case(hardware=MEG_PUMP, settings=settings), "pds", SIL_2)
    for quantity, expected in (("pfd", printed), ("sil", sil)):
        row = row_of(result, Spread, method=model, quantity=quantity)
        assert (row.mean, row.p10, row.p50, row.p90) == pytest.approx(expected, rel=0.02)
    assert sum(row_of(result, Histogram, method=model).counts) == 50_000
    assert result.p_meets_target == row_of(result, SilShare, method="pds", sil=2).share
    assert result.p_meets_target_se == pytest.approx(math.sqrt(0.61 * 0.39 / 50_000), rel=0.01)


def test_a_sum_shares_out_its_variance_among_the_deciding_models_inputs():
    case = sif_case(hardware=MEG_PUMP, settings={"sample_models": ("pds_ptc",)})
    rows = rows_of(sample(case, "pds", None), Sensitivity)
    indices = {row.source_id: row.first_order for row in rows if row.field == "lambda_du"}
    assert indices == pytest.approx(
        {"transmitter": 0.072, "logic": 0.8, "breaker": 0.128}, abs=0.02
    )
    assert {row.field for row in rows} == {"lambda_du", "p_tif"}


@pytest.mark.parametrize("model", MODELS)
def test_both_channels_share_one_draw_in_every_model(model):
    case = sif_case(hardware=[subsystem("valve", lognormal(2e-7, 3), voting="1oo2")])
    rate = 2e-7 * math.exp(stats.norm.ppf(0.9) * SIGMA)
    p90 = row_of(sample(case, model, None), Spread, quantity="pfd").p90
    assert p90 == pytest.approx((rate * 8760) ** 2 / 3, rel=0.015)


def test_high_demand_samples_the_pfh():
    case = sif_case(hardware=[subsystem("relay", lognormal(5e-7, 3))], demand_mode="high")
    target = Target(level=2, limit=1e-6, mode=DemandMode.HIGH, method="assigned")
    result = sample(case, "iec61508", target)
    assert result.p_meets_target == pytest.approx(stats.norm.cdf(math.log(2) / SIGMA), abs=1e-3)
    assert row_of(result, Sensitivity, quantity="pfh").first_order > 0.98


@pytest.mark.parametrize(("rate", "share"), [(1e-6, 1), (1e-5, 0)])
def test_nothing_uncertain_is_not_sampled(rate, share):
    case = sif_case(hardware=[subsystem("valve", rate)], settings={"sample_models": tuple(MODELS)})
    result = sample(case, "exact", SIL_2)
    assert (result.p_meets_target, result.p_meets_target_se, result.rows) == (share, 0, ())


def test_a_further_model_that_does_not_fit_is_noted():
    hardware = [subsystem("valve", lognormal(1e-6, 3), voting="3oo4")]
    case = sif_case(hardware=hardware, settings={"sample_models": ("isa",), "draws": 100})
    assert codes(sample(case, "exact", SIL_2)) == ["further_model_not_sampled"]


def plant(devices, **status):
    """Return the rows of one-device SIFs, each of which misses SIL 2 in half of the draws."""
    rows = []
    for number, device in enumerate(devices):
        hardware = [subsystem(device, lognormal(0.01 / 4380, 3))]
        result = sample(sif_case(hardware=hardware, sif_id=f"{status}{number}"), "pds", SIL_2)
        verdict = {"status": "pass", "target_sil": 2, "sil_architecture": 2, **status}
        share = result.p_meets_target
        rows += result.rows
        rows.append(
            SifStatus(sif_id=f"{status}{number}", reason="", p_meets_target=share, **verdict)
        )
    return rows


def test_sifs_that_share_a_device_miss_together():
    rows = plant_rows(plant(["valve"] * 4), Settings())
    misses = rows_of(rows, PlantMisses)
    assert [row.share for row in misses] == pytest.approx([0.5, 0, 0, 0, 0.5], abs=1e-4)
    binomial = stats.binom.pmf(range(5), 4, 0.5)
    assert [row.share_if_independent for row in misses] == pytest.approx(binomial, abs=1e-4)
    spreads = {row.basis: row.sd for row in rows_of(rows, PlantSpread)}
    assert spreads == pytest.approx({"shared": 2, "independent": 1}, abs=1e-4)


def test_the_most_shared_device_is_worth_knowing_first():
    given = plant(["rare", "common", "common", "common"])
    rows = plant_rows(given, Settings())
    ranked = rows_of(rows, PlantSensitivity)
    assert [(row.source_id, row.sifs_in_doubt) for row in ranked] == [("common", 3), ("rare", 1)]
    assert [row.first_order for row in ranked] == pytest.approx([0.9, 0.1], abs=0.01)
    assert plant_rows(given[::-1], Settings()) == rows


@pytest.mark.parametrize(
    "status", [{"sil_architecture": 1}, {"sil_systematic": 1}, {"target_label": "b"}]
)
def test_a_sif_that_no_rate_can_save_misses_in_every_draw(status):
    given = plant(["valve"]) + plant(["switch"], status="fail", **status)
    given += plant(["relay"], status="no_target")
    rows = plant_rows(given, Settings())
    assert [row.misses for row in rows_of(rows, PlantMisses)] == [1, 2]
    spread = row_of(rows, PlantSpread, basis="shared")
    assert (spread.sifs, spread.sifs_sure_to_miss, spread.p_none_miss) == (2, 1, 0)


def test_a_plant_with_nothing_uncertain_has_one_number():
    passing = SifStatus(sif_id="A", status="pass", reason="", p_meets_target=1.0)
    failing = dataclasses.replace(passing, sif_id="B", status="fail", p_meets_target=0.0)
    row = row_of(plant_rows([passing, failing], Settings()), PlantMisses)
    assert (row.misses, row.share, row.share_if_independent) == (1, 1, 1)
    assert plant_rows([], Settings()) == []
