"""Holds the mitigated and tolerable frequencies of a LOPA against the figures in its rows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.fates import Account
from siltools.ingest.extracting.rows import CREDITS, RowReader
from siltools.ingest.layout import Fate
from siltools.model.fields import Origin, fold
from siltools.model.quantities import point
from siltools.model.tables.hazards import Layer, Scenario

_TOLERANCE = 1.05


def check_frequencies(readers: Sequence[tuple[RowReader, Account]], drafts: list[Draft]) -> None:
    """A higher frequency than ours stays open: we may give a credit that the study did not.

    A lower one may hold the SIF too, and cannot flatter ours.
    """
    apart: dict[str, list[Draft]] = defaultdict(list)
    rows: dict[Origin, list[Draft]] = defaultdict(list)
    for draft in drafts if readers else ():
        if draft.record_type is Layer:
            apart[_id(draft)].append(draft)
        elif draft.record_type is Scenario:
            rows[draft.origin].append(draft)
    for reader, account in readers:
        results, file, sheet = reader.region.results, reader.grid.file, reader.grid.sheet
        account.claim(reader, reader.rows, results, Fate.KEPT)
        groups: list[tuple[set[int], float]] = []
        for row in reader.rows:
            if not (categories := rows.get(Origin(file, sheet, reader.line(row)))):
                continue
            ours = max(_product(each, each.layers + apart[_id(each)]) for each in categories)
            own = {number for number, _ in categories[0].read}
            if groups and any(reader.is_copy(row, column) for column, _ in results):
                before, total = groups.pop()  # A merged cell is the sum for several causes.
                own, ours = own | before, ours + total
            groups.append((own, ours))
        for own, ours in (group for group in groups if not math.isnan(group[1])):
            _compare(reader, account, sorted(own), ours)


def unguarded_sheets(drafts: Sequence[Draft]) -> set[tuple[str, str]]:
    """Return the sheets with a scenario that has no SIF, and may need one.

    Where its row has no tolerable frequency, it may if no scenario at all has a SIF.
    """
    scenarios = [draft for draft in drafts if draft.record_type is Scenario]
    linked = any(draft.values.get("sif_id") for draft in scenarios)
    apart: dict[str, list[Draft]] = defaultdict(list)
    for layer in (draft for draft in drafts if draft.record_type is Layer):
        apart[_id(layer)].append(layer)
    found = set()
    for each in (draft for draft in scenarios if "sif_id" not in draft.cells):
        layers, limit = each.layers + apart[_id(each)], each.values.get("tolerable_frequency")
        if each.values.get("sif_id") or any(layer.values.get("kind") == "sif" for layer in layers):
            continue
        rated = not each.values.keys().isdisjoint(("initiating_frequency", "demand_rate"))
        gap = _product(each, layers) > _TOLERANCE * float(point(limit)) if limit else not linked
        if rated and gap:
            found.add((each.origin.file, each.origin.sheet))
    return found


def _compare(reader: RowReader, account: Account, rows: list[int], ours: float) -> None:
    """Of a running product the last counts; of one before the SIF and one after it, the first."""
    for row in reversed(rows):
        for pair in reader.region.results:
            stated = reader.parse(row, *pair)[1].value
            # A figure above 1 is more likely the years between events.
            if isinstance(stated, float) and stated <= 1 and reader.is_own(row, pair[0]):
                account.claim(reader, [row], [pair], Fate.COMPARED)
                if _is_above(stated, ours):
                    account.unclaim(reader, row, pair[0])
                return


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
