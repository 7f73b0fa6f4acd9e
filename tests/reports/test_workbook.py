import shutil

import openpyxl
import pytest
from support.projects import select
from support.showcase import FORMULA, showcase

import siltools
from siltools.cli.report import report


def written(out, **options):
    report(out, db=showcase(), **options)
    return openpyxl.load_workbook(out)


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_it_holds_the_views_with_numbers_as_numbers_and_no_formula(tmp_path):
    book = written(tmp_path / "r.xlsx")
    assert book.worksheets[0]["A1"].value == "siltools report: Plant <u>7</u>"
    statuses = {row["sif_id"]: row for row in rows_of(book["sif_status"])}
    assert statuses["C"]["pfd_avg"] == pytest.approx(4.38e-2)
    assert statuses["A"]["description"] == FORMULA
    assert statuses["C"]["description"] == "<r>rich</r>"
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    for view in book.sheetnames[1:]:
        assert select(showcase(), f"SELECT count(*) FROM {view}") == [(book[view].max_row - 1,)]


def test_chosen_sifs_leave_the_others_out(tmp_path):
    book = written(tmp_path / "r.xlsx", sif=["a"])
    assert [row["sif_id"] for row in rows_of(book["sif_status"])] == ["A"]
    assert [row["device_id"] for row in rows_of(book["inputs.elements"])] == ["valve"]
    assert ("Only these SIFs", "a") in [row[:2] for row in book["Summary"].values]


def test_in_the_projects_folder_it_is_not_read_as_input(tmp_path):
    folder = shutil.copytree(showcase().parent, tmp_path / "plant")
    written(folder / "report.xlsx")
    summary = siltools.run(folder)
    assert (len(summary.sif_status), summary.changes) == (7, ())


def test_a_register_of_the_same_name_is_left_alone(tmp_path):
    register = openpyxl.Workbook()
    register.save(tmp_path / "sifs.xlsx")
    with pytest.raises(siltools.UnusableError, match="left as it is"):
        report(tmp_path / "sifs.xlsx", db=showcase())
