"""A numeric cell: one number, a limit, a range, a named distribution or a mix."""

import dataclasses
import math
import re

from siltools.ingest.cells.measures import Form, Measurer
from siltools.ingest.cells.numerals import DECIMAL, Amount, CellError, Marks, parse_amount
from siltools.ingest.cells.phrases import hedges, names_a_sif
from siltools.ingest.cells.units import Dimension, parse_unit
from siltools.ingest.cells.words import nearest
from siltools.model.fields import Kind
from siltools.model.quantities import Distribution, Quantity, Shape

UNREADABLE = "unreadable_cell"
_PARAMETERS = {
    Shape.UNIFORM: ("low", "high"),
    Shape.LOGUNIFORM: ("low", "high"),
    Shape.LOGNORMAL: ("median", "error factor"),
    Shape.TRIANGULAR: ("low", "mode", "high"),
    Shape.TRAPEZOID: ("a", "b", "c", "d"),
    Shape.GAMMA: ("shape", "rate"),
    Shape.BETA: ("a", "b"),
}
_OTHER_NAMES = {"triangle": "triangular", "trapezoidal": "trapezoid"}
_CALL = re.compile(r"([a-z][a-z -]{2,14}?) ?\((.*)\) ?(.*)")
_RANGE_SIGN = re.compile(r" ?(?:\.{2,3}|~| to | bis | à | a |(?<![e^(*])-) ?")
_LIMIT = re.compile(r"([<>])=? ?(.*)")
_FOOTNOTE = re.compile(r"(?<=%)\^\d$| ?[*†‡]+$| ?\[\d\]$")
_REMARK = re.compile(r"(.*[^ ^]) ?[(\[]([^()]*)[)\]]")
_NAMED_FACTOR = re.compile(r"(?:[^\d=:]+?(?: ?[=:] ?| ))?(0?[.,]\d+|1[.,]0+|[\d.,]+(?:e-\d+| ?%))")
_WORDS_AND_PFD = re.compile(r"[^\d].*[ (]pfd(?: ?avg)?(?: ?[=:] ?| )([\d.][^()]*)\)?")
_LAYER = re.compile(r"[a-z]-\d|psv|prv|relief|alarm|operator|bpcs|dcs|d[iy]ke|bund|check valve")
REMARK_IGNORED = (
    "remark_ignored",
    "The cell was read without its remark. If that changes it, type the right value.",
)
_TIME_LEFT_OPEN = (
    "time_not_read",
    "The limit was taken as the time, but leaves the unsafe side open. Type the worst that it is.",
)
_SOURCE = re.compile(
    r"(from |per |see )?(oreda|ccps|pds|exida|sintef|serh|fmeda|vendor|certificate|datasheet"
    r"|handbook|iec|iso|made up)( (data|handbook|table))?[ \d.:-]*|sil ?\d"
)
_SMALL = (Kind.RATE, Kind.FREQUENCY, Kind.PROBABILITY)
_LEAST_HOURS = 1e4
# A number in a remark, other than a year or a reference.
_OTHER_FIGURE = re.compile(
    r"(?<![\w./-])(?<!sil )(?<!note )(?<!rev )(?<!ref )(?<!iec )(?!(19|20)\d\d\b)\d+(?![\w/-])"
)
_PERIODS = {
    **dict.fromkeys(("annual", "annually", "yearly", "jährlich", "annuel", "anual"), "1 /yr"),
    **dict.fromkeys(("semi-annual", "semi-annually", "half-yearly", "halbjährlich"), "2 /yr"),
    **dict.fromkeys(("quarterly", "vierteljährlich", "trimestriel", "trimestral"), "4 /yr"),
    **dict.fromkeys(("monthly", "monatlich", "mensuel", "mensual"), "12 /yr"),
    "biennial": "1 per 2 years",
    "weekly": "1 /week",
    "daily": "1 /day",
}
_NUMERALS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_NUMERAL = re.compile(rf"(?:^|(?<=every ))({'|'.join(_NUMERALS)})(?= (year|month|week))")
_ONCE = re.compile(r"^(?:(?:once|one) (?:a|per|in|every)|every) ")
_AT_A_STOP = re.compile(
    r"(?:(?:at|every|each|during|plant) )*(?:turnaround|shutdown|overhaul|outage) ?\((.*)\)"
)


