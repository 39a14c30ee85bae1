"""Rounding, visits off schedule, gaps and gross values must not make findings of their own."""

import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from benchmarks import designs, false_alarms
from gofcore.data.bases import BASES
from gofcore.data.convert import as_sample
from gofcore.scores.completion import completed
from tests.helpers import ROOT, assert_size, rejection_rate


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("basis", BASES)
def test_the_default_k_stops_before_rounding_error_and_says_so(basis):
    curves = false_alarms.saved(6, np.random.default_rng(0))
    verdict = gc.gaussianity_test(curves, basis=basis, n_null=19)
    assert 4 <= verdict.settings["k"] <= 10  # they were smoothed by ten splines
    assert f"k was lowered from 21 to {verdict.settings['k']}: each further" in said(verdict)


def test_a_given_k_is_honoured_with_a_warning():
    curves = false_alarms.saved(4, np.random.default_rng(0))
    whole, enough = (gc.gaussianity_test(curves, k=k, n_null=99) for k in (21, 10))
    assert (whole.settings["k"], whole.pvalue) == (21, 0.01)
    assert "takes in 11 directions with under 0.001% of the variance" in said(whole)
    assert enough.warnings == ()
    assert enough.pvalue == gc.gaussianity_test(curves, n_null=99).pvalue


def test_the_floor_rises_to_the_error_of_the_digits_that_were_saved():
    curves = false_alarms.saved(4, np.random.default_rng(0), mean=100)
    assert 7 <= gc.gaussianity_test(curves, n_null=1).settings["k"] <= 10
    unrounded = gc.Curves(curves.values + 1e-7 * np.random.default_rng(1).random(50))
    assert gc.gaussianity_test(unrounded, n_null=1).settings["k"] > 10


def test_fewer_splines_still_cover_the_whole_curve():
    rng = np.random.default_rng(0)
    curves = designs.process("smooth", 90, 50, rng)
    bump = 6 * np.exp(-(((curves.grid - 1) / 0.25) ** 2) / 2) * (rng.random((90, 1)) < 1 / 3)
    verdict = gc.gaussianity_test(gc.Curves(curves.values + bump), basis="bspline", n_null=99)
    assert 6 <= verdict.settings["k"] < 21
    assert "two clusters" in verdict.headline()


def test_a_long_tables_sparse_column_is_tested():
    values = np.random.default_rng(0).standard_normal((1000, 3))
    values[:, 2] = np.where(np.arange(1000) % 5, np.nan, np.exp(2 * values[:, 2]))
    assert "the column x3" in gc.gaussianity_test(values, n_null=99).headline()


@pytest.mark.parametrize("split", [gc.decompose, gc.discover])
def test_the_parts_add_up_to_every_observed_value(split):
    table = false_alarms.gappy_table([0, 0, 0, 0.95], np.random.default_rng(0)).values.copy()
    table[5, 1] = 1e9
    late = false_alarms.off_schedule(30, 0.4, np.random.default_rng(0))
    for data in (gc.Table(table), late):
        parts, seen = split(data, n_components=1, n_null=19), ~np.isnan(data.values)
        whole = parts.gaussian.values + parts.non_gaussian.values
        assert whole[seen] == pytest.approx(data.values[seen])
        assert "are constant" not in said(parts)


def test_rounded_curves_get_no_outliers():
    rng = np.random.default_rng(0)
    found = [gc.discover(false_alarms.saved(6, rng), n_components=0) for _ in range(10)]
    assert sum(len(each.outliers) > 0 for each in found) <= 1


def test_a_rounded_total_is_named():
    verdict = gc.gaussianity_test(false_alarms.with_total(np.random.default_rng(0)), n_null=19)
    assert verdict.settings["k"] == 4
    assert "combinations of earlier ones up to rounding: x5" in said(verdict)


def test_the_file_of_visits_is_tested_as_by_visit():
    path = ROOT / "tests/forms/gaussian_visits_few_off_schedule.csv"
    verdict = gc.gaussianity_test(gc.read(path))
    assert verdict.pvalue > 0.05
    assert verdict.warnings == (
        "Times that nearly agree were tested as one: 8.52 as 8.5, 9.02 as 9 and 9.77 as 9.75.",
    )


def test_a_value_off_schedule_moves_along_its_own_curve():
    slopes, grid = np.arange(1.0, 13)[:, None], np.array([0, 1, 1.2, 2, 3])
    values = slopes * grid
    values[:3, 1] = values[3:, 2] = np.nan
    assert completed(as_sample(gc.Curves(values, grid))).data.matrix == pytest.approx(slopes * grid)


def test_neighbouring_points_of_an_uneven_grid_stay_apart():
    grid = np.array([0, 1, 1.01, 2, 3])
    values = np.random.default_rng(0).standard_normal((40, 5))
    values[:5, 1] = values[5:10, 2] = np.nan
    whole, seen = completed(as_sample(gc.Curves(values, grid))).data, ~np.isnan(values)
    assert np.array_equal(whole.matrix[seen], values[seen])


def test_no_point_or_column_is_drawn_from_a_few():
    rng = np.random.default_rng(0)
    curves = gc.gaussianity_test(false_alarms.rare_points(rng), n_null=19)
    table = gc.gaussianity_test(false_alarms.gappy_table([0, 0, 0, 0.95], rng), n_null=19)
    assert (curves.settings["k"], table.settings["k"]) == (9, 3)
    assert "Too few curves were seen at 3 points" in said(curves)
    assert "Too few rows have a value in x4" in said(table)


