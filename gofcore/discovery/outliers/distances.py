"""How far out each row lies, by two distances, each over its limit in Gaussian samples.

- The robust Mahalanobis distance, at several dimensions, which a cluster of outliers cannot mask.
- The largest distance at any one point or column, which shows an isolated peak.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil

import numpy as np
from scipy.special import chdtr, chdtri, fdtri, ndtri, stdtr, stdtrit

from gofcore.base.arrays import Array
from gofcore.discovery.outliers.constants import (
    CORE_SHARE,
    GROWTH_REGION,
    MOST_SIMULATED_ROWS,
    POINTWISE_SHARE,
    ROBUST_DIMENSIONS,
    ROWS_A_DIMENSION,
    SIMULATED_ROWS_IN_ALL,
    SMOOTHED_TAIL,
)
from gofcore.discovery.outliers.kernels import robust_distances
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.setup import Setup


def _ladder(n: int, k: int) -> list[int]:
    top = max(1, min(k, n // ROWS_A_DIMENSION))
    return [*(d for d in ROBUST_DIMENSIONS if d < top), top]


@lru_cache(maxsize=64)
def _prediction_limits(n: int, d: int) -> Array:
    """For each number of rows in a fit, the squared distance that bounds its prediction region.

    The central rows understate the covariance, by Croux and Haesbroeck's (1999) factor.
    """
    m = np.maximum(np.arange(n + 1.0), d + 2)
    share = np.minimum(m / n, 1)
    consistency = share / chdtr(d + 2, chdtri(d, 1 - share))
    return consistency * fdtri(d, m - d, GROWTH_REGION) * d * (m * m - 1) / (m * (m - d))


def log_distances(frames: Array) -> Array:
    """Of every row: the robust distance at each dimension.

    Concentration steps start from the rows nearest the median, those nearest the mean, and those
    of the dimension below (after Hubert, Rousseeuw and Verdonck, 2012).
    """
    _, k, n = frames.shape
    deviations = np.abs(frames - np.median(frames, axis=2, keepdims=True))
    spread = np.median(deviations, axis=2, keepdims=True) + 1e-9
    guesses = [((deviations / spread) ** 2).cumsum(axis=1), (frames**2).cumsum(axis=1)]
    squares: list[Array] = []
    for d in _ladder(n, k):
        starts = np.stack([*(each[:, d - 1] for each in guesses), *squares[-1:]], axis=1)
        rows = np.ascontiguousarray(frames[:, :d].swapaxes(1, 2))
        size = max(ceil(CORE_SHARE * n), (n + d + 1) // 2)
        squares.append(robust_distances(rows, starts, size, _prediction_limits(n, d)))
    return np.log(np.stack(squares, axis=1) + 1e-12) / 2


@dataclass(frozen=True, eq=False)
class LargestDistances(Statistic):
    """The largest of each of ``log_distances`` over the rows."""

    def of(self, frames: Array) -> Array:
        return log_distances(frames).max(axis=2)


def _pointwise(residuals: Array, groups: Array, level: float) -> tuple[Array, Array]:
    """Each row's largest robust z-score in its group, over Bonferroni's limit; and its p-value."""
    n, m = residuals.shape
    ratios, pvalues = np.zeros(n), np.ones(n)
    for rows in (groups == group for group in np.unique(groups)):
        deviations = np.abs(residuals[rows] - np.median(residuals[rows], axis=0))
        spread = np.quantile(deviations, CORE_SHARE, axis=0) / ndtri((1 + CORE_SHARE) / 2)
        largest = (deviations / np.where(spread > 0, spread, np.inf)).max(axis=1)
        freedom = rows.sum() / 3  # such a scale is about as precise as that of so many rows
        ratios[rows] = largest / -stdtrit(freedom, level / (2 * n * m))
        pvalues[rows] = 2 * n * m * stdtr(freedom, -largest)
    return ratios, pvalues


@dataclass(frozen=True, eq=False)
class DistanceRatios:
    """Each row's two distances over their limits. A row with either above 1 is beyond chance."""

    frame: Array  # in which they were measured
    robust: Array
    pointwise: Array
    pointwise_pvalues: Array

    @property
    def score(self) -> Array:
        return np.maximum(self.robust, self.pointwise)


class GaussianLimits:
    """The distances that any row passes in only a share ``level`` of Gaussian samples."""

    def __init__(self, setup: Setup, level: float) -> None:
        source, n, self.level = setup.source(), setup.scores.n, level
        share = (1 - POINTWISE_SHARE) * level
        count = max(ceil(2 / level), min(1000, SIMULATED_ROWS_IN_ALL // n)) - 1
        if n > MOST_SIMULATED_ROWS:
            source = FrameSource(MOST_SIMULATED_ROWS, source.k, None)
        null = setup.exactly(count).engine.run(FrameNull(LargestDistances(), source))
        if n > source.n:  # by now the distances are χ variables, whose maximum grows as known
            d = np.array(_ladder(source.n, source.k))
            null = null + np.log(chdtri(d, 0.1 / n) / chdtri(d, 0.1 / source.n)) / 2
        median, decile = np.quantile(null, [0.5, 0.9], axis=0)
        largest = ((null - median) / (decile - median)).max(axis=1)
        # The two or three most extreme samples alone would give a very noisy limit.
        start = np.quantile(largest, 1 - SMOOTHED_TAIL)
        reach = start + (largest[largest >= start] - start).mean() * np.log(SMOOTHED_TAIL / share)
        self._limits = median + reach * (decile - median)
        self.null = self._largest_ratios(null)

    def _largest_ratios(self, null: Array) -> Array:
        return np.exp((null - self._limits).max(axis=1))

    def null_under(self, setup: Setup, source: FrameSource) -> Array:
        """The largest ratio in each of some samples from another null."""
        engine = setup.exactly(ceil(1 / self.level) - 1).engine
        return self._largest_ratios(engine.run(FrameNull(LargestDistances(), source)))

    def ratios(self, frame: Array, residuals: Array, groups: Array) -> DistanceRatios:
        """The ratios of the rows of a whitened frame. ``residuals`` has them at every point."""
        logs = log_distances(np.ascontiguousarray(frame)[None])[0]
        ratios = np.exp(logs - self._limits[:, None])
        pointwise = _pointwise(residuals, groups, POINTWISE_SHARE * self.level)
        return DistanceRatios(frame, ratios.max(axis=0), *pointwise)


def outlier_pvalues(found: DistanceRatios, null: Array) -> Array:
    """For each row, at most the chance that a null sample has any row so far out."""
    exceeding = len(null) - np.searchsorted(np.sort(null), found.robust)
    simulated = (1 + exceeding) / (1 + len(null))
    pointwise = np.maximum(found.pointwise_pvalues / POINTWISE_SHARE, 1 / (1 + len(null)))
    return np.minimum(simulated, pointwise)
