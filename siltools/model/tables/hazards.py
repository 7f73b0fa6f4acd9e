"""The tables of a hazard study, and the criteria that turn it into a target."""

from dataclasses import dataclass

from siltools.model.fields import Kind, Record, column
from siltools.model.quantities import Quantity, Rating


@dataclass(frozen=True, kw_only=True)
class Scenario(Record):
    """A row of the HAZOP or LOPA: one cause and its consequence."""

    table = "hazop"
    identity = ("scenario_id",)
    unique = True

    scenario_id: str = column(
        Kind.ID, "The row's name, as layers give it; made from the row's content where blank"
    )
    sif_id: tuple[str, ...] = column(Kind.ID_LIST, "The SIFs that guard it: none, one or several")
    node: str = column(Kind.TEXT, "The part of the plant under study")
    deviation: str = column(Kind.TEXT, "The departure from the design intent")
    cause: str = column(Kind.TEXT, "The initiating event")
    cause_tag: str = column(Kind.ID, "Tag of the equipment whose failure is the cause")
    cause_kind: str = column(Kind.ID, "bpcs where the cause is a control loop's failure")
    consequence: str = column(Kind.TEXT, "What happens if nothing stops it")
    safeguards: str = column(Kind.TEXT, "Safeguards in words; only layers earn credit")
    category: str = column(Kind.ID, "safety, environment, asset or any other; blank is safety")
    severity: Rating | None = column(
        Kind.RATING, "Consequence class C, expected fatalities, or the site's code", uncertain=True
    )
    exposure: Rating | None = column(
        Kind.RATING, "Occupancy class F, or the share of time that people are there", uncertain=True
    )
    avoidance: Rating | None = column(Kind.RATING, "Avoidance class P", uncertain=True)
    demand_rate: Rating | None = column(
        Kind.RATING, "Demand class W, or demands a year", unit="1/yr", uncertain=True
    )
    likelihood: Rating | None = column(Kind.RATING, "The site's likelihood code, for the matrix")
    initiating_frequency: Quantity | None = column(
        Kind.FREQUENCY, "Frequency of the cause", uncertain=True
    )
    enabling: Quantity | None = column(
        Kind.PROBABILITY, "Probability of the enabling condition", uncertain=True
    )
    modifiers: Quantity | None = column(
        Kind.PROBABILITY, "Product of the conditional modifiers", uncertain=True
    )
    tolerable_frequency: Quantity | None = column(
        Kind.FREQUENCY, "Tolerable frequency of the consequence", uncertain=True, positive=True
    )
    stated_rrf: float | None = column(
        Kind.NUMBER, "The file's own required RRF; compared with ours, never used"
    )
    stated_pfd: float | None = column(
        Kind.NUMBER, "The file's own required PFD; compared with ours, never used"
    )
    stated_sil: int | None = column(
        Kind.SIL, "The file's own required SIL; compared with ours, never used"
    )


@dataclass(frozen=True, kw_only=True)
class Layer(Record):
    """An independent protection layer of a scenario, other than the SIF."""

    table = "layers"
    identity = ("scenario_id", "tag", "layer")

    scenario_id: str = column(Kind.ID, "The scenario that it protects against", required=True)
    layer: str = column(Kind.TEXT, "What the layer is")
    kind: str = column(
        Kind.CHOICE,
        "Its kind, which limits its credit",
        choices=("bpcs", "alarm", "relief", "other"),
    )
    tag: str = column(Kind.ID, "Its tag; layers of one tag count once")
    pfd: Quantity | None = column(
        Kind.PROBABILITY,
        "Its probability of failure on demand",
        required=True,
        uncertain=True,
        positive=True,
    )
    justification: str = column(Kind.TEXT, "Why an alarm earns more than a factor of ten")


@dataclass(frozen=True, kw_only=True)
class MinimumSil(Record):
    """The least SIL for a kind of function."""

    table = "minimum_sil"
    identity = ("function_type",)
    unique = True

    function_type: str = column(Kind.ID, "Kind of function, as sifs give it", required=True)
    sil: int | None = column(Kind.SIL, "The least SIL", required=True)
    source: str = column(Kind.TEXT, "Where the requirement comes from")


@dataclass(frozen=True, kw_only=True)
class Tolerable(Record):
    """The tolerable frequency of a severity, for scenarios that state none."""

    table = "tolerable"
    identity = ("category", "severity")
    unique = True

    category: str = column(Kind.ID, "The category it holds for; blank is any")
    severity: str = column(Kind.ID, "Severity class or code", required=True)
    frequency: Quantity | None = column(
        Kind.FREQUENCY, "Tolerable frequency", required=True, uncertain=True, positive=True
    )


@dataclass(frozen=True, kw_only=True)
class MatrixCell(Record):
    """One cell of the site's risk matrix."""

    table = "risk_matrix"
    identity = ("severity", "likelihood")
    unique = True

    severity: str = column(Kind.ID, "Severity code", required=True)
    likelihood: str = column(Kind.ID, "Likelihood code", required=True)
    sil: int | None = column(Kind.SIL, "The SIL that the cell calls for", required=True)
