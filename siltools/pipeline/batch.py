"""What a worker is given. It imports little, as each worker must load it."""

from dataclasses import dataclass, field

from siltools.model.case import SifCase
from siltools.model.fields import fold
from siltools.model.machine_case import MachineCase


@dataclass(frozen=True)
class Batch:
    """The unit of work. It is all that a worker needs, so workers share no disk."""

    method_hash: str
    cases: tuple[SifCase, ...] = field(default=(), repr=False)
    machines: tuple[MachineCase, ...] = field(default=(), repr=False)
    """A batch has SIFs or machine functions, never both."""


def owner_of(case: SifCase | MachineCase) -> str:
    if isinstance(case, MachineCase):
        return f"machine:{fold(case.function_id)}"
    return f"sif:{fold(case.sif.sif_id)}"
