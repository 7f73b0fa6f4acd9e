"""Questions are asked once, are answered in a table, and show wherever a verdict does."""

import ast
import csv
import io
import re

import openpyxl
import pytest
from support.projects import ROOT, edit, select, write_project
from support.quick import TIDY, quick_run, swapped

import siltools
from siltools.model.codes import catalogue
from siltools.reports.findings import said_once
from siltools.reports.summary import summary_markdown

UNCERTIFIED = swapped("devices", "1e-6,3", "1e-6,")
ANSWERS = "question_id,answer,answered_by\n"


def many(count):
    _, *rows = swapped("elements", "S1", "S1").splitlines()
    header = "sif_id,subsystem,voting,channel,tag,device_id,test_interval,ptc,beta\n"
    return {
        "sifs": "sif_id,target_sil\n" + "".join(f"S{n},2\n" for n in range(count)),
        "elements": header
        + "\n".join(r.replace("1,", f"{n},", 1) for n in range(count) for r in rows),
    }


def ids(run):
    return {row.question_id for row in run.view("questions")}


def test_one_device_is_one_question_and_so_is_a_missing_column():
    run = quick_run(devices=UNCERTIFIED, **many(5))
    assert (len(ids(run)), len(run.view("questions"))) == (1, 5)
    assert ids(run) == ids(quick_run(devices=UNCERTIFIED, **many(6)))
    assert len(ids(quick_run(devices="device_id,lambda_du\nPT,1e-7\nPLC,1e-8\nXV,1e-6"))) == 1
    assert len(ids(quick_run(devices=swapped("devices", ",3", ",")))) == 3


def test_a_repeated_assumption_is_said_once_and_keeps_its_rows():
    notes = quick_run(**many(5)).view("findings", code="assumed_mttr")
    assert len(notes) == 15
    assert [(said.places, len(said.sif_ids)) for said in said_once(notes)] == [(15, 5)]


def test_an_id_survives_moved_rows_and_columns_but_not_other_values():
    elements = swapped("elements", "XV,8760 h,0.99", "XV,8760 h,")
    header, *rows = (",".join(line.split(",")[::-1]) for line in elements.splitlines())
    (name,) = ids(quick_run(elements=elements))
    answers = f"{ANSWERS}{name},The valve is stripped down,A. Signer"
    moved = quick_run(elements="\n".join([header, *rows[::-1]]), answers=answers)
    assert (moved.status.verdict, moved.status.reason[:5]) == ("pass", "Meets")
    changed = quick_run(elements=elements.replace("XV,8760", "XV,9000"), answers=answers)
    assert changed.status.verdict == "provisional"
    assert [found.row for found in changed.view("findings", code="answer_lapsed")] == [2]


@pytest.mark.parametrize("row", ["TBD,A. Signer", ",A. Signer", ","])
def test_a_placeholder_settles_nothing(row):
    (name,) = ids(quick_run(devices=UNCERTIFIED))
    assert (
        quick_run(devices=UNCERTIFIED, answers=f"{ANSWERS}{name},{row}").status.open_questions == 1
    )


def test_from_a_question_to_its_answer_by_the_commands(call, tmp_path):
    project = write_project(tmp_path / "plant", TIDY, devices=swapped("devices", "e-7,3", "e-7,"))
    edit(project / "devices.csv", "1e-6,3", "1e-6,")
    status, output = call("run", project, "--direct", "--no-questions")
    assert status == 4
    assert "1 SIF: 1 provisional; 2 open questions" in output
    assert call("run", project, "--direct")[0] == 0
    assert "S1: provisional" in call("explain", "S1")[1]
    assert len(re.findall("question Q-", call("questions")[1])) == 2

    def answer(place, words):
        assert call("questions", "--out", file)[0] == 0
        rows = list(csv.reader(io.StringIO(file.read_text(encoding="utf-8-sig"))))
        rows[place][1:3] = words, "A. Signer"
        with file.open("w", encoding="utf-8", newline="") as out:
            csv.writer(out).writerows(rows)
        return siltools.run(project)

    file = project / "answers.csv"
    first = answer(1, "<b>Prior use</b>, report 7")
    assert (first.exit_status, first.provisional, first.run.sifs_computed) == (0, 1, 0)
    assert first.sif_status[0].reason.startswith("Provisional, with 1 open question. Meets")
    assert "## Provisional passes (1)" in summary_markdown(first)
    (change,) = answer(2, "Certificate 12").changes
    assert (change.old_verdict, change.new_verdict) == ("provisional", "pass")
    assert "answered by A. Signer" in change.cause
    assert change.old_pfd == change.new_pfd
    assert call("run", project, "--direct", "--no-questions")[0] == 0
    assert select(first.db, "SELECT count(answer) FROM questions") == [(2,)]
    assert "Answer: Certificate 12 (A. Signer)" in call("explain", "S1")[1]
    call("report", "--out", tmp_path / "report.html")
    assert "&lt;b&gt;Prior use" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert call("audit", "--replay", 3)[0] == 0


def test_the_table_as_a_workbook_and_a_file_that_is_something_else(call, tmp_path):
    project = write_project(tmp_path / "plant", TIDY, devices=UNCERTIFIED)
    call("run", project, "--direct")
    before = (project / "devices.csv").read_bytes()
    assert call("questions", "--out", project / "devices.csv")[0] == 2
    assert (project / "devices.csv").read_bytes() == before
    call("questions", "--out", file := project / "to sign.xlsx")
    book = openpyxl.load_workbook(file)
    book.active["B2"] = "Prior use"
    book.save(file)
    unsigned = siltools.run(project)
    assert (unsigned.exit_status, unsigned.sif_status[0].verdict) == (1, "provisional")
    book.active["C2"] = "A. Signer"
    book.save(file)
    assert siltools.run(project).sif_status[0].verdict == "pass"


def test_every_declared_code_is_raised_somewhere_and_has_one_sentence():
    sources = (p for p in (ROOT / "siltools").rglob("*.py") if p.parent.name != "codes")
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_bytes())))
    texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert catalogue().keys() - texts == set()
    assert [
        c.name for c in catalogue().values() if not re.fullmatch(r"[^.]+(\.\w[^.]*)*\.", c.meaning)
    ] == []
