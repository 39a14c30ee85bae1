"""A density built by making the data look like the reference, one direction after another."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from gofcore.base.arrays import Array
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import bandwidth

_RESOLUTION = 0.01  # values are pooled this finely, so that no n x n array is needed
_KNOTS = 400
_LEAST_SLOPE = 1e-6  # keeps the map invertible across wide gaps in the data


@dataclass(frozen=True)
class MarginalMap:
    """Moves points along ``a`` by an increasing piecewise linear map, of slope 1 far out."""

    a: Array
    knots: Array
    images: Array

    def forward(self, zt: Array) -> tuple[Array, Array]:
        """The moved d x n points, and the log of the Jacobian at each."""
        u = self.a @ zt
        slopes = np.concatenate([[1], np.diff(self.images) / np.diff(self.knots), [1]])
        shift = np.interp(u, self.knots, self.images - self.knots)
        return zt + np.outer(self.a, shift), np.log(slopes[np.searchsorted(self.knots, u)])

    def backward(self, zt: Array) -> Array:
        return zt + np.outer(self.a, np.interp(self.a @ zt, self.images, self.knots - self.images))


def _best_bandwidth(centres: Array, counts: Array, law: Reference) -> float:
    """By leave-one-out likelihood, from a quarter to twice the rule of thumb."""
    n = int(counts.sum())
    squares = (centres[:, None] - centres) ** 2
    wide = np.exp(law.logpdf((centres / 2) ** 2, 1)) / (2 * n)

    def likelihood(width: float) -> float:
        others = np.maximum(np.exp(squares / (-2 * width**2)) @ counts - 1, 0)
        return counts @ np.log(others / (n * width * np.sqrt(2 * np.pi)) + wide + 1e-300)

    return float(max(bandwidth(n) * np.geomspace(0.25, 2, 7), key=likelihood))


def fit_marginal_map(zt: Array, a: Array, law: Reference) -> MarginalMap:
    u = a @ zt
    n = len(u)
    cells, counts = np.unique(np.round(u / _RESOLUTION), return_counts=True)
    width = _best_bandwidth(cells * _RESOLUTION, counts, law)
    shrink = 1 / np.sqrt(1 + width**2 / u.var())  # smoothing must not add variance
    centres, width = u.mean() + shrink * (cells * _RESOLUTION - u.mean()), shrink * width
    even = np.linspace(u.min() - 3, u.max() + 3, _KNOTS)
    dense = np.linspace(np.quantile(u, 0.01), np.quantile(u, 0.99), _KNOTS // 2)
    knots = np.unique(np.concatenate([even, dense]).round(6))

    def tail(side: int) -> Array:
        smoothed = ndtr(side * (knots[:, None] - centres) / width) @ counts / n
        return np.clip((1 - 1 / n) * smoothed + law.cdf(side * knots / 2) / n, 1e-100, 0.75)

    lower, upper = tail(1), tail(-1)  # each is precise where it is small
    images = np.where(lower < upper, law.quantile(lower), -law.quantile(upper))
    rises = np.maximum(np.diff(images), _LEAST_SLOPE * np.diff(knots))
    return MarginalMap(a, knots, images[0] + np.append(0, np.cumsum(rises)))


@dataclass(frozen=True)
class Density:
    """``z = analysis @ (x - centre)`` is whitened; the warps take z to the reference law."""

    centre: Array
    analysis: Array  # k x m
    synthesis: Array  # k x m, back from z to the data
    law: Reference
    warps: tuple[MarginalMap, ...]

    def logpdf(self, x: Array) -> Array:
        k, m = self.analysis.shape
        zt = self.analysis @ (x - self.centre).T
        total = np.full(len(x), np.linalg.slogdet(self.analysis)[1] if k == m else 0.0)
        for warp in self.warps:
            zt, log_slopes = warp.forward(zt)
            total += log_slopes
        return total + self.law.logpdf((zt * zt).sum(axis=0), k)

    def sample(self, n: int, rng: np.random.Generator, onto: Array | None = None) -> Array:
        """n draws; or, with ``onto`` (m x j), only their products with it."""
        zt = self.law.sample(len(self.analysis), n, rng)
        for warp in reversed(self.warps):
            zt = warp.backward(zt)
        if onto is None:
            return self.centre + zt.T @ self.synthesis
        return self.centre @ onto + zt.T @ (self.synthesis @ onto)
