import dataclasses
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from siltools.model.quantities import Distribution, InputId, Shape
from siltools.model.settings import Settings
from siltools.uncertainty import draw, sampling, summarise
from siltools.uncertainty.recent import Recent
from siltools.uncertainty.sampling import Sampler
from siltools.uncertainty.summaries import Ranked

UNIT = Distribution(Shape.UNIFORM, (0.0, 1.0))


def rate(device):
    source = InputId("devices", device, "lambda_du", device)
    return Distribution(Shape.LOGNORMAL, (1e-6, 3.0), source=source)


@pytest.mark.parametrize("draws", [1, 2, 1024, 9999])
def test_a_latin_hypercube_has_one_draw_in_each_stratum(draws):
    assert sorted((draw(UNIT, "x", draws) * draws).astype(int)) == list(range(draws))


def test_monte_carlo_is_uniform_and_not_stratified():
    values = draw(UNIT, "x", 10_000, sampling="mc")
    assert stats.kstest(values, "uniform").pvalue > 0.01
    # By chance a share 1/e of the strata stay empty.
    assert len(set((values * 10_000).astype(int))) == pytest.approx(6321, abs=150)


@pytest.mark.parametrize("method", ["lhs", "mc"])
def test_inputs_are_independent_of_each_other_and_of_the_draws_order(method):
    columns = [draw(UNIT, name, 20_000, sampling=method) for name in "abcdef"]
    correlations = np.corrcoef([*columns, np.arange(20_000)]) - np.eye(7)
    assert np.abs(correlations).max() < 4 / math.sqrt(20_000)


def test_many_inputs_are_as_unrelated_as_free_shuffles():
    draws = 1000
    columns = np.array([draw(UNIT, f"input {number}", draws) for number in range(300)])
    # Under free shuffles each correlation is normal, with a variance of 1 / (n - 1).
    scores = np.corrcoef(columns)[np.triu_indices(300, 1)] * math.sqrt(draws - 1)
    assert stats.kstest(scores, "norm").pvalue > 0.01
    assert np.abs(scores).max() < 5.2
    cells = np.histogramdd(columns[:3].T, bins=4, range=[(0, 1)] * 3)[0]
    assert stats.chisquare(cells.ravel()).pvalue > 0.01


def test_a_hypercubes_mean_is_unbiased_even_with_few_draws():
    means = [draw(rate("valve"), "valve", 8, seed).mean() for seed in range(1500)]
    truth = 1e-6 * math.exp((math.log(3) / 1.645) ** 2 / 2)
    # Draws in the middle of their strata would come out 3.6% low.
    assert np.mean(means) == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize("method", ["lhs", "mc"])
def test_draws_of_a_probability_stop_at_one(method):
    values = draw(Distribution(Shape.LOGNORMAL, (0.5, 3), ceiling=1.0), "x", 500, sampling=method)
    assert values.max() == 1


def test_a_latin_hypercube_is_as_even_as_scipys():
    ours = [np.column_stack([draw(UNIT, n, 100, seed) for n in "abc"]) for seed in range(200)]
    theirs = [stats.qmc.LatinHypercube(3, rng=seed).random(100) for seed in range(200)]
    discrepancies = [[stats.qmc.discrepancy(each) for each in side] for side in (ours, theirs)]
    assert stats.ks_2samp(*discrepancies).pvalue > 0.01


def test_draws_depend_on_the_input_and_the_seed_alone():
    alone = Sampler(Settings(draws=500))(rate("valve"))
    sampler = Sampler(Settings(draws=500, policy="staged"))
    other = sampler(rate("switch"))
    assert np.array_equal(sampler(rate("valve")), alone)
    assert not np.array_equal(other, alone)
    assert not np.array_equal(Sampler(Settings(draws=500, seed=2))(rate("valve")), alone)
    assert [source.source_id for source in sampler.drawn] == ["switch", "valve"]


