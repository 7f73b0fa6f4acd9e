"""The numbers that go into the verification models."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class ElementTerms(Row):
    """Each element's point values as the models take them, with every blank filled."""

    view = "element_terms"

    sif_id: str = output("The SIF")
    subsystem: str = output("The subsystem")
    group_voting: str | None = output("The voting between its groups; null where in series")
    group_beta: float | None = output("The common-cause factor between voted groups [-]")
    group_name: str = output("The group; empty where the subsystem has one")
    voting: str = output("The voting between the group's channels")
    beta: float = output("The group's common-cause factor for undetected failures [-]")
    beta_d: float = output("The same for detected failures [-]")
    channels: tuple[int, ...] = output("The channels that the element stands in")
    tag: str = output("Its tag")
    device_id: str = output("Its device")
    lambda_du: float = output("Dangerous undetected failure rate [1/h]")
    partial_rate: float = output("The part of lambda_du that a partial test finds [1/h]")
    partial_interval: float | None = output("Time between partial tests [h]")
    proof_rate: float = output("The part that only a proof test finds [1/h]")
    test_interval: float = output("Time between proof tests [h]")
    test_offset: float = output("Time of the first test [h]")
    mission_rate: float = output("The part that no test finds [1/h]")
    mission_time: float = output("Time until an overhaul [h]")
    exposure: float = output("L, the sum of each of the three parts times its interval [-]")
    lambda_dd: float = output("Dangerous detected failure rate [1/h]")
    lambda_s: float = output("Safe failure rate, detected or not [1/h]")
    mttr: float = output("Time to restore after a detected failure [h]")
    mrt: float = output("Time to repair after a test finds a fault [h]")
    p_tif: float = output("Probability of a test-independent failure [-]")
    declared_pfd: float | None = output("The PFD that stands in for a rate [-]", None)
