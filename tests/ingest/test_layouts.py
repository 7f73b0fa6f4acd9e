"""Made-up sheets. In a drawing, ^ and < are cells merged with the one above and to the left."""

import pytest
from support.resave import (
    as_text,
    as_xlsx,
    column,
    fate_at,
    problems,
    read_files,
    read_sheets,
    rows_of,
)

from siltools.model.errors import UnusableError
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, MatrixCell, Scenario, Tolerable
from siltools.model.tables.register import Sif


def test_a_handbook_with_a_caption_headings_and_a_footnote():
    project = read_sheets("""
        Table 3: Failure rates (per 10^6 hours)

        Component       | λS  | λDU | DC  | Reference
        Input devices   | <   | <   | <   | <
        Pressure switch | 1.1 | 2   | 15% | made up
        Final elements
        Component       | λS  | λDU | DC  | Reference
        ESV             | 2.3 | 2.1 | 30% | made up
        Total           |     | 4.1
        Note: all values are made up
    """)
    assert column(project, Device, "device_id", "lambda_du") == [
        ("Pressure switch", 2e-6),
        ("ESV", 2.1e-6),
    ]
    assert [fate_at(project, f"A{row}") for row in (4, 6, 7, 9, 10)] == [
        *["label"] * 3,
        "kept",
        "open",
    ]


def test_a_sheet_for_each_node_among_sheets_that_are_no_table():
    project = read_sheets({
        "Node 1": """
            Node: | Separator

            Guideword | Parameter | Causes    | Consequences | Safeguards
            More      | Pressure  | PCV fails | Rupture      | PSV
                      |           |           |              | PAH
                      |           | Fire      | Rupture      |
            Less      |           | Leak      | Spill        |
        """,
        "Node 2": "Deviation | Cause | Consequence | Safeguard(s)\nHigh level | a | b | LAH",
        "Glossary": "Cause | Why\nConsequence | What follows\nDeviation | A change\nNode | A part",
        "Legend": "Severity | Likelihood | Frequency\n1 | A | 1e-4",
        "Actions": "No | Cause | Consequence | Recommendation\n1 | Fire | Rupture | Check",
        "Criteria": "Severity | Description | TMEL\n4 | Fatality | 1e-5",
    })  # fmt: skip
    assert column(project, Scenario, "node", "deviation", "cause", "safeguards") == [
        ("Separator", "More Pressure", "PCV fails", "PSV; PAH"),
        ("Separator", "More Pressure", "Fire", ""),
        ("Separator", "Less Pressure", "Leak", ""),
        ("Node 2", "High level", "a", "LAH"),
    ]
    assert column(project, Tolerable, "severity", "frequency") == [("4", 1e-5)]
    unused = {found.sheet: found.level for found in project.findings if not found.input_table}
    assert unused == {"Glossary": "note", "Legend": "question", "Actions": "note"}


def test_nodes_as_headings_between_the_rows():
    project = read_sheets("""
        Node: Feed
        Deviation        | Cause | Consequence
        No flow          | a     | b
        Node             | Tank  |
        Parameter: Level |       | Intention: half full
        High level       | c     | d
    """)
    assert column(project, Scenario, "node", "cause") == [("Feed", "a"), ("Tank", "c")]


def test_a_hazop_s_own_codes_are_not_taken_for_frequencies_or_sifs():
    project = read_sheets("""
        Deviation | Cause | Consequence | Frequency | SIF
        More flow | a     | b           | 3         | Yes
        More flow | c     | b           | Rare      | No
    """)
    assert column(project, Scenario, "initiating_frequency", "sif_id") == [(None, ())] * 2
    assert [rating.text for rating in column(project, Scenario, "likelihood")] == ["3", "Rare"]


@pytest.mark.parametrize(
    "header",
    [
        "SIF Tag | C | F | P | W",
        "PLT-Stelle | Schadensausmaß | Aufenthaltsdauer | G | Wahrscheinlichkeit (W)",
    ],
)
def test_a_risk_graph_sheet(header):
    (row,) = read_sheets(f"{header}\nA | CC | FA | PB | W2").tables
    ratings = (row.severity, row.exposure, row.avoidance, row.demand_rate)
    assert [rating.text for rating in ratings] == ["CC", "FA", "PB", "W2"]


