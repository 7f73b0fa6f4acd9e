"""The project's figures: how many SIFs miss their target, and which data that hangs on."""

import dataclasses
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from siltools.model.bands import BEYOND_ONE_SIF, level_label
from siltools.model.quantities import Floats, InputId
from siltools.model.results.doubt import (
    MissedDraws,
    PlantMisses,
    PlantSensitivity,
    PlantSpread,
    Sensitivity,
)
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.settings import Settings
from siltools.uncertainty.sensitivity import first_order_indices
from siltools.uncertainty.strata import input_binning
from siltools.uncertainty.summaries import summarise_shares

_LEAST_SHARE_SHOWN = 1e-9
# An input's plant-wide index costs a third of a millisecond on every rerun.
_MOST_INDICES = 40


def plant_rows(rows: Sequence[Row], settings: Settings) -> list[Row]:
    """Return the project's rows, given each SIF's status, sensitivities and missed draws."""
    judged = [r for r in rows if isinstance(r, SifStatus) and r.status in ("pass", "fail")]
    missed = {row.sif_id: row for row in rows if isinstance(row, MissedDraws)}
    in_doubt = {s.sif_id for s in judged if s.sif_id in missed and not _cannot_pass(s)}
    sure = sum(_always_misses(status) for status in judged if status.sif_id not in in_doubt)
    counts, chances = _count_misses([missed[sif_id] for sif_id in sorted(in_doubt)], settings.draws)
    results: list[Row] = []
    if judged:
        shared = np.bincount(counts, minlength=len(chances) + 1) / counts.size
        results += _miss_rows(shared, _if_independent(chances.values()), sure, len(judged))
    indices = [row for row in rows if isinstance(row, Sensitivity)]
    return results + _rank_inputs(indices, chances, counts.astype(np.float64), settings)


def _cannot_pass(status: SifStatus) -> bool:
    """Return whether a SIF fails on something that no failure rate changes."""
    limits = (status.sil_architecture, status.sil_systematic)
    short = any(limit is not None and limit < (status.target_sil or 0) for limit in limits)
    return short or status.target_label == level_label(BEYOND_ONE_SIF)


def _always_misses(status: SifStatus) -> bool:
    if status.p_meets_target is None:
        return status.status == "fail"
    return _cannot_pass(status) or status.p_meets_target == 0


def _count_misses(
    missed: Sequence[MissedDraws], draws: int
) -> tuple[NDArray[np.int32], dict[str, float]]:
    """Return the number of these SIFs that miss in each draw, and each one's chance to miss."""
    counts = np.zeros(max(draws, 1), dtype=np.int32)  # With no draws, the point values are one.
    chances = {}
    for row in missed:
        if row.draws != draws:
            raise ValueError(f"{row.sif_id} has {row.draws} draws, and the project {draws}")
        misses = np.unpackbits(np.frombuffer(row.bits, dtype=np.uint8), count=draws)
        counts += misses
        chances[row.sif_id] = int(np.count_nonzero(misses)) / draws
    return counts, chances


def _if_independent(chances: Collection[float]) -> Floats:
    """Return the Poisson binomial distribution of the number of misses."""
    shares = np.zeros(len(chances) + 1)
    shares[0] = 1.0
    for chance in chances:
        moved = shares[:-1] * chance
        shares *= 1 - chance
        shares[1:] += moved
        shares[shares < 1e-200] = 0.0  # subnormal numbers are slow
    return shares


def _miss_rows(shared: Floats, independent: Floats, sure: int, sifs: int) -> list[Row]:
    shown = np.flatnonzero(np.maximum(shared, independent) >= _LEAST_SHARE_SHOWN).tolist()
    rows: list[Row] = [
        PlantMisses(
            misses=sure + count,
            share=float(shared[count]),
            share_if_independent=float(independent[count]),
        )
        for count in shown
    ]
    for basis, shares in (("shared", shared), ("independent", independent)):
        summary = summarise_shares(dict(enumerate(shares.tolist(), start=sure)))
        rows.append(
            PlantSpread(
                basis=basis,
                sifs=sifs,
                sifs_sure_to_miss=sure,
                sifs_in_doubt=shares.size - 1,
                p_none_miss=0.0 if sure else float(shares[0]),
                **dataclasses.asdict(summary),
            )
        )
    return rows


def _rank_inputs(
    indices: Sequence[Sensitivity], chances: Mapping[str, float], misses: Floats, settings: Settings
) -> list[Row]:
    fed: dict[InputId, dict[str, float]] = defaultdict(dict)
    for row in indices:
        if row.method != "lopa" and row.input_table != "elements":
            source = InputId(row.input_table, row.record_key, row.field, row.source_id)
            fed[source][row.sif_id] = row.first_order

    def promise(source: InputId) -> float:
        """Estimate the sd of the misses that the input explains, from its SIFs' own indices."""
        doubts = ((index, chances.get(sif_id, 0.0)) for sif_id, index in fed[source].items())
        return math.fsum(math.sqrt(index * chance * (1 - chance)) for index, chance in doubts)

    promises = {source: promise(source) for source in sorted(fed)}
    likeliest = sorted(filter(promises.get, promises), key=lambda s: -promises[s])[:_MOST_INDICES]
    binnings = (input_binning(source, settings) for source in likeliest)
    worked_out = first_order_indices(misses, binnings) if likeliest else []
    index = dict(zip(likeliest, worked_out, strict=True))
    summed = {source: math.fsum(sifs.values()) for source, sifs in fed.items()}
    ranked = sorted(promises, key=lambda s: (-index.get(s, 0.0), -promises[s], -summed[s]))
    return [
        PlantSensitivity(
            rank=rank,
            source_id=source.source_id,
            field=source.field,
            first_order=index.get(source),
            summed_first_order=summed[source],
            sifs=len(fed[source]),
            sifs_in_doubt=len(fed[source].keys() & chances.keys()),
        )
        for rank, source in enumerate(ranked, start=1)
    ]
