"""Scores of new observations, from ``Discovery.transform`` and from the estimator."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

import gofcore as gc

RNG = np.random.default_rng(0)
QUICK = {"n_components": 2, "k": 3, "n_null": 19, "dependence": "none"}
VALUES = RNG.exponential(size=(60, 6)).cumsum(axis=1) + 3 * np.arange(6)
TABLE = pd.DataFrame(VALUES, columns=[*"abcdef"])
SPECTRA = pd.DataFrame(VALUES, columns=[4000, 3900, 3700, 3400, 3000, 2500])
ARM, DOSE = np.array(["1", "2", "placebo"])[np.arange(60) % 3], RNG.uniform(size=60)
SOME = [40, 3, 19]


@pytest.mark.parametrize(("frame", "basis"), [(TABLE, "fpca"), (SPECTRA, "legendre")])
def test_columns_are_matched_by_name_or_refused(frame, basis):
    model = gc.Discover(basis=basis, **QUICK)
    scores, found = model.fit_transform(frame), model.discovery_
    assert np.allclose(scores, found.scores)
    assert np.allclose(model.transform(frame.iloc[SOME]), scores[SOME])
    assert np.allclose(model.transform(frame.to_numpy()), scores)
    for either in (model, found):
        assert np.allclose(either.transform(frame.iloc[:, [2, 0, 1, 5, 3, 4]]), scores)
        with pytest.raises(gc.InputError, match=r"other (columns|grid)"):
            either.transform(frame.rename(columns={"a": "z", 4000: 4100}))


def test_named_points_of_a_curve_are_matched_too():
    model = gc.Discover(basis="fourier", **QUICK).fit(TABLE)
    assert np.allclose(model.discovery_.transform(TABLE.iloc[:, ::-1]), model.discovery_.scores)
    assert list(model.feature_names_in_) == [*"abcdef"]


def test_columns_named_by_their_numbers_are_matched_too():
    found = gc.discover(pd.DataFrame(VALUES)[[2, 0, 5, 3, 1, 4]], **QUICK)
    assert np.allclose(found.transform(pd.DataFrame(VALUES)), found.scores)


def test_an_array_has_the_order_of_the_frame_that_was_fitted():
    model = gc.Discover(basis="legendre", **QUICK).fit(pl.from_pandas(SPECTRA.rename(columns=str)))
    assert np.allclose(model.transform(VALUES[7]), model.discovery_.scores[7])


def test_a_bare_array_in_the_order_before_sorting_is_refused():
    curves = gc.Curves(VALUES, SPECTRA.columns)
    found = gc.discover(curves, **QUICK)
    assert np.allclose(found.transform(curves.values[SOME]), found.scores[SOME])
    with pytest.raises(gc.InputError, match="sorted"):
        found.transform(VALUES[SOME])


@pytest.mark.parametrize("adjust", ["arm", "arm*dose", ["dose", "trend"], "arm + dose"])
def test_rows_of_an_adjusted_frame_get_their_own_scores(adjust):
    beside = {name: x for name, x in {"arm": ARM, "dose": DOSE}.items() if name in str(adjust)}
    frame = TABLE.assign(**beside)
    found = gc.discover(frame, adjust=adjust, **QUICK)
    assert np.allclose(found.transform(frame), found.scores)
    assert np.allclose(found.transform(frame.iloc[SOME]), found.scores[SOME])
    if beside.keys() == {"arm", "dose"}:
        new = frame.iloc[SOME]
        assert np.allclose(found.transform(new[[*"abcdef"]], new[[*beside]]), found.scores[SOME])
    assert np.allclose(gc.Discover(adjust=adjust, **QUICK).fit_transform(frame), found.scores)


def test_the_same_values_under_another_design_get_other_scores():
    data = gc.Table(VALUES, covariates={"dose": DOSE})
    found = gc.discover(data, adjust="dose", **QUICK)
    moved = found.transform(gc.Table(VALUES, covariates={"dose": DOSE + 1}))
    slopes = np.polyfit(DOSE, found.transform(VALUES, {"dose": np.zeros(60)}) - found.scores, 1)[0]
    assert np.allclose(moved, found.scores - slopes)
    assert np.abs(slopes).max() > 0.01


def test_a_designs_columns_are_matched_by_name():
    design = pd.DataFrame({"dose": DOSE, "age": RNG.uniform(size=60)})
    found = gc.discover(TABLE, adjust=design, **QUICK)
    assert np.allclose(found.transform(VALUES[SOME], design.iloc[SOME, ::-1]), found.scores[SOME])


def test_new_rows_continue_a_trend():
    drifting = VALUES + np.arange(60)[:, None]
    found = gc.discover(drifting[:50], adjust="trend", **QUICK)
    assert np.abs(found.transform(drifting[50:]).mean(axis=0)).max() < 1.5
    assert np.allclose(found.transform(drifting), [*found.scores, *found.transform(drifting[50:])])


def test_a_fold_without_evidence_still_gives_a_column():
    values, target = RNG.standard_normal((60, 4)), np.arange(60) % 2
    model = make_pipeline(gc.Discover(None, n_null=39), LogisticRegression())
    assert np.isfinite(cross_val_score(model, values, target, cv=3, error_score="raise")).all()
    alone = gc.Discover(None, n_null=39)
    assert alone.fit_transform(values).shape == (60, 1)
    assert "no evidence" in alone.discovery_.warnings[-1]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.slow
def test_scikit_learns_own_checks_pass():
    exceptions = {  # docs/interface.md gives the reasons
        "check_dtype_object": "bad input is an InputError, not a TypeError",
        "check_fit1d": "a 1-D array is one variable",
        "check_fit2d_predict1d": "a 1-D array is one observation",
    }
    check_estimator(gc.Discover(n_null=19), expected_failed_checks=exceptions)
