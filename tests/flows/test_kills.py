"""Whatever is killed at whatever stage, the next change is published and the history is whole.

It takes about twenty minutes, so ``make faults`` runs it, and ``make test`` does not.
"""

import contextlib
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from support.projects import ROOT, SILTOOLS, command, edit, select, write_project
from support.services import (
    PREFECT,
    answers,
    cut_power,
    eventually,
    family,
    flow_runs,
    free_port,
    have_ended,
    posix,
    post,
    running,
    runs,
    send,
    start,
)

import siltools
from siltools.pipeline.workers import cores
from siltools.store.audit import audit

pytestmark = [pytest.mark.faults, posix]

STAGES = ("Reading the files", "Computing", "Replacing", "Replaced")
needs_workers = pytest.mark.skipif(cores() < 2, reason="one core starts no worker processes")


class Site:
    """A project, and the services that rerun it. Each change gives B a new rate."""

    def __init__(self, folder, env):
        self.folder, self.port, self.rate, self.processes = folder, free_port(), 2000, {}
        self.api = f"http://127.0.0.1:{self.port}/api"
        self.project = write_project(folder / "plant")
        edit(self.project / "devices.csv", "pump,2e-6", "pump,2000e-9")
        self.db = siltools.run(self.project).db
        shutil.copy(Path(__file__).with_name("hold_at_stage.py"), folder / "sitecustomize.py")
        self.env = env | {"PYTHONPATH": str(folder), "HOLD_AT": str(folder / "order")}
        self.log = folder / "stderr.log"

    def keep(self, name, *words):
        """Start a service, unless it is running."""
        if name not in self.processes or self.processes[name].poll() is not None:
            with self.log.open("w") as log:
                self.processes[name] = start(words, self.env, stderr=log)
        return self.processes[name]

    def change(self):
        edit(self.project / "devices.csv", f"pump,{self.rate}e-9", f"pump,{self.rate + 1}e-9")
        self.rate += 1

    @contextlib.contextmanager
    def held_at(self, stage, prompt=lambda: None):
        """Yield the process of a run that has got as far as a stage, and waits there."""
        held, order = self.folder / "held", self.folder / "order"
        held.unlink(missing_ok=True)
        order.write_text(stage)
        try:
            self.change()
            prompt()
            yield psutil.Process(int(eventually(lambda: held.exists() and held.read_text())))
        finally:
            self.release()

    def release(self):
        (self.folder / "order").unlink(missing_ok=True)

    def assert_it_recovers(self, restart):
        before, count = audit(self.db), runs(self.db)
        self.change()
        shown = command("query", "SELECT count(*) FROM runs", "--db", self.db, "--format", "csv")
        assert "The results are stale" in shown.stderr or int(shown.stdout.split()[1]) > count
        restart()
        # By hand, as in support.projects: the rate times half a year.
        expected = pytest.approx(self.rate * 1e-9 * 4380, rel=1e-9)
        sql = "SELECT pfd_avg FROM sif_status WHERE sif_id = 'B'"
        eventually(lambda: select(self.db, sql)[0][0] == expected)
        assert runs(self.db) > count
        assert audit(self.db, before.head_hash).faults == ()
        eventually(lambda: command("status", "--db", self.db).returncode == 0)


@pytest.fixture(scope="class")
def site(tmp_path_factory, home):
    folder = tmp_path_factory.mktemp("site")
    made = Site(folder, home | {"PREFECT_HOME": str(folder / "prefect")})
    yield made
    cut_power(*made.processes.values())


def schedule(site):
    words = ["schedule", site.project, "--every", "10s", "--port", site.port]
    return site.keep("schedule", SILTOOLS, *words)


def child(process, module):
    return next(member for member in family(process) if module in member.cmdline())


