"""How sure the figures are, and what the doubt comes from."""

from dataclasses import dataclass

from siltools.model.results.row import Row, output

_METHOD = "The method of determination or the verification model"


@dataclass(frozen=True, kw_only=True)
class Spread(Row):
    """The statistics of each sampled quantity, in the quantity's own unit."""

    view = "distributions"
    order = ("sif_id", "method", "quantity")

    sif_id: str = output("The SIF")
    method: str = output(_METHOD)
    quantity: str = output("pfd, pfh [1/h], sil, required_pfd, required_rrf or required_sil")
    mean: float = output("Mean of the draws")
    sd: float = output("Standard deviation")
    cv: float | None = output("Coefficient of variation, sd / mean [-]")
    p10: float = output("10th percentile")
    p50: float = output("Median")
    p90: float = output("90th percentile")
    draws: int = output("Number of draws")


@dataclass(frozen=True, kw_only=True)
class SilShare(Row):
    """Each SIL's share of the draws, or of the fuzzy graph's degrees. A share of 0 has no row."""

    view = "sil_shares"
    order = ("sif_id", "method", "sil")

    sif_id: str = output("The SIF")
    method: str = output(_METHOD)
    sil: int = output("SIL, 0 to 4; levels - and a are 0, and b is 4")
    share: float = output("Its share [-]")


@dataclass(frozen=True, kw_only=True)
class Sensitivity(Row):
    """How much of a quantity's variance each uncertain input explains by itself."""

    view = "sensitivities"
    order = ("sif_id", "quantity", "source_id", "field", "record_key")

    sif_id: str = output("The SIF")
    method: str = output("lopa, or the verification model that decided")
    quantity: str = output("pfd, pfh, required_pfd or required_rrf")
    source_id: str = output("The device, scenario or tag")
    field: str = output("The input column")
    first_order: float = output("First-order Sobol index, 0 to 1 [-]")
    input_table: str = output("The input table")
    record_key: str = output("The row's key in that table")


@dataclass(frozen=True, kw_only=True)
class Histogram(Row):
    """The draws of each sampled quantity, counted in bins of equal width on a log axis."""

    view = "histograms"
    order = ("sif_id", "method", "quantity")

    sif_id: str = output("The SIF")
    method: str = output(_METHOD)
    quantity: str = output("pfd, pfh [1/h], required_pfd or required_rrf")
    edges: tuple[float, ...] = output("The bins' edges, rising, in the quantity's unit")
    counts: tuple[int, ...] = output("Draws in each bin; the first also holds any below it")


@dataclass(frozen=True, kw_only=True)
class MissedDraws(Row):
    """Which draws miss the target, for each SIF that meets it in some draws and not in others."""

    view = "missed_draws"

    sif_id: str = output("The SIF")
    draws: int = output("Number of draws")
    bits: bytes = output("A bit for each draw, the first one highest, set where it misses")


@dataclass(frozen=True, kw_only=True)
class PlantMisses(Row):
    """The distribution of the number of SIFs that miss their target."""

    view = "plant_misses"
    order = ("misses",)

    misses: int = output("A number of SIFs")
    share: float = output("Share of draws in which just that many miss [-]")
    share_if_independent: float = output("What it would be if SIFs shared no device [-]")


@dataclass(frozen=True, kw_only=True)
class PlantSpread(Row):
    """Statistics of the number of SIFs that miss their target."""

    view = "plant_distribution"
    order = ("basis",)

    basis: str = output("shared, as sampled; or independent, as if SIFs shared no device")
    sifs: int = output("SIFs that have a target and a design")
    sifs_sure_to_miss: int = output("Those that miss in every draw")
    sifs_in_doubt: int = output("Those that miss in some draws only")
    mean: float = output("Mean number that miss")
    sd: float = output("Standard deviation")
    p10: float = output("10th percentile")
    p50: float = output("Median")
    p90: float = output("90th percentile")
    p_none_miss: float = output("Probability that all of them meet their target [-]")


@dataclass(frozen=True, kw_only=True)
class PlantSensitivity(Row):
    """The devices' uncertain data, ranked by how much knowing each would settle in the plant."""

    view = "plant_sensitivities"
    order = ("rank",)

    rank: int = output("1 for the data worth buying first")
    source_id: str = output("The device")
    field: str = output("The input column")
    first_order: float | None = output(
        "First-order Sobol index of the number of SIFs that miss; null if not worked out [-]"
    )
    summed_first_order: float = output("Sum of its indices in the SIFs' PFDavg or PFH [-]")
    sifs: int = output("SIFs that it feeds")
    sifs_in_doubt: int = output("Those of them that miss their target in some draws only")
