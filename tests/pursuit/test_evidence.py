"""The verdict's evidence from splits, Mardia's statistics and single columns."""

from itertools import combinations

import numpy as np
import pytest
from scipy import signal, stats

import gofcore as gc
from benchmarks import comparison
from benchmarks.alternatives import ALTERNATIVES, SHAPES
from gofcore.analysis.settings import Settings
from gofcore.base.whitening import whitening
from gofcore.data.convert import as_sample
from gofcore.montecarlo.early_stopping import combination_plain
from gofcore.pursuit import valleys
from gofcore.pursuit.margins import smoothed_shapiro
from gofcore.pursuit.splits import best_split
from gofcore.report.contents import calls
from tests.helpers import assert_size, rejection_rate


def piece(verdict, kind):
    return [each for each in verdict.evidence if each.kind == kind][-1]


def standardised(x):
    return (x - x.mean()) / x.std()


def two_clusters(rng, n=60, d=4):
    values = rng.standard_normal((n, d))
    values[rng.permutation(n)[: round(0.29 * n)], 0] += 7
    return values


def gain_in_likelihood(values, side):
    """Of two Gaussian groups with one covariance, over one group."""
    within = values - np.where(side[:, None], values[side].mean(0), values[~side].mean(0))
    determinants = [np.linalg.slogdet(np.cov(x.T))[1] for x in (values, within)]
    return (determinants[0] - determinants[1]) / 2 - stats.entropy([side.sum(), (~side).sum()])


def test_the_best_split_is_that_of_brute_force():
    rng, hits = np.random.default_rng(0), 0
    sides = [np.isin(np.arange(11), rows) for m in (4, 5) for rows in combinations(range(11), m)]
    for _ in range(10):
        values = rng.standard_normal((11, 2))
        frames = whitening(values.T).frame[None].astype(np.float32)
        found = best_split(frames, [np.array([[1.0, 1.0]]), np.array([[1.0, -1.0]])])[0][0]
        best = max(gain_in_likelihood(values, side) for side in sides)
        assert found <= best + 1e-4
        hits += found > best - 1e-4
    assert hits >= 9


@pytest.mark.parametrize("shape", [(200, 3), (30, 9)])
def test_mardias_statistics_follow_their_definition(shape):
    values = np.random.default_rng(0).exponential(size=shape)
    centred, d = values - values.mean(axis=0), shape[1]
    products = centred @ np.linalg.solve(np.cov(values.T, bias=True), centred.T)
    verdict = gc.gaussianity_test(values, k=d, n_null=1)
    kurtosis = (np.diag(products) ** 2).mean() - d * (d + 2)
    found = [piece(verdict, f"overall {x}").statistic for x in ("skewness", "heavy tails")]
    assert found == pytest.approx([(products**3).mean(), kurtosis], rel=1e-4)


def test_the_columns_statistic_is_shapiro_and_wilks_without_the_steps_of_rounding():
    rng = np.random.default_rng(0)
    skewed, rounded = rng.gamma(4, size=2000), (rng.standard_normal(2000) / 0.4).round()
    whole = [2000 * (1 - stats.shapiro(x).statistic) for x in (skewed, rounded)]
    assert smoothed_shapiro(standardised(skewed)) == pytest.approx(whole[0], rel=0.02)
    assert smoothed_shapiro(standardised(rounded)) < 3 < 20 < whole[1]


def test_valleys_have_scipys_prominences():
    rng = np.random.default_rng(0)
    for heights in rng.integers(0, 6, (50, 40)).astype(float):
        places, found = signal.find_peaks(-heights, prominence=0)
        assert valleys._dips(heights) == list(zip(found["prominences"], places, strict=True))


