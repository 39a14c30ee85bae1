"""A test is a statistic of a frame, and a null is a source of frames. Any two can be paired."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, cast

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.montecarlo.engine import NullModel, batch_for
from gofcore.montecarlo.independent import FrameSource

_KEPT_BATCHES, _KEPT_VALUES = 200, 2**17  # the second in each batch: 100 MB at most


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
        # The engine gives each batch a fresh generator, so its seed says which frames these are.
        source, seed = self.source, cast(np.random.SeedSequence, rng.bit_generator.seed_seq)
        shape = self.batch, source.k, source.n
        reusable = type(source) is FrameSource and source.design is None
        if self.statistic.depends_on_data and reusable and math.prod(shape) <= _KEPT_VALUES:
            return self.statistic.of(_independent_frames(*shape, seed.entropy, seed.spawn_key))
        return self.statistic.of(source.frames(rng, self.batch))


@lru_cache(maxsize=_KEPT_BATCHES)
def _independent_frames(count: int, k: int, n: int, seed: int, batch: tuple[int, ...]) -> Array:
    """Kept because a statistic that depends on the data needs them again for every sample."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=batch))
    return FrameSource(n, k, None).frames(rng, count).astype(np.float32)
