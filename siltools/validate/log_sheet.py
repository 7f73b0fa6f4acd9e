"""One log, joined to the plant: what each row names, and which SIFs a finding on it reaches."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from siltools.model.dates import HOURS_PER_DAY
from siltools.model.logs import SET_ASIDE, Indices, Log, Mask
from siltools.model.quantities import Floats
from siltools.model.results.findings import Finding
from siltools.model.tags import listed_tags, tag_key
from siltools.rules.near_ids import skeleton
from siltools.service.inventory import Inventory, Named

_QUOTED = 5
LAYER = "the protection layer "


class Lookalikes:
    """Finds the SIFs that an unknown tag may be meant for."""

    def __init__(self, names: Iterable[tuple[str, Iterable[str]]]) -> None:
        """``names`` has each known tag or id, with the SIFs that rest on it."""
        self._known: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for name, sifs in names:
            for core in _cores(name)[-1:]:
                self._known[core][name] += sifs

    def of(self, cell: str) -> dict[str, list[str]]:
        """Return the known names that a cell resembles, each with its SIFs."""
        cores = (core for tag in (cell, *listed_tags(cell)) for core in _cores(tag))
        return {name: sifs for core in cores for name, sifs in self._known.get(core, {}).items()}


def _cores(text: str) -> list[str]:
    """Return each run of letters with the number after it: a tag without its area and ending."""
    runs = re.findall(r"[^\W\d_]+[\W_]*\d(?:\d|[oil](?=\d)|o$)*", text[:200].casefold())
    return list(map(skeleton, runs or [text]))


class Sheet:
    """Gathers a log's findings. One that touches SIFs is given once for each of them."""

    def __init__(
        self, log: Log, inventory: Inventory, lookalikes: Lookalikes, as_of: float
    ) -> None:
        self.log, self.inventory, self.lookalikes, self.as_of = log, inventory, lookalikes, as_of
        self.findings: list[Finding] = []
        self.bad: Mask = np.zeros(len(log.rows), dtype=bool)
        tags, sifs = log["tag"], log["sif_id"]
        pairs, self.codes = np.unique(
            tags.codes * len(sifs.values) + sifs.codes, return_inverse=True
        )
        self.cells = [
            (tags.values[tag] or "", sifs.values[sif] or "")
            for tag, sif in (divmod(pair, len(sifs.values)) for pair in pairs.tolist())
        ]
        items = _unless_ambiguous(
            {t: inventory.item_named(t) for t in {"", *filter(None, tags.values)}}
        )
        whole = _unless_ambiguous(
            {s: inventory.sif_named(s) for s in {"", *filter(None, sifs.values)}}
        )
        self.cells = [("", "") if SET_ASIDE in pair else pair for pair in self.cells]
        self.names = [items[tag] or whole[sif] for tag, sif in self.cells]
        """For each code: the items, or with no tag that is known, the SIF."""
        lost = [not items[tag] if tag else bool(sif) and not whole[sif] for tag, sif in self.cells]
        self.unknown: Mask = np.array(lost, dtype=bool)[self.codes]
        astray = [
            bool(items[tag] and whole[sif]) and whole[sif].sif not in inventory.sifs_of(items[tag])
            for tag, sif in self.cells
        ]
        self._astray = {
            code: whole[self.cells[code][1]].sif for code in np.flatnonzero(astray).tolist()
        }
        """By code, a SIF that is named beside a tag which it does not have."""
        self.placed: Mask = np.array(list(map(bool, self.names)), dtype=bool)[self.codes]
        inside = np.array([bool(named.inside) for named in self.names], dtype=bool)[self.codes]
        if inside.any():
            first = int(inside.argmax())
            others = len(np.unique(self.codes[inside])) - 1
            more = f", and {others:,} more likewise" * (others > 0)
            message = f"'{self.typed(first)}' is taken for {self.name_of(self.named(first))}{more}."
            self.note("tag_in_location", inside, "tag", message)

    def named(self, index: int) -> Named:
        return self.names[int(self.codes[index])]

    def typed(self, index: int) -> str:
        tag, sif = self.cells[int(self.codes[index])]
        return str(tag or sif)

    def name_of(self, named: Named) -> str:
        inventory = self.inventory
        return inventory.sif_ids[named.sif] if named.sif else inventory.name_of(named.assets)

    def by_name(self, rows: Mask) -> Iterator[tuple[Named, Indices]]:
        """Yield what these rows name, each with the indices of its rows."""
        indices = np.flatnonzero(rows)
        indices = indices[self.codes[indices].argsort(kind="stable")]
        for own in np.split(indices, np.flatnonzero(np.diff(self.codes[indices])) + 1):
            if len(own):
                yield self.named(own[0]), own

    def moments(self, name: str) -> Floats:
        """Return a column's moments. The whole day ``as_of`` is past; later is infinite."""
        hours = self.log[name].hours
        return np.where(hours >= self.as_of + HOURS_PER_DAY, np.inf, np.minimum(hours, self.as_of))

    def reach(self, index: int, *, adverse: bool = False) -> list[str]:
        """Return the SIFs of a row. One that tells against something unknown may be any SIF's."""
        sifs = self.inventory.sifs_of(self.named(index))
        sifs += filter(None, [self._astray.get(int(self.codes[index]))])
        if self.unknown[index]:
            sifs += [sif for own in self.lookalikes.of(self.typed(index)).values() for sif in own]
        return list(dict.fromkeys(sifs or (self.inventory.sif_ids if adverse else ())))

    def note(self, code: str, rows: Mask, name: str, message: str) -> None:
        """Add one finding for some rows, if there are any, at the first of them."""
        if rows.any():
            self.findings.append(self.log.finding(code, message, int(rows.argmax()), name))

    def tell(
        self,
        code: str,
        rows: Mask,
        name: str,
        message: str,
        values: Sequence[object] = (),
        *,
        adverse: bool = False,
    ) -> None:
        """Add one finding for each SIF of some rows, at the first of them that is its own."""
        indices = np.flatnonzero(rows)
        firsts = np.sort(indices[np.unique(self.codes[indices], return_index=True)[1]]).tolist()
        places: dict[str, int] = {}
        for index in firsts:
            if len(places) < len(self.inventory.sif_ids):
                places = dict.fromkeys(self.reach(index, adverse=adverse), index) | places
        if firsts:
            found = self.log.finding(code, message, firsts[0], name, values)
            at = {n: self.log.finding(code, message, n, name) for n in set(places.values())}
            self.findings += [
                replace(at[n], sif_id=self.inventory.sif_ids[sif], asked_about=found.asked_about)
                for sif, n in places.items()
            ] or [found]

    def spread(self, found: Finding, sifs: Iterable[str]) -> None:
        ids = self.inventory.sif_ids
        self.findings += [replace(found, sif_id=ids[sif]) for sif in sifs] or [found]

    def ask_of_unknown(self, rows: Mask, what: str, *, adverse: bool) -> None:
        """Ask once about the rows whose tag or SIF is not known."""
        if adverse and self._astray:
            self._ask_of_astray(rows & np.isin(self.codes, list(self._astray)), what)
        rows = rows & self.unknown
        firsts = np.flatnonzero(rows)[np.unique(self.codes[rows], return_index=True)[1]]
        if not (cells := sorted(set(map(self.typed, firsts)))):
            return
        alike = ((cell, name) for cell in cells for name in sorted(self.lookalikes.of(cell)))
        hint = next((_hint(cell, name) for cell, name in alike), "")
        message = (
            f"{what} logged for {quoted(cells)}, which no SIF has as its id or among its items."
            f"{hint} Correct the log, map its words in layout.toml, or answer that this is other "
            "equipment."
        )
        name = "tag" if self.cells[self.codes[firsts[0]]][0] else "sif_id"
        code = "unplaced_event" if adverse else "unknown_log_tag"
        self.tell(code, rows, name, message, sorted(set(map(tag_key, cells))), adverse=adverse)

    def _ask_of_astray(self, rows: Mask, what: str) -> None:
        pairs = sorted({self.cells[code] for code in np.unique(self.codes[rows]).tolist()})
        message = (
            f"{what} logged for {quoted([f'{tag} of {sif}' for tag, sif in pairs])}, but that SIF "
            "has no such item. It counts for the tag alone. Correct the log, or the SIF's elements."
        )
        values = sorted({f"{tag_key(tag)} {tag_key(sif)}" for tag, sif in pairs})
        self.tell("tag_not_of_sif", rows, "sif_id", message, values)

    def ask_of_results(self, rows: Mask, what: str) -> None:
        """Ask once about the rows with no result, and about those with one that is not known."""
        result = self.log["result"]
        if (blank := rows & ~result.filled).any():
            some = f" in {rows_text(blank)}" * bool(result.filled.any())
            message = (
                f"The log gives no result{some}, so those {what} count as passed, and a failure "
                "would go unseen. Give pass or fail under result, or answer that none failed."
            )
            self.tell("no_results", blank, "result", message, [result.filled.any()])
        self.ask_of_words(rows, "result", ("pass", "fail"))

    def ask_of_words(self, rows: Mask, name: str, known: Sequence[str]) -> Mask:
        """Ask once about a column's unknown words, and return the rows that have one."""
        column = self.log[name]
        strange = ~column.is_in(None, *known)
        if words := column.words(rows & strange):
            message = (
                f"The {name} {quoted(words)} is not known, so such a row neither passes nor fails. "
                f"{mapping_advice(column.header, words[0], known)}"
            )
            self.tell("unknown_log_word", rows & strange, name, message, [name, *words])
        return strange

    def leave_out_later(self, times: Floats, name: str, adverse: Mask) -> Mask:
        """Note the rows that are after ``as_of``, and return them."""
        later = np.isinf(times)
        among = f", with {(later & adverse).sum():,} that failed" * bool((later & adverse).any())
        self.note(
            "after_as_of", later, name, f"Left out as after as_of: {rows_text(later)}{among}."
        )
        return later


