"""What the models share: how they are called, and how they decline."""

from typing import Protocol

from siltools.model.quantities import Numbers
from siltools.verification.design import Design


class NotApplicable(ValueError):
    """A model does not fit a design. The message says why."""


class Model(Protocol):
    """Gives a design's PFDavg [-] for the measure ``pfd``, and its PFH [1/h] for ``pfh``."""

    def __call__(self, design: Design, measure: str = "pfd") -> Numbers: ...


def is_pfh(measure: str) -> bool:
    if measure not in ("pfd", "pfh"):
        raise ValueError(f"measure must be 'pfd' or 'pfh', not {measure!r}")
    return measure == "pfh"
