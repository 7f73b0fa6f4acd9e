"""The risk that a SIF leaves, with those that it credits and given each scenario's cause."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from siltools.assessment.design import design_of
from siltools.assessment.joint import NO_BYPASS, Bypasses, Together, together, uses, why_no_pfd
from siltools.assessment.response import slowness
from siltools.determination.lopa import Worksheet
from siltools.determination.study import Study, study_of
from siltools.model.bands import JUST_ABOVE, DemandMode, level_of_sil, level_words
from siltools.model.case import SifCase
from siltools.model.notation import rrf_text, scientific
from siltools.model.quantities import Floats
from siltools.model.tables.hazards import Scenario
from siltools.model.target import Target
from siltools.model.wording import listed
from siltools.verification import exact

DOWN = 1 - 1e-9
"""A PFD from here on is of a SIF that cannot act."""


@dataclass(frozen=True, eq=False)
class Left:
    """One scenario of a SIF, past its layers and SIFs."""

    scenario: Scenario
    sheet: Worksheet | None
    """``None`` with no LOPA figures."""
    need: float
    """The RRF [-] that it needs of the SIFs whose joint PFD is known."""
    pfds: Floats
    """That joint PFD [-], under each bypass."""
    joint: Together | None = None
    """``None`` where the SIF stands alone, and the cause is none of its items."""
    on_trust: tuple[SifCase, ...] = ()
    """The credited SIFs that have no PFD to join, and count at their typed one."""
    level: int | None = None
    """With no LOPA figures, what the scenario needs by the risk graph or matrix."""
    slow: tuple[str, ...] = ()
    """The credited SIFs that cannot act in time, and earn nothing."""


@dataclass(frozen=True, eq=False)
class Risk:
    scenarios: tuple[Left, ...]
    count: int
    """Of bypasses."""

    @property
    def binds(self) -> bool:
        """Whether the ratio says anything that the target does not."""
        return any(left.joint or left.on_trust for left in self.scenarios)

    @functools.cached_property
    def sums(self) -> dict[str, Floats]:
        """Each category's mitigated over tolerable frequency [-], under each bypass."""
        sums: dict[str, Floats] = {}
        for left in self.scenarios:
            if left.sheet:
                category = left.sheet.category
                sums[category] = sums.get(category, 0.0) + left.need * left.pfds
        return sums

    @property
    def ratios(self) -> Floats:
        return np.asarray(np.max([np.zeros(self.count), *self.sums.values()], axis=0))

    @property
    def ratio(self) -> float | None:
        """The risk ratio [-], or ``None`` with no LOPA or with a credit that is taken on trust."""
        known = self.sums and not any(left.on_trust for left in self.scenarios)
        return float(self.ratios[0]) if known else None

    def is_too_high(self, bypass: int = 0) -> bool:
        return self.binds and bool(self.ratios[bypass] > JUST_ABOVE)

    def failures(self, target: Target, bypass: int = 0) -> Iterator[str]:
        """Yield in words each way in which the risk fails the SIF."""
        if target.lopa_counts and self.is_too_high(bypass):
            yield self.excess(bypass)
        for left in self.scenarios:
            if left.sheet is None and _misses_level(left, target, float(left.pfds[bypass])):
                level = target.level if left.level is None else left.level
                name = left.scenario.scenario_id
                yield f"scenario {name} needs {level_words(level)}, but {given_cause(left, bypass)}"

    def excess(self, bypass: int = 0) -> str:
        """Return in words by how much the risk is too high, and what is most to blame."""
        category = max(self.sums, key=lambda name: float(self.sums[name][bypass]))
        ratio = float(self.sums[category][bypass])
        by = f"{rrf_text(ratio)} times" if ratio >= 1.5 else f"{100 * (ratio - 1):.2g}% above"
        words = f"the {category} risk that is left is {by} the tolerable"
        lefts = [x for x in self.scenarios if x.joint and x.sheet and x.sheet.category == category]
        if not lefts:
            return words
        worst = max(lefts, key=lambda left: left.need * float(left.pfds[bypass]))
        return f"{words}: in scenario {worst.scenario.scenario_id}, {given_cause(worst, bypass)}"


