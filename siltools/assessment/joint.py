"""The SIFs of one scenario taken together: how often they are all down, and why."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from siltools.assessment.design import design_of
from siltools.model.bands import DemandMode
from siltools.model.case import Part, SifCase, SubsystemPlan
from siltools.model.frozen import by_identity
from siltools.model.tags import tags_in
from siltools.model.wording import listed
from siltools.plant.equipment import Equipment, equipment_of
from siltools.plant.joint import joint_pfd
from siltools.plant.outages import bypassed
from siltools.plant.tagging import TaggedDesign, each_tag, tags_of

Bypasses: TypeAlias = Sequence[Sequence[str]]
"""Sets of tags that are out together, each of which gets a figure of its own."""
NO_BYPASS: Bypasses = ((),)
_MOST_NAMED = 5


@dataclass(frozen=True)
class Together:
    equipment: Equipment
    cause: tuple[int, ...]
    """The items that the cause is, or may be."""
    pfds: tuple[float, ...]
    """The joint PFD [-] under each bypass."""
    is_exact: bool

    @property
    def tags(self) -> list[str]:
        """The items that the SIFs share with each other, or with the cause."""
        return self.equipment.names({*self.cause, *self.equipment.shared})

    @property
    def why(self) -> str:
        """Why the joint PFD is more than the product of the SIFs' own, in words."""
        equipment, reasons = self.equipment, []
        if self.cause:
            users = dict.fromkeys(n for item in self.cause for n in equipment.items[item].sifs)
            cause = listed(equipment.names(self.cause))
            reasons.append(f"the cause, {cause}, is part of {listed(users)}")
        sharing: dict[tuple[str, ...], list[int]] = {}
        for item in equipment.shared:
            sharing.setdefault(equipment.items[item].sifs, []).append(item)
        for sifs, items in itertools.islice(sharing.items(), _MOST_NAMED):
            who = listed(sifs) if len(sifs) <= _MOST_NAMED else f"{len(sifs)} SIFs"
            reasons.append(f"{who} share {listed(equipment.names(items))}")
        reasons += ["more items are shared"] * (len(sharing) > _MOST_NAMED)
        names = [sif.name for sif in equipment.sifs]
        if not reasons and len(names) > 1:
            return f"{listed(names)} share no item, but age and are tested side by side"
        return ", and ".join(reasons)


def together(sifs: Sequence[SifCase], cause: str, bypasses: Bypasses = NO_BYPASS) -> Together:
    """Return the joint PFD of SIFs that each have one, given what the cell ``cause`` names."""
    equipment = equipment_for(sifs)
    joint = joint_pfd(equipment, cause, [bypassed(equipment, tags) for tags in bypasses])
    failed = tuple(item for items in equipment.named(cause) for item in items)
    return Together(equipment, failed, *joint)


def equipment_for(sifs: Sequence[SifCase]) -> Equipment:
    return equipment_of(list(map(_tagged, sifs)))


@by_identity(64)
def _tagged(case: SifCase) -> TaggedDesign:
    """A search tries many designs of one SIF beside the same credited ones."""
    return TaggedDesign(case.sif.sif_id, design_of(case), tags_of(case.subsystems))


def why_no_pfd(case: SifCase) -> str:
    """Return why a SIF cannot be part of a joint PFD, or nothing if it can."""
    if case.errors:
        return f"{case.sif.sif_id} is invalid"
    if not case.subsystems:
        return f"{case.sif.sif_id} has no hardware yet"
    low = case.sif.mode is DemandMode.LOW
    return "" if low else f"{case.sif.sif_id} is in {case.sif.mode} demand"


def item_keys(case: SifCase) -> set[str]:
    """Return the key of every tag that names one of a SIF's items."""
    return {key for t in each_tag(tags_of(case.subsystems)) for key in (t.key, t.family) if key}


def uses(case: SifCase, *cells: str) -> bool:
    """Return whether any of these cells names an item of the SIF."""
    return any(cells) and not tags_in(*cells).isdisjoint(item_keys(case))


def tied_keys(case: SifCase) -> set[str]:
    """Return the keys of the tags that a SIF's causes name, or that the SIFs it credits use."""
    credited = (sif for hazard in case.hazards for sif in hazard.credited)
    others = {key for sif in credited if sif.case.sif.key != case.sif.key for key in sif.item_keys}
    return others | tags_in(*(hazard.scenario.cause_tag for hazard in case.hazards))


def tied_parts(plan: SubsystemPlan, keys: set[str]) -> list[Part]:
    """Return the rows of a subsystem that have an item which one of these keys names."""
    found = {
        part.row.key: part
        for group, tags in zip(plan.groups, tags_of([plan]), strict=True)
        for channel, named in zip(group.channels, tags, strict=True)
        for part, own in zip(channel, named, strict=True)
        if any(tag.key in keys or tag.family in keys for tag in own)
    }
    return list(found.values())
