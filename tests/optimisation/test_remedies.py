"""Each remedy is typed into the elements table, and the SIF is read and judged afresh."""

import random
import re

import numpy as np
import pytest
from support.advice import advice, only_case, status_of

from siltools.model.results.designs import Headroom, Remedy
from siltools.optimisation.headroom import FACTORS
from siltools.optimisation.intervals import last_within_risk

SIMPLE = 'model = "iec61508"\nmttr = "0 h"'
MODELS = ("exact", "exact", "exact", "iec61508", "vdi2180", "isa", "pds", "pds_ptc")


def one_valve(rate, sif=None, device=None, **element):
    return {
        "sifs": [{"sif_id": "A", **(sif or {"target_sil": 2})}],
        "devices": [{"device_id": "XV", "lambda_du": rate, **(device or {})}],
        "elements": [
            {
                "sif_id": "A",
                "subsystem": "final",
                "device_id": "XV",
                "test_interval": 8760,
                **element,
            }
        ],
    }


def test_a_passing_sif_gets_its_longest_interval_and_headroom(tmp_path):
    # 1e-6 x T / 2 < 0.01 up to 20,000 h, or 27.4 months; at a year the rate may rise 2.28 times.
    case = only_case(tmp_path, SIMPLE, **one_valve(1e-6))
    (remedy,) = advice(case, Remedy)
    assert (remedy.kind, remedy.test_interval) == ("longest_interval", 27 * 730)
    assert remedy.pfd_avg == pytest.approx(1e-6 * 27 * 730 / 2)
    (room,) = advice(case, Headroom)
    assert (room.factor, room.max_lambda_du) == (2.2, pytest.approx(2.2e-6))


def test_a_failing_sif_gets_each_single_change_that_mends_it(tmp_path):
    case = only_case(tmp_path, SIMPLE, **one_valve(4e-6))
    found = [(row.kind, row.test_interval, row.pfd_avg) for row in advice(case, Remedy)]
    assert found == [
        ("longest_interval", 6 * 730, pytest.approx(4e-6 * 4380 / 2)),
        ("partial_test", 3 * 730, pytest.approx(4e-6 * (0.6 * 2190 + 0.4 * 8760) / 2)),
        ("add_channel", None, pytest.approx((0.9 * 0.03504) ** 2 / 3 + 0.1 * 0.03504 / 2)),
    ]
    assert advice(case, Headroom) == []


def test_what_a_remedy_assumes_is_a_setting(tmp_path):
    settings = f'{SIMPLE}\nremedy_partial_coverage = "70%"\nremedy_beta = 0.2'
    _, partial, channel = advice(only_case(tmp_path, settings, **one_valve(4e-6)), Remedy)
    assert partial.pfd_avg == pytest.approx(4e-6 * (0.7 * 2920 + 0.3 * 8760) / 2)
    assert channel.pfd_avg == pytest.approx((0.8 * 0.03504) ** 2 / 3 + 0.2 * 0.03504 / 2)


@pytest.mark.parametrize(
    ("tables", "kinds", "words"),
    [
        (one_valve(1e-8, {"target_sil": 3}), ["add_channel"], "1oo1 becomes 1oo2"),
        (one_valve(1e-8, {"target_sil": 4}), ["none"], "nearest, which is not enough: add a"),
        (one_valve(1e-8, None, {"systematic_capability": 1}), ["none"], "systematic capability"),
        (one_valve(1e-8, {"target_rrf": 1e6}), ["none"], "beyond one SIF"),
        (one_valve(5e-5, ptc=0.5), ["none"], "The nearest"),
        (
            one_valve(4e-6, None, {"description": "Circuit breaker"}),
            ["longest_interval", "add_channel"],
            "6 months",
        ),
    ],
)
def test_no_test_is_offered_where_it_cannot_help(tmp_path, tables, kinds, words):
    found = advice(only_case(tmp_path, **tables), Remedy)
    assert [row.kind for row in found] == kinds
    assert words in found[0].change
    assert (found[0].pfd_avg is None) == (kinds == ["none"])


def test_a_longer_interval_never_mends_a_pfh(tmp_path):
    # The exact PFH of one channel falls as the interval grows, since a failed SIF cannot fail.
    tables = one_valve(1.1e-5, {"target_sil": 1, "demand_mode": "high"})
    assert [row.kind for row in advice(only_case(tmp_path, **tables), Remedy)] == ["add_channel"]


def test_no_interval_is_offered_to_a_sif_that_passes_by_being_down(tmp_path):
    case = only_case(tmp_path, **one_valve(1.02e-5, {"target_sil": 1, "demand_mode": "high"}))
    assert status_of(case).status == "pass"
    assert [(row.kind, "cannot fail again" in row.change) for row in advice(case, Remedy)] == [
        ("none", True)
    ]


def test_headroom_stops_where_the_safe_failure_fraction_does(tmp_path):
    # Type B with no redundancy needs 90% for SIL 2, so lambda_du may reach 1e-6 / 9.
    tables = one_valve(2e-8, None, {"lambda_su": 1e-6})
    (room,) = advice(only_case(tmp_path, 'architecture = "1h"', **tables), Headroom)
    assert room.factor == 5.5


