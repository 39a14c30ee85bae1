import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import gofcore as gc

T = np.linspace(0, 2, 81)
RNG = np.random.default_rng(0)


def peaks(centres):
    return gc.Curves(np.exp(-(((T - centres[:, None]) / 0.2) ** 2)), T)


def test_the_fitted_power_is_scipys_and_undoes_a_known_one():
    x = RNG.normal(10, 2.5, 1999) ** (1 / 0.27)
    found = gc.prepare(x, ["power"])
    assert found.notes[-1] == f"Took the fitted power {stats.boxcox_normmax(x, method='mle'):.2f}."
    assert "optimistic" in found.warnings[0]
    gaussian = gc.simulate_curves(100, rng=0)
    lognormal = gc.Curves(np.exp(gaussian.values), gaussian.grid)
    assert np.allclose(gc.prepare(lognormal, ["power"]).values, gaussian.values)


def test_values_of_any_sign_take_yeo_and_johnsons_form_and_gaps_stay():
    values = np.array([[-2.0, 4], [0, 9], [3, np.nan]])
    found = gc.prepare(values, [{"step": "power", "exponent": 0.5}]).values
    assert np.allclose(
        found, np.c_[stats.yeojohnson(values[:, 0], 0.5), [2, 3, np.nan]], equal_nan=True
    )


@pytest.mark.parametrize(("order", "exact"), [(1, 3 * T**2), (2, 6 * T)])
def test_derivatives_of_a_cubic(order, exact):
    assert np.allclose(
        gc.prepare(gc.Curves([T**3], T), [{"step": "derivative", "order": order}]).values, exact
    )


@pytest.mark.parametrize("method", ["shift", "elastic"])
def test_registration_aligns_shifted_peaks(method):
    before = peaks(np.linspace(0.85, 1.15, 9))
    after = gc.prepare(before, [{"step": "register", "method": method}])
    assert after.values.std(axis=0).max() < 0.1 * before.values.std(axis=0).max()
    assert after.values.max(axis=1) == pytest.approx(1, abs=0.01)


def test_the_automatic_penalty_takes_out_most_of_the_noise():
    clean = peaks(np.linspace(0.5, 1.5, 20))
    noisy = gc.Curves(clean.values + np.random.default_rng(1).normal(0, 0.1, (20, 81)), T)
    assert (gc.prepare(noisy, ["smooth"]).values - clean.values).std() < 0.06


def test_without_scikit_fda_the_rest_works_and_says_what_is_missing():
    program = """
import sys
sys.modules["skfda"] = None
import numpy as np, gofcore as gc
from gofcore.analysis.planted import planted_cause
curves = planted_cause("timing", 150, np.random.default_rng(0))
print(gc.explain(curves, n_null=39).best.kind)
gc.prepare(curves, ["register"])
"""
    ran = subprocess.run([sys.executable, "-c", program], text=True, capture_output=True)
    assert ran.stdout == "timing\n"
    assert "needs scikit-fda" in ran.stderr


def test_smooth_registration_undoes_smooth_warps_and_keeps_the_ends():
    amounts = np.linspace(-0.08, 0.08, 15)[:, None]
    warped = np.sin(3 * np.pi * (T + amounts * np.sin(np.pi * T)))
    after = gc.prepare(gc.Curves(warped, T), [{"step": "register", "method": "smooth"}])
    before, left = (np.mean((x - np.sin(3 * np.pi * T)) ** 2) for x in (warped, after.values))
    assert left < 0.05 * before
    assert after.values[:, [0, -1]] == pytest.approx(warped[:, [0, -1]])
