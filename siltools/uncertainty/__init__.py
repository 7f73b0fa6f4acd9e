"""Sampling, summaries, sensitivity and fuzzy inference."""

from siltools.uncertainty.fuzzy import FuzzySet, centre_of_area, fuzzify, infer
from siltools.uncertainty.sampling import Sampler
from siltools.uncertainty.summaries import Summary, summarise_draws

__all__ = [
    "FuzzySet",
    "Sampler",
    "Summary",
    "centre_of_area",
    "fuzzify",
    "infer",
    "summarise_draws",
]
