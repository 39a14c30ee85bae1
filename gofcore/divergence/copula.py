"""Tests the dependence between columns, whatever their own distributions."""

from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

import numpy as np
from scipy.special import ndtri

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.results import HypothesisResult
from gofcore.data.sample import Sample
from gofcore.divergence.procedure import (
    CollapsedError,
    chosen_reference,
    divergence_setup,
    reference_source,
    whiten_rows,
)
from gofcore.divergence.reference import DF_LADDER, Reference
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence, ProjectionIndex
from gofcore.montecarlo import NullModel, batch_for
from gofcore.montecarlo.independent import FrameSource
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import outcome
from gofcore.montecarlo.setup import Setup
from gofcore.wording.cautions import Caution
from gofcore.wording.notes import Note


@dataclass(frozen=True, eq=False)
class RankScores:
    """Turns any d x n sample into scores of its ranks, with the data's own pattern of ties."""

    levels: Array  # d x n: each column's sorted mid-ranks / (n + 1)
    candidates: tuple[Reference, ...]

    @cached_property
    def _tables(self) -> list[tuple[Array, float]]:
        """For each candidate law, the sorted scores and their marginal log likelihood."""
        distinct, places = np.unique(self.levels, return_inverse=True)
        tables = [law.quantile(distinct)[places] for law in self.candidates]
        pairs = zip(self.candidates, tables, strict=True)
        return [(table, law.logpdf(table**2, 1).sum()) for law, table in pairs]

    def fit(self, sample: Array) -> tuple[Reference, Array, Array]:
        """The candidate of highest pseudo-likelihood, its scores, and their correlations."""
        d, n = sample.shape
        ranks = sample.argsort(axis=1).argsort(axis=1)
        fits = []
        for law, (table, margins) in zip(self.candidates, self._tables, strict=True):
            scores = np.take_along_axis(table, ranks, axis=1)
            correlation = np.corrcoef(scores)
            if len(self.candidates) == 1:
                return law, scores, correlation
            precision = np.linalg.inv(correlation + 1e-9 * np.eye(d))
            joint = law.logpdf((precision @ scores * scores).sum(axis=0), d).sum()
            likelihood = joint + n / 2 * np.linalg.slogdet(precision)[1] - margins
            fits.append((likelihood, law, scores, correlation))
        return max(fits, key=lambda fit: fit[0])[1:]


def _largest_divergence(scores: Array, k: int, law: Reference, divergence: Divergence) -> float:
    """In the k leading principal components of scores of ranks."""
    if k < len(scores):
        centred = scores - scores.mean(axis=1, keepdims=True)
        scores = np.linalg.eigh(centred @ centred.T)[1][:, : -k - 1 : -1].T @ centred
    zt = whiten_rows(scores, np.ones(scores.shape[1], bool)).zt
    return ProjectionIndex(zt, divergence, law).maximise()[0]


@dataclass(frozen=True, eq=False)
class CopulaNull(NullModel):
    """Samples of the fitted copula, ranked and reduced as the data are."""

    depends_on_data = True

    ranking: RankScores
    root: Array  # of the correlation matrix
    source: FrameSource
    k: int
    divergence: Divergence

    @property
    def batch(self) -> int:
        return batch_for(self.source.n)

    def draw(self, rng: np.random.Generator) -> Array:
        statistics = np.empty(self.batch)
        for number, sample in enumerate(self.root @ self.source.residuals(rng, self.batch)):
            law, scores, _ = self.ranking.fit(sample)
            try:
                statistics[number] = _largest_divergence(scores, self.k, law, self.divergence)
            except CollapsedError:  # two columns drew the same ranks: count it against rejection
                statistics[number] = np.inf
        return statistics


def _normal_scores(table: Sample) -> Sample:
    """Gaps stay gaps, to be drawn on this scale."""
    from scipy.stats import rankdata  # slow to import

    ranks = rankdata(table.matrix, axis=0, nan_policy="omit")
    return table.with_values(ndtri(ranks / (np.isfinite(ranks).sum(axis=0) + 1)))


