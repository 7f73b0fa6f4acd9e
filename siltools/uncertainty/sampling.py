"""Draws of the uncertain cells, by Monte Carlo or Latin hypercube."""

import functools
import math
import statistics
from dataclasses import dataclass

import numpy as np

from siltools.model.quantities import (
    ERROR_FACTOR_Z,
    Distribution,
    Floats,
    InputId,
    Numbers,
    Quantity,
    Shape,
    edges_reached,
)
from siltools.model.settings import CHOICES, Settings
from siltools.uncertainty.recent import Recent
from siltools.uncertainty.strata import (
    Binning,
    binning_of,
    hypercube_strata,
    random_shares,
    strata_of,
    stratum_shares,
)

_TABLE_STEPS = 2048
# A row of these tables feeds one SIF or a few, so keeping its draws would push out a device's.
_UNSHARED_TABLES = ("elements", "hazop", "layers")


@dataclass(frozen=True, eq=False)
class Draws:
    """One input's draws. The arrays are read-only, as SIFs share them."""

    values: Floats
    binning: Binning

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.binning.bins.nbytes


SHARED_DRAWS: Recent[Draws] = Recent(256 * 2**20)


class Sampler:
    """Turns a cell into its draws, which depend on the cell, its ``source`` and the settings alone.

    So a device has the same draws in every channel, SIF and process, and the n-th draws of all
    SIFs belong to one possible state of the plant.

    >>> source = InputId("devices", "valve", "ptc", "valve")
    >>> coverage = Distribution(Shape.UNIFORM, (0.6, 0.8), source=source)
    >>> sampler = Sampler(Settings(draws=1000))
    >>> round(float(sampler(coverage).mean()), 4), sampler(0.9)
    (0.7, 0.9)
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._seen: dict[Distribution, Draws] = {}
        self.drawn: dict[InputId, Draws] = {}
        """The inputs that were asked for."""

    def __call__(self, quantity: Quantity) -> Numbers:
        if not isinstance(quantity, Distribution):
            return quantity
        if quantity not in self._seen:
            source = quantity.source
            if source is None:
                raise ValueError(f"{quantity} needs a source, which seeds its draws")
            settings = self._settings
            if not settings.draws:
                raise ValueError(
                    f"the {source.field} of {source.source_id} is uncertain, and draws is 0"
                )
            make = functools.partial(_draw, quantity, source, settings)
            key = (quantity, settings.draws, settings.sampling, settings.seed)
            draws = make() if source.table in _UNSHARED_TABLES else SHARED_DRAWS.fetch(key, make)
            self._seen[quantity] = self.drawn[source] = draws
        return self._seen[quantity].values


def draw(
    distribution: Distribution,
    name: str,
    draws: int = Settings.draws,
    seed: int = Settings.seed,
    sampling: str = Settings.sampling,
) -> Floats:
    """Return read-only draws by ``lhs`` or ``mc``. Inputs with different names are independent.

    >>> rate = draw(Distribution(Shape.LOGNORMAL, (1e-6, 3)), "valve")
    >>> [f"{value:.2g}" for value in np.percentile(rate, [50, 95])]
    ['1e-06', '3e-06']
    """
    if sampling not in CHOICES["sampling"] or draws < 1:
        raise ValueError("sampling must be lhs or mc, and draws at least 1")
    if not _is_proper(distribution):
        shape, parameters = distribution.shape, distribution.parameters
        raise ValueError(f"distribution cannot be a {shape} with the parameters {parameters}")
    settings = Settings(draws=draws, seed=seed, sampling=sampling)
    return _draw(distribution, InputId("", name, "", name), settings).values


def _is_proper(distribution: Distribution) -> bool:
    values, weights = distribution.parameters, distribution.weights
    if not np.isfinite([*values, *weights]).all():
        return False
    if distribution.shape is Shape.MIX:
        return len(values) == len(weights) and sum(weights) > 0 <= min(weights)
    if len(values) != {Shape.TRIANGULAR: 3, Shape.TRAPEZOID: 4}.get(distribution.shape, 2):
        return False
    rising = list(values) == sorted(values)
    rules = {
        Shape.LOGNORMAL: values[0] > 0 and values[1] >= 1,
        Shape.LOGUNIFORM: values[0] > 0 and rising,
        Shape.GAMMA: min(values) > 0,
        Shape.BETA: min(values) > 0,
    }
    return rules.get(distribution.shape, rising)


def _draw(distribution: Distribution, source: InputId, settings: Settings) -> Draws:
    if hypercube := settings.sampling == "lhs":
        strata = hypercube_strata(source, settings)
        values = _of_strata(distribution, settings.draws, settings.seed).take(strata, mode="clip")
    else:
        shares = random_shares(source, settings)
        strata, values = strata_of(shares), _quantiles(distribution, shares)
    if distribution.shape is Shape.MIX and len(distribution.parameters) < 256:
        entries = np.array(sorted(set(distribution.parameters))) * distribution.scale
        bins = edges_reached(values, entries[1:]).astype(np.uint8)
        counts = [np.count_nonzero(bins == entry) for entry in range(int(bins.max()) + 1)]
        binning = Binning(bins, np.array(counts))
    else:
        binning = binning_of(strata, one_in_each=hypercube)
    for array in (values, *binning):
        array.flags.writeable = False
    return Draws(values, binning)


def _of_strata(distribution: Distribution, draws: int, seed: int) -> Floats:
    """Return a distribution's value in each stratum of the hypercube."""
    if distribution.shape is not Shape.LOGNORMAL:
        return _quantiles(distribution, stratum_shares(draws, seed))
    median, error_factor = distribution.parameters
    values = _unit_lognormal(error_factor, draws, seed) * (median * distribution.scale)
    return np.minimum(values, distribution.ceiling) if values[-1] > distribution.ceiling else values


@functools.lru_cache(maxsize=16)
def _unit_lognormal(error_factor: float, draws: int, seed: int) -> Floats:
    """A project has few error factors, so their draws are kept."""
    return np.exp(_normal_scores(draws, seed) * math.log(error_factor) / ERROR_FACTOR_Z)


@functools.lru_cache(maxsize=4)
def _normal_scores(draws: int, seed: int) -> Floats:
    """Python's own function gives these in less time than SciPy takes to import."""
    scores = map(statistics.NormalDist().inv_cdf, stratum_shares(draws, seed).tolist())
    return np.fromiter(scores, float, draws)


def _quantiles(distribution: Distribution, shares: Floats) -> Floats:
    tabulated = distribution.shape in (Shape.GAMMA, Shape.BETA) and shares.size > 2 * _TABLE_STEPS
    return _interpolate(distribution, shares) if tabulated else distribution.quantile(shares)


def _interpolate(distribution: Distribution, shares: Floats) -> Floats:
    """Return quantiles from a table, for the families whose own are found by iteration.

    The log of a quantile is nearly straight in the normal score, so they agree to about 1e-5.
    """
    from scipy.special import ndtr, ndtri  # slow to import, and most commands never need it

    scores = ndtri(shares)
    nodes = np.linspace(scores.min(), scores.max(), _TABLE_STEPS + 1)
    table = np.log(np.maximum(distribution.quantile(ndtr(nodes)), 1e-300))
    places = (scores - nodes[0]) * (_TABLE_STEPS / (nodes[-1] - nodes[0]))
    below = np.minimum(places.astype(np.intp), _TABLE_STEPS - 1)
    values = np.exp(table[below] + (places - below) * np.diff(table)[below])
    return np.asarray(np.minimum(values, distribution.ceiling))
