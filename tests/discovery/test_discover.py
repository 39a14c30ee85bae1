from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gofcore as gc
from benchmarks import designs, discovery
from gofcore.data.containers import as_container
from gofcore.data.convert import as_sample
from gofcore.discovery.discover import discoveries
from gofcore.discovery.outliers.peeling import peel
from gofcore.pursuit.valleys import cluster_boundaries
from gofcore.scores.options import ScoreOptions
from gofcore.scores.space import whitened_scores
from tests.helpers import assert_power, assert_size, gaussian_curves

QUICK = {"n_null": 39, "dependence": "none"}
PENGUINS = gc.load_example("penguins")


def clustered(seed=0, n=120):
    rng = np.random.default_rng(seed)
    curves, member = gaussian_curves(rng, n), rng.random(n) < 0.4
    shift = np.outer(member, 8 * np.cos(np.pi * curves.grid + 0.3))
    return replace(curves, values=curves.values + shift), member


@pytest.mark.parametrize("adjusted", [False, True])
def test_the_outliers_pvalue_is_hotellings_test_against_the_others(adjusted):
    rng = np.random.default_rng(0)
    values, dose = rng.standard_normal((40, 3)), rng.exponential(size=40)
    values[7] += 4
    design = np.column_stack([np.ones(40), dose][: 1 + adjusted])
    others, x = np.delete(values, 7, 0), np.delete(design, 7, 0)
    fit, freedom = np.linalg.lstsq(x, others)[0], 39 - x.shape[1]
    miss, scatter = values[7] - design[7] @ fit, (others - x @ fit).T @ (others - x @ fit)
    distance = (
        miss
        @ np.linalg.solve(scatter, miss)
        / (1 + design[7] @ np.linalg.solve(x.T @ x, design[7]))
    )
    options = ScoreOptions(adjust=dose if adjusted else None)
    scores = whitened_scores(as_sample(gc.Table(values)), options)
    pvalue = 40 * stats.f.sf(distance * (freedom - 2) / 3, 3, freedom - 2)
    assert list(peel(scores, pvalue * 1.0001)) == [7]
    assert list(peel(scores, pvalue / 1.0001)) == []


def test_outliers_that_mask_each_other_are_named_and_placed():
    curves = designs.process("rough", 100, 41, np.random.default_rng(0))
    values = curves.values.copy()
    values[10:18, 20:25] += 9
    found = gc.discover(replace(curves, values=values), **QUICK)
    assert list(found.outliers) == list(range(10, 18))
    assert {each.where for each in found.outlier_details} == {"high from t = 0.5 to 0.6"}


def test_clusters_are_counted_and_known_groups_are_only_compared():
    curves, member = clustered()
    blind, told = (gc.discover(x, **QUICK) for x in (curves, replace(curves, groups=member)))
    first = told.components[0]
    assert np.array_equal(blind.scores, told.scores)
    assert np.array_equal(first.clusters == 1, member)
    assert first.description == f"two clusters of {(~member).sum()} and {member.sum()}"
    assert first.lines_up_with["groups"] == pytest.approx(
        np.corrcoef(first.scores, member)[0, 1] ** 2, abs=0.01
    )
    assert first.stability > 0.95
    adjusted = gc.discover(replace(curves, groups=member), adjust="groups", **QUICK)
    assert "clusters" not in [each.kind for each in adjusted.components]


def test_one_mode_is_seldom_split_and_three_are_found():
    rng = np.random.default_rng(0)
    draws = (
        law(size=n) for law in (rng.normal, rng.exponential) for n in (50, 500) for _ in range(50)
    )
    assert np.mean([bool(cluster_boundaries(stats.zscore(y))) for y in draws]) < 0.03
    assert len(cluster_boundaries(stats.zscore(rng.normal(np.arange(300) % 3 * 6)))) == 2


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (clustered()[0], {}),
        (clustered()[0], {"basis": "bspline", "k": 8, "smooth": 12}),
        (clustered()[0], {"adjust": np.arange(120.0) ** 2}),
        (designs.with_gaps(clustered()[0], "1% scattered", np.random.default_rng(0)), {}),
        (PENGUINS, {"adjust": "species*sex"}),
    ],
)
def test_the_parts_add_up_and_transform_gives_the_scores(data, options):
    found = gc.discover(data, n_components=3, **QUICK | options)
    seen = ~np.isnan(data.values)
    assert np.allclose((found.gaussian.values + found.non_gaussian.values)[seen], data.values[seen])
    assert np.allclose(found.non_gaussian.values, np.nan_to_num(found.scores) @ found.shapes)
    assert np.allclose(found.transform(data), found.scores, equal_nan=True)
    fitted = np.delete(found.scores, found.far_rows, axis=0)
    fitted = fitted[~np.isnan(fitted[:, 0])]
    assert np.allclose(fitted.T @ fitted / len(fitted), np.eye(3), atol=1e-6)


