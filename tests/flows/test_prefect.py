"""The flow on real Prefect servers, workers and Dask clusters, all on this machine."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import httpx
import psutil
import pytest
from support import logged
from support.projects import ROOT, SILTOOLS, command, edit, results_of, select, write_project
from support.services import (
    PREFECT,
    answers,
    ask,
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
)
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import siltools
from siltools.pipeline.workers import FEW
from siltools.store.attempts import attempt, last_attempt
from siltools.store.audit import audit


@pytest.fixture
def direct(tmp_path):
    """The results that every runner must give for the test's project."""
    return results_of(
        siltools.run(write_project(tmp_path / "plant"), tmp_path / "direct.duckdb").db
    )


def many_sifs(folder, count):
    sifs = [f"S{number}" for number in range(count)]
    return write_project(
        folder,
        sifs="sif_id,target_sil\n" + "".join(f"{sif},2\n" for sif in sifs),
        elements="sif_id,subsystem,device_id,test_interval\n"
        + "".join(f"{sif},final,valve,{8000 + n}\n" for n, sif in enumerate(sifs)),
    )


def test_run_needs_no_server_makes_no_noise_and_equals_a_direct_run(home, direct, tmp_path):
    done = command("run", tmp_path / "plant", "--batch-size", 1, env=home)
    assert (done.returncode, done.stderr) == (0, "")
    assert "3 SIFs: 2 provisional, 1 fail" in done.stdout
    assert results_of(tmp_path / "plant/results.duckdb") == direct
    assert select(tmp_path / "plant/results.duckdb", "SELECT runner FROM runs") == [("prefect",)]


def assert_closed_to_foreign_pages(port):
    """All of it goes to the test's own server. Only the headers tell of another site."""
    own, foreign = f"http://127.0.0.1:{port}", "http://foreign.example"
    with httpx.Client(base_url=f"{own}/api", trust_env=False, timeout=60) as page:
        preflight = {"Origin": foreign, "Access-Control-Request-Method": "POST"}
        assert (
            "access-control-allow-origin" not in page.options("flows/", headers=preflight).headers
        )
        assert page.post("flows/", json={"name": "forged"}).status_code == 403
        for headers in ({"Origin": foreign}, {"Origin": "null"}, {"Host": "foreign.example"}):
            assert page.get("csrf-token?client=page", headers=headers).status_code == 403
        for origin in (own, f"http://localhost:{port}"):
            answer = page.get("csrf-token?client=page", headers={"Origin": origin})
            assert answer.is_success
            assert answer.headers["access-control-allow-origin"] == origin
    events = {"uri": f"ws://127.0.0.1:{port}/api/events/in", "subprotocols": ["prefect"]}
    with connect(**events, origin=own, proxy=None, open_timeout=60):
        pass
    with pytest.raises(InvalidStatus, match="403"), connect(**events, origin=foreign, proxy=None):
        pass