def _ranked_variables(data: Sample, setup: Setup) -> Array:
    """d x n: the ranks of all of a table's varying columns, or of the curves' scores."""
    from scipy.stats import rankdata

    scores = setup.scores
    columns = scores.coefficients
    if data.is_table:
        columns = scores.adjusted.matrix[:, scores.centred.any(axis=0)]
    if columns.shape[1] < 2 or (scores.k < 2 and scores.basis != "columns"):
        raise InputError(
            "A copula describes dependence, so it needs at least two varying columns, and k of "
            "at least 2."
        )
    ranks = rankdata(columns, axis=0).T
    agreement = np.abs(np.corrcoef(ranks) - np.eye(len(ranks)))
    if agreement.max() > 1 - 1e-12:
        raise InputError(
            "Two columns have the same ranks, so one is a monotone function of the other and "
            "their copula has no density. Remove one of them."
        )
    return ranks


@with_shared_options()
def copula_test(
    data: Sample,
    *,
    copula: str = "gaussian",
    df: float | None = None,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    **options: Unpack[Options],
) -> HypothesisResult:
    """Test the dependence between a table's columns, or between the scores of curves.

    The null hypothesis is a Gaussian or Student t copula, with any margins. A table's columns
    are ranked first, and only then reduced to k dimensions; by default all are kept.

    Parameters
    ----------
    {data}
    copula : {"gaussian", "t"}, optional
        The family to test.
    df : float, optional
        The t copula's degrees of freedom. By default they are fitted.
    divergence : {"hellinger", "kl", "chi2", "power", "l1"}, optional
        How the distance between two densities is measured.
    gamma : float, optional
        The exponent of the power divergence.
    {options}

    Returns
    -------
    HypothesisResult
        The p-value comes from a parametric bootstrap, and so is approximate.

    References
    ----------
    Touboul, J. (2010). Projection pursuit through φ-divergence minimisation.

    Examples
    --------
    >>> import gofcore as gc
    >>> table = gc.simulate_table("4.5", n=200, rng=0)  # odd margins, Gaussian copula
    >>> gc.copula_test(table, n_null=99).pvalue > 0.05
    True
    """
    measure, given = Divergence(divergence, gamma), chosen_reference(copula, df)
    if data.is_table and options.get("adjust") is None:
        data = _normal_scores(data)
    setup = divergence_setup(data, options, measure, given)
    scores, ranks = setup.scores, _ranked_variables(data, setup)
    if given is None and len(ranks) >= scores.n - 1:
        raise InputError("With more columns than rows, df cannot be fitted. Give df.")
    levels = np.sort(ranks, axis=1) / (scores.n + 1)
    ranking = RankScores(levels, (given,) if given else tuple(map(Reference, DF_LADDER[1::2])))
    law, rank_scores, correlation = ranking.fit(ranks)
    statistic = _largest_divergence(rank_scores, scores.k, law, measure)
    root = np.linalg.cholesky(correlation + 1e-12 * np.eye(len(ranks)))
    frame = np.linalg.solve(root, rank_scores - rank_scores.mean(axis=1, keepdims=True))
    source = reference_source(setup, frame, law)
    null = setup.engine.run(CopulaNull(ranking, root, source, scores.k, measure))
    ties = [Caution.MANY_TIES()] if (np.diff(levels, axis=1) == 0).mean() > 0.05 else []
    df = None if law.gaussian else law.df
    described = setup.described(*ties, **measure.settings, copula=copula, df=df)
    described["notes"] += () if data.is_table else (Note.COPULA_OF_SCORES(),)
    test, hypothesis = "Copula test by φ-divergence", f"a {law.name} copula"
    return HypothesisResult(
        test=test, hypothesis=hypothesis, **outcome(statistic, null), **described
    )