def parse_quantity(text: str, measurer: Measurer) -> Quantity:
    """Return a ``plain`` cell as a float or a distribution, in its field's unit."""
    if re.fullmatch(r"[-+]?(inf|infinity|nan|∞)", text):
        raise CellError("not_finite", f"This is not a finite number. Type {measurer.wanted}.")
    if measurer.target.kind is Kind.INTERVAL:
        text = _time_in_figures(text)
    text = _FOOTNOTE.sub("", _PERIODS.get(text, text)).lstrip("$€£ ")
    text = _ONCE.sub("1 per ", text)
    text = re.sub(r"^(\d+)[ -]?(year|month|week)ly$", r"1 per \1 \2", text)
    if text.startswith("(") and text.endswith(")") and "/" in text:
        text = text[1:-1]
    if measurer.target.kind in _SMALL and measurer.convention.form is Form.DIRECT:
        text = re.sub(r"^10-(?=\d(?![\d.,%]))", "1e-", text)  # A raised exponent, saved as text.
    quantity = _read(_without_name(text, measurer), measurer)
    if quantity is None and measurer.target.name in ("enabling", "modifiers"):
        quantity = _named_factors(text, measurer)
    if quantity is None:
        raise CellError(UNREADABLE, f"This cannot be read as a number. Type {measurer.wanted}.")
    if isinstance(quantity, Distribution) and not measurer.target.uncertain:
        raise CellError(
            "not_uncertain", "This column takes one value, not a range or a distribution."
        )
    return quantity


def _time_in_figures(text: str) -> str:
    """Return a time that is typed in words with its number.

    >>> [_time_in_figures(t) for t in ("year", "every six months", "each turnaround (4 years)")]
    ['1 year', 'every 6 months', '4 years']
    """
    text = found[1] if (found := _AT_A_STOP.fullmatch(text)) else text
    text = _NUMERAL.sub(lambda word: str(_NUMERALS.index(word[1]) + 1), text)
    return f"1 {text}" if text in ("year", "month", "week") else text


def _without_name(text: str, measurer: Measurer) -> str:
    """Return the figure of ``PFD = 0.01``, or of a score such as ``70/100``."""
    target, form = measurer.target, measurer.convention.form
    if target.maximum == 100:
        return re.sub(r" ?(/ ?100|(out )?of 100|points|pts|punkte|%)$", "", text)
    if target.name == "pfd" and form is Form.DIRECT and (found := _WORDS_AND_PFD.fullmatch(text)):
        return found[1]
    name = "pfd ?(avg)?|p|probability" if target.kind is Kind.PROBABILITY else ""
    name = "f|frequency" if target.kind is Kind.FREQUENCY else name
    name = "rrf" if form is Form.RECIPROCAL or target.name.endswith("rrf") else name
    return re.sub(rf"^({name})( ?[=:] ?| (?=[\d.<>]))", "", text) if name else text


def _named_factors(text: str, measurer: Measurer) -> float | None:
    """Return the product of ``Ignition 0.4; occupancy = 25%``, or of ``0.4 x 0.25``."""
    pieces = [_NAMED_FACTOR.fullmatch(piece) for piece in re.split(r"; ?|, | x ", text)]
    amounts = [amount for found in pieces if found and (amount := _amount(found[1], measurer))]
    bare = any(piece[:1].isdigit() for piece in re.split(r"; ?|, ", text)[1:])  # alternatives?
    if len(amounts) < len(pieces) or bare or hedges(text) or "total" in text:
        return None
    factors = [measurer.convert([amount])[0] for amount in amounts]
    return math.prod(factors) if all(0 < factor <= 1 for factor in factors) else None


def split_mix(text: str) -> list[tuple[str, float]] | None:
    """Return each entry of ``a:0.6 | b:0.4`` with its weight, or ``None`` if it is no mix."""
    entries = []
    for entry in text.split("|"):
        label, colon, typed = entry.rpartition(":")
        weight = parse_amount(typed.strip().lower(), DECIMAL) if colon and label.strip() else None
        if weight is None or (weight.unit and weight.unit.dimension is not Dimension.PERCENT):
            if "|" in text:
                raise _invalid("Each entry of a mix needs a weight, as in 1e-4:0.2 | 1e-5:0.8.")
            return None
        entries.append((label.strip(), weight.value / (100 if weight.unit else 1)))
    weights = [weight for _, weight in entries]
    if min(weights) < 0 or not 0 < sum(weights) < math.inf:
        raise _invalid("The weights of a mix must be 0 or more, and not all 0.")
    return entries


def _read(text: str, measurer: Measurer) -> Quantity | None:
    if amount := _amount(text, measurer):
        return measurer.convert([amount])[0]
    if "|" in text and (entries := split_mix(text)):
        return _mix(entries, measurer)
    if call := _CALL.fullmatch(text):
        return _named(call[1], call[2], call[3], measurer)
    if (spread := _range(text, measurer)) is not None:
        return spread
    if (limit := _LIMIT.fullmatch(text)) and (amount := _amount(limit[2], measurer)):
        return _limit(limit[1], amount, measurer)
    if remark := _REMARK.fullmatch(text):
        return _remarked(remark[1], remark[2], measurer)
    return None


