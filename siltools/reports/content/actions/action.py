"""One line of the action list."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from siltools.model.results.status import SifStatus
from siltools.reports.content.sif import limit_of

T = TypeVar("T")


@dataclass(frozen=True)
class Action:
    kind: str
    cause: str
    """Tells it from the others of its kind, in any run."""
    todo: tuple[str, ...]
    why: str
    functions: tuple[str, ...] = ()
    scenarios: tuple[str, ...] = ()
    """The intolerable scenarios that it bears on."""
    risk: float | None = None
    """How many times too high the worst of its risks is, or may be [-]."""
    number: int = 0


def by_key(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    found: dict[Hashable, list[T]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def at_stake(status: SifStatus) -> float:
    """Return how many times too high a SIF's risk is if it does nothing: its required RRF [-]."""
    limit = limit_of(status) if status.demand_mode == "low" else None
    return 1 / limit if limit else 10.0 ** (status.target_sil or 0)
