import numpy as np
import pytest

from benchmarks.plain_searches import algorithm_3_1, brute_force
from gofcore.base.whitening import whiten_samples
from gofcore.pursuit.kernels import HIGH_KURTOSIS, LOW_KURTOSIS, SKEWNESS
from gofcore.pursuit.search import MomentSearch, climb
from gofcore.pursuit.skewness_kurtosis import maxima


# These sizes take the search through its plain route and both moment tensors.
@pytest.mark.parametrize(
    ("n", "k", "law"),
    [
        pytest.param(
            n, k, law, marks=[pytest.mark.slow] * (n > 450 and law != "standard_exponential")
        )
        for n, k in [(50, 2), (50, 21), (115, 7), (450, 21), (1500, 13), (3000, 5)]
        for law in ["standard_normal", "random", "standard_exponential"]
    ],
)
def test_the_fast_search_agrees_with_a_plain_float64_one(n, k, law):
    rng = np.random.default_rng(0)
    frames = whiten_samples(getattr(rng, law)((5, k, n)))
    plain = np.array([brute_force(zt.T.copy(), rng, 200) for zt in frames])
    fast = maxima(MomentSearch(frames), k)[0]
    assert np.isclose(fast, plain, rtol=1e-3).mean() >= 0.9
    assert np.allclose(fast, plain, rtol=0.1)


@pytest.mark.parametrize("index", [SKEWNESS, HIGH_KURTOSIS, LOW_KURTOSIS])
def test_a_climb_never_ends_below_its_start(index):
    rng = np.random.default_rng(0)
    z = whiten_samples(rng.standard_t(3, (6, 40))).T

    def height(v):
        y = z @ v / np.linalg.norm(v)
        return [abs(np.mean(y**3)), np.mean(y**4), -np.mean(y**4)][index]

    assert all(height(climb(z, v, index)) >= height(v) for v in rng.standard_normal((200, 6)))


@pytest.mark.parametrize("batched", [False, True])
def test_the_benchmarks_baseline_finds_the_maxima_in_few_dimensions(batched):
    frames = whiten_samples(np.random.default_rng(0).standard_normal((1, 4, 80)))
    expected = maxima(MomentSearch(frames), 4)[0][0]
    assert algorithm_3_1(frames[0].T, batched) == pytest.approx(expected, rel=1e-4)
