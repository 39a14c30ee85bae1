"""A given mean and covariance, checked and put on the data's grid."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, as_floats
from gofcore.base.errors import InputError, check_choice
from gofcore.data.sample import Sample

PROCESSES = {
    "wiener": "Wiener process",
    "normalised_wiener": "Wiener process divided by √t",
    "bridge": "Brownian bridge",
    "ou": "Ornstein–Uhlenbeck process",
}


def named_process(
    name: str, data: Sample, starts_at_mean: bool, rate: float = 1.0
) -> Callable[[Array, Array], Array]:
    """The covariance as a function of grid points, which are its time in their own units.

    A grid within [0, 1] is part of the standard process, and mere point numbers are spread over
    [0, 1]. Elsewhere time counts from the first point if that is negative or if all paths start
    at the mean there, and a bridge ends at the last point.
    """
    grid = data.axis.points
    origin, unit, end = 0.0, 1.0, 1.0
    if data.axis.only_counts:
        origin, unit = float(grid[0]), max(float(np.ptp(grid)), 1e-300)
    elif grid[0] < 0 or grid[-1] > 1:
        origin = grid[0] if starts_at_mean or grid[0] < 0 else 0.0
        end = grid[-1] - origin
    formulas: dict[str, Callable[[Array, Array], Array]] = {
        "wiener": np.minimum,
        "normalised_wiener": lambda s, t: np.minimum(s, t) / np.sqrt(np.maximum(s * t, 1e-300)),
        "bridge": lambda s, t: np.minimum(s, t) - s * t / end,
        "ou": lambda s, t: np.exp(-rate * np.abs(s - t)),
    }
    formula = formulas[check_choice("covariance", name, PROCESSES)]
    return lambda s, t: formula((s - origin) / unit, (t - origin) / unit)


def covariance_on(covariance: Any, grid: Array) -> Array:
    """From a function of two arrays of grid points, or a matrix."""
    given = covariance(*np.meshgrid(grid, grid)) if callable(covariance) else covariance
    matrix, m = as_floats(given, "The covariance"), len(grid)
    if matrix.shape != (m, m) or not np.isfinite(matrix).all():
        raise InputError(
            f"The covariance must be {m} × {m} finite numbers, a row for each grid point or "
            f"column; its shape is {matrix.shape}."
        )
    size = np.abs(matrix).max()
    if np.abs(matrix - matrix.T).max() > 1e-8 * size:
        raise InputError("The covariance is not symmetric. Check the matrix or the function.")
    lowest = np.linalg.eigvalsh(matrix)[0]
    if size == 0 or lowest < -1e-8 * size * m:
        raise InputError(
            f"The covariance is zero or not positive semi-definite (its lowest eigenvalue is "
            f"{lowest:.3g}), so no process has it. Check it, or store it with more digits."
        )
    return matrix


def mean_on(mean: Any, grid: Array) -> Array:
    """From a number, a function of the grid, or one value for each point."""
    values = as_floats(mean(grid) if callable(mean) else mean, "The mean")
    if values.shape not in ((), grid.shape) or not np.isfinite(values).all():
        raise InputError(f"The mean must be one finite number, or {len(grid)} of them.")
    return np.broadcast_to(values, grid.shape)
