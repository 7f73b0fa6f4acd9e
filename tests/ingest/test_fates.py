"""Every filled cell has one fate, and what is not understood is asked about."""

import functools
import io
import random

import openpyxl
import pytest
import xlsxwriter
from odf import office, opendocument, style, table, text
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from support.projects import ROOT
from support.resave import (
    as_xls,
    as_xlsx,
    column,
    fate_at,
    problems,
    questions,
    read_files,
    read_sheets,
    rows_of,
)

from siltools.ingest.project import read_project
from siltools.ingest.snapshot import take_snapshot
from siltools.model.tables.hazards import Layer
from siltools.model.tables.register import Sif

REGISTER = "SIF | Target SIL | Valve λDU (FIT) | TI (months)"
ROW = "S-1 | 2 | 900 | 12"
LOPA = "SIF | Cause | IEF | IPL 1 | IPL 1 PFD | TMEL\nS-1 | Fire | 0.1 | PSV-1 | 0.01 | 1e-5"
TIDY = {
    "Cover": "Made-up plant\n\nDocument no: | 12-3\n\nRev | Description | By\nA | First issue | NN",
    "Register": """
        SIF register
        Project: | Made-up plant | | Revision: | C

        SIF | Target SIL | Sensor λDU | Sensor voting | Valve λDU | β  | TI   | PTC | P&ID | Status
        S-1 | 2          | 1e-7       | 2oo3          | 9e-7      | 5% | 8760 |     | 20-1 | Active
        S-2 | 1          | 2e-7       |               | 8e-7      |    | 4380 | 90% |      |

        Prepared by: | NN
    """,
    "LOPA": """
        No | SIF | Cause | IEF | Ignition | IPL 1 | IPL 1 PFD | Bund | TMEL | MEL  | Action
        1  | S-1 | Fire  | 0.1 | 0.5      | PSV-1 | 0.01      |      | 1e-5 | 5e-4 |
        2  | ^   | Leak  | 0.1 |          |       |           | 0.01 | 1e-4 |      | Paint
    """,
    "SRS": "SIF | S-3\nSafe state | Shut\nTarget SIL | 1\n\nValve λDU | 900 | FIT\nTI | 1 | year",
    "Basis": "Calculation basis\n\nParameter | Value\nMission time | 25 years",
}  # fmt: skip


@functools.cache
def tidy_project():
    return read_sheets(TIDY)


def edited(drawing, edit):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx({"a": rows_of(drawing)})))
    edit(book["a"])
    book.save(data := io.BytesIO())
    return read_files({"x.xlsx": data.getvalue()})


def test_a_tidy_workbook_raises_no_question_and_its_fates_add_up():
    project = read_sheets(TIDY)
    assert not problems(project)
    for sheet, drawing in TIDY.items():
        filled = sum(cell not in "^<" for row in rows_of(drawing) for cell in row)
        assert sum(each.cells for each in project.fates if each.sheet == sheet) == filled
    fates = [fate_at(project, cell, "Register") for cell in ("A1", "B2", "E4", "E5", "I5", "J5")]
    assert fates == ["label", "kept", "label", "used", "kept", "kept"]


EXAMPLES = sorted((ROOT / "data/examples").glob("*/project.toml"))


# The tutorial has an open cell, to show how its question is answered.
@pytest.mark.parametrize("example", [p for p in EXAMPLES if p.parent.name != "tutorial"], ids=str)
def test_an_example_has_no_open_cell(example):
    project = read_project(take_snapshot(example))
    assert not questions(project)
    assert "open" not in {each.fate for each in project.fates}


