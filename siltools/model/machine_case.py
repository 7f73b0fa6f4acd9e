"""Everything that one machine function's results depend on, validated and in its own order."""

from dataclasses import dataclass

from siltools.model.settings import Settings
from siltools.model.tables.machines import (
    CATEGORIES,
    AnnexCell,
    MachineDevice,
    MachineFunction,
    MachinePart,
)


@dataclass(frozen=True, kw_only=True)
class Block:
    """A part with the figures that are used, from its own row or from its maker's library.

    A bought subsystem has ``pfh``, and any other part has ``mttfd``.
    """

    row: MachinePart
    device: MachineDevice | None = None
    mttfd: float | None = None
    """[yr], with no cap"""
    b10d: float | None = None
    nop: float | None = None
    """[1/yr]"""
    pfh: float | None = None
    """[1/h]"""
    pl: str = ""
    sil_cl: int | None = None

    @property
    def name(self) -> str:
        return self.row.tag or self.row.device_id or self.row.subsystem

    @property
    def category(self) -> str:
        """The lower of the row's and the maker's."""
        stated = (self.row.category, self.device.category if self.device else "")
        return min(filter(None, stated), key=CATEGORIES.index, default="")

    @property
    def t10d(self) -> float | None:
        """The time [yr] after which a wearing part must be replaced."""
        return self.b10d / self.nop if self.b10d and self.nop else None


@dataclass(frozen=True, kw_only=True)
class MachineSubsystemPlan:
    """Channels of one category or architecture, in series with any bought subsystems."""

    name: str
    bought: tuple[Block, ...] = ()
    channels: tuple[tuple[Block, ...], ...] = ()
    """None, one or two. A row for all channels stands in each."""
    test_channel: tuple[Block, ...] = ()
    category: str = ""
    architecture: str = ""
    ccf_score: float | None = None
    annex_cell: AnnexCell | None = None
    """The cell of the user's table K.1 that holds for the channels."""

    @property
    def blocks(self) -> tuple[Block, ...]:
        """Each part's row once, however many channels it stands in."""
        groups = (*self.channels, self.test_channel, self.bought)
        return tuple({block.row.key: block for group in groups for block in group}.values())


@dataclass(frozen=True, kw_only=True)
class MachineCase:
    """One machine function's inputs. Its ``repr`` is its fingerprint."""

    function_id: str
    description: str = ""
    mission_time: float
    """[h]"""
    settings: Settings
    assessments: tuple[MachineFunction, ...] = ()
    """The function's rows, one for each assessor."""
    subsystems: tuple[MachineSubsystemPlan, ...] = ()
    errors: tuple[str, ...] = ()
    """Why the function is invalid. Where there are any, nothing else may be computed on."""
