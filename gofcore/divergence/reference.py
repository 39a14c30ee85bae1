"""The reference law: Gaussian, or Student t, always with mean 0 and identity covariance."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from gofcore.base.arrays import Array

# Fitted degrees of freedom come from this ladder, so that their densities and nulls are reused.
DF_LADDER = (2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 6.0, 7.0, 8.0, 10.0, 12.0, 15.0, 20.0, 30.0, 50.0, 100.0)


@dataclass(frozen=True)
class Reference:
    df: float = math.inf

    @property
    def gaussian(self) -> bool:
        return math.isinf(self.df)

    @property
    def name(self) -> str:
        return "Gaussian" if self.gaussian else f"Student t ({self.df:g} df)"

    @property
    def _scale(self) -> float:
        return math.sqrt(1 - 2 / self.df)

    def cdf(self, u: Array) -> Array:
        return special.ndtr(u) if self.gaussian else special.stdtr(self.df, u / self._scale)

    def quantile(self, p: Array) -> Array:
        return special.ndtri(p) if self.gaussian else special.stdtrit(self.df, p) * self._scale

    def logpdf(self, squared_radius: Array, d: int) -> Array:
        if self.gaussian:
            return -(squared_radius + d * math.log(2 * math.pi)) / 2
        half = (self.df + d) / 2
        constant = math.lgamma(half) - math.lgamma(self.df / 2)
        constant -= d / 2 * math.log(math.pi * (self.df - 2))
        return constant - half * np.log1p(squared_radius / (self.df - 2))

    def sample(self, d: int, n: int, rng: np.random.Generator) -> Array:
        """d x n."""
        normal = rng.standard_normal((d, n))
        if self.gaussian:
            return normal
        return normal * np.sqrt((self.df - 2) / rng.chisquare(self.df, n))


def fit_student(zt: Array) -> Reference:
    """The Student t law under which a whitened d x n sample is most likely."""
    radii = (zt * zt).sum(axis=0)
    return max(map(Reference, DF_LADDER), key=lambda law: law.logpdf(radii, len(zt)).sum())
