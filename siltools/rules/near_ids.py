"""How near an unknown id is to a known one. The thresholds are our own."""

import difflib
import functools
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from siltools.model.fields import Record, fold
from siltools.model.results.findings import Finding, finding, place_of

# Shorter ids are all one slip from each other.
_SHORTEST = 5


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return `` Did you mean 'x'?`` for the nearest known name, or nothing."""
    by_key = {fold(candidate): candidate for candidate in known}
    nearest = difflib.get_close_matches(fold(name), by_key, n=1, cutoff=0.7)
    return f" Did you mean '{by_key[nearest[0]]}'?" if nearest else ""


@functools.lru_cache(maxsize=2**17)
def skeleton(name: str) -> str:
    """Return an id without what people mistype: separators, leading zeros, O for 0, l for 1."""
    plain = fold(name).translate(str.maketrans("oli", "011"))
    return "".join(run.lstrip("0") or "0" for run in re.findall(r"\d+|[^\W\d_]+", plain))


def mistyping(typed: str, known: str) -> Literal["likely", "possible"] | None:
    """Return how surely one id is a slip for another.

    Another digit or letter is only possibly one, since that is how neighbours are named.

    >>> [mistyping(typed, "PAHH-101") for typed in ("pahh 0101", "PAH-101", "PAHH-110")]
    ['likely', 'likely', 'likely']
    >>> [mistyping(typed, "PAHH-101") for typed in ("PAHH-102", "PAHH-101B", "PALL-101")]
    ['possible', 'possible', None]
    """
    if skeleton(typed) == skeleton(known):
        return "likely"
    short, long = sorted((fold(typed), fold(known)), key=len)
    if len(long) < _SHORTEST:
        return None
    alike = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    short, long = short[alike:], long[alike:]
    if short == long[1:]:
        return "likely" if short and long[0].isalpha() else "possible"
    if short == long[1::-1] + long[2:]:
        return "likely"
    return "possible" if short[1:] == long[1:] else None


def may_belong(row: Record, typed: str, known: str) -> Finding:
    """Return a question, for a function that stays valid, of a row that is possibly its own."""
    message = (
        f"{known} is judged without {place_of(row)}, which names the unknown '{typed}'. "
        "If that row is its own, its result is wrong. Correct the id."
    )
    found = finding("row_may_belong", message, row, subject=fold(typed), values=[row.key])
    return replace(found, sif_id=known)
