"""What one scenario needs from a SIF, whether it has one or not."""

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from siltools.determination.credit import credit_layers
from siltools.determination.graph import follow_graph
from siltools.determination.inputs import graph_inputs, lopa_inputs, matrix_inputs
from siltools.determination.lopa import TINY, mitigated_frequency, worksheet_of
from siltools.determination.ratings import RatingError
from siltools.determination.site_tables import matrix_cell
from siltools.model.bands import level_label, level_of_rrf, level_of_sil, level_sil
from siltools.model.case import Criteria, Hazard
from siltools.model.notation import scientific
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hazards import Scenario

# Worksheets round their results to two digits or so.
_STATED_TOLERANCE = 0.05


@dataclass(frozen=True)
class ScenarioNeed:
    """A scenario at its point values. A method that it lacks the inputs for gives ``None``."""

    required_rrf: float | None
    """By LOPA [-]."""
    mitigated_frequency: float | None
    """Of the consequence, with its layers and no SIF [1/yr]."""
    graph_label: str | None
    findings: tuple[Finding, ...]
    """Where the file's own results differ from ours."""
    level: int | None = None
    """The highest level, -1 to 5, of LOPA, the crisp graph and the matrix."""


def scenario_need(hazard: Hazard, criteria: Criteria, tags: Collection[str] = ()) -> ScenarioNeed:
    """Return a scenario's need. ``tags`` are those of its SIFs' elements, which earn no credit.

    A cell that cannot be looked up is left to validation to report.
    """
    scenario, own = hazard.scenario, (*hazard.scenario.sif_id, *tags)
    rrf = frequency = graph = matrix = None
    if scenario.initiating_frequency is not None:
        frequency = float(mitigated_frequency(scenario, credit_layers(hazard, own)))
    with contextlib.suppress(RatingError):
        if lopa_inputs(hazard, criteria).complete:
            rrf = float(worksheet_of(hazard, criteria, own).rrf())
    with contextlib.suppress(RatingError):
        if graph_inputs(hazard, criteria).complete:
            graph = follow_graph(scenario, criteria.calibration).level
    with contextlib.suppress(RatingError):
        if matrix_inputs(hazard, criteria).complete:
            matrix = level_of_sil(matrix_cell(scenario, criteria.matrix).sil)
    lopa = None if rrf is None else int(level_of_rrf(rrf))
    levels = [level for level in (lopa, graph, matrix) if level is not None]
    return ScenarioNeed(
        rrf,
        frequency,
        None if graph is None else level_label(graph),
        tuple(_against_stated(scenario, rrf, levels)),
        max(levels, default=None),
    )


def _against_stated(scenario: Scenario, rrf: float | None, levels: list[int]) -> Iterator[Finding]:
    def differs(column: str, name: str, stated: float, ours: float) -> Finding:
        message = (
            f"The file gives scenario {scenario.scenario_id} a required {name} of "
            f"{scientific(stated)}, and its inputs give {scientific(ours)}, which is used."
        )
        return finding("stated_result_differs", message, scenario, column)

    if rrf is not None:
        # Where nothing is needed, worksheets write 1, 0 or the ratio itself.
        stated = scenario.stated_rrf
        if stated is not None and max(stated, rrf) > 1 and _apart(stated, rrf):
            yield differs("stated_rrf", "RRF", stated, rrf)
        stated, pfd = scenario.stated_pfd, 1 / max(rrf, TINY)
        if stated is not None and min(stated, pfd) < 1 and _apart(stated, pfd):
            yield differs("stated_pfd", "PFD", stated, pfd)
    sils = [level_sil(level) for level in levels]
    if sils and scenario.stated_sil is not None and scenario.stated_sil not in sils:
        yield differs("stated_sil", "SIL", scenario.stated_sil, max(sils))


def _apart(stated: float, ours: float) -> bool:
    return abs(stated - ours) > _STATED_TOLERANCE * ours
