"""How far a sample is from Gaussian, on a scale that neither saturates nor grows with n.

The departure is the sum of two Hellinger divergences from the normal law, each less what Gaussian
samples of the same size reach: that of the least Gaussian direction, and that of the rows'
Mahalanobis distances, which shows outliers and unlike sizes in no one direction.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, ndtri

from gofcore.base.arrays import Array
from gofcore.discovery.search import ladder, ladder_maxima
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence, ProjectionIndex
from gofcore.montecarlo.frames import Statistic
from gofcore.scores.whitened import Scores

REGION = 0.95
_CHANCE = 1.5  # standard deviations of the null that are put down to chance
_WORDS = ((0.02, "slight"), (0.1, "moderate"), (np.inf, "large"))


def in_words(departure: float) -> str:
    return next(word for most, word in _WORDS if departure < most)


def _tail_areas(frame: Array, design: Array | None = None) -> Array:
    """For each row, the p-value of Hotelling's test of it against a fit to all the others."""
    (k, n), spent = frame.shape, 0 if design is None else design.shape[1]
    freedom = 1 - 1 / n - (0 if design is None else (design**2).sum(axis=1))
    shares = (frame**2).sum(axis=0) / n / np.maximum(freedom, 1e-9)
    areas = betainc((n - 1 - spent - k) / 2, k / 2, np.clip(1 - shares, 0, 1))
    return areas[np.broadcast_to(freedom > 1e-9, n)]


def outside_share(scores: Scores) -> float:
    """Of the rows, each held out in turn, that miss the others' Gaussian prediction region."""
    return float(np.mean(_tail_areas(scores.frame, scores.design_basis) < 1 - REGION))


def _radial_divergence(frame: Array, design: Array | None) -> float:
    normal = ndtri(np.clip(_tail_areas(frame, design), 1e-12, 1 - 1e-12))
    return ProjectionIndex(normal[None], Divergence(), Reference()).value(np.ones(1))


@dataclass(frozen=True, eq=False)
class Divergences(Statistic):
    """A row of ``ladder_maxima``'s statistics for each dimension, then one for the distances."""

    design: Array | None

    def with_directions(self, frames: Array) -> tuple[Array, Array]:
        statistics, directions = ladder_maxima(frames, ladder(frames.shape[1]))
        radial = np.log([_radial_divergence(frame, self.design) + 1e-12 for frame in frames])
        last = np.broadcast_to(radial[:, None, None], statistics[:, :1].shape)
        return np.concatenate([statistics, last], axis=1), directions

    def of(self, frames: Array) -> Array:
        return self.with_directions(frames)[0]


@dataclass(frozen=True, eq=False)
class Departure:
    departure: float
    projections: Array  # the least Gaussian at each dimension, the largest excess first
    z_scores: Array  # how far each stands out from the null, on its keenest statistic


@dataclass(frozen=True, eq=False)
class DepartureScale:
    """Measures the departure of a sample, and of each of its remedies, against one null."""

    k: int
    null: Array  # of ``Divergences``

    def measure(self, frame: Array, design: Array | None) -> Departure:
        (observed,), (directions,) = Divergences(design).with_directions(frame[None])
        rungs = np.searchsorted(ladder(self.k), ladder(len(frame)))
        null = self.null[:, [*rungs, -1]]
        chance = np.exp(null[..., 0])
        excess = np.exp(observed[:, 0]) - chance.mean(axis=0) - _CHANCE * chance.std(axis=0)
        z_scores = ((observed - null.mean(axis=0)) / (null.std(axis=0) + 1e-9))[:-1, :2].max(axis=1)
        order = np.argsort(-excess[:-1])
        departure = max(0, excess[:-1].max()) + max(0, excess[-1])
        return Departure(float(departure), directions[order] @ frame, z_scores[order])
