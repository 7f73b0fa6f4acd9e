"""Which physical item each element of a SIF is."""

import functools
import re
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from siltools.model.case import GroupPlan, SubsystemPlan
from siltools.model.tags import listed_tags, tag_key
from siltools.verification import Design


class Tag(NamedTuple):
    """The name of one item."""

    key: str
    text: str
    family: str = ""
    """The key of the plain tag that names it with its twins: ``pt1`` for ``PT-1A``."""
    typed: str = ""
    """That plain tag, where the row gives no other."""


GroupTags: TypeAlias = tuple[tuple[tuple[Tag, ...], ...], ...]
"""For each channel and each of its elements, the element's tags: none, one, or a list."""


@dataclass(frozen=True, eq=False)
class TaggedDesign:
    """A SIF's hardware in single numbers, with the tags of each of ``design.groups``."""

    name: str
    design: Design
    tags: tuple[GroupTags, ...]


def tags_of(subsystems: Sequence[SubsystemPlan]) -> tuple[GroupTags, ...]:
    """Return the tags of each group's elements."""
    return tuple(_group_tags(group) for plan in subsystems for group in plan.groups)


def each_tag(groups: Sequence[GroupTags]) -> Iterator[Tag]:
    return (tag for group in groups for channel in group for tags in channel for tag in tags)


def _group_tags(group: GroupPlan) -> GroupTags:
    return _dealt(tuple(tuple((p.row.key, p.row.tag) for p in c) for c in group.channels))


@functools.lru_cache(maxsize=2**14)
def _dealt(channels: tuple[tuple[tuple[str, str], ...], ...]) -> GroupTags:
    """Deal each cell's tags out over its channels. An element is its row's key, and that cell."""
    rows = Counter(row for channel in channels for row, _ in channel)
    cells = Counter(cell for channel in channels for cell in {cell for _, cell in channel})
    dealt: Counter[str] = Counter()
    tags = []
    for channel in channels:
        tags.append(tuple(_share(c, dealt[c], cells[c], rows[row] > 1) for row, c in channel))
        dealt.update({cell for _, cell in channel})
    return with_families(tuple(tags))


def _share(cell: str, place: int, places: int, for_all: bool) -> tuple[Tag, ...]:
    """Return the tags of the element in one of the channels that have this cell."""
    names = listed_tags(cell)
    if len(names) == 1 and for_all:
        return (_twin(names[0], place),)
    if len(names) == places:
        names = (names[place],)
    elif for_all:
        # In order of name, two lists such as "XV-1A/B, SV-1A/B" pair up.
        names = tuple(sorted(names, key=tag_key)[place::places])
    return tuple(Tag(tag_key(name), name) for name in names)


def _twin(plain: str, place: int) -> Tag:
    """Name one of the N items that a plain tag stands for, as an engineer would: ``PT-1B``."""
    lettered = plain[-1].isdigit() and place < len(string.ascii_uppercase)
    text = plain + (string.ascii_uppercase[place] if lettered else f" channel {place + 1}")
    return Tag(tag_key(text), text, tag_key(plain), plain)


def with_families(channels: GroupTags) -> GroupTags:
    """Give a family to the tags of a group that differ only in their last letter."""
    stems = {
        tag.key: match[1]
        for tag in each_tag([channels])
        if (match := re.fullmatch(r"(.*\d)[a-z]", tag.key))
    }
    sizes = Counter(stems.values())
    families = {key: stem for key, stem in stems.items() if sizes[stem] > 1}

    def placed(tag: Tag) -> Tag:
        return tag if tag.family else tag._replace(family=families.get(tag.key, ""))

    return tuple(tuple(tuple(map(placed, tags)) for tags in channel) for channel in channels)
