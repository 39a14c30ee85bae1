"""How nulls are added, chosen, fitted to the data and cached."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter

import gofcore as gc
from benchmarks import designs
from benchmarks.real_samples import half_dated
from gofcore.analysis.catalogue import TESTS
from gofcore.base.whitening import whitening
from gofcore.data.convert import as_sample
from gofcore.montecarlo import store
from gofcore.montecarlo.blocks import comes_in_blocks
from gofcore.montecarlo.cycles import strong_cycles
from gofcore.montecarlo.dependence import SerialCorrelation
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.nulls import NULLS, dependence_menu
from gofcore.montecarlo.seasons import Season, strongest_season
from gofcore.montecarlo.serial import SerialSource
from gofcore.scores.space import whitened_scores
from tests.helpers import assert_size, rejection_rate


@dataclass(frozen=True, eq=False)
class TwinSource(FrameSource):
    """A toy null: each row is followed by a near copy of itself."""

    title = "Rows come in twins"
    allows_for = "twins"

    def samples(self, rng, count):
        noise = super().samples(rng, count)
        return noise[..., np.arange(self.n) // 2] + 0.1 * super().samples(rng, count)


def test_a_new_null_is_one_class_and_one_entry(monkeypatch):
    monkeypatch.setitem(NULLS, "twins", TwinSource)
    samples = TwinSource(60, 4, None).samples(np.random.default_rng(0), 100).swapaxes(1, 2)
    sizes = {
        null: np.mean(
            [gc.gaussianity_test(x, dependence=null, n_null=199).pvalue <= 0.05 for x in samples]
        )
        for null in ("twins", "none")
    }
    assert sizes["twins"] <= 0.1 < 0.4 < sizes["none"]
    assert dependence_menu()["twins"] == "Rows come in twins"
    table = gc.Table(samples[0], groups="a" * 30 + "b" * 30)
    functions = [TESTS[name].function for name in TESTS if TESTS[name].takes("dependence")]
    for function in [*functions, gc.decompose, gc.discover, gc.explain]:
        result = function(table, dependence="twins", n_null=39)
        assert result.settings["dependence"] == "twins"
        assert "allows for twins" in " ".join(result.notes)
    assert "allowing for twins" in result.methods_sentence
    assert result.independent_pvalue == gc.explain(table, dependence="none", n_null=39).pvalue


@pytest.mark.parametrize("options", [{"dependence": "serial"}, {"adjust": "trend"}])
def test_only_the_null_that_knows_nothing_of_the_data_reaches_the_disk(
    options, tmp_path, monkeypatch
):
    monkeypatch.setenv("GOFCORE_CACHE_DIR", str(tmp_path))
    store.clear_memory()
    values = np.random.default_rng(0).random((40, 3))
    gc.gaussianity_test(values, n_null=19, dependence="none")
    stored = set(tmp_path.rglob("*"))
    assert any(path.is_file() for path in stored)
    gc.gaussianity_test(values, n_null=19, **options)
    assert set(tmp_path.rglob("*")) == stored


def test_serial_nulls_of_two_samples_are_cached_apart():
    first, second = (designs.seasonal(4, np.random.default_rng(seed)) for seed in (0, 1))
    nulls = [gc.pursuit_test(x, n_null=5).skewness.null_distribution for x in (first, second)]
    assert not np.allclose(*nulls)


def test_the_seasonal_filter_is_the_cholesky_factor_of_its_autocorrelation():
    n, lag, slope = 23, 5, 0.7
    lags = np.arange(n)
    covariance = toeplitz(np.where(lags % lag, 0, slope ** (lags // lag))) / (1 - slope**2)
    season, noise = Season(lag, np.eye(1), np.array([[slope]])), np.sin(lags**2.0)
    series = season.restored_to(noise[None, None])[0]
    assert np.allclose(series, np.linalg.cholesky(covariance) @ noise)
    assert np.ptp(season.restored_to(season.removed_from(series + 9)[None]) - series) < 1e-9
    assert np.allclose(season.removed_from(series + 9), season.removed_from(series))


@pytest.mark.parametrize("lag", [4, 12, 168])
def test_a_season_is_found_with_its_lag_direction_and_slope(lag):
    sample = np.random.default_rng(0).standard_normal((3, 40 * lag + 2000))
    sample[1] = lfilter([1], [1, *[0] * (lag - 1), -0.8], sample[1])
    frame = whitening(sample[:, -2000:]).frame
    season = strongest_season(frame)
    assert (season.lag, SerialSource.of(frame, None).lags) == (lag, (1, lag, lag + 1))
    assert season.slopes.ravel() == pytest.approx([0, 0, 0.8], abs=0.08)
    assert abs(season.axes[-1, 1]) > 0.99
    assert gc.gaussianity_test(frame.T, n_null=1).settings["dependence"] == "serial"


def test_null_frames_keep_the_seasonal_correlation_and_are_white():
    frame = whitening(designs.seasonal(10, np.random.default_rng(0)).values.T).frame
    frames = SerialSource.of(frame, None).frames(np.random.default_rng(0), 50)
    assert np.allclose(frames @ frames.swapaxes(1, 2), 200 * np.eye(5))
    own, theirs = ((x[..., 10:] * x[..., :-10]).mean() for x in (frame, frames))
    assert theirs == pytest.approx(own, abs=0.04)


@pytest.mark.parametrize("slope", [0, 0.8, 1])
def test_rows_without_a_season_seldom_show_one(slope):
    samples = lfilter([1], [1, -slope], np.random.default_rng(0).standard_normal((400, 4, 100)))
    assert sum(strongest_season(whitening(each).frame) is not None for each in samples) <= 4


def test_many_whitened_random_walks_seldom_show_a_season():
    rng = np.random.default_rng(0)
    samples = (designs.DEPENDENT["random walk"](100, rng) for _ in range(100))
    assert (
        sum(
            strongest_season(whitened_scores(as_sample(each)).frame) is not None for each in samples
        )
        <= 3
    )


@pytest.mark.parametrize(
    ("size", "waves", "found"), [(0.3, 1, 0), (0.7, 1, 1), (3, 3, 3), (3, 5, 4)]
)
def test_up_to_four_cycles_are_kept_if_each_holds_a_tenth_of_a_score(size, waves, found):
    sample = np.random.default_rng(0).standard_normal((5, 2000))
    cycles = np.sin(np.outer(2 * np.pi / np.array([7, 3.3, 24, 11, 5.1]), np.arange(2000)))
    sample[:waves] += size * cycles[:waves]
    span = strong_cycles(whitening(sample).frame)
    kept = [] if span is None else ((cycles @ span) ** 2).sum(axis=1) / (cycles**2).sum(axis=1)
    assert np.count_nonzero(np.array(kept) > 0.98) == found


def test_the_dependence_statistics_are_what_they_say():
    frame = whitening(np.random.default_rng(0).standard_normal((6, 86)).cumsum(axis=1)).frame
    lagged = frame[:, 1:] @ frame[:, :-1].T / 86
    power = np.abs(np.fft.rfft(frame, 100)) ** 2
    expected = [
        *(np.trace(lagged), -np.trace(lagged), np.abs(np.diag(lagged)).max()),
        *((lagged[:4, :4] ** 2).sum(), np.linalg.eigvalsh(lagged + lagged.T)[-1]),
        max((frame[:, lag:] * frame[:, :-lag]).sum() for lag in range(2, 15)),
        *(power.sum(axis=0).max(), power.max()),
    ]
    assert SerialCorrelation().observe(frame) == pytest.approx(expected, rel=1e-4)


def smallest_step_seen(n, k, slope, blocks):
    """By bisection, for steps in the last score of one seeded sample."""
    noise = lfilter([1], [1, -slope], np.random.default_rng(0).standard_normal((k, n)))
    steps, low, high = np.outer(np.eye(k)[-1], np.arange(n) * blocks // n % 2), 0, 64
    while high - low > 1e-3:
        middle = (low + high) / 2
        seen = comes_in_blocks(whitening(noise + middle * steps).frame)
        low, high = (low, middle) if seen else (middle, high)
    return high


@pytest.mark.parametrize(
    ("design", "step"),
    [
        ((40, 4, 0, 2), 7.214),
        ((120, 4, 0, 3), 4.651),
        ((120, 5, 0, 2), 2.617),
        ((240, 12, 0, 6), 47.103),
        ((2000, 3, 0, 2), 1.984),
        ((300, 2, 0.45, 2), 3.847),
        ((300, 2, 0.6, 2), 4.922),
    ],
    ids=str,
)
def test_the_thresholds_for_blocks_have_not_moved(design, step):
    """They were calibrated together; after a change, measure the sizes under dependence again."""
    assert smallest_step_seen(*design) == pytest.approx(step, abs=0.005)


def test_dependent_gaussian_rows_seldom_pass_for_blocks():
    samples = lfilter([1], [1, -0.6], np.random.default_rng(0).standard_normal((300, 4, 60)))
    assert sum(comes_in_blocks(whitening(each).frame) for each in samples) <= 6


@pytest.mark.slow
@pytest.mark.parametrize("design", designs.SEASONAL)
def test_size_under_a_season(design):
    def pvalue(rng):
        table = half_dated(designs.SEASONAL[design](rng), rng)
        return gc.gaussianity_test(table, n_null=99, rng=rng).pvalue

    share = rejection_rate(pvalue, 400)
    assert_size(share, 400)
    assert share >= 0.025


@pytest.mark.slow
@pytest.mark.parametrize("design", ["s = 10"])
def test_power_under_a_season(design):
    def pvalue(rng):
        table = designs.dated(designs.SEASONAL[design](rng, skewed=True))
        return gc.gaussianity_test(table, n_null=99, rng=rng).pvalue

    assert rejection_rate(pvalue, 40) >= 0.9
