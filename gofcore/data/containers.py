"""``Curves`` and ``Table``: immutable samples with one observation a row."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from functools import cached_property, partial
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from gofcore.base.arrays import Array, as_floats, digest, is_instance
from gofcore.base.display import Plottable, data_frame, html_summary
from gofcore.base.errors import InputError, import_skfda
from gofcore.base.wording import counted, some_of
from gofcore.data.alignment import Indexed, Numbered, in_row_order, numbered
from gofcore.data.bases import trapezoid_weights
from gofcore.data.columns import Column, as_column
from gofcore.data.frames import (
    as_measurements,
    frame_values,
    grid_from_names,
    has_own_names,
    is_frame,
    row_coordinates,
)
from gofcore.data.shaping import end_to_end, padded

GRID_SORTED = "The grid was sorted into increasing order."
FEW_POINTS, FEWEST_SEEN = 10, 3  # a curve; and curves at a point, before its law can be learnt
Texts = TypeVar("Texts", bound=tuple[str, ...])


def _with_length(items: Texts, count: int, name: str) -> Texts:
    if len(items) != count:
        raise InputError(f"There are {len(items)} {name} where {count} are needed. Give one each.")
    return items


def _texts(items: Iterable[object]) -> tuple[str, ...]:
    """The items as text. Our own kinds of tuple stay, for they know where they came from."""
    if is_instance(items, "pandas", "Index"):
        return Indexed(map(str, items))
    return items if isinstance(items, Numbered | Indexed | Column) else tuple(map(str, items))


def _take_texts(texts: tuple[str, ...], rows: Array) -> tuple[str, ...]:
    if isinstance(texts, Column):
        return texts.take(rows)
    return type(texts)(texts[row] for row in rows)


@dataclass(frozen=True, eq=False)
class FillingHistory:
    """A sample before a step interpolated its gaps, and the steps since.

    A test replays them with the gaps drawn instead.
    """

    before: "Data"
    steps: tuple[Callable[[Any], Any], ...] = ()
    by_reader: bool = False  # whether the option points interpolated them, before any step

    def then(self, step: Callable[[Any], Any]) -> "FillingHistory":
        return replace(self, steps=(*self.steps, step))


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Sample(Plottable):
    """What curves and tables share."""

    noun: ClassVar[str]
    _column_noun: ClassVar[str]

    values: Array
    labels: tuple[str, ...]
    _: KW_ONLY
    name: str
    groups: Column | None
    label_name: str  # the file's own names for those two columns, if it had any
    group_name: str
    covariates: dict[str, Column]
    filled: Array  # for each row, the share of its values that were filled in
    notes: tuple[str, ...]  # how the data were read and prepared
    warnings: tuple[str, ...]  # every result repeats these

    def __init__(
        self,
        values: Any,
        labels: Iterable[object] | None = None,
        *,
        name: str = "",
        groups: Iterable[object] | None = None,
        label_name: str = "",
        group_name: str = "",
        covariates: Mapping[str, Iterable[object]] | None = None,
        filled: Any = None,
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
    ) -> None:
        covariates = row_coordinates(values) | dict({} if covariates is None else covariates)
        values, index = as_measurements(values), tuple[str, ...]()
        if is_frame(values):
            index = Indexed(map(str, values.index)) if has_own_names(values) else ()
            values = frame_values(values)
        array = as_floats(values, "The data")
        if array.ndim != 2 or array.size == 0:
            raise InputError(
                "The data must be 2-D with one observation a row, and not empty; "
                f"their shape is {array.shape}."
            )
        n = len(array)
        index = index or numbered(n)
        names = index if labels is None else _texts(in_row_order(labels, index, "labels"))
        keys = index if isinstance(index, Indexed) else names

        def column(cells: Iterable[object], title: str) -> Column:
            if not isinstance(cells, Iterable):
                raise InputError(f"{title} must hold a value for each row, not {cells!r}.")
            return _with_length(as_column(in_row_order(cells, keys, title)), n, title)

        beside = {key: column(cells, key) for key, cells in covariates.items()}
        doubts = (f"'{key}': {each.warning}" for key, each in beside.items() if each.warning)
        self._set(
            values=array,
            labels=_with_length(names, n, "labels"),
            name=name,
            groups=None if groups is None else column(groups, "groups"),
            label_name=label_name,
            group_name=group_name,
            covariates=beside,
            filled=as_floats(np.zeros(n) if filled is None else filled, "filled"),
            notes=tuple(notes),
            warnings=(*(given := tuple(warnings)), *(x for x in doubts if x not in given)),
        )

    def __getstate__(self) -> dict[str, Any]:
        """Without its caches."""
        return self.__dict__ | {"_memo": {"history": self._history}}

    def _set(self, **attributes: object) -> None:
        self.__dict__.update(attributes)  # the dataclass is frozen against everyone else

    def _refuse_infinities(self) -> None:
        infinite = np.isinf(self._matrix)
        if infinite.any():
            raise InputError(
                f"There is an infinite value in {self._first_place(infinite)} "
                f"({infinite.sum():,} in all). Correct it, or mark it as missing."
            )

    def _first_place(self, flagged: Array) -> str:
        return self._place(*np.argwhere(flagged)[0])

    def _place(self, row: int, column: int) -> str:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self.values)

    @property
    def _matrix(self) -> Array:
        """The values as the analyses read them: a row each, with any variables end to end."""
        if self.values.ndim == 2:
            return self.values
        return self.values.swapaxes(1, 2).reshape(len(self), -1)

    @property
    def _unit_names(self) -> tuple[str, ...]:
        """What has a unit of its own: a table's columns, or several variables. Else nothing."""
        raise NotImplementedError

    @property
    def _value_title(self) -> str:
        """The title of the values as `_comparable` gives them."""
        raise NotImplementedError

    @property
    def _n_units(self) -> int:
        return len(self._unit_names) or 1

    def _by_unit(self, columns: Any) -> Array:
        """An array with the matrix's columns last, folded to (..., unit, column within it)."""
        return columns.reshape(*columns.shape[:-1], self._n_units, -1)

    def _for_each_column(self, by_unit: Any) -> Array:
        """From one entry for all units, or one for each, an entry for each column."""
        return np.repeat(by_unit, self._matrix.shape[1] // np.size(by_unit))

    @property
    def _variables(self) -> list[tuple[Self, slice]]:
        """Each variable as a sample, with its columns in the matrix. Mostly this sample alone."""
        return [(self, slice(None))]

    @property
    def _has_variables(self) -> bool:
        return self.values.ndim == 3

    @property
    def _is_scattered(self) -> bool:
        """Whether the values lie at times too unlike to be compared point by point."""
        return False

    @property
    def _at_own_times(self) -> bool:
        """The same, or so before a step or the reader interpolated them."""
        return self._is_scattered or bool(self._history and self._history.before._is_scattered)

    def _followed(self, rows: Any) -> Array:
        """A mask of the columns that the rows speak for. At their own times, it is their span."""
        return np.ones(self._matrix[rows].shape, bool)

    def _with_matrix(self, matrix: Array, **changes: Any) -> Self:
        """A copy with other values in the matrix's columns."""
        return replace(self, values=matrix, **changes)

    def _retitled(self, template: str) -> dict[str, str]:
        """The changes that put the title of the values into a template, such as "log {}"."""
        return {}

    def _repr_html_(self) -> str:
        missing = 0 if self._at_own_times else int(np.isnan(self.values).sum())
        lines = [f"Labels: {some_of(self.labels)}"]
        lines += [f"Groups: {some_of(dict.fromkeys(self.groups))}"] if self.groups else []
        lines += [f"Beside the values: {some_of(self.covariates)}"] if self.covariates else []
        lines += [counted(missing, "missing value")] if missing else []
        heading = f"{self.name}: {self!r}" if self.name else repr(self)
        return html_summary(heading, [*lines, *self.notes], self.warnings)

    def _frame(self) -> Any:
        return data_frame(self._matrix.copy(), self.labels, self.label_name or None)

    def _take(self, rows: Array, **changes: Any) -> Self:
        """The sample of these rows."""
        taken = replace(
            self,
            values=self.values[rows],
            labels=_take_texts(self.labels, rows),
            groups=self.groups and self.groups.take(rows),
            covariates={key: column.take(rows) for key, column in self.covariates.items()},
            filled=self.filled[rows],
            **changes,
        )
        return taken._with_history(self._history and self._history.then(partial(_take, rows=rows)))

    def _with_remarks(self, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Self:
        """A copy with further notes and warnings."""
        more = replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))
        return more._with_history(self._history)

    @property
    def _history(self) -> FillingHistory | None:
        """How a preparation step filled the gaps, if one did.

        It is not a field, so that a copy with other values cannot inherit it.
        """
        return self._memo.get("history")

    def _with_history(self, history: FillingHistory | None) -> Self:
        """This sample, with its history of filling set."""
        self._memo["history"] = history
        return self

    @cached_property
    def _digest(self) -> str:
        """A hash of everything that an analysis reads."""
        columns = filter(None, [self.groups, *self.covariates.values()])
        types = (part for column in columns for part in column.contents)
        return digest(*(getattr(self, item.name) for item in fields(self)), *types)

    @cached_property
    def _memo(self) -> dict[object, Any]:
        """A cache of costly things derived from this sample, which lives as long as it does."""
        return {}


