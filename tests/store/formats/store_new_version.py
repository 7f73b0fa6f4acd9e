"""Stores a database of the current format: two runs of the test plant, in which B stops passing."""

import gzip
import sys
import tempfile
from pathlib import Path

import siltools
from siltools.store.migrations import format_version

HERE = Path(__file__).resolve().parent

if __name__ == "__main__":
    sys.path.insert(0, str(HERE.parents[1]))
    from support.projects import edit, write_project

    with tempfile.TemporaryDirectory() as folder:
        project = write_project(Path(folder, "plant"))
        siltools.run(project)
        edit(project / "devices.csv", "pump,2e-6", "pump,3e-6")
        data = siltools.run(project).db.read_bytes()
    with (HERE / f"version-{format_version()}.duckdb.gz").open("xb") as file:
        file.write(gzip.compress(data, mtime=0))
