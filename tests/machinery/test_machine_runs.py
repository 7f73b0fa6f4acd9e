"""Machine functions through the whole pipeline, on the shipped example."""

import shutil

import pytest
from support.projects import ROOT, edit, select

import siltools

STATUSES = "SELECT function_id, status FROM machine_status"


def test_the_example_gives_the_thesiss_case_and_follows_its_library(tmp_path):
    project = shutil.copytree(ROOT / "data/examples/injection-moulding", tmp_path / "press")
    db = tmp_path / "results.duckdb"
    assert siltools.run(project, db).exit_status == 0
    before = dict(select(db, STATUSES))
    assert before == {"E-STOP": "pass", "EJECTOR": "pass", "MOULD": "pass", "PURGE": "fail"}
    columns = "required_pl, required_sil, standards_agree, fuzzy_pl"
    mould = select(db, f"SELECT {columns} FROM machine_status WHERE function_id = 'MOULD'")
    assert mould == [("e", 2, False, "d")]
    # 2e6 operations, at 365 x 8 x 60 a year.
    worn = select(db, "SELECT t10d FROM machine_blocks WHERE part = 'B2'")
    assert worn == [(pytest.approx(2e6 / 175_200),)]
    listed = select(db, "SELECT part_number, pl, pfh, b10d FROM machine_devices ORDER BY ALL")
    assert listed == [
        ("PS-5", None, None, 2e6),
        ("SR-20", "c", 6e-8, None),
        ("SR-20", "e", 4e-9, None),
    ]

    edit(project / "made-up-library.xml", "<PL>PL_e", "<PL>PL_d")
    siltools.run(project, db)
    assert dict(select(db, STATUSES)) == before | {"MOULD": "fail"}
