"""When a test is due, and how late it is."""

from typing import Literal, NamedTuple

from siltools.model.dates import HOURS_PER_DAY, day_start


class Due(NamedTuple):
    day: float
    days_overdue: int
    status: Literal["ok", "late", "overdue"]


def due_after(last: float, interval: float, as_of: float, grace: float) -> Due:
    """Return the test that follows one at ``last``. ``grace`` is a share of the interval [h].

    A tenth of a year is 36.5 days:

    >>> [due_after(0, 8760, 24 * days, 0.1)[1:] for days in (365, 366, 401, 402)]
    [(0, 'ok'), (1, 'late'), (36, 'late'), (37, 'overdue')]
    """
    day = day_start(last + interval)
    late = max(day_start(as_of) - day, 0.0)
    if not late:
        return Due(day, 0, "ok")
    past_grace = late > grace * interval * (1 + 1e-12)
    return Due(day, round(late / HOURS_PER_DAY), "overdue" if past_grace else "late")
