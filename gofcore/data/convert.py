"""Accepts arrays, DataFrames and scikit-fda objects wherever data are expected."""

from typing import Any

import numpy as np

from gofcore.base.errors import InputError
from gofcore.data.containers import Curves, Data, Table, as_floats, grid_from_names, is_instance

_BASIS_GRID_POINTS = 501


def as_data(data: Any) -> Data:
    """Curves stay curves; an array or a DataFrame is a table."""
    if isinstance(data, Curves | Table):
        return data
    if is_instance(data, "skfda", "FData"):
        return _from_fdata(data)
    if is_instance(data, "pandas", "Series"):
        data = data.to_frame()
    if is_instance(data, "pandas", "DataFrame"):
        return Table(data)
    values = as_floats(data, "The data")
    return Table(values[:, None] if values.ndim == 1 else values)


def as_curves(data: Any) -> Curves:
    """For what applies only to curves. Numeric column names are the grid; otherwise it is even."""
    if isinstance(data, Table):
        raise InputError(
            "This applies to curves, and the data are a table. "
            "If each row is a curve, read the file with the layout 'rows'."
        )
    sample = as_data(data)
    if isinstance(sample, Curves):
        return sample
    grid = grid_from_names(sample.columns)
    return Curves(sample.values, grid, sample.labels, warnings=sample.warnings)


def _from_fdata(data: Any) -> Curves:
    if data.dim_domain != 1 or data.dim_codomain != 1:
        raise InputError(
            "Only curves with one argument and one value are supported, not surfaces or "
            "vector-valued functions. Pick one coordinate, as in data.coordinates[0]."
        )
    if is_instance(data, "skfda", "FDataBasis"):
        points = max(_BASIS_GRID_POINTS, 4 * data.n_basis + 1)
        start, stop = data.domain_range[0]
        data = data.to_grid(np.linspace(start, stop, points))
    elif not is_instance(data, "skfda", "FDataGrid"):
        data = data.to_grid()
    named = all(name is not None for name in data.sample_names)
    return Curves(
        data.data_matrix[:, :, 0],
        data.grid_points[0],
        data.sample_names if named else None,
        name=data.dataset_name or "",
        x_label=data.argument_names[0] or "t",
        y_label=data.coordinate_names[0] or "Value",
    )
