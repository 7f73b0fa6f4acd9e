"""Layer of protection analysis (Chang et al. 2015, equations 1 and 2), at a point or sampled."""

import functools
import operator
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from siltools.determination.credit import Credit, credit_layers, is_control_loop
from siltools.determination.site_tables import Tolerance, category_of, tolerance_of
from siltools.model.bands import JUST_ABOVE, DemandMode, level_of_pfh, level_of_rrf
from siltools.model.case import Criteria, Hazard, SifCase
from siltools.model.fields import fold
from siltools.model.quantities import HOURS_PER_YEAR, Numbers, Quantity, Resolve, point
from siltools.model.settings import Settings
from siltools.model.tables.hazards import Scenario

# Of the kinds of layer, these act before a SIF is called on, and these only after it has failed.
_BEFORE_THE_SIF = {"bpcs", "alarm"}
_AFTER_THE_SIF = {"relief"}
LEAST_BPCS_FREQUENCY = 1e-5 * HOURS_PER_YEAR
"""Of a control loop's failure as a cause [1/yr], by IEC 61511-1:2016, 8.2.2."""
TINY = 1e-60
"""Divisors stop here, so that a draw of 0 gives level ``b`` and no infinity."""


@dataclass(frozen=True)
class Worksheet:
    """One scenario's LOPA. Frequencies are per year."""

    scenario: Scenario
    credit: Credit
    tolerance: Tolerance

    @property
    def category(self) -> str:
        return category_of(self.scenario)

    def rrf(self, resolve: Resolve = point) -> Numbers:
        """Return the risk reduction factor [-] that the scenario needs from a SIF."""
        frequency = mitigated_frequency(self.scenario, self.credit, resolve)
        return _rrf(frequency, self.tolerance.frequency(resolve))

    def without(self, sifs: Collection[SifCase]) -> "Worksheet":
        """Return the LOPA without the typed credits of these SIFs."""
        return replace(self, credit=self.credit.without(sifs)) if self.credit.credited else self

    def demands(self) -> float:
        """Return the demands on the SIF, which only the layers that act before it thin out."""
        before = [b.pfd(point) for b in self.credit.barriers if b.kinds <= _BEFORE_THE_SIF]
        cause = [cause_frequency(self.scenario), *_given(point, self.scenario.enabling)]
        return float(_product(cause + before))

    def hours_between_failures(self, resolve: Resolve) -> Numbers:
        """Return 1 / the PFH [h] at which the scenario is tolerable, however frequent its cause.

        In high demand every dangerous failure meets a demand before a test finds it, so only
        what acts after the SIF has failed stands between its PFH and the consequence.
        """
        after = [b.pfd(resolve) for b in self.credit.barriers if b.kinds <= _AFTER_THE_SIF]
        escalation = _product(after + _given(resolve, self.scenario.modifiers))
        return _rrf(escalation * HOURS_PER_YEAR, self.tolerance.frequency(resolve))


@dataclass(frozen=True, eq=False)
class LopaNeed:
    """What a SIF's scenarios need of it, as one value or one for each draw."""

    rrf: Numbers
    """The required risk reduction factor [-]."""
    pfh: Numbers | None = None
    """In high or continuous demand, the highest tolerable PFH [1/h]."""

    @property
    def level(self) -> NDArray[np.int8]:
        """The required level, -1 to 5: the higher of the RRF's and the PFH's."""
        level = level_of_rrf(self.rrf)
        return level if self.pfh is None else np.asarray(np.maximum(level, level_of_pfh(self.pfh)))


def required_rrf(
    frequency: Numbers, tolerable_frequency: Numbers, factors: Iterable[Numbers] = ()
) -> Numbers:
    """Return the risk reduction factor [-] that a scenario needs; its inverse is the PFDavg.

    Args:
        frequency: Of the initiating event [1/yr]. Each argument is a number or an array of draws.
        tolerable_frequency: Of the consequence [1/yr].
        factors: The enabling condition, the modifiers and each independent layer's PFD [-].

    >>> round(float(required_rrf(0.1, 1e-5, [0.5, 0.01])), 9)
    50.0
    """
    factors = list(factors)
    for name, value in [("frequency", frequency), *(("factors", factor) for factor in factors)]:
        if not np.all(np.isfinite(value) & np.greater_equal(value, 0)):
            raise ValueError(f"{name} must be finite and at least 0")
    if not np.all(np.isfinite(tolerable_frequency) & np.greater(tolerable_frequency, 0)):
        raise ValueError("tolerable_frequency must be finite and more than 0")
    return _rrf(frequency, tolerable_frequency, factors)


