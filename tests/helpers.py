"""Data and yardsticks that several test files use."""

from pathlib import Path

import numpy as np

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
