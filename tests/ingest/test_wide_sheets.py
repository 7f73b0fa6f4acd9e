"""Made-up LOPA sheets with layers in columns, and registers with subsystems in columns."""

import pytest
from support.resave import column, problems, questions, read_sheets

from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.machines import MachineFunction
from siltools.model.tables.register import Sif
from siltools.model.voting import Voting

LOPA = ("sif_id", "initiating_frequency", "tolerable_frequency")


@pytest.mark.parametrize(
    "header",
    [
        "Cause | IEF | IPL 1 | IPL 1 PFD | IPL 2 | IPL 2 PFD | TMEL | SIF",
        "Cause | Frequency | Safeguard 1 | PFD 1 | Safeguard 2 | PFD 2 | Target frequency | SIF",
        "Ursache | Häufigkeit der Ursache [1/a] | Schutzebene 1 | PFD | Schutzebene 2 | PFD | "
        "Zulässige Häufigkeit [1/a] | PLT-Schutzeinrichtung",
        "Événement initiateur | Fréquence EI (/an) | Barrière 1 | PFD barrière 1 | Barrière 2 | "
        "PFD barrière 2 | Fréquence acceptable | Repère SIF",
        "Suceso iniciador | Frecuencia del suceso iniciador (1/año) | Capa de protección 1 | "
        "PFD IPL 1 | Capa de protección 2 | PFD IPL 2 | Frecuencia objetivo | Tag SIF",
    ],
)
def test_one_lopa_in_four_languages(header):
    project = read_sheets(f"{header}\nLoop | 0.2 | PSV | 0.01 | Alarm | 0.1 | 1e-6 | A")
    assert column(project, Scenario, *LOPA) == [(("A",), 0.2, 1e-6)]
    assert column(project, Layer, "kind", "pfd") == [("relief", 0.01), ("alarm", 0.1)]
    assert not project.findings


def test_grouped_headers_and_merged_rows():
    project = read_sheets("""
        Scenario | <      | Initiating Event | < | IPL 1 | <   | Modifiers | <        | Risk | SIF
        No. | Consequence | Description | Freq | Tag   | PFD  | Ignition | Occupancy | TMEL | Tag
        1   | Rupture     | Loop        | 0.1  | PSV-1 | 0.01 | 0.5      | 0.25      | 1e-5 | A
        2   | ^           | Blocked     | 1/20 | ^     | ^    |          |           | ^    | ^
    """)
    assert column(project, Scenario, *LOPA, "modifiers") == [
        (("A",), 0.1, 1e-5, 0.125),
        (("A",), 0.05, 1e-5, None),
    ]
    assert column(project, Layer, "scenario_id", "pfd") == [("1", 0.01), ("2", 0.01)]


def test_further_layers_and_causes_in_rows_of_their_own():
    project = read_sheets("""
        ID | SIF | Consequence | TMEL | Cause | Frequency | IPL   | PFD
        1  | A   | Rupture     | 1e-5 | Loop  | 0.1       | PSV   | 0.01
           |     |             |      |       |           | Alarm | 0.1
           |     |             |      | Slip  | 1         |       |
        2  |     | Fire        | 1e-4 | Seal  | 0.3       |       |
    """)
    assert column(project, Scenario, *LOPA) == [
        (("A",), 0.1, 1e-5),
        (("A",), 1, 1e-5),
        ((), 0.3, 1e-4),
    ]
    assert column(project, Layer, "scenario_id", "pfd") == [("1", 0.01), ("1", 0.1)]
    assert problems(project) == [("further_cause", 4)]


def test_a_scenario_for_each_category_with_occupancy_for_safety_alone():
    project = read_sheets("""
        Ref | SIF | Cause | IE freq | Occupancy | IPL 1 PFD | Safety TMEL | TMEL (Environment)
        1   | A   | Loop  | 0.1     | 0.5       | 0.1       | 1e-4        | 1e-5
    """)
    names = ("scenario_id", "category", "modifiers", "tolerable_frequency")
    assert column(project, Scenario, *names) == [
        ("1 safety", "safety", 0.5, 1e-4),
        ("1 environment", "environment", None, 1e-5),
    ]
    assert column(project, Layer, "scenario_id") == ["1 safety", "1 environment"]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("IPL 1 | IPL 1 PFD", "PAHH-1 | 0.01"),
        ("IPL 1 | IPL 1 PFD", "SIL 2 trip | 0.01"),
        ("IPL 1 | IPL 1 type | IPL 1 PFD", "Trip | SIS | 0.01"),
        ("SIF PFD", "0.01"),
        ("Safeguard | IPL? | PFD", "Gauge | No | 0.01"),
        ("IPL | PFD | Independent", "Gauge | 0.01 | no"),
    ],
)
def test_the_sif_itself_and_a_rejected_layer_earn_nothing(headers, cells):
    project = read_sheets(f"SIF | Cause | IEF | TMEL | {headers}\nPAHH-1 | a | 1 | 1e-4 | {cells}")
    assert column(project, Layer, "pfd") in ([], [1.0])
    assert {"sif_as_layer", "not_an_ipl"} & {found.code for found in project.findings}


