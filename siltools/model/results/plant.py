"""The plant as a whole: each scenario's risk, credited SIFs, and what the loss of an item does."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class ScenarioRisk(Row):
    """Each scenario with LOPA figures: how often its consequence comes, with the SIFs as built."""

    view = "scenario_risks"
    order = ("scenario_id",)

    scenario_id: str = output("The scenario")
    category: str = output("The category of its consequence")
    sif_ids: str | None = output("Its SIFs, listed or credited, with commas between", None)
    shared_tags: str | None = output("The items that those share, or that are its cause", None)
    joint_pfd: float | None = output(
        "Chance that all its SIFs are down at once, given the cause; 1 with no SIF [-]", None
    )
    independent_pfd: float | None = output("Product of those SIFs' own exact PFDavg [-]", None)
    mitigated_frequency: float | None = output("Of the consequence, past all [1/yr]", None)
    tolerable_frequency: float = output("The highest that the site accepts [1/yr]")
    risk_ratio: float | None = output("Mitigated over tolerable frequency [-]", None)
    tolerable: bool | None = output("Whether the ratio is 1 at most; null with no figure", None)
    note: str | None = output("Why the joint PFD is above the product, or is null", None)
    cause_frequency: float = output("What the cause counts at [1/yr]")
    factors: float = output("The enabling condition times the modifiers [-]")
    sifs: tuple[str, ...] = output("Its SIFs as a list, the listed ones first", ())
    layers: tuple[str, ...] = output("Its layers, bar those SIFs", ())
    layer_pfds: tuple[float, ...] = output("What each of those layers earns [-]", ())
    layer_notes: tuple[str, ...] = output("Why each earns less than it claims, if it does", ())


@dataclass(frozen=True, kw_only=True)
class SifCredit(Row):
    """Each credit that a scenario takes for a SIF as one of its layers."""

    view = "credited_sifs"
    order = ("scenario_id", "sif_id", "credited_sif_id")

    scenario_id: str = output("The scenario")
    sif_id: str | None = output("The SIF that is helped; null where the scenario lists none")
    credited_sif_id: str = output("The SIF that is credited")
    credited_pfd: float = output("The PFD that the layer earns [-]")
    pfd_avg: float | None = output("The PFDavg that the credited SIF achieves [-]")
    status: str = output("The credited SIF's status")


@dataclass(frozen=True, kw_only=True)
class Impairment(Row):
    """What each SIF achieves while one of its tagged items is out, by the exact model."""

    view = "impairments"
    order = ("tag", "sif_id")

    tag: str = output("The item, or all that a plain tag on a row for all channels stands for")
    sif_id: str = output("A SIF that uses it")
    pfd_avg: float = output("PFDavg with the item out for the whole mission; 1 if it is down [-]")
    pfh: float | None = output("PFH likewise, in high demand; null if it is down [1/h]", None)
    meets_target: bool | None = output(
        "Whether a SIF that passes keeps its figure and risk ratio; null with no target", None
    )
    pfd_one_out: float | None = output(
        "For a tag of several items, with the worst one out [-]", None
    )
