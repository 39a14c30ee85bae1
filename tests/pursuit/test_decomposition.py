import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from gofcore.data.bases import BASES
from gofcore.data.simulate import plant
from tests.helpers import gaussian_curves


def planted(rng, sources):
    places = np.linalg.qr(rng.standard_normal((9, len(sources))))[0].T
    return plant(1000, sources, places, rng=rng)


def degrees(first, second):
    return np.degrees(np.arccos(first @ second / np.linalg.norm(first) / np.linalg.norm(second)))


def check_that_one_skewed_source_in_coloured_noise_is_found_with_its_shape():
    rng = np.random.default_rng(0)
    bump = np.exp(-(((np.linspace(0, 1, 100) - 0.3) / 0.1) ** 2) / 2)
    bump /= np.sqrt(np.mean(bump**2))
    counts, errors = [], []
    for _ in range(200):
        noise = gc.simulate_curves(1000, rng=rng).values
        result = gc.decompose(gc.Curves(noise + np.outer(rng.exponential(size=1000), bump)), k=9)
        counts.append(result.n_components)
        errors.append(degrees(result.shapes[0], bump))
    assert np.mean(np.array(counts) == 1) >= 0.85
    assert np.median(errors) < 5


def check_that_a_faint_sources_shape_is_nearly_as_good_as_with_its_true_scores():
    rng = np.random.default_rng(0)
    errors = []
    for _ in range(100):
        curves, truth, (shape,) = planted(rng, ["skewed"])
        oracle = np.polyfit(truth[:, 0], curves.values, 1)[0]
        errors.append(
            [degrees(each, shape) for each in (gc.decompose(curves, k=9).shapes[0], oracle)]
        )
    ours, best_possible = np.median(errors, axis=0)
    assert ours < 1.5 * best_possible


def check_that_three_sources_are_found():
    rng = np.random.default_rng(0)
    samples = (planted(rng, ["skewed", "tails", "clusters"])[0] for _ in range(150))
    counts = np.array([gc.decompose(curves, k=9).n_components for curves in samples])
    assert np.mean(counts == 3) >= 0.75


@pytest.mark.slow
def test_gaussian_data_have_no_component():
    rng = np.random.default_rng(0)
    counts = [gc.decompose(gaussian_curves(rng), k=9).n_components for _ in range(1000)]
    assert 0.925 <= np.mean(np.array(counts) == 0) <= 0.975


@pytest.mark.parametrize("method", ["regression", "orthogonal"])
@pytest.mark.parametrize("basis", [*BASES, "table"])
def test_the_parts_add_up_and_the_filters_find_nothing_in_the_rest(basis, method):
    data = gaussian_curves(np.random.default_rng(1))
    weights = np.trapezoid(np.eye(30), data.grid)
    if basis == "table":
        data, basis, weights = gc.Table(data.values[:, ::5]), "fpca", np.ones(6)
    result = gc.decompose(data, basis=basis, k=6, n_components=3, method=method, n_null=19)
    assert np.allclose(result.gaussian.values + result.non_gaussian.values, data.values)
    assert np.allclose(result.non_gaussian.values, result.scores @ result.shapes)
    assert np.allclose(result.gaussian.values.mean(axis=0), data.values.mean(axis=0))
    for step in result.steps:
        assert np.allclose(stats.zscore(data.values @ (weights * step.filter)), step.scores)
        assert np.ptp(result.gaussian.values @ (weights * step.filter)) < 1e-9


def test_variance_shares_are_those_of_the_curves():
    curves = gc.load_example("elnino")
    result = gc.decompose(curves, n_components=2)
    total, removed = (
        np.trapezoid(each.values.var(axis=0), curves.grid) for each in (curves, result.non_gaussian)
    )
    assert sum(step.variance_share for step in result.steps) == pytest.approx(removed / total)


def test_every_dimension_or_none_can_be_removed():
    table = np.random.default_rng(0).exponential(size=(200, 2))
    everything, nothing = gc.decompose(table), gc.decompose(table, n_components=0)
    assert (everything.n_components, everything.rest_pvalue) == (2, None)
    assert np.allclose(everything.gaussian.values, table.mean(axis=0))
    assert (nothing.scores.shape, nothing.shapes.shape) == ((200, 0), (0, 2))


def test_too_few_replicates_to_ever_reject_are_refused():
    with pytest.raises(gc.InputError, match="n_null=19"):
        gc.decompose(gc.load_example("elnino"), n_null=9)


@pytest.mark.parametrize("pursuit", [gc.decompose, gc.divergence_pursuit])
def test_more_components_than_dimensions_are_refused(pursuit):
    with pytest.raises(gc.InputError, match="Ask for fewer, or raise k"):
        pursuit(gc.load_example("elnino"), k=3, n_components=4)
