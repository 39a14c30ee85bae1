"""Gaussian samples as they come in practice: dependent, incomplete, or with a mean structure."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar

import numpy as np
from scipy.linalg import toeplitz
from scipy.signal import lfilter

import gofcore as gc
from gofcore.base.arrays import Array
from gofcore.data.bases import basis_functions

Generator = np.random.Generator
Sample = TypeVar("Sample", gc.Curves, gc.Table)

_POINTS, _FUNCTIONS, _BURN_IN = 48, 25, 200


def curves_from(coefficients: Array) -> gc.Curves:
    """Fourier series whose j-th coefficient is divided by j."""
    grid, count = np.linspace(0, 1, _POINTS), coefficients.shape[1]
    functions = basis_functions("fourier", grid, count) / np.arange(1, count + 1)[:, None]
    return gc.Curves(coefficients @ functions, grid)


def autoregressive(rho: float, n: int, rng: Generator, shocked: int | None = None) -> gc.Curves:
    """The coefficient numbered ``shocked`` gets exponential shocks."""
    shocks = rng.standard_normal((n + _BURN_IN, _FUNCTIONS))
    if shocked is not None:
        shocks[:, shocked] = rng.exponential(size=len(shocks)) - 1
    return curves_from(lfilter([1], [1, -rho], shocks, axis=0)[_BURN_IN:])


def dated(data: Sample, start: str = "2021-01-01") -> Sample:
    """With one day after another as labels."""
    return replace(data, labels=tuple((np.datetime64(start) + np.arange(len(data))).astype(str)))


def _random_walk(count: int, n: int, rng: Generator) -> gc.Curves:
    steps = rng.standard_normal((n, _FUNCTIONS))
    steps[:, :count] = steps[:, :count].cumsum(axis=0)
    return curves_from(steps)


def _weekly(n: int, rng: Generator) -> gc.Curves:
    """A sine wave over the days, of Gaussian amplitude, in each of the first three coefficients."""
    days = 2 * np.pi * np.arange(n) / 7
    coefficients = rng.standard_normal((n, _FUNCTIONS))
    coefficients[:, :3] += np.c_[np.cos(days), np.sin(days)] @ rng.normal(0, 1.5, (2, 3))
    return curves_from(coefficients)


def _cut(n: int, rng: Generator) -> gc.Curves:
    series = lfilter([1], [1, -0.98], rng.standard_normal(500 + 24 * n))[500:]
    return gc.Curves(series.reshape(n, 24))


@cache
def _fractional_root(n: int, hurst: float = 0.85) -> Array:
    powers = np.abs(np.arange(-1, n + 1.0)) ** (2 * hurst)
    return np.linalg.cholesky(toeplitz(np.diff(powers, 2) / 2))


def _long_memory(n: int, rng: Generator) -> gc.Curves:
    return curves_from(_fractional_root(n) @ rng.standard_normal((n, _FUNCTIONS)))


def _rotating(n: int, rng: Generator) -> gc.Curves:
    """Pairs of coefficients turn into each other, so the series differs from its reversal."""
    shocks = rng.standard_normal((n + _BURN_IN, _FUNCTIONS - 1)).view(complex)
    turned = lfilter([1], [1, -0.85 * np.exp(0.6j)], shocks, axis=0)[_BURN_IN:]
    return curves_from(np.ascontiguousarray(turned).view(float))


def seasonal(
    lag: int, rng: Generator, n: int = 200, columns: int = 5, rho: float = 0.0, skewed: bool = False
) -> gc.Table:
    """Five mixed columns, of which some follow x[t] = 0.85 x[t - lag] + noise.

    The noise is AR(1) with the slope ``rho``. With ``skewed``, one column's shocks are exponential.
    """
    shocks = rng.standard_normal((n + 40 * lag, 5))
    if skewed:
        shocks[:, 0] = rng.exponential(size=len(shocks)) - 1
    polynomial = np.convolve([1, *[0] * (lag - 1), -0.85], [1, -rho])
    shocks[:, :columns] = lfilter([1], polynomial, shocks[:, :columns], axis=0)
    return gc.Table(shocks[-n:] @ rng.standard_normal((5, 5)))


SEASONAL: dict[str, Callable[..., gc.Table]] = {
    **{f"s = {lag}": partial(seasonal, lag) for lag in (4, 10, 20)},
    "s = 12, in one direction of five": partial(seasonal, 12, columns=1),
    "s = 12, times AR(1), 0.6": partial(seasonal, 12, rho=0.6),
    "s = 24, n = 400": partial(seasonal, 24, n=400),
}
DEPENDENT: dict[str, Callable[[int, Generator], gc.Curves]] = {
    "independent": partial(autoregressive, 0.0),
    **{f"AR(1), {rho}": partial(autoregressive, rho) for rho in (0.3, 0.5, 0.8, 0.95)},
    "random walk": partial(_random_walk, _FUNCTIONS),
    "random walk in three coefficients": partial(_random_walk, 3),
    "weekly cycle": _weekly,
    "cut from one series": _cut,
    "long memory, H = 0.85": _long_memory,
    "rotating VAR(1)": _rotating,
}


@cache
def _covariance_root(kind: str, m: int) -> Array:
    """Rows are principal components times their standard deviations."""
    t = np.linspace(0, 1, m)
    if kind == "rank 5":
        return basis_functions("fourier", t, 5) / np.arange(1, 6)[:, None]
    distance = np.abs(t[:, None] - t) / 0.2
    sizes, axes = np.linalg.eigh(np.exp(-(distance**2) / 2 if kind == "smooth" else -distance))
    return (axes * np.sqrt(np.maximum(sizes, 0))).T[::-1]


COVARIANCES = ("rank 5", "smooth", "rough")
PATTERNS = ("1% scattered", "10% scattered", "blocks", "cut short")


def process(kind: str, n: int, m: int, rng: Generator, skewed: bool = False) -> gc.Curves:
    """With ``skewed``, the second component's scores are gamma with shape 4."""
    root = _covariance_root(kind, m)
    scores = rng.standard_normal((n, len(root)))
    if skewed:
        scores[:, 1] = rng.gamma(4, size=n) / 2 - 2
    return gc.Curves(3 * np.sin(7 * np.linspace(0, 1, m)) + scores @ root)


