"""Overwhelming evidence reaches the smallest p-value, and any level can be reached."""

import numpy as np
import pytest

import gofcore as gc


def two_clusters(gap, seed, n=100, d=6):
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((n, d))
    values[:, 0] += gap * rng.permutation(np.arange(n) % 2)
    return values


@pytest.mark.parametrize("seed", range(8))
def test_clusters_ten_deviations_apart_reach_the_floor(seed):
    assert gc.gaussianity_test(two_clusters(10, seed), n_null=99, rng=seed).pvalue == 0.01


@pytest.mark.parametrize("seed", range(4))
def test_evidence_at_the_last_k_alone_reaches_the_floor_of_the_sweep(seed):
    rng = np.random.default_rng(seed)
    scores = rng.standard_normal((200, 8))
    scores[:, -1] = rng.lognormal(sigma=1.5, size=200)
    scores /= scores.std(axis=0) * 3.0 ** np.arange(8)
    curves = gc.Curves(scores @ np.cos(np.pi * np.outer(np.arange(8), np.linspace(0, 1, 30))))
    assert gc.sweep(curves, k_max=8, n_null=99, rng=seed).pvalue == 0.01


@pytest.mark.parametrize("method", [gc.discover, gc.decompose, gc.divergence_pursuit])
def test_a_small_level_draws_the_replicates_that_it_needs(method):
    level = 0.001 if method is gc.discover else 0.0005
    assert method(two_clusters(12, 0, 60, 2), level=level).n_components == 1


def test_explain_reaches_a_small_level_too():
    assert gc.explain(two_clusters(12, 0, 60, 2), level=0.0005).best.kind == "clusters"


def test_discover_says_when_the_given_replicates_cannot_reach_its_level():
    assert "cannot be reached" in gc.discover(two_clusters(12, 0, 60, 2), n_null=19).summary()
