"""A risk graph's calibration: its classes, the numbers that they stand for, and its paths."""

import re
import unicodedata
from dataclasses import dataclass

from siltools.model.bands import BEYOND_ONE_SIF

PARAMETERS = ("severity", "exposure", "avoidance", "demand_rate")
"""The columns of a scenario that hold C, F, P and W."""


def code_key(label: str) -> str:
    """Return the form in which classes and a site's codes are compared.

    >>> code_key("C_C"), code_key("W₂"), code_key("S2 - minor"), code_key("1-2")
    ('cc', 'w2', 's2', '1-2')
    """
    code = re.split(r"\s+[-–—]\s+|:\s|\s+\(", unicodedata.normalize("NFKC", label).strip())[0]
    return re.sub(r"[\s_]|(?<=[^\W\d])-", "", code).casefold()


@dataclass(frozen=True)
class Scale:
    """One parameter's classes, from the mildest to the worst."""

    classes: tuple[str, ...]
    edges: tuple[float, ...] = ()
    """The number at which each class but the first begins; none where only labels are taken."""
    top: float | None = None
    """The number at which the worst class ends."""
    aliases: tuple[tuple[str, str], ...] = ()
    """Other labels, each with its class."""

    def named(self, label: str) -> str | None:
        """Return the class that a label names."""
        key = code_key(label)
        names = (*((name, name) for name in self.classes), *self.aliases)
        return next((name for other, name in names if code_key(other) == key), None)


@dataclass(frozen=True)
class Calibration:
    """A risk graph. Its ``repr`` is part of each SIF's fingerprint."""

    name: str
    scales: tuple[Scale, ...]
    """One for each of ``PARAMETERS``."""
    rules: tuple[tuple[tuple[str | None, ...], int], ...]
    """A class of each parameter, or ``None`` where the path skips it, and the level reached."""

    @property
    def highest_sil(self) -> int:
        """The highest level short of ``b``, which follows it on the graph's own axis."""
        return max((level for _, level in self.rules if level < BEYOND_ONE_SIF), default=0)

    def scale(self, parameter: str) -> Scale:
        return self.scales[PARAMETERS.index(parameter)]