def test_another_process_draws_the_same():
    code = (
        "from siltools.uncertainty import *;"
        "print(draw(Distribution(Shape.UNIFORM, (0, 1)), 'Überdruck', 5).tolist())"
    )
    environment = {**os.environ, "PYTHONHASHSEED": "123"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.strip() == str(draw(UNIT, "Überdruck", 5).tolist())


def test_a_device_is_drawn_once_and_cannot_be_overwritten():
    first, second = (Sampler(Settings(draws=100))(rate("valve")) for _ in range(2))
    assert first is second
    with pytest.raises(ValueError, match="read-only"):
        first *= 2


def test_a_changed_rate_is_drawn_anew_with_the_same_luck():
    sampler = Sampler(Settings(draws=100))
    doubled = dataclasses.replace(rate("valve"), scale=2.0)
    np.testing.assert_allclose(sampler(doubled), 2 * sampler(rate("valve")))


def test_a_full_cache_gives_the_same_draws_on_many_threads(monkeypatch):
    names = [f"device {number % 7}" for number in range(200)]
    expected = [Sampler(Settings(draws=100))(rate(name)) for name in names]
    cache = Recent(capacity=3 * 900)
    monkeypatch.setattr(sampling, "SHARED_DRAWS", cache)
    with ThreadPoolExecutor(4) as pool:
        drawn = list(pool.map(lambda name: Sampler(Settings(draws=100))(rate(name)), names))
    assert np.array_equal(drawn, expected)
    assert len(cache) == 3


def test_a_distribution_without_a_source_is_refused():
    with pytest.raises(ValueError, match="needs a source"):
        Sampler(Settings())(UNIT)


@pytest.mark.parametrize(
    ("shape", "parameters", "reference"),
    [
        (Shape.GAMMA, (0.3, 1e6), stats.gamma(0.3, scale=1e-6)),
        (Shape.GAMMA, (40, 1e7), stats.gamma(40, scale=1e-7)),
        (Shape.BETA, (9, 1), stats.beta(9, 1)),
        (Shape.BETA, (0.5, 0.5), stats.beta(0.5, 0.5)),
    ],
)
def test_tabulated_quantiles_are_the_exact_ones(shape, parameters, reference):
    values = draw(Distribution(shape, parameters), "x", 20_000)
    np.testing.assert_allclose(values, reference.ppf(draw(UNIT, "x", 20_000)), rtol=1e-5)


def test_statistics_of_a_lognormal():
    exact = stats.lognorm(math.log(3) / 1.645, scale=1e-6)
    summary = summarise(draw(rate("valve"), "valve"))
    figures = (summary.mean, summary.p10, summary.p50, summary.p90)
    assert figures == pytest.approx((exact.mean(), *exact.ppf([0.1, 0.5, 0.9])), rel=1e-3)
    assert summary.cv == pytest.approx(exact.std() / exact.mean(), rel=1e-2)


def test_a_histogram_holds_every_draw_and_splits_at_band_edges():
    values = draw(rate("valve"), "valve", 5000) * 4380
    edges, counts = Ranked(values).log_histogram()
    assert list(counts) == np.histogram(values, edges)[0].tolist()
    assert sum(counts) == 5000
    assert 0.01 in edges


@pytest.mark.parametrize("size", [1, 2, 7, 10, 999, 5000])
@pytest.mark.parametrize(
    "kind", ["wide", "narrow", "on edges", "at an edge", "some zero", "all zero"]
)
def test_percentiles_found_in_single_precision_are_those_of_a_sort(kind, size):
    rng = np.random.default_rng(size)
    values = {
        "wide": rng.lognormal(-20, 15, size),
        "narrow": rng.uniform(0.00999, 0.01001, size),
        "on edges": rng.choice([1e-4, 1e-3, 1e-2, 1e-1], size),
        "at an edge": rng.uniform(0.01 - 1e-12, 0.01 + 1e-12, size),
        "some zero": rng.lognormal(-7, 1, size) * (rng.random(size) < 0.6),
        "all zero": np.zeros(size),
    }[kind]
    summary = Ranked(values).summary()
    expected = np.percentile(values, [10, 50, 90], method="inverted_cdf").tolist()
    assert [summary.p10, summary.p50, summary.p90] == expected


@pytest.mark.parametrize("scale", [1e-60, 1, 1e60])
def test_a_histogram_tells_apart_what_single_precision_does_not(scale):
    values = np.array([0.003, 0.01 - 1e-13, 0.01 - 1e-14, 0.01 + 1e-13, 0.03]) * scale
    edges, counts = Ranked(values).log_histogram()
    assert list(counts) == np.histogram(values, edges)[0].tolist()


@pytest.mark.parametrize("values", [[0, 0, 1e-3], [0.01, 0.01], [1e-300, 1e-5, 1.0]])
def test_a_histogram_of_odd_draws_loses_none(values):
    edges, counts = Ranked(np.array(values)).log_histogram()
    assert sum(counts) == len(values)
    assert len(edges) == len(counts) + 1 < 65
