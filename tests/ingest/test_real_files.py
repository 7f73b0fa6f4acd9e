"""Public files, run whole. The expected figures are those of the notes that are kept with them."""

import shutil

import pytest
from support.projects import select

import siltools


@pytest.fixture
def run(shared, tmp_path):
    def run(name, settings=""):
        shutil.copyfile(shared / "real-files" / name, tmp_path / name)
        (tmp_path / "project.toml").write_text(f"draws = 200\n{settings}")
        siltools.run(tmp_path / name, db=tmp_path / "x.duckdb")
        return lambda sql: select(tmp_path / "x.duckdb", sql)

    return run


def test_a_german_hazop_gives_its_rows_and_no_sil(run):
    ask = run("hazop-dosing-module.xlsx")
    filled = ", ".join(
        f"count(nullif({name}, ''))" for name in ("cause", "consequence", "safeguards")
    )
    counts = ask(
        f"SELECT count(*), count(DISTINCT node), {filled}, count(required_rrf) FROM scenarios"
    )
    assert counts == [(54, 4, 48, 33, 14, 0)]
    assert ask("FROM determinations") == ask("FROM findings WHERE severity = 'error'") == []
    assert ask("SELECT count(DISTINCT question_id) BETWEEN 1 AND 12 FROM questions") == [(True,)]
    ((needed,),) = ask("SELECT message FROM findings WHERE code = 'no_sil_determined'")
    assert "initiating_frequency" in needed


def test_an_open_pha_study(run):
    ask = run("open-pha-study.opha")
    needs = dict(ask("SELECT scenario_id, required_rrf FROM scenarios"))
    assert needs.pop("2.2.1.1") is None
    assert needs == pytest.approx({"1.1.1.1": 200, "1.1.1.2": 20, "1.1.2.1": 2.5, "2.1.1.1": 500})
    lopa = ask("SELECT sif_id, sil, required_rrf FROM determinations WHERE method = 'lopa'")
    assert lopa == [("SIF-101", 2, pytest.approx(200))]


def test_a_wide_register_whose_own_results_are_too_low(run):
    invalid = "SELECT count(*), count_if(status = 'invalid') FROM sif_status"
    too_low = "SELECT count(*) FROM findings WHERE message LIKE '%own PFDavg%too low%'"
    ask = run("sis_validation_data.csv")
    assert (ask(invalid), ask(too_low)) == ([(25, 15)], [(10,)])
    assert ask("SELECT count(DISTINCT sif_id) FROM findings WHERE code = 'unsplit_rate'") == [(25,)]
    assert run("sis_validation_data.csv", 'beta = "10%"')(invalid) == [(25, 0)]
