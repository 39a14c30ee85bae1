"""The familiar tests of normality, on the same scores and against the same exact null."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
from scipy.special import gammaln, hyp1f1

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.base.results import HypothesisResult
from gofcore.data.sample import Sample
from gofcore.goodness.kernels import sum_over_distances
from gofcore.goodness.random_projections import normal_distances
from gofcore.montecarlo import combine, upper_pvalue
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.setup import set_up
from gofcore.pursuit.margins import shapiro_weights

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


@dataclass(frozen=True, eq=False)
class ClassicalStatistic(Statistic):
    name: str

    def of(self, frames: Array) -> Array:
        n = frames.shape[2]
        if self.name == "shapiro":  # SciPy's warns, and warnings cannot be silenced in a thread
            return -((np.sort(frames[:, 0]) @ shapiro_weights(n)) ** 2) / n
        if self.name == "anderson":
            return normal_distances(frames[:, 0] * np.sqrt(1 - 1 / n), "ad")
        formulas = {"mardia": mardia, "henze_zirkler": henze_zirkler, "energy": energy}
        return np.array([formulas[self.name](np.ascontiguousarray(zt)) for zt in frames])


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MardiaResult(HypothesisResult):
    """Skewness and two-sided kurtosis, combined; ``statistic`` is the smallest p-value.

    Attributes
    ----------
    skewness, kurtosis : float
        Mardia's b1 and b2.
    """

    json_type = "MardiaResult"

    skewness: float
    kurtosis: float

    def _details(self) -> list[str]:
        return [*super()._details(), f"b1 = {self.skewness:.4g}, b2 = {self.kurtosis:.4g}"]


@with_shared_options()
def classical_test(
    data: Sample, *, test: str = "mardia", **options: Unpack[Options]
) -> HypothesisResult:
    """Run a familiar test of normality on the scores, with a simulated null.

    The null hypothesis is that the observations are Gaussian, with any mean and covariance.

    Parameters
    ----------
    {data}
    test : {"mardia", "henze_zirkler", "energy", "shapiro", "anderson"}, optional
        The last two look at the first score alone. Henze-Zirkler and energy take time in
        proportion to n squared.
    {options}

    Returns
    -------
    HypothesisResult
        Mardia's also has ``skewness`` and ``kurtosis``, his b1 and b2.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.classical_test(gc.load_example("fertility"), test="shapiro", k=3).pvalue
    0.001
    """
    check_choice("test", test, CLASSICAL)
    setup = set_up(data, options)
    scores, statistic = setup.scores.ordered(), ClassicalStatistic(test)
    frame = scores.frame[:1] if test in _ONE_VARIABLE else scores.frame
    observed, null = statistic.observe(frame), setup.null(statistic, frame)
    settings = setup.settings | {"k": len(frame)}
    if test == "mardia":
        both = combine(observed[[0, 1, 1]] * [1, 1, -1], null[:, [0, 1, 1]] * [1, 1, -1])
        return MardiaResult(
            test=CLASSICAL[test],
            hypothesis="Gaussianity",
            statistic=float(both.smallest[0]),
            pvalue=both.pvalue,
            n_null=len(null),
            null_distribution=both.smallest[1:],
            skewness=float(observed[0]),
            kurtosis=float(observed[1]),
            settings=settings,
            notes=setup.notes,
            warnings=scores.warnings,
        )
    sign = -1 if test == "shapiro" else 1  # small W is the extreme
    return HypothesisResult(
        test=CLASSICAL[test] + (" on the first score" if len(frame) < scores.k else ""),
        hypothesis="Gaussianity",
        statistic=sign * float(observed),
        pvalue=upper_pvalue(float(observed), null),
        n_null=len(null),
        null_distribution=sign * null,
        settings=settings,
        notes=setup.notes,
        warnings=scores.warnings,
    )
