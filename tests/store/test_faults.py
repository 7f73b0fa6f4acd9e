"""Whatever goes wrong, nothing is lost, no half run is visible, and the next run works."""

import contextlib
import multiprocessing
import os
import signal
import stat
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from support.projects import SILTOOLS, edit, select, write_project

import siltools
from siltools.pipeline import publishing
from siltools.store import connection, publish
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
        ("publish.copy_database", False),
        ("publish.Draft.begin", False),
        ("writing._update", False),
        ("writing.append_run", False),
        ("publish._keep_access", False),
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


@contextlib.contextmanager
def writing_client(db, sql="SELECT 1"):
    """A DuckDB client with its default options, which is killed in the end."""
    script = "import duckdb, sys; c = duckdb.connect(sys.argv[1]); c.execute(sys.argv[2])\n"
    words = [sys.executable, "-c", script + "print('open', flush=True); input()", db, sql]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        try:
            assert client.stdout.readline().strip() == b"open"
            yield
        finally:
            client.kill()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(connection, "_WRITER_WAITS", (), raising=False)


NOTES = "CREATE TABLE notes AS SELECT range AS n FROM range(5); INSERT INTO notes VALUES (90)"
SUM_OF_NOTES = "SELECT count(*), sum(n) FROM notes"


@posix
@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("how", [["--direct"], []], ids=["direct", "prefect"])
def test_a_run_that_a_writing_client_keeps_out_is_recorded_and_warned_of(project, call, how):
    with writing_client(project / "results.duckdb"):
        status, output = call("run", project, *how)
    assert status == 2
    assert "The last run failed" in call("query", STATUS_OF_B)[1]
    assert "open for writing" in output
    assert_the_next_run_works(project)


@posix
@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("stays", [True, False], ids=["and stays", "and is killed"])
def test_a_client_that_writes_during_a_run_loses_nothing(project, monkeypatch, stays):
    db, write_run = project / "results.duckdb", publishing.write_run
    with contextlib.ExitStack() as client, monkeypatch.context() as patch:

        def write_meanwhile(*arguments):
            client.enter_context(writing_client(db, NOTES))
            if not stays:
                client.close()
            return write_run(*arguments)

        patch.setattr(publishing, "write_run", write_meanwhile)
        with pytest.raises(siltools.UnusableError, match="read-only"):
            siltools.run(project)
    assert_the_next_run_works(project)
    assert select(db, SUM_OF_NOTES) == [(6, 100)]


@posix
@pytest.mark.parametrize("rows", [5, 500_000], ids=["in its log", "in the file's free blocks"])
def test_what_a_killed_client_wrote_is_whole_after_the_next_run(project, rows):
    db = project / "results.duckdb"
    notes = NOTES.replace("range(5)", f"range({rows})").replace("AS n", "AS n, hash(range) AS h")
    with writing_client(db, notes.replace("(90)", "(90, hash(90::BIGINT))")):
        pass
    assert db.with_name("results.duckdb.wal").exists()
    assert_the_next_run_works(project)
    assert not list(project.glob("*.wal*"))
    whole = f"{SUM_OF_NOTES} WHERE h = hash(n)"
    assert select(db, whole) == [(rows + 1, rows * (rows - 1) // 2 + 90)]


@posix
def test_a_killed_client_s_log_stays_with_its_file_where_the_run_fails(project, monkeypatch):
    db = project / "results.duckdb"
    with writing_client(db, NOTES):
        pass
    monkeypatch.setattr(publish, "_REPLACE_WAITS", ())
    with pytest.raises(siltools.UnusableError):
        siltools.run(project)
    assert select(db, SUM_OF_NOTES) == [(6, 100)]


@posix
def test_a_log_that_outlived_its_file_is_set_aside(project):
    db = project / "results.duckdb"
    with writing_client(db, "UPDATE stored.sif_status SET status = 'pass'"):
        pass
    db.unlink()
    siltools.run(project)
    assert select(db, STATUS_OF_B) == [("fail", 1)]
    assert db.with_name("results.duckdb.set-aside.wal").exists()


def access(path):
    found = path.stat()
    return found.st_uid, found.st_gid, stat.S_IMODE(found.st_mode)


@posix
def test_a_run_keeps_the_owner_group_and_mode_and_gives_them_to_its_record(project):
    db = project / "results.duckdb"
    others = [group for group in os.getgroups() if group != db.stat().st_gid]
    if os.geteuid() and not others:
        pytest.skip("needs root, or a second group")
    owner, group = (os.geteuid(), others[0]) if os.geteuid() else (1234, 5678)
    os.chown(db, owner, group)
    db.chmod(0o640)
    umask = os.umask(0o077)
    try:
        assert_the_next_run_works(project)
    finally:
        os.umask(umask)
    assert access(db) == access(project / "results.duckdb.attempt.json") == (owner, group, 0o640)
    assert access(project / "results.duckdb.lock")[:2] == (owner, group)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's access lists")
def test_a_run_keeps_the_access_list(project):
    db, name, anyone = project / "results.duckdb", "system.posix_acl_access", 2**32 - 1
    # As "setfacl -m user:1234:r" leaves it: owner, that user, group, mask, others.
    entries = [(1, 6, anyone), (2, 4, 1234), (4, 0, anyone), (16, 4, anyone), (32, 0, anyone)]
    listed = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(db, name, listed)
    except OSError:
        pytest.skip("this file system has no access lists")
    assert_the_next_run_works(project)
    assert os.getxattr(db, name) == listed


def test_nothing_is_published_before_great_expectations_agrees(project, monkeypatch):
    def refuse(_):
        raise RuntimeError("refused")

    with monkeypatch.context() as patch:
        patch.setattr("siltools.validate.checker.Checker.confirm", refuse)
        with pytest.raises(RuntimeError, match="refused"):
            siltools.run(project)
    assert select(project / "results.duckdb", STATUS_OF_B) == [("pass", 1)]
    assert_the_next_run_works(project)
