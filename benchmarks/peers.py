"""The same made-up voted groups, put to siltools and to two open peers."""

from dataclasses import dataclass
from typing import Any

from siltools.model.quantities import HOURS_PER_MONTH, HOURS_PER_YEAR, Numbers
from siltools.model.voting import Voting
from siltools.verification import Design, Element, Group

MISSION = 20 * HOURS_PER_YEAR


@dataclass(frozen=True)
class Like:
    """Like channels, tested together once a year. Rates are per hour."""

    voting: str
    rate: float
    ptc: float
    beta: float

    def design(self, rate: Numbers | None = None, mttr: float = 0.0) -> Design:
        rate = self.rate if rate is None else rate
        element = Element(rate, HOURS_PER_YEAR, ptc=self.ptc, mttr=mttr)
        return Design(Group(self.voting, element, beta=self.beta), MISSION)

    @property
    def channels(self) -> tuple[str, ...]:
        return tuple(f"channel {number}" for number in range(Voting.parse(self.voting).n))

    def diagram(self) -> Any:
        """Return the group as RePyability's ``RepairableRBD``."""
        import surpyval
        from repyability import BetaFactor, CCFGroup, PerfectReliability, RepairableRBD

        test = {"interval": HOURS_PER_YEAR}
        if self.ptc < 1:
            test |= {"coverage": self.ptc, "full_test": MISSION}
        life = surpyval.Exponential.from_params([self.rate])
        channel = {"reliability": life, "repairability": "instant", "inspection": test}
        edges = [edge for name in self.channels for edge in (("in", name), (name, "vote"))]
        return RepairableRBD(
            [*edges, ("vote", "out")],
            {"vote": PerfectReliability} | dict.fromkeys(self.channels, channel),
            k={"vote": Voting.parse(self.voting).m},
            ccf_groups=[CCFGroup(self.channels, BetaFactor(self.beta))] if self.beta else None,
        )

    def pypfd_arguments(self, mttr: float) -> tuple[float, ...]:
        """Return what PyPFD's formulas for imperfect tests take after the undetected rate."""
        months = (MISSION / HOURS_PER_MONTH, HOURS_PER_YEAR / HOURS_PER_MONTH)
        return 0.0, self.beta, self.beta, *months, self.ptc, mttr
