import pytest
from support.advice import validated

from siltools.optimisation.space import Space

TABLES = {
    "sifs": "sif_id,target_sil\nA,2",
    "devices": "device_id,lambda_du\nPT,1e-6\nXV,2e-6\nXV2,1e-6\nSOV,5e-7",
    "elements": """
        sif_id,subsystem,device_id,test_interval
        A,sensor,PT,8760
        A,final,XV,8760
        A,final,SOV,8760
    """,
}


def read(folder, *rows):
    options = [{"sif_id": "A", "subsystem": "sensor", **row} for row in rows]
    return validated(folder, **TABLES, options=options)


def variants(folder, *rows):
    (case,) = read(folder, *rows).cases
    assert case.errors == ()
    changed = {options.plan.name for options in case.options}
    found = (variant for own in Space(case, 0).variants for variant in own)
    return {v.text: v.choice.extra_cost for v in found if v.plan.name in changed}


@pytest.mark.parametrize(
    "cell",
    [
        {"test_interval": "6 months|2 years"},
        {"test_interval": "4380 | 17520"},
        {"test_interval": "6 | 24 months"},
        {"Proof test interval (years)": "0,5 | 2"},
        {"test_interval": "6 months\n2 years | 24 months"},
    ],
)
def test_lists_take_units_as_single_cells_do(tmp_path, cell):
    expected = {"1oo1 PT, tested every 6 months", "1oo1 PT, tested every 2 years"}
    assert variants(tmp_path, cell).keys() == expected


def test_rows_add_up_and_a_list_of_costs_prices_the_betas(tmp_path):
    first = {"voting": "1oo1 | 1oo2", "beta": "10 | 2%", "extra_cost": "0 | 500"}
    second = {"voting": "2oo3", "beta": "0.05", "extra_cost": 90}
    assert variants(tmp_path, first, second) == {
        "1oo1 PT, tested every year": 0,
        "1oo2 PT, tested every year, beta 10%": 0,
        "1oo2 PT, tested every year, beta 2%": 500,
        "2oo3 PT, tested every year, beta 5%": 90,
    }


@pytest.mark.parametrize(
    "cells", [{"device_id": "xv | XV2"}, {"device_id": "XV2", "replaces": "xv"}]
)
def test_a_device_replaces_only_its_like(tmp_path, cells):
    assert "1oo1 SOV + XV2, tested every year" in variants(
        tmp_path, {"subsystem": "Final", **cells}
    )


@pytest.mark.parametrize(
    ("cells", "code", "field"),
    [
        ({"voting": "1oo1 | 3oo2"}, "bad_voting", "voting"),
        ({"voting": "1oo1, 1oo2"}, "bad_voting", "voting"),
        ({"voting": "1oo1 | 1oo2"}, "missing_beta", "beta"),
        ({"test_interval": "6 | 12"}, "implausible_unit", "test_interval"),
        ({"test_interval": "1 year | -1 year"}, "out_of_range", "test_interval"),
        ({"test_interval": "1 year | tbd"}, "blank_alternative", "test_interval"),
        ({"beta": "5% | 150%"}, "out_of_range", "beta"),
        ({"beta": "0.02..0.1"}, "not_uncertain", "beta"),
        ({"extra_cost": "-5"}, "out_of_range", "extra_cost"),
        ({"device_id": "PT | XV", "extra_cost": "1 | 2 | 3"}, "ambiguous_option", "extra_cost"),
        ({"device_id": "PT | PT9"}, "unknown_device", "device_id"),
        ({"subsystem": "final", "device_id": "XV2"}, "ambiguous_option", "device_id"),
        (
            {"subsystem": "final", "device_id": "XV2", "replaces": "PT"},
            "unknown_device",
            "replaces",
        ),
        ({"subsystem": "sensors", "device_id": "PT"}, "missing_value", "test_interval"),
        (
            {"subsystem": "new", "device_id": "|", "test_interval": 8760},
            "missing_value",
            "device_id",
        ),
        (
            {
                "test_interval": " | ".join(f"{days} days" for days in range(1, 102)),
                "beta": " | ".join(f"{percent}%" for percent in range(1, 101)),
            },
            "too_many_options",
            "subsystem",
        ),
    ],
)
def test_a_bad_option_is_an_error_at_its_cell(tmp_path, cells, code, field):
    project = read(tmp_path, cells)
    errors = [(f.code, f.file, f.row, f.field) for f in project.findings if f.severity == "error"]
    assert errors == [(code, "options.csv", 2, field)]
    assert project.cases[0].errors


def test_options_of_an_unknown_sif_are_an_error_that_spoils_no_other(tmp_path):
    project = read(tmp_path, {"sif_id": "Z", "voting": "1oo1"})
    assert [f.code for f in project.findings if f.severity == "error"] == ["unknown_sif"]
    assert [case.errors for case in project.cases] == [()]
