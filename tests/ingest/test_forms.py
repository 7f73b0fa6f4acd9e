"""Made-up forms with several columns of values."""

import pytest
from support.resave import column, problems, read_files, read_sheets

from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif


@pytest.mark.parametrize("corner", ["Subsystem", "Parameter", ""])
def test_a_column_for_each_subsystem(corner):
    project = read_sheets(f"""
        SIF         | S-1    | <     | <
        Target SIL  | 2
        {corner}    | Sensor | Logic | Valve
        λDU (FIT)   | 100    | 10    | 3000
        Voting      | 2oo2
        TI (months) | 12
    """)
    assert column(project, Sif, "sif_id", "target_sil") == [("S-1", 2)]
    assert column(project, Device, "lambda_du") == [1e-7, 1e-8, 3e-6]
    assert column(project, ElementRow, "sif_id", "test_interval") == [("S-1", 8760)] * 3
    assert column(project, ElementRow, "voting")[1:] == [None, None]
    assert not problems(project)


def test_a_column_for_each_cause_in_each_block():
    project = read_sheets("""
        SIF             | S-1
        TMEL            | 1e-5
        Cause           | Fire | Blocked
        Frequency (/yr) | 0.1  | 2
        PSV             | 0.01

        SIF             | S-2
        TMEL            | 1e-4
        Cause           | Leak
        Frequency (/yr) | 0.5
    """)
    assert column(project, Scenario, "sif_id", "initiating_frequency", "tolerable_frequency") == [
        (("S-1",), 0.1, 1e-5),
        (("S-1",), 2, 1e-5),
        (("S-2",), 0.5, 1e-4),
    ]
    assert column(project, Layer, "pfd") == [0.01]


def test_a_column_for_each_valve():
    project = read_sheets("""
        SIF              | S-1
        Sensor λDU (FIT) | 100
        Valve tag        | XV-1 | XV-2
        Valve λDU (FIT)  | 900  | 800
        TI (months)      | 12
    """)
    assert column(project, Device, "lambda_du") == [1e-7, 9e-7, 8e-7]
    assert column(project, ElementRow, "test_interval") == [8760] * 3


@pytest.mark.parametrize(
    ("rate", "interval", "row"),
    [
        ("900 | 800", "12", 2),
        ("900", "12 | 48", 3),
        ("900 | or worse", "12", 2),
        ("900 | 3 valves", "12", 2),
    ],
)
def test_no_cell_is_lost_in_silence(rate, interval, row):
    project = read_sheets(f"SIF | S-1\nValve λDU (FIT) | {rate}\nTI (months) | {interval}")
    assert [(f.level, f.row, f.column_letter) for f in project.findings] == [("question", row, "C")]


def test_labels_side_by_side():
    project = read_sheets("""
        SIF             | S-1 | Target SIL   | 2
        Valve λDU (FIT) | 900 | Valve voting | 2oo2
        TI (months)     | 12
    """)
    assert column(project, Sif, "sif_id", "target_sil") == [("S-1", 2)]
    assert [voting.n for voting in column(project, ElementRow, "voting")] == [2]
    assert not problems(project)


def test_labels_side_by_side_above_a_column_for_each_cause():
    project = read_sheets("""
        SIF             | S-1  | TMEL:   | 1e-5
        Cause           | Fire | Blocked
        Frequency (/yr) | 0.1  | 2
    """)
    assert column(project, Scenario, "sif_id", "tolerable_frequency") == [(("S-1",), 1e-5)] * 2


@pytest.mark.parametrize(("answers", "pfds"), [("Yes | No", [0.01, 1]), ("No | <", [1, 1])])
def test_a_row_of_layers_is_no_header(answers, pfds):
    project = read_sheets(f"""
        SIF          | S-1
        TMEL         | 1e-5
                     | Cause 1 | Cause 2
        IE frequency | 0.1     | 1
        IPL 1        | PSV     | Alarm
        IPL 1 PFD    | 0.01    | 0.1
        Independent? | {answers}
    """)
    assert column(project, Scenario, "initiating_frequency") == [0.1, 1]
    assert column(project, Layer, "pfd") == pfds


def test_a_no_below_a_blocks_layer():
    project = read_sheets("""
        Scenario ID      | S-1
        Initiating event | Loop fails | 0.1
        IPL 1            | PSV        | 0.01
        IPL 1 valid      | Yes
        IPL 2            | Alarm      | 0.1
        Independent?     | No
        TMEL             |            | 1e-5
    """)
    assert column(project, Layer, "pfd") == [0.01, 1]


def test_tags_with_one_rate_between_them():
    project = read_sheets("SIF | S-1\nValve tag | XV-1 | XV-2\nValve λDU (FIT) | 900\nTI | 8760")
    assert problems(project, "error") == [("blank_subsystem", 1)]


def test_a_certificate_with_a_column_for_each_device():
    project = read_sheets("""
        Parameter   | Switch | Radar | Unit
        Device type | A      | B     |
        λDD         | 300    | 2000  | FIT
        λDU         | 30     | 150   | FIT
    """)
    assert column(project, Device, "device_id", "device_type", "lambda_du") == [
        ("Switch", "A", 3e-8),
        ("Radar", "B", 1.5e-7),
    ]


def test_failure_categories_of_one_device():
    text = "Category,Rate (FIT)\nFail Dangerous Detected,250\nFail Dangerous Undetected,30\n"
    project = read_files({"PT 300.csv": text})
    assert column(project, Device, "device_id", "lambda_du") == [("PT 300", 3e-8)]


def test_tags_that_head_a_register_s_columns_are_its_sifs():
    project = read_sheets("Parameter | S-1 | S-2\nTarget SIL | 2 | 1\nDemand mode | low | high")
    assert column(project, Sif, "sif_id", "target_sil") == [("S-1", 2), ("S-2", 1)]
