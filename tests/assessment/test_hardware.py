"""From a SIF's hardware to its verdict and findings. Expected figures are worked by hand."""

import dataclasses
import math

import pytest
from support.hazards import (
    codes,
    hazard,
    lognormal,
    mix,
    record,
    row_of,
    rows_of,
    sif_case,
    subsystem,
    uniform,
)

from siltools.assessment import doubt
from siltools.assessment.doubt import sample
from siltools.assessment.hardware import achieve, verify
from siltools.assessment.status import verdict_rows
from siltools.assessment.targets import determine
from siltools.model.case import SubsystemPlan
from siltools.model.results.doubt import Sensitivity, Spread
from siltools.model.results.findings import Finding
from siltools.model.results.hardware import Contribution, PfdCurve, TimeInBand, Verification
from siltools.model.results.status import SifStatus
from siltools.model.tables.hardware import ElementRow
from siltools.model.voting import Voting
from siltools.verification import MODELS

YEAR = 8760.0


def part(rate, voting="1oo1", name="valve", capability=4, **cells):
    return subsystem(name, rate, voting=voting, systematic_capability=capability, **cells)


def with_rows(plan, **cells):
    """Return a subsystem of like channels with more cells in its element's row."""
    (group,) = plan.groups
    (old,) = group.channels[0]
    typed = record(ElementRow, plan.name, plan.name, **cells)
    row = dataclasses.replace(old.row, **{name: getattr(typed, name) for name in cells})
    channels = ((dataclasses.replace(old, row=row),),) * group.voting.n
    return dataclasses.replace(plan, groups=(dataclasses.replace(group, channels=channels),))


def voted(*plans, beta=0.1):
    groups = tuple(plan.groups[0] for plan in plans)
    return SubsystemPlan("voted", groups, Voting(1, len(groups)), (beta,))


def assess(*hardware, hazards=(), settings=None, **register):
    settings = {"draws": 2000, **(settings or {})}
    case = sif_case(*hazards, hardware=hardware, settings=settings, **register)
    determined, verified = determine(case), verify(case) if hardware else None
    sampled = sample(case, verified.model, determined.target) if verified else None
    return verdict_rows(case, determined, verified, sampled)


def status(*hardware, **details):
    return row_of(assess(*hardware, **details), SifStatus)


def test_a_pass_gives_its_margin_and_figures():
    found = status(part(1e-6), target_sil=2, settings={"model": "iec61508"})
    assert (found.status, found.achieved_sil, found.p_meets_target) == ("pass", 2, 1)
    assert (found.pfd_avg, found.rrf, found.margin) == pytest.approx((4.38e-3, 228.3, 2.283), 1e-3)
    assert found.reason.startswith("Meets SIL 2 with a margin of 2.28")


@pytest.mark.parametrize(
    ("hardware", "register", "limits", "said"),
    [
        (part(5e-6), {"target_sil": 2}, (1, 2, 4), "2.19 times the limit"),
        (part(1e-7), {"target_sil": 3}, (3, 2, 4), "allows only SIL 2 (valve has HFT 0)"),
        (part(1e-6, capability=1), {"target_sil": 2}, (2, 2, 1), "allows only SIL 1 (valve)"),
        (part(1e-6, capability=0), {"target_sil": 1}, (2, 2, 0), "allows only SIL 0 (valve)"),
        (part(1e-6), {"target_pfd": 4e-3}, (2, 2, 4), "9.5% above the limit"),
        (part(1e-6), {"target_sil": 2, "target_rrf": 500}, (2, 2, 4), "Misses its target"),
        (part(0.02 / YEAR), {"target_sil": 2}, (1, 2, 4), "on the band's edge"),
        (part(1e-3), {"target_pfd": 0.5}, (0, 2, 4), "8.76 times the limit"),
    ],
)
def test_each_limit_can_fail_a_sif_and_is_named(hardware, register, limits, said):
    found = status(hardware, settings={"model": "iec61508"}, **register)
    assert found.status == "fail"
    assert (found.sil_probabilistic, found.sil_architecture, found.sil_systematic) == limits
    assert found.achieved_sil == min(limits)
    assert said in found.reason


