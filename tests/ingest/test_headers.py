import pytest
from support.resave import column, problems, read_files, read_sheets

from siltools.ingest.recognising.headers import match_header
from siltools.model.errors import UnusableError
from siltools.model.fields import fields_of, split_names
from siltools.model.tables import RECORD_TYPES
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Scenario
from siltools.model.tables.register import Sif


@pytest.mark.parametrize(
    ("table", "name", "headers"),
    [
        (Sif, "sif_id", "SIF_ID; SIS Tag; Tag SIF; Repère SIF; SIF-Nr.; PLT-Schutzeinrichtung"),
        (Sif, "target_sil", "TargetSIL; SIL (Target); Req. SIL; erf. SIL; SIL cible; SIL objetivo"),
        (Sif, "stated_sil", "AchievedSIL; SIL (Achieved); erreichter SIL"),
        (Device, "lambda_du", "λDU; λ_DU (FIT); λdu (per hr); lambda_DU （FIT）; λDU mean"),
        (Device, "lambda_dd", "λDD; Fail dangerous detected"),
        (ElementRow, "test_interval", "TI; T_I; Prüfintervall [a]; Périodicité de test (mois)"),
        (ElementRow, "beta", "β; Beta Factor; Common cause factor (β); Facteur de cause commune β"),
        (ElementRow, "beta_d", "betaD; β_D"),
        (Scenario, "cause", "Possible Cause(s); Suceso iniciador; Mögliche Ursachen"),
        (Scenario, "initiating_frequency", "IE Freq.; Häufigkeit der Ursache; Fréquence EI (/an)"),
        (
            Scenario,
            "tolerable_frequency",
            "TMEL, per year; Zulässige Häufigkeit; Frecuencia objetivo",
        ),
        (Scenario, None, "Mitigated Freq; MEL; Suggested Safeguards; L After Recommendation"),
        (Device, None, "λDU70%; λcrit; SFF"),
    ],
)
def test_headers_in_use(table, name, headers):
    for header in split_names(headers):
        meaning = match_header(header, table)
        assert (meaning and meaning.name) == name, header


@pytest.mark.parametrize("table", RECORD_TYPES)
def test_every_alias_names_its_own_field(table):
    for field in fields_of(table).values():
        for header in (field.name, *field.aliases, *field.loose_aliases):
            assert match_header(header, table).name == field.name, header


@pytest.mark.parametrize(
    ("header", "cell"),
    [("λDU (FIT)", 300), ("λDU FIT", 300), ("λDU ×10⁻⁶/h", 0.3), ("lambda_du [1/a]", 0.002628)],
)
def test_a_header_gives_the_unit(header, cell):
    project = read_files({"x.csv": f"Device,{header}\nV,{cell}\n"})
    assert column(project, Device, "lambda_du") == [pytest.approx(3e-7)]


@pytest.mark.parametrize("header", ["λDU (per kh)", "λDU (log)", "λDU (ppm)"])
def test_an_unknown_unit_is_an_error_of_the_whole_sheet(header):
    project = read_files({"x.csv": f"Device,{header}\nV,1e-6\n"})
    assert problems(project) == [("unknown_unit", None)]


def test_a_machine_s_units_are_honoured_or_refused():
    head = "function_id,subsystem,cycle time (ms),nop (cycles/day)"
    project = read_files({"machine_parts.csv": f"{head}\nF,input,500,10\n"})
    (part,) = project.tables
    assert (part.cycle_time, part.nop) == (0.5, 3650)
    for header in ("MTTFd (kh)", "nop (h)"):
        project = read_files({"machine_parts.csv": f"function_id,subsystem,{header}\nF,input,9\n"})
        assert problems(project, "error"), header


def test_a_misspelt_required_header_stops_the_run_and_suggests_the_line():
    with pytest.raises(UnusableError, match=r'"lamda_du" = "lambda_du" under .columns.devices.'):
        read_files({"devices.csv": "device_id,lamda_du\nV,1e-6\n"})


def test_a_misspelt_optional_header_is_an_error():
    head = "sif_id,subsystem,device_id,test_interval,votng"
    project = read_files({"elements.csv": f"{head}\nA,final,V,8760,2oo2\n"})
    assert problems(project, "error") == [("near_miss_header", None)]
    assert project.readings[-1].suggestion == '"votng" = "voting"'


@pytest.mark.parametrize(
    ("header", "cell", "hint"),
    [
        ("Required SIF level", "x", None),
        ("Cycle life (a)", "20", None),
        ("Voting as built", "1oo2", '"Voting as built" = "voting"'),
        ("Voting as built", "OK", None),
    ],
)
def test_a_hint_is_given_only_where_the_cells_bear_it_out(header, cell, hint):
    project = read_sheets(
        f"SIF | Subsystem | Device | TI | {header}\nA | final | V | 8760 | {cell}"
    )
    assert project.readings[-1].suggestion == hint


def test_project_toml_names_and_ignores_columns():
    settings = '[columns.devices]\n"Our name" = "device_id"\n"X" = "λDU (FIT)"\n"PTC" = "ignore"'
    project = read_sheets("Our name | X | PTC\nV | 300 | 0.9", settings)
    (device,) = project.tables
    assert (device.device_id, device.lambda_du, device.ptc) == ("V", 3e-7, None)
    assert device.extra == {"PTC": "0.9"}


def test_two_columns_for_one_rate_must_agree():
    project = read_files({"devices.csv": "device_id,λDU,λDU,λDU\nV,1e-6,2e-6,1e-7\nW,1e-6,1e-6,\n"})
    assert column(project, Device, "lambda_du") == [None, 1e-6]
    assert problems(project) == [("columns_disagree", 2)]


def test_of_several_targets_the_most_demanding_counts():
    project = read_sheets("SIF | Required SIL | Assigned SIL | Description\nA | 1 | 2 | x")
    assert column(project, Sif, "target_sil") == [2]
    assert problems(project) == [("targets_differ", 2)]
