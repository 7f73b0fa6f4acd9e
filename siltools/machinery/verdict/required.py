"""What a machine function is judged by: the highest demand of the two standards and the user."""

from collections.abc import Iterator
from dataclasses import dataclass

from siltools.machinery.levels import least_pl_for, sil_of_pl
from siltools.machinery.panel import Panel, View, pool
from siltools.machinery.required import needs_other_measures
from siltools.model.machine_case import MachineCase
from siltools.model.notation import scientific
from siltools.model.results.machines import MachineAssessor, MachineDegree, MachineParameter
from siltools.model.results.row import Row


@dataclass(frozen=True)
class Demand:
    panel: Panel | None
    assigned_pl: str
    assigned_sil: int | None

    @property
    def matrix_sil(self) -> int | None:
        return self.panel.strictest.sil if self.panel and self.panel.strictest else None

    @property
    def sil(self) -> int | None:
        sils = (self.matrix_sil, self.assigned_sil)
        return max((sil for sil in sils if sil is not None), default=None)

    @property
    def pls(self) -> dict[str, str]:
        """The PL that each source asks for, or nothing. A SIL asks for the least that meets it."""
        by_sil = "" if self.assigned_sil is None else least_pl_for(self.assigned_sil)
        return {
            "iso13849": self.panel.graph.pl if self.panel else "",
            "iec62061": "" if self.matrix_sil is None else least_pl_for(self.matrix_sil),
            "assigned": max(self.assigned_pl, by_sil),
        }

    @property
    def pl(self) -> str:
        return max(self.pls.values())

    @property
    def source(self) -> str:
        return next((name for name, pl in self.pls.items() if pl and pl == self.pl), "")

    @property
    def standards_agree(self) -> bool | None:
        if self.panel is None or self.matrix_sil is None:
            return None
        return sil_of_pl(self.panel.graph.pl) == self.matrix_sil


def demand_of(case: MachineCase) -> Demand:
    rows = case.assessments
    return Demand(
        pool(rows),
        max((row.required_pl for row in rows), default=""),
        max((row.machine_sil for row in rows if row.machine_sil is not None), default=None),
    )


def demand_rows(function_id: str, demand: Demand) -> Iterator[Row]:
    if not (panel := demand.panel):
        return
    for pl, degree in panel.graph.degrees.items():
        yield MachineDegree(function_id=function_id, pl=pl, degree=degree)
    for (name, pooled), chosen in zip(panel.parameters.items(), panel.graph.path, strict=True):
        yield MachineParameter(
            function_id=function_id,
            parameter=name,
            chosen=chosen,
            low_degree=pooled.low,
            high_degree=pooled.high,
            disagreement=panel.disagreement[name],
        )
    for name, score in panel.strictest.scores.items() if panel.strictest else ():
        yield MachineParameter(
            function_id=function_id,
            parameter=name,
            chosen=str(score),
            disagreement=panel.disagreement[name],
        )
    for view in panel.views:
        yield MachineAssessor(
            function_id=function_id,
            assessor=view.row.assessor,
            weight=view.weight,
            s=view.parameters["s"].position,
            f=view.parameters["f"].position,
            p=view.parameters["p"].position,
            graph_pl=view.graph.pl,
            fuzzy_pl=view.graph.fuzzy_pl,
            risk_class=view.risk_class,
            sil=view.sil,
        )


def demand_steps(demand: Demand) -> Iterator[tuple[str, str]]:
    """Yield the subject and the account of each step to the required level."""
    if panel := demand.panel:
        graph = panel.graph
        if len(panel.views) > 1:
            alone = ", ".join(f"{assessor_name(v)} {v.graph.pl}" for v in panel.views)
            dispute = f"differ most on {panel.most_disputed}" if panel.most_disputed else "agree"
            yield (
                "assessors",
                f"{len(panel.views)} are pooled, and {dispute}. PLr of each: {alone}.",
            )
        floor = " A pool is never below the weighted median of their own." * (len(panel.views) > 1)
        yield "ISO 13849-1 risk graph", f"{', '.join(graph.path)} give PLr {graph.pl}.{floor}"
        degrees = ", ".join(f"{pl} {degree:.2g}" for pl, degree in graph.degrees.items() if degree)
        yield (
            "fuzzy risk graph",
            f"The degrees ({degrees}) centre on PFH {scientific(graph.fuzzy_pfh)}/h, which is "
            f"PL {graph.fuzzy_pl}. This informs, and does not decide.",
        )
        if view := panel.strictest:
            whose = f"The highest is {assessor_name(view)}'s. " if len(panel.views) > 1 else ""
            yield "IEC 62061 matrix", whose + _matrix_words(view)
    assigned = [f"PL {demand.assigned_pl}"] if demand.assigned_pl else []
    assigned += [f"SIL {demand.assigned_sil}"] if demand.assigned_sil is not None else []
    if assigned:
        yield "assigned", f"The table asks for {' and '.join(assigned)}."
    if demand.pl:
        also = f", and SIL {demand.sil}" if demand.sil else ""
        yield "required level", f"The highest demand holds: PL {demand.pl}{also}."


def assessor_name(view: View) -> str:
    return view.row.assessor or "the unnamed assessor"


def _matrix_words(view: View) -> str:
    se, *others = view.scores.values()
    result = f"SIL {view.sil}" if view.sil else "no SIL"
    if needs_other_measures(se, sum(others)):
        result += ", but other measures"
    return f"Se {se} and class {' + '.join(map(str, others))} = {sum(others)} give {result}."
