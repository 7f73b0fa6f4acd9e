"""Life-cycle cost: Lulu (2017), equations 4 to 8. A blank cost counts as 0."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from siltools.model.bands import DemandMode
from siltools.model.case import SifCase, SubsystemPlan
from siltools.model.quantities import HOURS_PER_YEAR, Numbers

DEVICE_COSTS = (
    "purchase_cost",
    "design_cost",
    "install_cost",
    "consumption_cost",
    "maintenance_cost",
    "test_cost",
    "repair_cost",
    "spares_cost",
)


class Bill(NamedTuple):
    """What hardware costs. The bills of subsystems add up."""

    one_off: Numbers
    yearly: Numbers
    an_hour_of_a_trip: Numbers
    a_trip: Numbers


class Cost(NamedTuple):
    """The present values that make up the life-cycle cost."""

    procurement: Numbers
    operation: Numbers
    trips: Numbers
    hazards: Numbers

    @property
    def total(self) -> Numbers:
        return self.procurement + self.operation + self.trips + self.hazards


def present_value_factor(discount_rate: float, years: float) -> float:
    """Return what a cost of 1 at the end of each year is worth today: (1 - (1+R)^-T) / R.

    >>> round(present_value_factor(0.05, 10), 4), present_value_factor(0, 10)
    (7.7217, 10)
    """
    return (
        -math.expm1(-years * math.log1p(discount_rate)) / discount_rate if discount_rate else years
    )


def bill_of(plan: SubsystemPlan, extra_cost: float = 0.0) -> Bill:
    """Return a subsystem's bill. Repair counts once for each device, and the rest for each unit."""
    units = [part for group in plan.groups for channel in group.channels for part in channel]
    devices = {part.device.key: part.device for part in units}.values()

    def each_unit(*names: str) -> float:
        return sum(getattr(part.device, name) or 0.0 for part in units for name in names)

    tests = sum(
        (part.device.test_cost or 0.0) * HOURS_PER_YEAR / (part.row.test_interval or math.inf)
        for part in units
    )
    return Bill(
        one_off=each_unit("purchase_cost", "design_cost", "install_cost") + extra_cost,
        yearly=each_unit("consumption_cost", "maintenance_cost") + tests,
        an_hour_of_a_trip=sum(device.repair_cost or 0.0 for device in devices),
        a_trip=each_unit("spares_cost"),
    )


def lifecycle_cost(
    case: SifCase, bills: Iterable[Bill], measure: Numbers, trips: Numbers, demands: float
) -> Cost:
    """Return the cost of a SIF over its mission.

    Args:
        case: The SIF, for its own costs, its mission and the discount rate.
        bills: One for each subsystem.
        measure: The PFDavg [-], or the PFH [1/h] in high or continuous demand. There each
            dangerous failure counts as a hazardous event, which is our choice.
        trips: Spurious trips [1/yr].
        demands: Hazardous events if the SIF never worked [1/yr].
    """
    sif = case.sif
    bill = Bill(*(sum(terms, 0.0) for terms in zip(*bills, strict=True)))
    years = present_value_factor(case.settings.discount_rate, case.mission_time / HOURS_PER_YEAR)
    downtime = (bill.an_hour_of_a_trip + (sif.trip_loss or 0.0)) * (sif.trip_downtime or 0.0)
    events = measure * (demands if sif.mode is DemandMode.LOW else HOURS_PER_YEAR)
    return Cost(
        procurement=bill.one_off + (sif.startup_cost or 0.0),
        operation=bill.yearly * years,
        trips=trips * (downtime + bill.a_trip) * years,
        hazards=(sif.hazard_cost or 0.0) * events * years,
    )
