"""Binary formats, each opened by the library that knows it. Sizes are checked first."""

import io
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, Any

import numpy as np
import pandas as pd

from gofcore.base.errors import InputError
from gofcore.data.limits import check_size, check_table
from gofcore.io.reading import compression
from gofcore.io.reading.matrices import VALUE_LABELS, Variables
from gofcore.io.reading.options import ReadLog
from gofcore.wording.reading import ReadDoubt

_FIRST_ROWS = 2000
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


def hdf5(content: bytes, log: ReadLog) -> Variables:
    """MATLAB 7.3, netCDF-4 and plain HDF5."""
    import h5py
    from scipy import sparse

    variables: Variables = {}
    objects, skipped = list[str](), ["#"]

    def take(name: str, item: Any) -> None:
        if name.startswith(tuple(skipped)):
            return
        kind, held = item.attrs.get("MATLAB_class"), sum(x.size for x in variables.values())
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
            if numbers:
                _check_shape((held + item.size, 1))
                values = _unpacked_numbers(np.asarray(item[()]), item.attrs)
                variables[name] = values.T if content.startswith(b"MATLAB") else values

    with h5py.File(io.BytesIO(content)) as file:
        file.visititems(take)
    return _refuse_objects(objects, variables, log)


def netcdf3(content: bytes, log: ReadLog) -> Variables:
    from scipy.io import netcdf_file

    check_size(len(content) // 8, 1)  # it is not compressed, and no value takes over 8 bytes
    with netcdf_file(io.BytesIO(content)) as file:
        numbers = {name: x for name, x in file.variables.items() if x.data.dtype.kind in "iuf"}
        check_size(sum(x.data.size for x in numbers.values()), 1)
        return {
            name: _unpacked_numbers(x.data.astype(float), x._attributes)  # noqa: SLF001
            for name, x in numbers.items()
        }


def _unpacked_numbers(stored: Any, attributes: Mapping[str, Any]) -> Any:
    """By netCDF's conventions for gaps and for values packed into whole numbers."""
    marks = [attributes[name] for name in ("_FillValue", "missing_value") if name in attributes]
    values = np.where(np.isin(stored, np.ravel(marks)), np.nan, stored) if marks else stored
    return values * np.squeeze(attributes.get("scale_factor", 1)) + np.squeeze(
        attributes.get("add_offset", 0)
    )
