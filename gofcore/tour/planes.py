"""Planes through a whitened cloud, each chosen to show one thing. An axis is a row."""

from collections.abc import Iterable

import numpy as np
from scipy.linalg import eigh

from gofcore.base.arrays import Array

_NEW = 0.2  # how much of a unit axis must lie off the first to serve as the second
_RIDGE = 1e-6


def plane_of(axes: Iterable[Array], k: int) -> Array:
    """The plane of the first two axes that differ. The leading coordinates fill it if need be."""
    chosen: list[Array] = []
    for axis in (*axes, *np.eye(k)):
        rest = axis - sum((axis @ each) * each for each in chosen)
        if len(chosen) < 2 and np.linalg.norm(rest) > _NEW * np.linalg.norm(axis):
            chosen.append(rest / np.linalg.norm(rest))
    return np.array(chosen)


def _scatter(rows: Array) -> Array:
    return rows.T @ rows / len(rows) + _RIDGE * np.eye(rows.shape[1])


def discriminant_axes(z: Array, groups: Array) -> Array:
    """Fisher's axes for groups numbered from 0, the best first. Other rows play no part."""
    z, groups = z[groups >= 0], np.unique(groups[groups >= 0], return_inverse=True)[1]
    means = np.array([z[groups == group].mean(axis=0) for group in range(groups.max() + 1)])
    axes = eigh(_scatter(means[groups] - z.mean(axis=0)), _scatter(z - means[groups]))[1]
    return axes.T[::-1][: len(means) - 1]


def outlier_axes(z: Array, outliers: Array, usual: Array) -> Array:
    """The axes on which the outliers stand out most from the ``usual`` rows, near or far."""
    centre = z[usual].mean(axis=0)
    spread, away = _scatter(z[usual] - centre), z[outliers] - centre
    away /= np.sqrt(np.sum(away * np.linalg.solve(spread, away.T).T, axis=1))[:, None]
    axes = eigh(away.T @ away, spread)[1].T[::-1][: len(outliers)]
    return axes * np.where(axes @ away.sum(axis=0) < 0, -1, 1)[:, None]
