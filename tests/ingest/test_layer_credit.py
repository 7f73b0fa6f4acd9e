"""Made-up LOPA sheets in which something beside a layer bears on its credit."""

import pytest
from support.resave import column, problems, read_sheets

from siltools.model.tables.hazards import Layer, Scenario

HEAD = "SIF | Cause | IE frequency | TMEL"
ROW = "S-1 | Blocked | 0.1 | 1e-5"


def pfds(headers, *rows):
    project = read_sheets("\n".join([f"{HEAD} | {headers}", f"{ROW} | {rows[0]}", *rows[1:]]))
    return column(project, Layer, "pfd"), [code for code, _ in problems(project)]


@pytest.mark.parametrize("typed", ["", "Yes", "Y", "✓", "1", "Ja", "Yes (own sensor)"])
def test_a_clear_yes_or_a_blank_earns_credit(typed):
    assert pfds("IPL 1 | IPL 1 PFD | Independent?", f"PSV | 0.01 | {typed}") == ([0.01], [])


@pytest.mark.parametrize(
    ("typed", "codes"),
    [(no, []) for no in ("No - same transmitter", "Not independent", "0", "✗")]
    + [(doubt, ["ipl_in_doubt"]) for doubt in ("Partly", "TBC", "?", "Yes, if moved", "Y/N", "x")],
)
def test_nothing_else_does(typed, codes):
    assert pfds("IPL 1 | IPL 1 PFD | Independent?", f"PSV | 0.01 | {typed}") == ([1], codes)


@pytest.mark.parametrize(
    "header", ["Valid IPL (Y/N)", "IPL (Y/N)", "IPL valid", "Independent Y/N", "IPL 1 status"]
)
def test_the_question_is_about_the_layer_before_it(header):
    headers = f"IPL 1 | IPL 1 PFD | {header} | IPL 2 | IPL 2 PFD"
    assert pfds(headers, "Alarm | 0.1 | N | PSV | 0.01") == ([1, 0.01], [])


@pytest.mark.parametrize(
    ("headers", "row", "expected"),
    [
        ("BPCS | PSV | Independent?", "0.1 | 0.01 | No", [1, 1]),
        ("Independent? | BPCS | PSV", "No | 0.1 | 0.01", [1, 1]),
        ("Independent? | BPCS | Independent? | PSV", "Yes | 0.1 | No | 0.01", [0.1, 1]),
        ("BPCS | Independent? | PSV | Independent?", "0.1 | Yes | 0.01 | No", [0.1, 1]),
        ("IPL | IPL PFD | Independent? | Auditable?", "PSV | 0.01 | Yes | No", [1]),
        ("Safeguards | IPL? | PFD", "PSV | Yes | 0.01", [0.01]),
        ("Safeguards | IPL? | PFD", "PSV | No | 0.01", [1]),
        ("Safeguards | PFD | Independent (Y/N)", "PSV | 0.01 | N", [1]),
        ("IPL 1 | IPL 1 PFD | PSV valid?", "PSV | 0.01 | No", [1]),
        ("IPL | IPL PFD | Status", "PSV | 0.01 | Open", [0.01]),
        ("IPL | IPL PFD | Action | Status", "PSV | 0.01 | Check | Open", [0.01]),
    ],
)
def test_a_question_that_names_no_layer(headers, row, expected):
    assert pfds(headers, row)[0] == expected


def test_the_layers_table_has_the_same_rules():
    project = read_sheets({
        "layers": """
            Scenario | Layer | PFD  | IPL (Y/N)
            1        | PSV   | 0.01 | Y
            1        | Alarm | 0.1  | No (shared)
            1        | None  | 0.1  |
        """
    })  # fmt: skip
    assert column(project, Layer, "pfd") == [0.01, 1, 1]


@pytest.mark.parametrize("name", ["None", "n/a", "No IPL"])
def test_a_leftover_pfd_earns_nothing(name):
    assert pfds("IPL 1 | IPL 1 PFD", f"{name} | 0.1") == ([1], ["pfd_without_layer"])


