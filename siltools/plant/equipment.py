"""The physical items of some SIFs, each once, with what each SIF's rows say of it."""

import functools
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

from siltools.model.tags import tags_in
from siltools.plant.tagging import GroupTags, Tag, TaggedDesign, each_tag
from siltools.verification import Element
from siltools.verification.exposures import Tier, clocked_tiers
from siltools.verification.timeline import Clock

Key = TypeVar("Key", bound=Hashable)
Channels: TypeAlias = tuple[tuple[int, ...], ...]
"""The numbers of the items in each channel of a group."""


class Wear(NamedTuple):
    """How an item, or a part of one, fails and is tested."""

    tiers: tuple[Tier, ...]
    fixed: float
    """The undetected exposure at an age of 0 [-]."""
    detected: float
    """The detected exposure [-]."""


@dataclass(frozen=True)
class Item:
    tags: tuple[Tag, ...]
    """None for a row without a tag; several where one row lists them."""
    sifs: tuple[str, ...]
    wears: tuple[Wear, ...]
    """The SIFs' differing accounts of it, each with its own overhaul. The worst holds."""
    disputed: bool
    """Whether the accounts differ in more than the mission."""

    @property
    def name(self) -> str:
        return ", ".join(tag.text for tag in self.tags)


@dataclass(frozen=True, eq=False)
class Equipment:
    """Some SIFs and their items, which are known by their places in ``items``."""

    sifs: tuple[TaggedDesign, ...]
    items: tuple[Item, ...]
    channels: tuple[tuple[Channels, ...], ...]
    """For each SIF, and each of its design's groups."""

    @property
    def shared(self) -> tuple[int, ...]:
        """The items that several of the SIFs use."""
        return tuple(number for number, item in enumerate(self.items) if len(item.sifs) > 1)

    def named(self, cell: str) -> list[tuple[int, ...]]:
        """Return, for each tag in a cell that is among the items, the one item or its family."""
        found = []
        for key in sorted(tags_in(cell)):
            own = [n for n, item in enumerate(self.items) if any(t.key == key for t in item.tags)]
            twins = [n for n, i in enumerate(self.items) if any(t.family == key for t in i.tags)]
            found.append(tuple(own if own and own[0] not in twins else twins))
        return [numbers for numbers in dict.fromkeys(found) if numbers]

    def names(self, numbers: Iterable[int]) -> list[str]:
        """Return the items' tags, each once. A plain tag stands for its family if that is whole."""
        chosen = set(numbers)
        split = {
            t.family for n, item in enumerate(self.items) if n not in chosen for t in item.tags
        }
        tags = (tag for number in sorted(chosen) for tag in self.items[number].tags)
        return list(dict.fromkeys(t.text if t.family in split else t.typed or t.text for t in tags))


class _Numbering(NamedTuple):
    tags: tuple[tuple[Tag, ...], ...]
    """Of each item."""
    places: tuple[tuple[Channels, ...], ...]
    """As ``channels``, but with an item for each element, so that one may repeat in a channel."""
    channels: tuple[tuple[Channels, ...], ...]


class _Account(NamedTuple):
    """What one SIF's rows say of an item."""

    sif: str
    parts: tuple[Wear, ...]
    whole: Wear


def equipment_of(sifs: Sequence[TaggedDesign]) -> Equipment:
    """Return the items of these SIFs. A row without a tag is an item of its own in each channel."""
    numbering = _numbered(tuple(sif.tags for sif in sifs))
    accounts: list[list[_Account]] = [[] for _ in numbering.tags]
    for sif, places in zip(sifs, numbering.places, strict=True):
        for number, account in _accounts(sif, places).items():
            accounts[number].append(account)
    return Equipment(tuple(sifs), tuple(map(_item, numbering.tags, accounts)), numbering.channels)


