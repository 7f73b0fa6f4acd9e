"""The values that a question rests on, where a rate is learnt from the log of tests.

Such a rate drifts with every test that passes, which is no reason for an answer to lapse. A
failure is one, and so is a new handbook rate.
"""

import math
from collections.abc import Iterable

from siltools.model.case import SifCase
from siltools.model.notation import scientific
from siltools.model.tables.hardware import Device


def rate_basis(device: Device, *rates: object) -> tuple[object, ...]:
    """Return some values that follow from a device's rate, or else what that was learnt from."""
    return device.logged or rates


def figure_basis(sifs: Iterable[SifCase], figure: float, digits: int = 3) -> str:
    """Return a figure of these SIFs, or of those they credit. One that drifts goes by octaves."""
    cases = (c for sif in sifs for c in (sif, *(x.case for h in sif.hazards for x in h.credited)))
    logged = {
        p.device.key: p.device.logged for case in cases for p in case.parts if p.device.logged
    }
    if not (logged and 0 < figure < math.inf):
        return scientific(figure, digits)
    return f"2^{math.floor(math.log2(figure))} {sorted(logged.items())}"
