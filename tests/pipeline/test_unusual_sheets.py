"""Made-up sheets that would pass a failing SIF, or lower a target, if they were read naively.

A valve of 1500 FIT that is tested yearly has a PFDavg of 1.5e-6 x 4380 = 6.6e-3, which is SIL 2.
"""

import pytest
from support.resave import as_xlsx, rows_of

import siltools
from siltools.model.errors import UnusableError
from siltools.store.query import run_query

REGISTER = "SIF | Target SIL | Valve λDU (FIT) | TI (months)"
LOPA = "SIF | Cause | Consequence | IE frequency | TMEL"
ONE_SIF = """Subsystem | Tag | Target SIL | λDU (FIT) | TI (months)
Sensor | PT-1 | 2 | 1500 | 12
Final element | XV-1 | 2 | 1500 | 12"""
PARTS = "Function ID | PLr | Subsystem | PFHd | PL | Qty\nSF1 | {} | Input | 4e-7 | d | {}"


@pytest.fixture
def run(tmp_path):
    def run(sheet=None, **sheets):
        drawings = {"Sheet1": sheet} if sheet else sheets
        book = as_xlsx({name: rows_of(drawing) for name, drawing in drawings.items()})
        (tmp_path / "book.xlsx").write_bytes(book)
        return siltools.run(tmp_path, draws=100)

    return run


def statuses(summary):
    return {row.sif_id: row.status for row in summary.sif_status}


def targets(summary):
    return {row.sif_id: row.target_sil for row in summary.sif_status}


def codes(summary):
    return {found.code for found in summary.findings if found.severity != "note"}


@pytest.mark.parametrize(
    ("above", "status"),
    [("Demand mode | Low", "pass"), ("Demand mode | High", "fail"), ("PTC | 0.7", "fail")],
)
def test_a_value_above_a_register_holds_for_its_rows(run, above, status):
    assert statuses(run(f"{above}\n\n{REGISTER}\nS-1 | 2 | 1500 | 12")) == {"S-1": status}


def test_a_figure_above_a_register_that_is_not_used_is_named(run):
    assert "cell_not_read" in codes(run(f"Required RRF | 400\n\n{REGISTER}\nS-1 | 2 | 1500 | 12"))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Valve Arch.", "2oo2"),
        ("Valve config", "2oo2"),
        ("Valves to close", "2"),
        ("Valves to close", "XV-1, XV-2"),
    ],
)
def test_two_valves_never_pass_as_one(run, header, cell):
    summary = run(f"{REGISTER} | {header}\nS-1 | 2 | 1500 | 12 | {cell}")
    assert statuses(summary)["S-1"] in ("fail", "invalid")


def test_the_sheet_of_one_sif_takes_its_id_from_its_name(run):
    assert statuses(run(**{"SIF-101": ONE_SIF})) == {"SIF-101": "fail"}


def test_the_sheet_of_one_sif_takes_its_id_from_its_title(run):
    assert statuses(run(f"Verification of SIF-101\n\n{ONE_SIF}")) == {"SIF-101": "fail"}


def test_instruments_are_never_taken_for_sifs(run):
    with pytest.raises(UnusableError, match="no column sif_id"):
        run(ONE_SIF)


def test_a_heading_before_a_repeated_header_is_no_sif(run):
    summary = run(f"{REGISTER}\nS-1 | 2 | 1500 | 12\n\nUnit 200\n{REGISTER}\nS-2 | 2 | 1500 | 12")
    assert list(statuses(summary)) == ["S-1", "S-2"]


def test_units_that_change_down_a_handbook_stop_its_devices(run):
    summary = run(
        devices="Device | λDU (FIT)\nPT | 100\nValves | per 10^6 h\nXV | 2.1",
        elements="SIF | Subsystem | Device | TI (months)\nS-1 | Valve | XV | 12",
    )
    assert statuses(summary) == {"S-1": "invalid"}


def test_a_planned_test_of_an_unknown_item_is_asked_about(run):
    plan = "SIF | Tag | Test interval (months)\nS-1 | XV-1 | 48"
    assert "cell_not_read" in codes(run(Register=f"{REGISTER}\nS-1 | 2 | 1500 | 12", Plan=plan))


