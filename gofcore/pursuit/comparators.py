"""GHHK (Górecki, Hörmann, Horváth and Kokoszka) and MAX: Jarque-Bera on principal components."""

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.base.errors import check_level
from gofcore.base.results import HypothesisResult
from gofcore.data.convert import as_data
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, Progress, Seed, upper_pvalue
from gofcore.montecarlo.frames import FrameNull
from gofcore.scores.space import SPARE_ROWS, check_dimension, space_of
from gofcore.scores.whitened import Scores


def jarque_bera(frames: Array) -> Array:
    """The statistic of each standardised row."""
    skewness, kurtosis = skewness_and_kurtosis(frames)
    return frames.shape[-1] / 6 * (skewness**2 + kurtosis**2 / 4)


@dataclass(frozen=True, eq=False)
class ComponentNull(FrameNull):
    def statistics(self, frames: Array) -> Array:
        each = jarque_bera(frames)
        return np.stack([each.sum(axis=1), each.max(axis=1)], axis=1)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ComparatorResult(HypothesisResult):
    asymptotic_pvalue: float

    def _details(self) -> list[str]:
        return [*super()._details(), f"asymptotic p-value: {self.asymptotic_pvalue:.2g}"]


def _leading_components(data: Any, k: int | None, variance: float, smooth: int | None) -> Scores:
    sample = as_data(data)
    dimension = check_dimension(sample, k)
    space = space_of(sample, smooth)
    if k is None:
        needed = np.searchsorted(np.cumsum(space.principal()[0]), check_level(variance, "variance"))
        dimension = min(int(needed) + 1, len(sample) - SPARE_ROWS)
    return space.scores("fpca", dimension).ordered()


def _compare(name: str, scores: Scores, engine: MonteCarlo) -> ComparatorResult:
    model = ComponentNull(scores.n, scores.k)
    column = ["GHHK", "MAX"].index(name)
    statistic, null = float(model.observe(scores.z)[column]), engine.run(model)[:, column]
    if name == "GHHK":
        asymptotic = chdtrc(2 * scores.k, statistic)
    else:
        asymptotic = -np.expm1(scores.k * np.log1p(-min(chdtrc(2, statistic), 1 - 1e-16)))
    return ComparatorResult(
        test=f"{name} on principal components",
        hypothesis="Gaussianity",
        statistic=statistic,
        pvalue=upper_pvalue(statistic, null),
        asymptotic_pvalue=float(asymptotic),
        n_null=engine.n_null,
        null_distribution=null,
        settings=scores.settings | engine.settings,
        warnings=scores.warnings,
    )


def ghhk_test(
    data: Any,
    *,
    k: int | None = None,
    variance: float = 0.9,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> ComparatorResult:
    """The sum of Jarque-Bera statistics over the components that hold ``variance``, or over k."""
    engine = MonteCarlo(n_null, rng, progress, executor)
    return _compare("GHHK", _leading_components(data, k, variance, smooth), engine)


def max_test(
    data: Any,
    *,
    k: int | None = None,
    variance: float = 0.9,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> ComparatorResult:
    """The largest Jarque-Bera statistic over the components that hold ``variance``, or over k."""
    engine = MonteCarlo(n_null, rng, progress, executor)
    return _compare("MAX", _leading_components(data, k, variance, smooth), engine)
