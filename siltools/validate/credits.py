"""Links each layer whose tag is a SIF's id to that SIF, whose target its credit becomes."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from siltools.assessment.joint import item_keys, why_no_pfd
from siltools.determination.credit import claimed_pfd, credit_layers
from siltools.determination.credit_doubts import ask_of_layer, credited_layers
from siltools.determination.inputs import lopa_inputs
from siltools.model.case import CreditedSif, Criteria, Hazard, Promise, SifCase
from siltools.model.fields import Record, fold
from siltools.model.quantities import point
from siltools.model.results.findings import Finding
from siltools.model.tables.hazards import Layer
from siltools.model.tags import listed_tags, tag_key, tags_in, tags_in_words
from siltools.rules.ledger import Ledger

Built: TypeAlias = tuple[SifCase, tuple[Record, ...]]
"""A SIF's case, and the rows that it rests on."""


def link_credits(
    built: Sequence[Built], hazards: Sequence[tuple[Hazard, Criteria]], ledger: Ledger
) -> tuple[list[Built], list[tuple[Hazard, Criteria]]]:
    """Return the SIFs and the sound scenarios again, with the credits between them."""
    linker = _Linker([case for case, _ in built])
    linked = [(linker.linked(hazard), criteria) for hazard, criteria in hazards]
    in_lopa = (hazard for hazard, criteria in linked if lopa_inputs(hazard, criteria).complete)
    ledger.add(found for hazard in in_lopa for found in linker.untagged_sifs(hazard))
    crediting = {hazard.scenario.key: hazard for hazard, _ in linked if hazard.credited}
    # A bad row elsewhere in a scenario must not free the SIF that it credits.
    sound = {hazard.scenario.key for hazard, _ in hazards}
    unsound = {
        h.scenario.key: (Hazard(h.scenario, tuple(filter(ledger.sound, h.layers))), case.criteria)
        for case, _ in built
        for h in case.hazards
        if h.scenario.key not in sound
    }
    promises = linker.promises([*linked, *((linker.linked(h), c) for h, c in unsound.values())])

    def relinked(case: SifCase, records: tuple[Record, ...]) -> Built:
        own = tuple(promises.get(fold(case.sif.sif_id), ()))
        scenarios = tuple(crediting.get(hazard.scenario.key, hazard) for hazard in case.hazards)
        known = {record.key for record in records if isinstance(record, Layer)}
        layers = {p.layer.key: p.layer for p in own if p.layer.key not in known}
        return replace(case, hazards=scenarios, promises=own), (*records, *layers.values())

    if not (crediting or promises):
        return list(built), linked
    return _with_dependants([relinked(*pair) for pair in built]), linked


def _with_dependants(built: Sequence[Built]) -> list[Built]:
    helped = {
        case.sif.sif_id: replace(case, options=(), promises=())
        for case, _ in built
        if any(hazard.credited for hazard in case.hazards) and not why_no_pfd(case)
    }

    def with_own(case: SifCase) -> SifCase:
        names = {name for promise in case.promises if promise.in_lopa for name in promise.helped}
        dependants = tuple(helped[name] for name in sorted(names) if name in helped)
        return replace(case, dependants=dependants) if dependants else case

    return [(with_own(case), records) for case, records in built]


