"""What a scheduled run does for its schedule: it leaves the heartbeat, and clears the backlog."""

import asyncio
import contextlib
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from uuid import UUID

from prefect import get_run_logger
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.exceptions import ObjectNotFound
from prefect.runtime import deployment
from pydantic import TypeAdapter

from siltools.store.heartbeat import beat


def runs_of(
    client: SyncPrefectClient, deployment_id: UUID, *states: StateType, **conditions: object
) -> list[FlowRun]:
    """Return a deployment's runs in these states, or as many as the server gives at once."""
    return client.read_flow_runs(
        deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [deployment_id]}}),
        flow_run_filter=FlowRunFilter.model_validate(
            {"state": {"type": {"any_": states}}, **conditions}
        ),
    )


def drop_backlog(client: SyncPrefectClient, deployment_id: UUID, before: datetime) -> int:
    """Delete ticks that still wait although they were due ``before``, and return how many.

    A run that a person asked for may have other parameters, and stays.
    """
    due = {"before_": before}
    waiting = runs_of(client, deployment_id, StateType.SCHEDULED, expected_start_time=due)
    ticks = [run for run in waiting if run.auto_scheduled]
    for run in ticks:
        with contextlib.suppress(ObjectNotFound):
            client.delete_flow_run(run.id)
    return len(ticks)


def _next_tick(client: SyncPrefectClient, deployment_id: UUID) -> datetime | None:
    """Return when the deployment is next to run [UTC], by the server's own arithmetic."""
    from prefect.server.schemas.schedules import SCHEDULE_TYPES  # only a tick needs it

    dates: list[datetime] = []
    for entry in client.read_deployment(deployment_id).schedules:
        if entry.active and entry.schedule:
            rule = TypeAdapter(SCHEDULE_TYPES).validate_python(entry.schedule.model_dump())
            dates += asyncio.run(rule.get_dates(n=1, start=datetime.now(UTC)))
    return (
        datetime.fromtimestamp(min(dates).timestamp(), UTC).replace(tzinfo=None) if dates else None
    )


@contextlib.contextmanager
def tick(db: Path) -> Iterator[None]:
    """Wrap the work of a run, which holds the database's lock and has yet to read the files.

    So it stands in for every tick that is already due. Without this, those of a long run or an
    outage would queue up.
    """
    began = datetime.now(UTC)
    try:
        yield
    finally:
        if deployment.id is not None:
            _keep_schedule(db, UUID(deployment.id), began)


def _keep_schedule(db: Path, deployment_id: UUID, began: datetime) -> None:
    try:
        with get_client(sync_client=True) as client:
            if due := _next_tick(client, deployment_id):
                beat(db, due)
            drop_backlog(client, deployment_id, began)
    except Exception as error:  # The results stand, and readers will see the missed heartbeat.
        get_run_logger().warning("The schedule could not be read: %s", error)
