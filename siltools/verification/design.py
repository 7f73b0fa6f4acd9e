"""A SIF's hardware in numbers. Rates are per hour, times in hours, and shares are fractions."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from siltools.model.bands import MAX_SIL
from siltools.model.quantities import Numbers
from siltools.model.settings import Settings
from siltools.model.voting import Voting

_SHARES = ("ptc", "partial_coverage", "p_tif", "pfd")
_AMOUNTS = ("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "mttr", "mrt")
_TOPS = dict.fromkeys(_AMOUNTS, math.inf) | dict.fromkeys(_SHARES, 1.0)
_CERTAIN = 1e4
"""The exposure of what is down for certain. An infinite one would give NaN where β is 0."""


class Tiers(NamedTuple):
    """An undetected rate [1/h], split by what finds the failure (Gabriel 2016, equation 4)."""

    partial: Numbers
    proof: Numbers
    mission: Numbers


@dataclass(frozen=True, eq=False)
class Element:
    """A device and how it is tested.

    Rates, coverages and repair times may be arrays, which broadcast against each other.
    Intervals and the offset are single numbers.
    """

    lambda_du: Numbers
    test_interval: float
    _: dataclasses.KW_ONLY
    ptc: Numbers = 1.0
    """The share of ``lambda_du`` that a proof test finds."""
    partial_interval: float | None = None
    partial_coverage: Numbers = 0.0
    """The share of ``lambda_du`` that a partial test finds; at most ``ptc``."""
    test_offset: float = 0.0
    """Tests fall at this time and whole intervals after it."""
    lambda_dd: Numbers = 0.0
    lambda_su: Numbers = 0.0
    lambda_sd: Numbers = 0.0
    mttr: Numbers = Settings.mttr
    mrt: Numbers | None = None
    """Repair time after a test finds a fault; ``mttr`` if not given."""
    p_tif: Numbers = 0.0
    """The probability of a failure that no test finds."""
    pfd: Numbers = 0.0
    """The declared PFD of a part with no rate."""
    device_type: str = "B"
    hft: int = 0
    """Fault tolerance inside the device."""
    systematic_capability: int | None = None

    def __post_init__(self) -> None:
        for name, top in _TOPS.items():
            value = getattr(self, name)
            # Searches build thousands of elements, so a plain number in range is spared the call.
            plain = type(value) is float and 0 <= value <= 1
            if not (plain or (value is None and name == "mrt")):
                _settle(self, name, top)
        _settle_time(self, "test_interval")
        _settle_time(self, "test_offset", may_be_zero=True)
        if self.partial_interval is not None:
            _settle_time(self, "partial_interval")
        elif is_any(self.partial_coverage):
            raise ValueError("partial_coverage needs a partial_interval")
        if is_any(self.partial_coverage > self.ptc):
            raise ValueError("partial_coverage must not exceed ptc, which includes it")
        if self.device_type not in ("A", "B"):
            raise ValueError(f"device_type must be 'A' or 'B', not {self.device_type!r}")
        if not (self.hft >= 0 and float(self.hft).is_integer()):
            raise ValueError(f"hft must be a whole number, at least 0, not {self.hft}")
        if self.systematic_capability not in (None, *range(MAX_SIL + 1)):
            raise ValueError(f"systematic_capability must be a SIL from 0 to {MAX_SIL}, or None")

    @property
    def repair_time(self) -> Numbers:
        """The MRT in use [h]."""
        return self.mttr if self.mrt is None else self.mrt

    @property
    def fixed_exposure(self) -> Numbers:
        """The undetected exposure [-] at an age of 0: of the repair, ``p_tif`` and ``pfd``."""
        in_repair = self.repair_time * self.lambda_du
        if is_any(self.p_tif) or is_any(self.pfd):
            return in_repair + exposure_of(self.p_tif) + exposure_of(self.pfd)
        return in_repair

    @property
    def detected_exposure(self) -> Numbers:
        """[-]"""
        return self.lambda_dd * self.mttr

    @property
    def tiers(self) -> Tiers:
        # Not a cached_property, which in Python 3.11 makes all threads wait on one lock.
        if (tiers := vars(self).get("_tiers")) is None:
            partial = self.partial_coverage
            shares = (partial, self.ptc - partial if is_any(partial) else self.ptc, 1 - self.ptc)
            rates = (share * self.lambda_du if is_any(share) else 0.0 for share in shares)
            tiers = vars(self)["_tiers"] = Tiers(*rates)
        return tiers

    def is_like(self, other: "Element") -> bool:
        """Return whether two elements have the same values throughout."""
        return self is other or all(
            same_numbers(getattr(self, field.name), getattr(other, field.name))
            for field in dataclasses.fields(self)
        )


Channel: TypeAlias = tuple[Element, ...]
"""Elements in series."""


@dataclass(frozen=True, eq=False, init=False)
class Group:
    """Voted channels.

    ``channels`` is one element for every channel, or a list with an entry for each channel. An
    entry is an element, or a list of elements in series. A single entry stands for all channels.
    A redundant group needs ``beta``; ``beta_d`` is ``beta`` if not given.

    >>> valve, solenoid = Element(2e-6, 8760), Element(5e-7, 8760)
    >>> [len(channel) for channel in Group("1oo2", [[valve, solenoid]], beta=0.1).channels]
    [2, 2]
    """

    voting: Voting
    channels: tuple[Channel, ...]
    beta: Numbers
    beta_d: Numbers
    name: str

    def __init__(
        self,
        voting: Voting | str,
        channels: Element | Sequence[Element | Sequence[Element]],
        *,
        beta: Numbers | None = None,
        beta_d: Numbers | None = None,
        name: str = "",
    ) -> None:
        vote = voting if isinstance(voting, Voting) else Voting.parse(str(voting))
        entries = [channels] if isinstance(channels, Element) else channels
        chains = tuple(
            (entry,) if isinstance(entry, Element) else tuple(entry) for entry in entries
        )
        if len(chains) not in (1, vote.n) or not all(chains):
            raise ValueError(
                f"channels must hold one entry for all channels of {vote}, or one for each, and "
                "none may be empty; write elements in series as [[first, second]]"
            )
        beta = _common_cause(beta, vote)
        vars(self).update(
            voting=vote,
            channels=chains * (vote.n // len(chains)),
            beta=beta,
            beta_d=beta if beta_d is None else _checked("beta_d", beta_d, 1.0),
            name=name,
        )

    @cached_property
    def kinds(self) -> tuple[tuple[Channel, int], ...]:
        """Each different channel, and how many there are of it."""
        counts: dict[Channel, int] = {}
        for channel in self.channels:
            if channel in counts:
                counts[channel] += 1
                continue
            alike = (
                known
                for known in counts
                if len(known) == len(channel) and all(map(Element.is_like, known, channel))
            )
            kind = next(alike, channel)
            counts[kind] = counts.get(kind, 0) + 1
        return tuple(counts.items())

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        """The elements of each different channel."""
        return tuple(element for channel, _ in self.kinds for element in channel)


@dataclass(frozen=True, eq=False, init=False)
class Subsystem:
    """Groups in series, or voted where ``voting`` is given. Redundant groups need ``beta``."""

    groups: tuple[Group, ...]
    voting: Voting | None
    """``None`` for groups in series, which is what NooN comes to."""
    beta: Numbers
    name: str

    def __init__(
        self,
        groups: Group | Sequence[Group],
        *,
        voting: Voting | str | None = None,
        beta: Numbers | None = None,
        name: str = "",
    ) -> None:
        members = (groups,) if isinstance(groups, Group) else tuple(groups)
        if not members:
            raise ValueError("groups must hold at least one group")
        vote = Voting.parse(voting) if isinstance(voting, str) else voting
        if vote is not None and vote.diagnostic:
            raise ValueError("voting between groups cannot be 1oo2D, which votes channels")
        if vote is not None and len(members) not in (1, vote.n):
            raise ValueError(f"groups must hold one group for all of {vote}, or {vote.n} groups")
        vars(self).update(
            groups=members * (vote.n // len(members)) if vote else members,
            voting=vote if vote and vote.redundant else None,
            beta=_common_cause(beta, vote or Voting()),
            name=name,
        )

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        return tuple(element for group in self.groups for element in group.elements)


@dataclass(frozen=True, eq=False, init=False)
class Design:
    """Subsystems in series. A bare group stands for a subsystem of that one group."""

    subsystems: tuple[Subsystem, ...]
    mission_time: float
    """Time until an overhaul finds what no test does [h]."""
    switchover_coverage: float
    """K of 1oo2D: the share of detected faults for which the switch-over works."""

    def __init__(
        self,
        subsystems: Subsystem | Group | Sequence[Subsystem | Group],
        mission_time: float = Settings.mission_time,
        *,
        switchover_coverage: float = Settings.switchover_coverage,
    ) -> None:
        members = [subsystems] if isinstance(subsystems, Subsystem | Group) else subsystems
        if not members:
            raise ValueError("subsystems must hold at least one subsystem")
        vars(self).update(
            subsystems=tuple(
                Subsystem(member, name=member.name) if isinstance(member, Group) else member
                for member in members
            ),
            mission_time=mission_time,
            switchover_coverage=switchover_coverage,
        )
        _settle_time(self, "mission_time")
        _settle(self, "switchover_coverage", top=1.0)

    def only(self, subsystems: Sequence[Subsystem | Group]) -> "Design":
        """Return a design of just these subsystems, with the same mission."""
        return Design(subsystems, self.mission_time, switchover_coverage=self.switchover_coverage)

    @cached_property
    def elements(self) -> tuple[Element, ...]:
        return tuple(element for subsystem in self.subsystems for element in subsystem.elements)

    @property
    def groups(self) -> tuple[Group, ...]:
        return tuple(group for subsystem in self.subsystems for group in subsystem.groups)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape that the design's arrays broadcast to, and that every result has."""
        values = [value for element in self.elements for value in vars(element).values()]
        values += [subsystem.beta for subsystem in self.subsystems]
        values += [beta for group in self.groups for beta in (group.beta, group.beta_d)]
        shapes = {value.shape for value in values if type(value) is np.ndarray}
        return np.broadcast_shapes(*shapes) if shapes else ()

    def shaped(self, values: Numbers) -> Numbers:
        """Return a result as a float for a design of single numbers, else in the design's shape."""
        if not self.shape:
            return float(values)
        return values if np.shape(values) == self.shape else np.full(self.shape, values)


