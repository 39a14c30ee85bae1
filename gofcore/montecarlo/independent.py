"""The null of independent Gaussian rows, which every other null extends."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.whitening import whiten_samples


@dataclass(frozen=True, eq=False)
class FrameSource:
    """Draws null frames: those of independent Gaussian rows, or of their residuals on a design.

    Another null overrides ``samples``, and ``of`` if it is fitted to the data. Its fields must
    hold all that changes its law, because they make the key of the cache.

    Attributes
    ----------
    title : str
        Its entry in the menu of nulls.
    allows_for : str
        What it allows for, to complete "The p-value allows for ...". Empty for independent rows.
    design : ndarray or None
        Orthonormal columns that span the design beside the constant.
    """

    title: ClassVar[str] = "Take the rows as independent"
    allows_for: ClassVar[str] = ""

    n: int
    k: int
    design: Array | None

    @classmethod
    def of(cls, frame: Array, design: Array | None) -> Self:
        """The null for a k x n frame of the data."""
        return cls(frame.shape[1], len(frame), design)

    @property
    def depends_on_data(self) -> bool:
        """Whether its replicates say something about the user's data, and must stay off disk."""
        return self.design is not None or bool(self.allows_for)

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags at which a row depends on earlier ones. The verdict tests the innovations."""
        return ()

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        """Null samples, (count, k, n), before adjustment and whitening."""
        # Drawn coordinate by coordinate, so that all k share their leading coordinates.
        return rng.standard_normal((self.k, count, self.n)).swapaxes(0, 1)

    def residuals(self, rng: np.random.Generator, count: int) -> Array:
        """Null samples less their regression on the design."""
        samples = self.samples(rng, count)
        if self.design is None:
            return samples
        rows = samples.reshape(-1, self.n)
        return (rows - rows @ self.design @ self.design.T).reshape(samples.shape)

    def frames(self, rng: np.random.Generator, count: int) -> Array:
        """Null samples after adjustment and whitening."""
        return whiten_samples(self.residuals(rng, count))
