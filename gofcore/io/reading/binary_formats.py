"""Binary formats, each opened by the library that knows it. Sizes are checked first."""

import io
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from gofcore.base.errors import InputError
from gofcore.data.limits import check_size, check_table
from gofcore.io.reading import compression, netcdf
from gofcore.io.reading.dates import duration_text
from gofcore.io.reading.matrices import VALUE_LABELS, Variables, flat_frame
from gofcore.io.reading.objects import natural
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt

_FIRST_ROWS = 2000
_BARE_DIMENSION = "b'This is a netCDF dimension but not"
_MATLAB_NUMBERS = (b"double", b"single", b"int", b"uint", b"logical")


def _check_shape(shape: tuple[int, ...]) -> None:
    check_size(shape[0] if shape else 1, math.prod(shape[1:]))


def npy_array(stream: IO[bytes]) -> Any:
    old = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read(stream)
    if dtype.hasobject:
        raise InputError(
            "The file holds pickled Python objects, which gofcore never loads. Save plain numbers."
        )
    if dtype.kind not in "iuf":
        return np.empty(0, dtype)
    _check_shape(shape)
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)


def npy(content: bytes, log: ReadLog) -> Variables:
    return {"array": npy_array(io.BytesIO(content))}


def parquet(content: bytes, log: ReadLog) -> Variables:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(io.BytesIO(content))
    if any(column.max_repetition_level for column in file.schema):
        raise InputError("The Parquet file has a column of lists. Save one value a cell.")
    shape = file.metadata.num_rows, file.metadata.num_columns
    check_table(*shape, lambda: next(file.iter_batches(_FIRST_ROWS)).to_pandas())
    frame = file.read().to_pandas()
    # Parquet itself keeps only categories of text; pandas notes the others.
    about = (file.schema_arrow.pandas_metadata or {}).get("columns", ())
    factors = {each["name"] for each in about if each["pandas_type"] == "categorical"}
    return {"table": frame.astype({name: "category" for name in frame if name in factors})}


def feather(content: bytes, log: ReadLog) -> Variables:
    import pyarrow as pa
    from pyarrow import dataset

    file = dataset.IpcFileFormat().make_fragment(pa.py_buffer(content))
    if any(pa.types.is_nested(column.type) for column in file.physical_schema):
        raise InputError("The Feather file has a column of lists. Save one value a cell.")
    check_table(
        file.count_rows(), len(file.physical_schema), lambda: file.head(_FIRST_ROWS).to_pandas()
    )
    return {"table": file.to_table().to_pandas()}


def readstat(kind: str, content: bytes, log: ReadLog) -> Variables:
    """Stata, SPSS and SAS. Value labels stay beside the numbers, in the frame's ``attrs``."""
    import pyreadstat

    read = getattr(pyreadstat, f"read_{kind}")
    about = read(io.BytesIO(content), metadataonly=True)[1]
    rows = about.number_rows or len(content) // (8 * about.number_columns)
    check_table(
        rows, about.number_columns, lambda: read(io.BytesIO(content), row_limit=_FIRST_ROWS)[0]
    )
    # Only pandas knows Stata's monthly and quarterly dates.
    file = io.BytesIO(content)
    frame = pd.read_stata(file, convert_categoricals=False) if kind == "dta" else read(file)[0]
    # pyreadstat makes a time of day of each duration, which wraps at 24 hours.
    if timed := [name for name, x in frame.items() if infer_dtype(x) == "time"]:
        seconds = read(io.BytesIO(content), usecols=timed, disable_datetime_conversion=True)[0]
        frame[timed] = seconds[timed].map(duration_text, na_action="ignore")
    frame.attrs[VALUE_LABELS] = about.variable_value_labels
    return {"table": frame}


def _refuse_objects(names: list[str], variables: Variables, log: ReadLog) -> Variables:
    if names:
        said = ReadDoubt.MATLAB_OBJECTS(names=names)
        if not any(np.ndim(each) > 1 or isinstance(each, dict) for each in variables.values()):
            raise InputError(said)
        log.warnings.append(said)
    return variables