def exposure_of(probability: Numbers) -> Numbers:
    """Return the exposure [-] at which something is down with this probability: -ln(1 - p)."""
    if not isinstance(probability, np.ndarray):
        return -math.log1p(-probability) if probability < 1 else _CERTAIN
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log1p(-probability), _CERTAIN)


def is_any(values: Numbers | np.ndarray) -> bool:
    """Return whether any value is not 0. The first usually tells, which np.any is slow to use."""
    if not isinstance(values, np.ndarray):
        return bool(values)
    return bool(values.size and (values.flat[0] or values.any()))


def same_numbers(first: object, second: object) -> bool:
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return first is second or np.array_equal(first, second)
    return type(first) is type(second) and first == second


def _checked(name: str, value: Numbers, top: float) -> Numbers:
    """Return a value as a float or a float array, refusing any entry outside 0 to ``top``."""
    if type(value) is float and 0 <= value <= top and value != math.inf:
        return value
    try:
        array = np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a number or an array of them, not {value!r}") from None
    for extreme in (array.min(initial=0.0), array.max(initial=0.0)):
        if not (0 <= extreme <= top and math.isfinite(extreme)):
            bounds = "from 0 to 1" if top == 1 else "finite and at least 0"
            raise ValueError(f"{name} must be {bounds}, not {extreme}")
    return array if array.ndim else float(array)


def _settle(record: object, name: str, top: float) -> None:
    vars(record)[name] = _checked(name, getattr(record, name), top)


def _settle_time(record: object, name: str, may_be_zero: bool = False) -> None:
    _settle(record, name, math.inf)
    hours = getattr(record, name)
    if not isinstance(hours, float):
        raise ValueError(f"{name} must be a single number: make a design for each value")
    if hours == 0 and not may_be_zero:
        raise ValueError(f"{name} must be more than 0 hours")


def _common_cause(beta: Numbers | None, voting: Voting) -> Numbers:
    if beta is None and voting.redundant:
        raise ValueError(f"beta is needed for {voting}: give 0 to claim no common cause")
    return _checked("beta", 0.0 if beta is None else beta, 1.0)
