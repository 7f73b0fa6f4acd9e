"""On random projects, a worse input never turns a fail into a clean pass.

Each project's limit is put just under its own figure, where the least slip would show.
"""

import copy
import csv
import io
from random import Random

import pytest
from support.quick import quick_run

ROLES = {"sensor": "PT", "logic": "UC", "final element": "XV"}


def run(tables, settings=""):
    files = {"project.toml": f"draws = 200\n{settings}"}
    for name, rows in tables.items():
        out = io.StringIO()
        writer = csv.DictWriter(out, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
        files[f"{name}.csv"] = out.getvalue() if rows else None
    return quick_run(files).status


def random_sif(random):
    mode = random.choice(("low", "low", "high"))
    tables = {"sifs": [{"sif_id": "S", "demand_mode": mode, "mission_time": "10 years"}]}
    tables |= {name: [] for name in ("devices", "elements", "field_records", "hazop", "layers")}
    for role, letters in ROLES.items():
        voting = random.choice(("1oo1", "1oo2", "2oo3", "2oo2"))
        rate = 10 ** random.uniform(-7.5, -5.8)
        device = {"device_id": letters, "lambda_du": rate, "systematic_capability": 3}
        tables["devices"].append(device | {"p_tif": random.choice(("", "", 1e-4))})
        for channel in range(1, int(voting[-1]) + 1):
            row = {"sif_id": "S", "subsystem": role, "voting": voting, "channel": channel}
            row |= {"tag": f"{letters}-{channel}", "device_id": letters, "beta": 0.05}
            row |= {"test_interval": "1 year", "ptc": random.uniform(0.7, 0.99)}
            tables["elements"].append(row)
        if random.random() < 0.4:
            hours = f"{10 ** random.uniform(4, 7):.0f} h"
            record = {"operating_hours": hours, "du_failures": random.randint(0, 3)}
            tables["field_records"].append({"device_id": letters, **record})
    return tables


def add_study(tables, random, settings):
    """Give the SIF a LOPA that needs a little more than it achieves."""
    kinds = (random.choice(("bpcs", "alarm", "alarm", "relief")) for _ in range(3))
    tables["layers"] = [
        {"scenario_id": "H", "kind": kind, "tag": f"L-{n}", "pfd": random.choice((0.01, 0.1, 0.3))}
        | {"justification": random.choice(("", "See report 7"))}
        for n, kind in enumerate(kinds)
    ]
    scenario = {"scenario_id": "H", "sif_id": "S", "cause_kind": random.choice(("", "bpcs"))}
    tables["hazop"] = [scenario | {"initiating_frequency": 0.05, "tolerable_frequency": 1e-9}]
    status = run(tables, settings)
    tables["hazop"][0]["tolerable_frequency"] = 1e-9 * status.pfd_avg / status.target_pfd / 1.001


def worsenings(tables, random):
    changes = {
        ("devices", "lambda_du"): lambda rate: rate * random.choice((1.01, 2, 10, 50)),
        ("devices", "p_tif"): lambda _: 0.05,
        ("elements", "ptc"): lambda share: share * random.uniform(0.3, 1),
        ("field_records", "du_failures"): lambda count: count + 1,
        ("hazop", "initiating_frequency"): lambda frequency: frequency * random.uniform(1, 30),
        ("layers", "pfd"): lambda pfd: min(1, pfd * random.uniform(1, 10)),
        ("machine_parts", "mttfd"): lambda years: years * random.uniform(0.2, 1),
        ("machine_parts", "dc"): lambda share: share * random.uniform(0.5, 1),
    }
    for (table, field), change in changes.items():
        if tables.get(table):
            worse = copy.deepcopy(tables)
            row = random.choice(worse[table])
            row[field] = change(row[field])
            yield field, worse
    for layer in tables.get("layers", ()):
        yield "a layer", tables | {"layers": [row for row in tables["layers"] if row is not layer]}
    table = "elements" if "elements" in tables else "machine_parts"
    for name in dict.fromkeys(row["subsystem"] for row in tables[table]):
        yield name, tables | {table: [row for row in tables[table] if row["subsystem"] != name]}


@pytest.mark.parametrize("seed", range(25))
def test_a_sif_that_fails(seed):
    random = Random(seed)
    settings = f'model = "{random.choice(("exact", "exact", "iec61508", "pds"))}"'
    tables = random_sif(random)
    sif = tables["sifs"][0]
    if sif["demand_mode"] == "low":
        add_study(tables, random, settings)
    else:
        sif["target_pfh"] = run(tables, settings).pfh / 1.001
    assert run(tables, settings).verdict == "fail"
    assert [n for n, w in worsenings(tables, random) if run(w, settings).verdict == "pass"] == []


@pytest.mark.parametrize("seed", range(15))
def test_a_machine_function_that_fails(seed):
    random = Random(seed)
    parts = []
    for name in ("input", "logic", "output"):
        category = random.choice("1233")
        for channel in {"1": ["1"], "2": ["1", "test"], "3": ["1", "2"]}[category]:
            row = {"function_id": "F", "subsystem": name, "category": category, "channel": channel}
            figures = {"mttfd": random.uniform(55, 100), "dc": random.choice((0.6, 0.9, 0.99))}
            parts.append(row | figures | {"ccf_score": 70})
    tables = {"machine_parts": parts}
    achieved = run(tables).achieved_pl
    assert achieved < "e"
    tables["machine_functions"] = [{"function_id": "F", "required_pl": chr(ord(achieved) + 1)}]
    assert run(tables).verdict == "fail"
    assert [
        name for name, worse in worsenings(tables, random) if run(worse).verdict == "pass"
    ] == []
