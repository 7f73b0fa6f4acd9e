"""The target policy: from what each method requires to one target."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from siltools.model.bands import DemandMode, band_top, level_sil
from siltools.model.tables.register import Sif
from siltools.model.target import Target
from siltools.uncertainty.summaries import SHARE_TOLERANCE

_LOPA_FROM_SIL = 3


@dataclass(frozen=True)
class Requirement:
    """A level, -1 to 5, and the highest PFDavg [-] or PFH [1/h] where there is a figure."""

    level: int
    pfd: float | None = None
    pfh: float | None = None

    def limit(self, mode: DemandMode) -> float | None:
        """Return the top of the SIL's band, or the figure if it is tighter."""
        sil = level_sil(self.level)
        figure = self.pfd if mode is DemandMode.LOW else self.pfh
        # Any PFD is at most 1, but no PFH is too high for a SIF that needs no SIL.
        top = band_top(sil, mode) if sil or mode is DemandMode.LOW else None
        return min((value for value in (figure, top) if value is not None), default=None)


@dataclass(frozen=True, kw_only=True)
class Answer:
    """What one method says of a SIF."""

    method: str
    point: Requirement
    basis: str
    at_percentile: Requirement | None = None
    """For an uncertain method, what it requires at the settings' percentile."""
    shares: Mapping[int, float] | None = None
    """For an uncertain method, each level's share."""
    scenarios: frozenset[int] = frozenset()
    """The places, among the SIF's hazards, of those that it evaluated."""

    def under(self, policy: str) -> Requirement:
        return (self.at_percentile if policy == "percentile" else None) or self.point

    @property
    def undecided(self) -> bool:
        """Whether no SIL has more than half of the share, so that a QRA is due (Chang 4.3)."""
        if self.shares is None:
            return False
        return max(shares_by_sil(self.shares).values()) <= 0.5 + SHARE_TOLERANCE


def shares_by_sil(shares: Mapping[int, float]) -> dict[int, float]:
    """Return levels' shares as SILs' shares.

    >>> shares_by_sil({-1: 0.25, 0: 0.25, 5: 0.5})
    {0: 0.5, 4: 0.5}
    """
    by_sil: dict[int, float] = {}
    for level, share in sorted(shares.items()):
        by_sil[level_sil(level)] = by_sil.get(level_sil(level), 0.0) + share
    return by_sil


def is_justified(answers: Sequence[Answer], sif: Sif) -> bool:
    """Return whether a SIF has an assigned target that alone counts."""
    return bool(sif.justification.strip()) and any(a.method == "assigned" for a in answers)


def counting_answers(answers: Sequence[Answer], sif: Sif, policy: str) -> list[Answer]:
    """Return the answers that count towards the target."""
    by_method = {answer.method: answer for answer in answers}
    if is_justified(answers, sif):
        return [answer for answer in answers if answer.method in ("assigned", "credited")]
    if policy != "staged":
        return list(answers)
    graph, lopa = by_method.get("fuzzy_risk_graph"), by_method.get("lopa")
    decider = lopa if lopa and (graph is None or calls_for_lopa(graph, sif)) else graph
    covered = decider.scenarios if decider else frozenset()
    # A method gives way only to one that has seen all of its scenarios.
    return [
        answer
        for answer in answers
        if answer.method != "risk_graph"
        and (answer is decider or not answer.scenarios or answer.scenarios - covered)
    ]


def calls_for_lopa(graph: Answer, sif: Sif) -> bool:
    """Return whether the staged guideline hands a SIF on to LOPA (Chang 2015, section 5)."""
    return graph.point.level >= _LOPA_FROM_SIL or bool(sif.disputed)


def choose_target(counting: Sequence[Answer], mode: DemandMode, policy: str) -> Target | None:
    """Return the highest level and the tightest limit among the answers that count."""
    if not counting:
        return None
    needs = {answer.method: answer.under(policy) for answer in counting}
    limits = {m: limit for m, need in needs.items() if (limit := need.limit(mode)) is not None}
    method = max(needs, key=lambda name: (needs[name].level, -limits.get(name, float("inf"))))
    limit = min(limits.values(), default=None)
    level, by_lopa = needs[method].level, "lopa" in needs
    return Target(level=level, limit=limit, mode=mode, method=method, lopa_counts=by_lopa)
