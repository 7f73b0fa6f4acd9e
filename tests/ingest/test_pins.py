"""layout.toml: what it pins is read the same, and is not guessed again."""

import pytest
from support.projects import ROOT
from support.resave import as_xlsx, column, fate_at, questions, read_sheets, rows_of

from siltools.cli.layout import layout
from siltools.ingest.display import choices, shown_cells, stored_grid
from siltools.ingest.pinning import with_column, with_new_sheets, with_sheet
from siltools.ingest.project import read_project, read_steps
from siltools.ingest.snapshot import take_snapshot
from siltools.model.errors import UnusableError
from siltools.model.sources import Snapshot
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer
from siltools.model.tables.register import Sif

REGISTER = "SIF | Target SIL | Valve λDU (FIT) | TI (months) | Hvert (år)\nS-1 | 2 | 900 | 12 | 4"
PROJECTS = [*(ROOT / "tests/cases").glob("[lu]*/*/project"), ROOT / "data/examples/meg-pump"]


def steps(drawing, text=""):
    book = as_xlsx({"Sheet1": rows_of(drawing)})
    return read_steps(Snapshot("plant", {"book.xlsx": book, "layout.toml": text.encode()}))


def pinned(drawing):
    return with_new_sheets("", steps(drawing))[0]


@pytest.mark.parametrize("project", sorted(PROJECTS), ids=lambda path: path.parent.name)
def test_pinning_changes_nothing(project):
    snapshot = take_snapshot(project)
    text, _ = with_new_sheets("", read_steps(snapshot))
    guessed = read_project(snapshot)
    again = read_project(Snapshot(snapshot.name, {**snapshot.files, "layout.toml": text.encode()}))
    assert list(again.tables) == list(guessed.tables)
    assert (again.fates, questions(again)) == (guessed.fates, questions(guessed))


def test_rows_and_columns_may_move():
    moved = "Title\n\nTI (months) | Valve λDU (FIT) | Target SIL | SIF\n6 | 800 | 1 | S-2"
    project = read_sheets(moved, layout=pinned(REGISTER))
    assert column(project, ElementRow, "sif_id", "test_interval") == [("S-2", 4380)]
    assert not questions(project)


def test_a_header_that_is_new_is_open_though_we_know_it():
    project = read_sheets(REGISTER.replace("Hvert (år)", "Valve HFT"), layout=pinned(REGISTER))
    assert (column(project, Device, "hft"), fate_at(project, "E2")) == ([None], "open")


def test_a_header_or_sheet_that_has_gone_is_a_question_or_an_error():
    text = pinned(REGISTER)
    assert "header_gone" in questions(read_sheets(REGISTER.replace("Target SIL", "Z"), layout=text))
    assert "header_gone" in questions(read_sheets({"Renamed": REGISTER}, layout=text))
    with pytest.raises(UnusableError, match=r"no column test_interval.*layout.toml"):
        read_sheets(REGISTER.replace("TI (months)", "Z"), layout=text)


def test_an_edit_counts_and_project_toml_wins():
    text = pinned(REGISTER).replace('= "open"', '= "valve: test_interval in years"')
    assert column(read_sheets(REGISTER, layout=text), ElementRow, "test_interval") == [35040]
    project = read_sheets(REGISTER, '[columns.sifs]\n"Hvert (år)" = "ignore"', text)
    assert (column(project, ElementRow, "test_interval"), questions(project)) == ([8760], [])


def test_the_user_s_own_words_in_a_column():
    drawing = "Scenario | Type | Layer | PFD\n1 | K7 | Guard | 0.1"
    text = pinned(drawing)
    assert '"K7" = "K7"' in text
    project = read_sheets(drawing, layout=text.replace('= "K7"', '= "alarm"'))
    assert column(project, Layer, "kind") == ["alarm"]


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ('"target_sil"', '"target_sill"', "Did you mean target_sil"),
        ("in FIT", "in FUT", "'FUT' is not known"),
        ('"target_sil"', '"valve: target_sil"', "no field target_sil here"),
        ('"sif_id"', '"sif_id as gate"', "only for pfd"),
        ('"sifs"', '"sif"', "Did you mean sifs"),
        ("[[region]]\ns", "[region]\ns", "must start with a line"),
        ('"open"', "4", "must read"),
    ],
)
def test_a_bad_edit_is_refused_with_its_place(old, new, why):
    with pytest.raises(UnusableError, match=f"layout.toml.*{why}"):
        read_sheets(REGISTER, layout=pinned(REGISTER).replace(old, new))


def test_the_command_adds_sheets_and_keeps_edits(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(as_xlsx({"a": rows_of(REGISTER)}))
    layout(tmp_path)
    path = tmp_path / "layout.toml"
    path.write_text(edited := path.read_text().replace('= "open"', '= "ignored"  # mine'))
    (tmp_path / "b.csv").write_text("Device,λDU\nV,1e-6\n")
    layout(tmp_path)
    assert path.read_text().startswith(edited)
    assert 'sheet = "b.csv"' in path.read_text()
    assert not questions(read_project(take_snapshot(tmp_path)))


def test_a_page_can_correct_a_column_or_a_whole_sheet():
    drawing = "Kode | Nivå\nS-1 | 2"
    (grid,) = steps(drawing).grids
    text = with_sheet("", grid, "sifs", header_row=0)
    for header, field in (("Kode", "sif_id"), ("Nivå", "target_sil")):
        reading = steps(drawing, text)
        assert field in choices(reading.layout["book.xlsx", "Sheet1"].regions[0], header)
        text = with_column(text, reading, grid, 0, header, field)
    project = read_sheets(drawing, layout=text)
    assert column(project, Sif, "sif_id", "target_sil") == [("S-1", 2)]
    stored = stored_grid("book.xlsx", "Sheet1", as_xlsx({"Sheet1": rows_of(drawing)}))
    cell = shown_cells(stored, project.fates, range(1, 2))[1, 1]
    assert (cell.text, cell.fate, cell.field) == ("2", "used", "target_sil")


def test_an_fmeda_s_counts_and_answers_are_pinned():
    fmeda = "Device | Failure mode | λ (FIT) | Qty | Detected?\nV | Sticks | 100 | 3 | No"
    project = read_sheets(fmeda, layout=pinned(fmeda))
    assert (column(project, Device, "lambda_du"), questions(project)) == ([3e-7], [])
