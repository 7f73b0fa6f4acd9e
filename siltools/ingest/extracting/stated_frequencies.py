"""Holds a LOPA's own mitigated frequencies against the figures that were read from its rows."""

import math
from collections.abc import Sequence
from decimal import Decimal

from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.rows import CREDITS, RowReader
from siltools.ingest.layout import Fate
from siltools.model.fields import fold
from siltools.model.quantities import point
from siltools.model.tables.hazards import Layer, Scenario

_TOLERANCE = 1.05


def check_frequencies(reader: RowReader, account: Account, drafts: Sequence[Draft]) -> None:
    """A higher frequency than ours stays open: we may give a credit that the study did not.

    A lower one may hold the SIF too, and cannot flatter ours.
    """
    grid, results = reader.grid, reader.region.results
    apart: dict[str, list[Draft]] = {}
    for layer in (draft for draft in drafts if draft.record_type is Layer):
        apart.setdefault(_id(layer), []).append(layer)
    own = (d for d in drafts if (d.origin.file, d.origin.sheet) == (grid.file, grid.sheet))
    lines = set(map(reader.line, reader.rows))
    groups: list[tuple[set[int], float]] = []
    for scenario in (d for d in own if d.record_type is Scenario and d.origin.row in lines):
        ours = _product(scenario, [*scenario.layers, *apart.get(_id(scenario), ())])
        rows = {row for row, _ in scenario.read}
        if groups and scenario.row in groups[-1][0]:  # The row's other categories.
            groups[-1] = groups[-1][0], max(groups[-1][1], ours)
        elif groups and any(reader.is_copy(scenario.row, column) for column, _ in results):
            groups[-1] = groups[-1][0] | rows, groups[-1][1] + ours  # One sum for several causes.
        else:
            groups.append((rows, ours))
    account.claim(reader, reader.rows, results, Fate.KEPT)
    for rows, ours in (group for group in groups if not math.isnan(group[1])):
        cells = [(row, pair, reader.parse(row, *pair)[1].value) for row in rows for pair in results]
        stated = [(value, row, pair) for row, pair, value in cells if isinstance(value, float)]
        for _, row, pair in stated:
            account.claim(reader, [row], [pair], Fate.COMPARED)
        # Of a running product, or of one before and one after the SIF, the first counts.
        last = max((row for _, row, _ in stated), default=None)
        for value, row, (column, _) in [each for each in stated if each[1] == last][:1]:
            if _is_above(value, ours):
                account.unclaim(reader, row, column)


def _product(scenario: Draft, layers: list[Draft]) -> float:
    if "initiating_frequency" not in scenario.values or scenario.broken:
        return math.nan
    factors = [scenario.values.get(name) for name in ("initiating_frequency", *CREDITS)]
    factors += [each.values.get("pfd") for each in layers if each.values.get("kind") != "sif"]
    return math.prod(float(point(factor)) for factor in factors if factor is not None)


def _is_above(stated: float, ours: float) -> bool:
    """Return whether a figure is higher than ours, even when that is rounded to as few digits.

    >>> _is_above(3e-4, 2.6e-4), _is_above(3e-4, 2.4e-4), _is_above(1e-3, 5e-4)
    (False, True, True)
    """
    digits = len(Decimal(f"{stated:.6g}").normalize().as_tuple().digits)
    return stated > _TOLERANCE * max(ours, float(f"{ours * 1.000001:.{digits}g}"))


def _id(draft: Draft) -> str:
    return fold(draft.values.get("scenario_id", ""))
