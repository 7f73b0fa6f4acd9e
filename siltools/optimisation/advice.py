"""Everything that a run says about what to do with a SIF."""

from dataclasses import replace

from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.results.designs import DesignSearch
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.target import Target
from siltools.model.wording import listed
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
        found = design_rows(case, target, (demand_frequency or 0.0) if stated is None else stated)
        rows += (_with_caveat(row, case) if isinstance(row, DesignSearch) else row for row in found)
    return rows


def _with_caveat(search: DesignSearch, case: SifCase) -> DesignSearch:
    if not (names := listed(other.sif.sif_id for other in case.dependants)):
        return search
    words = f"No design is held to the risk ratio of {names}: run again with the one you choose."
    return replace(search, outcome=f"{search.outcome} {words}".strip())
