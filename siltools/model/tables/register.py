"""The SIF register."""

from dataclasses import dataclass

from siltools.model.bands import DemandMode
from siltools.model.fields import Kind, Record, column


@dataclass(frozen=True, kw_only=True)
class Sif(Record):
    """A safety instrumented function."""

    table = "sifs"
    identity = ("sif_id",)
    unique = True

    sif_id: str = column(Kind.ID, "The SIF's name", required=True)
    description: str = column(Kind.TEXT, "What the SIF does")
    area: str = column(Kind.TEXT, "Plant area or unit")
    demand_mode: str = column(
        Kind.CHOICE, "Mode of operation; blank is low", choices=tuple(map(str, DemandMode))
    )
    function_type: str = column(Kind.ID, "Kind of function, looked up in minimum_sil")
    target_sil: int | None = column(Kind.SIL, "Assigned target SIL")
    target_pfd: float | None = column(Kind.PROBABILITY, "Assigned target PFDavg", positive=True)
    target_rrf: float | None = column(
        Kind.NUMBER, "Assigned target risk reduction factor", minimum=1.0
    )
    target_pfh: float | None = column(Kind.RATE, "Assigned target PFH", positive=True)
    justification: str = column(Kind.TEXT, "Why the assigned target alone counts")
    disputed: bool | None = column(Kind.FLAG, "Whether the team disagrees on the target")
    mission_time: float | None = column(Kind.INTERVAL, "Time until overhaul or replacement")
    max_str: float | None = column(Kind.FREQUENCY, "Highest acceptable spurious trip rate")
    startup_cost: float | None = column(Kind.NUMBER, "Cost of the first start-up")
    trip_loss: float | None = column(Kind.NUMBER, "Production lost in an hour of a trip")
    trip_downtime: float | None = column(Kind.DURATION, "Time that a trip stops the plant for")
    hazard_cost: float | None = column(Kind.NUMBER, "Cost of one hazardous event")
    demand_frequency: float | None = column(Kind.FREQUENCY, "Demands on the SIF")
    stated_pfd: float | None = column(
        Kind.PROBABILITY, "The file's own PFDavg; compared with ours, never used"
    )
    stated_rrf: float | None = column(
        Kind.NUMBER, "The file's own achieved RRF; compared with ours, never used"
    )
    stated_sil: int | None = column(
        Kind.SIL, "The file's own achieved SIL; compared with ours, never used"
    )

    @property
    def mode(self) -> DemandMode:
        return DemandMode(self.demand_mode or DemandMode.LOW)
