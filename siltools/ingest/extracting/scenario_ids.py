"""Gives every scenario an id of its own that does not depend on the order of the rows."""

import hashlib
from collections import defaultdict

from siltools.ingest.cells.parsing import Problem
from siltools.ingest.drafts import Draft
from siltools.model.fields import fold, value_text
from siltools.model.tables.hazards import Layer, Scenario

# An id is made from the words alone, so that it lasts when a frequency is revised.
_WORDS = ("sif_id", "node", "deviation", "cause", "consequence", "category")
_REPEATED = Problem(
    "repeated_row_id", "Several rows have this id, so each was given a number after it."
)


def name_scenarios(drafts: list[Draft]) -> None:
    """Set each scenario's id, and that of the layers in its row.

    A repeated id stays, for validation to refuse, where a layer could belong to either row or a
    risk could be counted twice.
    """
    referred = {fold(d.values.get("scenario_id", "")) for d in drafts if d.record_type is Layer}
    groups: dict[str, list[Draft]] = defaultdict(list)
    for draft in drafts:
        if draft.record_type is Scenario:
            typed = draft.values.get("scenario_id")
            groups[fold(typed or _from_content(draft))].append(draft)
    taken = set(groups)
    for name, rows in sorted(groups.items()):
        typed = [row for row in rows if "scenario_id" in row.values]
        counted = sum(_counts(row) and not row.shares_id for row in typed)
        restarted = counted > 1 and all(row.own_numbering for row in typed)
        if restarted and len(set(map(_from_content, typed))) == len(typed):
            counted = 1
        keep = len(rows) == 1 or (typed and (name in referred or counted > 1))
        number = 0
        for row in rows if keep else sorted(rows, key=_content):
            stem = new = row.values.get("scenario_id") or _from_content(row)
            while not keep and fold(new) in taken:
                number += 1
                new = f"{stem} ({number})"
            if new != stem and "scenario_id" in row.values:
                row.report(_REPEATED, "scenario_id")
            taken.add(fold(new))
            for each in (row, *row.layers):
                each.values["scenario_id"] = new


def _counts(row: Draft) -> bool:
    return bool(row.values.get("sif_id")) or "initiating_frequency" in row.values


def _from_content(row: Draft) -> str:
    text = "\n".join(fold(value_text(row.values.get(name))) for name in _WORDS)
    return "H-" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]


def _content(row: Draft) -> tuple[str, list[str], list[tuple[str, str]]]:
    layers = sorted(repr(layer.record()) for layer in row.layers)
    return repr(row.record()), layers, sorted(row.extra.items())
