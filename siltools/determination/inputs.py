"""Which methods a scenario has the inputs for."""

from dataclasses import dataclass

from siltools.determination.graph import blanks_for_graph
from siltools.model.case import Criteria, Hazard


@dataclass(frozen=True)
class Inputs:
    """How far a scenario has filled in one method's columns."""

    name: str
    """The method, as a sentence names it."""
    begun: bool
    """Whether something is given that only this method reads."""
    blanks: tuple[str, ...]
    """What it still needs."""

    @property
    def complete(self) -> bool:
        return self.begun and not self.blanks


def graph_inputs(hazard: Hazard, criteria: Criteria) -> Inputs:
    scenario = hazard.scenario
    begun = any((scenario.exposure, scenario.avoidance, scenario.demand_rate))
    return Inputs("the risk graph", begun, tuple(blanks_for_graph(scenario, criteria.calibration)))


def matrix_inputs(hazard: Hazard, criteria: Criteria) -> Inputs:
    """A HAZOP ranks its risks by severity and likelihood too, so only a matrix makes it ours."""
    scenario = hazard.scenario
    blanks = tuple(name for name in ("severity", "likelihood") if getattr(scenario, name) is None)
    return Inputs("the risk matrix", bool(criteria.matrix and scenario.likelihood), blanks)


def lopa_inputs(hazard: Hazard, criteria: Criteria) -> Inputs:
    scenario = hazard.scenario
    cells = (
        scenario.initiating_frequency,
        scenario.enabling,
        scenario.modifiers,
        scenario.tolerable_frequency,
    )
    blanks = ["initiating_frequency"] if scenario.initiating_frequency is None else []
    if scenario.tolerable_frequency is None and not (criteria.tolerable and scenario.severity):
        blanks.append("tolerable_frequency")
    begun = bool(hazard.layers) or any(cell is not None for cell in cells)
    return Inputs("LOPA", begun, tuple(blanks))


def all_inputs(hazard: Hazard, criteria: Criteria) -> list[Inputs]:
    return [inputs(hazard, criteria) for inputs in (graph_inputs, matrix_inputs, lopa_inputs)]
