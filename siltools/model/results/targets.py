"""What each method requires of a SIF."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class Determination(Row):
    """What each method of determination requires of a SIF, and whether it counts."""

    view = "determinations"
    order = ("sif_id", "method")

    sif_id: str = output("The SIF")
    method: str = output(
        "risk_graph, fuzzy_risk_graph, risk_matrix, lopa, minimum_sil, assigned or credited"
    )
    sil: int = output("Required SIL, 0 to 4")
    label: str = output("Required level: -, a, 1 to 4, or b (beyond one SIF)")
    required_pfd: float | None = output("Highest PFDavg, where the method gives one [-]", None)
    required_rrf: float | None = output("Least risk reduction factor, likewise [-]", None)
    required_pfh: float | None = output("Highest PFH, likewise, in high demand [1/h]", None)
    basis: str = output("How the method came to it, in words")
    counts: bool = output("Whether the method counts towards the target under the policy")
    policy_label: str = output("The level that the policy reads: at its percentile, if it has one")


@dataclass(frozen=True, kw_only=True)
class RiskGraphStep(Row):
    """Each scenario's path through the risk graph: four parameters, then the level reached."""

    view = "risk_graph_steps"
    order = ("sif_id", "scenario_id", "step")

    sif_id: str = output("The SIF")
    scenario_id: str = output("The scenario")
    step: int = output("Place along the path, from 1")
    parameter: str = output("severity, exposure, avoidance, demand_rate or level")
    typed: str | None = output("The scenario's cell", None)
    chosen: str | None = output("The crisp graph's class or level; null where the path skips it")
    classes: tuple[str, ...] = output("The parameter's classes or the levels, the mildest first")
    degrees: tuple[float, ...] = output("The fuzzy graph's degree of each, 0 to 1 [-]")


@dataclass(frozen=True, kw_only=True)
class LopaStep(Row):
    """Each scenario's LOPA at its point values, from the cause down to the tolerable frequency."""

    view = "lopa_steps"
    order = ("sif_id", "scenario_id", "step")

    sif_id: str = output("The SIF")
    scenario_id: str = output("The scenario")
    category: str = output("The category within which scenarios add up")
    step: int = output("Place in the waterfall, from 1")
    kind: str = output("cause, enabling, layer, modifiers, or sif for what is left to the SIF")
    name: str = output("The cause, layer or factor")
    claimed: float | None = output("The probability that the file gives [-]", None)
    credited: float | None = output("The factor used; for sif, the PFDavg needed [-]", None)
    frequency: float = output("Frequency after this step; for sif, the tolerable one [1/yr]")
    reason: str = output("Why less was credited than claimed, or where the figure is from", "")
