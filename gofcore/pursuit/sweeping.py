"""The pursuit test at every k, adjusted for having looked at them all."""

from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.results import Result
from gofcore.montecarlo import (
    DEFAULT_N_NULL,
    MonteCarlo,
    Progress,
    Seed,
    combine,
    combine_pairs,
    rank_pvalues,
)
from gofcore.montecarlo.frames import FrameNull
from gofcore.pursuit.search import MomentSearch
from gofcore.pursuit.skewness_kurtosis import maxima
from gofcore.scores.space import space_of, whitened_scores
from gofcore.scores.whitened import Scores, whiten


@dataclass(frozen=True, eq=False)
class SweepNull(FrameNull):
    def statistics(self, frames: Array) -> Array:
        search = MomentSearch(frames)
        return np.stack([maxima(search, j)[0] for j in range(1, self.k + 1)], axis=1)


@dataclass(frozen=True, eq=False)
class SubspaceNull(FrameNull):
    """The joint null of spaces that are not nested, but lie in one space of dimension k.

    How they lie in it depends on the sample covariance alone, so this null is exact too.
    """

    depends_on_data = True

    axes: Array  # k x sum(sizes): each space's orthonormal axes in turn
    sizes: tuple[int, ...]

    def statistics(self, frames: Array) -> Array:
        spaces = np.split(self.axes.T @ frames, np.cumsum(self.sizes)[:-1], axis=1)
        return np.stack(
            [maxima(MomentSearch(space), space.shape[1])[0] for space in spaces], axis=1
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SweepResult(Result):
    """``pvalue``, the smallest adjusted p-value, is the one to quote for all k together."""

    k: Array
    pvalues: Array
    adjusted_pvalues: Array
    skewness_pvalues: Array
    kurtosis_pvalues: Array
    pvalue: float
    n_null: int
    _null_smallest: Array

    def threshold(self, level: float = 0.05) -> float:
        """How small the p-value at one k must be, give or take ties, to count among all k."""
        return float(np.quantile(self._null_smallest, level, method="lower"))

    def summary(self, level: float = 0.05) -> str:
        overall = f"adjusted {self._simulated(self.pvalue)}"
        span = f"k from {self.k[0]} to {self.k[-1]}"
        if self.pvalue > level:
            return f"No evidence against Gaussianity, looking at all {span} together ({overall})."
        first = self.k[np.argmax(self.adjusted_pvalues <= level)]
        return (
            f"Evidence against Gaussianity first appears at k = {first} ({overall} for all {span})."
        )

    def _details(self) -> list[str]:
        rows = zip(self.k, self.pvalues, self.adjusted_pvalues, strict=True)
        return [f"k = {k:2}: p = {p:.3f}, adjusted {adjusted:.3f}" for k, p, adjusted in rows]


def _adjusted(pooled: Array) -> Array:
    """Each p-value of row 0 against the null rows' smallest; ties go by the next smallest."""
    overall = combine(-pooled[0], -pooled[1:]).pvalue
    smallest = pooled.min(axis=1)
    adjusted = (smallest[:, None] <= pooled[0]).mean(axis=0)
    return np.where(pooled[0] == smallest[0], overall, adjusted)


def _spline_model(widest: Scores, k_max: int) -> tuple[SubspaceNull, Array]:
    """The null for all B-spline spaces up to k_max, and the data's frame that spans them."""
    space = space_of(widest.data, widest.smooth)
    by_dimension = {widest.k: widest.z}
    for size in range(1, min(k_max, len(widest.weights))):
        with suppress(InputError):  # the curves need not vary in a small space
            scores = space.scores("bspline", size)
            by_dimension.setdefault(scores.k, scores.z)
    sizes = tuple(size for size in sorted(by_dimension) if size <= widest.k)
    every = np.hstack([by_dimension[size] for size in sizes])
    rank = min(np.linalg.matrix_rank(every, rtol=1e-7), widest.n - 1)
    # Any frame of their span would do; a fixed mixture picks one that rounding cannot turn.
    frame = whiten(every @ np.random.default_rng(0).standard_normal((every.shape[1], rank)))[0]
    return SubspaceNull(widest.n, int(rank), frame.T @ every / widest.n, sizes), frame


def sweep(
    data: Any,
    *,
    basis: str = "fpca",
    k_max: int | None = None,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> SweepResult:
    """``pursuit_test`` for k = 1 to ``k_max``, adjusted for all k at once by their joint null."""
    engine = MonteCarlo(n_null, rng, progress, executor)
    scores = whitened_scores(data, basis, k_max, smooth)
    model: SweepNull | SubspaceNull
    if scores.basis == "bspline":
        model, z = _spline_model(scores, k_max or scores.k)
        dimensions = np.array(model.sizes)
    else:
        model, z = SweepNull(scores.n, scores.k), scores.ordered().z
        dimensions = np.arange(1, scores.k + 1)
    observed, null = model.observe(z), engine.run(model)
    separate = rank_pvalues(observed.ravel(), null.reshape(len(null), -1))
    separate = separate.reshape(-1, *observed.shape)
    each_k = np.column_stack([combine_pairs(pair) for pair in separate.swapaxes(0, 1)])
    adjusted = _adjusted(each_k)
    return SweepResult(
        k=dimensions,
        pvalues=each_k[0].copy(),
        adjusted_pvalues=adjusted,
        skewness_pvalues=separate[0, :, 0].copy(),
        kurtosis_pvalues=separate[0, :, 1].copy(),
        pvalue=float(adjusted.min()),
        n_null=engine.n_null,
        _null_smallest=each_k[1:].min(axis=1),
        settings=scores.settings | engine.settings,
        warnings=scores.warnings,
    )
