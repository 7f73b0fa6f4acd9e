"""Reads the tutorial as its reader does: commands, what they print, and cells to type."""

import csv
import re
import shlex

import openpyxl
from support.projects import ROOT

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
WORKBOOK = ROOT / "data/examples/tutorial/study.xlsx"
_TABLE = r"(?:^\|[^\n]*\n)+"
_STEP = rf"^```(sh|text)\n(.*?)^```|({_TABLE})|^!\[[^\]]*\]\(images/(.*?)\)"


def rows_of(table):
    header, _, *rows = ([c.strip() for c in line.split("|")[1:-1]] for line in table.splitlines())
    return [header, *rows]


def sheets():
    """Return the rows of each sheet that the page shows."""
    shown = re.findall(rf"^The sheet \*\*(\w+)\*\*.*?({_TABLE})", PAGE, re.MULTILINE | re.DOTALL)
    return {name: rows_of(table) for name, table in shown}


def as_entered(text):
    """A spreadsheet program makes a number of what looks like one."""
    try:
        return float(text)
    except ValueError:
        return text or None


def follow(project):
    """Type what the page says into the project, and yield its other steps as (kind, content)."""
    for language, block, table, picture in re.findall(_STEP, PAGE, re.MULTILINE | re.DOTALL):
        if language == "sh":
            yield from (("command", shlex.split(line)[1:]) for line in block.splitlines())
        elif language:
            yield "output", block
        elif picture:
            yield "picture", picture
        else:
            header, *rows = rows_of(table)
            if header == ["sheet", "cell", "type"]:
                _type(project / WORKBOOK.name, rows)
            elif header[0] == "question_id":
                _answer(project / "answers.csv", [dict(zip(header, r, strict=True)) for r in rows])


def _type(path, cells):
    book = openpyxl.load_workbook(path)
    for sheet, cell, text in cells:
        book[sheet][cell] = as_entered(text)
    book.save(path)


def _answer(path, answers):
    with path.open(encoding="utf-8-sig", newline="") as file:
        asked = {row["question_id"]: row for row in csv.DictReader(file)}
    rows = [asked[answer["question_id"]] | answer for answer in answers]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
