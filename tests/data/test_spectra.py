import numpy as np
import pytest

import gofcore as gc

SPECTRA = gc.load_example("tecator")


def test_snv_gives_each_curve_its_z_scores():
    from scipy.stats import zscore

    assert gc.prepare(SPECTRA, "snv").values == pytest.approx(zscore(SPECTRA.values, 1, ddof=1))


def test_msc_undoes_each_curves_regression_on_the_mean():
    slopes, offsets = np.polyfit(SPECTRA.values.mean(axis=0), SPECTRA.values.T, 1)
    expected = (SPECTRA.values - offsets[:, None]) / slopes[:, None]
    assert gc.prepare(SPECTRA, "msc").values == pytest.approx(expected)


@pytest.mark.parametrize("derivative", [0, 1, 2])
def test_savgol_is_a_local_polynomial_in_the_grids_unit(derivative):
    step = {"step": "savgol", "window": 9, "degree": 3, "derivative": derivative}
    grid = np.linspace(850, 1050, 100)
    found = gc.prepare(gc.Curves(SPECTRA.values, grid), step).values
    for point, first in ((0, 0), (40, 36), (99, 91)):
        near = slice(first, first + 9)
        fit = np.polynomial.Polynomial.fit(grid[near], SPECTRA.values[5, near], 3)
        assert found[5, point] == pytest.approx(fit.deriv(derivative)(grid[point]), rel=1e-6)


def test_each_variable_is_prepared_on_its_own():
    both = gc.Curves(np.dstack([SPECTRA.values, 7 * SPECTRA.values + 3]), SPECTRA.grid)
    found = gc.prepare(both, "snv").values
    assert found[..., 1] == pytest.approx(gc.prepare(SPECTRA, "snv").values)


@pytest.mark.parametrize(
    ("data", "step", "cause"),
    [
        (gc.Curves([[1, 2, 4], [3, 3, 3]]), "snv", "'2' is flat"),
        (gc.Curves([[1, 2, 4], [-1, -2, -4]]), "msc", "does not rise with the mean"),
        (gc.load_example("penguins"), "snv", "applies to curves"),
        (SPECTRA, {"step": "savgol", "window": 10}, "odd"),
        (SPECTRA, {"step": "savgol", "window": 101}, "at most 100"),
        (SPECTRA, {"step": "savgol", "degree": 1, "derivative": 2}, "at most 1"),
        (gc.Curves(SPECTRA.values, np.geomspace(1, 9, 100)), "savgol", "resample"),
    ],
)
def test_what_cannot_be_done_is_refused(data, step, cause):
    with pytest.raises(gc.InputError, match=cause):
        gc.prepare(data, step)
