"""What moved between two runs."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class Change(Row):
    """Each SIF whose result moved, or that appeared or went, since the run before."""

    view = "changes"

    sif_id: str = output("The SIF")
    old_status: str | None = output("Its status before; null for a new SIF")
    new_status: str | None = output("Its status now; null for a SIF that went")
    old_pfd: float | None = output("Its PFDavg before [-]")
    new_pfd: float | None = output("Its PFDavg now [-]")
    old_pfh: float | None = output("Its PFH before [1/h]")
    new_pfh: float | None = output("Its PFH now [1/h]")
    old_target_sil: int | None = output("Its target SIL before")
    new_target_sil: int | None = output("Its target SIL now")
    old_achieved_sil: int | None = output("Its achieved SIL before")
    new_achieved_sil: int | None = output("Its achieved SIL now")
    cause: str = output("The inputs that changed, from what to what")

    @property
    def stopped_passing(self) -> bool:
        return self.old_status == "pass" and self.new_status != "pass"
