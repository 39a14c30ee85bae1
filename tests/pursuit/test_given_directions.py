import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from gofcore.data.bases import trapezoid_weights
from gofcore.data.simulate import draw_source
from tests.helpers import assert_size, gaussian_curves, rejection_rate


def residuals(values, columns):
    model = np.c_[np.ones(len(values)), columns]
    return values - model @ np.linalg.lstsq(model, values)[0]


@pytest.mark.parametrize("k", [3, 12])
def test_the_rest_is_the_residual_of_the_regression_on_the_given_scores(k):
    """With k = 3, most of these rough directions lies outside the basis."""
    rng = np.random.default_rng(0)
    curves, weights = gaussian_curves(rng), rng.standard_normal((2, 30))
    parts = gc.decompose(curves, directions=weights, k=k, n_null=19)
    scores = curves.values @ (weights * trapezoid_weights(curves.grid)).T
    assert np.corrcoef(parts.scores[:, 0], scores[:, 0])[0, 1] == pytest.approx(1)
    rest = parts.gaussian.values - curves.values.mean(axis=0)
    assert rest == pytest.approx(residuals(curves.values, scores), abs=1e-8)
    assert parts.gaussian.values + parts.non_gaussian.values == pytest.approx(curves.values)


@pytest.mark.parametrize("method", ["regression", "orthogonal"])
def test_the_searchs_own_filters_repeat_its_split(method):
    curves = gc.load_example("elnino")
    found = gc.decompose(curves, n_components=3, method=method, n_null=39)
    filters = [step.filter for step in found.steps]
    given = gc.decompose(curves, directions=filters, method=method, n_null=39)
    assert given.gaussian.values == pytest.approx(found.gaussian.values)
    assert [x.by_hand for x in (*found.steps, *given.steps)] == [False] * 3 + [True] * 3


def test_the_search_goes_on_after_the_given_directions():
    rng = np.random.default_rng(0)
    sources = [draw_source(kind, 600, rng) for kind in ("clusters", "skewed")]
    values = np.column_stack([*sources, rng.standard_normal((600, 2))])
    parts = gc.decompose(values, directions=[[-1, 0, 0, 0]], n_components=2, n_null=99)
    assert [(x.by_hand, x.kind) for x in parts.steps] == [(True, "clusters"), (False, "skewness")]
    assert np.corrcoef(parts.scores.T, sources)[[0, 1], [2, 3]] == pytest.approx([-1, 1], abs=0.02)
    assert parts.summary().startswith("2 components, 1 of them taken by hand, hold")


def test_a_direction_beyond_the_basis_hides_nothing_within_it():
    rng = np.random.default_rng(0)
    values = rng.standard_normal((300, 6)) * [9, 5, 1, 1, 1, 1]
    values[:, 0] = 9 * draw_source("clusters", 300, rng)
    weights = [0.05, 0, 0, 1, 0, 0]  # within k = 2, this is the direction of the clusters
    parts = gc.decompose(gc.Curves(values), directions=[weights], k=2, n_null=99)
    assert parts.rest_pvalue == 0.01


def test_named_weights_are_matched_to_the_columns():
    frame = pd.DataFrame(np.random.default_rng(0).random((40, 3)), columns=[*"abc"])
    parts = gc.decompose(frame, directions=[pd.Series({"c": 1, "a": 0, "b": 0})], n_null=19)
    assert np.corrcoef(parts.scores[:, 0], frame["c"])[0, 1] == pytest.approx(1)
    with pytest.raises(gc.InputError, match="are named x, y and z"):
        gc.decompose(frame, directions=[pd.Series({"x": 1, "y": 0, "z": 0})])


def test_no_direction_takes_nothing_out_and_all_leave_nothing():
    values = np.random.default_rng(0).lognormal(size=(50, 2))
    assert gc.decompose(values, directions=[], n_null=19).n_components == 0
    assert gc.decompose(values, directions=np.eye(2), n_null=19).rest_pvalue is None
    with pytest.raises(gc.InputError, match="Put a direction back"):
        gc.explore(values, directions=np.eye(2), n_null=39)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"directions": [[1, 0]]}, "each with 3 weights"),
        ({"directions": [[1, 0, 0], [1, 0]]}, "differ in length"),
        ({"directions": "abc"}, "not all numbers"),
        ({"directions": [[1, np.nan, 0]]}, "missing or infinite"),
        ({"directions": [[0, 0, 0]]}, "do not vary along direction 1"),
        ({"directions": [[1, 1, 0], [-2, -2, 0]]}, "direction 2, once those before"),
        ({"directions": np.eye(3), "k": 2}, "raise k"),
        ({"directions": np.eye(3)[:2], "n_components": 1}, "2 directions are given"),
    ],
)
def test_bad_directions_are_refused_with_the_cause(options, cause):
    with pytest.raises(gc.InputError, match=cause):
        gc.decompose(np.random.default_rng(0).random((40, 3)), n_null=19, **options)


@pytest.mark.slow
def test_size_of_the_test_of_the_rest():
    def pvalue(rng):
        values = np.c_[draw_source("skewed", 80, rng), rng.standard_normal((80, 3))]
        return gc.decompose(values, directions=[[1, 0, 0, 0]], dependence="none").rest_pvalue

    assert_size(rejection_rate(pvalue, 150), 150)
