"""The test of Kolkiewicz, Rice and Xie (2021), with an exact combined p-value."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.jit import one_blas_thread
from gofcore.base.results import HypothesisResult
from gofcore.data.sample import Sample
from gofcore.montecarlo import combine
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import set_up
from gofcore.pursuit.kernels import SKEWNESS
from gofcore.pursuit.search import MomentSearch
from gofcore.scores.influence import gap_warnings
from gofcore.scores.projection import Projection, projection_along
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import format_pvalue


def maxima(frames: MomentSearch, k: int) -> tuple[Array, Array]:
    """S and K of each sample, (count, 2), and their directions, (count, 2, k)."""
    skewness, skewed = frames.extreme(k, SKEWNESS)
    kurtosis, tailed = frames.absolute_kurtosis(k)
    return np.stack([skewness**2, np.abs(kurtosis)], axis=1), np.stack([skewed, tailed], axis=1)


@dataclass(frozen=True, eq=False)
class SkewnessKurtosis(Statistic):
    """The largest squared skewness S and the largest absolute excess kurtosis K."""

    def of(self, frames: Array) -> Array:
        return maxima(MomentSearch(frames), frames.shape[1])[0]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Extreme(Projection):
    """The projection with the largest squared skewness, or the largest absolute kurtosis."""

    statistic: float
    scaled_statistic: float  # nS/6 or sqrt(n/24) K, the scale that the paper prints
    pvalue: float
    null_distribution: Array


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PursuitResult(HypothesisResult):
    """What `pursuit_test` returns: a `HypothesisResult` over two statistics.

    Attributes
    ----------
    statistic, pvalue : float
        The smaller of the two p-values, and the p-value that allows for that choice.
    skewness, kurtosis : Extreme
        Each has ``statistic``, ``scaled_statistic``, ``pvalue``, ``direction`` and ``scores``.
    paper_formula : float
        1 - F(S) F(K), which is not a p-value.
    """

    json_type = "PursuitResult"

    skewness: Extreme
    kurtosis: Extreme
    paper_formula: float

    def _details(self) -> list[str]:
        parts = {"squared skewness S": self.skewness, "absolute kurtosis K": self.kurtosis}
        return super()._details() + [
            Finding.LARGEST_MOMENT(
                name=name,
                statistic=part.statistic,
                scaled_statistic=part.scaled_statistic,
                pvalue=format_pvalue(part.pvalue, self.pvalue_floor),
            )
            for name, part in parts.items()
        ]


@with_shared_options()
def pursuit_test(data: Sample, **options: Unpack[Options]) -> PursuitResult:
    """Test Gaussianity by the largest skewness and kurtosis over all directions in k dimensions.

    The null hypothesis is that the observations are Gaussian, with any mean and covariance.
    Use this to compare with the paper; otherwise quote `gaussianity_test`.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    PursuitResult
        ``skewness`` and ``kurtosis`` hold each statistic with its direction and own p-value.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Examples
    --------
    >>> import gofcore as gc
    >>> result = gc.pursuit_test(gc.load_example("elnino"), basis="fourier", k=11)
    >>> round(result.skewness.statistic, 2)
    6.66
    """
    setup = set_up(data, options)
    scores = setup.scores
    with one_blas_thread():
        (observed,), (directions,) = maxima(MomentSearch(scores.frame[None]), scores.k)
    null = setup.null(SkewnessKurtosis())
    combined = combine(observed, null)

    def extreme(j: int, scale: float) -> Extreme:
        return Extreme(
            **vars(projection_along(scores, directions[j])),
            statistic=float(observed[j]),
            scaled_statistic=float(observed[j] * scale),
            pvalue=float(combined.separate[0, j]),
            null_distribution=null[:, j],
        )

    skewness, kurtosis = extreme(0, scores.n / 6), extreme(1, np.sqrt(scores.n / 24))
    return PursuitResult(
        test="Skewness and kurtosis pursuit (Kolkiewicz, Rice and Xie)",
        hypothesis="Gaussianity",
        skewness=skewness,
        kurtosis=kurtosis,
        paper_formula=float(1 - np.prod((null <= observed).mean(axis=0))),
        **combined.outcome,
        **setup.described(*gap_warnings(skewness.drivers + kurtosis.drivers)),
    )
