"""How sure a SIF's achieved PFDavg or PFH is, and whether it meets its target."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from siltools.assessment.design import sampled_measure
from siltools.assessment.doubt_rows import DoubtRows
from siltools.model.bands import sil_of
from siltools.model.case import SifCase
from siltools.model.quantities import Numbers
from siltools.model.results.doubt import MissedDraws
from siltools.model.results.findings import Finding, finding
from siltools.model.results.row import Row
from siltools.model.target import Target
from siltools.uncertainty.sampling import Sampler
from siltools.uncertainty.summaries import shares_of
from siltools.verification import NotApplicable


@dataclass(frozen=True)
class Sampled:
    p_meets_target: float | None
    """The share of draws that pass the probabilistic test [-]."""
    p_meets_target_se: float | None
    """Its binomial standard error. That of a Latin hypercube is no larger."""
    rows: tuple[Row, ...]


def sample(case: SifCase, model: str, target: Target | None) -> Sampled:
    """Return the spread of a valid SIF's hardware, by the deciding model and any further ones."""
    sampler = Sampler(case.settings)
    measure, rows = _sample_model(case, model, sampler)
    if isinstance(measure, np.ndarray):
        maker = DoubtRows(case.sif.sif_id, model, measure.size)
        rows += maker.sensitivities(case.sif.mode.measure, measure, sampler.drawn)
    for other in dict.fromkeys(case.settings.sample_models):
        if other != model:
            rows += _sample_model(case, other, sampler)[1]
    if target is None or measure is None:
        return Sampled(None, None, tuple(rows))
    met = target.met_by(measure)
    share = int(np.count_nonzero(met)) / met.size
    if 0 < share < 1:
        bits = np.packbits(~met).tobytes()
        rows.append(MissedDraws(sif_id=case.sif.sif_id, draws=met.size, bits=bits))
    return Sampled(share, math.sqrt(share * (1 - share) / met.size), tuple(rows))


def _sample_model(case: SifCase, model: str, sampler: Sampler) -> tuple[Numbers | None, list[Row]]:
    try:
        measure = sampled_measure(case, model, sampler)
    except NotApplicable as why:
        return None, [_not_sampled(case, model, why)] if sampler.drawn else []
    if np.ndim(measure) == 0:
        return float(measure), []
    ordered = np.sort(measure)
    maker = DoubtRows(case.sif.sif_id, model, ordered.size)
    rows = maker.of_figure(case.sif.mode.measure, ordered)
    return measure, rows + maker.of_sil("sil", shares_of(sil_of(ordered, case.sif.mode)))


def _not_sampled(case: SifCase, model: str, why: NotApplicable) -> Finding:
    message = f"The {model} model was not sampled: {str(why).rstrip('.')}."
    found = finding("note", "model_not_sampled", message, case.sif)
    return dataclasses.replace(found, sif_id=case.sif.sif_id)
