"""Turns a typed number into its column's own unit, and refuses what cannot be meant."""

import math
import re
from dataclasses import dataclass, field
from enum import Enum, auto

from siltools.ingest.cells.dates import Order
from siltools.ingest.cells.numerals import Amount, CellError, Marks
from siltools.ingest.cells.units import PER_DEMAND, Dimension, Unit, parse_unit
from siltools.ingest.cells.words import plain
from siltools.model.fields import Field, Kind
from siltools.model.quantities import HOURS_PER_YEAR

PER_DEMAND_CODE = "per_demand"
MAX_BARE_RATE = 1e-3
MIN_SCALED_RATE = 1e-11
MIN_BARE_INTERVAL = 168.0
DOUBTFUL_BARE_INTERVAL = 2000.0

_DIMENSIONS = {
    Kind.RATE: (Dimension.RATE,),
    Kind.FREQUENCY: (Dimension.RATE,),
    Kind.INTERVAL: (Dimension.TIME,),
    Kind.DURATION: (Dimension.TIME,),
    Kind.SHARE: (Dimension.PERCENT,),
    Kind.PROBABILITY: (Dimension.PERCENT,),
    Kind.RATING: (Dimension.PERCENT,),
}
_EXAMPLES = {
    Kind.RATE: "a failure rate, such as 3e-7 /h or 300 FIT",
    Kind.FREQUENCY: "a frequency, such as 0.1 /yr or 1 in 10 years",
    Kind.INTERVAL: "a time, such as 8760 h or 12 months",
    Kind.DURATION: "a time, such as 8 h",
    Kind.SHARE: "a share, such as 0.9 or 90%",
    Kind.PROBABILITY: "a probability, such as 0.01 or 1%",
}


class Form(Enum):
    """How a column's numbers stand to its field."""

    DIRECT = auto()
    RECIPROCAL = auto()  # an RRF for a PFD, or a mean time for a rate
    CREDIT = auto()  # a PFD or an RRF, as far as its size tells


@dataclass(frozen=True)
class Convention:
    """What a column's header and neighbours say about its cells."""

    unit: Unit | None = None
    marks: Marks = field(default_factory=Marks)
    form: Form = Form.DIRECT
    order: Order | None = None
    """Of a date's day and month."""


