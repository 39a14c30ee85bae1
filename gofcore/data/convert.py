"""Accepts arrays, DataFrames and scikit-fda objects wherever data are expected."""

from collections.abc import Collection
from typing import Any

import numpy as np

from gofcore.base.arrays import as_floats, is_instance
from gofcore.base.errors import InputError
from gofcore.base.wording import some_of
from gofcore.data.alignment import counts_from_zero, order_by_name
from gofcore.data.columns import as_column
from gofcore.data.containers import FEW_POINTS, Curves, Data, Table
from gofcore.data.frames import as_pandas, grid_from_names, is_frame, row_coordinates

_BASIS_GRID_POINTS = 501


def as_data(data: Any, beside: Collection[object] = (), curves: bool = False) -> Data:
    """Any accepted input as a sample: an array or a frame is a table, unless ``curves`` is set.

    A frame's columns that are named in ``beside`` become covariates.
    """
    if isinstance(data, Curves | Table):
        return data
    if is_instance(data, "skfda", "FData"):
        return _from_fdata(data)
    kind = Curves if curves else Table
    if is_instance(data, "xarray", "DataArray") and data.ndim in (2, 3):
        return kind(data) if data.ndim == 2 else Curves(data)
    frame = as_pandas(data)
    frame = frame.to_frame() if is_instance(frame, "pandas", "Series") else frame
    if not is_frame(frame):
        values = as_floats(data, "The data")
        kind = Curves if values.ndim == 3 else kind
        return kind(values[:, None] if values.ndim == 1 else values)
    named = [name for name in frame.columns if str(name) in beside]
    covariates = {str(name): as_column(frame[name]) for name in named}
    return kind(frame.drop(columns=named), covariates=row_coordinates(data) | covariates)


def as_curves(data: Any) -> Curves:
    """Any accepted input as curves. Numeric column names are the grid; otherwise it is even."""
    sample = as_data(data, curves=True)
    if isinstance(sample, Table):
        raise InputError(
            "This applies to curves, and the data are a table. "
            "If each row is a curve, read the file with the layout 'rows'."
        )
    return sample


def one_variable_on_a_grid(data: Data, who: str) -> None:
    """Refuse what ``who``, such as "This test", is not defined for."""
    if data._has_variables:
        names = data._unit_names
        raise InputError(
            f"{who} is defined for one variable, and these curves have {some_of(names)}. Choose "
            f"one with the preparation step {{'step': 'pick_variables', 'names': [{names[0]!r}]}}."
        )
    if data._is_scattered and np.median((~np.isnan(data.values)).sum(axis=1)) < FEW_POINTS:
        raise InputError(
            f"{who} needs whole curves, and these are too sparse to be interpolated. The verdict "
            "tests them through a model, with the default setting for gaps."
        )


def column_order(names: Collection[object], sample: Data) -> list[int] | None:
    """Where each of the sample's columns or grid points is among ``names``, if they all are."""
    if isinstance(sample, Table):
        return order_by_name(map(str, names), sample.columns)
    if sample._names is not None:
        return order_by_name(map(str, names), sample._names)
    return order_by_name(grid_from_names(names) or (), sample.grid.tolist())


def in_column_order(given: Any, sample: Data) -> Any:
    """Weights, points or a covariance matrix, in the order of the sample's columns if named so."""
    given = given.to_frame() if isinstance(given, Curves | Table) else as_pandas(given)
    if not is_frame(given) and not is_instance(given, "pandas", "Series"):
        return given
    for axis, names in enumerate(given.axes):
        square = axis == given.ndim - 1 or set(names) == set(given.columns)
        if square and not counts_from_zero(names) and (order := column_order(names, sample)):
            given = given.take(order, axis=axis)
    return given


def _from_fdata(data: Any) -> Curves:
    if data.dim_domain != 1:
        raise InputError("Only curves with one argument are supported, not surfaces. Take a slice.")
    named = all(name is not None for name in data.sample_names)
    several, names = data.dim_codomain > 1, data.coordinate_names
    details: dict[str, Any] = {
        "labels": data.sample_names if named else None,
        "name": data.dataset_name or "",
        "x_label": data.argument_names[0] or "t",
        "y_label": "Value" if several else names[0] or "Value",
        "variables": names if several and all(names) else (),
    }
    if is_instance(data, "skfda", "FDataIrregular"):
        values, times = (
            np.split(x, data.start_indices[1:]) for x in (data.values, data.points[:, 0])
        )
        return Curves(values, times=times, **details)
    if is_instance(data, "skfda", "FDataBasis"):
        points = max(_BASIS_GRID_POINTS, 4 * data.n_basis + 1)
        start, stop = data.domain_range[0]
        data = data.to_grid(np.linspace(start, stop, points))
    elif not is_instance(data, "skfda", "FDataGrid"):
        data = data.to_grid()
    return Curves(data.data_matrix, data.grid_points[0], **details)
