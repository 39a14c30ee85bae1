"""Accepts arrays, DataFrames and scikit-fda objects wherever data are expected."""

import sys
from typing import Any

import numpy as np

from gofcore.base.errors import InputError
from gofcore.base.wording import some_of
from gofcore.data.containers import Curves, Data, Table, as_floats

_BASIS_GRID_POINTS = 501


def _is_instance(data: object, module: str, name: str) -> bool:
    """An isinstance that imports nothing: an object's own library is already loaded."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name, ()))


def as_data(data: Any) -> Data:
    """Curves stay curves; an array or a DataFrame is a table."""
    if isinstance(data, Curves | Table):
        return data
    if _is_instance(data, "skfda", "FData"):
        return _from_fdata(data)
    if _is_instance(data, "pandas", "Series"):
        data = data.to_frame()
    if _is_instance(data, "pandas", "DataFrame"):
        return _from_frame(data)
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
    try:
        grid = [float(name) for name in sample.columns]
    except ValueError:
        grid = None
    return Curves(sample.values, grid, sample.labels, warnings=sample.warnings)


def _from_frame(frame: Any) -> Table:
    numbers = frame.select_dtypes(include="number", exclude="timedelta")
    others = frame.drop(columns=numbers.columns)
    if others.shape[1]:
        raise InputError(
            f"These columns are not numeric: {some_of(others.columns)}. Convert them, "
            "move labels to the index, or pass frame.select_dtypes('number')."
        )
    has_complex = any(dtype.kind == "c" for dtype in numbers.dtypes)  # Table refuses those
    values = numbers.to_numpy(dtype=complex if has_complex else float, na_value=np.nan)
    return Table(values, numbers.columns, frame.index)


def _from_fdata(data: Any) -> Curves:
    if data.dim_domain != 1 or data.dim_codomain != 1:
        raise InputError(
            "Only curves with one argument and one value are supported, not surfaces or "
            "vector-valued functions. Pick one coordinate, as in data.coordinates[0]."
        )
    if _is_instance(data, "skfda", "FDataBasis"):
        points = max(_BASIS_GRID_POINTS, 4 * data.n_basis + 1)
        start, stop = data.domain_range[0]
        data = data.to_grid(np.linspace(start, stop, points))
    elif not _is_instance(data, "skfda", "FDataGrid"):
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
