"""Where along the curve, or in which column, an outlier departs from the others."""

from dataclasses import dataclass

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.containers import Curves, Data
from gofcore.scores.whitened import Scores

_COMPONENTS_ALLOWED = (0, 1, 2, 3, 5, 7, 12)
_PLAIN = 4.0  # standard deviations; a departure this large needs no finer look


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Outlier:
    row: int  # in the data that were given, from 0
    label: str
    pvalue: float
    distance: float  # Mahalanobis, from the others
    where: str
    expected: Array  # what the others suggest for it, given its own broad shape
    departure: Array  # from that, in standard deviations of the others
    stretch: tuple[int, int]  # the first and last column around the largest departure

    def __repr__(self) -> str:
        return f"Outlier(row={self.row}, label={self.label!r}, where={self.where!r})"


def stretch_around(inside: Array, peak: int) -> tuple[int, int]:
    """The ends of the run of true entries that holds ``peak``."""
    outside = np.flatnonzero(~inside)
    first = outside[outside < peak].max(initial=-1) + 1
    return int(first), int(outside[outside > peak].min(initial=len(inside)) - 1)


def stretch_in_words(data: Data, first: int, last: int) -> str:
    if not isinstance(data, Curves):
        return f"in {data.columns[first]}"
    if last - first + 1 >= 0.9 * len(data.grid):
        return "all along the curve"
    if first == last:
        return f"at {data.x_label} = {data.grid[first]:.4g}"
    return f"from {data.x_label} = {data.grid[first]:.4g} to {data.grid[last]:.4g}"


class Departures:
    """An odd shape may stay within the others' range, and show only once broad shapes are out."""

    def __init__(self, scores: Scores) -> None:
        self.data, self.analysis = scores.data, scores.filters * scores.weights
        self.shapes = scores.shapes(scores.z)
        variance = (scores.centred**2).mean(axis=0)
        floor = 1e-10 * variance + (1e-6 * scores.scales) ** 2
        self.spreads = {
            j: np.sqrt(np.maximum(variance - (self.shapes[:j] ** 2).sum(axis=0), floor))
            for j in _COMPONENTS_ALLOWED
            if j < scores.k
        }

    def of(self, residual: Array) -> tuple[Array, Array, tuple[int, int], str]:
        """The part not expected, that in standard deviations, its stretch, and those in words."""
        z = self.analysis @ residual
        left = {j: residual - z[:j] @ self.shapes[:j] for j in self.spreads}
        sizes = {j: np.abs(left[j] / self.spreads[j]).max() for j in left}
        best = max(sizes.values())
        j = next(j for j in left if sizes[j] >= min(best, max(_PLAIN, best / 3)))
        departure = left[j] / self.spreads[j]
        peak = int(np.abs(departure).argmax())
        stretch = (peak, peak)
        if isinstance(self.data, Curves):
            stretch = stretch_around(departure / departure[peak] >= 0.5, peak)
        side = "high" if departure[peak] > 0 else "low"
        given = " for its shape" if isinstance(self.data, Curves) else " for its other values"
        return (
            left[j],
            departure,
            stretch,
            f"{side}{given * bool(j)} {stretch_in_words(self.data, *stretch)}",
        )
