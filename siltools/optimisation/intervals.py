"""Finds the longest of some intervals at which a SIF passes."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from siltools.model.quantities import HOURS_PER_MONTH, Floats
from siltools.optimisation.trial import Trial

WEEKS = (168.0, 336.0, 504.0)
_MOST_MONTHS = 1200
_GUESSES = 4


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
        if guesses is not None and len(trials) < _GUESSES:
            index = int(np.count_nonzero(guesses * scale <= limit)) - 1
            index = min(max(index, passing + 1), failing - 1)
        trial = trials[index] = attempt(float(hours[index]))
        passing, failing = (index, failing) if trial.passes else (passing, index)
        if guesses is not None and guesses[index] > 0:
            scale = trial.measure / guesses[index]
    return Found(float(hours[max(passing, 0)]), trials[max(passing, 0)])
