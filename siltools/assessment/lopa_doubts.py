"""What a SIF's LOPA assumes of causes and layers, each with the reading that would be worse."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from siltools.assessment.second_readings import Doubt
from siltools.determination.credit import (
    BEST_UNPROVEN_PFD,
    claimed_pfd,
    is_control_loop,
    layer_name,
)
from siltools.determination.credit_doubts import ask_of_layer, credited_layers
from siltools.determination.lopa import Worksheet
from siltools.determination.site_tables import stricter_tolerance
from siltools.model.case import Criteria, Hazard, SifCase
from siltools.model.notation import scientific
from siltools.model.quantities import point
from siltools.model.results.findings import finding
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tags import in_one_loop, listed_tags, tag_key, tag_letters, tags_in_words

_CONTROL = re.compile(
    r"\b(b?pcs|dcs|loop|control(ler| (valve|system|fail\w*))|regel(kreis|ventil|ung)|régulation)\b|"
    r"\b(?-i:[AFLPT]D?((IC|C|V|RC|I?T)[-_ ]?\d|CV))",
    re.IGNORECASE,
)
_ALARM = re.compile(r"alarm|operator|bediener|procedur|\b(?-i:[AFLPT]D?I?A[HL]?[-_ ]?\d)", re.I)
# A Z, as in PZT, marks a transmitter that serves the trip alone.
_TRANSMITTER = re.compile(r"[aflpt]d?i?t")
_TRIP = re.compile(r"\b(sif|sis|esd|psd|hipps|trips?|shut-? ?down|interlock|sil ?\d)\b", re.I)


def lopa_doubts(sheets: Iterable[Worksheet], own_tags: Sequence[str] = ()) -> Iterator[Doubt]:
    for sheet in sheets:
        yield from _on_cause(sheet.scenario)
        for layer in credited_layers(sheet.credit):
            yield from _on_kind(sheet.scenario, layer)
            yield from _on_independence(sheet, layer, own_tags)


def tolerance_doubts(sheets: Iterable[Worksheet], criteria: Criteria) -> Iterator[Doubt]:
    """Yield a doubt for each scenario that tolerates more than the site's table does."""
    for sheet in sheets:
        if stricter := stricter_tolerance(sheet.scenario, criteria):
            yield _on_tolerance(sheet, stricter)


def _on_tolerance(sheet: Worksheet, stricter: float) -> Doubt:
    scenario, field = sheet.scenario, "tolerable_frequency"
    own = float(sheet.tolerance.frequency(point))
    message = (
        f"Scenario {scenario.scenario_id} tolerates {scientific(own)} a year, but the tolerable "
        f"table may hold, with {scientific(stricter)} for its severity."
    )
    values = (scenario.key, own, stricter)
    return Doubt(
        finding("tolerable_decides", message, scenario, field, subject=field, values=values),
        _changing(
            scenario,
            lambda h: replace(h, scenario=replace(h.scenario, tolerable_frequency=stricter)),
        ),
        "Leave the cell blank, or say why this scenario may be more frequent.",
    )


def _changing(
    scenario: Scenario, change: Callable[[Hazard], Hazard]
) -> Callable[[SifCase], SifCase]:
    def edit(case: SifCase) -> SifCase:
        hazards = (change(h) if h.scenario.key == scenario.key else h for h in case.hazards)
        return replace(case, hazards=tuple(hazards))

    return edit


def _with_layer(scenario: Scenario, old: Layer, new: Layer | None) -> Callable[[SifCase], SifCase]:
    def change(hazard: Hazard) -> Hazard:
        layers = (new if layer.key == old.key else layer for layer in hazard.layers)
        return replace(hazard, layers=tuple(filter(None, layers)))

    return _changing(scenario, change)


