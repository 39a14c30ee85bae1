"""Accepts arrays, DataFrames and scikit-fda objects wherever data are expected."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from gofcore.base.arrays import as_floats, is_instance
from gofcore.base.errors import InputError
from gofcore.data.alignment import counts_from_zero
from gofcore.data.axes import FEW_POINTS
from gofcore.data.building import new_curves, new_table
from gofcore.data.columns import as_column
from gofcore.data.containers import Container, Curves, Table, sample_in
from gofcore.data.frames import as_pandas, is_frame, row_coordinates
from gofcore.data.sample import Sample
from gofcore.wording.phrases import some_of

_BASIS_GRID_POINTS = 501


def as_sample(data: Any, beside: Collection[object] = (), curves: bool = False) -> Sample:
    """Any accepted input as a sample: an array or a frame is a table, unless ``curves`` is set.

    A frame's columns that are named in ``beside`` become covariates.
    """
    if isinstance(data, Sample | Container):
        return data if isinstance(data, Sample) else sample_in(data)
    if is_instance(data, "skfda", "FData"):
        return _from_fdata(data)
    kind: Callable[..., Sample] = new_curves if curves else new_table
    if is_instance(data, "xarray", "DataArray") and data.ndim in (2, 3):
        return kind(data) if data.ndim == 2 else new_curves(data)
    frame = as_pandas(data)
    frame = frame.to_frame() if is_instance(frame, "pandas", "Series") else frame
    if not is_frame(frame):
        values = as_floats(data, "The data")
        kind = new_curves if values.ndim == 3 else kind
        return kind(values[:, None] if values.ndim == 1 else values)
    named = [name for name in frame.columns if str(name) in beside]
    covariates = {str(name): as_column(frame[name]) for name in named}
    return kind(frame.drop(columns=named), covariates=row_coordinates(data) | covariates)


def as_curves(data: Any) -> Sample:
    """Any accepted input as curves. Numeric column names are the grid; otherwise it is even."""
    sample = as_sample(data, curves=True)
    if sample.is_table:
        raise InputError(
            "This applies to curves, and the data are a table. "
            "If each row is a curve, read the file with the layout 'rows'."
        )
    return sample


def one_variable_on_a_grid(data: Sample, who: str) -> None:
    """Refuse what ``who``, such as "This test", is not defined for."""
    if data.has_variables:
        names = data.axis.units
        raise InputError(
            f"{who} is defined for one variable, and these curves have {some_of(names)}. Choose "
            f"one with the preparation step {{'step': 'pick_variables', 'names': [{names[0]!r}]}}."
        )
    if data.is_scattered and np.median((~np.isnan(data.matrix)).sum(axis=1)) < FEW_POINTS:
        raise InputError(
            f"{who} needs whole curves, and these are too sparse to be interpolated. The verdict "
            "tests them through a model, with the default setting for gaps."
        )


def in_column_order(given: Any, sample: Sample) -> Any:
    """Weights, points or a covariance matrix, in the order of the sample's columns if named so."""
    given = given.to_frame() if isinstance(given, Curves | Table) else as_pandas(given)
    if not is_frame(given) and not is_instance(given, "pandas", "Series"):
        return given
    for axis, names in enumerate(given.axes):
        square = axis == given.ndim - 1 or set(names) == set(given.columns)
        if square and not counts_from_zero(names) and (order := sample.axis.column_order(names)):
            given = given.take(order, axis=axis)
    return given


def _from_fdata(data: Any) -> Sample:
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
        return new_curves(values, times=times, **details)
    if is_instance(data, "skfda", "FDataBasis"):
        points = max(_BASIS_GRID_POINTS, 4 * data.n_basis + 1)
        start, stop = data.domain_range[0]
        data = data.to_grid(np.linspace(start, stop, points))
    elif not is_instance(data, "skfda", "FDataGrid"):
        data = data.to_grid()
    return new_curves(data.data_matrix, data.grid_points[0], **details)