def matlab(content: bytes, log: ReadLog) -> Variables:
    from scipy import sparse
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import MatlabFunction, MatlabObject, MatlabOpaque

    objects: list[str] = []

    def plain(variables: Mapping[str, Any]) -> Variables:
        kept: Variables = {}
        for name, value in variables.items():
            handle = isinstance(value, dict) and "function_handle" in value
            if handle or isinstance(value, MatlabFunction | MatlabObject | MatlabOpaque):
                objects.append("an object" if name == "None" else name)
            elif sparse.issparse(value):
                _check_shape(value.shape)
                kept[name] = value.toarray()
            elif not name.startswith("__"):
                kept[name] = plain(value) if isinstance(value, dict) else value
        return kept

    if content.startswith(b"MATLAB"):  # version 4 has no such header, and is never compressed
        compression.check_matlab(content)
    with suppress(TypeError):  # it cannot list a table or an object, which are named below
        for _, shape, _ in whosmat(io.BytesIO(content)):
            _check_shape(shape)
    return _refuse_objects(objects, plain(loadmat(io.BytesIO(content), simplify_cells=True)), log)


def _attributes(dataset: Any) -> dict[str, Any]:
    return {name: dataset.attrs[name] for name in dataset.attrs if not name.endswith("_LIST")}


def _dimensions(dataset: Any) -> tuple[str, ...]:
    if "DIMENSION_LIST" not in dataset.attrs:
        return ()
    return tuple(side[0].name.lstrip("/") if len(side) else "" for side in dataset.dims)


def _records(table: Any) -> pd.DataFrame:
    columns = {name: table[name] for name in table.dtype.names if table[name].ndim < 3}
    return flat_frame(
        {
            name: np.char.decode(x, errors="replace") if x.dtype.kind == "S" else x.astype(float)
            for name, x in columns.items()
            if x.dtype.kind in "Siufb"
        }
    )


def hdf5(content: bytes, log: ReadLog) -> Variables:
    """MATLAB 7.3, netCDF-4 and plain HDF5."""
    import h5py
    from scipy import sparse

    variables: Variables = {}
    objects, skipped, stored = list[str](), ["#"], dict[str, netcdf.Stored]()

    def take(name: str, item: Any) -> None:
        if name.startswith(tuple(skipped)):
            return
        kind = item.attrs.get("MATLAB_class")
        held = sum(x.size for x in (*variables.values(), *(x.values for x in stored.values())))
        if "MATLAB_object_decode" in item.attrs or kind == b"function_handle":
            objects.append(name)
            skipped.append(f"{name}/")
        elif isinstance(item, h5py.Group) and "MATLAB_sparse" in item.attrs:
            shape = int(item.attrs["MATLAB_sparse"]), item["jc"].size - 1
            _check_shape((held + math.prod(shape), 1))
            parts = tuple(item[part][: math.prod(shape) + 1] for part in ("data", "ir", "jc"))
            variables[name] = sparse.csc_array(parts, shape).toarray()
            skipped.append(f"{name}/")
        elif isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual):
            numbers = item.dtype.kind in "iuf" and (
                kind is None or kind.startswith(_MATLAB_NUMBERS)
            )
            if numbers and not str(item.attrs.get("NAME")).startswith(_BARE_DIMENSION):
                _check_shape((held + item.size, 1))
                values = np.asarray(item[()])
                values = values.T if content.startswith(b"MATLAB") else values
                stored[name] = netcdf.Stored(values, _attributes(item), _dimensions(item))
            elif item.dtype.names and item.ndim == 1:
                _check_shape((held + item.size * max(1, item.dtype.itemsize // 8), 1))
                variables[name] = _records(item[()])

    with h5py.File(io.BytesIO(content)) as file:
        file.visititems(take)
        is_netcdf = "_NCProperties" in file.attrs or any(x.dimensions for x in stored.values())
    if is_netcdf:
        variables |= netcdf.variables_of(stored, log)
    else:
        variables |= {name: netcdf.decoded(x, is_netcdf) for name, x in stored.items()}
    if log.options.stack:  # HDF5 lists trial10 before trial2
        variables = {name: variables[name] for name in sorted(variables, key=natural)}
    return _refuse_objects(objects, variables, log)
