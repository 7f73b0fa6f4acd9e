"""How sure a SIF's achieved PFDavg or PFH is, and whether it meets its target."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from siltools.assessment.design import deciding_draws, sampled_measure
from siltools.assessment.doubt_rows import DoubtRow, DoubtRows
from siltools.model.bands import sil_of
from siltools.model.case import GroupPlan, SifCase
from siltools.model.frozen import altered
from siltools.model.quantities import Numbers
from siltools.model.results.doubt import MissedDraws
from siltools.model.results.findings import finding
from siltools.model.results.row import Row
from siltools.model.target import Target
from siltools.uncertainty.recent import Recent
from siltools.uncertainty.sampling import SHARED_DRAWS, Sampler
from siltools.uncertainty.summaries import shares_of
from siltools.verification import NotApplicable

_BYTES_OF_ROWS = 20_000


@dataclass(frozen=True)
class Sampled:
    p_meets_target: float | None
    """The share of draws that pass the probabilistic test [-]."""
    p_meets_target_se: float | None
    """Its binomial standard error. That of a Latin hypercube is no larger."""
    rows: tuple[Row, ...]


@dataclass(frozen=True, eq=False)
class _Doubt:
    """What sampling gives for some hardware, whichever SIF it serves."""

    measure: Numbers
    rows: list[DoubtRow]
    remarks: list[tuple[str, str]]

    @property
    def nbytes(self) -> int:
        return np.asarray(self.measure).nbytes + _BYTES_OF_ROWS


# A plant repeats its typical loops, and identical designs are sampled once.
_RECENT: Recent[_Doubt] = Recent(64 * 2**20)


def sample(case: SifCase, model: str, target: Target | None) -> Sampled:
    """Return the spread of a valid SIF's hardware, by the deciding model and any further ones."""
    sif_id = case.sif.sif_id
    doubt = _RECENT.fetch((model, _hardware_key(case)), lambda: _sample_hardware(case, model))
    found = [finding(code, text, case.sif) for code, text in doubt.remarks]
    rows: list[Row] = [
        row if row.sif_id == sif_id else altered(row, sif_id=sif_id) for row in doubt.rows
    ]
    rows += [altered(row, sif_id=sif_id) for row in found]
    if target is None:
        return Sampled(None, None, tuple(rows))
    met = target.met_by(doubt.measure)
    share = int(np.count_nonzero(met)) / met.size
    if 0 < share < 1:
        rows.append(MissedDraws(sif_id=sif_id, draws=met.size, bits=np.packbits(~met).tobytes()))
    return Sampled(share, math.sqrt(share * (1 - share) / met.size), tuple(rows))


def forget_draws() -> None:
    """Free the draws that this process keeps for further SIFs."""
    _RECENT.clear()
    SHARED_DRAWS.clear()


def _hardware_key(case: SifCase) -> Hashable:
    """Return all that sampling reads of a case: its hardware, less what only names a row."""

    def group(plan: GroupPlan) -> Hashable:
        parts = {id(part): part for channel in plan.channels for part in channel}
        places = {key: place for place, key in enumerate(parts)}
        layout = tuple(tuple(places[id(part)] for part in channel) for channel in plan.channels)
        nameless = tuple(
            (altered(part.row, key="", sif_id="", tag=""), part.device) for part in parts.values()
        )
        return altered(plan, channels=()), layout, nameless

    subsystems = tuple(
        (altered(plan, groups=()), tuple(map(group, plan.groups))) for plan in case.subsystems
    )
    return case.settings, case.sif.mode, case.mission_time, subsystems


def _sample_hardware(case: SifCase, model: str) -> _Doubt:
    sampler = Sampler(case.settings)
    remarks: list[tuple[str, str]] = []
    measure, misfit = deciding_draws(case, model, sampler)
    if misfit:
        words = f"The exact model was sampled in place of {model}: {misfit}."
        model, remarks = "exact", [("model_not_sampled", words)]
    rows = _rows(case, model, measure)
    if isinstance(measure, np.ndarray):
        maker = DoubtRows(case.sif.sif_id, model, measure.size)
        rows += maker.sensitivities(case.sif.mode.measure, measure, sampler.drawn)
    for other in dict.fromkeys(name for name in case.settings.sample_models if name != model):
        try:
            rows += _rows(case, other, sampled_measure(case, other, sampler))
        except NotApplicable as why:
            if sampler.drawn:
                remarks.append(
                    ("further_model_not_sampled", f"The {other} model was not sampled: {why}.")
                )
    return _Doubt(measure, rows, remarks)


def _rows(case: SifCase, model: str, measure: Numbers) -> list[DoubtRow]:
    if not isinstance(measure, np.ndarray):
        return []
    mode = case.sif.mode
    maker = DoubtRows(case.sif.sif_id, model, measure.size)
    sils = shares_of(sil_of(measure, mode))
    return maker.of_figure(mode.measure, measure) + maker.of_sil("sil", sils)
