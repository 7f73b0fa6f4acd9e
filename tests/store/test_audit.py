import hashlib
import json
import shutil

import duckdb
import pytest
from support.projects import edit, select, write_project

import siltools
from siltools.pipeline.replay import replay
from siltools.store.audit import audit


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = write_project(tmp_path_factory.mktemp("plant"))
    for rate in ("2e-6", "3e-6", "4e-6"):
        write_project(project)
        edit(project / "devices.csv", "pump,2e-6", f"pump,{rate}")
        siltools.run(project)
    return project


@pytest.fixture
def db(original, tmp_path):
    return shutil.copytree(original, tmp_path / "plant") / "results.duckdb"


def tamper(db, sql):
    with duckdb.connect(str(db)) as connection:
        connection.execute(sql)


def test_an_untouched_database_passes(db):
    first, _, head = (row[0] for row in select(db, "SELECT run_hash FROM runs"))
    found = audit(db, kept_hash=first)
    assert (found.faults, found.runs, found.head_hash) == ((), 3, head)
    assert audit(db, kept_hash="0" * 64).faults


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE stored.sif_status SET pfd_avg = nextafter(pfd_avg, 0) WHERE sif_id = 'C'",
        "UPDATE stored.sif_status SET status = 'pass' WHERE _last_run = 2",
        "UPDATE stored.sif_status SET _last_run = 3 WHERE sif_id = 'C'",
        "DELETE FROM stored.findings WHERE code = 'full_coverage'",
        "INSERT INTO stored.sif_status FROM stored.sif_status LIMIT 1",
        "UPDATE stored.devices SET lambda_du = 1e-9",
        "UPDATE stored.source_contents SET content = 'x'::BLOB WHERE _last_run = 1",
        "UPDATE stored.runs SET started_at = started_at - INTERVAL 1 DAY WHERE run_id = 1",
        "DELETE FROM stored.runs WHERE run_id = 2",
        "DELETE FROM stored.runs WHERE run_id = 3",
        "DROP TABLE stored.findings",
        "CREATE MACRO sha256(text) AS text",
        "CREATE OR REPLACE VIEW sif_status AS SELECT sif_id, 'pass' AS status FROM stored.sifs",
    ],
)
def test_an_edit_is_found(db, sql):
    tamper(db, sql)
    assert audit(db).faults


def test_a_replay_names_the_edited_figure(db):
    tamper(db, "UPDATE stored.sif_status SET pfd_avg = 0.001 WHERE sif_id = 'C'")
    (difference,) = replay(db, 2).differences
    assert "pfd_avg is stored as 0.001 and comes to 0.0438" in difference


@pytest.mark.parametrize("inputs_changed", [True, False])
def test_an_edited_result_is_never_reused(db, inputs_changed):
    tamper(db, "UPDATE stored.sif_status SET status = 'pass'")
    if inputs_changed:
        edit(db.parent / "sifs.csv", "A,2", "A,1")
    summary = siltools.run(db.parent)
    assert summary.sif_status[2].status == "fail"
    assert "edited_results" in {found.code for found in summary.findings}
    assert audit(db).faults


def test_the_hashes_follow_the_recipe_in_the_manual(db):
    def sha(data):
        return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()

    def counted(value):
        if isinstance(value, list):
            text = sha("".join(map(counted, value)))
        elif isinstance(value, bytes):
            text = sha(value)
        elif isinstance(value, bool):
            text = str(value).lower()
        else:
            text = f"{value:.16e}" if isinstance(value, float) else str(value)
        return f"{len(text.encode())}:{text}"

    ((recorded,),) = select(db, "SELECT view_hashes FROM runs WHERE run_id = 3")
    for view in ("sif_status", "histograms", "source_contents", "findings"):
        with duckdb.connect(str(db), read_only=True) as connection:
            cursor = connection.execute(
                "SELECT * EXCLUDE (_row_id, _first_run, _last_run) "
                f"FROM stored.{view} WHERE _last_run IS NULL"
            )
            names = [column[0] for column in cursor.description]
            rows = [sorted(zip(names, row, strict=True)) for row in cursor.fetchall()]
        hashes = (sha("".join(f"{n}:{counted(v)}" for n, v in r if v is not None)) for r in rows)
        assert sha("".join(sorted(hashes))) == json.loads(recorded)[view]
