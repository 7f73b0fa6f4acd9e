"""Serves the flow on a schedule, and starts Prefect's server and runner again if either dies."""

import contextlib
import hashlib
import json
import os
import re
import signal
import time
import zoneinfo
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from siltools.cli import orchestration
from siltools.cli.durations import parse_duration
from siltools.cli.launch import interrupt
from siltools.cli.terminal import complain, say
from siltools.cli.tether import kill, tethered
from siltools.model.errors import UnusableError
from siltools.pipeline.request import RunRequest
from siltools.store.attempts import refuse_foreign, utc_now
from siltools.store.heartbeat import beat, scheduling

SHORTEST_INTERVAL_SECONDS = 10
_LONGEST_PAUSE_SECONDS = 60


def serve_schedule(
    request: RunRequest,
    every: str | None,
    cron: str | None,
    dask: str | None,
    port: int,
    timezone: str = "UTC",
) -> None:
    """Run the flow now and on the schedule, until interrupted."""
    # A service manager stops us with SIGTERM.
    signal.signal(signal.SIGTERM, interrupt)
    orchestration.configure_prefect("INFO")
    os.environ.setdefault("PREFECT_LOGGING_LOGGERS_PREFECT_TASK_RUNS_LEVEL", "WARNING")
    with contextlib.suppress(KeyboardInterrupt):
        timing = _timing(every, cron, timezone)
        # Two projects may share a folder name, and must not share a deployment.
        name = re.sub(r"[^\w.-]+", "-", request.project.stem)
        name += "-" + hashlib.sha256(str(request.db).encode()).hexdigest()[:6]
        parameters = orchestration.flow_parameters(request, dask)
        deployment = json.dumps({"name": name, "parameters": parameters, **timing})
        when = f"every {every}" if every else f"at '{cron}' ({timing['timezone']})"
        refuse_foreign(request.db)
        with scheduling(request.db):
            _keep_serving(request, deployment, when, port)


def _timing(every: str | None, cron: str | None, timezone: str) -> dict[str, Any]:
    if (every is None) == (cron is None):
        raise UnusableError('Give either --every, such as 15m, or --cron, such as "0 2 * * *".')
    zone = _zone_named(timezone)
    if every is not None:
        interval = parse_duration(every, "--every", SHORTEST_INTERVAL_SECONDS)
        return {"seconds": interval.total_seconds(), "cron": None, "timezone": zone}
    from prefect.client.schemas.schedules import CronSchedule

    try:
        CronSchedule(cron=str(cron))
    except ValueError:
        raise UnusableError(f"--cron '{cron}' is not a cron line, such as \"0 2 * * *\".") from None
    return {"seconds": None, "cron": cron, "timezone": zone}


def _zone_named(text: str) -> str:
    """Return a time zone's name as the IANA database spells it."""
    names = {"UTC", *zoneinfo.available_timezones()} - {"localtime", "Factory"}
    zones = {name.casefold(): name for name in sorted(names)}
    if (asked := text.strip().casefold()) in zones:
        return zones[asked]
    zones |= {key.rpartition("/")[2]: name for key, name in zones.items() if "/" in key}
    near = get_close_matches(asked, zones, n=1, cutoff=0.8)
    hint = f"Is it {zones[near[0]]}?" if near else "Write one such as Europe/Oslo."
    raise UnusableError(f"--timezone '{text}' is not the name of a time zone. {hint}")


def _keep_serving(request: RunRequest, deployment: str, when: str, port: int) -> None:
    """Only a failure of the first start ends this, since someone is then there to read it."""
    users_server, started, pause = orchestration.configured_api_url(), False, 1
    while True:
        began = time.monotonic()
        try:
            with _server(users_server, port) as server:
                if not started:
                    started = True
                    beat(request.db, utc_now())
                    say(f"Checking {request.project} now and {when}. Ctrl+C stops it.", "bold")
                    say(f"Results: {request.db}\nPrefect: {server.api_url.removesuffix('/api')}")
                trouble = _serve(deployment, server)
        except UnusableError as error:
            if not started:
                raise
            trouble = str(error)
        steady = time.monotonic() - began > _LONGEST_PAUSE_SECONDS
        pause = 1 if steady else min(2 * pause, _LONGEST_PAUSE_SECONDS)
        complain(f"{trouble} The schedule starts again in {pause} s.", "Warning")
        time.sleep(pause)


@contextlib.contextmanager
def _server(users_server: str | None, port: int) -> Iterator[orchestration.Server]:
    if users_server:
        orchestration.require_server(users_server)
        yield orchestration.Server(users_server)
    else:
        say("Starting a Prefect server on this machine")
        with orchestration.local_server(port) as server:
            yield server


def _serve(deployment: str, server: orchestration.Server) -> str:
    """Serve until the runner or our own server ends, and say which."""
    with tethered("siltools_flows.serve", deployment) as runner:
        while runner.poll() is None:
            if server.process and server.process.poll() is not None:
                kill(runner)
                return "Prefect's server has ended."
            time.sleep(0.2)
    return "Prefect's runner has ended."
