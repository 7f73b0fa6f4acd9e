"""What a subsystem of an ISO 13849-1 category achieves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from siltools.machinery.arguments import fraction, one_of, positive
from siltools.machinery.levels import pl_of_pfh
from siltools.model.quantities import HOURS_PER_YEAR, Floats
from siltools.model.settings import Settings
from siltools.model.tables.machines import CATEGORIES

MTTFD_BANDS = {"low": 3.0, "medium": 10.0, "high": 30.0}
"""The MTTFd [yr] at which each band starts."""
DC_BANDS = {"none": 0.0, "low": 0.6, "medium": 0.9, "high": 0.99}
CCF_PASS = 65
MONITORED = ("2", "3", "4")
REDUNDANT = ("3", "4")
STANDARD_MISSION = 20 * HOURS_PER_YEAR
BEST_PL = {"B": "b", "1": "c", "2": "d", "3": "e", "4": "e"}
"""The most that a category can reach, whoever works out its PFH."""

# The simplified method: the PL at a low, medium and high MTTFd, for each category and DC band.
# A band above a category's best repeats it; a dash is less than the category needs.
_SIMPLIFIED = {
    "B": {"none": "abb", "low": "abb", "medium": "abb", "high": "abb"},
    "1": {"none": "--c", "low": "--c", "medium": "--c", "high": "--c"},
    "2": {"low": "abc", "medium": "bcd", "high": "bcd"},
    "3": {"low": "bcd", "medium": "cdd", "high": "cdd"},
    "4": {"high": "--e"},
}


@dataclass(frozen=True)
class CategoryLevel:
    """A subsystem's result. With any shortfall it has no PL and no PFH."""

    pl: str = ""
    pfh: float | None = None
    """[1/h]; an estimate in categories 2 to 4."""
    table_pl: str = ""
    """By the simplified table alone, before the band of the PFH caps it."""
    shortfalls: tuple[str, ...] = ()
    """What the category needs and the subsystem lacks, in words."""


def category_level(
    category: str,
    mttfd: float,
    dc_avg: float = 0.0,
    ccf_score: float = 0.0,
    *,
    beta: float = Settings.machine_beta,
    mission_time: float = STANDARD_MISSION,
    test_mttfd: float | None = None,
) -> CategoryLevel:
    """Return a subsystem's PL, by the simplified table and capped by the band of its PFH.

    Category 3 reaches e where its PFH does, with a DC of 90% at most.

    Args:
        category: ``"B"``, or ``"1"`` to ``"4"``.
        mttfd: Of each channel [yr].
        dc_avg: Average diagnostic coverage [-].
        ccf_score: The score against common causes, 0 to 100.
        beta: As for ``category_pfh``, and so are the rest.

    Examples:
        >>> category_level("2", 6.8, 0.91, 70).pl
        'b'
        >>> category_level("4", 100, 0.9, 70).shortfalls
        ('category 4 needs a DCavg of 99% or more, and it is 90%',)
    """
    if not 0 <= ccf_score <= 100:
        raise ValueError("ccf_score must be from 0 to 100")
    pfh = category_pfh(
        category, mttfd, dc_avg, beta=beta, mission_time=mission_time, test_mttfd=test_mttfd
    )
    lacking = shortfalls(category, mttfd, dc_avg, ccf_score)
    if category == "2" and test_mttfd is not None and test_mttfd <= capped(mttfd, category) / 2:
        lacking += (
            "category 2 needs a test channel with over half the MTTFd of the channel that it "
            f"tests, and it has {_below(test_mttfd)} years against {capped(mttfd, category):.3g}",
        )
    if lacking:
        return CategoryLevel(shortfalls=lacking)
    table_pl = simplified_rules(category)[band_of(dc_avg, DC_BANDS), band_of(mttfd, MTTFD_BANDS)]
    best = table_pl
    if category == "3":
        # The simplified table stops at d, where table K.1 goes on. That has no column above 90%.
        medium = min(dc_avg, DC_BANDS["medium"])
        at_medium = category_pfh(category, mttfd, medium, beta=beta, mission_time=mission_time)
        best = "e" if pl_of_pfh(float(at_medium)) == "e" else best
    return CategoryLevel(min(best, pl_of_pfh(float(pfh))), float(pfh), table_pl)


