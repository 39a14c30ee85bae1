import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from gofcore.goodness.families import FAMILIES
from gofcore.goodness.quadratic_forms import QuadraticForm, cramer_von_mises_law
from gofcore.goodness.randomized import BootstrapNull, cosine_coefficients
from tests.helpers import rejection_rate

LAWS = {
    "normal": stats.norm(3, 2),
    "exponential": stats.expon(scale=4),
    "gamma": stats.gamma(2.5, scale=3),
    "weibull": stats.weibull_min(1.7, scale=5),
    "gumbel": stats.gumbel_r(-2, 3),
    "logistic": stats.logistic(1, 0.1),
    "lognormal": stats.lognorm(0.8, scale=7),
}


@pytest.mark.parametrize(
    ("family", "statistic"), [("normal", "cvm"), ("gamma", "cvm"), ("normal", "ks")]
)
@pytest.mark.slow
def test_size(family, statistic, monkeypatch):
    # The bootstrap shown beside the test and the extra draws do not enter its p-value.
    monkeypatch.setattr("gofcore.goodness.randomized.ShapedBootstrapNull.batch", 1)
    monkeypatch.setattr("gofcore.goodness.randomized._OTHER_DRAWS", 0)

    def pvalue(rng):
        x = LAWS[family].rvs(100, random_state=rng)
        return gc.randomized_test(x, family=family, statistic=statistic, n_null=1, rng=rng).pvalue

    rate = rejection_rate(pvalue, 2000)
    assert 0.035 <= rate <= 0.065


@pytest.mark.parametrize("family", FAMILIES)
def test_power_against_two_clusters(family):
    def pvalue(rng):
        x = rng.choice([5, 10], 200) + 0.6 * rng.standard_normal(200)
        return gc.randomized_test(x, family=family, n_null=1, rng=rng).pvalue

    assert rejection_rate(pvalue, 20) >= 0.9


def test_the_bootstrap_matches_scipys():
    x = stats.t(6).rvs(60, random_state=1)
    theirs = stats.goodness_of_fit(
        stats.gumbel_r, x, statistic="cvm", n_mc_samples=999, random_state=np.random.default_rng(0)
    )
    ours = gc.randomized_test(x, family="gumbel")
    assert list(ours.parameters.values()) == pytest.approx(theirs.fit_result.params, rel=1e-5)
    assert stats.ks_2samp(ours.null_distribution, theirs.null_distribution).pvalue > 0.001
    assert not BootstrapNull(60, FAMILIES["gumbel"], (), "cvm").depends_on_data


@pytest.mark.parametrize("family", ["normal", "exponential"])
def test_closed_forms_match_the_general_route(family):
    z, model = np.linspace(0.1, 4, 9), FAMILIES[family]
    assert np.allclose(model.sensitivity(z, ()), model.general_sensitivity(z, ()), atol=1e-6)


def test_the_papers_gammas():
    location_score = FAMILIES["normal"].orthonormal_scores(())[0][0]
    expected = [-0.9484, 0, -0.2407, 0, -0.1306, 0, -0.0880]
    assert cosine_coefficients(location_score, 7) == pytest.approx(expected, abs=1e-4)


def check_that_the_local_power_matches_simulation(monkeypatch):
    monkeypatch.setattr("gofcore.goodness.randomized._OTHER_DRAWS", 0)

    def tangent(u):
        return np.sqrt(2) * np.cos(2 * np.pi * u)

    def pvalue(rng):
        n = 40_000  # the theorem is a limit, and a slow one
        u = rng.random(2 * n)
        kept = u[1.5 * rng.random(2 * n) < 1 + 8 / np.sqrt(n) * tangent(u)][:n]
        return gc.randomized_test(stats.norm.ppf(kept), n_null=1, rng=rng).pvalue

    size, power = gc.local_power(tangent, [0, 8])
    assert size == pytest.approx(0.05)
    assert rejection_rate(pvalue, 400) == pytest.approx(power, abs=3 * 0.5 / 20)


def test_the_finding_says_when_the_noise_hides_what_the_bootstrap_sees():
    prices = gc.load_example("nokia_sanofi").values[:, 0]
    results = [gc.randomized_test(prices, rng=seed) for seed in range(30)]
    assert results[0].bootstrap_pvalue <= 0.05
    outcomes = {(each.pvalue > 0.05, "costs power" in each.summary()) for each in results}
    assert outcomes == {(True, True), (False, False)}


def test_imhof_matches_known_laws():
    x = np.array([0.5, 2.0, 4.0, 7.0])
    form = QuadraticForm(np.full(12, 0.1), shifts=np.eye(12)[0] * 3)
    assert form.sf(x) == pytest.approx(stats.ncx2.sf(10 * x, 12, 9), abs=1e-6)
    quantiles = [cramer_von_mises_law().quantile(p) for p in (0.9, 0.95, 0.99, 0.995)]
    assert quantiles == pytest.approx([0.3473, 0.4614, 0.7435, 0.8694], abs=1e-4)
    assert cramer_von_mises_law().sf(np.array([5.0, 6.3, 1e4])).tolist() == [1e-6] * 3


@pytest.mark.parametrize("family", ["exponential", "gamma", "weibull", "lognormal"])
def test_values_outside_the_support(family):
    with pytest.raises(gc.InputError, match="above 0, but there is -1 in row '3'"):
        gc.randomized_test([2, 1, -1, 4, 5, 3, 8], family=family)
