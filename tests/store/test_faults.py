"""Whatever goes wrong, nothing is lost, no half run is visible, and the next run works."""

import multiprocessing
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support.projects import SILTOOLS, edit, select, write_project

import siltools
from siltools.store import publish
from siltools.store.attempts import attempt, last_attempt
from siltools.store.audit import audit

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
STATUS_OF_B = "SELECT status, (SELECT count(*) FROM runs) FROM sif_status WHERE sif_id = 'B'"


@pytest.fixture
def project(tmp_path):
    """A project that has run once, and in which B has since stopped passing."""
    siltools.run(write_project(tmp_path))
    edit(tmp_path / "devices.csv", "pump,2e-6", "pump,3e-6")
    return tmp_path


def assert_the_next_run_works(project):
    db = siltools.run(project).db
    assert select(db, STATUS_OF_B) == [("fail", 2)]
    assert audit(db).faults == ()
    assert last_attempt(db).state == "succeeded"
    assert not list(project.glob("*.draft*"))


def in_another_process(code, project):
    """Run the project after ``code``, in a process that starts with the slow imports done."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["siltools.validate.expectations", "siltools.pipeline.replay"])
    script = f"import os, siltools\n{code}\nsiltools.run({str(project)!r})"
    process = context.Process(target=exec, args=(script, {}))
    process.start()
    process.join(120)
    return process.exitcode


@posix
@pytest.mark.parametrize(
    ("step", "published"),
    [
        ("publish.shutil.copyfile", False),
        ("publish.migrate", False),
        ("writing._update", False),
        ("writing.append_run", False),
        ("publish.os.fsync", False),
        ("publish._replace", True),
    ],
)
def test_killed_after_any_step_of_publishing(project, step, published):
    code = (
        "from siltools.store import publish, writing\n"
        f"real = {step}\n"
        f"{step} = lambda *a: (real(*a), os.kill(os.getpid(), 9))"
    )
    assert in_another_process(code, project) == -signal.SIGKILL
    db = project / "results.duckdb"
    assert select(db, STATUS_OF_B) == [("fail", 2) if published else ("pass", 1)]
    assert last_attempt(db).state == "unfinished"
    assert_the_next_run_works(project)


@posix
@pytest.mark.parametrize("room", [0.5, 1.0], ids=["while copying", "while writing"])
def test_a_full_disk(project, room):
    db = project / "results.duckdb"
    before = db.read_bytes()
    # Incompressible, so that the new run cannot fit into the file's free blocks.
    (project / "project.toml").write_text(f'model = "iec61508"\n# {os.urandom(2**21).hex()}')
    limit = int(len(before) * room)
    code = f"import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}))"
    assert in_another_process(code, project) == 1
    assert db.read_bytes() == before
    assert last_attempt(db).state == "failed"
    assert "has room" in last_attempt(db).message
    assert_the_next_run_works(project)


def test_two_runs_at_once_publish_one_run(project):
    with attempt(project / "results.duckdb"):
        words = [SILTOOLS, "run", project, "--direct"]
        runs = [subprocess.Popen(words, stdout=subprocess.PIPE, text=True) for _ in range(2)]
        with pytest.raises(subprocess.TimeoutExpired):
            runs[0].wait(1.5)
    outputs = [run.communicate(timeout=120)[0] for run in runs]
    assert [run.returncode for run in runs] == [0, 0]
    assert sorted("Nothing changed" in output for output in outputs) == [False, True]
    assert_the_next_run_works(project)


@posix
def test_a_reader_that_holds_the_file_blocks_nothing_and_keeps_its_run(project):
    script = (
        "import duckdb, sys; c = duckdb.connect(sys.argv[1], read_only=True); print(flush=True)\n"
        "input(); print(c.execute(sys.argv[2]).fetchall())"
    )
    words = [sys.executable, "-c", script, project / "results.duckdb", STATUS_OF_B]
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as reader:
        reader.stdout.readline()
        assert_the_next_run_works(project)
        assert reader.communicate("\n")[0].strip() == "[('pass', 1)]"


def test_a_reader_that_blocks_the_replace_as_on_windows(project, monkeypatch):
    def refuse(*_):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        patch.setattr(publish, "_REPLACE_WAITS", (0, 0))
        with pytest.raises(siltools.UnusableError, match="another program holds it open"):
            siltools.run(project)
    assert select(project / "results.duckdb", STATUS_OF_B) == [("pass", 1)]
    assert_the_next_run_works(project)


def test_an_unusable_project_leaves_the_results_and_a_record_of_the_failure(project):
    settings = (project / "project.toml").read_text()
    (project / "project.toml").write_text("modle = 1")
    with pytest.raises(siltools.UnusableError):
        siltools.run(project)
    failure = last_attempt(project / "results.duckdb")
    assert failure.state == "failed"
    assert "modle" in failure.message
    (project / "project.toml").write_text(settings)
    assert_the_next_run_works(project)