def given_cause(left: Left, bypass: int = 0) -> str:
    """Return in words what ties a scenario's SIFs together, and what that does to them."""
    if left.joint is None:
        return ""
    if left.slow:
        return f"{listed(left.slow)} cannot act in time"
    pfd, several = float(left.pfds[bypass]), len(left.joint.equipment.sifs) > 1
    if pfd >= DOWN:
        return f"{left.joint.why}, which then cannot act"
    who = "they are down together" if several else "it is then down"
    return f"{left.joint.why}, so {who} with a chance of {scientific(pfd)}"


def _misses_level(left: Left, target: Target, pfd: float) -> bool:
    """A scenario with no SIL of its own fails the SIF only by defeating it outright."""
    if pfd >= DOWN:
        return (target.level if left.level is None else left.level) >= 0
    need = Target(level=left.level or 0, limit=None, mode=DemandMode.LOW, method="")
    return not need.met_by(pfd)


def is_entangled(case: SifCase) -> bool:
    """Return whether one of a SIF's scenarios credits a SIF, or has one of its items as cause."""
    causes = (hazard.scenario.cause_tag for hazard in case.hazards)
    return any(hazard.credited for hazard in case.hazards) or uses(case, *causes)


def risk_of(case: SifCase, bypasses: Bypasses = NO_BYPASS, own_pfd: float | None = None) -> Risk:
    """Return the risk that a valid SIF with hardware leaves. In high demand there is no figure.

    ``own_pfd`` is its exact PFDavg with no bypass, where that is known already.
    """
    if case.sif.mode is not DemandMode.LOW or not case.hazards:
        return Risk((), len(bypasses))

    study, lefts, alone = study_of(case), [], None
    for place, hazard in enumerate(case.hazards):
        scenario, sheet = hazard.scenario, study.sheets.get(place)
        credited = sheet.credit.sifs if sheet else []
        slow = [sif for sif in credited if not sif.errors and slowness(sif)]
        credited = [sif for sif in credited if sif not in slow]
        joined = [case, *(sif for sif in credited if not why_no_pfd(sif))]
        joint = None
        if len(joined) > 1 or slow or uses(case, scenario.cause_tag):
            joint = together(joined, scenario.cause_tag, bypasses)
        if sheet:
            need = float(sheet.without([*joined, *slow]).rrf())
            alone = alone or (None if joint else _alone(case, bypasses, own_pfd))
            pfds = np.array(joint.pfds if joint else alone)
            late = tuple(sif.sif.sif_id for sif in slow)
            lefts.append(Left(scenario, sheet, need, pfds, joint, _on_trust(credited), slow=late))
        elif joint:
            pfds, level = np.array(joint.pfds), _level(study, place, scenario)
            lefts.append(Left(scenario, None, 0.0, pfds, joint, level=level))
    return Risk(tuple(lefts), len(bypasses))


def risk_failure(case: SifCase, target: Target) -> str:
    """Return in words how the risk fails a SIF, or nothing if it does not."""
    return "; ".join(risk_of(case).failures(target)) if is_entangled(case) else ""


def _alone(case: SifCase, bypasses: Bypasses, own_pfd: float | None) -> tuple[float, ...]:
    if any(bypasses):
        return together([case], "", bypasses).pfds
    return (float(exact(design_of(case))) if own_pfd is None else own_pfd,) * len(bypasses)


def _on_trust(credited: Sequence[SifCase]) -> tuple[SifCase, ...]:
    return tuple(sif for sif in credited if why_no_pfd(sif))


def _level(study: Study, place: int, scenario: Scenario) -> int | None:
    levels = []
    if path := study.paths.get(place):
        levels += [path.level, path.fuzzy_level]
    if cell := study.cells.get(place):
        levels.append(level_of_sil(cell.sil))
    if not levels and scenario.stated_sil is not None:
        levels.append(level_of_sil(scenario.stated_sil))
    return max(levels, default=None)
