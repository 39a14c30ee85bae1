import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gofcore as gc
from benchmarks.papers import cuesta, printed
from gofcore.goodness.edf import distance
from tests.helpers import gaussian_curves, rejection_rate

MIXTURES, PRICES = printed("cuesta_mixtures"), printed("cuesta_black_scholes")


def test_distances_match_scipy():
    x = np.sort(np.random.default_rng(0).standard_normal(40))
    assert distance(stats.norm.cdf(x), "ks") == pytest.approx(stats.kstest(x, "norm").statistic)
    assert distance(stats.norm.cdf(x), "cvm") == pytest.approx(
        stats.cramervonmises(x, "norm").statistic
    )
    fitted = stats.norm.cdf(stats.zscore(x, ddof=1))
    assert distance(fitted, "ad") == pytest.approx(
        stats.goodness_of_fit(stats.norm, x, n_mc_samples=2).statistic
    )


@pytest.mark.parametrize("options", [{}], ids=["ks"])
@pytest.mark.slow
def test_size_on_curves(options):
    def pvalue(rng):
        curves = gaussian_curves(rng, 40, 10)
        return gc.random_projection_test(curves, n_null=19, rng=rng, **options).pvalue

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


@pytest.mark.slow
def test_size_on_a_table_with_known_covariance():
    covariance = np.eye(3) + 1

    def pvalue(rng):
        table = rng.multivariate_normal([1, 2, 3], covariance, 30)
        return gc.random_projection_test(table, covariance=covariance, n_null=19, rng=rng).pvalue

    assert 0.035 <= rejection_rate(pvalue, 2000) <= 0.065


@pytest.mark.slow
def test_size_of_black_scholes():
    assert 0.035 <= rejection_rate(lambda rng: cuesta.pvalue(PRICES[2], 10, 19, rng), 2000) <= 0.065


@pytest.mark.parametrize(
    ("design", "projections"),
    [
        *((MIXTURES[row], k) for row, k in [(0, 5), (7, 2), (11, 10), (13, 1)]),
        (PRICES[5], 10),
    ],
    ids=lambda item: "-".join(list(item.values())[:6]) if isinstance(item, dict) else item,
)
@pytest.mark.slow
def test_power_matches_the_papers_tables(design, projections):
    # With 500 repetitions the standard error is at most 0.022, a third of the allowance.
    rate = rejection_rate(lambda rng: cuesta.pvalue(design, projections, 99, rng), 500)
    assert rate == pytest.approx(float(design[str(projections)]), abs=0.07)


def test_directions_are_fresh_and_the_recorded_seed_repeats_them():
    curves = gc.load_example("elnino")
    first, second = (gc.random_projection_test(curves, n_null=19) for _ in range(2))
    again = gc.random_projection_test(curves, n_null=19, rng=first.settings["rng"])
    assert first.statistic != second.statistic
    assert (again.statistic, again.pvalue) == (first.statistic, first.pvalue)


@pytest.mark.parametrize("price", [0, -2])
def test_prices_must_be_positive(price):
    values = np.random.default_rng(0).lognormal(size=(20, 5))
    values[3, 2] = price
    with pytest.raises(gc.InputError, match=f"above 0, but there is {price} in curve '4'"):
        gc.black_scholes_test(values)


def test_numeric_column_names_are_the_times_of_prices():
    times = np.array([0, 1, 2, 10, 11, 30.0])
    steps = np.random.default_rng(0).standard_normal((40, 6)) * np.sqrt(np.diff(times, prepend=0))
    prices = np.exp(0.01 * steps.cumsum(axis=1))
    framed, plain = (
        gc.black_scholes_test(each, rng=0, n_null=19).statistic
        for each in (pd.DataFrame(prices, columns=times), gc.Curves(prices, times))
    )
    assert framed == plain
