"""Made-up registers that give more hardware than one rate for each subsystem."""

import io

import pytest
import xlsxwriter
import xlwt
from support.resave import as_ods, as_zip, column, parts_of, problems, read_files, read_sheets

from siltools.model.errors import UnusableError
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif


def register(headers, cells):
    return read_sheets(f"SIF | Valve λDU (FIT) | TI (months) | {headers}\nS-1 | 900 | 12 | {cells}")


def codes(project):
    return [code for code, _ in problems(project)]


def votings(project):
    return [str(voting or "") for voting in column(project, ElementRow, "voting")]


@pytest.mark.parametrize(
    "typed",
    ["2 x 1oo1", "2x1oo2", "1oo2 (x2)", "1oo1 on each line", "3 valves, 1oo1", "1oo2 + 1oo2"],
)
def test_a_count_that_the_voting_does_not_hold(typed):
    assert codes(register("Valve voting", typed)) == ["count_in_voting"]


@pytest.mark.parametrize(
    "typed",
    ["2 x ESDV (1oo2)", "1oo2 (XV-1, XV-2)", "1oo2 (SIL 3 valves)", "1oo2 as per SRS", "1 of 2"],
)
def test_words_that_agree_with_the_voting(typed):
    project = register("Valve voting", typed)
    assert (votings(project), codes(project)) == (["1oo2"], [])


@pytest.mark.parametrize(
    ("tags", "voting", "expected", "found"),
    [
        ("XV-1, XV-2, XV-3", "", "3oo3", ["counted_devices"]),
        ("10-XV-101A/B", "", "2oo2", ["counted_devices"]),
        ("XV-101 A & B", "", "2oo2", ["counted_devices"]),
        ("XV-101AB", "", "2oo2", ["counted_devices"]),
        ("XV-101, SDV-102", "", "2oo2", ["counted_devices"]),
        ("XV-101A-D", "", "4oo4", ["counted_devices"]),
        ("XV-101 A to C", "", "3oo3", ["counted_devices"]),
        ("XV-101..104", "", "4oo4", ["counted_devices"]),
        ("10-XV-101 to 10-XV-103", "", "3oo3", ["counted_devices"]),
        ("XV-101 A/B", "1oo2", "1oo2", []),
        ("XV-101 (A/B/C)", "", "3oo3", ["counted_devices"]),
        ("XV-101 (typ. of 3)", "", "3oo3", ["counted_devices"]),
        ("XV-101 – XV-104", "", "4oo4", ["counted_devices"]),
        ("XV-101A-XV-101D", "", "4oo4", ["counted_devices"]),
        ("XV-101 to 104 inlet", "", "4oo4", ["counted_devices"]),
        ("XV-101A/B inlet", "", "2oo2", ["counted_devices"]),
        ("XV-101 - 3 way", "", "", []),
        ("XV-101 - 24 inch", "", "", []),
        ("XV-101 - SOV-101", "", "", []),
        ("XV-101 to TK-200", "", "", []),
        ("XV-101/1", "", "", []),
        ("XV-101 A", "", "", []),
        ("XV-101 to flare", "", "", []),
        ("10-XV-101, 20-XV-101", "", "2oo2", ["counted_devices"]),
        ("XV-4 + XV-5 (1oo2)", "", "1oo2", []),
        ("XV-1, XV-2", "1oo2", "1oo2", []),
        ("10-XV-1, 10-XV-2", "1oo2", "1oo2", []),
        ("XV-1, XV-2 (all must close)", "1oo2", "1oo2", ["voting_in_doubt"]),
        ("XV-1 (1 of 2)", "", "", []),
        ("XV-1, SOV-1", "", "", []),
        ("XV-1 (12 inches)", "", "", []),
        ("XV-1, XV-2", "1oo1", "1oo1", ["count_without_voting"]),
    ],
)
def test_several_tags_in_a_cell(tags, voting, expected, found):
    project = register("Valve tags | Valve voting", f"{tags} | {voting}")
    assert (votings(project), codes(project)) == ([expected], found)


