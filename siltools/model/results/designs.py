"""What to do about a SIF: the best designs, single changes, and the room that is left."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output

PROVISIONAL = "The pass would be provisional"
"""It opens a sentence in a remedy's assumption."""


@dataclass(frozen=True, kw_only=True)
class DesignRow(Row):
    """The Pareto designs of each SIF that has options, and today's design beside them."""

    view = "designs"
    order = ("sif_id", "lifecycle_cost", "design")

    sif_id: str = output("The SIF")
    design: str = output("Each subsystem's voting, devices, test interval and beta, in words")
    pfd_avg: float = output("Average probability of failure on demand [-]")
    pfh: float | None = output("Average frequency of dangerous failure [1/h]")
    spurious_trip_rate: float = output("Spurious trips [1/yr]")
    lifecycle_cost: float = output("The sum of the four costs that follow [currency]")
    procurement_cost: float = output("Purchase, design, installation, extras, start-up [currency]")
    operation_cost: float = output("Present value of running, upkeep and tests [currency]")
    trip_cost: float = output("Present value of spurious trips [currency]")
    hazard_cost: float = output("Present value of the hazardous events let through [currency]")
    achieved_sil: int = output("The least of the probabilistic, architectural and systematic SIL")
    p_meets_target: float | None = output("Share of draws that meet it, if confidence is set [-]")
    meets_target: bool | None = output("True where a run would pass it; null without a target")
    keeps_max_str: bool = output("False where its spurious trips exceed max_str")
    on_front: bool = output("True where no allowed design is as good in all three objectives")
    recommended: bool = output(
        "True for the front's cheapest design that keeps max_str, and does not leave too much "
        "risk for a SIF that takes credit for this one"
    )
    today: bool = output("True for the design in the elements table")
    nearest: bool = output("True for the design that comes closest, where none meets the target")
    subsystems: tuple[str, ...] = output("The subsystems' names")
    structures: tuple[str, ...] = output("The part of design that belongs to each of them")
    missing_costs: tuple[str, ...] = output(
        "Blank costs that bear on the choice and were counted as 0, so that it looks cheaper", ()
    )


@dataclass(frozen=True, kw_only=True)
class DesignSearch(Row):
    """How the designs of each SIF that has options were found."""

    view = "design_searches"

    sif_id: str = output("The SIF")
    method: str = output("enumeration or nsga2")
    designs: float = output("The different designs that the options allow [-]")
    screened: int = output("Designs that were estimated from their subsystems' figures")
    verified: int = output("Designs that were computed in full, as a real SIF is")
    exact: bool = output("True where no design can be missing from the front")
    outcome: str = output("What was found, or why nothing is recommended, in words", "")


@dataclass(frozen=True, kw_only=True)
class Remedy(Row):
    """Each SIF's longest proof-test interval, and the single changes that mend a failing one."""

    view = "remedies"
    order = ("sif_id", "rank")

    sif_id: str = output("The SIF")
    rank: int = output("1 for the least intrusive change, and so on")
    kind: str = output(
        "longest_interval, shorter_interval, partial_test, add_channel, own_item, or none"
    )
    subsystem: str | None = output("The subsystem to change; null for the whole SIF", None)
    change: str = output("What to do, in words")
    assumption: str | None = output("What the figures take for granted, to be justified", None)
    test_interval: float | None = output("The new proof-test or partial-test interval [h]", None)
    pfd_avg: float | None = output("PFDavg after the change [-]", None)
    pfh: float | None = output("PFH after the change, in high or continuous demand [1/h]", None)
    achieved_sil: int | None = output("Achieved SIL after the change", None)
    spurious_trip_rate: float | None = output("Spurious trips after the change [1/yr]", None)
    p_meets_target: float | None = output(
        "Share of draws that then meet the target, if confidence is set [-]", None
    )

    @property
    def caveat(self) -> str:
        """Why the pass would be provisional, or nothing."""
        return "".join((self.assumption or "").partition(PROVISIONAL)[1:])


@dataclass(frozen=True, kw_only=True)
class Headroom(Row):
    """How far each device's rate can rise before a passing SIF fails on its point value."""

    view = "headrooms"
    order = ("sif_id", "device_id")

    sif_id: str = output("The SIF")
    device_id: str = output("The device, wherever the SIF uses it")
    factor: float | None = output(
        "Greatest factor on lambda_du at which the point value passes, rounded down to two "
        "digits; null where a millionfold rise passes. A confidence can fail it sooner [-]"
    )
    max_lambda_du: float | None = output("The rate at that factor [1/h]")
