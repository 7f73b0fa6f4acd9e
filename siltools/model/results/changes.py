"""What moved between two runs."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output
from siltools.model.results.status import verdict_of


@dataclass(frozen=True, kw_only=True)
class Change(Row):
    """Each SIF or machine function whose result moved, appeared or went since the run before."""

    view = "changes"

    sif_id: str = output("The SIF, or the machine function")
    kind: str = output("sif or machine", "sif")
    old_status: str | None = output("Its status before; null for a new SIF", None)
    new_status: str | None = output("Its status now; null for a SIF that went", None)
    demand_mode: str | None = output("A SIF's mode now: outside low, the PFH decides", None)
    old_pfd: float | None = output("Its PFDavg before [-]", None)
    new_pfd: float | None = output("Its PFDavg now [-]", None)
    old_pfh: float | None = output("Its PFH before [1/h]", None)
    new_pfh: float | None = output("Its PFH now [1/h]", None)
    old_target_sil: int | None = output("Its target SIL before", None)
    new_target_sil: int | None = output("Its target SIL now", None)
    old_achieved_sil: int | None = output("Its achieved SIL before", None)
    new_achieved_sil: int | None = output("Its achieved SIL now", None)
    old_required_pl: str | None = output("A machine function's required PL before", None)
    new_required_pl: str | None = output("Its required PL now", None)
    old_achieved_pl: str | None = output("Its achieved PL before", None)
    new_achieved_pl: str | None = output("Its achieved PL now", None)
    cause: str = output("The inputs that changed, from what to what")
    old_open_questions: int | None = output("Its open questions before", None)
    new_open_questions: int | None = output("Those now; a pass with any is provisional", None)

    @property
    def old_verdict(self) -> str | None:
        return self.old_status and verdict_of(self.old_status, self.old_open_questions)

    @property
    def new_verdict(self) -> str | None:
        return self.new_status and verdict_of(self.new_status, self.new_open_questions)

    @property
    def became_provisional(self) -> bool:
        return (self.old_verdict, self.new_verdict) == ("pass", "provisional")

    @property
    def urgency(self) -> tuple[bool, ...]:
        """Sorts the changes that matter most first."""
        same = self.old_verdict == self.new_verdict
        return not self.stopped_passing, not self.became_provisional, same

    @property
    def stopped_passing(self) -> bool:
        return self.old_status == "pass" and self.new_status != "pass"
