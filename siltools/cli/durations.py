"""Reads a length of time from the command line."""

import re
from datetime import timedelta

from siltools.model.errors import UnusableError

_UNITS = {
    "s|secs?|seconds?": 1,
    "m|mins?|minutes?": 60,
    "h|hours?": 3600,
    "d|days?": 86400,
    "w|weeks?": 7 * 86400,
}


def parse_duration(text: str, option: str, least_seconds: int = 0) -> timedelta:
    """Read a time such as ``15m``, ``2 h`` or ``1 day``.

    >>> parse_duration("15m", "--every")
    datetime.timedelta(seconds=900)
    """
    for unit, size in _UNITS.items():
        match = re.fullmatch(rf"(\d{{1,6}}(?:\.\d+)?)\s*(?:{unit})", text.strip().lower())
        if match and (seconds := float(match[1]) * size) >= least_seconds:
            return timedelta(seconds=seconds)
    least = f" of {least_seconds}s or more" if least_seconds else ""
    raise UnusableError(f"{option} '{text}' is not a time{least}. Write 15m, 2h or 1d.")
