"""What a SIF must reach."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siltools.model.bands import BEYOND_ONE_SIF, DemandMode, level_sil, sil_of


@dataclass(frozen=True, kw_only=True)
class Target:
    """The outcome of the target policy."""

    level: int
    """-1 to 5, as in ``bands.LEVEL_LABELS``."""
    limit: float | None
    """The highest PFDavg [-] that passes, or PFH [1/h] in high or continuous demand."""
    mode: DemandMode
    method: str
    """The method that sets it."""
    lopa_counts: bool = False
    """Whether LOPA counts under the policy, so that the risk ratio can fail the SIF."""

    @property
    def sil(self) -> int:
        return level_sil(self.level)

    def met_by(self, measure: ArrayLike) -> NDArray[np.bool_]:
        """Return whether each PFDavg [-] or PFH [1/h] is in the band and within the limit.

        This is the probabilistic test alone. Architecture and systematic capability also bind.
        """
        values = np.asarray(measure, dtype=np.float64)
        met = (sil_of(values, self.mode) >= self.sil) & (self.level < BEYOND_ONE_SIF)
        # The allowance is for rounding in a limit that was multiplied out.
        return np.asarray(met if self.limit is None else met & (values <= self.limit * (1 + 5e-10)))
