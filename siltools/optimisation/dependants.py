"""Whether a change to a SIF leaves too much risk for a SIF that takes credit for it.

A SIF that keeps its typed credit can still fail another, by what they share or by their cause.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from siltools.assessment.joint import why_no_pfd
from siltools.assessment.risk import risk_of
from siltools.model.bands import JUST_ABOVE
from siltools.model.case import SifCase, with_credited
from siltools.model.quantities import Floats
from siltools.optimisation.intervals import last_within_risk
from siltools.optimisation.rough import rough_measure


class Overrun(NamedTuple):
    """A dependant, with its risk ratio [-] today and after a change."""

    sif_id: str
    today: float
    ratio: float


def overruns(case: SifCase, changed: SifCase) -> list[Overrun]:
    """Return the dependants whose risk ratio a change raises, and leaves above 1."""
    found = []
    for other in _dependants(case):
        ratio = _ratio(other, changed)
        if ratio > JUST_ABOVE and ratio > (today := _ratio(other, case)) * JUST_ABOVE:
            found.append(Overrun(other.sif.sif_id, today, ratio))
    return found


def longest_sparing(
    case: SifCase, hours: Floats, today: float, edit: Callable[[float], SifCase]
) -> tuple[float, str]:
    """Return the longest of some rising intervals [h] that spares all dependants, and who sets it.

    One up to ``today`` eases nothing, and so always stands.
    """
    if not (dependants := _dependants(case)):
        return float(hours[-1]), ""
    top, limiting = len(hours) - 1, ""
    floor = max(int(hours.searchsorted(today, "right")) - 1, 0)
    guesses = np.broadcast_to(rough_measure(case, lambda _: hours), hours.shape)
    for other in dependants:
        attempt = functools.partial(_attempt, other, lambda place: edit(float(hours[place])))
        passing = last_within_risk(guesses[: top + 1], attempt, floor)
        if passing < top:
            top, limiting = passing, other.sif.sif_id
    return float(hours[top]), limiting


def _dependants(case: SifCase) -> tuple[SifCase, ...]:
    """A SIF with no PFD to join counts at its typed credit, so no change to it moves their risk."""
    return () if why_no_pfd(case) else case.dependants


def _attempt(dependant: SifCase, edit: Callable[[int], SifCase], place: int) -> tuple[float, bool]:
    ratio = _ratio(dependant, edit(place))
    return ratio, ratio > JUST_ABOVE


def _ratio(dependant: SifCase, credited: SifCase) -> float:
    linked = with_credited(dependant, lambda _: credited, credited.sif.key)
    return float(risk_of(linked).ratios[0])
