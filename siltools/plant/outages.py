"""What can be taken out of a SIF, by the tags that people know it by."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from siltools.plant.equipment import Equipment
from siltools.plant.joint import Outage, joint_pfd


class Removal(NamedTuple):
    tag: str
    """As it was typed."""
    items: Outage
    """One, or all that a plain tag on a row for all channels stands for."""


def removals(equipment: Equipment) -> list[Removal]:
    """Return each tag of the SIFs, and what it names."""
    found: dict[str, tuple[str, set[int]]] = {}
    for number, item in enumerate(equipment.items):
        for tag in item.tags:
            key, text = (tag.family, tag.typed) if tag.typed else (tag.key, tag.text)
            found.setdefault(key, (text, set()))[1].add(number)
    return [Removal(text, frozenset(items)) for text, items in found.values()]


def bypassed(equipment: Equipment, cells: Sequence[str]) -> Outage:
    """Return the items that are out when these tags are bypassed. A plain tag takes its family."""
    return frozenset(item for cell in cells for items in equipment.named(cell) for item in items)


def impaired_pfds(equipment: Equipment, outages: Sequence[Outage]) -> list[float]:
    """Return one SIF's PFDavg [-] in each outage. Those of like channels are worked out once."""
    kinds = _kinds(equipment)
    alike = [kinds[min(out)] if len(out) == 1 else out for out in outages]
    samples = dict(zip(alike, outages, strict=True))
    pfds = dict(zip(samples, joint_pfd(equipment, "", list(samples.values())).pfds, strict=True))
    return [pfds[kind] for kind in alike]


def _kinds(equipment: Equipment) -> dict[int, Hashable]:
    """Return a value for each item that is equal where losing them comes to the same."""
    (groups,) = equipment.channels
    uses = Counter(item for group in groups for channel in group for item in channel)
    return {
        item: (place, *(equipment.items[n].wears for n in channel))
        if all(uses[n] == 1 for n in channel)
        else item
        for place, group in enumerate(groups)
        for channel in group
        for item in channel
    }
