"""The outlyingness, the named outliers, the partition, and what is said of them."""

import json
from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_rand_score
from sklearn.mixture import GaussianMixture

import gofcore as gc
from benchmarks import designs, findings
from benchmarks.findings import structure
from gofcore.cli import main
from gofcore.data.containers import as_container
from gofcore.data.convert import as_sample
from gofcore.discovery.effects import effect_of
from gofcore.discovery.groups.mixtures import fit_mixtures
from gofcore.discovery.outliers.kernels import robust_distances
from gofcore.discovery.outliers.ranking import neighbour_distances, ranking
from tests.helpers import ROOT

T = np.linspace(0, 1, 60)
PEAK = 10 * np.exp(-0.5 * ((T - 0.5) / 0.1) ** 2)


def peaks(seed=0, n=100):
    noise = designs.process("rough", n, 60, np.random.default_rng(seed)).values - 3 * np.sin(7 * T)
    return PEAK + 0.4 * noise


def grouped(seed=0, sizes=(60, 40, 30), d=4, gap=9):
    rng = np.random.default_rng(seed)
    member = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    return rng.standard_normal((len(member), d)) + gap * np.eye(d)[member], member


def test_the_robust_fit_is_the_subset_of_least_determinant_by_brute_force():
    z = np.random.default_rng(0).standard_normal((13, 2))
    z[:4] += 8
    subsets = [list(rows) for rows in combinations(range(13), 9)]
    best = z[min(subsets, key=lambda rows: np.linalg.det(np.cov(z[rows].T)))]
    miss = z - best.mean(axis=0)
    expected = (miss @ np.linalg.inv(np.cov(best.T)) * miss).sum(axis=1)
    starts = np.array([[((z - centre) ** 2).sum(axis=1) for centre in (z[0], np.median(z, 0))]])
    assert np.allclose(robust_distances(z[None], starts, 9, np.zeros(14))[0], expected)


@pytest.mark.parametrize("family", ["full", "tied"])
def test_mixtures_agree_with_scikit_learns(family):
    values, member = grouped(sizes=(600, 400, 300), d=3, gap=4)
    x = values - values.mean(axis=0)
    (ours,) = fit_mixtures(x, [member], family)
    theirs = GaussianMixture(3, covariance_type=family, random_state=0, tol=1e-6).fit(x)
    assert ours.bic == pytest.approx(theirs.bic(x), abs=2)
    assert adjusted_rand_score(ours.log_densities(x).argmax(axis=1), theirs.predict(x)) > 0.99


@pytest.mark.parametrize("distance", [8, 1000])
def test_a_third_of_the_rows_cannot_capture_the_fit(distance):
    rng = np.random.default_rng(0)
    values = rng.standard_normal((90, 4))
    values[:30] = values[:30] / 20 + distance
    score = structure(values, n_clusters=1).outlyingness
    assert score[:30].min() > max(1, score[30:].max())


def test_the_distance_to_the_neighbours_is_that_of_brute_force():
    x = np.random.default_rng(0).standard_normal((1200, 3))
    assert np.allclose(neighbour_distances(x), np.sort(cdist(x, x), axis=1)[:, 120])


@pytest.mark.parametrize(("median", "spread"), [(-1.5, 0.2), (-0.5, 0.6)])
def test_the_cut_is_1_or_two_deviations_above_the_median_log_distance(median, spread):
    ratios = np.exp(median + spread * stats.norm.ppf((np.arange(2001) + 0.5) / 2001))
    score, cut = ranking(ratios, np.random.default_rng(0).lognormal(size=2001))
    assert cut == pytest.approx(max(1, np.exp(median + 2 * spread)), rel=0.01)
    assert np.array_equal(score > 1, ratios > 1)


def test_one_gross_outlier_does_not_hide_the_plain_ones():
    values = np.random.default_rng(0).standard_normal((300, 4))
    values[:10] += 9 * stats.ortho_group.rvs(10, random_state=0)[:, :4] * 2
    values[0] = 1e4
    far = np.flatnonzero(np.linalg.norm(values, axis=1) > 7)
    assert len(far) >= 8
    assert set(far) <= set(structure(values).outliers) <= set(range(10))


