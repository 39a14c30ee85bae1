"""The familiar tests of normality, on the same scores and against the same exact null."""

import warnings
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammaln, hyp1f1

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.base.results import HypothesisResult
from gofcore.goodness.kernels import sum_over_distances
from gofcore.goodness.random_projections import normal_distances
from gofcore.montecarlo import DEFAULT_N_NULL, MonteCarlo, Progress, Seed, combine, upper_pvalue
from gofcore.montecarlo.frames import FrameNull
from gofcore.scores.space import whitened_scores

CLASSICAL = {
    "mardia": "Mardia",
    "henze_zirkler": "Henze–Zirkler",
    "energy": "Energy",
    "shapiro": "Shapiro–Wilk",
    "anderson": "Anderson–Darling",
}
_ONE_VARIABLE = ("shapiro", "anderson")


def mardia(zt: Array) -> list[float]:
    """b1 and b2."""
    third = sum((((zt * row) @ zt.T) ** 2).sum() for row in zt)
    return [third / zt.shape[1] ** 2, ((zt * zt).sum(axis=0) ** 2).mean()]


def henze_zirkler(zt: Array) -> float:
    d, n = zt.shape
    b = ((2 * d + 1) * n / 4) ** (2 / (d + 4)) / 2  # the square of their beta
    single = np.exp(-b * (zt * zt).sum(axis=0) / (2 + 2 * b)).sum() * (1 + b) ** (-d / 2)
    return 1 + 2 * sum_over_distances(zt, b / 2) / n - 2 * single + n * (1 + 2 * b) ** (-d / 2)


def energy(zt: Array) -> float:
    d, n = zt.shape
    zt = zt * np.sqrt(1 - 1 / n)  # Székely and Rizzo standardise by the unbiased covariance
    ratio = np.exp(gammaln((d + 1) / 2) - gammaln(d / 2))
    to_normal = np.sqrt(2) * ratio * hyp1f1(-0.5, d / 2, -(zt * zt).sum(axis=0) / 2)
    return 2 * to_normal.sum() - 2 * n * ratio - 2 * sum_over_distances(zt, 0.0) / n


def _shapiro(frames: Array) -> Array:
    from scipy.stats import shapiro  # slow to import

    with warnings.catch_warnings(action="ignore"):  # about its own p-value, which is not used
        return -shapiro(frames[:, 0], axis=1).statistic


@dataclass(frozen=True, eq=False)
class ClassicalNull(FrameNull):
    name: str

    def statistics(self, frames: Array) -> Array:
        if self.name == "shapiro":
            return _shapiro(frames)
        if self.name == "anderson":
            return normal_distances(frames[:, 0] * np.sqrt(1 - 1 / self.n), "ad")
        formulas = {"mardia": mardia, "henze_zirkler": henze_zirkler, "energy": energy}
        return np.array([formulas[self.name](np.ascontiguousarray(zt)) for zt in frames])


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MardiaResult(HypothesisResult):
    """Skewness and two-sided kurtosis, combined; ``statistic`` is the smallest p-value."""

    skewness: float
    kurtosis: float

    def _details(self) -> list[str]:
        return [*super()._details(), f"b1 = {self.skewness:.4g}, b2 = {self.kurtosis:.4g}"]


def classical_test(
    data: Any,
    *,
    test: str = "mardia",
    basis: str = "fpca",
    k: int | None = None,
    smooth: int | None = None,
    n_null: int = DEFAULT_N_NULL,
    rng: Seed = 0,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> HypothesisResult:
    """Run "mardia", "henze_zirkler" or "energy" on k scores; "shapiro" or "anderson" on the first.

    Henze-Zirkler and energy take time in proportion to n squared.
    """
    engine = MonteCarlo(n_null, rng, progress, executor)
    check_choice("test", test, CLASSICAL)
    scores = whitened_scores(data, basis, k, smooth).ordered()
    z = scores.z[:, :1] if test in _ONE_VARIABLE else scores.z
    model = ClassicalNull(scores.n, z.shape[1], test)
    observed, null = model.observe(z), engine.run(model)
    shared: dict[str, Any] = {
        "test": CLASSICAL[test] + (" on the first score" if model.k < scores.k else ""),
        "hypothesis": "Gaussianity",
        "n_null": engine.n_null,
        "settings": scores.settings | {"k": model.k} | engine.settings,
        "warnings": scores.warnings,
    }
    if test == "mardia":
        both = combine(observed[[0, 1, 1]] * [1, 1, -1], null[:, [0, 1, 1]] * [1, 1, -1])
        return MardiaResult(
            statistic=float(both.smallest[0]),
            pvalue=both.pvalue,
            null_distribution=both.smallest[1:],
            skewness=float(observed[0]),
            kurtosis=float(observed[1]),
            **shared,
        )
    sign = -1 if test == "shapiro" else 1  # small W is the extreme
    pvalue = upper_pvalue(float(observed), null)
    return HypothesisResult(
        statistic=sign * float(observed), pvalue=pvalue, null_distribution=sign * null, **shared
    )