def _amount(text: str, measurer: Measurer) -> Amount | None:
    marks, kind = measurer.convention.marks, measurer.target.kind
    if kind in (Kind.SHARE, Kind.PROBABILITY) and measurer.convention.form is Form.DIRECT:
        marks = DECIMAL
    elif kind is Kind.INTERVAL and marks != DECIMAL:
        # 8.760 h is a year in half of the world, and 8.76 h would pass any SIF.
        marks = Marks(None, False if marks.comma_is_decimal is False else None)
    amount = parse_amount(text.strip(), marks)
    if amount and amount.unit and amount.unit.text.startswith("/"):
        below = parse_amount(amount.unit.text[1:].strip(), Marks(False, False))
        if below and not _is_fraction(amount.value, below, measurer):
            raise CellError("two_values", "The cell seems to give two values: keep one.")
    return amount


def _is_fraction(above: float, below: Amount, measurer: Measurer) -> bool:
    """Tell ``1/10`` or ``2/10^6 h`` from two values, such as ``12/48`` months."""
    kind = measurer.target.kind
    timed = bool(below.unit and below.unit.dimension is Dimension.TIME)
    if kind is Kind.RATE:
        return timed or (below.value >= _LEAST_HOURS and not measurer.convention.unit)
    if kind is Kind.SHARE:
        return above == 1 and not (below.unit or measurer.convention.unit)
    if kind not in (Kind.FREQUENCY, Kind.PROBABILITY, Kind.RATING):
        return above == 1 and timed
    if measurer.convention.form is not Form.DIRECT:
        return above == 1
    return below.value.is_integer() and (timed or 1 <= above <= below.value)


def _remarked(text: str, remark: str, measurer: Measurer) -> Quantity | None:
    """Read ``300 (FIT)``, ``8760 h (1 year)`` or ``100 (SIL 2)``."""
    if parse_unit(remark) and not re.match(r"1 ?(in|per|/) ?\d", remark):
        return _read(f"{text} {remark}", measurer)
    value = _read(text, measurer)
    if re.fullmatch(r"x ?\d+|\d+ ?(x|off)", remark) and measurer.target.kind in _SMALL[:2]:
        raise CellError("two_values", "The cell holds a count. Give that as a voting, or multiply.")
    period = _PERIODS.get(remark) if measurer.target.kind is Kind.INTERVAL else None
    if measurer.target.kind is Kind.FREQUENCY and isinstance(value, float):
        spelt = _ONCE.match(remark) and _amount(_ONCE.sub("1 per ", remark), measurer)
        if spelt and spelt.unit and math.isclose(value, measurer.convert([spelt])[0], rel_tol=0.02):
            return value
    if (again := _amount(period or remark, measurer)) and isinstance(value, float):
        if not math.isclose(value, measurer.convert([again])[0], rel_tol=0.02):
            raise CellError("two_values", "The cell gives two different values: keep one.")
    elif measurer.target.kind is Kind.INTERVAL and _OTHER_FIGURE.search(remark):
        raise CellError("two_values", "The cell gives two times. Keep one, or give each a column.")
    elif value is not None and not (_SOURCE.fullmatch(remark) or _names_factor(remark, measurer)):
        measurer.warning = REMARK_IGNORED
    return value


def _names_factor(remark: str, measurer: Measurer) -> bool:
    """Return whether a remark only says what a probability is of, as in ``0.5 (ignition)``."""
    factor = measurer.target.kind is Kind.PROBABILITY and not measurer.target.limit
    factor = factor and (measurer.target.name != "pfd" or bool(_LAYER.search(remark)))
    return factor and not (
        hedges(remark) or names_a_sif(remark) or re.search(r"(?<![\w-])\d", remark)
    )


def _limit(sign: str, amount: Amount, measurer: Measurer) -> float:
    target = measurer.target
    reversed_scale = measurer.convention.form is not Form.DIRECT and amount.value >= 1
    below = (sign == "<") != reversed_scale
    if target.is_time_to_act:
        # A SIF and its parts must be quick, and the process slow.
        if below == (target.name == "process_safety_time"):
            measurer.warning = _TIME_LEFT_OPEN
        return measurer.convert([amount])[0]
    if below != (target.low_is_cautious == target.limit):
        raise CellError(
            "open_limit", "The limit leaves the unsafe side open. Type a value or a range."
        )
    value = measurer.convert([amount])[0]
    if not target.limit:
        measurer.warning = ("limit_as_value", "The limit was taken as the value, the safe side.")
    return value