def test_several_tags_in_an_elements_row():
    project = read_sheets("SIF | Subsystem | Tag | Device | TI\nS-1 | final | XV-1/2 | V | 8760")
    assert votings(project) == ["2oo2"]


@pytest.mark.parametrize(
    ("header", "cell", "field", "expected"),
    [
        ("Valve full stroke test (months)", "6", "test_interval", 4380),
        ("Valve test (months)", "72", "test_interval", 52560),
        ("Valve test (months)", "3", "test_interval", 8760),
        ("Test effectiveness (%)", "60", "ptc", 0.6),
        ("Valve configuration", "Fail closed", "voting", None),
    ],
)
def test_further_headers_of_an_element(header, cell, field, expected):
    project = register(header, cell)
    assert column(project, ElementRow, field) == [expected]
    assert not problems(project, "error")


def test_a_part_that_only_its_unit_shows_to_be_a_rate():
    project = register("Solenoid (FIT) | Actuator MTTFd (h)", "500 | 1e6")
    assert column(project, Device, "lambda_du") == [9e-7, 5e-7, 1e-6]


def test_counts_and_limits_of_the_valve():
    assert votings(register("Valve configuration", "2oo2")) == ["2oo2"]
    assert codes(register("No. of valves to close", "4")) == ["count_without_voting"]
    project = register("Valve SIL capability | Valve max SIL", "3 | 1")
    assert column(project, Device, "systematic_capability") == [1]


def test_the_most_demanding_of_the_targets():
    assert column(register("SIL | Environmental IL", "1 | EIL 3"), Sif, "target_sil") == [3]
    project = register("Target SIL", "SIL 2 (RRF 500)")
    assert column(project, Sif, "target_sil", "target_rrf") == [(2, 500)]


@pytest.mark.parametrize(
    ("header", "cell", "warned"),
    [
        ("Trip amplifier (FIT)", "300", True),
        ("Arrangement", "2oo2", True),
        ("Turnaround (years)", "6", True),
        ("Insurer", "SIL 3", True),
        ("Process safety time (s)", "30", False),
        ("Last test", "2024-01-01", False),
        ("Spurious trips per year", "0.1", False),
    ],
)
def test_an_unused_column_that_may_matter(header, cell, warned):
    assert bool(codes(register(header, cell))) == warned


def test_one_voting_for_the_parts_of_the_final_element():
    project = register("Solenoid λDU (FIT) | Final element voting", "500 | 2oo2")
    assert column(project, ElementRow, "subsystem", "channel") == [("final element", "all")] * 2
    assert (votings(project), codes(project)) == (["2oo2"] * 2, [])


@pytest.mark.parametrize("same", ["^ | ^", "S-1 | 100"])
def test_a_row_for_each_valve(same):
    project = read_sheets(f"""
        SIF    | Sensor λDU (FIT) | Valve tag | Valve λDU (FIT) | Valve voting | TI (months)
        S-1    | 100              | XV-1      | 900             |              | 12
        {same}                    | XV-2      | 800             |              | 12
        S-2    | 100              | XV-3      | 900             | 1oo2         | 12
        {same.replace("S-1", "S-2")} | XV-4   | 900             | 1oo2         | 12
    """)
    assert column(project, Sif, "sif_id") == ["S-1", "S-2"]
    assert column(project, ElementRow, "tag", "group", "channel") == [
        ("", "", ""),
        ("XV-1", "1", ""),
        ("XV-2", "2", ""),
        ("", "", ""),
        ("XV-3", "", "1"),
        ("XV-4", "", "2"),
    ]
    assert len(set(column(project, Device, "device_id"))) == 6


def test_a_merged_row_that_differs_and_names_no_device():
    project = read_sheets("SIF | Valve λDU (FIT) | TI (months)\nS-1 | 900 | 12\n^ | ^ | 48")
    assert problems(project) == [("rows_disagree", 2)]


