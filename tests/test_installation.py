"""The package works away from its checkout."""

import filecmp
import os
import shutil
import subprocess
import sys
import zipfile

from siltools_data.fpso.generate import write_plant
from support.projects import ROOT


def test_a_built_wheel_holds_every_file_and_runs_an_example(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    folders = {"siltools": "siltools"} | {
        n: f"siltools_{n}" for n in ("data", "flows", "dashboards")
    }
    for folder in folders:
        litter = shutil.ignore_patterns("__pycache__", "*.duckdb*")
        shutil.copytree(ROOT / folder, source / folder, ignore=litter)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    expected = {
        f"{package}/{path.relative_to(source / folder).as_posix()}"
        for folder, package in folders.items()
        for path in (source / folder).rglob("*")
        if path.is_file()
    }
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(site)

    script = (
        "import siltools_data, siltools.cli.app as app\n"
        f"assert all(m.__file__.startswith({str(site)!r}) for m in (siltools_data, app))\n"
        "app.main()"
    )
    for words in (["init", "plant", "--example", "meg-pump"], ["run", "plant", "--direct"]):
        env = {**os.environ, "PYTHONPATH": str(site)}
        subprocess.run([sys.executable, "-c", script, *words], cwd=tmp_path, env=env, check=True)
    assert (tmp_path / "plant/results.duckdb").exists()


def test_the_shipped_fpso_is_what_its_generator_makes(tmp_path):
    write_plant(tmp_path)
    names = [path.name for path in tmp_path.iterdir()]
    assert filecmp.cmpfiles(tmp_path, ROOT / "data/examples/fpso", names, shallow=False)[0] == names
