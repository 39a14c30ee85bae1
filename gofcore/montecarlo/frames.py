"""A test is a statistic of a frame, and a null is a source of frames. Any two can be paired."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.montecarlo.engine import NullModel, batch_for
from gofcore.montecarlo.independent import FrameSource


@dataclass(frozen=True, eq=False)
class Statistic:
    """A function of a whitened frame, applied alike to the data and to each null frame.

    Its fields must hold everything that changes its value, because they key the cache.
    """

    depends_on_data: ClassVar[bool] = False

    def of(self, frames: Array) -> Array:
        """The statistics of each (k, n) frame along the first axis."""
        raise NotImplementedError

    def observe(self, frame: Array) -> Array:
        """The statistics of the data's own frame."""
        with one_blas_thread():
            return self.of(np.ascontiguousarray(frame)[None])[0]


@dataclass(frozen=True, eq=False)
class FrameNull(NullModel):
    """The null distribution of a statistic under a source of frames."""

    statistic: Statistic
    source: FrameSource

    @property
    def depends_on_data(self) -> bool:
        return self.statistic.depends_on_data or self.source.depends_on_data

    @property
    def batch(self) -> int:
        return batch_for(self.source.n)

    def draw(self, rng: np.random.Generator) -> Array:
        return self.statistic.of(self.source.frames(rng, self.batch))
