"""One list of all that needs doing, grouped by cause and ordered by risk."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.results.designs import DesignRow, Remedy
from siltools.model.results.findings import Finding
from siltools.model.results.hardware import Contribution
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.model.results.terms import ElementTerms
from siltools.model.wording import listed
from siltools.reports import blocks
from siltools.reports.blocks import Column, Table, lines, tile, tiles
from siltools.reports.content.hazards import Hazard, read_hazards
from siltools.reports.content.sif import limit_of
from siltools.reports.content.words import factor_words
from siltools.reports.markup import tag
from siltools.reports.questions import still_open
from siltools.reports.results import Results, Views
from siltools.reports.text import counted

T = TypeVar("T")

# Each kind's name, tone and rank. What has no result may hide anything, so it comes first; then
# come the known gaps, and last what only may be one.
KINDS = {
    "invalid": ("Bad input", "invalid", 0),
    "fail": ("Fails", "fail", 1),
    "hazard": ("Intolerable", "fail", 1),
    "no_design": ("No design", "no_design", 2),
    "question": ("Question", "question", 3),
    "no_target": ("No target", "no_target", 4),
}
_NAMED = 4


@dataclass(frozen=True)
class Action:
    kind: str
    cause: str
    """Tells it from the others of its kind, in any run."""
    todo: tuple[str, ...]
    why: str
    functions: tuple[str, ...] = ()
    scenarios: tuple[str, ...] = ()
    """The intolerable scenarios that it bears on."""
    risk: float | None = None
    """How many times too high the worst of its risks is, or may be [-]."""
    number: int = 0


def read_actions(results: Results, covers: Callable[..., bool] = lambda *_: True) -> list[Action]:
    """Return the actions, the most pressing first. ``covers`` says which functions count."""
    statuses = [status for status in results.statuses if covers(status.sif_id)]
    views = results.read((MachineStatus, Question))
    machines = [row for row in views[MachineStatus] if covers(row.function_id)]
    too_frequent = [
        hazard
        for hazard in read_hazards(results)
        if hazard.risk and hazard.risk.tolerable is False and covers(*hazard.risk.sifs)
    ]
    failing = [status for status in statuses if status.status == "fail"]
    errors = results.read([Finding], severity="error")[Finding]
    found = [
        *_bad_input([row for row in errors if covers(row.sif_id)]),
        *_remedies(results, failing, too_frequent),
        *_machines(machines),
        *_hazards(too_frequent, {fold(status.sif_id) for status in failing}),
        *_unfinished(statuses, machines),
        *_questions(results, [row for row in views[Question] if covers(row.sif_id)]),
    ]
    found.sort(key=lambda a: (KINDS[a.kind][2], -(a.risk or 1), -len(a.functions), a.cause))
    return [replace(action, number=number) for number, action in enumerate(found, 1)]


def by_key(items: Iterable[T], key: Callable[[T], Hashable]) -> list[list[T]]:
    found: dict[Hashable, list[T]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def at_stake(status: SifStatus) -> float:
    """Return how many times too high a SIF's risk is if it does nothing: its required RRF [-]."""
    limit = limit_of(status) if status.demand_mode == "low" else None
    return 1 / limit if limit else 10.0 ** (status.target_sil or 0)


def _excess(status: SifStatus) -> float:
    """Return how many times too high a failing SIF's risk is [-]. A missing SIL counts tenfold."""
    limits = (status.sil_architecture, status.sil_systematic)
    missing = max((status.target_sil or 0) - sil for sil in (*limits, 4) if sil is not None)
    short = 1 / status.margin if status.margin else 1.0
    return max(short, 10.0**missing, status.risk_ratio or 1.0)


def _bad_input(errors: Sequence[Finding]) -> Iterator[Action]:
    for same in by_key(errors, lambda row: (row.file, row.sheet, row.code, row.field, row.message)):
        first, rows = same[0], len({row.row for row in same})
        more = f", and {counted(rows - 1, 'more row')}" if rows > 1 else ""
        yield Action(
            "invalid",
            f"{first.file} {first.field} {first.message}",
            (f"Mend {first.place}{more}." if first.place else "Mend the input.",),
            first.message,
            tuple(dict.fromkeys(row.sif_id for row in same if row.sif_id)),
        )


@dataclass(frozen=True)
class _Cure:
    status: SifStatus
    words: str
    devices: str
    """Those of the subsystem that it changes, or else of the one that weighs most."""
    keys: tuple[tuple[str, str], ...]
    """What it may have in common with other SIFs' cures: its kind and devices, or its words."""


