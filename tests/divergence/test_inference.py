import numpy as np
import pytest
from scipy import signal, stats

import gofcore as gc
from gofcore.base.arrays import angle_between
from gofcore.data.simulate_tables import TRUE_DIRECTIONS
from tests.helpers import assert_size, gaussian_curves, rejection_rate


def convolution(n, rng):
    return rng.exponential(size=(n, 2)) @ [[2, 1], [0, 1.5]] + 0.5 * rng.standard_normal((n, 2))


@pytest.mark.parametrize("options", [{}, {"reference": "t", "df": 8}, {"trim": True}], ids=str)
def test_density_integrates_to_one_and_its_samples_agree(options):
    fit = gc.divergence_pursuit(gc.simulate_table("4.5", 500, rng=0), n_null=99, **options)
    assert fit.n_components >= 1
    x, y = np.linspace(-12, 16, 1401), np.linspace(-5, 8, 1301)
    mesh = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    mass = np.exp(fit.logpdf(mesh)) * (x[1] - x[0]) * (y[1] - y[0])
    assert mass.sum() == pytest.approx(1, abs=0.003)
    draws = fit.sample(100_000, rng=0)
    for corner in [(-1.01, 0.205), (0.01, 0.505), (1.01, 1.505), (-1.51, 3.005)]:
        share = (draws < corner).all(axis=1).mean()
        assert share == pytest.approx(mass[(mesh < corner).all(axis=1)].sum(), abs=0.006)


@pytest.mark.parametrize(
    "draw", [lambda n, rng: gc.simulate_table("4.5", n, rng=rng).values, convolution]
)
@pytest.mark.parametrize("seed", range(3))
def test_density_beats_the_gaussian_fit_on_new_data(draw, seed):
    rng = np.random.default_rng(seed)
    train, new = draw(500, rng), draw(5000, rng)
    gaussian = stats.multivariate_normal(train.mean(axis=0), np.cov(train.T))
    gain = gc.divergence_pursuit(train, n_null=99).logpdf(new).mean() - gaussian.logpdf(new).mean()
    assert gain > 0


@pytest.mark.parametrize("df", [None, 6])
def test_without_directions_the_density_is_the_reference(df):
    x = np.random.default_rng(0).standard_normal((100, 3)) @ np.triu(np.ones((3, 3))) + 4
    mean, covariance = x.mean(axis=0), np.cov(x.T, bias=True)
    law = (
        stats.multivariate_t(mean, covariance * 4 / 6, 6)
        if df
        else stats.multivariate_normal(mean, covariance)
    )
    options = {"reference": "t", "df": df} if df else {}
    fit = gc.divergence_pursuit(x, n_components=0, n_null=1, **options)
    assert np.allclose(fit.logpdf(x), law.logpdf(x))


def test_curves_give_directions_and_samples_on_their_grid():
    curves = gc.load_example("elnino")
    fit = gc.divergence_pursuit(curves, k=3, n_components=1, n_null=19)
    projected = np.trapezoid(curves.values * fit.directions[0], curves.grid)
    assert np.allclose(stats.zscore(projected), fit.scores[:, 0])
    assert np.allclose(
        fit.sample(20_000, rng=0).mean(axis=0), curves.values.mean(axis=0), atol=0.15
    )


def clayton(rng, theta=2):
    return (1 + rng.exponential(size=(200, 2)) / rng.gamma(1 / theta, size=(200, 1))) ** (
        -1 / theta
    )


@pytest.mark.parametrize("options", [{}, {"copula": "t", "df": 4}], ids=str)
@pytest.mark.slow
def test_copula_size(options):
    law = stats.multivariate_t(shape=[[1, 0.6], [0.6, 1]], df=4 if options else np.inf)

    def pvalue(rng):
        table = np.arcsinh(law.rvs(200, random_state=rng)) ** [1, 3]
        return gc.copula_test(table, n_null=19, rng=rng, **options).pvalue

    rate = rejection_rate(pvalue, 500)
    assert 0.025 <= rate <= 0.075


