import pytest
from support.projects import PLANT, write_project

from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.inputs import ingest_files, validate_tables

HEADER = "sif_id,subsystem,device_id,test_interval"
OTHERS = ("B,final,pump,8760", "C,sensor,switch,8760")


@pytest.fixture
def check(tmp_path):
    def validated(files=PLANT, **tables):
        snapshot = take_snapshot(write_project(tmp_path, files, **tables))
        return validate_tables(snapshot, ingest_files(snapshot, {}))

    return validated


def elements(columns, *rows):
    """Return an elements table whose SIF A has these rows of valves, with these further columns."""
    blanks = "," * (columns.count(",") + 1)
    lines = [*(f"A,final,valve,8760,{row}" for row in rows), *(row + blanks for row in OTHERS)]
    return "\n".join([f"{HEADER},{columns}", *lines])


def invalid(validated):
    return {case.sif.sif_id for case in validated.cases if case.errors}


def codes(validated, severity):
    return {found.code for found in validated.findings if found.severity == severity}


@pytest.mark.parametrize(
    ("code", "columns", "rows"),
    [
        ("missing_beta", "voting", ["1oo2"]),
        ("ambiguous_channel", "voting,beta", ["1oo2,0.1", "1oo2,0.1"]),
        ("votings_disagree", "voting,beta,channel", ["1oo2,0.1,1", "2oo3,0.1,2"]),
        ("unknown_channel", "voting,beta,channel", ["1oo2,0.1,1", "1oo2,0.1,3"]),
        ("unknown_channel", "channel", ["1", "2"]),
        ("empty_channel", "voting,beta,channel", ["2oo3,0.1,1", "2oo3,0.1,2"]),
        ("shared_instrument", "voting,beta,channel,tag", ["1oo2,0.1,1,XV-1", "1oo2,0.1,2,xv-1"]),
        ("missing_beta", "group,group_voting", ["a,1oo2", "b,1oo2"]),
        ("group_count", "group,group_voting,group_beta", ["a,1oo3,0.1", "b,1oo3,0.1"]),
        ("partial_coverage_too_high", "ptc,partial_interval,partial_coverage", ["0.5,2190,0.6"]),
        ("partial_interval_too_long", "partial_interval,partial_coverage", ["2 years,0.6"]),
        ("offset_too_long", "test_offset", ["2 years"]),
        ("out_of_range", "ptc", ["120%"]),
    ],
)
def test_a_doubtful_design_makes_its_own_sif_invalid(check, code, columns, rows):
    validated = check(elements=elements(columns, *rows))
    assert codes(validated, "error") == {code}
    assert invalid(validated) == {"A"}


def test_rows_form_channels_and_all_joins_each(check):
    rows = ["1oo2,0.05,A,XV-1", "1oo2,0.1,B,XV-2", "1oo2,,all,XY"]
    case = check(elements=elements("voting,beta,channel,tag", *rows)).cases[0]
    (group,) = case.subsystems[0].groups
    tags = [{part.row.tag for part in channel} for channel in group.channels]
    assert tags == [{"XV-1", "XY"}, {"XV-2", "XY"}]
    assert set(group.betas) == set(group.betas_d) == {0.05, 0.1}


def test_the_projects_beta_fills_blanks_and_says_so(check):
    validated = check(PLANT | {"project.toml": 'beta = "10%"'}, elements=elements("voting", "1oo2"))
    assert validated.cases[0].subsystems[0].groups[0].betas == (0.1,)
    assert "assumed_beta" in codes(validated, "note")


def test_a_partial_test_without_its_interval_earns_nothing(check):
    validated = check(elements=elements("partial_coverage", "0.6"))
    assert validated.cases[0].parts[0].row.partial_coverage is None
    assert "incomplete_partial_test" in codes(validated, "warning")


@pytest.mark.parametrize(
    ("name", "spoiled"), [("", {"SIF-1"}), ("sif 01", {"SIF-1", "sif 01"}), ("X", {"X"})]
)
def test_a_sif_does_not_pass_without_a_row_that_is_probably_its_own(check, name, spoiled):
    rows = ["SIF-1,sensor,valve,8760", f"{name},final,switch,8760", "SIF-2,final,pump,8760"]
    validated = check(
        sifs="sif_id,target_sil\nSIF-1,2\nSIF-2,2", elements="\n".join([HEADER, *rows])
    )
    assert invalid(validated) == spoiled


