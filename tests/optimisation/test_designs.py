import itertools
import runpy

import numpy as np
import pytest
from support.advice import advice, only_case, status_of, table, validated
from support.projects import ROOT, command, edit, select, write_project

import siltools
from siltools.assessment.targets import determine
from siltools.model.results.designs import DesignRow, DesignSearch
from siltools.model.results.findings import Finding
from siltools.optimisation import search as searching
from siltools.optimisation.space import Space

DEVICES = """
    device_id,lambda_du,lambda_su,error_factor,ptc,systematic_capability,purchase_cost,test_cost
    switch,1e-6,3e-6,5,0.97,1,300,100
    PT,6e-7,1e-6,3,0.98,3,2000,100
    gate,3e-6,2e-6,3,0.95,3,5000,700
    ball,1e-6,8e-7,3,0.97,3,14000,700
"""
SIF = {"sif_id": "A", "trip_loss": 900, "trip_downtime": 10, "hazard_cost": 1e6}
SIF |= {"demand_frequency": 0.05}
CHOICES = {
    "sensor": (("switch", "PT"), ("1oo1", "2oo3"), ("1 year", "3 years")),
    "final": (("gate", "ball"), ("1oo1", "1oo2", "1oo3"), ("6 months", "2 years")),
}


def element(subsystem, device, voting, interval):
    cells = {"device_id": device, "voting": voting, "test_interval": interval, "beta": 0.05}
    return {"sif_id": "A", "subsystem": subsystem, **cells}


def project(**sif):
    return {
        "devices": DEVICES,
        "sifs": [SIF | sif],
        "elements": [element(name, *(each[0] for each in own)) for name, own in CHOICES.items()],
        "options": [element(name, *map(" | ".join, own)) for name, own in CHOICES.items()],
    }


def every_design(folder, settings, sif):
    """Type each design in as a SIF of its own, and price it by hand."""
    designs = list(itertools.product(*(itertools.product(*own) for own in CHOICES.values())))
    elements = [
        element(name, *choice) | {"sif_id": f"S{number:03}"}
        for number, design in enumerate(designs)
        for name, choice in zip(CHOICES, design, strict=True)
    ]
    sifs = [SIF | sif | {"sif_id": f"S{number:03}"} for number in range(len(designs))]
    cases = validated(folder, settings, devices=DEVICES, sifs=sifs, elements=elements).cases
    prices = {"switch": (300, 100), "PT": (2000, 100), "gate": (5000, 700), "ball": (14000, 700)}
    tests = {"6 months": 2, "1 year": 1, "2 years": 1 / 2, "3 years": 1 / 3}
    worth = sum(1.05**-year for year in range(1, 21))
    for design, status in zip(designs, map(status_of, cases), strict=True):
        low = status.demand_mode == "low"
        events = 0.05 * status.pfd_avg if low else 8760 * status.pfh
        cost = (status.spurious_trip_rate * 9000 + 1e6 * events) * worth
        for device, voting, interval in design:
            purchase, test = prices[device]
            cost += int(voting[-1]) * (purchase + test * tests[interval] * worth)
        if status.status == "pass":
            yield status.pfd_avg if low else status.pfh, status.spurious_trip_rate, cost


@pytest.mark.parametrize(
    ("settings", "sif"),
    [
        ("", {"target_rrf": 30}),
        ("", {"target_sil": 3}),
        ("", {"target_sil": 2, "max_str": 0.012}),
        ('model = "isa"', {"target_rrf": 150}),  # It has no 1oo3, so exact decides some designs.
        ('model = "iec61508"\narchitecture = "1h"', {"target_sil": 1}),
        ("confidence = 0.95", {"target_sil": 2}),
        ("", {"target_sil": 2, "demand_mode": "high"}),
    ],
)
def test_the_front_is_that_of_running_every_design_as_a_sif(tmp_path, settings, sif):
    passing = list(every_design(tmp_path / "all", settings, sif))
    assert 0 < len(passing) < 96
    front = [p for p in passing if not any(q != p and all(np.less_equal(q, p)) for q in passing)]
    case = only_case(tmp_path / "one", settings, **project(**sif))
    rows = [row for row in advice(case, DesignRow) if row.on_front]
    measure = "pfh" if "demand_mode" in sif else "pfd_avg"
    found = [(getattr(r, measure), r.spurious_trip_rate, r.lifecycle_cost) for r in rows]
    assert np.array(sorted(found)) == pytest.approx(np.array(sorted(front)), rel=1e-9)
    cheapest = min(cost for _, trips, cost in passing if trips <= sif.get("max_str", 1))
    assert [r.lifecycle_cost for r in rows if r.recommended] == [pytest.approx(cheapest)]
    assert all(row.meets_target for row in rows)


