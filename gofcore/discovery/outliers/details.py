"""How an outlier is odd, and where along the curve or in which cells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gofcore.base.arrays import Array
from gofcore.data.sample import Sample
from gofcore.discovery.effects import by_side, is_level_shift, leading_columns
from gofcore.discovery.outliers.constants import (
    BROAD_SHAPES,
    ISOLATED,
    LARGEST_SHIFT,
    LEFT_AFTER_SHIFT,
    NARROW,
    PLAIN,
    SHOWN_ALONE,
    UNUSUAL,
)
from gofcore.discovery.variables import own_scores
from gofcore.scores.whitened import Scores
from gofcore.wording.discoveries import Oddity


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Outlier:
    """One named outlier. docs/results.md explains its fields."""

    row: int  # in the data that were given, from 0
    label: str
    outlyingness: float
    pvalue: float  # at most the chance that a null sample has any row so far out
    distance: float  # Mahalanobis, from the others
    kind: str  # "level", "timing", "peak" or "shape"; for a table, "cells" or "combination"
    description: str
    cells: tuple[str, ...]  # the columns of a table, or the variable of a curve, in which it is odd
    where: str  # the place of its largest departure
    expected: Array  # what the others suggest for it, given its own broad shape
    departure: Array  # from that, in standard deviations of the others
    stretch: tuple[int, int]  # the first and last column around the largest departure

    def __repr__(self) -> str:
        return f"Outlier(row={self.row}, label={self.label!r}, description={self.description!r})"


@dataclass(frozen=True, eq=False)
class Oddness:
    """The fields of an `Outlier` that compare it with the others."""

    kind: str
    description: str
    cells: tuple[str, ...]
    where: str
    unexpected: Array
    departure: Array
    stretch: tuple[int, int]


class Others:
    """The rows that an outlier is compared with."""

    def __init__(self, scores: Scores) -> None:
        self.data, self.centred = scores.data, scores.centred
        self.analysis, self.shapes = scores.filters * scores.weights, scores.shapes(scores.z)
        variance = (scores.centred**2).mean(axis=0)
        floor = 1e-10 * variance + (1e-6 * scores.scales) ** 2
        self.spreads = {
            j: np.sqrt(np.maximum(variance - (self.shapes[:j] ** 2).sum(axis=0), floor))
            for j in BROAD_SHAPES
            if j < scores.k
        }
        self.variables = [(Others(own), at) for own, at in own_scores(scores)]

    def _unexpected(self, residual: Array, seen: Array) -> tuple[int, Array]:
        """How many leading components must go before the row stands out, and what they leave.

        An odd shape may stay within the others' range, and show only once broad shapes are out.
        """
        z = self.analysis @ residual
        left = {j: (residual - z[:j] @ self.shapes[:j]) * seen for j in self.spreads}
        sizes = {j: np.abs(left[j] / self.spreads[j]).max() for j in left}
        best = max(sizes.values())
        j = next(j for j in left if sizes[j] >= min(best, PLAIN))
        return j, left[j]

    def _stands_out(self, residual: Array, pattern: Array) -> bool:
        return bool(abs(residual @ pattern) > UNUSUAL * (self.centred @ pattern).std())

    @cached_property
    def _shifted_means(self) -> tuple[Array, Array, Array]:
        """Some delays; what each adds to the mean curve; and the variance of that."""
        grid, mean = self.data.axis.points, self.data.matrix.mean(axis=0)
        shifts = np.linspace(-LARGEST_SHIFT, LARGEST_SHIFT, 121) * np.ptp(grid)
        changes = np.array([np.interp(grid - shift, grid, mean) for shift in shifts]) - mean
        return shifts, changes, changes.var(axis=1)

    def _shift(self, residual: Array) -> float:
        """The delay of the mean curve that accounts for most of the residual, or 0 if none does."""
        shifts, changes, variances = self._shifted_means
        best = (variances - 2 * changes @ (residual - residual.mean()) / len(residual)).argmin()
        explained = (residual - changes[best]).var() < LEFT_AFTER_SHIFT * residual.var()
        return float(shifts[best]) if explained and self._stands_out(residual, changes[best]) else 0

    def _curve_kind(
        self, curves: Sample, residual: Array, departure: Array, stretch: tuple[int, int]
    ) -> tuple[str, str]:
        spread, (first, last) = self.spreads[0], stretch
        if is_level_shift(residual, spread) and self._stands_out(residual, 1 / spread):
            return "level", Oddity.LEVEL(higher=residual.sum() > 0)
        if shift := self._shift(residual):
            return "timing", Oddity.TIMING(later=shift > 0, shift=abs(shift))
        width = last - first + 1
        elsewhere = np.delete(np.abs(departure), np.s_[max(0, first - width) : last + width + 1])
        isolated = elsewhere.max(initial=0) < ISOLATED * np.abs(departure).max()
        higher, place = departure[first] > 0, curves.axis.stretch(first, last)
        if isolated and width <= max(1, NARROW * len(departure)) + 1:
            return "peak", Oddity.PEAK(higher=higher, place=place)
        return "shape", Oddity.SHAPE(higher=higher, place=place)

    def _by_variable(
        self, residual: Array, seen: Array, unexpected: Array, departure: Array
    ) -> Oddness:
        """In the variable in which the curve is oddest; or else given its other variables."""
        alone = [(own.compare(residual[at], seen[at]), own.data, at) for own, at in self.variables]
        odd, data, at = max(alone, key=lambda each: np.abs(each[0].departure).max())
        if np.abs(odd.departure).max() < min(PLAIN, SHOWN_ALONE * np.abs(departure).max()):
            _, data, at = max(alone, key=lambda each: np.abs(departure[each[2]]).max())
            peak = int(np.abs(departure[at]).argmax())
            stretch = data.axis.around(departure[at], peak)
            place = data.axis.stretch(*stretch)
            where = Oddity.FOR_ITS_VARIABLES(higher=departure[at][peak] > 0, place=place)
            odd = Oddness("combination", where, (), where, unexpected[at], departure[at], stretch)
        else:
            for each, _, own in alone:
                unexpected[own], departure[own] = each.unexpected, each.departure
        (name,), (first, last) = data.axis.names, odd.stretch
        description, there = (
            Oddity.IN_VARIABLE(name=name, oddity=each) for each in (odd.description, odd.where)
        )
        stretch = first + at.start, last + at.start
        return Oddness(odd.kind, description, (name,), there, unexpected, departure, stretch)

    def compare(self, residual: Array, seen: Array) -> Oddness:
        """How a row is odd within the mask ``seen``, from its residual about the others' mean."""
        removed, unexpected = self._unexpected(residual, seen)
        data, departure = self.data, unexpected / self.spreads[removed]
        if self.variables:
            return self._by_variable(residual, seen, unexpected, departure)
        peak = int(np.abs(departure).argmax())
        stretch = data.axis.around(departure, peak)
        given = Oddity.FOR_ITS_VALUES if data.is_table else Oddity.FOR_ITS_SHAPE
        higher, place = departure[peak] > 0, data.axis.stretch(*stretch)
        where = (given if removed else Oddity.LOCAL)(higher=higher, place=place)
        columns = leading_columns(residual / self.spreads[0], UNUSUAL)
        if data.is_curves:
            (kind, description), columns = self._curve_kind(data, residual, departure, stretch), []
            description = where if kind == "shape" and removed else description
        elif columns and not removed:
            kind, description = "cells", by_side(data, residual, columns, Oddity.LOCAL)
        else:
            kind, columns = "combination", [peak]
            description = Oddity.CELL(higher=higher, place=place, given=removed)
        cells = tuple(data.axis.names[j] for j in columns)
        return Oddness(kind, description, cells, where, unexpected, departure, stretch)
