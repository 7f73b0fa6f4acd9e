"""Lists as a sentence has them."""

from collections.abc import Iterable


def listed(names: Iterable[str]) -> str:
    """Return names with commas between, and ``and`` before the last.

    >>> listed("A"), listed("AB"), listed("ABC")
    ('A', 'A and B', 'A, B and C')
    """
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last
