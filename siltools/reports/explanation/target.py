"""How a SIF's target came about."""

import itertools
from collections.abc import Iterator

from siltools.model.notation import rrf_text, scientific
from siltools.model.results.status import SifStatus
from siltools.model.results.targets import Determination, LopaStep, RiskGraphStep
from siltools.reports.content.words import label_words, method_words
from siltools.reports.explanation.parts import Grid, Line, Part, section, shown
from siltools.reports.results import Views

VIEWS = (Determination, RiskGraphStep, LopaStep)
_LOPA = (
    "LOPA: RRF = frequency · enabling · modifiers · Π layer PFDs / tolerable frequency. "
    "Scenarios add up within a category, and the worst category holds."
)


def target(status: SifStatus, views: Views, policy: str) -> list[Part]:
    def role(row: Determination) -> str:
        if row.method == status.target_method:
            return "sets the target"
        return "counts" if row.counts else "informs only"

    methods = [
        (
            method_words(row.method),
            label_words(row.label),
            shown(row.required_rrf, rrf_text),
            role(row),
            row.basis,
        )
        for row in views[Determination]
    ]
    table = Grid(("Method", "Requires", "RRF", "Role", "Basis"), methods, ("Basis",))
    return section(f"Target, by the {policy} policy", [table, *_graphs(views), *_lopas(views)])


def _graphs(views: Views) -> Iterator[Part]:
    for scenario, steps in itertools.groupby(views[RiskGraphStep], lambda step: step.scenario_id):
        path = (f"{step.parameter} {step.chosen}" for step in steps if step.chosen)
        yield Line(f"Risk graph, scenario {scenario}: {' → '.join(path)}")


def _lopas(views: Views) -> Iterator[Part]:
    if views[LopaStep]:
        yield Line(_LOPA)
    for scenario, group in itertools.groupby(views[LopaStep], lambda step: step.scenario_id):
        steps = list(group)
        yield Line(f"LOPA, scenario {scenario} ({steps[0].category})")
        for step in steps:
            factor = "" if step.credited is None else f"× {scientific(step.credited)}"
            name = "The SIF, to make it tolerable" if step.kind == "sif" else step.name
            text = f"{factor:<10} {name}: {scientific(step.frequency)} a year"
            yield Line(f"{text} ({step.reason.rstrip('.')})" if step.reason else text, 1)
