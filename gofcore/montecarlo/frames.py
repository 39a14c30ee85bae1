"""The exact null: whitened Gaussian scores have one law, whatever the mean and covariance."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array, whiten_samples
from gofcore.base.jit import one_blas_thread
from gofcore.montecarlo.engine import NullModel, batch_for


@dataclass(frozen=True, eq=False)
class FrameNull(NullModel):
    """A statistic of whitened scores. Data and null go through the one ``statistics`` method."""

    n: int
    k: int

    @property
    def batch(self) -> int:
        return batch_for(self.n)

    def statistics(self, frames: Array) -> Array:
        """The statistics of each whitened (k, n) sample along the first axis."""
        raise NotImplementedError

    def observe(self, z: Array) -> Array:
        with one_blas_thread():
            return self.statistics(np.ascontiguousarray(z.T)[None])[0]

    def draw(self, rng: np.random.Generator) -> Array:
        # Drawn coordinate by coordinate, so that all k share their leading coordinates.
        samples = rng.standard_normal((self.k, self.batch, self.n)).swapaxes(0, 1)
        return self.statistics(whiten_samples(samples))
