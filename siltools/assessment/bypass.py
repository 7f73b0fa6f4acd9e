"""What taking some items out does to each SIF and scenario."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from siltools.assessment.hardware import achieve
from siltools.assessment.impairments import impairment
from siltools.assessment.joint import uses
from siltools.assessment.scenario_risks import Plant
from siltools.assessment.targets import determine
from siltools.assessment.verdict import judge
from siltools.model.case import Criteria, Hazard, SifCase
from siltools.model.fields import fold
from siltools.model.results.plant import Impairment, ScenarioRisk
from siltools.model.results.status import SifStatus
from siltools.model.tags import tags_in
from siltools.model.target import Target


@dataclass(frozen=True)
class SifEffect:
    today: SifStatus
    target: Target | None = None
    """With the bypass, which is tighter than today's if a layer is out."""
    impaired: Impairment | None = None
    """``None`` for a SIF that has no figures."""


@dataclass(frozen=True)
class ScenarioEffect:
    today: ScenarioRisk
    bypassed: ScenarioRisk


def sif_effects(plant: Plant, tags: Sequence[str], others: Iterable[str] = ()) -> list[SifEffect]:
    """Return the SIFs that lose an item, a layer or a credited SIF's item, or are out themselves.

    ``others`` are the ids of SIFs that have these tags in rows that could not be built on.
    """
    keys, unbuilt, effects = tags_in(*tags), set(map(fold, others)), []
    for key, case in plant.cases.items():
        hazards = tuple(_without_layers(hazard, keys) for hazard in case.hazards)
        helpers = (sif.case for hazard in hazards for sif in hazard.credited)
        loses_layer = any(new is not old for new, old in zip(hazards, case.hazards, strict=True))
        touched = loses_layer or key in unbuilt or _is_out(case, keys)
        if touched or any(uses(sif, *tags) for sif in (case, *helpers)):
            today = plant.statuses[key]
            effects.append(_effect(replace(case, hazards=hazards), today, tags, loses_layer))
    return effects


def _effect(case: SifCase, today: SifStatus, tags: Sequence[str], loses_layer: bool) -> SifEffect:
    if case.errors or not case.subsystems:
        return SifEffect(today)
    target, name = determine(case).target, case.sif.sif_id
    if _is_out(case, tags_in(*tags)):
        meets = target.level < 0 if target else None
        return SifEffect(
            today, target, Impairment(tag=name, sif_id=name, pfd_avg=1.0, meets_target=meets)
        )
    passes = today.status == "pass"
    if passes and loses_layer:
        passes = judge(achieve(case), target).status == "pass"
    return SifEffect(today, target, impairment(case, target, tags, passes=passes))


def scenario_effects(
    plant: Plant, hazards: Iterable[tuple[Hazard, Criteria]], tags: Sequence[str]
) -> Iterator[ScenarioEffect]:
    """Yield each scenario with LOPA figures that loses a layer, a SIF or an item of one."""
    keys = tags_in(*tags)
    for hazard, criteria in hazards:
        weaker = _without_layers(hazard, keys)
        before, after = (plant.guarded(each, criteria) for each in (hazard, weaker))
        if before and after:
            sifs = tuple(sif for sif in after.sifs if not _is_out(sif, keys))
            if weaker is not hazard or sifs != after.sifs or any(uses(s, *tags) for s in sifs):
                left = replace(after, sifs=sifs)
                yield ScenarioEffect(plant.risk(before)[0], plant.risk(left, tags)[0])


def _is_out(case: SifCase, keys: set[str]) -> bool:
    return not keys.isdisjoint(tags_in(case.sif.sif_id))


def _without_layers(hazard: Hazard, keys: set[str]) -> Hazard:
    """Return the scenario without the layers of these tags: the same object if it has none."""
    layers = tuple(layer for layer in hazard.layers if keys.isdisjoint(tags_in(layer.tag)))
    if len(layers) == len(hazard.layers):
        return hazard
    kept = {layer.key for layer in layers}
    credited = tuple(sif for sif in hazard.credited if sif.layer_key in kept)
    return replace(hazard, layers=layers, credited=credited)
