"""Data and checks that several test files use."""

import re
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


def _published_row(section, row):
    pages = "".join(path.read_text("utf-8") for path in sorted(ROOT.glob("docs/*.md")))
    table = pages.split(f"<!-- {section} -->")[1].split(f"<!-- /{section} -->")[0]
    return next(line for line in table.splitlines() if line.startswith(f"| {row} |"))


def published(section, row, column):
    """A figure of the validation pages, and its standard error. ``column`` counts figures."""
    return tuple(
        map(float, re.findall(r"([\d.]+) ± ([\d.]+)", _published_row(section, row))[column])
    )


def published_mean(section):
    """The figures in the first cell of a table's row of means."""
    return [float(x) for x in _published_row(section, "Mean").split("|")[2].split("/")]


def assert_as_published(share, repetitions, *place):
    """Within three standard errors of the difference from the published rate."""
    percent, error = published(*place)
    pooled = np.clip((share + percent / 100) / 2, 1 / repetitions, 1 - 1 / repetitions)
    allowed = 3 * np.sqrt(pooled * (1 - pooled) / repetitions + (error / 100) ** 2)
    assert abs(share - percent / 100) <= allowed, (share, percent, place)


def assert_size(share, repetitions, most=0.05):
    """Not above ``most`` by more than three standard errors."""
    assert share <= most + 3 * np.sqrt(most * (1 - most) / repetitions)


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