@pytest.mark.parametrize(
    "layer",
    [
        "PLT-Sicherheitseinrichtung | 0.01",
        "Fonction instrumentée de sécurité | 0.01",
        "IPF | 0.01",
        "Trip PZHH101 | 0.01",
        "Bund | 0.01 (not credited)",
    ],
)
def test_a_layer_that_earns_nothing_leaves_an_rrf_of_500(run, layer):
    summary = run(
        f"{LOPA} | IPL 1 | IPL 1 PFD\nPZHH-101 | PIC fails | Fire | 0.05 | 1e-4 | {layer}"
    )
    assert targets(summary) == {"PZHH-101": 2}


@pytest.mark.parametrize(
    ("layers", "sil"),
    [
        ("layer | pfd\nH-1 | BPCS | 0.01", 2),
        ("kind | pfd | justification\nH-1 | alarm | 0.01 | no", 2),
        ("kind | pfd | justification\nH-1 | alarm | 0.01 | Drilled monthly", 1),
    ],
)
def test_an_unproven_layer_earns_a_tenth(run, layers, sil):
    hazop = f"Scenario ID | {LOPA}\nH-1 | S-1 | Blocked | Fire | 0.5 | 1e-4"
    assert targets(run(hazop=hazop, layers=f"scenario_id | {layers}")) == {"S-1": sil}


def test_a_scenario_s_need_gives_no_credit_to_the_sif_s_own_element(run):
    summary = run(
        hazop=f"Scenario ID | {LOPA}\nH-1 | S-1 | Blocked | Fire | 0.5 | 1e-4",
        layers="scenario_id | kind | tag | pfd\nH-1 | other | PT-1 | 0.01",
        elements="SIF | Subsystem | Tag | λDU (FIT) | TI (months)\nS-1 | Sensor | PT-1 | 100 | 12",
    )
    assert run_query(summary.db, "SELECT required_rrf FROM scenarios").rows == [
        (pytest.approx(5000),)
    ]


@pytest.mark.parametrize("second", ["SIF 5", "SIF-05", "SIF-5 (LAHH-1)", "SIF-5/6", "SIF-4+SIF-5"])
def test_a_second_spelling_does_not_split_a_sif_s_sum(run, second):
    summary = run(f"{LOPA}\nSIF-5 | A | Fire | 0.008 | 1e-4\n{second} | B | Fire | 0.008 | 1e-4")
    assert set(statuses(summary).values()) == {"invalid"}


@pytest.mark.parametrize(
    ("second", "expected"), [("Same", {"1.11": 2}), ("11.1", {"1.11": 1, "11.1": 1})]
)
def test_two_causes_of_rrf_80_add_up_only_for_one_sif(run, second, expected):
    summary = run(f"{LOPA}\n1.11 | A | Fire | 0.008 | 1e-4\n{second} | B | Fire | 0.008 | 1e-4")
    assert targets(summary) == expected


def test_a_consequence_called_total_is_a_scenario(run):
    rows = "Minor | S-1 | 0.1 | 1e-2\nTotal | S-1 | 0.05 | 1e-4"
    assert targets(run(f"Consequence | SIF | IE frequency | TMEL\n{rows}")) == {"S-1": 2}


def test_ids_of_one_letter_are_no_risk_graph(run):
    summary = run(sifs="sif_id | target_sil\nC | 2\nF | 2\nP | 1\nW | 3")
    assert targets(summary) == {"C": 2, "F": 2, "P": 1, "W": 3}


@pytest.mark.parametrize(
    ("severity", "sil"),
    [
        ("4 - 5", None),
        ("4 (S), 5 (E)", None),
        ("4 - Major, 5 - Worst", None),
        ("4 - 1 to 3 dead", 2),
    ],
)
def test_a_severity_is_one_code(run, severity, sil):
    summary = run(
        hazop=f"SIF | Cause | Severity | IE frequency\nS-1 | Blocked | {severity} | 0.05",
        tolerable="Severity | Tolerable frequency\n4 | 1e-4\n5 | 1e-5",
    )
    assert targets(summary) == {"S-1": sil}


