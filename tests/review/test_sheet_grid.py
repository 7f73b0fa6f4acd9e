"""A sheet drawn by fate, and the places that lead to its cells."""

import re

import pytest
from support.projects import ROOT
from support.showcase import MARKUP, has_live_markup, showcase, text_of

from siltools.ingest.project import read_project
from siltools.model.results.findings import Finding
from siltools.reports.content import sheet_grid
from siltools.reports.content.sheet_grid import Pointer, SheetGrid, locate
from siltools.reports.results import open_results
from siltools.review.project import look_at

SHEETS = ["a.xlsx, sheet S", "a.xlsx, sheet S, old", "b.csv"]


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("b.csv, row 3, column B (ptc) and 4 more", ("b.csv", 2, 1)),
        ("b.csv, row 3, column device_id", ("b.csv", 2, None)),
        ("a.xlsx, sheet S, old, row 9, column C2", (SHEETS[1], 1, 2)),
        ("a.xlsx, sheet S, row 9, column b.csv!A5 (ptc)", ("b.csv", 4, 0)),
        ("a.xlsx", (SHEETS[0], None, None)),
        ("b.csv.txt, row 1", None),
    ],
)
def test_a_place_in_words_is_found(place, expected):
    assert locate(place, SHEETS) == expected


@pytest.mark.parametrize(
    "case",
    ["unread/test-plan", "unread/basis-sheet", "layouts/lopa-form", "layouts/datasheet-columns"],
)
def test_each_figure_s_place_leads_to_the_cell_that_it_was_typed_in(case):
    project, checked = look_at(ROOT / "tests/cases" / case / "project"), 0
    for record in read_project(project.snapshot).tables:
        for name, cell in record.cells.items():
            if cell.column and cell.text[:1].isdigit():
                found = Finding(severity="note", code="", message="", field=name).at(record)
                at = locate(found.place, project.sheets)
                assert cell.text in project.sheets[at.sheet].grid.text(at.row, at.column)
                checked += 1
    assert checked > 3


def test_a_past_run_shows_its_own_copy_of_the_sheet_as_text():
    def drawn(run, file):
        results = open_results(showcase(), run)
        sheet = sheet_grid.stored_sheet(results, results.read(sheet_grid.VIEWS), file, "")
        return sheet.html(range(8), range(7), Pointer(file, 3, 1))

    for run, rate in ((1, "2e-6"), (2, "1e-5")):
        assert re.search(f'fate-used marked"[^>]*><div>{rate}<', drawn(run, "devices.csv"))
    assert MARKUP in text_of(drawn(2, "sifs.csv"))
    assert not has_live_markup(drawn(2, "sifs.csv"))


def test_a_page_of_a_long_sheet_has_its_own_rows_and_signs(tmp_path):
    rows = "".join(f"D{n},1e-6,{n}\n" for n in range(2, 301))
    (tmp_path / "devices.csv").write_text(f"device_id,lambda_du,Hvert\n{rows}")
    sheet = look_at(tmp_path).sheets["devices.csv"]
    page = SheetGrid(sheet.grid, sheet.fates).html(range(200, 300), range(3))
    assert re.findall(r">D(\d+)<", page) == [str(n) for n in range(201, 301)]
    assert (page.count('data-sign="✓"'), page.count('data-sign="?"')) == (200, 100)
    assert "open 299" in sheet_grid.legend(sheet.fates)
