"""Everything that one SIF's results depend on, validated and in an order of its own."""

from dataclasses import dataclass

from siltools.model.calibration import Calibration
from siltools.model.options import Alternatives
from siltools.model.quantities import Numbers, Quantity, Resolve, point
from siltools.model.settings import Settings
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, MatrixCell, MinimumSil, Scenario, Tolerable
from siltools.model.tables.register import Sif
from siltools.model.voting import Voting


@dataclass(frozen=True)
class Hazard:
    """A scenario and the protection layers that are claimed for it."""

    scenario: Scenario
    layers: tuple[Layer, ...] = ()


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
    The device has ``lambda_du``, or ``lambda_d`` with ``dc``. Its error factor is already in
    that rate's distribution.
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
    """One SIF's inputs. Its ``repr`` is its fingerprint, so it holds nothing that is not one.

    Every distribution in it has its ``source`` set.
    """

    sif: Sif
    mission_time: float
    """[h]"""
    settings: Settings
    criteria: Criteria
    hazards: tuple[Hazard, ...] = ()
    subsystems: tuple[SubsystemPlan, ...] = ()
    """Empty for a SIF with no hardware yet."""
    options: tuple[SubsystemOptions, ...] = ()
    errors: tuple[str, ...] = ()
    """Why the SIF is invalid. Where there are any, nothing else in the case may be computed on."""

    @property
    def parts(self) -> tuple[Part, ...]:
        """Each element's row once, however many channels it stands for."""
        return tuple(part for subsystem in self.subsystems for part in subsystem.parts)
