"""The ``exact`` model for many draws at once."""

from siltools.model.quantities import Numbers
from siltools.verification.design import Design
from siltools.verification.time_average import exact


def sampled_exact(design: Design, measure: str = "pfd") -> Numbers:
    """Return ``exact`` for each draw: never below it, and at most 1% above."""
    return exact(design, measure)
