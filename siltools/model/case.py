"""Everything that one SIF's results depend on, validated and in an order of its own."""

from collections.abc import Callable
from dataclasses import dataclass

from siltools.model.calibration import Calibration
from siltools.model.fields import fold
from siltools.model.frozen import altered
from siltools.model.options import Alternatives
from siltools.model.quantities import Numbers, Quantity, Resolve, point
from siltools.model.settings import Settings
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, MatrixCell, MinimumSil, Scenario, Tolerable
from siltools.model.tables.register import Sif
from siltools.model.voting import Voting


@dataclass(frozen=True)
class CreditedSif:
    """A SIF whose id is the tag of a layer."""

    layer_key: str
    case: "SifCase"
    """Its hardware alone."""
    item_keys: tuple[str, ...]
    """Of every tag that names one of its items."""
    checked: bool
    """Whether it and the scenario's own SIFs are all valid, and have hardware."""


@dataclass(frozen=True)
class Promise:
    """The credit that a scenario takes for a SIF, which that SIF must keep."""

    scenario_id: str
    layer: Layer
    pfd: float
    helped: tuple[str, ...]
    """The scenario's own SIFs."""
    in_lopa: bool
    """Whether the scenario has the figures of a LOPA, so that their targets rest on it."""


@dataclass(frozen=True)
class Rival:
    """A worse device that another SIF's rows give one of this SIF's items."""

    row_key: str
    item_key: str
    rate: float
    """Its lambda_DU [1/h]."""
    device_id: str
    sif_id: str


@dataclass(frozen=True)
class Hazard:
    """A scenario and the protection layers that are claimed for it."""

    scenario: Scenario
    layers: tuple[Layer, ...] = ()
    credited: tuple[CreditedSif, ...] = ()


@dataclass(frozen=True)
class Criteria:
    """What the site accepts, as far as a SIF's scenarios look it up."""

    calibration: Calibration
    tolerable: tuple[Tolerable, ...] = ()
    matrix: tuple[MatrixCell, ...] = ()
    minimum: MinimumSil | None = None


@dataclass(frozen=True)
class Part:
    """An element's row and its device.

    The row's ``test_interval``, ``ptc`` and ``mttr`` are filled; a blank ``mrt`` is ``mttr``.
    The device has ``lambda_du``, or ``lambda_d`` with ``dc``, or only ``pfd``. Its error factor is
    already in that rate's distribution.
    """

    row: ElementRow
    device: Device
    ptc_stated: bool = False
    """Whether ``row.ptc`` is the row's own, and so holds for any device put in its place."""


def undetected_rate(device: Device, resolve: Resolve = point) -> Numbers:
    """Return a valid device's lambda_DU [1/h], as given or as lambda_D x (1 - DC)."""
    if device.lambda_du is not None:
        return resolve(device.lambda_du)
    return resolve(device.lambda_d or 0.0) * (1 - resolve(device.dc or 0.0))


def detected_rate(device: Device, resolve: Resolve = point) -> Numbers:
    """Return a valid device's lambda_DD [1/h], as given or as lambda_D x DC."""
    if device.lambda_dd is None and device.lambda_d is not None and device.dc is not None:
        return resolve(device.lambda_d) * resolve(device.dc)
    return resolve(device.lambda_dd or 0.0)


def declared_pfd(device: Device) -> float:
    """Return the PFD [-] that stands in for a device's rate; 0 where it has a rate."""
    return device.pfd if device.pfd and not undetected_rate(device) else 0.0


@dataclass(frozen=True)
class GroupPlan:
    """A voted group. Like channels are equal tuples, and a channel's parts are in series."""

    name: str
    voting: Voting
    channels: tuple[tuple[Part, ...], ...]
    betas: tuple[Quantity, ...] = ()
    """The rows' differing values, of which the largest holds; none is 0."""
    betas_d: tuple[Quantity, ...] = ()


@dataclass(frozen=True)
class SubsystemPlan:
    """Groups in series, or voted where ``voting`` is given."""

    name: str
    groups: tuple[GroupPlan, ...]
    voting: Voting | None = None
    betas: tuple[Quantity, ...] = ()

    @property
    def parts(self) -> tuple[Part, ...]:
        """Each element's row once, however many channels it stands for."""
        found = {p.row.key: p for g in self.groups for channel in g.channels for p in channel}
        return tuple(found.values())


