"""How far a SIF's tests can be eased before a SIF that takes credit for it is left too much risk.

A SIF that keeps its typed credit can still fail another, by what they share or by their cause.
"""

from collections.abc import Callable

from siltools.assessment.joint import why_no_pfd
from siltools.assessment.risk import risk_of
from siltools.model.bands import JUST_ABOVE
from siltools.model.case import SifCase, with_credited
from siltools.model.quantities import Floats
from siltools.optimisation.intervals import RISK_GUESSES, within_risk


def longest_sparing(
    case: SifCase, hours: Floats, today: float, edit: Callable[[float], SifCase]
) -> tuple[float, str]:
    """Return the longest of some rising intervals [h] that spares all dependants, and who sets it.

    One up to ``today`` eases nothing, and so always stands.
    """
    top, limiting = len(hours) - 1, ""
    floor = max(int(hours.searchsorted(today, "right")) - 1, 0)
    for other in () if why_no_pfd(case) else case.dependants:
        passing, failing, place = floor, top + 1, top
        ratios: dict[int, float] = {}
        while failing - passing > 1:
            ratio = ratios[place] = _ratio(other, edit(float(hours[place])))
            passing, failing = (passing, place) if ratio > JUST_ABOVE else (place, failing)
            place = (passing + failing) // 2
            if len(ratios) < RISK_GUESSES:
                place = min(max(within_risk(hours, ratios), passing + 1), failing - 1)
        if passing < top:
            top, limiting = passing, other.sif.sif_id
    return float(hours[top]), limiting


def _ratio(dependant: SifCase, changed: SifCase) -> float:
    return float(risk_of(with_credited(dependant, lambda _: changed, changed.sif.key)).ratios[0])