class _Linker:
    def __init__(self, cases: Sequence[SifCase]) -> None:
        self.cases = {fold(case.sif.sif_id): case for case in cases}
        self.by_key: dict[str, list[SifCase]] = defaultdict(list)
        for case in cases:
            self.by_key[tag_key(case.sif.sif_id)].append(case)

    def linked(self, hazard: Hazard) -> Hazard:
        """Return a scenario that knows the hardware of the SIFs that its layers name."""
        designed = all(map(_is_designed, self._listed(hazard)))
        layers, credited = [], []
        for layer in hazard.layers:
            named = self._named(layer)
            checked = bool(named) and designed and all(map(_is_designed, named))
            # In a LOPA worksheet, a SIF's PFD is as often the result as a credit.
            in_worksheet = _sheet(layer) == _sheet(hazard.scenario) != ("", "")
            for case in () if layer.kind == "sif" and in_worksheet and not checked else named:
                keys = tuple(sorted(item_keys(case)))
                credited.append(CreditedSif(layer.key, _hardware_of(case), keys, checked))
            layers.append(replace(layer, kind="sif") if checked else layer)
        return Hazard(hazard.scenario, tuple(layers), tuple(credited)) if credited else hazard

    def promises(self, hazards: Iterable[tuple[Hazard, Criteria]]) -> dict[str, list[Promise]]:
        """Return what linked scenarios take from each SIF, by its folded id."""
        found: dict[str, list[Promise]] = defaultdict(list)
        for hazard, criteria in sorted(hazards, key=lambda pair: pair[0].scenario.key):
            if not hazard.credited:
                continue
            helped: dict[tuple[str, str, float], list[str]] = {}
            for own in [case.own_tags for case in self._listed(hazard)] or [()]:
                credit = credit_layers(hazard, own)
                for barrier in credit.barriers:
                    for sif in credit.sifs_in(barrier):
                        key = (
                            fold(sif.sif.sif_id),
                            barrier.layers[0].key,
                            float(barrier.pfd(point)),
                        )
                        helped.setdefault(key, []).extend(own[:1])
            layers = {layer.key: layer for layer in hazard.layers}
            name, in_lopa = hazard.scenario.scenario_id, lopa_inputs(hazard, criteria).complete
            for (sif_id, layer, pfd), names in helped.items():
                if 0 < pfd < 1:
                    found[sif_id].append(Promise(name, layers[layer], pfd, tuple(names), in_lopa))
        return found

    def untagged_sifs(self, hazard: Hazard) -> Iterator[Finding]:
        """Ask about each layer of a linked scenario that names another SIF, but not as its tag."""
        known = tags_in(*hazard.scenario.sif_id, *(sif.case.sif.sif_id for sif in hazard.credited))
        for layer in hazard.layers:
            keys = {tag_key(layer.layer), *tags_in_words(f"{layer.layer} {layer.tag}")} - known
            named = [case for key in sorted(keys) for case in self.by_key.get(key, ())]
            for case in named or self._owners(hazard, layer):
                if layer.kind not in ("alarm", "relief") and layer in credited_layers(
                    credit_layers(hazard)
                ):
                    name = case.sif.sif_id
                    message = (
                        f"It seems to be {name}. Give that as its tag, so that its PFD and what it "
                        "shares with the scenario's SIF are checked."
                    )
                    yield ask_of_layer("layer_may_be_sif", hazard.scenario, layer, "layer", message)

    def _owners(self, hazard: Hazard, layer: Layer) -> list[SifCase]:
        """Return the first SIF of which a layer's tag is an item, if the scenario knows none."""
        if not layer.tag or layer.kind not in ("", "other", "sif") or self._named(layer):
            return []
        owners = {name for key in tags_in(layer.tag) for name in self._by_item.get(key, ())}
        known = [*hazard.scenario.sif_id, *(sif.case.sif.sif_id for sif in hazard.credited)]
        return [self.cases[min(owners)]] if owners and owners.isdisjoint(map(fold, known)) else []

    @functools.cached_property
    def _by_item(self) -> dict[str, list[str]]:
        owners: dict[str, list[str]] = defaultdict(list)
        for name, case in self.cases.items():
            for key in tags_in(*(part.row.tag for part in case.parts)):
                owners[key].append(name)
        return owners

    def _listed(self, hazard: Hazard) -> list[SifCase]:
        return [self.cases[key] for key in dict.fromkeys(map(fold, hazard.scenario.sif_id))]

    def _named(self, layer: Layer) -> list[SifCase]:
        if not layer.tag or point(claimed_pfd(layer)) >= 1:
            return []
        if exact := self.cases.get(fold(layer.tag)):
            return [exact]
        keys = dict.fromkeys(map(tag_key, (layer.tag, *listed_tags(layer.tag))))
        return [case for key in keys if key for case in self.by_key.get(key, ())]


def _sheet(record: Record) -> tuple[str, str]:
    return record.origin.file, record.origin.sheet


def _is_designed(case: SifCase) -> bool:
    return bool(case.subsystems) and not case.errors


def _hardware_of(case: SifCase) -> SifCase:
    """Leave out all that the SIFs which credit it do not depend on, such as its own scenarios."""
    errors = ("It rests on a bad row.",) if case.errors else ()
    criteria = Criteria(case.criteria.calibration)
    return replace(case, hazards=(), options=(), criteria=criteria, errors=errors)
