"""All the designs that a SIF's options allow, and bounds on each from its subsystems' figures.

Each variant of a subsystem is computed once, by the real models. Trips, bills and the closed
forms add up over subsystems, and the SIL limits take the least. The exact model is below that
sum only for the time in which two subsystems are down at once, which their peaks bound.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.assessment.design import design_of
from siltools.assessment.hardware import achieve
from siltools.assessment.response import subsystem_time, time_limit
from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.quantities import Floats
from siltools.optimisation.cost import Bill, Cost, lifecycle_cost
from siltools.optimisation.trial import Trial, sil_limit
from siltools.optimisation.variants import Variant, as_built, variants_of
from siltools.verification import exact, pfd_curve

Picks: TypeAlias = NDArray[np.intp]
"""A row for each design, and a column for each subsystem: the number of its variant."""
_EXACT_ERROR = 1e-4
_ROUNDING = 1e-12


class Bounds(NamedTuple):
    """A row for each design. The columns are the measure, the trips [1/yr] and the cost."""

    low: Floats
    high: Floats
    sil_limit: NDArray[np.intp]
    """Below 0 for a design that is too slow, which meets no target."""


@dataclass(frozen=True, eq=False)
class _Figures:
    """Of each variant of one subsystem, by itself."""

    closed: Floats
    """The measure by the project's model, if that is a closed form and fits; else NaN."""
    exact: Floats
    peak: Floats
    """The highest PFD(t) [-]."""
    trips: Floats
    sil_limit: NDArray[np.intp]
    bills: Floats
    seconds: Floats


class Space:
    """A SIF's designs. ``demands`` is its hazardous events if it never worked [1/yr]."""

    def __init__(self, case: SifCase, demands: float) -> None:
        self.case, self.demands = case, demands
        variants = {plan.name: [as_built(plan)] for plan in case.subsystems}
        variants |= {options.plan.name: variants_of(case, options) for options in case.options}
        self.variants = list(variants.values())
        """For each subsystem."""
        self.shape = tuple(map(len, self.variants))
        self._figures = [_figures(case, own) for own in self.variants]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def everything(self) -> Picks:
        return np.indices(self.shape).reshape(len(self.shape), -1).T

    def design(self, pick: Sequence[int] | Picks) -> tuple[Variant, ...]:
        return tuple(own[number] for own, number in zip(self.variants, pick, strict=True))

    def today(self) -> tuple[Variant, ...]:
        """Return today's design, priced as the options price it where they hold it."""
        built = map(as_built, self.case.subsystems)
        pairs = zip(built, self.variants, strict=False)
        return tuple(next((v for v in own if v.text == now.text), now) for now, own in pairs)

    def case_of(self, design: Sequence[Variant]) -> SifCase:
        return replace(self.case, subsystems=tuple(variant.plan for variant in design))

    def cost(self, design: Sequence[Variant], trial: Trial) -> Cost:
        bills = [variant.bill for variant in design]
        trips = trial.spurious_trip_rate
        return lifecycle_cost(self.case, bills, trial.measure, trips, self.demands)

    def bounds(self, picks: Picks) -> Bounds:
        """Return what each design's objectives lie between."""
        chosen = list(zip(self._figures, picks.T, strict=True))
        closed, total, peaks, own_peaks, trips = np.zeros((5, len(picks)))
        for figures, numbers in chosen:
            closed += figures.closed[numbers]
            total += figures.exact[numbers]
            peaks += figures.peak[numbers]
            own_peaks += (figures.exact * figures.peak)[numbers]
            trips += figures.trips[numbers]
        # Each subsystem counts unless another is down. A PFD loses that time once for each pair.
        overlap = (total * peaks - own_peaks) / (2 if self.case.sif.mode is DemandMode.LOW else 1)
        fits = ~np.isnan(closed)
        low = np.where(fits, closed * (1 - _ROUNDING), total * (1 - _EXACT_ERROR) - overlap)
        high = np.where(fits, closed * (1 + _ROUNDING), total * (1 + _EXACT_ERROR))
        bills = [Bill(*figures.bills[:, numbers]) for figures, numbers in chosen]

        def objectives(measure: Floats) -> Floats:
            cost = lifecycle_cost(self.case, bills, measure, trips, self.demands)
            return np.stack([measure, trips, cost.total]).T

        limits = np.min([figures.sil_limit[numbers] for figures, numbers in chosen], axis=0)
        seconds = np.sum([figures.seconds[numbers] for figures, numbers in chosen], axis=0)
        limits[seconds.round(9) > (time_limit(self.case.sif) or math.inf)] = -1
        return Bounds(objectives(np.maximum(low, 0.0)), objectives(high), limits)


def _figures(case: SifCase, variants: Sequence[Variant]) -> _Figures:
    rows, limits = [], []
    for variant in variants:
        alone = replace(case, subsystems=(variant.plan,))
        achieved, design = achieve(alone), design_of(alone)
        # Where another subsystem's variant does not fit the model, the exact one decides for all.
        by_exact = achieved.model == "exact"
        closed = math.nan if by_exact else achieved.measure
        measure = achieved.measure if by_exact else exact(design, case.sif.mode.measure)
        rows.append((closed, measure, pfd_curve(design, 2).peak, achieved.spurious_trip_rate))
        limits.append(sil_limit(achieved.sil_architecture, achieved.sil_systematic))
    closed_forms, measures, peaks, trips = np.array(rows).T
    bills = np.array([variant.bill for variant in variants]).T
    seconds = np.array([subsystem_time(variant.plan) for variant in variants])
    return _Figures(closed_forms, measures, peaks, trips, np.array(limits), bills, seconds)
