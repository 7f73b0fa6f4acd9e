"""The questions on layers that earn credit.

Words may name a tag without blaming it, so none of these changes a figure.
"""

import itertools
import re
from collections.abc import Collection, Iterator, Mapping

from siltools.determination.credit import (
    BEST_JUSTIFIED_PFD,
    BEST_UNPROVEN_PFD,
    Credit,
    claimed_pfd,
    layer_name,
    loops_allowed,
)
from siltools.determination.lopa import TINY
from siltools.model.notation import rrf_text, scientific
from siltools.model.quantities import point
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tags import listed_tags, may_be_one, tag_key, tag_letters, tags_in_words

_BEST_CREDIBLE_PFD = 1e-4  # our own: the foot of SIL 3
# A measured variable and its functions, as in ISA 5.1, or any valve, transmitter, trip or disc.
_INSTRUMENT = re.compile(r"[aflptxzh][acdeghilqrstvyz]{1,4}|\w+(v|t|ic|[as](h+|l+))|si[fs]|rd|esd")


def credit_questions(scenario: Scenario, credit: Credit) -> Iterator[Finding]:
    """Yield the questions that hold whichever SIF guards the scenario."""
    for layer, tag in _naming(credit, _named(scenario.cause_tag, scenario.cause)):
        message = (
            f"The cause also names {tag}, yet the layer earns credit. If its failure is the "
            "cause, give it as cause_tag and as the layer's tag, or remove the layer."
        )
        yield ask_of_layer("layer_may_be_cause", scenario, layer, "layer", message)
    yield from _repeats(scenario, credit)
    yield from _on_control_system(scenario, credit)
    for barrier in credit.barriers:
        layer, pfd = barrier.layers[0], float(barrier.pfd(point))
        if credit.is_checked(layer):
            continue
        if pfd < _BEST_CREDIBLE_PFD and layer.justification.strip():
            message = (
                f"A PFD of {scientific(pfd)} is better than SIL 3, which is more than one layer "
                "can usually be shown to give, whatever its justification. Check the figure."
            )
            yield ask_of_layer("credit_beyond_practice", scenario, layer, "pfd", message)
        elif pfd < BEST_JUSTIFIED_PFD and not layer.justification.strip():
            times = rrf_text(BEST_JUSTIFIED_PFD / max(pfd, TINY))
            message = (
                f"A PFD of {scientific(pfd)} is better than a layer is usually given. At "
                f"{BEST_JUSTIFIED_PFD} the scenario would need {times} times the risk reduction. "
                "Give its evidence in justification."
            )
            yield ask_of_layer("credit_unjustified", scenario, layer, "justification", message)


def own_layer_questions(
    scenario: Scenario, credit: Credit, own_tags: Collection[str]
) -> Iterator[Finding]:
    """Yield a question for each credited layer that seems to name the SIF or one of its items."""
    for layer, tag in _naming(
        credit, {each: True for cell in own_tags for each in listed_tags(cell)}
    ):
        if credit.is_checked(layer):  # What it shares with the SIF is worked out.
            continue
        message = (
            f"It earns credit, yet seems to name {tag}, which is the SIF's own. If it is, give "
            "that as the layer's tag, or remove the layer."
        )
        yield ask_of_layer("layer_may_be_own", scenario, layer, "layer", message)


def ask_of_layer(code: str, scenario: Scenario, layer: Layer, field: str, doubt: str) -> Finding:
    """Return a question about a layer. Its rows in other scenarios ask the same one."""
    message = f"Layer '{layer_name(layer)}' of scenario {scenario.scenario_id}: {doubt}"
    subject = tag_key(layer.tag or layer.layer)
    # With no tag, one name may be another item in each scenario, so an answer holds for those.
    values = (subject, layer.pfd, *([] if layer.tag else [scenario.key]))
    return finding(code, message, layer, field, subject=subject or "-", values=values)


def credited_layers(credit: Credit) -> list[Layer]:
    layers = (layer for barrier in credit.barriers for layer in barrier.layers)
    return [layer for layer in layers if point(claimed_pfd(layer)) < 1]


def _named(cell: str, words: str) -> dict[str, bool]:
    """Return the tags in a cell and in some words, and whether each is surely an item that acts.

    Words also name the vessel that is protected, and the chemical in it.
    """
    seen = {t: bool(_INSTRUMENT.fullmatch(tag_letters(t))) for t in tags_in_words(words).values()}
    return seen | dict.fromkeys(listed_tags(cell), True)


def _tags_of(layer: Layer) -> dict[str, bool]:
    return _named(layer.tag, layer.layer)


def _naming(credit: Credit, tags: Mapping[str, bool]) -> Iterator[tuple[Layer, str]]:
    for layer in credited_layers(credit) if tags else ():
        if tag := _common(tags, _tags_of(layer)):
            yield layer, tag


def _common(tags: Mapping[str, bool], others: Mapping[str, bool]) -> str:
    pairs = itertools.product(tags, others)
    return next((a for a, b in pairs if (tags[a] or others[b]) and may_be_one(a, b)), "")


def _repeats(scenario: Scenario, credit: Credit) -> Iterator[Finding]:
    firsts = [barrier.layers[0] for barrier in credit.barriers if barrier.pfd(point) < 1]
    for earlier, layer in itertools.combinations(firsts, 2):
        namesakes = tag_key(layer.layer) == tag_key(earlier.layer) != ""
        if (namesakes and not (layer.tag and earlier.tag)) or _common(
            _tags_of(earlier), _tags_of(layer)
        ):
            message = (
                f"It may be one with '{layer_name(earlier)}', and both earn credit. Give each "
                "its own tag if they are independent, or remove one."
            )
            yield ask_of_layer("layer_repeated", scenario, layer, "tag", message)


def _on_control_system(scenario: Scenario, credit: Credit) -> Iterator[Finding]:
    """Alarms usually come through the control system, and go to one operator."""
    sharing = [b for b in credit.barriers if b.kinds & {"bpcs", "alarm"} and b.pfd(point) < 1]
    allowed = loops_allowed(scenario)
    alarms = [barrier for barrier in sharing if "alarm" in barrier.kinds]
    # The justification of a strong alarm may speak of its PFD alone, and not of its operator.
    if not all(barrier.justified for barrier in alarms) and any(
        barrier.pfd(point) < BEST_UNPROVEN_PFD for barrier in alarms
    ):
        allowed = min(allowed, len(sharing) - 1)
    if len(sharing) <= allowed:
        return
    layers = [barrier.layers[0] for barrier in sharing]
    names = sorted(map(layer_name, layers))
    message = (
        f"Scenario {scenario.scenario_id} credits {len(layers)} control loops and alarms "
        f"({', '.join(names)}), where one control system and its operator may earn {allowed}. "
        "Remove the credit that is not independent of the others and of the cause."
    )
    subject = " ".join(sorted(tag_key(layer.tag or layer.layer) for layer in layers))
    values = (subject, allowed, *sorted(float(barrier.pfd(point)) for barrier in sharing))
    code = "layers_share_control_system"
    yield finding(code, message, alarms[0].layers[0], "pfd", subject=subject or "-", values=values)
