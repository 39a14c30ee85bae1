"""The verdict's statistics of a frame: searches in 3, 7 and k dimensions, and Mardia's in k."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.montecarlo.frames import Statistic
from gofcore.pursuit.comparators import jarque_bera
from gofcore.pursuit.kernels import HIGH_KURTOSIS, LOW_KURTOSIS, SKEWNESS
from gofcore.pursuit.search import MomentSearch
from gofcore.pursuit.splits import best_split

SEARCHES = {"skewness": SKEWNESS, "heavy tails": HIGH_KURTOSIS, "clusters": LOW_KURTOSIS}
# Mardia's statistics have no direction, so each borrows that of the search for the same thing.
OVERALL = {
    "overall skewness": "skewness",
    "overall heavy tails": "heavy tails",
    "overall short tails": "clusters",
}


def _innovations(frames: Array, lags: tuple[int, ...]) -> tuple[Array, Array]:
    """Each score less its regression on its own past at these lags, whitened; and that map."""
    start, n = max(lags), frames.shape[2]
    both = np.stack([frames[..., start - lag : n - lag] for lag in (0, *lags)], axis=2)
    both -= both.mean(axis=3, keepdims=True)
    products = both[:, :, 1:] @ both.swapaxes(2, 3)
    # The ridges are for a score that its past predicts exactly, such as a straight line.
    slopes = np.linalg.solve(products[..., 1:] + 1e-9 * np.eye(len(lags)), products[..., :1])
    shocks = both[:, :, 0] - (slopes.swapaxes(2, 3) @ both[:, :, 1:])[:, :, 0]
    covariance = shocks @ shocks.swapaxes(1, 2) / shocks.shape[2] + 1e-10 * np.eye(frames.shape[1])
    mixing = np.linalg.inv(np.linalg.cholesky(covariance))
    return mixing @ shocks, mixing


@dataclass(frozen=True, eq=False)
class VerdictStatistics(Statistic):
    """All of the verdict's statistics but those of the data's own columns.

    Dependence averages shocks towards Gaussianity. So with ``lags``, the skewness of the
    innovations is a further kind.
    """

    lags: tuple[int, ...] = ()

    def layout(self, k: int) -> list[tuple[int, str]]:
        """The dimension and the kind of each statistic."""
        ladder = sorted({min(3, k), min(7, k), k})
        kinds = [*SEARCHES, "single component", *(["shocks"] if self.lags else [])]
        return [
            *((dimension, kind) for dimension in ladder for kind in kinds),
            *((dimension, "two groups") for dimension in ladder),
            *((k, kind) for kind in OVERALL),
        ]

    def with_directions(self, frames: Array) -> tuple[Array, list[Array]]:
        """Statistics in the order of ``layout``, a sample a row, and the directions of each."""
        layout, by_component = self.layout(frames.shape[1]), jarque_bera(frames)
        dimensions = {dimension for dimension, _ in layout}
        search = MomentSearch(frames, dimensions)
        if self.lags:
            shocks, mixing = _innovations(frames, self.lags)
            shock_search = MomentSearch(shocks, dimensions)
        skewness, kurtosis = search.mardia()
        overall = dict(zip(OVERALL, (skewness, kurtosis, -kurtosis), strict=True))
        statistics, directions = [], dict[tuple[int, str], Array]()
        for dimension, kind in layout:
            if kind in SEARCHES:
                value, v = search.extreme(dimension, SEARCHES[kind])
                value = value**2 if kind == "skewness" else -value if kind == "clusters" else value
            elif kind == "shocks":
                value, v = shock_search.extreme(dimension, SKEWNESS)
                value, v = value**2, (v[:, None] @ mixing[:, :dimension, :dimension])[:, 0]
            elif kind == "two groups":
                starts = [directions[dimension, each] for each in SEARCHES]
                value, v = best_split(search.zt[:, :dimension], starts)
            elif kind in OVERALL:
                value, v = overall[kind], directions[dimension, OVERALL[kind]]
            else:
                leading = by_component[:, :dimension]
                value, v = leading.max(axis=1), np.eye(dimension)[leading.argmax(axis=1)]
            statistics.append(value)
            directions[dimension, kind] = v
        return np.column_stack(statistics), list(directions.values())

    def of(self, frames: Array) -> Array:
        return self.with_directions(frames)[0]
