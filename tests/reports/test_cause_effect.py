import docx
import pytest
from support.documents import headings, sheet_rows, written
from support.projects import write_project

import siltools

MANY = [f"BV-{number}" for number in range(100, 170)]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    rows = """sif_id,subsystem,group,voting,tag,device_id,test_interval,beta
        A,sensor,,2oo3,PT-1A/B/C,D,8760,0.1
        A,logic,,,UC-1,D,8760,
        A,final element,,1oo2,XV-1/2,D,8760,0.1
        B,Part 1,,,LT-2,D,8760,
        B,Part 2,,,xv 01,D,8760,
        B,Part 3,,,Z9,D,8760,
        B,final element,,,,D,8760,
        BAD,final element,,,XV-2,unknown,8760,
        WIDE,sensor,,,GT-1,D,8760,
        """ + "\n".join(f"WIDE,final element,{tag},,{tag},D,8760," for tag in MANY)
    files = {
        "project.toml": "draws = 100",
        "sifs.csv": "sif_id,area\nA,North\nB,north\nBAD,North\nWIDE,South",
        "devices.csv": "device_id,lambda_du\nD,1e-8",
        "elements.csv": "\n".join(line.strip() for line in rows.splitlines()),
    }
    return siltools.run(write_project(tmp_path_factory.mktemp("matrix"), files)).db


def test_one_item_is_one_column_and_no_element_is_dropped(tmp_path, db):
    path = written(tmp_path / "m.xlsx", db, kind="cause-effect")
    rows = {row["SIF"]: row for row in sheet_rows(path, "North")}
    crosses = {sif: [tag for tag, mark in row.items() if mark == "X"] for sif, row in rows.items()}
    assert crosses == {"A": ["XV-1", "XV-2"], "B": ["XV-1", "D of B"], "BAD": ["XV-2"]}
    assert [row["Cause"] for row in rows.values()] == [
        "PT-1A/B/C (2oo3)",
        "LT-2 (1oo1)",
        "No sensor",
    ]
    assert "Invalid" in rows["BAD"]["Status"]
    assert [row["Tag"] for row in sheet_rows(path, "Elements that are in no matrix")] == ["Z9"]


def test_a_matrix_that_is_wider_than_a_page_comes_in_parts(tmp_path, db):
    path = written(tmp_path / "m.docx", db, kind="cause-effect")
    assert headings(path) == ["Summary", "North", "South"]
    parts = docx.Document(path).tables[-3:]
    header, marks = ([c.text for t in parts for c in t.rows[n].cells] for n in (0, 1))
    assert [tag for tag, mark in zip(header, marks, strict=True) if mark == "X"] == MANY
