"""The flow on real Prefect servers, workers and Dask clusters, all on this machine."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import httpx
import pytest
from support.projects import ROOT, SILTOOLS, command, edit, results_of, select, write_project

import siltools
from siltools.pipeline.workers import FEW
from siltools.store.attempts import last_attempt

PREFECT = [sys.executable, "-m", "prefect"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(httpx.TransportError):
            if found := condition():
                return found
        time.sleep(0.3)
    pytest.fail("It did not happen in time")


@contextlib.contextmanager
def running(words, env, stop=subprocess.Popen.terminate):
    process = subprocess.Popen([*map(str, words)], env={**os.environ, **env})
    try:
        yield process
    finally:
        stop(process)
        process.wait(60)


def post(api, path, **body):
    return httpx.post(f"{api}/{path}", json=body, trust_env=False).raise_for_status().json()


def runs(db):
    return select(db, "SELECT count(*) FROM runs")[0][0] if db.exists() else 0


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return {"PREFECT_HOME": str(tmp_path_factory.mktemp("prefect")), "PREFECT_API_URL": ""}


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
    assert "3 SIFs: 2 pass, 1 fail" in done.stdout
    assert results_of(tmp_path / "plant/results.duckdb") == direct
    assert select(tmp_path / "plant/results.duckdb", "SELECT runner FROM runs") == [("prefect",)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
def test_ctrl_c_ends_a_run_and_is_recorded(home, tmp_path):
    db = many_sifs(tmp_path, 400) / "results.duckdb"
    with subprocess.Popen(
        [SILTOOLS, "run", tmp_path, "--draws", "1000000"],
        env={**os.environ, **home},
        start_new_session=True,
        # A background job ignores Ctrl-C, and so would all that it starts.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as run:
        try:
            eventually(lambda: last_attempt(db))
            time.sleep(4)  # past the imports, in whose callbacks Python may drop an interrupt
            os.killpg(run.pid, signal.SIGINT)
            assert run.wait(120) == 130
        finally:
            run.kill()
    assert (last_attempt(db).message, db.exists()) == ("It was stopped.", False)


def test_a_schedule_starts_a_server_reruns_on_a_change_and_leaves_notices(home, tmp_path):
    project, port = write_project(tmp_path), free_port()
    db, api = project / "results.duckdb", f"http://127.0.0.1:{port}/api"
    with running([SILTOOLS, "schedule", project, "--every", "10s", "--port", port], home):
        eventually(lambda: runs(db) == 1)
        edit(project / "devices.csv", "pump,2e-6", "pump,3e-6")
        eventually(lambda: runs(db) == 2)
        named = {"event": {"name": ["siltools.sif.stopped-passing"]}}
        (event,) = eventually(lambda: post(api, "events/filter", filter=named)["events"])
        assert event["resource"]["prefect.resource.name"] == "B"
        assert "lambda_du" in event["payload"]["cause"]
        artifacts = [artifact["data"] for artifact in post(api, "artifacts/filter")]
        assert any("pass to fail" in text for text in artifacts)
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


@pytest.fixture(scope="module")
def server(home):
    port = free_port()
    env = home | {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api"}
    with running([*PREFECT, "server", "start", "--host", "127.0.0.1", "--port", port], env):
        eventually(
            lambda: httpx.get(f"{env['PREFECT_API_URL']}/health", trust_env=False).is_success
        )
        yield env


def test_prefect_yaml_deploys_and_a_worker_runs_it(server, direct, tmp_path):
    api, env = server["PREFECT_API_URL"], server | {"SILTOOLS_PROJECT": str(tmp_path / "plant")}
    post(api, "work_pools/", name="siltools", type="process")
    shutil.copy(ROOT / "prefect.yaml", tmp_path)
    # Asked to stop, a worker sends itself SIGINT, which a background job ignores.
    with running([*PREFECT, "worker", "start", "--pool", "siltools"], env, subprocess.Popen.kill):
        pool = f"{api}/work_pools/siltools"
        eventually(lambda: httpx.get(pool, trust_env=False).json()["base_job_template"])
        deploy = [*PREFECT, "--no-prompt", "deploy", "--all"]
        subprocess.run(deploy, cwd=tmp_path, env={**os.environ, **env}, check=True)
        (deployment,) = post(api, "deployments/filter", deployments={"name": {"any_": ["plant"]}})
        run = post(
            api, f"deployments/{deployment['id']}/create_flow_run", state={"type": "SCHEDULED"}
        )
        this = {"flow_runs": {"id": {"any_": [run["id"]]}}}
        eventually(lambda: post(api, "flow_runs/filter", **this)[0]["end_time"])
    assert post(api, "flow_runs/filter", **this)[0]["state_type"] == "COMPLETED"
    assert results_of(tmp_path / "plant/results.duckdb") == direct
    steps = {"ingest", "validate", "determination", "verification", "uncertainty", "publish"}
    eventually(
        lambda: steps <= {t["name"].split("-")[0] for t in post(api, "task_runs/filter", **this)}
    )


def test_enough_sifs_for_worker_processes_give_the_same_numbers(server, tmp_path):
    project = many_sifs(tmp_path / "plant", FEW)
    done = command("run", project, env=server)
    assert (done.returncode, done.stderr) == (0, "")
    direct = siltools.run(project, tmp_path / "direct.duckdb")
    assert results_of(project / "results.duckdb") == results_of(direct.db)


def test_dask_local_gives_the_same_numbers(server, direct, tmp_path):
    done = command("run", tmp_path / "plant", "--dask", "local", env=server)
    assert (done.returncode, done.stderr) == (0, "")
    assert results_of(tmp_path / "plant/results.duckdb") == direct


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


@pytest.mark.parametrize("words", [[], ["--every", "soon"], ["--every", "1s"], ["--cron", "daily"]])
def test_a_bad_schedule_is_refused(home, words, tmp_path):
    done = command("schedule", write_project(tmp_path), *words, env=home)
    assert (done.returncode, done.stderr[:6]) == (2, "Error:")
