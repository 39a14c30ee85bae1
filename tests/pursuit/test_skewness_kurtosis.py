import json

import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from benchmarks.studies import default_pvalue
from gofcore.data.bases import BASES
from gofcore.data.convert import as_sample
from gofcore.montecarlo import MonteCarlo
from gofcore.montecarlo.frames import FrameNull
from gofcore.montecarlo.independent import FrameSource
from gofcore.pursuit.skewness_kurtosis import SkewnessKurtosis
from gofcore.pursuit.sweeping import where_strongest
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import whitened_scores
from tests.helpers import assert_power, gaussian_curves, rejection_rate

# Computed independently, from 600 starts in double precision.
MAXIMA = [
    ("gayndah_tmin_1894_2008_wide365", "fourier", 21, 5.4737, 14.4931),
    ("gayndah_tmin_1894_2008_wide365", "fourier", 7, 0.6553, 1.8342),
    ("gayndah_tmin_1894_2008_wide365", "fpca", 7, 0.689, 2.0963),
    ("ibm_1min_prices_2006_2007", "fourier", 21, 11.6057, 26.9443),
    ("australia_fertility_1921_2006", "fourier", 21, 19.5219, 28.1261),
    ("berkeley_growth", "fpca", 6, 3.123, 3.1735),
    ("poblenou_nox", "fourier", 8, 6.3427, 12.4071),
    ("dti_cca_first_visit", "fourier", 11, 1.9616, 5.9577),
]
# 95% quantiles of S and K, computed independently from 20,000 replicates.
CRITICAL = [
    (50, 3, 1.26, 2.826),
    (115, 7, 1.383, 4.153),
    (84, 21, 9.665, 17.933),
    (115, 21, 6.395, 14.77),
    (200, 21, 3.051, 10.132),
    (450, 21, 1.047, 5.412),
]


@pytest.mark.parametrize(("file", "basis", "k", "skewness", "kurtosis"), MAXIMA)
def test_maxima_match_the_reference(reference, file, basis, k, skewness, kurtosis):
    result = gc.pursuit_test(
        gc.read(reference / f"curves/{file}.csv"), basis=basis, k=k, n_null=9, gaps="linear"
    )
    assert result.skewness.statistic == pytest.approx(skewness, rel=1e-3)
    assert result.kurtosis.statistic == pytest.approx(kurtosis, rel=1e-3)


@pytest.mark.parametrize(("n", "k", "skewness", "kurtosis"), CRITICAL)
@pytest.mark.slow
def test_null_matches_the_reference_quantiles(n, k, skewness, kurtosis):
    tails = (
        MonteCarlo(4000).run(FrameNull(SkewnessKurtosis(), FrameSource(n, k, None)))
        > [skewness, kurtosis]
    ).mean(axis=0)
    error = np.sqrt(0.05 * 0.95 * (1 / 4000 + 1 / 20_000))
    assert np.abs(tails - 0.05).max() < 3 * error


@pytest.mark.parametrize("seed", range(12))
def test_maxima_match_a_scan_of_the_circle(seed):
    rng = np.random.default_rng(seed)
    x = (rng.uniform, rng.exponential, rng.normal)[seed % 3](size=(40, 2))
    angles = np.linspace(0, np.pi, 20_000)
    y = x @ [np.cos(angles), np.sin(angles)]
    result = gc.pursuit_test(x, n_null=9)
    assert result.skewness.statistic == pytest.approx((stats.skew(y) ** 2).max(), rel=1e-4)
    assert result.kurtosis.statistic == pytest.approx(np.abs(stats.kurtosis(y)).max(), rel=1e-4)


@pytest.mark.parametrize("basis", BASES)
def test_the_direction_is_a_unit_curve_that_gives_the_statistic(basis):
    curves = gaussian_curves(np.random.default_rng(1))
    found = gc.pursuit_test(curves, basis=basis, k=7, n_null=9).skewness
    projected = np.trapezoid(curves.values * found.direction, curves.grid)
    assert np.trapezoid(found.direction**2, curves.grid) == pytest.approx(1)
    assert stats.skew(projected) ** 2 == pytest.approx(found.statistic, rel=1e-5)
    assert np.allclose(stats.zscore(projected), found.scores)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e4), (1e-90, 0)])
def test_shift_and_scale_change_nothing(basis, scale, shift):
    curves = gaussian_curves(np.random.default_rng(2))
    moved = gc.Curves(curves.values * scale + shift * np.cos(curves.grid), curves.grid)
    before, after = (gc.pursuit_test(each, basis=basis, k=9) for each in (curves, moved))
    assert after.pvalue == before.pvalue
    sweeps = [gc.sweep(each, basis=basis, k_max=7, n_null=99) for each in (curves, moved)]
    assert np.array_equal(sweeps[0].adjusted_pvalues, sweeps[1].adjusted_pvalues)
    assert after.kurtosis.statistic == pytest.approx(before.kurtosis.statistic, rel=1e-5)
    assert np.allclose(after.skewness.direction, before.skewness.direction, atol=0.02)