@pytest.mark.parametrize(
    ("headers", "first", "second"),
    [
        ("IPL | PFD", "PSV | 0.01", "IPL total | 0.01"),
        ("IPL | PFD", "PSV | 0.01", " | 0.01"),
        ("IPL | PFD", "PSV | 0.01", "Alarm | ^"),
        ("IPL 1 PFD | IPL 2 PFD", "0.01 | <", ""),
        ("IPL 1 PFD | IPL PFD", "0.01 | 0.01", ""),
        ("IPL 1 PFD | IPL Total", "0.01 | 0.01", ""),
    ],
)
def test_a_total_or_a_merged_pfd_counts_once(headers, first, second):
    rows = f"A | a | 1 | 1e-4 | {first}\n | | | | {second}"
    project = read_sheets(f"SIF | Cause | IEF | TMEL | {headers}\n{rows}")
    assert column(project, Layer, "pfd") == [0.01]


def test_a_total_in_the_layers_table_is_no_layer():
    project = read_sheets({"layers": "Scenario | IPL | PFD\n1 | PSV | 0.01\n1 | Total | 0.01"})
    assert column(project, Layer, "layer") == ["PSV"]


def test_a_trip_that_may_be_the_sif_gets_a_warning():
    project = read_sheets("SIF | Cause | IEF | IPL | PFD\nA | a | 1 | PSHH-1 closes XV-1 | 0.01")
    assert problems(project) == [("layer_may_be_the_sif", 2)]


@pytest.mark.parametrize(
    ("headers", "cells", "code"),
    [("Safeguards | PFD | SIL", "PSV | 0.001 | 2", "column_may_matter"), ("BPCS", "0", "zero_pfd")],
)
def test_a_doubtful_pfd_earns_nothing(headers, cells, code):
    project = read_sheets(f"SIF | Cause | IEF | TMEL | {headers}\nA | a | 1 | 1e-4 | {cells}")
    assert column(project, Layer, "pfd") in ([], [1.0])
    assert [found for found, _ in problems(project)] == [code]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Sensor | Voting | λDU | Final element | Voting | λDU", "P | 2oo3 | 1e-7 | V | | 2e-6"),
        ("Sensor λDU | Voting | FE λDU", "1e-7 | 2oo3 | 2e-6"),
    ],
)
def test_a_sensor_s_voting_is_not_lent_to_the_valve(headers, cells):
    project = read_sheets(f"SIF | {headers} | TI\nA | {cells} | 8760")
    assert column(project, ElementRow, "voting") == [Voting(2, 3), None]
    assert column(project, Device, "lambda_du") == [1e-7, 2e-6]


def test_a_frequency_as_years_between_events():
    project = read_sheets("SIF | Cause | Frequency (1 in N years) | TMEL\nA | a | 20 | 1e-4")
    assert column(project, Scenario, "initiating_frequency") == [pytest.approx(0.05)]


def test_a_register_with_grouped_subsystems():
    project = read_sheets("""
        SIF | Target | Sensor subsystem | < | < | Final elements | < | Result | Testing
        Tag | SIL | Voting | λDU (FIT) | β (%) | Voting | λDU (FIT) | PFDavg | TI (yr)
        A   | 2   | 2oo3   | 100       | 5     | 2oo2   | 2000      | 1e-3   | 2
    """)
    assert column(project, Sif, "target_sil", "stated_pfd") == [(2, 1e-3)]
    rows = column(project, ElementRow, "subsystem", "voting", "beta", "test_interval")
    assert [(a, str(b), c, d) for a, b, c, d in rows] == [
        ("sensor", "2oo3", 0.05, 17520),
        ("final element", "2oo2", None, 17520),
    ]
    assert column(project, Device, "lambda_du") == [1e-7, 2e-6]


@pytest.mark.parametrize(
    "header", ["Solenoid λDU FIT", "λDU of shutdown valve (FIT)", "λDU elemento final (FIT)"]
)
def test_any_further_rate_is_in_series(header):
    project = read_sheets(f"SIF | Sensor λDU | {header} | TI\nA | 1e-7 | 3000 | 8760")
    assert column(project, Device, "lambda_du") == [1e-7, 3e-6]
    assert len(project.tables[ElementRow]) == 2


@pytest.mark.parametrize(
    ("header", "rest", "error"),
    [
        ("FE λDU", "", ("blank_subsystem", 2)),
        ("λDU for all the rest", "3e-6", ("part_left_out", None)),
        ("Valve voting", "2oo2", ("part_left_out", None)),
        ("Sensor Qty", "3", ("count_without_voting", 2)),
        ("FE λDU", "1e-6\n | | | 2e-6", ("element_without_sif", 2)),
    ],
)
def test_hardware_is_never_left_out_of_a_sif_that_may_pass(header, rest, error):
    project = read_sheets(f"SIF | Sensor λDU | TI | {header}\nA | 1e-7 | 8760 | {rest}")
    assert problems(project, "error") == [error]


