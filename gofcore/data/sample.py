"""``Sample``: curves or a table as all the layers read them. Users see `Curves` and `Table`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from gofcore.base.arrays import ALL, Array, Rows, as_floats, digest
from gofcore.base.errors import InputError
from gofcore.data.axes import Axis, Columns, Grid, OwnTimes
from gofcore.data.columns import Column
from gofcore.data.shaping import checked_grid, distinct_names, padded
from gofcore.wording.phrases import counted, some_of, variable_title


@dataclass(frozen=True, eq=False)
class FillingHistory:
    """A sample before its gaps were interpolated, and the steps since.

    A test replays them with the gaps drawn instead.
    """

    before: "Sample"
    steps: tuple[Callable[[Any], Any], ...] = ()
    by_reader: bool = False  # whether the option points interpolated them, before any step

    def then(self, step: Callable[[Any], Any]) -> "FillingHistory":
        return replace(self, steps=(*self.steps, step))


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """A read-only matrix with one observation a row, and an axis that describes its columns."""

    matrix: Array  # NaN where missing
    axis: Axis
    labels: tuple[str, ...]
    filled: Array  # for each row, the share of its values that were filled in
    covariates: dict[str, Column]
    groups: Column | None = None
    name: str = ""
    label_name: str = ""  # the file's own names for those two columns, if it had any
    group_name: str = ""
    notes: tuple[str, ...] = ()  # how the data were read and prepared
    warnings: tuple[str, ...] = ()  # every result repeats these
    history: FillingHistory | None = None
    held_out: Array | None = None  # a mask of rows to prepare with values fitted to the others

    def __len__(self) -> int:
        return len(self.matrix)

    def __repr__(self) -> str:
        rows, axis = counted(len(self), self.noun), self.axis
        of = f" in {some_of(axis.units)}" if self.has_variables else ""
        if not self.is_scattered:
            return f"{rows} of {counted(len(axis.points), axis.column_noun)}{of}"
        counts = self.seen.sum(axis=1)
        fewest = f"{counts.min():,} to " if np.ptp(counts) else ""
        return f"{rows} at their own times, with {fewest}{counted(int(counts.max()), 'point')}{of}"

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def noun(self) -> str:
        return self.axis.noun

    @property
    def is_table(self) -> bool:
        return isinstance(self.axis, Columns)

    @property
    def is_curves(self) -> bool:
        return isinstance(self.axis, Grid)

    @property
    def has_variables(self) -> bool:
        """Whether these are curves of several variables."""
        return self.is_curves and bool(self.axis.units)

    @cached_property
    def is_scattered(self) -> bool:
        """Whether the values lie at times too unlike to be compared point by point."""
        return self.axis.is_scattered(self.matrix)

    @property
    def at_own_times(self) -> bool:
        """Whether they are scattered, or were so before they were interpolated."""
        return self.is_scattered or bool(self.history and self.history.before.is_scattered)

    @property
    def is_whole(self) -> bool:
        """Whether every row has a value at every point."""
        return not (self.is_scattered or np.isnan(self.matrix).any())

    @property
    def fitted_rows(self) -> Rows:
        """The rows from which a preparation step may learn a mean, an exponent or a template."""
        return ALL if self.held_out is None else ~self.held_out

    @property
    def folded(self) -> Array:
        """The values as rows x units x columns within a unit."""
        return self.axis.by_unit(self.matrix)

    @property
    def times(self) -> Array:
        """n x m: the time of each value."""
        return self.axis.times(len(self))

    @property
    def seen(self) -> Array:
        """n x m: where some variable of a curve has a value."""
        return np.asarray(~np.isnan(self.folded).all(axis=1))

    @property
    def spans(self) -> tuple[Array, Array]:
        """Each curve's first and last time."""
        times, seen = self.times, self.seen
        return np.where(seen, times, np.inf).min(axis=1), np.where(seen, times, -np.inf).max(axis=1)

    @property
    def followed(self) -> Array:
        """A mask of the columns that each row speaks for. At its own times, that is its span."""
        if not self.at_own_times:
            return np.broadcast_to(True, self.matrix.shape)
        (first, last), grid = self.spans, self.axis.points
        edges = np.r_[-np.inf, (grid[1:] + grid[:-1]) / 2, np.inf]
        inside = (edges[1:] >= first[:, None]) & (edges[:-1] <= last[:, None])
        return np.tile(inside, self.axis.n_units)

    @property
    def variables(self) -> list[tuple["Sample", slice]]:
        """Each variable as a sample, with its columns in the matrix. Mostly this sample alone."""
        if not self.has_variables:
            return [(self, slice(None))]
        m, count = len(self.axis.points), self.axis.n_units
        return [(self.of_variables([j]), slice(j * m, (j + 1) * m)) for j in range(count)]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything that an analysis reads."""
        columns = filter(None, [self.groups, *self.covariates.values()])
        types = (part for column in columns for part in column.contents)
        own = self.__getstate__() | {"history": self.history and self.history.before}
        return digest(*own.values(), *types)

    def first_place(self, flagged: Array) -> str:
        """Names the first cell of a mask, for a message."""
        row, column = np.argwhere(flagged)[0]
        return self.axis.place(self.labels[row], row, column)

    def comparable(self, values: Array) -> Array:
        """Values like this sample's, fit to be drawn as lines on one axis."""
        return self.axis.comparable(values, self.matrix)

    def with_values(self, matrix: Any, **changes: Any) -> "Sample":
        """A copy with other values, which no history of filling leads to."""
        values = as_floats(matrix, "The data")
        changed = replace(self, matrix=values, history=None, **changes)
        infinite = np.isinf(values)
        if infinite.any():
            raise InputError(
                f"There is an infinite value in {changed.first_place(infinite)} "
                f"({infinite.sum():,} in all). Correct it, or mark it as missing."
            )
        return changed

    def on_grid(self, matrix: Any, grid: Array | None = None, **changes: Any) -> "Sample":
        """A copy with values that all rows have at the same points: by default, the axis's."""
        axis = self.axis.shared()
        axis = axis if grid is None else replace(axis, points=checked_grid(grid))
        return self.with_values(matrix, axis=axis, **changes)

    def at_points(self, kept: Array) -> "Sample":
        """A copy with only the points of the grid in a mask."""
        return self.on_grid(self.folded[..., kept].reshape(len(self), -1), self.axis.points[kept])

    def at_times(self, values: Iterable[Array], times: Iterable[Array]) -> "Sample":
        """A copy with each curve's values, as points x variables, at times of its own."""
        table, own, grid = padded(list(values), list(times))
        axis = OwnTimes.of(replace(self.axis, points=grid), own)
        return self.with_values(table.swapaxes(1, 2).reshape(len(self), -1), axis=axis)

    def retitled(self, template: str) -> "Sample":
        """A copy with the title of the values put into a template, such as "log {}"."""
        return replace(self, axis=self.axis.retitled(template))

    def with_note(self, note: str) -> "Sample":
        return self.with_remarks([note])

    def with_remarks(self, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> "Sample":
        """A copy with further notes and warnings."""
        return replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))

    def of_variables(self, numbers: list[int]) -> "Sample":
        """With some of its variables. A single one takes its name into the title of the values."""
        names, title = tuple(self.axis.names[j] for j in numbers), self.axis.y_label
        title = variable_title(title, names[0]) if len(names) == 1 else title
        axis = replace(self.axis, names=distinct_names(names), y_label=title)
        return self.with_values(self.folded[:, numbers].reshape(len(self), -1), axis=axis)

    def take(self, rows: Array) -> "Sample":
        """The sample of these rows."""
        labels = self.labels
        return replace(
            self,
            matrix=as_floats(self.matrix[rows], "The data"),
            axis=self.axis.take(rows),
            labels=labels.take(rows)
            if isinstance(labels, Column)
            else type(labels)(labels[i] for i in rows),
            groups=self.groups and self.groups.take(rows),
            covariates={key: column.take(rows) for key, column in self.covariates.items()},
            filled=self.filled[rows],
            held_out=None if self.held_out is None else self.held_out[rows],
            history=self.history and self.history.then(partial(Sample.take, rows=rows)),
        )