def test_k_falls_gradually_as_more_is_missing():
    samples = (false_alarms.missing(x, np.random.default_rng(0)) for x in (0.2, 0.4, 0.49, 0.51))
    verdicts = [gc.gaussianity_test(each, n_null=1) for each in samples]
    k = [each.settings["k"] for each in verdicts]
    assert 16 == k[0] > k[1] > k[2] >= k[3] >= k[2] - 2
    assert "49% of the values are missing" in said(verdicts[2])


def gappy(rng, shape=(80, 4), share=0.2):
    values = rng.standard_t(8, shape) @ (np.eye(shape[1]) + 0.3)
    return np.where(rng.random(shape) < share, np.nan, values)


@pytest.mark.parametrize("kind", [gc.Table, gc.Curves])
@pytest.mark.parametrize("adjusted", [False, True])
def test_with_gaps_the_order_of_the_rows_changes_nothing(kind, adjusted):
    rng = np.random.default_rng(0)
    values, arm, order = gappy(rng, (80, 6), 0.1), rng.choice([*"abc"], 80), rng.permutation(80)
    first, second = (
        gc.gaussianity_test(
            kind(values[rows]), adjust=arm[rows] if adjusted else None, dependence="none", n_null=99
        )
        for rows in (np.arange(80), order)
    )
    statistics = [[each.statistic for each in x.evidence] for x in (first, second)]
    assert statistics[1] == pytest.approx(statistics[0], rel=1e-3)
    assert adjusted or first.pvalue == second.pvalue  # a design's null has its own order


def test_the_error_of_the_pvalue_covers_the_drawing():
    rng, spreads, errors = np.random.default_rng(0), [], []
    for values in (gappy(rng) for _ in range(4)):
        verdicts = [gc.gaussianity_test(values, n_null=199, rng=20 * seed) for seed in range(8)]
        spreads.append(np.var([each.pvalue for each in verdicts], ddof=1))
        errors.append(np.mean([each.pvalue_error**2 for each in verdicts]))
    assert np.mean(spreads) > 4 * 0.25 / 199  # far more than the replicates alone can make
    assert np.mean(errors) == pytest.approx(np.mean(spreads), rel=0.6)


def test_the_headline_says_when_other_draws_give_the_other_answer():
    verdict = gc.gaussianity_test(gappy(np.random.default_rng(0)), n_null=199)
    others = sorted(verdict._redrawn_pvalues)
    assert "other imputations of the missing values" in verdict.headline(level=others[4])
    assert "other plausible" not in verdict.headline(level=(1 + others[-1]) / 2)


@pytest.mark.parametrize("gross", [100, 1e20])
@pytest.mark.parametrize("kind", ["table", "rough", "smooth"])
def test_one_gross_cell_does_not_enter_the_other_rows_gaps(kind, gross):
    rng = np.random.default_rng(0)
    whole = designs.process("rough" if kind == "table" else kind, 80, 12, rng).values
    missing = rng.random(whole.shape) < 0.05
    missing[3], missing[10:20, 2] = False, True
    values = np.where(missing, np.nan, whole)
    spoiled, container = values.copy(), gc.Table if kind == "table" else gc.Curves
    spoiled[3, 2] = gross
    clean, dirty = (
        completed(as_sample(container(x))).data.matrix - whole for x in (values, spoiled)
    )
    assert dirty[10:20, 2].std() < 2.5 * clean[10:20, 2].std()


@pytest.mark.parametrize("gross", [1e3, 1e20, -1e300])
@pytest.mark.parametrize("kind", [gc.Curves, gc.Table])
def test_one_gross_cell_hides_neither_outliers_nor_groups(kind, gross):
    rng = np.random.default_rng(0)
    values = designs.process("rough", 120, 10, rng).values + 8 * rng.integers(2, size=(120, 1))
    values[5, 2] += 9
    values[20, 7] = gross
    found = gc.discover(kind(values), n_components=0)
    assert (found.settings["k"], list(found.outliers), found.n_clusters) == (10, [5, 20], 2)
    assert (f"{gross:g} in {found.gaussian.noun} '21'" in said(found)) == (gross != 1e3)


@pytest.mark.parametrize("form", [pd.Categorical, pd.CategoricalIndex])
def test_categorical_codes_are_a_factor_in_any_container(form):
    rng = np.random.default_rng(0)
    codes, values = rng.integers(3, size=60), rng.standard_normal((60, 3))
    given, as_text = (
        gc.pursuit_test(values, adjust=x, n_null=1).skewness.statistic
        for x in (form(codes), codes.astype(str))
    )
    assert given == pytest.approx(as_text)


# benchmarks/long_checks.py has the others.
IN_CI = [
    "Smoothed, 6 digits, bspline basis",
    "Smoothed, 4 digits, values around 100",
    "Smooth trials, after `normalise_time`",
    "A table with its rounded total",
    "A table rounded to 0.4σ, n = 300",
    "Visits off schedule, n = 30",
    "Three points seen in 4 curves of 60",
    "Curves with 49% missing",
    "The same with one column 95% missing",
]


@pytest.mark.slow
@pytest.mark.parametrize("case", IN_CI)
def test_size(case):
    make, options = false_alarms.CASES[case]

    def pvalue(rng):
        return gc.gaussianity_test(make(rng), n_null=39, rng=rng, **options).pvalue

    assert_size(rejection_rate(pvalue, 100), 100)
