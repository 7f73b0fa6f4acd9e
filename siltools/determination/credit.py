"""The credit that a scenario's protection layers earn: the rules on independence."""

import functools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from siltools.model.case import CreditedSif, Hazard, SifCase
from siltools.model.fields import fold
from siltools.model.frozen import by_identity
from siltools.model.quantities import Distribution, Numbers, Quantity, Resolve, point
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tags import tags_in

BEST_UNPROVEN_PFD = 0.1
"""The best PFD of a control loop, and of an alarm with no justification."""
BEST_JUSTIFIED_PFD = 0.01
"""The best PFD of an alarm with one, and of any other layer that is taken on trust."""
OWN_ELEMENT = "layer_is_own_element"
_MOST_BPCS_LAYERS = 2


@dataclass(frozen=True)
class Barrier:
    """Layers that count as one, as they share a tag. The weakest is first."""

    layers: tuple[Layer, ...]

    @property
    def kinds(self) -> set[str]:
        return {layer.kind for layer in self.layers}

    @property
    def justified(self) -> bool:
        return all(layer.justification.strip() for layer in self.layers if layer.kind == "alarm")

    def pfd(self, resolve: Resolve) -> Numbers:
        """Return the PFD [-] that it is credited with."""
        return functools.reduce(np.maximum, (_earned(layer, resolve) for layer in self.layers))


@dataclass(frozen=True)
class Refusal:
    """Why a layer earns less than it claims."""

    layer: Layer
    code: str
    field: str
    reason: str

    def warning(self, scenario: Scenario) -> Finding:
        message = f"Layer '{layer_name(self.layer)}' of scenario {scenario.scenario_id}: "
        return finding(self.code, f"{message}{self.reason}.", self.layer, self.field)


@dataclass(frozen=True)
class Credit:
    layers: tuple[Layer, ...]
    """All that are claimed."""
    barriers: tuple[Barrier, ...]
    refusals: tuple[Refusal, ...]
    credited: tuple[CreditedSif, ...] = ()
    """The SIFs that any of the layers name."""

    @property
    def sifs(self) -> list[SifCase]:
        """The SIFs that earn credit, each once."""
        found = {sif.sif.key: sif for barrier in self.barriers for sif in self.sifs_in(barrier)}
        return [found[key] for key in sorted(found)]

    def sifs_in(self, barrier: Barrier) -> list[SifCase]:
        keys = {layer.key for layer in barrier.layers}
        return [sif.case for sif in self.credited if sif.layer_key in keys]

    def is_checked(self, layer: Layer) -> bool:
        """Return whether a layer is a SIF whose hardware is held to its credit."""
        return any(sif.checked and sif.layer_key == layer.key for sif in self.credited)

    def without(self, sifs: Collection[SifCase]) -> "Credit":
        """Return the credit of the other layers, for a figure that takes these SIFs as built."""
        keys = {sif.sif.key for sif in sifs}
        taken = {sif.layer_key for sif in self.credited if sif.case.sif.key in keys}
        return replace(
            self,
            layers=tuple(layer for layer in self.layers if layer.key not in taken),
            barriers=tuple(b for b in self.barriers if all(x.key not in taken for x in b.layers)),
        )


def credit_layers(hazard: Hazard, own_tags: Collection[str] = ()) -> Credit:
    """Return the layers that count for a SIF with these tags, and why others do not."""
    dependent = tuple(_dependent(hazard, own_tags))
    refused = frozenset(id(refusal.layer) for refusal in dependent)
    barriers, refusals = _counted(hazard.layers, refused, loops_allowed(hazard.scenario))
    return Credit(hazard.layers, barriers, dependent + refusals, hazard.credited)


@by_identity(2**13)
def _counted(
    layers: tuple[Layer, ...], refused: frozenset[int], most_loops: int
) -> tuple[tuple[Barrier, ...], tuple[Refusal, ...]]:
    """Return the barriers that the layers make, bar those whose ``id`` is refused."""
    refusals: list[Refusal] = []
    groups: list[list[Layer]] = []
    for layer in _ordered(layers):
        if id(layer) not in refused:
            tags = tags_in(layer.tag)
            sharing = [group for group in groups if any(tags & tags_in(x.tag) for x in group)]
            groups = [group for group in groups if group not in sharing]
            groups.append([*(member for group in sharing for member in group), layer])
    barriers = [Barrier(tuple(sorted(group, key=_weakest_first))) for group in groups]
    barriers.sort(key=lambda barrier: _weakest_first(barrier.layers[0]))
    too_many = "two BPCS layers count at most"
    if most_loops < _MOST_BPCS_LAYERS:
        too_many = "the cause is a control loop, so one BPCS layer counts at most"
    loops = [barrier for barrier in barriers if "bpcs" in barrier.kinds]
    for barrier in loops[:-most_loops]:
        barriers.remove(barrier)
        reason = f"{too_many}: no credit"
        refusals += [Refusal(x, "too_many_bpcs_layers", "kind", reason) for x in barrier.layers]
    for barrier in [barrier for barrier in barriers if not barrier.justified][:-1]:
        barriers.remove(barrier)
        reason = "alarms share an operator, so a further one needs a justification: no credit"
        refusals += [Refusal(x, "too_many_alarms", "kind", reason) for x in barrier.layers]
    refusals += [refusal for barrier in barriers for refusal in _within(barrier)]
    return tuple(barriers), tuple(refusals)


