"""Gaussian mixtures with several numbers of components, fitted by EM all at once.

scikit-learn fits one mixture at a time, which took several times as long as the rest of
``discover``. Here each iteration is two matrix products for all the mixtures of one family.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from gofcore.base.arrays import Array
from gofcore.discovery.groups.constants import EM_ITERATIONS, EM_TOLERANCE, PRIOR_ROWS

FAMILIES = ("full", "tied")  # each component has a covariance of its own, or all share one

_pairs = cache(np.triu_indices)


def _monomials(x: Array) -> Array:
    """Each row's 1, x and products x_a x_b, in which a Gaussian log density is linear."""
    first, second = _pairs(x.shape[1])
    return np.column_stack([np.ones(len(x)), x, x[:, first] * x[:, second]])


@dataclass(frozen=True, eq=False)
class Mixture:
    """A fitted mixture. ``coefficients`` give each component's log density times its weight."""

    family: str
    coefficients: Array  # components x monomials
    bic: float  # lower is better
    converged: bool

    def log_densities(self, x: Array) -> Array:
        """Of each row in each component, weight included."""
        return _monomials(x) @ self.coefficients.T


def _coefficients(sums: Array, counts: Array, family: str, prior: Array) -> Array:
    """The M step, from the weighted sums of monomials. ``counts`` are the mixtures' sizes."""
    d, starts = len(prior), np.cumsum(counts) - counts
    (first, second), sizes = _pairs(d), sums[:, 0] + 1e-9
    means, scatter = sums[:, 1 : d + 1] / sizes[:, None], np.empty((len(sums), d, d))
    scatter[:, first, second] = scatter[:, second, first] = sums[:, d + 1 :]
    scatter -= sizes[:, None, None] * means[:, :, None] * means[:, None]
    n = np.repeat(np.add.reduceat(sizes, starts), counts)
    if family == "tied":
        scatter = np.repeat(np.add.reduceat(scatter, starts), counts, axis=0)
    shrunk = PRIOR_ROWS * prior / np.repeat(counts, counts)[:, None, None] ** (2 / d)
    rows = (n if family == "tied" else sizes) + PRIOR_ROWS
    covariances = (scatter + shrunk) / rows[:, None, None]
    precisions = np.linalg.inv(covariances)
    linear = (precisions @ means[..., None])[..., 0]
    normaliser = np.linalg.slogdet(2 * np.pi * covariances)[1] + (linear * means).sum(axis=1)
    quadratic = -precisions[:, first, second] * np.where(first == second, 0.5, 1)
    return np.column_stack([np.log(sizes / n) - normaliser / 2, linear, quadratic])


def _parameter_count(family: str, count: int, d: int) -> int:
    return count * (d + 1) - 1 + (count if family == "full" else 1) * d * (d + 1) // 2


def fit_mixtures(x: Array, starts: Iterable[Array], family: str) -> list[Mixture]:
    """A mixture for each starting partition of the centred rows ``x``."""
    (n, d), monomials = x.shape, _monomials(x)
    weights = [np.equal.outer(np.unique(start), start).astype(float) for start in starts]
    prior, heights = np.atleast_2d(np.cov(x.T)), np.full(len(weights), -np.inf)
    fitted, moving = dict[int, Array](), list(range(len(weights)))
    for _ in range(EM_ITERATIONS):
        counts = np.array([len(weights[j]) for j in moving])
        sums = np.vstack([weights[j] for j in moving]) @ monomials
        coefficients = _coefficients(sums, counts, family, prior)
        all_logs, before = coefficients @ monomials.T, heights.copy()
        for j, end, count in zip(moving, np.cumsum(counts), counts, strict=True):
            own, logs = coefficients[end - count : end], all_logs[end - count : end]
            top = logs.max(axis=0)
            densities = np.exp(np.maximum(logs - top, -50))
            totals = densities.sum(axis=0)
            fitted[j], weights[j] = own, densities / totals
            heights[j] = (top + np.log(totals)).sum()
        moving = [j for j in moving if heights[j] - before[j] > EM_TOLERANCE * n]
        if not moving:
            break
    sizes = {j: _parameter_count(family, len(own), d) for j, own in fitted.items()}
    return [
        Mixture(family, own, sizes[j] * np.log(n) - 2 * heights[j], j not in moving)
        for j, own in fitted.items()
    ]


def ward_partitions(x: Array, counts: Iterable[int]) -> list[Array]:
    """Ward's hierarchical clustering, cut into each number of groups."""
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import

    tree = linkage(x, "ward")
    return [fcluster(tree, count, "maxclust") for count in counts]
