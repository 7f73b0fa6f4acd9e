"""What a sheet says against its own figures: by format, by hiding, in words or in its results."""

import io

import openpyxl
import pytest
import xlsxwriter
from openpyxl.formatting.rule import CellIsRule, FormulaRule
from openpyxl.styles import Font, PatternFill
from support.resave import (
    as_ods,
    as_xlsx,
    as_zip,
    column,
    fate_at,
    parts_of,
    questions,
    read_files,
    read_sheets,
    rows_of,
)

from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Layer
from siltools.model.tables.register import Sif

REGISTER = "SIF | Target SIL | Valve λDU (FIT) | TI (months)\nS-1 | 2 | 900 | 12"
HEAD = "SIF | Cause | IEF | IPL 1 | IPL 1 PFD | TMEL"
ROW = "S-1 | Fire | 0.1 | PSV-1 | 0.01 | 1e-5"
LOPA = f"{HEAD} | Rev\n{ROW} | B\nS-2 | Leak | 0.1 | PSV-2 | 0.01 | 1e-5 | D"
APART = {
    "a": "Scenario | SIF | Cause | IEF | TMEL\nH-1 | S-1 | Fire | 0.1 | 1e-5",
    "IPLs": "Scenario | IPL | PFD\nH-1 | PSV-1 | 0.01",
}
STRIKE, YELLOW = Font(strike=True), PatternFill("solid", fgColor="FFFF00")


def edited(drawings, edit):
    data = as_xlsx({name: rows_of(drawing) for name, drawing in drawings.items()})
    edit(book := openpyxl.load_workbook(io.BytesIO(data)))
    book.save(saved := io.BytesIO())
    return read_files({"x.xlsx": saved.getvalue()})


def widened(drawing, header, *cells):
    lines = zip(drawing.splitlines(), (header, *cells), strict=True)
    return "\n".join(f"{line} | {cell}" for line, cell in lines)


@pytest.mark.parametrize(
    ("cells", "rule", "pfds", "asked"),
    [
        ("D2:E99", FormulaRule(['$G2="d"'], font=STRIKE), [0.01, 1], []),
        ("D2:E99", FormulaRule(['$G$2="D"'], font=STRIKE), [0.01, 0.01], []),
        ("D2:D9", CellIsRule("equal", ['"PSV-1"'], font=STRIKE), [1, 0.01], []),
        ("D2:E99", FormulaRule(["LEN($G2)>0"], font=STRIKE), [0.01, 0.01], ["struck_out"]),
        ("G2:G99", FormulaRule(["LEN($G2)>0"], font=STRIKE), [0.01, 0.01], []),
        ("D2:E99", FormulaRule(['$G2="D"'], font=Font(bold=True)), [0.01, 0.01], []),
    ],
)
def test_a_conditional_strike_is_followed_or_asked_about(cells, rule, pfds, asked):
    project = edited({"a": LOPA}, lambda book: book["a"].conditional_formatting.add(cells, rule))
    assert (column(project, Layer, "pfd"), questions(project)) == (pfds, asked)


def test_a_conditional_strike_that_holds_its_own_format():
    rule = b"""<extLst><ext xmlns:x="x"><x:conditionalFormatting><x:cfRule type="expression">
        <x:f>Lists!A1=1</x:f><x:dxf><font><strike/></font></x:dxf></x:cfRule>
        <x:sqref>D2:E3</x:sqref></x:conditionalFormatting></ext></extLst></worksheet>"""
    parts, name = parts_of(as_xlsx({"a": rows_of(LOPA)})), "xl/worksheets/sheet1.xml"
    parts[name] = parts[name].replace(b"</worksheet>", rule)
    assert questions(read_files({"x.xlsx": as_zip(parts)})) == ["struck_out"]


def test_an_ods_file_s_conditional_strike_and_hidden_column():
    style = b"""<office:automatic-styles><style:style style:name="Gone"><style:text-properties
        style:text-line-through-style="solid"/></style:style></office:automatic-styles>"""
    columns = b"""<table:table-column table:number-columns-repeated="4"/>
        <table:table-column table:visibility="collapse"/><table:table-row>"""
    rule = b"""<calcext:conditional-format calcext:target-range-address="a.D2:a.E3">
        <calcext:condition calcext:apply-style-name="Gone"/></calcext:conditional-format>"""
    parts = parts_of(as_ods({"a": rows_of(LOPA)}))
    content = parts["content.xml"].replace(b"<office:body>", style + b"<office:body>")
    content = content.replace(b"<table:table-row>", columns, 1)
    parts["content.xml"] = content.replace(b"</table:table>", rule + b"</table:table>")
    assert questions(read_files({"x.ods": as_zip(parts)})) == ["struck_out", "hidden_credit"]


@pytest.mark.parametrize(
    ("drawings", "sheet", "hidden", "asked"),
    [
        ({"a": LOPA}, "a", "E", True),
        ({"a": LOPA}, "a", "C", False),
        ({"a": LOPA}, "a", 2, False),
        ({"a": LOPA.replace("0.01", "1")}, "a", "E", False),
        (APART, "IPLs", 2, True),
    ],
)
def test_a_hidden_credit_is_asked_about(drawings, sheet, hidden, asked):
    def hide(book):
        kind = "row_dimensions" if isinstance(hidden, int) else "column_dimensions"
        getattr(book[sheet], kind)[hidden].hidden = True

    assert questions(edited(drawings, hide)) == ["hidden_credit"] * asked


