import base64
import json
import re

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import gofcore as gc
from benchmarks.discovery import labelled_sample
from gofcore.tour import payload
from gofcore.tour.planes import discriminant_axes
from gofcore.tour.stripes import stripe_axis
from tests.helpers import gaussian_curves


def floats(text):
    return np.frombuffer(base64.b64decode(text), "<f4")


def whitened(values):
    return np.linalg.svd(values - values.mean(axis=0), full_matrices=False)[0] * len(values) ** 0.5


@pytest.fixture(scope="module")
def penguins():
    return gc.explore(gc.load_example("penguins"))


def test_every_view_is_a_plane_of_the_whitened_cloud(penguins):
    for name, places in penguins.views.items():
        assert np.flatnonzero(np.isnan(places[:, 0])).tolist() == [3, 271], name
        assert np.cov(np.delete(places, [3, 271], 0).T, ddof=0) == pytest.approx(np.eye(2)), name


def test_it_opens_on_the_groups_and_gives_the_one_account(penguins):
    assert next(iter(penguins.views)) == "Groups"
    assert gc.discover(gc.load_example("penguins")).summary().startswith(penguins.summary())
    assert json.loads(json.dumps(penguins.to_dict()))["views"]["Groups"][3] == [None, None]


def test_the_groups_axes_are_those_of_discriminant_analysis():
    rng = np.random.default_rng(0)
    groups = rng.integers(4, size=200)
    z = whitened(rng.standard_normal((200, 6)) + 2 * rng.standard_normal((4, 6))[groups])
    theirs = LinearDiscriminantAnalysis().fit_transform(z, groups)
    ours = z @ discriminant_axes(z, groups).T
    assert np.abs(np.corrcoef(ours.T, theirs.T)[:3, 3:]) == pytest.approx(np.eye(3), abs=1e-4)


def test_outliers_hidden_from_the_principal_components_stand_out_in_their_view():
    values = np.random.default_rng(0).standard_normal((120, 8))
    values[[5, 60], [6, 7]] = 9
    tour = gc.explore(gc.Curves(values * 0.6 ** np.arange(8)), n_null=99)
    farthest = {name: set(np.hypot(*x.T).argsort()[-2:]) for name, x in tour.views.items()}
    assert next(iter(farthest.items())) == ("Outliers", {5, 60})
    assert not farthest["Principal components"] & {5, 60}


def test_the_views_show_the_components_and_the_divergence_directions():
    curves = gc.load_example("elnino")
    tour = gc.explore(curves, n_components=1)
    fit = gc.divergence_pursuit(curves, n_components=2, n_null=19)
    pairs = [(tour.views["Components"][:, 0], tour.discovery.scores[:, 0])]
    pairs += zip(tour.views["φ-divergence"].T, fit.scores.T, strict=True)
    assert min(abs(np.corrcoef(*pair)[0, 1]) for pair in pairs) > 0.98


def test_the_browser_gets_each_row_under_its_own_label_and_shapes_that_rebuild_it():
    curves = gaussian_curves(np.random.default_rng(0), 50, 6)
    curves = gc.Curves(1e9 + curves.values, curves.grid, [f"day {i}" for i in range(50)])
    sent = gc.explore(curves, k=6, n_null=39)._payload
    lines, rows = sent["lines"], sent["rows"]
    values = floats(lines["values"]).reshape(50, 6).astype(float)
    assert sent["labels"] == [f"day {row}" for row in rows]
    assert values * lines["panels"][0]["unit"] + lines["panels"][0]["offset"] == pytest.approx(
        curves.values[rows], abs=1e-4
    )
    rebuilt = floats(sent["coordinates"]).reshape(50, -1) @ floats(lines["shapes"]).reshape(-1, 6)
    assert pdist(rebuilt) == pytest.approx(pdist(values), abs=1e-4)
    assert (np.diff(floats(sent["outlyingness"])) <= 0).all()