def category_pfh(
    category: str,
    mttfd: ArrayLike,
    dc_avg: ArrayLike = 0.0,
    *,
    beta: float = Settings.machine_beta,
    mission_time: float = STANDARD_MISSION,
    test_mttfd: float | None = None,
) -> Floats:
    """Return a subsystem's PFH [1/h], whether or not it has what its category needs.

    In categories B and 1 it is the channel's rate. In the others it is our own estimate: the mean
    rate of dangerous failure in a Markov chain that is sound or degraded, and that is sound at
    the start and after each dangerous failure.

    Args:
        category: ``"B"``, or ``"1"`` to ``"4"``.
        mttfd: Of each channel [yr]; the category's cap is applied.
        dc_avg: Average diagnostic coverage [-].
        beta: Common-cause factor [-].
        mission_time: The time that is averaged over [h], if it is more than 20 years.
        test_mttfd: Of category 2's test channel [yr], if it is worse than the channel it tests.

    Examples:
        Table K.1 of ISO 13849-1 has 2.47e-8 for this:

        >>> f"{category_pfh('4', 100, 0.99):.1e}"
        '2.5e-08'
    """
    one_of("category", category, CATEGORIES)
    years = np.minimum(positive("mttfd", mttfd), mttfd_cap(category))
    rate, missed = 1 / (years * HOURS_PER_YEAR), 1 - fraction("dc_avg", dc_avg)
    if category not in MONITORED:
        return np.asarray(rate * np.ones_like(missed))
    alone = 1 - fraction("beta", beta)
    if category in REDUNDANT:
        degrading, from_sound = 2 * alone * missed * rate, beta * rate
    else:
        tester = years if test_mttfd is None else positive("test_mttfd", test_mttfd)
        degrading = alone / (np.minimum(years, tester) * HOURS_PER_YEAR)
        from_sound = (beta + alone * missed) * rate
    hours = np.maximum(positive("mission_time", mission_time), STANDARD_MISSION)
    exponent = (degrading + rate) * hours
    degraded = degrading / (degrading + rate) * (1 + np.expm1(-exponent) / exponent)
    return np.asarray(from_sound + (rate - from_sound) * degraded)


def mttfd_cap(category: str) -> float:
    """Return the most [yr] that a channel's MTTFd counts as."""
    return 2500.0 if category == "4" else 100.0


def capped(mttfd: float, category: str) -> float:
    return min(mttfd, mttfd_cap(category))


def band_of(value: float, bands: dict[str, float]) -> str:
    """Return the name of the band that holds a value, or ``""`` below them all."""
    return next((name for name, start in reversed(bands.items()) if value >= start), "")


def simplified_rules(category: str) -> dict[tuple[str, str], str]:
    """Return the PL for each DC band and MTTFd band that a category covers."""
    return {
        (dc_band, mttfd_band): pl
        for dc_band, pls in _SIMPLIFIED[category].items()
        for mttfd_band, pl in zip(MTTFD_BANDS, pls, strict=True)
        if pl != "-"
    }


def shortfalls(
    category: str, mttfd: float | None, dc_avg: float | None, ccf_score: float | None
) -> tuple[str, ...]:
    """Return what a category needs and these figures lack. ``None`` is not judged."""
    rules = simplified_rules(category)
    least_dc = min(DC_BANDS[band] for band, _ in rules)
    least_mttfd = min(MTTFD_BANDS[band] for _, band in rules)
    needs = []
    if mttfd is not None and mttfd < least_mttfd:
        needs.append(f"an MTTFd of {least_mttfd:g} years or more, and it is {_below(mttfd)}")
    if dc_avg is not None and dc_avg < least_dc:
        needs.append(f"a DCavg of {least_dc:.0%} or more, and it is {_below(100 * dc_avg)}%")
    if ccf_score is not None and category in MONITORED and ccf_score < CCF_PASS:
        needs.append(f"a CCF score of {CCF_PASS} or more, and it is {_below(ccf_score)}")
    return tuple(f"category {category} needs {need}" for need in needs)


def _below(value: float) -> str:
    """Return a figure with the digits that keep a near miss from reading as a whole number."""
    short = f"{value:.3g}"
    return f"{value:.12g}" if float(short).is_integer() and float(short) > value + 1e-12 else short
