"""The plant's physical items, and which of them a cell of a log names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from siltools.model.case import Part, SubsystemPlan
from siltools.model.fields import fold
from siltools.model.tags import listed_tags, tag_key
from siltools.plant.tagging import GroupTags, Tag, tags_of

_PIECES = re.compile(r"[^\W_]+")
_MOST_PIECES = 16


@dataclass(frozen=True, eq=False)
class Asset:
    """One physical item. A row with no tag is one of its own in each channel."""

    tag: Tag
    """Its text is empty where it has none."""
    parts: dict[str, list[Part]] = field(default_factory=dict)
    """What each SIF's rows say of it, by the SIF's folded id."""

    @property
    def all_parts(self) -> list[Part]:
        return [part for own in self.parts.values() for part in own]


class Named(NamedTuple):
    """What a cell names. It is false where that is nothing."""

    groups: tuple[tuple[int, ...], ...] = ()
    """For each tag in it, the one asset, or all of that tag's family."""
    sif: str = ""
    """A folded id."""
    inside: str = ""
    """The key of the tag, where that is only the end of a functional location."""

    def __bool__(self) -> bool:
        return bool(self.groups or self.sif)

    @property
    def assets(self) -> list[int]:
        return [asset for group in self.groups for asset in group]


def logged_tags(subsystems: Sequence[SubsystemPlan]) -> tuple[GroupTags, ...]:
    """Return the tags of each group's elements, with a nameless one for each that has none."""
    groups = (group for plan in subsystems for group in plan.groups)
    return tuple(
        tuple(
            tuple(
                own or (Tag(f"#{part.row.key}#{place}", ""),)
                for part, own in zip(parts, tags, strict=True)
            )
            for place, (parts, tags) in enumerate(zip(group.channels, channels, strict=True))
        )
        for group, channels in zip(groups, tags_of(subsystems), strict=True)
    )


def tagged_parts(subsystems: Sequence[SubsystemPlan]) -> Iterator[tuple[Tag, Part]]:
    groups = (group for plan in subsystems for group in plan.groups)
    for group, channels in zip(groups, logged_tags(subsystems), strict=True):
        for parts, tags in zip(group.channels, channels, strict=True):
            yield from ((tag, part) for part, own in zip(parts, tags, strict=True) for tag in own)


class Inventory:
    """Assets are known by their places in ``assets``, and SIFs by their folded ids."""

    def __init__(self, sifs: Mapping[str, Iterable[tuple[Tag, Part]]]) -> None:
        """``sifs`` has every SIF by its id, with or without hardware."""
        uses = {fold(name): list(sifs[name]) for name in sorted(sifs, key=fold)}
        self.sif_ids = {fold(name): name for name in sifs}
        self.assets: list[Asset] = []
        self.numbers: dict[str, int] = {}
        """By a tag's key."""
        self.of_sif: dict[str, list[int]] = {}
        families: dict[str, dict[int, None]] = defaultdict(dict)
        twins = _first_twins(uses.values())
        for sif, pairs in uses.items():
            for tag, part in pairs:
                self.numbers[tag.key] = number = self._number(twins.get(tag.key, tag))
                self.assets[number].parts.setdefault(sif, []).append(part)
                if tag.family:
                    families[tag.family][number] = None
            self.of_sif[sif] = list(dict.fromkeys(self.numbers[tag.key] for tag, _ in pairs))
        self._names: dict[str, tuple[int, ...]] = {k: tuple(f) for k, f in families.items()}
        self._names |= {key: (n,) for key, n in self.numbers.items() if key not in twins}
        self._sifs = {tag_key(name): sif for sif, name in self.sif_ids.items()}

    def _number(self, tag: Tag) -> int:
        if self.numbers.setdefault(tag.key, len(self.assets)) == len(self.assets):
            self.assets.append(Asset(tag))
        return self.numbers[tag.key]

    def item_named(self, cell: str) -> Named:
        """Return the items that a cell names, or else its SIF. A list must be known throughout."""
        if found := self._whole(cell):
            return found
        # A functional location leads from the plant down to the item, so the tag is its end.
        for piece in list(_PIECES.finditer(cell))[1:][-_MOST_PIECES:]:
            ending = cell[piece.start() :]
            if re.search(r"[^\W\d_].*\d", ending) and (found := self._whole(ending)):
                return found._replace(inside=tag_key(ending))
        return Named()

    def sif_named(self, cell: str) -> Named:
        if fold(cell) in self.sif_ids:
            return Named(sif=fold(cell))
        if sif := self._sifs.get(tag_key(cell)):
            return Named(sif=sif)
        found = self.item_named(cell)
        return found if found.sif else Named()

    def _whole(self, text: str) -> Named:
        if (key := tag_key(text)) in self._names:
            return Named((self._names[key],))
        if sif := fold(text) if fold(text) in self.sif_ids else key and self._sifs.get(key):
            return Named(sif=sif)
        keys = list(map(tag_key, listed_tags(text)))
        if len(keys) > 1 and all(each in self._names for each in keys):
            return Named(tuple(self._names[each] for each in keys))
        return Named()

    def sifs_of(self, named: Named) -> list[str]:
        """Return the SIFs that rest on what a cell names."""
        users = (sif for asset in named.assets for sif in self.assets[asset].parts)
        return [named.sif] if named.sif else list(dict.fromkeys(users))

    def name_of(self, assets: Sequence[int]) -> str:
        return ", ".join(self.names_of(assets))

    def names_of(self, assets: Sequence[int]) -> list[str]:
        """Return some assets' tags, and the plain one for all that it stands for."""
        tags = [self.assets[asset].tag for asset in assets]
        whole = {t.family for t in tags if t.typed and {*self._names[t.family]} <= {*assets}}
        texts = (tag.typed if tag.typed and tag.family in whole else tag.text for tag in tags)
        return list(dict.fromkeys(filter(None, texts)))


def _first_twins(sifs: Iterable[Sequence[tuple[Tag, Part]]]) -> dict[str, Tag]:
    """Return, for a single ``PT-1``, the first of the ``PT-1A/B/C`` of another SIF."""
    firsts: dict[str, Tag] = {}
    apart: set[str] = set()
    for pairs in sifs:
        tags = [tag for tag, _ in pairs]
        apart |= {tag.key for tag in tags} & {tag.family for tag in tags}
        for tag in (tag for tag in tags if tag.family):
            firsts[tag.family] = min(firsts.get(tag.family, tag), tag)
    return {family: tag for family, tag in firsts.items() if family not in apart}
