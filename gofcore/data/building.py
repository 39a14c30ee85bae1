"""Checks the values, grids and labels that users and the reader give, and makes a sample."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from gofcore.base.arrays import as_floats, is_instance
from gofcore.base.errors import InputError
from gofcore.data.alignment import Indexed, Numbered, in_row_order, numbered
from gofcore.data.axes import Columns, Grid, OwnTimes
from gofcore.data.columns import Column, as_column
from gofcore.data.frames import (
    as_measurements,
    frame_values,
    grid_from_names,
    has_own_names,
    is_frame,
    row_coordinates,
)
from gofcore.data.sample import Sample
from gofcore.data.shaping import checked_grid, end_to_end, padded
from gofcore.wording.notes import Note
from gofcore.wording.reading import ReadDoubt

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


def _column_names(values: Any) -> Any:
    frame = as_measurements(values)
    return frame.columns if is_frame(frame) and has_own_names(frame, 1) else None


def _rows(
    values: Any,
    labels: Iterable[object] | None,
    groups: Iterable[object] | None = None,
    covariates: Mapping[str, Iterable[object]] | None = None,
    filled: Any = None,
    notes: Iterable[str] = (),
    warnings: Iterable[str] = (),
    **titles: Any,
) -> Sample:
    """The values with all that describes their rows, as a table of numbered columns."""
    covariates = row_coordinates(values) | dict({} if covariates is None else covariates)
    values, index = as_measurements(values), tuple[str, ...]()
    if is_frame(values):
        index = Indexed(map(str, values.index)) if has_own_names(values) else ()
        values = frame_values(values)
    matrix = as_floats(values, "The data")
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(
            "The data must be 2-D with one observation a row, and not empty; "
            f"their shape is {matrix.shape}."
        )
    n, m = matrix.shape
    index = index or numbered(n)
    names = index if labels is None else _texts(in_row_order(labels, index, "labels"))
    keys = index if isinstance(index, Indexed) else names

    def column(cells: Iterable[object], title: str) -> Column:
        if not isinstance(cells, Iterable):
            raise InputError(f"{title} must hold a value for each row, not {cells!r}.")
        return _with_length(as_column(in_row_order(cells, keys, title)), n, title)

    beside = {key: column(cells, key) for key, cells in covariates.items()}
    warnings = tuple(warnings)
    doubts = (
        ReadDoubt.IN_COLUMN(column=key, doubt=each.warning)
        for key, each in beside.items()
        if each.warning
    )
    return Sample(
        matrix,
        Columns.named(numbered(m, "x")),
        _with_length(names, n, "labels"),
        as_floats(np.zeros(n) if filled is None else filled, "filled"),
        beside,
        None if groups is None else column(groups, "groups"),
        notes=tuple(notes),
        warnings=(*warnings, *(each for each in doubts if each not in warnings)),
        **titles,
    )


def new_table(values: Any, columns: Any = None, labels: Any = None, **details: Any) -> Sample:
    """A sample from the arguments of `Table`."""
    table = _rows(values, labels, **details)
    columns = _column_names(values) if columns is None else columns
    names = table.axis.names if columns is None else _texts(columns)
    axis = Columns.named(_with_length(names, table.matrix.shape[1], "column names"))
    return table.with_values(table.matrix, axis=axis)


def with_grid(curves: Sample, grid: Any) -> Sample:
    """The same values at other points. An unsorted grid is sorted, with its values."""
    points, m = checked_grid(grid), curves.folded.shape[2]
    if points.shape != (m,):
        raise InputError(
            f"The grid must be {m} finite numbers, one for each column of values; "
            f"its shape is {points.shape}. If the curves are in columns, transpose them."
        )
    axis = replace(curves.axis, points=points)
    if (np.diff(points) > 0).all():
        return curves.with_values(curves.matrix, axis=axis)
    order = np.argsort(points)
    axis = replace(axis, points=checked_grid(points[order]), was_sorted=True)
    repeated = axis.points[1:][np.diff(axis.points) == 0]
    if repeated.size:
        raise InputError(
            f"The grid has the point {repeated[0]:g} more than once. Remove or average the repeats."
        )
    matrix = curves.folded[..., order].reshape(len(curves), -1)
    return curves.with_values(matrix, axis=axis).with_note(Note.GRID_SORTED())


def _with_times(curves: Sample, times: Any) -> Sample:
    timed = replace(curves, axis=OwnTimes.of(curves.axis, times))
    if timed.times.shape != timed.seen.shape:
        raise InputError("Give either one grid for all curves, or the times of each.")
    untimed = (timed.seen & ~np.isfinite(timed.times)).any(axis=1)
    if untimed.any():
        label = curves.labels[untimed.argmax()]
        raise InputError(f"Curve '{label}' has a value without a time. Give it one.")
    return timed


def new_curves(
    values: Any,
    grid: Any = None,
    labels: Any = None,
    *,
    x_label: str = "t",
    y_label: str = "Value",
    variables: Iterable[object] = (),
    times: Any = None,
    only_counts: bool = False,
    **details: Any,
) -> Sample:
    """A sample from the arguments of `Curves`."""
    is_xarray = is_instance(values, "xarray", "DataArray")
    if is_xarray and values.ndim == 3:
        first = new_curves(values[..., 0], grid, labels, x_label=x_label)
        grid, labels, x_label = first.axis.points, first.labels, first.axis.x_label
        details["covariates"] = first.covariates | dict(details.get("covariates") or {})
        variables = list(variables) or list(values.indexes.get(values.dims[2], ()))
        values = values.sortby(values.dims[1]) if first.axis.was_sorted else values
    if times is not None and grid is None:
        if labels is None and is_instance(values, "pandas", "Series"):
            labels = values.index
        values, times, grid = padded(values, times)
    names = _texts([variables] if isinstance(variables, str) else variables)
    values = as_floats(values, "The data") if names and not is_frame(values) else values
    three_way = not names or np.ndim(values) == 3
    values, names = end_to_end(values, names)
    curves = _rows(values, labels, **details)
    m, left_over = divmod(curves.matrix.shape[1], len(names) or 1)
    if left_over or (len(names) > 1 and not three_way and np.size(grid) != m):
        raise InputError("With several variables, give values as curves × points × variables.")
    even, point_names = checked_grid(np.linspace(0, 1, m)), tuple[tuple[float, str], ...]()
    if grid is None and (headers := _column_names(values)) is not None:
        grid = grid_from_names(headers)
        if grid is None:
            point_names = tuple(zip(even.tolist(), map(str, headers), strict=False))
        elif is_xarray and x_label == "t":
            x_label = str(values.dims[1])
    y_label = names[0] if len(names) == 1 and y_label == "Value" else y_label
    axis = Grid(even, names, x_label, y_label, only_counts, point_names=point_names)
    curves = replace(curves, axis=axis)
    curves = curves if times is None else _with_times(curves, times)
    return with_grid(curves, even if grid is None else grid)


def with_covariates(data: Sample, covariates: Mapping[str, Iterable[object]]) -> Sample:
    """The sample with these covariates in place of its own."""
    checked = _rows(data.matrix[:, :1], data.labels, covariates=covariates, warnings=data.warnings)
    return replace(data, covariates=checked.covariates, warnings=checked.warnings)
