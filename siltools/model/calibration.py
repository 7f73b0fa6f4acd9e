"""A risk graph's calibration: its classes, the numbers that they stand for, and its paths."""

import re
import unicodedata
from dataclasses import dataclass

from siltools.model.bands import BEYOND_ONE_SIF

PARAMETERS = ("severity", "exposure", "avoidance", "demand_rate")
"""The columns of a scenario that hold C, F, P and W."""


def code_key(label: str) -> str:
    """Return the form in which classes and a site's codes are compared.

    A legend after the code is dropped, unless it holds another code.

    >>> code_key("C_C"), code_key("W₂"), code_key("S2 - minor"), code_key("1-2")
    ('cc', 'w2', 's2', '1-2')
    >>> code_key("W1 - W2")
    'w1w2'
    """
    label = unicodedata.normalize("NFKC", label).strip()
    code = re.split(r"\s+[-–—]\s+|:\s|\s+\(", label)[0]
    if code != label and _holds_another(code, label[len(code) :]):
        return re.sub(r"\W", "", label).casefold() if len(code) > 1 else label.casefold()
    return re.sub(r"[\s_]|(?<=[^\W\d])-", "", code).casefold()


def _holds_another(code: str, legend: str) -> bool:
    if not re.fullmatch(r"[A-Z]?[\dA-H]", code, re.IGNORECASE):
        return False
    last = r"\d" if code[-1].isdigit() else "[A-H]" if code.isupper() else "[a-h]"
    other = rf"\b(?!{code}\b){code[:-1]}{last}\b"
    if len(code) == 1:
        # A lone digit or letter is usual in a legend, as in "4 - 1 to 3 fatalities".
        other = rf"(^\s+[-–—]|[),;/\n]|\b(or|and))\s*{other}($| \(| - |: )"
    return bool(re.search(other, legend))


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
