import json
import subprocess
import sys

import duckdb
import pytest
from support.projects import command, edit, select, write_project

import siltools


def test_an_example_is_copied_run_and_queried(call):
    assert call("init", "plant", "--example", "meg-pump")[0] == 0
    status, output = call("run", "plant", "--direct", "--draws", 1000)
    assert status == 0
    assert "1 SIF: 1 provisional" in output
    assert "dashboard --db plant" in output
    _, output = call("query", "SELECT pfd_avg FROM sif_status", "--db", "plant", "--format", "json")
    assert json.loads(output) == [{"pfd_avg": pytest.approx(0.008046)}]


def test_init_never_overwrites(call, tmp_path):
    write_project(tmp_path / "plant")
    status, output = call("init", "plant")
    assert (status, "not empty" in output) == (2, True)
    assert "meg-pump" in call("init", "other", "--example", "nope")[1]


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_a_blank_template_checks_clean(call, form):
    call("init", "plant", "--format", form)
    assert call("check", "plant")[0] == 0


def test_exit_statuses(call, tmp_path):
    project = write_project(tmp_path / "plant")
    assert call("run", project, "--direct")[0] == 0
    assert call("run", project, "--strict")[0] == 3
    edit(project / "devices.csv", "pump,2e-6", "pump,words")
    assert call("run", project, "--direct")[0] == 1
    assert call("run", project)[0] == 1
    for words in (["missing"], [project, "--draws", 0], [project, "--direct", "--dask", "local"]):
        status, output = call("run", *words)
        assert (status, output[:6]) == (2, "Error:")


def test_check_names_the_cell_groups_like_findings_and_writes_nothing(call, tmp_path):
    spares = "".join(f"spare-{n},1e-6\n" for n in range(400))
    devices = f"Device,λDU\nvalve,1e-6\npump,see vendor\nswitch,1e-5\n{spares}"
    project = write_project(tmp_path / "plant", devices=devices)
    before = set(project.iterdir())
    status, output = call("check", project)
    assert status == 1
    assert "devices.csv, row 3, column B (lambda_du) 'see vendor'" in output
    assert "no_source (402" in output
    assert len(output.splitlines()) < 80
    assert set(project.iterdir()) == before


def test_diff_and_audit(call, tmp_path):
    project = write_project(tmp_path / "plant")
    siltools.run(project)
    edit(project / "elements.csv", "pump,8760", "pump,2 years")
    db = siltools.run(project).db
    assert "test_interval from 8760 h to 17520 h" in call("diff")[1]
    assert "fail to pass" in call("diff", 2, 1)[1]
    assert call("diff", 1, 9) == (
        2,
        "Reading plant/results.duckdb\nError: There is no run 9. The runs are 1 to 2.\n",
    )
    status, output = call("audit", "--replay", 1)
    assert status == 0
    assert select(db, "SELECT run_hash FROM runs WHERE run_id = 2")[0][0] in output
    assert call("audit", "--head", "0" * 64)[0] == 1
    assert call("audit", "--head", "0" * 16)[0] == 2


READERS = (["explain", "A"], ["diff"], ["optimise"], ["report", "--out", "report.html"])


def test_every_reader_warns_after_a_failed_run(call, tmp_path):
    siltools.run(write_project(tmp_path))
    (tmp_path / "project.toml").write_text("modle = 1")
    assert call("run", tmp_path, "--direct")[0] == 2
    for words in (*READERS, ["query", "FROM runs"], ["audit"]):
        assert "Warning: The last run failed" in call(*words)[1], words


def test_an_edit_beside_the_verdicts_is_warned_of(call, tmp_path):
    with duckdb.connect(str(siltools.run(write_project(tmp_path)).db)) as connection:
        connection.execute("UPDATE stored.verifications SET pfd_avg = 1e-4")
    for words in READERS:
        assert "Warning: The results were edited" in call(*words)[1], words
    assert "The results were edited" in (tmp_path / "report.html").read_text("utf-8")


def test_a_change_in_high_demand_is_told_by_its_pfh(call, tmp_path):
    siltools.run(
        write_project(tmp_path, sifs="sif_id,target_sil,demand_mode\nA,1,\nB,1,high\nC,1,")
    )
    edit(tmp_path / "devices.csv", "pump,2e-6", "pump,2e-5")
    assert "pass to fail, PFH 2e-6 to 2e-5" in call("run", tmp_path, "--direct")[1]


def test_a_narrow_terminal_cuts_no_figure(call, tmp_path, monkeypatch):
    monkeypatch.setattr("siltools.cli.terminal._PIPED_WIDTH", 40)
    output = call("run", write_project(tmp_path), "--direct")[1]
    assert "PFD/PFH: 4.38e-2" in output
    assert "Why: Misses SIL 2" in output


def test_users_text_stays_text(call, tmp_path):
    project = write_project(tmp_path / "plant")
    for table in ("sifs.csv", "elements.csv"):
        edit(project / table, "\nC,", "\n=1+1[/bold]'\x1b[2J,")
    output = call("run", project, "--direct")[1]
    assert "=1+1[/bold]'" in output
    assert "\x1b" not in output
    assert "\n'=1+1" in call("query", "SELECT sif_id FROM sif_status", "--format", "csv")[1]


@pytest.mark.parametrize("words", [["--help"], ["run", "{project}"]])
def test_help_and_a_run_with_nothing_to_do_import_nothing_slow(words, tmp_path):
    siltools.run(write_project(tmp_path))
    slow = {"prefect", "great_expectations", "pandas", "scipy", "streamlit", "pyarrow"}
    script = (
        "import atexit, sys; from siltools.cli.app import main\n"
        f"atexit.register(lambda: print('slow:', {slow!r} & set(sys.modules))); main()"
    )
    words = [word.format(project=tmp_path) for word in words]
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)
    assert done.returncode == 0
    assert done.stdout.splitlines()[-1] == "slow: set()"


def test_a_real_hazop_is_read_and_no_sil_is_invented(shared, tmp_path):
    workbook, db = shared / "real-files/hazop-dosing-module.xlsx", tmp_path / "x.duckdb"
    done = command("run", workbook, "--db", db, "--direct")
    assert (done.returncode, done.stderr) == (0, "")
    assert select(db, "SELECT count(*), count(required_rrf) FROM scenarios") == [(54, 0)]
    assert select(db, "FROM determinations") == []
    assert "initiating_frequency" in done.stdout
    assert "54 scenarios read" in done.stdout
