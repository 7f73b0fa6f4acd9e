"""Puts each SIF's safety requirements into words.

This is done anew in every run, so that a change of wording needs no SIF to be computed again.
"""

from collections.abc import Callable, Iterator, Mapping

from siltools.assessment.response import response_of, time_limit, time_of
from siltools.determination.inputs import lopa_inputs
from siltools.determination.lopa import Worksheet, over_causes, worksheet_of
from siltools.model.bands import LEVEL_LABELS, level_words
from siltools.model.case import GroupPlan, Part, SifCase, SubsystemPlan
from siltools.model.fields import fold
from siltools.model.notation import every_text, interval_text, rrf_text, scientific, seconds_text
from siltools.model.quantities import point
from siltools.model.reasons import is_put_off
from siltools.model.results.specifications import Specification
from siltools.model.results.status import SifStatus
from siltools.model.roles import roles_of
from siltools.model.srs import ITEMS, SHARED_ITEMS
from siltools.model.tables.register import Sif
from siltools.model.wording import listed

_ROLES = ("sensors", "logic", "final_elements")
_MODES = {"low": "low demand", "high": "high demand", "continuous": "continuous"}
# Of a valve, these are a state and no promise to decide later.
_STATES = ("open", "offen")


def specification(case: SifCase, status: SifStatus, shared: Mapping[str, str]) -> Specification:
    """Return a SIF's specification. An invalid SIF has only what is written in its own row."""
    texts = {name: _written(case.sif, name) for name in ("description", "demand_sources")}
    own = {name: _written(case.sif, name) for name in SHARED_ITEMS}
    taken = [name for name, text in own.items() if text is None and _is_given(shared.get(name, ""))]
    texts |= own | {name: shared[name] for name in taken}
    texts["response"] = _response(case, valid=status.status != "invalid")
    if status.status != "invalid":
        texts |= _hardware(case) | {
            "demand_sources": "\n".join(filter(None, (texts["demand_sources"], *_causes(case)))),
            "demand_rate": _demand_rate(case),
            "target": _target(status),
            "spurious_trips": _spurious_trips(case.sif, status),
        }
    given = {name: text for name in ITEMS if (text := texts.get(name))}
    return Specification(
        sif_id=status.sif_id,
        completeness=len(given) / len(ITEMS),
        missing=tuple(name for name in ITEMS if name not in given),
        items=tuple(given),
        texts=tuple(given.values()),
        from_project=tuple(taken),
    )


def _is_given(text: str) -> bool:
    return not is_put_off(text) or fold(text).rstrip(".") in _STATES


def _written(sif: Sif, name: str) -> str | None:
    """Return a cell's text: None where it is blank, and nothing where it is left open.

    The reader takes ``none`` and ``n/a`` for blanks. Here they are statements, which the
    project's text must not replace.
    """
    cell = sif.cells.get(name)
    text: str = getattr(sif, name) or (cell.text.strip() if cell else "")
    if not text.strip("-–— "):
        return None
    unread = not getattr(sif, name) and text.lower().startswith(("#", "=", "err:"))
    return text if _is_given(text) and not unread else ""


def _name(part: Part) -> str:
    device = part.device.description or part.device.device_id
    if device != part.device.device_id:
        device += f", {part.device.device_id}"
    return f"{part.row.tag} ({device})" if part.row.tag else device


def _group(group: GroupPlan) -> str:
    channels = dict.fromkeys(" with ".join(map(_name, channel)) for channel in group.channels)
    return f"{group.name}{': ' * bool(group.name)}{group.voting} of {'; '.join(channels)}"


def _hardware(case: SifCase) -> dict[str, str]:
    by_role: dict[int, list[str]] = {}
    for plan in case.subsystems:
        parts = ((f"{p.device.device_id} {p.device.description}", p.row.tag) for p in plan.parts)
        between = [f"These groups are voted {plan.voting}."] if plan.voting else []
        for role in roles_of(plan.name, parts):
            by_role.setdefault(role, []).extend([*map(_group, plan.groups), *between])
    overhaul = f"Overhaul or replace all within {interval_text(case.mission)}."
    return {name: "\n".join(by_role.get(role, ())) for role, name in enumerate(_ROLES)} | {
        "common_cause": _common_cause(case.subsystems),
        "test_intervals": f"{_by_part(case, _tests)}\n{overhaul}" if case.subsystems else "",
        "repair_time": _by_part(case, _repair),
    }


