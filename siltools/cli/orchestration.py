"""Starts the flow, on the user's Prefect server if one is set and else on one of our own."""

import importlib
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from siltools.model.errors import UnusableError
from siltools.pipeline.progress import announce
from siltools.pipeline.request import RunRequest
from siltools.store.attempts import record_attempt
from siltools.store.connection import stored_version
from siltools.store.summary import RunSummary

SERVER_START_SECONDS = 300
_WITHOUT_IT = "siltools run --direct needs no server."


def configure_prefect(log_level: str) -> None:
    """Set what Prefect and Dask read on import. The user's own settings come first."""
    os.environ["PREFECT_SERVER_ALLOW_EPHEMERAL_MODE"] = "true"
    defaults = {
        "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": str(SERVER_START_SECONDS),
        "PREFECT_LOGGING_LEVEL": log_level,
        "PREFECT_INTERNAL_LOGGING_LEVEL": "CRITICAL",
        "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
        "DASK_LOGGING__DISTRIBUTED": log_level,
    }
    for name, value in defaults.items():
        os.environ.setdefault(name, value)
    # A company's proxy cannot reach a server on this machine.
    for name in ("NO_PROXY", "no_proxy"):
        os.environ[name] = ",".join(filter(None, (os.environ.get(name), "127.0.0.1")))


def load_flow() -> Any:
    # By name, since the folder flows/ is installed under another, which type checkers cannot see.
    return importlib.import_module("siltools_flows.assess").assess_project


def flow_parameters(request: RunRequest, dask: str | None) -> dict[str, Any]:
    return {
        "project": str(request.project),
        "db": str(request.db),
        "force": request.force,
        "batch_size": request.batch_size,
        "dask": dask,
        **request.overrides,
    }


def run_flow(request: RunRequest, dask: str | None, *, verbose: bool) -> RunSummary:
    """Run the flow once."""
    if request.db.exists():
        stored_version(request.db)
    announce("Starting Prefect")
    configure_prefect("INFO" if verbose else "CRITICAL")
    try:
        if api_url := configured_api_url():
            require_server(api_url)
        else:
            _start_temporary_server()
    except UnusableError as error:
        record_attempt(request.db, "failed", str(error))
        raise
    summary: RunSummary = load_flow()(**flow_parameters(request, dask))
    return summary


def configured_api_url() -> str | None:
    from prefect.settings import get_current_settings

    return get_current_settings().api.url


def _answers(api_url: str) -> bool:
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: api_url}):
        return get_client(sync_client=True).api_healthcheck() is None


def require_server(api_url: str) -> None:
    if not _answers(api_url):
        raise UnusableError(
            f"The Prefect server at {api_url} does not answer. Start it, or unset "
            f"PREFECT_API_URL. {_WITHOUT_IT}"
        )


def _prefect_home() -> Path:
    from prefect.settings import get_current_settings

    home = get_current_settings().home
    home.mkdir(parents=True, exist_ok=True)
    return home


def _start_lock() -> FileLock:
    # Two servers that start at once would both try to create Prefect's own database.
    return FileLock(_prefect_home() / "siltools-server.lock")


def _start_temporary_server() -> None:
    """Start the server that Prefect would start for a flow, while the slow imports are done."""
    from prefect.server.api.server import SubprocessASGIServer

    started: Future[None] = Future()

    def start() -> None:
        # The server inherits this, and so outlives a Ctrl-C for long enough to be told of it.
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            SubprocessASGIServer().start()
        except Exception as error:
            started.set_exception(error)
        else:
            started.set_result(None)

    try:
        with _start_lock():
            # Unlike an executor's thread, a daemon is not waited for after Ctrl-C.
            threading.Thread(target=start, daemon=True).start()
            importlib.import_module("siltools.validate.expectations")
            started.result()
    except (OSError, RuntimeError) as error:
        raise UnusableError(f"Prefect's server did not start: {error}\n{_WITHOUT_IT}") from None


def port_is_free(port: int, host: str = "127.0.0.1") -> bool:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError:
        return False
    return True


@contextmanager
def local_server(port: int) -> Iterator[str]:
    """Run a Prefect server, with its scheduler and pages, on this machine. Yields its API's URL."""
    if not port_is_free(port):
        raise UnusableError(
            f"Port {port} is in use. Give another with --port, or, if that is a Prefect server, "
            f"set PREFECT_API_URL=http://127.0.0.1:{port}/api to use it."
        )
    api_url = f"http://127.0.0.1:{port}/api"
    log = _prefect_home() / "siltools-server.log"
    command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1"]
    with log.open("wb") as output:
        server = subprocess.Popen(
            [*command, "--port", str(port)],
            env={**os.environ, "PREFECT_API_URL": api_url},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        with _start_lock():
            deadline = time.monotonic() + SERVER_START_SECONDS
            while not _answers(api_url):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise UnusableError(f"Prefect's server did not start: see {log}")
                time.sleep(0.5)
        yield api_url
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
