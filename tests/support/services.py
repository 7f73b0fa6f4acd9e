"""Starts, watches and ends the processes of a test: schedules, Prefect servers and workers."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
import uuid

import httpx
import psutil
import pytest
from support.projects import select

PREFECT = [sys.executable, "-m", "prefect"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and owners")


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


def start(words, env, **options):
    """Start a command as a terminal would: in a group of its own, which Ctrl-C reaches."""
    if sys.platform != "win32":
        # A background job ignores Ctrl-C, and so would all that it starts.
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    return subprocess.Popen(
        [*map(str, words)], env={**os.environ, **env}, start_new_session=True, **options
    )


def family(process):
    """Return a process that the test started, and all that this has started."""
    if process.poll() is not None:
        return []
    return [parent := psutil.Process(process.pid), *parent.children(recursive=True)]


def have_ended(members):
    def ended(member):
        try:
            return not member.is_running() or member.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, members))


def send(members, *signals):
    for number in signals:
        for member in members:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.send_signal(number)


def cut_power(*processes):
    """Freeze them all before any is killed, so that none can act on another's end."""
    members = [member for process in processes for member in family(process)]
    send(members, *([signal.SIGTERM] if sys.platform == "win32" else [signal.SIGSTOP, 9]))
    for process in processes:
        process.wait(60)
    eventually(lambda: have_ended(members))


@contextlib.contextmanager
def running(words, env, **options):
    process = start(words, env, **options)
    try:
        yield process
    finally:
        cut_power(process)


def ask(method, api, path, **body):
    """Call a Prefect server as its own client does, with a CSRF token if it gives one."""
    with httpx.Client(base_url=api, trust_env=False, timeout=60) as client:
        name = str(uuid.uuid4())
        if (given := client.get("csrf-token", params={"client": name})).is_success:
            client.headers["Prefect-Csrf-Client"] = name
            client.headers["Prefect-Csrf-Token"] = given.json()["token"]
        answer = client.request(method, path, json=body).raise_for_status()
    return answer.json() if answer.content else None


def post(api, path, **body):
    return ask("POST", api, path, **body)


def flow_runs(api, *states):
    return post(api, "flow_runs/filter", flow_runs={"state": {"type": {"any_": states}}})


def answers(api):
    return httpx.get(f"{api}/health", trust_env=False).is_success


def runs(db):
    return select(db, "SELECT count(*) FROM runs")[0][0] if db.exists() else 0
