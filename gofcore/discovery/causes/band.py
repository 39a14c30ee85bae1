"""Where the data are not Gaussian: skewness and kurtosis, with a band for all points at once."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from gofcore.base.arrays import Array, skewness_and_kurtosis, stretch_around
from gofcore.data.convert import as_sample
from gofcore.data.sample import Sample
from gofcore.discovery.causes.constants import BAND_POINTS, BAND_SAMPLES, NEGLIGIBLE
from gofcore.montecarlo import combine
from gofcore.montecarlo.frames import FrameNull, Statistic
from gofcore.montecarlo.setup import Setup
from gofcore.wording.causes import Why
from gofcore.wording.discoveries import Where
from gofcore.wording.findings import Shown
from gofcore.wording.phrases import some_of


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
            Why.SKEWED(right=True): self.skewness > self.skewness_limit,
            Why.SKEWED(right=False): self.skewness < -self.skewness_limit,
            Shown.HEAVY_TAILED(): (self.kurtosis > self.kurtosis_limits[1]) & ~skewed,
            Why.FLAT(): self.kurtosis < self.kurtosis_limits[0],
        }

    def describe(self, data: Any, evidence: bool) -> str:
        sample, ways = as_sample(data), sorted(self.departures.items(), key=lambda x: -x[1].sum())
        found = [f"{way} {_places(sample, self.columns, mask)}" for way, mask in ways if mask.any()]
        if found:
            return Why.WHERE(departures="; ".join(found[:3]), evidence=evidence)
        return Why.NOWHERE(noun=sample.axis.column_noun, evidence=evidence)


def _places(data: Sample, columns: Array, mask: Array) -> str:
    """Where a mask over some of the sample's columns is set."""
    if data.is_table:
        return Where.COLUMNS(names=[data.axis.names[j] for j in columns[mask]])
    if data.has_variables:
        variable, points = np.divmod(columns, len(data.axis.points))
        counts, own = np.bincount(variable[mask]), data.variables
        order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        if len(order) > 2:
            return Where.COLUMNS(names=[data.axis.names[j] for j in order])
        places = {j: _places(own[j][0], points[variable == j], mask[variable == j]) for j in order}
        return ", and ".join(
            Where.VARIABLE(name=data.axis.names[j], place=places[j]) for j in order
        )
    if mask.mean() >= 0.9:
        return Where.EVERYWHERE()
    starts = np.flatnonzero(mask & ~np.append(False, mask[:-1]))
    runs = [stretch_around(mask, int(start)) for start in starts]
    longest = sorted(sorted(runs, key=lambda run: run[0] - run[1])[:2])
    stretches = [data.axis.stretch(*columns[list(run)]) for run in longest]
    return some_of([*stretches, Where.ELSEWHERE()] if len(runs) > 2 else stretches)


def pointwise_band(setup: Setup, level: float) -> Band:
    """The null keeps the sample's own covariance between points, so it is exact."""
    residuals, n = setup.scores.centred, setup.scores.n
    columns = np.flatnonzero(residuals.any(axis=0))
    if setup.scores.data.is_curves:
        columns = columns[:: 1 + (len(columns) - 1) // BAND_POINTS]
    points = (residuals[:, columns] / residuals[:, columns].std(axis=0)).T
    loadings, sizes, axes = np.linalg.svd(points / np.sqrt(n), full_matrices=False)
    beyond = (loadings * sizes)[:, ::-1] ** 2
    rank = int((beyond.cumsum(axis=1).max(axis=0) > NEGLIGIBLE).sum())
    statistic, frame = PointwiseExtremes((loadings * sizes)[:, :rank]), axes[:rank] * np.sqrt(n)
    engine = setup.engine
    engine = engine.first(max(BAND_SAMPLES, round(3 / level))) if engine.adaptive else engine
    null = engine.run(FrameNull(statistic, setup.source(frame)))
    skewness, kurtosis = skewness_and_kurtosis(points)
    observed = np.array([np.abs(skewness).max(), kurtosis.max(), -kurtosis.min()])
    combined = combine(observed, null)
    ranks = np.sort(np.rint(combined.smallest * (len(null) + 1)))
    outside = int(ranks[int(level * len(ranks))]) - 1  # the ranks that a share level can reach
    limits = np.sort(null, axis=0)[-outside] if outside else np.full(3, np.inf)
    return Band(
        columns=columns,
        skewness=skewness,
        kurtosis=kurtosis,
        skewness_limit=float(limits[0]),
        kurtosis_limits=(-float(limits[2]), float(limits[1])),
        pvalue=combined.pvalue,
    )