@dataclass
class Measurer:
    """Converts the numbers of one cell, and keeps the warning that they call for."""

    target: Field
    convention: Convention
    warning: tuple[str, str] | None = field(default=None, init=False)

    @property
    def wanted(self) -> str:
        return _EXAMPLES.get(self.target.kind, "a number")

    def convert(self, amounts: list[Amount]) -> list[float]:
        """Return a cell's numbers in the field's unit. A unit typed once holds for them all."""
        units = [amount.unit for amount in amounts if amount.unit]
        shared = next((u for u in reversed(units) if u.dimension is not Dimension.SCALE), None)
        largest = max(amount.value for amount in amounts)
        values = [self._convert(a.value, a.unit, shared, largest) for a in amounts]
        if not all(map(math.isfinite, values)):
            raise CellError("not_finite", "The number is too large: check it and its unit.")
        if self.target.name == "test_interval" and 0 < min(values) < 1:
            raise CellError(
                "implausible_unit", "Too short for a proof test. Write the unit out, as in 4 weeks."
            )
        return values

    def factor(self, unit: Unit | None) -> float:
        """Return what turns a number in this unit into the field's unit."""
        kind = self.target.kind
        if unit is None:
            return 1.0
        if unit.dimension is Dimension.SCALE:
            return unit.factor
        if kind is Kind.NUMBER:
            return self._number_factor(unit)
        if unit.dimension not in _DIMENSIONS.get(kind, ()):
            raise self._wrong(unit)
        return unit.factor * (HOURS_PER_YEAR if kind is Kind.FREQUENCY else 1.0)

    def _number_factor(self, unit: Unit) -> float:
        """A plain number takes money, or a time or rate where its field names such a unit."""
        own = parse_unit(self.target.unit)
        if own and own.dimension is Dimension.PERCENT:
            # Days a year may be typed as "250 days" or "5 days a week", but not in hours.
            above, typed = (parse_unit(re.split(r"[/ ]", each.text)[0]) for each in (own, unit))
            if above and typed and above.factor == typed.factor:
                return 1.0 if unit.dimension is Dimension.TIME else unit.factor / own.factor
        elif own and own.dimension is unit.dimension:
            return unit.factor / own.factor
        if unit.text == "%" and self.target.maximum == 100:
            return 1.0
        if unit.dimension is Dimension.MONEY:
            return 1.0
        raise self._wrong(unit)

    def _wrong(self, unit: Unit) -> CellError:
        return CellError(
            "wrong_unit",
            f"The unit '{unit.text}' makes this {unit.dimension.value}. Type {self.wanted}.",
        )

    def _convert(
        self, value: float, unit: Unit | None, shared: Unit | None, largest: float
    ) -> float:
        self._check_per_time(unit or shared or self.convention.unit)
        if unit and unit.dimension is Dimension.SCALE:
            value, largest, unit = _tidy(value * unit.factor), largest * unit.factor, None
        typed = unit or shared
        unit = typed or self.convention.unit
        if self.convention.form is not Form.DIRECT:
            return self._indirect(value, unit)
        if unit and unit.dimension is Dimension.RATE and self.target.kind is Kind.INTERVAL:
            return _tidy(_reciprocal(value * unit.factor))  # "2 per year"
        if unit and unit.dimension is Dimension.RATE and self.target.name == "cycle_time":
            return _tidy(3600 * _reciprocal(value * unit.factor))  # "6 per hour"
        if not math.isclose(factor := self.factor(unit), 1.0):
            value = _tidy(value * factor)
        if typed:
            return value
        self._check_tolerable(value)
        if unit is None or unit.dimension is Dimension.SCALE:
            return self._bare(value, largest)
        self._check_header_unit(value, unit, largest)
        return value

    def _check_per_time(self, unit: Unit | None) -> None:
        timed = self.target.kind in (Kind.RATE, Kind.FREQUENCY)
        if (
            timed
            and unit
            and unit.dimension is Dimension.SCALE
            and PER_DEMAND.search(plain(unit.text))
        ):
            raise CellError(
                PER_DEMAND_CODE,
                f"A figure '{unit.text}' is a probability. Multiply it by the demands in a year, "
                f"and type {self.wanted}.",
            )

    def _check_tolerable(self, value: float) -> None:
        target = self.target
        if target.kind is Kind.FREQUENCY and target.limit and target.positive and value > 1:
            raise CellError(
                "implausible_unit",
                "Too high for a tolerable frequency: it may be years between events, or a power "
                "of ten. Type it as 1e-4, or as 1 in 10000 years.",
            )

    def _indirect(self, value: float, unit: Unit | None) -> float:
        if self.convention.form is Form.CREDIT:
            value *= self.factor(unit)
            if 1 <= value < 10:
                raise CellError(
                    "ambiguous_credit",
                    "The credit is ambiguous: it may be orders of magnitude or a risk reduction "
                    "factor. Type the layer's PFD, such as 0.01, or its RRF if that is 10 or more.",
                )
            return 1.0 if value == 0 else value if value < 1 else _tidy(1 / value)
        if self.target.kind not in (Kind.RATE, Kind.FREQUENCY):
            return _tidy(_reciprocal(value * self.factor(unit)))
        if unit is None or unit.dimension is not Dimension.TIME:
            raise CellError("no_unit", "A mean time needs its unit: type hours or years with it.")
        per_hour = _reciprocal(value * unit.factor)
        return _tidy(per_hour * (HOURS_PER_YEAR if self.target.kind is Kind.FREQUENCY else 1))

    def _bare(self, value: float, largest: float) -> float:
        kind = self.target.kind
        if kind is Kind.RATE and value > MAX_BARE_RATE:
            raise CellError(
                "implausible_unit",
                "Too high for a failure rate per hour: it may be in FIT, per 10^6 h or per year. "
                "Type the unit in the cell or the header, as in 300 FIT or 0.02 /yr.",
            )
        if kind is Kind.INTERVAL and 0 < value < MIN_BARE_INTERVAL:
            raise CellError(
                "implausible_unit",
                "Too short for a time in hours: it may be in months or years. Type the unit in "
                "the cell, as in 12 months, 1 year or 24 h.",
            )
        if self.target.name == "test_interval" and 0 < value < DOUBTFUL_BARE_INTERVAL:
            self.warning = (
                "interval_may_be_days",
                "The interval has no unit and was read as hours, but it may be days. Type the "
                "unit in the cell or the header.",
            )
        if kind is Kind.SHARE and largest > 1:
            self.warning = (
                "read_as_percent",
                "A share above 1 was read as percent. Type % in the cell or the header.",
            )
            return _tidy(value / 100)
        return value

    def _check_header_unit(self, value: float, unit: Unit, largest: float) -> None:
        """Refuse a number that seems to be in the field's own unit, whatever its header says."""
        kind = self.target.kind
        short = kind is Kind.INTERVAL and value < MIN_BARE_INTERVAL
        if unit.factor == 1.0 and (kind is Kind.RATE or short):
            self._bare(value, largest)
        if kind is Kind.RATE and unit.factor < 1e-5 and 0 < value < MIN_SCALED_RATE:
            raise CellError(
                "implausible_unit",
                f"Too low for a failure rate in the column's unit, {unit.text}: it may be per "
                "hour. Type the unit in the cell, as in 3e-7 /h.",
            )
        # A beta of 0.5% is in use; a coverage of 0.9% is not.
        if kind is Kind.SHARE and 0 < largest < (1.01 if self.target.low_is_cautious else 0.5):
            raise CellError(
                "ambiguous_percent",
                "The number is ambiguous: the header says percent, but it looks like a fraction. "
                "Type % in the cell, as in 5% or 0.05%.",
            )


def _reciprocal(value: float) -> float:
    if value <= 0:
        raise CellError("not_positive", "The number must be more than 0.")
    return 1 / value


def _tidy(value: float) -> float:
    """Drop a conversion's rounding error, so that 300 FIT is the same float as 3e-7."""
    return float(f"{value:.14g}")
