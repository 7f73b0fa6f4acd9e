"""What a run leaves in Prefect: its log, an artifact to read, and events for automations."""

import logging

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from siltools.model.errors import UnusableError
from siltools.reports.summary import headline, summary_markdown
from siltools.store.summary import RunSummary

ARTIFACT_KEY = "siltools-summary"
STOPPED_PASSING = "siltools.sif.stopped-passing"
BECAME_PROVISIONAL = "siltools.sif.became-provisional"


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
            emit_event(
                event=STOPPED_PASSING if change.stopped_passing else BECAME_PROVISIONAL,
                resource={
                    "prefect.resource.id": f"siltools.sif.{change.sif_id}",
                    "prefect.resource.name": change.sif_id,
                    "siltools.project": summary.run.project,
                },
                payload={"run_id": summary.run_id, **vars(change)},
            )