def test_the_cut_can_be_moved_in_the_library_and_by_the_command(capsys):
    curves = gc.load_example("elnino")
    usual = structure(curves)
    ranked = np.sort(usual.outlyingness)[::-1]
    for count in (0, 1, 8):
        cut = 2 * ranked[0] if count == 0 else ranked[count - 1 : count + 1].mean()
        moved = structure(curves, outlier_cut=cut)
        assert set(moved.outliers) == set(np.argsort(-usual.outlyingness)[:count])
        assert (moved.outlier_cut, "set by hand" in moved.summary()) == (cut, True)
    assert list(gc.explain(curves, outlier_cut=cut, n_null=39).outliers) == list(moved.outliers)
    file = str(ROOT / "datasets/elnino_sst.csv")
    assert main(["discover", file, "--outlier-cut", str(cut), "--n-null", "39"]) == 0
    assert "eight outliers" in capsys.readouterr().out


@pytest.mark.parametrize("cut", [0, -1, np.nan, "2", 1e-6])
def test_a_bad_cut_is_refused(cut):
    with pytest.raises(gc.InputError, match=r"outlier.cut"):
        structure(grouped()[0], outlier_cut=cut)


def test_under_heavy_tails_the_farthest_are_named_and_the_tail_is_mentioned():
    values = stats.multivariate_t(shape=np.eye(10), df=2).rvs(300, np.random.default_rng(0))
    found = structure(values)
    rows = [each.row for each in found.outlier_details]
    assert rows == list(np.argsort(-found.outlyingness)[: len(rows)]) != []
    assert rows[0] == np.linalg.norm(values, axis=1).argmax()
    assert (found.heavy_tails, found.n_clusters) == (True, 1)
    assert found.summary().count("heavier tails") == 1


def test_an_outliers_pvalue_is_never_below_what_the_simulation_can_show():
    values = np.random.default_rng(0).standard_normal((200, 3))
    values[7] = 1e6
    (outlier,) = structure(values).outlier_details
    assert (outlier.row, outlier.pvalue) == (7, 1 / 200)


@pytest.mark.parametrize(
    ("kind", "change", "words"),
    [
        ("level", 4 + 0 * T, "higher than the others throughout"),
        ("timing", np.roll(PEAK, 6) - PEAK, "later by about 0.1"),
        ("peak", -5.0 * (np.arange(60) == 12), "an isolated dip at t = 0.2"),
        ("shape", 2 * np.sin(12 * np.pi * T), "unusually"),
    ],
)
def test_an_outlying_curve_is_told_how_it_is_odd(kind, change, words):
    values = peaks()
    values[17] += change
    (outlier,) = structure(gc.Curves(values, T)).outlier_details
    assert (outlier.row, outlier.kind) == (17, kind)
    assert outlier.description.startswith(words)


def test_an_outlying_row_is_told_its_cells_or_their_combination():
    values = np.random.default_rng(0).standard_normal((150, 4))
    values[:, 1] = values[:, 0] + 0.1 * values[:, 1]
    values[3, 2:], values[9, :2] = [9, -8], [1, -1]
    found = {x.row: x for x in structure(gc.Table(values, [*"abcd"])).outlier_details}
    assert (set(found[3].cells), found[3].kind) == ({"c", "d"}, "cells")
    assert "high in c" in found[3].description
    assert (found[9].kind, found.keys()) == ("combination", {3, 9})


@pytest.mark.parametrize(("spread", "distance"), [(1, 8), (0.1, 500), (3, 30)])
def test_a_clear_subgroup_is_a_group_and_not_outliers(spread, distance):
    rng = np.random.default_rng(0)
    values, inside = rng.standard_normal((200, 12)), rng.permutation(200) < 30
    values[inside] = spread * values[inside] + distance * np.eye(12)[0]
    found = structure(gc.Curves(values.cumsum(axis=1)))
    assert np.array_equal(found.clusters, inside)
    assert found.outlyingness[inside].min() > np.quantile(found.outlyingness[~inside], 0.95)


