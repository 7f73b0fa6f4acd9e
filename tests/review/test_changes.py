"""What the review pages write: it stays in the folder, and nothing of the user's is lost."""

import pytest
from support.resave import as_xlsx, column, questions, rows_of

from siltools.ingest.display import choices, part_choices, unit_choices
from siltools.ingest.layout import Fate
from siltools.ingest.project import read_project
from siltools.model.errors import UnusableError
from siltools.model.results.questions import Question
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.register import Sif
from siltools.reports.answers_table import answers_table
from siltools.reports.content.sheet_grid import Pointer
from siltools.reports.questions import Asked
from siltools.review import folder, wording
from siltools.review.project import look_at

REGISTER = "SIF,Target SIL,Valve λDU (FIT),TI (months),Hvert\nS-1,2,900,12,4\n"
BY_HAND = """\
# Checked against revision C.
[[region]]
sheet = "a.csv"  # the register
table = "sifs"
[region.columns]
SIF = "sif_id"
"Target SIL" = "target_sil"
"Valve λDU (FIT)" = "valve: lambda_du in FIT"
"TI (months)" = "test_interval in months"
"Old # area" = "area"
Hvert = 'open'  # ask "operations"

# Only phone numbers.
[[region]]
sheet = "b.csv"
table = "ignored"
"""


def plant(path, **files):
    for name, text in {"a.csv": REGISTER, **files}.items():
        (path / name).write_text(text, encoding="utf-8")
    return look_at(path)


def set_column(path, index, name, part="", unit=""):
    project = look_at(path)
    sheet = next(iter(project.sheets.values()))
    slot = sheet.slot_at(Pointer("", None, index))
    project.set_column(sheet, slot, choices(slot.region, slot.column.name)[name], part, unit)
    return look_at(path)


def layout_of(path):
    return (path / "layout.toml").read_text("utf-8")


def asked(name):
    return Asked(Question(question_id=name, code="cell_not_read", message="Why?"), ("S-1",))


@pytest.mark.parametrize(
    "name",
    [
        "../a.csv",
        "/a.csv",
        "b\\a.csv",
        "C:a.csv",
        ".a.csv",
        "~$a.xlsx",
        "a.pdf",
        "",
        "a\0.csv",
        "results.duckdb",
    ],
)
def test_only_a_plain_name_of_an_input_is_saved(tmp_path, name):
    with pytest.raises(UnusableError, match="was not added"):
        folder.add_file(tmp_path / "plant", name, b"x")
    assert list(tmp_path.iterdir()) == []