@pytest.mark.parametrize(
    ("severity", "status"),
    [("CB - CC", "invalid"), ("CB (day), CC (night)", "invalid"), ("CB - CO release", "no_design")],
)
def test_a_class_of_the_risk_graph_is_one_code(run, severity, status):
    summary = run(f"SIF | Consequence | C | F | P | W\nS-1 | Fire | {severity} | FB | PB | W1")
    assert statuses(summary) == {"S-1": status}


@pytest.mark.parametrize(
    ("level", "count", "status"),
    [("d", 1, "pass"), ("e", 1, "fail"), ("d", 4, "invalid"), ("d/e", 1, "invalid")],
)
@pytest.mark.parametrize("listed", [{}, {"machine_functions": "Function ID | PLr\nSF1 | c"}])
def test_a_level_or_count_beside_a_machine_s_parts_counts(run, listed, level, count, status):
    summary = run(Parts=PARTS.format(level, count), **listed)
    assert [row.status for row in summary.machine_status] == [status]


def test_a_probability_merged_over_two_modifiers_counts_once(run):
    row = "S-1 | Blocked | Fire | 0.5 | 1e-4 | 0.1 | <"
    assert targets(run(f"{LOPA} | Ignition probability | Occupancy\n{row}")) == {"S-1": 2}


def test_route_1h_says_what_it_assumes_of_a_device(run, tmp_path):
    (tmp_path / "project.toml").write_text('architecture = "1h"\n')
    summary = run(f"{REGISTER}\nS-1 | 2 | 1500 | 12")
    assert {"assumed_device_type", "assumed_safe_rates"} <= {f.code for f in summary.findings}


@pytest.mark.parametrize(("interval", "status"), [("1 h", "invalid"), ("2 h", "pass")])
def test_a_mission_of_20_years_holds_at_most_100_000_tests(run, interval, status):
    summary = run(f"{REGISTER} | Mission time\nS-1 | 2 | 1500 | {interval} | 20 years")
    assert statuses(summary) == {"S-1": status}


def test_labels_over_their_values_hold_for_a_register(run):
    block = "Project | Unit | Demand mode | Mission time\nP-1 | 13 | High | 25 years"
    assert statuses(run(f"{block}\n\n{REGISTER}\nS-1 | 2 | 1500 | 12")) == {"S-1": "fail"}


@pytest.mark.parametrize(
    ("name", "title"), [("High demand SIFs", "Rev 1"), ("List", "High demand")]
)
def test_high_demand_in_words_is_never_judged_as_low(run, name, title):
    summary = run(**{name: f"{title}\n\n{REGISTER}\nS-1 | 2 | 1500 | 12"})
    assert statuses(summary) == {"S-1": "invalid"}


def test_a_row_of_units_may_say_moon(run):
    header = "SIF | Target SIL | Valve voting | Valve λDU | TI\n | | [MooN] | [1/h] | [days]"
    assert statuses(run(f"{header}\nS-1 | 2 | 1oo1 | 5e-7 | 2190")) == {"S-1": "fail"}


def test_an_unmerged_group_with_a_unit_heads_all_its_rates(run):
    summary = run(
        devices="Device | Failure rates (per 10^6 h) | |\n | λS | λDD | λDU\nXV | 0.5 | 0 | 3",
        elements="SIF | Subsystem | Device | TI (months)\nS-1 | Valve | XV | 12",
    )
    assert summary.sif_status[0].pfd_avg == pytest.approx(3e-6 * 4380, rel=0.01)


def test_notes_and_signatures_under_a_register_are_no_sifs(run):
    foot = (
        "Notes:\n1 | Rates are made up\n2 | So are tests\n\nPrepared by: | Nobody | Date: | Today"
    )
    assert statuses(run(f"{REGISTER}\nS-1 | 2 | 1500 | 12\n\n{foot}")) == {"S-1": "pass"}


