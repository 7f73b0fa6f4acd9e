"""What a SIF's hardware achieves."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output


@dataclass(frozen=True, kw_only=True)
class Verification(Row):
    """Each SIF by each verification model, side by side."""

    view = "verifications"
    order = ("sif_id", "model")

    sif_id: str = output("The SIF")
    model: str = output("The verification model, as the setting model names it")
    decides: bool = output("True for the model whose figures the verdict uses", False)
    pfd_avg: float | None = output("Average probability of failure on demand [-]", None)
    pfh: float | None = output("Average frequency of dangerous failure [1/h]", None)
    sil: int | None = output("SIL by PFDavg, or by PFH in high demand", None)
    ratio_to_exact: float | None = output("That measure over the exact model's [-]", None)
    note: str | None = output("Why the model does not apply; its figures are then null", None)


@dataclass(frozen=True, kw_only=True)
class Contribution(Row):
    """Each subsystem by itself, by the deciding model."""

    view = "contributions"
    order = ("sif_id", "subsystem")

    sif_id: str = output("The SIF")
    subsystem: str = output("The subsystem")
    structure: str = output("Its votings, devices and test intervals, in words")
    pfd_avg: float = output("Average probability of failure on demand [-]")
    pfh: float | None = output("Average frequency of dangerous failure [1/h]")
    share: float | None = output(
        "Share of the subsystems' summed PFDavg, or PFH in high demand [-]"
    )
    hft: int = output("Hardware fault tolerance")
    sff: float = output("The least safe failure fraction of its devices [-]")
    sil_architecture: int = output("Highest SIL that its fault tolerance allows")
    sil_systematic: int | None = output("Least systematic capability that its devices state")
    spurious_trip_rate: float = output("Spurious trips [1/yr]")


@dataclass(frozen=True, kw_only=True)
class PfdCurve(Row):
    """Each SIF's PFD over the mission, by the exact model, thinned for plotting."""

    view = "pfd_curves"

    sif_id: str = output("The SIF")
    peak_pfd: float = output("The highest probability of failure on demand in the mission [-]")
    peak_time: float = output("When the peak is first reached [h]")
    times: tuple[float, ...] = output("Times from the start; a test's time comes twice [h]")
    pfds: tuple[float, ...] = output("The probability of failure on demand at each time [-]")


@dataclass(frozen=True, kw_only=True)
class TimeInBand(Row):
    """The share of the mission that each SIF's PFD spends in each SIL band, by the exact model."""

    view = "time_in_bands"
    order = ("sif_id", "sil")

    sif_id: str = output("The SIF")
    sil: int = output("The SIL whose PFD band it is, 0 to 4")
    share: float = output("Share of the mission time [-]")