@dataclass(frozen=True)
class SubsystemOptions:
    """What the design search may make of one subsystem."""

    plan: SubsystemPlan
    """Today's, or a single channel where the subsystem is new."""
    alternatives: tuple[Alternatives, ...]


@dataclass(frozen=True, kw_only=True)
class SifCase:
    """One SIF's inputs. All of it goes into its fingerprint, so it holds nothing that is not one.

    Every distribution in it has its ``source`` set.
    """

    sif: Sif
    mission_time: float
    """As it is stated [h]. The models take ``mission``."""
    settings: Settings
    criteria: Criteria
    hazards: tuple[Hazard, ...] = ()
    subsystems: tuple[SubsystemPlan, ...] = ()
    """Empty for a SIF with no hardware yet."""
    options: tuple[SubsystemOptions, ...] = ()
    promises: tuple[Promise, ...] = ()
    rivals: tuple[Rival, ...] = ()
    dependants: tuple["SifCase", ...] = ()
    """The SIFs whose risk rests on this one's hardware, which advice must not fail."""
    errors: tuple[str, ...] = ()
    """Why the SIF is invalid. Where there are any, nothing else in the case may be computed on."""

    @property
    def parts(self) -> tuple[Part, ...]:
        """Each element's row once, however many channels it stands for."""
        return tuple(part for subsystem in self.subsystems for part in subsystem.parts)

    @property
    def own_tags(self) -> tuple[str, ...]:
        """Its id and then its elements' tags, which earn no credit as layers."""
        return (self.sif.sif_id, *(part.row.tag for part in self.parts))

    @property
    def mission(self) -> float:
        """The mission time [h], or the longest test interval, whose later hours are its worst."""
        groups = (group for subsystem in self.subsystems for group in subsystem.groups)
        intervals = (p.row.test_interval or 0.0 for g in groups for c in g.channels for p in c)
        return max([self.mission_time, *intervals])


def with_parts(
    case: SifCase,
    change: Callable[[Part], Part],
    subsystem: str | None = None,
    group: str | None = None,
) -> SifCase:
    """Apply a change to each element. A row that stands for several channels still does."""

    def each_part(plan: GroupPlan) -> GroupPlan:
        parts = {id(part): part for channel in plan.channels for part in channel}
        changed = {key: change(part) for key, part in parts.items()}
        channels = (tuple(changed[id(part)] for part in channel) for channel in plan.channels)
        return altered(plan, channels=tuple(channels))

    return with_groups(case, each_part, subsystem, group)


def with_groups(
    case: SifCase,
    change: Callable[[GroupPlan], GroupPlan],
    subsystem: str | None = None,
    group: str | None = None,
) -> SifCase:
    """Apply a change to each voted group. Other subsystems stay the same objects."""
    plans = list(case.subsystems)
    found = False
    for index, plan in enumerate(plans):
        chosen = [_named(plan.name, subsystem) and _named(g.name, group) for g in plan.groups]
        if any(chosen):
            groups = (change(g) if ours else g for g, ours in zip(plan.groups, chosen, strict=True))
            plans[index], found = altered(plan, groups=tuple(groups)), True
    if not found:
        names = ", ".join(repr(name) for name in (subsystem, group) if name is not None)
        raise ValueError(
            f"{case.sif.sif_id} has no hardware {f'called {names}' if names else 'yet'}"
        )
    return altered(case, subsystems=tuple(plans))


def with_credited(
    case: SifCase, change: Callable[[SifCase], SifCase], key: str | None = None
) -> SifCase:
    """Apply a change to the hardware of each SIF that this one credits, or of the one of a key."""

    def changed(sif: CreditedSif) -> CreditedSif:
        chosen = sif.case.subsystems and key in (None, sif.case.sif.key)
        return altered(sif, case=change(sif.case)) if chosen else sif

    hazards = (altered(h, credited=tuple(map(changed, h.credited))) for h in case.hazards)
    return altered(case, hazards=tuple(hazards))


def _named(name: str, wanted: str | None) -> bool:
    return wanted is None or fold(name) == fold(wanted)
