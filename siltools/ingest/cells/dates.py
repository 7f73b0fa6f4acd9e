"""Reads dates. Whether the day or the month comes first is settled by a whole column."""

import re
from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from enum import StrEnum

from siltools.ingest.cells.numerals import CellError
from siltools.ingest.cells.words import key, plain
from siltools.ingest.grid import Dated

UNREADABLE_DATE = "unreadable_date"
_CLOCK = r"(\d{1,2})[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?|uhr|h)?"
_TIMED = re.compile(rf"(.+?)(?:,? |t){_CLOCK}(?: ?(?:z|utc|[+-]\d\d:?(?:\d\d)?))?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\b")
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[^\W\d]{3,})", r"\d{4}|\d\d"
_IN_WORDS = (
    re.compile(rf"{_DAY}[-/. ]*{_MONTH}[-/., ]*(?P<year>{_YEAR})"),
    re.compile(rf"{_MONTH}[-/. ]*{_DAY}[-/, ]+(?P<year>{_YEAR})"),
)
_NO_DATE = re.compile(r"0{8}|00[./-]00[./-]0000|0000-00-00( 00:00:00)?")  # as SAP has a blank
_MONTHS = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_SERIALS = (20_000, 80_000)  # a spreadsheet's days from 1954 to 2119
_SERIAL_ZERO = datetime(1899, 12, 30)
_FIRST_YEAR = 1950
_LEAST_SWAPPED = 3


class Order(StrEnum):
    DAY_FIRST = "day first"
    MONTH_FIRST = "month first"


def is_no_date(text: str) -> bool:
    return text[:1] == "0" and bool(_NO_DATE.fullmatch(text))


def order_named(text: str) -> Order | None:
    """Return the order that a text states, as ``Date (DD/MM/YYYY)`` or ``month first`` does."""
    typed = plain(text)
    if re.search(r"day first|\b(dd?|tt|jj)\W?mm?\W?(yy|jj|aa)", typed):
        return Order.DAY_FIRST
    return Order.MONTH_FIRST if re.search(r"month first|\bmm?\W?dd?\W?yy", typed) else None


def orders_shown(cells: Iterable[str]) -> dict[Order, str]:
    """Return each order that some cell proves, with one such cell."""
    shown: dict[Order, str] = {}
    for cell in cells:
        if match := _YEAR_LAST.match(cell):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                order = Order.DAY_FIRST if first > second else Order.MONTH_FIRST
                shown[order] = min(shown.get(order, cell), cell)
    return shown


def settle_order(
    cells: Collection[str], stated: Order | None = None, beside: Iterable[str] = ()
) -> Order | None:
    """Return a column's order, by its cells, or else by those of the other dates in its table.

    ``None`` is for a column that needs none. Raises ``CellError`` where it cannot be told.

    >>> settle_order(["03/04/2025", "12/24/2025"]).value, settle_order(["03.04.2025"]).value
    ('month first', 'day first')
    """
    shown = orders_shown(cells)
    either = sorted(c for c in cells if (m := _YEAR_LAST.match(c)) and _is_either(m[1], m[3]))
    if len(shown) > 1 and either:
        first, second = shown.values()
        raise _ambiguous(f"The column has both '{first}' and '{second}', so '{either[0]}' is open.")
    if stated and shown and stated not in shown:
        raise _ambiguous(f"The dates are said to be {stated}, but one is '{min(shown.values())}'.")
    stored = [cell for cell in cells if isinstance(cell, Dated)]
    swappable = [cell for cell in stored if _is_either(cell[5:7], cell[8:10])]
    # A spreadsheet program set to the other order turns just these into dates, and wrongly.
    swapped = len(swappable) >= _LEAST_SWAPPED and all(int(cell[8:10]) <= 12 for cell in stored)
    if shown and swapped and not either:
        raise _ambiguous(
            f"Dates such as '{min(shown.values())}' are text, and all that are stored as dates "
            "have a day up to 12: a spreadsheet program has probably swapped their day and month."
        )
    if not either:
        return None
    if known := list(shown) or list(filter(None, [stated])):
        return known[0]
    if len(others := orders_shown(beside)) == 1:
        return next(iter(others))
    if all(cell[:3].count(".") for cell in either):  # Nobody puts the month first with dots.
        return Order.DAY_FIRST
    raise _ambiguous(
        f"No date in the column shows whether '{either[0]}' has the day or the month first.",
        " Or say which in the header, as in date (DD/MM/YYYY), "
        'or among the column\'s words in layout.toml: order = "day first".',
    )


def _is_either(first: str, second: str) -> bool:
    return int(first) != int(second) and max(int(first), int(second)) <= 12


def _ambiguous(why: str, also: str = "") -> CellError:
    return CellError("ambiguous_dates", f"{why} Write the dates as 2026-12-24.{also}")


def parse_date(text: str, order: Order | None = None) -> datetime:
    """Return a date, with its time of day as the site's clocks showed it.

    >>> {str(parse_date(t)) for t in ("2026-12-24", "24.12.2026", "24-Dec-26", "46380", "20261224")}
    {'2026-12-24 00:00:00'}
    >>> str(parse_date("3/4/26 2:05 PM", Order.MONTH_FIRST))
    '2026-03-04 14:05:00'
    """
    try:
        found = _iso(text) or _written(plain(text), order)
    except (ValueError, OverflowError):
        found = None
    if found is None or found.year < _FIRST_YEAR:
        raise CellError(
            UNREADABLE_DATE, "This is no date. Write it as 2026-12-24, or as 2026-12-24 08:00."
        )
    return found


def _iso(text: str) -> datetime | None:
    """Most cells of a long log are such, and this is many times faster than a pattern."""
    try:
        is_plain = text[4:5] == text[7:8] == "-" and text[10:11] in " T"
        return datetime.fromisoformat(text).replace(tzinfo=None) if is_plain else None
    except ValueError:
        return None


def _written(text: str, order: Order | None) -> datetime | None:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        days = float(text.replace(",", "."))
        since = timedelta(seconds=round(days * 86400))
        return _SERIAL_ZERO + since if _SERIALS[0] <= days <= _SERIALS[1] else None
    if day := _day(text, order):
        return day
    if not (timed := _TIMED.fullmatch(text)) or not (day := _day(timed[1], order)):
        return None
    hour, minute, second = (int(part or 0) for part in timed.group(2, 3, 4))
    if (hour, minute, second) > (12 if timed[5] else 24, 59 * (hour < 24), 59) or minute > 59:
        return None
    hour = hour % 12 + 12 * (timed[5] == "p") if timed[5] else hour
    return day + timedelta(hours=hour, minutes=minute, seconds=second)


def _day(text: str, order: Order | None) -> datetime | None:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        return datetime(year, month, day)
    if match := _YEAR_LAST.fullmatch(text):
        day, month = int(match[1]), int(match[3])
        if order is None and _is_either(match[1], match[3]) and match[2] != ".":
            raise _ambiguous("This may have the day or the month first.")
        if month > 12 or (order is Order.MONTH_FIRST and day <= 12):
            day, month = month, day
        return datetime(_year(match[4]), month, day)
    for match in filter(None, (pattern.fullmatch(text) for pattern in _IN_WORDS)):
        typed = key(match["month"])
        months = (
            number
            for number, names in enumerate(_MONTHS, 1)
            if any(key(name).startswith(typed) for name in names.split())
        )
        (month,) = months  # "jui" is two, and a ValueError
        return datetime(_year(match["year"]), month, int(match["day"]))
    return None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 70 else 2000)
