"""One list of all that needs doing, grouped by cause and ordered by risk."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from markupsafe import Markup

from siltools.model.fields import fold
from siltools.model.results.findings import Finding
from siltools.model.results.machines import MachineStatus
from siltools.model.results.questions import Question
from siltools.model.results.status import SifStatus
from siltools.model.wording import listed
from siltools.reports import blocks
from siltools.reports.blocks import Column, Table, lines, tile, tiles
from siltools.reports.content.actions.action import Action, at_stake, by_key
from siltools.reports.content.actions.in_service import service_actions
from siltools.reports.content.actions.remedies import remedy_actions
from siltools.reports.content.hazards import Hazard, read_hazards
from siltools.reports.content.words import factor_words
from siltools.reports.markup import tag
from siltools.reports.questions import still_open
from siltools.reports.results import Results
from siltools.reports.text import counted

# Each kind's name, tone and rank. What has no result may hide anything, so it comes first; then
# come the known gaps, and last what only may be one.
KINDS = {
    "invalid": ("Bad input", "invalid", 0),
    "fail": ("Fails", "fail", 1),
    "hazard": ("Intolerable", "fail", 1),
    "out": ("Out now", "fail", 1),
    "overdue": ("Overdue", "warning", 1),
    "operation": ("In service", "warning", 1),
    "no_design": ("No design", "no_design", 2),
    "question": ("Question", "question", 3),
    "no_target": ("No target", "no_target", 4),
}
_NAMED = 4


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
        *remedy_actions(results, failing, too_frequent),
        *_machines(machines),
        *_hazards(too_frequent, {fold(status.sif_id) for status in failing}),
        *service_actions(results, covers),
        *_unfinished(statuses, machines),
        *_questions(results, [row for row in views[Question] if covers(row.sif_id)]),
    ]
    # What is within its limit still needs doing, but has no excess to show.
    found = [a if (a.risk or 0) > 1 else replace(a, risk=None) for a in found]
    found.sort(key=lambda a: (KINDS[a.kind][2], -(a.risk or 1), -len(a.functions), a.cause))
    return [replace(action, number=number) for number, action in enumerate(found, 1)]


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


def _machines(machines: Sequence[MachineStatus]) -> Iterator[Action]:
    for same in by_key((row for row in machines if row.status == "fail"), lambda row: row.reason):
        first, names = same[0], tuple(row.function_id for row in same)
        ratio = first.pfh / first.required_pfh if first.pfh and first.required_pfh else 0.0
        goal = f", so that it reaches PL {first.required_pl}" if first.required_pl else ""
        todo = (f"Redesign the machine function{goal}.",)
        yield Action("fail", names[0], todo, first.reason, names, risk=ratio)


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
        known = KINDS[action.kind][2] == 1
        return ("" if known else "up to ") + factor_words(action.risk or 1.0)

    columns = [
        Column("No.", "number", css="ordinal"),
        Column("Kind", lambda action: KINDS[action.kind][0], draw=kind),
        blocks.prose("Action", lambda action: "\n".join(action.todo)),
        blocks.prose("Why", "why"),
        Column("For", lambda a: ", ".join((*a.functions, *a.scenarios)), css="prose", draw=names),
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
