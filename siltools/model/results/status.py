"""The verdict on a SIF."""

import math
from dataclasses import dataclass

from siltools.model.results.row import Row, output

STATUSES = ("pass", "fail", "invalid", "no_target", "no_design")
VERDICTS = ("pass", "provisional", *STATUSES[1:])
"""The statuses as people are shown them."""
OPEN_QUESTIONS = "Its questions with no answer; a pass with any is provisional. Null in format 1"


def verdict_of(status: str, open_questions: int | None) -> str:
    return "provisional" if status == "pass" and open_questions else status


@dataclass(frozen=True, kw_only=True)
class SifStatus(Row):
    """Each SIF's target, what it achieves, and the verdict."""

    view = "sif_status"

    sif_id: str = output("The SIF")
    description: str = output("What the SIF does", "")
    area: str = output("Plant area or unit", "")
    status: str = output("pass, fail, no_target, no_design or invalid")
    reason: str = output("The verdict in words: which limit binds, and by how much")
    demand_mode: str | None = output("low, high or continuous", None)
    target_sil: int | None = output("Target SIL, 0 to 4", None)
    target_label: str | None = output("Target level: -, a, 1 to 4, or b (beyond one SIF)", None)
    target_pfd: float | None = output("Highest PFDavg that passes, in low demand [-]", None)
    target_pfh: float | None = output("Highest PFH that passes, in high demand [1/h]", None)
    target_method: str | None = output("The method that sets the target", None)
    needs_qra: bool | None = output("True where no SIL has over half of a method's share", None)
    model: str | None = output("The verification model that decided", None)
    pfd_avg: float | None = output("Average probability of failure on demand [-]", None)
    pfh: float | None = output("Average frequency of dangerous failure [1/h]", None)
    rrf: float | None = output("Achieved risk reduction factor, 1 / PFDavg [-]", None)
    margin: float | None = output("Target over achieved PFDavg or PFH; under 1 is short [-]", None)
    sil_probabilistic: int | None = output("SIL by PFDavg, or by PFH in high demand", None)
    sil_architecture: int | None = output("Highest SIL that the fault tolerance allows", None)
    sil_systematic: int | None = output("Least stated systematic capability", None)
    achieved_sil: int | None = output("The least of the three limits", None)
    p_meets_target: float | None = output("Share of draws that meet the target [-]", None)
    p_meets_target_se: float | None = output("Standard error of that share [-]", None)
    spurious_trip_rate: float | None = output("Spurious trips [1/yr]", None)
    open_questions: int | None = output(OPEN_QUESTIONS, None)
    risk_ratio: float | None = output(
        "Mitigated over tolerable frequency by LOPA, with the SIFs that it credits [-]", None
    )
    response_time: float | None = output(
        "Time to act, by the elements that have a time; null where none has [s]", None
    )
    response_limit: float | None = output(
        "The shorter of its allowed response time and its process safety time [s]", None
    )

    @property
    def is_too_slow(self) -> bool:
        return (self.response_time or 0.0) > (self.response_limit or math.inf)

    @property
    def verdict(self) -> str:
        return verdict_of(self.status, self.open_questions)