def _cures(status: SifStatus, views: Views) -> list[_Cure]:
    """Return a failing SIF's remedies of the least intrusive kind, or else its best design."""
    heaviest = max(views[Contribution], key=lambda row: row.share or 0.0, default=None)

    def cure(kind: str, words: str, subsystem: str | None = None) -> _Cure:
        name = subsystem or (heaviest.subsystem if heaviest else "")
        devices = listed(sorted({r.device_id for r in views[ElementTerms] if r.subsystem == name}))
        keys = (kind, f"{fold(name)}: {devices}"), (kind, words)
        return _Cure(status, words, devices, keys)

    remedies = views[Remedy]
    if remedies and remedies[0].kind != "none":
        return [cure(r.kind, r.change, r.subsystem) for r in remedies if r.kind == remedies[0].kind]
    if design := next((row for row in views[DesignRow] if row.recommended), None):
        return [cure("design", f"Build the recommended design: {design.design}.")]
    words = remedies[0].change.partition(" The nearest")[0] if remedies else ""
    return [cure("none", f"Redesign. {words}".strip())]


def _remedies(
    results: Results, failing: Sequence[SifStatus], too_frequent: Sequence[Hazard]
) -> Iterator[Action]:
    """Take the cure that mends most SIFs, and so on until each has one."""
    kinds = (Remedy, Contribution, ElementTerms, DesignRow)
    views = results.read(kinds, sif_id=[status.sif_id for status in failing]).split("sif_id")
    groups: dict[tuple[str, str], dict[str, _Cure]] = {}
    for status in failing:
        for cure in _cures(status, views.get(fold(status.sif_id), Views({}))):
            # That no remedy was found is no cause in common, but the same devices are.
            for key in cure.keys[: 1 if cure.keys[0][0] == "none" else 2]:
                groups.setdefault(key, {}).setdefault(status.sif_id, cure)
    while groups:
        key, cures = max(groups.items(), key=lambda group: len(group[1]))
        yield _remedy(" ".join(key), list(cures.values()), too_frequent)
        left = (
            (k, {n: c for n, c in some.items() if n not in cures}) for k, some in groups.items()
        )
        groups = {key: some for key, some in left if some}


def _remedy(cause: str, cures: list[_Cure], too_frequent: Sequence[Hazard]) -> Action:
    cures.sort(key=lambda cure: -_excess(cure.status))
    worst, names = cures[0].status, tuple(cure.status.sif_id for cure in cures)
    variants = by_key(cures, lambda cure: cure.words)
    todo = [
        some[0].words + f" ({', '.join(c.status.sif_id for c in some)})" * (len(variants) > 1)
        for some in variants
    ]
    devices = "; ".join(dict.fromkeys(cure.devices for cure in cures if cure.devices))
    why = f"The worst is {worst.sif_id}. {worst.reason}" if len(cures) > 1 else worst.reason
    scenarios = (h.scenario_id for h in too_frequent if h.risk and set(h.risk.sifs) & set(names))
    why += f" Devices: {devices}." if devices else ""
    return Action("fail", cause, tuple(todo), why, names, tuple(scenarios), _excess(worst))


def _machines(machines: Sequence[MachineStatus]) -> Iterator[Action]:
    for same in by_key((row for row in machines if row.status == "fail"), lambda row: row.reason):
        first, names = same[0], tuple(row.function_id for row in same)
        ratio = first.pfh / first.required_pfh if first.pfh and first.required_pfh else 0.0
        goal = f", so that it reaches PL {first.required_pl}" if first.required_pl else ""
        todo = (f"Redesign the machine function{goal}.",)
        yield Action("fail", names[0], todo, first.reason, names, risk=ratio if ratio > 1 else None)


