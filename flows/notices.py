"""What a run leaves in Prefect: its log, an artifact to read, and events for automations."""

import logging
from datetime import date

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from siltools.model.errors import UnusableError
from siltools.model.results.changes import Change
from siltools.model.results.service import SifOperation
from siltools.reports.summary import headline, summary_markdown
from siltools.store.summary import RunSummary

ARTIFACT_KEY = "siltools-summary"
STOPPED_PASSING = "siltools.sif.stopped-passing"
BECAME_PROVISIONAL = "siltools.sif.became-provisional"
NEEDS_ACTION = "siltools.sif.needs-action"


def _without_traceback(record: logging.LogRecord) -> bool:
    """Log bad input by its message alone, which says what to mend."""
    if record.exc_info and isinstance(record.exc_info[1], UnusableError):
        record.exc_info = None
    return True


for _logger in ("prefect.flow_runs", "prefect.task_runs", "prefect.engine", "prefect.flow_engine"):
    logging.getLogger(_logger).addFilter(_without_traceback)


def leave_notices(summary: RunSummary) -> None:
    state = "Nothing changed since run" if summary.unchanged else "Run"
    get_run_logger().info("%s %d: %s", state, summary.run_id, headline(summary))
    create_markdown_artifact(summary_markdown(summary), ARTIFACT_KEY, headline(summary))
    for change in summary.changes:
        if change.stopped_passing or change.became_provisional:
            event = STOPPED_PASSING if change.stopped_passing else BECAME_PROVISIONAL
            _emit(event, summary, change)
    for operation in summary.came_to_need_action:
        _emit(NEEDS_ACTION, summary, operation)


def _emit(event: str, summary: RunSummary, row: Change | SifOperation) -> None:
    values = {k: str(v) if isinstance(v, date) else v for k, v in vars(row).items()}
    emit_event(
        event=event,
        resource={
            "prefect.resource.id": f"siltools.sif.{row.sif_id}",
            "prefect.resource.name": row.sif_id,
            "siltools.project": summary.run.project,
        },
        payload={"run_id": summary.run_id, **values},
    )