def test_groups_are_described_in_the_datas_units_and_matched_with_known_columns():
    values, member = grouped()
    values[0] = 4.5  # between the groups
    values[:, 1] *= 100
    beside = {"site": np.array([*"xyz"])[member], "age": member + np.linspace(0, 0.9, 130)}
    found = structure(gc.Table(values, [*"abcd"], covariates=beside))
    assert np.array_equal(found.clusters, [-1, *member[1:]])
    second, own = found.cluster_details[1], values[found.clusters == 1]
    others = values[np.isin(found.clusters, [0, 2]), 1].mean()
    assert (second.size, list(second.mean)) == (len(own), pytest.approx(own.mean(axis=0)))
    assert second.description.startswith(
        f"higher in b (mean {own[:, 1].mean():.3g} against {others:.3g})"
    )
    assert second.matches == {"site = y": 1}
    assert "high age" in found.cluster_details[2].matches
    assert min(each.stability for each in found.cluster_details) > 0.95
    assert list(found.to_frame()["cluster"]) == list(found.clusters + 1)
    assert json.loads(json.dumps(found.to_dict()))["cluster_details"][1]["size"] == second.size


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_the_number_of_groups_can_be_set(count):
    found = structure(grouped()[0], n_clusters=count)
    assert (found.n_clusters, set(found.clusters) - {-1}) == (count, set(range(count)))
    assert "as asked" in found.summary()


@pytest.mark.parametrize("count", [0, 2.5, 27])
def test_a_bad_number_of_groups_is_refused(count):
    with pytest.raises(gc.InputError, match="n_clusters"):
        gc.discover(grouped()[0], n_clusters=count)


def test_the_steps_of_whole_numbers_are_no_groups_on_any_component():
    counts = np.random.default_rng(0).poisson(2, (500, 3))
    found = gc.discover(counts, n_null=39)
    assert found.n_clusters == 1
    assert "clusters" not in found.summary()
    assert structure(counts + 25 * (np.arange(500) % 2)[:, None]).n_clusters == 2


@pytest.mark.parametrize("change", [np.sqrt, np.log1p, "gaps"], ids=["root", "log", "gaps"])
def test_nor_are_those_of_counts_that_were_transformed_or_have_gaps(change):
    rng = np.random.default_rng(0)
    counts = rng.poisson(2, (3, 200, 2))
    holed = np.where(rng.random(counts.shape) < 0.03, np.nan, counts)
    assert [structure(x).n_clusters for x in (holed if change == "gaps" else change(counts))] == [
        1
    ] * 3


@pytest.mark.parametrize("odd", [[1000], [5, 400, 900], [999, 999]], ids=str)
def test_outliers_in_a_column_that_is_otherwise_constant_are_named(odd):
    values = np.random.default_rng(0).standard_normal((100, 3))
    values[:, 0] = [*odd, *[0] * (100 - len(odd))]
    assert list(structure(values).outliers) == list(range(len(odd)))


@pytest.mark.parametrize("rows_a_level", [4, 20])
def test_under_a_design_a_gross_outlier_does_not_drag_its_level_along(rows_a_level):
    values = np.random.default_rng(0).standard_normal((60, 3))
    values[0, 0] = 1000
    assert list(structure(values, adjust=(np.arange(60) // rows_a_level).astype(str)).outliers) == [
        0
    ]


@pytest.mark.parametrize("name", ["outlier", "shape", "clusters", "discovery"])
def test_a_figure_of_what_was_not_found_says_so(name):
    nothing = structure(np.random.default_rng(0).standard_normal((40, 2)))
    with pytest.raises(gc.InputError, match="has none"):
        getattr(gc.plots, f"{name}_figure")(nothing, 0)


@pytest.mark.parametrize("adjust", [None, "dose"])
def test_neither_outliers_nor_groups_depend_on_the_order_of_the_rows(adjust):
    rng = np.random.default_rng(0)
    member, dose = np.arange(120) % 2, rng.uniform(size=120)
    values = peaks(n=120).round(1) + 4 * np.outer(member, T) + dose[:, None]
    values[5] += 6
    curves = gc.Curves(values, T, covariates={"dose": dose})
    curves = designs.with_gaps(curves, "1% scattered", rng)
    found = gc.discover(curves, adjust=adjust, n_components=0, n_null=39)
    assert found.settings["dependence"] == "serial"
    assert adjusted_rand_score(np.where(np.arange(120) == 5, -1, member), found.clusters) > 0.95
    for order in (rng.permutation(120), np.argsort(member)):
        again = gc.discover(
            as_container(as_sample(curves).take(order)), adjust=adjust, n_components=0, n_null=39
        )
        assert np.array_equal(again.clusters, found.clusters[order])
        assert np.array_equal(again.outlyingness, found.outlyingness[order])


def test_adjusting_for_the_groups_removes_them_and_rows_left_out_are_marked():
    values, member = grouped()
    site = np.array([*"xyz"], object)[member]
    site[4] = None
    found = gc.discover(values, adjust=list(site), n_null=39)
    assert list(found.clusters) == [0, 0, 0, 0, -1, *[0] * 125]
    assert list(np.flatnonzero(np.isnan(found.outlyingness))) == [4]


def test_the_clusters_of_a_random_walk_come_with_a_caveat():
    walks = np.random.default_rng(0).standard_normal((6, 150, 4)).cumsum(axis=1)
    found = [gc.discover(each, n_components=0, n_null=99) for each in walks]
    summaries = [each.summary() for each in found if each.n_clusters > 1]
    assert len(summaries) >= 3
    assert all(
        "in time order, serial dependence alone could" in x and "such groups" in x
        for x in summaries
    )
    assert gc.discover(grouped()[0], dependence="serial", n_null=99).caveats == ()


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (1 + T / 5, "higher everywhere"),
        (-np.gradient(PEAK), "later"),
        (1.0 * (T > 0.8), "higher from t = 0.81 to 1"),
        (
            1.0 * (T > 0.8) - 2 * (T < 0.1),
            "lower from t = 0 to 0.08, higher from t = 0.81 to 1",
        ),
    ],
)
def test_a_component_is_described_by_what_it_does(shape, words):
    assert effect_of(as_sample(gc.Curves(peaks(), T)), shape, np.ones(60)) == words