def _take(data: "Data", rows: Array) -> "Data":
    return data._take(rows)


_DETAILS_HELP = """name : str, optional
        A title for pages and reports.
    groups : iterable, optional
        A known group for each observation, for colours and for ``adjust="groups"``.
    covariates : mapping, optional
        Other columns by name, each with a value for every observation, for ``adjust``. Text and a
        pandas Categorical are factors, and so, with a warning, are whole numbers under a name such
        as "subject". Other numbers act linearly. A Series is matched by its index.
    label_name, group_name : str, optional
        What the labels and the groups are called.
    filled : array_like, optional
        For each observation, the share of its values that were filled in beforehand.
    notes, warnings : iterable of str, optional
        How the data were made. Every result repeats the warnings."""
Kind = TypeVar("Kind", bound=type[Sample])


def _showing_details(kind: Kind) -> Kind:
    """Spell out ``**details`` in the signature and the docstring."""
    *every, _ = inspect.signature(kind.__init__).parameters.values()
    own = (each for each in every if not each.name.startswith("_"))
    shared = inspect.signature(Sample.__init__).parameters.values()
    keywords = [each for each in shared if each.kind is each.KEYWORD_ONLY]
    kind.__init__.__signature__ = inspect.Signature([*own, *keywords], return_annotation=None)  # type: ignore[attr-defined]
    kind.__doc__ = inspect.cleandoc(kind.__doc__ or "").replace(
        "{details}", inspect.cleandoc(_DETAILS_HELP)
    )
    return kind


