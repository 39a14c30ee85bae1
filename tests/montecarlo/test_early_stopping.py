import logging
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import hypergeom

import gofcore as gc
from benchmarks import real_samples
from gofcore.montecarlo import long_runs, store
from gofcore.montecarlo.early_stopping import is_decided, looks_before
from tests.helpers import assert_power, assert_size

SKEWED = np.random.default_rng(0).lognormal(size=(150, 4))
METHODS = [gc.decompose, gc.divergence_pursuit, gc.discover, gc.sweep]


@pytest.mark.parametrize("level", [0.01, 0.04, 0.05, 0.1])
def test_an_early_stop_hardly_ever_differs_from_the_full_run(level):
    """Under the null the data's rank is uniform, and a look sees a hypergeometric share of it."""
    exceeding, wrong = np.arange(1000)[:, None], 0
    for look in looks_before(999):
        seen = np.array(
            [x for x in range(look + 1) if is_decided((x + 1) / (look + 1), look, level)]
        )
        differs = ((seen + 1) / (look + 1) <= level) != ((exceeding + 1) / 1000 <= level)
        wrong += (np.exp(hypergeom.logpmf(seen, 999, exceeding, look)) * differs).sum() / 1000
    assert 0 < wrong < 0.001


@pytest.mark.parametrize("method", METHODS[:2])
def test_the_first_step_is_simulated_in_full_and_a_given_count_is_kept(method):
    early, full = method(SKEWED), method(SKEWED, n_null=999)
    assert early.steps[0].pvalue == full.steps[0].pvalue == 0.001
    assert [step.pvalue for step in full.steps[1:3]] == [0.001, 0.001]
    assert np.allclose(early.scores, full.scores)


def test_discover_stops_at_the_first_look_when_the_rest_is_plainly_gaussian():
    """Fifteen exceedances in 99 settle it, however many statistics the search compares."""
    samples = np.random.default_rng(0).standard_normal((12, 80, 8))
    looks = [
        (gc.discover(each, n_null=99).rest_pvalue, gc.discover(each).rest_pvalue)
        for each in samples
    ]
    plain = [(first, default) for first, default in looks if first > 0.15]
    assert any(first < 0.25 for first, _ in plain)
    assert all(first == default for first, default in plain)


def test_clear_steps_stop_early():
    assert [step.n_null for step in gc.decompose(SKEWED).steps[:3]] == [999, 99, 99]
    assert [gc.sweep(SKEWED, n_null=count).n_null for count in (None, 999)] == [199, 999]


@pytest.mark.parametrize("method", METHODS)
def test_results_depend_neither_on_the_workers_nor_on_the_cache(method, monkeypatch):
    cached = [method(SKEWED, n_null=count).to_dict() for count in (999, None)][1]
    monkeypatch.setattr(store, "load", lambda *_: None)
    with ThreadPoolExecutor(3) as pool:
        assert method(SKEWED, executor=pool).to_dict() == cached


def test_a_long_run_says_how_long_and_a_short_one_nothing(monkeypatch, caplog):
    monkeypatch.setattr(store, "load", lambda *_: None)
    with caplog.at_level(logging.WARNING):
        gc.pursuit_test(SKEWED, n_null=99)
        assert "will take" not in caplog.text
        monkeypatch.setattr(long_runs, "QUIET_SECONDS", 0)
        monkeypatch.setattr(long_runs, "LONG_SECONDS", 0)
        gc.pursuit_test(SKEWED, n_null=99, dependence="none")
    assert "Simulating 99 samples will take about" in caplog.text


def check_that_a_later_step_keeps_its_size_and_power(sources):
    rng = np.random.default_rng(0)
    outcomes = np.array([real_samples.stopped_early(sources, rng, seeds=1) for _ in range(100)])
    assert np.mean(outcomes[:, ::2] != outcomes[:, 1::2]) <= 0.02
    shares = outcomes.mean(axis=0)[::2]  # of decompose, divergence_pursuit and discover
    if sources == 1:
        assert_size(shares.max(), 100)
        assert shares[:2].min() > 0
    else:
        for share, power in zip(shares, [(34.7, 1.5), (38.5, 1.5), (14.8, 1.1)], strict=True):
            assert_power(share, 100, *power)
