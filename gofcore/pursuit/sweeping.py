"""The pursuit test at every k, adjusted for having looked at them all."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Unpack

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.display import data_frame
from gofcore.base.errors import InputError
from gofcore.base.results import PvalueResult
from gofcore.base.whitening import whitening
from gofcore.data.sample import Sample
from gofcore.montecarlo import combine_each, rank_pvalues
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import tail_distances
from gofcore.montecarlo.setup import score_options, set_up
from gofcore.pursuit.search import MomentSearch
from gofcore.pursuit.skewness_kurtosis import maxima
from gofcore.scores.space import ScoreSpace, space_of
from gofcore.scores.whitened import Scores
from gofcore.wording.findings import Finding
from gofcore.wording.phrases import sentences

_FEWEST_REPLICATES = 199
_BAND = (0.05, 0.95)  # quantiles of the null
_A_RISE, _MOST_RISES = 1.15, 3


@dataclass(frozen=True, eq=False)
class EveryDimension(Statistic):
    """S and K in the leading 1, 2, ..., k scores."""

    def of(self, frames: Array) -> Array:
        dimensions = range(1, frames.shape[1] + 1)
        search = MomentSearch(frames, dimensions)
        return np.stack([maxima(search, j)[0] for j in dimensions], axis=1)


@dataclass(frozen=True, eq=False)
class EverySubspace(Statistic):
    """S and K in each of several subspaces that are not nested, such as B-spline spaces.

    How they lie in their common span depends on the sample covariance alone, so their joint null is
    exact too.
    """

    depends_on_data = True

    axes: Array  # k x sum(sizes): each space's orthonormal axes in turn
    sizes: tuple[int, ...]

    def of(self, frames: Array) -> Array:
        spaces = np.split(self.axes.T @ frames, np.cumsum(self.sizes)[:-1], axis=1)
        return np.stack(
            [maxima(MomentSearch(space), space.shape[1])[0] for space in spaces], axis=1
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SweepResult(PvalueResult):
    """What `sweep` returns.

    Attributes
    ----------
    pvalue : float
        The smallest adjusted p-value: the one to quote for all k together.
    k, pvalues, adjusted_pvalues, skewness_pvalues, kurtosis_pvalues : ndarray
        An entry for each dimension.
    skewness_strength, kurtosis_strength : ndarray
        At each k, the largest absolute skewness or excess kurtosis as a multiple of the 95% point
        of its null. Unlike a simulated p-value, it has no floor.
    statistic, pvalue_error, null_distribution, n_null : various
        As in `HypothesisResult`, for the smallest p-value at any k.
    """

    json_type = "SweepResult"

    k: Array
    pvalues: Array
    adjusted_pvalues: Array
    skewness_pvalues: Array
    kurtosis_pvalues: Array
    n_null: int
    skewness_strength: Array = field(default_factory=partial(np.empty, 0))
    kurtosis_strength: Array = field(default_factory=partial(np.empty, 0))
    _null_smallest: Array
    _null_weakest: Array = field(default_factory=partial(np.empty, 0))  # the band's lower edge

    @property
    def statistic(self) -> float:
        """The smallest p-value at any k."""
        return float(self.pvalues.min())

    @property
    def null_distribution(self) -> Array:
        return self._null_smallest

    def threshold(self, level: float = 0.05) -> float:
        """How small the p-value at one k must be, give or take ties, to count among all k."""
        return float(np.quantile(self._null_smallest, level, method="lower"))

    def summary(self, level: float = 0.05) -> str:
        said = Finding.NO_K if self.pvalue > level else Finding.FIRST_K
        k, pvalue = self.k[np.argmax(self.adjusted_pvalues <= level)], self._simulated(self.pvalue)
        finding = said(k=k, pvalue=pvalue, first=self.k[0], last=self.k[-1])
        return self._out_of_reach(level) or sentences(finding, self._order_sentence(level))

    def to_frame(self) -> Any:
        """A DataFrame of the p-values and the strengths, with a row for each k."""
        names = ("pvalues", "adjusted_pvalues", "skewness_pvalues", "kurtosis_pvalues")
        columns = {name[:-1]: getattr(self, name) for name in names}
        columns |= {
            name: getattr(self, name) for name in ("skewness_strength", "kurtosis_strength")
        }
        return data_frame(columns, self.k, "k")

    def _details(self) -> list[str]:
        rows = zip(self.k, self.pvalues, self.adjusted_pvalues, strict=True)
        each = (f"k = {k:2}: p = {p:.3f}, adjusted {adjusted:.3f}" for k, p, adjusted in rows)
        return [*each, *super()._details()]


def strongest_k(sweep: SweepResult) -> int:
    return int(sweep.k[np.maximum(sweep.skewness_strength, sweep.kurtosis_strength).argmax()])


def where_strongest(sweep: SweepResult, level: float) -> str:
    """Where the evidence is strongest, and which dimensions bring it; empty without evidence."""
    strength = np.maximum(sweep.skewness_strength, sweep.kurtosis_strength)
    if sweep.pvalue > level or strength.max() <= 1:
        return ""
    rises = strength / np.maximum.accumulate(np.r_[1, strength[:-1]])
    largest = np.argsort(-rises)[:_MOST_RISES]
    steps = sorted(sweep.k[largest[rises[largest] > _A_RISE]])
    strongest = Finding.STRONGEST_K(k=strongest_k(sweep), strength=strength.max())
    return sentences(strongest, Finding.RISES(steps=steps) if steps else "")


def _adjusted(each_k: Array, distances: Array) -> Array:
    """The data's p-value at each k (row 0), ranked among the replicates' smallest over all k."""
    smallest = each_k.min(axis=1)
    adjusted = (smallest[:, None] <= each_k[0]).mean(axis=0)
    return np.where(each_k[0] == smallest[0], combine_each(each_k, distances)[0], adjusted)


def _spline_spaces(space: ScoreSpace, widest: Scores, k_max: int) -> tuple[EverySubspace, Array]:
    """All B-spline spaces up to k_max, and the data's frame that spans them."""
    by_dimension = {widest.k: widest.z}
    for size in range(1, min(k_max, len(widest.weights))):
        with suppress(InputError):  # the curves need not vary in a small space
            scores = space.scores("bspline", size)
            by_dimension.setdefault(scores.k, scores.z)
    sizes = tuple(size for size in sorted(by_dimension) if size <= widest.k)
    every = np.hstack([by_dimension[size] for size in sizes])
    rank = min(np.linalg.matrix_rank(every, rtol=1e-7), space.effective_n - 1)
    # Any frame of their span would do; a fixed mixture picks one that rounding cannot turn.
    mixture = np.random.default_rng(0).standard_normal((every.shape[1], rank))
    frame = whitening((every @ mixture).T).frame
    return EverySubspace(frame @ every / widest.n, sizes), frame