def test_a_large_sample_draws_a_stated_subset_with_its_outliers(monkeypatch):
    monkeypatch.setattr(payload, "MOST_DRAWN", 30)
    monkeypatch.setattr(payload, "MOST_CARRIED", 100)
    values = np.random.default_rng(0).standard_normal((300, 3))
    values[[7, 151, 290], [0, 1, 2]] = 12
    sent = gc.explore(values, n_null=39)._payload
    for drawn in (sent["drawnPoints"], sent["drawnLines"]):
        assert len(drawn) == 30
        assert {7, 151, 290} <= {sent["rows"][place] for place in drawn}
    assert "30 of the 300 rows are drawn" in sent["note"]
    assert "reach 100 of 300" in sent["note"]


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(0).lognormal(size=(40, 1)),
        np.arange(40.0)[:, None],
        np.c_[np.ones(40), np.random.default_rng(0).random((40, 2))],
        np.random.default_rng(0).lognormal(size=(8, 900)),
    ],
    ids=["one column", "the row numbers", "a constant column", "wide"],
)
def test_awkward_samples_get_a_tour(values):
    tour = gc.explore(values, n_null=39)
    assert all(np.isfinite(x).all() and x.shape == (len(values), 2) for x in tour.views.values())
    assert np.isfinite(floats(tour._payload["lines"]["shapes"])).all()
    assert "<script" in tour.to_html()


def test_a_notebook_gets_the_page_in_a_frame_of_its_own(penguins):
    framed = penguins._repr_html_()
    assert re.findall(r"<(\w+)", framed) == ["iframe"]
    assert 'sandbox="allow-scripts"' in framed


def test_the_planes_of_randu_are_found(reference):
    randu = labelled_sample(reference / "cases/table_randu.csv")[0]
    across = gc.explore(randu, n_null=99).views["Stripes"][:, 0]
    assert abs(np.corrcoef(across, randu.values @ [9, -6, 1])[0, 1]) > 0.9999


def test_stripes_are_found_in_a_lattice_and_not_in_other_clouds():
    rng = np.random.default_rng(0)
    x, y = rng.random((2, 300))
    sheets = np.c_[x, y, (5 * x - 3 * y) % 1]
    across = whitened(sheets) @ stripe_axis(whitened(sheets))
    assert abs(np.corrcoef(across, sheets @ [5, -3, -1])[0, 1]) > 0.999
    for n, k in [(15, 3), (60, 1), (60, 2), (400, 3)]:
        squashed = np.r_[rng.standard_normal((n, k)), np.full((1, k), 500)]
        clouds = [rng.random((n, k)), rng.standard_normal((n, k)), rng.lognormal(0, 2, (n, k))]
        assert [stripe_axis(whitened(each)) for each in [*clouds, squashed]] == [None] * 4


def test_named_groups_add_up_to_one_factor_that_can_be_allowed_for():
    steps = [
        {"step": "name_group", "name": "Warm", "labels": [1983, 1998]},
        {"step": "name_group", "name": "Early", "rows": [0, 1, 2]},
    ]
    named = gc.prepare(gc.load_example("elnino"), steps)
    levels = named.covariates["named_group"]
    assert [levels.count(x) for x in ("Warm", "Early", "Others")] == [2, 3, 56]
    assert "By named_group" in gc.explore(named, n_null=39).views
    assert "3 levels" in gc.gaussianity_test(named, adjust="named_group", n_null=19).notes[0]
    with pytest.raises(gc.InputError, match="needs a name"):
        gc.prepare(named, {"step": "name_group", "name": " ", "rows": [4]})


def test_a_single_column_is_shown_against_the_order_of_the_rows():
    values = np.random.default_rng(0).exponential(size=(60, 1))
    (places,) = gc.explore(values, n_null=99).views.values()
    assert abs(np.corrcoef(places[:, 0], values[:, 0])[0, 1]) == pytest.approx(1)
    assert np.corrcoef(places[:, 1], np.arange(60))[0, 1] > 0.9


def test_a_factor_that_is_allowed_for_gets_no_view():
    views = gc.explore(gc.load_example("penguins"), adjust="species", n_null=39).views
    assert ("By sex" in views, "By species" in views) == (True, False)


def test_a_column_does_not_take_the_place_of_a_colouring_of_that_name():
    values = np.random.default_rng(0).standard_normal((60, 2))
    values[0] = 12
    ways = gc.explore(gc.Table(values, ["Outliers", "b"]), n_null=99)._payload["colourings"]
    assert {x["name"]: "levels" in x for x in ways}.items() >= {
        ("Outliers", True),
        ("Outliers (column)", False),
    }