class TestSchedule:
    def test_a_power_cut_while_prefect_makes_its_database(self, site):
        process, journal = schedule(site), site.folder / "prefect/prefect.db-wal"
        eventually(lambda: journal.exists() and journal.stat().st_size)
        cut_power(process)
        site.assert_it_recovers(lambda: schedule(site))

    @pytest.mark.parametrize("stage", STAGES)
    def test_a_power_cut(self, site, stage):
        with site.held_at(stage, lambda: schedule(site)):
            cut_power(schedule(site))
        site.assert_it_recovers(lambda: schedule(site))

    @pytest.mark.parametrize("stage", STAGES)
    def test_the_scheduler_is_killed_and_leaves_no_orphan(self, site, stage):
        with site.held_at(stage, lambda: schedule(site)):
            members = family(process := schedule(site))
            process.kill()
            process.wait()
            eventually(lambda: have_ended(members))
        site.assert_it_recovers(lambda: schedule(site))

    @pytest.mark.parametrize(
        ("module", "stage"),
        [
            *(("siltools.cli.prefect_server", stage) for stage in STAGES),
            ("siltools_flows.serve", "Computing"),
        ],
    )
    def test_its_server_or_runner_is_killed_and_it_carries_on(self, site, module, stage):
        with site.held_at(stage, lambda: schedule(site)) as run:
            child(schedule(site), module).kill()
            eventually(lambda: have_ended([run]))
        site.assert_it_recovers(restart=lambda: None)

    @pytest.mark.parametrize("stage", STAGES)
    def test_the_run_is_killed_and_it_carries_on(self, site, stage):
        with site.held_at(stage, lambda: schedule(site)) as run:
            (flow_run,) = flow_runs(site.api, "RUNNING")
            run.kill()
            eventually(lambda: flow_run["id"] in [r["id"] for r in flow_runs(site.api, "CRASHED")])
            site.assert_it_recovers(site.release)

    @pytest.mark.parametrize("how", ["systemctl stop", "Ctrl-C"])
    def test_it_is_stopped_in_a_run(self, site, how):
        with site.held_at("Computing", lambda: schedule(site)):
            members = family(process := schedule(site))
            if how == "Ctrl-C":
                os.killpg(process.pid, signal.SIGINT)
            else:
                send(members, signal.SIGTERM)
            assert process.wait(120) == 0
            eventually(lambda: have_ended(members))
        assert how != "Ctrl-C" or "Traceback" not in site.log.read_text()
        site.assert_it_recovers(lambda: schedule(site))


def worker(site):
    """Have a server and a worker running, and a run of prefect.yaml's deployment waiting."""
    site.env |= {"PREFECT_API_URL": site.api, "SILTOOLS_PROJECT": str(site.project)}
    site.keep("server", *PREFECT, "server", "start", "--host", "127.0.0.1", "--port", site.port)
    eventually(lambda: answers(site.api))
    if not post(site.api, "deployments/filter"):
        shutil.copy(ROOT / "prefect.yaml", site.folder)
        for words in ("work-pool create siltools --type process", "--no-prompt deploy --all"):
            env = {**os.environ, **site.env}
            subprocess.run([*PREFECT, *words.split()], cwd=site.folder, env=env, check=True)
    site.keep("worker", *PREFECT, "worker", "start", "--pool", "siltools", "--limit", 1)
    (deployment,) = post(site.api, "deployments/filter")
    post(site.api, f"deployments/{deployment['id']}/create_flow_run", state={"type": "SCHEDULED"})


class TestWorker:
    @pytest.mark.parametrize("stage", STAGES)
    def test_a_power_cut(self, site, stage):
        with site.held_at(stage, lambda: worker(site)):
            cut_power(*site.processes.values())
        site.assert_it_recovers(lambda: worker(site))

    @pytest.mark.parametrize(
        ("victim", "stage"), [("worker", "Replacing"), ("server", "Computing"), ("run", "Replaced")]
    )
    def test_one_part_is_killed(self, site, victim, stage):
        with site.held_at(stage, lambda: worker(site)) as run:
            if victim == "run":
                run.kill()
            else:
                cut_power(site.processes[victim])
            site.assert_it_recovers(lambda: (worker(site), site.release()))


@needs_workers
@pytest.mark.parametrize("how", [["--direct"], [], ["--dask", "local"]], ids=str)
def test_ctrl_c_as_each_process_of_a_run_starts_is_quiet_and_leaves_none(how, home, tmp_path):
    assert command("init", tmp_path / "plant", "--example", "fpso").returncode == 0
    words = [SILTOOLS, "run", tmp_path / "plant", "--draws", "1000000", *how]
    for size in (1, 2, 5):
        with running(words, home, stderr=subprocess.PIPE, text=True) as run:
            deadline = time.monotonic() + 240
            # Python itself cannot be kept quiet until it has begun to run our code.
            while len(members := family(run)) < size or not has_begun(run):
                assert run.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.01)
            os.killpg(run.pid, signal.SIGINT)
            assert (run.communicate(timeout=120)[1], run.returncode) == ("", 130)
        eventually(lambda: have_ended(members))


def has_begun(run):
    return psutil.Process(run.pid).memory_info().rss > 40 * 2**20


@needs_workers
def test_a_killed_run_leaves_no_process(home, tmp_path):
    assert command("init", tmp_path / "plant", "--example", "fpso").returncode == 0
    with running([SILTOOLS, "run", tmp_path / "plant", "--draws", "1000000"], home) as run:
        members = eventually(lambda: len(found := family(run)) >= 5 and found)
        run.kill()
        eventually(lambda: have_ended(members))