def listening_port(process):
    for member in family(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            for connection in member.net_connections():
                if connection.status == psutil.CONN_LISTEN:
                    assert connection.laddr.ip == "127.0.0.1"
                    return connection.laddr.port
    return None


@posix
def test_a_run_s_server_is_closed_to_foreign_pages_and_ctrl_c_ends_both(home, tmp_path):
    db = many_sifs(tmp_path, 400) / "results.duckdb"
    words = [SILTOOLS, "run", tmp_path, "--draws", "1000000"]
    with running(words, home, stderr=subprocess.PIPE, text=True) as run:
        assert_closed_to_foreign_pages(eventually(lambda: listening_port(run)))
        eventually(lambda: last_attempt(db))
        members = family(run)
        os.killpg(run.pid, signal.SIGINT)
        assert (run.communicate(timeout=120)[1], run.returncode) == ("", 130)
    assert (last_attempt(db).message, db.exists()) == ("It was stopped.", False)
    eventually(lambda: have_ended(members))


def jam(api, deployment_id):
    """Leave a deployment as version 0.1.0 did when it died in a run: its only slot is taken."""
    path = f"deployments/{deployment_id}"
    cancel = {"collision_strategy": "CANCEL_NEW"}
    ask("PATCH", api, path, concurrency_limit=1, concurrency_options=cancel)
    limit = ask("GET", api, path)["global_concurrency_limit"]["id"]
    ask("PATCH", api, f"v2/concurrency_limits/{limit}", active_slots=1)


@pytest.fixture(scope="class")
def held(home, tmp_path_factory):
    """A schedule in the middle of a run, which waits for the lock that the test holds."""
    project, port = write_project(tmp_path_factory.mktemp("plant")), free_port()
    db, api = siltools.run(project).db, f"http://127.0.0.1:{port}/api"
    words = [SILTOOLS, "schedule", project, "--every", "10s", "--port", port]
    with contextlib.ExitStack() as lock, running(words, home) as process:
        lock.enter_context(attempt(db))
        (run,) = eventually(lambda: flow_runs(api, "RUNNING"))
        yield SimpleNamespace(
            db=db, api=api, port=port, words=words, process=process, run=run, free=lock.close
        )


@posix
@pytest.mark.slow
class TestSchedule:
    def test_its_server_is_closed_to_foreign_pages(self, held):
        assert_closed_to_foreign_pages(held.port)

    def test_a_second_one_for_the_same_database_is_refused(self, held, monkeypatch):
        from siltools.store import heartbeat

        monkeypatch.setattr(heartbeat, "_HANDOVER_SECONDS", 0)
        with pytest.raises(siltools.UnusableError, match="Another schedule"):
            heartbeat.scheduling(held.db).__enter__()

    def test_after_a_power_cut_it_reruns_on_each_change_and_leaves_notices(self, held, home, call):
        db, api, deployment = held.db, held.api, held.run["deployment_id"]
        jam(api, deployment)
        post(api, f"deployments/{deployment}/pause_deployment")
        cut_power(held.process)
        held.free()
        after_the_cut = call("status", "--db", db)

        edit(db.with_name("devices.csv"), "switch,1e-5", "switch,2e-5")
        with running(held.words, home, stderr=subprocess.PIPE, text=True) as schedule:
            eventually(lambda: runs(db) == 2 or len(flow_runs(api, "CANCELLED")) > 1)
            assert runs(db) == 2
            assert held.run["id"] in [run["id"] for run in flow_runs(api, "CRASHED")]
            edit(db.with_name("devices.csv"), "pump,2e-6", "pump,3e-6")
            eventually(lambda: runs(db) == 3)
            named = {"event": {"name": ["siltools.sif.stopped-passing"]}}
            (event,) = eventually(lambda: post(api, "events/filter", filter=named)["events"])
            assert event["resource"]["prefect.resource.name"] == "B"
            assert "lambda_du" in event["payload"]["cause"]
            artifacts = [artifact["data"] for artifact in post(api, "artifacts/filter")]
            assert any("pass to fail" in text for text in artifacts)
            eventually(lambda: call("status", "--db", db)[0] == 0)

            members = family(schedule)
            os.killpg(schedule.pid, signal.SIGINT)
            assert "Traceback" not in schedule.communicate(timeout=120)[1]
            assert schedule.returncode == 0
        eventually(lambda: have_ended(members))
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", held.port))
        assert audit(db).faults == ()
        assert after_the_cut[0] == 1
        assert "The schedule has died" in after_the_cut[1]


@pytest.fixture(scope="module")
def server(home):
    port = free_port()
    env = home | {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api"}
    with running([*PREFECT, "server", "start", "--host", "127.0.0.1", "--port", port], env):
        eventually(lambda: answers(env["PREFECT_API_URL"]))
        yield env


@pytest.mark.slow
def test_prefect_yaml_deploys_over_a_jammed_deployment_and_a_worker_runs_it(
    server, direct, tmp_path
):
    api, env = server["PREFECT_API_URL"], server | {"SILTOOLS_PROJECT": str(tmp_path / "plant")}
    post(api, "work_pools/", name="siltools", type="process")
    flow = post(api, "flows/", name="siltools")
    jam(api, post(api, "deployments/", name="plant", flow_id=flow["id"])["id"])
    shutil.copy(ROOT / "prefect.yaml", tmp_path)
    with running([*PREFECT, "worker", "start", "--pool", "siltools", "--limit", 1], env):
        pool = f"{api}/work_pools/siltools"
        eventually(lambda: httpx.get(pool, trust_env=False).json()["base_job_template"])
        deploy = [*PREFECT, "--no-prompt", "deploy", "--all"]
        subprocess.run(deploy, cwd=tmp_path, env={**os.environ, **env}, check=True)
        (deployment,) = post(api, "deployments/filter", deployments={"name": {"any_": ["plant"]}})
        run = post(
            api, f"deployments/{deployment['id']}/create_flow_run", state={"type": "SCHEDULED"}
        )
        this = {"flow_runs": {"id": {"any_": [run["id"]]}}}
        ended = ("COMPLETED", "CANCELLED", "FAILED", "CRASHED")
        eventually(lambda: post(api, "flow_runs/filter", **this)[0]["state_type"] in ended)
    assert post(api, "flow_runs/filter", **this)[0]["state_type"] == "COMPLETED"
    assert results_of(tmp_path / "plant/results.duckdb") == direct
    steps = {"ingest", "validate", "determination", "verification", "uncertainty", "publish"}
    eventually(
        lambda: steps <= {t["name"].split("-")[0] for t in post(api, "task_runs/filter", **this)}
    )
    from siltools.store.heartbeat import last_heartbeat

    heartbeat = last_heartbeat(tmp_path / "plant/results.duckdb")
    began = datetime.fromisoformat(run["created"]).astimezone(UTC).replace(tzinfo=None)
    assert began < heartbeat.due < began + timedelta(minutes=20)
    assert heartbeat.host is None


@posix
@pytest.mark.faults
def test_a_cron_line_is_read_in_its_time_zone(server, tmp_path):
    from siltools.store.heartbeat import last_heartbeat

    db = siltools.run(write_project(tmp_path)).db
    words = [SILTOOLS, "schedule", tmp_path, "--cron", "0 2 * * *", "--timezone", "asia/kolkata"]
    with running(words, server) as schedule:
        # India is 5 h 30 min ahead of UTC all year.
        eventually(lambda: (beat := last_heartbeat(db)) and f"{beat.due:%T}" == "20:30:00")
        schedule.terminate()
        assert schedule.wait(120) == 0
    assert last_heartbeat(db).stopped


@pytest.mark.slow
def test_enough_sifs_for_worker_processes_give_the_same_numbers(server, tmp_path):
    project = many_sifs(tmp_path / "plant", FEW)
    done = command("run", project, env=server)
    assert (done.returncode, done.stderr) == (0, "")
    direct = siltools.run(project, tmp_path / "direct.duckdb")
    assert results_of(project / "results.duckdb") == results_of(direct.db)


@pytest.mark.slow
def test_dask_local_gives_the_same_numbers(server, direct, tmp_path):
    done = command("run", tmp_path / "plant", "--dask", "local", env=server)
    assert (done.returncode, done.stderr) == (0, "")
    assert results_of(tmp_path / "plant/results.duckdb") == direct


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_numbers(server, tmp_path):
    from distributed import LocalCluster

    project = many_sifs(tmp_path / "plant", 20)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **local) as cluster, contextlib.ExitStack() as stack:
        address = cluster.scheduler_address
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        worker += ["--nthreads", 1, "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        doomed = stack.enter_context(running(worker, server))
        words = [SILTOOLS, "run", project, "--dask", address, "--batch-size", 1]
        run = stack.enter_context(running(words, server))

        def states():
            return {task.state for task in list(cluster.scheduler.tasks.values())}

        deadline = time.monotonic() + 240
        while not {"memory", "processing"} <= states():
            assert run.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.005)
        doomed.kill()
        stack.enter_context(running(worker, server))
        assert run.wait(240) == 0
    assert results_of(project / "results.duckdb") == results_of(
        siltools.run(project, tmp_path / "d.duckdb").db
    )


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ([], "either --every"),
        (["--every", "soon"], "Write 15m"),
        (["--every", "1s"], "10s or more"),
        (["--cron", "daily"], "not a cron line"),
        (["--cron", "0 2 * * *", "--timezone", "Oslo"], "Is it Europe/Oslo?"),
        (["--every", "1d", "--timezone", "+02:00"], "not the name of a time zone"),
    ],
)
def test_a_bad_schedule_is_refused(home, words, advice, tmp_path):
    done = command("schedule", write_project(tmp_path), *words, env=home)
    assert (done.returncode, done.stderr[:6]) == (2, "Error:")
    assert advice in done.stderr


@posix
@pytest.mark.faults
def test_a_port_in_use_is_refused(home, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        words = ["--every", "1h", "--port", taken.getsockname()[1]]
        done = command("schedule", write_project(tmp_path), *words, env=home)
    assert done.returncode == 2
    assert "Give another with --port" in done.stderr


@pytest.mark.slow
def test_a_sif_that_comes_to_need_action_emits_an_event(server, tmp_path):
    project = write_project(tmp_path, logged.PLANT, bypasses="tag,start\nXV-2,2023-07-01")
    for day in ("2023-06-01", "2023-07-02"):
        assert command("run", project, "--as-of", day, env=server).returncode == 0
    named, api = {"event": {"name": ["siltools.sif.needs-action"]}}, server["PREFECT_API_URL"]
    (event,) = eventually(lambda: post(api, "events/filter", filter=named)["events"])
    assert (event["resource"]["prefect.resource.name"], event["payload"]["run_id"]) == ("S2", 2)
    assert "XV-2 (bypassed since 2023-07-01)" in event["payload"]["reason"]
