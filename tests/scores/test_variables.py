"""Curves of several variables."""

import io
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest, zscore

import gofcore as gc
from benchmarks.curve_kinds import (
    only_together,
    power_together,
    several_variables,
    size_with_variables,
)
from gofcore.data.bases import BASES, trapezoid_weights
from gofcore.data.convert import as_sample
from gofcore.io.writing import data_csv
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import whitened_scores

SAMPLE = several_variables(3, 60, np.random.default_rng(0))


def with_values(change, curves=SAMPLE):
    change(values := curves.values.copy())
    return replace(curves, values=values)


def test_the_values_keep_their_three_axes():
    values = np.arange(24.0).reshape(2, 4, 3)
    curves = gc.Curves(values, [3, 2, 1, 0], variables=["x", "y", "z"])
    assert np.array_equal(curves.values, values[:, ::-1])
    assert repr(curves) == "2 curves of 4 points in x, y and z"
    assert np.array_equal(curves.to_frame().loc["2", "y"], values[1, ::-1, 1])
    assert gc.Curves(values[..., :1], variables=["x"]).values.shape == (2, 4)


@pytest.mark.parametrize(
    ("values", "names", "said"),
    [
        (np.ones((5, 4, 3)), "ab", "2 names for 3 variables"),
        (np.ones((5, 4, 2)), "aa", "one name"),
        (np.ones((5, 4)), "ab", "curves × points × variables"),
        (np.full((5, 4, 2), [1, np.inf]), "ab", "b of curve '1' at 0"),
    ],
)
def test_bad_shapes_and_names_are_refused(values, names, said):
    with pytest.raises(gc.InputError, match=said):
        gc.Curves(values, variables=list(names))


def test_the_scores_are_the_principal_components_of_the_scaled_variables_end_to_end():
    centred, weights = SAMPLE.values - SAMPLE.values.mean(axis=0), trapezoid_weights(SAMPLE.grid)
    parts = [x * np.sqrt(weights / (x.var(axis=0) @ weights)) for x in centred.transpose(2, 0, 1)]
    theirs = np.linalg.svd(np.hstack(parts), full_matrices=False)[0][:, :5]
    ours = whitened_scores(as_sample(SAMPLE), ScoreOptions(k=5)).z
    assert np.abs(ours.T @ theirs) == pytest.approx(np.sqrt(60) * np.eye(5), abs=1e-6)


