"""The demands on a SIF, against those that its design assumed."""

from collections.abc import Iterable
from typing import NamedTuple

from siltools.model.quantities import HOURS_PER_YEAR


class Demand(NamedTuple):
    time: float
    real: bool
    """False for a spurious trip."""
    failed: bool


class Tally(NamedTuple):
    real: int
    spurious: int
    failed: int
    expected: float | None
    """Real demands at the assumed rate; ``None`` where none is assumed."""
    chance: float | None
    """Of so many real demands, or more."""


def tally(demands: Iterable[Demand], start: float, end: float, per_year: float | None) -> Tally:
    """Count the demands between two moments, which are a Poisson process if the design is right.

    Two or more where one is expected have the chance 1 - 2/e:

    >>> round(tally([Demand(5, True, False), Demand(9, True, False)], 0, 8760, 1.0).chance, 4)
    0.2642
    """
    from scipy.special import pdtrc  # slow to import, and most commands never need it

    within = [demand for demand in demands if start <= demand.time <= end]
    real, failed = sum(each.real for each in within), sum(each.failed for each in within)
    if per_year is None:
        return Tally(real, len(within) - real, failed, None, None)
    expected = per_year * max(end - start, 0.0) / HOURS_PER_YEAR
    chance = float(pdtrc(real - 1, expected)) if real else 1.0
    return Tally(real, len(within) - real, failed, expected, chance)