@pytest.mark.parametrize("mode", ["low", "high"])
def test_the_bounds_hold_every_design_even_where_subsystems_are_often_down(tmp_path, mode):
    tables = project(demand_mode=mode) | {"devices": DEVICES.replace("e-6,", "e-5,")}
    space = Space(only_case(tmp_path, **tables), 0.05)
    picks = space.everything()
    truth = np.array([searching.verified(space, space.design(p), None).objectives for p in picks])
    low, high, _ = space.bounds(picks)
    assert np.all((low <= truth * (1 + 1e-12)) & (truth <= high * (1 + 1e-12)))


def test_every_term_of_the_cost_by_hand(tmp_path):
    devices = """
        device_id,lambda_du,lambda_su,purchase_cost,design_cost,install_cost,consumption_cost,maintenance_cost,test_cost,repair_cost,spares_cost
        XV,1e-6,1e-6,1000,200,30,4,50,600,70,800
    """
    sif = SIF | {"target_sil": 1, "startup_cost": 9000, "mission_time": "10 years"}
    options = [element("final", "XV", "1oo2", "6 months") | {"beta": 0.1, "extra_cost": 77}]
    settings = 'model = "iec61508"\nmttr = "0 h"\ndiscount_rate = 0.1'
    case = only_case(tmp_path, settings, devices=devices, sifs=[sif], options=options)
    (row,) = advice(case, DesignRow)
    worth, trips = 6.144567, (2 * 0.9 + 0.1) * 8760e-6
    pfd = (0.9 * 4380e-6) ** 2 / 3 + 0.1 * 4380e-6 / 2
    parts = [
        2 * 1230 + 77 + 9000,
        2 * (54 + 2 * 600) * worth,
        trips * ((70 + 900) * 10 + 2 * 800) * worth,
        1e6 * 0.05 * pfd * worth,
    ]
    found = [row.procurement_cost, row.operation_cost, row.trip_cost, row.hazard_cost]
    assert [*found, row.lifecycle_cost] == pytest.approx([*parts, sum(parts)])
    assert (row.recommended, row.today) == (True, False)


def test_a_blank_demand_frequency_comes_from_lopa(tmp_path):
    hazop = "scenario_id,sif_id,initiating_frequency,tolerable_frequency\nH1,A,0.2,1e-3"
    layers = "scenario_id,kind,pfd\nH1,bpcs,0.1"
    case = only_case(tmp_path, **project(demand_frequency=""), hazop=hazop, layers=layers)
    row = advice(case, DesignRow)[0]
    assert row.hazard_cost == pytest.approx(1e6 * 0.02 * row.pfd_avg * 12.46221)


@pytest.mark.parametrize(
    ("sif", "words"),
    [
        ({"target_pfd": 1.1e-4}, "No design that the options allow meets the target. The nearest"),
        ({"target_sil": 2, "max_str": 1e-4}, "meets the target and keeps max_str. Of those"),
        ({}, "has no target"),
    ],
)
def test_where_nothing_can_be_recommended_it_says_why(tmp_path, sif, words):
    case = only_case(tmp_path, **project(**sif))
    rows = advice(case, DesignRow)
    assert not any(row.recommended for row in rows)
    assert words in advice(case, DesignSearch)[0].outcome
    assert any(words in found.message for found in advice(case, Finding))
    strongest = (
        "2oo3 PT, tested every year, beta 5%",
        "1oo3 ball, tested every 6 months, beta 5%",
    )
    nearest = [(row.structures, row.meets_target, row.on_front) for row in rows if row.nearest]
    assert nearest == [(strongest, False, False)] * ("target_pfd" in sif)


