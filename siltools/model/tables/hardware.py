"""The tables that describe a SIF's hardware."""

from dataclasses import dataclass

from siltools.model.fields import Kind, Record, column
from siltools.model.quantities import Quantity
from siltools.model.voting import Voting


@dataclass(frozen=True, kw_only=True)
class Device(Record):
    """A kind of device and its reliability data."""

    table = "devices"
    identity = ("device_id",)
    unique = True

    device_id: str = column(Kind.ID, "The device's name, as elements give it", required=True)
    description: str = column(Kind.TEXT, "What the device is")
    source: str = column(Kind.TEXT, "Where its rates come from")
    lambda_du: Quantity | None = column(
        Kind.RATE,
        "Dangerous undetected failure rate; needed unless lambda_d and dc are given",
        uncertain=True,
    )
    lambda_d: Quantity | None = column(Kind.RATE, "Dangerous failure rate", uncertain=True)
    dc: Quantity | None = column(
        Kind.SHARE, "Diagnostic coverage: the detected share of lambda_d", uncertain=True
    )
    lambda_dd: Quantity | None = column(
        Kind.RATE, "Dangerous detected failure rate", uncertain=True
    )
    lambda_su: Quantity | None = column(Kind.RATE, "Safe undetected failure rate", uncertain=True)
    lambda_sd: Quantity | None = column(Kind.RATE, "Safe detected failure rate", uncertain=True)
    error_factor: float | None = column(
        Kind.NUMBER,
        "95th percentile over median; makes lambda_du the median of a lognormal",
        minimum=1.0,
    )
    ptc: Quantity | None = column(
        Kind.SHARE, "Proof-test coverage, where an element states none", uncertain=True
    )
    p_tif: Quantity | None = column(
        Kind.PROBABILITY, "Probability of a test-independent failure", uncertain=True
    )
    device_type: str = column(Kind.CHOICE, "IEC 61508-2 type; blank is B", choices=("A", "B"))
    hft: int | None = column(Kind.INTEGER, "Fault tolerance inside the device", maximum=4.0)
    systematic_capability: int | None = column(Kind.SIL, "The highest SIL it may be used for")
    purchase_cost: float | None = column(Kind.NUMBER, "Purchase cost of a unit")
    design_cost: float | None = column(Kind.NUMBER, "Design cost of a unit")
    install_cost: float | None = column(Kind.NUMBER, "Installation cost of a unit")
    consumption_cost: float | None = column(Kind.NUMBER, "Consumption cost of a unit, a year")
    maintenance_cost: float | None = column(Kind.NUMBER, "Maintenance cost of a unit, a year")
    test_cost: float | None = column(Kind.NUMBER, "Cost of one proof test of a unit")
    repair_cost: float | None = column(Kind.NUMBER, "Cost of an hour of repair")
    spares_cost: float | None = column(Kind.NUMBER, "Cost of a unit's spares, a trip")


@dataclass(frozen=True, kw_only=True)
class ElementRow(Record):
    """A device in its place in a SIF, and how it is tested."""

    table = "elements"
    identity = ("sif_id", "subsystem", "group", "channel", "tag", "device_id")

    sif_id: str = column(Kind.ID, "The SIF that the element belongs to", required=True)
    subsystem: str = column(
        Kind.ID, "Sensor, logic, final element or any name; subsystems are in series", required=True
    )
    group: str = column(Kind.ID, "A voted group within the subsystem")
    voting: Voting | None = column(Kind.VOTING, "How the group votes its channels; blank is 1oo1")
    group_voting: Voting | None = column(
        Kind.VOTING, "How the subsystem votes its groups; blank puts them in series"
    )
    group_beta: Quantity | None = column(
        Kind.SHARE, "Common-cause factor between voted groups", uncertain=True
    )
    channel: str = column(Kind.ID, "1, 2, ... or all; rows of one channel are in series")
    tag: str = column(Kind.ID, "The instrument's tag")
    device_id: str = column(Kind.ID, "The device, from the devices table", required=True)
    test_interval: float | None = column(Kind.INTERVAL, "Proof-test interval", required=True)
    ptc: Quantity | None = column(
        Kind.SHARE, "Proof-test coverage; blank takes the device's, else 100%", uncertain=True
    )
    partial_interval: float | None = column(Kind.INTERVAL, "Partial-test interval")
    partial_coverage: Quantity | None = column(
        Kind.SHARE, "Share of lambda_du that a partial test finds", uncertain=True
    )
    test_offset: float | None = column(Kind.DURATION, "Shift of the tests, to stagger channels")
    beta: Quantity | None = column(
        Kind.SHARE, "Common-cause factor of undetected failures", uncertain=True
    )
    beta_d: Quantity | None = column(
        Kind.SHARE, "Common-cause factor of detected failures; blank is beta", uncertain=True
    )
    mttr: Quantity | None = column(
        Kind.DURATION, "Mean time to restore after a detected failure", uncertain=True
    )
    mrt: Quantity | None = column(
        Kind.DURATION, "Mean repair time after a test finds a fault; blank is mttr", uncertain=True
    )
