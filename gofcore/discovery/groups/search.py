"""Looks for groups in several spaces, and measures how well they repeat on halves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.canonical import project
from gofcore.discovery.components.constants import MOST_COMPONENTS, SCALE_REPLICATES
from gofcore.discovery.components.deflation import steps_from
from gofcore.discovery.components.details import found_again
from gofcore.discovery.groups.constants import (
    AS_STABLE,
    FEWEST_ROWS,
    MOST_COLUMNS,
    MOST_FITTED_ROWS,
    OTHER_DIMENSIONS,
    STABLE,
    USUAL_DIMENSION,
)
from gofcore.discovery.groups.partition import Partition, partition_by_evidence, partition_into
from gofcore.montecarlo.deflation import StoppingRule
from gofcore.montecarlo.setup import Setup
from gofcore.pursuit.valleys import cluster_boundaries
from gofcore.scores.whitened import Scores


@dataclass(frozen=True, eq=False)
class Space:
    """Coordinates of every row, in which to look for groups.

    With a ``direction``, the groups are sought along it alone.
    """

    coordinates: Array
    direction: Array | None = None
    searched: bool = True  # whether pursuit found that direction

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
        if self.direction is None or not self.searched:
            return self.x[rows]
        own = self.coordinates[rows]
        return own @ found_again(own.T, self.direction)[:, None]


def leading_spaces(scores: Scores, residuals: Array) -> list[Space]:
    """A small table's columns or the leading five scores; then three and eight scores."""
    spread = np.sqrt(scores.variance_share(scores.shapes(scores.z)))
    x, most = project(scores, residuals) * spread, max(1, min(scores.k, scores.n // FEWEST_ROWS))
    dimensions = dict.fromkeys(min(d, most) for d in (USUAL_DIMENSION, *OTHER_DIMENSIONS))
    spaces = [Space(x[:, :d]) for d in dimensions]
    if scores.data.is_table and most == residuals.shape[1] <= MOST_COLUMNS:
        smaller = [space for space in spaces if space.coordinates.shape[1] < most]
        return [Space(residuals / scores.scales), *smaller]
    return spaces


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
    seed: np.random.SeedSequence

    @classmethod
    def by_evidence(cls, space: Space, rows: Array, seed: np.random.SeedSequence) -> "Grouping":
        return cls(space, rows, partition_by_evidence(space.x[rows]), seed)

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
        for half in np.array_split(np.random.default_rng(self.seed).permutation(self.rows), 2):
            x = self.space.seen_by(half)
            again = partition_into(x, count, len(mixture.coefficients), [mixture.family]).labels(x)
            both = np.zeros((count, count))
            np.add.at(both, (labels[half], again), 1)
            either = both.sum(axis=1, keepdims=True) + both.sum(axis=0) - both
            overlaps.append((both / np.maximum(either, 1)).max(axis=1))
        return [*map(float, np.mean(overlaps, axis=0))]

    @property
    def mean_stability(self) -> float:
        """0 for a single group; just enough if the rows are too few to halve."""
        if self.partition.count < 2:
            return 0.0
        return STABLE if None in self.stability else float(np.array(self.stability).mean())


def most_stable(groupings: list[Grouping]) -> Grouping | None:
    """The one that halves of the rows repeat best, if any is stable. BIC settles near ties."""
    least = max(STABLE, max(each.mean_stability for each in groupings) - AS_STABLE)
    stable = (each for each in groupings if each.mean_stability >= least)
    return max(stable, key=lambda each: each.partition.gain, default=None)


def rows_to_fit(usable: Array, rng: np.random.Generator) -> Array:
    """The numbers of the rows in a mask, thinned at random if they are very many."""
    return np.sort(rng.permutation(np.flatnonzero(usable))[:MOST_FITTED_ROWS])
