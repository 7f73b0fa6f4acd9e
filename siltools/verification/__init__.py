"""Achieved SIL: PFD and PFH models, architecture and spurious trips.

Describe the hardware once, and give it to any model:

>>> sensors = Group("2oo3", Element(3e-7, 8760, ptc=0.95), beta=0.05)
>>> valve = Group("1oo1", Element(2e-6, 8760, ptc=0.9, partial_interval=2190, partial_coverage=0.6))
>>> design = Design([sensors, valve], mission_time=15 * 8760)
>>> [f"{model(design):.4f}" for model in (exact, iec61508)]
['0.0170', '0.0172']
"""

from siltools.verification.convention import NotApplicable
from siltools.verification.curve import Curve, pfd_curve
from siltools.verification.design import Design, Element, Group, Subsystem
from siltools.verification.limits import (
    architectural_sil,
    fault_tolerance,
    safe_failure_fraction,
    systematic_sil,
)
from siltools.verification.models import MODELS, iec61508, isa, pds, pds_ptc, vdi2180
from siltools.verification.sampled import sampled_exact
from siltools.verification.time_average import exact
from siltools.verification.trips import spurious_trip_rate

__all__ = [
    "MODELS",
    "Curve",
    "Design",
    "Element",
    "Group",
    "NotApplicable",
    "Subsystem",
    "architectural_sil",
    "exact",
    "fault_tolerance",
    "iec61508",
    "isa",
    "pds",
    "pds_ptc",
    "pfd_curve",
    "safe_failure_fraction",
    "sampled_exact",
    "spurious_trip_rate",
    "systematic_sil",
    "vdi2180",
]
