import numpy as np
import pytest
from scipy import stats

import gofcore as gc
from benchmarks.designs import autoregressive
from gofcore.base.whitening import whiten_samples
from gofcore.data.simulate import draw_source
from gofcore.divergence.search import Divergence
from gofcore.tour.exploration import for_browser
from gofcore.tour.indices import MOMENTS, Index
from gofcore.tour.openings import as_lesson, kept_view, opened_on

BY_SCIPY = {
    "skewness": lambda y: np.abs(stats.skew(y, axis=-1)),
    "heavy tails": lambda y: stats.kurtosis(y, axis=-1),
    "clusters": lambda y: stats.skew(y, axis=-1) ** 2 - stats.kurtosis(y, axis=-1),
}


def all_round(frames):
    angles = np.linspace(0, np.pi, 360)
    return np.c_[np.cos(angles), np.sin(angles)] @ frames


@pytest.fixture(scope="module")
def values():
    rng = np.random.default_rng(0)
    sources = np.c_[draw_source("clusters", 300, rng), rng.standard_normal((300, 3))]
    return sources @ rng.standard_normal((4, 4))


@pytest.fixture(scope="module")
def tour(values):
    return gc.explore(values, n_null=199)


@pytest.mark.parametrize("name", MOMENTS)
def test_the_search_and_its_mark_are_those_of_brute_force_in_a_plane(name):
    rng = np.random.default_rng(0)
    frame, *nulls = whiten_samples(rng.standard_normal((601, 2, 40)))
    tour = gc.explore(frame.T, dependence="none", n_components=0, n_clusters=1)
    largest = BY_SCIPY[name](all_round(frame)).max()
    assert tour.largest_indices[name] == pytest.approx(largest, abs=1e-3)
    passing = BY_SCIPY[name](all_round(np.array(nulls))).max(axis=1) > tour.critical_values[name]
    assert 0.015 < passing.mean() < 0.1


@pytest.mark.parametrize("share", [0.5, 0.2113, 0.1])
def test_the_index_of_clusters_finds_them_whatever_their_sizes(share):
    """At a share of 0.2113 their excess kurtosis is 0."""
    rng = np.random.default_rng(0)
    member = np.arange(400) < share * 400
    frame = whiten_samples(np.vstack([rng.standard_normal((7, 400)), member]))
    index = Index("clusters", Divergence())
    best = index.best_direction(frame)
    assert abs(np.corrcoef(best @ frame, member)[0, 1]) > 0.999
    assert index.value(frame, best) == pytest.approx(2, abs=1e-3)


def test_the_tours_search_and_mark_are_those_of_the_divergence_pursuit(values, tour):
    fit = gc.divergence_pursuit(values, n_null=199, n_components=1)
    assert tour.largest_indices["divergence"] == pytest.approx(fit.statistic)
    assert np.sum(fit.null_distribution >= tour.critical_values["divergence"]) == 10
    assert abs(np.corrcoef(tour.views["φ-divergence"][:, 0], fit.scores[:, 0])[0, 1]) > 0.9999


def test_the_tour_goes_on_in_what_decompose_leaves_with_a_lower_mark(values, tour):
    space, across = for_browser(tour)[1], tour.views["φ-divergence"][:, 0]
    directions = [space.weights_of(space.axis_along(across))]
    parts = gc.decompose(values, directions=directions, n_null=19)
    assert parts.scores[:, 0] == pytest.approx(across)
    rest = gc.explore(values, directions=directions, n_null=199)
    assert for_browser(rest)[0]["k"] == 3
    assert all(across @ places == pytest.approx([0, 0], abs=1e-6) for places in rest.views.values())
    assert rest.critical_values["skewness"] < tour.critical_values["skewness"]
    assert rest.largest_indices["clusters"] < tour.largest_indices["clusters"] / 2


def test_the_marks_allow_for_dependence():
    series = autoregressive(0.95, 150, np.random.default_rng(0))
    asked = {"k": 4, "n_null": 99, "n_components": 0, "n_clusters": 1}
    serial, plain = (gc.explore(series, dependence=x, **asked) for x in ("serial", "none"))
    assert serial.critical_values["divergence"] > 1.3 * plain.critical_values["divergence"]


def test_an_opened_direction_lies_across(values, tour):
    sent, space = for_browser(tour)
    opened = opened_on(sent, space, {"name": "x", "weights": [0, 1, 0, 0], "index": "skewness"})
    across = space.coordinates @ opened["views"][0]["plane"][0]
    assert np.corrcoef(across, values[:, 1])[0, 1] == pytest.approx(1)


@pytest.mark.parametrize(
    "kept",
    [
        "text",
        {},
        {"name": "x", "index": 1, "weights": [1], "plane": [[1]], "space": 0},
        {"name": "x", "index": 1, "weights": [None] * 4, "plane": [[None] * 4] * 2},
        {"name": "x", "index": 1, "weights": ["a"] * 4, "plane": "a"},
    ],
    ids=str,
)
def test_a_damaged_view_from_an_address_is_passed_over(tour, kept):
    sent, space = for_browser(tour)
    assert opened_on(sent, space, kept) is None
    assert as_lesson(sent, kept)["views"] == as_lesson(sent, None)["views"]


def test_a_lesson_opens_on_the_view_that_it_kept(tour):
    sent = for_browser(tour)[0]
    plane = sent["views"][0]["plane"]
    lesson = as_lesson(sent, kept_view(sent, plane, "clusters"))
    assert np.array(lesson["views"][0]["plane"]) == pytest.approx(np.array(plane), abs=1e-4)
    assert lesson["index"] == "clusters"
