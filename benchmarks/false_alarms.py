"""Gaussian samples as files hold them: rounded, interpolated, or seen off schedule."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import butter, filtfilt, lfilter

import gofcore as gc
from benchmarks import designs
from benchmarks.publishing import markdown_table
from benchmarks.studies import Cell, Runner, default_pvalue, rate
from gofcore.base.arrays import Array

Generator = np.random.Generator


def saved(digits: int, rng: Generator, mean: float = 0) -> gc.Curves:
    """Random walks, smoothed by ten splines and written with so many significant digits."""
    walks = gc.Curves(mean + rng.standard_normal((100, 50)).cumsum(axis=1) / 5)
    curves = gc.prepare(walks, {"step": "smooth", "functions": 10})
    return replace(curves, values=np.char.mod(f"%.{digits}g", curves.values).astype(float))  # type: ignore[return-value]


def _trials(rng: Generator, noise: float = 0.0) -> list[Array]:
    """Smooth strides of 40 to 60 frames."""
    trials = []
    for frames in rng.integers(40, 61, 100):
        angles = np.outer(np.arange(1, 4), np.linspace(0, 2 * np.pi, frames))
        waves = np.vstack([np.ones(frames), np.sin(angles), np.cos(angles)])
        sizes = [0, 10, 3, 0, 0, 2, 0] + rng.standard_normal(7) * [3, 2, 1, 0.7, 2, 1, 0.7]
        trials.append(sizes @ waves + noise * rng.standard_normal(frames))
    return trials


def normalised(rng: Generator) -> Any:
    padded = [np.pad(x, (0, 60 - len(x)), constant_values=np.nan) for x in _trials(rng)]
    return gc.prepare(gc.Curves(padded), "normalise_time")


def stretched(noise: float, rng: Generator) -> gc.Curves:
    trials = [filtfilt(*butter(2, 0.25), x) if noise else x for x in _trials(rng, noise)]
    grid = np.linspace(0, 1, 101)
    return gc.Curves([np.interp(grid, np.linspace(0, 1, len(x)), x) for x in trials])


def off_schedule(n: int, noise: float, rng: Generator) -> gc.Curves:
    """Heights at nine quarterly visits. At three, one child in eight comes a week or two late."""
    ages = np.tile(np.arange(8, 10.1, 0.25), (n, 1))
    late = rng.choice(9, 3, replace=False)
    ages[:, late] += (rng.random((n, 3)) < 1 / 8) * rng.choice([0.02, 0.04], 3)
    level, speed, bend = rng.normal([120, 6, 0], [6, 1, 0.4], (n, 3)).T[..., None]
    heights = level + speed * (ages - 8) + bend * (ages - 9) ** 2 + rng.normal(0, noise, ages.shape)
    grid, points = np.unique(ages.round(2), return_inverse=True)
    values = np.full((n, len(grid)), np.nan)
    np.put_along_axis(values, points.reshape(ages.shape), heights, axis=1)
    return gc.Curves(values, grid)


def rare_points(rng: Generator) -> gc.Curves:
    """Three of twelve points are seen in only four curves of 60."""
    values = designs.process("rough", 60, 12, rng).values.copy()
    for point in (2, 5, 9):
        values[rng.permutation(60)[4:], point] = np.nan
    return gc.Curves(values)


def missing(share: float, rng: Generator) -> gc.Curves:
    values = designs.process("rough", 100, 16, rng).values
    gone = rng.permutation(values.size).reshape(values.shape) < share * values.size
    return gc.Curves(np.where(gone, np.nan, values))


def _table(n: int, rng: Generator) -> Array:
    return rng.multivariate_normal(np.zeros(4), (np.eye(4) + 1) / 2, n)


def gappy_table(shares: list[float], rng: Generator, n: int = 80) -> gc.Table:
    gone = rng.permuted(np.arange(n)[:, None] < n * np.array(shares), axis=0)
    return gc.Table(np.where(gone, np.nan, _table(n, rng)))


def with_total(rng: Generator) -> gc.Table:
    values = _table(200, rng)
    return gc.Table(np.c_[values, values.sum(axis=1)].round(2))


def daily(years: int, rng: Generator) -> gc.Curves:
    """Dated curves with a yearly and a half-yearly wave of Gaussian size, over AR(1) weather."""
    angles = np.outer(np.arange(365 * years), [1, 2]) * 2 * np.pi / 365.25
    waves = np.c_[np.cos(angles), np.sin(angles)] @ rng.normal(0, 1.5, (4, 3))
    coefficients = lfilter([1], [1, -0.6], rng.standard_normal((len(waves) + 50, 6)), axis=0)[50:]
    coefficients[:, :3] += waves
    return designs.dated(designs.curves_from(coefficients))


CASES: dict[str, tuple[Callable[[Generator], Any], dict[str, Any]]] = {
    **{f"Smoothed, {x} significant digits": (partial(saved, x), {}) for x in (3, 4, 6)},
    **{
        f"Smoothed, 6 digits, {basis} basis": (partial(saved, 6), {"basis": basis})
        for basis in ("fourier", "bspline")
    },
    "Smoothed, 4 digits, values around 100": (partial(saved, 4, mean=100), {}),
    "Smooth trials, after `normalise_time`": (normalised, {}),
    "Smooth trials, stretched linearly": (partial(stretched, 0), {}),
    "Noisy trials, filtered and stretched linearly": (partial(stretched, 0.5), {}),
    "A table with its rounded total": (with_total, {}),
    "A table rounded to 0.4σ, n = 300": (lambda rng: (_table(300, rng) / 0.4).round(), {}),
    "Visits off schedule, n = 30": (partial(off_schedule, 30, 0.4), {}),
    "Visits off schedule, n = 100, little noise": (partial(off_schedule, 100, 0.1), {}),
    "Three points seen in 4 curves of 60": (rare_points, {}),
    **{f"Curves with {x:.0%} missing": (partial(missing, x), {}) for x in (0.3, 0.49, 0.51)},
    "An 80 × 4 table with 20% missing": (partial(gappy_table, [0.2] * 4), {}),
    **{
        f"The same with one column {x:.0%} missing": (partial(gappy_table, [0, 0, 0, x]), {})
        for x in (0.7, 0.95)
    },
    "The same at n = 800": (partial(gappy_table, [0, 0, 0, 0.95], n=800), {}),
    **{f"{x} years of days, with seasons": (partial(daily, x), {}) for x in (2, 3)},
}


# A filter that is set in frames smooths short trials more than long ones. Their noise then has
# unlike covariances, which is truly not Gaussian.
LIMITS = ("Noisy trials, filtered and stretched linearly",)


def gaussian_pvalue(case: str, rng: Generator) -> list[float]:
    make, options = CASES[case]
    return [default_pvalue(gc.gaussianity_test, make(rng), rng, **options)]


def false_alarms(run: Runner) -> str:
    outcomes = run([Cell(gaussian_pvalue, (case,)) for case in CASES])
    rows = [[case, rate(x.ravel())] for case, x in zip(CASES, outcomes, strict=True)]
    return markdown_table(["Gaussian sample", "Rejected, %"], rows)