def test_a_component_is_drawn_within_the_range_of_the_data():
    values = np.random.default_rng(0).lognormal(size=(200, 1)) * np.exp(0.2 * peaks(n=200))
    found = gc.discover(gc.Curves(values, T), n_components=1, n_null=39)
    mean, high, low = (trace.y for trace in gc.plots.shape_figure(found, 0).data)
    assert (np.diff([0 * T, low, mean, high], axis=0) > 0).all()


def test_the_command_gives_the_groups(capsys):
    words = ["discover", str(ROOT / "datasets/penguins.csv"), "--covariates", "year"]
    assert main([*words, "--n-clusters", "2", "--n-null", "39"]) == 0
    assert "matches species = Gentoo" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["wood", "hbk", "banknote_forged"])
def test_the_textbook_outliers_are_named_exactly(reference, name):
    data, truth = findings.labelled_sample(reference / f"cases/table_{name}.csv")
    assert list(gc.discover(data).outliers) == list(np.flatnonzero(truth == "1"))


@pytest.mark.slow
@pytest.mark.parametrize(("tuned", "least"), [(False, [0.42, 0.35])])
def test_accuracy_on_the_published_outliers(reference, tuned, least):
    samples = findings.published_samples(reference, "outliers", tuned).values()
    found = [findings.outlier_accuracy(x, *findings.our_outliers(data)) for data, x in samples]
    assert (np.mean(found, axis=0) >= least).all()


@pytest.mark.slow
@pytest.mark.parametrize(("tuned", "least"), [(False, 0.4)])
def test_accuracy_on_the_known_classes(reference, tuned, least):
    samples = findings.published_samples(reference, "classes", tuned).values()
    assert (
        np.mean([adjusted_rand_score(x, structure(data).clusters) for data, x in samples]) >= least
    )


def check_that_findings_seldom_change_with_the_seed(reference):
    small = [data for data in findings.all_published(reference).values() if len(data) <= 100]
    assert (
        np.mean([findings.same_over_seeds(data, range(3)) for data in small], axis=0) >= 0.85
    ).all()


@pytest.mark.slow
@pytest.mark.parametrize("design", ["Lognormal", "t₃", "Poisson", "Shifted peaks"])
def test_skewness_tails_steps_and_curvature_are_seldom_groups(design):
    rng = np.random.default_rng(0)
    share = np.mean([findings.has_groups(design, rng) for _ in range(40)])
    assert share <= 0.1


@pytest.mark.slow
def test_a_tight_clump_is_recovered():
    rng = np.random.default_rng(0)
    assert np.mean([findings.clump_recovered(rng) for _ in range(40)]) >= 0.9
