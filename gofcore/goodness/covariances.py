"""A given mean and covariance, checked and put on the data's grid."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice
from gofcore.data.bases import unit_grid
from gofcore.data.containers import as_floats

PROCESSES = {
    "wiener": "Wiener process",
    "normalised_wiener": "Wiener process divided by √t",
    "bridge": "Brownian bridge",
    "ou": "Ornstein–Uhlenbeck process",
}


def process_times(grid: Array) -> Array:
    """A grid within [0, 1] is taken as it is; any other is rescaled to it."""
    return grid if grid[0] >= 0 and grid[-1] <= 1 else unit_grid(grid)


def _named(name: str, rate: float) -> Callable[[Array, Array], Array]:
    formulas: dict[str, Callable[[Array, Array], Array]] = {
        "wiener": np.minimum,
        "normalised_wiener": lambda s, t: np.minimum(s, t) / np.sqrt(np.maximum(s * t, 1e-300)),
        "bridge": lambda s, t: np.minimum(s, t) - s * t,
        "ou": lambda s, t: np.exp(-rate * np.abs(s - t)),
    }
    return formulas[check_choice("covariance", name, PROCESSES)]


def covariance_on(covariance: Any, grid: Array, rate: float = 1.0) -> Array:
    """From a name, a function of two arrays of grid points, or a matrix."""
    if isinstance(covariance, str):
        covariance, grid = _named(covariance, rate), process_times(grid)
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
