"""Small projects for tests, and ways to run and read them."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import duckdb

ROOT = Path(__file__).parents[2]
SILTOOLS = str(Path(sys.executable).with_name("siltools"))

# By hand, with the iec61508 model and no repair time, each PFDavg is rate x 8760 h / 2:
# A 4.38e-3 (SIL 2, passes), B 8.76e-3 (SIL 2, passes), C 4.38e-2 (SIL 1, fails).
PLANT = {
    "project.toml": 'model = "iec61508"\nmttr = "0 h"\ndraws = 2000\n',
    "sifs.csv": "sif_id,target_sil\nA,2\nB,2\nC,2\n",
    "devices.csv": """
        device_id,lambda_du,error_factor,ptc,source
        valve,1e-6,3,1,made up
        pump,2e-6,,1,made up
        switch,1e-5,,1,made up
    """,
    "elements.csv": """
        sif_id,subsystem,device_id,test_interval
        A,final,valve,8760
        B,final,pump,8760
        C,sensor,switch,8760
    """,
}


def write_project(folder, files=PLANT, **changed):
    """Write a project. ``elements="..."`` replaces or adds elements.csv; None leaves it out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (files | {f"{table}.csv": text for table, text in changed.items()}).items():
        if text is not None:
            (folder / name).write_text(textwrap.dedent(text).strip() + "\n", encoding="utf-8")
    return folder


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def select(db, sql):
    """Read the database as any DuckDB client would, with none of our code."""
    with duckdb.connect(str(db), read_only=True) as connection:
        return connection.execute(sql).fetchall()


def results_of(db):
    """Return every view's rows, bar those that tell of earlier runs."""
    views = select(
        db,
        "SELECT schema_name || '.' || view_name FROM duckdb_views() WHERE NOT internal "
        "AND schema_name <> 'history' AND view_name NOT IN ('runs', 'changes')",
    )
    with duckdb.connect(str(db), read_only=True) as connection:
        return {v: sorted(connection.execute(f"FROM {v}").fetchall(), key=repr) for (v,) in views}


def command(*words, env=None, cwd=None):
    return subprocess.run(
        [SILTOOLS, *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, **(env or {})},
        cwd=cwd,
        timeout=400,
        check=False,
    )
