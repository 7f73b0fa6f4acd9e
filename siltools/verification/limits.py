"""The limits on a SIL that no probability can lift: architecture and systematic capability."""

import numpy as np

from siltools.model.bands import DemandMode
from siltools.model.quantities import Numbers
from siltools.model.settings import CHOICES
from siltools.verification.design import Design, Element, Subsystem

# The highest SIL at a fault tolerance of 0, 1, and 2 or more.
# IEC 61511-1:2016 table 6:
_LOW_DEMAND = (2, 3, 4)
_HIGH_DEMAND = (1, 3, 4)
# IEC 61508-2:2010 tables 2 and 3, with a row for each band of safe failure fraction:
_SFF_EDGES = (0.6, 0.9, 0.99)
_ROUTE_1H = {
    "A": ((1, 2, 3), (2, 3, 4), (3, 4, 4), (3, 4, 4)),
    "B": ((0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 4)),
}


def fault_tolerance(subsystem: Subsystem) -> int:
    """Return the fewest channel failures that defeat it, less one, plus the least inner ``hft``."""
    defeats = sorted(group.voting.n - group.voting.m + 1 for group in subsystem.groups)
    groups = subsystem.voting.n - subsystem.voting.m + 1 if subsystem.voting else 1
    return sum(defeats[:groups]) - 1 + int(min(element.hft for element in subsystem.elements))


def safe_failure_fraction(element: Element) -> Numbers:
    """Return the share of failures that are safe or detected [-]; 0 where no rate is given.

    >>> round(safe_failure_fraction(Element(1e-7, 8760, lambda_dd=6e-7, lambda_su=3e-7)), 9)
    0.9
    """
    harmless = element.lambda_su + element.lambda_sd + element.lambda_dd
    return harmless / (harmless + element.lambda_du + 1e-300)


def architectural_sil(
    hardware: Design | Subsystem, route: str = "iec61511", demand_mode: str = "low"
) -> int:
    """Return the highest SIL that the fault tolerance allows.

    ``route`` is ``iec61511`` (table 6) or ``1h``, where each element's type and safe failure
    fraction count too. Of an array of rates, the worst entry counts.
    """
    if route not in CHOICES["architecture"]:
        raise ValueError(f"route must be 'iec61511' or '1h', not {route!r}")
    if demand_mode not in tuple(DemandMode):
        raise ValueError(f"demand_mode must be low, high or continuous, not {demand_mode!r}")
    if isinstance(hardware, Design):
        return min(architectural_sil(part, route, demand_mode) for part in hardware.subsystems)
    column = min(fault_tolerance(hardware), 2)
    if route == "iec61511":
        return (_LOW_DEMAND if demand_mode == DemandMode.LOW else _HIGH_DEMAND)[column]
    return min(_ROUTE_1H[e.device_type][_sff_band(e)][column] for e in hardware.elements)


def systematic_sil(hardware: Design | Subsystem) -> int | None:
    """Return the least systematic capability that an element states, or ``None`` if none does."""
    stated = (element.systematic_capability for element in hardware.elements)
    return min((sil for sil in stated if sil is not None), default=None)


def _sff_band(element: Element) -> int:
    # Rounded, so that a coverage typed as 90% is in the band that starts at 90%.
    fraction = round(float(np.min(safe_failure_fraction(element))), 9)
    return sum(fraction >= edge for edge in _SFF_EDGES)
