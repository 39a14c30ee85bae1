"""The test of Kolkiewicz, Rice and Xie (2021), with an exact combined p-value."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import HypothesisResult
from gofcore.base.wording import format_pvalue
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, Progress, Seed, combine
from gofcore.montecarlo.frames import FrameNull
from gofcore.pursuit.kernels import SKEWNESS
from gofcore.pursuit.search import MomentSearch
from gofcore.scores.influence import gap_warnings
from gofcore.scores.projection import Projection, projection_fields
from gofcore.scores.space import whitened_scores


def maxima(frames: MomentSearch, k: int) -> tuple[Array, Array]:
    """S and K of each sample, (count, 2), and their directions, (count, 2, k)."""
    skewness, skewed = frames.extreme(k, SKEWNESS)
    kurtosis, tailed = frames.absolute_kurtosis(k)
    return np.stack([skewness**2, np.abs(kurtosis)], axis=1), np.stack([skewed, tailed], axis=1)


@dataclass(frozen=True, eq=False)
class PursuitNull(FrameNull):
    def statistics(self, frames: Array) -> Array:
        return maxima(MomentSearch(frames), self.k)[0]


@dataclass(frozen=True, kw_only=True, eq=False)
class Extreme(Projection):
    """The projection with the largest squared skewness, or the largest absolute kurtosis."""

    statistic: float
    scaled_statistic: float  # nS/6 or sqrt(n/24) K, the scale that the paper prints
    pvalue: float
    null_distribution: Array


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PursuitResult(HypothesisResult):
    """``statistic`` is the smaller of the two p-values; ``pvalue`` allows for that choice."""

    skewness: Extreme
    kurtosis: Extreme
    paper_formula: float  # 1 - F(S) F(K), which is not a p-value

    def _details(self) -> list[str]:
        parts = {"squared skewness S": self.skewness, "absolute kurtosis K": self.kurtosis}
        return super()._details() + [
            f"largest {name} = {part.statistic:.4g} ({part.scaled_statistic:.4g} on the paper's "
            f"scale), {format_pvalue(part.pvalue, self.pvalue_floor)}"
            for name, part in parts.items()
        ]


def pursuit_test(
    data: Any,
    *,
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> PursuitResult:
    """Test Gaussianity by the largest skewness and kurtosis over all directions in k dimensions.

    ``smooth`` first fits each curve by that many cubic B-splines.
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    scores = whitened_scores(data, basis, k, smooth)
    with one_blas_thread():
        (observed,), (directions,) = maxima(MomentSearch(scores.z.T[None]), scores.k)
    null = engine.run(PursuitNull(scores.n, scores.k))
    combined = combine(observed, null)
    skewness, kurtosis = (
        Extreme(
            statistic=float(observed[j]),
            scaled_statistic=float(observed[j] * scale),
            pvalue=float(combined.separate[0, j]),
            null_distribution=null[:, j],
            **projection_fields(scores, directions[j]),
        )
        for j, scale in enumerate([scores.n / 6, np.sqrt(scores.n / 24)])
    )
    return PursuitResult(
        test="Skewness and kurtosis pursuit (Kolkiewicz, Rice and Xie)",
        hypothesis="Gaussianity",
        statistic=float(combined.smallest[0]),
        pvalue=combined.pvalue,
        n_null=engine.n_null,
        null_distribution=combined.smallest[1:],
        skewness=skewness,
        kurtosis=kurtosis,
        paper_formula=float(1 - np.prod((null <= observed).mean(axis=0))),
        settings=scores.settings | engine.settings,
        warnings=scores.warnings + gap_warnings(skewness.drivers + kurtosis.drivers),
    )
