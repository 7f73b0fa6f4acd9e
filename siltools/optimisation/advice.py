"""Everything that a run says about what to do with a SIF."""

from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.target import Target
from siltools.optimisation.designs import design_rows
from siltools.optimisation.headroom import headrooms
from siltools.optimisation.remedies import for_slowness, remedies


def advise(
    case: SifCase, target: Target | None, demand_frequency: float | None, status: SifStatus
) -> list[Row]:
    """Return a valid SIF's remedies, headroom and designs.

    ``demand_frequency`` [1/yr] is LOPA's, and prices the hazard where the SIF states none.
    """
    rows: list[Row] = []
    if status.is_too_slow:
        rows.append(for_slowness(case, target))
    elif target and status.status in ("pass", "fail"):
        rows += remedies(case, target, status)
    if target and status.status == "pass":
        measure = status.pfd_avg if case.sif.mode is DemandMode.LOW else status.pfh
        rows += headrooms(case, target, measure or 0.0, status.risk_ratio)
    if case.options:
        stated = case.sif.demand_frequency
        rows += design_rows(case, target, (demand_frequency or 0.0) if stated is None else stated)
    return rows
