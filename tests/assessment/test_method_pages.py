"""The manual's pages on methods say what the code does."""

import doctest
from pathlib import Path

import pytest
from support.projects import select

import siltools
from siltools.model.notation import scientific

ROOT = Path(__file__).parents[2]
OUTPUTS = {
    "PFD_A": ("pds", "pfd"),
    "PFD_B": ("pds_ptc", "pfd"),
    "SIL_A": ("pds", "sil"),
    "SIL_B": ("pds_ptc", "sil"),
    "required PFD": ("lopa", "required_pfd"),
    "required SIL": ("lopa", "required_sil"),
}


@pytest.mark.parametrize("page", ["verification", "determination", "uncertainty"])
def test_the_examples_run(page):
    path = ROOT / "docs" / f"{page}.md"
    outcome = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_figures_beside_changs_are_todays(tmp_path):
    db = tmp_path / "results.duckdb"
    siltools.run(ROOT / "data" / "examples" / "meg-pump", db)
    rows = select(db, "SELECT method, quantity, mean, sd, cv, p10, p50, p90 FROM distributions")
    figures = {row[:2]: " | ".join(map(scientific, row[2:])) for row in rows}
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8").splitlines()
    lines = [f"| {name} | siltools | {figures[key]} |" for name, key in OUTPUTS.items()]
    assert [line for line in lines if line not in page] == []
