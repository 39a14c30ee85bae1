"""The familiar tests of normality, on the same scores and against the same exact null."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar, Unpack

import numpy as np
from scipy.special import gammaln, hyp1f1

from gofcore.base.arrays import Array
from gofcore.base.errors import check_choice
from gofcore.base.results import HypothesisResult
from gofcore.data.sample import Sample
from gofcore.goodness.kernels import sum_over_distances
from gofcore.goodness.random_projections import normal_distances
from gofcore.montecarlo import combine
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import outcome
from gofcore.montecarlo.setup import set_up
from gofcore.pursuit.margins import shapiro_weights

Formula = TypeVar("Formula", bound=Callable[[Array], Any])


class ClassicalTest(NamedTuple):
    formula: Callable[[Array], Any]
    title: str
    good_at: str
    first_score_only: bool = False
    sign: int = 1  # -1 if small values are the extreme ones


CLASSICAL: dict[str, ClassicalTest] = {}


def classical(title: str, good_at: str, **how: Any) -> Callable[[Formula], Formula]:
    """Offer a function of a whitened k x n frame as a test, under the function's name.

    `classical_test`, the table of tests and the command ``gofcore test`` then all have it.
    """

    def register(formula: Formula) -> Formula:
        CLASSICAL[formula.__name__] = ClassicalTest(formula, title, good_at, **how)
        return formula

    return register


@classical("Mardia", "Skewness or kurtosis in many directions at once")
def mardia(zt: Array) -> list[float]:
    """b1 and b2."""
    third = sum((((zt * row) @ zt.T) ** 2).sum() for row in zt)
    return [third / zt.shape[1] ** 2, ((zt * zt).sum(axis=0) ** 2).mean()]


@classical("Henze–Zirkler", "Any departure, in few dimensions")
def henze_zirkler(zt: Array) -> float:
    d, n = zt.shape
    b = ((2 * d + 1) * n / 4) ** (2 / (d + 4)) / 2  # the square of their beta
    single = np.exp(-b * (zt * zt).sum(axis=0) / (2 + 2 * b)).sum() * (1 + b) ** (-d / 2)
    return 1 + 2 * sum_over_distances(zt, b / 2) / n - 2 * single + n * (1 + 2 * b) ** (-d / 2)


@classical("Energy", "Any departure; heavy tails above all")
def energy(zt: Array) -> float:
    d, n = zt.shape
    zt = zt * np.sqrt(1 - 1 / n)  # Székely and Rizzo standardise by the unbiased covariance
    ratio = np.exp(gammaln((d + 1) / 2) - gammaln(d / 2))
    to_normal = np.sqrt(2) * ratio * hyp1f1(-0.5, d / 2, -(zt * zt).sum(axis=0) / 2)
    return 2 * to_normal.sum() - 2 * n * ratio - 2 * sum_over_distances(zt, 0.0) / n


@classical("Shapiro–Wilk", "The shape of the first score alone", first_score_only=True, sign=-1)
def shapiro(zt: Array) -> float:
    """SciPy's warns, and warnings cannot be silenced in a thread."""
    return (np.sort(zt[0]) @ shapiro_weights(zt.size)) ** 2 / zt.size


@classical("Anderson–Darling", "The tails of the first score alone", first_score_only=True)
def anderson(zt: Array) -> float:
    return float(normal_distances(zt[0] * np.sqrt(1 - 1 / zt.size), "ad"))


@dataclass(frozen=True, eq=False)
class ClassicalStatistic(Statistic):
    name: str

    def of(self, frames: Array) -> Array:
        test = CLASSICAL[self.name]
        return test.sign * np.array([test.formula(np.ascontiguousarray(zt)) for zt in frames])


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
    entry, setup = CLASSICAL[check_choice("test", test, CLASSICAL)], set_up(data, options)
    scores, statistic = setup.scores.ordered(), ClassicalStatistic(test)
    frame = scores.frame[:1] if entry.first_score_only else scores.frame
    observed, null = statistic.observe(frame), setup.null(statistic, frame)
    title = entry.title + (" on the first score" if len(frame) < scores.k else "")
    described = setup.described(k=len(frame))
    described.update(test=title, hypothesis="Gaussianity")
    if test == "mardia":
        both = combine(observed[[0, 1, 1]] * [1, 1, -1], null[:, [0, 1, 1]] * [1, 1, -1])
        skewness, kurtosis = observed.tolist()
        return MardiaResult(skewness=skewness, kurtosis=kurtosis, **both.outcome, **described)
    described.update(
        outcome(float(observed), null),
        statistic=entry.sign * float(observed),
        null_distribution=entry.sign * null,
    )
    return HypothesisResult(**described)
