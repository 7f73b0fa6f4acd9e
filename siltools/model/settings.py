"""The settings of ``project.toml`` that results depend on."""

from dataclasses import dataclass, field
from datetime import date

from siltools.model.quantities import HOURS_PER_YEAR

CHOICES = {
    "architecture": ("iec61511", "1h"),
    "policy": ("conservative", "percentile", "staged"),
    "sampling": ("lhs", "mc"),
    "learn_from_tests": ("worse", "both", "no"),
}
DATES = ("in_service", "as_of")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Times are in hours and shares are fractions."""

    model: str = "exact"
    """The verification model that decides."""
    sample_models: tuple[str, ...] = ()
    """Further models to sample, beside the deciding one."""
    architecture: str = "iec61511"
    """The route to the architectural limit."""
    risk_graph: str = "offshore"
    """A shipped calibration, or the file that holds the company's."""
    policy: str = "conservative"
    """How the methods' answers become one target."""
    percentile: float = 90.0
    """The percentile of each uncertain method under the ``percentile`` policy."""
    confidence: float | None = None
    """Where set, a pass needs this much ``p_meets_target``."""
    draws: int = 50_000
    sampling: str = "lhs"
    seed: int = 1
    mission_time: float = 20 * HOURS_PER_YEAR
    """For SIFs that state none."""
    mttr: float = 8.0
    """For elements that state none."""
    beta: float | None = None
    """For redundant groups that state none; without it they are errors."""
    doubtful_coverage: float = 0.7
    """A blank or perfect proof-test coverage is a question where the SIF fails at this one."""
    discount_rate: float = 0.05
    remedy_partial_coverage: float = 0.6
    """What a partial test that a remedy adds is taken to find."""
    remedy_beta: float = 0.1
    """For a group that a remedy makes redundant, where ``beta`` is not set."""
    switchover_coverage: float = 0.98
    """K of 1oo2D: the share of detected faults for which the switch-over works."""
    fuzzy_overlap: float = 0.25
    """Decades on each side of a risk-graph class edge over which a number is in both classes."""
    machine_beta: float = 0.02
    """The common-cause factor in the Markov chains of categories 2 to 4."""
    dc_overlap: float = 0.05
    """On each side of a DC of 60% and 90%, the span over which fuzzy validation mixes two bands."""
    high_dc_overlap: float = 0.005
    """The same at a DC of 99%."""
    mttfd_overlap: float = 0.1
    """The same at an MTTFd of 10 and 30 years, in decades."""
    in_service: date | None = None
    """When the plant's items were new and its logs begin. Without it the logs are not used."""
    # These four are out of repr, and so of every fingerprint: they reach a SIF only by a rate.
    as_of: date | None = field(default=None, repr=False)
    """The day of the review; ``None`` for today."""
    review_period: float = field(default=5 * HOURS_PER_YEAR, repr=False)
    grace: float = field(default=0.1, repr=False)
    """The share of its interval by which a test may be late before it is overdue."""
    learn_from_tests: str = field(default="worse", repr=False)
    """Whether logged failures may only raise a rate, move it both ways, or not move it."""
