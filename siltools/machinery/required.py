"""The required level: the risk graph of ISO 13849-1, crisp and fuzzy, and IEC 62061's matrix."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from siltools.machinery.arguments import one_of
from siltools.machinery.levels import defuzzify, pl_of_pfh
from siltools.model.quantities import Distribution, Rating, Shape
from siltools.model.tables.machines import PLS
from siltools.uncertainty.fuzzy import FuzzySet, fuzzify, infer, rank_opinion

GRAPH_PARAMETERS = ("s", "f", "p")
SCORES = {"se": (1, 2, 3, 4), "fr": (2, 3, 4, 5), "pr": (1, 2, 3, 4, 5), "av": (1, 3, 5)}
"""The scores that each parameter of IEC 62061 may have (Sohani 2013, figure 2.8)."""
DERIVED_FROM = {"s": ("se", 3), "f": ("fr", 4), "p": ("av", 3)}
"""The score from which each parameter of the graph is at level 2 (annex B, equations 2 to 4)."""

_GRAPH = dict(zip(itertools.product((1, 2), repeat=3), "abbccdde", strict=True))
_TERMS = {1: FuzzySet(0, 0, 0, 1), 2: FuzzySet(0, 1, 1, 1)}
_CLASS_EDGES = (5, 8, 11, 14)
_MATRIX = {4: (2, 2, 2, 3, 3), 3: (0, 0, 1, 2, 3), 2: (0, 0, 0, 1, 2), 1: (0, 0, 0, 0, 1)}
# An opinion's degrees are found by search, so a tie is only this exact.
_TIE = 1e-6

Opinion: TypeAlias = str | float | Mapping[str, float] | FuzzySet | Distribution | Rating


class Memberships(NamedTuple):
    """The degrees, 0 to 1, of a parameter's level 1 and level 2."""

    low: float
    high: float

    @property
    def level(self) -> int:
        """The level with the larger degree; ties go upward."""
        return 1 if self.low > self.high * (1 + _TIE) else 2

    @property
    def position(self) -> float:
        """Where it lies between the levels, from 0 to 1."""
        return self.high / (self.low + self.high)


@dataclass(frozen=True)
class RequiredLevel:
    """What the risk graph asks for."""

    path: tuple[str, ...]
    """The crisp graph's choices, such as S2, F1, P2."""
    pl: str
    degrees: Mapping[str, float]
    """The degree of each PL, a to e, in the fuzzy graph."""
    fuzzy_pfh: float
    """[1/h]"""
    fuzzy_pl: str


def required_level(s: Opinion, f: Opinion, p: Opinion) -> RequiredLevel:
    """Return PLr by the risk graph of ISO 13849-1, crisp and fuzzy (Sohani 2013, annex B).

    Each parameter is a label (``"S2"``), a number from 0 (level 1) to 1 (level 2), the degrees of
    both labels, or an opinion on that scale as a ``FuzzySet``.

    Examples:
        The thesis's injection moulding machine, table 8:

        >>> need = required_level(
        ...     {"S1": 0.48, "S2": 0.71}, {"F1": 0.04, "F2": 1}, {"P1": 0.17, "P2": 1}
        ... )
        >>> need.pl, need.fuzzy_pl, need.degrees
        ('e', 'd', {'a': 0.04, 'b': 0.17, 'c': 0.48, 'd': 0.17, 'e': 0.71})
    """
    return graph_level(memberships("s", s), memberships("f", f), memberships("p", p))


def graph_level(*parameters: Memberships) -> RequiredLevel:
    """Return what the graph asks for, given the memberships of S, F and P."""
    fired = infer(_GRAPH.items(), [{1: each.low, 2: each.high} for each in parameters])
    degrees = {pl: fired.get(pl, 0.0) for pl in PLS}
    levels = tuple(each.level for each in parameters)
    path = tuple(f"{name}{level}" for name, level in zip("SFP", levels, strict=True))
    # Scaled, so that degrees near the smallest float still have an area.
    pfh = defuzzify({pl: degree / max(fired.values()) for pl, degree in fired.items()})
    return RequiredLevel(path, _GRAPH[levels], degrees, pfh, pl_of_pfh(pfh))


