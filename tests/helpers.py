"""Data and checks that several test files use."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gofcore as gc

ROOT = Path(__file__).parents[1]


def gaussian_curves(rng, n=60, m=30):
    """Rough curves with a non-zero mean, on an uneven grid; variances span a factor of 10^6."""
    grid = np.linspace(0, 1, m) ** 1.3
    waves = np.cos(np.pi * np.arange(m)[:, None] * grid + 0.3)
    spread = np.geomspace(1, 1e-3, m)
    return gc.Curves(5 * grid + (rng.standard_normal((n, m)) * spread) @ waves, grid)


def rejection_rate(pvalue_of, repetitions, seed=0, level=0.05):
    """``pvalue_of(rng)`` draws one sample and tests it."""
    rng = np.random.default_rng(seed)
    return np.mean([pvalue_of(rng) <= level for _ in range(repetitions)])


def assert_power(share, repetitions, percent, error):
    """Within three standard errors of the difference from a rate measured as percent ± error."""
    pooled = np.clip((share + percent / 100) / 2, 1 / repetitions, 1 - 1 / repetitions)
    allowed = 3 * np.sqrt(pooled * (1 - pooled) / repetitions + (error / 100) ** 2)
    assert abs(share - percent / 100) <= allowed, (share, percent)


def assert_size(share, repetitions, most=0.05):
    """Not above ``most`` by more than three standard errors."""
    assert share <= most + 3 * np.sqrt(most * (1 - most) / repetitions), share


def dummies(cells):
    return pd.get_dummies(cells).to_numpy(float)


def assert_residuals(data, adjust, values, columns):
    """Adjusting ``data`` leaves what least squares of ``values`` on ``columns`` leaves."""
    model = np.c_[np.ones(len(values)), columns]
    expected = values - model @ np.linalg.lstsq(model, values)[0]
    parts = gc.decompose(data, adjust=adjust, n_components=values.shape[1], n_null=1)
    assert parts.non_gaussian.values == pytest.approx(expected, abs=1e-6)


def wait_until(condition):
    """For work in another thread."""
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    raise AssertionError("it never happened")
