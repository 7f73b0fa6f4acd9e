"""Failure rates that were updated from the field."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class RateUpdate(Row):
    """Each rate that field records or logged tests moved: the handbook's, the evidence, the new."""

    view = "rate_updates"
    order = ("device_id",)

    device_id: str = output("The device")
    handbook_lambda_du: float = output("The point value in the devices table [1/h]")
    lambda_du: float = output("The posterior's mean, which is the rate used [1/h]")
    upper_70: float = output("The rate that 70% of the posterior lies below [1/h]")
    operating_hours: float = output("Time in service, over all its records [h]")
    du_failures: int = output("Dangerous undetected failures in that time")
    expected_failures: float = output("The failures that the handbook's rate predicts [-]")
    p_value: float = output("Two-sided chance of so extreme a count at the handbook's rate [-]")
    prior_shape: float = output("Shape of the gamma prior: the failures that it is worth [-]")
    prior_hours: float = output("Rate parameter of the gamma prior: the time that it is worth [h]")
