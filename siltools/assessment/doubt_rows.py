"""A sampled quantity's rows: its statistics, histogram, SIL shares and sensitivities."""

import dataclasses
from collections.abc import Mapping
from typing import TypeAlias

from siltools.model.quantities import Floats, InputId
from siltools.model.results.doubt import Histogram, Sensitivity, SilShare, Spread
from siltools.uncertainty.sampling import Draws
from siltools.uncertainty.sensitivity import first_order_indices
from siltools.uncertainty.summaries import Ranked, Summary, summarise_shares

DoubtRow: TypeAlias = Spread | Histogram | SilShare | Sensitivity


@dataclasses.dataclass(frozen=True)
class DoubtRows:
    """Makes the rows of one SIF and one method or model."""

    sif_id: str
    method: str
    draws: int

    def of_figure(self, quantity: str, draws: Floats) -> list[DoubtRow]:
        """Return the statistics and the histogram of a quantity's draws."""
        ranked = Ranked(draws)
        edges, counts = ranked.log_histogram()
        histogram = Histogram(
            sif_id=self.sif_id, method=self.method, quantity=quantity, edges=edges, counts=counts
        )
        spread = self._spread(quantity, ranked.summary())
        return [spread, histogram] if counts else [spread]

    def of_sil(self, quantity: str, shares: Mapping[int, float]) -> list[DoubtRow]:
        """Return a sampled SIL's statistics and shares."""
        return [self._spread(quantity, summarise_shares(shares)), *self.shares(shares)]

    def shares(self, shares: Mapping[int, float]) -> list[DoubtRow]:
        return [
            SilShare(sif_id=self.sif_id, method=self.method, sil=sil, share=share)
            for sil, share in shares.items()
        ]

    def sensitivities(
        self, quantity: str, output: Floats, drawn: Mapping[InputId, Draws]
    ) -> list[DoubtRow]:
        """Return each drawn input's index. ``output`` is in the order of the draws."""
        sources = sorted(drawn)
        indices = first_order_indices(output, (drawn[source].binning for source in sources))
        return [
            Sensitivity(
                sif_id=self.sif_id,
                method=self.method,
                quantity=quantity,
                source_id=source.source_id,
                field=source.field,
                first_order=index,
                input_table=source.table,
                record_key=source.key,
            )
            for source, index in zip(sources, indices, strict=True)
        ]

    def _spread(self, quantity: str, summary: Summary) -> Spread:
        return Spread(
            sif_id=self.sif_id,
            method=self.method,
            quantity=quantity,
            cv=summary.cv,
            draws=self.draws,
            **vars(summary),
        )
