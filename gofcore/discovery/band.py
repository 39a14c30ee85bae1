"""Where the data are not Gaussian: skewness and kurtosis, with a band for all points at once."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.data.sample import Sample
from gofcore.discovery.effects import stretch_around, stretch_in_words
from gofcore.montecarlo import combine
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.setup import Setup
from gofcore.wording.phrases import some_of

_REPLICATES, _MOST_POINTS = 399, 400
_NEGLIGIBLE = 1e-4  # of a point's variance


@dataclass(frozen=True, eq=False)
class PointwiseExtremes(Statistic):
    """Over all points: the largest absolute skewness, the highest and the lowest kurtosis."""

    depends_on_data: ClassVar[bool] = True
    loadings: Array  # points x r, rows of unit length

    def of(self, frames: Array) -> Array:
        points = self.loadings.astype(np.float32) @ frames.astype(np.float32)
        skewness, kurtosis = skewness_and_kurtosis(points)
        extremes = [np.abs(skewness).max(axis=1), kurtosis.max(axis=1), -kurtosis.min(axis=1)]
        return np.column_stack(extremes)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Band:
    """A Gaussian sample stays inside both limits at every point, with probability 1 - level."""

    columns: Array  # those examined: all that vary, or an even pick from a very fine grid
    skewness: Array
    kurtosis: Array  # excess
    skewness_limit: float
    kurtosis_limits: tuple[float, float]
    pvalue: float

    def __repr__(self) -> str:
        low, high = self.kurtosis_limits
        return (
            f"Band(skewness within ±{self.skewness_limit:.2f}, excess kurtosis from {low:.2f} to "
            f"{high:.2f}, pvalue={self.pvalue:.3g})"
        )

    @property
    def departures(self) -> dict[str, Array]:
        """For each way of leaving the band, a mask over ``columns``."""
        skewed = np.abs(self.skewness) > self.skewness_limit
        return {
            "skewed to the right": self.skewness > self.skewness_limit,
            "skewed to the left": self.skewness < -self.skewness_limit,
            "heavy-tailed": (self.kurtosis > self.kurtosis_limits[1]) & ~skewed,
            "short-tailed or clustered": self.kurtosis < self.kurtosis_limits[0],
        }

    def _of_columns(self, at: slice) -> tuple["Band", Array]:
        """The band of one variable's columns, and a mask of them among ``columns``."""
        own = (self.columns >= at.start) & (self.columns < at.stop)
        parts = {"skewness": self.skewness[own], "kurtosis": self.kurtosis[own]}
        return replace(self, columns=self.columns[own] - at.start, **parts), own

    def _places(self, data: Sample, mask: Array) -> str:
        if data.is_table:
            return "in " + some_of(data.axis.names[j] for j in self.columns[mask])
        if data.has_variables:
            bands = [(one, *self._of_columns(at)) for one, at in data.variables]
            bands = sorted((x for x in bands if mask[x[2]].any()), key=lambda x: -mask[x[2]].sum())
            if len(bands) > 2:
                return "in " + some_of(one.axis.names[0] for one, _, _ in bands)
            each = (f"in {x.axis.names[0]} {band._places(x, mask[own])}" for x, band, own in bands)
            return ", and ".join(each)
        if mask.mean() >= 0.9:
            return "all along the curve"
        starts = np.flatnonzero(mask & ~np.append(False, mask[:-1]))
        runs = [stretch_around(mask, int(start)) for start in starts]
        longest = sorted(sorted(runs, key=lambda run: run[0] - run[1])[:2])
        places = [stretch_in_words(data, *self.columns[list(run)]) for run in longest]
        return some_of([*places, "elsewhere"] if len(runs) > 2 else places)

    def describe(self, data: Sample, evidence: bool) -> str:
        ways = sorted(self.departures.items(), key=lambda way: -way[1].sum())
        found = [f"{way} {self._places(data, mask)}" for way, mask in ways if mask.any()]
        if found:
            return f"The values are {'; '.join(found[:3])}."
        ending = "; only their combination does not." if evidence else "."
        return f"Every {data.axis.column_noun} looks Gaussian on its own{ending}"


def pointwise_band(setup: Setup, level: float) -> Band:
    """The null keeps the sample's own covariance between points, so it is exact."""
    residuals, n = setup.scores.centred, setup.scores.n
    columns = np.flatnonzero(residuals.any(axis=0))
    if not setup.scores.data.is_table:
        columns = columns[:: 1 + (len(columns) - 1) // _MOST_POINTS]
    points = (residuals[:, columns] / residuals[:, columns].std(axis=0)).T
    loadings, sizes, axes = np.linalg.svd(points / np.sqrt(n), full_matrices=False)
    beyond = (loadings * sizes)[:, ::-1] ** 2
    rank = int((beyond.cumsum(axis=1).max(axis=0) > _NEGLIGIBLE).sum())
    statistic, frame = PointwiseExtremes((loadings * sizes)[:, :rank]), axes[:rank] * np.sqrt(n)
    engine = (
        setup.engine.first(max(_REPLICATES, round(3 / level)))
        if setup.engine.adaptive
        else setup.engine
    )
    null = engine.run(FrameNull(statistic, setup.source(frame)))
    skewness, kurtosis = skewness_and_kurtosis(points)
    observed = np.array([np.abs(skewness).max(), kurtosis.max(), -kurtosis.min()])
    combined = combine(observed, null)
    ranks = np.sort(np.rint(combined.smallest * (len(null) + 1)))
    outside = (
        int(ranks[int(level * len(ranks))]) - 1
    )  # the best ranks, that a share level can reach
    limits = np.sort(null, axis=0)[-outside] if outside else np.full(3, np.inf)
    return Band(
        columns=columns,
        skewness=skewness,
        kurtosis=kurtosis,
        skewness_limit=float(limits[0]),
        kurtosis_limits=(-float(limits[2]), float(limits[1])),
        pvalue=combined.pvalue,
    )
