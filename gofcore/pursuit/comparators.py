"""GHHK (Górecki, Hörmann, Horváth and Kokoszka) and MAX: Jarque-Bera on principal components."""

from dataclasses import dataclass
from typing import Unpack

import numpy as np
from scipy.special import chdtrc

from gofcore.base.arrays import Array, skewness_and_kurtosis
from gofcore.base.errors import check_level
from gofcore.base.results import HypothesisResult
from gofcore.data.sample import Sample
from gofcore.montecarlo.frames import Statistic
from gofcore.montecarlo.options import Options, with_shared_options
from gofcore.montecarlo.pvalues import outcome
from gofcore.montecarlo.setup import Setup, score_options, set_up
from gofcore.scores.space import SPARE_ROWS, space_of
from gofcore.wording.cautions import Caution

_VARIANCE = 0.9


def jarque_bera(frames: Array) -> Array:
    """The Jarque–Bera statistic of each standardised row."""
    skewness, kurtosis = skewness_and_kurtosis(frames)
    return frames.shape[-1] / 6 * (skewness**2 + kurtosis**2 / 4)


@dataclass(frozen=True, eq=False)
class JarqueBera(Statistic):
    """The sum and the maximum of the scores' Jarque–Bera statistics."""

    def of(self, frames: Array) -> Array:
        each = jarque_bera(frames)
        return np.stack([each.sum(axis=1), each.max(axis=1)], axis=1)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class ComparatorResult(HypothesisResult):
    """What `ghhk_test` and `max_test` return: a `HypothesisResult`.

    Attributes
    ----------
    asymptotic_pvalue : float
        As in the literature. Quote the simulated ``pvalue``.
    """

    json_type = "ComparatorResult"

    asymptotic_pvalue: float

    def _details(self) -> list[str]:
        return [*super()._details(), f"asymptotic p-value: {self.asymptotic_pvalue:.2g}"]


def _leading_components(data: Sample, variance: float, options: Options) -> Setup:
    check_level(variance, "variance")
    if options.get("k") is None:
        space = space_of(data, score_options(options))
        needed = int(np.searchsorted(np.cumsum(space.principal()[0]), variance)) + 1
        options = options | {"k": min(needed, space.effective_n - SPARE_ROWS)}
    elif variance != _VARIANCE:
        data = data.with_remarks(warnings=[Caution.VARIANCE_UNUSED()])
    setup = set_up(data, options)
    return setup.ordered()


def _compare(name: str, setup: Setup) -> ComparatorResult:
    scores, column = setup.scores, ["GHHK", "MAX"].index(name)
    statistic = float(JarqueBera().observe(scores.frame)[column])
    null = setup.null(JarqueBera())[:, column]
    if name == "GHHK":
        asymptotic = chdtrc(2 * scores.k, statistic)
    else:
        asymptotic = -np.expm1(scores.k * np.log1p(-min(chdtrc(2, statistic), 1 - 1e-16)))
    return ComparatorResult(
        test=f"{name} on principal components",
        hypothesis="Gaussianity",
        asymptotic_pvalue=float(asymptotic),
        **outcome(statistic, null),
        **setup.described(),
    )


@with_shared_options("basis")
def ghhk_test(
    data: Sample, *, variance: float = _VARIANCE, **options: Unpack[Options]
) -> ComparatorResult:
    """Test Gaussianity by the sum of the Jarque-Bera statistics of the principal components.

    The null hypothesis is that the observations are Gaussian, with any mean and covariance.

    Parameters
    ----------
    {data}
    variance : float, optional
        Unless k is given, use the leading components that hold this share of the variance.
    {options}

    Returns
    -------
    ComparatorResult
        With the simulated ``pvalue``, and the ``asymptotic_pvalue`` of the literature.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.ghhk_test(gc.simulate_curves(450, alternative="L3", rng=0)).pvalue < 0.05
    True
    """
    return _compare("GHHK", _leading_components(data, variance, options))


@with_shared_options("basis")
def max_test(
    data: Sample, *, variance: float = _VARIANCE, **options: Unpack[Options]
) -> ComparatorResult:
    """Test Gaussianity by the largest of the Jarque-Bera statistics of the principal components.

    The null hypothesis is that the observations are Gaussian, with any mean and covariance.

    Parameters
    ----------
    {data}
    variance : float, optional
        Unless k is given, use the leading components that hold this share of the variance.
    {options}

    Returns
    -------
    ComparatorResult
        With the simulated ``pvalue``, and the ``asymptotic_pvalue`` of the literature.

    References
    ----------
    Kolkiewicz, A., Rice, G. and Xie, Y. (2021). Projection pursuit based tests of normality
    with functional data. Journal of Statistical Planning and Inference.

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.max_test(gc.simulate_curves(450, alternative="L3", rng=0)).pvalue < 0.05
    True
    """
    return _compare("MAX", _leading_components(data, variance, options))