def test_a_file_is_replaced_only_when_told_and_every_old_one_is_kept(tmp_path):
    folder.add_file(tmp_path, "a.csv", b"one")
    folder.add_file(tmp_path, "a.csv", b"one")
    with pytest.raises(folder.NameTakenError):
        folder.add_file(tmp_path, "A.CSV", b"two")
    assert (tmp_path / "a.csv").read_bytes() == b"one"
    folder.add_file(tmp_path, "A.CSV", b"two", replace=True)
    folder.take_out(tmp_path, "a.csv")
    kept = {path.name: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    assert kept == {"a (1).csv": b"one", "a (2).csv": b"two"}
    assert look_at(tmp_path).files == []


def test_nothing_is_written_through_a_link(tmp_path):
    (inside := tmp_path / "plant").mkdir()
    (outside := tmp_path / "other.csv").write_text("mine")
    for name in ("a.csv", "layout.toml", "answers.csv"):
        (inside / name).symlink_to(outside)
    with pytest.raises(UnusableError, match="is a link"):
        folder.add_file(inside, "a.csv", b"new", replace=True)
    with pytest.raises(UnusableError, match="is a link"):
        folder.change_layout(inside, lambda text: "new")
    with pytest.raises(UnusableError, match="no longer in the project"):
        folder.take_out(inside, "../other.csv")
    folder.add_answer(inside, asked("Q-1"), "Checked", "Ann")
    assert outside.read_text() == "mine"


def test_a_correction_changes_one_line_of_a_hand_made_layout(tmp_path):
    plant(tmp_path, **{"layout.toml": BY_HAND})
    project = set_column(tmp_path, 4, "test_interval", "valve", "years")
    line = '"Hvert" = "valve: test_interval in years"'
    assert layout_of(tmp_path) == BY_HAND.replace("Hvert = 'open'", line)
    read = read_project(project.snapshot)
    assert column(read, ElementRow, "test_interval") == [4 * 8760]
    assert "header_gone" in questions(read)


def test_a_renamed_header_takes_the_place_of_the_one_that_has_gone(tmp_path):
    plant(tmp_path, **{"a.csv": REGISTER.replace("Hvert", "Sted"), "layout.toml": BY_HAND})
    read = read_project(set_column(tmp_path, 4, "area").snapshot)
    assert (column(read, Sif, "area"), questions(read)) == (["4"], [])
    assert '# "Old # area" = "area"' in layout_of(tmp_path)


def test_a_layout_that_cannot_be_edited_by_line_is_left_alone(tmp_path):
    text = '[[region]]\nsheet = "a.csv"\ntable = "sifs"\n'
    text += 'columns = {SIF = "sif_id", Hvert = "open", "Target SIL" = "target_sil"}\n'
    plant(tmp_path, **{"layout.toml": text})
    with pytest.raises(UnusableError, match="left as it is"):
        set_column(tmp_path, 4, "kept")
    assert layout_of(tmp_path) == text


def test_an_edit_made_meanwhile_and_project_toml_are_not_overruled(tmp_path):
    project = plant(tmp_path)
    (tmp_path / "layout.toml").write_text(BY_HAND, encoding="utf-8")
    sheet = project.sheets["a.csv"]
    with pytest.raises(UnusableError, match="changed elsewhere"):
        project.set_column(sheet, sheet.slots[0], Fate.KEPT)
    plant(tmp_path, **{"project.toml": '[columns.sifs]\nHvert = "area"'})
    with pytest.raises(UnusableError, match="says otherwise"):
        set_column(tmp_path, 4, "kept")
    assert layout_of(tmp_path) == BY_HAND


def test_setting_a_whole_sheet_keeps_the_comments_and_a_copy(tmp_path):
    project = plant(tmp_path, **{"layout.toml": BY_HAND})
    project.set_sheet(project.sheets["a.csv"], "ignored")
    assert look_at(tmp_path).sheets["a.csv"].counts == {"ignored": 10}
    for comment in ("revision C.", "# the register", '# ask "operations"', "phone numbers."):
        assert comment in layout_of(tmp_path)
    assert (tmp_path / ".earlier/layout (1).toml").read_text("utf-8") == BY_HAND


def test_a_sheet_in_unknown_words_is_mended_step_by_step(tmp_path):
    (tmp_path / "b.xlsx").write_bytes(as_xlsx({"Ark": rows_of("Anlegg\n\nKode | Nivå\nS-1 | 2")}))
    project = look_at(tmp_path)
    (sheet,) = project.sheets.values()
    assert "siltools init" not in wording.on_the_page(project.problems[0])
    with pytest.raises(UnusableError, match="Row 2 is empty"):
        project.set_sheet(sheet, "sifs", 2)
    project.set_sheet(sheet, "sifs", sheet.header_row)
    assert "needs a column for sif_id" in wording.standing(*look_at(tmp_path).sheets.values())
    set_column(tmp_path, 0, "sif_id")
    project = set_column(tmp_path, 1, "target_sil")
    assert column(read_project(project.snapshot), Sif, "sif_id", "target_sil") == [("S-1", 2)]
    folder.take_out(tmp_path, "b.xlsx")
    assert plant(tmp_path).gone == ["b.xlsx#Ark"]
    look_at(tmp_path).forget("b.xlsx#Ark")
    assert look_at(tmp_path).gone == []


def test_a_table_that_lacks_a_column_is_offered_as_that_table(tmp_path):
    text = "sif_id,subsystem,device_id,Hvor ofte\nA,final,D,12\n"
    project = plant(tmp_path, **{"elements.csv": text})
    assert wording.likely_table(project.sheets["elements.csv"]) == "elements"
    assert "toml" not in wording.on_the_page(project.problems[0])


def test_every_offered_field_part_and_unit_can_be_saved_and_read(tmp_path):
    slot = plant(tmp_path).sheets["a.csv"].unsettled[0]
    for name, choice in choices(slot.region, "Hvert").items():
        if not isinstance(choice, Fate):
            part = ["", *part_choices(slot.region, choice)][-1]
            unit = ["", *unit_choices(slot.column, choice)][-1]
            read = set_column(tmp_path, 4, name, part, unit).sheets["a.csv"].slots[4].column.meaning
            assert (read.field, read.part, bool(read.unit)) == (choice.field, part, bool(unit))
            (tmp_path / "layout.toml").unlink()


def test_a_wrong_choice_shows_at_its_cell_before_any_run(tmp_path):
    plant(tmp_path)
    sheet = set_column(tmp_path, 4, "ptc", "valve", "FIT").sheets["a.csv"]
    assert list(wording.faults(sheet)) == [(1, 4)]
    assert "In row 2, column E (ptc)" in wording.standing(sheet)


@pytest.mark.parametrize(
    "before",
    [
        lambda path: answers_table(path, [asked("Q-1")]) + b"Q-0,Mine,Bo",
        lambda path: "question_id;answer;answered_by\nQ-0;Mine;Bjørn\n".encode("cp1252"),
    ],
)
def test_answers_are_added_and_none_is_lost(tmp_path, before):
    plant(tmp_path)
    (path := tmp_path / "answers.csv").write_bytes(old := before(tmp_path / "new.csv"))
    folder.add_answer(tmp_path, asked("Q-1"), 'λ is "fine", see note 7', "Ann")
    folder.add_answer(tmp_path, asked("Q-2"), "=1+1", "Ann")
    assert path.read_bytes().startswith(old)
    found = [look_at(tmp_path).answer_to(name).answer for name in ("Q-0", "Q-1", "Q-2")]
    assert found == ["Mine", 'λ is "fine", see note 7', "'=1+1"]


@pytest.mark.parametrize(("answer", "by"), [("TBD", "Ann"), (" ", "Ann"), ("Checked", "")])
def test_an_answer_that_would_settle_nothing_is_refused(tmp_path, answer, by):
    with pytest.raises(UnusableError, match="Say wh"):
        folder.add_answer(tmp_path, asked("Q-1"), answer, by)
    assert list(tmp_path.iterdir()) == []


def test_a_bad_layout_is_told_of_and_can_be_taken_out(tmp_path):
    project = plant(tmp_path, **{"layout.toml": "[[region"})
    assert "layout.toml is not valid TOML" in project.problems[0]
    folder.take_out(tmp_path, project.files[1].name)
    assert look_at(tmp_path).problems == ()