def test_a_layer_that_a_filter_hides_is_not_asked_about():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        for name, drawing in APART.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows_of(drawing)):
                sheet.write_row(index, 0, row)
        sheet.autofilter("A1:C2")
        sheet.filter_column("A", "x == H-2")
        sheet.set_row(1, options={"hidden": True})
    assert not questions(read_files({"x.xlsx": data.getvalue()}))


@pytest.mark.parametrize(("painted", "fate"), [("A3", "open"), ("B3", "open"), ("A1", "used")])
def test_a_legend_on_another_sheet(painted, fate):
    def paint(book):
        book["Cover"][painted].fill = book["a"]["C2"].fill = YELLOW

    project = edited({"Cover": "SIF register\n\n | Vendor data", "a": REGISTER}, paint)
    assert (fate_at(project, "C2", "a"), len(questions(project))) == (fate, fate == "open")


def test_a_legend_under_a_register_is_no_sif():
    project = read_sheets(f"{REGISTER}\n\n\nRed = placeholder")
    assert (questions(project), column(project, Sif, "sif_id")) == (["cell_not_read"], ["S-1"])


@pytest.mark.parametrize(
    ("drawings", "code"),
    [
        ("Device | Description | λDU\nXV | Ball valve, rate TBC | 1e-6", "words_in_doubt"),
        (widened(REGISTER, "Action", "Valve cannot be tested online"), "words_in_doubt"),
        (widened(REGISTER, "Description", "Power is removed from the pump"), None),
        (widened(REGISTER, "Valve tag", "TBC-101"), None),
        (LOPA.replace("Fire", "Fire (frequency TBC)"), "words_in_doubt"),
        (LOPA.replace("Fire", "Blind not installed"), None),
        (LOPA.replace("PSV-1", "PSV-1 (to be removed)"), "layer_in_doubt"),
        (LOPA.replace("PSV-1", "PSV-1, sizing TBC"), "layer_in_doubt"),
        (APART | {"IPLs": widened(APART["IPLs"], "Rationale", "Not sized yet")}, "words_in_doubt"),
        ({"Register (superseded)": REGISTER}, "words_in_doubt"),
        ({"a": REGISTER, "b": LOPA.replace("SIF", "Loop")}, "cause_without_sif"),
    ],
)
def test_words_that_put_a_row_in_doubt(drawings, code):
    assert questions(read_sheets(drawings)) == ([code] if code else [])


# Each cause gives 0.1 x 0.01 = 1e-3 a year.
@pytest.mark.parametrize(
    ("drawings", "cell", "fate"),
    [
        (f"{HEAD} | Mitigated frequency (/yr)\n{ROW} | 1e-3", "G2", "compared"),
        (f"{HEAD} | Frequency with SIF\n{ROW} | 1e-5", "G2", "compared"),
        (f"{HEAD} | Intermediate event likelihood\n{ROW} | 1e-2", "G2", "open"),
        (f"{HEAD} | Unmitigated frequency\n{ROW} | 0.1", "G2", "kept"),
        (f"{HEAD} | MEL | Ignition\n{ROW} | 1e-3 | 0.1", "G2", "kept"),
        (f"{HEAD} | MEL\n{ROW} | 2e-3\n{ROW.replace('Fire', 'Leak')} | ^", "G2", "compared"),
        (f"{HEAD} | MEL\n{ROW} | 3e-3\n{ROW.replace('Fire', 'Leak')} | ^", "G2", "open"),
        (APART | {"a": widened(APART["a"], "MEL", "1e-3")}, "F2", "compared"),
        (APART | {"a": widened(APART["a"], "MEL", "0.1")}, "F2", "open"),
        ("SIF | S-1\nTMEL | 1e-5\nIEF | 0.1\nRelief valve | 0.01\nMEL | 0.1", "B5", "open"),
    ],
)
def test_a_stated_frequency_above_ours_is_asked_about(drawings, cell, fate):
    project = read_sheets(drawings)
    assert (fate_at(project, cell), len(questions(project))) == (fate, fate == "open")


def test_a_stated_frequency_can_be_pinned():
    layout = """
        [[region]]
        sheet = "book.xlsx#Sheet1"
        table = "hazop"
        [region.columns]
        "SIF" = "sif_id"
        "IEF" = "initiating_frequency"
        "Left" = "initiating_frequency as mitigated"
    """
    project = read_sheets("SIF | IEF | Left\nS-1 | 0.1 | 0.1\nS-2 | 0.1 | 0.5", layout=layout)
    assert (fate_at(project, "C2"), fate_at(project, "C3")) == ("compared", "open")


@pytest.mark.parametrize(
    ("tasks", "hours"),
    [
        ("XV-1 | Visual inspection | 1", None),
        ("XV-1 | Partial stroke | 3\nXV-1 | Full stroke test | 12", 8760),
        ("XV-1 | Inspection | 24\nXV-1 | Proof test | 12", 17520),
    ],
)
def test_a_lesser_task_gives_no_test_interval(tasks, hours):
    design = "SIF | Subsystem | Tag | λDU\nS-1 | Valve | XV-1 | 1e-6"
    project = read_sheets({"a": design, "PM plan": f"Tag | Task | Interval (months)\n{tasks}"})
    assert column(project, ElementRow, "test_interval") == [hours]


@pytest.mark.parametrize(("total", "asked"), [("5e-3", False), ("2e-2", True)])
def test_a_total_above_the_sum_of_its_rows_is_asked_about(total, asked):
    parts = "S-1 | Sensor | 2e-7 | 8760 | 8.8e-4\nS-1 | Valve | 1e-6 | 8760 | 4.4e-3"
    project = read_sheets(f"SIF | Subsystem | λDU | TI | PFDavg\n{parts}\nTotal | | | | {total}")
    assert questions(project) == ["cell_not_read"] * asked