@pytest.mark.parametrize("basis", BASES)
def test_no_unit_changes_the_verdict(basis):
    gappy = with_values(lambda values: values[3:9, 4:7, 1].fill(np.nan))
    other = replace(gappy, values=gappy.values * [2.0**20, 2.0**-9, 1] + [0, 0, 512])
    first, second = (gc.gaussianity_test(x, basis=basis, k=7, n_null=99) for x in (gappy, other))
    assert second.to_frame()["statistic"].tolist() == pytest.approx(
        first.to_frame()["statistic"].tolist(), rel=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize("count", [2])
def test_size(count):
    rng = np.random.default_rng(count)
    rejected = sum(size_with_variables(count, 50, rng)[0] <= 0.05 for _ in range(400))
    assert binomtest(rejected, 400, 0.05).pvalue > 0.001


@pytest.mark.slow
def test_power_against_a_pair_that_is_gaussian_only_one_at_a_time():
    rng = np.random.default_rng(0)
    assert np.mean([power_together(rng)[0] <= 0.05 for _ in range(40)]) >= 0.8


def test_findings_say_that_it_lies_in_how_the_variables_go_together():
    pair = only_together(300, np.random.default_rng(0))
    assert "it lies in how a and b go together" in gc.explain(pair, k=6).summary()
    assert "no variable shows it alone" in gc.discover(pair, k=6).components[0].effect


def test_findings_name_the_variable_that_carries_them():
    def skew(values):
        values[..., 1] = np.exp(zscore(values[..., 1]))

    why = gc.explain(with_values(skew, several_variables(3, 150, np.random.default_rng(1))), k=8)
    assert why.best.remedy == "take logarithms of b"
    assert "it shows in b, and not in a and c." in why.summary()
    assert "skewed to the right in b" in why.where

    def spike(values):
        values[7, 12, 0] += 40 * values[..., 0].std()

    found = gc.discover(spiked := with_values(spike))
    assert found.outlier_details[0].description.startswith("in a, an isolated peak at t = 0.41")
    assert found.gaussian.values + found.non_gaussian.values == pytest.approx(spiked.values)


def test_new_curves_are_matched_by_the_names_of_their_variables():
    found = gc.discover(SAMPLE, n_components=1, k=4, n_null=39)
    turned = gc.Curves(SAMPLE.values[:5, :, ::-1], SAMPLE.grid, variables=list("cba"))
    assert found.transform(turned) == pytest.approx(found.scores[:5])
    with pytest.raises(gc.InputError, match="must have the variables a, b and c"):
        found.transform(replace(turned, variables=tuple("xyz")))


@pytest.mark.parametrize(
    "step",
    [
        *("bridge", "derivative", "difference", "detrend", "fill_gaps", "smooth", "power"),
        {"step": "smooth", "functions": 6},
        {"step": "resample", "points": 11},
        {"step": "restrict", "start": 0.2, "stop": 0.7},
        {"step": "difference", "along": True},
        {"step": "detrend", "along": True},
    ],
    ids=str,
)
def test_a_step_does_to_each_variable_what_it_does_to_one(step):
    gappy = with_values(lambda values: values[3, 4:7, 1].fill(np.nan))
    together = gc.prepare(gappy, step).values
    for j in range(3):
        alone = gc.prepare(gc.Curves(gappy.values[..., j], gappy.grid), step).values
        assert np.allclose(together[..., j], alone, equal_nan=True)


@pytest.mark.parametrize(
    "call",
    [
        *(gc.black_scholes_test, gc.gaussian_process_test, gc.uniformity_test),
        lambda curves: gc.random_projection_test(curves, mean=0),
        lambda curves: gc.prepare(curves, "register"),
    ],
)
def test_what_is_defined_for_one_variable_says_so_and_offers_the_choice(call):
    positive = replace(SAMPLE, values=np.random.default_rng(0).random(SAMPLE.values.shape))
    with pytest.raises(gc.InputError, match=r"one variable.*'pick_variables', 'names': \['a'\]"):
        call(positive)


def test_pictures_have_a_panel_for_each_variable_in_its_own_units():
    curves = with_values(lambda values: values[7].__imul__(9))
    found, parts = gc.discover(curves, n_components=1), gc.decompose(curves, n_components=1)
    figures = [curves.plot(), parts.plot(), gc.plots.band_figure(gc.explain(curves))]
    figures += [gc.plots.shape_figure(found, 0), gc.plots.outlier_figure(found)]
    for figure in figures:
        assert {f"<b>{x}</b>" for x in "abc"} <= {x.text for x in figure.layout.annotations}
    for j, axis in enumerate(("y", "y2", "y3")):
        drawn = np.concatenate([x.y for x in figures[0].data if x.yaxis == axis and len(x.y) > 1])
        assert np.nanmax(drawn) == curves.values[..., j].max()
    (paths,) = gc.plots.variables_figure(curves, 2, 0).data
    assert np.array_equal(np.c_[paths.x, paths.y][:30], curves.values[0][:, [2, 0]])


def test_an_export_reads_back():
    labels, groups = ["=same", "a,b"] * 30, ["-x", "y", "z"] * 20
    gappy = with_values(lambda values: values[3, 4:7].fill(np.nan))
    curves = replace(gappy, labels=labels, groups=groups, variables=("@a", "b", "c"), x_label="+s")
    again = gc.read(io.StringIO(data_csv(curves)))
    assert np.array_equal(again.values, curves.values, equal_nan=True)
    for name in ("labels", "groups", "variables", "x_label"):
        assert getattr(again, name) == getattr(curves, name)


def test_vector_valued_data_go_to_scikit_fda_and_back():
    pytest.importorskip("skfda")
    theirs = SAMPLE.to_fdatagrid()
    again = gc.prepare(theirs, [])
    assert (theirs.dim_codomain, again.variables) == (3, ("a", "b", "c"))
    assert np.array_equal(again.values, SAMPLE.values)


def test_a_three_way_xarray_keeps_its_coordinates():
    xarray = pytest.importorskip("xarray")
    coords = {"who": ["p", "q"], "ms": [0, 2, 7], "axis": ["x", "y"]}
    curves = gc.Curves(xarray.DataArray(values := np.arange(12.0).reshape(2, 3, 2), coords))
    assert (curves.labels, list(curves.grid), curves.variables) == (
        ("p", "q"),
        [0, 2, 7],
        ("x", "y"),
    )
    assert np.array_equal(curves.values, values)