def test_elements_with_their_rates_and_their_sif_s_target():
    project = read_sheets("""
        SIF | Target SIL | Subsystem | Model | Qty | Voting | λDU  | TI   | PFDavg
        A   | 2          | Sensor    | P3    | 2   | 1oo2   | 3e-8 | 8760 | 1e-5
            |            | Final     | V     | 1   | 1oo1   | 3e-6 | 8760 | 1e-2
        B   | 1          | Sensor    | P3    | 1   | 1oo1   | 3e-8 | 8760 | 1e-4
            |            | Final     | V     | 3   | 1oo1   | 3e-6 | 8760 | 1e-2
    """)
    assert column(project, Sif, "sif_id", "target_sil", "stated_pfd") == [
        ("A", 2, None),
        ("B", 1, None),
    ]
    assert column(project, ElementRow, "sif_id") == ["A", "A", "B", "B"]
    assert column(project, Device, "device_id", "lambda_du") == [("P3", 3e-8), ("V", 3e-6)]
    assert problems(project) == [("count_without_voting", 5)]


@pytest.mark.parametrize("across", ["<", ""])
def test_a_group_s_label_tells_what_its_columns_are(across):
    project = read_sheets(f"""
        SIF | Cause | IEF | Conditional modifiers | {across} | {across} | IPLs | {across} | TMEL
            |       |     | IP  | PP  | TR  | Flame arrestor | Quench |
        A   | a     | 1   | 0.5 | 0.2 | 0.1 | 0.1            | 0.01   | 1e-6
    """)
    assert column(project, Scenario, "modifiers") == [pytest.approx(0.01)]
    assert column(project, Layer, "layer", "pfd") == [("Flame arrestor", 0.1), ("Quench", 0.01)]
    assert not problems(project)


def test_a_column_past_a_group_s_merge_earns_no_credit():
    project = read_sheets("""
        SIF | Cause | IEF | TMEL | Conditional modifiers | <  |
            |       |     |      | IP                    | PP | XY
        A   | a     | 1   | 1e-6 | 0.5                   | 1  | 0.001
    """)
    assert column(project, Scenario, "modifiers") == [0.5]
    assert problems(project) == [("column_may_matter", 3)]


def test_a_risk_graph_beside_the_elements_is_one_scenario():
    project = read_sheets("""
        SIF | C  | F  | P  | W  | Subsystem | λDU (FIT) | TI (months)
        A   | CC | FA | PB | W2 | Sensor    | 100       | 12
        A   | CC | FA | PB | W2 | Valve     | 900       | 12
    """)
    assert [(row.sif_id, row.severity.text) for row in project.tables[Scenario]] == [(("A",), "CC")]
    assert not problems(project)


def test_a_risk_graph_beside_a_machine_s_parts():
    project = read_sheets("""
        Function ID | S  | F  | P  | Subsystem | PFHd | PL
        SF1         | S2 | F2 | P1 | Input     | 1e-8 | e
        SF1         |    |    |    | Logic     | 2e-9 | e
    """)
    (function,) = project.tables[MachineFunction]
    assert [rating.text for rating in (function.s, function.f, function.p)] == ["S2", "F2", "P1"]
    assert not problems(project)


def test_a_group_s_label_that_names_no_part():
    project = read_sheets("""
        SIF | Design          | <           | As operated
            | Valve λDU (FIT) | TI (months) | TI (months)
        A   | 900             | 12          | 48
    """)
    assert column(project, ElementRow, "subsystem", "test_interval") == [("valve", 35040)]


@pytest.mark.parametrize(("cell", "pfds"), [("Alarm (PFD = 0.1)", [0.1]), ("SIF-2, PFD 0.1", [])])
def test_a_layer_and_its_pfd_in_one_cell(cell, pfds):
    assert (
        column(read_sheets(f"SIF | Cause | IEF | IPL 1\nA | a | 1 | {cell}"), Layer, "pfd") == pfds
    )


@pytest.mark.parametrize(
    ("others", "modes", "asked"),
    [
        ({}, [("A", "high")], []),
        ({"sifs": "SIF | Target SIL\nA | 2"}, [("A", "high")], []),
        ({"sifs": "SIF | Target SIL\nB | 2"}, [("B", "")], ["column_may_matter"]),
        ({"hazop": "SIF | Cause\nB | a"}, [], ["column_may_matter"]),
    ],
)
def test_a_demand_mode_beside_the_elements_starts_no_partial_register(others, modes, asked):
    elements = "SIF | Demand mode | Subsystem | Device | TI\nA | High | Valve | V | 8760"
    project = read_sheets({"a": elements, **others})
    assert (column(project, Sif, "sif_id", "demand_mode"), questions(project)) == (modes, asked)


def test_of_a_sif_s_rows_the_longest_mission_and_the_lowest_claim_count():
    project = read_sheets("""
        SIF | Mission time | Achieved SIL | Subsystem | Device | TI
        A   | 10 years     | 3            | Sensor    | P      | 8760
        A   | 20 years     | 1            | Valve     | V      | 8760
        A   | 15 years     | 2            | Logic     | L      | 8760
    """)
    assert column(project, Sif, "mission_time", "stated_sil") == [(175200, 1)]