@pytest.mark.parametrize("seed", range(80))
def test_a_stray_cell_changes_the_records_or_is_asked_about_or_is_kept(seed):
    draw = random.Random(seed)
    sheets = {name: rows_of(drawing) for name, drawing in TIDY.items()}
    rows = sheets[name := draw.choice(list(sheets))]
    width = max(map(len, rows)) + 2
    rows[:] = [row + [""] * (width - len(row)) for row in (*rows, [], [])]
    r, c = draw.choice([(r, c) for r, row in enumerate(rows) for c, t in enumerate(row) if not t])
    rows[r][c] = draw.choice(["48", "0.37", "3e-6", "4 years", "2oo2", "hvert", "stuck", "zyx wvu"])
    before, after = tidy_project(), read_files({"book.xlsx": as_xlsx(sheets)})
    fate = fate_at(after, f"{get_column_letter(c + 1)}{r + 1}", name)
    asked = [found for found in after.findings if found.level in ("question", "error")]
    changed = list(after.tables) != list(before.tables)
    # A new header over an empty column says nothing yet.
    heads_nothing = rows[r][c][0].isalpha() and any(
        (x.header, x.fate) == (rows[r][c], "open") for x in after.readings
    )
    no_credit = any("no credit" in found.message for found in after.findings)
    assert changed or asked or fate == "kept" or heads_nothing or no_credit, (
        name,
        r,
        c,
        rows[r][c],
        fate,
    )


@pytest.mark.parametrize(
    ("header", "cell", "asked"),
    [
        *((name, "x 1", False) for name in ("P&ID No.", "Rev", "Checked by", "Valve manufacturer")),
        ("Trip point", "90%", False),
        ("Action", "Test every 6 months", False),
        ("Status", "In service", False),
        ("Comments", "-", False),
        ("Status", "Bypassed", True),
        ("Comments", "Sticks", True),
        ("Cabinet", "Tested every 4 years", True),
        ("Rev B interval", "48", True),
        ("Reference period", "4", True),
        ("Site remark", "Slow last winter", True),
        ("Reference", "Valve can only be stroked offline", True),
        ("Approved", "No", True),
        ("Item", "XV-2", True),
        ("", "48", True),
        ("Comments", "", False),
    ],
)
def test_a_column_is_open_unless_it_is_known_to_be_harmless(header, cell, asked):
    project = read_sheets(f"{REGISTER} | {header}\n{ROW} | {cell}")
    assert questions(project) == ["column_may_matter"] * asked


def test_an_open_column_is_one_question_that_survives_moves_and_lapses_with_its_cells():
    def asked(*lines):
        return sorted((f.subject, f.asked_about) for f in read_sheets("\n".join(lines)).findings)

    first = asked(f"{REGISTER} | X", f"{ROW} | 4", "S-2 | 1 | 9 | 12 |", "S-3 | 1 | 9 | 12 | 5")
    assert [value for _, value in first] == ["4", "5"]
    assert len({subject for subject, _ in first}) == 1
    assert first == asked(f"X | {REGISTER}", "5 | S-3 | 1 | 9 | 12", f"4 | {ROW}")
    assert first != asked(f"{REGISTER} | X", f"{ROW} | 4", "S-3 | 1 | 9 | 12 | 6")


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("SIF register\nValves are tested at turnarounds", ""),
        ("Ventiler testes ved revisjonsstans", ""),
        ("Register for 4 parallel trains", ""),
        ("Plant turnaround: | 4 years", ""),
        ("", "Notes\n1. The valve sticks."),
        ("", "* Bypassed"),
        ("SIF register\nValve tests in shutdown years", ""),
        ("SIF register | | TI for sensors", ""),
        ("", "Achieved SIL: | 1"),
        ("", "Rev | Date | Description\nB | 2024-01-01 | Valve tested at turnarounds"),
    ],
)
def test_words_around_a_table_are_asked_about(above, below):
    project = read_sheets(f"{above}\n\n{REGISTER}\n{ROW}\n\n{below}")
    assert (questions(project), column(project, Sif, "sif_id")) == (["cell_not_read"], ["S-1"])