def test_a_missing_cost_is_named_in_a_warning_and_on_each_design_that_it_flatters(tmp_path):
    tables = project(target_sil=2, hazard_cost="") | {"devices": DEVICES.replace("14000", "")}
    case = only_case(tmp_path, **tables)
    warned = {(f.record_key, f.field) for f in advice(case, Finding) if f.code == "missing_cost"}
    assert warned == {("ball", "purchase_cost"), ("a", "hazard_cost")}
    marks = {("ball" in row.design, row.missing_costs) for row in advice(case, DesignRow)}
    assert marks == {(True, ("purchase_cost of ball",)), (False, ())}


def test_a_search_that_is_cut_short_says_so_and_keeps_the_cheapest(tmp_path, monkeypatch):
    case = only_case(tmp_path, **project(target_sil=1))
    (best,) = (row for row in advice(case, DesignRow) if row.recommended)
    monkeypatch.setattr(searching, "MOST_VERIFIED", 4)
    assert [row for row in advice(case, DesignRow) if row.recommended] == [best]
    assert [(row.verified, row.exact) for row in advice(case, DesignSearch)] == [(4, False)]


def test_the_genetic_search_reaches_the_exact_front_of_the_compressor(monkeypatch):
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "design_search.py"))
    case = benchmark["compressor"]()
    space, target = Space(case, case.sif.demand_frequency), determine(case).target
    assert space.size >= 100_000
    assert (target.sil, target.limit) == (3, 1.7e-4)
    exact = searching.search(space, target)
    evaluated, bounds = [], space.bounds
    monkeypatch.setattr(space, "bounds", lambda p: evaluated.append(len(p)) or bounds(p))
    monkeypatch.setattr(searching, "MOST_ENUMERATED", 100_000)
    first = searching.search(space, target)
    assert (exact.exact, first.exact, first.method) == (True, False, "nsga2")
    # The last call looks again at the designs that the generations evaluated.
    assert sum(evaluated[:-1]) + first.verified < space.size / 10
    points = benchmark["points_of"]
    assert min(benchmark["volume_shares"](points(first), points(exact))) >= 0.99
    again = searching.search(space, target)
    assert (again.screened, points(again).tolist()) == (first.screened, points(first).tolist())


def test_designs_are_reused_until_a_cost_changes_and_the_command_prints_them(tmp_path):
    tables = project(target_sil=2, description="[red]Inlet")
    tables["sifs"].append({"sif_id": "B", "target_sil": 2})
    tables["elements"].append(element("final", "gate", "1oo1", "1 year") | {"sif_id": "B"})
    texts = {name: rows if isinstance(rows, str) else table(rows) for name, rows in tables.items()}
    folder = write_project(tmp_path, {"project.toml": "draws = 1000"}, **texts)
    db = siltools.run(folder).db
    first = select(db, "FROM designs")
    edit(folder / "sifs.csv", "B,,,,,2", "B,,,,,3")
    siltools.run(folder)
    assert select(db, "FROM designs") == first
    edit(folder / "devices.csv", "14000", "15000")
    siltools.run(folder)
    assert select(db, "SELECT sifs_computed FROM runs ORDER BY run_id") == [(2,), (1,), (1,)]
    ((cost, structures),) = select(
        db, "SELECT lifecycle_cost, structures FROM designs WHERE recommended"
    )
    printed = command("optimise", "--db", db).stdout
    beside = printed[printed.index("today   ") :]
    for words in (f"{cost:,.0f}", *structures, "1oo1 gate, tested every 6 months"):
        assert words in beside
    assert "[red]Inlet" in printed
    assert "No single change" in command("optimise", "b", "--db", db).stdout
    unknown = command("optimise", "AA", "--db", db)
    assert (unknown.returncode, "no SIF 'AA'" in unknown.stderr) == (2, True)