def test_a_failure_names_every_limit_that_falls_short():
    reason = status(part(1e-6, capability=2), target_sil=3).reason
    assert all(word in reason for word in ("PFDavg", "architecture", "systematic"))


def test_level_b_never_passes():
    found = status(part(lognormal(1e-9, 2), "1oo4"), hazards=[hazard(lopa=(1.0, 1e-6))])
    assert (found.target_label, found.target_sil, found.achieved_sil) == ("b", 4, 4)
    assert (found.status, found.p_meets_target) == ("fail", 0)


@pytest.mark.parametrize("mode", ["high", "continuous"])
@pytest.mark.parametrize("model", MODELS)
def test_high_demand_is_judged_by_pfh_and_its_own_architecture(mode, model):
    details = {"demand_mode": mode, "settings": {"model": model}}
    # Weekly tests give a PFDavg in the SIL 3 band, which is of no use in high demand.
    often_tested = status(part(2e-6, interval=168.0, hft=1), target_sil=2, **details)
    assert (often_tested.status, often_tested.sil_probabilistic) == ("fail", 1)
    assert often_tested.pfh == pytest.approx(2e-6, rel=1e-3)
    assert (often_tested.target_pfd, often_tested.target_pfh) == (None, 1e-6)
    single = status(part(2e-7), target_sil=2, **details)
    assert (single.status, single.sil_probabilistic, single.sil_architecture) == ("fail", 2, 1)
    assert status(part(2e-7, hft=1), target_sil=2, **details).status == "pass"
    assert status(part(2e-7, hft=1), target_pfh=1.5e-7, **details).status == "fail"


@pytest.mark.parametrize(("rate", "verdict"), [(9e-6, "pass"), (1.2e-5, "fail")])
def test_a_sif_cannot_pass_on_a_pfh_that_is_low_because_it_is_already_down(rate, verdict):
    rows = assess(part(rate, ptc=0.0), target_sil=1, demand_mode="high")
    found = row_of(rows, SifStatus)
    assert found.pfh == pytest.approx(-math.expm1(-rate * 5 * YEAR) / (5 * YEAR))
    assert (found.sil_probabilistic, found.status) == (1, verdict)
    assert ("while it works it fails at 1.2e-5/h" in found.reason) == (verdict == "fail")
    assert "pfh_while_often_down" in codes(rows)


@pytest.mark.parametrize(
    ("cells", "sil"),
    [
        ({}, 0),
        ({"device_type": "A"}, 1),
        ({"lambda_dd": 8.9e-7}, 1),
        ({"lambda_dd": 6e-7, "lambda_su": 3e-7}, 2),
        ({"lambda_dd": 9e-7, "device_type": "A"}, 3),
    ],
)
def test_route_1h_takes_blanks_on_the_safe_side(cells, sil):
    found = status(part(1e-7, **cells), target_sil=2, settings={"architecture": "1h"})
    assert (found.achieved_sil, found.status) == (sil, "pass" if sil >= 2 else "fail")
    assert ("SFF" in found.reason) == (sil < 3)


def test_a_dangerous_rate_is_split_by_its_coverage():
    case = sif_case(hardware=[part(None, lambda_d=1e-6, dc=0.9)], settings={"model": "iec61508"})
    assert achieve(case).pfd_avg == pytest.approx(1e-7 * YEAR / 2)
    assert row_of(verify(case), Contribution).sff == pytest.approx(0.9)


def test_an_unstated_capability_limits_nothing_and_is_warned_of():
    rows = assess(part(1e-6, capability=None), target_sil=2)
    assert row_of(rows, SifStatus).sil_systematic is None
    assert codes(rows) == ["capability_unknown", "no_systematic_capability"]