@pytest.mark.parametrize("basis", ["fpca"])
@pytest.mark.slow
def test_size(basis):
    def pvalue(rng):
        return default_pvalue(gc.pursuit_test, gaussian_curves(rng), rng, basis=basis, k=7)

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


@pytest.mark.parametrize("basis", ["fpca"])
@pytest.mark.slow
def test_size_of_the_sweep(basis):
    def pvalue(rng):
        # The B-spline null belongs to one sample, so each gets a short one of its own.
        if basis == "bspline":
            return gc.sweep(gaussian_curves(rng), basis=basis, k_max=5, n_null=39, rng=rng).pvalue
        return default_pvalue(gc.sweep, gaussian_curves(rng), rng, basis=basis, k_max=5)

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


@pytest.mark.parametrize("test", [gc.ghhk_test, gc.max_test])
@pytest.mark.slow
def test_size_of_the_comparators(test):
    rate = rejection_rate(lambda rng: default_pvalue(test, gaussian_curves(rng), rng), 2000)
    assert 0.035 <= rate <= 0.065


@pytest.mark.slow
@pytest.mark.parametrize(
    ("alternative", "percent", "error"), [("L1", 39.5, 3.5), ("L3", 78.5, 2.9), ("M10", 40.5, 3.5)]
)
def test_power(alternative, percent, error):
    def pvalue(rng):
        curves = gc.simulate_curves(450, alternative=alternative, rng=rng)
        # One long null serves all samples; its own error moves the size by a third of a point.
        return gc.pursuit_test(curves, basis="fourier", k=21, dependence="none", n_null=4999).pvalue

    assert_power(rejection_rate(pvalue, 300), 300, percent, error)


@pytest.mark.parametrize(
    ("test", "options", "least"),
    [
        (gc.sweep, {"basis": "fourier", "k_max": 7}, 0.95),
        (gc.ghhk_test, {}, 0.95),
        (gc.max_test, {}, 0.95),
    ],
)
@pytest.mark.slow
def test_power_on_three_heavy_tailed_coefficients(test, options, least):
    def pvalue(rng):
        return test(gc.simulate_curves(450, alternative="L3", rng=rng), **options).pvalue

    assert rejection_rate(pvalue, 150) >= least


def test_comparators_match_scipys_jarque_bera():
    curves = gaussian_curves(np.random.default_rng(3))
    each = stats.jarque_bera(
        whitened_scores(as_sample(curves), ScoreOptions(k=4)).z, axis=0
    ).statistic
    ghhk, largest = gc.ghhk_test(curves, k=4), gc.max_test(curves, k=4)
    assert (ghhk.statistic, largest.statistic) == pytest.approx((each.sum(), each.max()))
    assert ghhk.asymptotic_pvalue == pytest.approx(stats.chi2.sf(each.sum(), 8))
    assert largest.asymptotic_pvalue == pytest.approx(1 - stats.chi2.cdf(each.max(), 2) ** 4)


@pytest.mark.parametrize("basis", [*BASES, "table"])
def test_the_sweep_is_the_test_at_every_k(basis):
    data = gaussian_curves(np.random.default_rng(4))
    if basis == "table":
        data, basis = data.values[:, ::5], "fpca"
    result = gc.sweep(data, basis=basis, k_max=6)
    singly = [gc.pursuit_test(data, basis=basis, k=k).pvalue for k in range(1, 7)]
    assert list(result.k) == [1, 2, 3, 4, 5, 6]
    # B-splines use other replicates: allow three standard errors of a difference.
    tolerance = 3 * np.sqrt(0.5 / 999) if basis == "bspline" else 0.0011
    assert result.pvalues == pytest.approx(singly, abs=tolerance)
    assert (result.adjusted_pvalues >= result.pvalues).all()


def test_results_print_and_serialise():
    result = gc.pursuit_test(gc.load_example("tecator"), k=21, n_null=99)
    assert "p ≤ 0.01" in str(result)
    plain = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert plain["skewness"]["statistic"] == result.skewness.statistic
    assert (plain["format"], plain["settings"]["k"]) == (1, 21)


def test_the_strength_jumps_at_the_dimension_that_brings_the_evidence():
    values = np.random.default_rng(0).standard_normal((400, 6))
    values[:, 3] = np.random.default_rng(1).exponential(size=400)
    curves = gc.Curves(values * 0.4 ** np.arange(6))
    result, paper = gc.sweep(curves, n_null=999), gc.pursuit_test(curves, k=4).skewness
    assert result.skewness_strength[:3].max() < 1.2 < 3 < result.skewness_strength[3]
    assert "rises most at k = 4." in where_strongest(result, 0.05)
    by_hand = np.sqrt(paper.statistic / np.quantile(paper.null_distribution, 0.95))
    assert result.skewness_strength[3] == pytest.approx(by_hand, rel=0.03)
