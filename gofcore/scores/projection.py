"""One direction that a search found, with the data projected on it."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array, positive_peak, skewness_and_kurtosis
from gofcore.scores.influence import Driver, find_drivers
from gofcore.scores.whitened import Scores


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Projection:
    """A direction and the standardised scores along it."""

    direction: Array  # a unit curve on the grid, or unit weights for a table's columns
    scores: Array
    drivers: tuple[Driver, ...]

    def __repr__(self) -> str:
        plain = (
            f"{key}={value:.3g}" if isinstance(value, float) else f"{key}={value!r}"
            for key, value in vars(self).items()
            if isinstance(value, float | int | str) and not key.startswith("_")
        )
        return f"{type(self).__name__}({', '.join([*plain, f'skewness={self.skewness:.2f}'])})"

    @property
    def skewness(self) -> float:
        return float(skewness_and_kurtosis(self.scores)[0])

    @property
    def excess_kurtosis(self) -> float:
        return float(skewness_and_kurtosis(self.scores)[1])


def oriented(scores: Scores, v: Array) -> Array:
    """v at unit length, signed so that the longer tail points up."""
    v = v / np.linalg.norm(v)
    skewness = skewness_and_kurtosis(scores.z @ v)[0]
    return v * (np.sign(skewness) if abs(skewness) > 1e-6 else positive_peak(v @ scores.filters))


def projection_along(scores: Scores, v: Array) -> Projection:
    """The data projected on v, a vector in the space of the whitened scores."""
    v = oriented(scores, v)
    y = scores.z @ v
    return Projection(direction=scores.direction(v), scores=y, drivers=find_drivers(scores, y))
