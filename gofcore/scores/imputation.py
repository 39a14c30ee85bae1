"""Draws missing values from the Gaussian law of the other rows, given a row's observed ones.

This is data augmentation (Tanner and Wong, 1987) with a ridge on the covariance. A row never
helps to predict itself: it is taken out of the covariance by a rank-one downdate.
"""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array

# Noise of this relative size, added only while drawing, keeps the covariance invertible.
_JITTER = 3e-5
RESOLUTION = 10 * _JITTER  # directions with less of the standard deviation show that noise

_MOST_PASSES = 120
_WINDOW, _STILL_FALLING = 3, 1.2  # an eigenvalue that falls so much in so many passes is filling
_WATCHED_EIGENVALUES = 60
_CHUNK_VALUES = 2_000_000


@dataclass(frozen=True, eq=False)
class Draw:
    values: Array
    resolution: float  # the share of the standard deviation below which the filling shows


def _principal_axes(rows: Array, rank: int) -> tuple[Array, Array]:
    """Descending eigenvalues of rows'rows, and their axes in columns."""
    wide = rows.shape[1] > rows.shape[0]
    sizes, axes = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
    kept = np.flatnonzero(sizes > 1e-15 * sizes[-1])[::-1][:rank]
    sizes, axes = sizes[kept], axes[:, kept]
    return sizes, rows.T @ (axes / np.sqrt(sizes)) if wide else axes


def _best_ridge(coordinates: Array, sizes: Array, m: int) -> float:
    """The ridge that maximises the leave-one-out likelihood of the rows' directions."""
    least = max(1e-3 * sizes[-1], 1e-2 * len(coordinates) * _JITTER**2)
    ridges = np.geomspace(least, 10 * sizes[0], 80)
    shifted = sizes[:, None] + ridges
    some = coordinates[:: 1 + len(coordinates) // 1000]
    leverage = np.clip(some**2 @ (1 / shifted), 1e-300, 1 - 1e-12)
    log_determinant = np.log(shifted).sum(axis=0) + (m - len(sizes)) * np.log(ridges)
    deviance = m * np.log(leverage / (1 - leverage)) + np.log1p(-leverage)
    return float(ridges[np.argmin(deviance.mean(axis=0) + log_determinant)])


def _solve(factor: Array, right: Array) -> Array:
    """(I - F F')^-1 times ``right``, for a batch of F. Woodbury's identity serves a tall F."""
    turned = factor.swapaxes(1, 2)
    if factor.shape[1] <= factor.shape[2]:
        return np.linalg.solve(np.eye(factor.shape[1]) - factor @ turned, right)
    inner = np.eye(factor.shape[2]) - turned @ factor
    return right + factor @ np.linalg.solve(inner, turned @ right)


def _solve_on_gaps(factor: Array, missing: Array, right: Array) -> Array:
    """``_solve`` for each row on its own missing cells; 0 elsewhere. ``right`` is n x m x 2."""
    solved, counts = np.zeros_like(right), missing.sum(axis=1)
    for count in np.unique(counts):
        alike = np.flatnonzero(counts == count)
        chunks = -(-len(alike) * count * factor.shape[1] // _CHUNK_VALUES)
        for rows in np.array_split(alike, min(chunks, len(alike))):
            cells = np.nonzero(missing[rows])[1].reshape(len(rows), count)
            solved[rows[:, None], cells] = _solve(factor[cells], right[rows[:, None], cells])
    return solved


def _redraw(
    rows: Array, missing: Array, sizes: Array, axes: Array, rng: np.random.Generator
) -> Array:
    """The change that redraws the missing cells of standardised residual rows."""
    m, coordinates = rows.shape[1], rows @ axes
    ridge = _best_ridge(coordinates, sizes, m)
    leverage = np.minimum(coordinates**2 @ (1 / (sizes + ridge)), 1 - 1e-9)
    degrees = m / np.mean(leverage / (1 - leverage)) + 2  # of the predictive Student t law

    gappy, shrinkage = missing.any(axis=1), ridge / (sizes + ridge)
    gaps, leverage = missing[gappy], leverage[gappy]
    pull = coordinates[gappy] / (sizes + ridge) @ axes.T  # precision times row
    noise = rng.standard_normal(gaps.shape)
    noise = (noise - (noise @ axes * (1 - np.sqrt(shrinkage))) @ axes.T) / np.sqrt(ridge)
    solved = ridge * _solve_on_gaps(axes * np.sqrt(1 - shrinkage), gaps, np.dstack([pull, noise]))
    excess, noise = solved[..., 0], solved[..., 1]

    in_gaps = np.clip((pull * excess).sum(axis=1), 1e-300, None)  # their part of the leverage
    spare = 1 - leverage + in_gaps
    downdate = (1 - np.sqrt((1 - leverage) / spare)) / in_gaps
    noise = noise - excess * (downdate * (pull * noise).sum(axis=1))[:, None]
    scale = 1 / np.sqrt(spare * rng.chisquare(degrees + m - gaps.sum(axis=1)))
    change = np.zeros_like(rows)
    change[gappy] = noise * scale[:, None] - excess / spare[:, None]
    return change


def draw_missing(start: Array, missing: Array, scales: Array, design: Array) -> Draw:
    """Replace the ``missing`` cells of ``start``, which holds a first guess at them.

    ``scales`` are the columns' sizes, and ``design`` orthonormal columns that span the mean
    structure beside the constant. The draws are seeded, so that every test sees the same data.
    """
    rng = np.random.default_rng(np.random.SeedSequence(0, spawn_key=(3, 0)))
    n, centre = len(start), start.mean(axis=0)
    current = (start - centre) / scales + _JITTER * rng.standard_normal(start.shape)
    freedom = 1 - 1 / n - (design**2).sum(axis=1)
    free = freedom > 1e-9  # the others have no residual, whatever is filled in
    root = np.sqrt(freedom[free, None])
    history: list[Array] = []
    for _ in range(_MOST_PASSES):
        residuals = current - current.mean(axis=0)
        residuals = (residuals - design @ (design.T @ residuals))[free]
        sizes, axes = _principal_axes(residuals, n - 1 - design.shape[1])
        current[free] += _redraw(residuals / root, missing[free], sizes, axes, rng) / root
        shares = np.zeros(_WATCHED_EIGENVALUES)
        shares[: len(sizes)] = sizes[:_WATCHED_EIGENVALUES] / sizes.sum()
        history.append(np.maximum(shares, RESOLUTION**2 / 4))
        falling = history[max(0, len(history) - 1 - _WINDOW)] > _STILL_FALLING * history[-1]
        if len(history) > _WINDOW + 1 and not falling.any():
            break
    unsettled = 2 * np.sqrt(history[-1][falling].max(initial=0))
    return Draw(np.where(missing, centre + scales * current, start), max(RESOLUTION, unsettled))