def test_sheets_of_one_sif_keep_the_whole_id_and_not_a_document_s(run):
    sheets = dict.fromkeys(("13-SIF-101", "14-SIF-101"), f"Doc no: | SIF-0001\n\n{ONE_SIF}")
    assert list(statuses(run(**sheets))) == list(sheets)


@pytest.mark.parametrize(("registered", "status"), [(2, "fail"), (1, "invalid")])
def test_a_sheet_of_one_sif_may_repeat_the_register_s_target(run, registered, status):
    summary = run(sifs=f"SIF | Target SIL\nSIF-101 | {registered}", **{"SIF-101": ONE_SIF})
    assert statuses(summary) == {"SIF-101": status}


def test_each_sif_s_lopa_may_describe_it_and_number_its_scenarios_afresh(run):
    lopa = "Scenario | Cause | Consequence | IE frequency | TMEL\n1 | Blocked | Fire | 0.05 | 1e-4"
    summary = run(
        A=f"SIF: | S-1 - High pressure trip\n\n{lopa}", B=f"SIF: | S-2 (Low level)\n\n{lopa}"
    )
    assert targets(summary) == {"S-1": 2, "S-2": 2}


@pytest.mark.parametrize(
    ("level", "tag", "status"),
    [
        ("d", "T1", "pass"),
        ("e", "T1", "fail"),
        ("d", "4x T1", "invalid"),
        ("d", "T1, T2", "invalid"),
    ],
)
def test_a_level_above_a_machine_s_parts_and_the_tags_in_them_count(run, level, tag, status):
    parts = f"Function ID | Subsystem | Tag | PFHd | PL\nSF1 | Drives | {tag} | 3e-7 | d"
    summary = run(machine_parts=f"PLr: | {level}\n\n{parts}")
    assert [row.status for row in summary.machine_status] == [status]


def test_a_unit_among_other_remarks_is_never_lost(run):
    header = "SIF | Target SIL | Valve λDU | TI\n[unique] | [from the LOPA] | [vendor] | [days]"
    assert statuses(run(f"{header}\nS-1 | 2 | 5e-7 | 2190"))["S-1"] in ("fail", "invalid")


@pytest.mark.parametrize(
    ("own", "status"),
    [("c", "fail"), ("n/a", "fail"), ("TBD", "fail"), ("PL c (guard)", "invalid")],
)
def test_the_highest_level_beside_the_parts_is_never_dropped(run, own, status):
    summary = run(
        machine_functions=f"Function ID | PLr\nSF1 | {own}",
        Parts=PARTS.format("d", 1) + "\nSF1 | e | Logic | 2e-9 | e | 1",
    )
    assert [row.status for row in summary.machine_status] == [status]


def is_clean_pass(summary):
    (row,) = summary.sif_status
    return row.status == "pass" and not row.open_questions


SOUND = "SIF | Target SIL | Logic (FIT) | Sensor (FIT) | Valve (FIT) | TI (months) | PTC | SC"


@pytest.mark.parametrize(
    ("headers", "cells", "clean"),
    [
        ("Valve tag", "100 | 900 | 12 | 99% | 3 | XV-101", True),
        ("Valve tag", "n/a | 900 | 12 | 99% | 3 | XV-101", False),
        ("Valve tag", "100 | 900 | 12 | 99% | 3 | XV-101-104", False),
        ("Valve tag", "100 | 900 | 12 | 99% | 3 | XV-101, P-201", False),
        ("Sensor tag", "n/a | 900 | 12 | 99% | 3 | PT-101", False),
    ],
)
def test_no_device_is_left_out_of_a_clean_pass(run, headers, cells, clean):
    assert is_clean_pass(run(f"{SOUND} | {headers}\nS-1 | 2 | 10 | {cells}")) == clean


def test_sifs_of_two_areas_stay_apart_in_a_layer_s_words(run):
    rows = [f"Blocked | Fire | 0.008 | 1e-4 | Trip {area}-SIF-101 | 0.01" for area in (13, 14)]
    summary = run("\n".join(["Cause | Consequence | IE frequency | TMEL | IPL | IPL PFD", *rows]))
    assert targets(summary) == {"13-SIF-101": 1, "14-SIF-101": 1}
