"""Made-up sheets that add to others: test plans, a basis, failure modes and declared PFDs."""

import pytest
from support.resave import column, problems, questions, read_sheets

from siltools.model.errors import UnusableError
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer
from siltools.model.tables.register import Sif

UNTIMED = "SIF | Sensor tag | Sensor λDU | Valve tag | Valve λDU\nS-1 | PT-1 | 1e-7 | XV-1 | 9e-7"
REGISTER = UNTIMED.replace("\n", " | TI (months)\n") + " | 12"
ELEMENTS = (
    "SIF | Subsystem | Tag | Voting | Device | TI (months)\nS-1 | Final element | XV-1 | | V | 12"
)


@pytest.mark.parametrize(
    ("name", "plan", "months"),
    [
        ("Test plan", "Tag | Frequency\nxv 1 | 4 years", [12, 48]),
        ("Sheet2", "SIF | Tag | Test interval (months)\nS-1 | XV-1 | 48\nS-1 | PT-1 | 6", [12, 48]),
        ("Sheet2", "SIF | Subsystem | Test interval (months)\nS-1 | Final element | 48", [12, 48]),
        ("Test plan", "SIF | Sensor TI (months) | Valve TI (months)\nS-1 | 6 | 48", [12, 48]),
        ("Test plan", "Tag | Frequency\nS-1 | 2 years", [24, 24]),
        ("Basis", "Subsystem | TI (months)\nValves | 48", [12, 48]),
        ("Sheet2", "SIF | Proof test interval (months)\nS-1 | 24", [24, 24]),
        (
            "PM schedule",
            "Equipment | Description | Frequency (months)\nXV-1 | Stroke | 36",
            [12, 36],
        ),
    ],
)
def test_of_two_intervals_for_one_item_the_longer_counts(name, plan, months):
    project = read_sheets({"Register": REGISTER, name: plan})
    assert column(project, ElementRow, "test_interval") == [730 * each for each in months]
    assert (questions(project), column(project, Sif, "sif_id")) == ([], ["S-1"])


def test_a_plan_may_give_all_the_intervals():
    with pytest.raises(UnusableError, match="no column test_interval"):
        read_sheets({"Register": UNTIMED})
    project = read_sheets({"Register": UNTIMED, "Plan": "Tag | TI (months)\nPT-1 | 6\nXV-1 | 24"})
    assert column(project, ElementRow, "test_interval") == [4380, 17520]


def test_a_bad_cell_in_a_plan_is_an_error_of_its_item():
    project = read_sheets({"Register": REGISTER, "Test plan": "Tag | Interval\nXV-1 | 48"})
    (error,) = [found for found in project.findings if found.severity == "error"]
    assert (error.sheet, error.row, error.column_letter) == ("Register", 2, "Test plan!B2")


def test_a_basis_fills_blanks_but_not_a_device_s_own_coverage():
    project = read_sheets({
        "a": f"{ELEMENTS}\nS-1 | Sensor | PT-1 | | P | 12",
        "b": "Device | λDU | PTC\nV | 1e-6 | 50%\nP | 1e-7 |",
        "Basis": "Parameter | Value | Unit\nProof test coverage | 90 | %\nSensor MTTR | 3 | days",
    })  # fmt: skip
    assert column(project, ElementRow, "ptc", "mttr") == [(None, None), (0.9, 72)]
    assert not problems(project)


@pytest.mark.parametrize(("months", "asked"), [(6, []), (48, ["cell_not_read"])])
def test_a_basis_that_fills_nothing_is_asked_about_if_it_is_worse(months, asked):
    project = read_sheets({"a": REGISTER, "Basis": f"Proof test interval | {months} months"})
    assert (column(project, ElementRow, "test_interval"), questions(project)) == ([8760] * 2, asked)


