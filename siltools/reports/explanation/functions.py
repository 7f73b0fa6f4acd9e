"""Explains one SIF or machine function from a run's stored rows. Nothing is recomputed."""

import difflib
import itertools
import json
from collections.abc import Iterator

from siltools.model.errors import UnusableError
from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.results.designs import Headroom, Remedy
from siltools.model.results.doubt import Sensitivity, Spread
from siltools.model.results.findings import Finding
from siltools.model.results.inputs import SifInput
from siltools.model.results.machines import MachineStatus, MachineStep
from siltools.model.results.plant import SifCredit
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.model.wording import listed
from siltools.reports.content.hazards import read_hazards
from siltools.reports.content.words import factor_words, method_words
from siltools.reports.explanation import hardware, target
from siltools.reports.explanation.parts import (
    Grid,
    Heading,
    Line,
    Part,
    basis,
    section,
    shown,
)
from siltools.reports.explanation.scenario import in_the_plant, scenario
from siltools.reports.explanation.service import STANDING_WORDS, in_service, operation_of
from siltools.reports.questions import asked_once
from siltools.reports.results import Results, Views

_DRIVERS_SHOWN = 5


def explain(results: Results, name: str) -> list[Part]:
    """Return the explanation of each SIF, machine function or scenario that has this id."""
    machines = results.read([MachineStatus])[MachineStatus]
    parts: list[Part] = []
    if status := results.by_id.get(fold(name)):
        parts += _sif(results, status)
    for machine in machines:
        if fold(machine.function_id) == fold(name):
            parts += _machine(results, machine)
    hazards = read_hazards(results)
    for hazard in hazards:
        if fold(hazard.scenario_id) == fold(name):
            parts += scenario(results, hazard)
    if not parts:
        ids = [*(row.sif_id for row in results.statuses), *(row.function_id for row in machines)]
        ids += [hazard.scenario_id for hazard in hazards]
        known = {fold(each): each for each in ids}
        near = difflib.get_close_matches(fold(name), known, n=3, cutoff=0.4) or list(known)[:3]
        hint = f" Among its ids: {', '.join(known[each] for each in near)}." if near else ""
        if went := results.moves.get(fold(name)):
            hint = f" It went in run {went[0].run_id}: add --run {went[0].run_id - 1}."
        raise UnusableError(
            f"Run {results.run.run_id} has no SIF or function '{name}', nor such a scenario.{hint}"
        )
    return parts


def _verdict(
    results: Results, name: str, status: SifStatus | MachineStatus, standing: str = ""
) -> Iterator[Part]:
    run = results.run
    yield Heading(f"{name}: {status.verdict}{standing}")
    if status.description:
        yield Line(status.description)
    yield Line(status.reason)
    later = "" if results.is_latest else f", which run {results.runs[-1].run_id} has superseded"
    when = f"{run.started_at:%Y-%m-%d %H:%M} UTC"
    yield Line(f"{run.project}, run {run.run_id} of {when}{later}; hash {run.run_hash[:16]}")
    for move in results.moves.get(fold(name), [])[:1]:
        yield Line(f"Its status has been {move.new_status} since run {move.run_id}: {move.cause}")
    yield from section("Questions", _questions(results.read([Question], sif_id=name)))


def _questions(views: Views) -> Iterator[Part]:
    for asked in asked_once(views[Question]):
        row = asked.first
        yield Line(": ".join(filter(None, (row.question_id, row.place, row.message))))
        yield Line(f"Answer: {asked.answer}" if asked.answer else "It is open.", 1)


def _sif(results: Results, status: SifStatus) -> list[Part]:
    kinds = (*target.VIEWS, *hardware.VIEWS, Remedy, Headroom, Spread, Sensitivity)
    credits = results.read([SifCredit], credited_sif_id=status.sif_id)[SifCredit]
    helped = listed(sorted({row.sif_id for row in credits if row.sif_id}))
    views = results.read((*kinds, Finding, SifInput), sif_id=status.sif_id)
    settings = json.loads(results.run.settings)
    advice = "What would mend it" if status.status == "fail" else "Room to spare"
    operation = operation_of(results, status.sif_id)
    standing = f"; in service: {STANDING_WORDS[operation.standing]}" if operation else ""
    return [
        *_verdict(results, status.sif_id, status, standing),
        *section("In service", in_service(results, operation) if operation else ()),
        *section(advice, _advice(views, helped)),
        *target.target(status, views, settings["policy"]),
        *hardware.hardware(status, views, settings["architecture"]),
        *in_the_plant(results, status),
        *section("Uncertainty", _doubt(status, views)),
        *basis(views, machine=False),
    ]


def _advice(views: Views, helped: str) -> Iterator[Part]:
    for remedy in views[Remedy]:
        figures = (
            shown(remedy.pfd_avg, lambda pfd: f"PFDavg {scientific(pfd)}"),
            shown(remedy.pfh, lambda pfh: f"PFH {scientific(pfh)}/h"),
        )
        then = f" Then: {', '.join(filter(None, figures))}." if any(figures) else ""
        yield Line(f"{remedy.change.rstrip('.')}.{then}")
        if remedy.assumption:
            yield Line(remedy.assumption, 1)
    limited = sorted((row.factor, row.device_id) for row in views[Headroom] if row.factor)
    if limited:
        rises = ", ".join(f"{device} {factor_words(factor)}" for factor, device in limited)
        yield Line(f"Any one λDU may rise this far before the point value fails: {rises}")
        if helped:
            yield Line(f"{helped} may fail sooner, by the credit for this SIF.", 1)


def _doubt(status: SifStatus, views: Views) -> Iterator[Part]:
    if not views[Spread]:
        return
    if status.p_meets_target is not None:
        error = shown(status.p_meets_target_se, " (standard error {:.1%})".format)
        yield Line(f"{status.p_meets_target:.1%} of the draws meet the target{error}.")
    rows = [
        (
            method_words(row.method),
            row.quantity,
            *map(scientific, (row.mean, row.sd, row.p10, row.p50, row.p90)),
            f"{row.draws:,}",
        )
        for row in views[Spread]
    ]
    yield Grid(("Method", "Quantity", "Mean", "SD", "P10", "P50", "P90", "Draws"), rows)
    for quantity, indices in itertools.groupby(views[Sensitivity], lambda row: row.quantity):
        largest = sorted(indices, key=lambda row: -row.first_order)[:_DRIVERS_SHOWN]
        drivers = ", ".join(f"{row.source_id} {row.field} {row.first_order:.0%}" for row in largest)
        yield Line(f"Shares of the variance of {quantity}: {drivers}")


def _machine(results: Results, status: MachineStatus) -> list[Part]:
    steps = results.read([MachineStep], function_id=status.function_id)[MachineStep]
    views = results.read((Finding, SifInput), sif_id=status.function_id)
    parts = list(_verdict(results, status.function_id, status))
    for stage, some in itertools.groupby(steps, lambda step: step.stage):
        lines = (Line(f"{step.subject}: {step.account}") for step in some)
        parts += section(f"{stage.capitalize()} level", lines)
    return [*parts, *basis(views, machine=True)]