def memberships(parameter: str, opinion: Opinion) -> Memberships:
    """Return the degrees of a parameter's two levels (annex B, equations 11 to 14).

    Raises:
        ValueError: It is no rating of this parameter. The message says what would be.
    """
    if isinstance(opinion, Rating):
        # "S1: 0.2" may leave the rest to S2.
        if len(opinion.weights) == 1 and opinion.weights[0][1] < 1:
            raise _refusal(parameter)
        if opinion.quantity is None:
            return _of_labels(parameter, opinion.weights or ((opinion.text, 1.0),))
        opinion = opinion.quantity
    if isinstance(opinion, str):
        return _of_labels(parameter, ((opinion, 1.0),))
    if isinstance(opinion, Mapping):
        return _of_labels(parameter, tuple(opinion.items()))
    if not all(0 <= end <= 1 for end in _ends(opinion)):
        raise _refusal(parameter)
    if isinstance(opinion, FuzzySet):
        return Memberships(*(rank_opinion(opinion, term) for term in _TERMS.values()))
    return Memberships(*fuzzify(opinion, _TERMS).values())


def matrix_sil(se: int, fr: int, pr: int, av: int) -> int:
    """Return the SIL that the matrix of IEC 62061 asks for, or 0 (Sohani 2013, figure 2.9).

    >>> matrix_sil(3, 5, 3, 5), matrix_sil(2, 3, 2, 1)
    (2, 0)
    """
    for name, score in zip(SCORES, (se, fr, pr, av), strict=True):
        one_of(name, score, SCORES[name])
    return _MATRIX[se][_class_column(fr + pr + av)]


def needs_other_measures(se: int, risk_class: int) -> bool:
    """Return whether the matrix marks a cell OM: no SIL, but other measures are recommended."""
    return se < 4 and _class_column(risk_class) == 4 - se


def _class_column(risk_class: int) -> int:
    return sum(risk_class >= edge for edge in _CLASS_EDGES)


def _ends(opinion: float | FuzzySet | Distribution) -> tuple[float, float]:
    if isinstance(opinion, FuzzySet):
        return opinion.low, opinion.high
    if not isinstance(opinion, Distribution):
        return opinion, opinion
    unbounded = opinion.shape in (Shape.LOGNORMAL, Shape.GAMMA)
    return (0.0, float("inf")) if unbounded else opinion.typed_range


def _of_labels(parameter: str, weights: tuple[tuple[str, float], ...]) -> Memberships:
    degrees: dict[str, float] = {}
    for label, weight in weights:
        # A legend may follow, but not a second level, as in "S1 - S2".
        legend = rf"\D*|(?!.*\b{parameter} ?[12]\b)(?!.*\b[12]\W*$).*[a-z]{{3}}.*"
        match = re.fullmatch(
            rf"{parameter} ?([12])(?: ?[-–:(=](?:{legend}))?", label.strip().lower()
        )
        if not match or match[1] in degrees or not 0 <= weight < float("inf"):
            raise _refusal(parameter)
        degrees[match[1]] = weight
    if not any(degrees.values()):
        raise _refusal(parameter)
    # Weights above 1 are votes or percent, not degrees.
    scale = sum(degrees.values()) if max(degrees.values()) > 1 else 1.0
    return Memberships(degrees.get("1", 0.0) / scale, degrees.get("2", 0.0) / scale)


def _refusal(parameter: str) -> ValueError:
    low, high = f"{parameter.upper()}1", f"{parameter.upper()}2"
    return ValueError(
        f"{parameter} must be {low}, {high}, a mix such as {low}:0.3 | {high}:0.7, or a number, "
        f"range, triangle or trapezoid from 0 ({low}) to 1 ({high})"
    )