def _pvalues(observed: Array, null: Array) -> tuple[Array, Array, Array]:
    """The p-values of each statistic and each k (data in row 0), and the data's adjusted ones."""
    separate = rank_pvalues(observed.ravel(), null.reshape(len(null), -1))
    separate = separate.reshape(-1, *observed.shape)
    distances = tail_distances(np.concatenate([observed[None], null]))
    pairs = zip(separate.swapaxes(0, 1), distances.swapaxes(0, 1), strict=True)
    each_k = np.column_stack([combine_each(*pair) for pair in pairs])
    return separate, each_k, _adjusted(each_k, distances.max(axis=2))


def _is_settled(observed: Array, null: Array) -> bool:
    """Whether every k lies beyond all replicates, so that more would only lower the floor."""
    return len(null) >= _FEWEST_REPLICATES and bool((observed > null.max(axis=0)).any(axis=1).all())


@with_shared_options("k", stops_early=True)
def sweep(data: Sample, *, k_max: int | None = None, **options: Unpack[Options]) -> SweepResult:
    """Run `pursuit_test` at every k, and adjust for having looked at them all.

    The null hypothesis is that the observations are Gaussian, with any mean and covariance.

    Parameters
    ----------
    {data}
    k_max : int, optional
        The largest dimension. By default min(21, n // 4, rank).
    {options}

    Returns
    -------
    SweepResult
        ``pvalues`` and ``adjusted_pvalues`` for each of ``k``; ``pvalue`` is for all together.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.sweep(gc.load_example("elnino"), k_max=4).k
    array([1, 2, 3, 4])
    """
    setup = set_up(data, options | {"k": k_max})
    scores = setup.scores
    statistic: Statistic
    if scores.basis == "bspline":
        space = space_of(data, score_options(options))
        statistic, frame = _spline_spaces(space, scores, k_max or scores.k)
        dimensions = np.array(statistic.sizes)
    else:
        statistic, frame = EveryDimension(), scores.ordered().frame
        dimensions = np.arange(1, scores.k + 1)
    observed = statistic.observe(frame)
    null = setup.null(statistic, frame, until=partial(_is_settled, observed))
    separate, each_k, adjusted = _pvalues(observed, null)
    powers = np.array([0.5, 1])  # S is a squared skewness
    low, high = np.quantile(null, _BAND, axis=0) ** powers
    strength = observed**powers / high
    return SweepResult(
        k=dimensions,
        pvalues=each_k[0].copy(),
        adjusted_pvalues=adjusted,
        skewness_pvalues=separate[0, :, 0].copy(),
        kurtosis_pvalues=separate[0, :, 1].copy(),
        skewness_strength=strength[:, 0].copy(),
        kurtosis_strength=strength[:, 1].copy(),
        _null_weakest=(low / high).min(axis=1),
        pvalue=float(adjusted.min()),
        n_null=len(null),
        _null_smallest=each_k[1:].min(axis=1),
        **setup.described(n_null=len(null)),
    )
