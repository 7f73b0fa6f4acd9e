"""How far a SIF's tests can be eased before a SIF that takes credit for it is left too much risk.

A SIF that keeps its typed credit can still fail another, by what they share or by their cause.
"""

import functools
from collections.abc import Callable

import numpy as np

from siltools.assessment.joint import why_no_pfd
from siltools.assessment.risk import risk_of
from siltools.model.bands import JUST_ABOVE
from siltools.model.case import SifCase, with_credited
from siltools.model.quantities import Floats
from siltools.optimisation.intervals import last_within_risk
from siltools.optimisation.rough import rough_measure


def longest_sparing(
    case: SifCase, hours: Floats, today: float, edit: Callable[[float], SifCase]
) -> tuple[float, str]:
    """Return the longest of some rising intervals [h] that spares all dependants, and who sets it.

    One up to ``today`` eases nothing, and so always stands.
    """
    top, limiting = len(hours) - 1, ""
    floor = max(int(hours.searchsorted(today, "right")) - 1, 0)
    guesses = np.broadcast_to(rough_measure(case, lambda _: hours), hours.shape)
    for other in () if why_no_pfd(case) else case.dependants:
        attempt = functools.partial(_attempt, other, lambda place: edit(float(hours[place])))
        passing = last_within_risk(guesses[: top + 1], attempt, floor)
        if passing < top:
            top, limiting = passing, other.sif.sif_id
    return float(hours[top]), limiting


def _attempt(dependant: SifCase, edit: Callable[[int], SifCase], place: int) -> tuple[float, bool]:
    changed = edit(place)
    ratio = float(risk_of(with_credited(dependant, lambda _: changed, changed.sif.key)).ratios[0])
    return ratio, ratio > JUST_ABOVE
