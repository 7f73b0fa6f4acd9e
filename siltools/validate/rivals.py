"""Finds the items that another SIF's rows give a worse device."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from siltools.model.case import Part, Rival, SifCase, undetected_rate
from siltools.model.tags import listed_tags, tag_key
from siltools.validate.credits import Built


def link_rivals(built: Sequence[Built]) -> list[Built]:
    """Return the SIFs again, each with the worst that the others say of its items."""
    items = [_items(case) for case, _ in built]
    worst: dict[str, tuple[float, str, str]] = {}
    for (case, _), own in zip(built, items, strict=True):
        for key, part in own.items():
            said = float(undetected_rate(part.device)), part.device.device_id, case.sif.sif_id
            worst[key] = max(said, worst.get(key, said))

    def with_rivals(case: SifCase, own: dict[str, Part]) -> SifCase:
        rivals = tuple(
            Rival(part.row.key, key, *worst[key])
            for key, part in sorted(own.items())
            if worst[key][0] > undetected_rate(part.device) > 0
        )
        return replace(case, rivals=rivals) if rivals else case

    return [(with_rivals(c, own), rows) for (c, rows), own in zip(built, items, strict=True)]


def _items(case: SifCase) -> dict[str, Part]:
    """Leave out an item of several parts, of which each SIF may need others."""
    parts: dict[str, list[Part]] = defaultdict(list)
    for part in () if case.errors else case.parts:
        for tag in listed_tags(part.row.tag):
            parts[tag_key(tag)].append(part)
    return {key: own[0] for key, own in parts.items() if key and len(own) == 1}
