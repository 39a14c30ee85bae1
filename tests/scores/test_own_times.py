"""Curves at their own times, trials of unequal length, and clocks that drift."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, multivariate_normal

import gofcore as gc
from benchmarks.curve_kinds import at_own_times, at_real_visits, in_two_arms, random_times, seen_at
from gofcore.data.convert import as_sample
from gofcore.io.writing import data_csv
from gofcore.scores.mixed_model import about
from gofcore.scores.own_times import CurveModel, fitted_curves


def sample(n=80, points=(3, 8), case="smooth", seed=0):
    rng = np.random.default_rng(seed)
    return seen_at(random_times(n, *points, rng), case, rng)


def long_text(curves):
    return curves.to_frame().rename_axis("id").rename(columns={"t": "time"}).to_csv()


def model_of(curves):
    return CurveModel.of(as_sample(curves), np.empty((len(curves), 0)))


def test_the_likelihood_and_the_posterior_are_those_of_the_dense_formulas():
    model = model_of(sample(30))
    points, fit, total = about(model.points, *model.mean), model.fit, 0
    for curve in range(30):
        own = points.curve == curve
        splines = fit.splines.at(points.time[own]).toarray()
        mean, loadings = splines @ fit.effects[0, :, 0], splines @ fit.loadings[0]
        covariance = loadings @ loadings.T + fit.noise[0] * np.eye(own.sum())
        total += multivariate_normal(mean, covariance).logpdf(points.value[own])
        gain = loadings.T @ np.linalg.inv(covariance)
        assert fit.means[curve] == pytest.approx(gain @ (points.value[own] - mean), abs=1e-8)
        unseen = np.eye(len(gain)) - gain @ loadings
        assert fit.covariances[curve] == pytest.approx(unseen, abs=1e-8)
    assert fit.likelihood - len(points.value) / 2 * np.log(2 * np.pi) == pytest.approx(total)


def test_the_noise_the_rank_and_a_sharp_mean_are_recovered():
    model = model_of(sample(300, (10, 18), "a sharp mean"))
    t = np.linspace(0.02, 0.98, 49)
    truth = 2 * np.sin(3 * t) + 8 * np.exp(-(((t - 0.3) / 0.04) ** 2))
    assert np.sqrt(model.fit.noise) * model.unit == pytest.approx(0.3, abs=0.015)
    assert len(model.revealed) == 4
    assert model.expected(t).mean(axis=0) == pytest.approx(truth, abs=0.35)


def test_more_points_support_more_scores_and_the_result_says_how_many():
    few, many = (gc.gaussianity_test(sample(100, x), n_null=19) for x in ((1, 2), (10, 18)))
    assert few.settings["k"] < many.settings["k"] == 4
    assert "support 4 scores" in many.warnings[-1]
    assert "support no more" in gc.gaussianity_test(sample(), k=9, n_null=19).warnings[0]


@pytest.mark.parametrize("steps", [[], [{"step": "drop", "rows": [2, 5]}, "power"]], ids=str)
def test_a_file_gives_the_same_scores_with_and_without_points(steps):
    text = long_text(sample(points=(1, 6)))
    steps = [x if x != "power" else {"step": "power", "exponent": 0.5, "offset": 9} for x in steps]
    own, even = (gc.prepare(gc.read(text, points=x), steps) for x in (None, 40))
    assert even.values.shape[1] == 40
    first, second = (gc.gaussianity_test(x, n_null=19).evidence[0] for x in (own, even))
    assert second.statistic == pytest.approx(first.statistic, rel=0.05)


def test_a_large_file_keeps_each_time_without_a_huge_grid():
    curves = sample(900)
    again = gc.read(long_text(curves))
    assert again.values.shape == (900, 50)
    assert np.allclose(again.times, curves.times, equal_nan=True)
    exported = gc.read(io.StringIO(data_csv(curves)))
    assert np.array_equal(exported.times, curves.times, equal_nan=True)
    assert np.array_equal(exported.values, curves.values, equal_nan=True)


def test_a_folder_keeps_its_times_and_honours_points(tmp_path):
    for label, rows in sample(20, (6, 9)).to_frame().groupby(level=0):
        rows.to_csv(tmp_path / f"{label}.csv", index=False)
    own, even = gc.read(tmp_path), gc.read(tmp_path, points=12)
    assert np.count_nonzero(~np.isnan(own.values)) == len(own.grid)
    assert even.values.shape == (20, 12)
    for curves in (own, even):
        assert "times of their own" in gc.gaussianity_test(curves, n_null=19).warnings[-1]


@pytest.mark.slow
def test_a_design_is_fitted_within_the_model():
    rng = np.random.default_rng(0)
    pvalues = np.array([in_two_arms(rng) for _ in range(8)])
    assert pvalues[:, 1].max() <= 0.05 < np.median(pvalues[:, 0])


def test_outliers_and_groups_are_found_and_described_where_they_were_seen():
    curves = sample(150, (4, 8))
    values, times = curves.values.copy(), curves.times.copy()
    values[:50] += 9
    times[70, :4], times[70, 4:], values[70, 4:] = [0.05, 0.1, 0.2, 0.3], np.nan, np.nan
    values[70, :4] = -14
    found = gc.discover(gc.Curves(values, curves.grid, times=times), dependence="none")
    assert found.outliers.tolist() == [70]
    assert curves.grid[found.outlier_details[0].stretch[1]] < 0.32
    assert np.array_equal(found.clusters[:70], [1] * 50 + [0] * 20)
    dots = [x for x in gc.plots.outlier_figure(found).data if x.mode == "markers"]
    assert list(dots[0].x) == [0.05, 0.1, 0.2, 0.3]


def test_the_picture_has_every_point_over_the_fitted_curves():
    curves = sample(40)
    *lines, dots = (trace for trace in curves.plot().data if len(trace.x) > 1)
    assert sorted(dots.y) == sorted(curves.values[~np.isnan(curves.values)])
    assert {trace.mode for trace in lines} == {"lines"}


@pytest.mark.slow
def test_bilirubin_gets_the_logarithm(reference):
    why = gc.explain(gc.read(reference / "variables/pbcseq.csv"), n_null=99)
    assert why.best.remedy == "take logarithms"


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: gc.Curves([[1, 2], [3]], times=[[0, 1], [0, 1]]), "one time for each point"),
        (lambda: gc.Curves([[1, 2], [3]], times=[[0, np.nan], [2]]), "a value without a time"),
        (lambda: gc.gaussianity_test(sample(points=(1, 1))), "seen only once"),
        (lambda: gc.gaussianity_test(sample(5)), "Too few curves"),
        (lambda: gc.gaussianity_test(sample(), gaps="linear"), "too sparse"),
        (lambda: gc.gaussian_process_test(sample()), "too sparse"),
        (lambda: gc.discover(sample(), n_null=19).transform(sample(seed=1)), "Join them"),
    ],
)
def test_refusals_name_a_true_limit(call, said):
    with pytest.raises(gc.InputError, match=said):
        call()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "points"),
    [
        ("smooth", (1, 3)),
        ("a sharp mean", (2, 6)),
    ],
    ids=str,
)
def test_size(case, points):
    rng = np.random.default_rng(0)
    rejected = sum(at_own_times(case, 50, points, rng)[0] <= 0.05 for _ in range(200))
    assert binomtest(rejected, 200, 0.05, "greater").pvalue > 0.001


def check_that_the_size_holds_at_real_visits(reference):
    rng = np.random.default_rng(0)
    rejected = sum(at_real_visits("smooth", rng)[0] <= 0.05 for _ in range(100))
    assert binomtest(rejected, 100, 0.05, "greater").pvalue > 0.001


@pytest.mark.slow
def test_power_against_a_skewed_level():
    rng = np.random.default_rng(0)
    pvalues = [at_own_times("a skewed level", 120, (3, 8), rng)[0] for _ in range(60)]
    assert np.mean(np.array(pvalues) <= 0.05) >= 0.8


def test_trials_of_unequal_length_are_put_on_one_scale_and_keep_their_duration():
    lengths, values = np.arange(20, 41), np.full((21, 40), np.nan)
    for row, length in zip(values, lengths, strict=True):
        row[:length] = length * np.sin(np.linspace(0, np.pi, length))
    trials = gc.Curves(values, np.arange(40) / 100)
    normalised = gc.prepare(trials, "normalise_time")
    expected = np.outer(lengths, np.sin(np.pi * normalised.grid / 100))
    assert normalised.values == pytest.approx(expected, abs=1e-3)
    assert normalised.covariates["duration"].numbers == pytest.approx((lengths - 1) / 100)
    advice = [" ".join(gc.gaussianity_test(x, n_null=19).warnings) for x in (trials, normalised)]
    assert ["normalise_time" in each for each in advice] == [True, False]


@pytest.mark.parametrize("points", [(2, 8), (25, 35)], ids=str)
def test_scattered_curves_are_normalised_and_restricted_without_interpolation(points):
    curves = sample(points=points)
    normalised = gc.prepare(curves, "normalise_time")
    assert np.array_equal(normalised.values, curves.values, equal_nan=True)
    assert set(np.nanmax(normalised.times, axis=1)) == {100}
    early = gc.prepare(curves, {"step": "restrict", "start": 0, "stop": 0.5})
    assert np.array_equal(early.values[~np.isnan(early.values)], curves.values[curves.times <= 0.5])


@pytest.mark.parametrize(("jitter", "snaps"), [(0.01, True), (0.3, False)])
def test_a_drifting_clock_is_snapped_to_its_grid_and_irregular_times_are_not(jitter, snaps):
    rng = np.random.default_rng(0)
    times = 5 * (np.arange(48) + rng.uniform(-0.04, 0.04, (8, 1)) + rng.uniform(0, jitter, (8, 48)))
    values = rng.standard_normal((8, 48))
    frame = pd.DataFrame(
        {"id": np.repeat(range(8), 48), "time": times.ravel(), "y": values.ravel()}
    )
    curves = gc.read(frame.drop(index=70).to_csv(index=False))
    assert any("snapped" in each for each in curves.warnings) == snaps
    if snaps:
        values[1, 22] = np.nan
        assert np.array_equal(curves.grid, 5 * np.arange(48))
        assert np.allclose(curves.values, values, equal_nan=True)


def test_a_long_file_is_known_even_if_many_are_seen_only_once():
    curves = gc.read(long_text(sample(60, (1, 2))))
    assert repr(curves) == "60 curves at their own times, with 1 to 2 points"


def test_normalising_leaves_a_gap_a_gap():
    values = np.random.default_rng(0).standard_normal((8, 41))
    values[3, 10:30] = np.nan
    assert np.allclose(
        gc.prepare(gc.Curves(values), "normalise_time").values, values, equal_nan=True
    )


def test_curves_that_start_at_unlike_parts_of_a_step_are_not_snapped():
    rng = np.random.default_rng(0)
    curves = gc.Curves(rng.random((20, 30)), times=np.arange(30) + rng.random((20, 1)))
    assert len(gc.read(long_text(curves)).grid) == 600


def test_points_does_not_hide_the_gaps_of_a_shared_grid_either():
    rng = np.random.default_rng(0)
    values = rng.standard_normal((60, 20)).cumsum(axis=1)
    values[:, 1:-1][rng.random((60, 18)) < 0.4] = np.nan
    text = pd.DataFrame(values).rename_axis(index="id", columns="time").stack().dropna().to_csv()
    own, even = (gc.read(text, points=x) for x in (None, 39))
    tested = (gc.decompose(x, n_components=0, n_null=19).gaussian.values for x in (own, even))
    assert next(tested) == pytest.approx(next(tested)[:, ::2])
    assert np.allclose(gc.read(io.StringIO(data_csv(even))).values, values, equal_nan=True)


def test_a_step_that_the_model_cannot_follow_is_refused_and_not_dropped():
    curves = sample()
    amounts = gc.Curves(np.exp(curves.values), curves.grid, times=curves.times)
    with pytest.raises(gc.InputError, match="Take logarithms"):
        gc.gaussianity_test(gc.prepare(amounts, [{"step": "resample", "points": 20}, "log"]))


def test_a_single_wild_reading_is_named():
    curves = sample(100, (4, 8))
    values = curves.values.copy()
    values[7, 1] += 8
    wild = gc.Curves(values, curves.grid, times=curves.times)
    assert model_of(curves).wild_readings == []
    assert f"curves: 8 at {curves.times[7, 1]:.4g}." in model_of(wild).wild_readings[0]


def test_dates_become_days_and_a_series_gives_its_labels():
    visits = pd.DataFrame({"id": list("aabbb"), "y": range(5)})
    visits["day"] = pd.Timestamp("2020-02-27") + pd.to_timedelta([1, 4, 0, 2, 9], "D")
    by_id = visits.groupby("id").agg(list)
    curves = gc.Curves(by_id["y"], times=by_id["day"])
    assert (curves.labels, curves.times[1, :3].tolist()) == (("a", "b"), [0, 2, 9])


def test_fitted_curves_do_not_swing_between_visits_that_come_in_clumps(reference):
    curves = gc.read(reference / "variables/pbcseq.csv")
    last_visit = np.where(np.isnan(curves.values), 0, curves.grid).max(axis=1)
    fitted = fitted_curves(as_sample(curves)).matrix[curves.grid <= last_visit[:, None]]
    low, high = np.nanmin(curves.values), np.nanmax(curves.values)
    assert low - (high - low) / 4 < fitted.min() < fitted.max() < high + (high - low) / 4
