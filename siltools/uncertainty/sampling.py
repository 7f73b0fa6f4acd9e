"""Draws of the uncertain cells, by Monte Carlo or Latin hypercube."""

import threading
from collections import OrderedDict
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from siltools.model.quantities import (
    Distribution,
    Floats,
    InputId,
    Numbers,
    Quantity,
    Shape,
    edges_reached,
)
from siltools.model.settings import CHOICES, Settings
from siltools.uncertainty.strata import bin_numbers, uniforms

_CACHE_BYTES = 256 * 2**20
_TABLE_STEPS = 2048
# A row of these tables feeds one SIF or a few, so keeping its draws would push out a device's.
_UNSHARED_TABLES = ("elements", "hazop", "layers")
_Key: TypeAlias = tuple[Distribution, int, str, int]


@dataclass(frozen=True, eq=False)
class Draws:
    """One input's draws. The arrays are read-only, as SIFs share them."""

    values: Floats
    bins: NDArray[np.uint8]
    """Draws of like value share a bin."""
    counts: NDArray[np.intp]
    """The number of draws in each bin."""

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.bins.nbytes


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
            fetch = _draw if source.table in _UNSHARED_TABLES else _SHARED.fetch
            self._seen[quantity] = self.drawn[source] = fetch(quantity, source, self._settings)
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
    settings = Settings(draws=draws, seed=seed, sampling=sampling)
    return _draw(distribution, InputId("", name, "", name), settings).values


def _draw(distribution: Distribution, source: InputId, settings: Settings) -> Draws:
    shares = uniforms(source, settings)
    tabulated = distribution.shape in (Shape.GAMMA, Shape.BETA) and shares.size > 2 * _TABLE_STEPS
    values = _interpolate(distribution, shares) if tabulated else distribution.quantile(shares)
    if distribution.shape is Shape.MIX and len(distribution.parameters) < 256:
        entries = np.unique(distribution.parameters) * distribution.scale
        bins = edges_reached(values, entries[1:]).astype(np.uint8)
    else:
        bins = bin_numbers(shares)
    draws = Draws(values, bins, np.bincount(bins))
    for array in (draws.values, draws.bins, draws.counts):
        array.flags.writeable = False
    return draws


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


class _SharedDraws:
    """The process's most recently used draws, up to a size in bytes."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._size = 0
        self._kept: OrderedDict[_Key, Draws] = OrderedDict()
        self._lock = threading.Lock()

    def fetch(self, distribution: Distribution, source: InputId, settings: Settings) -> Draws:
        key = (distribution, settings.draws, settings.sampling, settings.seed)
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        # Drawn outside the lock: two threads may both do it, and get the same numbers.
        draws = _draw(distribution, source, settings)
        with self._lock:
            if key not in self._kept:
                self._kept[key] = draws
                self._size += draws.nbytes
            while self._size > self._capacity:
                self._size -= self._kept.popitem(last=False)[1].nbytes
        return draws


_SHARED = _SharedDraws(_CACHE_BYTES)
# glibc hands freed memory back to the system above twice the largest block freed so far, and then
# faults it in again for the next array of draws. One large block, never touched, stops that.
np.empty(30 * 2**20, dtype=np.uint8)