def _on_cause(scenario: Scenario) -> Iterator[Doubt]:
    words = f"{scenario.cause} {scenario.cause_tag}".strip()
    if is_control_loop(scenario) or not _CONTROL.search(f"{words} {scenario.cause_kind}"):
        return
    message = (
        f"The cause of scenario {scenario.scenario_id} ({words}) may be a control loop's failure, "
        "which counts at 1e-5 an hour at least and leaves one BPCS layer."
    )
    values = (tag_key(scenario.cause_tag), scenario.initiating_frequency)
    yield Doubt(
        finding("cause_may_be_bpcs", message, scenario, "cause_kind", values=values),
        _changing(scenario, lambda h: replace(h, scenario=replace(h.scenario, cause_kind="bpcs"))),
        "If it is one, type bpcs as its cause_kind.",
    )


def _on_kind(scenario: Scenario, layer: Layer) -> Iterator[Doubt]:
    if layer.kind not in ("", "other"):
        return
    kind = _kind_of(layer)
    if kind or not (layer.kind or point(claimed_pfd(layer)) >= BEST_UNPROVEN_PFD):
        seems = {"bpcs": "a control loop", "alarm": "an alarm", "": "a control loop or an alarm"}
        message = f"It earns all that it claims, yet may be {seems[kind]}."
        yield Doubt(
            ask_of_layer("layer_kind_decides", scenario, layer, "kind", message),
            _with_layer(scenario, layer, replace(layer, kind=kind or "alarm")),
            "Give its kind.",
        )


def _on_independence(sheet: Worksheet, layer: Layer, own_tags: Sequence[str]) -> Iterator[Doubt]:
    scenario, named = sheet.scenario, _tags_of(layer)
    trips = layer.kind != "relief" and _TRIP.search(layer.layer)
    without = _with_layer(scenario, layer, None)
    if trips and (not named or in_one_loop(named, own_tags)):
        seems = "in the loop of one of the SIF's own tags" if named else "with no tag"
        message = f"It is a trip {seems}, and may be the SIF itself."
        question = ask_of_layer("untagged_trip", scenario, layer, "tag", message)
        yield Doubt(question, without, "Give the trip's own tag, or remove the layer.")
    if not _kind_of(layer):
        return
    others = {
        "the cause": [*listed_tags(scenario.cause_tag), *tags_in_words(scenario.cause).values()]
    }
    for earlier in itertools.takewhile(lambda x: x is not layer, credited_layers(sheet.credit)):
        others |= {f"'{layer_name(earlier)}'": _tags_of(earlier)} if _kind_of(earlier) else {}
    if other := next((name for name, tags in others.items() if in_one_loop(named, tags)), ""):
        message = f"It seems to be in one loop with {other}, and to fail with it."
        question = ask_of_layer("layer_in_cause_loop", scenario, layer, "tag", message)
        # How a site numbers its loops is one matter, however many scenarios it touches.
        advice = "Remove the layer, unless it has a sensor and a final element of its own."
        yield Doubt(replace(question, subject="tag"), without, advice)
    elif _kind_of(layer) == "alarm" and (sensor := _own_sensor(named, own_tags)):
        message = f"It seems to be an alarm from the SIF's own {sensor}, and to fail with it."
        question = ask_of_layer("alarm_from_own_sensor", scenario, layer, "tag", message)
        advice = "Remove the layer, or tag it with the sensor that it has to itself."
        yield Doubt(replace(question, subject="tag"), without, advice)


def _own_sensor(named: Sequence[str], own_tags: Sequence[str]) -> str:
    """Return the SIF's transmitter in an alarm's loop, unless the alarm names one of its own."""
    if any(_TRANSMITTER.fullmatch(tag_letters(tag)) for tag in named):
        return ""
    own = (tag for cell in own_tags for tag in listed_tags(cell))
    sensors = (tag for tag in own if _TRANSMITTER.fullmatch(tag_letters(tag)))
    return next((tag for tag in sensors if in_one_loop(named, [tag])), "")


def _kind_of(layer: Layer) -> str:
    """Return bpcs or alarm where a layer is one, or by its words and tag seems to be."""
    if layer.kind not in ("", "other"):
        return layer.kind if layer.kind in ("bpcs", "alarm") else ""
    words = f"{layer.layer} {layer.tag}"
    return "alarm" if _ALARM.search(words) else "bpcs" if _CONTROL.search(words) else ""


def _tags_of(layer: Layer) -> list[str]:
    return [*listed_tags(layer.tag), *tags_in_words(layer.layer).values()]