@_showing_details
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Curves(Sample):
    """n curves of one or several variables, on one grid of m points or at times of their own.

    Parameters
    ----------
    values : array_like or DataFrame
        n x m, or n x m x variables, with NaN where missing.
    grid : array_like, optional
        The m points. By default a DataFrame's column names if they are numbers; otherwise even
        over [0, 1]. An unsorted grid is sorted, with its values.
    labels : iterable, optional
        A name for each curve. By default a DataFrame's index, or 1 to n.
    x_label, y_label : str, optional
        The titles of the axes.
    variables : iterable, optional
        The names of the variables.
    times : list of array_like, optional
        In place of a grid, each curve's own times; ``values`` then lists each curve's values.
        Both are kept as rows padded with NaN, and ``grid`` is where fitted curves are given.
    {details}

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.Curves([[1, 2, 4], [2, 3, 3]], grid=[0, 5, 10], labels=["a", "b"])
    2 curves of 3 points
    >>> gc.Curves([[1, 2, 4], [2, 3]], times=[[0, 4, 9], [1, 7]])
    2 curves at their own times, with 2 to 3 points
    """

    noun = "curve"
    _column_noun = "point"

    grid: Array
    x_label: str
    y_label: str
    variables: tuple[str, ...]
    times: Array | None
    _grid_only_counts: bool  # whether a file gave no grid, so that its points were numbered
    _point_names: tuple[tuple[float, str], ...]  # a frame's column names that were no numbers

    def __init__(
        self,
        values: Any,
        grid: Any = None,
        labels: Iterable[object] | None = None,
        *,
        x_label: str = "t",
        y_label: str = "Value",
        variables: Iterable[object] = (),
        times: Any = None,
        _grid_only_counts: bool = False,
        _point_names: tuple[tuple[float, str], ...] = (),
        **details: Any,
    ) -> None:
        if is_instance(values, "xarray", "DataArray") and values.ndim == 3:
            first = Curves(values[..., 0], grid, labels, x_label=x_label)
            grid, labels, x_label = first.grid, first.labels, first.x_label
            details["covariates"] = first.covariates | dict(details.get("covariates") or {})
            variables = list(variables) or list(values.indexes.get(values.dims[2], ()))
            values = values.sortby(values.dims[1]) if GRID_SORTED in first.notes else values
        if times is not None and grid is None:
            labels = (
                values.index
                if labels is None and is_instance(values, "pandas", "Series")
                else labels
            )
            values, times, grid = padded(values, times)
        named = _texts([variables] if isinstance(variables, str) else variables)
        values = as_floats(values, "The data") if named and not is_frame(values) else values
        three_way = np.ndim(values) == 3 if named else True
        values, named = end_to_end(values, named)
        super().__init__(values, labels, **details)
        n, count = len(self.values), len(named) or 1
        m, left_over = divmod(self.values.shape[1], count)
        if left_over or (count > 1 and not three_way and np.size(grid) != m):
            raise InputError("With several variables, give values as curves × points × variables.")
        if grid is None and is_frame(frame := as_measurements(values)) and has_own_names(frame, 1):
            if (grid := grid_from_names(frame.columns)) is None:
                places = np.linspace(0, 1, m).tolist()
                _point_names = tuple(zip(places, map(str, frame.columns), strict=False))
            if grid and x_label == "t" and is_instance(values, "xarray", "DataArray"):
                x_label = str(values.dims[1])
        points = as_floats(np.linspace(0, 1, m) if grid is None else grid, "The grid")
        if m < 2:
            raise InputError("A curve needs at least 2 points. Use a Table for a single column.")
        if not np.isfinite(points).all():
            raise InputError("The grid has a missing or infinite point. Correct it.")
        if points.shape != (m,):
            raise InputError(
                f"The grid must be {m} finite numbers, one for each column of values; "
                f"its shape is {points.shape}. If the curves are in columns, transpose them."
            )
        folded = self.values.reshape(n, count, m)
        if (np.diff(points) <= 0).any():
            order = np.argsort(points)
            points = as_floats(points[order], "The grid")
            if (repeated := points[1:][np.diff(points) == 0]).size:
                raise InputError(
                    f"The grid has the point {repeated[0]:g} more than once. "
                    "Remove or average the repeats."
                )
            folded = as_floats(folded[..., order], "The data")
            self._set(notes=(*self.notes, GRID_SORTED))
        self._set(
            values=folded.swapaxes(1, 2) if count > 1 else folded[:, 0],
            grid=points,
            x_label=x_label,
            y_label=named[0] if count == len(named) == 1 and y_label == "Value" else y_label,
            variables=named,
            times=None if times is None else as_floats(times, "The times"),
            _grid_only_counts=_grid_only_counts,
            _point_names=_point_names,
        )
        self._refuse_values_without_a_time()
        self._refuse_infinities()

    def _refuse_values_without_a_time(self) -> None:
        if self.times is None:
            return
        if self.times.shape != self.values.shape[:2]:
            raise InputError("Give either one grid for all curves, or the times of each.")
        if (untimed := (self._seen & ~np.isfinite(self.times)).any(axis=1)).any():
            label = self.labels[untimed.argmax()]
            raise InputError(f"Curve '{label}' has a value without a time. Give it one.")

    def _place(self, row: int, column: int) -> str:
        variable, point = divmod(column, len(self.grid))
        where = f"curve '{self.labels[row]}' at {self._times[row, point]:g}"
        return f"{self.variables[variable]} of {where}" if self._has_variables else where

    @property
    def _times(self) -> Array:
        """n x m: the time of each value."""
        shared = np.broadcast_to(self.grid, self.values.shape[:2])
        return shared if self.times is None else self.times

    @property
    def _seen(self) -> Array:
        """n x m: where some variable has a value."""
        return np.asarray(~np.isnan(self._by_unit(self._matrix)).all(axis=1))

    @cached_property
    def _is_scattered(self) -> bool:
        if self.times is not None:
            return True
        seen = self._seen
        seen = seen[seen.any(axis=1)]
        if not seen.size or seen.mean() >= 0.5:
            return False
        at_each = seen.sum(axis=0)
        unshared = at_each[at_each >= min(FEWEST_SEEN, len(seen))].sum() < at_each.sum() / 2
        return bool(unshared or seen.mean() < 0.25 or np.median(seen.sum(axis=1)) < FEW_POINTS)

    @property
    def _unit_names(self) -> tuple[str, ...]:
        return self.variables if self._has_variables else ()

    @property
    def _variables(self) -> list[tuple[Self, slice]]:
        if not self._has_variables:
            return [(self, slice(None))]
        if "variables" not in self._memo:
            m = len(self.grid)
            self._memo["variables"] = [
                (self._of_variables([j]), slice(j * m, (j + 1) * m)) for j in range(self._n_units)
            ]
        return self._memo["variables"]

    def _of_variables(self, numbers: list[int]) -> Self:
        """With some of its variables. A single one takes its name into the title of the values."""
        names, title = [self.variables[j] for j in numbers], self.y_label
        if len(names) == 1:
            title = title.replace("Value", names[0]) if "Value" in title else f"{names[0]}, {title}"
        return replace(self, values=self.values[..., numbers], variables=names, y_label=title)  # type: ignore[arg-type]

    @property
    def _weights(self) -> Array:
        """Each column's weight in an inner product."""
        return np.tile(trapezoid_weights(self.grid), self._n_units)

    @property
    def _positions(self) -> Array:
        """Where each column of one variable goes on a horizontal axis."""
        return self.grid

    @property
    def _value_title(self) -> str:
        return self.y_label

    def _comparable(self, values: Array) -> Array:
        """Values like this sample's, fit to be drawn as lines on one axis."""
        return values

    def _followed(self, rows: Any) -> Array:
        if not self._at_own_times:
            return super()._followed(rows)
        seen, times = ~np.isnan(self._by_unit(self._matrix[rows])).all(axis=-2), self._times[rows]
        first = np.where(seen, times, np.inf).min(axis=-1, keepdims=True)
        last = np.where(seen, times, -np.inf).max(axis=-1, keepdims=True)
        edges = np.r_[-np.inf, (self.grid[1:] + self.grid[:-1]) / 2, np.inf]
        return np.tile((edges[1:] >= first) & (edges[:-1] <= last), self._n_units)

    def _with_matrix(self, matrix: Array, **changes: Any) -> Self:
        return replace(self, values=matrix, times=None, **changes)

    def _retitled(self, template: str) -> dict[str, str]:
        return {"y_label": template.format(self.y_label)}

    def _take(self, rows: Array, **changes: Any) -> Self:
        return super()._take(
            rows, times=None if self.times is None else self.times[rows], **changes
        )

    def to_frame(self) -> Any:
        """The values, a row for each label and a column for each point.

        Returns
        -------
        pandas.DataFrame
            Without groups and covariates. ``Curves`` takes it back, unless there are several
            variables or ``times``: then it is long, with a row for each curve and time, and a
            column for the time and for each variable.
        """
        if self.times is None and not self._has_variables:
            return self._frame().set_axis(self.grid, axis=1)
        rows, points = np.nonzero(np.isfinite(self._times))
        values = self._by_unit(self._matrix)[rows, :, points]
        columns = [self.x_label, *(self.variables if self._has_variables else [self.y_label])]
        labels = [self.labels[row] for row in rows]
        cells = np.column_stack([self._times[rows, points], values])
        return data_frame(cells, labels, self.label_name or None).set_axis(columns, axis=1)

    @property
    def _names(self) -> tuple[str, ...] | None:
        """The names of the frame's columns that the points came from, if they were no numbers."""
        names, points = dict(self._point_names), self.grid.tolist()
        return tuple(names[t] for t in points) if names.keys() >= set(points) else None

    def to_fdatagrid(self) -> Any:
        """These curves as a scikit-fda ``FDataGrid``."""
        skfda = import_skfda("skfda", "An FDataGrid")
        if self.times is not None:
            raise InputError("An FDataGrid needs one grid. Use the step resample, or to_frame().")
        names = self.variables if self._has_variables else None
        return skfda.FDataGrid(
            self.values, self.grid, sample_names=self.labels, coordinate_names=names
        )

    def __repr__(self) -> str:
        curves = counted(len(self), "curve")
        of = f" in {some_of(self.variables)}" if self._has_variables else ""
        if not self._is_scattered:
            return f"{curves} of {counted(len(self.grid), 'point')}{of}"
        counts = self._seen.sum(axis=1)
        span = f"{counts.min():,} to " * bool(np.ptp(counts)) + counted(int(counts.max()), "point")
        return f"{curves} at their own times, with {span}{of}"


