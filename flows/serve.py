"""The process in which ``siltools schedule`` deploys the flow and starts its runs.

Its argument is JSON: the deployment's name and parameters, and its seconds or cron and timezone.
"""

import asyncio
import json
import sys
import threading
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from siltools.cli.tether import end_all, follow_parent

_served: list[UUID] = []


def _close_runs(deployment_id: UUID, state: Any) -> None:
    """Give a final state to the runs that Prefect still takes to be under way."""
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.objects import StateType

    from .ticks import runs_of

    under_way = (StateType.PENDING, StateType.RUNNING, StateType.CANCELLING)
    with get_client(sync_client=True) as client:
        for run in runs_of(client, deployment_id, *under_way):
            client.set_flow_run_state(run.id, state, force=True)


def _start_afresh(deployment_id: UUID) -> None:
    """Clear all that an earlier schedule left behind, however it ended, and ask for a run now."""
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.actions import DeploymentUpdate
    from prefect.states import Crashed

    from .ticks import drop_backlog

    _close_runs(deployment_id, Crashed(message="The schedule ended during this run."))
    with get_client(sync_client=True) as client:
        # A slot that a killed run held is never freed. The database's lock does the limit's job.
        client.update_deployment(deployment_id, DeploymentUpdate(concurrency_limit=None))
        client.resume_deployment(deployment_id)
        while drop_backlog(client, deployment_id, datetime.now(UTC)):
            pass
        client.create_flow_run_from_deployment(deployment_id)


def _serve(asked: dict[str, Any]) -> None:
    from prefect.runner import Runner
    from prefect.schedules import Cron, Interval
    from prefect.types.entrypoint import EntrypointType

    from .assess import assess_project

    rule: Any = Interval if asked["cron"] is None else Cron
    deployment: Any = assess_project.to_deployment(
        name=asked["name"],
        schedule=rule(asked["cron"] or asked["seconds"], timezone=asked["timezone"], active=True),
        parameters=asked["parameters"],
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    runner = Runner(name=asked["name"], limit=1, pause_on_shutdown=False)
    _served.append(asyncio.run(runner.aadd_deployment(deployment)))
    _start_afresh(_served[0])
    asyncio.run(runner.start())


def _stop() -> None:
    try:
        for deployment_id in _served:
            from prefect.client.orchestration import get_client
            from prefect.states import Cancelled

            get_client(sync_client=True).pause_deployment(deployment_id)
            _close_runs(deployment_id, Cancelled(message="The schedule was stopped."))
    finally:
        end_all()


def _serve_until_it_fails(asked: dict[str, Any]) -> None:
    try:
        _serve(asked)
    except Exception as error:
        print(f"Prefect's runner failed: {error!r}", file=sys.stderr, flush=True)
    finally:
        end_all()


if __name__ == "__main__":
    follow_parent(_stop)
    # In the main thread, the runner would meet SIGTERM by calling a server that is stopping too.
    serving = threading.Thread(target=_serve_until_it_fails, args=(json.loads(sys.argv[1]),))
    serving.start()
    serving.join()
