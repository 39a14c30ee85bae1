"""Curves with one planted cause of non-Gaussianity, for the Lab and for validation."""

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.bases import basis_functions
from gofcore.data.containers import Curves

CAUSES = {
    "groups": "Known groups",
    "covariate": "A covariate",
    "trend": "A trend",
    "transform": "The scale of measurement",
    "timing": "Timing",
    "outliers": "A few outliers",
    "scale": "Curves that differ in size",
    "clusters": "Unknown clusters",
}
_GRID = np.linspace(0, 1, 60)


def _peak(centre: Array | float, width: float) -> Array:
    return np.exp(-(((_GRID - centre) / width) ** 2) / 2)


def planted_cause(kind: str, n: int, rng: np.random.Generator) -> Curves:
    """Any other ``kind`` gives Gaussian curves. All have dates, groups and a dose."""
    functions = basis_functions("fourier", _GRID, 25) / np.arange(1, 26)[:, None]
    noise, mean = rng.standard_normal((n, 25)) @ functions, 12 + 8 * _peak(0.5, 0.1)
    group, dose = rng.integers(3, size=n), rng.lognormal(0, 0.7, n)
    if kind == "groups":
        noise += 6 * np.array([_peak(0.2, 0.1), _peak(0.7, 0.15), -_peak(0.5, 0.2)])[group]
    elif kind == "covariate":
        noise += 4 * np.outer(dose, _peak(0.3, 0.15))
    elif kind == "trend":
        noise += np.outer(np.linspace(-15, 15, n), _GRID)
    elif kind == "transform":
        noise = mean * np.expm1(0.4 * noise)
    elif kind == "timing":
        noise = 0.2 * noise + 8 * (_peak(rng.normal(0.5, 0.05, (n, 1)), 0.1) - _peak(0.5, 0.1))
    elif kind == "outliers":
        noise[rng.choice(n, 4, replace=False)] += 7 * _peak(rng.uniform(0.1, 0.9, (4, 1)), 0.03)
    elif kind == "scale":
        noise *= rng.lognormal(0, 0.45, (n, 1))
    elif kind == "clusters":
        noise += 3 * np.outer(rng.choice([-1, 1], n), np.sin(2 * np.pi * _GRID))
    days = np.datetime64("2020-01-01") + np.arange(n)
    groups, doses = np.array([*"ABC"])[group], {"dose": dose}
    return Curves(mean + noise, _GRID, days, groups=groups, covariates=doses, name="Planted")
