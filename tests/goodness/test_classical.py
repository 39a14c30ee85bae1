from functools import partial

import numpy as np
import pytest
from scipy import stats
from sklearn.datasets import load_iris

import gofcore as gc
from benchmarks.studies import default_pvalue
from gofcore.analysis.catalogue import GAUSSIANITY, compare
from gofcore.goodness.classical import CLASSICAL
from tests.helpers import rejection_rate


# From R's psych 2.2.9 (mardia) and energy 1.7.11 (mvnorm.e), and pingouin 0.7.0.
@pytest.mark.parametrize(
    ("n", "b1", "b2", "energy", "henze_zirkler"),
    [
        (50, 2.89860909, 25.48676498, 1.203396703, 0.948845316),
        (150, 2.643634774, 23.424184186, 2.435936716, 2.3363942),
    ],
)
def test_iris_matches_outside_implementations(n, b1, b2, energy, henze_zirkler):
    ours = {
        name: gc.classical_test(load_iris().data[:n], test=name, n_null=9) for name in CLASSICAL
    }
    unbiased = (n - 1) / n  # psych divides the covariance by n - 1, Mardia by n
    assert ours["mardia"].skewness * unbiased**3 == pytest.approx(b1)
    assert ours["mardia"].kurtosis * unbiased**2 == pytest.approx(b2)
    assert ours["energy"].statistic == pytest.approx(energy)
    assert ours["henze_zirkler"].statistic == pytest.approx(henze_zirkler)


def test_one_variable_matches_scipy():
    x = load_iris().data[:, 1]
    ours, theirs = (
        gc.classical_test(x, test="shapiro", n_null=9999, dependence="none"),
        stats.shapiro(x),
    )
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=0.015)
    anderson = stats.goodness_of_fit(stats.norm, x, n_mc_samples=2).statistic
    assert gc.classical_test(x, test="anderson").statistic == pytest.approx(anderson)


@pytest.mark.parametrize("name", CLASSICAL)
@pytest.mark.slow
def test_size_and_power(name):
    def pvalue(sample, rng):
        return default_pvalue(partial(gc.classical_test, test=name), sample.cumsum(axis=1), rng)

    assert (
        0.035
        <= rejection_rate(lambda rng: pvalue(rng.standard_normal((50, 3)), rng), 2000)
        <= 0.065
    )
    assert rejection_rate(lambda rng: pvalue(rng.lognormal(size=(50, 3)), rng), 50) > 0.85


def test_a_test_that_does_not_apply_says_why_and_the_others_run():
    wide = gc.Table(np.random.default_rng(0).standard_normal((30, 40)))
    rows = {name: compare(name, wide, 0.05, n_null=19).row() for name in GAUSSIANITY}
    assert "too large for 30 rows" in rows.pop("divergence")["Good at"]
    assert all(row["Evidence"] for row in rows.values())