def test_ditto_marks_repeat_the_cell_above():
    project = read_sheets("""
        Cause | IE frequency | TMEL  | SIF
        a     | 0.1          | 1e-4  | A
        b     | "            | ditto | same as above
    """)
    names = ("initiating_frequency", "tolerable_frequency", "sif_id")
    assert column(project, Scenario, *names) == [(0.1, 1e-4, ("A",))] * 2


def test_each_title_block_holds_for_its_own_table():
    block = """
        LOPA worksheet
        SIF No: | {} | | Date: | 2020
        TMEL (per year): | {}

        Cause | Frequency | IPL 1 | IPL 1 PFD
        Loop  | 0.1       | PSV   | 0.01
    """
    project = read_sheets(block.format("SIF-1", "1e-5") + block.format("SIF-2", "soon"))
    assert column(project, Scenario, "sif_id", "tolerable_frequency") == [
        (("SIF-1",), 1e-5),
        (("SIF-2",), None),
    ]
    (error,) = [found for found in project.findings if found.severity != "note"]
    assert (error.row, error.column_letter, error.typed) == (13, "B10", "soon")


def test_a_sheet_for_each_sif_with_its_elements():
    sheet = """
        SIF ID     | SIF-1
        Target SIL | 2

        Subsystem | Device | Voting | λDU (FIT) | TI (months)
        Sensor    | P3     | 1oo1   | 50        | 12
        Final     | V      | 1oo1   | 2000      | 6
    """
    project = read_sheets({"SIF-1": sheet})
    assert column(project, Sif, "sif_id", "target_sil") == [("SIF-1", 2)]
    assert column(project, ElementRow, "sif_id", "test_interval") == [
        ("SIF-1", 8760),
        ("SIF-1", 4380),
    ]
    assert column(project, Device, "lambda_du") == [5e-8, 2e-6]


def test_an_srs_form_with_a_section_for_each_subsystem():
    project = read_sheets("""
        1.1 | SIF tag             | SIF-9 |
        1.2 | Required SIL        | SIL 2 |
        2   | Sensor              |       |
        2.1 | λDU                 | 100   | FIT
        2.2 | Proof test interval | 12    | months
        3   | Final element       |       |
        3.1 | λDU                 | 2000  | FIT
        3.2 | Proof test interval | 24    |
    """)
    assert column(project, Sif, "sif_id", "target_sil") == [("SIF-9", 2)]
    assert column(project, Device, "lambda_du") == [1e-7, 2e-6]
    assert column(project, ElementRow, "test_interval") == [8760, None]
    assert [(f.code, f.column_letter) for f in project.findings] == [("implausible_unit", "C8")]


def test_a_register_with_a_column_for_each_sif():
    project = read_sheets("""
        Parameter     | Unit   | First | Second
        SIF ID        |        | SIF-1 | SIF-2
        Target SIL    |        | 2     | 1
        Valve λDU     | FIT    | 1000  | 2000
        Test interval | months | 12    | 24
    """)
    assert column(project, Sif, "sif_id", "target_sil") == [("SIF-1", 2), ("SIF-2", 1)]
    assert column(project, ElementRow, "test_interval") == [8760, 17520]
    assert column(project, Device, "lambda_du") == [1e-6, 2e-6]


def test_a_lopa_with_a_block_for_each_scenario():
    project = read_sheets("""
        Scenario ID                   | S-1         |
        Item                          | Description | Value
        Initiating event              | Loop fails  | 0.1/yr
        Conditional modifiers         | Ignition    | 0.5
                                      | Presence    | 0.2
                                      | Subtotal    | 0.1
        Unmitigated frequency         |             | 0.01
        Independent protection layers | Dike        | 0.01
                                      | SIF-7       | 0.01
                                      |             | 1e-4
        Safeguards (non-IPL)          | Training    | 0.1
        Total PFD for all IPLs        |             | 1e-4
        Target TMEL                   |             | 1e-6

        Scenario ID                   | S-2         |
        Initiating event              | 2 pumps run | 1 in 5 years
        Target TMEL                   |             | 1e-4
    """)
    names = ("scenario_id", "sif_id", "initiating_frequency", "modifiers", "tolerable_frequency")
    assert column(project, Scenario, *names) == [
        ("S-1", ("SIF-7",), 0.1, 0.1, 1e-6),
        ("S-2", (), 0.2, None, 1e-4),
    ]
    assert column(project, Layer, "scenario_id", "layer", "pfd") == [("S-1", "Dike", 0.01)]


