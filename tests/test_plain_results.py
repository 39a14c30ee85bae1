"""Results are plain data, caches end with their analysis, and unsettled fits say so."""

import copy
import dataclasses
import gc as collector
import pickle
import weakref

import numpy as np
import pytest
from scipy.signal import lfilter

import gofcore as gc
from gofcore.base.cache import one_analysis
from gofcore.discovery.structure import StructureSearch
from gofcore.montecarlo.engine import MonteCarlo
from gofcore.scores.own_times import CurveModel
from gofcore.scores.space import ScoreSpace
from gofcore.wording.cautions import Caution

NOISE = np.random.default_rng(0).standard_normal((80, 3))
SERIES = gc.Table(lfilter([1], [1, -0.9], NOISE, axis=0))
SERIAL = {"dependence": "serial", "n_null": 39, "rng": 0}
TESTS = [
    gc.gaussianity_test,
    gc.sweep,
    gc.divergence_pursuit,
    gc.explain,
    gc.random_projection_test,
]


def refuse_to_compute(monkeypatch):
    for owner, name in [(MonteCarlo, "run"), (ScoreSpace, "__init__"), (CurveModel, "of")]:
        monkeypatch.setattr(owner, name, lambda *_: pytest.fail("showing a result computed"))


@pytest.mark.parametrize("test", TESTS)
def test_the_pvalue_for_independent_rows_is_there_before_printing(monkeypatch, test):
    result, independent = test(SERIES, **SERIAL), test(SERIES, **SERIAL | {"dependence": "none"})
    refuse_to_compute(monkeypatch)
    result = pickle.loads(pickle.dumps(result))
    assert result.to_dict()["independent_pvalue"] == independent.pvalue
    assert f"Ignoring that correlation would give {independent.pvalue_text}" in repr(result)


def test_showing_a_tour_fits_no_curves(monkeypatch):
    visits = gc.prepare(gc.load_example("visits"), {"step": "keep", "rows": range(40)})
    tour = gc.explore(visits, n_null=39, n_components=0)
    refuse_to_compute(monkeypatch)
    assert "iframe" in tour._repr_html_()


def test_one_analysis_finds_outliers_once_and_a_sample_keeps_nothing(monkeypatch):
    searches, run = [], StructureSearch.run

    def counted(search, *asked):
        searches.append(weakref.ref(search.scores))
        return run(search, *asked)

    monkeypatch.setattr(StructureSearch, "run", counted)
    table = gc.Table(NOISE)
    with one_analysis():
        gc.discover(table, n_null=39), gc.explain(table, n_null=39)
    collector.collect()
    assert [each() for each in searches] == [None]
    gc.discover(table, n_null=39)
    assert len(searches) == 2


@pytest.mark.parametrize(
    ("limit", "analysis"),
    [
        (
            "scores.mixed_model._MOST_ROUNDS",
            lambda: gc.pursuit_test(gc.load_example("visits"), n_null=1),
        ),
        ("scores.imputation._MOST_PASSES", lambda: gc.pursuit_test(smooth_with_gaps(), n_null=1)),
        (
            "discovery.groups.mixtures.EM_ITERATIONS",
            lambda: gc.discover(NOISE, n_clusters=2, n_null=39),
        ),
    ],
)
def test_an_iteration_that_is_cut_short_says_so(monkeypatch, limit, analysis):
    assert not Caution.NOT_CONVERGED.among(analysis().warnings)
    monkeypatch.setattr(f"gofcore.{limit}", 2)
    assert Caution.NOT_CONVERGED.among(analysis().warnings)


def smooth_with_gaps():
    values = NOISE @ np.cos(np.outer([1, 2, 3], np.linspace(0, 3, 12)))
    return gc.Curves(np.where(np.arange(values.size).reshape(values.shape) % 7, values, np.nan))


class Spectra(gc.Curves):
    pass


def test_curves_are_an_ordinary_dataclass_whose_subclasses_last():
    curves = Spectra(np.random.default_rng(0).random((5, 4)), [1, 2, 4, 8])
    again = gc.Curves(**dataclasses.asdict(curves))
    assert np.array_equal(again.grid, curves.grid)
    assert np.array_equal(dataclasses.astuple(curves)[0], curves.values)
    assert {type(x) for x in (copy.deepcopy(curves), gc.prepare(curves, ["log"]))} == {Spectra}
