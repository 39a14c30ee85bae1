"""How far a sample is from Gaussian, on a scale that neither saturates nor grows with n.

The departure is the sum of two Hellinger divergences from the normal law, each less what Gaussian
samples of the same size reach: that of the least Gaussian direction, and that of the rows'
Mahalanobis distances, which shows outliers and unlike sizes in no one direction.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, ndtri

from gofcore.base.arrays import Array
from gofcore.discovery.causes.constants import BROAD, CHANCE, REGION, SCALE_SAMPLES
from gofcore.discovery.components.search import ladder, ladder_maxima
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence, ProjectionIndex
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.setup import Setup
from gofcore.scores.whitened import Scores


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
    departure: float  # beyond chance
    height: float  # the same two divergences, with nothing taken off for chance
    direction: Array  # the least Gaussian


def heights(statistics: Array) -> Array:
    """From each frame's ``Divergences``: the largest of a direction, plus the distances'."""
    divergences = np.exp(statistics[..., 0])
    return divergences[:, :-1].max(axis=1) + divergences[:, -1]


@dataclass(frozen=True, eq=False)
class DepartureScale:
    """Measures a sample, and each of its remedies, in the leading k scores against one null."""

    k: int
    null: Array  # of ``Divergences``

    @classmethod
    def of(cls, setup: Setup, k: int) -> "DepartureScale":
        short, scores = setup.exactly(SCALE_SAMPLES), setup.scores
        return cls(k, short.null(Divergences(scores.design_basis), scores.frame[:k]))

    def measure(self, frames: Array, design: Array | None) -> Departure:
        """The mean over some versions of one frame, with the direction in the first."""
        observed, directions = Divergences(design).with_directions(frames)
        rungs = np.searchsorted(ladder(self.k), ladder(frames.shape[1]))
        chance = np.exp(self.null[:, [*rungs, -1], 0])
        excess = np.exp(observed[..., 0]).mean(axis=0) - chance.mean(axis=0)
        excess -= CHANCE * chance.std(axis=0)
        departure = max(0, excess[:-1].max()) + max(0, excess[-1])
        best = directions[0, excess[:-1].argmax()]
        return Departure(float(departure), float(heights(observed).mean()), best)


def broad_dimension(scores: Scores) -> int:
    """How many of the ordered scores hold 95% of their variance; two at least."""
    held = scores.variance_share(scores.shapes(scores.z)).cumsum()
    return min(scores.k, max(2, int(np.searchsorted(held, BROAD * held[-1])) + 1))