def _rrf(
    frequency: Numbers, tolerable_frequency: Numbers, factors: Iterable[Numbers] = ()
) -> Numbers:
    mitigated = np.minimum(_product([frequency, *factors]), 1 / TINY)
    rrf: Numbers = mitigated / np.maximum(tolerable_frequency, TINY)
    return rrf


def worksheet_of(
    hazard: Hazard,
    criteria: Criteria,
    own_tags: Collection[str] = (),
    overlap: float = Settings.fuzzy_overlap,
) -> Worksheet:
    """Return a scenario's LOPA for a SIF with these tags. It may raise ``RatingError``."""
    if hazard.scenario.initiating_frequency is None:
        raise ValueError("a LOPA needs an initiating_frequency")
    tolerance = tolerance_of(hazard.scenario, criteria, overlap)
    return Worksheet(hazard.scenario, credit_layers(hazard, own_tags), tolerance)


def cause_frequency(scenario: Scenario, resolve: Resolve = point) -> Numbers:
    """Return the frequency [1/yr] that a scenario's cause counts at."""
    stated = resolve(scenario.initiating_frequency or 0.0)
    return np.maximum(stated, LEAST_BPCS_FREQUENCY) if is_control_loop(scenario) else stated


def mitigated_frequency(scenario: Scenario, credit: Credit, resolve: Resolve = point) -> Numbers:
    """Return the frequency [1/yr] of the consequence with no SIF."""
    cause = cause_frequency(scenario, resolve)
    factors = [cause, *_given(resolve, scenario.enabling, scenario.modifiers)]
    return _product(factors + [barrier.pfd(resolve) for barrier in credit.barriers])


def lopa_need(
    sheets: Sequence[Worksheet], resolve: Resolve = point, mode: DemandMode = DemandMode.LOW
) -> LopaNeed:
    """Return the need of the worst category, in which the scenarios' needs add up."""
    rrfs = by_category(sheets, lambda sheet: sheet.rrf(resolve))
    rrf = functools.reduce(np.maximum, rrfs.values())
    if mode is DemandMode.LOW:
        return LopaNeed(rrf)
    hours = by_category(sheets, lambda sheet: sheet.hours_between_failures(resolve))
    # A consequence that is tolerable with no SIF at all sets no limit on its PFH.
    needed = (hours[category] * (rrfs[category] > JUST_ABOVE) for category in rrfs)
    return LopaNeed(rrf, 1 / np.maximum(functools.reduce(np.maximum, needed), TINY))


def by_category(
    sheets: Iterable[Worksheet], figure: Callable[[Worksheet], Numbers]
) -> dict[str, Numbers]:
    """Return the sum of a figure within each category."""
    sums: dict[str, Numbers] = {}
    for sheet in sheets:
        value = figure(sheet)
        sums[sheet.category] = sums[sheet.category] + value if sheet.category in sums else value
    return sums


def over_causes(sheets: Iterable[Worksheet], frequency: Callable[[Worksheet], Numbers]) -> float:
    """Return the sum of a point frequency, in which a cause listed for each category is one."""
    causes: dict[tuple[str, ...], list[Worksheet]] = {}
    for sheet in sheets:
        words = (sheet.scenario.node, sheet.scenario.cause, sheet.scenario.cause_tag)
        causes.setdefault(tuple(map(fold, words)), []).append(sheet)
    return sum(max(map(float, by_category(same, frequency).values())) for same in causes.values())


def _given(resolve: Resolve, *cells: Quantity | None) -> list[Numbers]:
    return [resolve(cell) for cell in cells if cell is not None]


def _product(factors: Sequence[Numbers]) -> Numbers:
    product: Numbers = functools.reduce(operator.mul, factors or [1.0])
    return product
