import csv
import io
import re

import pytest
import xlsxwriter
from support.projects import ROOT
from support.resave import (
    as_ods,
    as_parquet,
    as_text,
    as_xls,
    as_xlsb,
    as_xlsx,
    column,
    problems,
    read_files,
    rows_of,
)

from siltools.ingest.project import read_project
from siltools.ingest.snapshot import take_snapshot
from siltools.model.errors import UnusableError
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.register import Sif

EXAMPLES = sorted({path.parent for path in (ROOT / "data/examples").glob("*/*.csv")})
BOOKS = {"xlsx": as_xlsx, "xlsm": as_xlsx, "xlsb": as_xlsb, "xls": as_xls, "ods": as_ods}
TEXTS = {
    "csv": {"encoding": "utf-8-sig", "line_end": "\r\n"},
    "txt": {"encoding": "utf-16", "separator": "\t"},
    "tsv": {"encoding": "utf-16-be", "separator": "\t", "line_end": "\r"},
    "CSV": {"encoding": "cp1252", "separator": ";", "decimal": ","},
    "psv": {"separator": "|"},
}


def tables_of(example):
    """The first 40 rows of each table hold every kind of cell that the rest do."""
    texts = {path.stem: path.read_text(encoding="utf-8") for path in example.glob("*.csv")}
    rows = {name: list(csv.reader(io.StringIO(text))) for name, text in sorted(texts.items())}
    return {name: [row for row in found if len(row) > 1][:40] for name, found in rows.items()}


def values_of(project):
    """A rating keeps its text, in which a number has the file's own decimal mark."""
    records = [re.sub(r"(?<=text='\d),", ".", repr(record)) for record in project.tables]
    logs = ([column.tolist() for column in log.columns.values()] for log in project.tables.logs)
    return records + [row for columns in logs for row in zip(*columns, strict=True)]


def saved(tables, form):
    if form in BOOKS:
        return {f"plant.{form}": BOOKS[form](tables)}
    if form == "parquet":
        return {f"{name}.parquet": as_parquet(rows) for name, rows in tables.items()}
    if form == "untitled":
        sheets = [[["Plant A"], ["Revision", "3"], [], *rows] for rows in tables.values()]
        return {"plant.xlsx": as_xlsx({f"Sheet{n}": rows for n, rows in enumerate(sheets)})}
    return {f"{name}.{form}": as_text(rows, **TEXTS[form]) for name, rows in tables.items()}


@pytest.mark.parametrize("form", [*BOOKS, *TEXTS, "parquet", "untitled"])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_an_example_saved_again_gives_the_same_records(example, form):
    tables = tables_of(example)
    if form == "untitled":
        tables.pop("options", None)  # Only its name tells it from the elements.
    original = read_files({f"{name}.csv": as_text(rows) for name, rows in tables.items()})
    again = read_files(saved(tables, form))
    assert len(values_of(original)) == sum(len(rows) - 1 for rows in tables.values())
    assert values_of(again) == values_of(original)
    assert not problems(again, "error")


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_merged_cells_and_percent_formats(form):
    rows = rows_of("""
        SIF | Subsystem | Device | TI   | β (%)
        A   | sensor    | P      | 8760 | 5%
        ^   | final     | V      | ^    | 10
    """)
    project = read_files({f"x.{form}": BOOKS[form]({"a": rows})})
    found = column(project, ElementRow, "sif_id", "test_interval", "beta")
    assert found == [("A", 8760, 0.05), ("A", 8760, 0.1)]


def test_hidden_rows_count():
    rows = rows_of("SIF | Target SIL\nA | 1\nB | 2")
    project = read_files({"x.xlsx": as_xlsx({"a": rows}, hidden_rows=[2])})
    assert column(project, Sif, "sif_id") == ["A", "B"]


def test_a_formula_gives_its_stored_value_or_an_error():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["device_id", "lambda_du"])
        for row, stored in enumerate([2e-6, "#DIV/0!", 0, ""], 1):
            sheet.write(row, 0, f"V{row}")
            sheet.write_formula(row, 1, "=D1/E1", None, stored)
    project = read_files({"x.xlsx": file.getvalue()})
    assert column(project, Device, "lambda_du") == [2e-6, None, None, None]
    unstored = "formula_without_value"
    assert problems(project) == [("error_cell", 3), (unstored, 4), (unstored, 5)]


def test_an_error_cell_in_a_binary_workbook():
    project = read_files(
        {"x.xlsb": as_xlsb({"a": rows_of("Device | λDU | PTC\nV | 1e-6 | #REF!")})}
    )
    assert [(f.code, f.typed) for f in project.findings if f.row] == [("error_cell", "#REF!")]


@pytest.mark.parametrize("page", ["cp1253", "gb18030", "cp949", "cp932"])
def test_a_greek_letter_in_a_code_page(page):
    project = read_files({"x.csv": "Device,λDU\nV,1e-6\n".encode(page)})
    assert column(project, Device, "lambda_du") == [1e-6]


def test_what_pasting_leaves_in_a_text_file():
    text = "```\nDevice,λDU\nGera\u0308t\xa01\0,1e-6\n".encode() + b"V\xe9,2e-6\n```\n"
    assert column(read_files({"x.csv": text}), Device, "device_id") == ["Gerät 1", "Vé"]


@pytest.mark.parametrize(
    ("text", "code"), [("V,1,5e-6,0.9\n", "too_many_cells"), ("V,1e-6", "row_cut_short")]
)
def test_a_row_of_the_wrong_length_is_an_error(text, code):
    project = read_files({"x.csv": f"device_id,lambda_du,ptc\nW,1e-6,0.9\n{text}"})
    assert (code, 3) in problems(project, "error")


def test_each_file_of_a_folder_is_read_ignored_or_noted(tmp_path):
    folder = tmp_path / "plant"
    folder.mkdir()
    sheets = {"Rates": rows_of("Device | λDU\nV | 1e-6"), "Old": rows_of("Device | λDU\nV | 2e-6")}
    (tmp_path / "handbook.xlsx").write_bytes(as_xlsx(sheets))
    (folder / "project.toml").write_text('[tables]\ndevices = ["../handbook.xlsx#Rates"]')
    (folder / "vendor.csv").write_text("device_id,lambda_du\nW,3e-6\n")
    (folder / "report.xlsx").write_bytes(as_xlsx({"a": [["siltools report"]], **sheets}))
    (folder / "~$report.xlsx").write_bytes(b"\0")
    (folder / "drawing.pdf").write_bytes(b"%PDF")
    project = read_project(take_snapshot(folder))
    assert column(project, Device, "device_id", "lambda_du") == [("V", 1e-6), ("W", 3e-6)]
    assert {(found.code, found.file) for found in project.findings} == {
        ("unused_sheet", "../handbook.xlsx"),
        ("own_report", "report.xlsx"),
        ("unused_file", "drawing.pdf"),
    }


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('modle = "isa"', "Did you mean model"),
        ("draws = 1000001", "out of range"),
        ("mission_time = 20", "months or years"),
        ('[columns.devices]\nx = "lamda_du"', "Did you mean lambda_du"),
        ("[tables]\nbeta = 0.1", "above the first"),
        ("name = ", "not valid TOML"),
    ],
)
def test_a_bad_setting_is_refused(settings, message):
    with pytest.raises(UnusableError, match=message):
        read_files({"project.toml": settings, "sifs.csv": "sif_id\nA\n"})
