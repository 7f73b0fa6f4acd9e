"""Numbers as safety engineers write them."""

from siltools.model.quantities import HOURS_PER_MONTH, HOURS_PER_YEAR

_PERIODS = (("year", HOURS_PER_YEAR), ("month", HOURS_PER_MONTH), ("week", 168.0), ("day", 24.0))


def scientific(value: float, digits: int = 3) -> str:
    """Return a probability or rate to so many significant digits, without trailing zeros.

    >>> scientific(0.00876), scientific(1e-2), scientific(0.25), scientific(0), scientific(12.34)
    ('8.76e-3', '1e-2', '0.25', '0', '12.3')
    """
    if value == 0 or 0.1 <= abs(value) < 10**digits - 0.5:
        return f"{value:.{digits}g}"
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent)}" if exponent else mantissa


def rrf_text(rrf: float) -> str:
    """Return a risk reduction factor, without the letters RRF.

    >>> rrf_text(114.2), rrf_text(8.76), rrf_text(12345.6), rrf_text(3.2e8)
    ('114', '8.76', '12,346', '3.2e8')
    """
    return f"{rrf:,.0f}" if 100 <= rrf < 1e6 else scientific(rrf)


def interval_text(hours: float) -> str:
    """Return a time in the largest unit that it is a whole number of, else in hours.

    >>> [interval_text(hours) for hours in (8760, 13140, 336, 48, 8, 10000)]
    ['1 year', '18 months', '2 weeks', '2 days', '8 h', '10,000 h']
    """
    for name, length in _PERIODS:
        count = round(hours / length, 6)
        if count >= 1 and count.is_integer():
            return f"{count:.0f} {name}{'' if count == 1 else 's'}"
    return f"{hours:,.6g} h"


def every_text(*hours: float) -> str:
    """Return how often something is done, at one interval or at several.

    >>> every_text(8760), every_text(2190), every_text(730, 8760), every_text(1)
    ('every year', 'every 3 months', 'every month or every year', 'every hour')
    """
    texts = (interval_text(each) for each in hours)
    return " or ".join(f"every {'hour' if t == '1 h' else t.removeprefix('1 ')}" for t in texts)


def seconds_text(seconds: float) -> str:
    """Return a time to act, with the digits that tell it from a limit.

    >>> seconds_text(28), seconds_text(20.001), seconds_text(1800)
    ('28 s', '20.001 s', '1,800 s')
    """
    return f"{seconds:,.12g} s"
