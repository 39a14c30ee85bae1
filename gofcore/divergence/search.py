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
    zeros = 2 - reach % 2  # to the size and the centre that the kernels expect
    smoother = np.pad(smoother, (zeros, zeros - 1))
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
        self.problem = (self.weights, *particles, self.q, self.smoother, *divergence.code)

    def value(self, a: Array) -> float:
        return kernels.evaluate(self.problem, self.zt, np.array(a), a @ self.zt, np.empty(0))

    def densities(self, a: Array) -> tuple[Array, Array]:
        """The data's and the reference's smoothed densities along a, on ``GRID``."""
        points, weights = self.particles
        q = kernels.density(a @ points, weights, self.smoother) if points.size else self.q
        return kernels.density(a @ self.zt, self.weights, self.smoother), q

    def maximise(self) -> tuple[float, Array]:
        (height,), (a,) = self.maximise_each(self.zt[None])
        return float(height), a

    def maximise_each(self, frames: Array) -> tuple[Array, Array]:
        """The largest divergence and its direction in each of several samples of this size."""
        count, d, _ = frames.shape
        radii = np.einsum("cji,cji->ci", frames, frames)
        weighted = frames * (radii * self.weights)[:, None]
        axes = np.linalg.eigh(weighted @ frames.swapaxes(1, 2))[1].swapaxes(1, 2)
        sure = [weighted.sum(axis=2)[:, None], axes if d <= 4 else axes[:, [0, 1, -2, -1]]]
        far = frames[np.arange(count)[:, None], :, np.argsort(radii)[:, -2 * d :]]
        spread = np.broadcast_to(spread_directions(d, 10 * d).T, (count, 10 * d, d))
        starts = np.concatenate([*sure, far, spread], axis=1)
        starts[..., 0] += 1e-12  # so that no start is exactly zero
        n_sure = 1 + sure[1].shape[1]
        return self.climb(frames, starts, n_sure, np.minimum(_ROUNDS, [n_sure + 3 * d, 100]))

    def climb(
        self, frames: Array, starts: Array, n_sure: int, rounds: Array
    ) -> tuple[Array, Array]:
        """``kernels.maximise`` for samples of this size. ``starts`` is (count, starts, d)."""
        if frames.shape[1] == 1:
            starts, n_sure = np.ones((len(frames), 1, 1)), 1
        frames, starts = np.ascontiguousarray(frames), np.array(starts, order="C")
        return kernels.maximise(self.problem, frames, starts, n_sure, rounds)
