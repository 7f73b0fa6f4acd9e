"""Asks where a function lacks its sensor, its logic or its final element."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from siltools.model.case import SubsystemPlan
from siltools.model.fields import Record, fold
from siltools.model.machine_case import Block, MachineSubsystemPlan
from siltools.model.results.findings import Finding, finding
from siltools.model.roles import ROLES, is_pilot, roles_of

_MACHINE_ROLES = ("input", "logic", "output")


def check_sif_parts(name: str, plans: Sequence[SubsystemPlan]) -> Iterator[Finding]:
    found: set[int] = set()
    for plan in plans:
        parts = [(f"{p.device.device_id} {p.device.description}", p.row.tag) for p in plan.parts]
        if not all(itertools.starmap(is_pilot, parts)):
            found |= roles_of(plan.name, parts)
    if plans:
        yield from _lacking(name, ROLES, found, plans[0].parts[0].row)


def check_machine_parts(name: str, plans: Sequence[MachineSubsystemPlan]) -> Iterator[Finding]:
    def words(block: Block) -> str:
        return (block.device.device_role if block.device else "") or block.row.device_id

    found: set[int] = set()
    for plan in plans:
        # In a machine, a solenoid valve is itself the output.
        named = "output" if is_pilot(plan.name, "") else plan.name
        found |= roles_of(named, ((words(block), block.row.tag) for block in plan.blocks))
    if plans and plans[0].blocks:
        yield from _lacking(name, _MACHINE_ROLES, found, plans[0].blocks[0].row)


def _lacking(name: str, roles: Sequence[str], found: set[int], row: Record) -> Iterator[Finding]:
    if not (missing := " or ".join(role for at, role in enumerate(roles) if at not in found)):
        return
    message = (
        f"No {missing} is found among the subsystems of {name}. Whatever is left out counts as "
        f"perfect. Add its rows, or name the subsystems {roles[0]}, {roles[1]} and {roles[2]}."
    )
    code = "incomplete_function"
    question = finding(code, message, row, "subsystem", subject=missing, values=[fold(name)])
    # The column of a wide sheet's subsystem is its header, so none is lacking.
    yield replace(question, typed=question.typed or "")
