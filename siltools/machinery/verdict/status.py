"""All results of one machine function: what it needs, what it achieves, and the verdict."""

import dataclasses
from collections.abc import Iterator

from siltools.machinery.levels import PFH_LIMITS, pl_of_pfh, pl_words
from siltools.machinery.verdict.achieved import Attained, attain, attained_rows
from siltools.machinery.verdict.findings import machine_findings
from siltools.machinery.verdict.required import Demand, demand_of, demand_rows, demand_steps
from siltools.model.machine_case import MachineCase
from siltools.model.notation import scientific
from siltools.model.results.machines import MachineStatus, MachineStep
from siltools.model.results.row import Row


def assess_machine(case: MachineCase) -> list[Row]:
    """Return a function's results and findings; only its status, if it is invalid."""
    name = case.function_id
    status = MachineStatus(function_id=name, description=case.description, status="", reason="")
    if case.errors:
        more = f" (and {len(case.errors) - 1} more in findings)" if case.errors[1:] else ""
        return [dataclasses.replace(status, status="invalid", reason=case.errors[0] + more)]
    demand, attained = demand_of(case), attain(case)
    verdict, reason = _judge(demand, attained)
    status = _with_demand(dataclasses.replace(status, status=verdict, reason=reason), demand)
    if attained:
        status = dataclasses.replace(
            status,
            achieved_pl=attained.pl or None,
            achieved_sil=attained.sil,
            pfh=attained.pfh,
            pfh_is_estimate=attained.is_estimate,
        )
    steps = [("required", *step) for step in demand_steps(demand)]
    steps += [("achieved", *step) for step in _attained_steps(attained)] if attained else []
    return [
        status,
        *demand_rows(name, demand),
        *(attained_rows(name, attained) if attained else ()),
        *(
            MachineStep(function_id=name, step=step, stage=stage, subject=subject, account=account)
            for step, (stage, subject, account) in enumerate(steps, 1)
        ),
        *(dataclasses.replace(f, sif_id=name) for f in machine_findings(case, demand, attained)),
    ]


def _with_demand(status: MachineStatus, demand: Demand) -> MachineStatus:
    status = dataclasses.replace(
        status,
        required_pl=demand.pl or None,
        required_by=demand.source or None,
        required_pfh=PFH_LIMITS.get(demand.pl),
        required_sil=demand.sil,
        standards_agree=demand.standards_agree,
    )
    if not (panel := demand.panel):
        return status
    return dataclasses.replace(
        status,
        graph_pl=panel.graph.pl,
        fuzzy_pl=panel.graph.fuzzy_pl,
        fuzzy_pfh=panel.graph.fuzzy_pfh,
        assessors=len(panel.views),
        most_disputed=panel.most_disputed,
    )


def _judge(demand: Demand, attained: Attained | None) -> tuple[str, str]:
    if attained is None:
        if not demand.pl:
            return "no_design", "Neither parts nor a required level are given yet."
        return "no_design", f"Needs PL {demand.pl}. Add its rows to the machine_parts table."
    if attained.shortfalls:
        return "fail", f"Reaches no PL: {'; '.join(attained.shortfalls)}."
    reached = f"Reaches {pl_words(attained.pl)} with {_pfh_words(attained)}"
    if not demand.pl:
        return "no_target", f"No required level. {reached}."
    if attained.pl < demand.pl:
        weak = [
            f"{plan.name} has {pl_words(level.pl)}"
            for plan, level in attained.subsystems
            if level.pl < demand.pl
        ]
        if not weak:
            limit = scientific(PFH_LIMITS[demand.pl])
            weak = [f"the subsystems' PFHs must add up to less than {limit}/h"]
        return "fail", f"Misses PL {demand.pl}: {'; '.join(weak)}. {reached}."
    if attained.sil < (demand.sil or 0):
        weak = [plan.name for plan, level in attained.subsystems if level.sil == attained.sil]
        limit = f"the claim limit of {', '.join(weak)} is SIL {attained.sil}"
        return "fail", f"Misses SIL {demand.sil}: {limit}. {reached}."
    goal = f"PL {demand.pl}" + (f" and SIL {demand.sil}" if demand.sil else "")
    worn = [block.name for block in attained.worn_early]
    condition = f", if these are replaced in time: {', '.join(dict.fromkeys(worn))}" if worn else ""
    return "pass", f"Meets {goal}{condition}. {reached}."


def _attained_steps(attained: Attained) -> Iterator[tuple[str, str]]:
    for plan, level in attained.subsystems:
        yield plan.name, level.basis
    if attained.pfh is not None:
        weakest = min(level.pl for _, level in attained.subsystems)
        yield (
            "whole function",
            f"The subsystems add up to {_pfh_words(attained)}, in the band of "
            f"{pl_words(pl_of_pfh(attained.pfh))}, and the weakest has {pl_words(weakest)}. "
            f"So the function has {pl_words(attained.pl)}.",
        )


def _pfh_words(attained: Attained) -> str:
    return f"{'an estimated ' * attained.is_estimate}PFH {scientific(attained.pfh or 0.0)}/h"
