"""Finds the longest of some intervals at which a SIF passes."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import HOURS_PER_MONTH, Floats
from siltools.optimisation.trial import Trial

WEEKS = (168.0, 336.0, 504.0)
_MOST_MONTHS = 1200
_GUESSES = 4
_RISK_GUESSES = 6


class Found(NamedTuple):
    hours: float
    trial: Trial


def calendar(longest: float, also: Iterable[float] = ()) -> Floats:
    """Return one to three weeks, the whole months and ``also``, in order, up to ``longest`` [h].

    >>> calendar(1500, also=[1000]).tolist()
    [168.0, 336.0, 504.0, 730.0, 1000.0, 1460.0]
    """
    months = HOURS_PER_MONTH * np.arange(1, min(longest / HOURS_PER_MONTH, _MOST_MONTHS) + 1)
    hours = np.unique(np.concatenate([WEEKS, months, list(also)]))
    return np.asarray(hours[hours <= longest])


def longest_passing(
    hours: Floats, attempt: Callable[[float], Trial], guesses: Floats | None, limit: float
) -> Found:
    """Return an interval that passes while the next does not; where none passes, the shortest.

    ``guesses`` are about the measure at each interval. They only choose what is tried first, and
    each trial rescales them.
    """
    trials: dict[int, Trial] = {}
    passing, failing, scale = -1, len(hours), 1.0
    while failing - passing > 1:
        index = (passing + failing) // 2
        ratios = {place: t.risk_ratio for place, t in trials.items() if t.risk_ratio}
        if failing in ratios and trials[failing].too_risky and len(ratios) < _RISK_GUESSES:
            index = within_risk(hours if guesses is None else guesses, ratios)
        elif guesses is not None and len(trials) < _GUESSES:
            index = int(np.count_nonzero(guesses * scale <= limit)) - 1
        index = min(max(index, passing + 1), failing - 1)
        trial = trials[index] = attempt(float(hours[index]))
        passing, failing = (index, failing) if trial.passes else (passing, index)
        if guesses is not None and guesses[index] > 0:
            scale = trial.measure / guesses[index]
    return Found(float(hours[max(passing, 0)]), trials[max(passing, 0)])


def last_within_risk(
    guesses: Floats,
    attempt: Callable[[int], tuple[float, bool]],
    passing: int,
    ratio: float | None = None,
) -> int:
    """Return the last place at which the risk fails no SIF, from one that is ``passing``.

    ``attempt`` gives the risk ratio at a place, and whether that fails. ``guesses`` rise about as
    the ratio does, and only choose what is tried next. ``ratio`` is that of the passing place.
    """
    failing, place = len(guesses), len(guesses) - 1
    ratios = {} if ratio is None else {passing: ratio}
    while failing - passing > 1:
        ratios[place], fails = attempt(place)
        passing, failing = (passing, place) if fails else (place, failing)
        place = (passing + failing) // 2
        if len(ratios) <= _RISK_GUESSES and ratios.get(failing, 0.0) > 1:
            place = min(max(within_risk(guesses, ratios), passing + 1), failing - 1)
    return passing


def within_risk(values: Floats, ratios: Mapping[int, float]) -> int:
    """Guess the place of the last rising value at which the risk ratio is 1 at most.

    ``ratios`` are those found so far, by place. The guess is on a parabola through the last three,
    or a line through two, or from one on a line through the origin.

    >>> within_risk(np.arange(1.0, 9.0), {0: 0.03, 7: 1.92, 1: 0.12})
    4
    """
    places = list(ratios)[-3:]
    known = {float(values[place]): ratios[place] for place in places}
    known |= {0.0: 0.0} if len(known) == 1 else {}
    guesses = np.zeros(len(values))
    for value, ratio in known.items():
        guesses += ratio * math.prod((values - x) / (value - x) for x in known if x != value)
    # A parabola may turn, so only its last crossing below what is known to fail counts.
    failing = min((place for place in ratios if ratios[place] > 1), default=len(values))
    return int(np.flatnonzero(guesses[:failing] <= 1).max(initial=-1))