def _hint(cell: str, name: str) -> str:
    if tag_key(name) == tag_key(cell):
        return f" '{cell}' is an item, but this column takes the id of a SIF."
    if name.startswith(LAYER) and tag_key(name.removeprefix(LAYER)) == tag_key(cell):
        return f" It is {name}, whose loss moves no figure here: siltools bypass shows it."
    return f" '{cell}' may be {name}."


def _unless_ambiguous(found: Mapping[str, Named]) -> dict[str, Named]:
    """Two locations that end with one tag are two items, and either may be the SIF's."""
    locations: dict[str, set[str]] = defaultdict(set)
    for cell, named in found.items():
        locations[named.inside].add(tag_key(cell))
    return {
        cell: Named() if named.inside and len(locations[named.inside]) > 1 else named
        for cell, named in found.items()
    }


def rows_text(rows: Mask) -> str:
    return f"{rows.sum():,} row{'s' * (int(rows.sum()) != 1)}"


def quoted(words: Sequence[str]) -> str:
    more = f" and {len(words) - _QUOTED:,} more" * (len(words) > _QUOTED)
    return ", ".join(f"'{word[:60]}'" for word in words[:_QUOTED]) + more


def mapping_advice(header: str, word: str, known: Sequence[str]) -> str:
    """No meaning is offered as the example, since it would be copied."""
    return (
        f'Run siltools layout, and under [region.words."{header}"] in layout.toml write '
        f'"{word[:60]}" = "..." with what it means, which is one of {", ".join(known)}.'
    )
