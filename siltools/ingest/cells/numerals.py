"""One number as people type it, with either decimal mark and any way of writing a power of ten."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from siltools.ingest.cells.units import Unit, parse_unit


class CellError(ValueError):
    """A cell cannot be read, or has two readings. The message says how to mend it."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Marks:
    """What ``1.000`` and ``1,000`` mean: a decimal mark, thousands, or ``None`` if unknown."""

    point_is_decimal: bool | None = None
    comma_is_decimal: bool | None = None


DECIMAL = Marks(True, True)


@dataclass(frozen=True)
class Amount:
    """A number and the unit typed after it."""

    value: float
    unit: Unit | None = None
    exponent: int | None = None


_DIGITS = r"[0-9]{1,3}(?:[ '][0-9]{3})+(?:[.,][0-9]+)?|[0-9]+(?:[.,][0-9]+)*\.?|[.,][0-9]+"
_EXPONENT = r"[-+]? ?[0-9]{1,4}"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:10 ?(?:\^|\*\*) ?\(?(?P<power>{_EXPONENT})\)?|(?P<digits>{_DIGITS})"
    rf"(?: ?e ?(?P<e>{_EXPONENT})| ?[x*] ?10 ?(?:\^|\*\*|(?=-)) ?\(?(?P<ten>{_EXPONENT})\)?)?)"
    r" ?(?P<unit>.*)"
)
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_SURE_DECIMAL = re.compile(
    r"(?<![\d.,])(?:0([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,}|\d+(?=[eE])))(?![\d.,])"
)


def parse_amount(text: str, marks: Marks) -> Amount | None:
    """Return the number and unit that make up a ``plain`` text, or ``None`` if they do not.

    >>> parse_amount("8,76 x 10^-4", Marks()).value, parse_amount("8 760 h", Marks()).value
    (0.000876, 8760.0)
    """
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    unit = parse_unit(match["unit"]) if match["unit"] else None
    if match["unit"] and not unit:
        return None
    # A unit starts with a digit only as in "9e-7 1/h".
    if unit and match["unit"][0] in "-0123456789" and not re.search(r" 1/[a-z]+$", text):
        return None
    power = match["power"] or match["e"] or match["ten"]
    exponent = int(power.replace(" ", "")) if power else None
    digits = _decimal_digits(match["digits"] or "1", DECIMAL if power else marks)
    if digits is None:
        return None
    value = float(f"{match['sign']}{digits}e{exponent or 0}")
    if not math.isfinite(value) or (value == 0 and float(digits) != 0):
        raise CellError("not_finite", "The number is too large or too small: check its exponent.")
    return Amount(value + 0.0, unit, exponent)


def marks_shown_by(cells: Iterable[str], commas_separate: bool) -> Marks:
    """Return the marks that a table's unmistakable numbers, such as ``0,95``, agree on."""
    seen = {a or b for cell in cells if "(" not in cell for a, b in _SURE_DECIMAL.findall(cell)}
    if len(seen) == 1:
        return Marks("." in seen, "," in seen)
    return Marks(comma_is_decimal=False) if commas_separate and not seen else Marks()


def _decimal_digits(digits: str, marks: Marks) -> str | None:
    digits = digits.replace(" ", "").replace("'", "").removesuffix(".")
    if _TWO_READINGS.fullmatch(digits):
        whole, fraction = digits[:-4], digits[-3:]
        decimal = marks.point_is_decimal if "." in digits else marks.comma_is_decimal
        if decimal is None:
            raise CellError(
                "ambiguous_number",
                "The number is ambiguous: the mark before its last three digits may be a decimal "
                "mark or a thousands separator. Type it without a separator, as in 8760, or with "
                "more or fewer decimals, as in 8.76.",
            )
        return f"{whole}.{fraction}" if decimal else whole + fraction
    if digits.count(".") + digits.count(",") <= 1:
        return digits.replace(",", ".")
    grouped = _GROUPED.fullmatch(digits)
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}" if grouped else None
