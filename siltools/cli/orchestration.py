"""Starts the flow, on the user's Prefect server if one is set and else on one of our own."""

import atexit
import functools
import importlib
import os
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from siltools.cli.prefect_server import PORT_IN_USE
from siltools.cli.tether import tethered
from siltools.model.errors import UnusableError
from siltools.pipeline.progress import announce
from siltools.pipeline.request import RunRequest
from siltools.store.attempts import last_attempt, record_failure, refuse_foreign
from siltools.store.publish import prepare_empty
from siltools.store.summary import RunSummary

SERVER_START_SECONDS = 300
_WITHOUT_IT = "siltools run --direct needs no server."


class Server(NamedTuple):
    api_url: str
    process: "subprocess.Popen[bytes] | None" = None
    """None where the server is the user's."""


def configure_prefect(log_level: str) -> None:
    """Set what Prefect and Dask read on import. The user's own settings come first."""
    # Prefect must never fall back on a server of its own making, which any page could call.
    os.environ["PREFECT_SERVER_ALLOW_EPHEMERAL_MODE"] = "false"
    defaults = {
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
    refuse_foreign(request.db)
    announce("Starting Prefect")
    before = last_attempt(request.db)
    try:
        configure_prefect("INFO" if verbose else "CRITICAL")
        with _server_for_one_run(functools.partial(_get_ready, request)):
            summary: RunSummary = load_flow()(**flow_parameters(request, dask))
    except BaseException as error:
        if last_attempt(request.db) == before:  # The flow did not get far enough to record it.
            record_failure(request.db, error)
        raise
    return summary


def _get_ready(request: RunRequest) -> None:
    """Use the wait for the server."""
    load_flow()
    if not request.db.exists():
        prepare_empty()


@contextmanager
def _server_for_one_run(meanwhile: Callable[[], object]) -> Iterator[None]:
    if api_url := configured_api_url():
        require_server(api_url)
    else:
        # Prefect sends its last logs and events as Python exits, so the server stays until then.
        atexit.register((stack := ExitStack()).close)
        api_url = stack.enter_context(local_server(0, meanwhile)).api_url
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: api_url}):
        yield


def _url_and_home() -> tuple[str | None, Path]:
    """Return these two of Prefect's settings.

    Where no file can set them, Prefect is not imported for it, so that its server starts sooner.
    """
    home = Path(os.environ.get("PREFECT_HOME") or "~/.prefect").expanduser()
    project = Path("pyproject.toml")
    if (
        "PREFECT_PROFILES_PATH" in os.environ
        or any(Path(file).exists() for file in (home / "profiles.toml", ".env", "prefect.toml"))
        or (project.is_file() and b"tool.prefect" in project.read_bytes())
    ):
        from prefect.settings import get_current_settings

        return get_current_settings().api.url, get_current_settings().home
    return os.environ.get("PREFECT_API_URL") or None, home


def configured_api_url() -> str | None:
    return _url_and_home()[0]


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


@contextmanager
def local_server(port: int, meanwhile: Callable[[], object] = lambda: None) -> Iterator[Server]:
    """Run a Prefect server on this machine, for this process's children too.

    On port 0 it takes any free port, and has no scheduler and no pages.
    """
    _, home = _url_and_home()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    log = home / "siltools-server.log"
    with ExitStack() as stack:
        # Two servers that start at once would both try to create Prefect's own database.
        with FileLock(home / "siltools-server.lock"), log.open("wb") as output:
            module, pipe = "siltools.cli.prefect_server", subprocess.PIPE
            process = stack.enter_context(tethered(module, str(port), stdout=pipe, stderr=output))
            meanwhile()
            answered = _port_once_started(process)
        if answered is None and process.wait() == PORT_IN_USE:
            raise UnusableError(
                f"Port {port} is in use. Give another with --port, or, if that is a Prefect "
                f"server, set PREFECT_API_URL=http://127.0.0.1:{port}/api to use it."
            )
        if answered is None:
            raise UnusableError(
                f"Prefect's server did not start: see {log}\nIf that tells of a damaged database, "
                f"move {home / 'prefect.db'}* away, which holds no results. {_WITHOUT_IT}"
            )
        os.environ["PREFECT_API_URL"] = api_url = f"http://127.0.0.1:{answered}/api"
        yield Server(api_url, process)


def _port_once_started(server: "subprocess.Popen[bytes]") -> int | None:
    deadline = threading.Timer(SERVER_START_SECONDS, server.kill)
    deadline.start()
    try:
        line = server.stdout.readline().strip() if server.stdout else b""
    finally:
        deadline.cancel()
    return int(line) if line else None