@pytest.mark.parametrize(
    ("drawing", "code"),
    [
        (f"{REGISTER}\nS-1 | 2 (under review) | 900 | 12", "remark_ignored"),
        (f"{REGISTER} | Valve voting\n{ROW} | 1oo1 (one more in the bypass)", "remark_ignored"),
        (f"{REGISTER}\n{ROW}".replace("(FIT)", "(FIT) (with PST)"), "header_remark"),
        (f"{REGISTER} | Valve PFD\n{ROW} | 3e-2", "part_pfd_higher"),
        (f"{REGISTER} | Valve PFD\n{ROW} | 3.9e-3", None),
        (f"{REGISTER} | Description\n{ROW} | Closes XV-1 and XV-2", "described_devices"),
        (f"{REGISTER} | Description | Valve voting\n{ROW} | Closes XV-1 and XV-2 | 2oo2", None),
        (LOPA.replace("0.01", "0.01 (fire case)"), "remark_ignored"),
        (LOPA.replace("\n", " | Action\n") + " | PSV-1 to be installed", "layer_in_doubt"),
        (f"{LOPA}\n | PSV-1 is too small", "cause_without_sif"),
    ],
)
def test_words_or_results_that_may_undo_what_was_read(drawing, code):
    assert questions(read_sheets(drawing)) == ([code] if code else [])


def test_a_figure_beside_the_header_heads_no_column():
    assert questions(read_sheets(f"{REGISTER} | 4 years\n{ROW}")) == ["cell_not_read"]


def test_a_bare_word_under_a_register_is_no_sif():
    project = read_sheets(f"{REGISTER}\n{ROW}\nBypassed")
    assert (questions(project), column(project, Sif, "sif_id")) == (["cell_not_read"], ["S-1"])


def test_a_merged_remark_or_strike_is_about_each_of_its_rows():
    project = read_sheets(f"{REGISTER} | Remarks\n{ROW} | Sticks\nS-2 | 1 | 900 | 12 | ^")
    assert problems(project) == [("column_may_matter", 2), ("column_may_matter", 3)]
    drawing = f"{LOPA}\nS-2 | Leak | 0.1 | ^ | 0.01 | 1e-5"
    project = edited(drawing, lambda sheet: setattr(sheet["D2"], "font", Font(strike=True)))
    assert column(project, Layer, "pfd") == [1, 1]


def test_a_struck_safeguard_takes_its_pfd_with_it():
    drawing = "SIF | Cause | IEF | Safeguards | PFD | TMEL\nS-1 | Fire | 0.1 | PSV | 0.01 | 1e-6"
    project = edited(drawing, lambda sheet: setattr(sheet["D2"], "font", Font(strike=True)))
    assert (column(project, Layer, "pfd"), questions(project)) == ([1], [])


def test_a_sheet_that_is_no_table_is_one_question():
    project = read_sheets({"a": f"{REGISTER}\n{ROW}", "b": "Valves stick\nin winter"})
    assert [(f.code, f.sheet, f.row) for f in project.findings] == [("unread_table", "b", None)]


@pytest.mark.parametrize(
    ("cell", "pfd", "asked"), [("D2", 1, []), ("E2", 1, []), ("C2", 0.01, ["struck_out"])]
)
def test_a_struck_layer_earns_nothing_and_another_struck_cell_is_asked_about(cell, pfd, asked):
    project = edited(LOPA, lambda sheet: setattr(sheet[cell], "font", Font(strike=True)))
    assert (column(project, Layer, "pfd"), questions(project)) == ([pfd], asked)


def test_words_that_are_struck_out_within_a_cell():
    words = CellRichText(TextBlock(InlineFont(strike=True), "PSV-1"), " gone")
    project = edited(LOPA, lambda sheet: setattr(sheet["D2"], "value", words))
    assert column(project, Layer, "pfd") == [1]


