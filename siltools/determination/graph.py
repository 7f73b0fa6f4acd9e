"""The calibrated risk graph, crisp and fuzzy (Chang et al. 2015, section 3.3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from siltools.determination.ratings import RatingError, Reading, read_rating
from siltools.model.bands import BEYOND_ONE_SIF, level_label
from siltools.model.calibration import PARAMETERS, Calibration
from siltools.model.quantities import Quantity, Rating
from siltools.model.settings import Settings
from siltools.model.tables.hazards import Scenario
from siltools.uncertainty.fuzzy import FuzzySet, centre_of_area, infer, normalised

Judgement: TypeAlias = str | Mapping[str, float] | Quantity


@dataclass(frozen=True)
class GraphPath:
    """One scenario's way through the graph. Levels are -1 to 5, as in ``bands.LEVEL_LABELS``."""

    readings: tuple[Reading, ...]
    """C, F, P and W."""
    path: tuple[str | None, ...]
    """The crisp classes, or ``None`` where the path skips a parameter."""
    level: int
    """The crisp graph's level."""
    degrees: dict[int, float]
    """The degree of each level that a rule fires for."""
    centre: float
    """The centre of area, on an axis where ``b`` follows the graph's highest SIL."""
    fuzzy_level: int

    @property
    def label(self) -> str:
        return level_label(self.level)

    @property
    def fuzzy_label(self) -> str:
        return level_label(self.fuzzy_level)

    @property
    def shares(self) -> dict[int, float]:
        """Each level's share of the degrees."""
        return normalised(self.degrees)


def risk_graph(
    severity: Judgement,
    exposure: Judgement,
    avoidance: Judgement,
    demand_rate: Judgement,
    calibration: Calibration,
    overlap: float = Settings.fuzzy_overlap,
) -> GraphPath:
    """Return the crisp and fuzzy levels for C, F, P and W, with ``overlap`` in decades.

    Each is a class, a mapping of classes to weights, a number or a ``Distribution``. Numbers are
    fatalities, a share of the time, and demands a year. Raises ``ValueError`` for an unknown class.
    """
    scenario = Scenario(
        severity=_rating(severity),
        exposure=_rating(exposure),
        avoidance=_rating(avoidance),
        demand_rate=_rating(demand_rate),
    )
    return follow_graph(scenario, calibration, overlap)


def _rating(judgement: Judgement) -> Rating:
    if isinstance(judgement, Mapping):
        return Rating(str(judgement), tuple(judgement.items()))
    return Rating(str(judgement), quantity=None if isinstance(judgement, str) else judgement)


def follow_graph(
    scenario: Scenario, calibration: Calibration, overlap: float = Settings.fuzzy_overlap
) -> GraphPath:
    """Return a scenario's crisp and fuzzy levels, with ``overlap`` in decades.

    A blank parameter takes its worst class. Raises ``RatingError`` for a cell that has no class.
    """
    readings = []
    for parameter, scale in zip(PARAMETERS, calibration.scales, strict=True):
        rating = getattr(scenario, parameter) or Rating(scale.classes[-1])
        readings.append(read_rating(rating, scale, parameter, overlap))
    path, level = next(
        (terms, level)
        for terms, level in calibration.rules
        if all(term in (None, each.chosen) for term, each in zip(terms, readings, strict=True))
    )
    degrees = infer(calibration.rules, [reading.degrees for reading in readings])
    beyond = calibration.highest_sil + 1
    centre = centre_of_area(degrees, {fired: _triangle(min(fired, beyond)) for fired in degrees})
    nearest = math.floor(round(centre, 9) + 0.5)
    fuzzy_level = BEYOND_ONE_SIF if nearest >= beyond else nearest
    return GraphPath(tuple(readings), path, level, degrees, centre, fuzzy_level)


def _triangle(place: int) -> FuzzySet:
    return FuzzySet(place - 1, place, place, place + 1)


def blanks_for_graph(scenario: Scenario, calibration: Calibration) -> list[str]:
    """Return the blank columns that the graph needs. The mildest severity needs no F or P."""
    blanks = [parameter for parameter in PARAMETERS if getattr(scenario, parameter) is None]
    if scenario.severity is None or not blanks:
        return blanks
    try:
        severities = read_rating(scenario.severity, calibration.scales[0], "severity", 0.0).degrees
    except RatingError:
        return blanks
    paths = [terms for terms, _ in calibration.rules if terms[0] in severities]
    return [blank for blank in blanks if any(terms[PARAMETERS.index(blank)] for terms in paths)]