@pytest.mark.parametrize(
    ("shape", "options"),
    [((40, 3), {}), ((30, 14), {"k": 3}), ((30, 6), {"k": 2, "adjust": np.arange(30) ** 3})],
    ids=["narrow", "wide", "wide and adjusted"],
)
@pytest.mark.slow
def test_the_null_of_the_columns_is_that_of_fresh_gaussian_tables(shape, options):
    """Whatever their covariance, the ranks of the statistics among their own null are uniform."""
    rng = np.random.default_rng(0)
    mixing = rng.standard_normal((shape[1],) * 2) + 1
    verdicts = [
        gc.gaussianity_test(
            rng.standard_normal(shape) @ mixing,
            n_null=24,
            rng=seed % 50,
            dependence="none",
            **options,
        )
        for seed in range(200)
    ]
    for kind in ("single column", "all columns"):
        ranks = np.array([round(25 * piece(each, kind).pvalue) - 1 for each in verdicts])
        assert stats.chisquare(np.bincount(ranks // 5, minlength=5)).pvalue > 0.001


def test_the_statistics_of_one_replicate_are_of_one_sample():
    """With one leading column, that column's statistic must go with the skewness of the frame."""
    rng = np.random.default_rng(0)
    values = rng.standard_normal((80, 1)) + 0.1 * rng.standard_normal((80, 6))
    verdict = gc.gaussianity_test(values, k=1, n_null=199)
    nulls = (piece(verdict, kind).null_distribution for kind in ("single component", "all columns"))
    assert stats.spearmanr(*nulls).statistic > 0.6


def test_the_same_holds_for_a_wide_table_with_a_season():
    rng = np.random.default_rng(0)
    values = signal.lfilter([1], [1, 0, 0, 0, -0.8], rng.standard_normal((80, 8)), axis=0)
    values = values[:, :1] + 0.1 * values
    verdict = gc.gaussianity_test(values, k=1, dependence="serial", n_null=199)
    nulls = [piece(verdict, kind).null_distribution for kind in ("single column", "all columns")]
    # Only the columns' parts within the one score are tested, and those are all the same.
    assert nulls[1] == pytest.approx(8 * nulls[0], rel=1e-3)


def test_clusters_of_one_to_three_are_found_and_named():
    rng = np.random.default_rng(0)
    columns = ["income", "b", "c", "d"]
    headlines = [
        gc.gaussianity_test(gc.Table(two_clusters(rng), columns)).headline() for _ in range(20)
    ]
    assert all(each.startswith("Evidence") for each in headlines)
    assert sum("two clusters in the column income" in each for each in headlines) >= 18


def test_rotated_clusters_keep_their_direction_and_scores():
    rng = np.random.default_rng(0)
    values = two_clusters(rng)
    table = values @ stats.ortho_group.rvs(4, random_state=rng)
    found = gc.gaussianity_test(table).strongest
    assert found.departure == "clusters"
    assert abs(np.corrcoef(found.scores, values[:, 0])[0, 1]) > 0.99
    assert standardised(table @ found.direction) == pytest.approx(found.scores)
    removed = gc.decompose(table).scores
    assert abs(np.corrcoef(removed[:, 0], values[:, 0])[0, 1]) > 0.95


@pytest.mark.parametrize("width", [5, 60])
def test_a_skewed_column_is_named_also_in_a_wide_table(width):
    rng = np.random.default_rng(0)
    values = np.c_[rng.standard_normal((150, width - 1)), rng.exponential(size=150)]
    verdict = gc.gaussianity_test(gc.Table(values, [*range(width - 1), "income"]), n_null=199)
    assert verdict.headline().endswith("the column income is skewed.")
    assert verdict.strongest.scores == pytest.approx(standardised(values[:, -1]), abs=1e-3)
    assert verdict.strongest.direction == pytest.approx(np.eye(width)[-1], abs=1e-3)


@pytest.mark.parametrize("shape", [(40, 10), (100, 21), (400, 4)])
@pytest.mark.parametrize("law", ["lognormal", "t", "uniform"])
@pytest.mark.slow
def test_samples_with_one_mode_are_seldom_said_to_have_clusters(law, shape):
    rng = np.random.default_rng(0)
    draw = {
        "lognormal": lambda: np.exp(rng.normal(0, 0.7, shape) + rng.normal(0, 0.5, (shape[0], 1))),
        "t": lambda: rng.standard_normal(shape) / np.sqrt(rng.chisquare(3, (shape[0], 1))),
        "uniform": lambda: rng.random(shape),
    }[law]
    headlines = [gc.gaussianity_test(draw(), n_null=199).headline() for _ in range(20)]
    assert sum("clusters along" in each for each in headlines) <= 2


def test_counts_are_not_called_clusters():
    values = np.random.default_rng(0).standard_normal((200, 3))
    values[:, 1] = np.arange(200) * 7 % 200 // 50
    verdict = gc.gaussianity_test(np.random.default_rng(1).permutation(values))
    assert verdict.headline().endswith("the column x2 takes only four different values.")


def test_a_shell_is_short_tailed_in_many_directions():
    values = np.random.default_rng(0).standard_normal((150, 12))
    verdict = gc.gaussianity_test(values / np.linalg.norm(values, axis=1, keepdims=True))
    assert verdict.headline().endswith("the sample as a whole is light-tailed.")


def test_a_large_sample_stops_once_the_answer_is_plain():
    rng = np.random.default_rng(0)
    skewed = rng.exponential(size=(2001, 2))
    verdict = gc.gaussianity_test(skewed)
    assert (verdict.n_null, verdict.settings["n_null"], verdict.pvalue_text) == (99, 99, "p ≤ 0.01")
    assert gc.explain(skewed).pvalue == verdict.pvalue
    assert gc.gaussianity_test(skewed, n_null=299).n_null == 299
    assert gc.gaussianity_test(skewed[:2000]).n_null == 999
    assert gc.decompose(skewed, level=0.005, n_components=1).steps[0].pvalue <= 0.005


def test_a_report_on_a_large_sample_reaches_a_small_level():
    table = gc.Table(np.random.default_rng(0).exponential(size=(2001, 2)))
    call = calls(as_sample(table), Settings(level=0.005))["verdict"]
    assert call.function(table, **call.keywords).headline(0.005).startswith("Evidence")


def test_stopping_at_a_plain_answer_changes_no_decision():
    rng, changed, stopped = np.random.default_rng(0), 0, 0
    for shift in np.repeat([0, 2, 3, 4, 8], 60):
        null, observed = rng.standard_normal((999, 4)), rng.normal([shift, 0, 0, 0])
        if combination_plain(observed, 0.05)(null[:99]):
            early, full = (gc.montecarlo.combine(observed, x).pvalue for x in (null[:99], null))
            changed += any((early <= level) != (full <= level) for level in (0.01, 0.05, 0.1))
            stopped += 1
    assert changed == 0
    assert stopped > 90


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(60, 4)])
def test_size_on_tables(shape):
    def pvalue(rng):
        values = rng.standard_normal(shape) @ (np.eye(shape[1]) + 0.3)
        return gc.gaussianity_test(values, n_null=199, rng=int(rng.integers(40))).pvalue

    share = rejection_rate(pvalue, 1500)
    assert_size(share, 1500)
    assert share >= 0.03


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_the_mean_power_on_tables_is_the_highest(shape):
    rng = np.random.default_rng(0)
    pvalues = [
        comparison.pvalues(name, shape, rotated, rng)
        for name in ALTERNATIVES
        for rotated in (False, True)
        for _ in range(10)
    ]
    verdict, *others = np.mean(np.array(pvalues) <= 0.05, axis=0)
    assert verdict > max(others) + 0.05
