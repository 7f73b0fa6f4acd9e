"""What a run leaves in Prefect: an artifact to read, and events for automations."""

from prefect.artifacts import create_markdown_artifact
from prefect.events import emit_event

from siltools.reports.summary import headline, summary_markdown
from siltools.store.summary import RunSummary

ARTIFACT_KEY = "siltools-summary"
STOPPED_PASSING = "siltools.sif.stopped-passing"


def leave_notices(summary: RunSummary) -> None:
    create_markdown_artifact(summary_markdown(summary), ARTIFACT_KEY, headline(summary))
    for change in summary.changes:
        if change.stopped_passing:
            emit_event(
                event=STOPPED_PASSING,
                resource={
                    "prefect.resource.id": f"siltools.sif.{change.sif_id}",
                    "prefect.resource.name": change.sif_id,
                    "siltools.project": summary.run.project,
                },
                payload={"run_id": summary.run_id, **vars(change)},
            )
