"""All that the logs say of a plant, joined to its items and SIFs."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from siltools.model.dates import hours_of
from siltools.model.fields import Origin, fold
from siltools.model.quantities import HOURS_PER_MONTH, point
from siltools.service.demands import Demand
from siltools.service.history import Depth, History
from siltools.service.inventory import Asset, Inventory, Named

_COMMISSIONING = 3 * HOURS_PER_MONTH  # tests this long before a start-up belong to it


class Outage(NamedTuple):
    """A time for which some items, or a whole SIF, were down for certain."""

    start: float
    end: float
    """Infinite while it lasts."""
    cause: Literal["bypass", "failure"]
    named: Named
    origin: Origin
    reason: str = ""
    approved_by: str = ""
    work_order: str = ""


class Failure(NamedTuple):
    """One item's failure, as that of one device."""

    time: float
    """NaN where its date cannot be read."""
    tag: str
    device_id: str
    """Empty where the row does not tell."""
    failure_class: str
    counts: bool
    """Whether it is evidence on the device's rate: undetected, and of the item in service."""
    work_order: str
    origin: Origin


class Evidence(NamedTuple):
    """What the log of tests says of a device's rate."""

    items: int
    hours: float
    """In which a failure could have shown."""
    failures: tuple[Failure, ...]


class Flaw(NamedTuple):
    """A row with an error."""

    place: str
    flatters: bool
    """Whether figures that lack it may be too good."""


@dataclass(frozen=True, eq=False)
class Logbook:
    inventory: Inventory
    in_service: float
    as_of: float
    histories: Sequence[History]
    """For each asset."""
    outages: Sequence[Outage]
    failures: Sequence[Failure]
    demands: Mapping[str, Sequence[Demand]]
    """By SIF, as are the flaws."""
    flaws: Mapping[str, Sequence[Flaw]]
    in_doubt: bool
    """Whether a row of tests was not understood, so that there may be more failures."""

    @functools.cached_property
    def outages_of(self) -> Mapping[str, Sequence[Outage]]:
        found: dict[str, list[Outage]] = defaultdict(list)
        for outage in self.outages:
            for sif in self.inventory.sifs_of(outage.named):
                found[sif].append(outage)
        return found

    def out_now(self) -> list[str]:
        """Return the tags and the SIFs' ids that are bypassed, or failed and not restored."""
        inventory, open_ones = self.inventory, [o.named for o in self.outages if o.end > self.as_of]
        tags = inventory.names_of([asset for named in open_ones for asset in named.assets])
        return sorted({*tags, *(inventory.sif_ids[named.sif] for named in open_ones if named.sif)})

    def origin_of(self, sif: str) -> float:
        """Return when a SIF came into service: with the first of the items that are its own.

        If its logs begin before that, those items only took the place of others.
        """
        assets = self.inventory.of_sif[sif]
        own = {asset for asset in assets if len(self.inventory.assets[asset].parts) == 1}
        pasts = [self.histories[asset] for asset in own or assets]
        first = min((past.installed for past in pasts), default=self.in_service)
        outages = self.outages_of.get(sif, ())
        logged = [
            *(past.tests[0] for past in pasts if len(past.tests)),
            *(o.start for o in outages if o.named.sif or not own.isdisjoint(o.named.assets)),
            *(demand.time for demand in self.demands.get(sif, ())),
        ]
        is_older = min(logged, default=first) < first - _COMMISSIONING
        return self.in_service if is_older else max(first, self.in_service)

    def evidence(self) -> dict[str, Evidence]:
        """Return the evidence on each device in use, by its folded id."""
        hours: dict[str, list[float]] = defaultdict(list)
        for asset, past in zip(self.inventory.assets, self.histories, strict=True):
            tested = self._tested_hours(past)
            for device, coverage in _coverages(asset).items():
                hours[device].append(coverage * tested)
        failures: dict[str, list[Failure]] = defaultdict(list)
        for failure in (failure for failure in self.failures if failure.counts):
            failures[fold(failure.device_id)].append(failure)
        return {
            device: Evidence(len(own), math.fsum(own), tuple(failures[device]))
            for device, own in hours.items()
        }

    def _tested_hours(self, past: History) -> float:
        proofs = past.tests[past.depths == Depth.PROOF]
        if not len(proofs):
            return 0.0
        # The years before a log begins show no failures, and so are no evidence.
        reaches_back = proofs[0] < self.in_service
        start = past.installed if reaches_back else max(past.installed, self.in_service)
        return max(float(proofs[-1]) - start, 0.0)


def installed_at(asset: Asset, in_service: float) -> float:
    """Return when an asset was new: the earliest date that its rows give, or else the plant's."""
    dates = (part.row.in_service for part in asset.all_parts)
    return min((hours_of(date) for date in dates if date), default=in_service)


def devices_of(assets: Iterable[Asset]) -> list[str]:
    found = {fold(p.row.device_id): p.row.device_id for asset in assets for p in asset.all_parts}
    return [found[key] for key in sorted(found) if key]


def _coverages(asset: Asset) -> dict[str, float]:
    """Return the proof-test coverage of each device in an asset: the least that a SIF gives it."""
    found: dict[str, float] = {}
    for part in asset.all_parts:
        device, coverage = fold(part.row.device_id), point(part.row.ptc or 0.0)
        found[device] = min(found.get(device, 1.0), max(coverage, 0.0))
    return found
