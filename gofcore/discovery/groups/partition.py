"""Partitions rows by a Gaussian mixture, whose components are merged until valleys part them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.groups.constants import DEEP, FEWEST_ROWS, MOST_COMPONENTS_IN_A_MIXTURE
from gofcore.discovery.groups.mixtures import FAMILIES, Mixture, fit_mixtures, ward_partitions
from gofcore.discovery.groups.separation import separation


@dataclass(frozen=True, eq=False)
class Partition:
    """A mixture, and the group of each of its components: -1 for one with too few rows."""

    mixture: Mixture
    centre: Array
    component_groups: Array
    gain: float  # in BIC over a single Gaussian

    @property
    def count(self) -> int:
        return len(set(self.component_groups) - {-1})

    def labels(self, x: Array, without: Iterable[int] = (-1,)) -> Array:
        """Each row's likeliest group, other than those named."""
        allowed = ~np.isin(self.component_groups, list(without))
        return self.component_groups[allowed][
            self.mixture.log_densities(x - self.centre)[:, allowed].argmax(axis=1)
        ]


def _mixtures(x: Array, counts: list[int], families: Iterable[str]) -> list[Mixture]:
    """From Ward's partitions of the rows as they are, and of the rows whitened."""
    starts = ward_partitions(x, counts)
    if x.shape[1] > 1:
        starts += ward_partitions(np.linalg.qr(x)[0], [count for count in counts if count > 1])
    return [mixture for family in families for mixture in fit_mixtures(x, starts, family)]


def _merged(x: Array, mixture: Mixture, count: int | None, fewest: int) -> Array:
    """Each component's group, after merging the least separated pair again and again."""
    own = mixture.log_densities(x).argmax(axis=1)
    sizes = np.bincount(own, minlength=len(mixture.coefficients))
    groups: list[tuple[int, ...]] = [(int(j),) for j in np.flatnonzero(sizes >= fewest)]

    @cache
    def depth(pair: tuple[tuple[int, ...], tuple[int, ...]]) -> float:
        rows = np.isin(own, pair[0] + pair[1])
        return separation(x[rows], np.isin(own[rows], pair[1]))

    while len(groups) > (count or 1):
        pair = min(combinations(groups, 2), key=depth)
        if count is None and depth(pair) > DEEP:
            break
        groups = [*(group for group in groups if group not in pair), pair[0] + pair[1]]
    numbers = np.full(len(sizes), -1)
    for number, group in enumerate(groups):
        numbers[list(group)] = number
    return numbers


def _most_components(x: Array) -> int:
    return max(1, min(MOST_COMPONENTS_IN_A_MIXTURE, len(x) // FEWEST_ROWS))


def partition_by_evidence(x: Array) -> Partition:
    """The mixture with the best BIC, merged until every valley is significant."""
    centre = x.mean(axis=0)
    mixtures = _mixtures(x - centre, [*range(1, _most_components(x) + 1)], FAMILIES)
    best = min(mixtures, key=lambda each: each.bic)
    single = min(each.bic for each in mixtures if len(each.coefficients) == 1)
    return Partition(best, centre, _merged(x - centre, best, None, FEWEST_ROWS), single - best.bic)


def partition_into(
    x: Array, count: int, components: int, families: Iterable[str] = FAMILIES
) -> Partition:
    """The best mixture of about so many components, merged into ``count`` groups."""
    centre = x.mean(axis=0)
    counts = [*dict.fromkeys([count, max(count, min(components, _most_components(x)))])]
    mixtures = _mixtures(x - centre, counts, families)

    def merit(mixture: Mixture) -> tuple[int, float]:
        used = len(np.unique(mixture.log_densities(x - centre).argmax(axis=1)))
        return min(used, count), -mixture.bic

    best = max(mixtures, key=merit)
    return Partition(best, centre, _merged(x - centre, best, count, 1), 0.0)
