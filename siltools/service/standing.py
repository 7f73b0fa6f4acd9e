"""Whether a SIF in service needs action, and why, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from siltools.model.dates import day_of
from siltools.model.notation import scientific
from siltools.service.demands import Tally
from siltools.service.due import Due
from siltools.service.logbook import Flaw

Standing: TypeAlias = Literal["ok", "watch", "act"]
TOO_MANY_DEMANDS = 0.1
"""The chance under which a count of demands refutes the assumed rate."""
_NAMED = 3
_NOT_JUDGED = {
    "fail": ("its design fails",),
    "no_target": ("it has no target to hold its PFD against",),
}


class NextTest(NamedTuple):
    name: str
    kind: str
    due: Due


@dataclass(frozen=True, kw_only=True)
class Review:
    """What a SIF's logs come to over the review period."""

    demands: Tally
    low_demand: Tally | None = None
    """The same against one a year, where it is in low demand and assumes no rate."""
    shortfall: str = ""
    """How it misses its target as operated, if it does."""
    unseen: str = ""
    """How it may miss it, by what its logs leave open."""
    down: Sequence[str] = ()
    """What is out now, and since when."""
    tests: Sequence[NextTest] = ()
    worn: Sequence[str] = ()
    """The items that are past their useful life."""
    trips_allowed: float | None = None
    flaws: Sequence[Flaw] = ()
    design: str = "pass"
    """The design's status."""
    has_hardware: bool = True
    provisional: bool = False
    """Whether it has open questions, which may be about rows that were left out."""


def standing_of(review: Review) -> tuple[Standing, str]:
    """Return the standing, and every reason for it, the most pressing first."""
    urgent, others = list(_for_action(review)), list(_to_watch(review))
    reason = " ".join(f"{words}." for words in (*urgent, *others))
    return "act" if urgent else "watch" if others else "ok", reason or _calm(review)


def _calm(review: Review) -> str:
    """Say what ok does not cover."""
    doubts = [*["questions are open"] * review.provisional, *_NOT_JUDGED.get(review.design, ())]
    if not doubts:
        return "Nothing is amiss."
    where = "what was read" if review.provisional else "its logs"
    return f"Nothing is amiss in {where}, but {' and '.join(doubts)}."


def _for_action(review: Review) -> Iterator[str]:
    if review.down:
        yield f"Out now: {_some(review.down)}"
    if review.design == "invalid":
        yield "Its design is invalid, so its PFD as operated is not known"
    if flaws := review.flaws:
        known = ", so its PFD as operated is not known" * any(flaw.flatters for flaw in flaws)
        yield f"Its log has an error at {_some([flaw.place for flaw in flaws], '; ')}{known}"
    if review.shortfall:
        yield review.shortfall
    if overdue := _tests(review, "overdue"):
        yield f"Overdue: {overdue}"
    if review.worn:
        yield f"Past the useful life: {_some(review.worn)}"
    count = review.demands
    if count.failed:
        yield f"It failed on {_times(count.failed, 'demand')}"
    count = review.low_demand or count
    if count.chance is not None and count.chance < TOO_MANY_DEMANDS:
        basis = "low demand allows" if review.low_demand else "its design assumes"
        yield (
            f"It had {_times(count.real, 'demand')}, where {basis} "
            f"{count.expected or 0.0:.2g} (a chance of {scientific(count.chance, 2)})"
        )


def _to_watch(review: Review) -> Iterator[str]:
    if review.unseen:
        yield review.unseen
    if late := _tests(review, "late"):
        yield f"Late, but within the grace: {late}"
    trips, allowed = review.demands.spurious, review.trips_allowed
    if allowed is not None and trips > allowed * (1 + 1e-9):
        yield f"It had {_times(trips, 'spurious trip')}, where max_str allows {allowed:.2g}"
    if not (review.has_hardware or review.design == "invalid"):
        yield "No hardware is given, so its tests cannot be judged"


def _tests(review: Review, status: str) -> str:
    """Tests that fell due together are told together."""
    names: dict[tuple[float, str], list[str]] = {}
    for test in (test for test in review.tests if test.due.status == status):
        names.setdefault((test.due.day, test.kind), []).append(test.name)
    return _some(
        [f"the {k} test of {_some(names[day, k])}, due {day_of(day)}" for day, k in sorted(names)],
        "; ",
    )


def _some(texts: Sequence[str], separator: str = ", ") -> str:
    texts = list(dict.fromkeys(texts))
    more = f" and {len(texts) - _NAMED} more" * (len(texts) > _NAMED)
    return separator.join(texts[:_NAMED]) + more


def _times(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
