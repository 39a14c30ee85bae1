"""Two searches that share no code with gofcore's: a yardstick of speed, and one of quality."""

from functools import cache

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri
from scipy.stats import qmc

from gofcore.base.arrays import Array

POINTS, CLIMBS = 30_000, 5


@cache
def _sphere_points(k: int) -> Array:
    points = ndtri(qmc.Sobol(k, seed=np.random.default_rng(0)).random_base2(15)[:POINTS])
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def _from_angles(angles: Array) -> Array:
    ones = np.ones((*angles.shape[:-1], 1))
    sines = np.concatenate([ones, np.cumprod(np.sin(angles), axis=-1)], axis=-1)
    return sines * np.concatenate([np.cos(angles), ones], axis=-1)


def _to_angles(v: Array) -> Array:
    beyond = np.sqrt(np.cumsum(v[::-1] ** 2)[::-1])[1:]
    return np.arctan2(np.append(beyond[:-1], v[-1]), v[:-1])


def _indices(y: Array) -> Array:
    """Squared skewness and absolute excess kurtosis of each centred row."""
    n, square = y.shape[-1], y * y
    variance = square.sum(axis=-1) / n
    third, fourth = np.vecdot(square, y) / n, np.vecdot(square, square) / n
    return np.array([third**2 / variance**3, np.abs(fourth / variance**2 - 3)])


def algorithm_3_1(z: Array, batched: bool = False) -> Array:
    """S and K by Kolkiewicz, Rice and Xie's search: screen 30,000 points, then L-BFGS-B from 5.

    It gets whitened scores, reuses its points, and screens once for both statistics. Gradients
    are SciPy's finite differences; ``batched`` takes all of those in one array operation.
    """
    points = _sphere_points(z.shape[1])
    screened = np.hstack([_indices(block @ z.T) for block in np.array_split(points, 100)])
    nudges = 1e-7 * np.vstack([np.zeros(z.shape[1] - 1), np.eye(z.shape[1] - 1)])

    def loss(angles: Array, which: int) -> Array:
        return -_indices(_from_angles(angles) @ z.T)[which]

    def loss_and_slope(angles: Array, which: int) -> tuple[float, Array]:
        values = loss(angles + nudges, which)
        return values[0], (values[1:] - values[0]) / 1e-7

    best = np.zeros(2)
    for which in range(2):
        for start in map(_to_angles, points[np.argpartition(screened[which], -CLIMBS)[-CLIMBS:]]):
            box = np.column_stack([start - 0.2 * np.pi, start + 0.2 * np.pi])
            function = loss_and_slope if batched else loss
            found = minimize(function, start, (which,), "L-BFGS-B", batched or None, bounds=box)
            best[which] = max(best[which], -found.fun)
    return best


def _ascend(z: Array, v: Array, power: int, sign: int) -> float:
    """Gradient steps from each row of v, which grow when they gain and shrink when they lose."""

    def look(v: Array) -> tuple[Array, Array]:
        y = v @ z.T
        gradient = sign * (y * y if power == 3 else y * y * y) @ z / len(z)
        height = np.vecdot(gradient, v)
        return height, gradient - height[:, None] * v

    v = v / np.linalg.norm(v, axis=1, keepdims=True)
    (height, slope), step = look(v), np.ones(len(v))
    for number in range(300):
        if number == 40:  # only the leaders are worth polishing
            leaders = np.argsort(height)[-40:]
            v, height, slope, step = v[leaders], height[leaders], slope[leaders], step[leaders]
        trial = v + step[:, None] * slope
        trial /= np.linalg.norm(trial, axis=1, keepdims=True)
        new_height, new_slope = look(trial)
        gained = new_height > height
        v[gained], height[gained], slope[gained] = (
            trial[gained],
            new_height[gained],
            new_slope[gained],
        )
        step *= np.where(gained, 1.4, 0.4)
    return float(sign * height.max())


def brute_force(z: Array, rng: np.random.Generator, starts: int = 600) -> Array:
    """S and K of a whitened n x k sample in float64, from rows of it and random directions."""
    far = z[np.argsort(-np.vecdot(z, z))[: starts // 3]]
    v = np.vstack([far, rng.standard_normal((starts - len(far), z.shape[1]))])
    skewness = _ascend(z, v * np.sign(((v @ z.T) ** 3).sum(axis=1, keepdims=True)), 3, 1)
    kurtosis = _ascend(z, v, 4, 1) - 3
    if kurtosis < 2:
        kurtosis = max(kurtosis, 3 - _ascend(z, v, 4, -1))
    return np.array([skewness**2, kurtosis])
