"""A result depends on the data and the options: not on a title, a label or an earlier call."""

import pickle

import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from gofcore.wording.cautions import Caution

QUICK = {"n_null": 39, "n_components": 1}


@pytest.fixture
def values():
    values = np.random.default_rng(0).standard_normal((60, 5)).cumsum(axis=1)
    values[:, 2] += 8 * (np.arange(60) % 3 == 0)
    return values


def test_the_title_of_the_axis_changes_no_test_of_a_process(values):
    tests = (
        gc.gaussian_process_test(gc.Curves(values, range(1, 6), x_label=title), n_null=39)
        for title in ("t", "Point")
    )
    assert len({each.statistic for each in tests}) == 1


def test_points_that_a_file_only_counts_are_spread_over_the_unit_interval(values):
    text = pd.DataFrame(values).to_csv(index=False, header=False)
    counted = gc.prepare(gc.read(text, layout="rows"), {"step": "drop", "rows": [0]})
    tests = (
        gc.gaussian_process_test(x, covariance="ou", n_null=1)
        for x in (counted, gc.Curves(values[1:]))
    )
    assert next(tests).statistic == pytest.approx(next(tests).statistic)


def test_a_warning_says_when_a_name_made_numbers_a_factor(values):
    ages = np.arange(60) % 12
    table = gc.Table(values, covariates={"age_child": ages, "child_age": ages})
    terms = ("age_child", "child_age", "number(age_child)", "factor(age_child)")
    tests = [gc.pursuit_test(table, adjust=term, n_null=1) for term in terms]
    assert ["because of its name" in str(each.warnings) for each in tests] == [1, 0, 0, 0]


def test_no_label_silences_the_warning_about_interpolation(values):
    values[0, 1], values[1] = np.nan, np.nan
    curves = gc.Curves(values, labels=["a", "Drew Lee", *range(58)])
    filled = gc.prepare(curves, "fill_gaps")
    assert (
        Caution.INTERPOLATION_MISLEADS()
        in gc.pursuit_test(filled, gaps="linear", n_null=1).warnings
    )


@pytest.mark.parametrize("name", ["Unknown", "Others", "Set aside"])
def test_a_level_of_any_name_has_a_colour_of_its_own(values, name):
    table = gc.Table(values, covariates={"site": [name, "a", "b", None] * 15})
    (way,) = (x for x in gc.explore(table, **QUICK)._payload["colourings"] if x["name"] == "site")
    assert (way["levels"][: way["coloured"]], len(way["levels"])) == ([name, "a", "b"], 4)


def test_a_results_arrays_cannot_be_changed_under_a_later_call(values):
    found = gc.discover(values, **QUICK)
    for array in (found.outlyingness, found.clusters, found.components[0].scores):
        with pytest.raises(ValueError, match="read-only"):
            array.sort()
    assert values.flags.writeable


def test_a_design_by_name_after_the_same_by_value(values):
    dose = np.linspace(0, 1, 60)
    table, new = (gc.Table(x, covariates={"dose": dose}) for x in (values, values + 0.1))
    expected = gc.discover(pickle.loads(pickle.dumps(table)), adjust="dose", **QUICK).transform(new)
    gc.discover(table, adjust={"dose": dose}, **QUICK)
    assert gc.discover(table, adjust="dose", **QUICK).transform(new) == pytest.approx(expected)


def test_columns_are_matched_by_name_after_a_step(values):
    frame = pd.DataFrame(values, columns=["dawn", "morning", "noon", "dusk", "night"])
    found = gc.discover(gc.prepare(gc.Curves(frame), {"step": "drop", "rows": [0]}), **QUICK)
    assert found.transform(frame.iloc[:, ::-1]) == pytest.approx(found.transform(frame))


def test_a_refitted_transformer_forgets_the_earlier_names(values):
    model = gc.Discover(1, n_null=39).fit(pd.DataFrame(values, columns=[*"abcde"]))
    assert not hasattr(model.fit(values), "feature_names_in_")


def test_an_analysis_adds_nothing_to_a_samples_pickle(values):
    before = len(pickle.dumps(curves := gc.Curves(values)))
    gc.discover(curves, **QUICK)
    assert len(pickle.dumps(curves)) < before + 200
