"""Tests the dependence between columns, whatever their own distributions."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gofcore.base.arrays import Array
from gofcore.base.errors import InputError
from gofcore.base.results import HypothesisResult
from gofcore.data.containers import Table
from gofcore.divergence.procedure import (
    CollapsedError,
    chosen_reference,
    divergence_scores,
    whiten_rows,
)
from gofcore.divergence.reference import DF_LADDER, Reference
from gofcore.divergence.search import DEFAULT_GAMMA, Divergence, ProjectionIndex
from gofcore.montecarlo import (
    DEFAULT_N_NULL,
    MonteCarlo,
    NullModel,
    Progress,
    Seed,
    batch_for,
    upper_pvalue,
)
from gofcore.scores.space import whitened_scores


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
            precision = np.linalg.inv(correlation + 1e-9 * np.eye(d))
            joint = law.logpdf((precision @ scores * scores).sum(axis=0), d).sum()
            likelihood = joint + n / 2 * np.linalg.slogdet(precision)[1] - margins
            fits.append((likelihood, law, scores, correlation))
        return max(fits, key=lambda fit: fit[0])[1:]


def _largest_divergence(scores: Array, law: Reference, divergence: Divergence) -> float:
    zt = whiten_rows(scores, np.ones(scores.shape[1], bool)).zt
    return ProjectionIndex(zt, divergence, law).maximise()[0]


@dataclass(frozen=True, eq=False)
class CopulaNull(NullModel):
    depends_on_data = True

    levels: Array
    candidates: tuple[Reference, ...]
    law: Reference
    correlation: Array
    divergence: Divergence

    @property
    def batch(self) -> int:
        return batch_for(self.levels.shape[1])

    @cached_property
    def _scorer(self) -> RankScores:
        return RankScores(self.levels, self.candidates)

    def draw(self, rng: np.random.Generator) -> Array:
        d, n = self.levels.shape
        root = np.linalg.cholesky(self.correlation)
        statistics = np.empty(self.batch)
        for number in range(self.batch):
            law, scores, _ = self._scorer.fit(root @ self.law.sample(d, n, rng))
            try:
                statistics[number] = _largest_divergence(scores, law, self.divergence)
            except CollapsedError:  # two columns drew the same ranks: count it against rejection
                statistics[number] = np.inf
        return statistics


def copula_test(
    data: Any,
    *,
    copula: str = "gaussian",
    df: float | None = None,
    divergence: str = "hellinger",
    gamma: float = DEFAULT_GAMMA,
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> HypothesisResult:
    """Test a Gaussian or Student t ("t") copula for a table's columns, or for curves' scores."""
    from scipy.stats import rankdata  # slow to import

    engine = MonteCarlo(n_null, rng, progress, executor)
    measure, given = Divergence(divergence, gamma), chosen_reference(copula, df)
    scores = divergence_scores(data, basis, k, smooth)
    columns = scores.coefficients
    if scores.k < 2:
        raise InputError("A copula describes dependence, so it needs at least two varying columns.")
    ranks = rankdata(columns, axis=0).T
    if whitened_scores(Table(ranks.T), k=scores.k).k < scores.k:
        raise InputError(
            "Two columns have the same ranks, so one is a monotone function of the other and "
            "their copula has no density. Remove one of them."
        )
    levels = np.sort(ranks, axis=1) / (scores.n + 1)
    candidates = (given,) if given else tuple(map(Reference, DF_LADDER[1::2]))
    law, rank_scores, correlation = RankScores(levels, candidates).fit(ranks)
    statistic = _largest_divergence(rank_scores, law, measure)
    null = engine.run(CopulaNull(levels, candidates, law, correlation, measure))
    warnings = scores.warnings
    if (np.diff(levels, axis=1) == 0).mean() > 0.05:
        warnings += ("Many values are tied. The null repeats the ties, but is approximate.",)
    chosen = {"copula": copula, "df": None if law.gaussian else law.df}
    return HypothesisResult(
        test="Copula test by φ-divergence",
        hypothesis=f"a {law.name} copula",
        statistic=statistic,
        pvalue=upper_pvalue(statistic, null),
        n_null=engine.n_null,
        null_distribution=null,
        settings=scores.settings | measure.settings | chosen | engine.settings,
        warnings=warnings,
    )
