"""Takes out differences of size between rows, which leaves an elliptical law Gaussian."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.discovery.causes.constants import EQUALISING_ROUNDS
from gofcore.montecarlo.frames import Statistic


def equalised(frames: Array) -> tuple[Array, Array]:
    """The new frames, and each row's factor.

    The centre and shape are Hettmansperger and Randles's (2002). Each distance from that centre
    becomes the χ quantile of its rank.
    """
    (k, n), moved = frames.shape[1:], frames
    for _ in range(EQUALISING_ROUNDS):
        radii = np.sqrt((moved**2).sum(axis=1, keepdims=True)) + 1e-9
        signs = moved / radii
        centre = signs.sum(axis=2, keepdims=True) / (1 / radii).sum(axis=2, keepdims=True)
        shape = k / n * signs @ signs.swapaxes(1, 2) + 1e-9 * np.eye(k)
        mixing = np.linalg.inv(np.linalg.cholesky(shape))
        moved = mixing @ (moved - centre)
    radii = np.sqrt((moved**2).sum(axis=1)) + 1e-9
    factors = np.sqrt(chdtri(k, (np.arange(n)[::-1] + 0.5) / n))[radii.argsort().argsort()] / radii
    return whiten_samples(moved * factors[:, None]), factors / np.median(factors, axis=1)[:, None]


@dataclass(frozen=True, eq=False)
class AfterEqualising(Statistic):
    """A statistic of the equalised frame.

    Equalising makes any sample look more Gaussian, so null frames must go through it too.
    """

    statistic: Statistic

    def of(self, frames: Array) -> Array:
        return self.statistic.of(equalised(frames)[0])