def random_sif(folder, seed):
    """Return a SIF whose target is near enough for small changes to matter."""
    pick = random.Random(seed).choice
    mode = pick(["low", "low", "low", "high"])
    devices, elements = [], []
    for name in ("sensor", "logic", "final")[pick([0, 0, 1]) :]:
        rate = pick([1e-7, 3e-7, 1e-6, 2e-6])
        devices.append({"device_id": name, "lambda_du": rate, "lambda_su": 30 * rate})
        devices[-1] |= {"ptc": pick([1, 0.98, 0.9]), "lambda_dd": pick([0, 1e-6])}
        elements.append({"sif_id": "A", "subsystem": name, "device_id": name, "beta": 0.05})
        elements[-1] |= {"voting": pick(["1oo1", "1oo1", "1oo2", "2oo3", "2oo2"])}
        elements[-1] |= {"test_interval": pick([4380, 8760, 10000, 26280])}
    if pick([True, False]):
        elements[-1] |= {"partial_interval": 2190, "partial_coverage": 0.5}
    settings = f'model = "{pick(MODELS)}"\narchitecture = "{pick(["iec61511", "1h"])}"\n'
    if seed % 5 == 0:
        settings += "confidence = 0.9"
        devices[0]["error_factor"] = 4
    sif = {"sif_id": "A", "demand_mode": mode}
    tables = {"sifs": [sif], "devices": devices, "elements": elements}
    today, margin = status_of(only_case(folder, settings, **tables)), pick([0.5, 0.8, 1.3, 4])
    if mode == "low":
        sif["target_pfd"] = f"{today.pfd_avg * margin:.2e}"
    else:
        sif["target_pfh"] = f"{today.pfh * margin:.2e}"
    return settings, tables


def mended(row, remedy, hours):
    row = dict(row)
    if remedy.subsystem not in (None, row["subsystem"]):
        return row
    if remedy.kind == "add_channel":
        row["voting"] = re.search(r"becomes (\w+)", remedy.change)[1]
    elif remedy.kind == "partial_test":
        row |= {
            "partial_interval": f"{hours} h",
            "partial_coverage": row.get("partial_coverage", 0.6),
        }
    else:
        row["test_interval"] = f"{hours} h"
        if row.get("partial_interval", 0) >= hours:
            del row["partial_interval"], row["partial_coverage"]
    return row


@pytest.mark.parametrize("seed", range(50))
def test_advice_holds_when_it_is_typed_into_the_tables(tmp_path, seed):
    settings, tables = random_sif(tmp_path, seed)
    case = only_case(tmp_path, settings, **tables)

    def judged(settings=settings, **changed):
        return status_of(only_case(tmp_path, settings, **tables | changed))

    remedies = advice(case, Remedy)
    assert remedies
    for remedy in (row for row in remedies if row.kind != "none"):
        hours = remedy.test_interval
        status = judged(elements=[mended(row, remedy, hours) for row in tables["elements"]])
        assert status.status == "pass"
        assert status.pfd_avg == pytest.approx(remedy.pfd_avg, rel=1e-9)
        assert status.achieved_sil == remedy.achieved_sil
        assert remedy.p_meets_target in (None, status.p_meets_target)
        if remedy.kind.endswith("interval") and remedy.pfh is None and hours < case.mission_time:
            later = 730 * (hours // 730 + 1)
            longer = judged(elements=[mended(row, remedy, later) for row in tables["elements"]])
            assert longer.status == "fail"

    def with_rate(room, factor):
        devices = [
            row | {"lambda_du": f"{row['lambda_du'] * factor} /h"}
            if row["device_id"] == room.device_id
            else row
            for row in tables["devices"]
        ]
        return judged(settings.replace("confidence = 0.9", ""), devices=devices)

    for room in advice(case, Headroom):
        assert with_rate(room, room.factor).status == "pass"
        beyond = with_rate(room, FACTORS[room.factor < FACTORS][0])
        assert beyond.status == "fail" or (beyond.demand_mode == "high" and beyond.pfd_avg > 0.1)


def test_the_random_sifs_meet_every_kind_of_remedy(tmp_path):
    kinds = set()
    for seed in (seed for seed in range(50) if seed % 5):  # Sampling is the slow part.
        settings, tables = random_sif(tmp_path, seed)
        kinds |= {row.kind for row in advice(only_case(tmp_path, settings, **tables), Remedy)}
    assert kinds == {"longest_interval", "shorter_interval", "partial_test", "add_channel", "none"}


@pytest.mark.parametrize(
    ("rate", "ptc", "why"),
    [("2.5e-6", 0.99, ""), ("2e-6..3e-6", 0.99, "of the draws"), ("2.5e-6", 1, "coverage")],
)
def test_a_remedy_says_where_its_pass_would_be_provisional(tmp_path, rate, ptc, why):
    # Ten months give 9.95e-3 at 2.5e-6, which only half of the range meets. A coverage of 70%
    # leaves 3.3e-2 to the overhaul alone.
    case = only_case(
        tmp_path,
        sifs="sif_id,target_sil,mission_time\nS,2,100 months",
        devices=f"device_id,lambda_du,ptc\nXV,{rate},{ptc}",
        elements="sif_id,subsystem,device_id,test_interval,mttr\nS,final,XV,1 year,0 h",
    )
    remedy = advice(case, Remedy)[0]
    assert why in remedy.caveat if why else not remedy.caveat


@pytest.mark.parametrize("guess", [np.sqrt, np.square, np.ones_like, np.zeros_like, np.flip])
def test_guesses_do_not_move_the_last_place_within_the_risk(guess):
    rng = np.random.default_rng(3)
    for size in rng.integers(1, 200, 40):
        ratios = np.cumsum(rng.exponential(rng.uniform(0.5, 20) / size, size))
        ratios[0] = min(ratios[0], 1)
        tried = {place: (ratio, ratio > 1) for place, ratio in enumerate(ratios.tolist())}
        found = last_within_risk(guess(np.arange(1.0, size + 1)), tried.pop, 0)
        assert found == np.count_nonzero(ratios <= 1) - 1
