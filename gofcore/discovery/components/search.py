"""The Hellinger search at several dimensions that finds a component. One row cannot lead it."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.discovery.components.constants import DIMENSIONS, ROUNDS
from gofcore.divergence.reference import Reference
from gofcore.divergence.search import Divergence, ProjectionIndex
from gofcore.montecarlo.frames import Statistic
from gofcore.pursuit.kernels import HIGH_KURTOSIS, LOW_KURTOSIS, SKEWNESS
from gofcore.pursuit.search import MomentSearch, climb


def ladder(k: int) -> list[int]:
    return [*(dimension for dimension in DIMENSIONS if dimension < k), k]


def _maxima(frames: Array, informed: list[Array]) -> tuple[Array, Array]:
    """From the informed starts, the leading axes, and the heaviest fourth-moment axis."""
    count, d, _ = frames.shape
    radii = (frames * frames).sum(axis=1, keepdims=True)
    heaviest = np.linalg.eigh(frames * radii @ frames.swapaxes(1, 2))[1][..., -1]
    axes = np.broadcast_to(np.eye(d), (count, d, d))
    starts = np.concatenate([np.stack([*informed, heaviest], axis=1), axes], axis=1)
    index = ProjectionIndex(frames[0], Divergence(), Reference())
    return index.climb(frames, starts, len(informed), ROUNDS)


def polished(frame: Array, v: Array) -> Array:
    """The local maximum near v in the whole space: of divergence or, for heavy tails, kurtosis."""
    index = ProjectionIndex(frame, Divergence(), Reference())
    (v,) = index.climb(frame[None], v[None, None], 1, np.array([(1, 50)]))[1]
    skewness, kurtosis = skewness_and_kurtosis(v @ frame)
    return climb(frame.T, v, HIGH_KURTOSIS) if skewness**2 < kurtosis / 4 else v


def _effort(n: int, d: int) -> int:
    """The factor on the number of starts: 4 where hidden clusters are only just findable."""
    return 4 if d > 12 and 12 * d <= n < 1500 else 1


def ladder_maxima(frames: Array, dimensions: list[int]) -> tuple[Array, Array]:
    """For each frame and each d, three statistics of its leading d scores, and a direction.

    They are the logarithm of the largest divergence, with its direction, and the lowest and
    highest kurtosis, which are keener tests for two like clusters and for heavy tails.
    """
    (count, k, n), moments = frames.shape, MomentSearch(frames, dimensions)
    statistics = np.empty((count, len(dimensions), 3))
    directions = np.zeros((count, len(dimensions), k))
    for rung, d in enumerate(dimensions):
        kurtosis, flattest = moments.extreme(d, LOW_KURTOSIS, effort=_effort(n, d))
        tails, tailed = moments.extreme(d, HIGH_KURTOSIS)
        statistics[:, rung, 1], statistics[:, rung, 2] = -kurtosis, np.log(tails + 3)
        skewed = moments.extreme(d, SKEWNESS)[1]
        below = [directions[:, rung - 1, :d]] if rung else []
        heights, v = _maxima(frames[:, :d], [flattest, skewed, tailed, *below])
        statistics[:, rung, 0], directions[:, rung, :d] = np.log(heights + 1e-12), v
    return statistics, directions


@dataclass(frozen=True, eq=False)
class LadderStatistics(Statistic):
    def of(self, frames: Array) -> Array:
        return ladder_maxima(frames, ladder(frames.shape[1]))[0]
