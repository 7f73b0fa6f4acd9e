"""Serves the flow on a schedule."""

import asyncio
import contextlib
import hashlib
import os
import re
import signal
from datetime import timedelta

from siltools.cli import orchestration
from siltools.cli.terminal import say
from siltools.model.errors import UnusableError
from siltools.pipeline.request import RunRequest

SHORTEST_INTERVAL = timedelta(seconds=10)
_UNITS = {"s|secs?|seconds?": 1, "m|mins?|minutes?": 60, "h|hours?": 3600, "d|days?": 86400}


def parse_every(text: str) -> timedelta:
    """Read a time such as ``15m``, ``2 h`` or ``1 day``.

    >>> parse_every("15m")
    datetime.timedelta(seconds=900)
    """
    for unit, seconds in _UNITS.items():
        if match := re.fullmatch(rf"(\d{{1,6}}(?:\.\d+)?)\s*(?:{unit})", text.strip().lower()):
            interval = timedelta(seconds=float(match[1]) * seconds)
            if interval >= SHORTEST_INTERVAL:
                return interval
    raise UnusableError(f"--every '{text}' is not a time of 10s or more. Write 15m, 2h or 1d.")


def serve_schedule(
    request: RunRequest, every: str | None, cron: str | None, dask: str | None, port: int
) -> None:
    """Run the flow now and on the schedule, until interrupted."""
    if (every is None) == (cron is None):
        raise UnusableError('Give either --every, such as 15m, or --cron, such as "0 2 * * *".')
    interval = None if every is None else parse_every(every)
    orchestration.configure_prefect("INFO")
    os.environ.setdefault("PREFECT_LOGGING_LOGGERS_PREFECT_TASK_RUNS_LEVEL", "WARNING")
    from prefect.client.schemas.schedules import CronSchedule
    from prefect.settings import PREFECT_API_URL, temporary_settings

    try:
        if cron is not None:
            CronSchedule(cron=cron)
    except ValueError:
        raise UnusableError(f"--cron '{cron}' is not a cron line, such as \"0 2 * * *\".") from None

    # A service manager stops us with SIGTERM, and the server that we started must stop too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.ExitStack() as stack, contextlib.suppress(KeyboardInterrupt):
        if api_url := orchestration.configured_api_url():
            orchestration.require_server(api_url)
        else:
            say("Starting a Prefect server on this machine")
            api_url = stack.enter_context(orchestration.local_server(port))
            os.environ["PREFECT_API_URL"] = api_url
            stack.enter_context(temporary_settings({PREFECT_API_URL: api_url}))
        when = f"every {every}" if every else f"at '{cron}' (UTC)"
        say(f"Checking {request.project} now and {when}. Ctrl+C stops it.", "bold")
        say(f"Results: {request.db}\nPrefect: {api_url.removesuffix('/api')}")
        _serve(request, interval, cron, dask)


def _serve(
    request: RunRequest, interval: timedelta | None, cron: str | None, dask: str | None
) -> None:
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
    from prefect.runner import Runner
    from prefect.types.entrypoint import EntrypointType

    # Two projects may share a folder name, and must not share a deployment.
    name = re.sub(r"[^\w.-]+", "-", request.project.stem)
    name += "-" + hashlib.sha256(str(request.db).encode()).hexdigest()[:6]
    runner = Runner(name=name, limit=1, pause_on_shutdown=True)
    deployment = orchestration.load_flow().to_deployment(
        name=name,
        interval=interval,
        cron=cron,
        parameters=orchestration.flow_parameters(request, dask),
        entrypoint_type=EntrypointType.MODULE_PATH,
        concurrency_limit=ConcurrencyLimitConfig(
            limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW
        ),
    )
    deployment_id = asyncio.run(runner.aadd_deployment(deployment))
    with get_client(sync_client=True) as client:
        client.create_flow_run_from_deployment(deployment_id)
    asyncio.run(runner.start())
