"""The plant's coming tests: when each is due, and how far it can be put off."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from siltools.model.dates import day_of
from siltools.model.results.service import IntervalLimit, ScheduledTest
from siltools.model.results.status import SifStatus
from siltools.service.due import Due, due_after
from siltools.service.history import Depth
from siltools.service.inventory import Asset
from siltools.service.logbook import Logbook
from siltools.service.standing import NextTest

_KINDS = {"proof": ("test_interval", Depth.PROOF), "partial": ("partial_interval", Depth.PARTIAL)}


class _Planned(NamedTuple):
    """One asset's next test of one kind."""

    due: Due
    asset: int
    interval: float


class Schedule:
    def __init__(self, logbook: Logbook, grace: float) -> None:
        self.logbook, self.inventory = logbook, logbook.inventory
        self._worn_out: dict[int, float] = {}
        self._planned: dict[str, dict[int, _Planned]] = {kind: {} for kind in _KINDS}
        for number, asset in enumerate(self.inventory.assets):
            past, parts = logbook.histories[number], asset.all_parts
            if lives := [part.device.useful_life for part in parts if part.device.useful_life]:
                self._worn_out[number] = past.renewed(Depth.REPLACEMENT) + min(lives)
            for kind, (name, depth) in _KINDS.items():
                if intervals := [hours for p in parts if (hours := getattr(p.row, name) or 0) > 0]:
                    due = due_after(
                        self._since(number, depth), min(intervals), logbook.as_of, grace
                    )
                    self._planned[kind][number] = _Planned(due, number, min(intervals))

    def _since(self, asset: int, depth: Depth) -> float:
        """Return the last work that covers a test. A new item's forerunner is tested till then."""
        past, start = self.logbook.histories[asset], self.logbook.in_service
        if past.installed > self.logbook.as_of and len(past.tests):
            return float(past.covering(depth).max(initial=start))
        return past.renewed(depth)

    def tests_of(self, sif: str) -> list[NextTest]:
        """Return a SIF's tests that are past due."""
        late: dict[tuple[str, Due], list[int]] = defaultdict(list)
        for kind, planned in self._planned.items():
            for test in filter(None, map(planned.get, self.inventory.of_sif[sif])):
                if test.due.days_overdue:
                    late[kind, test.due].append(test.asset)
        return [
            NextTest(name, *key) for key, assets in late.items() for name in self._names(assets)
        ]

    def worn_in(self, sif: str) -> list[str]:
        ends = (
            (asset, self._worn_out.get(asset, math.inf)) for asset in self.inventory.of_sif[sif]
        )
        return self._names([asset for asset, end in ends if end < self.logbook.as_of])

    def _names(self, assets: Sequence[int]) -> list[str]:
        nameless = (
            self.inventory.assets[n] for n in assets if not self.inventory.assets[n].tag.text
        )
        subsystems = (f"its {part.row.subsystem}" for each in nameless for part in each.all_parts)
        return [*self.inventory.names_of(assets), *dict.fromkeys(subsystems)]

    def rows(
        self, limits: Iterable[IntervalLimit], statuses: Mapping[str, SifStatus]
    ) -> Iterator[ScheduledTest]:
        """Yield a row for each tag as it is typed, or each of its twins if they fall due apart."""
        longest: dict[tuple[int, str], list[tuple[float, str]]] = defaultdict(list)
        for limit in limits:
            for key in limit.tag_keys:
                hours = limit.longest_interval or -math.inf
                longest[self.inventory.numbers[key], limit.kind].append((hours, limit.sif_id))
        invalid = {key: row.sif_id for key, row in statuses.items() if row.status == "invalid"}
        for kind, planned in self._planned.items():
            named: dict[tuple[str, str], list[_Planned]] = defaultdict(list)
            for test in planned.values():
                named[self._typed(self.inventory.assets[test.asset])].append(test)
                unknown = self.inventory.assets[test.asset].parts.keys() & invalid.keys()
                longest[test.asset, kind] += [(-math.inf, invalid[sif]) for sif in unknown]
            for (key, text), tests in named.items():
                if key and len({test.due for test in tests}) > 1:
                    texts = (self.inventory.assets[test.asset].tag.text for test in tests)
                    groups = [(own, [test]) for own, test in zip(texts, tests, strict=True)]
                else:
                    groups = [(text, tests)]
                yield from (self._row(name, kind, own, longest) for name, own in groups)

    def _typed(self, asset: Asset) -> tuple[str, str]:
        """Return the key and text of a tag as it is typed; with none, no key and the SIF's id."""
        tag = asset.tag
        if not tag.text:
            return "", self.inventory.sif_ids[next(iter(asset.parts))]
        return (tag.family, tag.typed) if tag.typed else (tag.key, tag.text)

    def _row(
        self,
        name: str,
        kind: str,
        tests: Sequence[_Planned],
        longest: Mapping[tuple[int, str], Sequence[tuple[float, str]]],
    ) -> ScheduledTest:
        first, depth = min(tests), _KINDS[kind][1]
        assets = [test.asset for test in tests]
        ends = (
            (self._since(asset, depth) + hours, sif)
            for asset in assets
            for hours, sif in longest[asset, kind]
        )
        latest, limited_by = min(ends, default=(-math.inf, None))
        last = self.logbook.histories[first.asset].last(depth)
        sifs = {sif for asset in assets for sif in self.inventory.assets[asset].parts}
        worn_out = [self._worn_out[asset] for asset in assets if asset in self._worn_out]
        return ScheduledTest(
            tag=name,
            kind=kind,
            sif_ids="; ".join(self.inventory.sif_ids[sif] for sif in sorted(sifs)),
            test_interval=first.interval,
            last_test=None if last is None else day_of(last),
            due=day_of(first.due.day),
            latest=day_of(latest) if latest > -math.inf else None,
            limited_by=limited_by,
            days_overdue=first.due.days_overdue,
            status=first.due.status,
            replace_by=day_of(min(worn_out)) if worn_out else None,
        )