def test_a_column_of_units():
    project = read_sheets({
        "a": "SIF | Subsystem | Device | Test interval | Unit\nA | final | V | 2190 | days",
        "b": "Device | λDD | λDU | Units\nV | 100 | 500 | FIT\nW | 0 | 0.000876 | per year",
    })  # fmt: skip
    assert column(project, ElementRow, "test_interval") == [52560]
    assert column(project, Device, "lambda_dd", "lambda_du") == [(1e-7, 5e-7), (0, 1e-7)]


def test_a_risk_matrix_drawn_as_a_grid():
    project = read_sheets("Likelihood \\ Severity | A | B\n1 | - | SIL 1\n2 | SIL 2 | SIL 3")
    assert column(project, MatrixCell, "severity", "likelihood", "sil") == [
        ("A", "1", 0),
        ("B", "1", 1),
        ("A", "2", 2),
        ("B", "2", 3),
    ]


def test_a_header_in_a_comment_and_a_row_that_is_commented_out():
    text = "# Rates in FIT\n# Format: device_id,lambda_du\n# Valves\nV,300\n#W,n/a\n"
    project = read_files({"x.csv": text})
    assert column(project, Device, "device_id", "lambda_du") == [("V", 3e-7)]
    assert problems(project) == [("cell_not_read", 5)]


def test_a_first_row_is_data_unless_it_explains_the_columns():
    head = "Device | λDU\n"
    project = read_sheets(f"{head}Large ball valve | triangular(1, 2, 3) FIT")
    assert column(project, Device, "device_id") == ["Large ball valve"]
    project = read_sheets(f"{head}Name of the device | Rate from the manual\nV | 1e-6")
    assert column(project, Device, "device_id") == ["V"]


def test_data_above_the_header_is_asked_about():
    assert problems(read_sheets("V | 1e-6\nDevice | λDU\nW | 2e-6")) == [("cell_not_read", 1)]


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_tables_side_by_side(form):
    rows = rows_of("SIF ID | Target SIL | | Device | λDU\nA | 2 | | V | 1e-6\n | | | W | 2e-6")
    project = read_files({f"x.{form}": as_text(rows) if form == "csv" else as_xlsx({"a": rows})})
    assert column(project, Sif, "sif_id", "target_sil") == [("A", 2)]
    assert column(project, Device, "device_id", "lambda_du") == [("V", 1e-6), ("W", 2e-6)]
    assert not problems(project)


def test_an_empty_column_within_a_lopa_parts_nothing():
    project = read_sheets(
        "Node | Cause | Consequence | | SIF | IEF | TMEL\nN | a | b | | A | 1 | 1e-4"
    )
    assert column(project, Scenario, "cause", "sif_id") == [("a", ("A",))]


def test_values_above_a_text_file_s_table():
    text = "SIF:,S-1\nTMEL:,1e-5\n\nCause,IE frequency,PSV\nFire,0.1,0.01\n"
    project = read_files({"x.csv": text})
    assert column(project, Scenario, "sif_id", "tolerable_frequency") == [(("S-1",), 1e-5)]
    assert not problems(project)


def test_no_sif_is_judged_while_a_likely_table_is_unread():
    sheets = {
        "a": "SIF | Target SIL\nA | 2",
        "b": "SIF | Subsystem | Device | λDU\nA | x | V | 1e-6",
    }
    with pytest.raises(UnusableError, match=r"sheet b.*no column test_interval"):
        read_sheets(sheets)
    project = read_sheets(sheets, '[tables]\nignore = ["book.xlsx#b"]')
    assert column(project, Sif, "sif_id") == ["A"]


def test_an_empty_column_within_a_register_parts_nothing():
    project = read_sheets("SIF | Target SIL | | Tag | Valve λDU | TI\nA | 2 | | XV-1 | 1e-6 | 8760")
    assert column(project, ElementRow, "sif_id") == ["A"]
