"""Layers that stand on a sheet of their own, and the scenarios that they belong to."""

import re
from collections import defaultdict
from dataclasses import replace

from siltools.ingest.cells.phrases import SIF_IN_WORDS, names_a_sif
from siltools.ingest.drafts import Draft
from siltools.ingest.extracting.functions import sifs_of
from siltools.ingest.extracting.layers import OWN_CREDIT, add_sifs, mentions
from siltools.model.fields import fold
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tags import tags_in

_OF_A_LAYER = {"scenario_id", "sif_id", "node", "deviation", "safeguards"}


def with_layers_placed(drafts: list[Draft]) -> list[Draft]:
    """Give each such layer to its scenarios, unless it is their own SIF."""
    scenarios = [draft for draft in drafts if draft.record_type is Scenario]
    gone = _hand_over(scenarios)
    by_id = {_id(scenario): scenario for scenario in scenarios if id(scenario) not in gone}
    placed = []
    for draft in (draft for draft in drafts if id(draft) not in gone):
        if draft.record_type is not Layer or draft.broken:
            placed.append(draft)
            continue
        names = (
            []
            if _id(draft) in by_id
            else re.split(r" ?[,;&] ?", draft.values.get("scenario_id", ""))
        )
        layers = [replace(draft, values=draft.values | {"scenario_id": name}) for name in names]
        for layer in layers if layers and all(_id(each) in by_id for each in layers) else [draft]:
            if not (_id(layer) in by_id and _is_own_sif(layer, by_id[_id(layer)])):
                placed.append(layer)
    return placed


def _id(draft: Draft) -> str:
    return fold(draft.values.get("scenario_id", ""))


def _hand_over(scenarios: list[Draft]) -> set[int]:
    """Move the layers of each row that gives nothing else to the one cause that it can mean."""
    rows = [row for row in scenarios if row.layers and row.cells.keys() <= _OF_A_LAYER]
    causes: dict[tuple[str, str], list[Draft]] = defaultdict(list)
    for cause in (each for each in scenarios if rows and "initiating_frequency" in each.cells):
        for name in (("id", _id(cause)), *(("sif", sif) for sif in sifs_of([cause]))):
            causes[name].append(cause)
    gone = set()
    for row in rows:
        sifs = sifs_of([row])
        named = _id(row) and not (row.own_numbering and sifs)
        found = causes[("id", _id(row)) if named else ("sif", min(sifs, default=""))]
        if len(found) == 1 and sifs <= sifs_of(found) and not row.broken:
            found[0].layers += row.layers
            found[0].findings += row.findings
            gone.add(id(row))
    return gone


def _is_own_sif(layer: Draft, scenario: Draft) -> bool:
    tag, sifs = layer.values.get("tag", ""), scenario.values.get("sif_id", ())
    called = names_a_sif(layer.values.get("kind", ""))
    named = f"{tag} {layer.values.get('layer', '') if called or not tag else ''}"
    if called and tag and "sif_id" in scenario.cells and tags_in(tag).isdisjoint(tags_in(*sifs)):
        return False  # It credits another SIF, if validation finds one of that id.
    if not (called or any(mentions(named, sif) for sif in sifs)):
        return False
    if "sif_id" not in scenario.cells:
        add_sifs(scenario, tuple(filter(None, SIF_IN_WORDS.findall(named) or [tag])))
    layer.report(OWN_CREDIT, "pfd")
    scenario.findings += layer.findings
    return True
