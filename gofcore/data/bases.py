"""Basis functions on a grid, one a row, and the inner product that goes with them."""

import numpy as np

from gofcore.base.arrays import Array

BASES = {
    "fpca": "Principal components",
    "fourier": "Fourier",
    "bspline": "B-splines",
    "haar": "Haar wavelets",
    "legendre": "Legendre polynomials",
}


def unit_grid(grid: Array) -> Array:
    return (grid - grid[0]) / (grid[-1] - grid[0])


def trapezoid_weights(grid: Array) -> Array:
    """Weights that integrate over the grid rescaled to [0, 1]."""
    steps = np.diff(unit_grid(grid))
    return (np.append(steps, 0) + np.append(0, steps)) / 2


def _fourier(t: Array, k: int) -> Array:
    order = np.arange(k)[:, None]
    angle = 2 * np.pi * ((order + 1) // 2) * t
    return np.where(order == 0, 1.0, np.sqrt(2) * np.where(order % 2, np.sin(angle), np.cos(angle)))


def _bspline(t: Array, k: int) -> Array:
    from scipy.interpolate import BSpline  # slow to import

    degree = min(3, k - 1)
    knots = np.concatenate([np.zeros(degree), np.linspace(0, 1, k - degree + 1), np.ones(degree)])
    return BSpline.design_matrix(t, knots, degree).toarray().T


def _haar(t: Array, k: int) -> Array:
    functions = np.ones((k, len(t)))
    inside = np.minimum(t + 1e-12, 1 - 1e-12)  # rounding must not move a point across a jump
    for order in range(1, k):
        pieces = 2 ** (order.bit_length() - 1)
        half = np.floor(2 * pieces * inside) - 2 * (order - pieces)
        functions[order] = np.sqrt(pieces) * ((half == 0) * 1.0 - (half == 1))
    return functions


def _legendre(t: Array, k: int) -> Array:
    return (np.polynomial.legendre.legvander(2 * t - 1, k - 1) * np.sqrt(2 * np.arange(k) + 1)).T


def basis_functions(basis: str, grid: Array, k: int) -> Array:
    """The first k functions of any basis but FPCA, which depends on the data."""
    builders = {"fourier": _fourier, "bspline": _bspline, "haar": _haar, "legendre": _legendre}
    return builders[basis](unit_grid(grid), k)


def project(rows: Array, functions: Array, weights: Array) -> Array:
    """Each row's weighted least-squares fit by the functions, which may be dependent."""
    root = np.sqrt(weights)
    _, sizes, axes = np.linalg.svd(functions * root, full_matrices=False)
    axes = axes[sizes > 1e-10 * sizes[0]]
    return (rows * root) @ axes.T @ axes / root
