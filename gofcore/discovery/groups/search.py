"""Looks for groups in several spaces, and measures how well they repeat on halves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.canonical import project, unwhitened
from gofcore.discovery.components.constants import MOST_COMPONENTS, SCALE_REPLICATES
from gofcore.discovery.components.deflation import steps_from
from gofcore.discovery.components.details import found_again
from gofcore.discovery.groups.constants import (
    APART,
    DIMENSIONS,
    FEWEST_ROWS,
    LEAST_GAIN,
    SIZEABLE,
    STABLE,
    STRONG_GAIN,
    WELL_REPEATED,
)
from gofcore.discovery.groups.partition import Partition, partition_by_evidence, partition_into
from gofcore.montecarlo.deflation import StoppingRule
from gofcore.montecarlo.setup import Setup
from gofcore.pursuit.valleys import cluster_boundaries
from gofcore.scores.whitened import Scores

_FLAT = 1e-6  # a ratio of spreads below which a covariance cannot be inverted


@dataclass(frozen=True, eq=False)
class Space:
    """Coordinates of every row, in which to look for groups.

    With a ``direction``, the groups are sought along it alone.
    """

    coordinates: Array
    direction: Array | None = None

    @property
    def x(self) -> Array:
        if self.direction is None:
            return self.coordinates
        return self.coordinates @ self.direction[:, None]

    def has_valley(self, rows: Array) -> bool:
        """Whether these rows show any valley along the direction. It spares fitting mixtures."""
        y = self.x[rows, 0]
        return bool(cluster_boundaries((y - y.mean()) / y.std()))

    def seen_by(self, rows: Array) -> Array:
        """The coordinates of some rows, with any search repeated on them alone."""
        if self.direction is None:
            return self.x[rows]
        own = self.coordinates[rows]
        return own @ found_again(own.T, self.direction)[:, None]


def leading_spaces(scores: Scores, residuals: Array) -> list[Space]:
    """The leading principal components, in a few numbers."""
    x, most = unwhitened(scores, residuals), max(1, min(scores.k, scores.n // FEWEST_ROWS))
    return [Space(x[:, :d]) for d in dict.fromkeys(min(d, most) for d in DIMENSIONS)]


def pursuit_spaces(setup: Setup, residuals: Array) -> Iterator[Space]:
    """The directions in which pursuit finds more than in any of some Gaussian samples."""
    floor, z = 1 / (SCALE_REPLICATES + 1), project(setup.scores, residuals)
    rule = StoppingRule(setup.scores.k, floor)
    for step, counts in islice(steps_from(setup.exactly(SCALE_REPLICATES), rule), MOST_COMPONENTS):
        if not counts:
            return
        yield Space(z, step.rest.z @ step.v @ setup.scores.z / setup.scores.n)


@dataclass(frozen=True, eq=False)
class Grouping:
    """A partition, with the space and the rows that it was fitted to."""

    space: Space
    rows: Array
    partition: Partition

    @classmethod
    def by_evidence(cls, space: Space, rows: Array) -> "Grouping":
        return cls(space, rows, partition_by_evidence(space.x[rows]))

    def as_one(self) -> "Grouping":
        """With all the mixture's components in one group."""
        together = np.zeros_like(self.partition.component_groups)
        return replace(self, partition=replace(self.partition, component_groups=together))

    def n_overlapping(self, rows: Array) -> int:
        """The sizeable components among these rows, if BIC strongly prefers several; or else 0.

        Components about one centre show heavy tails or unequal variances, and no groups.
        """
        x, own = self.space.x[self.rows[rows[self.rows]]], self.partition
        if own.gain > STRONG_GAIN and not rows.all():  # the outliers alone may have made that gain
            spreads = np.linalg.svd(x - x.mean(axis=0), compute_uv=False)
            if spreads[-1] <= _FLAT * spreads[0]:  # or a whole dimension
                return 0
            own = partition_by_evidence(x)
        likeliest = own.mixture.log_densities(x - own.centre).argmax(axis=1)
        sizeable = np.flatnonzero(np.bincount(likeliest) >= max(FEWEST_ROWS, SIZEABLE * len(x)))
        if len(sizeable) < 2 or own.gain <= STRONG_GAIN:
            return 0
        z = np.linalg.qr(x - x.mean(axis=0))[0] * np.sqrt(len(x))
        means = np.array([z[likeliest == j].mean(axis=0) for j in sizeable])
        return len(sizeable) if np.linalg.norm(means - means[:, None], axis=2).max() > APART else 0

    def into(self, count: int) -> "Grouping":
        """With exactly so many groups: these merged further, or a mixture of that many."""
        own = self.partition
        if own.count == count:
            return self
        components = len(own.component_groups) if own.count > count else count
        return replace(self, partition=partition_into(self.space.x[self.rows], count, components))

    @cached_property
    def stability(self) -> list[float | None]:
        """Each group's mean Jaccard overlap with its best match in a fit to half the rows.

        This is Hennig's (2007) cluster-wise stability. It is None if the rows are too few.
        """
        count, mixture = self.partition.count, self.partition.mixture
        if len(self.rows) // 2 < max(2 * count, self.space.coordinates.shape[1]) + FEWEST_ROWS:
            return [None] * count
        labels, overlaps = self.partition.labels(self.space.x), []
        for half in (self.rows[::2], self.rows[1::2]):  # the rows are sorted by their values
            x = self.space.seen_by(half)
            again = partition_into(x, count, len(mixture.coefficients), [mixture.family]).labels(x)
            both = np.zeros((count, count))
            np.add.at(both, (labels[half], again), 1)
            either = both.sum(axis=1, keepdims=True) + both.sum(axis=0) - both
            overlaps.append((both / np.maximum(either, 1)).max(axis=1))
        return [*map(float, np.mean(overlaps, axis=0))]

    @property
    def mean_stability(self) -> float:
        """0 without good evidence of groups; just enough if the rows are too few to halve."""
        if self.partition.count < 2 or self.partition.gain < LEAST_GAIN:
            return 0.0
        return STABLE if None in self.stability else float(np.array(self.stability).mean())


def finest_stable(groupings: list[Grouping]) -> Grouping | None:
    """Of those that halves of the rows repeat well, the one with most groups; or the most stable.

    Stability alone would favour the coarsest.
    """
    least = max(STABLE, min(WELL_REPEATED, max(each.mean_stability for each in groupings)))
    stable = (each for each in groupings if each.mean_stability >= least)
    return max(stable, key=lambda each: (each.partition.count, each.partition.gain), default=None)