def test_struck_words_in_a_shared_string_and_a_text_box():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows_of(LOPA)):
            sheet.write_row(index, 0, row)
        sheet.write_rich_string("D2", book.add_format({"font_strikeout": True}), "PSV-1", " gone")
        sheet.insert_textbox("H8", "The frequency is a guess")
    project = read_files({"x.xlsx": data.getvalue()})
    assert (column(project, Layer, "pfd"), questions(project)) == ([1], ["comment_not_read"])


@pytest.mark.parametrize(
    ("cell", "asked"), [("D2", True), ("D1", True), ("G9", True), ("E2", False)]
)
def test_a_comment_is_asked_about_unless_its_cell_is_harmless(cell, asked):
    comment = Comment("Now 48", "NN")
    project = edited(f"{REGISTER} | Rev\n{ROW} | C", lambda s: setattr(s[cell], "comment", comment))
    assert questions(project) == ["comment_not_read"] * asked


@pytest.mark.parametrize(("legend", "fate"), [("A2", "open"), ("F9", "used")])
def test_a_fill_with_a_legend_opens_the_cells_that_it_marks(legend, fate):
    def paint(sheet):
        for cell in (legend, "C4"):
            sheet[cell].fill = PatternFill("solid", fgColor="FFFF00")

    project = edited(f"SIF register\nVendor data\n{REGISTER}\n{ROW}", paint)
    assert (fate_at(project, "C4"), bool(questions(project))) == (fate, fate == "open")


def test_a_title_block_in_the_colour_of_the_inputs_is_no_legend():
    def paint(sheet):
        for cell in ("A2", "B2", "C4"):
            sheet[cell].fill = PatternFill("solid", fgColor="FFFF00")

    assert not questions(edited(f"SIF register\nProject: | Made up\n{REGISTER}\n{ROW}", paint))


def test_an_answer_on_one_sif_s_cell_is_none_for_another_s():
    def asked(sif):
        project = read_sheets(f"{REGISTER} | Logic λDU\n{sif} | 2 | 900 | 12 | n/a")
        return [found.asked_about for found in project.findings]

    assert asked("S-1") != asked("S-2")


def test_an_ods_file_s_strikes_and_comments():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="a")
    book.automaticstyles.addElement(struck := style.Style(name="s", family="table-cell"))
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    for row in rows_of(LOPA):
        sheet.addElement(line := table.TableRow())
        for typed in row:
            styled = {"stylename": struck} if typed == "PSV-1" else {}
            line.addElement(cell := table.TableCell(valuetype="string", **styled))
            if typed == "0.1":
                cell.addElement(comment := office.Annotation())
                comment.addElement(text.P(text="Now yearly"))
            cell.addElement(text.P(text=typed))
    book.spreadsheet.addElement(sheet)
    book.write(data := io.BytesIO())
    project = read_files({"x.ods": data.getvalue()})
    assert column(project, Layer, "pfd") == [1]
    assert [(f.code, f.typed) for f in project.findings if f.subject] == [
        ("comment_not_read", "Now yearly")
    ]


def test_a_format_that_hides_its_markings_is_asked_about_once():
    book = as_xls({"a": rows_of(LOPA), "b": rows_of(f"{REGISTER}\n{ROW}")})
    assert [(f.code, f.sheet) for f in read_files({"x.xls": book}).findings] == [
        ("markings_unseen", None)
    ]


def test_the_answers_raise_no_question_and_a_row_may_still_be_unanswered():
    text = "question_id,answer,answered_by,question,functions\nq1,Fine,NN,Why?,S-1\nq2,,,Why?,S-2\n"
    project = read_files({"answers.csv": text})
    (answer,) = project.tables
    assert (answer.question_id, answer.extra) == ("q1", {"question": "Why?", "functions": "S-1"})
    assert not project.findings


def test_an_answer_that_is_struck_out_is_none():
    drawing = "question_id | answer | answered_by\nq1 | Fine | NN"
    project = edited(drawing, lambda sheet: setattr(sheet["B2"], "font", Font(strike=True)))
    assert (list(project.tables), questions(project)) == ([], [])