@by_identity(2**13)
def _ordered(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    return tuple(sorted(layers, key=_weakest_first))


def _dependent(hazard: Hazard, own_tags: Collection[str]) -> Iterator[Refusal]:
    """Yield the layers that earn nothing, whatever the others earn."""
    if not any(layer.tag or layer.kind == "sif" for layer in hazard.layers):
        return
    own, cause = tags_in(*own_tags), tags_in(hazard.scenario.cause_tag)
    sif_layers = {sif.layer_key for sif in hazard.credited}
    items = {
        key: sif.case.sif.sif_id
        for sif in hazard.credited
        if tags_in(sif.case.sif.sif_id).isdisjoint(own | cause)
        for key in sif.item_keys
    }
    for layer in _ordered(hazard.layers):
        tags, is_sif = tags_in(layer.tag), layer.key in sif_layers
        if tags & cause:
            reason = f"{layer.tag} is the cause, so it cannot also protect: no credit"
            yield Refusal(layer, "layer_is_cause", "tag", reason)
        elif tags & own:
            reason = f"{layer.tag} is part of the SIF itself, so it is not independent: no credit"
            yield Refusal(layer, OWN_ELEMENT, "tag", reason)
        elif not is_sif and (shared := sorted(tags & items.keys())):
            reason = f"{layer.tag} is part of {items[shared[0]]}, which is credited too: no credit"
            yield Refusal(layer, "layer_in_credited_sif", "tag", reason)
        elif not is_sif and layer.kind == "sif" and point(claimed_pfd(layer)) < 1:
            reason = "it is a SIF, but its tag is the id of none that can be checked: no credit"
            yield Refusal(layer, "sif_as_layer", "tag", reason)


def is_control_loop(scenario: Scenario) -> bool:
    """Return whether a scenario's cause is stated to be a failure of the control system."""
    if not scenario.cause_kind:
        return False
    denials = r"\b(non|not|no|nicht|keine?|other than)[- ]+(an? |the )?(bpcs|dcs|control loop)"
    kind = re.sub(denials, "", fold(scenario.cause_kind))
    return bool(re.search(r"\b(bpcs|dcs|control loop)\b", kind))


def loops_allowed(scenario: Scenario) -> int:
    """Return how many BPCS layers may earn credit in a scenario."""
    return _MOST_BPCS_LAYERS - is_control_loop(scenario)


def claimed_pfd(layer: Layer) -> Quantity:
    return 1.0 if layer.pfd is None else layer.pfd


def layer_name(layer: Layer) -> str:
    return layer.layer or layer.tag or layer.kind or "unnamed"


def _within(barrier: Barrier) -> list[Refusal]:
    weakest, *others = barrier.layers
    reason = f"it shares {weakest.tag} with another layer, so they count once, at the larger PFD"
    refusals = [Refusal(layer, "layers_share_tag", "tag", reason) for layer in others]
    claim = claimed_pfd(weakest)
    best = float(claim.quantile(np.array(0.01))) if isinstance(claim, Distribution) else claim
    if best < _best_pfd(weakest):
        even = "even with" if barrier.justified else "without"
        what = "a BPCS layer" if weakest.kind == "bpcs" else f"an alarm {even} a justification"
        reason = f"{what} earns a PFD of {_best_pfd(weakest)} at best"
        refusals.append(Refusal(weakest, "layer_credit_capped", "pfd", reason))
    return refusals


def _best_pfd(layer: Layer) -> float:
    if layer.kind == "alarm" and layer.justification.strip():
        return BEST_JUSTIFIED_PFD
    return BEST_UNPROVEN_PFD if layer.kind in ("bpcs", "alarm") else 0.0


def _earned(layer: Layer, resolve: Resolve) -> Numbers:
    claim, best = resolve(claimed_pfd(layer)), _best_pfd(layer)
    return np.maximum(claim, best) if best else claim


def _weakest_first(layer: Layer) -> tuple[float, str, str, str]:
    return -float(_earned(layer, point)), layer.key, layer.kind, layer.layer
