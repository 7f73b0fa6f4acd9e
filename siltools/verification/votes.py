"""Counting over the members of a vote, for numbers, arrays or formulas alike."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def tally(k: int, items: Sequence[Any], step: Callable[[Any, Any, Any], Any]) -> Any:
    """Run a recurrence over "at least j of the items so far", for the j that can still reach k.

    It takes k x (N - k + 1) steps, where listing the states would take 2^N. ``step`` gets the
    item and the tallies for j - 1 and j, which are ``None`` where certain and impossible.
    """
    found: list[Any] = [None] * (k + 1)
    for seen, item in enumerate(items, start=1):
        for j in range(min(seen, k), max(0, k - 1 - (len(items) - seen)), -1):
            found[j] = step(item, found[j - 1], found[j])
    return found[k]


def _probability_step(down: Any, fewer: Any, enough: Any) -> Any:
    if enough is None:
        return down if fewer is None else down * fewer
    gained = ((1 if fewer is None else fewer) - enough) * down
    gained += enough
    return gained


def _order_step(value: Any, fewer: Any, enough: Any) -> Any:
    lower = value if fewer is None else np.minimum(value, fewer)
    return lower if enough is None else np.maximum(lower, enough)


at_least = functools.partial(tally, step=_probability_step)
"""The probability that at least k independent things are down."""
kth_largest = functools.partial(tally, step=_order_step)
"""The k-th largest of some values. Where k failures defeat a vote, that is its M-th smallest."""
