import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from support.advice import validated
from support.projects import edit, select, write_project

import siltools

SIFS = "sif_id,target_sil\nA,2\nB,2"
ELEMENTS = "sif_id,subsystem,device_id,test_interval\nA,final,valve,8760\nB,final,pump,8760"
HEADER = "device_id,operating_hours,du_failures\n"
SIGMA = math.log(5) / 1.645


def project(folder, records, valve=None):
    devices = [
        {"device_id": "valve", **(valve or {"lambda_du": 1e-6})},
        {"device_id": "pump", "lambda_du": 1e-6},
    ]
    tables = {"sifs": SIFS, "elements": ELEMENTS, "field_records": HEADER + records}
    return validated(folder, devices=devices, **tables)


@pytest.mark.parametrize(("failures", "hours"), [(0, 3e5), (5, 2e6), (21, 1e7)])
@pytest.mark.parametrize(
    ("valve", "handbook"),  # the handbook's distribution, per million hours
    [
        ({"lambda_du": 2e-6}, stats.expon(scale=2)),
        ({"lambda_du": 2e-6, "error_factor": 5}, stats.lognorm(SIGMA, scale=2)),
        ({"lambda_du": "1e-6..3e-6"}, stats.uniform(1, 2)),
        ({"lambda_du": "gamma(3, 2e6)"}, stats.gamma(3, scale=0.5)),
        ({"lambda_d": 1e-5, "dc": 0.8, "error_factor": 5}, stats.lognorm(SIGMA, scale=2)),
        ({"lambda_d": 1e-5, "dc": "0.7..0.9"}, stats.uniform(1, 2)),
    ],
)
def test_the_posterior_matches_numerical_integration(tmp_path, valve, handbook, failures, hours):
    mean, variance = handbook.stats("mv")
    shape, scale = mean**2 / variance, variance / mean

    def area(power=0, top=60):
        def density(rate):
            prior = rate ** (shape - 1) * math.exp(-rate / scale)
            expected = rate * hours / 1e6
            return rate**power * prior * math.exp(failures * math.log(expected) - expected)

        return integrate.quad(density, 0, top, points=[top / 15], epsabs=0, epsrel=1e-9)[0]

    whole = area()
    upper = optimize.brentq(lambda top: area(top=top) / whole - 0.7, 0.01, 30)
    update = project(tmp_path, f"valve,{hours},{failures}", valve).handbook.updates["valve"]
    assert update.lambda_du * 1e6 == pytest.approx(area(1) / whole, rel=1e-6)
    assert update.upper_70 * 1e6 == pytest.approx(upper, rel=1e-6)


@pytest.mark.parametrize(
    ("records", "advice"),
    # Two failures are expected. P(5 or more) is 0.053 and P(6 or more) 0.017; P(0 of 4) is 0.018.
    [("valve,2e6,5", None), ("valve,2e6,6", "systematic"), ("valve,4e6,0", "was recorded")],
)
def test_records_that_are_unlikely_under_the_handbook_get_a_warning(tmp_path, records, advice):
    found = [f for f in project(tmp_path, records).findings if f.code == "unlikely_field_data"]
    assert [(f.sif_id, f.row, advice in f.message) for f in found] == [("A", 2, True)] * bool(
        advice
    )


@pytest.mark.parametrize(
    ("records", "valve"),
    [
        ("valve,1e6,1\nvalve,1e6,1.5", None),
        ("valve,0,2", None),
        ("valve,1e6,1\nvalv,1e6,9", None),
        ("valve,1e6,1", {"lambda_du": 0}),
    ],
)
def test_a_bad_record_makes_its_devices_sifs_invalid_and_no_others(tmp_path, records, valve):
    found = project(tmp_path, records, valve)
    assert [bool(case.errors) for case in found.cases] == [True, False]
    assert found.handbook.updates == {}
    assert found.handbook.usable("valve") is None


def test_a_record_typed_twice_counts_twice_with_a_warning(tmp_path):
    found = project(tmp_path, "valve,1e6,1\nVALVE,1e6,1")
    assert found.handbook.updates["valve"].du_failures == 2
    assert [f.code for f in found.findings].count("repeated_record") == 1


def test_records_flow_through_reruns_changes_and_sampling(tmp_path):
    folder = write_project(tmp_path)
    siltools.run(folder)
    write_project(folder, field_records=HEADER + "pump,1000000,4\npump,500000,1")
    db = siltools.run(folder).db
    # (1 + 5) / (5e5 + 1.5e6) = 3e-6, and half a year of that is 0.01314.
    assert select(db, "SELECT sifs_computed, sifs_reused FROM runs WHERE run_id = 2") == [(1, 2)]
    assert select(db, "SELECT lambda_du FROM device_rates WHERE device_id = 'pump'") == [(3e-6,)]
    ((sif, status, pfd, cause),) = select(
        db, "SELECT sif_id, new_status, new_pfd, cause FROM changes"
    )
    assert (sif, status, pfd) == ("B", "fail", pytest.approx(0.01314))
    assert "field_records pump added" in cause
    assert "updated_lambda_du from blank to 3e-06" in cause
    assert "gamma" not in cause
    spread = "SELECT p10, p90 FROM distributions WHERE sif_id = 'B' AND quantity = 'pfd'"
    posterior = stats.gamma(6, scale=4380 / 2e6).ppf([0.1, 0.9])
    assert np.array(select(db, spread)[0]) == pytest.approx(posterior, rel=2e-3)

    for old, new, field in (
        ("500000,1", "-500000,1", "operating_hours"),
        ("-500000,1", "500000,-1", "du_failures"),
    ):
        edit(folder / "field_records.csv", old, new)
        assert siltools.run(folder).exit_status == 1
        errors = "SELECT sif_id, row, field FROM findings WHERE severity = 'error'"
        assert select(db, errors) == [("B", 3, field)]
        assert select(db, "SELECT status FROM sif_status") == [("pass",), ("invalid",), ("fail",)]
        assert select(db, "SELECT device_id FROM device_rates WHERE lambda_du IS NULL") == [
            ("pump",)
        ]
