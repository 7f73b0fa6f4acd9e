"""A database that any release stored opens, whole, in every later one."""

import gzip
from pathlib import Path

import duckdb
import pytest
from support.projects import select, write_project

import siltools
from siltools.store import migrations
from siltools.store.audit import audit
from siltools.store.query import run_query

STORED = Path(__file__).parent / "formats"
COLUMNS = (
    "SELECT schema_name, table_name, column_name, data_type FROM duckdb_columns() "
    "WHERE NOT internal ORDER BY ALL"
)
VIEWS = "SELECT schema_name, view_name, sql FROM duckdb_views() WHERE NOT internal ORDER BY ALL"


def unpack(version, folder):
    """Each stored database holds two runs of support.projects.PLANT: pump at 2e-6, then 3e-6."""
    db = folder / "old.duckdb"
    db.write_bytes(gzip.decompress((STORED / f"version-{version}.duckdb.gz").read_bytes()))
    return db


def test_the_schema_does_not_change_without_a_new_version(tmp_path):
    stored = unpack(migrations.format_version(), tmp_path)
    fresh = siltools.run(write_project(tmp_path / "plant")).db
    for sql in (COLUMNS, VIEWS):
        assert select(fresh, sql) == select(stored, sql), "see 'Changing the format' in the docs"


@pytest.mark.parametrize("version", sorted(migrations.MIGRATIONS))
def test_a_stored_database_is_read_audited_and_added_to(version, tmp_path):
    db = unpack(version, tmp_path)
    kept = audit(db)
    assert (kept.faults, kept.runs) == ((), 2)
    siltools.run(write_project(tmp_path / "plant"), db)
    history = "SELECT status FROM history.sif_status WHERE sif_id = 'B' ORDER BY run_id"
    assert select(db, history) == [("pass",), ("fail",), ("pass",)]
    assert audit(db, kept.head_hash).faults == ()


def test_an_older_format_is_read_untouched_and_migrated_by_the_next_run(tmp_path, monkeypatch):
    version = migrations.format_version()
    db = unpack(version, tmp_path)
    with duckdb.connect(str(db)) as connection:
        connection.execute("ALTER TABLE stored.sif_status DROP target_pfh")
        connection.execute("ALTER TABLE stored.sif_status RENAME reason TO why")
    before = db.read_bytes()
    rename = "ALTER TABLE stored.sif_status RENAME why TO reason"
    monkeypatch.setitem(migrations.MIGRATIONS, version + 1, (rename,))
    assert run_query(db, "SELECT count(reason), count(target_pfh) FROM sif_status").rows == [(3, 0)]
    assert db.read_bytes() == before
    siltools.run(write_project(tmp_path / "plant"), db)
    assert select(db, "FROM stored.siltools_format") == [(version + 1,)]
    assert audit(db).faults == ()


@pytest.mark.parametrize("kind", ["newer", "foreign", "text", "empty"])
def test_a_file_that_is_not_ours_or_is_newer_is_refused_untouched(kind, tmp_path):
    db = unpack(1, tmp_path) if kind == "newer" else tmp_path / "other.duckdb"
    if kind in ("text", "empty"):
        db.write_text("a,b\n1,2\n" * (kind == "text"))
    else:
        with duckdb.connect(str(db)) as connection:
            newer = "UPDATE stored.siltools_format SET version = 999"
            connection.execute(newer if kind == "newer" else "CREATE TABLE mine AS SELECT 1")
    before = db.read_bytes()
    with pytest.raises(siltools.UnusableError, match="left as it is"):
        siltools.run(write_project(tmp_path / "plant"), db)
    assert db.read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {db.name, "plant"}


def test_every_view_and_column_has_a_comment(tmp_path):
    db = siltools.run(write_project(tmp_path)).db
    bare = "WHERE NOT internal AND schema_name <> 'stored' AND coalesce(comment, '') = ''"
    with duckdb.connect(str(db), read_only=True) as connection:
        assert connection.execute(f"FROM duckdb_views() {bare}").fetchall() == []
        assert connection.execute(f"FROM duckdb_columns() {bare}").fetchall() == []
