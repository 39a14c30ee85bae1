"""Whether the variance depends on a known column: Anderson's (2006) form of Levene's test."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from gofcore.base.arrays import Array
from gofcore.models.spread import distances_from_medians
from gofcore.scores.design import Variable, orthonormal_span

_LEVEL = 0.002  # many columns may be tried
_LEAST_SCALE = 1e-3  # a level may be constant
_NOTABLE = 1.25  # a ratio of standard deviations


@dataclass(frozen=True, eq=False)
class Spread:
    """How the residuals' standard deviation depends on a column."""

    variable: Variable
    scales: Array  # each row's, about 1
    pvalue: float

    @property
    def ratio(self) -> float:
        """Between the extreme levels, or between the outer deciles of a covariate."""
        share = 0 if self.variable.levels else 0.1
        low, high = np.quantile(self.scales, [share, 1 - share])
        return float(high / low)


def _columns(variable: Variable) -> Array:
    """Its model columns, in which a gap counts as the mean."""
    columns = variable.columns
    return np.nan_to_num(columns - np.nanmean(columns, axis=0))


def residuals_after(variable: Variable, frame: Array, design: Array | None) -> tuple[Array, Array]:
    """The frame less its regression on the column and the design; and each row's leverage."""
    both = _columns(variable) if design is None else np.hstack([design, _columns(variable)])
    span, centred = orthonormal_span(both), frame - frame.mean(axis=1, keepdims=True)
    return centred - centred @ span @ span.T, 1 / len(span) + (span**2).sum(axis=1)


def spread_by(variable: Variable, residuals: Array, leverages: Array) -> Spread:
    """The F test, and the fit, of each row's distance from its centre on the column."""
    free, scales = leverages < 1 - 1e-6, np.ones(len(leverages))
    span = orthonormal_span(_columns(variable)[free]) if free.any() else np.empty((0, 0))
    n, terms = span.shape
    if not terms or n < 4 * (terms + 1):  # in levels of two or three, residuals mirror each other
        return Spread(variable, scales, 1.0)
    levels = np.unique(variable.values[free] * bool(variable.levels), return_inverse=True)[1]
    distances = distances_from_medians(residuals[:, free] / np.sqrt(1 - leverages[free]), levels)
    explained = ((distances @ span) ** 2).sum() / (n * distances.var() + 1e-12)
    if variable.levels:
        scales[free] = np.maximum(1 + span @ (distances @ span) / distances.mean(), _LEAST_SCALE)
    else:
        scales[free] = np.exp(span @ (np.log(distances) @ span))
    pvalue = betainc((n - 1 - terms) / 2, terms / 2, max(0, 1 - explained))
    return Spread(variable, scales, float(pvalue))


def unequal_spreads(found: Iterable[Spread]) -> list[Spread]:
    """Those in which the variance clearly depends on the column, the clearest first."""
    clear = (each for each in found if each.pvalue < _LEVEL and each.ratio > _NOTABLE)
    return sorted(clear, key=lambda each: each.pvalue)
