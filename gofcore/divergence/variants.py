"""Other ways to choose the next direction: the paper's joint criterion, and Huber's two."""

import numpy as np
from scipy.linalg import null_space

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.divergence import kernels
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import GRID, Divergence, ProjectionIndex, bandwidth
from gofcore.wording.cautions import Caution

CRITERIA = {
    "marginal": "Divergence of the projection",
    "joint": "Touboul's joint criterion (up to 4 dimensions)",
    "analytic": "Huber's analytic variant",
    "synthetic": "Huber's synthetic variant",
}
MOST_JOINT_DIMENSIONS = 4
_JOINT_POINTS = 4000


def complement(found: list[Array], d: int) -> Array:
    """Orthonormal rows that span what the found directions leave."""
    return null_space(np.array(found)).T if found else np.eye(d)


def _ratio(index: ProjectionIndex, a: Array, at: Array) -> Array:
    p, q = index.densities(a)
    return np.interp(a @ at, GRID, (p + kernels.FLOOR) / (q + kernels.FLOOR))


def analytic(whole: ProjectionIndex, found: list[Array]) -> Array:
    """Reweight the data by q/p along each found direction, and search their complement."""
    zt, divergence, law, weights = whole.zt, whole.divergence, whole.reference, whole.weights
    for a in found:
        weights = weights / _ratio(ProjectionIndex(zt, divergence, law, weights), a, zt)
        weights /= weights.sum()
    rest = complement(found, len(zt))
    return ProjectionIndex(rest @ zt, divergence, law, weights).maximise()[1] @ rest


def synthetic(whole: ProjectionIndex, found: list[Array], seed: int) -> Array:
    """Reweight reference particles by p/q along each found direction, and search everywhere."""
    zt, divergence, law = whole.zt, whole.divergence, whole.reference
    count = max(20_000, 4 * zt.shape[1])
    particles = whiten_samples(law.sample(len(zt), count, np.random.default_rng(seed)))
    weights = np.full(count, 1 / count)
    for a in found:
        so_far = ProjectionIndex(zt, divergence, law, particles=(particles, weights))
        weights = weights * _ratio(so_far, a, particles)
        weights /= weights.sum()
    return ProjectionIndex(zt, divergence, law, particles=(particles, weights)).maximise()[1]


def joint(zt: Array, start: Array, divergence: Divergence, seed: int) -> tuple[Array, list[str]]:
    """The direction that minimises D(g f_a / g_a, f) by importance sampling, and any warning."""
    from scipy.optimize import minimize
    from scipy.spatial.distance import cdist

    d, n = zt.shape
    if d == 1:
        return start, []
    h, rng, half = bandwidth(n), np.random.default_rng(seed), _JOINT_POINTS // 2
    variance = 1 + h * h
    from_f = zt.T[rng.integers(n, size=half)] + h * rng.standard_normal((half, d))
    points = np.vstack([from_f, np.sqrt(variance) * rng.standard_normal((half, d))])
    peak = (2 * np.pi * variance) ** (-d / 2)
    g = peak * np.exp(-(points**2).sum(axis=1) / (2 * variance))
    f = np.concatenate(
        [
            np.exp(-cdist(block, zt.T, "sqeuclidean") / (2 * h * h)).mean(axis=1)
            for block in np.array_split(points, 40)
        ]
    ) / (2 * np.pi * h * h) ** (d / 2)
    floor = kernels.FLOOR * peak
    importance = 2 * (f + floor) / (f + g) / _JOINT_POINTS
    marginal, tangents = ProjectionIndex(zt, divergence, Reference()), complement([start], d)

    def turned(by: Array) -> Array:
        a = start + by @ tangents
        return a / np.linalg.norm(a)

    def criterion(by: Array) -> float:
        a = turned(by)
        u = points @ a
        f_a = np.interp(u, GRID, marginal.densities(a)[0])
        across = peak * np.exp(-((points**2).sum(axis=1) - u**2) / (2 * variance))
        model = across * np.sqrt(2 * np.pi * variance) * f_a
        return importance @ kernels.phi((model + floor) / (f + floor), *divergence.code)[0]

    simplex = np.vstack([np.zeros(d - 1), 0.1 * np.eye(d - 1)])
    options = {"initial_simplex": simplex, "xatol": 1e-3}
    best = minimize(criterion, simplex[0], method="Nelder-Mead", options=options)
    warning = Caution.NOT_CONVERGED(fit="The joint criterion")
    return turned(best.x), [] if best.success else [warning]