@pytest.mark.parametrize(("confidence", "verdict"), [(None, "pass"), (0.85, "pass"), (0.9, "fail")])
def test_confidence_asks_for_a_share_of_the_draws(confidence, verdict):
    settings = {"model": "iec61508", "confidence": confidence}
    found = status(part(lognormal(1e-6, 3)), target_sil=2, settings=settings)
    # The rate may be 2.283 times its median, which is 1.236 standard deviations.
    assert found.p_meets_target == pytest.approx(0.8918, abs=1e-3)
    assert found.status == verdict
    assert ("asks for 90%" in found.reason) == (verdict == "fail")


def test_confidence_never_rescues_a_failure():
    assert status(part(uniform(2e-6, 3e-6)), target_sil=2, settings={"confidence": 0.1}).status == (
        "fail"
    )


def test_confidence_holds_where_the_model_fits_the_point_values_but_not_the_draws():
    seldom = {"partial_interval": 5000.0, "partial_coverage": mix({0.0: 0.6, 0.5: 0.4})}
    valve = with_rows(part(lognormal(2e-6, 3)), **seldom)
    rows = assess(valve, target_sil=2, settings={"model": "vdi2180", "confidence": 0.9})
    found = row_of(rows, SifStatus)
    assert (found.model, found.status) == ("vdi2180", "fail")
    assert 0.5 < found.p_meets_target < 0.9
    assert row_of(rows, Finding, code="model_not_sampled").severity == "warning"


@pytest.mark.parametrize(
    ("model", "hardware", "mode"),
    [
        ("isa", part(1e-6, "1oo3"), "low"),
        ("vdi2180", part(1e-6, interval=10_000.0), "low"),
        ("pds", part(1e-6, "2oo7"), "low"),
        ("pds_ptc", part(1e-6), "high"),
        ("iec61508", voted(part(1e-6), part(2e-6, name="other")), "low"),
    ],
)
def test_exact_decides_where_the_chosen_model_does_not_fit(model, hardware, mode):
    rows = assess(hardware, target_sil=1, demand_mode=mode, settings={"model": model})
    declined, deciding = (row_of(rows, Verification, model=name) for name in (model, "exact"))
    assert (declined.pfd_avg, declined.pfh, declined.sil) == (None, None, None)
    assert declined.note.startswith("Does not apply")
    assert [row.model for row in rows_of(rows, Verification, decides=True)] == ["exact"]
    assert row_of(rows, SifStatus).pfd_avg == deciding.pfd_avg
    assert row_of(rows, Finding, code="model_not_applicable").severity == "warning"


@pytest.mark.parametrize(
    ("model", "hardware", "found"),
    [
        ("exact", part(1e-6), []),
        ("iec61508", part(1e-6), []),
        ("pds", part(1e-6, ptc=0.9), ["model_below_exact"]),
        ("pds", part(1e-6, ptc=0.5), ["model_below_exact", "other_model_lower_sil"]),
        ("pds", part(1e-6, p_tif=1e-4), []),
        ("exact", part(1e-6, p_tif=1e-4), []),
        ("iec61508", part(1e-6, p_tif=1e-4), ["model_below_exact", "p_tif_left_out"]),
        ("iec61508", part(1.5e-5), ["lambda_t_too_large"]),
        ("exact", part(1.5e-5), []),
    ],
)
def test_findings_on_the_deciding_model(model, hardware, found):
    assert codes(assess(hardware, settings={"model": model})) == found


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("k", [0.98, 0.9])
def test_1oo2d_takes_one_formula_under_every_model(model, k):
    settings = {"model": model, "switchover_coverage": k}
    rows = assess(part(1e-7, "1oo2D", lambda_dd=9e-7), settings=settings)
    down_time = 1e-7 * YEAR / 2 / 1.9e-6
    by_hand = 2 * 1e-7 * 1.9e-6 * down_time * YEAR / 3 + 2 * (1 - k) * 9e-7 * down_time
    assert row_of(rows, SifStatus).pfd_avg == pytest.approx(by_hand, rel=1e-9)
    assert row_of(rows, Contribution).hft == 1
    assert f"K = {k}" in row_of(rows, Finding, code="1oo2d_unconfirmed").message