@pytest.mark.parametrize(("copula", "least"), [("gaussian", 0.9)])
@pytest.mark.slow
def test_copula_power(copula, least):
    rate = rejection_rate(
        lambda rng: gc.copula_test(clayton(rng), copula=copula, n_null=99).pvalue, 100
    )
    assert rate >= least


def test_copula_test_sees_only_ranks_and_explains_refusals():
    table = clayton(np.random.default_rng(0))
    statistics = [gc.copula_test(each, n_null=9).statistic for each in (table, np.log(table))]
    assert statistics[0] == pytest.approx(statistics[1])
    assert "tied" in gc.copula_test(table.round(1), n_null=9).warnings[-1]
    with pytest.raises(gc.InputError, match="two varying columns"):
        gc.copula_test(table[:, 0])
    with pytest.raises(gc.InputError, match="same ranks"):
        gc.copula_test(table[:, :1] ** [1, 2])


@pytest.mark.slow
def test_the_cone_covers_the_true_direction():
    covered, radii = [], []
    for seed in range(100):
        table = gc.simulate_table("4.1", 500, rng=seed)
        cone = gc.confidence_cone(table, n_null=99)
        radii.append(cone.radius)
        covered.append(angle_between(cone.scores, table.values @ [1, 1, 0]) <= cone.radius)
    assert np.mean(covered) >= 0.85
    assert np.median(radii) < 20


@pytest.mark.parametrize(
    ("direction", "repetitions", "bounds"),
    [(TRUE_DIRECTIONS["4.4"], 500, (0.025, 0.075)), ([0, 1], 50, (0.8, 1))],
)
@pytest.mark.slow
def test_direction_test_size_and_power(direction, repetitions, bounds):
    def pvalue(rng):
        table = gc.simulate_table("4.4", 200, rng=rng)
        return gc.direction_test(table, direction, n_null=19, rng=rng).pvalue

    assert bounds[0] <= rejection_rate(pvalue, repetitions) <= bounds[1]


def test_regression_of_log_nokia_on_sanofi():
    nokia, sanofi = gc.load_example("nokia_sanofi").values.T
    fit = gc.projection_regression(np.c_[np.log(nokia), sanofi], [0, 1])
    line = stats.linregress(sanofi, np.log(nokia))
    assert (fit.intercepts[0], fit.slopes[0, 0]) == pytest.approx((3.147271, 0.026699), abs=1e-6)
    assert fit.slope_errors[0, 0] == pytest.approx(line.stderr)
    assert fit.intercept_errors[0] == pytest.approx(line.intercept_stderr)
    assert any("Serial" in warning for warning in fit.warnings)


@pytest.mark.parametrize("k", [None, 2, 3, 4])
def test_margins_do_not_reach_the_copula_test_at_any_k(k):
    normal = np.random.default_rng(0).multivariate_normal(np.zeros(4), np.eye(4) + 1, 150)
    plain, bent = (gc.copula_test(each, k=k, n_null=19) for each in (normal, np.exp(normal)))
    assert (bent.statistic, bent.pvalue) == (plain.statistic, plain.pvalue)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["k = 3", "curves", "adjusted"])
def test_copula_size_under_the_options_that_pages_pass(case):
    def pvalue(rng):
        normal = rng.multivariate_normal(np.zeros(4), np.eye(4) + 1, 100)
        data, options = np.exp(normal), {"k": 2 if case == "k = 2" else 3}
        if case == "gaps":
            data[rng.random(data.shape) < 0.05] = np.nan
        if case == "serial":
            data = np.exp(signal.lfilter([0.6], [1, -0.8], normal, axis=0))
        if case == "curves":
            data = gaussian_curves(rng)
        if case == "adjusted":
            options["adjust"] = dose = rng.lognormal(size=100)
            data = normal + dose[:, None]
        return gc.copula_test(data, n_null=19, rng=rng, **options).pvalue

    assert_size(rejection_rate(pvalue, 300), 300)
