"""The multi-start search for the projection farthest from the reference."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError, check_choice, check_number
from gofcore.base.sphere import spread_directions
from gofcore.divergence import kernels
from gofcore.divergence.reference import Reference

DIVERGENCES = {
    "kl": "Kullback–Leibler",
    "hellinger": "Hellinger",
    "chi2": "χ²",
    "power": "Power γ",
    "l1": "L¹",
}  # in the order of the kernels' codes
DEFAULT_GAMMA = 1.25
GRID = np.linspace(-kernels.REACH, kernels.REACH, kernels.N_BINS)

_ROUNDS = np.array([(30, 4), (10, 6), (3, 100)])


@dataclass(frozen=True)
class Divergence:
    name: str = "hellinger"
    gamma: float = DEFAULT_GAMMA

    def __post_init__(self) -> None:
        check_choice("divergence", self.name, DIVERGENCES)
        gamma = check_number("gamma", self.gamma)
        if self.name == "power" and (min(abs(gamma), abs(gamma - 1)) < 1e-4 or abs(gamma) > 10):
            raise InputError(
                f"gamma must lie between -10 and 10 and be neither 0 nor 1; it is {gamma:g}. "
                "The limit at 1 is divergence='kl'."
            )

    @property
    def code(self) -> tuple[int, float]:
        return list(DIVERGENCES).index(self.name), float(self.gamma)

    @property
    def settings(self) -> dict[str, object]:
        return {"divergence": self.name, "gamma": self.gamma if self.name == "power" else None}


def bandwidth(n: int) -> float:
    return 1.06 * n**-0.2


@lru_cache(maxsize=512)
def _smoothing(n: int, reference: Reference) -> tuple[Array, Array]:
    """The kernel on the grid, and the reference binned and smoothed just as the data are."""
    h = bandwidth(n)
    reach = int(np.ceil(5 * h / kernels.STEP))
    smoother = np.exp(-0.5 * (np.arange(-reach, reach + 1) * kernels.STEP / h) ** 2)
    smoother /= smoother.sum() * kernels.STEP
    fine = np.linspace(-kernels.REACH, kernels.REACH, 1025)
    masses = np.diff(reference.cdf((fine[1:] + fine[:-1]) / 2), prepend=0, append=1)
    return smoother, kernels.density(fine, masses, smoother)


class ProjectionIndex:
    """The divergence as a function of direction, for one whitened d x n sample.

    ``weights`` reweight the data; weighted ``particles`` stand in for the reference.
    """

    def __init__(
        self,
        zt: Array,
        divergence: Divergence,
        reference: Reference,
        weights: Array | None = None,
        particles: tuple[Array, Array] = (np.empty((0, 0)), np.empty(0)),
    ) -> None:
        self.zt = np.ascontiguousarray(zt)
        n = zt.shape[1]
        self.weights = np.full(n, 1 / n) if weights is None else weights
        self.divergence, self.reference, self.particles = divergence, reference, particles
        self.smoother, self.q = _smoothing(n, reference)
        self.problem = (self.zt, self.weights, *particles, self.q, self.smoother, *divergence.code)

    def value(self, a: Array) -> float:
        return kernels.evaluate(self.problem, np.array(a), np.empty(0))

    def densities(self, a: Array) -> tuple[Array, Array]:
        """The data's and the reference's smoothed densities along a, on ``GRID``."""
        points, weights = self.particles
        q = kernels.density(a @ points, weights, self.smoother) if points.size else self.q
        return kernels.density(a @ self.zt, self.weights, self.smoother), q

    def maximise(self) -> tuple[float, Array]:
        zt, d = self.zt, len(self.zt)
        if d == 1:
            return self.value(np.ones(1)), np.ones(1)
        radii = np.einsum("ji,ji->i", zt, zt)
        weighted = zt * (radii * self.weights)
        axes = np.linalg.eigh(weighted @ zt.T)[1].T
        sure = [weighted.sum(axis=1)[None], axes if d <= 4 else axes[[0, 1, -2, -1]]]
        far = zt[:, np.argsort(radii)[-2 * d :]].T
        starts = np.vstack([*sure, far, spread_directions(d, 10 * d).T])
        starts[:, 0] += 1e-12  # so that no start is exactly zero
        n_sure = 1 + len(sure[1])
        rounds = np.minimum(_ROUNDS, [n_sure + 3 * d, 100])
        return kernels.maximise(self.problem, np.ascontiguousarray(starts), n_sure, rounds)