def test_one_solenoid_beside_two_valves():
    assert codes(register("Solenoid λDU (FIT) | Valve voting", "5 | 2oo2")) == ["part_counted_once"]


def test_a_sheet_for_each_sif_with_a_title_block():
    project = read_sheets({
        "SIF-1": """
            SIF tag:             | SIF-1     | Target SIL: | 2
            Proof test interval: | 24 months | Solenoid λDU: | 500 FIT

            Subsystem     | Device | Voting | λDU (FIT)
            Sensor        | PT     | 1oo1   | 100
            Final element | Valve  | 1oo1   | 500
        """
    })  # fmt: skip
    assert column(project, Sif, "sif_id", "target_sil") == [("SIF-1", 2)]
    assert column(project, ElementRow, "sif_id", "test_interval") == [("SIF-1", 17520)] * 2
    assert [(f.code, f.column_letter) for f in project.findings] == [("cell_not_read", "C")]


@pytest.mark.parametrize(("names", "devices"), [("PT,Valve", ["PT", "Valve"]), ("PT-1,XV-1", [])])
def test_plain_subsystem_columns_are_a_design_if_they_name_devices(names, devices):
    project = read_files({
        "a.csv": f"SIF,Target SIL,Sensor,Final element,Test interval\nS-1,2,{names},4-yearly\n",
        "b.csv": "Device,λDU (FIT)\nPT,100\nValve,900\n",
    })  # fmt: skip
    assert column(project, ElementRow, "device_id", "test_interval") == [
        (d, 35040) for d in devices
    ]


def test_a_unit_in_a_number_format():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["SIF", "Valve λDU", "TI"])
        sheet.write(1, 0, "S-1")
        sheet.write(1, 1, 900, book.add_format({"num_format": '#,##0" FIT"'}))
        sheet.write(1, 2, 2190, book.add_format({"num_format": '0 "days"'}))
    project = read_files({"a.xlsx": data.getvalue()})
    assert column(project, ElementRow, "test_interval") == [52560]
    assert column(project, Device, "lambda_du") == [9e-7]


def test_a_unit_in_the_number_format_of_an_xls():
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("a")
    for index, text in enumerate(["Device", "λDU"]):
        sheet.write(0, index, text)
    sheet.write(1, 0, "V")
    sheet.write(1, 1, 900, xlwt.easyxf(num_format_str='0 "FIT"'))
    book.save(data)
    assert column(read_files({"a.xls": data.getvalue()}), Device, "lambda_du") == [9e-7]


def test_a_unit_that_an_ods_cell_shows():
    parts = parts_of(as_ods({"a": [["Device", "λDU"], ["V", "900"]]}))
    shown = b"><text:p>900 FIT</text:p></table:table-cell></table:table-row>"
    parts["content.xml"] = parts["content.xml"].replace(b"/></table:table-row>", shown)
    assert column(read_files({"a.ods": as_zip(parts)}), Device, "lambda_du") == [9e-7]


def test_a_refusal_names_the_headers_that_it_found():
    with pytest.raises(UnusableError, match=r"row 1 has 'Device', 'Verborgen \(FIT\)'"):
        read_files({"a.csv": "Device,Verborgen (FIT)\nV,900\n"})


@pytest.mark.parametrize("header", ["FE tag", "Final element"])
@pytest.mark.parametrize("tags", ["XV-101-104", "XV-101, P-201"])
def test_tags_that_may_be_several_devices_are_left_for_validation_to_count(header, tags):
    project = read_sheets(f"SIF | {header} | FE λDU (FIT) | TI\nS-1 | {tags} | 900 | 8760")
    assert column(project, ElementRow, "tag") == [tags]


def test_channels_whose_tags_end_in_a_stroke_and_a_number():
    rows = "".join(f"\nS-1 | sensor | 2oo3 | {n} | PT-1001/{n} | P | 8760" for n in (1, 2, 3))
    assert not codes(read_sheets(f"SIF | Subsystem | Voting | Channel | Tag | Device | TI{rows}"))