def test_words_alone_earn_a_warning():
    assert pfds("IPL 1 | IPL 1 PFD", "PSV (proposed) | 0.01") == ([0.01], ["layer_in_doubt"])


@pytest.mark.parametrize("label", ["Required PFD", "Mitigated frequency (/yr)", "Still needed"])
def test_a_footer_is_no_layer(label):
    found, _ = pfds("Alarm | PSV", "0.1 |", f" | | | | {label} | 0.0005")
    assert [pfd for pfd in found if pfd < 1] == [0.1]


def test_a_figure_below_a_total_is_no_layer():
    found, _ = pfds("PSV | Remark", "0.1", " | | | Sum | 0.1", " | | | | 0.0005 | to go")
    assert found == [0.1, 1]


def test_a_row_for_each_layer_with_the_scenario_repeated():
    project = read_sheets(f"""
        ID | {HEAD} | IPL   | IPL PFD
        1  | {ROW}  | PSV   | 0.01
        1  | {ROW}  | Alarm | 0.1
    """)
    assert column(project, Layer, "scenario_id", "pfd") == [("1", 0.01), ("1", 0.1)]
    assert (column(project, Scenario, "scenario_id"), problems(project)) == (
        ["1"],
        [("further_layer", 2)],
    )


def test_blocks_that_each_number_their_causes_from_one():
    project = read_sheets("""
        SIF: | S-1   | TMEL:        | 1e-5
        No   | Cause | IE frequency | PSV
        1    | Fire  | 0.1          | 0.01
             |       | Required RRF | 100
        SIF: | S-2   | TMEL:        | 1e-4
        No   | Cause | IE frequency | PSV
        1    | Fire  | 0.2          | 0.01
    """)
    assert len(set(column(project, Scenario, "scenario_id"))) == 2
    assert column(project, Scenario, "sif_id", "tolerable_frequency", "stated_rrf") == [
        (("S-1",), 1e-5, 100),
        (("S-2",), 1e-4, None),
    ]


def test_a_probability_for_each_demand_needs_the_demands():
    project = read_sheets("""
        SIF | Cause | IE frequency (per demand) | Demands per month | TMEL
        S-1 | Slip  | 0.01                      | 2                 | 1e-5
        S-2 | Slip  | 0.01                      |                   | 1e-5
        S-3 | Leak  | 0.1 /yr                   |                   | 1e-5
    """)
    assert column(project, Scenario, "initiating_frequency") == [pytest.approx(0.24), None, 0.1]
    assert problems(project) == [("per_demand", 3)]


def test_occupancy_in_hours_a_day():
    project = read_sheets(f"{HEAD} | Occupancy (hours/day)\n{ROW} | 6")
    assert column(project, Scenario, "modifiers") == [0.25]


def test_categories_that_may_be_one():
    rows = "\n".join(f"{ROW} | {name}" for name in ("SAF", "Safety", "Persnl"))
    project = read_sheets(f"{HEAD} | Category\n{rows}")
    assert column(project, Scenario, "category") == ["safety", "safety", "Persnl"]
    assert problems(project) == [("unknown_category", 4)]


def test_a_severity_for_each_letter():
    project = read_sheets("SIF | Cause | IE frequency | P | E | A\nS-1 | Leak | 0.1 | 3 | 5 | 2")
    rated = [(row.category, row.severity.text) for row in project.tables[Scenario]]
    assert rated == [("safety", "3"), ("environment", "5"), ("asset", "2")]


@pytest.mark.parametrize(
    ("header", "cell", "warned"),
    [
        ("No. of items", "12", True),
        ("EIL", "3", True),
        ("Escape", "0.1", True),
        ("Mitigated frequency (/yr)", "1e-4", False),
        ("Frequency without SIF (/yr)", "1e-4", False),
        ("Number of people", "3", False),
        ("P&ID", "12", False),
    ],
)
def test_an_unused_column_that_may_matter(header, cell, warned):
    assert pfds(f"PSV | {header}", f"0.01 | {cell}")[1] == ["column_may_matter"] * warned