def _by_part(case: SifCase, words: Callable[[Part], str]) -> str:
    """Return a line for each different requirement, with the elements that it is for."""
    found: dict[str, dict[str, None]] = {}
    for part in case.parts:
        found.setdefault(words(part), {})[part.row.tag or part.device.device_id] = None
    if len(found) == 1:
        return f"All elements: {next(iter(found))}."
    return "\n".join(f"{listed(names)}: {text}." for text, names in found.items())


def _share(share: float) -> str:
    return f"{100 * share:.3g}%"


def _tests(part: Part) -> str:
    row = part.row
    words = f"{every_text(row.test_interval or 0.0)}, finding {_share(point(row.ptc or 0.0))}"
    if row.partial_interval and row.partial_coverage:
        words += f"; a partial test {every_text(row.partial_interval)}"
        words += f", finding {_share(point(row.partial_coverage))}"
    if row.test_offset:
        words += f"; shifted by {interval_text(point(row.test_offset))}"
    return words


def _repair(part: Part) -> str:
    detected = point(part.row.mttr or 0.0)
    tested = detected if part.row.mrt is None else point(part.row.mrt)
    after_test = f", or {interval_text(tested)} after a test" * (tested != detected)
    return f"restored within {interval_text(detected)} on average{after_test}"


def _common_cause(plans: tuple[SubsystemPlan, ...]) -> str:
    found = []
    for plan in plans:
        for group in (group for group in plan.groups if group.voting.redundant):
            name, beta = (
                f"{plan.name} {group.name}".strip(),
                max(map(point, group.betas), default=0),
            )
            found.append(f"{name}: β of {_share(beta)} at most between the channels.")
        if plan.voting and plan.voting.redundant:
            beta = max(map(point, plan.betas), default=0)
            found.append(f"{plan.name}: β of {_share(beta)} at most between the groups.")
    return "\n".join(found) or ("No part is redundant." if plans else "")


def _causes(case: SifCase) -> Iterator[str]:
    causes: dict[str, list[str]] = {}
    for scenario in (hazard.scenario for hazard in case.hazards):
        if words := scenario.cause or scenario.deviation:
            causes.setdefault(words, []).append(scenario.scenario_id)
    return (f"{words} (scenario {', '.join(names)})" for words, names in causes.items())


def _demand_rate(case: SifCase) -> str:
    found = []
    if case.sif.demand_frequency is not None:
        found.append(f"{scientific(case.sif.demand_frequency)} a year, as stated.")
    studied = (h for h in case.hazards if lopa_inputs(h, case.criteria).complete)
    overlap = case.settings.fuzzy_overlap
    if sheets := [worksheet_of(h, case.criteria, case.own_tags, overlap) for h in studied]:
        rate = scientific(over_causes(sheets, Worksheet.demands))
        found.append(f"{rate} a year by LOPA, past the control loops and alarms.")
    if not found and (rated := [h.scenario for h in case.hazards if h.scenario.demand_rate]):
        found = [f"{s.demand_rate} in the risk graph of scenario {s.scenario_id}." for s in rated]
    return "\n".join(found)


def _response(case: SifCase, *, valid: bool) -> str:
    if (limit := time_limit(case.sif)) is None:
        return ""
    words = f"It must act within {seconds_text(limit)}."
    if case.sif.process_safety_time:
        words += f" The process safety time is {seconds_text(case.sif.process_safety_time)}."
    if valid and (response := response_of(case)).is_stated:
        parts = ", ".join(f"{name} {seconds_text(time)}" for name, time in response.subsystems)
        least = "at least " * any(time_of(part) is None for part in case.parts)
        words += f"\nAs designed it takes {least}{seconds_text(response.seconds)}: {parts}."
        words += " That is too slow." * response.is_too_slow
    return words


def _target(status: SifStatus) -> str:
    if status.target_label is None:
        return ""
    level = level_words(LEVEL_LABELS.index(status.target_label) - 1)
    words = f"{level[0].upper()}{level[1:]}, in {_MODES[status.demand_mode or 'low']} mode."
    if (pfd := status.target_pfd) and pfd < 1:
        words += f" The PFDavg may be {scientific(pfd)} at most (RRF {rrf_text(1 / pfd)})."
    if status.target_pfh:
        words += f" The PFH may be {scientific(status.target_pfh)} an hour at most."
    return words


def _spurious_trips(sif: Sif, status: SifStatus) -> str:
    expected = status.spurious_trip_rate
    design = f"As designed, {scientific(expected)} a year." if expected else ""
    if sif.max_str is None:
        return design and f"{design} No limit is set."
    return f"{scientific(sif.max_str)} a year at most. {design}".strip()
