"""Sources of null frames: other samples that the null hypothesis makes as likely as the data."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples
from gofcore.montecarlo.cycles import strong_cycles


@dataclass(frozen=True, eq=False)
class FrameSource:
    """Independent Gaussian rows, whose frame has one law whatever the mean and covariance.

    With a ``design`` (orthonormal columns beside the constant), their residuals on it.
    """

    n: int
    k: int
    design: Array | None

    @property
    def depends_on_data(self) -> bool:
        return self.design is not None

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        """(count, k, n), before adjustment and whitening."""
        # Drawn coordinate by coordinate, so that all k share their leading coordinates.
        return rng.standard_normal((self.k, count, self.n)).swapaxes(0, 1)

    def residuals(self, rng: np.random.Generator, count: int) -> Array:
        samples = self.samples(rng, count)
        if self.design is None:
            return samples
        rows = samples.reshape(-1, self.n)
        return (rows - rows @ self.design @ self.design.T).reshape(samples.shape)

    def frames(self, rng: np.random.Generator, count: int) -> Array:
        return whiten_samples(self.residuals(rng, count))


@dataclass(frozen=True, eq=False)
class SerialSource(FrameSource):
    """The data's own frame, with a random sign for each cosine frequency down the rows.

    That keeps the auto- and cross-spectra. It is exact for independent Gaussian rows, and close
    to it for stationary ones, whose cosine coefficients are nearly independent.
    """

    cosines: Array
    cycles: Array | None  # orthonormal columns; the frame's part in their span stays as it is
    seasonal: Array | None

    @classmethod
    def of(cls, frame: Array, design: Array | None) -> "SerialSource":
        cycles = strong_cycles(frame)
        seasonal = None if cycles is None else frame @ cycles @ cycles.T
        cosines = fft.dct(frame if seasonal is None else frame - seasonal, norm="ortho")
        return cls(frame.shape[1], len(frame), design, cosines, cycles, seasonal)

    @property
    def depends_on_data(self) -> bool:
        return True

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        signs = rng.choice([-1.0, 1.0], (count, 1, self.n))
        flipped = fft.idct(self.cosines * signs, norm="ortho", overwrite_x=True)
        if self.cycles is None:
            return flipped
        return flipped - flipped @ self.cycles @ self.cycles.T + self.seasonal

    def frames(self, rng: np.random.Generator, count: int) -> Array:
        if self.design is None and self.cycles is None:  # signs change no inner product
            return self.samples(rng, count)
        return super().frames(rng, count)
