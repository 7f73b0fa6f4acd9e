"""Rules on branches that back each other up: the channels of a group, or voted groups.

They hold for SIFs and for machines alike.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from siltools.model.fields import fold
from siltools.model.results.findings import Finding, finding
from siltools.model.roles import is_pilot
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.machines import MachinePart
from siltools.model.tags import listed_tags, may_be_one, may_be_range, tag_key, tag_letters

PartRow: TypeAlias = ElementRow | MachinePart
Branch: TypeAlias = Sequence[PartRow]
LEAST_BETA = 0.005
"""The lowest common-cause factor that the scoring of IEC 61508-6:2010, annex D, gives."""
_ALL_CHANNELS = ("all", "each", "every", "both", "*")


def channel_number(text: str) -> int | None:
    """Return 2 for ``2``, ``B`` or ``Ch 2``; 0 for all channels; None for anything else."""
    name = re.sub(r"^(channel|kanal|ch)\.?\s*(?=\w)", "", fold(text))
    if name in _ALL_CHANNELS:
        return 0
    if re.fullmatch(r"[0-9]{1,3}", name):
        return int(name) or None
    return ord(name) - ord("a") + 1 if re.fullmatch("[a-z]", name) else None


def repeated_items(branches: Sequence[Branch]) -> Iterator[PartRow]:
    """Yield the rows whose item also stands, by another row, in an earlier branch."""
    for earlier, row in _across(branches):
        if _is_one(earlier.tag, row.tag):
            yield row


def check_branches(branches: Sequence[Branch]) -> Iterator[Finding]:
    """Yield the questions on redundant branches. A row for all of them stands in each."""
    yield from _near_repeats(branches)
    yield from lacking_parts(branches)
    yield from _single_tags(branches)


def low_beta(beta: float, row: PartRow, field: str) -> Finding:
    message = (
        f"{field} is {100 * beta:.3g}%, so {'next to ' * bool(beta)}no common cause is counted. "
        f"Real channels have {LEAST_BETA:.1%} or more, which would usually outweigh the rest."
    )
    return finding("zero_beta", message, row, field, subject=field, values=(row.key, beta))


def check_tag_count(row: PartRow, items: int) -> Iterator[Finding]:
    """Ask where a row's tag cell lists another number of items than the row stands for."""
    listed = len(set(map(tag_key, listed_tags(row.tag))))
    counted = f"the row counts as {items} item{'s' * (items > 1)}"
    if len(listed_tags(row.tag)) > 1 and listed != items:
        doubt = f"'{row.tag}' names {listed}, but {counted}"
    elif may_be_range(row.tag) and items == 1:
        doubt = f"'{row.tag}' may be a run of tags, but {counted}"
    else:
        return
    message = (
        f"{doubt}. Each further item that must work adds to the chance of failure. Give each a "
        "row of its own, or correct the voting."
    )
    yield finding("tag_count", message, row, "tag", subject=tag_key(row.tag), values=[items])


def _across(branches: Sequence[Branch]) -> Iterator[tuple[PartRow, PartRow]]:
    """Yield each pair of tagged rows that stand in different branches, once."""
    seen = set()
    for first, second in itertools.combinations(branches, 2):
        for earlier, row in itertools.product(first, second):
            both = {id(earlier), id(row)}
            in_each = both <= set(map(id, first)) and both <= set(map(id, second))
            if earlier.tag and row.tag and not in_each and len(both) > 1:
                if (pair := frozenset(both)) not in seen:
                    yield earlier, row
                seen.add(pair)


def _is_one(first: str, second: str) -> bool:
    keys = [set(map(tag_key, listed_tags(tag))) for tag in (first, second)]
    return tag_key(first) in keys[1] or tag_key(second) in keys[0] or keys[0] == keys[1] != set()


def _near_repeats(branches: Sequence[Branch]) -> Iterator[Finding]:
    for earlier, row in _across(branches):
        pairs = itertools.product(listed_tags(earlier.tag), listed_tags(row.tag))
        if not _is_one(earlier.tag, row.tag) and any(itertools.starmap(may_be_one, pairs)):
            message = (
                f"'{earlier.tag}' and '{row.tag}' back each other up, but may be one item, which "
                "would leave no redundancy. Give each its whole tag."
            )
            subject = " ".join(sorted(map(tag_key, (earlier.tag, row.tag))))
            yield finding("tags_may_be_one", message, row, "tag", subject=subject)


def _kinds(row: PartRow) -> set[object]:
    """Return what tells that two rows are the same kind of part."""
    figures = (row.mttfd, row.b10d) if isinstance(row, MachinePart) else ()
    letters = tag_letters(row.tag)
    valve = letters.endswith("v") and not _is_pilot(row)
    return {row.device_id.casefold(), "valve" if valve else letters, *figures} - {"", None}


def _is_pilot(row: PartRow) -> bool:
    return isinstance(row, ElementRow) and is_pilot(row.device_id, row.tag)


def lacking_parts(branches: Sequence[Branch]) -> Iterator[Finding]:
    """Branches with no kind of part in common are diverse, and may well differ in length."""
    fullest = max(branches, key=lambda rows: (not all(map(_is_pilot, rows)), len(rows)))
    for branch in branches:
        own = [row for row in branch if not any(row is other for other in fullest)]
        spare = [row for row in fullest if not any(row is other for other in branch)]
        bare = all(map(_is_pilot, branch)) and not all(map(_is_pilot, fullest))
        if len(own) >= len(spare) and not bare:
            continue
        kinds = set().union(*map(_kinds, own))
        unmatched = [row for row in spare if not _kinds(row) & kinds]
        if own and kinds and len(unmatched) == len(spare) and not bare:
            continue
        names = ", ".join(row.tag or row.device_id or "a part" for row in unmatched or spare)
        message = (
            f"In {fullest[0].subsystem}, one branch lacks what its twin has: "
            f"{names}. A part that is left out makes the branch look better than it is. Add its "
            "row, if it has such a part."
        )
        values = sorted(row.key for row in (*own, *spare))
        yield finding("channel_lacks_part", message, (own or spare)[0], "channel", values=values)


def _single_tags(branches: Sequence[Branch]) -> Iterator[Finding]:
    def in_each(row: PartRow) -> bool:
        return all(any(row is other for other in branch) for branch in branches)

    tagged = list({id(row): row for branch in branches for row in branch if row.tag}.values())
    single = [row for row in tagged if in_each(row) and len(listed_tags(row.tag)) == 1]
    for row in single if len(single) < len(tagged) else ():
        message = (
            f"'{row.tag}' is counted once in each channel, yet it has one tag where the other "
            "parts have one each. If it is one item, it is no redundancy: move it to a subsystem "
            "of its own. Otherwise list its tags."
        )
        yield finding("one_tag_for_all", message, row, "tag", subject=tag_key(row.tag))