def _range(text: str, measurer: Measurer) -> Quantity | None:
    for sign in _RANGE_SIGN.finditer(text):
        low = _amount(text[: sign.start()].lstrip(">= "), measurer)
        high = _amount(text[sign.end() :].lstrip("<= "), measurer) if low else None
        if not low or not high:
            continue
        if low.exponent is None and high.exponent and not low.unit:
            scaled = float(f"{low.value:.15f}e{high.exponent}")  # as in 1-5 x 10^-7
            if low.value > high.value >= scaled:
                low = Amount(scaled)
        ends = measurer.convert([low, high])
        if measurer.convention.form is not Form.DIRECT:
            ends.sort()
        return _ordered(Shape.UNIFORM, ends, measurer)
    return None


def _mix(entries: list[tuple[str, float]], measurer: Measurer) -> Quantity | None:
    amounts = [amount for text, _ in entries if (amount := _amount(text, measurer))]
    if len(amounts) < len(entries):
        return None
    weights: dict[float, float] = {}
    for value, (_, weight) in zip(measurer.convert(amounts), entries, strict=True):
        if weight:
            weights[value] = weights.get(value, 0.0) + weight
    values = sorted(weights, reverse=not measurer.target.low_is_cautious)
    if len(values) == 1:
        return values[0]
    total = math.fsum(weights.values())
    shares = tuple(weights[value] / total for value in values)
    return Distribution(Shape.MIX, tuple(values), shares)


def _named(name: str, arguments: str, unit_text: str, measurer: Measurer) -> Quantity | None:
    name = re.sub("[ -]", "", name)
    name = _OTHER_NAMES.get(name, name)
    if name not in _PARAMETERS:
        if not re.match(r" ?[-+.]?\d.*[,;]", arguments):
            return None
        raise _invalid(f"There is no such distribution. {nearest(name, _PARAMETERS)}")
    shape = Shape(name)
    usage = f"Type {shape}({', '.join(_PARAMETERS[shape])})"
    splits = (arguments.split(separator) for separator in (";", ", ", ","))
    texts = next((parts for parts in splits if len(parts) == len(_PARAMETERS[shape])), [])
    amounts = [amount for text in texts if (amount := _amount(text, measurer))]
    unit = parse_unit(unit_text)
    if len(amounts) != len(_PARAMETERS[shape]) or (unit_text and not unit):
        raise _invalid(f"{usage}, with ; between numbers that have decimal commas.")
    if measurer.convention.form is not Form.DIRECT:
        raise _invalid("A distribution needs a column that holds the PFD or the rate itself.")
    first, second = amounts[0].value, amounts[1].value
    if shape in (Shape.GAMMA, Shape.BETA):
        if min(first, second) <= 0 or any(amount.unit for amount in amounts):
            raise _invalid(f"{usage} with both numbers above 0, and any unit after the bracket.")
        if shape is Shape.BETA:
            scale = 1.0 if _ceiling(measurer) == 1 else measurer.factor(unit)
            return Distribution(shape, (first, second), scale=scale)
        mean = first / second
        scale = measurer.convert([Amount(mean, unit)])[0] / mean if mean else 0.0
        return _unbounded(Distribution(shape, (first, second), scale=scale), mean * scale, measurer)
    amounts = [Amount(amount.value, amount.unit or unit) for amount in amounts]
    if shape is not Shape.LOGNORMAL:
        return _ordered(shape, measurer.convert(amounts), measurer)
    if first <= 0 or second < 1:
        raise _invalid(f"{usage} with a median above 0 and an error factor of 1 or more.")
    median = measurer.convert(amounts[:1])[0]
    if second == 1:
        return median
    return _unbounded(Distribution(shape, (median, second)), median, measurer)


def _ordered(shape: Shape, values: list[float], measurer: Measurer) -> Quantity:
    if values != sorted(values):
        raise _invalid(
            f"The numbers of this range must rise from left to right. Type {measurer.wanted}, "
            "or low..high."
        )
    if shape is Shape.LOGUNIFORM and values[0] <= 0:
        raise _invalid("A loguniform range must start above 0.")
    return values[0] if values[0] == values[-1] else Distribution(shape, tuple(values))


def _unbounded(distribution: Distribution, centre: float, measurer: Measurer) -> Distribution:
    ceiling = _ceiling(measurer)
    if not 0 < centre <= ceiling:
        raise _invalid(f"The distribution's centre is out of range. Type {measurer.wanted}.")
    return dataclasses.replace(distribution, ceiling=ceiling)


def _ceiling(measurer: Measurer) -> float:
    return 1.0 if measurer.target.kind in (Kind.SHARE, Kind.PROBABILITY) else math.inf


def _invalid(message: str) -> CellError:
    return CellError("bad_distribution", message)