def test_new_rows_get_the_scores_that_they_would_have_had():
    found, rows = (
        gc.discover(PENGUINS, n_components=2, adjust=["species", "year"], **QUICK),
        np.array([300, 5, 160]),
    )
    new = as_container(as_sample(PENGUINS).take(rows))
    assert np.allclose(found.transform(new), found.scores[rows])
    design = pd.DataFrame({"species": new.groups, "year": np.array(new.covariates["year"], int)})
    assert np.allclose(found.transform(new.values, design), found.scores[rows])
    with pytest.raises(gc.InputError, match="had no species Emperor"):
        found.transform(replace(new, groups=["Emperor"] * 3))
    with pytest.raises(gc.InputError, match="3 values a row"):
        found.transform(new.values[:, :3])


def test_a_new_curve_with_a_gap_gets_nearly_its_own_scores():
    curves = clustered()[0]
    found, row = gc.discover(curves, n_components=1, **QUICK), curves.values[3].copy()
    row[11] = np.nan
    assert found.transform(row)[0, 0] == pytest.approx(found.scores[3, 0], abs=0.05)


def test_it_stops_after_five_and_each_stage_keeps_the_earlier_components():
    values = np.random.default_rng(0).choice([-1, 1], (400, 8)) + np.random.default_rng(1).normal(
        0, 0.3, (400, 8)
    )
    *stages, whole = discoveries(as_sample(gc.Table(values)), **QUICK)
    assert [each.n_components for each in (*stages, whole)] == [0, 1, 2, 3, 4, 5, 5]
    assert np.array_equal(stages[2].scores, whole.scores[:, :2])
    assert "still not Gaussian" in whole.summary()


def test_octane_has_exactly_its_six_spectra_with_alcohol(reference):
    data, alcohol = discovery.labelled_sample(reference / "classes/curves_octane.csv")
    assert list(gc.discover(data).outliers) == list(np.flatnonzero(alcohol == "True"))


def check_that_known_classes_are_separated(reference):
    samples = map(discovery.labelled_sample, sorted(reference.glob("classes/*.csv")))
    found = np.array(
        [discovery.separation(gc.discover(data).scores, known) for data, known in samples]
    )
    assert found.mean() >= 0.92
    assert (found > 0.95).sum() >= 11


@pytest.mark.slow
@pytest.mark.parametrize("moved", [0.02])
def test_hidden_clusters_are_found(moved):
    rng, hits, named = np.random.default_rng(0), [], []
    for _ in range(60):
        curves, clusters, rows = discovery.hidden_clusters(moved, rng)
        found = gc.discover(curves, k=21, n_null=99)
        hits.append(discovery.separation(found.scores, clusters) > 0.95)
        named += np.isin(rows, found.outliers).tolist()
    assert_power(np.mean(hits), 60, 95, 1.5)
    assert not moved or np.mean(named) >= 0.95


@pytest.mark.slow
def test_gaussian_samples_seldom_show_anything():
    rng, shown = np.random.default_rng(0), []
    for n, repetitions in [(30, 200), (150, 100), (1000, 25)]:
        results = (gc.discover(gc.simulate_curves(n, rng=rng)) for _ in range(repetitions))
        shown += (own := [*map(discovery.has_any_finding, results)])
        assert_size(np.mean(own), repetitions)
        assert repetitions < 100 or np.mean(own) <= 0.1
    assert_size(np.mean(shown), len(shown))


def check_that_dependent_gaussian_curves_seldom_show_anything_without_a_caveat():
    def unhedged(design):
        found = gc.discover(designs.DEPENDENT[design](60, rng), k=7, n_null=49, rng=rng)
        caveats = " ".join(found.caveats)
        outliers = len(found.outliers) and "such outliers" not in caveats
        return bool(
            found.n_components or outliers or (found.n_clusters > 1 and "groups" not in caveats)
        )

    rng = np.random.default_rng(0)
    assert_size(np.mean([*map(unhedged, ["AR(1), 0.8", "random walk"] * 75)]), 150, 0.07)


def check_that_planted_sources_are_counted(count, power):
    rng = np.random.default_rng(0)
    share = np.mean([discovery.sources_counted(count, rng)[0] for _ in range(50)])
    assert_power(share, 50, *power)
