"""What a sample's columns are: a table's own, the points of a grid, or times of their own."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from gofcore.base.arrays import Array, as_floats, stretch_around
from gofcore.data.alignment import Numbered, order_by_name
from gofcore.data.bases import trapezoid_weights
from gofcore.data.frames import grid_from_names
from gofcore.wording.discoveries import Where
from gofcore.wording.phrases import variable_title
from gofcore.wording.places import place_on
from gofcore.wording.remarks import Remark

_NEARLY_ALL = 0.9
FEW_POINTS, FEWEST_SEEN = 10, 3  # a curve; and curves at a point, before its law can be learnt


@dataclass(frozen=True, eq=False)
class Axis:
    """Answers what differs between the kinds of sample.

    A unit is what has a scale of its own: a table's column, or one variable of curves. In a
    sample's matrix the units lie end to end.
    """

    noun: ClassVar[str]  # for an observation
    column_noun: ClassVar[str]

    points: Array  # where one variable's values go on a horizontal axis
    names: tuple[str, ...]  # of the columns, or of the variables
    x_label: str
    y_label: str
    only_counts: bool = False  # whether the points are mere numbers, as when a file gives no grid
    was_sorted: bool = False

    @property
    def units(self) -> tuple[str, ...]:
        """The names of the units. Curves of a single variable have none."""
        return self.names

    @property
    def n_units(self) -> int:
        return len(self.units) or 1

    @property
    def weights(self) -> Array:
        """Each column's weight in an inner product."""
        return np.ones(len(self.points))

    @property
    def given_names(self) -> tuple[str, ...] | None:
        """The names that the columns came with, unless those are numbers or we made them up."""
        raise NotImplementedError

    def by_unit(self, columns: Any) -> Array:
        """An array with the matrix's columns last, folded to (..., unit, column within it)."""
        return columns.reshape(*columns.shape[:-1], self.n_units, -1)

    def for_each_column(self, by_unit: Any) -> Array:
        """From one entry for all units, or one for each, an entry for each column."""
        return np.repeat(by_unit, len(self.weights) // np.size(by_unit))

    def scales(self, centred: Array) -> Array:
        """What to divide each column by, so that the units count equally."""
        raise NotImplementedError

    def comparable(self, values: Array, sample: Array) -> Array:
        """Values like those of ``sample``, fit to be drawn as lines on one axis."""
        return values

    def column_order(self, names: Collection[object]) -> list[int] | None:
        """Where each column is among ``names``, if they all are."""
        return order_by_name(map(str, names), self.given_names or self.names)

    def place(self, label: str, row: int, column: int) -> str:
        """Names a cell, for a message."""
        raise NotImplementedError

    def titles(self, column: int) -> tuple[str, str]:
        """A column's name, or a point's place; and the title for its values."""
        return self.names[column], self.names[column]

    def around(self, values: Array, peak: int) -> tuple[int, int]:
        """The ends of the run of neighbours in which the values are at least half the peak's."""
        return peak, peak

    def stretch(self, first: int, last: int) -> Remark:
        """Names a run of one variable's points, or a table's column."""
        return Where.COLUMNS(names=self.names[first : last + 1])

    def times(self, n: int) -> Array:
        """n x m: the time of each value."""
        return np.broadcast_to(self.points, (n, len(self.points)))

    def is_scattered(self, matrix: Array) -> bool:
        """Whether the values lie at times too unlike to be compared point by point."""
        return False

    def take(self, rows: Array) -> Self:
        """The axis of some of the rows."""
        return self

    def shared(self) -> "Axis":
        """The axis of values that all rows have at the same points."""
        return self

    def retitled(self, template: str) -> Self:
        """With the title of the values put into a template, such as "log {}"."""
        return self


class Columns(Axis):
    """A table's columns, each in a unit of its own."""

    noun, column_noun = "row", "column"

    @classmethod
    def named(cls, names: tuple[str, ...]) -> Self:
        return cls(
            np.arange(len(names), dtype=float), names, "", "Standardised value", only_counts=True
        )

    @property
    def given_names(self) -> tuple[str, ...] | None:
        return None if isinstance(self.names, Numbered) else self.names

    def scales(self, centred: Array) -> Array:
        size = np.abs(centred).max(axis=0)
        safe = np.where(size > 0, size, 1.0)
        return np.where(size > 0, safe * (centred / safe).std(axis=0), 1.0)

    def comparable(self, values: Array, sample: Array) -> Array:
        spread = np.nanstd(sample, axis=0)
        return (values - np.nanmean(sample, axis=0)) / np.where(spread > 0, spread, 1)

    def place(self, label: str, row: int, column: int) -> str:
        return f"row '{label}', column '{self.names[column]}'"


@dataclass(frozen=True, eq=False)
class Grid(Axis):
    """Increasing points that all curves share, for each of their variables."""

    noun, column_noun = "curve", "point"

    point_names: tuple[tuple[float, str], ...] = ()  # a frame's column names, if no numbers

    @property
    def units(self) -> tuple[str, ...]:
        return self.names if len(self.names) > 1 else ()

    @property
    def weights(self) -> Array:
        return np.tile(trapezoid_weights(self.points), self.n_units)

    @property
    def given_names(self) -> tuple[str, ...] | None:
        names, points = dict(self.point_names), self.points.tolist()
        return tuple(names[t] for t in points) if names.keys() >= set(points) else None

    def scales(self, centred: Array) -> Array:
        """Of several variables, the root of each one's total variance (Happ and Greven, 2018)."""
        sizes = self.by_unit(np.abs(centred).max(axis=0)).max(axis=1)
        if not self.units:
            return self.for_each_column(sizes)
        safe = self.for_each_column(np.where(sizes > 0, sizes, 1))
        totals = self.by_unit(((centred / safe) ** 2).mean(axis=0) * self.weights).sum(axis=1)
        return safe * self.for_each_column(np.where(totals > 0, np.sqrt(totals), 1))

    def column_order(self, names: Collection[object]) -> list[int] | None:
        if self.given_names:
            return super().column_order(names)
        return order_by_name(grid_from_names(names) or (), self.points.tolist())

    def place(self, label: str, row: int, column: int) -> str:
        variable, point = divmod(column, len(self.points))
        where = f"curve '{label}' at {self.times(row + 1)[row, point]:g}"
        return f"{self.names[variable]} of {where}" if self.units else where

    def titles(self, column: int) -> tuple[str, str]:
        variable, point = divmod(column, len(self.points))
        place = place_on(self.x_label, self.points, point, point)
        if not self.units:
            return place, f"{self.y_label} {place}"
        own = self.names[variable]
        return Where.VARIABLE(name=own, place=place), f"{variable_title(self.y_label, own)} {place}"

    def around(self, values: Array, peak: int) -> tuple[int, int]:
        return stretch_around(values * np.sign(values[peak]) >= abs(values[peak]) / 2, peak)

    def stretch(self, first: int, last: int) -> Remark:
        if last - first + 1 >= _NEARLY_ALL * len(self.points):
            return Where.EVERYWHERE()
        return place_on(self.x_label, self.points, first, last)

    def is_scattered(self, matrix: Array) -> bool:
        seen = np.asarray(~np.isnan(self.by_unit(matrix)).all(axis=1))
        seen = seen[seen.any(axis=1)]
        if not seen.size or seen.mean() >= 0.5:
            return False
        at_each = seen.sum(axis=0)
        unshared = at_each[at_each >= min(FEWEST_SEEN, len(seen))].sum() < at_each.sum() / 2
        return bool(unshared or seen.mean() < 0.25 or np.median(seen.sum(axis=1)) < FEW_POINTS)

    def retitled(self, template: str) -> Self:
        return replace(self, y_label=template.format(self.y_label))


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnTimes(Grid):
    """Each curve's own times. ``points`` are where fitted curves are given."""

    own: Array  # n x m, padded with NaN

    @classmethod
    def of(cls, grid: Axis, times: Array) -> Self:
        return cls(**vars(grid.shared()), own=as_floats(times, "The times"))

    def times(self, n: int) -> Array:
        return self.own

    def is_scattered(self, matrix: Array) -> bool:
        return True

    def take(self, rows: Array) -> Self:
        return self.of(self, self.own[rows])

    def shared(self) -> Grid:
        return Grid(**{name: x for name, x in vars(self).items() if name != "own"})
