"""What the design search may choose from."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from siltools.model.tables.hardware import Device
from siltools.model.voting import Voting


@dataclass(frozen=True)
class Choice:
    """One way to build a subsystem. ``None`` keeps today's value."""

    device: Device | None = None
    voting: Voting | None = None
    test_interval: float | None = None
    """[h]"""
    beta: float | None = None
    extra_cost: float = 0.0
    replaces: str | None = None
    """The id of the device that ``device`` takes the place of; ``None`` for all of them."""


@dataclass(frozen=True, kw_only=True)
class Alternatives:
    """Values of which every combination may be built. An empty tuple keeps today's value."""

    devices: tuple[Device, ...] = ()
    votings: tuple[Voting, ...] = ()
    test_intervals: tuple[float, ...] = ()
    betas: tuple[float, ...] = ()
    extra_cost: float = 0.0
    replaces: str | None = None

    @property
    def count(self) -> int:
        lists = (self.devices, self.votings, self.test_intervals, self.betas)
        return math.prod(len(values) or 1 for values in lists)

    def choices(self) -> Iterator[Choice]:
        for device, voting, interval, beta in itertools.product(
            self.devices or [None],
            self.votings or [None],
            self.test_intervals or [None],
            self.betas or [None],
        ):
            yield Choice(device, voting, interval, beta, self.extra_cost, self.replaces)
