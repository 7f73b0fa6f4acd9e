"""The rows of a plant in service: those that rest on a design alone, and those of the day."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from siltools.assessment.operated_risk import with_credits
from siltools.assessment.operation import failure_rows, operation_rows
from siltools.assessment.schedule import Schedule
from siltools.assessment.targets import Determined
from siltools.model.case import SifCase
from siltools.model.fields import fold
from siltools.model.results.row import Row
from siltools.model.results.service import AssumedDemands, IntervalLimit
from siltools.model.results.status import SifStatus
from siltools.optimisation.deferral import interval_limits

if TYPE_CHECKING:
    from siltools.validate.project import Validated


def service_basis(case: SifCase, determined: Determined, status: SifStatus) -> Iterator[Row]:
    """Yield what a valid SIF's logs are held against. It is kept while the SIF is unchanged."""
    stated = case.sif.demand_frequency
    if (per_year := determined.demand_frequency if stated is None else stated) is not None:
        yield AssumedDemands(sif_id=status.sif_id, demand_frequency=float(per_year))
    if determined.target and status.status in ("pass", "fail"):
        yield from interval_limits(case, determined.target, status)


def service_rows(validated: "Validated", results: Sequence[Row]) -> Iterator[Row]:
    """Yield the review of the logs, from the SIFs' own results, whether new or kept."""
    if (logbook := validated.service.logbook) is None:
        return
    statuses = {fold(row.sif_id): row for row in results if isinstance(row, SifStatus)}
    assumed = {fold(r.sif_id): r.demand_frequency for r in results if isinstance(r, AssumedDemands)}
    schedule = Schedule(logbook, validated.settings.grace)
    yield from schedule.rows((row for row in results if isinstance(row, IntervalLimit)), statuses)
    operated: list[Row] = []
    for case in validated.cases:
        key = fold(case.sif.sif_id)
        operated += operation_rows(case, statuses[key], assumed.get(key), logbook, schedule)
    yield from with_credits(operated, validated.cases)
    yield from failure_rows(logbook)
    yield from validated.handbook.logged.values()
