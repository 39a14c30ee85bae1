"""The exact conditions of warnings, notices and offers, and who counts as a driver."""

from dataclasses import replace

import numpy as np
import pytest

import gofcore as gc
from gofcore.data.convert import as_sample
from gofcore.scores.completion import completed
from gofcore.scores.design import design_of, offered_terms, own_columns
from gofcore.scores.diagnostics import rounding
from gofcore.scores.imputation import _solve
from gofcore.scores.influence import Driver, find_drivers, gap_warnings
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import dimension_range, whitened_scores
from gofcore.wording.cautions import Caution

VALUES = np.random.default_rng(0).standard_normal((48, 12))


def test_drivers_are_the_five_farthest_beyond_two_deviations():
    scores, y = whitened_scores(as_sample(gc.Table(VALUES))), np.zeros(48)
    y[:8] = [2, 2.01, -6, 3, -4, 5, 2.5, 1]
    drivers = find_drivers(scores, y)
    assert [each.row for each in drivers] == [2, 5, 4, 3, 6]
    assert drivers[0].share == pytest.approx(6**4 / (y**4).sum())
    assert [each.row for each in find_drivers(scores, y * (np.arange(48) < 2))] == [1]


@pytest.mark.parametrize(("filled", "warns"), [(0.099, False), (0.1, True)])
def test_a_driver_with_a_tenth_filled_in_is_warned_of(filled, warns):
    assert bool(gap_warnings([Driver(0, "a", 3, 0.5, filled)])) == warns


@pytest.mark.parametrize(
    ("levels", "repeats", "warns"), [(10, 2, True), (11, 2, False), (5, 1, False)]
)
def test_rounding_needs_ties_and_steps_of_a_third_of_a_deviation(levels, repeats, warns):
    assert (
        bool(rounding(as_sample(gc.Table(np.repeat(np.arange(levels), repeats)[:, None])))) == warns
    )


@pytest.mark.parametrize(("rounded", "warns"), [(6, False), (7, True)])
def test_curves_are_called_rounded_if_most_points_are(rounded, warns):
    values = np.where(np.arange(12) < rounded, VALUES.round(), VALUES)
    assert bool(rounding(as_sample(gc.Curves(values)))) == warns


def test_only_interpolated_curves_get_the_caution_about_interpolation():
    holed = gc.Curves(np.where(np.arange(48 * 12).reshape(48, 12) % 31, VALUES, np.nan))
    drawn = completed(as_sample(holed)).data
    assert Caution.INTERPOLATION_MISLEADS() in completed(as_sample(holed), "linear").data.warnings
    assert Caution.INTERPOLATION_MISLEADS() not in completed(as_sample(drawn)).data.warnings
    assert completed(as_sample(gc.Table(VALUES, filled=np.full(48, 0.1)))).data.warnings == ()


@pytest.mark.parametrize(("n", "weak"), [(30, False), (29, True)])
def test_fewer_than_three_rows_a_dimension_are_called_few(n, weak):
    scores = whitened_scores(as_sample(gc.Curves(VALUES[:n])), ScoreOptions(k=10))
    assert any("are few for k = 10" in each for each in scores.notices) == weak


def test_the_range_of_k_allows_for_the_design():
    table = gc.Table(VALUES[:16], groups="abcd" * 4)
    assert (dimension_range(as_sample(table)), dimension_range(as_sample(table), "groups")) == (
        (4, 11),
        (3, 8),
    )


@pytest.mark.parametrize("scale", [1e-101, 1e101])
def test_values_whose_squares_cannot_be_computed_are_refused(scale):
    with pytest.raises(gc.InputError, match="change the unit"):
        whitened_scores(as_sample(gc.Table(VALUES * np.append(scale, np.ones(11)))))


def test_smoothing_takes_from_two_splines_to_one_a_point():
    for splines in (2, 12):
        assert (
            whitened_scores(as_sample(gc.Curves(VALUES)), ScoreOptions(smooth=splines)).k == splines
        )
    for splines in (1, 13):
        with pytest.raises(gc.InputError, match="smooth"):
            whitened_scores(as_sample(gc.Curves(VALUES)), ScoreOptions(smooth=splines))


def test_interactions_are_offered_for_factors_with_eight_rows_a_level():
    beside = {"a": [*"xy"] * 24, "b": [*"uvwxyz"] * 8, "c": [*"stuvwxyz"] * 6, "d": VALUES[:, 0]}
    table = gc.Table(VALUES, covariates=beside)
    assert offered_terms(as_sample(table)) == [*"abcd", "trend", "a*b"]
    assert own_columns(as_sample(replace(table, labels=np.arange(48) // 2)))[0] == "labels"
    assert design_of(as_sample(table), table.to_frame()["x1"]).terms == ("x1",)


@pytest.mark.parametrize("shape", [(3, 7), (7, 3)], ids=["wide", "tall"])
def test_both_ways_of_solving_for_the_gaps_are_the_plain_inverse(shape):
    rng = np.random.default_rng(0)
    factor, right = rng.uniform(-0.2, 0.2, (2, *shape)), rng.standard_normal((2, shape[0], 2))
    plain = np.linalg.solve(np.eye(shape[0]) - factor @ factor.swapaxes(1, 2), right)
    assert np.allclose(_solve(factor, right), plain)


def test_rounding_is_looked_for_in_every_column_of_a_table():
    table = gc.Table(np.where(np.arange(12) == 1, VALUES.round(), VALUES))
    assert "values in x2:" in rounding(as_sample(table))[0]


def test_gaps_in_a_constant_column_cost_no_dimension():
    constant = np.where(np.arange(48) % 9, 1, np.nan)
    assert whitened_scores(as_sample(gc.Table(np.c_[VALUES[:, :3], constant]))).k == 3
