"""Tables that are not Gaussian, for comparing the power of tests.

The list was fixed before any test was run on it. Do not tune on it, and do not prune it.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.stats import ortho_group

from gofcore.base.arrays import Array

Generator = np.random.Generator
Law = Callable[[Generator, tuple[int, int]], Array]

SHAPES = ((60, 4), (150, 12))


def _in_columns(count: int | None, law: Law) -> Law:
    """So many standardised columns of this law, or all if None; the others are Gaussian."""

    def table(rng: Generator, shape: tuple[int, int]) -> Array:
        values, own = rng.standard_normal(shape), law(rng, (shape[0], count or shape[1]))
        values[:, : own.shape[1]] = (own - own.mean(axis=0)) / own.std(axis=0)
        return values

    return table


def _clusters(shares: list[float], apart: float, rng: Generator, shape: tuple[int, int]) -> Array:
    return rng.standard_normal(shape) + apart * rng.choice(len(shares), shape, p=shares)


def _moved(count: int, apart: float, *shares: float) -> Law:
    return _in_columns(count, partial(_clusters, list(shares), apart))


def _student(rng: Generator, shape: tuple[int, int]) -> Array:
    return rng.standard_normal(shape) / np.sqrt(rng.chisquare(10, (shape[0], 1)) / 10)


def _contaminated(rng: Generator, shape: tuple[int, int]) -> Array:
    return rng.standard_normal(shape) * np.where(rng.random((shape[0], 1)) < 0.05, 2, 1)


def _outlier(rng: Generator, shape: tuple[int, int]) -> Array:
    values = rng.standard_normal(shape)
    values[rng.integers(shape[0]), 0] = 6
    return values


def _ball(rng: Generator, shape: tuple[int, int]) -> Array:
    values, radii = rng.standard_normal(shape), rng.random((shape[0], 1)) ** (1 / shape[1])
    return values * radii / np.linalg.norm(values, axis=1, keepdims=True)


def _parabola(rng: Generator, shape: tuple[int, int]) -> Array:
    values = rng.standard_normal(shape)
    values[:, 1] += 0.5 * values[:, 0] ** 2
    return values


def _funnel(rng: Generator, shape: tuple[int, int]) -> Array:
    values = rng.standard_normal(shape)
    values[:, 1] *= np.exp(0.4 * values[:, 0])
    return values


ALTERNATIVES: dict[str, Law] = {
    "29% moved by 7σ": _moved(1, 7, 0.71, 0.29),
    "Half moved by 4σ": _moved(1, 4, 0.5, 0.5),
    "15% moved by 4σ": _moved(1, 4, 0.85, 0.15),
    "Three clusters, 1 : 2 : 1, 5σ apart": _moved(1, 5, 0.25, 0.5, 0.25),
    "Four clusters on a square, 4σ apart": _moved(2, 4, 0.6, 0.4),
    "One column lognormal, σ = 0.5": _in_columns(
        1, lambda rng, shape: rng.lognormal(0, 0.5, shape)
    ),
    "One column exponential": _in_columns(1, lambda rng, shape: rng.exponential(1, shape)),
    "Two columns Gumbel": _in_columns(2, lambda rng, shape: rng.gumbel(0, 1, shape)),
    "Every column gamma, shape 10": _in_columns(None, lambda rng, shape: rng.gamma(10, 1, shape)),
    "One column cut off at −0.8σ": _in_columns(
        1, lambda rng, shape: np.maximum(rng.standard_normal(shape), -0.8)
    ),
    "One column t₃": _in_columns(1, lambda rng, shape: rng.standard_t(3, shape)),
    "Every column t₈": _in_columns(None, lambda rng, shape: rng.standard_t(8, shape)),
    "Multivariate t₁₀": _student,
    "5% of rows with twice the spread": _contaminated,
    "One value at 6σ": _outlier,
    "One column uniform": _in_columns(1, lambda rng, shape: rng.random(shape)),
    "Every column beta(2, 2)": _in_columns(None, lambda rng, shape: rng.beta(2, 2, shape)),
    "Uniform in a ball": _ball,
    "A parabola": _parabola,
    "A spread that grows with another column": _funnel,
}


def drawn(name: str, shape: tuple[int, int], rotated: bool, rng: Generator) -> Array:
    """One table. A random rotation leaves no column that shows the departure by itself."""
    values = ALTERNATIVES[name](rng, shape)
    return values @ ortho_group.rvs(shape[1], random_state=rng) if rotated else values
