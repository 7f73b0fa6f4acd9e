"""What the models share: how they are defined and called, and how they decline."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from typing import Protocol

from siltools.model.quantities import Numbers
from siltools.model.voting import Voting
from siltools.verification.design import Design

COVERAGES = frozenset({"ptc", "partial_coverage"})
RESTORATION = frozenset({"lambda_dd", "mttr"})
INPUTS = COVERAGES | RESTORATION | {"mrt", "beta_d", "p_tif"}
"""What a model may read of a group, besides its undetected rates and its beta."""


class NotApplicable(ValueError):
    """A model does not fit a design. The message says why."""


class Model(Protocol):
    """Gives a design's PFDavg [-] for the measure ``pfd``, and its PFH [1/h] for ``pfh``."""

    def __call__(self, design: Design, measure: str = "pfd") -> Numbers: ...


@dataclass(frozen=True)
class Definition:
    """All that the settings, the sampling and the reports need to know of a model."""

    figure: Model
    title: str
    source: str
    equations: Callable[[Voting, str], Sequence[str]]
    """A group's equations as plain text, for its voting and the measure."""
    reads: Callable[[Voting, str], Set[str]] = lambda voting, measure: INPUTS
    """The ``INPUTS`` that such a group's figure depends on. Only those are sampled."""
    sampled: Model | None = None
    """A quicker way to the figure, for many draws."""


def is_pfh(measure: str) -> bool:
    if measure not in ("pfd", "pfh"):
        raise ValueError(f"measure must be 'pfd' or 'pfh', not {measure!r}")
    return measure == "pfh"
