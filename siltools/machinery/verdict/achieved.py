"""What a machine function's subsystems achieve together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from siltools.machinery.levels import pl_of_pfh, sil_of_pl
from siltools.machinery.subsystems import SubsystemLevel, rate_subsystem
from siltools.model.machine_case import Block, MachineCase, MachineSubsystemPlan
from siltools.model.quantities import HOURS_PER_YEAR
from siltools.model.results.machines import MachineBlock, MachineSubsystem
from siltools.model.results.row import Row


@dataclass(frozen=True)
class Attained:
    subsystems: tuple[tuple[MachineSubsystemPlan, SubsystemLevel], ...]
    worn_early: tuple[Block, ...]
    """The parts whose T10d comes before the mission's end."""

    @property
    def shortfalls(self) -> list[str]:
        pairs = self.subsystems
        return [f"in {plan.name}, {need}" for plan, level in pairs for need in level.shortfalls]

    @property
    def pfh(self) -> float | None:
        """The sum over the subsystems [1/h], if each has what its category needs."""
        if self.shortfalls:
            return None
        return math.fsum(level.pfh or 0.0 for _, level in self.subsystems)

    @property
    def pl(self) -> str:
        if self.pfh is None:
            return ""
        return min(pl_of_pfh(self.pfh), *(level.pl for _, level in self.subsystems))

    @property
    def sil(self) -> int:
        return min(sil_of_pl(self.pl), *(level.sil for _, level in self.subsystems))

    @property
    def is_estimate(self) -> bool:
        return self.pfh is not None and any(level.is_estimate for _, level in self.subsystems)


def attain(case: MachineCase) -> Attained | None:
    """Return what a valid function achieves, or ``None`` if it has no parts yet."""
    plans, years = case.subsystems, case.mission_time / HOURS_PER_YEAR
    if not plans:
        return None
    return Attained(
        tuple((plan, rate_subsystem(plan, case.mission_time, case.settings)) for plan in plans),
        tuple(block for plan in plans for block in plan.blocks if (block.t10d or math.inf) < years),
    )


def attained_rows(function_id: str, attained: Attained) -> Iterator[Row]:
    total = attained.pfh
    for plan, level in attained.subsystems:
        yield MachineSubsystem(
            function_id=function_id,
            subsystem=plan.name,
            method=level.method,
            category=plan.category or _declared_category(plan),
            architecture=plan.architecture or None,
            mttfd=level.mttfd,
            dc_avg=level.dc_avg,
            ccf_score=plan.ccf_score,
            t10d=min((block.t10d for block in plan.blocks if block.t10d), default=None),
            pl=level.pl or None,
            sil=level.sil,
            pfh=level.pfh,
            pfh_is_estimate=level.is_estimate,
            fuzzy_pfh=level.fuzzy_pfh,
            share=(level.pfh or 0.0) / total if total else None,
            basis=level.basis,
        )
        for block in plan.blocks:
            yield MachineBlock(
                function_id=function_id,
                subsystem=plan.name,
                channel=_channel(block, plan),
                part=block.name,
                device_id=block.device.device_id if block.device else None,
                mttfd=block.mttfd,
                dc=block.row.dc,
                b10d=block.b10d,
                nop=block.nop,
                t10d=block.t10d,
                pfh=block.pfh,
                pl=block.pl or None,
            )


def _declared_category(plan: MachineSubsystemPlan) -> str | None:
    return plan.bought[0].category or None if len(plan.blocks) == len(plan.bought) == 1 else None


def _channel(block: Block, plan: MachineSubsystemPlan) -> str:
    places = [str(number) for number, channel in enumerate(plan.channels, 1) if block in channel]
    return "test" if block in plan.test_channel else "all" if len(places) > 1 else "".join(places)
