import csv

import numpy as np
import pytest
from support.designs import YEAR

from siltools.verification import (
    Design,
    Element,
    Group,
    Subsystem,
    architectural_sil,
    fault_tolerance,
    spurious_trip_rate,
    systematic_sil,
)


def group(voting, **values):
    return Group(voting, Element(values.pop("lambda_du", 1e-6), YEAR, **values), beta=0.1)


@pytest.mark.parametrize(
    ("subsystem", "tolerance"),
    [
        (Subsystem(group("2oo2")), 0),
        (Subsystem(group("1oo2D")), 1),
        (Subsystem(group("2oo4")), 2),
        (Subsystem(group("1oo2", hft=1)), 2),
        (Subsystem([group("1oo3"), group("2oo3")]), 1),
        (Subsystem([group("2oo3"), group("1oo2")], voting="1oo2", beta=0), 3),
        (Subsystem([group("1oo3"), group("1oo1"), group("2oo2")], voting="2oo3", beta=0), 1),
        (Subsystem(Group("1oo1", [[Element(0, YEAR, hft=1), Element(0, YEAR)]])), 0),
    ],
)
def test_fault_tolerance(subsystem, tolerance):
    assert fault_tolerance(subsystem) == tolerance


def rows(shared, name):
    with (shared / "reference" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_iec_61511_table_6(shared):
    for row in rows(shared, "route-2h.csv"):
        for hft in range(4):
            allowed = architectural_sil(
                Subsystem(group("1oo1", hft=hft)), demand_mode=row["mode"].split()[0]
            )
            assert (allowed >= int(row["sil"])) == (hft >= int(row["min_hft"])), row


def test_route_1h_at_both_ends_of_each_band(shared):
    for row in rows(shared, "route-1h.csv"):
        for sff in (float(row["sff_from"]), float(row["sff_to"]) - 1e-6):
            hardware = group(
                f"1oo{int(row['hft']) + 1}",
                lambda_du=7e-6 * (1 - sff),
                lambda_dd=7e-6 * sff,
                device_type=row["type"],
            )
            assert architectural_sil(Design(hardware), "1h") == int(row["max_sil"]), row


def test_the_weakest_subsystem_sets_the_limits():
    design = Design([group("1oo3", systematic_capability=3), group("1oo1"), group("1oo2")])
    assert architectural_sil(design) == 2
    assert architectural_sil(design, demand_mode="high") == 1
    assert architectural_sil(design, "1h") == 0  # type B, no safe failures, no tolerance
    assert systematic_sil(design) == 3
    assert systematic_sil(design.subsystems[1]) is None


@pytest.mark.parametrize(
    ("voting", "hourly"),
    [
        ("1oo1", 4e-6),
        ("1oo2", 2 * 3.6e-6 + 4e-7),
        ("2oo2", 2 * 3.6e-6**2 * 8 + 4e-7),
        ("2oo3", 6 * 3.6e-6**2 * 8 + 4e-7),
        ("3oo4", 12 * 3.6e-6**3 * 64 + 4e-7),
    ],
)
def test_spurious_trips_by_hand(voting, hourly):
    hardware = group(voting, lambda_su=3e-6, lambda_sd=1e-6)
    assert spurious_trip_rate(Design([hardware] * 2)) == pytest.approx(2 * hourly * YEAR, rel=1e-12)


def test_spurious_trips_of_unlike_channels():
    pair = [Element(0, YEAR, lambda_su=np.array([1e-6, 5e-6])), Element(0, YEAR, lambda_su=3e-6)]
    expected = np.array([0.9 * 4e-6 + 0.1 * 3e-6, 0.9 * 8e-6 + 0.1 * 5e-6]) * YEAR
    assert spurious_trip_rate(Design(Group("1oo2", pair, beta=0.1))) == pytest.approx(expected)
