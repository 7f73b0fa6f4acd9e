"""Each case in tests/cases is a project with expected values, and the reason for each."""

import csv

import duckdb
import pytest
from support.projects import ROOT

import siltools

CASES = sorted(path.parent for path in (ROOT / "tests" / "cases").rglob("expected.csv"))


def agrees(value, row):
    if row["relative"] or row["absolute"]:
        tolerance = {"rel": float(row["relative"] or 0), "abs": float(row["absolute"] or 0)}
        return value == pytest.approx(float(row["expected"]), **tolerance)
    text = f"{value:g}" if isinstance(value, float) else str(value)
    return text.lower() == row["expected"].lower()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_case_meets_every_expected_value(case, tmp_path):
    summary = siltools.run(case / "project", tmp_path / "results.duckdb")
    with (case / "expected.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    exits = next((row["expected"] for row in rows if row["view"] == "exit"), "0")
    assert str(summary.exit_status) in exits.split("|")
    misses = []
    with duckdb.connect(str(summary.db), read_only=True) as connection:
        for row in (row for row in rows if row["view"] != "exit"):
            sql = f"SELECT {row['value']} FROM {row['view']} WHERE {row['where'] or 'true'}"
            found = connection.execute(sql).fetchall()
            if len(found) != 1 or not agrees(found[0][0], row):
                misses.append((sql, found, row["expected"], row["why"]))
    assert not misses
