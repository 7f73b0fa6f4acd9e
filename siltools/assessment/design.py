"""From a SIF's rows to the numbers that the models take."""

import functools
from collections.abc import Callable, Collection, Sequence, Set
from typing import TypeAlias

import numpy as np

from siltools.model.case import (
    GroupPlan,
    Part,
    SifCase,
    SubsystemPlan,
    declared_pfd,
    detected_rate,
    undetected_rate,
)
from siltools.model.frozen import by_identity
from siltools.model.quantities import Numbers, Quantity, Resolve, point
from siltools.verification import Design, Element, Group, NotApplicable, Subsystem
from siltools.verification.convention import INPUTS, RESTORATION
from siltools.verification.models import DEFINITIONS, definition_for

_UsedBy: TypeAlias = Callable[[GroupPlan], Collection[str]]
_EVERYTHING = INPUTS | {"beta", "lambda_s"}


def design_of(case: SifCase, resolve: Resolve = point) -> Design:
    """Return a SIF's hardware with each cell resolved: to its point value, or to its draws."""
    return _point_design(case) if resolve is point else _design(case, resolve, _everything)


@by_identity(64)
def _point_design(case: SifCase) -> Design:
    return _in_series(case, list(map(_point_subsystem, case.subsystems)))


@by_identity(256)
def _point_subsystem(plan: SubsystemPlan) -> Subsystem:
    """A trial of a change keeps the other subsystems as they are."""
    return _subsystem(plan, point, _everything)


def _everything(_: GroupPlan) -> Set[str]:
    return _EVERYTHING


def sampled_measure(case: SifCase, model: str, resolve: Resolve) -> Numbers:
    """Return the PFDavg [-], or the PFH [1/h] in high or continuous demand, for each draw.

    Only the cells that the figure depends on are resolved. Where none of them is uncertain, the
    result is the point figure. Raises ``NotApplicable`` where the model does not fit.
    """
    measure = case.sif.mode.measure
    design = _design(case, resolve, lambda group: _inputs_used(model, measure, group))
    definition = DEFINITIONS[model]
    return (definition.sampled or definition.figure)(design, measure)


def deciding_draws(case: SifCase, model: str, resolve: Resolve) -> tuple[Numbers, str]:
    """Return ``sampled_measure``, or else that of ``exact`` and why the model does not fit.

    A model may fit the point values and not every draw.
    """
    try:
        return sampled_measure(case, model, resolve), ""
    except NotApplicable as why:
        return sampled_measure(case, "exact", resolve), str(why)


def _inputs_used(model: str, measure: str, group: GroupPlan) -> Set[str]:
    """Return what a model reads of a group, besides the undetected rates."""
    voting = group.voting
    devices = [part.device for channel in group.channels for part in channel]
    if voting.redundant and any(map(declared_pfd, devices)):
        return INPUTS | {"beta"}  # A declared PFD's term takes the channels' whole exposure.
    used = {*definition_for(model, voting).reads(voting, measure), "beta"}
    if model == "exact":
        used.add("p_tif")  # It counts for 1oo2D too.
    if not any(device.lambda_dd or (device.lambda_d and device.dc) for device in devices):
        used -= {*RESTORATION, "beta_d"}
    return used if voting.redundant else used - {"beta", "beta_d"}


def _design(case: SifCase, resolve: Resolve, used_by: _UsedBy) -> Design:
    return _in_series(case, [_subsystem(plan, resolve, used_by) for plan in case.subsystems])


def _in_series(case: SifCase, subsystems: Sequence[Subsystem]) -> Design:
    return Design(subsystems, case.mission, switchover_coverage=case.settings.switchover_coverage)


def _subsystem(plan: SubsystemPlan, resolve: Resolve, used_by: _UsedBy) -> Subsystem:
    groups = [_group(group, resolve, used_by(group)) for group in plan.groups]
    beta = _largest(plan.betas, resolve if plan.voting and plan.voting.redundant else point)
    return Subsystem(groups, voting=plan.voting, beta=beta, name=plan.name)


def _group(plan: GroupPlan, resolve: Resolve, used: Collection[str]) -> Group:
    # By identity, as a part holds mappings that are slow to compare.
    parts = {id(part): part for channel in plan.channels for part in channel}
    elements = {key: _element(part, resolve, used) for key, part in parts.items()}
    return Group(
        plan.voting,
        [[elements[id(part)] for part in channel] for channel in plan.channels],
        beta=_largest(plan.betas, resolve if "beta" in used else point),
        beta_d=_largest(plan.betas_d or plan.betas, resolve if "beta_d" in used else point),
        name=plan.name,
    )


def _largest(cells: Sequence[Quantity], resolve: Resolve) -> Numbers:
    largest: Numbers = functools.reduce(np.maximum, map(resolve, cells or [0.0]))
    return largest


def _element(part: Part, resolve: Resolve, used: Collection[str]) -> Element:
    row, device = part.row, part.device

    def value(name: str, cell: Quantity | None, blank: float = 0.0) -> Numbers:
        return blank if cell is None else (resolve if name in used else point)(cell)

    ptc = value("ptc", row.ptc, blank=1.0)
    partial: Numbers = 0.0
    if row.partial_interval and row.partial_coverage and "partial_coverage" in used:
        partial = np.minimum(resolve(row.partial_coverage), ptc)
    return Element(
        undetected_rate(device, resolve),
        row.test_interval or 0.0,
        ptc=ptc,
        partial_interval=row.partial_interval or None,
        partial_coverage=partial,
        test_offset=row.test_offset or 0.0,
        lambda_dd=detected_rate(device, resolve if "lambda_dd" in used else point),
        lambda_su=value("lambda_s", device.lambda_su),
        lambda_sd=value("lambda_s", device.lambda_sd),
        mttr=value("mttr", row.mttr),
        mrt=value("mrt", row.mttr if row.mrt is None else row.mrt),
        p_tif=value("p_tif", device.p_tif),
        pfd=declared_pfd(device),
        device_type=device.device_type or "B",
        hft=device.hft or 0,
        systematic_capability=device.systematic_capability,
    )
