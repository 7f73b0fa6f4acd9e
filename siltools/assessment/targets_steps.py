"""The steps of each scenario's risk graph and LOPA, for people to follow."""

from collections.abc import Iterator, Mapping

from siltools.determination.credit import claimed_pfd, layer_name
from siltools.determination.graph import GraphPath
from siltools.determination.lopa import TINY, Worksheet, cause_frequency
from siltools.model.bands import LEVEL_LABELS, level_label
from siltools.model.calibration import PARAMETERS
from siltools.model.case import SifCase
from siltools.model.quantities import point
from siltools.model.results.targets import LopaStep, RiskGraphStep


def graph_steps(case: SifCase, paths: Mapping[int, GraphPath]) -> Iterator[RiskGraphStep]:
    for place, path in paths.items():
        scenario = case.hazards[place].scenario
        names = (*PARAMETERS, "level")
        cells = (*(getattr(scenario, parameter) for parameter in PARAMETERS), None)
        chosen = (*path.path, level_label(path.level))
        classes = (*(scale.classes for scale in case.criteria.calibration.scales), LEVEL_LABELS)
        degrees = [reading.degrees for reading in path.readings]
        degrees.append({level_label(level): degree for level, degree in path.degrees.items()})
        for step, name in enumerate(names):
            yield RiskGraphStep(
                sif_id=case.sif.sif_id,
                scenario_id=scenario.scenario_id,
                step=step + 1,
                parameter=name,
                typed=str(cells[step]) if cells[step] else None,
                chosen=chosen[step],
                classes=classes[step],
                degrees=tuple(degrees[step].get(each, 0.0) for each in classes[step]),
            )


def lopa_steps(case: SifCase, sheet: Worksheet) -> list[LopaStep]:
    scenario = sheet.scenario
    steps: list[LopaStep] = []
    cause = float(cause_frequency(scenario))

    def add(kind: str, name: str, claimed: float | None, credited: float | None, why: str) -> None:
        before = steps[-1].frequency if steps else cause
        after = before if credited is None else before * credited
        steps.append(
            LopaStep(
                sif_id=case.sif.sif_id,
                scenario_id=scenario.scenario_id,
                category=sheet.category,
                step=len(steps) + 1,
                kind=kind,
                name=name,
                claimed=claimed,
                credited=credited,
                frequency=float(sheet.tolerance.frequency(point)) if kind == "sif" else after,
                reason=why,
            )
        )

    raised = cause > point(scenario.initiating_frequency or 0.0)
    why = "a control loop fails at 1e-5 an hour at least" if raised else ""
    add("cause", scenario.cause or "Initiating event", None, None, why)
    if scenario.enabling is not None:
        enabling = point(scenario.enabling)
        add("enabling", "Enabling condition", enabling, enabling, "")
    earned = {id(barrier.layers[0]): float(barrier.pfd(point)) for barrier in sheet.credit.barriers}
    reasons = {id(refusal.layer): refusal.reason for refusal in sheet.credit.refusals}
    for layer in sheet.credit.layers:
        claimed, credited = point(claimed_pfd(layer)), earned.get(id(layer), 1.0)
        add("layer", layer_name(layer), claimed, credited, reasons.get(id(layer), ""))
    if scenario.modifiers is not None:
        modifiers = point(scenario.modifiers)
        add("modifiers", "Conditional modifiers", modifiers, modifiers, "")
    rrf = float(sheet.rrf())
    add("sif", case.sif.sif_id, None, 1 / rrf if rrf > TINY else None, sheet.tolerance.basis)
    return steps
