"""Look-ups in the site's own tables: the risk matrix and the tolerable frequencies."""

import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from siltools.determination.ratings import RatingError, labels_of, read_rating
from siltools.model.bands import JUST_ABOVE, level_of_sil
from siltools.model.calibration import Scale, code_key
from siltools.model.case import Criteria
from siltools.model.fields import fold
from siltools.model.quantities import (
    Distribution,
    InputId,
    Numbers,
    Quantity,
    Rating,
    Resolve,
    Shape,
    point,
)
from siltools.model.tables.hazards import MatrixCell, Scenario


@dataclass(frozen=True)
class Tolerance:
    """A scenario's tolerable frequency [1/yr]: its own, or that of each severity it may have."""

    frequencies: tuple[Quantity, ...]
    choice: Quantity = 0.0
    """Which of them holds: an index, or a mix of indices."""
    basis: str = "the scenario's own tolerable frequency"

    def frequency(self, resolve: Resolve) -> Numbers:
        chosen = resolve(self.choice)
        if not isinstance(chosen, np.ndarray):
            return resolve(self.frequencies[int(chosen)])
        holds = [chosen == index for index in range(len(self.frequencies))]
        return np.select(holds, [resolve(frequency) for frequency in self.frequencies])


def category_of(scenario: Scenario) -> str:
    return fold(scenario.category) or "safety"


def matrix_cell(scenario: Scenario, matrix: Sequence[MatrixCell]) -> MatrixCell:
    """Return a scenario's cell: for a mix the heaviest, and of equally heavy ones the worst.

    Raises ``RatingError`` where the matrix has no such cell.
    """
    found = _weighted_cells(scenario, matrix)
    return max(found, key=lambda pair: (pair[0], level_of_sil(pair[1].sil)))[1]


def matrix_shares(scenario: Scenario, matrix: Sequence[MatrixCell]) -> dict[int, float]:
    """Return the weight of each level that a scenario's cells give."""
    shares: dict[int, float] = {}
    for weight, cell in _weighted_cells(scenario, matrix):
        level = level_of_sil(cell.sil)
        shares[level] = shares.get(level, 0.0) + weight
    return shares


def _weighted_cells(
    scenario: Scenario, matrix: Sequence[MatrixCell]
) -> list[tuple[float, MatrixCell]]:
    found = []
    for (row, row_weight), (column, column_weight) in itertools.product(
        labels_of(scenario.severity or Rating("")), labels_of(scenario.likelihood or Rating(""))
    ):
        code = _listed(row, [cell.severity for cell in matrix])
        cells = {c.likelihood: c for c in matrix if code and fold(c.severity) == fold(code)}
        listed = _listed(column, list(cells))
        if listed is None:
            raise RatingError(
                "likelihood" if cells else "severity",
                f"The risk matrix has no cell for severity '{row}' and likelihood '{column}'. "
                "Mend the code, or add the cell to risk_matrix, with SIL 0 if it needs none.",
            )
        found.append((row_weight * column_weight, cells[listed]))
    return found


def tolerance_of(scenario: Scenario, criteria: Criteria, overlap: float) -> Tolerance:
    """Return the scenario's own tolerable frequency, else its severity's (Chang 2015, 4.2.3).

    The severity's normalised memberships weigh the table's frequencies. The point value is the
    heaviest, and of equally heavy ones the strictest; for a number it is that of its crisp class.
    Raises ``RatingError`` where the table has no row for a severity.
    """
    own, severity = scenario.tolerable_frequency, scenario.severity
    if isinstance(own, Distribution) and own.shape is Shape.MIX:
        own = dataclasses.replace(own, central=min(own.heaviest))
    if own is not None:
        return Tolerance((own,))
    if severity is None:
        raise RatingError("tolerable_frequency", "Give a tolerable_frequency, or a severity.")
    category = category_of(scenario)
    scale = criteria.calibration.scale("severity")
    table = _frequencies(criteria, category)
    weights, crisp = _weigh_rows(severity, list(table), scale, overlap, category)
    codes = sorted(weights)
    chosen = crisp or max(codes, key=lambda code: (weights[code], -point(table[code])))
    basis = f"the tolerable frequency of severity {chosen}"
    if len(codes) == 1:
        return Tolerance((table[chosen],), basis=basis)
    choice = Distribution(
        Shape.MIX,
        tuple(map(float, range(len(codes)))),
        tuple(weights[code] / math.fsum(weights.values()) for code in codes),
        central=float(codes.index(chosen)),
        source=InputId(scenario.table, scenario.key, "severity", scenario.scenario_id),
    )
    return Tolerance(tuple(table[code] for code in codes), choice, basis)


def stricter_tolerance(scenario: Scenario, criteria: Criteria) -> float | None:
    """Return the table's frequency [1/yr] for a scenario's severity, if its own one is laxer."""
    if scenario.tolerable_frequency is None or scenario.severity is None or not criteria.tolerable:
        return None
    try:
        table = tolerance_of(dataclasses.replace(scenario, tolerable_frequency=None), criteria, 0.0)
    except RatingError:
        return None
    own, listed = (
        float(t.frequency(point)) for t in (tolerance_of(scenario, criteria, 0.0), table)
    )
    return listed if own > listed * JUST_ABOVE else None


def _frequencies(criteria: Criteria, category: str) -> Mapping[str, Quantity]:
    """Return the frequency of each severity: the category's own row, else the one for any."""
    own = [row for row in criteria.tolerable if fold(row.category) == category]
    codes = [row.severity for row in own]
    general = [r for r in criteria.tolerable if not r.category and not _listed(r.severity, codes)]
    return {row.severity: row.frequency for row in own + general if row.frequency is not None}


def _weigh_rows(
    severity: Rating, codes: Sequence[str], scale: Scale, overlap: float, category: str
) -> tuple[dict[str, float], str | None]:
    """Return the weight of each of the table's codes, and for a number its crisp class's code."""
    by_class = {name: code for code in codes if (name := scale.named(code))}

    def row(label: str) -> str:
        code = _listed(label, codes) or by_class.get(scale.named(label) or "")
        if code is None:
            raise RatingError(
                "severity",
                f"The tolerable table has no row for severity '{label}' in category {category}. "
                "Mend the severity, add the row, or give the scenario a tolerable_frequency.",
            )
        return code

    labels, crisp = labels_of(severity), None
    is_code = all(_listed(label, codes) or scale.named(label) for label, _ in labels)
    if not is_code and severity.quantity is not None and by_class:
        reading = read_rating(severity, scale, "severity", overlap)
        # A number may reach into any worse class, so each needs a row. A milder class that has
        # none takes the crisp class's, which is stricter.
        crisp, *_ = [row(name) for name in scale.classes[scale.classes.index(reading.chosen) :]]
        labels = [(by_class.get(name, crisp), degree) for name, degree in reading.degrees.items()]
    weights = {crisp: 0.0} if crisp else {}
    for label, weight in labels:
        weights[row(label)] = weights.get(row(label), 0.0) + weight
    return weights, crisp


def _listed(label: str, codes: Sequence[str]) -> str | None:
    """Return the code that a label is, or failing that the only one that it is a spelling of."""
    for spelling in (fold, code_key):
        alike = {fold(code): code for code in codes if spelling(code) == spelling(label)}
        if len(alike) == 1:
            return alike.popitem()[1]
    return None
