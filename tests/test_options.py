"""No option is ignored in silence, and each means the same to every test."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest

import gofcore as gc
from gofcore.analysis.catalogue import TESTS, compare
from tests.helpers import gaussian_curves

CURVES = gaussian_curves(np.random.default_rng(0), 40, 12)
FRAME = pd.DataFrame(CURVES.values, [f"day {i}" for i in range(40)], CURVES.grid)
LOGNORMAL = gc.Table(np.random.default_rng(0).lognormal(0, 2, (200, 3)))


@pytest.mark.parametrize("name", [name for name in TESTS if name != "groupwise"])
@pytest.mark.parametrize("option", [{"basis": "haar"}, {"smooth": 6}], ids=str)
def test_a_basis_or_smoothing_makes_curves_of_an_array_or_a_frame(name, option):
    if not TESTS[name].takes(*option):
        with pytest.raises(TypeError, match=next(iter(option))):
            TESTS[name].function(CURVES, **option)
        return
    run = partial(TESTS[name].run, k=3, k_max=3, n_null=19, **option)
    assert run(FRAME).to_dict() == run(gc.Curves(FRAME)).to_dict()
    assert run(CURVES.values).to_dict() == run(gc.Curves(CURVES.values)).to_dict()


def test_a_frame_gives_its_labels_grid_and_columns():
    curves, table = gc.Curves(FRAME), gc.Table(FRAME.rename(columns="at {:.1f}".format))
    assert curves.labels == table.labels == tuple(FRAME.index)
    assert np.array_equal(curves.grid, CURVES.grid)
    assert table.columns[0] == "at 0.0"
    assert gc.Curves(FRAME, range(12), range(40)).grid[-1] == 11


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (partial(gc.gaussianity_test, LOGNORMAL, basis="haar"), "haar basis was not used"),
        (partial(gc.divergence_pursuit, LOGNORMAL, gamma=2), "gamma was not used"),
        (partial(gc.copula_test, LOGNORMAL, gamma=2), "gamma was not used"),
        (partial(gc.ghhk_test, CURVES, k=2, variance=0.5), "variance was not used"),
        (partial(gc.gaussian_process_test, CURVES, rate=2), "rate was not used"),
        (partial(gc.random_projection_test, LOGNORMAL, directions="stick"), "directions was not"),
        (partial(gc.confidence_cone, LOGNORMAL, confidence=0.99), "cannot reach this confidence"),
    ],
)
def test_an_option_without_effect_is_named(call, said):
    assert said in " ".join(call(n_null=19).warnings)


def test_a_reading_option_without_effect_is_named():
    assert "points was not used" in gc.read("a,b\n1,2\n3,4.5\n", points=5).warnings[0]


@pytest.mark.parametrize(
    "test",
    [
        *(gc.gaussianity_test, gc.pursuit_test, gc.sweep, gc.ghhk_test, gc.classical_test),
        *(gc.copula_test, gc.random_projection_test),
        partial(gc.decompose, n_components=1),
        partial(gc.divergence_pursuit, n_components=1),
    ],
)
def test_too_few_replicates_give_no_verdict(test):
    finding = test(LOGNORMAL, n_null=9).summary()
    assert "5% level cannot be reached" in finding
    assert "o evidence" not in finding


def test_too_few_replicates_give_no_answer_in_the_table_of_tests():
    assert compare("mardia", LOGNORMAL, 0.05, n_null=9).row()["Evidence"] == ""


@pytest.mark.parametrize(
    "call",
    [
        partial(gc.classical_test, LOGNORMAL, test="shapiro", n_null=2000, rng=77),
        partial(gc.randomized_test, LOGNORMAL.values[:, 0], family="gumbel", n_null=300),
    ],
)
def test_threads_leave_the_warning_filters_alone(call):
    call(n_null=1)  # imports may add filters of their own
    before = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        call(executor=pool)
    assert warnings.filters == before


def test_rows_are_left_out_by_number_whatever_their_labels():
    shared = gc.Curves(CURVES.values, CURVES.grid, "ab" * 20)
    without = gc.gaussianity_test(shared, exclude_rows=[3], n_null=19)
    by_step = gc.prepare(shared, {"step": "drop", "rows": [3]})
    assert np.array_equal(by_step.values, np.delete(CURVES.values, 3, axis=0))
    assert without.evidence[0].statistic == gc.gaussianity_test(by_step).evidence[0].statistic
    with pytest.raises(gc.InputError, match="at most 39"):
        gc.gaussianity_test(shared, exclude_rows=[40])
