"""SIFs in service. A project with no logs has none of these rows."""

from dataclasses import dataclass
from datetime import date, datetime

from siltools.model.dates import moment_text
from siltools.model.results.row import Row, output

STANDINGS = ("act", "watch", "ok")
_FILE = "The log's file, from the project's folder"
_SHEET = "The sheet, in a workbook"
_ROW = "The row, as a spreadsheet program numbers it"


@dataclass(frozen=True, kw_only=True)
class SifOperation(Row):
    """Each SIF as it was really operated, over the review period up to the run's as_of."""

    view = "sif_operation"

    sif_id: str = output("The SIF")
    standing: str = output("ok, watch or act")
    reason: str = output("Every reason for the standing, the most pressing first")
    pfd_operated: float | None = output("Average PFD over the period, by the exact model [-]", None)
    pfd_now: float | None = output("The PFD at as_of [-]", None)
    meets_target: bool | None = output("Whether it meets its target as operated", None)
    out_now: bool = output("Whether it or any of its items is bypassed or failed at as_of")
    bypass_hours: float = output("Time in the period with it or any of its items bypassed [h]")
    demands: int = output("Real demands in the period")
    expected_demands: float | None = output("Those that its design assumes in that time [-]")
    demand_p: float | None = output("The chance of that many or more, at the assumed rate [-]")
    failed_demands: int = output("Demands and trips in the period on which it failed")
    spurious_trips: int = output("Spurious trips in the period")
    in_service: date = output("When it came into service")
    period_start: date = output("When the period begins")


@dataclass(frozen=True, kw_only=True)
class ScheduledTest(Row):
    """Each item's next test of each kind."""

    view = "test_schedule"
    order = ("due", "tag", "kind")

    tag: str = output("The item; or a SIF's id, for those of its items that have no tag")
    kind: str = output("proof or partial")
    sif_ids: str = output("The SIFs that use the item, split by semicolons")
    test_interval: float = output("The shortest interval that any of them gives [h]")
    last_test: date | None = output("The last work that covers this kind; null if there is none")
    due: date = output("The interval after that, or after the item came into service")
    latest: date | None = output(
        "The last day to which this test alone can be put off with every SIF still passing; "
        "null where a SIF passes at no interval, or none has a target"
    )
    limited_by: str | None = output("The SIF that sets latest, or that passes at no interval")
    days_overdue: int = output("Days since it fell due; 0 if it has not [days]")
    status: str = output("ok; late, within the grace; or overdue")
    replace_by: date | None = output("When the item's useful life ends")


@dataclass(frozen=True, kw_only=True)
class IntervalLimit(Row):
    """The longest interval for one item's test at which a SIF passes, with all else as planned."""

    view = "interval_limits"
    order = ("sif_id", "tag", "kind")

    sif_id: str = output("The SIF")
    tag: str | None = output("The item; null for all of the SIF's items that have no tag")
    kind: str = output("proof or partial")
    longest_interval: float | None = output("In whole days; null if it passes at none [h]")
    tag_keys: tuple[str, ...] = output("The items that it is for, in the form that is compared")


@dataclass(frozen=True, kw_only=True)
class AssumedDemands(Row):
    """The demand rate that each SIF's logged demands are held against."""

    view = "assumed_demands"

    sif_id: str = output("The SIF")
    demand_frequency: float = output("Its demand_frequency, or else its LOPA's demand rate [1/yr]")


@dataclass(frozen=True, kw_only=True)
class SifOutage(Row):
    """Each bypass and each repair that touches a SIF in the review period."""

    view = "outages"
    order = ("sif_id", "started", "tag")

    sif_id: str = output("The SIF")
    tag: str | None = output("The items that were out; null for the whole SIF")
    cause: str = output("bypass or failure")
    started: datetime = output("When it began")
    ended: datetime | None = output("When it ended; null while it lasts")
    reason: str | None = output("Why it was bypassed")
    approved_by: str | None = output("Who allowed the bypass")
    work_order: str | None = output("The work order that found the failure")
    file: str = output(_FILE)
    sheet: str | None = output(_SHEET)
    row: int | None = output(_ROW)


@dataclass(frozen=True, kw_only=True)
class OperatedCurve(Row):
    """Each SIF's PFD(t) as operated, a row for each year that touches the review period."""

    view = "operated_curves"
    order = ("sif_id", "started")

    sif_id: str = output("The SIF")
    started: datetime = output("When this piece of the curve begins")
    times: tuple[float, ...] = output("Since then; a step's time comes twice [h]")
    pfds: tuple[float, ...] = output("The PFD at each time [-]")
    proof_tests: tuple[float, ...] = output("When items were proof-tested or replaced [h]")
    partial_tests: tuple[float, ...] = output("When items had a partial test [h]")


@dataclass(frozen=True, kw_only=True)
class LoggedFailure(Row):
    """Each failure in the log of tests, once for each device that it is counted against."""

    view = "logged_failures"
    order = ("found", "tag", "device_id")

    tag: str = output("The item, or the SIF where the row names no item")
    device_id: str | None = output("The device; null where the row does not tell")
    found: datetime | None = output("When it was found; null where the date cannot be read")
    failure_class: str = output("DU, DD or safe")
    counts: bool = output("Whether it is evidence on the device's rate")
    work_order: str | None = output("The work order")
    file: str = output(_FILE)
    sheet: str | None = output(_SHEET)
    row: int | None = output(_ROW)

    @property
    def words(self) -> str:
        when = f" on {moment_text(self.found)}" if self.found else ""
        return f"{self.tag} failed{when}" + f" (work order {self.work_order})" * bool(
            self.work_order
        )


@dataclass(frozen=True, kw_only=True)
class LoggedRate(Row):
    """What the log of tests says of each device's rate, whether or not that moves it."""

    view = "logged_rates"
    order = ("device_id",)

    device_id: str = output("The device")
    items: int = output("How many of them are in service")
    tested_hours: float = output("Over them, ptc x the time in service to the last proof test [h]")
    du_failures: int = output("Dangerous undetected failures in the log")
    expected_failures: float = output("The failures that the handbook's rate predicts [-]")
    handbook_lambda_du: float = output("The point value in the devices table [1/h]")
    logged_lambda_du: float | None = output("That rate, updated by the log [1/h]")
    used: bool = output("Whether the updated rate is the one that is computed with")
