"""Polars, Arrow and xarray objects as pandas ones, and a DataFrame's values and grid."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gofcore.base.arrays import Array, is_instance
from gofcore.base.errors import InputError
from gofcore.wording.phrases import some_of

_ARROW_LIKE = [
    *(("polars", name) for name in ("DataFrame", "Series")),
    *(("pyarrow", name) for name in ("Table", "RecordBatch", "Array", "ChunkedArray")),
]
_CONVERTED = "gofcore.converted"


def is_frame(data: object) -> bool:
    return is_instance(data, "pandas", "DataFrame")


def _from_xarray(array: Any) -> Any:
    """Dates along the second dimension become days since the first of them."""
    frame = array.to_pandas()
    if array.ndim == 2 and frame.columns.dtype.kind in "mM":
        days = (frame.columns - frame.columns.min()) / np.timedelta64(1, "D")
        return frame.set_axis(days, axis=1)
    return frame


def _converted(data: Any) -> Any:
    if is_instance(data, "xarray", "DataArray") and data.ndim in (1, 2):
        return _from_xarray(data)
    if is_instance(data, "xarray", "Dataset") and len(data.sizes) == 1:
        return data.to_dataframe()[list(data.data_vars)]
    if is_instance(data, "xarray", "Dataset"):
        if len(data.data_vars) != 1:
            raise InputError(
                f"The Dataset holds {some_of(data.data_vars) or 'nothing'}. Pick one variable."
            )
        return _converted(*data.data_vars.values())
    return data.to_pandas() if any(is_instance(data, *kind) for kind in _ARROW_LIKE) else data


def as_pandas(data: Any) -> Any:
    """Another library's frame or column as a pandas one. Anything else is returned as it is."""
    converted = _converted(data)
    if converted is not data:
        converted.attrs[_CONVERTED] = True
    return converted


def has_own_names(frame: Any, axis: int = 0) -> bool:
    """Whether an axis of a frame or Series came with it, and was not made up in conversion."""
    counted = is_instance(frame.axes[axis], "pandas", "RangeIndex")
    return not (counted and frame.attrs.get(_CONVERTED))


def as_measurements(data: Any) -> Any:
    """The data as pandas holds measurements. Anything that is no frame is returned as it is.

    Polars and Arrow have no index, so their one column of distinct text or dates becomes it.
    """
    frame = as_pandas(data)
    if not is_frame(frame) or not frame.attrs.get(_CONVERTED):
        return frame
    from pandas.api.types import infer_dtype

    kinds = {name: infer_dtype(column) for name, column in frame.items()}
    frame = frame.astype({name: float for name in kinds if kinds[name] in ("decimal", "boolean")})
    texts = [name for name in kinds if kinds[name].startswith(("string", "date"))]
    labelled = not has_own_names(frame) and len(texts) == 1 and frame[texts[0]].is_unique
    return frame.set_index(texts[0]) if labelled else frame


def row_coordinates(source: Any) -> dict[str, Array]:
    """An xarray object's further coordinates along its rows, which serve as covariates."""
    if not any(is_instance(source, "xarray", kind) for kind in ("DataArray", "Dataset")):
        return {}
    rows = tuple(source.sizes)[:1]
    return {
        str(name): each.to_numpy()
        for name, each in source.coords.items()
        if each.dims == rows and name not in rows
    }


def frame_values(frame: Any) -> Array:
    """A DataFrame's values, which must all be numbers."""
    numbers = frame.select_dtypes(include="number", exclude="timedelta")
    others = frame.drop(columns=numbers.columns)
    if others.shape[1]:
        raise InputError(
            f"These columns are not numeric: {some_of(others.columns)}. Convert or drop them, "
            "move labels to the index, or name them in adjust."
        )
    has_complex = any(dtype.kind == "c" for dtype in numbers.dtypes)  # as_floats refuses those
    return numbers.to_numpy(dtype=complex if has_complex else float, na_value=np.nan)


def grid_from_names(names: Iterable[Any]) -> list[float] | None:
    """Column names as numbers, or None unless they all are."""
    try:
        return [float(name) for name in names]
    except (TypeError, ValueError):
        return None
