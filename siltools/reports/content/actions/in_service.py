"""The actions that the logs call for."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from siltools.model.results.service import ScheduledTest, SifOperation, SifOutage
from siltools.model.wording import listed
from siltools.reports.content.actions.action import Action, at_stake, by_key
from siltools.reports.results import Results
from siltools.reports.text import counted
from siltools.service.standing import TOO_MANY_DEMANDS


def service_actions(results: Results, covers: Callable[..., bool]) -> Iterator[Action]:
    views = results.read((SifOperation, SifOutage, ScheduledTest))
    operations = {row.sif_id: row for row in views[SifOperation] if covers(row.sif_id)}

    def risk(names: Iterable[str], figure: str) -> float | None:
        pairs = ((getattr(operations[name], figure), results.status_of(name)) for name in names)
        return max((pfd * at_stake(status) for pfd, status in pairs if pfd), default=None)

    out = [row for row in views[SifOutage] if row.ended is None and row.sif_id in operations]
    overdue = [
        (test, names)
        for test in views[ScheduledTest]
        if test.status == "overdue"
        and (names := [n for n in map(str.strip, test.sif_ids.split(";")) if n in operations])
    ]
    found = [*_outages(out), *_overdue(overdue)]
    for action in found:
        figure = "pfd_now" if action.kind == "out" else "pfd_operated"
        yield replace(action, risk=risk(action.functions, figure))
    told = {name for action in found for name in action.functions}
    told |= {status.sif_id for status in results.statuses if status.status in ("fail", "invalid")}
    today = results.run.as_of
    worn = [t.sif_ids for t in views[ScheduledTest] if today and (t.replace_by or today) < today]
    told -= {name.strip() for names in worn for name in names.split(";")}

    def has_more(row: SifOperation) -> bool:
        refuted = row.demand_p is not None and row.demand_p < TOO_MANY_DEMANDS
        return row.sif_id not in told or bool(row.failed_demands) or refuted

    others = (row for row in operations.values() if row.standing == "act" and has_more(row))
    for same in by_key(others, lambda row: row.reason):
        first, some = same[0], tuple(row.sif_id for row in same)
        todo = ("Find the cause in the logs, and restore what the design assumes.",)
        excess = max(first.demands / (first.expected_demands or math.inf), 1.0)
        operated = risk(some, "pfd_operated")
        yield Action(
            "operation", some[0], todo, first.reason, some, risk=operated and operated * excess
        )


def _outages(out: Sequence[SifOutage]) -> Iterator[Action]:
    for same in by_key(out, lambda row: (row.cause, row.started, row.reason, row.work_order)):
        first = same[0]
        items = listed(dict.fromkeys(row.tag or row.sif_id for row in same))
        bypassed = first.cause == "bypass"
        details = (
            f"{'Bypassed' if bypassed else 'Failed'} since {first.started:%Y-%m-%d}",
            first.reason,
            first.approved_by and f"Approved by {first.approved_by}",
            first.work_order and f"Work order {first.work_order}",
        )
        why = " ".join(f"{words.rstrip('.')}." for words in details if words)
        todo = f"End the bypass of {items}." if bypassed else f"Repair {items}."
        names = tuple(dict.fromkeys(row.sif_id for row in same))
        yield Action("out", f"{first.started} {items}", (todo,), why, names)


def _overdue(tests: Sequence[tuple[ScheduledTest, list[str]]]) -> Iterator[Action]:
    """Tests that fell due together were put off together."""
    for same in by_key(tests, lambda pair: (pair[0].kind, pair[0].due)):
        first = same[0][0]
        todo = f"Do the {first.kind} test of {listed(test.tag for test, _ in same)}."
        why = f"It fell due on {first.due}, which is {counted(first.days_overdue, 'day')} ago."
        names = tuple(dict.fromkeys(name for _, some in same for name in some))
        yield Action("overdue", f"{first.kind} {first.due}", (todo,), why, names)
