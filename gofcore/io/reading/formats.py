"""Tells a file's format by its first bytes, and opens it with the library that knows it."""

import datetime
import io
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any

import numpy as np

from gofcore.base.errors import InputError, quiet_warnings
from gofcore.data.limits import check_cells
from gofcore.io.reading import packed
from gofcore.io.reading.exported import adopt_export_options, unguarded
from gofcore.io.reading.options import ReadLog
from gofcore.io.reading.rows import sheet_from_rows
from gofcore.io.reading.sheet import Sheet
from gofcore.io.reading.text import read_text
from gofcore.io.reading.variables import pick_sheet, read_variables

Variables = dict[str, Any]


@contextmanager
def _opening(kind: str, content: bytes) -> Iterator[None]:
    """Parsers fail on a damaged file in too many ways to list."""
    try:
        with quiet_warnings():
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"This {kind} file cannot be opened: it is damaged, protected, or cut short at byte "
            f"{len(content):,} ({str(error)[:100] or type(error).__name__}). Save it again."
        ) from None


def _check_shape(shape: tuple[int, ...]) -> None:
    check_cells(shape[0] if shape else 1, math.prod(shape[1:]))


def _array(stream: IO[bytes]) -> Any:
    old = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read(stream)
    if dtype.hasobject:
        raise InputError(
            "The file holds pickled Python objects, which gofcore never loads. Save plain numbers."
        )
    if dtype.kind not in "iuf":
        return None
    _check_shape(shape)
    stream.seek(0)
    return np.lib.format.read_array(stream, allow_pickle=False)


def _npy(content: bytes) -> Variables:
    return {"array": _array(io.BytesIO(content))}


def _parquet(content: bytes) -> Variables:
    import pyarrow.parquet as parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    if any(column.max_repetition_level for column in file.schema):
        raise InputError("The Parquet file has a column of lists. Save one value a cell.")
    check_cells(file.metadata.num_rows, file.metadata.num_columns)
    return {"table": file.read().to_pandas()}


def _matlab(content: bytes) -> Variables:
    from scipy.io import loadmat

    packed.check_matlab(content)
    return loadmat(io.BytesIO(content), simplify_cells=True)


def _matlab_hdf5(content: bytes) -> Variables:
    import h5py

    variables: Variables = {}

    def take(name: str, item: Any) -> None:
        stored_here = isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual)
        if stored_here and item.attrs.get("MATLAB_class") != b"char" and name[0] != "#":
            _check_shape((item.size + sum(each.size for each in variables.values()), 1))
            variables[name] = item[()].T  # MATLAB stores columns first

    with h5py.File(io.BytesIO(content)) as file:
        file.visititems(take)
    return variables


def _r_data(content: bytes) -> Variables:
    import pandas as pd
    import rdata

    def measured(expand: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def checked(state: Any) -> Any:  # R stores 1:1e9 in a few bytes
            _check_shape((int(state.value[0]),))
            return expand(state)

        return checked

    def dates(unit: str) -> Callable[[Any, Any], Any]:
        return lambda values, _: pd.to_datetime(np.ma.filled(values * 1.0, np.nan), unit=unit)

    compact = {
        kind: measured(expand) if kind.startswith(b"compact") else expand
        for kind, expand in rdata.parser.DEFAULT_ALTREP_MAP.items()
    }
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": dates("D"), "POSIXct": dates("s")}
    parsed = rdata.parser.parse_data(content, altrep_constructor_dict=compact)
    converted = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    return converted if isinstance(converted, dict) else {"data": converted}


def _cell_text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


def _workbook(content: bytes, log: ReadLog) -> Sheet:
    from python_calamine import CalamineWorkbook

    with _opening("Excel", content):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        areas = {sheet.name: sheet.height * sheet.width for sheet in sheets}
        names = [name for name, area in areas.items() if area]
        if not names:
            raise InputError("Every sheet of the workbook is empty. Check that it was saved.")
        chosen = book.get_sheet_by_name(pick_sheet(names, max(names, key=areas.__getitem__), log))
        rows = chosen.to_python(skip_empty_area=False)
    # True numbers are spelled like any that were typed as text, so that both read alike.
    typed = [cell for row in rows[:50] for cell in row if isinstance(cell, str)]
    commas = any(re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})", cell) for cell in typed)
    decimal = log.options.decimal or ("," if commas else ".")
    spelled = ((n, [_cell_text(cell, decimal) for cell in row]) for n, row in enumerate(rows, 1))
    if decimal == ",":
        log.options = replace(log.options, decimal=decimal)
    return sheet_from_rows(spelled, log, "row")


def _zipped(content: bytes, log: ReadLog) -> tuple[Sheet, str | None]:
    with _opening("Excel, NumPy or zip", content):
        archive = packed.open_zip(content)
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            packed.check_workbook(archive)
            return _workbook(content, log), None
        if not names or not all(name.endswith(".npy") for name in names):
            raise InputError(
                "This archive is neither .xlsx nor .npz. Unpack it, or save it as CSV."
            )
        variables = {name.removesuffix(".npy"): _array(archive.open(name)) for name in names}
    return read_variables(variables, log)


_VARIABLE_FORMATS: list[tuple[bytes, str, Callable[[bytes], Variables]]] = [
    (rb"\x93NUMPY", "NumPy", _npy),
    (rb"PAR1", "Parquet", _parquet),
    (rb"MATLAB 5\.0", "MATLAB", _matlab),
    (rb"MATLAB 7\.3", "MATLAB", _matlab_hdf5),
    (rb"RD[XAB][23]\n|X\n\x00\x00\x00[\x02\x03]", "R", _r_data),
]


def open_sheet(content: bytes, log: ReadLog) -> tuple[Sheet, str | None]:
    """The sheet, and its layout if the format settles that."""
    with _opening("compressed", content):
        content = packed.unpacked(content)
    if content.startswith(b"PK\x03\x04"):
        return _zipped(content, log)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _workbook(content, log), None
    for magic, kind, load in _VARIABLE_FORMATS:
        if re.match(magic, content):
            with _opening(kind, content):
                variables = load(content)
            return read_variables(variables, log)
    own = adopt_export_options(content, log)
    sheet = read_text(content, log)
    return (unguarded(sheet) if own else sheet), None
