"""Aligns curves by smooth warps of time with a few parameters each, after Eilers (2004)."""

import numpy as np

from gofcore.base.arrays import ALL, Array, Rows
from gofcore.data.bases import trapezoid_weights, unit_grid

_WAVES, _ROUNDS = 3, 8
_DAMPING, _RIDGE = 0.7, 0.01
_STEEPEST = 0.9  # of the slope that would make time run backwards


def _read_at(t: Array, values: Array, times: Array) -> Array:
    """Each curve, interpolated at times of its own."""
    left = np.clip(np.searchsorted(t, times) - 1, 0, len(t) - 2)
    share = (times - t[left]) / np.diff(t)[left]
    low, high = (np.take_along_axis(values, left + step, axis=1) for step in (0, 1))
    return low + share * (high - low)


def _about_own_level(curves: Array, weights: Array) -> Array:
    return curves - (curves @ weights / weights.sum())[:, None]


def shape_variance(grid: Array, values: Array) -> float:
    """The curves' variance about their mean, apart from each one's own level."""
    weights = trapezoid_weights(grid)
    return float((_about_own_level(values - values.mean(axis=0), weights) ** 2 @ weights).mean())


def smoothly_registered(grid: Array, values: Array, fitted: Rows = ALL) -> tuple[Array, Array]:
    """The grid, and the curves warped towards the mean of ``fitted`` by Gauss–Newton steps.

    A warp adds three sine waves to time, so it keeps both ends in place.
    """
    t, weights, order = unit_grid(grid), trapezoid_weights(grid), np.arange(1, _WAVES + 1)[:, None]
    waves = np.sin(np.pi * order * t) / order
    amounts, aligned = np.zeros((len(values), _WAVES)), values
    for _ in range(_ROUNDS):
        mean = aligned[fitted].mean(axis=0)
        effects = _about_own_level(waves * np.gradient(mean, t), weights)
        products = (effects * weights) @ effects.T
        products += (_RIDGE * np.trace(products) / _WAVES + 1e-300) * np.eye(_WAVES)
        amounts -= _DAMPING * np.linalg.solve(products, (effects * weights) @ (aligned - mean).T).T
        amounts -= amounts[fitted].mean(axis=0)
        slopes = np.abs(np.diff(amounts @ waves) / np.diff(t)).max(axis=1)
        amounts /= np.maximum(1, slopes / _STEEPEST)[:, None]
        aligned = _read_at(t, values, t + amounts @ waves)
    return grid, aligned
