from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import gofcore as gc
from benchmarks import designs, real_samples
from benchmarks.studies import default_pvalue
from gofcore.data.convert import as_sample
from gofcore.scores.completion import completed
from tests.helpers import ROOT, assert_power, assert_size, rejection_rate


def gappy(rng, kind="smooth", pattern="1% scattered", n=80, m=30):
    return designs.with_gaps(designs.process(kind, n, m, rng), pattern, rng)


def test_draws_follow_the_conditional_normal_law():
    values = np.random.default_rng(0).multivariate_normal([0, 5], [[1, 1.6], [1.6, 4]], 6000)
    values[:2000, 1] = np.nan
    first, drawn = completed(as_sample(gc.Table(values))).data.matrix[:2000].T
    slope, intercept = np.polyfit(first, drawn, 1)
    assert (slope, intercept) == pytest.approx((1.6, 5), abs=0.1)
    assert np.var(drawn - 1.6 * first) == pytest.approx(4 - 1.6**2, rel=0.12)


@pytest.mark.parametrize("pattern", designs.PATTERNS)
@pytest.mark.parametrize("shape", real_samples.SHAPES)
def test_curves_of_low_rank_are_recovered_and_observed_values_stay(pattern, shape):
    rng = np.random.default_rng(0)
    whole = designs.process("rank 5", *shape, rng)
    holed = designs.with_gaps(whole, pattern, rng)
    values, seen = completed(as_sample(holed)).data.matrix, ~np.isnan(holed.values)
    assert np.array_equal(values[seen], whole.values[seen])
    assert np.abs(values - whole.values).max() < 0.01


def test_it_says_what_was_drawn_lowered_and_left_out():
    curves = gappy(np.random.default_rng(0))
    values = curves.values.copy()
    values[4], values[9, 1:], values[11, 8:], values[:, -1] = np.nan, np.nan, np.nan, np.nan
    result = gc.gaussianity_test(replace(curves, values=values), k=19, n_null=19)
    said = " ".join(result.warnings)
    for words in ("Left out 2 curves, too empty to use: 5 and 10", "in those labelled 12"):
        assert words in said
    assert "Too few curves were seen at 1 point (1)" in said
    assert "too little to be told from the filling" in said
    assert result.settings["n"] == 78


def test_the_smooth_gaussian_file_shows_no_evidence_unless_it_is_interpolated():
    curves = gc.read(ROOT / "tests/forms/gaussian_smooth_gaps.csv")
    linear = gc.gaussianity_test(curves, k=20, gaps="linear")
    assert linear.pvalue <= 0.05 < gc.gaussianity_test(curves, k=20).pvalue
    assert "can make smooth Gaussian curves look" in " ".join(linear.warnings)


STEPS = [
    ["fill_gaps"],
    ["bridge"],
    ["difference"],
    [{"step": "resample", "points": 40}],
    ["fill_gaps", "drop_gaps", {"step": "drop", "rows": [2]}, {"step": "smooth", "functions": 20}],
    ["fill_gaps", {"step": "restrict", "start": 0, "stop": 0.8}, "detrend"],
]


@pytest.mark.parametrize("steps", STEPS, ids=str)
@pytest.mark.slow
def test_data_that_a_step_filled_are_protected_too(steps):
    def pvalue(rng, **options):
        prepared = gc.prepare(gc.prepare(gappy(rng), steps[:1]), steps[1:])
        return gc.gaussianity_test(prepared, exclude_rows=[0], n_null=19, rng=rng, **options).pvalue

    assert_size(rejection_rate(pvalue, 100), 100)
    # The default k leaves out much of the interpolation's error, so this sets it.
    assert rejection_rate(lambda rng: pvalue(rng, gaps="linear", k=19), 10) > 0.7


def test_a_copy_with_other_values_does_not_replay_the_preparation():
    filled = gc.prepare(gappy(np.random.default_rng(0)), "fill_gaps")
    other = replace(filled, values=filled.values + 1)
    assert np.array_equal(completed(as_sample(other)).data.matrix, other.values)


# With 1% missing, by covariance and number of curves: percent, and its standard error.
POWER = {
    ("rank 5", 100): (52.3, 2.9),
    ("rank 5", 60): (26.7, 2.6),
    ("smooth", 100): (52.3, 2.9),
    ("smooth", 60): (24.0, 2.5),
    ("rough", 100): (43.7, 2.9),
    ("rough", 60): (23.3, 2.4),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["smooth"])
@pytest.mark.parametrize(("n", "m"), real_samples.SHAPES[1:])
def test_size_and_power(kind, n, m):
    def pvalue(pattern, rng):
        return default_pvalue(gc.gaussianity_test, gappy(rng, kind, pattern, n, m), rng)

    shares = [
        rejection_rate(partial(pvalue, pattern), 100, seed)
        for seed, pattern in enumerate(designs.PATTERNS)
    ]
    assert_size(max(shares), 100)
    assert_size(np.mean(shares), 400)
    rng = np.random.default_rng(0)
    whole, holed = np.mean(
        [np.array(real_samples.gappy_power(kind, n, m, rng)) <= 0.05 for _ in range(100)], axis=0
    )
    assert_power(holed, 100, *POWER[kind, n])
    assert holed >= whole - 0.05


@pytest.mark.slow
@pytest.mark.parametrize("adjusted", [False])
def test_size_on_tables(adjusted):
    def pvalue(rng):
        values = rng.multivariate_normal(np.zeros(5), np.eye(5) + 4, 90) * [1, 10, 1e3, 1, 1e-3]
        arm = np.arange(90) % 3
        values += adjusted * 9 * np.outer(arm == 1, values.std(axis=0))
        values[rng.random(values.shape) < 0.1] = np.nan
        # A null for each sample: one shared by all would add its own error to the rate.
        design = arm.astype(str) if adjusted else None
        return gc.gaussianity_test(values, adjust=design, n_null=19, rng=rng).pvalue

    assert_size(rejection_rate(pvalue, 1000), 1000)
