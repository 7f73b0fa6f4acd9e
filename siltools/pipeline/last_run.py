"""Reads the run before. It imports little, so that this can begin while the rest is imported."""

from siltools.model.results.doubt import MissedDraws, Sensitivity
from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.reuse import Fingerprint
from siltools.model.results.service import AssumedDemands, IntervalLimit
from siltools.model.results.status import SifStatus
from siltools.pipeline.request import RunRequest
from siltools.store.history import Latest, read_latest

_RELOADED = (
    *(Fingerprint, Finding, SifStatus, MachineStatus, MissedDraws, Sensitivity),
    *(IntervalLimit, AssumedDemands),
)
"""What a rerun reads of the last run: to plan, to place findings, to sum up the plant, and to
review the logs."""


def last_run(request: RunRequest) -> Latest | None:
    return read_latest(request.db, _RELOADED)
