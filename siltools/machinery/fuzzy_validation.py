"""The simplified table as fuzzy rules, so that a PFH does not jump at a band's edge."""

import math
from collections.abc import Sequence

from siltools.machinery.arguments import fraction, one_of, positive
from siltools.machinery.categories import DC_BANDS, MTTFD_BANDS, shortfalls, simplified_rules
from siltools.machinery.levels import defuzzify
from siltools.model.settings import Settings
from siltools.model.tables.machines import CATEGORIES
from siltools.uncertainty.fuzzy import FuzzySet, fuzzify, infer


def fuzzy_pfh(
    category: str,
    mttfd: float,
    dc_avg: float = 0.0,
    *,
    dc_overlap: float = Settings.dc_overlap,
    high_dc_overlap: float = Settings.high_dc_overlap,
    mttfd_overlap: float = Settings.mttfd_overlap,
) -> float | None:
    """Return a PFH [1/h] by fuzzy validation (Sohani 2013, annex A, section 3B).

    It is ``None`` below what the category needs, where no overlap may lift a subsystem.

    Args:
        category: ``"B"``, or ``"1"`` to ``"4"``.
        mttfd: Of each channel [yr].
        dc_avg: Average diagnostic coverage [-].
        dc_overlap: How far two DC bands reach into each other at 60% and 90% [-].
        high_dc_overlap: The same at 99% [-].
        mttfd_overlap: The same for MTTFd bands [decades].

    Examples:
        >>> [f"{fuzzy_pfh('2', 6.8, dc):.2e}" for dc in (0.8, 0.899, 0.901)]
        ['3.16e-05', '1.76e-05', '1.70e-05']
    """
    one_of("category", category, CATEGORIES)
    positive("mttfd", mttfd)
    fraction("dc_avg", dc_avg)
    if shortfalls(category, mttfd, dc_avg, None):
        return None
    coverage = _trapezoids(DC_BANDS, (dc_overlap, dc_overlap, high_dc_overlap))
    decades = {band: math.log10(start) for band, start in MTTFD_BANDS.items()}
    lifetime = _trapezoids(decades, (mttfd_overlap, mttfd_overlap))
    degrees = [fuzzify(dc_avg, coverage), fuzzify(math.log10(mttfd), lifetime)]
    return defuzzify(infer(simplified_rules(category).items(), degrees))


def _trapezoids(bands: dict[str, float], overlaps: Sequence[float]) -> dict[str, FuzzySet]:
    """Return sets that cross at the edges between bands. The first and last are shoulders."""
    edges = zip(list(bands.values())[1:], overlaps, strict=True)
    flanks = [(-math.inf, -math.inf), *((e - o, e + o) for e, o in edges), (math.inf, math.inf)]
    return {band: FuzzySet(*flanks[i], *flanks[i + 1]) for i, band in enumerate(bands)}