@pytest.mark.parametrize(
    ("cells", "asked"),
    [("XV-1 | 1oo1 | 12", 0), ("XV-1, XV-2 | 1oo1 | 12", 1), ("XV-1 | 2oo2 | 48", 2)],
)
def test_a_register_s_summary_is_held_against_the_elements(cells, asked):
    summary = f"SIF | Target SIL | Final element | FE voting | TI (months)\nS-1 | 2 | {cells}"
    assert len(questions(read_sheets({"Register": summary, "a": ELEMENTS}))) == asked


def test_failure_modes_add_up_by_their_class():
    project = read_sheets({
        "PT 300": """
            Failure mode | Failure rate (FIT) | Classification
            Reads low    | 50                 | DU
            Frozen       | 250                | Dangerous undetected
            Open circuit | 400                | DD
            Total        | 700                |
        """
    })  # fmt: skip
    assert column(project, Device, "device_id", "lambda_du", "lambda_dd") == [
        ("PT 300", 3e-7, 4e-7)
    ]
    assert not problems(project)


def test_a_declared_pfd_counts_only_where_there_is_no_rate():
    project = read_sheets({
        "a": """
            SIF | Subsystem | Device | λDU  | TI   | PFDavg
            S-1 | Sensor    | P      | 1e-7 | 8760 | 4e-4
            S-1 | Logic     | L      |      |      | 6e-5
            S-1 | Valve     | V      |      | 8760 | 1e-5
        """,
        "b": "Device | λDU\nV | 1e-6",
    })  # fmt: skip
    found = column(project, Device, "device_id", "lambda_du", "pfd")
    assert found == [("P", 1e-7, None), ("L", None, 6e-5), ("V", 1e-6, None)]


@pytest.mark.parametrize(("others", "pfds"), [({}, [1e-4, 4e-3]), ({"b": ELEMENTS}, [])])
def test_a_register_s_pfds_are_its_design_only_where_it_has_no_other(others, pfds):
    register = "SIF | Target SIL | Sensor PFD | Final element PFD\nS-1 | 2 | 1e-4 | 4e-3"
    assert column(read_sheets({"a": register, **others}), Device, "pfd") == pfds


def test_a_scenario_s_own_sif_among_its_layers_earns_nothing():
    project = read_sheets({
        "hazop": "Scenario | SIF | Cause | IEF\n1 | Z-1 | Fire | 0.1",
        "layers": "Scenario | Type | Tag | PFD\n1 | relief | PSV-1 | 0.01\n1 | SIF | Z-1 | 0.01",
    })  # fmt: skip
    assert column(project, Layer, "tag") == ["PSV-1"]


@pytest.mark.parametrize(
    ("layers", "credited"),
    [
        ("Scenario | Layer | PFD\n1, 2 | PSV | 0.01", ["1", "2"]),
        (
            "Scenario | IPL 1 | IPL 1 PFD | IPL 2 | IPL 2 PFD\n2 | PSV | 0.01 | Bund | 0.1",
            ["2", "2"],
        ),
        ("SIF | IPL | PFD\nA | PSV | 0.01", ["1"]),
        ("SIF | IPL | PFD\nB | PSV | 0.01", []),
    ],
)
def test_a_layer_on_another_sheet_goes_only_to_the_causes_that_it_surely_means(layers, credited):
    causes = "Scenario | SIF | Cause | IEF\n1 | A | a | 1\n2 | B | b | 1\n3 | B | c | 1"
    found = column(read_sheets({"a": causes, "b": layers}), Layer, "scenario_id")
    assert [name for name in found if name in "123"] == credited


def test_failure_modes_in_the_rows_of_an_element():
    project = read_sheets("""
        SIF | Target SIL | Subsystem | Tag  | Failure mode | λDU  | TI
        S-1 | 2          | Valve     | XV-1 | Stuck        | 1e-6 | 8760
        S-1 | 2          | Valve     | XV-1 | Leaks        | 5e-7 | 8760
        S-1 | 2          | Valve     | XV-2 | Stuck        | 1e-6 | 8760
    """)
    assert column(project, ElementRow, "tag") == ["XV-1", "XV-2"]
    assert (column(project, Device, "lambda_du"), problems(project)) == ([1.5e-6, 1e-6], [])