def with_gaps(curves: gc.Curves, pattern: str, rng: Generator) -> gc.Curves:
    """Three curves in ten lose a block of up to a quarter, or up to the last two fifths."""
    n, m = curves.values.shape
    if pattern.endswith("scattered"):
        missing = rng.random((n, m)) < float(pattern.split("%")[0]) / 100
    else:
        length = rng.uniform(0.05, 0.25 if pattern == "blocks" else 0.4, (n, 1))
        start = (1 - length) * (rng.random((n, 1)) if pattern == "blocks" else 1)
        inside = (curves.grid >= start) & (curves.grid <= start + length + 1e-9)
        missing = inside & (rng.random((n, 1)) < 0.3)
    return replace(curves, values=np.where(missing, np.nan, curves.values))


def _with_effects(n: int, effects: Array, rng: Generator, **columns: Array) -> gc.Curves:
    noise = rng.standard_normal((n, _FUNCTIONS))
    shifted = noise + effects @ rng.normal(0, 2, (effects.shape[1], _FUNCTIONS))
    return replace(curves_from(shifted), covariates=columns)


def groups_and_covariate(n: int, rng: Generator) -> gc.Curves:
    """Three groups in blocks of unlike size, and a lognormal dose that is the same each time."""
    arm = np.searchsorted([0.2 * n, 0.55 * n], np.arange(n), side="right")
    dose = np.random.default_rng(n).lognormal(size=n)
    return _with_effects(
        n, np.c_[np.eye(3)[arm], dose], rng, arm=np.array([*"abc"])[arm], dose=dose
    )


def repeated_measures(subjects: int, conditions: int, rng: Generator) -> gc.Curves:
    subject, condition = np.divmod(np.arange(subjects * conditions), conditions)
    effects = np.c_[np.eye(subjects)[subject], np.eye(conditions)[condition]]
    return _with_effects(len(subject), effects, rng, subject=subject, condition=condition)
