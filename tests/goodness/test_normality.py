import numpy as np
import pytest
from scipy import stats
from sklearn.datasets import load_iris

import gofcore as gc
from tests.helpers import assert_size


def test_on_iris_setosa_it_gives_the_published_values():
    """Mardia's are the output of R's MVN in S. Ray's course "Multivariate Probability
    Distributions in R". Henze and Zirkler's are those of pingouin 0.7."""
    table = gc.normality_table(load_iris().data[:50], n_null=19)
    assert list(table.statistic[:3]) == pytest.approx([25.6643445, 1.29499224, 0.94884532])
    assert list(table.pvalue[:3]) == pytest.approx([0.177185884, 0.195322907, 0.04995356])


def test_the_columns_are_scipys_and_keep_their_own_values_where_others_have_gaps():
    values = np.random.default_rng(0).lognormal(size=(60, 4))
    values[:5, 0], values[:, 3] = np.nan, 7
    table = gc.normality_table(gc.Table(values, [*"abcd"]), n_null=19)
    assert list(table.n) == [55, 55, 55, 55, 60, 60, 60]
    for name, column in zip("abc", values.T, strict=False):
        seen = column[~np.isnan(column)]
        theirs = [*stats.shapiro(seen), stats.skew(seen), stats.kurtosis(seen)]
        assert list(
            table.loc[name, ["statistic", "pvalue", "skewness", "kurtosis"]]
        ) == pytest.approx(theirs)
    assert np.isnan(table.pvalue["d"])
    assert "Left out 5 rows with missing values" in table.attrs["warnings"][-1]


@pytest.mark.parametrize(("n", "k"), [(60, 25), (28, 7)])
def test_it_uses_all_columns_where_the_rows_allow_it(n, k):
    table = gc.normality_table(np.random.default_rng(0).standard_normal((n, 25)), n_null=19)
    assert (table.df.iloc[0], len(table)) == (k * (k + 1) * (k + 2) / 6, 28)


def test_its_simulated_pvalue_is_that_of_the_same_test_elsewhere():
    curves = gc.simulate_curves(40, rng=0)
    table = gc.normality_table(curves, n_null=99)
    assert (
        table.simulated_pvalue.iloc[2]
        == gc.classical_test(curves, test="henze_zirkler", n_null=99).pvalue
    )
    assert list(table.index[3:5]) == ["score 1", "score 2"]


@pytest.mark.slow
def test_the_simulated_pvalues_hold_where_the_usual_one_for_kurtosis_does_not():
    rng = np.random.default_rng(0)

    def rates(draw):
        tables = (gc.normality_table(draw(), dependence="none") for _ in range(100))
        return np.mean(
            [each[["pvalue", "simulated_pvalue"]][:3] <= 0.05 for each in tables], axis=0
        )

    size = rates(lambda: rng.standard_normal((60, 20)))
    assert_size(size[:, 1].max(), 100)
    assert size[1, 0] > 0.3
    assert rates(lambda: rng.exponential(size=(60, 3)))[:, 1].min() > 0.8
