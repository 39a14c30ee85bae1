"""Distances between an empirical and a fitted distribution function."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.results import HypothesisResult
from gofcore.montecarlo import Seed, resolve_seed

DISTANCES = {"ks": "Kolmogorov–Smirnov", "cvm": "Cramér–von Mises", "ad": "Anderson–Darling"}


def distance(fitted: Array, name: str) -> Array:
    """From the fitted distribution function at the sorted values, along the last axis."""
    n = fitted.shape[-1]
    middle = (np.arange(n) + 0.5) / n
    if name == "ks":
        return np.abs(fitted - middle).max(axis=-1) + 0.5 / n
    if name == "cvm":
        return ((fitted - middle) ** 2).sum(axis=-1) + 1 / (12 * n)
    inside = np.clip(fitted, 1e-15, 1 - 1e-15)
    return -n - 2 * (np.log(inside) @ middle + np.log1p(-inside) @ (1 - middle))


def statistic_stream(rng: Seed) -> tuple[int, np.random.Generator]:
    """The seed and stream for randomness that is part of a statistic.

    The stream differs from ``default_rng(seed)``, which may have simulated the very data.
    """
    seed = resolve_seed(rng)
    return seed, np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(2, 0)))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class FitResult(HypothesisResult):
    """A `HypothesisResult` with one variable to look at: the one that fits worst.

    Attributes
    ----------
    variable : str
        Its name.
    values, fitted : ndarray
        Its sorted values, and the model's distribution function at each.
    """

    json_type = "FitResult"

    variable: str
    values: Array
    fitted: Array