@pytest.mark.parametrize(
    ("name", "spoiled", "warned"),
    [("PAHH-110", True, False), ("PAH-101", True, False), ("PAHH-103", False, True)],
)
def test_a_slip_of_the_keys_spoils_the_sif_and_a_neighbours_tag_warns(check, name, spoiled, warned):
    rows = ["PAHH-101,sensor,valve,8760", "LALL-7,final,pump,8760", f"{name},final,switch,8760"]
    validated = check(
        sifs="sif_id,target_sil\nPAHH-101,2\nLALL-7,2", elements="\n".join([HEADER, *rows])
    )
    assert invalid(validated) == {name, *["PAHH-101"] * spoiled}
    warnings = [f.sif_id for f in validated.findings if f.code == "row_may_belong"]
    assert warnings == ["PAHH-101"] * warned


def test_a_bad_device_is_reported_for_each_of_its_sifs(check):
    devices = "device_id,lambda_du\nvalve,-1e-6\npump,2e-6"
    table = f"{HEADER}\nA,final,valve,8760\nB,final,pump,8760\nC,final,VALVE,8760"
    validated = check(devices=devices, elements=table)
    errors = {
        (f.sif_id, f.file, f.row, f.column_letter, f.typed)
        for f in validated.findings
        if f.severity == "error"
    }
    assert errors == {(sif, "devices.csv", 2, "B", "-1e-6") for sif in "AC"}
    failed = [
        (e.input_table, e.field, e.rows_failed) for e in validated.expectations if not e.success
    ]
    assert failed == [("devices", "lambda_du", 1)]


@pytest.mark.parametrize(("rate", "spoiled"), [("2e-6", set()), ("1e-7", {"B"})])
def test_two_handbooks_must_agree_on_a_device(check, rate, spoiled):
    validated = check(vendor=f"device_id,lambda_du,ptc,source\nPump,{rate},1,vendor")
    assert invalid(validated) == spoiled
    assert codes(validated, "error") == ({"duplicate_id"} if spoiled else set())


def test_rates_that_contradict_each_other_are_refused(check):
    devices = (
        "device_id,lambda_du,lambda_d,dc\nvalve,1e-7,1e-5,0.6\npump,4e-6,1e-5,0.6\nswitch,,1e-5,"
    )
    validated = check(devices=devices)
    assert invalid(validated) == {"A", "C"}
    assert codes(validated, "error") == {"rates_disagree", "missing_value"}


@pytest.mark.parametrize(
    ("rates", "severities"),
    [
        ("1e-6,9e-6,,0.5", ["error"]),
        ("1e-7,9e-6,1e-6,", ["error"]),
        (",1e-6,1e-5,0.9", ["error"]),
        ("4e-7,9.6e-6,,0.9", ["warning"]),
        ("6e-8,9.9e-6,1e-5,0.99", []),
        (",9e-6,1e-5,0.9", []),
    ],
)
def test_each_redundant_figure_of_a_device_is_checked(check, rates, severities):
    others = "pump,1e-6,,,\nswitch,1e-6,,,"
    validated = check(devices=f"device_id,lambda_du,lambda_dd,lambda_d,dc\nvalve,{rates}\n{others}")
    assert [
        f.severity for f in validated.findings if f.code in ("rates_disagree", "dc_below_rates")
    ] == severities


def test_implausible_values_get_warnings_and_unused_rows_a_note(check):
    devices = "device_id,lambda_du,ptc\nvalve,1e-13,1\npump,2e-6,\nswitch,1e-6,0.9\nspare,1e-6,0.9"
    validated = check(devices=devices, elements=elements("voting,beta", "1oo2,0"))
    expected = {"rate_too_low", "full_coverage", "zero_beta", "no_source", "assumed_ptc"}
    assert expected <= codes(validated, "warning")
    assert [f.row for f in validated.findings if f.code == "unused_row"] == [5]
    assert not invalid(validated)


def test_a_bad_layer_spoils_its_scenarios_sifs_and_a_stray_one_is_reported(check):
    validated = check(
        hazop="scenario_id,sif_id,initiating_frequency,tolerable_frequency\nH1,A;B,0.1,1e-4",
        layers="scenario_id,pfd\nH1,-0.1\nH2,0.1",
    )
    assert invalid(validated) == {"A", "B"}
    assert codes(validated, "error") == {"out_of_range", "unknown_scenario"}


def test_both_rows_of_a_repeated_sif_are_errors(check):
    validated = check(sifs="sif_id,target_sil\nA,2\nB,2\nC,2\n a ,1")
    assert invalid(validated) == {"A"}
    assert {f.row for f in validated.findings if f.code == "duplicate_id"} == {2, 5}
