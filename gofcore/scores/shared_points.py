"""Which points of a grid enough curves share, once nearly equal times count as one."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.axes import FEWEST_SEEN
from gofcore.data.sample import Sample
from gofcore.wording.cautions import Caution

_NEAR = 1 / 3  # of the way to a curve's next own time
_RARE = 1 / 4  # of the curves at a typical point


def well_seen(seen: Array, enough: float = np.inf) -> Array:
    """From a mask of the values that were seen: the columns with enough to draw the others from.

    That is a fair share of a typical column's, or ``enough``.
    """
    counts = seen.sum(axis=0)
    ascending = np.sort(counts)
    typical = ascending[np.searchsorted(ascending.cumsum(), counts.sum() / 2)]
    return np.asarray(counts >= max(min(FEWEST_SEEN, len(seen)), min(enough, _RARE * typical)))


def _own_steps(seen: Array, grid: Array) -> Array:
    """For each value, the distance to its curve's nearest other time."""
    before = np.maximum.accumulate(np.where(seen, grid, -np.inf), axis=1)[:, :-1]
    after = np.minimum.accumulate(np.where(seen, grid, np.inf)[:, ::-1], axis=1)[:, -2::-1]
    edge = np.full((len(seen), 1), np.inf)
    return np.minimum(grid - np.hstack([-edge, before]), np.hstack([after, edge]) - grid)


def _scheduled(seen: Array, grid: Array) -> Array:
    """For each point, the commoner one that it stands in for; mostly itself."""
    target, counts = np.arange(len(grid)), seen.sum(axis=0)
    if (seen[:, 1:] & seen[:, :-1]).any(axis=0).all():
        return target
    steps, taken, placed = _own_steps(seen, grid), seen.copy(), np.zeros(len(grid), bool)
    for point in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
        rows, distances = seen[:, point], np.where(placed, np.abs(grid - grid[point]), np.inf)
        nearest, reach = distances.argmin(), _NEAR * np.median(steps[rows, point])
        if distances[nearest] <= reach < np.inf and not taken[rows, nearest].any():
            target[point], taken[rows, nearest] = nearest, True
        else:
            placed[point] = True
    return target


def on_schedule(curves: Sample) -> tuple[Array, Array, list[str]]:
    """The matrix with each value that is slightly off schedule moved to the common time.

    It moves along its own curve's slope. Also returns a mask of the columns that this empties,
    and a warning.
    """
    grid, target = curves.axis.points, _scheduled(curves.seen, curves.axis.points)
    moved = target != np.arange(len(grid))
    if not moved.any():
        return curves.matrix, np.tile(moved, curves.axis.n_units), []
    lines = curves.matrix.reshape(-1, len(grid)).copy()
    for row in np.flatnonzero(~np.isnan(lines[:, moved]).all(axis=1)):
        own = np.flatnonzero(~np.isnan(lines[row]))
        values, lines[row] = lines[row, own], np.nan
        slopes = np.gradient(values, grid[own]) if len(own) > 1 else 0
        lines[row, target[own]] = values + slopes * (grid[target[own]] - grid[own])
    pairs = (f"{grid[j]:g} as {grid[target[j]]:g}" for j in np.flatnonzero(moved))
    said = Caution.TIMES_MERGED(pairs=pairs)
    return lines.reshape(len(curves), -1), np.tile(moved, curves.axis.n_units), [said]
