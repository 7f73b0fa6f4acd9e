"""Moments as hours since 1970, which is how the calculations take them. There is no time zone."""

import math
from datetime import date, datetime, timedelta

HOURS_PER_DAY = 24.0
_EPOCH = datetime(1970, 1, 1)
_HOUR = timedelta(hours=1)


def hours_of(when: date) -> float:
    """Return a moment [h]. A date with no time is 00:00.

    >>> hours_of(date(1970, 1, 3)), hours_of(datetime(1970, 1, 1, 8, 30))
    (48.0, 8.5)
    """
    moment = when if isinstance(when, datetime) else datetime(when.year, when.month, when.day)
    return (moment - _EPOCH) / _HOUR


def moment_of(hours: float) -> datetime:
    """Return a moment [h] to the second. One past the year 9999 is in that year."""
    return _EPOCH + timedelta(seconds=round(min(hours, 7.038e7) * 3600))


def day_start(hours: float) -> float:
    """Return a moment [h] rounded down to a day, allowing for rounding in a sum of intervals."""
    return HOURS_PER_DAY * math.floor(hours / HOURS_PER_DAY + 1e-9)


def day_of(hours: float) -> date:
    return moment_of(day_start(hours)).date()


def moment_text(when: date) -> str:
    """Return a moment in ISO form, with its time of day if it has one.

    >>> moment_text(datetime(2026, 1, 2)), moment_text(datetime(2026, 1, 2, 8, 5))
    ('2026-01-02', '2026-01-02 08:05')
    """
    return f"{when:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
