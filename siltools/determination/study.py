"""A SIF's scenarios, each put through the methods that it has the inputs for."""

from dataclasses import dataclass

from siltools.determination.graph import GraphPath, follow_graph
from siltools.determination.inputs import graph_inputs, lopa_inputs, matrix_inputs
from siltools.determination.lopa import Worksheet, worksheet_of
from siltools.determination.site_tables import matrix_cell
from siltools.model.case import SifCase
from siltools.model.tables.hazards import MatrixCell, Scenario


@dataclass(frozen=True)
class Study:
    """Each method's results, by the scenario's place among the SIF's hazards."""

    paths: dict[int, GraphPath]
    cells: dict[int, MatrixCell]
    sheets: dict[int, Worksheet]
    unassessed: tuple[Scenario, ...]
    """Those that no method has the inputs for."""
    own_tags: tuple[str, ...]
    """The SIF's id and its elements' tags, which earn no credit as layers."""


def study_of(case: SifCase) -> Study:
    """Evaluate a valid SIF's scenarios. A cell that cannot be looked up raises ``RatingError``."""
    criteria, overlap = case.criteria, case.settings.fuzzy_overlap
    own_tags = case.own_tags
    paths, cells, sheets, unassessed = {}, {}, {}, []
    for place, hazard in enumerate(case.hazards):
        scenario = hazard.scenario
        if graph_inputs(hazard, criteria).complete:
            paths[place] = follow_graph(scenario, criteria.calibration, overlap)
        if matrix_inputs(hazard, criteria).complete:
            cells[place] = matrix_cell(scenario, criteria.matrix)
        if lopa_inputs(hazard, criteria).complete:
            sheets[place] = worksheet_of(hazard, criteria, own_tags, overlap)
        if not (place in paths or place in cells or place in sheets):
            unassessed.append(scenario)
    return Study(paths, cells, sheets, tuple(unassessed), own_tags)
