"""Sampling, summaries, sensitivity and fuzzy inference.

Draw the inputs, pass them through any array function, and summarise apart:

>>> rate = draw(Distribution(Shape.LOGNORMAL, (1e-6, 3)), "rate")
>>> p_tif = draw(Distribution(Shape.UNIFORM, (4e-4, 6e-4)), "p_tif")
>>> pfd = rate * 8760 / 2 + p_tif
>>> round(summarise(pfd).p50, 4), round(sobol_indices(pfd, {"p_tif": p_tif})["p_tif"], 2)
(0.0049, 0.0)
"""

from siltools.model.quantities import Distribution, Shape
from siltools.uncertainty.sampling import draw
from siltools.uncertainty.sensitivity import sobol_indices
from siltools.uncertainty.summaries import Summary, summarise

__all__ = ["Distribution", "Shape", "Summary", "draw", "sobol_indices", "summarise"]
