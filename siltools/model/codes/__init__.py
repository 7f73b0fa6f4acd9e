"""The catalogue of findings. Each module of this package declares one area's ``CODES``."""

import functools
import importlib
import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

Severity: TypeAlias = Literal["error", "warning", "note"]
Level: TypeAlias = Literal["error", "question", "warning", "note"]
LEVELS: tuple[Level, ...] = get_args(Level)


@dataclass(frozen=True)
class Code:
    """A kind of finding.

    Whatever could turn a pass into a fail is an error, is read on the safe side, or is a question.
    """

    name: str
    level: Level
    meaning: str

    @property
    def severity(self) -> Severity:
        return "warning" if self.level == "question" else self.level


def declare(**meanings: Mapping[str, str]) -> tuple[Code, ...]:
    """Return the codes that are given, by level, each with one sentence of meaning."""
    if unknown := meanings.keys() - set(LEVELS):
        raise ValueError(f"no such level: {', '.join(unknown)}")
    return tuple(
        Code(name, level, meaning)
        for level in LEVELS
        for name, meaning in meanings.get(level, {}).items()
    )


@functools.cache
def areas() -> dict[str, tuple[Code, ...]]:
    """Return each area's codes, by the first line of its module's docstring."""
    names = (f"{__name__}.{module.name}" for module in pkgutil.iter_modules(__path__))
    modules = map(importlib.import_module, names)
    return {(module.__doc__ or "").partition("\n")[0]: module.CODES for module in modules}


@functools.cache
def catalogue() -> dict[str, Code]:
    """Return every code by its name."""
    codes: dict[str, Code] = {}
    for code in (code for area in areas().values() for code in area):
        if codes.setdefault(code.name, code) is not code:
            raise ValueError(f"the code {code.name} is declared twice")
    return codes