@_showing_details
@dataclass(frozen=True, eq=False, repr=False, init=False)
class Table(Sample):
    """n rows of d measurements.

    Parameters
    ----------
    values : array_like or DataFrame
        n x d, with NaN where missing.
    columns : iterable, optional
        The measurements' names. By default a DataFrame's, or x1 to xd.
    labels : iterable, optional
        A name for each row. By default a DataFrame's index, or 1 to n.
    {details}

    Examples
    --------
    >>> import gofcore as gc
    >>> gc.Table([[170, 65], [182, 80]], columns=["height", "weight"])
    2 rows of 2 columns
    """

    noun = "row"
    _column_noun = "column"

    columns: tuple[str, ...]

    def __init__(
        self,
        values: Any,
        columns: Iterable[object] | None = None,
        labels: Iterable[object] | None = None,
        **details: Any,
    ) -> None:
        super().__init__(values, labels, **details)
        d = self.values.shape[1]
        if (
            columns is None
            and is_frame(frame := as_measurements(values))
            and has_own_names(frame, 1)
        ):
            columns = frame.columns
        names = numbered(d, "x") if columns is None else _texts(columns)
        self._set(columns=_with_length(names, d, "column names"))
        self._refuse_infinities()

    def _place(self, row: int, column: int) -> str:
        return f"row '{self.labels[row]}', column '{self.columns[column]}'"

    @property
    def _names(self) -> tuple[str, ...] | None:
        """The columns' names, unless we made them up."""
        return None if isinstance(self.columns, Numbered) else self.columns

    @property
    def _unit_names(self) -> tuple[str, ...]:
        return self.columns

    @property
    def _weights(self) -> Array:
        return np.ones(len(self.columns))

    @property
    def _positions(self) -> Array:
        return np.arange(len(self.columns), dtype=float)

    @property
    def _value_title(self) -> str:
        return "Standardised value"

    def _comparable(self, values: Array) -> Array:
        spread = np.nanstd(self.values, axis=0)
        return (values - np.nanmean(self.values, axis=0)) / np.where(spread > 0, spread, 1)

    def to_frame(self) -> Any:
        """The values, a row for each label and a column for each measurement.

        Returns
        -------
        pandas.DataFrame
            Without groups and covariates, so that ``Table`` takes it back.
        """
        return self._frame().set_axis(self.columns, axis=1)

    def __repr__(self) -> str:
        return f"{counted(len(self), 'row')} of {counted(len(self.columns), 'column')}"


Data = Curves | Table