def _hazards(too_frequent: Sequence[Hazard], failing: set[str]) -> Iterator[Action]:
    """A scenario whose SIF fails stands beside that SIF's remedy."""
    risks = [
        (h, h.risk) for h in too_frequent if h.risk and failing.isdisjoint(map(fold, h.risk.sifs))
    ]

    def cause(hazard: Hazard) -> str:
        row = hazard.row
        return f"{row.node or ''}: {row.consequence}" if row.consequence else hazard.scenario_id

    for same in by_key(risks, lambda pair: (fold(cause(pair[0])), pair[1].sifs)):
        hazard, risk = max(same, key=lambda pair: pair[1].risk_ratio or 0.0)
        ratio = max(
            sum(each.risk_ratio or 0.0 for _, each in some)
            for some in by_key(same, lambda pair: pair[1].category)
        )
        need = f"an RRF of {math.ceil(ratio * (1 - 1e-9)):,}" if ratio < 1e15 else "far more"
        todo = f"Add a SIF or another layer, with {need}."
        if risk.sifs:
            todo = f"Improve {listed(risk.sifs)}, or add a layer: it lacks {need}."
        words = (hazard.row.node, hazard.row.consequence or hazard.row.cause)
        event = ": ".join(filter(None, words)) or f"Scenario {hazard.scenario_id}"
        guard = risk.note if risk.sifs else "No SIF guards it."
        why = f"{event.rstrip('.')}. It comes more often than is tolerable. {guard or ''}".strip()
        scenarios = tuple(each.scenario_id for each, _ in same)
        yield Action("hazard", cause(hazard), (todo,), why, risk.sifs, scenarios, ratio)


def _unfinished(
    statuses: Sequence[SifStatus], machines: Sequence[MachineStatus]
) -> Iterator[Action]:
    for kind, todo, why in (
        (
            "no_design",
            "Design the hardware, and list it.",
            "With no hardware, nothing is verified.",
        ),
        (
            "no_target",
            "Give a target, or the hazard that sets one.",
            "There is nothing to judge by.",
        ),
    ):
        sifs = [status for status in statuses if status.status == kind]
        names = [status.sif_id for status in sifs]
        names += [row.function_id for row in machines if row.status == kind]
        risk = max((at_stake(status) for status in sifs if status.target_sil), default=None)
        yield from [Action(kind, kind, (todo,), why, tuple(names), risk=risk)] if names else ()


def _questions(results: Results, questions: Sequence[Question]) -> Iterator[Action]:
    for asked in still_open(questions):
        row = asked.first
        statuses = filter(None, (results.by_id.get(fold(name)) for name in asked.sif_ids))
        risk = max((at_stake(s) for s in statuses if s.status == "pass"), default=None)
        todo = f"Answer {row.question_id}, or mend {row.place or 'the input'}."
        yield Action("question", row.question_id, (todo,), row.message, asked.sif_ids, risk=risk)


def action_tiles(actions: Sequence[Action]) -> Markup:
    counts = Counter(action.kind for action in actions)

    def count(kind: str) -> Markup:
        name, tone, _ = KINDS[kind]
        some = [action for action in actions if action.kind == kind]
        touched = {n for a in some for n in (a.scenarios if kind == "hazard" else a.functions)}
        noun = "scenario" if kind == "hazard" else "function"
        return tile(name, f"{counts[kind]:,}", f"for {counted(len(touched), noun)}", tone)

    every = tile("Actions", f"{len(actions):,}", "one for each cause")
    return tiles([every, *(count(kind) for kind in KINDS if counts[kind])])


def action_table(actions: Sequence[Action], *, in_full: bool = True) -> Table:
    """Return the list. On a screen, a long list of names is cut short, but can be searched for."""

    def names(action: Action) -> Markup:
        def some(each: tuple[str, ...]) -> Markup:
            shown = each if in_full or len(each) <= _NAMED + 1 else each[:_NAMED]
            rest = each[len(shown) :]
            named = Markup(", ").join(tag("span", "whole", name) for name in shown)
            more = tag("span", "", " ".join(rest), hidden="")
            return named + (f" and {len(rest):,} more " + more if rest else "")

        noun = "Scenario " if len(action.scenarios) == 1 else "Scenarios "
        scenarios = tag("small", "", noun, some(action.scenarios)) if action.scenarios else None
        return lines([some(action.functions), scenarios])

    def kind(action: Action) -> Markup:
        name, tone, _ = KINDS[action.kind]
        return tag("span", f"badge {tone}", name)

    def risk(action: Action) -> str:
        known = action.kind in ("fail", "hazard")
        return ("" if known else "up to ") + factor_words(action.risk or 1.0)

    columns = [
        Column("No.", "number", css="ordinal"),
        Column("Kind", lambda action: KINDS[action.kind][0], draw=kind),
        blocks.prose("Action", lambda action: "\n".join(action.todo)),
        blocks.prose("Why", "why"),
        Column("For", lambda a: ", ".join((*a.functions, *a.scenarios)) or None, draw=names),
        Column("Risk", "risk", css="number", draw=risk),
    ]
    note = "A line for each cause, the most pressing first. Risk is how many times too high it is."
    return Table(
        "Actions",
        columns,
        actions,
        note,
        "Nothing needs doing.",
        page_size=5,
        identity=lambda action: (action.kind, action.cause),
    )
