"""What tells whether a function's inputs are those of the last run."""

import hashlib
from collections.abc import Iterable

from siltools.model.case import SifCase
from siltools.model.machine_case import MachineCase
from siltools.pipeline.batch import owner_of


def fingerprints_of(cases: Iterable[SifCase | MachineCase], methods: str) -> dict[str, str]:
    """Return, by owner, a SHA-256 over ``methods`` and all that a case's ``repr`` shows.

    Cases share their settings, devices and credited SIFs, so each of those is hashed once.
    """
    known: dict[int, str] = {}

    def text(value: object) -> str:
        if isinstance(value, tuple):
            return f"({','.join(map(text, value))})"
        if (names := getattr(value, "__dataclass_fields__", None)) is None:
            return repr(value)
        if id(value) not in known:
            # The classes beside SifCase only gather rows, and show every attribute.
            if type(value).__module__ == SifCase.__module__:
                whole = type(value).__name__ + text(tuple(getattr(value, name) for name in names))
            else:
                whole = repr(value)
            known[id(value)] = _digest(whole)
        return known[id(value)]

    return {owner_of(case): _digest(methods + text(case)) for case in list(cases)}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
