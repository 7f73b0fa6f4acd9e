"""The credit that a scenario's protection layers earn: the rules on independence."""

import functools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from siltools.model.case import Hazard
from siltools.model.fields import fold
from siltools.model.quantities import Distribution, Numbers, Quantity, Resolve, point
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hazards import Layer, Scenario

BEST_UNPROVEN_PFD = 0.1
"""The best PFD of a control loop, and of an alarm with no justification."""
OWN_ELEMENT = "layer_is_own_element"
_MOST_BPCS_LAYERS = 2
_TAG_IN_WORDS = re.compile(r"(?<![A-Za-z])(?:[A-Z]{2,5} ?|[A-Za-z]{2,5}[-_])\d+[A-Za-z]?\b")
_NO_INSTRUMENT = re.compile(r"(ipl|sil|sif|tk|hx|ko|no|api|iec|iso|dn|co|tank|unit|line)\d")


@dataclass(frozen=True)
class Barrier:
    """Layers that count as one, as they share a tag. The weakest is first."""

    layers: tuple[Layer, ...]

    @property
    def kinds(self) -> set[str]:
        return {layer.kind for layer in self.layers}

    def pfd(self, resolve: Resolve) -> Numbers:
        """Return the PFD [-] that it is credited with."""
        return functools.reduce(np.maximum, (_earned(layer, resolve) for layer in self.layers))


@dataclass(frozen=True)
class Refusal:
    """Why a layer earns less than it claims, or why it perhaps should."""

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


def credit_layers(hazard: Hazard, own_tags: Collection[str] = ()) -> Credit:
    """Return the layers that count for a SIF with these tags, and why others do not."""
    own = tags_in(*own_tags)
    cause = tags_in(hazard.scenario.cause_tag)
    refusals = []
    groups: list[list[Layer]] = []
    for layer in sorted(hazard.layers, key=_weakest_first):
        tags = tags_in(layer.tag)
        if tags & cause:
            reason = f"{layer.tag} is the cause, so it cannot also protect: no credit"
            refusals.append(Refusal(layer, "layer_is_cause", "tag", reason))
        elif tags & own:
            reason = f"{layer.tag} is part of the SIF itself, so it is not independent: no credit"
            refusals.append(Refusal(layer, OWN_ELEMENT, "tag", reason))
        else:
            sharing = [group for group in groups if any(tags & tags_in(x.tag) for x in group)]
            groups = [group for group in groups if group not in sharing]
            groups.append([*(member for group in sharing for member in group), layer])
    barriers = [Barrier(tuple(sorted(group, key=_weakest_first))) for group in groups]
    loops = [barrier for barrier in barriers if "bpcs" in barrier.kinds]
    loops.sort(key=lambda barrier: _weakest_first(barrier.layers[0]))
    by_loop = re.search(r"\b(bpcs|dcs|control loop)\b", fold(hazard.scenario.cause_kind))
    allowed = _MOST_BPCS_LAYERS - bool(by_loop)
    for barrier in loops[:-allowed]:
        barriers.remove(barrier)
        reason = (
            "the cause is a control loop, so one BPCS layer counts at most: no credit"
            if by_loop
            else "two BPCS layers count at most: no credit"
        )
        refusals += [Refusal(x, "too_many_bpcs_layers", "kind", reason) for x in barrier.layers]
    refusals += [doubt for barrier in barriers for doubt in _doubts(barrier, hazard.scenario)]
    refusals += [refusal for barrier in barriers for refusal in _within(barrier)]
    return Credit(hazard.layers, tuple(barriers), tuple(refusals))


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
        what = "a BPCS layer" if weakest.kind == "bpcs" else "an alarm without a justification"
        reason = f"{what} earns a PFD of {BEST_UNPROVEN_PFD} at best"
        refusals.append(Refusal(weakest, "layer_credit_capped", "pfd", reason))
    return refusals


def _doubts(barrier: Barrier, scenario: Scenario) -> Iterator[Refusal]:
    """Words may name a tag without blaming it, so they earn a warning and change no credit."""
    cause = _instruments(f"{scenario.cause}; {scenario.cause_tag}")
    for layer in barrier.layers if cause else ():
        named = _instruments(f"{layer.layer}; {layer.tag}")
        if (both := sorted(named.keys() & cause.keys())) and point(claimed_pfd(layer)) < 1:
            reason = (
                f"the cause also names {named[both[0]]}, yet the layer earns credit. If its "
                "failure is the cause, give it as cause_tag and as the layer's tag, or remove "
                "the PFD"
            )
            yield Refusal(layer, "layer_may_be_cause", "layer", reason)


def _instruments(text: str) -> dict[str, str]:
    """Return the tags among words as they are typed, by the form in which they are compared."""
    found = {tag: typed for typed in _TAG_IN_WORDS.findall(text) for tag in tags_in(typed)}
    return {tag: typed for tag, typed in found.items() if not _NO_INSTRUMENT.match(tag)}


def _best_pfd(layer: Layer) -> float:
    unproven = layer.kind == "bpcs" or (layer.kind == "alarm" and not layer.justification.strip())
    return BEST_UNPROVEN_PFD if unproven else 0.0


def _earned(layer: Layer, resolve: Resolve) -> Numbers:
    claim, best = resolve(claimed_pfd(layer)), _best_pfd(layer)
    return np.maximum(claim, best) if best else claim


def _weakest_first(layer: Layer) -> tuple[float, str, str, str]:
    return -float(_earned(layer, point)), layer.key, layer.kind, layer.layer


def tags_in(*cells: str) -> set[str]:
    """Return the tags that cells list, so that ``LIC-7``, ``lic 7`` and ``LIC7`` are one.

    >>> sorted(tags_in("PT-101A/B", "XV-7/8 & LT-1"))
    ['lt1', 'pt101a', 'pt101a/b', 'pt101b', 'xv7', 'xv7/8', 'xv8']
    """
    listed = (tag for cell in cells for tag in re.split(r"[,;|&+\n]|\sand\s", cell))
    bare = (fold(re.sub(r"(?<!\d)[\s_-]+|[\s_-]+(?!\d)", "", tag)) for tag in listed)
    return {each for tag in bare if tag for each in (tag, *_spelt_out(tag))}


def _spelt_out(tag: str) -> Iterator[str]:
    """Yield the tags that one with strokes stands for. What follows a stroke is a new ending."""
    first, *others = tag.split("/")
    if not (others and _is_whole_tag(first)):
        return
    yield first
    for other in others:
        if _is_whole_tag(other) and not re.fullmatch(r"\d+[a-z]", other):
            first = other
            yield other
        elif other.isalpha():
            yield re.sub(r"[a-z]+$", "", first) + other
        elif digits := re.match(r"\d+", other):
            yield re.sub(rf"\d{{1,{len(digits[0])}}}[a-z]*$", "", first) + other


def _is_whole_tag(text: str) -> bool:
    return bool(re.search(r"[a-z]", text) and re.search(r"\d", text))