@pytest.mark.parametrize(
    ("cells", "limit", "found"),
    [
        ({"lambda_su": 1e-5}, 0.0876, []),
        ({"lambda_su": 1e-5}, 0.08, ["spurious_trips_above_max"]),
        ({"lambda_sd": 1e-5}, 0.0, ["spurious_trips_above_max"]),
        ({}, 0.1, ["no_safe_rates"]),
    ],
)
def test_trips_are_held_against_max_str_without_failing_the_sif(cells, limit, found):
    rows = assess(part(1e-6, **cells), target_sil=2, max_str=limit)
    verdict = row_of(rows, SifStatus)
    assert (verdict.status, codes(rows)) == ("pass", found)
    assert ("max_str" in verdict.reason) == ("spurious_trips_above_max" in found)


def test_a_pass_says_which_scenario_its_target_leaves_out():
    found = status(part(1e-6), hazards=[hazard("H1", lopa=(0.01, 1e-4)), hazard("H2")])
    assert found.status == "pass"
    assert "leaves out H2" in found.reason


def test_contributions_and_the_curve():
    rows = assess(part(1e-6), part(3e-6, name="logic"), settings={"model": "iec61508"})
    shares = {row.subsystem: row.share for row in rows_of(rows, Contribution)}
    assert shares == pytest.approx({"valve": 0.25, "logic": 0.75})
    assert row_of(rows, PfdCurve).peak_pfd == pytest.approx(-math.expm1(-4e-6 * YEAR))
    in_sil_1 = 1 + math.log(0.99) / (4e-6 * YEAR)
    assert row_of(rows, TimeInBand, sil=1).share == pytest.approx(in_sil_1)


def test_no_target_and_no_design_are_not_passes():
    assert status(part(1e-6)).status == "no_target"
    assert status(target_sil=2).status == "no_design"


def test_the_files_own_claims_are_compared_and_never_used():
    rows = assess(part(5e-6), target_sil=2, stated_pfd=1e-3, stated_sil=2)
    assert row_of(rows, SifStatus).status == "fail"
    assert codes(rows) == ["stated_pfd_differs", "stated_sil_differs"]


def test_identical_hardware_is_sampled_once_and_any_difference_counts(monkeypatch):
    calls, real = [], doubt.deciding_draws
    monkeypatch.setattr(doubt, "deciding_draws", lambda *call: calls.append(1) or real(*call))
    valve = part(lognormal(1.234e-6, 3))

    def mean(hardware, sif_id="A", mission_time=5 * YEAR, **details):
        case = sif_case(hardware=[hardware], sif_id=sif_id, **{"settings": {"draws": 50}} | details)
        result = sample(dataclasses.replace(case, mission_time=mission_time), "exact", None)
        assert {row.sif_id for row in rows_of(result, Spread | Sensitivity)} == {sif_id}
        return rows_of(result, Spread)[0].mean

    first = mean(valve)
    assert mean(with_rows(valve, tag="XV-2"), "B") == first
    assert len(calls) == 1
    changes = ({"ptc": 0.9}, {"mrt": 24.0}, {"test_offset": 99.0}, {"test_interval": 4380.0})
    others = [
        *(mean(with_rows(valve, **cells)) for cells in changes),
        mean(part(lognormal(1.234e-6, 3), "2oo2")),
        mean(valve, mission_time=5.5 * YEAR),
        mean(valve, demand_mode="high"),
        mean(valve, settings={"draws": 50, "seed": 2}),
    ]
    assert len({first, *others}) == len(calls) == 9


def test_a_2oo2_group_says_that_its_trips_lack_a_common_cause():
    plan = part(1e-7, "2oo2", lambda_su=1e-6)
    blank = dataclasses.replace(plan.groups[0], betas=(), betas_d=())
    for group, warned in ((blank, True), (dataclasses.replace(blank, betas=(0.1,)), False)):
        rows = assess(dataclasses.replace(plan, groups=(group,)))
        assert ("assumed_trip_beta" in {row.code for row in rows_of(rows, Finding)}) == warned
