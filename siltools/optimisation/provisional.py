"""Whether a changed SIF that passes would do so only with a question on its margin."""

from dataclasses import replace

import numpy as np

from siltools.assessment.design import deciding_draws, design_of
from siltools.assessment.hardware_doubts import hardware_doubts
from siltools.assessment.verdict_questions import USUAL_CONFIDENCE
from siltools.model.case import SifCase
from siltools.model.results.designs import PROVISIONAL
from siltools.model.target import Target
from siltools.optimisation.trial import deciding_measure
from siltools.uncertainty.sampling import Sampler

_DRAWS = 1000  # enough for a share to about 1%, at a fiftieth of a run's cost


def why_provisional(case: SifCase, target: Target) -> str:
    """Return the sentence that says why the pass would be provisional, or nothing."""
    if case.settings.confidence is None and _share_meeting(case, target) < USUAL_CONFIDENCE:
        return f"{PROVISIONAL}, as under {USUAL_CONFIDENCE:.0%} of the draws meet the target."
    worse = case
    for doubt in hardware_doubts(case):
        worse = doubt.otherwise(worse)
    if worse is case or target.met_by(deciding_measure(worse, design_of(worse))[1]):
        return ""
    return f"{PROVISIONAL}, as it rests on a test coverage, rate or mission that is in doubt."


def _share_meeting(case: SifCase, target: Target) -> float:
    sampler = Sampler(replace(case.settings, draws=min(case.settings.draws, _DRAWS)))
    measure, _ = deciding_draws(case, case.settings.model, sampler)
    return float(np.mean(target.met_by(measure)))