@functools.lru_cache(maxsize=64)
def _numbered(sifs: tuple[tuple[GroupTags, ...], ...]) -> _Numbering:
    """A search tries many rates and tests on the same items."""
    tags: dict[str, Tag] = {}
    for tag in (tag for sif in sifs for tag in each_tag(sif)):
        if not tags.setdefault(tag.key, tag).family and tag.family:
            tags[tag.key] = tag
    lists = ([t.key for t in each] for sif in sifs for g in sif for c in g for each in c)
    same = {key: keys for keys in connected([*lists, *_plain_twins(sifs, tags)]) for key in keys}
    numbers: dict[Hashable, int] = {}

    def number(each: tuple[Tag, ...]) -> int:
        return numbers.setdefault(same[each[0].key] if each else object(), len(numbers))

    places = tuple(tuple(tuple(tuple(map(number, c)) for c in g) for g in sif) for sif in sifs)
    return _Numbering(
        tuple(tuple(map(tags.__getitem__, k)) if isinstance(k, tuple) else () for k in numbers),
        places,
        tuple(tuple(tuple(tuple(dict.fromkeys(c)) for c in g) for g in sif) for sif in places),
    )


def connected(links: Iterable[Iterable[Key]]) -> list[tuple[Key, ...]]:
    """Return the sets that these links join up, each in the order in which its keys first came.

    >>> connected([[1, 2], [3], [4, 2], []])
    [(1, 2, 4), (3,)]
    """
    parent: dict[Key, Key] = {}

    def root(key: Key) -> Key:
        while parent.setdefault(key, key) != key:
            parent[key] = parent[parent[key]]
            key = parent[key]
        return key

    for link in links:
        roots = list(map(root, link))
        parent.update(dict.fromkeys(roots, roots[0]) if roots else {})
    found: dict[Key, list[Key]] = {}
    for key in list(parent):
        found.setdefault(root(key), []).append(key)
    return list(map(tuple, found.values()))


def _plain_twins(sifs: Sequence[Sequence[GroupTags]], tags: dict[str, Tag]) -> Iterator[list[str]]:
    """Link a single ``PT-1`` to the first of the ``PT-1A/B/C`` of another SIF."""
    firsts = {tags[key].family: key for key in sorted(tags, reverse=True)}
    for sif in sifs if len(sifs) > 1 else ():
        own = list(each_tag(sif))
        for key in sorted(({t.key for t in own} - {t.family for t in own}) & firsts.keys()):
            yield [key, firsts[key]]


@functools.lru_cache(maxsize=64)
def _accounts(sif: TaggedDesign, places: tuple[Channels, ...]) -> dict[int, _Account]:
    mission = sif.design.mission_time
    return {
        number: _Account(sif.name, parts, _whole(parts, mission))
        for number, parts in _parts(sif, places).items()
    }


def _parts(sif: TaggedDesign, places: Sequence[Channels]) -> dict[int, tuple[Wear, ...]]:
    """Return the parts of each item of one SIF, in order: all its rows with that tag.

    A row that is repeated among redundant channels or groups counts once. In plain series each
    row counts, as it does in the SIF's own figure.
    """
    in_series: dict[int, list[Wear]] = {}
    in_votes: list[dict[int, list[Wear]]] = []
    groups = [(part, group) for part in sif.design.subsystems for group in part.groups]
    for (part, group), channels in zip(groups, places, strict=True):
        for elements, numbers in zip(group.channels, channels, strict=True):
            here = in_series
            if part.voting or group.voting.redundant:
                in_votes.append(here := {})
            for element, number in zip(elements, numbers, strict=True):
                here.setdefault(number, []).append(_wear(element))
    found = in_series
    for number, parts in (pair for here in in_votes for pair in here.items()):
        known = found.get(number)
        found[number] = list((Counter(known) | Counter(parts)).elements()) if known else parts
    return {number: tuple(sorted(parts)) for number, parts in found.items()}


@functools.lru_cache(maxsize=256)
def _wear(element: Element) -> Wear:
    tiers = tuple(clocked_tiers(element))
    return Wear(tiers, float(element.fixed_exposure), float(element.detected_exposure))


def _whole(parts: Sequence[Wear], overhaul: float) -> Wear:
    tiers = (
        Tier(name, Clock(clock.intervals, clock.offset, overhaul), rate)
        for part in parts
        for name, clock, rate in part.tiers
    )
    return Wear(tuple(tiers), sum(p.fixed for p in parts), sum(p.detected for p in parts))


def _item(tags: tuple[Tag, ...], accounts: Sequence[_Account]) -> Item:
    sifs, parts, wears = zip(*accounts, strict=True)
    if len(accounts) == 1:
        return Item(tags, sifs, wears, False)
    return Item(tags, sifs, tuple(dict.fromkeys(wears)), len(set(parts)) > 1)
